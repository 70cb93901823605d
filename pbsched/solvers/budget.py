"""The clock of a solve: time limits, progress reports and cancelling."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from time import perf_counter

_REPORT_EVERY = 0.05


@dataclass(frozen=True)
class Progress:
    """What a `progress` callback gets. To cancel the solve, raise an exception in the callback.

    `phase` is "compiling" or "solving", and `fraction` the part of the current pass that is done.
    `value` is that of the best plan so far, and no plan is below `bound`. Either may be None.
    """

    phase: str
    fraction: float
    seconds: float
    value: Fraction | None = None
    bound: Fraction | None = None


OnProgress = Callable[[Progress], object] | None
Standing = Callable[[], tuple[Fraction | None, Fraction | None]]  # The best value, and the bound.


class Stop(Exception):
    """A limit was reached. The solver catches it and returns its best plan with a bound."""


class Budget:
    """Solvers call `tick` every few milliseconds; compiled loops return to Python to do so."""

    def __init__(self, time_limit: float | None = None, progress: OnProgress = None) -> None:
        self.limit = math.inf if time_limit is None else time_limit
        self._progress = progress
        self._began = perf_counter()
        self._reported = -math.inf
        self._standing: Standing = lambda: (None, None)
        self._aside = False

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    def tick(self, fraction: float = 0.0) -> None:
        seconds = self.seconds
        if seconds - self._reported >= _REPORT_EVERY:
            self._reported = seconds
            self.report("solving", fraction)
        if seconds >= self.limit:
            raise Stop("The time limit ran out.")

    def report(self, phase: str, fraction: float = 0.0) -> None:
        if self._progress is not None:
            self._progress(Progress(phase, min(fraction, 1.0), self.seconds, *self._standing()))

    def follow(self, standing: Standing) -> None:
        """From now on, reports take their value and bound from here."""
        if not self._aside:
            self._standing = standing

    @contextmanager
    def aside(self) -> Iterator[None]:
        """The block solves another problem, so its values are not reported."""
        before, self._aside = self._aside, True
        try:
            yield
        finally:
            self._aside = before

    @contextmanager
    def reworded(self, change: Callable[[Progress], Progress]) -> Iterator[None]:
        """The block solves a part of the problem, and `change` makes its reports the whole's."""
        before = progress, _ = self._progress, self._standing
        self._progress = progress and (lambda report: progress(change(report)))
        try:
            yield
        finally:
            self._progress, self._standing = before

    def rewind(self, seconds: float) -> None:
        self._began = perf_counter() - seconds

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Keep the block, such as the import of Numba, off the clock."""
        before = self.seconds
        yield
        self.rewind(before)

    @contextmanager
    def at_most(self, seconds: float) -> Iterator[None]:
        """Let the block use no more than `seconds` of what is left."""
        whole = self.limit
        self.limit = min(whole, self.seconds + seconds)
        try:
            yield
        finally:
            self.limit = whole
