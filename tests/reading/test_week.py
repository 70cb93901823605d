"""Opening hours, kinds of interval, the zone and the horizon, from tables and options."""

from datetime import date, datetime, time, timedelta

import pytest

from pbsched import InputError, Interval, Shift, read_instance
from tests.cli.running import answer, run
from tests.reading.books import xlsx
from tests.reading.loading import PLANNERS, load

MONDAY = "2027-03-01"
GEAR = b"job,base_time\nGear,4"
JOBS = [["job", "p"], ["A", 1]]
WEEKDAYS = (Shift("Mon-Fri", "06:00", "16:00"),)


@pytest.fixture
def gear(tmp_path):
    (tmp_path / "gear.csv").write_bytes(GEAR)
    return tmp_path / "gear.csv"


def test_the_command_line_takes_the_rules_of_a_week(gear):
    week = ["solve", gear, "--hours", PLANNERS / "hours.csv", "--origin", MONDAY]
    assert answer(*week)["makespan"] == 34  # Tuesday, from 06:00 to 10:00.
    assert answer(*week, "--start=2027-03-02 13:00")["makespan"] == 58
    late = answer(*week, "--start=2027-03-02 13:00", "--outside-hours=unattended")
    assert late["makespan"] == 41
    assert answer(*week, "--horizon=2027-03-02")["makespan"] == 34
    assert answer(*week, f"--horizon={MONDAY}", code=1)["status"] == "infeasible"
    assert "before the origin" in run(*week, "--horizon=2027-02-01", code=2).stderr


def test_a_batch_across_the_change_to_summer_time():
    words = ["solve", PLANNERS / "dst.csv", "--origin=2027-03-27", "--objective=total_tardiness"]
    assert answer(*words)["value"] == 0
    assert answer(*words, "--zone=Europe/Berlin")["value"] == 1
    assert answer(*words, "--rate=1", "--rate-from=release")["value"] == 0


def test_a_repeat_with_no_count_never_ends(tmp_path):
    (tmp_path / "long.csv").write_text("job,base_time\nAnneal,14")
    nights = PLANNERS / "endless_nights.csv"
    assert "Anneal" in run("solve", tmp_path / "long.csv", "--forbidden", nights, code=1).stderr


def test_read_instance_takes_them_too():
    instance = read_instance(
        GEAR,
        hours=b"Weekday;Opens;Closes\nmonday - friday;6.00;4 PM",
        forbidden=b"start,end,every,Kind\n1,2,,Service\n3,4,24,unattended\n5,6,,",
        origin=MONDAY,
        zone="europe/berlin",
        outside_hours="unattended",
        rate_from="release",
        horizon=date(2027, 3, 28),
    )
    assert instance.hours == WEEKDAYS
    assert instance.forbidden == (
        Interval(1, 2, kind="service"),
        Interval(3, 4, "", 24, "always", "unattended"),
        Interval(5, 6),
    )
    assert (instance.outside_hours, instance.rate_from) == ("unattended", "release")
    assert (instance.calendar.zone, instance.horizon) == ("Europe/Berlin", 28 * 24 - 1)


def test_one_workbook_holds_jobs_stops_and_hours():
    book = xlsx(
        Week=[["Days", "From", "To"], ["Mon", time(6), timedelta(hours=24)], ["Sat", 8, 12]],
        Stops=[["Day", "From", "To"], ["Tue", datetime(2027, 3, 2, 1), datetime(2027, 3, 2, 3)]],
        Orders=JOBS,
    )
    instance, _ = load(book, origin=MONDAY)
    assert instance.hours == (Shift("Mon", "06:00", "24:00"), Shift("Sat", "08:00", "12:00"))
    assert instance.forbidden == (Interval(25, 27),)
    assert load(book, hours=b"days,from,to\nMon-Fri,6,16", origin=MONDAY)[0].hours == WEEKDAYS


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"S": [["Days", "From", "To"], [None, "6:00", "16:00"]]}, "row 2, days: it is empty"),
        ({"S": [["Days", "From", "To"], ["Xy", "6:00", "16:00"]]}, "row 2, days: 'Xy'"),
        ({"S": [["Days", "From", "To"], ["Mon", "6:00", "25:00"]]}, "row 2, to: '25:00'"),
    ],
)
def test_faulty_hours_are_not_taken_for_stops(sheets, words):
    with pytest.raises(InputError, match=words):
        load(xlsx(Orders=JOBS, **sheets), origin=MONDAY)


@pytest.mark.parametrize(
    ("sheets", "days"),
    [
        ({"S": [["When", "Start", "End"], ["Mon-Fri", "6:00", "16:00"]]}, "Mon-Fri"),
        ({"Shifts": [["Start", "End"], ["6:00", "16:00"]]}, "Mon-Sun"),
        ({"Shifts": [["Date", "From", "To"], [date(2027, 3, 6), "6:00", "16:00"]]}, "2027-03-06"),
        ({"Week": [["Mon", "Tue", "Wed"], [None, "6:00-16:00", "-"]]}, "Tue"),
    ],
)
def test_hours_with_no_column_of_days_are_not_taken_for_stops(sheets, days):
    instance, _ = load(xlsx(Orders=JOBS, **sheets), origin=MONDAY)
    assert (instance.hours, instance.forbidden) == ((Shift(days, "06:00", "16:00"),), ())


@pytest.mark.parametrize("stops", ["start,end,days\n24,48,1", "start,end,label\n24,48,Tue"])
def test_stops_that_mention_days_stay_stops(stops):
    rows = [line.split(",") for line in stops.splitlines()]
    instance, _ = load(xlsx(Orders=JOBS, S=rows), origin=MONDAY)
    assert (instance.forbidden[0].span(0), instance.hours) == ((24, 48), ())


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"content": GEAR, "forbidden": PLANNERS / "hours.csv"}, "opening hours .--hours"),
        ({"content": PLANNERS / "hours.csv"}, "with --hours"),
        ({"content": GEAR, "forbidden": b"start,end,kind\n1,2,repair"}, "Row 2, kind: 'repair'"),
        ({"content": GEAR, "hours": PLANNERS / "hours.csv", "origin": None}, "--origin"),
    ],
)
def test_a_table_in_the_wrong_place_or_with_a_wrong_word(given, words):
    with pytest.raises(InputError, match=words):
        load(**{"origin": MONDAY} | given)


@pytest.mark.parametrize(
    "jobs", ["job,duration,start,kind\nA,1,0,steel", "job,p,day,start,end\nA,1,Mon,6,7"]
)
def test_jobs_with_a_start_stay_jobs(jobs):
    assert load(jobs)[0].jobs[0].details["start"]


def test_plain_numbers_with_no_days_are_doubted_as_hours():
    assert "on all seven days" in load(GEAR, hours=b"Start,End\n6,16", origin=MONDAY)[1]


def test_a_spreadsheets_24_00():
    book = xlsx(Hours=[["Days", "From", "To"], ["Mon", time(6), date(1900, 1, 1)]])
    assert load(GEAR, hours=book, origin=MONDAY)[0].hours == (Shift("Mon", "06:00", "24:00"),)


def test_hours_with_no_rows_get_a_word():
    assert "always open" in load(GEAR, hours=b"days,from,to", origin=MONDAY)[1]


def test_a_shift_from_midnight_to_midnight_gets_a_word():
    assert "lasts 24 hours" in load(GEAR, hours=b"days,from,to\nSun,0:00,0:00", origin=MONDAY)[1]
