"""Instances that tests share."""

import json
import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest

from pbsched import (
    Calendar,
    InputError,
    Instance,
    Interval,
    Job,
    Lock,
    Oven,
    Setup,
    Shift,
    read_instance,
)
from pbsched.model.objectives import NAMED

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
PAPER_FILE = ROOT / "sample_instances" / "paper_example.json"
PAPER = read_instance(PAPER_FILE)
OBJECTIVES = list(NAMED)
SUMS = [name for name in NAMED if NAMED[name].is_sum]


def _marks(k, quick, soak):
    """A soak test is also long, so that `-m "not long"` leaves out both."""
    if k < quick:
        return []
    return [pytest.mark.long] if k < soak else [pytest.mark.long, pytest.mark.soak]


def seeds(quick, total, soak=60):
    """Return `range(total)` as test parameters: long from `quick` on, and soak from `soak` on.

    The generators choose their kind of case by a seed's remainders, and 60 seeds have every
    combination of the remainders by 2 to 6. Later seeds only draw other numbers.
    """
    return [pytest.param(k, marks=_marks(k, quick, soak)) for k in range(total)]


def seed_ranges(quick, total, soak=60):
    """Return the same seeds as up to three ranges, for a test that loops over them itself."""
    edges = [0, quick, min(soak, total), total]
    return [
        pytest.param(range(a, b), marks=_marks(a, quick, soak), id=f"{a}-{b}")
        for a, b in pairwise(edges)
        if a < b
    ]


def parts(quick, total):
    """Return the numbers of known cases, or of parts of a file of them. None is left to a soak."""
    return seeds(quick, total, soak=total)


def cases(name):
    """Each instance of a file in data/cases, with its known optima by objective."""
    for line in (DATA / "cases" / f"{name}.jsonl").read_text().splitlines():
        case = json.loads(line)
        optima = {
            objective: tuple(Fraction(known[key]) for key in ("value", "makespan") if key in known)
            if known
            else None
            for objective, known in (case.get("optima") or {}).items()
        }
        yield read_instance(json.dumps(case["scenario"]).encode()), optima


def small(seed, jobs=None, *, firm=0.0, oven=False, longest=9):
    """Small numbers, so that ties, zeros and exact fits are common."""
    rng = random.Random(seed)
    rules = rng.sample(["size", "release", "family"], rng.randint(1, 3)) if oven else []
    made = []
    for k in range(jobs or rng.randint(1, 5)):
        base_time = Fraction(rng.randint(0, longest), rng.choice([1, 1, 2]))
        due = None if k and rng.random() < 0.1 else base_time + rng.randint(-2, 2 * longest)
        made.append(
            Job(
                f"J{k + 1}",
                base_time,
                due,
                rng.choice([0, 1, 2, 5, "0.5"]),
                firm=due is not None and rng.random() < firm,
                size=rng.choice([0, 1, 2, 3, "1.5"]) if "size" in rules else 1,
                release=rng.randint(0, longest) if "release" in rules else 0,
                family=rng.choice([None, "A", "A"]) if "family" in rules else None,
            )
        )
    starts = [rng.randint(0, 3 * longest) for _ in range(rng.randint(0, 4))]
    steps = [(rng.choice([0, 1, 4]), rng.choice([0, 1, 7])) for _ in range(3)]
    return Instance(
        made,
        [Interval(start, start + rng.randint(1, 4)) for start in starts],
        rate=rng.choice([0, 0, "0.1", "1/3", 1]),
        start=rng.choice([0, 0, 2]),
        capacity=rng.choice([3, 4, 6]) if "size" in rules else None,
        cost_curve=[
            (sum(x for x, _ in steps[:k]) - 1, sum(y for _, y in steps[:k]))
            for k in range(rng.randint(1, 4))
        ],
    )


