"""Large ovens: the local search and its bound."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import InputError, Instance, Job, TotalCost, evaluate, solve
from pbsched.solvers import task
from pbsched.solvers.budget import Budget
from pbsched.solvers.exact import area_bound
from pbsched.solvers.heuristics import local_search
from pbsched.solvers.heuristics.rules_of_thumb import ORDERS, rule_of_thumb
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.search import race
from tests import brute
from tests.instances import OBJECTIVES, cases, crowded, seeds, small


@pytest.mark.parametrize("seed", seeds(8, 60))
def test_the_capacity_bound_and_the_local_search_bracket_the_optimum(seed, monkeypatch):
    instance = small(seed, 8, oven=True, firm=0.1 * (seed % 2))
    for objective in OBJECTIVES:
        best = solve(instance, objective).value
        with monkeypatch.context() as patch:
            patch.setattr(task, "EXACT_JOBS", 0)
            result = solve(instance, objective, effort=0.004)
        if best is None:
            assert result.status in ("infeasible", "unknown")
            continue
        problem = Problem(Ticks(instance, instance.resolve(objective), depth=9))
        assert area_bound.bound(problem, Budget()) <= best
        assert result.lower_bound <= best <= result.value
        assert result.status == "feasible" or result.value == best
        assert not result.schedule.missed


@pytest.mark.parametrize(
    "objective", ["total_weighted_tardiness", "max_lateness", "tardy_jobs", "makespan"]
)
def test_the_local_search_finds_the_optimum_of_thirteen_jobs(objective, monkeypatch):
    best = solve(crowded(13), objective).value
    monkeypatch.setattr(task, "EXACT_JOBS", 0)
    assert solve(crowded(13), objective, effort=0.2).value == best


def test_the_bound_knows_the_capacity():
    """Twenty jobs of 3, two at a time, take 30. Without the capacity they would take 3."""
    result = solve(
        Instance([Job(f"J{k}", 3) for k in range(20)], capacity=2), "makespan", effort=0.01
    )
    assert (result.status, result.value, result.lower_bound) == ("optimal", 30, 30)


def test_a_thousand_jobs_do_no_worse_than_any_rule_of_thumb():
    instance = crowded(1000)
    result = solve(instance, effort=0.2)
    assert result.status == "feasible"
    assert 0 < result.lower_bound < result.value
    assert brute.ends(instance, [batch.jobs for batch in result.schedule.batches])
    for rule in ORDERS:
        assert result.value <= evaluate(instance, rule_of_thumb(instance, rule)).value


def test_with_no_time_at_all_there_is_still_a_plan():
    result = solve(crowded(40), time_limit=0)
    assert result.status == "feasible"
    assert result.lower_bound <= solve(crowded(40), effort=0.05).value


def test_the_same_seed_and_effort_give_the_same_plan():
    first, again, other = (solve(crowded(80), effort=0.05, seed=seed) for seed in (1, 1, 2))
    assert first.schedule.plan == again.schedule.plan != other.schedule.plan


def test_a_cost_function_of_your_own_works_in_a_large_oven():
    instance, squared = crowded(25), TotalCost(lambda job, end: end * end)
    result = solve(instance, squared, effort=0.05)
    rule = evaluate(instance, rule_of_thumb(instance, "shortest_first"), squared)
    assert result.lower_bound <= result.value < rule.value


@pytest.mark.parametrize("objective", ["total_weighted_completion", "makespan"])
def test_epsilon_stops_as_soon_as_the_gap_is_that_small(objective):
    """With this effort, a solve that went on would never end."""
    result = solve(crowded(60), objective, epsilon="0.3", effort=10**6)
    assert result.lower_bound <= result.value <= result.lower_bound * Fraction("1.3")


def test_one_core_gives_the_same_plan_as_two(monkeypatch):
    class InTurn(ThreadPoolExecutor):
        def submit(self, *task):
            done = super().submit(*task)
            done.result()
            return done

    *_, (instance, _) = cases("orders")
    together = solve(instance, effort=0.1)
    monkeypatch.setattr(race, "ThreadPoolExecutor", InTurn)
    in_turn = solve(instance, effort=0.1)
    assert together.schedule.plan == in_turn.schedule.plan
    assert together.lower_bound == in_turn.lower_bound


def test_time_that_runs_out_amid_an_insertion_leaves_a_whole_plan(monkeypatch):
    monkeypatch.setattr(local_search, "SLICE", 10 * local_search.INSERTION_STEPS)
    jobs = [replace(job, family="AB"[k % 2]) for k, job in enumerate(crowded(40).jobs)]
    assert solve(replace(crowded(40), jobs=jobs), time_limit=0).status == "feasible"


def test_times_past_the_floats_are_an_error_or_under_a_horizon_no_plan():
    instance = Instance([Job(f"J{k}", 1) for k in range(150)], rate=1000, capacity=1)
    with pytest.raises(InputError, match="past the limit of 1e300"):
        solve(instance, effort=0.01)
    assert solve(replace(instance, horizon=50), effort=0.01).status in ("unknown", "infeasible")
