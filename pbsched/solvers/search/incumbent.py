"""Keep the best plan and the best bound of a search, and decide what they prove."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import inf
from operator import attrgetter

from pbsched.model import Schedule
from pbsched.model.earliest import meets_bound
from pbsched.model.times.timeline import NEVER
from pbsched.solvers.budget import BestSoFar
from pbsched.solvers.exact.proof.prover import Prover
from pbsched.solvers.heuristics.local_search import LocalSearch
from pbsched.solvers.kernel.arrays import Layout
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import AGREE
from pbsched.solvers.result import Plan, is_true_bound


class Incumbent:
    """The incumbent is the best plan that a search has found, with the best bound.

    `best` and `bound` are true at any moment. The bound is NEVER if there is no plan.

    Scoring a plan exactly takes time, so the best `layout` in floats may not be scored yet. A bound
    above a valid plan shows a defect. Then the search is not `trusted` with any further bound, and
    falls back on the one that it began with. Of two equal plans, the best has the lower `tie`.
    """

    def __init__(self, problem: Problem, bound: Fraction, epsilon: Fraction) -> None:
        self.problem, self.epsilon, self.trusted = problem, epsilon, True
        self.bound = self._first_bound = bound
        self.best: Schedule | None = None
        self.layout: Layout | None = None
        self.tie: Callable[[Schedule], Fraction | float] = attrgetter("makespan")
        # `_rough` is the (overwait, value, tie-break) of `layout`, in floats.
        self._rough, self.is_unscored = (inf, inf, inf), False

    @property
    def proven(self) -> bool:
        """Whether the best plan is proven optimal, or it is proven that there is no plan."""
        if self.best is None:
            return bool(self.bound == NEVER)
        bound = self.bound + self.problem.ticks.tolerance(self.best.value)
        return self.bound <= self.best.value and meets_bound(self.best, bound)

    @property
    def is_enough(self) -> bool:
        """Whether the search may stop."""
        return self.proven or bool(self.best and meets_bound(self.best, self.bound, self.epsilon))

    def offer(self, found: Schedule | None) -> None:
        """Keep a schedule if it meets the firm dates and is the best so far."""
        if found and not found.missed:
            known = filter(None, [self.best, found])
            self.best = min(known, key=lambda schedule: (schedule.merit, self.tie(schedule)))
            self.raise_bound(self.bound)  # This checks the bound against the new plan.

    def raise_bound(self, bound: Fraction) -> None:
        """Take a bound if it is higher, unless the best plan shows that it is false."""
        if self.trusted:
            self.bound = max(self.bound, bound)
            if self.best and not is_true_bound(self.bound, self.best.value):
                self.bound, self.trusted = self._first_bound, False

    def update_from_search(self, search: LocalSearch, *, score: bool) -> None:
        """Take an annealer's best plan. It is scored if asked for, or if it may end the search."""
        if (rough := search.best_rank) < self._rough:
            self._rough, self.layout, self.is_unscored = rough, search.start(), True
        score = score or self._rough[1] <= self.bound * (1 + self.epsilon)
        if score and self.is_unscored:
            self.is_unscored = False
            self.offer(self.problem.scored(self.layout))

    def exchange_with(self, prover: Prover) -> None:
        """Take the prover's plans and bound, and give it the best of both."""
        while prover.found:
            self.offer(self.problem.scored(prover.found.pop()))
        self.raise_bound(NEVER if prover.infeasible else prover.bound)
        prover.best = self.best
        if self.bound != NEVER:
            prover.bound = max(prover.bound, self.bound)

    def best_so_far(self) -> BestSoFar:
        """Return the figures for a progress report.

        A plan that is not scored yet counts at its value in floats, rounded up.
        """
        ticks = self.problem.ticks
        best, layout = self.best, self.layout if self.is_unscored else None
        values, rough = [best.value] if best else [], self._rough[1]
        if layout and ticks.lines:
            values.append(max(Fraction(rough + abs(rough) * AGREE), self.bound))

        def plans() -> Iterator[Plan]:
            if best:
                yield best.plan
            if layout:
                yield ticks.shop_plan(layout.rows(ticks))

        return BestSoFar(min(values, default=None), self.bound, plans)
