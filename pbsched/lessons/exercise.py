"""A seeded exercise, small enough to work by hand."""

import random

from pbsched.model import Instance, Interval, Job, evaluate
from pbsched.solvers import solve
from pbsched.solvers.heuristics.rules_of_thumb import rule_of_thumb

LAST_NUMBER = 999_999
# Links to exercises are in students' hands, and another rule here would change their jobs.
RULES = ("one_batch", "earliest_due", "shortest_first")


def exercise(seed: int) -> Instance:
    """Return the exercise of this number, which no rule of thumb solves."""
    draw = random.Random(seed).random  # Only random() is promised to stay the same in Python.

    def whole(low: int, high: int) -> int:
        return low + int(draw() * (high - low + 1))

    while True:
        times = [whole(1, 12) for _ in range(6)]
        jobs = [Job(f"J{k}", a, a + whole(0, 2 * a), whole(1, 3)) for k, a in enumerate(times, 1)]
        stop = whole(8, 16)
        forbidden = [Interval(stop, stop + whole(1, 3), "Cleaning")]
        instance = Instance(
            jobs, forbidden, 0.5, objective="weighted_tardy_jobs", name=f"Exercise {seed}"
        )
        best = solve(instance).value
        if best and all(evaluate(instance, rule_of_thumb(instance, r)).value > best for r in RULES):
            return instance
