"""Tables as typed."""

import re
from dataclasses import replace
from datetime import datetime, time

import pytest

from pbsched import Calendar, InputError, Instance, Interval, Job, Oven, Setup, Shift
from pbsched.model.fields import TABLES
from pbsched.reading import loading
from pbsched.reading.documents import Document
from pbsched.reading.options import Options
from pbsched.scenarios import links, scenario
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.snapshot import Snapshot
from tests.instances import DATA
from tests.reading.books import xlsx


def row(key, *cells):
    return (*cells, *[""] * (len(TABLES[key][1]) - len(cells)))


def taken(document, **options):
    """The draft of a file's tables, and the arguments that they were read as."""
    sources = {kind: (document, sheet) for kind, sheet in document.found().items()}
    found = loading.read(document, sources, Options(**options))
    return Draft().taking(found.arguments, found.records), found.arguments


def test_half_filled_and_pasted_rows():
    def jobs(*rows):
        return Draft(jobs=tuple(row("jobs", *cells) for cells in rows)).parsed

    assert jobs(["A", "1"], [], ["B", "", "3"]).problems == (
        "Jobs, row 3 (B), base time: it is empty.",
    )
    assert jobs(["Job", "Processing time", "Due"], ["A", "1,5"]).instance.jobs == (Job("A", 1.5),)
    assert (
        "'Due' is not a number"
        in jobs(["Job", "Due", "Processing time"], ["A", "9", "1"]).problems[0]
    )
    assert "may be 1.5 or 1500" in jobs(["A", "1,500"]).problems[0]


TYPED = Draft(
    jobs=(
        (*row("jobs", "", "90 min", "22 Dec"), "Example Gears"),
        (*row("jobs"), ""),
        (*row("jobs", "B", "2:30", "2026-12-22", "2"), ""),
    ),
    forbidden=(
        row("forbidden", "25 Dec"),
        row("forbidden", "21 Dec 10:00", "21 Dec 12:00", "Burner", "1 week", "", "service"),
    ),
    hours=(row("hours", "Monday-Friday", "6", "4 pm"),),
    details=("Customer",),
    rate="1%",
    horizon="5 Jan",
    origin="21 Dec 2026",
    zone="Europe/Berlin",
)
MEANT = Instance(
    [Job("J1", 1.5, 48, details={"Customer": "Example Gears"}), Job("B", 2.5, 48, 2)],
    [Interval(96, 120), Interval(10, 12, "Burner", 168, "always", "service")],
    rate=0.01,
    calendar=Calendar("2026-12-21", "hour", "Europe/Berlin"),
    hours=[Shift("Mon-Fri", "06:00", "16:00")],
    horizon=16 * 24,
)


def test_dates_without_a_year_and_a_holiday_of_one_date():
    assert TYPED.parsed.instance == MEANT
    for typed, days in [("2 Jan", 13), ("Dec 1", -19), ("29 Feb", 436)]:
        draft = Draft(jobs=(row("jobs", "A", "1", typed),), origin="2026-12-21")
        assert draft.parsed.instance.jobs[0].due == 24 * days
    for typed in ("Dec 2026", "30 Feb"):
        assert Draft(jobs=(row("jobs", "A", "1", typed),), origin="2026-12-21").parsed.problems
    timed = replace(TYPED, forbidden=(row("forbidden", "25 Dec 06:00"),))
    assert timed.parsed.problems == ("Forbidden intervals, row 1, end: it has no end.",)


def test_midnight_is_written_as_a_bare_date():
    draft = Draft.of(MEANT)
    assert (draft.jobs[0][2], draft.horizon) == ("2026-12-22", "2027-01-05")
    assert draft.forbidden[0][:2] == ("2026-12-25", "2026-12-25")
    assert draft.parsed.instance == MEANT


def test_a_change_from_outside_rewrites_only_what_changed():
    holiday, service = MEANT.forbidden
    longer = TYPED.changed_to(MEANT.with_interval(1, replace(service, end=13)))
    cells = "21 Dec 10:00", "2026-12-21 13:00", "Burner", "1 week", "", "service"
    assert longer == replace(TYPED, forbidden=(TYPED.forbidden[0], row("forbidden", *cells)))
    shorter = TYPED.changed_to(MEANT.with_interval(0, replace(holiday, start=102)))
    assert shorter.forbidden[0][:2] == ("2026-12-25 06:00", "2026-12-25")
    gone = TYPED.changed_to(MEANT.with_interval(0, None))
    assert gone == replace(TYPED, forbidden=TYPED.forbidden[1:])
    firm = (*TYPED.jobs[:2], (*row("jobs", "B", "2:30", "2026-12-22", "2", "yes"), ""))
    assert TYPED.changed_to(MEANT.with_firm("B")) == replace(TYPED, jobs=firm)
    assert TYPED.changed_to(replace(MEANT, capacity=9)) == replace(TYPED, capacity="9")


