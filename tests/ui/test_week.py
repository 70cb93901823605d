"""Opening hours, services, a horizon and details on the pages, without a browser."""

from dataclasses import replace
from datetime import datetime

import pytest

from pbsched import Calendar, Instance, Interval, Job, Shift
from pbsched.reading.documents import Document
from pbsched.reading.options import Options
from pbsched.reading.proposing import propose
from pbsched.reading.proposing.evidence import Shop
from pbsched.ui.widgets import dating
from tests.instances import PAPER
from tests.reading.books import xlsx
from tests.ui.running import SOLVING, button, cells, headings, opened, ran, viewing

DETAILS = {"PO no_": "7", "Due": "soon", "due": "May", "shipped_at": "dock"}
WEEK = Instance(
    [Job("A", 4, 8, details=DETAILS), Job("B", 6, 30, release=24)],
    [Interval(8, 9, "Burner", kind="service")],
    calendar=Calendar("2026-12-21T06:00", zone="Europe/Berlin"),
    hours=[Shift("Mon-Fri", "06:00", "16:00")],
    rate=0.01,
    horizon=200,
)
TOO_LONG = replace(WEEK, jobs=[*WEEK.jobs, Job("Long", 11)])


def current(app):
    return app.session_state["workspace"].draft.parsed.instance


def labelled(widgets, label):
    return next(each for each in widgets if each.label.startswith(label))


def test_hours_are_a_few_clicks_and_an_origin_is_offered(monkeypatch):
    saturday = datetime(2027, 3, 6, 11)
    monkeypatch.setattr("pbsched.ui.widgets.dating.clock", lambda *_: saturday)
    app = opened("planner", replace(PAPER, rate=0), "Hours")
    ran(button(app, "Set opening hours").click())
    assert not app.error
    ran(labelled(app.button, "Begin on").click())
    assert current(app).calendar.origin == datetime(2027, 3, 8, 6)

    ran(button(app, "Add a shift").click())
    ran(labelled(app.pills, "Days of shift 1").unselect("Thu"))
    ran(labelled(app.text_input, "Shift 2 to").input("24:00"))
    ran(labelled(app.checkbox, "A batch may run on").check())
    ran(labelled(app.selectbox, "Time zone").select("Asia/Tokyo"))
    ran(labelled(viewing(app, "Ovens").radio, "Batches take longer").set_value("release"))
    viewing(app, "Hours")
    now = current(app)
    assert now.hours == (Shift("Mon-Wed,Fri", "06:00", "16:00"), Shift("Sat", "06:00", "24:00"))
    assert (now.outside_hours, now.rate_from) == ("unattended", "release")
    assert now.calendar.zone == "Asia/Tokyo"
    ran(next(each for each in app.button if each.help == "Remove shift 1").click())
    assert current(app).hours == now.hours[1:]


@pytest.mark.parametrize("shifts", [1, 9])
def test_drawing_the_controls_changes_nothing(shifts):
    hours = [Shift("Fri-Mon", "06:10", "05:59")] * shifts
    instance = replace(WEEK, hours=hours, outside_hours="unattended", rate_from="release")
    app = opened("planner", instance)
    for view in ("Jobs", "Ovens", "Hours", "Recipes", "Goal"):
        ran(viewing(app, view))
    assert (current(app), app.session_state["workspace"].past) == (instance, [])


def test_a_holiday_is_one_date_and_a_column_of_details_can_be_added():
    app = opened("planner", WEEK, "Hours")
    assert ran(labelled(app.text_input, "Add a holiday").input("Christmas")).error
    ran(labelled(app.text_input, "Add a holiday").input("25 Dec"))
    ran(labelled(viewing(app, "Jobs").text_input, "A column of your own").input("Part"))
    assert current(app).forbidden == (*WEEK.forbidden, Interval(90, 114, "Holiday"))
    assert app.session_state["workspace"].draft.details == (*DETAILS, "Part")


@pytest.mark.parametrize(
    ("typed", "rows", "shown"),
    [
        (["28-31 Dec"], [("2026-12-28", "2026-12-31")], "Mon 28 Dec 2026 to Thu 31 Dec 2026"),
        (["06.01.2027"], [("2027-01-06", "2027-01-06")], "Wed 6 Jan 2027"),
        (["28.12.", "28 Dec"], [("2026-12-28", "2026-12-28")], "Mon 28 Dec 2026"),
        (["30 Dec", "28 Dec - 2 Jan"], [("2026-12-28", "2027-01-02")], "to Sat 2 Jan 2027"),
        (["15 Aug", "25 Dec 2025", "25 Dec 14:00"], [("2027-08-15",) * 2], "Sun 15 Aug 2027"),
    ],
)
def test_the_holiday_box_takes_each_day_once_and_shows_it(typed, rows, shown):
    app = opened("planner", replace(WEEK, forbidden=[]), "Hours")
    for each in typed:
        ran(labelled(app.text_input, "Add a holiday").input(each))
    assert [row[:2] for row in app.session_state["workspace"].draft.forbidden] == rows
    assert any(each.value.endswith(f"{shown}.") for each in app.caption)
    assert bool(labelled(app.text_input, "Add a holiday").value) == bool(app.error)


def test_the_origin_offered_for_a_file_is_its_first_release():
    orders = [
        ["Job", "Hours", "Arrival"],
        ["A", 1, "5 Mar 2091"],
        ["B", 1, datetime(2091, 3, 2, 9)],
    ]
    table = propose(Document(xlsx(Orders=orders)).sheets[0], "jobs", Options(), Shop())
    assert dating.suggested([table]) == "2091-03-02"


def test_the_load_list_comes_first_with_dates_and_details_keep_their_headers():
    assert [tab.label for tab in opened("planner").tabs] == ["Schedule", "Batches", "Load list"]
    assert opened("planner", WEEK).tabs[0].label == "Load list"
    app = opened("planner", replace(PAPER, jobs=WEEK.jobs))
    assert headings(app, "list-Schedule")[-4:] == ["PO no_", "Due (detail)", "due", "shipped_at"]
    assert cells(app, "list-Schedule")[0][-4:] == [*DETAILS.values()]


@pytest.mark.parametrize("name", SOLVING[:5])
def test_every_page_works_or_says_which_job_fits_nowhere(name):
    assert not opened(name, WEEK).error
    app = opened(name, TOO_LONG)
    assert any("'Long' fits in no window" in each.value for each in [*app.error, *app.warning])


def test_a_rule_of_thumb_that_fits_nowhere_is_named():
    app = opened("own_plan", replace(WEEK, jobs=[Job("A", 4), Job("B", 3, release=8)], horizon=28))
    assert not app.error
    ran(app.menu_button[0].click("Everything in one batch"))
    assert "Batch 1 (A and B) fits in no window" in app.error[0].value


@pytest.mark.parametrize("lesson", ["dp2", "dp1", "labels"])
def test_a_lesson_names_the_rules_that_the_paper_lacks(lesson):
    app = opened("learn", WEEK, lesson=lesson, on="own")
    assert all(rule in app.warning[0].value for rule in ("opening hours", "services", "horizon"))
    assert not ran(button(app, "Use a part of it").click()).warning
