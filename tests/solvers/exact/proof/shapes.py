"""Seeded shops, each aimed at the preconditions of some cuts and at the edges where they fail."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

from pbsched import Instance, Interval, Job, Oven, Setup, solve
from tests.instances import OBJECTIVES, SUMS, shop


def _jobs(rng, count, *, start=0, lengths=(0, 1, 2, 3, 5, 8), firm=0.0, **choices):
    """Return jobs that are due soon after `start`, with each other field among its `choices`."""
    return [
        Job(
            f"J{k}",
            rng.choice(lengths),
            start + rng.randint(-2, 4 * count),
            rng.randint(1, 9),
            rng.random() < firm,
            **{field: rng.choice(values) for field, values in choices.items()},
        )
        for k in range(count)
    ]


def _curve(rng):
    """Return a cost curve with jumps, flat parts and perhaps a floor below 0."""
    points = [(rng.randint(-4, 1), rng.choice([0, -7]))]
    for _ in range(rng.randint(1, 3)):
        x, y = points[-1]
        points.append((x + rng.choice([0, 1, 4]), y + rng.choice([0, 1, 7])))
    return points


def one_at_a_time(rng, count):
    """Emmons's rules need an oven that never idles, however it comes to open late."""
    opens = rng.choice([0, 7, 40, 40])
    jobs = _jobs(rng, count, start=opens, release=[0, 0, -3, opens])
    calendar = rng.choice(
        [
            {"start": opens},
            {"ovens": [Oven("Kiln", start=opens)]},
            {"forbidden": [Interval(-1, opens, kind="unattended")], "start": opens // 2},
            *[{"forbidden": [Interval(0, opens + 1)]}] * 3,
            {"forbidden": [Interval(2, opens + 3)], "start": rng.choice([0, 2, 3])},
            {"forbidden": [Interval(opens + 6, opens + 9)], "start": opens},
        ]
    )
    if rng.random() < 0.8:
        jobs = [replace(job, release=min(job.release, 0)) for job in jobs]
    rules = {"cost_curve": _curve(rng), "running_cost": rng.choice([0, 0, 1])}
    return Instance(jobs, capacity=1, **calendar, **rules), SUMS


def last_window(rng, count):
    """Deadline order needs a window in which any batch may come last."""
    opens = rng.choice([0, 0, 5])
    jobs = _jobs(rng, count, start=opens, firm=0.1, size=[1, 2, 3], family=[None, "A"])
    capacity = rng.choice([3, 4])
    jobs[0] = replace(jobs[0], base_time=rng.choice([0, 9]))
    busy = solve(Instance([replace(j, firm=False) for j in jobs], capacity=capacity), "makespan")
    shuts = opens + max(1, busy.value - rng.choice([0, 0, 0, 1, 4, 7, 8]))
    stops = [Interval(shuts, 200, kind=rng.choice(["unattended", "unattended", "closed"]))]
    stops += [Interval(0, opens)] if opens else []
    horizon = shuts + rng.choice([0, 1, 9, 99])
    rules = {"capacity": capacity, "horizon": horizon, "cost_curve": _curve(rng)}
    return Instance(jobs, stops, **rules), OBJECTIVES


def detours(rng, count):
    """Set-ups so uneven that a batch is worth running only to pass through its family."""
    jobs = _jobs(rng, count, lengths=(1, 1, 2, 6, 9), size=[1, 1, 2], release=[0, 0, 0, 6])
    families = ["Hub", "A", "Hub", "B", "C", "Hub", "A", "B"]
    jobs = [replace(job, family=family) for job, family in zip(jobs, families, strict=False)]
    time, cost = rng.choice([(12, 0), (0, 40), (7, 25)])
    setups = [
        Setup(b, rng.choice([0, 0, 1]), 0, a) if "Hub" in (a, b) else Setup(b, time, cost, a)
        for a, b in product(dict.fromkeys(families), repeat=2)
        if a != b or rng.random() < 0.2
    ]
    ovens = [Oven(name, family=rng.choice([None, "A"])) for name in "NS"[: rng.choice([1, 1, 2])]]
    stops = [Interval(10, 12)] * (rng.random() < 0.3)
    rules = {"setups": setups, "ovens": ovens, "running_cost": rng.choice([0, 0, 2])}
    return Instance(jobs, stops, capacity=4, cost_curve=_curve(rng), **rules), OBJECTIVES


def one_bridge(rng, count):
    """Two families are far apart, and the job that can bridge them also fits the first batch."""
    long = rng.randint(4, 12)
    jobs = [Job("First", long, long, 9, rng.random() < 0.7, family="Hub")]
    jobs += [Job("Bridge", 1, rng.randint(20, 60), family="Hub")]
    jobs += [
        Job(f"J{k}", rng.randint(1, 4), long + rng.randint(1, 12), rng.randint(1, 9), family=family)
        for k, family in enumerate("ABABAB"[: count - 3])
    ]
    time, cost = rng.choice([(12, 0), (0, 40), (7, 25)])
    setups = [Setup("A", time, cost, "B"), Setup("B", time, cost, "A")]
    return Instance(jobs, capacity=rng.choice([2, 3]), setups=setups, cost_curve=_curve(rng)), SUMS


def ageing(rng, count):
    """Jobs that age are not in order of base time, which longest times and areas go by."""
    jobs = _jobs(rng, count, lengths=(0, 1, 1, 10), firm=0.05, size=[0, 2, 2, 8, 9])
    rate = rng.choice([Fraction(1, 100), Fraction(1, 3), 1])
    jobs = [
        replace(
            job,
            release=rng.choice([rng.randint(-9, 6), (job.base_time - 10 - k % 3) / rate]),
            max_time=rng.choice([None, None, job.base_time + 1]),
        )
        for k, job in enumerate(jobs)
    ]
    rules = {"rate_from": "release", "running_cost": rng.choice([0, 1]), "cost_curve": _curve(rng)}
    return Instance(jobs, rate=rate, capacity=10, **rules), OBJECTIVES


def full_batches(rng, count):
    """A job joins a batch with room for it, unless another oven or a wait would serve it better."""
    names = ["N", "S", "W"][: rng.choice([1, 2, 2, 3])]
    allowed = [None, None, names[:1], names[-1:]]
    fields = {"size": [0, 1, 2, 3], "release": [0, 0, -2, 3, 7], "ovens": allowed}
    jobs = _jobs(rng, count, firm=0.15, family=[None, None, "A"], **fields)
    jobs = [replace(job, max_time=rng.choice([None, job.base_time + 2])) for job in jobs]
    ovens = [Oven(n, rng.choice([3, 5]), rng.choice([0, 2]), rng.choice([0, 4])) for n in names]
    stops = [Interval(0, rng.randint(1, 9), oven=rng.choice(names))]
    rules = {"ovens": ovens, "horizon": rng.choice([None, 14, 20]), "cost_curve": _curve(rng)}
    return Instance(jobs, stops, **rules), OBJECTIVES


def services(rng, count):
    """With wear and a running cost, the batch that ends earlier can be the dearer one."""
    jobs = _jobs(rng, count, size=[1, 2], release=[0, 0, 4], family=["A", "B"])
    kinds = ["service", "service", "unattended", "closed"]
    starts = rng.sample(range(-3, 30), 3)
    stops = [Interval(t, t + rng.randint(1, 4), kind=rng.choice(kinds)) for t in starts]
    setups = [Setup("A", rng.choice([1, 3]), 2)] * (rng.random() < 0.4)
    rules = {"running_cost": rng.choice([0, 1, 3]), "setups": setups, "cost_curve": _curve(rng)}
    return Instance(jobs, stops, rng.choice(["0.25", 1]), capacity=3, **rules), OBJECTIVES


def off_the_grid(rng, count):
    """Jobs shorter than a step, windows that just hold a set-up, and sizes that are scaled down."""
    lengths = ("0.001", "1/7", "2.5", 3, "7.001", 20)
    fields = {"size": [1, 333, 334, 500, 667], "release": [0, "0.999", 5], "family": ["A", "B"]}
    jobs = _jobs(rng, count, lengths=lengths[rng.choice([0, 2]) :], firm=0.05, **fields)
    stops = [Interval(4, "4.5"), Interval(rng.choice(["8.5", 9]), 11), Interval(60, 900)]
    setups = [Setup("A", rng.choice([1, "1.5"]), 3), Setup("B", "0.5")] * (rng.random() < 0.6)
    return Instance(jobs, stops, capacity=1000, setups=setups, cost_curve=_curve(rng)), OBJECTIVES


def any_rules(rng, count):
    """Every rule at once, in no particular shape."""
    return shop(rng.randrange(10**6), count, firm=rng.choice([0, 0, 0.15])), OBJECTIVES


SHAPES = [
    one_at_a_time,
    last_window,
    detours,
    one_bridge,
    ageing,
    full_batches,
    services,
    off_the_grid,
    any_rules,
]


def drawn(shape, seed, count=None):
    """Return a shop of this shape, by default of 5 to 7 jobs, with an objective that suits it."""
    rng = random.Random(f"{shape.__name__} {seed}")
    instance, objectives = shape(rng, count or 5 + seed % 3)
    return replace(instance, objective=rng.choice(objectives))


def shifted(instance, by):
    """Return the same shop, later by this much. It must have no wear from time 0 and no hours."""
    jobs = [
        replace(job, due=None if job.due is None else job.due + by, release=job.release + by)
        for job in instance.jobs
    ]
    return replace(
        instance,
        jobs=jobs,
        start=instance.start + by,
        forbidden=[replace(i, start=i.start + by, end=i.end + by) for i in instance.forbidden],
        ovens=[replace(oven, start=oven.start + by) for oven in instance.ovens],
        horizon=None if instance.horizon is None else instance.horizon + by,
    )


def with_heavy_jobs(instance, weight, seed):
    """Return the shop with one or two jobs that outweigh all the others, and weights that count."""
    rng = random.Random(seed)
    heavy = rng.sample(instance.jobs, rng.randint(1, 2))
    jobs = [replace(job, weight=weight) if job in heavy else job for job in instance.jobs]
    weighted = [name for name in OBJECTIVES if "weighted" in name or name.endswith("_cost")]
    return replace(instance, jobs=jobs, objective=rng.choice(weighted))
