"""Several ovens, set-ups, running costs and longest times, on every path of `solve`."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import Instance, Interval, Job, Oven, Setup, solve, tradeoff
from pbsched.solvers import task
from pbsched.solvers.exact.proof import prover
from pbsched.solvers.search import race
from tests import brute
from tests.instances import OBJECTIVES, cases, seeds, shop, small


def test_every_busy_fortnight_gets_a_plan():
    for instance, _ in cases("orders"):
        result = solve(instance, effort=0.05)
        plan = {name: [b.jobs for b in own] for name, own in result.schedule.by_oven.items()}
        assert brute.value(instance, instance.objective, brute.ends(instance, plan)) == result.value


@pytest.mark.parametrize("seed", seeds(12, 90))
def test_brute_force_agrees_and_no_job_waits_needlessly(seed):
    instance = shop(seed, 2 + seed % 3, firm=0.15 * (seed % 4 == 0))
    outcomes = brute.outcomes(instance)
    for objective in OBJECTIVES:
        result, known = solve(instance, objective), brute.optimum(instance, objective, outcomes)
        assert (result.status, result.value) == ("optimal" if outcomes else "infeasible", known[0])
        assert len(instance.ovens) > 1 or result.makespan == known[1]
        assert not outcomes or not list(brute.needless_waits(result.schedule, objective))
        assert not outcomes or not list(brute.needless_batches(result.schedule, objective))
    for objective in ("total_tardiness", "max_lateness"):
        front = [(s.value, s.makespan) for s in tradeoff(instance, objective)]
        assert front == brute.frontier(instance, objective, outcomes)


def awkward(instance):
    """Times that no grid holds, and due dates a hair before or after a round time."""
    hairs = [0, Fraction(1, 10**20), -Fraction(1, 10**20), Fraction(1, 7)]
    jobs = [
        replace(
            job, due=job.due and job.due + hairs[k % 4], release=job.release + hairs[(k + 1) % 4]
        )
        for k, job in enumerate(instance.jobs)
    ]
    return replace(instance, jobs=jobs)


def one_at_a_time(seed):
    """Where the proof orders jobs by dominance. Few values, so that many jobs tie."""
    rng = random.Random(seed)
    jobs = [
        Job(f"J{k}", rng.randint(1, 4), rng.randint(0, 14), rng.randint(1, 3), rng.random() < 0.05)
        for k in range(7)
    ]
    rules = {"start": rng.choice([0, 2]), "running_cost": rng.choice([0, 1])}
    return Instance(jobs, capacity=1, cost_curve=small(seed).cost_curve, **rules)


@pytest.mark.parametrize("seed", seeds(12, 150))
def test_the_bound_and_the_proof_are_true_however_poor_the_plan_the_grid_or_the_time(
    seed, monkeypatch
):
    """Labels over subsets, which brute force vouches for above, give the optimum."""
    anneal = race.LocalSearch.anneal
    instance = shop(seed, 4 + seed % 4, firm=0.1 * (seed % 4 == 0))
    instance = one_at_a_time(seed) if seed % 11 < 2 else instance
    instance = awkward(instance) if seed % 5 == 0 else instance
    for objective in OBJECTIVES[seed % 3 :: 3]:
        best = solve(instance, objective).value
        with monkeypatch.context() as patch:
            patch.setattr(task, "EXACT_JOBS", 0)
            patch.setattr(prover, "FIRST_CELLS", [30, 300, 3000][seed % 7 % 3])
            patch.setattr(race.LocalSearch, "first_plans", lambda _: iter(()))
            patch.setattr(race.LocalSearch, "anneal", lambda self, *_: anneal(self, 0.0, 0))
            patch.setattr(race.Worker, "_anneal", lambda *_: iter(()))
            results = [solve(instance, objective, effort=effort) for effort in (0.001, 0.3)]
        for result in results:
            if best is None:
                assert result.status in ("infeasible", "unknown")
            else:
                assert result.lower_bound <= best + abs(best) / 10**9
                assert result.value is None or best <= result.value


def test_a_bridging_batch_can_beat_a_direct_set_up(monkeypatch):
    """A to C takes 9, and A to B to C takes 2 with B's batch, so B's two jobs run apart."""
    jobs = [
        Job("B1", 1, 1, 9, family="B"),
        Job("A", 1, family="A"),
        Job("B2", 1, family="B"),
        Job("C", 1, family="C"),
    ]
    slow = [Setup("C", 9, from_="A"), Setup("A", 9, from_="C")]
    instance = Instance([replace(jobs[0], firm=True), *jobs[1:]], setups=slow, objective="makespan")
    for few in (10, 0):
        monkeypatch.setattr(task, "PYTHON_JOBS", few)
        assert solve(instance).makespan == 4


def test_ending_later_can_cost_less_to_run(monkeypatch):
    """Before the service B runs for 4, and after it for 2."""
    jobs = [
        Job("A", 2, family="A"),
        Job("B", 2, release=2, family="B"),
        Job("C", 0, family="C", release=3),
    ]
    rules = {"rate": 1, "ovens": [Oven("Kiln", running_cost=1)], "objective": "tardy_jobs"}
    instance = Instance(jobs, [Interval(6, 7, kind="service")], **rules)
    for few in (10, 0):
        monkeypatch.setattr(task, "PYTHON_JOBS", few)
        assert (solve(instance).status, solve(instance).value) == (
            "optimal",
            brute.optimum(instance, "tardy_jobs")[0],
        )
