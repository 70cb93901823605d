"""Each claim that there is no plan, against brute force, on shops at the edge of having one."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import partial

import pytest

from pbsched import Instance, Interval, Job, Lock, Oven, Setup, conflict, solve, sweep
from pbsched.model.earliest import earliest
from pbsched.model.times.timeline import NEVER
from pbsched.solvers import locks, methods, no_plan
from pbsched.solvers.budget import Budget
from pbsched.solvers.result import Found
from pbsched.solvers.task import Task
from tests import brute_steps
from tests.instances import routes, seed_ranges, shop, small, week, with_locks


def loosened(instance):
    return replace(instance, jobs=[replace(job, firm=False) for job in instance.jobs])


def at_the_edge(instance, seed, *, firm=True):
    """Firm dates or a horizon that one plan just keeps, or that are a little sooner than that."""
    rng, instance = random.Random(seed), loosened(instance)
    if not (every := brute_steps.outcomes(instance)):
        return instance
    watched, sooner = rng.choice(instance.jobs).name, rng.choice([0, Fraction(1, 4)])
    if not firm or rng.random() < 0.2:
        last = min(max(ends.values()) for _, ends in every) - sooner
        return replace(instance, horizon=last) if last > instance.start else instance
    _, ends = min(every, key=lambda outcome: (outcome[1][watched], rng.random()))
    jobs = []
    for group in instance.orders.groups:
        due = max(ends[job.name] for job in group) - sooner
        is_firm = any(job.name == watched for job in group) or rng.random() < 0.5
        jobs += [replace(job, due=due, firm=is_firm) for job in group]
    return replace(instance, jobs=jobs)


def bridged(seed):
    """A step can start only early, and the next only late. A longer load may bridge the gap."""
    rng = random.Random(seed)
    shut, opens = rng.randint(1, 2), rng.randint(3, 8)
    jobs = [
        Job("Harden", 2, order="A", ovens=["F"], family="H"),
        Job("Temper", 1, order="A", ovens=["T"], after=["Harden"], max_wait=rng.randint(0, 1)),
        Job(
            "Mate",
            rng.choice([1, 6, 7]),
            family=rng.choice("HHHG"),
            ovens=["F"],
            oven_times=rng.choice([{}, {}, {"F": 7}]),
            size=rng.choice([1, 1, 1, 2]),
        ),
    ]
    if rng.random() < 0.3:  # The step in the middle is tied to the one before it.
        jobs[0] = replace(jobs[0], after=["Wash"], max_wait=0)
        jobs.append(Job("Wash", 0, order="A", ovens=["W"]))
    stops = [
        Interval(shut, 20, oven="F", kind="unattended"),
        Interval(0, opens, oven="T"),
        Interval(12, 40, oven="T"),
    ]
    locked = [Lock(["Mate"], 0, "F")] if rng.random() < 0.15 else []
    if len(jobs) == 3 and rng.random() < 0.2:
        locked = [Lock(["Harden"], 0, "F", 2)]
    ovens = [Oven("F", 2), Oven("T"), Oven("W")]
    return Instance(jobs, stops, ovens=ovens, locked=locked, horizon=30)


def shortened(seed):
    """The long set-up to a family is avoided by running a job of another family first."""
    rng = random.Random(seed)
    jobs = [Job(f"J{k}", rng.randint(1, 3), family=family) for k, family in enumerate("ABC")]
    setups = [Setup(to, rng.choice([0, 1, 9]), 0, last) for last in "ABC" for to in "ABC"]
    ovens = [Oven("F", family=rng.choice("ABC"))]
    return Instance(jobs, [Interval(8, 10, kind="unattended")], ovens=ovens, setups=setups)


def held_back(seed):
    """A locked load is held back for a step whose oven is busy or shut, unless it has run."""
    rng = random.Random(seed)
    jobs = [
        Job("Harden", 2, order="A", ovens=["F"]),
        Job("Temper", 2, order="A", ovens=["T"], after=["Harden"], max_wait=rng.randint(0, 2)),
        Job("Mate", rng.randint(1, 3), ovens=["F"]),
        Job("Other", rng.randint(1, 6), ovens=["T"], family="Z"),
    ]
    lock = Lock(["Harden", "Mate"], 0, "F", rng.choice([None, None, 3]))
    stops = [Interval(0, rng.randint(1, 6), oven="T", kind=rng.choice(["closed", "unattended"]))]
    return Instance(jobs, stops, ovens=[Oven("F"), Oven("T")], locked=[lock])


def ageing(seed):
    """A later step ages from the end of the one before, so that is best run late."""
    rng = random.Random(seed)
    jobs = [
        Job("Heat", 1, order="A", ovens=["F"]),
        Job("Roll", 1, order="A", ovens=["T"], after=["Heat"]),
        Job("Other", rng.randint(1, 6), ovens=["F"], release=rng.randint(-3, 2)),
    ]
    ovens = [Oven("F", 1), Oven("T", start=rng.randint(4, 12))]
    return Instance(jobs, rate=Fraction(1, 2), rate_from="release", ovens=ovens)


def linked(seed):
    return [bridged, shortened, held_back, ageing, partial(routes, jobs=3)][seed % 5](seed)


def unlinked(seed):
    return shop(seed, 3) if seed % 4 else shortened(seed)


def one_oven(seed, **options):
    """Brute force is slow with weekly hours, so only a few of these have a calendar."""
    return (small if seed % 4 else week)(seed, 3, **options)


def released(seed):
    instance = one_oven(seed)
    jobs = [replace(job, release=1 + (seed + 5 * k) % 9) for k, job in enumerate(instance.jobs)]
    return replace(instance, jobs=jobs, rate_from="origin", objective="makespan")


def locked(seed):
    return [held_back(seed), with_locks(shop(seed, 3), seed), routes(seed, 3)][seed % 3]


def by(method):
    """Whether this method alone says that there is no plan, or None if it declines the shop."""

    def claims(instance):
        task = Task(instance, instance.resolve(), Budget(None, None), effort=0.02)
        can_prove = task.rules <= methods.PROOF_RULES and methods._can_be_priced(task)
        if method is PROOF and (not can_prove or NEVER in earliest(instance).ends):
            return None
        if not method.takes(task):
            return None
        found = method.run(task, Found("", None, bound=Fraction(0), final=False))
        return found.proven and found.schedule is None

    return claims


def by_waits(instance):
    def search(other):
        result = solve(other)
        return Found("", result.schedule, proven=True)

    return bool(no_plan.impossible_waits(instance, search))


LEMMA, ENDS, RELEASES, RELAXATION, _, SUBSETS, SEQUENCES, PROOF, *_ = methods.AUTO
# For each claim: who makes it, its shops, and whether it must find every shop that has no plan.
CLAIMS = {
    "waits": (by_waits, bridged, False),
    "locks": (lambda each: not locks.can_hold(each), lambda k: at_the_edge(locked(k), k), False),
    "earliest ends": (by(ENDS), lambda k: at_the_edge(linked(k), k), False),
    "lemma": (by(LEMMA), lambda k: at_the_edge(one_oven(k), k), True),
    "release order": (by(RELEASES), lambda k: at_the_edge(released(k), k, firm=False), True),
    "relaxation": (by(RELAXATION), lambda k: at_the_edge(one_oven(k, oven=True), k), False),
    "relaxed set-ups": (by(RELAXATION), lambda k: at_the_edge(unlinked(k), k), False),
    "subsets": (by(SUBSETS), lambda k: at_the_edge(unlinked(k), k), True),
    "sequences": (by(SEQUENCES), lambda k: at_the_edge(linked(k), k), True),
    "prover": (by(PROOF), lambda k: at_the_edge(unlinked(k), k), False),
    "solve": (
        lambda each: solve(each).status == "infeasible",
        lambda k: at_the_edge(linked(k) if k % 2 else locked(k), k),
        True,
    ),
}


@pytest.mark.parametrize("shops", seed_ranges(15, 320, soak=120))
@pytest.mark.parametrize("name", CLAIMS)
def test_no_shop_that_has_a_plan_is_said_to_have_none(name, shops):
    (claims, make, is_exact), seen = CLAIMS[name], Counter()
    for seed in shops:
        if (claim := claims(instance := make(seed))) is not None:
            has_plan = bool(brute_steps.outcomes(instance))
            assert not (claim and has_plan), seed
            assert claim or has_plan or not is_exact, seed
            seen.update(claims=claim, plans=has_plan)
    assert seen["claims"] and seen["plans"]


def test_the_papers_methods_find_a_plan_whenever_there_is_one():
    """The published model has no firm dates and no horizon, so its last window never ends."""
    for instance in (replace(small(seed, 3), start=0) for seed in range(10)):
        assert brute_steps.outcomes(instance)
        assert solve(instance, method="paper").status == "optimal"


def test_a_longer_job_in_the_load_bridges_a_gap_also_in_a_large_shop():
    """Hardening must start by 2, and tempering no sooner than 7. With Mate it ends at 7."""
    jobs = [
        Job("Harden", 2, order="A", ovens=["F"]),
        Job("Temper", 1, order="A", ovens=["T"], after=["Harden"], max_wait=0),
        *(Job(f"X{k}", 1, ovens=["T"]) for k in range(8)),
    ]
    stops = [Interval(2, 40, oven="F", kind="unattended"), Interval(0, 7, oven="T")]
    alone = Instance(jobs, stops, ovens=[Oven("F"), Oven("T")], horizon=30)
    assert solve(alone, effort=0.01).status == "infeasible"
    with_mate = replace(alone, jobs=[*jobs, Job("Mate", 7, ovens=["F"])])
    assert solve(with_mate, effort=0.01).status != "infeasible"


@pytest.mark.parametrize("shops", seed_ranges(15, 320, soak=120))
def test_no_plan_ends_a_job_sooner_or_passes_the_waits_by_less_than_the_bounds(shops):
    tried = 0
    for seed in shops:
        soonest = earliest(instance := linked(seed))
        for overwait, ends in brute_steps.outcomes(instance):
            assert all(soonest.by_name[name] <= end for name, end in ends.items()), seed
            assert soonest.least_overwait <= overwait, seed
            tried += 1
    assert tried > len(shops)


@pytest.mark.parametrize("shops", seed_ranges(15, 320, soak=120))
def test_the_jobs_of_a_conflict_cannot_be_on_time_together_but_any_fewer_can(shops):
    tried = 0
    for seed in shops:
        instance = at_the_edge([linked, unlinked, locked][seed % 3](seed), seed)
        if found := conflict(instance):
            firm = [job for job in instance.jobs if job.name not in instance.recorded]
            orders = [instance.orders.group_of[name] for name in found.jobs]
            kept = [
                [all(ends[j.name] <= j.due for j in order if j in firm) for order in orders]
                for _, ends in brute_steps.outcomes(loosened(instance))
            ]
            assert not any(map(all, kept)), seed
            for k in range(len(orders)):
                assert any(all(each[:k] + each[k + 1 :]) for each in kept), seed
            tried += 1
    assert tried


def test_a_sweep_calls_a_capacity_too_small_only_if_brute_force_has_no_plan():
    """A record has run whatever the capacity is, and a lock has yet to."""
    statuses = set()
    for seed in range(20):
        rng = random.Random(seed)
        jobs = [Job(f"J{k}", 1, size=rng.randint(1, 3)) for k in range(3)]
        lock = Lock(["J0", "J1"], 0, None, rng.choice([None, 1]))
        for point in sweep(Instance(jobs, locked=[lock], capacity=9), "capacity", range(1, 7)):
            oven = brute_steps.Shop(Instance([Job("Any", 1)], capacity=point.x))
            loads = [jobs[2:]] if lock.end else [jobs[:2], jobs[2:]]
            fits = all(oven.takes(None, load) for load in loads)
            assert point.result.status == ("optimal" if fits else "infeasible"), seed
            statuses.add(point.result.status)
    assert len(statuses) == 2
