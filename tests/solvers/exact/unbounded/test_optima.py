"""The paper's model: every method against the known optima and against brute force."""

from fractions import Fraction

import pytest

from pbsched import Instance, Job, MaxCost, TotalCost, random_instance, solve
from pbsched.solvers.exact import unbounded
from pbsched.solvers.exact.unbounded import refinement
from tests import brute
from tests.instances import OBJECTIVES, PAPER, SUMS, cases, parts, seeds, small

PARTS = 5


def check_cases(name, method, part):
    for instance, optima in [*cases(name)][part::PARTS]:
        for objective, known in optima.items():
            result = solve(instance, objective, method)
            assert (result.status, result.value, result.makespan) == ("optimal", *known)
            assert result.lower_bound == result.value


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("name", ["small", "knife_edge"])
@pytest.mark.parametrize("part", parts(1, PARTS))
def test_known_optima(name, method, part):
    check_cases(name, method, part)


@pytest.mark.parametrize("name", ["small", "knife_edge"])
@pytest.mark.parametrize("part", parts(1, PARTS))
def test_known_optima_on_the_tuned_path(name, tuned, part):
    assert solve(PAPER).method == refinement.METHOD
    check_cases(name, "auto", part)


def test_known_optima_of_a_thousand_jobs():
    for instance, optima in cases("large"):
        for objective, (value,) in optima.items():
            result = solve(instance, objective)
            assert (result.status, result.method) == ("optimal", refinement.METHOD)
            assert float(result.value) == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize("seed", seeds(12, 80))
def test_every_method_agrees_with_brute_force(seed, monkeypatch):
    instance = small(seed, firm=0.3 * (seed % 2))
    outcomes = brute.outcomes(instance)
    for objective in OBJECTIVES:
        known = brute.optimum(instance, objective, outcomes)
        for method, few in [("paper", 0), ("auto", 120), ("auto", 0)]:
            monkeypatch.setattr(unbounded, "SMALL", few)
            result = solve(instance, objective, method)
            assert (result.value, result.makespan) == known
            assert result.status == ("optimal" if outcomes else "infeasible")


@pytest.mark.parametrize("seed", seeds(8, 40))
def test_the_compiled_path_gives_the_very_plan_of_plain_python(seed, monkeypatch):
    instance = small(seed, 70, firm=0.02 * (seed % 2), longest=200)
    monkeypatch.setattr(refinement, "FIRST_BLOCKS", 4)
    for objective in SUMS:
        monkeypatch.setattr(unbounded, "TINY", 120)
        plain = solve(instance, objective)
        monkeypatch.setattr(unbounded, "TINY", 0)
        monkeypatch.setattr(unbounded, "_compiled", lambda: True)
        assert solve(instance, objective).schedule == plain.schedule
        with monkeypatch.context() as patch:  # As for a large instance with too many ties to list.
            patch.setattr(unbounded, "SMALL", 0)
            patch.setattr(refinement, "SURE_WORK", -(10**9))
            result = solve(instance, objective)
        assert (result.value, result.makespan) == (plain.value, plain.makespan)


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("seed", range(15))
def test_any_non_decreasing_cost(seed, method):
    def cost(job, end):
        return job.weight * (end // 3) ** 2 - 7 + end / 10

    instance = small(seed, firm=0.1)
    for kind, combine in [(MaxCost, max), (TotalCost, sum)]:
        known = [
            (combine(cost(job, ends[job.name]) for job in instance.jobs), max(ends.values()))
            for ends in brute.outcomes(instance)
        ]
        result = solve(instance, kind(cost), method)
        assert (result.value, result.makespan) == min(known, default=(None, None))


def test_long_runs_of_batches_stay_exact():
    """Each job must run alone, which takes finer ticks than a solve starts with."""
    rate, jobs, end = Fraction(1, 10**9), [], 0
    for k in range(1, 31):
        end = k + (1 + rate) * end
        jobs.append(Job(f"J{k}", k, due=round(end, 20) + Fraction(1, 10**20)))
    for objective in ("tardy_jobs", "max_tardiness"):
        result = solve(Instance(jobs, rate=rate), objective)
        assert result.value == 0
        assert result.makespan == end


@pytest.mark.parametrize("few", [0, 120])
@pytest.mark.parametrize("seed", seeds(3, 12))
def test_epsilon_keeps_its_guarantee_and_its_bound_is_true(seed, few, monkeypatch):
    instance = random_instance(50, 5, seed=seed, kind=["uniform", "spread"][seed % 2])
    for objective in ("total_weighted_completion", "total_tardiness", "weighted_tardy_jobs"):
        best = solve(instance, objective).value
        monkeypatch.setattr(unbounded, "SMALL", few)
        for epsilon in map(Fraction, ("0.001", "0.1", "3")):
            result = solve(instance, objective, epsilon=epsilon)
            assert result.lower_bound <= best <= result.value <= (1 + epsilon) * result.lower_bound
            assert result.status == "feasible" or result.value == best
