"""Capacity, sizes, release dates and families."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import Instance, Job, solve, tradeoff
from pbsched.solvers import task
from tests import brute
from tests.instances import OBJECTIVES, PAPER, cases, crowded, parts, seeds, small


@pytest.mark.parametrize("seed", seeds(12, 50))
def test_small_ovens_agree_with_brute_force(seed, either_path):
    instance = small(seed, oven=True, firm=0.3 * (seed % 2))
    outcomes = brute.outcomes(instance)
    for objective in OBJECTIVES:
        result = solve(instance, objective)
        assert (result.value, result.makespan) == brute.optimum(instance, objective, outcomes)
        assert result.status == ("optimal" if outcomes else "infeasible")


@pytest.mark.parametrize("part", parts(1, 10))
def test_knife_edges_stay_exact_on_the_compiled_path(part, monkeypatch):
    for instance, _ in [*cases("knife_edge")][part::10]:
        oven = replace(instance, jobs=instance.jobs[:7], capacity=2)
        for objective in ("weighted_tardy_jobs", "tardy_jobs"):
            monkeypatch.setattr(task, "PYTHON_JOBS", 10)
            plain = solve(oven, objective)
            monkeypatch.setattr(task, "PYTHON_JOBS", 0)
            assert solve(oven, objective).value == plain.value


def test_fourteen_jobs_are_proven(monkeypatch):
    result = solve(crowded(14))
    monkeypatch.setattr(task, "PYTHON_JOBS", 14)
    plain = solve(crowded(14))
    assert (result.status, result.value, result.makespan) == (
        "optimal",
        plain.value,
        plain.makespan,
    )


@pytest.mark.parametrize("seed", seeds(12, 60))
def test_makespan_with_release_dates_alone_agrees_with_subsets(seed):
    instance = small(seed, 8)
    jobs = [replace(job, release=3 + (job.due or 0)) for job in instance.jobs]
    instance = replace(instance, jobs=jobs)
    result = solve(instance, "makespan")
    assert result.method == "release order"
    weighed_alike = replace(instance, jobs=[replace(job, weight=1) for job in jobs])
    assert result.value == solve(weighed_alike, "max_weighted_completion").value


def test_makespan_with_release_dates_is_exact_at_any_size():
    """The last job arrives at 4999 and takes 1, and each other job fits just before the next."""
    jobs = [Job(f"J{k}", 1 - k / 10_000 * (k < 4999), release=k) for k in range(5000)]
    result = solve(Instance(jobs), "makespan")
    assert (result.status, result.value) == ("optimal", 5000)


def test_the_papers_optimum_stands_if_it_keeps_the_rules():
    result = solve(replace(PAPER, capacity=3))
    assert (result.method, result.schedule.plan) == ("labels", solve(PAPER).schedule.plan)


def test_a_steep_curve_that_levels_off_keeps_the_least_makespan(either_path):
    """Every plan costs 1100. The shortest runs 2, and then the rest in pairs, by base time."""
    jobs = [Job(f"J{a}", a, due=0) for a in range(2, 13)]
    curve = [(0, 0), ("0.0001", 100), (1, 100)]
    result = solve(Instance(jobs, rate=0.1, capacity=2, cost_curve=curve), "total_cost")
    assert (result.value, result.makespan) == (1100, Fraction("49.74342"))


@pytest.mark.parametrize("seed", seeds(6, 20))
def test_nearly_tied_points_stay_on_the_frontier(seed, either_path):
    instance = small(seed, 5)
    jobs = [replace(j, weight=1 + Fraction(k, 10**20)) for k, j in enumerate(instance.jobs)]
    instance = replace(instance, jobs=jobs, capacity=2)
    found = [(s.value, s.makespan) for s in tradeoff(instance, "weighted_tardy_jobs")]
    assert found == brute.frontier(instance, "weighted_tardy_jobs", brute.outcomes(instance))
