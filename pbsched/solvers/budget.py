"""A `Budget` is the clock of a solve, with its time limit, progress reports and cancelling."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from time import perf_counter, sleep
from typing import NamedTuple

from pbsched.model import Schedule
from pbsched.solvers import precompile
from pbsched.solvers.result import Plan

_REPORT_EVERY = 0.05
_WAIT = 0.2  # Seconds between looks at a compile in the background.
# A solver's best plans at one moment, which are written out only if they are asked for.
Plans = Callable[[], Iterable[Plan]]


@dataclass(frozen=True)
class Progress:
    """What a `progress` callback gets. To cancel the solve, raise an exception in the callback.

    Attributes
    ----------
    phase
        Either "compiling" or "solving".
    fraction
        The part of the current pass that is done, from 0 to 1.
    seconds
        How long the solve has taken, a first compile aside.
    value
        The value of the best plan so far, or None.
    bound
        No plan has a lower value. It is None if no bound is known yet.
    schedule
        The best schedule so far, or None. It is evaluated on first use, which may be after the
        solve has ended.
    """

    phase: str
    fraction: float
    seconds: float
    value: Fraction | None = None
    bound: Fraction | None = None
    _plans: Plans = field(default=tuple, repr=False, compare=False)
    _best_of: Callable[[Iterable[Plan]], Schedule | None] = field(
        default=lambda _: None, repr=False, compare=False
    )

    @cached_property
    def schedule(self) -> Schedule | None:
        return self._best_of(self._plans())


OnProgress = Callable[[Progress], object] | None


class BestSoFar(NamedTuple):
    """This is the best value that a search has found so far, with its bound and its plans."""

    value: Fraction | None = None
    bound: Fraction | None = None
    plans: Plans = tuple

    @classmethod
    def of(cls, schedule: Schedule | None, bound: Fraction | None) -> "BestSoFar":
        """Return the figures of a search that has this schedule, or none yet."""
        return cls(schedule.value, bound, lambda: [schedule.plan]) if schedule else cls(None, bound)


class Stop(Exception):
    """A limit was reached. The solver catches it and returns its best plan with a bound."""


class Budget:
    """A budget keeps the time of one solve, and reports its progress.

    Solvers call `tick` every few milliseconds, and compiled loops return to Python to do so.
    """

    def __init__(self, time_limit: float | None = None, progress: OnProgress = None) -> None:
        self.limit = math.inf if time_limit is None else time_limit
        self.progress = progress
        self._began = perf_counter()
        self._reported = -math.inf
        self._best_so_far: Callable[[], BestSoFar] = BestSoFar
        self._muted = False

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    def tick(self, fraction: float = 0.0) -> None:
        """Report if it is time to, and raise `Stop` past the limit.

        `fraction` is the part of the solver's current pass that is done.
        """
        seconds = self.seconds
        if seconds - self._reported >= _REPORT_EVERY:
            self._reported = seconds
            self.report("solving", fraction)
        if seconds >= self.limit:
            raise Stop("The time limit ran out.")

    def report(self, phase: str, fraction: float = 0.0) -> None:
        """Call the progress callback, if there is one."""
        if self.progress is not None:
            self.progress(Progress(phase, min(fraction, 1.0), self.seconds, *self._best_so_far()))

    def follow(self, best_so_far: Callable[[], BestSoFar]) -> None:
        """From now on, reports take their value, bound and plans from here."""
        if not self._muted:
            self._best_so_far = best_so_far

    @contextmanager
    def unreported(self) -> Iterator[None]:
        """Leave the values found in the block out of the reports, as it solves another problem."""
        before, self._muted = self._muted, True
        try:
            yield
        finally:
            self._muted = before

    def rewind(self, seconds: float) -> None:
        """Set the clock back, so that it reads this many seconds."""
        self._began = perf_counter() - seconds

    @contextmanager
    def loading(self, part: precompile.Part) -> Iterator[None]:
        """Wait until `precompile` has this part ready, and then run the block, which imports it.

        Neither the wait nor the block counts against the time limit.
        """
        before = self.seconds
        while part in precompile.pending():
            self.report("compiling")
            sleep(_WAIT)
            self.rewind(before)
        yield
        self.rewind(before)

    @property
    def left(self) -> float:
        """The seconds until the limit. Past it they are negative."""
        return self.limit - self.seconds

    @contextmanager
    def at_most(self, seconds: float) -> Iterator[None]:
        """Let the block use no more than `seconds` of what is left."""
        whole = self.limit
        self.limit = min(whole, self.seconds + seconds)
        try:
            yield
        finally:
            self.limit = whole