def crowded(jobs, seed=0, objective="total_weighted_tardiness"):
    """An oven that takes about three jobs at a time."""
    rng = random.Random(seed)
    made = [
        Job(
            f"J{k}",
            rng.randint(1, 50),
            rng.randint(20, 9 * jobs),
            rng.randint(1, 9),
            size=rng.randint(1, 9),
            release=rng.randint(0, 3 * jobs),
        )
        for k in range(jobs)
    ]
    return Instance(made, [Interval(60, 70)], "0.001", capacity=15, objective=objective)


def week(seed, jobs=None, *, firm=0.0, oven=False, longest=9):
    """As `small`, with the rules of time. Some weeks hold the change to or from summer time."""
    instance, rng = (
        small(seed, jobs, firm=firm, oven=oven, longest=longest),
        random.Random(-seed - 1),
    )
    kinds = ["closed", "service", "service", "unattended"]
    forbidden = [replace(each, kind=rng.choice(kinds)) for each in instance.forbidden]
    if rng.random() < 0.3:
        start, times = rng.randint(-9, 9), rng.choice([3, "always"])
        forbidden.append(
            Interval(start, start + 2, "", longest + rng.choice([4, 21]), times, rng.choice(kinds))
        )
    shifts = [
        Shift("Mon-Fri", "06:00", "16:00"),
        Shift("Sat-Mon", "20:00", "05:30"),
        Shift("Fri,Sun", "16:00", "24:00"),
    ]
    origin = rng.choice(["2027-03-26T13:30", "2027-10-30T22:00", "2027-01-05T06:00"])
    ageing = rng.random() < 0.4
    early = [replace(j, release=j.release or -rng.randint(0, 20) * ageing) for j in instance.jobs]
    return replace(
        instance,
        jobs=early,
        forbidden=forbidden,
        rate_from="release" if ageing else "origin",
        calendar=Calendar(origin, "hour", rng.choice([None, "Europe/Berlin"])),
        hours=rng.sample(shifts, rng.choice([0, 0, 1, 2, 3])),
        outside_hours=rng.choice(["closed", "unattended"]),
        horizon=rng.choice([None, None, 4 * longest, 60 * longest])
        if instance.rate < Fraction(1, 5)
        else 30 * longest,
    )


def shop(seed, jobs=None, *, firm=0.0):
    """As `week`, with ovens, running costs, and set-ups that may break the triangle inequality."""
    rng = random.Random(seed + 10**6)
    instance = (week if seed % 3 else small)(seed, jobs, firm=firm, oven=True)
    families, names = (
        [None, "A", "B", "C"],
        ["North", "South", "West"][: rng.choice([0, 1, 2, 2, 3])],
    )
    ovens = [
        Oven(
            name,
            rng.choice([None, 3, 5]),
            rng.choice([None, 0, "1/3"]),
            rng.choice([0, 0, 3]),
            rng.choice(families),
        )
        for name in names
    ]
    made = [
        replace(
            job,
            family=rng.choice(families[seed % 2 :]) if seed % 5 else job.family,
            max_time=rng.choice([None, None, job.base_time + rng.randint(0, 3)]),
            ovens=rng.sample(names, rng.randint(1, len(names)))
            if names and rng.random() < 0.3
            else None,
        )
        for job in instance.jobs
    ]
    pairs = rng.sample([(a, b) for a in families for b in families[1:]], rng.choice([0, 2, 6, 12]))
    return replace(
        instance,
        jobs=made,
        ovens=ovens,
        forbidden=[replace(i, oven=rng.choice([None, *names])) for i in instance.forbidden],
        hours=[replace(shift, oven=rng.choice([None, *names])) for shift in instance.hours],
        setups=[Setup(b, rng.choice([0, "0.5", 1, 4]), rng.choice([0, 1, 9]), a) for a, b in pairs],
        running_cost=rng.choice([0, 0, 2]),
    )


def with_locks(instance, seed):
    """Up to three locks, wherever the rules of loading allow, and perhaps a later start."""
    rng = random.Random(seed + 2 * 10**6)
    instance = replace(instance, start=rng.choice([instance.start, rng.randint(0, 20)]))
    for _ in range(rng.randint(1, 3)):
        if free := instance.unlocked_jobs:
            jobs = rng.sample(free, min(len(free), rng.choice([1, 1, 2])))
            lock = Lock(jobs, rng.randint(-1, 12), rng.choice(instance.shop).name)
            with suppress(InputError):
                instance = replace(instance, locked=(*instance.locked, lock))
    return instance