def test_a_change_never_leaves_a_date_that_lost_its_order():
    cells = row("forbidden", "02/01/2027", "14/01/2027")
    draft = Draft(jobs=(row("jobs", "A", "1"),), forbidden=(cells,), origin="2027-01-01")
    moved = draft.parsed.instance.with_interval(0, Interval(24, 30))
    assert draft.changed_to(moved).parsed.instance == moved


def test_an_import_keeps_the_files_spelling_where_it_means_the_same():
    document = Document(
        xlsx(
            Orders=[
                ["Order", "Soak", "Due", "Arrival (days)", "Part"],
                ["A", time(2, 30), datetime(2026, 12, 22), 2, "Pin"],
                ["# a comment"],
                ["B", "1 week", "28 Dec 2026"],
            ]
        )
    )
    draft, arguments = taken(document, origin="2026-12-21", unit="hour")
    assert [job[1:3] for job in draft.jobs] == [("02:30", "2026-12-22"), ("1 week", "28 Dec 2026")]
    assert (draft.jobs[0][6], draft.jobs[0][-1], draft.details) == ("2026-12-23", "Pin", ("Part",))
    assert list(draft.parsed.instance.jobs) == arguments["jobs"]


def test_the_address_keeps_what_was_typed():
    assert Draft.from_data(links.unpack(Snapshot(TYPED).link)) == TYPED
    assert scenario.from_data(links.unpack(Snapshot.of(MEANT).link)) == MEANT
    saved = links.unpack((DATA / "format1" / "unfinished_link.txt").read_text())
    draft = Draft.from_data(saved)
    assert Draft.from_data(links.unpack(Snapshot(draft).link)) == draft
    assert re.fullmatch(r"\d{4}-12-21 00:00", Draft(origin="21 Dec").to_data()["draft"]["origin"])


def test_ovens_and_set_ups_stay_as_typed():
    draft = Draft(
        jobs=(row("jobs", "A", "1", "", "", "", "", "", "Red", "90 min", 'North,"S, old"'),),
        forbidden=(row("forbidden", "1", "2", "", "", "", "Service", "North"),),
        ovens=(row("ovens", "North", "1,5"), row("ovens", "S, old", "", "0", "2 h", "Red")),
        setups=(row("setups", "", "Red", "30 min"),),
        running_cost="1/2",
    )
    assert draft.parsed.instance == Instance(
        [Job("A", 1, family="Red", max_time=1.5, ovens=["North", "S, old"])],
        [Interval(1, 2, kind="service", oven="North")],
        objective="tardy_jobs",
        ovens=[Oven("North", 1.5), Oven("S, old", None, 0, 2, "Red")],
        setups=[Setup("Red", 0.5)],
        running_cost=0.5,
    )
    assert Draft.from_data(links.unpack(Snapshot(draft).link)) == draft
    assert Draft.of(draft.parsed.instance).ovens[0] == row("ovens", "North", "1.5")


def test_an_import_takes_sheets_of_ovens_and_a_matrix_of_set_ups():
    document = Document(
        xlsx(
            Orders=[["Order", "Soak", "Recipe", "Furnace"], ["A", 2, "Red", "North"]],
            Furnaces=[["Furnace", "Capacity"], ["North", 5], ["South", 3]],
            Setups=[["From / to", "Red", "Blue"], ["Red", "", "30 min"], ["Blue", 2, ""]],
        )
    )
    draft, _ = taken(document)
    instance = draft.parsed.instance
    assert (instance.jobs[0].ovens, draft.oven_names) == (("North",), ["North", "South"])
    assert instance.setups == (Setup("Blue", 0.5, from_="Red"), Setup("Red", 2, from_="Blue"))


def test_a_link_to_unfinished_tables_of_format_2():
    """Never regenerate the file."""
    saved = links.unpack((DATA / "format2" / "unfinished_link.txt").read_text())
    new = {"rate": "fast", "rate_from": "release", "outside_hours": "unattended"}
    assert Draft.from_data(saved) == replace(TYPED, **new)


@pytest.mark.parametrize(
    "damage",
    [
        {"details": [["Part"], ["Pin"]]},
        {"details": [True]},
        {"details": "Part"},
        {"hours": [["Mon", None]]},
        {"rate_from": "never"},
        {"zone": "Mars"},
    ],
)
def test_a_link_that_no_control_could_show_is_refused(damage):
    with pytest.raises(InputError):
        Draft.from_data({"format": 2, "draft": damage})


def test_a_setting_that_was_converted_says_so():
    dates = {"origin": "2027-03-01", "zone": "Europe/Berlin", "horizon": "2027-03-05T12:00Z"}
    draft = Draft((row("jobs", "A", "1"),), objective="makespan", **dates)
    assert "Times with a zone were converted to Europe/Berlin time." in draft.parsed.notes
