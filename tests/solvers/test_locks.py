"""Solving around locked batches."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import (
    InputError,
    Instance,
    Interval,
    Job,
    Lock,
    MaxCost,
    evaluate,
    random_instance,
    solve,
)
from pbsched.analysis.edits import locked_up_to
from pbsched.lessons.trace import Trace, smaller
from pbsched.model.earliest import earliest
from pbsched.solvers import budget
from pbsched.solvers.heuristics.rules_of_thumb import ORDERS, rule_of_thumb
from tests import brute
from tests.instances import OBJECTIVES, PAPER, crowded, seeds, shop, small, week, with_locks


@pytest.mark.parametrize("seed", seeds(12, 90))
def test_brute_force_agrees_and_no_job_waits_needlessly(seed):
    make = [small, week, shop, shop][seed % 4]
    instance = with_locks(make(seed, 3 + seed % 3, firm=0.15 * (seed % 5 == 0)), seed)
    outcomes = brute.outcomes(instance)
    for objective in OBJECTIVES:
        result, known = solve(instance, objective), brute.optimum(instance, objective, outcomes)
        assert (result.status, result.value) == ("optimal" if outcomes else "infeasible", known[0])
        assert len(instance.ovens) > 1 or result.makespan == known[1]
        assert not outcomes or not list(brute.needless_waits(result.schedule, objective))
        assert (
            not outcomes or earliest(instance).least_value(instance.resolve(objective)) <= known[0]
        )


@pytest.mark.parametrize(
    "objective", ["max_tardiness", "max_lateness", MaxCost(lambda job, end: end - job.due)]
)
def test_where_a_locked_job_is_the_worst_the_rest_ends_soonest(objective):
    """Apart, B and C are on time and end at 16. Together they end at 15, and B is 4 late."""
    jobs = [Job("A", 10, 0), Job("B", 1, 11), Job("C", 5, 99)]
    result = solve(Instance(jobs, locked=[Lock("A", 0)]), objective)
    assert (result.status, result.value, result.makespan) == ("optimal", 10, 15)


def test_the_worst_lateness_where_only_one_side_has_due_dates():
    jobs = [Job("A", 2, 5), Job("B", 1)]
    for name, value in (("A", -3), ("B", -2)):
        result = solve(Instance(jobs, locked=[Lock(name, 0)]), "max_lateness")
        assert (result.status, result.value, result.makespan) == ("optimal", value, 3)


def test_the_papers_model_stays_exact_after_a_start_of_many_digits():
    instance = random_instance(300, 5, rate="0.0013")
    by_length = sorted(instance.jobs, key=lambda job: job.base_time)
    plan = [*([job] for job in by_length[:150]), by_length[150:]]
    locked = locked_up_to(evaluate(instance, plan), 150)
    for objective in ("total_weighted_tardiness", "max_tardiness"):
        result = solve(locked, objective)
        assert (result.status, "local search" in result.method) == ("optimal", False)
        assert result.value <= evaluate(locked, plan, objective).value
    best = solve(instance)
    assert solve(locked_up_to(best.schedule, 1)).value == best.value


@pytest.mark.parametrize("objective", ["total_weighted_completion", "max_weighted_completion"])
def test_bounds_and_progress_count_the_locked_part(objective, monkeypatch):
    monkeypatch.setattr(budget, "_REPORT_EVERY", 0)
    instance, seen = crowded(130, objective=objective), []
    first = evaluate(instance, rule_of_thumb(instance, "earliest_due"))
    locked = locked_up_to(first, len(first.batches) - 9)
    result = solve(locked, effort=0.05, epsilon="0.0001", progress=seen.append)
    least = earliest(locked).least_value(locked.resolve())
    assert least <= result.lower_bound <= result.value <= first.value
    assert (values := [report.value for report in seen if report.value is not None])
    assert min(values) >= result.lower_bound * (1 - Fraction(1, 10**9))
    assert all(least <= report.bound <= result.value for report in seen if report.bound)
    for rule in ORDERS:
        assert evaluate(locked, rule_of_thumb(locked, rule)).batches[0].locked


@pytest.mark.parametrize(
    ("first", "rules", "words"),
    [
        (Job("A", 3), {"horizon": 6}, "Batch 1 (A) is locked, but fits in no window"),
        (Job("A", 3, 6, firm=True), {}, "by 6, but its locked batch ends at 7."),
        (Job("A", 1), {"forbidden": [Interval(6, 9)], "horizon": 10}, "Locked batches take"),
    ],
)
def test_a_lock_that_leaves_no_plan_is_named(first, rules, words):
    result = solve(Instance([first, Job("B", 2)], locked=[Lock("A", 4)], **rules))
    assert result.status == "infeasible"
    assert words in " ".join(result.warnings)


def test_the_papers_method_and_the_lessons_refuse_locks_by_name():
    instance = replace(PAPER, locked=[Lock("J1", 0)])
    for attempt in (lambda: solve(instance, method="paper"), lambda: Trace(instance)):
        with pytest.raises(InputError, match="locked batches"):
            attempt()
    assert smaller(instance, "tardy_jobs").locked == ()