def routes(seed, jobs=None):
    """As `shop`, with orders of steps and lots, waits, times by oven, space, locks and records.

    Most have a plan. A few turn out to have no job that bears on another.
    """
    rng = random.Random(seed + 3 * 10**6)
    instance = shop(seed, jobs or rng.randint(2, 5), firm=rng.choice([0, 0, 0, 0.3]))
    names, has_limits = [oven.name for oven in instance.ovens], rng.random() < 0.5
    if has_limits:
        ovens = [replace(oven, space_capacity=rng.choice([None, 3])) for oven in instance.ovens]
        instance = replace(instance, rate=0, ovens=ovens)
    if instance.horizon is not None and rng.random() < 0.6:
        instance = replace(instance, horizon=4 * instance.horizon)
    made, spacious = [], rng.random() < 0.3
    for job in instance.jobs:
        changes = {"space": rng.randint(0, 3) * spacious, "order": rng.choice([None, job.name])}
        if job.firm:
            changes["due"] = job.due + rng.choice([5, 20, 60])
        if names and rng.random() < 0.3:
            changes |= {"oven_times": {rng.choice(names): rng.randint(0, 6)}}
            changes |= {"max_time": None if job.max_time is None else max(job.max_time, 6)}
        if made and rng.random() < 0.75:
            earlier = rng.sample(made, min(len(made), rng.choice([1, 1, 1, 2])))
            if rng.random() < 0.8:  # Otherwise it follows the steps of another order.
                first = made[made.index(earlier[0])] = replace(
                    earlier[0], order=earlier[0].order or earlier[0].name
                )
                changes |= {key: getattr(first, key) for key in ("order", "due", "weight", "firm")}
            if rng.random() < 0.8:  # Otherwise it is a lot.
                least = rng.choice([0, 0, 0, Fraction(1, 2), 2])
                most = least + rng.choice([0, 1, 4, 9]) if rng.random() < 0.7 * has_limits else None
                after = [each.name for each in earlier]
                changes |= {"after": after, "min_wait": least, "max_wait": most}
        made.append(replace(job, **changes))
    own = {
        (rng.choice([None, *"ABC"]), rng.choice("ABC"), n): 0 for n in names * (seed % 4 // 2 * 3)
    }
    rows = [Setup(b, rng.choice([0, 1, 3]), rng.choice([0, 2]), a, oven) for a, b, oven in own]
    instance = replace(
        instance,
        jobs=rng.sample(made, len(made)),
        setups=[*instance.setups, *rows],
        space_capacity=4 if spacious else None,
    )
    for _ in range(rng.choice([0, 0, 0, 1, 2, 4])):
        locked = instance.lock_of.keys()
        if free := [job for job in instance.unlocked_jobs if locked >= {*job.after}]:
            batch = rng.sample(free, min(len(free), rng.choice([1, 1, 2])))
            start = rng.randint(-3, 9)
            end = start + rng.randint(0, 4) if rng.random() < 0.55 else None
            lock = Lock(batch, start, rng.choice(instance.shop).name, end)
            with suppress(InputError):
                instance = replace(instance, locked=(*instance.locked, lock))
    return instance


def with_slack(instance, seed):
    rng = random.Random(seed + 4 * 10**6)
    allowance, margin = rng.choice([0, "0.25", 1, 2]), rng.choice([0, "0.5", 1, 3])
    return replace(instance, allowance=allowance, margin=margin if allowance else margin or 1)


def slack(seed, jobs=None):
    """As `routes`, with an allowance or a margin. Every second one has a longest wait."""
    candidates = (routes(seed + 1000 * k, jobs) for k in range(1, 99))
    return with_slack(next(i for i in candidates if seed % 2 or i.uses("max_wait")), seed)
