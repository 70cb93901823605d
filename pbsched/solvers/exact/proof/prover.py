"""Raises the bound: first with prices, and then by searching under a rising ceiling."""

from collections.abc import Generator, Iterator
from fractions import Fraction
from math import inf, log

import numpy as np

from pbsched.model import Schedule
from pbsched.solvers.exact.proof import branching
from pbsched.solvers.exact.proof.grid import deadlines_for
from pbsched.solvers.exact.proof.labels import MOST_JOBS
from pbsched.solvers.exact.proof.relaxation import Relaxation
from pbsched.solvers.kernel.arrays import Layout
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import AGREE

FIRST_CELLS, MOST_CELLS = 100_000, 4_000_000  # Of a grid: nodes times jobs times ovens.
# Steps of search before any work on the prices, which for a maximum is a whole bisection.
FIRST_TRY, FIRST_TRY_MAXIMUM = 300_000, 4_000_000
GROWTH = 4  # Each search under a higher ceiling is meant to take this many times as long.
HOPELESS, HOPELESS_AFTER = 30, 0.15  # Of its time: what a proof would need, and what has been used.
GRID_SHARE = 1.5  # A finer grid is laid only if this many times its likely work is left.
SEARCH_SHARE = 0.5  # Of the work on a grid's prices, what the search gets before a finer grid.
MOST_CALLS, CALLS_TO_REFUTE, CALLS_BEFORE_SEARCH = 600, 100, 20  # Changes of the prices.
TARGET_SHARE = 0.05  # To refute deadlines, the bound aims at this share of the prices' sum.
FIRST_WIDTH, WIDEST = 20, 2000
FIRST_AIM = 0.4  # For a maximum, the share of the gap at which the first beam aims.
BEFORE_BEAMS, BEAM_SHARE = 0.08, 0.4  # Of all steps for a search, and then of those left.
Work = Generator[None, None, bool]


