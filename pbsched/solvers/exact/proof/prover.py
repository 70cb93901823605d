"""The prover raises the bound, first with prices and then by searching under a rising ceiling.

A ceiling is a float, and the bound is exact. The bound rises only past a ceiling within which no
plan was found, so a ceiling that was rounded can waste work but cannot make the bound false.

For a sum the prices give a bound directly. For a maximum, a ceiling gives each job a deadline, by
which it costs no more than that. The prices *refute* those deadlines if their bound is above 0.
"""

from collections.abc import Generator, Iterator
from fractions import Fraction
from math import inf, log

from pbsched.model import Schedule
from pbsched.solvers.budget import Budget
from pbsched.solvers.exact.proof import branching
from pbsched.solvers.exact.proof.labels import MOST_JOBS
from pbsched.solvers.exact.proof.relaxation import FloatPlan, Relaxation
from pbsched.solvers.kernel.arrays import Layout
from pbsched.solvers.kernel.floats import deadlines
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import AGREE

FIRST_CELLS, MOST_CELLS = 100_000, 4_000_000  # Of a grid: nodes times jobs times ovens.
# Steps of search before any work on the prices, which for a maximum is a whole bisection.
FIRST_TRY, FIRST_TRY_MAXIMUM = 300_000, 4_000_000
GROWTH = 4  # Each search under a higher ceiling is meant to take this many times as long.
# A proof is given up if it would need HOPELESS times all the steps allowed, but only once the share
# HOPELESS_AFTER of them has been used.
HOPELESS, HOPELESS_AFTER = 30, 0.15
GRID_SHARE = 1.5  # A finer grid is laid only if this many times its likely work is left.
SEARCH_SHARE = 0.5  # Of the work on a grid's prices, what the search gets before a finer grid.
# The most tries of new prices: for a sum, to refute deadlines, and to do that before a search.
MOST_CALLS, CALLS_TO_REFUTE, CALLS_BEFORE_SEARCH = 600, 100, 20
TARGET_SHARE = 0.05  # To refute deadlines, the bound aims at this share of the prices' sum.
FIRST_WIDTH, WIDEST = 20, 2000  # Labels a layer. A beam past WIDEST that fails is the last.
FIRST_SHARE = 0.4  # For a maximum, the first beam has its ceiling this far up the gap.
# On the last grid of a lone oven, the exact search first gets this share of all steps. The beams
# then get the second share of those that are left.
BEFORE_BEAMS, BEAM_SHARE = 0.08, 0.4
RESOLUTION = 2.0**-46  # Two ceilings that differ by less than this share are not told apart.
Work = Generator[None, None, bool]  # It yields after each turn, and then returns its answer.


