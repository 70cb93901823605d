"""The trade-off as far as a time limit allows: exact if it can be, else by solving under horizons.

Neither way can stand in for the other. Only the exact search of `frontier` proves that no plan lies
between two points, since ends can be closer together than any two horizons that may be given. But
outside the paper's model it takes few jobs, and if it is stopped it has no plan at all.

A horizon is a time by which every batch must end. A solve under a horizon h gives a plan that ends
at some m ≤ h, and so settles every horizon from m to h. The next horizon goes into the widest
stretch that is not yet settled.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, log10

from pbsched.analysis.compare import rated
from pbsched.analysis.frontier import tradeoff, unbeaten
from pbsched.errors import InputError
from pbsched.model import Schedule, evaluate
from pbsched.model.times.intervals import union
from pbsched.solvers import solve
from pbsched.solvers.budget import Budget, OnProgress, Progress
from pbsched.solvers.result import Result

_MOST_EXACT_JOBS = 300  # Beyond these, the exact frontier of a sum is always slow.
_EXACT_SHARE, _SOLVE_SHARE, _SPARE_SHARE = 0.35, 0.25, 0.03  # Of the time limit.
_SLOWEST = 10.0  # Seconds. A first solve that took longer was given more time, and says little.
# Horizons are multiples of the greatest power of ten that fits so many times into their range.
_FINEST = 200


@dataclass(frozen=True)
class Front:
    """Schedules of which none beats another in both value and makespan, the soonest first.

    A schedule is `proven` if no plan that ends by then is better. The front is `complete` if
    it is proven to be the whole frontier.
    """

    schedules: list[Schedule]
    proven: list[bool]
    complete: bool


def best_front(
    best: Result, time_limit: float, effort: float, progress: OnProgress = None
) -> Front:
    """Return the trade-off as far as `time_limit` seconds allow, not counting a compile.

    `best` is the scenario's own result, and `effort` is for each further solve.
    """
    search = _Search(best, Budget(time_limit, progress), effort)
    if exact := search.exact():
        return Front(exact[::-1], [True] * len(exact), complete=True)
    soonest = search.solve(search.instance.horizon, "makespan") if search.has_time() else None
    while search.has_time() and (horizon := search.next_horizon()) is not None:
        search.solve(horizon)
    front = search.front
    proven = [*map(search.is_proven, front)]
    # If no plan can end sooner than the optimal one, that plan is the whole frontier.
    alone = soonest is not None and soonest.lower_bound == front[-1].makespan
    return Front(front, proven, complete=alone and best.status == "optimal")


class _Search:
    """The plans found so far and the horizons tried, with a clock for all the solves together."""

    def __init__(self, best: Result, budget: Budget, effort: float) -> None:
        assert best.schedule is not None
        self.instance, self.budget, self.effort = best.schedule.instance, budget, effort
        self.front = [best.schedule]  # The plans that no other found beats, the soonest first.
        self.tried = {self.instance.horizon: best}  # The results, by horizon.
        self._began = 0.0  # When the present step, which is one solve or the exact search, began.
        self._overrun = 0.0  # The most that a step has taken beyond its limit.
        self._last = min(best.seconds, _SLOWEST)  # How long the last solve took.
        self._was_new = False  # Whether the last solve changed the front.

    def _follow(self, inner: Progress) -> None:
        """Report a step's progress, and take the time from its clock, which omits compiling."""
        self.budget.rewind(self._began + inner.seconds)
        self.budget.report(inner.phase, self.budget.seconds / (self.budget.limit or 1))

    def _left(self) -> float:
        """Return the seconds that are left, less a reserve for steps that overrun."""
        return self.budget.limit * (1 - _SPARE_SHARE) - self.budget.seconds - 2 * self._overrun

    def has_time(self) -> bool:
        """Return whether another solve can start. It cannot stop before it has a plan."""
        return self._left() > self._last / 2

    def exact(self) -> list[Schedule]:
        """Return the exact frontier, or nothing if that does not finish in its share of time."""
        instance = self.instance
        if len(instance.unlocked_jobs) <= _MOST_EXACT_JOBS or not instance.resolve().is_sum:
            with suppress(InputError):  # It is too large, or has a fault that a solve reports.
                limit = _EXACT_SHARE * self.budget.limit
                return tradeoff(instance, time_limit=limit, progress=self._follow)
        return []

    def solve(self, horizon: Fraction | None, objective: str | None = None) -> Result:
        """Solve with every batch to end by `horizon`, and keep the plan that is found."""
        budget, before = self.budget, self.front
        limit = max(min(self._left(), _SOLVE_SHARE * budget.limit), 0)
        limited = replace(self.instance, horizon=horizon)
        self._began = budget.seconds
        result = solve(
            limited, objective, time_limit=limit, effort=self.effort, progress=self._follow
        )
        budget.rewind(self._began + result.seconds)
        if result.schedule:
            self.front = unbeaten([*before, evaluate(self.instance, result.schedule.plan)])[::-1]
        if objective is None:
            self.tried[horizon] = result
        spent = budget.seconds - self._began
        self._overrun = max(self._overrun, spent - min(limit, result.seconds))
        self._last = spent
        self._was_new = self.front != before
        return result

    def is_proven(self, schedule: Schedule) -> bool:
        """Return whether some solve proves that no plan which ends as soon is better."""
        return any(
            rated(schedule, result).status == "optimal"
            for horizon, result in self.tried.items()
            if horizon is None or horizon >= schedule.makespan
        )

    def next_horizon(self) -> Fraction | None:
        """Return the horizon to try next, or None if all are settled.

        The first is the soonest end. Then comes the middle of the widest open stretch or, if the
        last solve found nothing new, its top, which may settle all of it. Horizons are round, to
        keep ticks small.
        """
        low, high = self.front[0].makespan, self.front[-1].makespan
        if low == high:
            return None
        step = Fraction(10) ** floor(log10((high - low) / _FINEST))
        if (soonest := ceil(low / step) * step) not in self.tried:
            return soonest
        settled = (
            (result.makespan or Fraction(0), horizon or result.makespan or Fraction(0))
            for horizon, result in self.tried.items()
        )
        spans = union([(Fraction(0), low), *settled, (high, high)])
        gaps = [(a, b) for (_, a), (b, _) in pairwise(spans) if b <= high]
        bottom, top = max(gaps, key=lambda gap: gap[1] - gap[0], default=(low, low))
        below = (ceil(top / step) - 1) * step
        if below <= bottom:
            return None
        return min(ceil((bottom + top) / 2 / step) * step, below) if self._was_new else below