class Prover:
    """Its `work` yields often. It reads `best`, and leaves a `bound` and the plans it `found`."""

    def __init__(
        self, problem: Problem, best: Schedule | None, bound: Fraction, steps: float
    ) -> None:
        self.problem, self.best, self.bound, self.allowance = problem, best, bound, steps
        self.found: list[Layout] = []
        self.infeasible, self.over, self._misled, self._spent = False, False, False, 0
        self.relaxation = Relaxation(problem, best, timely=best is None or not problem.is_sum)
        self._compile()

    def _compile(self) -> None:
        """Call each compiled loop now, in the thread that can say so and stop the clock."""
        if not branching.search.signatures:  # type: ignore[attr-defined]
            small = Relaxation(self.problem, None, timely=True)
            small.lay_grid(1.0, 2)
            deadlines_for(small.costs, 0.0, np.empty(0))
            small.prices.improve(1.0)
            next(small.search(-1.0, 1.0, 1))

    @property
    def steps(self) -> int:
        return self._spent + self.relaxation.steps

    @property
    def _goal(self) -> float:
        """With no plan within this, the best is optimal."""
        assert self.best is not None
        return self.problem.just_below(self.best.value)

    @property
    def has_news(self) -> bool:
        """Whether it should be heard before it works on."""
        settled = self.best is not None and float(self.bound) >= self._goal and not self.over
        return bool(self.found) or settled or (self.infeasible and not self.over)

    def work(self) -> Iterator[None]:
        yield from self._work()
        self.over = True
        yield

    def _work(self) -> Iterator[None]:
        if self.best is None:
            yield from self._find_any_plan()
            yield from self._until_heard()
            if self.best is None:
                return
            self._spent, timely = self.steps, not self.problem.is_sum
            self.relaxation = Relaxation(self.problem, self.best, timely=timely)
        self._aim(self._goal)
        until, nodes = self._reach(), self._first_nodes
        while not self._done:
            self.relaxation.lay_grid(until, nodes)
            if nodes == self._first_nodes:
                steps = FIRST_TRY if self.problem.is_sum else FIRST_TRY_MAXIMUM
                yield from self._climb(steps, at_once=True)
            begun = self.steps
            yield from self._price_sum() if self.problem.is_sum else self._price_maximum()
            spent, left = self.steps - begun, self.allowance - self.steps
            affordable = nodes * left / max(spent, 1) / GRID_SHARE
            nodes = int(min(4 * nodes, MOST_CELLS / self.relaxation.alone.size, affordable))
            last = self.relaxation.exact or nodes < 1.5 * self.relaxation.nodes
            if not last:
                yield from self._climb(spent * SEARCH_SHARE)
                continue
            if len(self.relaxation.alone) == 1 and self.allowance < inf:
                yield from self._climb(BEFORE_BEAMS * self.allowance)
                yield from self._beams(BEAM_SHARE * (self.allowance - self.steps))
            yield from self._climb(inf)
            return

    @property
    def _first_nodes(self) -> int:
        jobs = len(self.problem.earliest)
        return max(2, min(FIRST_CELLS // self.relaxation.alone.size, 75 * jobs))

    @property
    def _done(self) -> bool:
        return self._misled or float(self.bound) >= self._goal or self.steps >= self.allowance

    def _reach(self) -> float:
        """Where the grid ends: when costs no longer change, or well past the best plan's end."""
        relaxation, shop = self.relaxation, self.relaxation.shop
        closing = shop.machine.limits[shop.ovens["last_window"] - 1].max()
        costs, deadlines = relaxation.costs, relaxation.deadline[relaxation.deadline < inf]
        flat = max(costs.after.max(initial=0), deadlines.max(initial=0)) + shop.jobs["base"].min()
        if self.best is None:
            return float(closing if closing < inf else flat)
        start = shop.ovens["start"].min()
        span = float(self.best.makespan) - start + shop.jobs["base"].max()
        if costs.slope.any():
            return float(min(closing, start + 1.15 * span))
        return float(min(closing, flat, start + 2 * span))

    def _aim(self, most: float) -> None:
        """For a maximum: ask whether every job can cost this much at most."""
        if not self.problem.is_sum:
            deadlines = np.empty(len(self.problem.earliest))
            deadlines_for(self.problem.costs, most, deadlines)
            self.relaxation.set_deadlines(deadlines)

    def _rule_out(self, most: float) -> None:
        self.bound = max(self.bound, self.problem.at_least(most, strictly=True))

    def _find_any_plan(self) -> Iterator[None]:
        self.relaxation.lay_grid(self._reach(), self._first_nodes)
        self.infeasible = yield from self._refuted(CALLS_TO_REFUTE)
        if len(self.problem.earliest) <= MOST_JOBS and not self.infeasible:
            self.relaxation.tighten(wholly=True)
            search = self.relaxation.search(0.0, 1.0, self.allowance)
            try:
                while self.best is None:
                    yield next(search)
            except StopIteration as done:
                self.infeasible = done.value == []
                self.found += [layout for *_, layout in done.value or []]

    def _refuted(self, calls: int) -> Work:
        """Whether prices show that the deadlines cannot all be met."""
        prices = self.relaxation.prices
        while prices.bound <= 0 and prices.calls < calls and not prices.settled:
            prices.improve(TARGET_SHARE * prices.best.sum())
            yield
        return prices.bound > 0

    def _price_sum(self) -> Iterator[None]:
        prices = self.relaxation.prices
        while True:
            self.bound = max(self.bound, self.problem.at_least(prices.bound))
            if prices.settled or prices.calls > MOST_CALLS or self._done:
                return
            if prices.calls == 40:
                yield from self._climb(prices.steps / 3, at_once=True)
            prices.improve(self._goal)
            yield

    def _price_maximum(self) -> Iterator[None]:
        """Bisect on the threshold."""
        high = self._goal
        close = max(float(self.problem.step) / 2, (high - float(self.bound)) / 200)
        while (high := min(high, self._goal)) - float(self.bound) > close * 0.99 and not self._done:
            middle = self._between(float(self.bound), high, 0.5)
            self._aim(middle)
            if (yield from self._refuted(CALLS_TO_REFUTE)):
                self._rule_out(middle)
            else:
                high = middle - float(self.problem.step)

    def _between(self, low: float, high: float, share: float) -> float:
        """A ceiling that share of the way up, midway between two values that can occur."""
        found, step = low + share * (high - low), float(self.problem.step)
        return min(high, (found // step + 0.5) * step if step else found)

    def _climb(self, most_steps: float, *, at_once: bool = False) -> Iterator[None]:
        """Search under ever higher ceilings, or `at_once` under the one that would be a proof."""
        stop, rise, last = min(self.steps + most_steps, self.allowance), 0.0, 0.0
        while len(self.problem.earliest) <= MOST_JOBS and self.steps < stop and not self._done:
            low, goal = float(self.bound), self._goal
            rise = rise or (goal - low) / 8
            near = at_once or goal - low <= 1.4 * rise
            ceiling = goal if near else self._between(low, goal, rise / (goal - low))
            self._aim(ceiling)
            if (
                not self.problem.is_sum
                and not at_once
                and (yield from self._refuted(CALLS_BEFORE_SEARCH))
            ):
                self._rule_out(ceiling)
                continue
            begun = self.steps
            if not (yield from self._search(ceiling, stop - self.steps)):
                return
            work = float(self.steps - begun)
            factor = (
                2.0 if work < max(1e6, 1.01 * last) or not last else log(GROWTH) / log(work / last)
            )
            if last > 1e6 and factor < 2 and self.steps > HOPELESS_AFTER * self.allowance:
                rises = (self._goal - float(self.bound)) / ((ceiling - low or rise) * factor)
                if log(work) + rises * log(GROWTH) > log(HOPELESS * self.allowance):
                    return  # The other core's time is better spent on the plan.
            rise, last = (ceiling - low or rise) * min(max(factor, 0.5), 2.0), work

    def _beams(self, most_steps: float) -> Iterator[None]:
        """Follow the labels that the prices favour, in ever wider beams.

        That packs a tight oven where annealing is stuck. With several ovens it does not help.
        """
        stop, width, share = self.steps + most_steps, FIRST_WIDTH, FIRST_AIM
        is_sum = self.problem.is_sum
        while len(self.problem.earliest) <= MOST_JOBS and self.steps < stop and not self._done:
            ceiling = self._between(float(self.bound), self._goal, 1 if is_sum else share)
            self._aim(ceiling)
            if not is_sum and (yield from self._refuted(CALLS_BEFORE_SEARCH)):
                self._rule_out(ceiling)
                continue
            asked = (ceiling, float(self.problem.step) / 2) if is_sum else (0.0, 1.0)
            plans = yield from self.relaxation.search(*asked, stop - self.steps, width)
            if plans:
                self.found.append(plans[0][2])
                yield from self._until_heard()
            if plans is None or (self._goal >= ceiling and width > WIDEST):
                return
            if is_sum or self._goal >= ceiling:
                width, share = 3 * width, min(1.0, share + (1 - share) / 2)

    def _search(self, ceiling: float, most_steps: float) -> Work:
        """Find the best plan within the ceiling, or rule it out. Returns whether that ended."""
        goal, is_sum = self._goal, self.problem.is_sum
        step = max(float(self.problem.step) / 2, AGREE / 2 * abs(goal))
        plans = yield from self.relaxation.search(
            *((ceiling, step) if is_sum else (0.0, 1.0)), most_steps
        )
        if plans:
            cost, _, layout = plans[0]
            if is_sum:
                self._rule_out(cost - step)
            if self.relaxation.searched.all():
                self.found.append(layout)
                yield from self._until_heard()
            if float(self.bound) < self._goal and (is_sum or self._goal >= ceiling):
                # Unless the search was eased, floats or `by_base` made the plan look too good.
                self._misled = self.relaxation.is_whole
                self.relaxation.tighten()
        elif plans is not None:
            self._rule_out(ceiling)
        return plans is not None

    def _until_heard(self) -> Iterator[None]:
        while self.found:
            yield

    def earliest_of_the_best(
        self,
    ) -> Generator[None, None, list[tuple[float, float, Layout]] | None]:
        """The plans that no other beats in both cost and end, among those as good as the best."""
        assert self.best is not None
        most = float(
            self.best.value + abs(self.best.value) * Fraction(AGREE) / 1000 + self.problem.step / 2
        )
        if self.relaxation.timely == self.problem.is_sum:
            self.relaxation = Relaxation(self.problem, self.best, timely=not self.problem.is_sum)
        self._aim(most)
        self.relaxation.tighten(wholly=True)
        if not self.relaxation.nodes:
            self.relaxation.lay_grid(self._reach(), self._first_nodes)
        return (yield from self.relaxation.search(most if self.problem.is_sum else 0.0, -1.0, 1e10))
