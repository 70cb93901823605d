"""When a batch starts and ends."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import inf
from typing import Any, Generic, NamedTuple, TypeVar

from pbsched.model.times.intervals import Occurrence, union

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
    stops: Sequence[Occurrence], horizon: Fraction | None, *, restoring: bool
) -> list[Window[Fraction]]:
    """The windows from time 0 on. The last is endless, unless an interval or the horizon is."""
    zero, last = Fraction(0), NEVER if horizon is None else horizon
    closes = [*sorted(stop.start for stop in stops if stop.kind != "unattended"), NEVER]
    resets = sorted(stop.end for stop in stops if stop.kind == "service" and restoring)
    found, opens = [], zero
    for shuts, reopens in [*union(stop[:2] for stop in stops), (NEVER, NEVER)]:
        if opens < shuts and opens <= last:
            limit, passed = closes[bisect_left(closes, shuts)], bisect_right(resets, opens)
            found.append(
                Window(opens, shuts, min(limit, last), resets[passed - 1] if passed else zero)
            )
        opens = max(opens, reopens)
    return found


class Timeline(Generic[Time]):
    """An oven's windows, in fractions or in a solver's whole ticks.

    A batch that starts at s ends at `length + reset + stretch(s − reset)`, where stretch(t) is
    (1 + rate)·t, and `length` is what the batch would take at time 0 in a new oven.
    """

    def __init__(self, windows: Iterable[Window[Time]], stretch: Callable[[Time], Time]) -> None:
        self.windows: list[Window[Time]] = list(windows)
        self.stretch: Callable[[Time], Time] = stretch
        self.shuts: list[Time] = [window.shuts for window in self.windows]
        # What the last service takes off the end of each window's batches.
        self.credits: list[Time] = [w.reset and stretch(w.reset) - w.reset for w in self.windows]
        # rooms[k] is the greatest length that fits window k, and roomier[k] the next to take more.
        self.rooms: list[Time] = [
            NEVER if window.limit == NEVER else window.limit - stretch(window.opens) + credit
            for window, credit in zip(self.windows, self.credits, strict=True)
        ]
        self.roomier = [len(self.rooms)] * len(self.rooms)
        waiting: list[int] = []
        for k, room in enumerate(self.rooms):
            while waiting and self.rooms[waiting[-1]] < room:
                self.roomier[waiting.pop()] = k
            waiting.append(k)

    @property
    def is_endless(self) -> bool:
        """Whether every batch fits sooner or later."""
        return bool(self.windows) and self.windows[-1].shuts == self.windows[-1].limit == NEVER

    def window_at(self, time: Time) -> int:
        """The first window that shuts after `time`."""
        return bisect_right(self.shuts, time)

    def end_from(self, start: Time, length: Time, window: int) -> Time:
        end, credit = length + self.stretch(start), self.credits[window]
        return end - credit if credit else end

    def reset_at(self, start: Time) -> Time:
        return self.windows[self.window_at(start)].reset

    def run(self, ready: Time, length: Time, setup: Time | None = None) -> tuple[Time, Time]:
        """The earliest start of a batch from `ready` on, and its end.

        A `setup` of this length must lie in the same window, just before the start. The caller
        sees to it that the oven is free for it.
        """
        k, count = bisect_right(self.shuts, ready), len(self.shuts)
        needed = length + self.stretch(setup) if setup else length
        while k < count:
            if self.rooms[k] < needed:
                k = self.roomier[k]
                continue
            opens, shuts, limit, _ = self.windows[k]
            start = max(ready, opens + setup if setup else opens)
            if start < shuts and (end := self.end_from(start, length, k)) <= limit:
                return start, end
            k += 1
        return NEVER, NEVER
