"""Shops too large for brute force are stated in several ways, whose claims must agree."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from pbsched import Instance, Interval, Job, Oven, Setup, solve
from tests.solvers.exact.proof.shapes import shifted

KINDS = ["one at a time", "sizes", "last window", "set-ups", "two ovens"]
OBJECTIVES = [
    "weighted_tardy_jobs",
    "total_weighted_tardiness",
    "max_lateness",
    "total_completion",
    "makespan",
    "tardy_jobs",
]


def shop(seed):
    """Return a shop of 11 to 30 jobs that starts at 0 and has no rate, so that it can be moved."""
    rng, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    count, alone = rng.randint(11, 30), kind == "one at a time"
    jobs = [
        Job(
            f"J{k}",
            rng.randint(1, 12),
            rng.randint(10, (5 if alone else 3) * count),
            rng.randint(1, 9),
            size=10 if alone else rng.randint(2, 7),
            release=rng.randint(0, count) if kind == "two ovens" else 0,
            family=rng.choice("ABC") if kind == "set-ups" else None,
        )
        for k in range(count)
    ]
    shuts = sum(job.base_time * job.size for job in jobs) // 10 + rng.randint(-9, 3)
    setups = [Setup(b, rng.choice([0, 1, 9]), 0, a) for a, b in product("ABC", repeat=2) if a != b]
    rules = {
        "sizes": {"forbidden": [Interval(20, 25)]},
        "last window": {"forbidden": [Interval(shuts, 900, kind="unattended")], "horizon": 500},
        "set-ups": {"setups": setups},
        "two ovens": {"ovens": [Oven("North"), Oven("South", 7, start=4)]},
    }
    objective = OBJECTIVES[seed % len(OBJECTIVES)]
    return Instance(jobs, capacity=10, objective=objective, **rules.get(kind, {}))


def started_late(instance, by):
    """Return the later shop, and the function that turns its values into the original's."""
    moved = {"makespan": by, "total_completion": by * len(instance.jobs)}.get(instance.objective, 0)
    later = shifted(instance, by)
    jobs = [replace(job, release=0) if job.release == by else job for job in later.jobs]
    return replace(later, jobs=jobs), lambda value: value - moved


def closed_from_zero(instance, by):
    later, back = started_late(instance, by)
    ovens = [replace(oven, start=0) if oven.start == by else oven for oven in later.ovens]
    return replace(later, start=0, ovens=ovens, forbidden=[Interval(0, by), *later.forbidden]), back


def scaled(instance, by):
    def times(row, *fields):
        return replace(row, **{field: getattr(row, field) * by for field in fields})

    other = replace(
        instance,
        jobs=[times(job, "base_time", "due", "release") for job in instance.jobs],
        forbidden=[times(interval, "start", "end") for interval in instance.forbidden],
        ovens=[times(oven, "start") for oven in instance.ovens],
        setups=[times(setup, "time") for setup in instance.setups],
        horizon=instance.horizon and instance.horizon * by,
    )
    return other, lambda value: value if "tardy_jobs" in instance.objective else value / by


def shuffled(instance, seed):
    jobs = random.Random(seed).sample(instance.jobs, len(instance.jobs))
    return replace(instance, jobs=jobs, ovens=instance.ovens[::-1]), lambda value: value


def assert_that_claims_agree(forms, effort):
    """An optimum is its own bound, so two optima must also be equal."""
    results = [(solve(instance, effort=effort), back) for instance, back in forms]
    values = [back(result.value) for result, back in results if result.schedule]
    for result, back in results if values else []:
        assert result.status != "infeasible"
        assert back(result.lower_bound) <= min(values)
        assert result.status != "optimal" or back(result.value) == min(values)


def seeds(quick, count):
    """Return this many seeds, of which all but the `quick` ones are marked as long."""
    return [k if k in quick else pytest.param(k, marks=pytest.mark.long) for k in range(count)]


@pytest.mark.parametrize("seed", seeds(range(6), 30))
def test_claims_agree_on_a_shop_that_is_shuffled_scaled_closed_from_0_or_started_late(seed):
    instance = shop(seed)
    forms = [
        shuffled(instance, seed),
        scaled(instance, [Fraction(1, 7), 60][seed % 2]),
        started_late(instance, 168),
        closed_from_zero(instance, 168),
    ]
    assert_that_claims_agree([(instance, lambda value: value), *forms], 0.08)


@pytest.mark.parametrize("seed", seeds([0, 3, 4], 12))
def test_claims_agree_on_a_shop_that_is_stated_in_huge_numbers(seed):
    instance = shop(seed)
    forms = [
        started_late(instance, 18 * 10**8),
        closed_from_zero(instance, 18 * 10**11),
        scaled(instance, 10**12),
    ]
    assert_that_claims_agree([(instance, lambda value: value), *forms], 0.08)
