"""Opening hours, services, unattended time, ageing and a horizon, on every path of `solve`."""

from dataclasses import replace

import pytest

from pbsched import Calendar, Instance, Interval, Job, Shift, conflict, evaluate, solve, tradeoff
from pbsched.solvers import task
from pbsched.solvers.exact import unbounded
from pbsched.solvers.exact.unbounded import refinement
from tests import brute
from tests.instances import OBJECTIVES, SUMS, crowded, seeds, week

MONDAY = Calendar("2027-03-01T06:00")
DAY_SHIFT = [Shift("Mon-Fri", "06:00", "16:00")]


@pytest.mark.parametrize("seed", seeds(12, 70))
def test_brute_force_agrees_and_no_job_waits_needlessly(seed, either_path):
    instance = week(seed, firm=0.15 * (seed % 3 == 0), oven=seed % 2)
    outcomes = brute.outcomes(instance)
    for objective in OBJECTIVES:
        result = solve(instance, objective)
        assert (result.value, result.makespan) == brute.optimum(instance, objective, outcomes)
        assert result.status == ("optimal" if outcomes else "infeasible")
    for objective in ("tardy_jobs", "makespan") if outcomes else ():
        assert not list(brute.needless_waits(solve(instance, objective).schedule, objective))
        front = [(s.value, s.makespan) for s in tradeoff(instance, objective)]
        assert front == brute.frontier(instance, objective, outcomes)


@pytest.mark.parametrize("seed", seeds(4, 24))
def test_the_papers_model_stays_exact_on_the_compiled_path(seed, monkeypatch):
    instance = replace(week(seed, 60, longest=40), outside_hours="unattended", horizon=None)
    instance = replace(instance, rate=min(instance.rate, 0.1))
    monkeypatch.setattr(refinement, "FIRST_BLOCKS", 4)
    for objective in SUMS:
        monkeypatch.setattr(unbounded, "SMALL", 120)
        monkeypatch.setattr(unbounded, "TINY", 120)
        plain = solve(instance, objective)
        monkeypatch.setattr(unbounded, "SMALL", 0)
        result = solve(instance, objective)
        assert (result.status, result.value, result.makespan) == (
            plain.status,
            plain.value,
            plain.makespan,
        )
        assert plain.method == result.method or result.method == refinement.METHOD


@pytest.mark.parametrize("seed", seeds(8, 40))
def test_the_local_search_and_its_bound_bracket_the_optimum(seed, monkeypatch):
    instance = week(seed, 7, oven=True)
    for objective in OBJECTIVES[seed % 3 :: 3]:
        best = solve(instance, objective).value
        with monkeypatch.context() as patch:
            patch.setattr(task, "EXACT_JOBS", 0)
            result = solve(instance, objective, effort=0.004)
        if best is None:
            assert result.status in ("infeasible", "unknown")
        else:
            assert result.lower_bound <= best <= result.value
            assert not list(brute.needless_waits(result.schedule, objective))


def test_no_job_waits_needlessly_in_a_large_oven():
    instance = crowded(45, objective="tardy_jobs")
    assert not list(brute.needless_waits(solve(instance, effort=0.02).schedule, "tardy_jobs"))


def test_a_job_that_fits_nowhere_is_named_with_its_time_and_the_longest_window():
    result = solve(Instance([Job("Pin", 1), Job("Die", 11)], calendar=MONDAY, hours=DAY_SHIFT))
    assert (result.status, len(result.warnings)) == ("infeasible", 1)
    assert all(words in result.warnings[0] for words in ("'Die'", "needs 11 h", "longest is 10 h"))


@pytest.mark.parametrize(
    ("rules", "words"),
    [({"rate": 0.1}, "they grow while they wait"), ({"horizon": 33}, "by the horizon, Tue 2 Mar")],
)
def test_jobs_that_fit_alone_and_not_together(rules, words):
    jobs = [Job(name, 9, due=999, firm=name == "A") for name in "ABC"]
    instance = Instance(jobs, capacity=1, calendar=MONDAY, hours=DAY_SHIFT, **rules)
    result = solve(instance)
    assert (result.status, conflict(instance)) == ("infeasible", None)
    assert "Each job fits alone" in result.warnings[0]
    assert words in result.warnings[0]


def test_a_firm_date_can_conflict_with_a_job_that_is_not_firm():
    jobs = [Job("Rush", 2, due=2, firm=True), Job("Long", 9)]
    instance = Instance(jobs, horizon=10)
    assert solve(instance).warnings == ("No plan meets every firm due date.",)
    assert conflict(instance).text == "Rush cannot be on time in any plan that runs every job."


def test_a_service_is_a_plain_closure_with_a_word_where_jobs_age():
    instance = Instance([Job("A", 3)], [Interval(0, 2, kind="service")], rate=1)
    assert (solve(instance).makespan, solve(instance).warnings) == (5, ())
    aged = solve(replace(instance, rate_from="release"))
    assert (aged.makespan, "restores nothing" in aged.warnings[0]) == (7, True)


def test_a_shorter_but_older_job_sets_the_length():
    jobs = [Job("Old", 2, release=-50), Job("New", 4)]
    batch = evaluate(Instance(jobs, rate=0.1, rate_from="release"), [["Old", "New"]]).batches[0]
    assert (batch.end, batch.base_time, batch.deterioration) == (7, 4, 3)
