"""Many jobs, and many ovens with many intervals: python -m benchmarks.large_shop"""

import random
import resource
import sys
from dataclasses import replace
from itertools import permutations
from time import perf_counter

from pbsched import Calendar, Instance, Interval, Job, Oven, Setup, Shift, evaluate, solve
from pbsched.model.earliest import earliest


def shop(count: int) -> Instance:
    rng, names, families, jobs = random.Random(1), "ABCDE", "VWXYZ", []
    for k in range(count):
        base, release = rng.randint(1, 8), rng.randint(0, count)
        job = Job(f"J{k}", base, release + base + rng.randint(0, 80), rng.randint(1, 5))
        rules = {"size": rng.randint(1, 10), "release": release, "family": rng.choice(families)}
        allowed = rng.sample(names, rng.randint(2, 5))
        jobs.append(replace(job, max_time=base + rng.randint(0, 6), ovens=allowed, **rules))
    setups = [
        Setup(b, rng.choice([0, "0.5", 1]), rng.randint(0, 5), a)
        for a, b in permutations(families, 2)
    ]
    ovens = [Oven(name, rng.randint(15, 30), 1) for name in names]
    return Instance(jobs, ovens=ovens, setups=setups, objective="total_weighted_tardiness")


def calendars(ovens: list[str]) -> dict[str, list[Interval]]:
    """Ways to give 60 ovens 9,000 intervals between them."""
    general = [Interval(20 * k + 17, 20 * k + 20) for k in range(9000)]
    services = [Interval(7 * k, 7 * k + 2, kind="service", oven=o) for k, o in enumerate(ovens)]
    return {
        "all general": general,
        "150 for each oven": [replace(i, oven=ovens[k % 60]) for k, i in enumerate(general)],
        "one that repeats": [Interval(17, 20, every=20, times=9000)],
        "general, and a service for each oven": [*general[:-60], *services],
    }


def many_intervals() -> None:
    """Time the model's share of a solve, and then a whole solve, for 200 jobs on 60 ovens."""
    rng, names = random.Random(1), [f"O{k}" for k in range(60)]
    jobs = [
        Job(f"J{k}", rng.randint(1, 12), rng.randint(10, 250), release=rng.randint(0, 200))
        for k in range(200)
    ]
    ovens = [Oven(name, 3) for name in names]
    plan = {name: [[job] for job in jobs[k::60]] for k, name in enumerate(names)}
    for name, forbidden in calendars(names).items():
        began = perf_counter()
        instance = Instance(jobs, forbidden, "0.001", ovens=ovens)
        assert earliest(instance).ends and not evaluate(instance, plan).missed
        model = perf_counter() - began
        # At another rate, no calendar that has been laid out can be used again.
        instance, began = replace(instance, rate="0.0009"), perf_counter()
        assert solve(instance, time_limit=0.5).schedule
        seconds = perf_counter() - began
        print(f"9,000 intervals, {name}: model {model:.2f} s, limit 0.5 s: {seconds:.1f} s")


def many_jobs() -> None:
    """Time and memory for 5,000 jobs on 5 ovens."""
    week = {
        "calendar": Calendar("2027-01-04T06:00", "hour"),
        "hours": [Shift("Mon-Fri", "06:00", "22:00")],
        "forbidden": [Interval(40, 44, kind="service", every=168, times="always")],
        "rate": "0.001",
    }
    for name, rules in {"Always open": {}, "With hours, services and a rate": week}.items():
        for limit in (5, 10):
            timed(name, replace(shop(5000), **rules), limit)


def with_steps(orders: int, *, waits: bool) -> Instance:
    """Orders of five steps, each of which three of 100 ovens can run."""
    rng, jobs = random.Random(1), []
    recipes = {f"R{k}": (rng.randint(1, 8), rng.sample(range(100), 3)) for k in range(200)}
    for k in range(orders):
        release = rng.randint(0, orders // 5)
        shared = {
            "order": f"O{k}",
            "due": release + rng.randint(30, 90),
            "weight": rng.randint(1, 5),
        }
        for step, family in enumerate(rng.sample([*recipes], 5)):
            base, ovens = recipes[family]
            own = {"family": family, "ovens": [f"F{oven}" for oven in ovens], "release": release}
            own |= {"after": [jobs[-1].name], "max_wait": 8 if waits else None} if step else {}
            jobs.append(Job(f"O{k}/{step}", base, size=rng.randint(1, 10), **shared, **own))
    ovens = [Oven(f"F{k}", rng.randint(15, 30)) for k in range(100)]
    return Instance(jobs, ovens=ovens, objective="total_weighted_tardiness")


def timed(name: str, instance: Instance, limit: float) -> None:
    began = perf_counter()
    assert solve(instance, time_limit=limit).schedule
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / 2 ** (20 if sys.platform == "darwin" else 10)
    print(f"{name}, limit {limit} s: {perf_counter() - began:.1f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    solve(shop(200), effort=0.01)  # Loads the compiled loops.
    many_jobs()
    many_intervals()
    solve(with_steps(10, waits=True), effort=0.01)
    timed("5,000 steps on 100 ovens", with_steps(1000, waits=False), 10)
    timed("The same with longest waits", with_steps(1000, waits=True), 10)
