"""The trade-off as far as a time limit allows: exact if it can be, else by solving under horizons.

A solve under a horizon h gives a plan that ends at some m ≤ h, and so settles every horizon from m
to h. The next horizon goes into the widest stretch that is not yet settled.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, log10

from pbsched.analysis.compare import rated
from pbsched.analysis.frontier import tradeoff, unbeaten
from pbsched.errors import InputError
from pbsched.model import Instance, Schedule, evaluate
from pbsched.model.times.intervals import Span, union
from pbsched.solvers import rules, solve
from pbsched.solvers.budget import Budget, OnProgress, Progress
from pbsched.solvers.result import Result
from pbsched.solvers.task import exact_jobs

_LABELLED_JOBS = 300  # In the paper's model, beyond which the exact frontier of a sum is slow.
_EXACT_SHARE, _SOLVE_SHARE, _SPARE_SHARE = 0.35, 0.25, 0.03  # Of the time limit.
_SLOWEST = 10.0  # Seconds. A first solve that took longer was given more time, and says little.
_FINEST = 200  # Horizons are about this part of their whole range apart, or more.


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
    """From the scenario's `best` result, what is found in `time_limit` seconds, a compile aside.

    `effort` is for each solve.
    """
    assert best.schedule is not None
    instance = best.schedule.instance
    search = _Search(instance, Budget(time_limit, progress), effort, best.seconds)
    if exact := search.exact():
        return Front(exact[::-1], [True] * len(exact), complete=True)
    search.found.append(best.schedule)
    search.settle(instance.horizon, best)
    soonest = search.solve(instance.horizon, "makespan") if search.has_time() else None
    while search.has_time() and (horizon := search.next_horizon()) is not None:
        search.solve(horizon)
    front = search.front()
    proven = [*map(search.is_proven, front)]
    alone = soonest is not None and soonest.lower_bound == front[-1].makespan
    return Front(front, proven, complete=alone and best.status == "optimal")


class _Search:
    def __init__(self, instance: Instance, budget: Budget, effort: float, first: float) -> None:
        self.instance, self.budget, self.effort = instance, budget, effort
        self.found: list[Schedule] = []
        self.tried: dict[Fraction | None, Result] = {}  # By horizon.
        self.settled: list[Span] = []
        self._began = 0.0  # When the present step did.
        self._overrun = 0.0  # The most that a step has taken beyond its limit.
        self._last = min(first, _SLOWEST)  # How long the last solve took.
        self._was_new = False

    def _follow(self, inner: Progress) -> None:
        """A step's own clock leaves compiling out, so ours is set by it."""
        self.budget.rewind(self._began + inner.seconds)
        self.budget.report(inner.phase, self.budget.seconds / (self.budget.limit or 1))

    def _left(self) -> float:
        budget = self.budget
        return budget.limit * (1 - _SPARE_SHARE) - budget.seconds - 2 * self._overrun

    def has_time(self) -> bool:
        """A solve cannot be cut short until it has a first plan, so it needs a fair start."""
        return self._left() > self._last / 2

    def exact(self) -> list[Schedule]:
        """The exact frontier, if it is likely to be quick and then is."""
        instance, goal = self.instance, self.instance.resolve()
        if rules.against_lemma(instance, goal):
            likely = len(instance.unlocked_jobs) <= exact_jobs(instance, goal)
        else:
            likely = len(instance.unlocked_jobs) <= _LABELLED_JOBS or not goal.is_sum
        if likely:
            with suppress(InputError):  # A fault of the scenario's comes up again in a solve.
                limit = _EXACT_SHARE * self.budget.limit
                return tradeoff(instance, time_limit=limit, progress=self._follow)
        return []

    def solve(self, horizon: Fraction | None, objective: str | None = None) -> Result:
        budget, before = self.budget, self.front()
        limit = max(min(self._left(), _SOLVE_SHARE * budget.limit), 0)
        limited = replace(self.instance, horizon=horizon)
        self._began = budget.seconds
        result = solve(
            limited, objective, time_limit=limit, effort=self.effort, progress=self._follow
        )
        budget.rewind(self._began + result.seconds)
        if result.schedule:
            self.found.append(evaluate(self.instance, result.schedule.plan))
        if objective is None:
            self.settle(horizon, result)
        spent = budget.seconds - self._began
        self._overrun = max(self._overrun, spent - min(limit, result.seconds))
        self._last = spent
        self._was_new = bool(result.schedule) and self.front() != before
        return result

    def settle(self, horizon: Fraction | None, result: Result) -> None:
        self.tried[horizon] = result
        if (until := result.makespan if horizon is None else horizon) is not None:
            self.settled.append((result.makespan or Fraction(0), until))

    def front(self) -> list[Schedule]:
        return unbeaten(self.found)[::-1]

    def is_proven(self, schedule: Schedule) -> bool:
        return any(
            rated(schedule, result).status == "optimal"
            for horizon, result in self.tried.items()
            if horizon is None or horizon >= schedule.makespan
        )

    def next_horizon(self) -> Fraction | None:
        """First the soonest end. Then the middle of the widest stretch or, if the last solve found
        nothing new, its top, which may settle all of it. Horizons are round, to keep ticks small.
        """
        front = self.front()
        low, high = front[0].makespan, front[-1].makespan
        if low == high:
            return None
        step = Fraction(10) ** floor(log10((high - low) / _FINEST))
        if (soonest := ceil(low / step) * step) not in self.tried:
            return soonest
        spans = union([(Fraction(0), low), *self.settled, (high, high)])
        gaps = [(a, b) for (_, a), (b, _) in pairwise(spans) if b <= high]
        bottom, top = max(gaps, key=lambda gap: gap[1] - gap[0], default=(low, low))
        below = (ceil(top / step) - 1) * step
        if below <= bottom:
            return None
        return min(ceil((bottom + top) / 2 / step) * step, below) if self._was_new else below
