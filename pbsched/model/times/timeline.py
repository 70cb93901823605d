"""When a batch starts and ends."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import inf
from typing import Any, Generic, NamedTuple, TypeVar

from pbsched.model.times.intervals import Occurrence

Time = TypeVar("Time", Fraction, int)
NEVER: Any = inf  # The start and the end of a batch that fits nowhere.


class Window(NamedTuple, Generic[Time]):
    """A batch may start from `opens` until before `shuts`, and must then end by `limit`.

    The oven was last restored at `reset`, from which its wear counts.
    """

    opens: Time
    shuts: Time
    limit: Time
    reset: Time


def windows_between(
    stops: Iterable[Occurrence], horizon: Fraction | None, *, restoring: bool
) -> list[Window[Fraction]]:
    """Return the windows from time 0 on, around `stops` that come in order of their start.

    The last window is endless, unless a stop or the horizon is.

    An unattended stop shuts a window, but only a closure limits it. With an unattended stop from 5
    to 8 and a closure from 10 on, the windows are 0 to 5 and 8 to 10, and both have the limit 10.
    With `restoring`, the end of a service is the reset of the windows after it.
    """
    found: list[Window[Fraction]] = []
    opens = zero = Fraction(0)
    reset: Fraction | None = None
    # The windows since the last closure, as (opens, shuts, reset). The next closure is their limit.
    unlimited = []
    for start, end, kind, _, _ in chain(stops, [Occurrence(NEVER, NEVER, "closed")]):
        if opens >= start:
            opens = max(opens, end)
        else:
            if horizon is None or opens <= horizon:
                unlimited.append((opens, start, zero if reset is None else reset))
            opens = end
        if kind != "unattended":
            limit = start if horizon is None else min(start, horizon)
            found += [Window(begins, shuts, limit, new) for begins, shuts, new in unlimited]
            unlimited.clear()
        if kind == "service" and restoring:
            reset = end if reset is None else max(reset, end)
    return found


class Timeline(Generic[Time]):
    """An oven's windows, in fractions or in a solver's ticks, which are whole small units of time.

    A batch that starts at s ends at `length + reset + stretch(s − reset)`, where stretch(t) is
    (1 + rate)·t, and `length` is what the batch would take at time 0 in a new oven.
    """

    def __init__(self, windows: Iterable[Window[Time]], stretch: Callable[[Time], Time]) -> None:
        self.windows: list[Window[Time]] = list(windows)
        self.stretch: Callable[[Time], Time] = stretch
        self.shuts: list[Time] = [window.shuts for window in self.windows]
        # For each window, rate·reset: what the last service takes off the end of its batches.
        self.credits: list[Time] = []
        # How often `run` has tried a window in vain. Once that passes the number of windows, it is
        # worth making the tables `rooms` and `roomier`, by which `run` skips those too small.
        self.misses = 0
        last = credit = None
        for window in self.windows:
            if credit is None or window.reset is not last:  # Many windows in a row share a reset.
                last, credit = window.reset, window.reset and stretch(window.reset) - window.reset
            self.credits.append(credit)

    @cached_property
    def rooms(self) -> list[Time]:
        """For each window, the greatest length that fits it."""
        return [
            NEVER if window.limit == NEVER else window.limit - self.stretch(window.opens) + credit
            for window, credit in zip(self.windows, self.credits, strict=True)
        ]

    @cached_property
    def roomier(self) -> list[int]:
        """For each window, the next one with more room, or else the number of windows."""
        found, waiting = [len(self.rooms)] * len(self.rooms), list[int]()
        for k, room in enumerate(self.rooms):
            while waiting and self.rooms[waiting[-1]] < room:
                found[waiting.pop()] = k
            waiting.append(k)
        return found

    @property
    def is_endless(self) -> bool:
        """Whether every batch fits sooner or later."""
        return bool(self.windows) and self.windows[-1].shuts == self.windows[-1].limit == NEVER

    def window_at(self, time: Time) -> int:
        """Return the index of the first window that shuts after `time`, or else their number."""
        return bisect_right(self.shuts, time)

    def end_from(self, start: Time, length: Time, window: int) -> Time:
        """Return when a batch ends if it starts then in this window, whether it fits or not."""
        end, credit = length + self.stretch(start), self.credits[window]
        return end - credit if credit else end

    def reset_at(self, start: Time) -> Time:
        return self.windows[self.window_at(start)].reset

    def run_with_margin(
        self, ready: Time, length: Time, setup: Time, margin: Time
    ) -> tuple[Time, Time]:
        """Return `run` for a batch that must also fit its window if it starts `margin` later.

        Nothing deteriorates where there is a margin, so it acts as a longer set-up would.
        """
        if not margin:
            return self.run(ready, length, setup)
        start, end = self.run(ready + margin, length, setup + margin)
        return start - margin, end - margin

    def run(self, ready: Time, length: Time, setup: Time | None = None) -> tuple[Time, Time]:
        """Return the earliest start of a batch from `ready` on, and its end.

        A `setup` of this length must lie in the same window, just before the start. The caller sees
        to it that the oven is free for it.
        """
        k, count = bisect_right(self.shuts, ready), len(self.shuts)
        needed = length + self.stretch(setup) if setup else length
        while k < count:
            if self.misses > count and self.rooms[k] < needed:
                k = self.roomier[k]
                continue
            opens, shuts, limit, _ = self.windows[k]
            start = max(ready, opens + setup if setup else opens)
            if start < shuts and (end := self.end_from(start, length, k)) <= limit:
                return start, end
            k, self.misses = k + 1, self.misses + 1
        return NEVER, NEVER
