"""A sweep that is solved a few points at a time, side by side, and keeps what it has."""

import os
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from fractions import Fraction
from functools import partial
from math import inf
from threading import Event
from time import perf_counter
from typing import Any

from pbsched.analysis.sweeps import SweepPoint, refining, shared, solved_at
from pbsched.analysis.sweeps.variable import Variable
from pbsched.errors import InputError
from pbsched.model.times.intervals import Span
from pbsched.solvers import rules
from pbsched.solvers.budget import OnProgress, Progress
from pbsched.solvers.result import Result
from pbsched.solvers.task import PYTHON_JOBS

THREADS = min(os.cpu_count() or 1, 4)
_LOOK_EVERY = 0.05  # Seconds between reports of progress.
# So few jobs are expected to take no time, even if the first solve was slow on a busy machine.
_FEW_JOBS = 5


class Study:
    """A sweep of one input, with the points that are solved so far.

    `now` is the result for the scenario as it is, and `options` go to `solve`. Each point is solved
    alone, and the plans are `shared` afterwards. So the points are the same in any order and on any
    number of threads.
    """

    def __init__(self, variable: Variable, now: Result, options: dict[str, Any]) -> None:
        self.variable, self.now, self.options = variable, now, options
        x = variable.present
        self.points = {} if x is None else {x: SweepPoint(x, now, variable.vary)}
        self._alone = dict(self.points)  # The points before they share their plans.
        self._solved, self._seconds = 0, 0.0  # How many points took how long.

    def among(self, values: Sequence[Fraction]) -> list[SweepPoint]:
        """Return the points that are solved, of those at these values."""
        return [self.points[x] for x in values if x in self.points]

    def wanted(self, first: Sequence[Fraction], spans: Sequence[Span]) -> list[Fraction]:
        """Return the values to solve: the `first` ones, and further ones near the best.

        Each round of further values, which lie in the `spans`, is added only once all before it are
        solved. So the list grows as the study advances.
        """
        values = [*first]
        for _ in range(refining.ROUNDS):
            if len(points := self.among(values)) == len(values):
                values = sorted({*values, *refining.closer(self.variable, points, spans)})
        return values

    def seconds_left(self, values: Sequence[Fraction]) -> float:
        """Guess how long the rest takes, from the points so far or the first solve."""
        if not (left := [x for x in values if x not in self.points]):
            return 0.0
        if self._solved:
            return len(left) * self._seconds / self._solved
        if (jobs := len(self.variable.instance.jobs)) <= _FEW_JOBS:
            return 0.0
        each = min(self.now.seconds, self.options.get("time_limit") or inf)
        effort = self.options.get("effort")
        if effort and (self._is_searched(left[0]) or self._is_searched(left[-1])):
            # A session's first solve also loads the search, so it says little.
            each = max(min(each, effort * (2 + jobs / 1000)), effort)
        return len(left) * each

    def _is_searched(self, x: Fraction) -> bool:
        """Return whether the point at `x` needs the local search, which takes its time."""
        try:
            other = self.variable.at(x)
        except InputError:
            return False
        return len(other.unlocked_jobs) > PYTHON_JOBS and bool(rules.against_lemma(other))

    def advance(
        self,
        values: Sequence[Fraction],
        seconds: float,
        progress: OnProgress = None,
        threads: int = THREADS,
    ) -> None:
        """Begin points for about this long, and finish those begun.

        `progress` is called in the caller's thread. An exception from it stops every solve at its
        next look at the clock, and the finished points stay.
        """
        left = [x for x in _coarse_first(values) if x not in self.points]
        began, stop, compiling = perf_counter(), Event(), Event()
        busy: set[Future[SweepPoint]] = set()

        def heed(inner: Progress) -> None:
            if stop.is_set():
                raise CancelledError
            if inner.phase == "compiling":
                compiling.set()

        solve_at = partial(solved_at, self.variable, progress=heed, **self.options)
        pool, finished, passed = ThreadPoolExecutor(threads, "sweep"), 0, 0.0
        try:
            while busy or (left and passed <= seconds):
                while left and len(busy) < threads and passed <= seconds:
                    busy.add(pool.submit(solve_at, left.pop(0)))
                done, busy = wait(busy, _LOOK_EVERY, FIRST_COMPLETED)
                for point in map(Future.result, done):
                    self.points[point.x] = self._alone[point.x] = point
                finished, passed = finished + len(done), perf_counter() - began
                if progress is not None:
                    phase = "compiling" if compiling.is_set() else "solving"
                    progress(Progress(phase, len(self.among(values)) / len(values), passed))
        finally:
            stop.set()
            pool.shutdown(wait=not compiling.is_set())  # A compile cannot be cut short.
            self.points = shared(self.variable, self._alone.values())
        if not compiling.is_set():
            self._solved, self._seconds = self._solved + finished, self._seconds + passed


def _coarse_first(values: Sequence[Fraction]) -> list[Fraction]:
    """Order values by ever finer steps, so that a sweep stopped early spans its range.

    The two ends come first. `k & -k` is the greatest power of two that divides k, so nine values go
    in the order 8, 0, 4, 2, 6, 1, 3, 5, 7.
    """
    ends = (0, len(values) - 1)
    return [values[k] for k in sorted(range(len(values)), key=lambda k: (k not in ends, -(k & -k)))]
