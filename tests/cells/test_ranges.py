"""A range of dates is read as one where it may stand, and is refused by name elsewhere."""

from datetime import date, datetime

import pytest

from pbsched import Calendar, InputError, Interval
from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import moment_near
from pbsched.ui.workspace.draft import Draft
from tests.reading.loading import read
from tests.ui.test_draft import row

ORIGIN = "2026-12-21"
WITH_YEAR = [
    "28-31 Dec 2026",
    "28 – 31 December 2026",
    "28th to 31st of December 2026",
    "Dec 28-31, 2026",
    "Dec 28 through Dec 31, 2026",
    "28.-31.12.2026",
    "28.–31.12.26",
    "28.12.-31.12.2026",
    "28-31/12/2026",
    "12/28/2026-12/31/2026",
    "2026-12-28 to 2026-12-31",
    "2026-12-28..2026-12-31",
    "2026-12-28/2026-12-31",
    "28.12.2026 bis 31.12.2026",
    "vom 28. bis 31. Dezember 2026",
    "du 28 au 31 décembre 2026",
    "del 28 al 31 de diciembre de 2026",
    "Mon 28 Dec - Thu 31 Dec 2026",
    "28-Dec-2026 - 31-Dec-2026",
]
WITHOUT = ["28-31 Dec", "28–31 Dec", "Dec 28-31", "28 Dec - 31", "28.-31.12.", "12月28日至31日"]
SHUTDOWN = (Interval(7 * 24, 11 * 24),)


def in_the_app(start, end=""):
    jobs, stops = (row("jobs", "A", "1"),), (row("forbidden", start, end),)
    return Draft(jobs, stops, objective="makespan", origin=ORIGIN).parsed


def box():
    return CellReader(Calendar(ORIGIN), yearless=True)


@pytest.mark.parametrize("typed", WITH_YEAR + WITHOUT)
def test_a_range_is_a_stop_and_never_one_date(typed):
    parsed, said = in_the_app(typed), f"{typed!r} was read as 2026-12-28 to 2026-12-31."
    assert (parsed.instance.forbidden, parsed.notes[-1]) == (SHUTDOWN, said)
    if typed in WITH_YEAR:
        for table in (f"start;end\n{typed};", f"Date;Reason\n{typed};"):
            instance, notes = read(forbidden=table, origin=ORIGIN)
            assert (instance.forbidden, said in notes) == (SHUTDOWN, True)
    for refused in (
        lambda: read(f"job;p;due\nA;1;{typed}", origin=ORIGIN),
        lambda: read(f"job;p;release\nA;1;{typed}", origin=ORIGIN),
        lambda: read(horizon=typed, origin=ORIGIN),
        lambda: moment_near(typed, box(), 0),
    ):
        with pytest.raises(InputError, match="is a range, but one date"):
            refused()
    assert "is a range" in Draft(origin=typed).parsed.problems[0]


@pytest.mark.parametrize(
    ("typed", "first", "last"),
    [
        ("28 Dec - 2 Jan", date(2026, 12, 28), date(2027, 1, 2)),
        ("28 Dec-2 Jan 2028", date(2027, 12, 28), date(2028, 1, 2)),
        ("28.12.2027 - 2.1.", date(2027, 12, 28), date(2028, 1, 2)),
        ("1 Jan - 30 Sep 2027", date(2027, 1, 1), date(2027, 9, 30)),
        ("04.01.2027-06.01.2027", date(2027, 1, 4), date(2027, 1, 6)),
        ("02/01/2027 - 14/01/2027", date(2027, 1, 2), date(2027, 1, 14)),
        ("24 Dec 12:00 - 27 Dec", datetime(2026, 12, 24, 12), date(2026, 12, 27)),
        ("2026-12-23 22:00-06:00", datetime(2026, 12, 23, 22), datetime(2026, 12, 24, 6)),
    ],
)
def test_an_end_takes_what_it_lacks_from_the_other(typed, first, last):
    assert box().range_in(typed) == (first, last)


@pytest.mark.parametrize(
    "typed",
    ["28-Dec-26", "28-Dec-2026", "Dec-28-26", "28-12-2026", "28 Dec 26", "28.12.", "28-Dec"],
)
def test_one_date_with_hyphens_or_a_short_year_is_no_range(typed):
    assert (box().range_in(typed), box().date_in(typed)) == (None, date(2026, 12, 28))


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["31-28 Dec"], "ends before it begins"),
        (["31 Dec - 28 Dec"], "ends before it begins"),
        (["28-32 Dec"], "'28-32 Dec'"),
        (["28-31 Dec 14:00"], "not a range such as"),
        (["02/01/2027 - 03/01/2027"], "may be 2 January 2027 or 1 February 2027"),
        (["28-31 Dec", "2 Jan"], "must stand alone"),
        (["24 Dec", "28-31 Dec"], "must stand alone"),
        (["24/25 Dec"] * 2, "several days"),
        (["24, 31 Dec"] * 2, "several days"),
        (["Dec 24 & 31"] * 2, "several days"),
    ],
)
def test_a_faulty_range_is_refused(cells, words):
    (problem, *_) = in_the_app(*cells).problems
    assert problem.startswith("Forbidden intervals, row 1")
    assert words in problem


def test_in_a_file_a_range_needs_its_year():
    with pytest.raises(InputError, match=r"In the range '28-31 Dec'.*a year"):
        read(forbidden="start,end\n28-31 Dec,", origin=ORIGIN)


def test_a_dated_shift_is_worked_on_each_day_of_its_range():
    hours = "days;from;to\nMon-Fri;06:00;16:00\n6.-7.3.2027;06:00;12:00"
    assert read(hours=hours)[0].hours[1].days == "2027-03-06,2027-03-07"
    with pytest.raises(InputError, match="more than 366 days"):
        read(hours=hours.replace("6.-7.3.2027", "2027-03-06 to 2029-03-06"))
