import random
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import InputError, Instance, Interval, Job, evaluate
from tests import brute
from tests.instances import OBJECTIVES, PAPER, small


@pytest.mark.parametrize(
    ("base_time", "start", "forbidden", "expected"),
    [
        (2, 0, [(2, 3)], (0, 2)),  # It may end where an interval begins.
        (0, 0, [(0, 3)], (3, 6)),  # It may not start there, even with no length.
        (2, 1, [(2, 3), (7, 9)], (9, 20)),  # It grows too long for the next window too.
        (1, 5, [(2, 3)], (5, 11)),  # A window in the past is no use.
        (3, 0, [(4, 6), (2, 4), (3, 5)], (6, 15)),  # Intervals act as their union.
    ],
)
def test_the_timeline_rule(base_time, start, forbidden, expected):
    instance = Instance([Job("A", base_time)], [Interval(*span) for span in forbidden], 1, start)
    batch = evaluate(instance, [["A"]]).batches[0]
    assert (batch.start, batch.end) == expected


@pytest.mark.parametrize("seed", range(60))
def test_any_plan_is_timed_and_scored_as_brute_force_does(seed):
    instance = small(seed, oven=seed % 2)
    plan = random.Random(seed).choice(list(brute.sequences(instance.jobs)))
    if (ends := brute.ends(instance, plan)) is None:
        with pytest.raises(InputError, match=r"capacity|families"):
            evaluate(instance, plan)
        return
    for objective in OBJECTIVES:
        schedule = evaluate(instance, plan, objective)
        assert {row["job"]: row["completion"] for row in schedule.rows()} == ends
        assert schedule.value == brute.value(instance, objective, ends)


def test_a_job_that_ends_on_its_due_date_is_on_time():
    instance = Instance([Job("A", 0.1, due=0.1), Job("B", 0.2, due=0.3)])
    assert evaluate(instance, [["A"], ["B"]]).tardy == []


@pytest.mark.parametrize(
    ("lateness", "cost"), [(-5, 0), (0, 0), ("1e-20", 50 + Fraction(1, 10**19)), (2, 70), (6, 110)]
)
def test_a_cost_curve_jumps_strictly_after_a_repeated_point(lateness, cost):
    job = Job("A", 10, due=10 - Fraction(lateness), weight=2)
    instance = Instance([job], cost_curve=[(0, 0), (0, 50), (4, 90)])
    assert evaluate(instance, [["A"]], "total_cost").value == 2 * cost


def test_missing_repeated_and_unknown_jobs_are_named_together():
    with pytest.raises(InputError) as caught:
        evaluate(PAPER, [["J1", "J9"], ["J1", "J2", "J3"]])
    assert caught.value.problems == (
        "Batch 1 has an unknown job, 'J9'.",
        "Job 'J1' is in the plan 2 times.",
        "Job 'J4' is missing from the plan.",
    )


def test_a_missed_firm_date_is_scored_with_a_warning():
    instance = Instance([Job("A", 2, due=1, firm=True)])
    assert evaluate(instance, [["A"]]).warnings == ["This plan misses the firm due date of A."]


def test_running_past_the_last_repeat_is_explained():
    instance = Instance([Job("A", 9)], [Interval(8, 24, "Night", every=24, times=3)])
    assert "fits in no window" in evaluate(instance, [["A"]]).warnings[0]
    assert evaluate(replace(instance, jobs=[Job("A", 8)]), [["A"]]).warnings == []
    assert "repeats stop" in evaluate(replace(instance, start=70), [["A"]]).warnings[0]


def test_times_past_the_limit_are_refused():
    instance = Instance([Job(f"J{k}", 1) for k in range(30)], rate=10**15)
    with pytest.raises(InputError, match="1e300"):
        evaluate(instance, [[job] for job in instance.jobs])
