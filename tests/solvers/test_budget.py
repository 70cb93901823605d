"""Time limits, memory caps and cancelling."""

from dataclasses import replace

import pytest

from pbsched import TotalCost, evaluate, random_instance, solve
from pbsched.solvers.exact import closest
from pbsched.solvers.exact.paper import algorithms
from pbsched.solvers.exact.unbounded import labels, refinement
from tests.instances import PAPER, crowded, with_locks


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


def test_time_that_runs_out_as_the_search_for_the_nearest_plan_begins_leaves_the_best(monkeypatch):
    instance, clock, search, calls = crowded(4), Clock(monkeypatch), closest.search, []

    def late(*given):
        calls.append(given)
        clock.now += 10**6
        return search(*given)

    monkeypatch.setattr(closest, "search", late)
    near = [[job.name] for job in reversed(instance.jobs)]
    assert solve(instance, near=near, time_limit=10**5).status == "optimal"
    assert calls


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
    ("instance", "objective"),
    [
        (random_instance(20, 5), "total_weighted_tardiness"),
        (random_instance(600, 5, kind="spread"), "total_weighted_tardiness"),
        (random_instance(50, 5, kind="spread"), "max_weighted_tardiness"),
        (crowded(30), "total_weighted_tardiness"),
        (crowded(700), "max_lateness"),
    ],
)
def test_progress_carries_the_best_value_and_a_true_bound(instance, objective, monkeypatch):
    monkeypatch.setattr("pbsched.solvers.budget._REPORT_EVERY", 0)
    seen = []
    result = solve(instance, objective, progress=seen.append, effort=0.05)
    assert any(report.value is not None and report.bound is not None for report in seen)
    assert all(report.bound is None or report.bound <= result.value for report in seen)
    assert all(report.value is None or report.value >= result.value for report in seen)


@pytest.mark.parametrize(
    ("instance", "objective"),
    [
        (random_instance(20, 5), "total_weighted_tardiness"),
        (random_instance(600, 5, kind="spread"), "total_weighted_tardiness"),
        (random_instance(50, 5, kind="spread"), "max_weighted_tardiness"),
        (crowded(7), "total_weighted_tardiness"),
        (crowded(30), "total_weighted_tardiness"),
        (with_locks(crowded(30), 1), "max_lateness"),
        (with_locks(random_instance(20, 5), 1), "total_completion"),
        (crowded(700), "max_lateness"),
    ],
)
def test_every_report_has_a_schedule_that_outlasts_the_solve(instance, objective, monkeypatch):
    monkeypatch.setattr("pbsched.solvers.budget._REPORT_EVERY", 0)
    seen = []
    result = solve(instance, objective, progress=seen.append, effort=0.05)
    for report in [*seen[:: 1 + len(seen) // 8], seen[-1]]:
        assert report.schedule == evaluate(instance, report.schedule.plan, objective)
        assert report.value is None or report.schedule.value <= report.value
        assert report.schedule.value >= result.lower_bound

    def cancel(report):
        if report.value is not None or len(instance.jobs) < 10:
            raise InterruptedError(report)

    with pytest.raises(InterruptedError) as stopped:
        solve(instance, objective, progress=cancel, effort=0.05, near=result.schedule.plan[:1])
    assert stopped.value.args[0].schedule.instance is instance
