"""The local search and the proof both start from a `Problem`."""

from contextlib import suppress
from fractions import Fraction
from itertools import compress
from math import ceil, floor, inf, nextafter

import numpy as np

from pbsched.errors import InputError
from pbsched.model import Schedule, evaluate
from pbsched.model.earliest import earliest
from pbsched.model.numbers import total
from pbsched.solvers.kernel import floats
from pbsched.solvers.kernel.arrays import Layout, shop_of
from pbsched.solvers.kernel.floats import SHRINK, Costs
from pbsched.solvers.kernel.ticks import Ticks


class Problem:
    """An instance in floats, with each job's `earliest` end and the time when it is `due`.

    A job is due when it starts to cost more, or must be done. Every value is a multiple of `step`,
    unless that is 0.
    """

    def __init__(self, ticks: Ticks) -> None:
        self.ticks, self.is_sum, self.step = ticks, ticks.objective.is_sum, ticks.step
        ends = earliest(ticks.instance).ends
        self.earliest = np.array([ends[k] for k in ticks.order], float) * SHRINK
        self.costs = costs = floats.costs_of(ticks) if ticks.lines else self._sampled()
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
        """Return a ceiling below `value`. If no plan is within it, that value is optimal.

        Where floats cannot tell two steps apart, the ceiling is too low to prove that.
        """
        ceiling = float(value - max(self.step, self.ticks.tolerance(value)) / 2)
        return nextafter(ceiling, -inf) if self.step and ceiling >= value else ceiling

    def scored(self, layout: Layout) -> Schedule | None:
        """Return the plan's exact schedule, or None if it breaks a rule after all."""
        with suppress(InputError):
            schedule = evaluate(self.ticks.instance, layout.plan(self.ticks), self.ticks.objective)
            return None if schedule.missed else schedule
        return None

    def _sampled(self, points: int = 32) -> Costs:
        """Return a user's cost function as lines between samples, to well past a plan's end."""
        ticks, rows = self.ticks, []
        ends = earliest(ticks.instance).ends
        work = total(job.base_time + ticks.instance.allowance for job in ticks.jobs)
        horizon = 1 + max(ends) + 2 * work / len(ticks.starts)
        for job, k in compress(zip(ticks.jobs, ticks.order, strict=True), ticks.pays):
            spare = horizon - ends[k]
            times = [ends[k] + spare * Fraction(i, points) ** 2 for i in range(points + 1)]
            x, y = np.array([(t, ticks.objective.cost(job, t)) for t in times], float).T
            bends = np.diff(np.diff(y) / np.diff(x), prepend=0.0)
            rows += [(-1.0, 0.0, y[0]), *zip(x[:-1], bends, -bends * x[:-1], strict=True)]
        return Costs(np.cumsum([0, *ticks.pays]) * (points + 1), *np.array(rows).T.copy())
