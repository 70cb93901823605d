"""A shop's planner speaks a planner's words, and shows only what the shop uses."""

from dataclasses import replace

import pytest

from pbsched import Calendar, Instance, Interval, Job
from pbsched.ui.workspace.draft import Draft
from tests.ui.running import headings, opened, ran, viewing, work

# One job at a time, and no two share a due date: they end at 2, 4 and 6 h in any order.
JOBS = [Job(name, 2, due) for name, due in (("A", 2), ("B", 3), ("C", "3.5"))]
SHOP = Instance(JOBS, capacity=1, objective="total_tardiness", calendar=Calendar("2037-03-02"))


@pytest.mark.parametrize(
    ("jobs", "headline"),
    [
        (JOBS, "2 of 3 orders late, by 3.5 h in all"),
        (JOBS[:2], "1 of 2 orders late, by 1 h"),
        ([replace(job, due=9) for job in JOBS], "All 3 orders on time"),
        ([replace(job, due=None) for job in JOBS], "3 orders done by Mon 2 Mar 06:00"),
    ],
)
def test_the_headline_says_how_many_are_late_and_by_how_much(jobs, headline):
    app = opened("planner", replace(SHOP, jobs=jobs))
    assert (app.subheader[0].value, work(app).desk.view) == (headline, "Plan")
    assert "Lost to deterioration" not in [metric.label for metric in app.metric]


def test_columns_say_their_meaning_and_their_unit():
    app = opened("planner", replace(SHOP, jobs=[Job("A", 2, size=300)], capacity=1200), "Ovens")
    ran(next(box for box in app.text_input if box.label == "Capacity").input("1200 kg"))
    assert {"Base time (h)", "Importance", "Size (kg)"} <= {*headings(viewing(app, "Jobs"), "jobs")}


def test_a_shop_with_a_mistake_opens_on_its_table():
    draft = replace(Draft.of(SHOP), forbidden=(("soon", "2", "", "", "", "", ""),))
    assert work(opened("planner", draft)).desk.view == "Hours"


def test_a_stop_that_ends_at_a_time_of_day_ends_on_the_day_of_its_start():
    draft = replace(Draft.of(SHOP), forbidden=(("3 Mar 08:00", "12:00", "", "", "", "", ""),))
    assert draft.parsed.instance.forbidden == (Interval(32, 36),)
