"""The local search and the proof both start from a `Problem`."""

from contextlib import suppress
from fractions import Fraction
from itertools import compress
from math import ceil, floor, inf, nextafter

import numpy as np

from pbsched.errors import InputError
from pbsched.model import Schedule
from pbsched.model.earliest import earliest
from pbsched.model.numbers import total
from pbsched.solvers.kernel import floats
from pbsched.solvers.kernel.arrays import Layout, layout_of, shop_of
from pbsched.solvers.kernel.floats import SHRINK, Costs
from pbsched.solvers.kernel.ticks import Ticks

SAMPLES = 32  # Straight pieces that stand for a job's cost under a user's function.


class Problem:
    """A problem is an instance in floats, with each job's `earliest` end and when it is `due`.

    A job is due when it starts to cost more, or must be done. Every plan's value is a multiple of
    `step`, such as 1 for a count of late jobs. A `step` of 0 means that none is known.
    """

    def __init__(self, ticks: Ticks) -> None:
        self.ticks, self.is_sum, self.step = ticks, ticks.objective.is_sum, ticks.step
        ends = [earliest(ticks.instance).by_name[job.name] for job in ticks.jobs]
        self.earliest = np.array(ends, float) * SHRINK
        self.costs = costs = floats.costs_of(ticks) if ticks.lines else _sampled(ticks, ends)
        self.shop = shop_of(ticks, costs, lenient=False)
        self.due, bends = self.shop.jobs["firm"].copy(), costs.after >= 0
        np.minimum.at(self.due, floats.owners(costs)[bends], costs.after[bends])
        if routes := self.shop.routes:  # A step is due in time for those that follow it.
            self.due = routes.steps["due"] - routes.steps["tail"]

    def at_least(self, bound: float | Fraction, *, strictly: bool = False) -> Fraction:
        """Return the least value that can occur from `bound` on, or `strictly` above it."""
        value = Fraction(bound)
        if not self.step:
            return value
        return self.step * (floor(value / self.step) + 1 if strictly else ceil(value / self.step))

    def just_below(self, value: Fraction) -> float:
        """Return a ceiling on the value that is just below this one.

        If no plan is within the ceiling, `value` is optimal. Where floats cannot tell two multiples
        of `step` apart, the ceiling is too low to prove that.
        """
        ceiling = float(value - max(self.step, self.ticks.tolerance(value)) / 2)
        return nextafter(ceiling, -inf) if self.step and ceiling >= value else ceiling

    def layout(self, schedule: Schedule) -> Layout:
        """Return a schedule's plan in the form that the searches take."""
        return layout_of(self.ticks, self.ticks.batches_of(schedule))

    def scored(self, layout: Layout | None) -> Schedule | None:
        """Return the plan's exact schedule, or None if it breaks a rule after all."""
        with suppress(InputError):
            if layout and not (schedule := self.ticks.schedule(layout.rows(self.ticks))).missed:
                return schedule
        return None


def _sampled(ticks: Ticks, ends: list[Fraction]) -> Costs:
    """Return a user's cost function as lines between samples.

    They run from each job's earliest end to well past a plan's end.
    """
    work = total(job.base_time + ticks.instance.allowance for job in ticks.jobs)
    horizon, rows = 1 + max(ends) + 2 * work / len(ticks.starts), []
    for job, end in compress(zip(ticks.jobs, ends, strict=True), ticks.pays):
        # The samples lie closest together near the earliest end.
        times = [end + (horizon - end) * Fraction(k, SAMPLES) ** 2 for k in range(SAMPLES + 1)]
        x, y = np.array([(time, ticks.objective.cost(job, time)) for time in times], float).T
        bends = np.diff(np.diff(y) / np.diff(x), prepend=0.0)
        # Each row is (after, slope, constant). The first is the cost at the earliest end, which is
        # always paid, and each of the others changes the slope at one sample.
        rows += [(-1.0, 0.0, y[0]), *zip(x[:-1], bends, -bends * x[:-1], strict=True)]
    return Costs(np.cumsum([0, *ticks.pays]) * (SAMPLES + 1), *np.array(rows).T.copy())
