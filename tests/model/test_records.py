"""Records, shifts for one day, and intervals that never end."""

import json
from dataclasses import replace

import pytest

from pbsched import Calendar, InputError, Instance, Interval, Job, Lock, Oven, Shift, solve
from pbsched.charts.comparison import comparison
from pbsched.charts.gantt import gantt
from pbsched.scenarios import scenario
from tests.strategies import read

WEEKDAYS, SATURDAY = Shift("Mon-Fri", "06:00", "14:00"), Shift("2027-03-06", "08:00", "12:00")
FRIDAY_NIGHT = Calendar("2027-03-06T00:00")


@pytest.mark.parametrize(
    ("hours", "start"),
    [
        ([WEEKDAYS], 54),
        ([WEEKDAYS, SATURDAY], 8),
        ([SATURDAY], 8),
        ([replace(WEEKDAYS, oven="N"), SATURDAY], 8),
        ([WEEKDAYS, replace(SATURDAY, oven="N")], 8),
        ([WEEKDAYS, replace(SATURDAY, oven="S")], 54),
        ([replace(WEEKDAYS, oven="S"), SATURDAY], 0),
        ([replace(WEEKDAYS, oven="S"), replace(SATURDAY, oven="N")], 8),
        ([replace(SATURDAY, days="2027-03-05")], None),
    ],
)
def test_when_an_oven_first_opens_with_a_dated_shift(hours, start):
    jobs, ovens = [Job("A", 4, ovens=["N"])], [Oven("N"), Oven("S")]
    result = solve(Instance(jobs, calendar=FRIDAY_NIGHT, hours=hours, ovens=ovens))
    assert (result.schedule and result.schedule.batches[0].start) == start


def test_a_long_job_finds_a_long_shift_that_is_months_away():
    hours = [WEEKDAYS, Shift("2027-12-04", "00:00", "24:00")]
    jobs = [Job("Long", 20), Job("Short", 1)]
    assert solve(Instance(jobs, calendar=FRIDAY_NIGHT, hours=hours)).makespan == 273 * 24 + 20


def test_an_interval_that_never_ends_closes_its_oven_for_good():
    shop = Instance([Job("A", 2), Job("B", 2)], [Interval(3, "never")], capacity=1)
    assert solve(shop).status == "infeasible"
    assert solve(replace(shop, capacity=2)).makespan == 2
    assert '"end": "never"' in scenario.dumps(shop)
    assert read(scenario.dumps(shop).encode()) == shop
    with pytest.raises(InputError, match="cannot repeat"):
        Interval(3, "never", every=5, times=2)
    with pytest.raises(InputError, match="'never' is not a number"):
        read(b"name,base_time,due\nA,1,never\n")


def test_records_that_overlap_or_run_backwards_are_refused():
    with pytest.raises(InputError, match="ends at 1, before its start at 2"):
        Lock(["A"], 2, end=1)
    with pytest.raises(InputError, match="batch of B at 3 overlaps the recorded batch of A"):
        Instance([Job("A", 1), Job("B", 1)], locked=[Lock(["B"], 3, end=5), Lock(["A"], 0, end=4)])


def test_lateness_with_no_price_beside_oven_costs_gets_a_warning():
    shop = Instance([Job("A", 1, 1)], running_cost=50)
    assert "Lateness has no price" in solve(shop).warnings[0]
    priced = replace(shop, objective="total_cost", cost_curve=[(0, 0), (1, 80)])
    assert not solve(priced).warnings


@pytest.mark.parametrize("hours", [[], [SATURDAY], [WEEKDAYS]])
def test_what_never_ends_is_drawn_in_finite_numbers(hours):
    jobs, ovens = (
        [Job(f"J{k}", 4) for k in range(1 if SATURDAY in hours else 9)],
        [Oven("N", 1), Oven("S")],
    )
    more = {"calendar": FRIDAY_NIGHT if hours else Calendar(), "hours": hours, "ovens": ovens}
    schedule = solve(Instance(jobs, [Interval(1, "never", oven="S")], **more)).schedule
    for figure in (gantt(schedule), gantt(schedule, squeeze=True), comparison({"A": schedule})):
        assert "Infinity" not in json.dumps(figure.to_dict())
