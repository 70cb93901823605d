"""Time and memory for 5,000 jobs on 5 ovens: python -m benchmarks.large_shop"""

import random
import resource
import sys
from dataclasses import replace
from itertools import permutations
from time import perf_counter

from pbsched import Calendar, Instance, Interval, Job, Oven, Setup, Shift, solve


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


def main() -> None:
    solve(shop(200), effort=0.01)  # Loads the compiled loops.
    week = {
        "calendar": Calendar("2027-01-04T06:00", "hour"),
        "hours": [Shift("Mon-Fri", "06:00", "22:00")],
        "forbidden": [Interval(40, 44, kind="service", every=168, times="always")],
        "rate": "0.001",
    }
    for name, rules in {"Always open": {}, "With hours, services and a rate": week}.items():
        for limit in (5, 10):
            instance, began = replace(shop(5000), **rules), perf_counter()
            assert solve(instance, time_limit=limit).schedule
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            megabytes = peak / 2 ** (20 if sys.platform == "darwin" else 10)
            print(f"{name}, limit {limit} s: {perf_counter() - began:.1f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
