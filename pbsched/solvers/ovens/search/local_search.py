"""One annealer: its runs, their temperatures, and the best plan that it has seen.

Work is counted in steps, not seconds, so the same input, seed and effort give the same plan.
"""

import random
from collections.abc import Iterator
from math import inf

import numpy as np

from pbsched.solvers.jit import record
from pbsched.solvers.kernel.arrays import Layout, Shop
from pbsched.solvers.kernel.floats import AGREE, Costs, Floats
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.ovens.search import annealing
from pbsched.solvers.ovens.search.anchor import no_anchor
from pbsched.solvers.ovens.search.moves import Hints
from pbsched.solvers.ovens.search.rows import empty_rows

FULL_RUN = 50  # The steps of a run that is long enough, over the number of jobs cubed.
SMALL_RISE, USUAL_RISE = 0.1, 0.8  # Quantiles of the uphill moves from a good plan.
# In small rises: the first temperature of each run in turn, the last of all runs, how far below the
# best value a maximum aims, and the price of one job's share of the makespan.
HOT, COLD, MARGIN, MAKESPAN_PRICE = (2.5, 0.8, 5.0, 1.2), 0.1, 0.1, 0.05
LEAST_HOT = 0.15  # In usual rises.
COOLNESS = 1 / 3
# The price of overfilling begins at this many small rises, and is steered so that this share do it.
EXCESS_PRICE, OVERFULL_SHARE = 30, 0.8
_STEPS_A_CALL = 4000
_NO_SAMPLES = np.empty(0)


