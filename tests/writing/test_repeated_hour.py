"""On 25 October 2026, Berlin's clocks go back from 03:00 to 02:00."""

import pytest
from click.testing import CliRunner
from python_calamine import CalamineWorkbook

from pbsched import Calendar, Instance, Job, Lock, opening, read_instance, solve
from pbsched.cli.commands import pbsched
from pbsched.reading import loading
from pbsched.scenarios import scenario
from pbsched.ui.workspace.draft import Draft
from pbsched.writing import csv_files, load_list, report, workbook

NIGHT = Calendar("2026-10-25T00:00", "hour", "Europe/Berlin")
JOBS = [Job("A", 0.75, due=3.5, release=2.5), Job("B", 1, due=9, release=3.75)]
INSTANCE = Instance(JOBS, objective="total_completion", calendar=NIGHT)
IN, OUT = "02:30 (summer time)", "02:15 (winter time)"


@pytest.fixture(scope="module")
def result():
    return solve(INSTANCE)


def test_only_the_repeated_times_are_marked():
    clocks = [NIGHT.moment(hours).removeprefix("Sun 25 Oct ") for hours in (1.5, 2.5, 3.25, 4)]
    assert clocks == ["01:30", IN, OUT, "03:00"]
    assert Calendar("2027-03-28", zone="Europe/Berlin").moment(2) == "Sun 28 Mar 03:00"


def test_every_form_of_the_load_list_marks_them(result, tmp_path):
    loads = csv_files.to_csv(load_list.rows(result.schedule))
    assert "2026-10-25 02:30:00 (summer time),2026-10-25 02:15:00 (winter time)," in loads.decode()
    assert loading.load_plan(loads, loading.Options())[0] == [["A"], ["B"]]
    (book := tmp_path / "plan.xlsx").write_bytes(workbook.to_xlsx(result))
    sheet = CalamineWorkbook.from_path(book).get_sheet_by_name("Load list", load_merged_cells=False)
    (saved := tmp_path / "plan.json").write_text(scenario.dumps(INSTANCE))
    terminal = CliRunner().invoke(pbsched, ["solve", str(saved)], env={"COLUMNS": "200"}).output
    for shown in (str(sheet.to_python()[1]), report.to_html(result).decode(), terminal):
        assert IN in shown
        assert OUT in shown


def test_a_load_that_can_wait_for_just_the_repeated_hour_says_so():
    instance = Instance([Job("A", 1, due=4.5, release=2.5)], calendar=NIGHT)
    (row,) = load_list.by_oven(solve(instance).schedule)[None]
    assert (
        load_list.text("latest_at", row["latest_at"], Instance([Job("A", 1)], calendar=NIGHT))
        == "Sun 25 Oct 02:30 (winter time)"
    )


@pytest.mark.filterwarnings("error")
def test_marked_times_read_back(result):
    assert read_instance(workbook.to_xlsx(result)) == INSTANCE
    draft = Draft.of(INSTANCE)
    assert draft.jobs[0][2] == "2026-10-25 02:30 (winter time)"
    assert draft.parsed.instance == INSTANCE
    content = csv_files.to_csv(result.schedule.rows())
    for columns in (None, {"due": "due_at"}):
        again = read_instance(content, origin=NIGHT.origin, zone=NIGHT.zone, columns=columns)
        assert [job.due for job in again.jobs] == [3.5, 9]


def test_a_schedule_locks_its_batches_at_their_dates_under_another_origin(result):
    locked = csv_files.to_csv(result.schedule.rows())
    options = loading.Options(origin="2026-10-24", zone=NIGHT.zone)
    instance = opening.load(b"job,p\nA,0.75\nB,1", options, {"locked": locked})[0]
    assert instance.locked == (Lock(["A"], 26.5), Lock(["B"], 27.75))


def test_the_origin_is_never_silently_the_other_half():
    draft = Draft(origin="2026-10-25 02:30 (winter time)", zone=NIGHT.zone)
    assert "winter time" in draft.parsed.problems[0]
