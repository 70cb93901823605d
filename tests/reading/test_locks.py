"""Tables of locked batches, and the exports that mark them."""

import io

import openpyxl
import pytest

from pbsched import (
    InputError,
    Instance,
    Job,
    Lock,
    Result,
    evaluate,
    read_instance,
    solve,
    write_instance,
)
from pbsched.writing import csv_files, load_list, report, workbook
from tests.cli.running import answer, run
from tests.reading.books import xlsx
from tests.reading.loading import read

JOBS = "job,time\nA,1\nB,2\nC,3"
LOCKS = (Lock(["A", "B"], 6), Lock("C", 9))
HELD = Instance([Job("A, 1", 1), Job("B", 2), Job("C", 3)], locked=[Lock(["A, 1", "B"], "1/3")])


@pytest.mark.parametrize(
    "table",
    [
        'jobs,start\n"A, B",6\nC,9',
        "Orders;Started\nA, B;2027-03-01 06:00\nC;2027-03-01 09:00",
        'jobs,Start date,Start time\n"A,B",2027-03-01,06:00\nC,2027-03-01,09:00',
        'jobs,Date,Start\n"A,B",2027-03-01,06:00\nC,2027-03-01,09:00',
        "Order,Start (min),Note\nA,360,480\nB,360,480\nC,540,720",
        "batch,job,start\nL7,A,6\nL8,C,9\nL7,B,6",
    ],
)
def test_a_row_a_batch_or_a_row_a_job(table):
    assert read(JOBS, locked=table)[0].locked == LOCKS


def test_a_row_with_an_end_is_a_record_and_that_is_said():
    instance, notes = read(JOBS, locked="Order,Start,End\nA,6,8\nB,6,8\nC,9,")[:2]
    assert instance.locked == (Lock(["A", "B"], 6, end=8), Lock("C", 9))
    assert "is a record" in str(notes)


def test_rows_of_batches_with_one_start_stay_apart():
    assert read(JOBS, locked="jobs,start\nA,0\nB,0")[0].locked == (Lock("A", 0), Lock("B", 0))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("jobs,start\nA,1\nA,2", "Row 3, jobs: 'A' is in row 2 already"),
        ("jobs,start\nA,", "Row 2, start: it is empty"),
        ("batch,job,start\n1,A,1\n1,B,2", "Row 3, start: it differs from that in row 2"),
        ("jobs,oven\nA,North", "no start column"),
        ("jobs,start\nA; B,1", "unknown job, 'A; B'"),
    ],
)
def test_a_bad_row_is_named(table, words):
    with pytest.raises(InputError, match=words):
        read(JOBS, locked=table)


def test_in_a_workbook_only_the_sheets_name_makes_locks():
    jobs = [line.split(",") for line in JOBS.splitlines()]
    rows = [["jobs", "start"], ["A, B", 6], ["C", 9]]
    assert read(xlsx(Jobs=jobs, locked=rows))[0].locked == LOCKS
    instance, said = read(xlsx(Jobs=jobs, History=rows))
    assert (instance.locked, "and not 'History'" in said[-1]) == ((), True)
    with pytest.raises(InputError, match="Give it with --locked"):
        read('jobs,start\n"A, B",6')


def test_every_export_marks_the_locked_batch():
    result = solve(HELD)
    for rows in (result.schedule.rows(), load_list.rows(result.schedule)):
        assert [[*row.items()][-1] for row in rows] == [("locked", k < 2) for k in range(3)]
    assert report.to_html(result).decode().count("<b>Locked</b>") == 1
    book = openpyxl.load_workbook(io.BytesIO(workbook.to_xlsx(result)))
    assert [row[-1].value or "" for row in book["Load list"]] == ["Locked", "yes", "yes", ""]
    assert book["Gantt"]["B2"].value.startswith("Locked: ")
    content = csv_files.to_csv(result.schedule.rows())
    assert "Give it with --locked too" in read(content)[1][-1]
    assert read(content, locked=content)[0].locked == HELD.locked


def test_a_batch_with_more_names_than_a_cell_holds_comes_back():
    jobs = [Job(f"{k}, " + "x" * 400, 1) for k in range(99)]
    instance = Instance(jobs, locked=[Lock(jobs[:98], 0), Lock(jobs[98:], 0)])
    content = workbook.to_xlsx(Result.of(evaluate(instance, [jobs[:98], jobs[98:]])))
    assert read(content)[0].locked == instance.locked


def test_the_command_line(tmp_path):
    write_instance(HELD, path := tmp_path / "held.json")
    (table := tmp_path / "locked.csv").write_text("jobs,start\nC,2")
    batches = answer("solve", path, "--locked", table, "--start", 7)["batches"]
    assert [(b["start"], b.get("locked")) for b in batches[:2]] == [(2, True), (7, None)]
    assert run("solve", path).stdout.count("yes") == 2


@pytest.mark.parametrize(
    ("kind", "table"), [("locked", "jobs,start\nZ,1"), ("forbidden", "start,end,oven\n1,2,Z")]
)
def test_a_name_that_the_other_tables_lack_is_blamed_on_its_own_file(kind, table, tmp_path):
    (tmp_path / "jobs.csv").write_text(JOBS)
    (tmp_path / "more.csv").write_text(table)
    with pytest.raises(InputError, match=r"^more\.csv: .*'Z'"):
        read_instance(tmp_path / "jobs.csv", ovens=b"name\nNorth", **{kind: tmp_path / "more.csv"})
