"""The paper's model: every method against the known optima and against brute force."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import InputError, Instance, Interval, Job, MaxCost, TotalCost, random_instance, solve
from pbsched.solvers import unbounded
from pbsched.solvers.paper import algorithms
from pbsched.solvers.unbounded import labels, refinement
from tests import brute
from tests.instances import OBJECTIVES, PAPER, SUMS, cases, small


def check_cases(name, method):
    for instance, optima in cases(name):
        for objective, known in optima.items():
            result = solve(instance, objective, method)
            assert (result.status, result.value, result.makespan) == ("optimal", *known)
            assert result.lower_bound == result.value


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("name", ["small", "knife_edge"])
def test_known_optima(name, method):
    check_cases(name, method)


@pytest.mark.parametrize("name", ["small", "knife_edge"])
def test_known_optima_on_the_tuned_path(name, tuned):
    assert solve(PAPER).method == refinement.METHOD
    check_cases(name, "auto")


def test_known_optima_of_a_thousand_jobs():
    for instance, optima in cases("large"):
        for objective, (value,) in optima.items():
            result = solve(instance, objective)
            assert (result.status, result.method) == ("optimal", refinement.METHOD)
            assert float(result.value) == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize("seed", range(80))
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


@pytest.mark.parametrize("seed", range(40))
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


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("kind", [MaxCost, TotalCost])
def test_a_cost_that_decreases_or_is_no_number_is_an_error(kind, method):
    with pytest.raises(InputError, match="decreases"):
        solve(PAPER, kind(lambda job, end: -end), method)
    with pytest.raises(InputError, match="not a finite number"):
        solve(PAPER, kind(lambda job, end: float("inf")), method)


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
@pytest.mark.parametrize("seed", range(12))
def test_epsilon_keeps_its_guarantee_and_its_bound_is_true(seed, few, monkeypatch):
    instance = random_instance(50, 5, seed=seed, kind=["uniform", "spread"][seed % 2])
    for objective in ("total_weighted_completion", "total_tardiness", "weighted_tardy_jobs"):
        best = solve(instance, objective).value
        monkeypatch.setattr(unbounded, "SMALL", few)
        for epsilon in map(Fraction, ("0.001", "0.1", "3")):
            result = solve(instance, objective, epsilon=epsilon)
            assert result.lower_bound <= best <= result.value <= (1 + epsilon) * result.lower_bound
            assert result.status == "feasible" or result.value == best


class Clock:
    """Time that passes only as the solver looks at it, so that no test depends on speed."""

    def __init__(self, monkeypatch):
        self.now = 0
        monkeypatch.setattr("pbsched.solvers.budget.perf_counter", self)

    def __call__(self):
        self.now += 1
        return self.now


@pytest.mark.parametrize("ticks", [0, 5, 11, 40])
@pytest.mark.parametrize(
    ("jobs", "objective", "method"),
    [
        (20, "total_weighted_tardiness", "auto"),
        (400, "total_weighted_tardiness", "auto"),
        (20, "tardy_jobs", "paper"),
        (20, "max_weighted_tardiness", "paper"),
        (20, TotalCost(lambda job, end: end * end), "auto"),
    ],
)
def test_out_of_time_gives_a_plan_and_a_true_bound(jobs, objective, method, ticks, monkeypatch):
    instance = random_instance(jobs, 5, kind="spread")
    best = solve(instance, objective).value
    Clock(monkeypatch)
    result = solve(instance, objective, method, time_limit=ticks / (1 + (jobs > 20)))
    assert result.status == "feasible"
    assert result.lower_bound <= best <= result.value
    assert "time limit" in result.warnings[0]


def test_the_threshold_search_stops_with_a_true_bound(monkeypatch):
    instance = random_instance(50, 5, kind="spread", objective="max_weighted_tardiness")
    best = solve(instance).value
    Clock(monkeypatch)
    result = solve(instance, time_limit=5)
    assert result.status == "feasible"
    assert result.lower_bound <= best <= result.value


def test_out_of_time_with_no_plan_is_unknown():
    jobs = [replace(job, firm=job.name == "J1") for job in PAPER.jobs]
    assert solve(replace(PAPER, jobs=jobs), method="paper", time_limit=0).status == "unknown"


@pytest.mark.parametrize(
    ("module", "cap", "jobs", "method"),
    [
        (refinement, "MAX_LABELS", 600, "auto"),
        (labels, "MAX_LABELS", 20, "auto"),
        (algorithms, "MAX_CELLS", 20, "paper"),
    ],
)
def test_at_the_memory_cap_the_best_plan_comes_with_its_bound(
    module, cap, jobs, method, monkeypatch
):
    instance = random_instance(jobs, 5, kind="spread")
    objective = TotalCost(lambda job, end: end) if module is labels else "total_weighted_completion"
    best = solve(instance, objective).value
    monkeypatch.setattr(module, cap, 30)
    result = solve(instance, objective, method)
    assert result.status == "feasible"
    assert result.lower_bound <= best <= result.value
    assert "limit" in result.warnings[0]


@pytest.mark.parametrize("jobs", [20, 600])
def test_an_exception_in_the_progress_callback_cancels(jobs, monkeypatch):
    class Cancelled(BaseException):
        pass

    seen = []

    def progress(report):
        seen.append(report.fraction)
        if len(seen) == 5:
            raise Cancelled

    Clock(monkeypatch)
    with pytest.raises(Cancelled):
        solve(random_instance(jobs, 5), progress=progress)
    assert all(0 <= fraction <= 1 for fraction in seen)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "fast"}, "'fast'"),
        ({"epsilon": -1}, "epsilon: '-1'"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"objective": "total_cost"}, "needs a cost curve"),
        ({"objective": TotalCost(lambda job, end: end - 5), "epsilon": 1}, "costs of 0 or more"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        solve(PAPER, **options)


def test_max_lateness_needs_a_due_date():
    with pytest.raises(InputError, match="due date"):
        solve(Instance([Job("A", 1)], [Interval(1, 2)]), "max_lateness")