class Prover:
    """A prover works in short turns, between which its caller may exchange plans with it.

    Each job of the `problem` must fit some oven when alone. `best` is the best plan so far, if any,
    `bound` is a true lower bound, and `steps`, kept as `allowance`, is how much work it may do.

    After a turn the caller takes the plans out of `found`, scores them, and may set a better `best`
    or `bound`. No plan is ever below `bound`, and `infeasible` is set only if there is no plan.
    """

    def __init__(self, problem: Problem, best: Schedule | None, bound: Fraction, steps: float):
        self.problem, self.best, self.bound, self.allowance = problem, best, bound, steps
        self.found: list[Layout] = []
        self.infeasible, self.finished, self._spent = False, False, 0
        self._ceiling_limit, self._retreat = inf, 0.0
        self.relaxation = Relaxation(problem, best)
        self._compile()

    def _compile(self) -> None:
        """Call each compiled loop now, in the thread that can say so and stop the clock."""
        if not branching.search.signatures:  # type: ignore[attr-defined]
            small = Relaxation(self.problem, None)
            small.lay_grid(1.0, 2)
            deadlines(self.problem.costs, 0.0)
            small.prices.improve(1.0)
            next(small.search(0.0, 1.0, 1))

    @property
    def steps(self) -> int:
        """The work so far."""
        return self._spent + self.relaxation.steps

    @property
    def _top_ceiling(self) -> float:
        """The highest ceiling worth a search, as a rule just below the best plan's value."""
        assert self.best is not None
        return min(self.problem.just_below(self.best.value), self._ceiling_limit)

    @property
    def has_results(self) -> bool:
        """Whether the caller should take a plan or a proof before the next turn."""
        is_decided = self.infeasible or (self.best is not None and self._gap_is_closed)
        return bool(self.found) or (is_decided and not self.finished)

    def work(self) -> Iterator[None]:
        """Yield after each turn, until the proof is over or no more of it is worth trying."""
        yield from self._work()
        self.finished = True
        yield

    def _work(self) -> Iterator[None]:
        """Price and search on ever finer grids, and give the last grid all the steps left."""
        if self.best is None:
            yield from self._find_any_plan()
            yield from self._wait_for_scoring()
            if self.best is None:
                return
            self._spent, self.relaxation = self.steps, Relaxation(self.problem, self.best)
        self._set_deadlines(self._top_ceiling)
        until, nodes = self._grid_end(), self._first_nodes
        while not self._should_stop:
            self.relaxation.lay_grid(until, nodes)
            if nodes == self._first_nodes:
                steps = FIRST_TRY if self.problem.is_sum else FIRST_TRY_MAXIMUM
                yield from self._raise_ceiling(steps, at_once=True)
            begun = self.steps
            yield from self._price_sum() if self.problem.is_sum else self._price_maximum()
            spent, left = self.steps - begun, self.allowance - self.steps
            # Pricing takes work in proportion to the nodes. A grid is the last if it is exact, or
            # if the next could not be much finer.
            affordable = nodes * left / max(spent, 1) / GRID_SHARE
            nodes = int(min(4 * nodes, MOST_CELLS / self.relaxation.cells_a_node, affordable))
            last = self.relaxation.exact or nodes < 1.5 * self.relaxation.nodes
            if not last:
                yield from self._raise_ceiling(spent * SEARCH_SHARE)
                continue
            # Beams are for a lone oven, and only if the search may not run to its end.
            if len(self.relaxation.alone) == 1 and self.allowance < inf:
                yield from self._raise_ceiling(BEFORE_BEAMS * self.allowance)
                yield from self._beams(BEAM_SHARE * (self.allowance - self.steps))
            yield from self._raise_ceiling(inf)
            return

    @property
    def _first_nodes(self) -> int:
        """How many nodes the first grid has."""
        jobs = len(self.problem.earliest)
        return max(2, min(FIRST_CELLS // self.relaxation.alone.size, 75 * jobs))

    @property
    def _should_stop(self) -> bool:
        """Whether the proof is done, or all its steps are spent."""
        return self._gap_is_closed or self.steps >= self.allowance

    def _may_search(self, stop: float) -> bool:
        """Return whether the jobs are few enough for a search, and steps are left until `stop`."""
        few = len(self.problem.earliest) <= MOST_JOBS
        return few and self.steps < stop and not self._should_stop

    @property
    def _gap_is_closed(self) -> bool:
        """Whether the bound has reached the top ceiling, as nearly as floats can show."""
        return self._top_ceiling - float(self.bound) <= self._resolution(self._top_ceiling)

    def _resolution(self, ceiling: float) -> float:
        """Return the least difference that counts, between the bound and this ceiling."""
        return RESOLUTION * max(abs(float(self.bound)), abs(ceiling))

    def _grid_end(self) -> float:
        """Return when costs no longer change, or else a time well past the best plan's end."""
        relaxation, shop = self.relaxation, self.relaxation.shop
        closing = shop.machine.limits[shop.ovens["last_window"] - 1].max()
        costs, firm = relaxation.costs, relaxation.deadline[relaxation.deadline < inf]
        flat = max(costs.after.max(initial=0), firm.max(initial=0)) + shop.jobs["base"].min()
        if self.best is None:
            return float(closing if closing < inf else flat)
        start = shop.ovens["start"].min()
        span = float(self.best.makespan) - start + shop.jobs["base"].max()
        if costs.slope.any():
            return float(min(closing, start + 1.15 * span))
        return float(min(closing, flat, start + 2 * span))

    def _set_deadlines(self, most: float) -> None:
        """For a maximum, give each job the deadline by which it costs this much at most."""
        if not self.problem.is_sum:
            self.relaxation.set_deadlines(deadlines(self.problem.costs, most))

    def _rule_out(self, most: float) -> None:
        """Raise the bound, given that no plan has a value of this or less."""
        self.bound = max(self.bound, self.problem.at_least(most, strictly=True))

    def _find_any_plan(self) -> Iterator[None]:
        """Find a plan that keeps the firm dates and fits the windows, or show that none does."""
        self.relaxation.lay_grid(self._grid_end(), self._first_nodes)
        self.infeasible = yield from self._refute_deadlines(CALLS_TO_REFUTE)
        if len(self.problem.earliest) <= MOST_JOBS and not self.infeasible:
            self.relaxation.tighten(wholly=True)
            search = self.relaxation.search(0.0, 1.0, self.allowance)
            try:
                while self.best is None:
                    yield next(search)
            except StopIteration as done:
                self.infeasible = done.value == []
                self.found += [plan.layout for plan in done.value or []]

    def _refute_deadlines(self, calls: int) -> Work:
        """Return whether prices show that the deadlines cannot all be met."""
        prices = self.relaxation.prices
        while prices.bound <= 0 and prices.calls < calls and not prices.converged:
            prices.improve(TARGET_SHARE * prices.best.sum())
            yield
        return prices.bound > 0

    def _refute(self, ceiling: float, calls: int) -> Work:
        """For a maximum, set a ceiling's deadlines, and return whether prices rule it out."""
        self._set_deadlines(ceiling)
        if self.problem.is_sum or not (yield from self._refute_deadlines(calls)):
            return False
        self._rule_out(ceiling)
        return True

    def _price_sum(self) -> Iterator[None]:
        """Improve the prices until their bound on a sum has converged."""
        prices = self.relaxation.prices
        while True:
            self.bound = max(self.bound, self.problem.at_least(prices.bound))
            if prices.converged or prices.calls > MOST_CALLS or self._should_stop:
                return
            # Rough prices may already be enough for a proof, so try one briefly.
            if prices.calls == 40:
                yield from self._raise_ceiling(prices.steps / 3, at_once=True)
            prices.improve(self._top_ceiling)
            yield

    def _price_maximum(self) -> Iterator[None]:
        """Bisect for the highest ceiling whose deadlines the prices refute."""
        high = self._top_ceiling
        close = max(float(self.problem.step) / 2, (high - float(self.bound)) / 200)
        close = max(close, 4 * self._resolution(high))
        while min(high, self._top_ceiling) - float(self.bound) > close * 0.99:
            if self._should_stop:
                return
            middle = self._ceiling_at(0.5, min(high, self._top_ceiling))
            if not (yield from self._refute(middle, CALLS_TO_REFUTE)):
                high = middle - float(self.problem.step)

    def _ceiling_at(self, share: float, high: float) -> float:
        """Return a ceiling about this share of the way from the bound to `high`, and at most that.

        Where values come in whole steps, it lies halfway between two, where rounding does no harm.
        """
        low, step = float(self.bound), float(self.problem.step)
        found = low + max(share * (high - low), self._resolution(high))
        return min(high, (found // step + 0.5) * step if step else found)

    def _raise_ceiling(self, most_steps: float, *, at_once: bool = False) -> Iterator[None]:
        """Search under ever higher ceilings, or `at_once` under the one that would be a proof.

        Each ceiling is `rise` above the bound. That is adjusted, by a factor of 0.5 to 2, so that
        each search takes about GROWTH times the work of the one before, which is `last`. The work
        is taken to grow exponentially with the ceiling, which also tells when a proof is hopeless.
        """
        stop, rise, last = min(self.steps + most_steps, self.allowance), 0.0, 0.0
        while self._may_search(stop):
            low, goal = float(self.bound), self._top_ceiling
            rise = rise or (goal - low) / 8
            near = at_once or goal - low <= 1.4 * rise
            ceiling = goal if near else self._ceiling_at(rise / (goal - low), goal)
            if at_once:
                self._set_deadlines(ceiling)
            elif (yield from self._refute(ceiling, CALLS_BEFORE_SEARCH)):
                continue
            begun = self.steps
            if not (yield from self._search(ceiling, stop - self.steps)):
                return
            work = float(self.steps - begun)
            cheap = work < max(1e6, 1.01 * last) or not last
            factor = 2.0 if cheap else log(GROWTH) / log(work / last)
            if last > 1e6 and factor < 2 and self.steps > HOPELESS_AFTER * self.allowance:
                rises = (self._top_ceiling - float(self.bound)) / ((ceiling - low or rise) * factor)
                if log(work) + rises * log(GROWTH) > log(HOPELESS * self.allowance):
                    return  # The other core's time is better spent on the plan.
            rise, last = (ceiling - low or rise) * min(max(factor, 0.5), 2.0), work

    def _beams(self, most_steps: float) -> Iterator[None]:
        """Follow the labels that the prices favour, in ever wider beams.

        That packs a tight oven where annealing is stuck. With several ovens it does not help.
        """
        stop, width, share = self.steps + most_steps, FIRST_WIDTH, FIRST_SHARE
        is_sum = self.problem.is_sum
        while self._may_search(stop):
            ceiling = self._ceiling_at(1 if is_sum else share, self._top_ceiling)
            if (yield from self._refute(ceiling, CALLS_BEFORE_SEARCH)):
                continue
            step = float(self.problem.step) / 2
            plans = yield from self.relaxation.search(ceiling, step, stop - self.steps, width)
            if plans:
                self.found.append(plans[0].layout)
                yield from self._wait_for_scoring()
            # If the top ceiling is not below this one, the beam has found no better plan.
            if plans is None or (self._top_ceiling >= ceiling and width > WIDEST):
                return
            if is_sum or self._top_ceiling >= ceiling:
                width, share = 3 * width, min(1.0, share + (1 - share) / 2)

    def _search(self, ceiling: float, most_steps: float) -> Work:
        """Find the best plan within the ceiling, or rule it out. Return False if it was cut short.

        A plan that leaves jobs out or uses a bridge may not be real. If it decides nothing, the
        relaxation is tightened for the next search.
        """
        relaxation, top, is_sum = self.relaxation, self._top_ceiling, self.problem.is_sum
        step = float(self.problem.step) / 2 or AGREE / 4 * abs(top)
        plans = yield from relaxation.search(ceiling, step, most_steps)
        if plans:
            cost, _, layout = plans[0]
            if is_sum:
                self._rule_out(cost - step - relaxation.rounding_error)
            if relaxation.searched.all():
                self.found.append(layout)
                yield from self._wait_for_scoring()
            if not self._gap_is_closed and (is_sum or self._top_ceiling >= ceiling):
                if relaxation.finds_real_plans and self._top_ceiling >= top:
                    self._retreat_from(ceiling)
                relaxation.tighten()
        elif plans is not None:
            self._rule_out(ceiling)
        return plans is not None

    def _retreat_from(self, ceiling: float) -> None:
        """Keep below a ceiling within which a real plan only seems to be.

        Floats can make it seem so, and so can a running cost that is charged on base times only.
        The bound on a sum has then risen as far as it can. A maximum tries ever further below.
        """
        least = max(float(self.problem.step), 16 * self._resolution(ceiling))
        self._retreat = inf if self.problem.is_sum else max(16 * self._retreat, least)
        self._ceiling_limit = max(float(self.bound), ceiling - self._retreat)

    def _wait_for_scoring(self) -> Iterator[None]:
        """Yield until the caller has taken the plans that were found."""
        while self.found:
            yield

    def earliest_of_the_best(self, budget: Budget) -> FloatPlan | None:
        """Return the plan that ends first of those as good as the best, or None after much work.

        No tied plan ends before it, though it may itself be no tie when scored exactly.
        """
        assert self.best is not None
        value = self.best.value
        most = float(value + (self.problem.step / 2 or abs(value) * Fraction(AGREE) / 1000))
        if self.relaxation.deadlines_only and self.problem.is_sum:
            self.relaxation = Relaxation(self.problem, self.best)
        self._set_deadlines(most)
        self.relaxation.tighten(wholly=True)
        if not self.relaxation.nodes:
            self.relaxation.lay_grid(self._grid_end(), self._first_nodes)
        search = self.relaxation.search(most, -1.0, 1e10)
        try:
            while True:
                next(search)
                budget.tick()
        except StopIteration as done:
            plans: list[FloatPlan] = done.value or []
        return min(plans, key=lambda plan: plan.end, default=None)
