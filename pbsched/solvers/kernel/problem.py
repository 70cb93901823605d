"""What the local search and the proof both start from."""

from contextlib import suppress
from fractions import Fraction
from math import ceil, floor, gcd

import numpy as np

from pbsched.errors import InputError
from pbsched.model import Schedule, evaluate
from pbsched.model.earliest import earliest
from pbsched.model.numbers import total
from pbsched.solvers.kernel import floats
from pbsched.solvers.kernel.arrays import Layout, shop_of
from pbsched.solvers.kernel.floats import AGREE, SHRINK, Costs
from pbsched.solvers.kernel.ticks import Ticks


class Problem:
    """Every value is a multiple of `step`, unless that is 0."""

    def __init__(self, ticks: Ticks) -> None:
        self.ticks, self.is_sum = ticks, ticks.objective.is_sum
        ends = earliest(ticks.instance).ends
        self.earliest = np.array([ends[k] for k in ticks.order], float) * SHRINK
        self.shop = shop_of(ticks, lenient=False)
        self.costs = floats.costs_of(ticks) if ticks.lines else self._sampled()
        self.step, self.due = (
            self._step(),
            self.shop.jobs["firm"].copy(),
        )  # When a job starts to cost.
        owner, bends = (
            np.repeat(np.arange(len(self.due)), np.diff(self.costs.first)),
            self.costs.after >= 0,
        )
        np.minimum.at(self.due, owner[bends], self.costs.after[bends])

    def _step(self) -> Fraction:
        """Where no time is ever divided, or costs only jump, values come in whole steps."""
        ticks, instance = self.ticks, self.ticks.instance
        lines = [line for job in ticks.lines for line in job]
        slopes = [ticks.oven_cost(oven.running_cost / ticks.unit) for oven in instance.shop]
        slopes += [slope for _, slope, _ in lines]
        if not lines or (instance.rate.denominator > 1 and any(slopes)):
            return Fraction(0)
        fixed = [*(ticks.oven_cost(row.cost) for row in instance.setups), *(c for *_, c in lines)]
        return Fraction(gcd(*slopes, *fixed) or ticks.cost_unit, ticks.cost_unit)

    def at_least(self, bound: float | Fraction, *, strictly: bool = False) -> Fraction:
        """The least value that can occur from `bound` on, or `strictly` above it."""
        value = Fraction(bound)
        if not self.step:
            return value
        return self.step * (floor(value / self.step) + 1 if strictly else ceil(value / self.step))

    def just_below(self, value: Fraction) -> float:
        """If no plan is within this, a plan of that value is optimal."""
        return float(value - max(self.step / 2, abs(value) * Fraction(AGREE) / 2))

    def scored(self, layout: Layout) -> Schedule | None:
        """None if the plan breaks a rule after all."""
        with suppress(InputError):
            schedule = evaluate(self.ticks.instance, layout.plan(self.ticks), self.ticks.objective)
            return None if schedule.missed else schedule
        return None

    def _sampled(self, points: int = 32) -> Costs:
        """A user's cost function as straight lines between samples, to well past a plan's end."""
        ticks, rows = self.ticks, []
        ends = earliest(ticks.instance).ends
        horizon = 1 + max(ends) + 2 * total(job.base_time for job in ticks.jobs) / len(ticks.starts)
        for job, k in zip(ticks.jobs, ticks.order, strict=True):
            times = [
                ends[k] + (horizon - ends[k]) * Fraction(i, points) ** 2 for i in range(points + 1)
            ]
            x, y = (
                np.array(times, float),
                np.array([ticks.objective.cost(job, t) for t in times], float),
            )
            bends = np.diff(np.diff(y) / np.diff(x), prepend=0.0)
            rows += [(-1.0, 0.0, y[0]), *zip(x[:-1], bends, -bends * x[:-1], strict=True)]
        return Costs(np.arange(len(ticks.jobs) + 1) * (points + 1), *np.array(rows).T.copy())
