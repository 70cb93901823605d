"""Why a batch runs when it does, under the rules of time. The times are worked by hand."""

from dataclasses import replace

import pytest

from pbsched import (
    Calendar,
    Instance,
    Interval,
    Job,
    Shift,
    compare,
    evaluate,
    explain_batch,
    solve,
    sweep,
)
from pbsched.analysis.sweeps import best_point
from pbsched.samples import samples
from tests.instances import week

DAYS = {"calendar": Calendar("2027-03-01T06:00"), "hours": [Shift("Mon-Fri", "06:00", "16:00")]}
UNATTENDED = DAYS | {"outside_hours": "unattended"}


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (DAYS | {"start": 8}, "past closing time at Mon 1 Mar 16:00, so it waits until Tue 2 Mar"),
        (UNATTENDED | {"start": 8}, "From Mon 1 Mar 16:00 it runs on unattended."),
        (UNATTENDED | {"start": 10}, "At Mon 1 Mar 16:00 it is outside the opening hours"),
        (
            {"forbidden": [Interval(0, 2, "Lunch", kind="unattended")]},
            "no batch may start, during the lunch",
        ),
        (
            {"forbidden": [Interval(9, 11, kind="service")], "rate": 1, "start": 6},
            "until 11 and takes 6 less",
        ),
        (
            {"forbidden": [Interval(0, 1, kind="service")], "rate": 1, "start": 4},
            "adds 3, counted from the service that ended at 1",
        ),
        (
            {"rate": 0.5, "rate_from": "release", "start": 4},
            "and 2 more for the 4 since its release",
        ),
    ],
)
def test_the_rule_that_times_a_batch_is_named(rules, words):
    assert words in explain_batch(evaluate(Instance([Job("A", 4)], **rules), [["A"]]), 1)


@pytest.mark.parametrize("seed", range(60))
def test_every_batch_that_waits_says_why(seed):
    schedule = solve(week(seed, 6, oven=True)).schedule
    for number, batch in enumerate(schedule.batches if schedule else [], 1):
        assert ("as soon as" in explain_batch(schedule, number)) == (batch.wait == 0)


def test_a_comparison_names_the_rules_of_time():
    before = Instance([Job("A", 4)], [Interval(50, 51, "Check")], **DAYS)
    after = replace(
        before,
        forbidden=[Interval(50, 51, "Check", kind="service")],
        hours=[Shift("Mon-Sat", "06:00", "22:00")],
        rate_from="release",
        horizon=24,
    )
    assert compare(solve(before).schedule, solve(after).schedule).changes == [
        "Rate from: origin → release",
        "Horizon: none → 2027-03-02 06:00",
        "Opening hours: Mon-Fri 06:00–16:00 → Mon-Sat 06:00–22:00",
        "Check, kind: closed → service",
    ]


def test_the_samples_service_is_best_in_the_middle_of_the_work():
    best = best_point(sweep(samples()["when_to_service"], "start:1", range(0, 60, 2)))
    assert best.result.makespan / 4 < best.x < best.result.makespan * 3 / 4
