"""The area bound is a quick lower bound that knows the capacity.

A job fills size/capacity of the oven for at least its base time: that is its *area*. The jobs that
end by time t have no more area between them than the oven has open time until t. That needs one
oven, and costs that never fall. Set-ups, and all rules of loading but sizes and families, are
ignored, which can only lower the bound.
"""

from fractions import Fraction
from math import ceil

import numpy as np

from pbsched.model.earliest import earliest
from pbsched.solvers.budget import Budget
from pbsched.solvers.kernel.floats import Floats, Ints, costs_at
from pbsched.solvers.kernel.problem import Problem

_SAFE = 1e-10  # Every rounding is pushed this far to the side that keeps the bound true.
_GRID = 64  # The pieces of time in the bound on a sum, and the most sets tried for a maximum.
_JOBS_AT_ONCE = 200  # Up to this many, all spans go in one array. More jobs take fewer at a time.


class CapacityBound:
    """This bounds the jobs' costs in a lone oven, without its set-up and running costs.

    By job, `share` is the part of the oven that it fills, and `alone` is its earliest end.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.ticks = ticks = problem.ticks
        self.budget, self.costs = budget, problem.costs if ticks.lines else None
        instance, machine = ticks.instance, problem.shop.machine
        self.base_time = np.array([job.base_time + instance.allowance for job in ticks.jobs], float)
        capacity = instance.shop[0].capacity
        self.share = np.array([job.size / capacity if capacity else 0 for job in ticks.jobs], float)
        self.family, self.alone = problem.shop.jobs["family"], problem.earliest * (1 - _SAFE)
        # Wear counts only if it grows from time 0 on, with no service and no ageing from releases.
        restored = instance.jobs_age or any(ticks.timeline.credits)
        self.growth = 1.0 if restored else machine.growth
        self.start = max(machine.start, min(ticks.releases) / ticks.unit)
        # The oven stands still from each window's limit until the next window opens.
        closes = np.maximum(np.append(0, machine.limits[:-2]), self.start)
        reopens = np.maximum(machine.opens[:-1], self.start)
        closes, reopens = closes[closes < reopens], reopens[closes < reopens]
        # Before the k-th of those stops, the oven has been closed for `closed[k]` in all, and open
        # for `open_until[k]`.
        self.closed = np.concatenate([[0], np.cumsum(reopens - closes)])
        self.open_until = closes - self.start - self.closed[:-1]

    def after(self, busy: float) -> float:
        """Return the earliest time by which the oven has been open for `busy`."""
        busy *= 1 - _SAFE
        passed = np.searchsorted(self.open_until, busy - _SAFE * (self.start + self.closed[-1]))
        return float(self.start + busy + self.closed[passed]) * (1 - _SAFE)

    def cost(self, time: float) -> Floats:
        """Return what each job costs if it ends at `time`, or at its earliest if that is later.

        A job that a maximum does not count, such as one with no due date, costs minus infinity.
        """
        self.budget.tick()
        ends = np.maximum(time, self.alone)
        if (costs := self.costs) is None:
            goal, pairs = self.ticks.objective, zip(self.ticks.jobs, ends.tolist(), strict=True)
            return np.array([goal.cost(job, Fraction(end)) for job, end in pairs], float)
        skipped = (np.diff(costs.first) == 0) & (not self.ticks.objective.is_sum)
        return np.where(skipped, -np.inf, costs_at(costs, ends))

    def finish(self, jobs: Ints) -> float:
        """Return a time before which no plan has done all these jobs.

        Line a family up from the longest job down. Each time that the jobs so far need one batch
        more, by their sizes or by those over half the capacity, some batch is at least that long.
        That needs the order of base times, which is not the jobs' own order where they age.
        """
        lengths: list[float] = []
        jobs = jobs[np.lexsort((-jobs, -self.base_time[jobs], self.family[jobs]))]
        for group in np.split(jobs, np.flatnonzero(np.diff(self.family[jobs])) + 1):
            share = self.share[group]
            needed = np.maximum(np.ceil(np.cumsum(share) * (1 - _SAFE)), np.cumsum(share > 0.5))
            lengths += self.base_time[group][np.diff(np.maximum(needed, 1), prepend=0) > 0].tolist()
        end = self.start
        for length in sorted(lengths):  # With wear, the shortest batch first ends soonest.
            end = length + self.growth * end
        return self.after(min(end, 1e290) * (1 - _SAFE) - self.start)

    def of_maximum(self) -> float:
        """Return a bound on a maximum.

        In any set of jobs, one ends no sooner than the set's `finish`. So the least that any of
        them would cost then is a bound. The first set is all jobs, and each next one drops the
        cheapest.
        """
        jobs, best = np.arange(len(self.alone)), -np.inf
        step = ceil(len(jobs) / _GRID)
        while len(jobs):
            costs = self.cost(self.finish(jobs))[jobs]
            best = max(best, costs.min())
            jobs = jobs[np.argsort(costs)[step:]]
        return best

    def of_sum(self) -> float:
        """Return a bound on a sum.

        Time is cut into spans. A job that has not ended by the end of a span pays all that its cost
        rises within it. The jobs that have ended are limited by their area, so a fractional
        knapsack tells how much of the rises they can save at most. Spans of several lengths are
        tried, and the chain of them with the highest bound is taken. No rise may be below 0, not
        even by rounding.
        """
        area = self.base_time * self.share
        busy = np.linspace(0, area.sum(), _GRID + 1)
        ends = [self.after(amount) for amount in busy]
        costs = np.maximum.accumulate([self.cost(end) for end in ends])
        sizes = [1, 2, 4, 8, 16, 32, 64] if len(area) <= 2000 else [1, 8]
        spans = [(stop - size, stop) for stop in range(_GRID + 1) for size in sizes if size <= stop]
        least = costs[0].sum() - _SAFE * abs(costs[0]).sum()
        best = np.full(_GRID + 1, least)  # By where the last span ends.
        for some in np.array_split(spans, min(len(spans), ceil(len(area) / _JOBS_AT_ONCE))):
            self.budget.tick()
            rise = costs[some[:, 1]] - costs[some[:, 0]]
            order = np.argsort(-rise / np.maximum(area, 1e-200))
            areas, rises = (
                np.insert(x, 0, 0, axis=1).cumsum(axis=1)
                for x in (area[order], np.take_along_axis(rise, order, axis=1))
            )
            for k, (start, stop) in enumerate(some):
                saved = np.interp(busy[stop], areas[k], rises[k])
                best[stop] = max(best[stop], best[start] + rises[k, -1] * (1 - _SAFE) - saved)
        return float(best[-1])


def bound(problem: Problem, budget: Budget) -> Fraction:
    """Return a lower bound: one on the jobs' costs, plus the least running cost of their areas.

    The jobs' costs are bounded by their earliest ends, and in a lone oven also by `CapacityBound`.
    A shop with routes has only the earliest ends. It raises `Stop` if the budget runs out.
    """
    ticks, jobs, ovens = problem.ticks, problem.shop.jobs, problem.shop.ovens
    found = earliest(ticks.instance).least_value(ticks.objective)
    if problem.shop.routes:
        return problem.at_least(found)
    if len(ovens) == 1:
        work = CapacityBound(problem, budget)
        with np.errstate(all="ignore"):
            by_area = work.of_sum() if problem.is_sum else work.of_maximum()
        if np.isfinite(by_area):
            found = max(found, Fraction(by_area - abs(by_area) * _SAFE))
    # By job and oven, whether the job may run there.
    takes = (jobs["ovens"][:, None] >> np.arange(len(ovens)) & 1).astype(bool)
    # The shop's own sizes may be rounded up, which would overstate a job's share of a small oven.
    sizes = np.array([job.size for job in ticks.jobs], float)
    capacity = np.array([oven.capacity or np.inf for oven in ticks.instance.shop], float)
    per_area = np.where(takes, ovens["running"] / capacity.clip(max=sizes.sum() or 1), np.inf)
    in_oven = np.array([job.base_time for job in ticks.jobs], float)
    running = float((in_oven * sizes * per_area.min(axis=1)).sum())
    return problem.at_least(found + Fraction(running * (1 - _SAFE)))
