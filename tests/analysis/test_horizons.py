"""The trade-off within a time limit."""

from dataclasses import replace

import pytest

from pbsched import evaluate, solve
from pbsched.analysis import horizons
from pbsched.analysis.horizons import best_front
from tests import brute
from tests.instances import SUMS, crowded, shop, small, with_locks


def pairs(front):
    return [(schedule.value, schedule.makespan) for schedule in front.schedules[::-1]]


@pytest.mark.parametrize("seed", range(40))
def test_horizons_find_the_frontier_and_claim_no_more_than_is_true(seed, monkeypatch):
    made = shop(seed, 4, firm=0.1) if seed % 2 else small(seed, 5, oven=seed % 4 == 0)
    made = with_locks(made, seed) if seed % 3 == 0 else made
    instance = replace(made, objective=SUMS[seed % len(SUMS)])
    truth = brute.frontier(instance, instance.objective, brute.outcomes(instance))
    if (best := solve(instance)).schedule is None:
        assert not truth
        return
    exact = best_front(best, 600, 0.01)
    assert (pairs(exact), exact.complete) == (truth, True)

    monkeypatch.setattr(horizons._Search, "exact", lambda self: [])
    front = best_front(best, 600, 0.01)
    assert pairs(front) == truth
    assert all(front.proven)
    assert front.complete == (len(truth) <= 1)
    assert all(schedule.instance == instance for schedule in front.schedules)


def test_a_large_oven_gets_the_best_found_and_no_proof():
    instance = crowded(140)
    front = best_front(solve(instance, effort=0.02), 2, 0.02)
    values, ends = zip(*pairs(front), strict=True)
    assert list(values) == sorted({*values})
    assert list(ends) == sorted({*ends}, reverse=True)
    assert not front.complete
    assert not any(front.proven)
    assert all(evaluate(instance, each.plan) == each for each in front.schedules)


def test_with_no_time_there_is_still_a_plan():
    best = solve(crowded(40), effort=0.01)
    assert best_front(best, 0, 1).schedules == [best.schedule]