class LocalSearch:
    def __init__(self, problem: Problem, seed: int) -> None:
        shop, costs, is_sum, step = problem.shop, problem.costs, problem.is_sum, float(problem.step)
        self.hints = hints = _hints(shop, costs, problem.earliest, problem.due)
        count, self._clock = len(shop.jobs), (0.0, inf)
        self.shop, closing = _with_overtime(shop)
        self.rows, self.anchor = empty_rows(count, len(shop.ovens)), no_anchor(count)
        self.rows.state.random = int(random.Random(seed).random() * 2**53)
        self.prices, self.tally = record(annealing.PRICES), record(annealing.TALLY)
        self.prices.is_sum, self.prices.step = is_sum, step
        self.tally.best = self.tally.best_makespan = inf
        self.best = Layout(*np.zeros((2, count), np.int64))
        # No fault is worth its while: each costs far more than all the jobs could.
        self.span = (
            max(float(shop.jobs["base"].sum()) / len(shop.ovens), 1e-9 * hints.earliest.max())
            or 1.0
        )
        latest = hints.earliest.max() + self.span
        costs_then = abs(costs.slope * latest + costs.constant).sum()
        running = shop.ovens["running"].max() * self.span + shop.setup_cost.max() * count
        self.fault = 10 * ((costs_then + running or 1.0) if is_sum else count * self.span)
        self.prices.overtime, self.prices.excess = self.fault * count / self.span, self.fault
        lines = _energies(costs, is_sum, shop.jobs["firm"], self.fault, self.prices.overtime)
        limit = shop.jobs["firm"].copy()
        self.goal = annealing.Goal(
            costs, lines, limit, closing, self.prices, self.tally, *self.best
        )
        self._least, self._start = inf, self.best

    @property
    def steps(self) -> int:
        return int(self.rows.state.steps)

    def offer(self, layout: Layout) -> None:
        """Runs start from the best plan seen or, while all have faults, from the least bad."""
        annealing.settle(self.shop, self.rows, self.goal, np.lexsort(layout[::-1]), *layout)
        if self.tally.best < inf:
            self._start = self.best
        elif self.tally.energy < self._least or self._least == inf:
            self._least, self._start = min(inf, self.tally.energy), layout

    def current(self) -> Layout:
        batches = self.rows.batches[self.rows.home]
        return Layout(batches["oven"].copy(), batches["slot"].copy())

    def start(self) -> Layout:
        best = self.best if self.tally.best < inf else self._start
        return Layout(best.oven.copy(), best.slot.copy())

    def anneal(self, temperature: float, steps: int, rises: Floats = _NO_SAMPLES) -> int:
        self.rows.state.steps += _STEPS_A_CALL
        return annealing.anneal(
            self.shop, self.rows, self.goal, self.hints, self.anchor, temperature, steps, rises
        )

    def _rescore(self) -> None:
        annealing.aim(self.shop, self.goal)
        annealing.rescore(self.shop, self.rows, self.goal)

    def rises(self, steps: int) -> Floats:
        """Go downhill from the best plan for a while, and measure the moves that would go up."""
        rises = np.empty(2000)
        self.prices.makespan, self.prices.excess = 0.0, self.fault
        self.offer(self.start())
        self._rescore()
        self.anneal(0.0, steps)
        rises = rises[: self.anneal(0.0, steps, rises)]
        return rises[rises < self.fault / 1000] if (rises < self.fault / 1000).any() else rises

    def hurry(self, seconds: float, limit: float) -> None:
        self._clock = seconds, limit

    def _late(self, began: float) -> float:
        """How far a run must be by the clock. It overtakes the steps only on a slow machine."""
        seconds, limit = self._clock
        return 1.25 * (seconds - began) / max(limit - began, 1e-9) - 0.22

    def run(self, number: int, length: int) -> Iterator[None]:
        """One run of this many steps. It yields after each slice."""
        jobs, prices = len(self.shop.jobs), self.prices
        stop = self.steps + length
        prices.margin = prices.margin or self.span / jobs
        rises = self.rises(min(length // 40, 1_000_000))
        yield
        small, usual = (
            np.quantile(rises, [SMALL_RISE, USUAL_RISE]) if len(rises) else [1e-9 * self.fault] * 2
        )
        prices.margin, prices.excess = MARGIN * small, EXCESS_PRICE * small
        prices.makespan = MAKESPAN_PRICE * small * jobs / self.span / len(self.shop.ovens)
        # A run too short for its size must stay cool, or it would lose the start and not recover.
        coolness = min(1.0, length / (FULL_RUN * max(jobs, 10) ** 3)) ** COOLNESS
        cold = COLD * small * coolness
        hot = max(HOT[number % len(HOT)] * small * coolness, LEAST_HOT * usual, cold)
        begun, began = self.steps, self._clock[0]
        while (done := max((self.steps - begun) / max(stop - begun, 1), self._late(began))) < 1:
            steps = min(max(length // 200, 10_000), 400_000) + 20 * jobs
            self.slice(
                hot * (cold / hot) ** done, steps, OVERFULL_SHARE * min(1.0, 20 * (1 - done))
            )
            yield
        prices.excess = self.fault
        self.offer(self.current())

    def slice(self, temperature: float, steps: int, overfull: float) -> None:
        """Anneal, and steer the price of overfilling so that this share of the plans do it."""
        prices, tally = self.prices, self.tally
        self._rescore()
        tally.tried = tally.tried_overfull = 0
        self.anneal(temperature, steps)
        too_often = tally.tried_overfull > overfull * tally.tried
        prices.excess = min(prices.excess * (1.2 if too_often else 1 / 1.1), self.fault)


def _hints(shop: Shop, costs: Costs, earliest: Floats, due: Floats) -> Hints:
    jobs, owner = shop.jobs, np.repeat(np.arange(len(shop.jobs)), np.diff(costs.first))
    offset = np.bincount(owner, costs.constant, len(jobs))  # Lateness has its due date in here.
    alike = np.array(
        [np.lexsort((jobs["length"], jobs["family"])), np.lexsort((-offset, due, jobs["family"]))]
    )
    return Hints(alike, np.argsort(alike), earliest, due)


def _with_overtime(shop: Shop) -> tuple[Shop, Floats]:
    """The shop with each oven's last window open for overtime, and when that is counted from.

    A batch that is ready within rounding of when a window shuts is most likely ready just then, so
    here it misses the window.
    """
    machine, last = shop.machine, shop.ovens["last_window"]
    closing = np.where(last > shop.ovens["first_window"], machine.limits[last - 1], 0.0)
    opens, credits = machine.opens.copy(), machine.credits.copy()
    opens[last] = closing * (1 + AGREE) + AGREE
    credits[last] = np.where(closing > 0, credits[last - 1], 0.0)
    machine = machine._replace(opens=opens, shuts=machine.shuts * (1 - 1e-12), credits=credits)
    return shop._replace(machine=machine), closing


def _energies(costs: Costs, is_sum: bool, firm: Floats, miss: float, per_delay: float) -> Costs:
    """Each job's cost or, for a maximum, one line to aim with. A firm job has one more line."""
    count, held = len(firm), np.flatnonzero(firm < inf)
    if not is_sum:
        costs = Costs(np.arange(count + 1), np.full(count, inf), np.ones(count), np.zeros(count))
    extra = firm[held], np.full(len(held), per_delay), miss - per_delay * firm[held]
    lines = (
        np.insert(old, costs.first[held + 1], new)
        for old, new in zip(costs[1:], extra, strict=True)
    )
    return Costs(costs.first + np.append(0, np.cumsum(firm < inf)), *lines)
