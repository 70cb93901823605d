"""Nearer in a large shop: annealing with a price on each job moved.

Runs begin in turn at the earlier plan, which must come down to the best value, and at the best
plan, which must come nearer. The price falls with the temperature, so that in the end value rules.
"""

from collections.abc import Iterator
from contextlib import suppress
from math import inf

import numpy as np

from pbsched.model import Schedule
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.jit import off_the_clock
from pbsched.solvers.kernel.arrays import Layout, layout_of
from pbsched.solvers.kernel.floats import AGREE, Costs
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.ovens.early_joins import without_needless_waits
from pbsched.solvers.ovens.race import STEPS_A_SECOND
from pbsched.solvers.ovens.search import anchor
from pbsched.solvers.ovens.search.local_search import EXCESS_PRICE, SMALL_RISE, LocalSearch
from pbsched.solvers.result import plan_in
from pbsched.solvers.steady.ties import Ties

# Each run: whether it begins at the earlier plan, and its first temperature in small rises.
RUNS = ((True, 0.3), (False, 0.03), (True, 0.1), (True, 1.0), (False, 0.3)) * 2
COLD = 0.003
PRICES = 3.0, 10.0  # Of a job moved, in temperatures: at the start of a run, and at its end.
PER_WAIT = 0.8, 3.0  # What a needless wait costs then, in jobs moved.
MENDING = 0.25  # Of the effort, where the earlier plan lacks nothing but for its needless waits.
# Watching for needless waits is slow. With more jobs than this, or more moves to spare, they are
# mended only after a run.
MOST_WATCHED, CLOSE = 200, 8
FULL_RUN = 3000  # The steps of a run that is long enough, over the number of jobs squared.
OVERFULL = 0.8  # The share of the plans on the way that may overfill a batch.
_SLICES = 60


def nearer(
    ticks: Ticks,
    best: Schedule,
    start: Schedule | None,
    ties: Ties,
    budget: Budget,
    seed: int,
    effort: float,
) -> Schedule:
    """`start` is the earlier plan as adapted, and no plan is taken to be nearer than that."""
    search, least = _Pull(ticks, best, ties, seed), ties.moved(start) if start else 0
    if start and not start.missed and ties.value(start) <= ties.value(best):
        effort *= MENDING
    jobs, steps = len(ticks.jobs), int(effort * STEPS_A_SECOND)
    runs = RUNS if steps > len(RUNS) * 30 * jobs**2 else RUNS[:2]
    length, rank = min(steps // len(runs), FULL_RUN * jobs**2), ties.rank(best)
    with off_the_clock(budget):
        small = search.small_rise(_layout(ticks, best), length // 20)
    for number, (afresh, heat) in enumerate(runs):
        search.watching = jobs <= MOST_WATCHED and rank[2] <= least + CLOSE
        search.aim_at(_layout(ticks, best))
        origin = _layout(ticks, start if afresh and start else best)
        with suppress(Stop):
            for done in search.cool(origin, small, heat, length):
                budget.tick((number + done) / len(runs))
                if search.anchor.pull.nearest <= least:
                    break
        if (layout := search.nearest()) and (found := search.problem.scored(layout)):
            found = without_needless_waits(found, budget)
            if (other := ties.rank(found)) < rank:
                best, rank = found, other
        if rank[2] <= least or budget.seconds >= budget.limit:
            break
    return best


def _layout(ticks: Ticks, schedule: Schedule) -> Layout:
    return layout_of(ticks, plan_in(schedule))


def _held_to(ticks: Ticks, best: Schedule, ties: Ties) -> Problem:
    """The problem with a maximum, and a makespan that is promised, turned into firm dates."""
    problem, count = Problem(ticks), len(ticks.jobs)
    firm = problem.shop.jobs["firm"]
    if ties.by_makespan:
        np.minimum(firm, float(best.makespan) * (1 + AGREE), out=firm)
    if not problem.is_sum:
        most = float(ties.value(best))
        last = anchor.deadlines(problem.costs, most + AGREE * abs(most))
        np.minimum(firm, last * (1 + AGREE), out=firm)
        problem.is_sum, problem.costs = True, Costs(np.arange(count + 1), *np.zeros((3, count)))
        problem.shop.ovens["running"], problem.shop.setup_cost[:] = 0, 0
        problem.due = np.minimum(problem.due, firm)
    return problem


class _Pull(LocalSearch):
    def __init__(self, ticks: Ticks, best: Schedule, ties: Ties, seed: int) -> None:
        self.problem, self.watching = _held_to(ticks, best, ties), False
        super().__init__(self.problem, seed)
        number = {job.name: k for k, job in enumerate(ticks.jobs)}
        batches = ((oven, batch) for oven, row in enumerate(ties.rows) for batch in row)
        for k, (oven, batch) in enumerate(batches, 1):
            jobs = [number[name] for name in batch]
            self.anchor.oven[jobs], self.anchor.batch[jobs] = oven, k

    def small_rise(self, best: Layout, steps: int) -> float:
        self.aim_at(best)
        rises = self.rises(steps)
        return float(np.quantile(rises, SMALL_RISE)) if len(rises) else 1e-6 * self.fault

    def aim_at(self, best: Layout) -> None:
        """Only a plan that is as good as this one, and nearer, is kept."""
        self.offer(best)
        self._measure(anchor.MOVES_A_WAIT)
        pull, energy = self.anchor.pull, self.tally.energy
        pull.target = energy + AGREE * abs(energy) + 1e-13 * self.fault
        pull.nearest, self.anchor.best_oven[0] = pull.distance, -1

    def _measure(self, per_wait: float) -> None:
        self.anchor.pull.per_wait = per_wait * self.watching
        self.anchor.pull.distance = anchor.distance(self.shop, self.rows, self.anchor, inf)

    def cool(self, origin: Layout, small: float, heat: float, length: int) -> Iterator[float]:
        """One run. It yields the part that is done."""
        self.prices.excess = EXCESS_PRICE * small
        self.offer(origin)
        for k in range(_SLICES):
            temperature = small * heat * (COLD / heat) ** (k / _SLICES)
            self.anchor.pull.price = temperature * np.interp(k, (0, _SLICES), PRICES)
            self._measure(float(np.interp(k, (0, _SLICES), PER_WAIT)))
            self.slice(temperature, length // _SLICES, OVERFULL * (k < 0.8 * _SLICES))
            yield k / _SLICES

    def nearest(self) -> Layout | None:
        found = Layout(self.anchor.best_oven, self.anchor.best_slot)
        return None if found.oven[0] < 0 else found
