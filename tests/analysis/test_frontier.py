"""The trade-off between value and makespan."""

import pytest

from pbsched import InputError, tradeoff
from pbsched.solvers import task
from tests import brute
from tests.instances import OBJECTIVES, PAPER, crowded, seeds, shop, small, with_locks


@pytest.mark.parametrize("seed", seeds(20, 60))
def test_the_frontier_agrees_with_brute_force(seed, monkeypatch):
    instance = small(seed, firm=0.1, oven=seed % 3 == 0)
    monkeypatch.setattr(task, "PYTHON_JOBS", 10 * (seed % 2))
    outcomes = brute.outcomes(instance)
    for objective in OBJECTIVES:
        front = brute.frontier(instance, objective, outcomes)
        assert [(s.value, s.makespan) for s in tradeoff(instance, objective)] == front


@pytest.mark.parametrize("seed", seeds(20, 60))
def test_the_frontier_with_locks_agrees_with_brute_force(seed):
    instance = with_locks(shop(seed, 5, firm=0.05) if seed % 2 else small(seed, 6), seed)
    outcomes = brute.outcomes(instance)
    for objective in OBJECTIVES:
        front = brute.frontier(instance, objective, outcomes)
        assert [(s.value, s.makespan) for s in tradeoff(instance, objective)] == front


def test_a_frontier_that_cannot_be_exact_is_refused():
    with pytest.raises(InputError, match="limited to 16 jobs"):
        tradeoff(crowded(17))
    with pytest.raises(InputError, match="time limit"):
        tradeoff(PAPER, time_limit=0)
