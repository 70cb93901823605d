"""When a batch starts and ends."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Generic, TypeVar

Time = TypeVar("Time", Fraction, int)


class Timeline(Generic[Time]):
    """The machine's windows, in fractions or in a solver's whole ticks.

    A batch that starts at s ends at `base_time + stretch(s)`, where stretch(s) = (1 + rate)·s.
    It may end exactly where a forbidden interval [h1, h2) begins, but may not start there.
    """

    def __init__(
        self, forbidden: Iterable[tuple[Time, Time]], stretch: Callable[[Time], Time]
    ) -> None:
        self.stretch: Callable[[Time], Time] = stretch
        # The union of the intervals: the machine closes at closes[k] and reopens at reopens[k].
        self.closes: list[Time] = []
        self.reopens: list[Time] = []
        for start, end in sorted(forbidden):
            if end <= 0:
                continue
            if self.reopens and start <= self.reopens[-1]:
                self.reopens[-1] = max(self.reopens[-1], end)
            else:
                self.closes.append(start)
                self.reopens.append(end)
        # rooms[k] is the longest base time that fits the window after interval k, and roomier[k]
        # the next window that takes more. The last window is endless.
        self.rooms: list[Time] = [
            close - stretch(reopen)
            for reopen, close in zip(self.reopens, self.closes[1:], strict=False)
        ]
        self.roomier = [len(self.rooms)] * len(self.rooms)
        waiting: list[int] = []
        for k, room in enumerate(self.rooms):
            while waiting and self.rooms[waiting[-1]] < room:
                self.roomier[waiting.pop()] = k
            waiting.append(k)

    @property
    def closed(self) -> list[tuple[Time, Time]]:
        """The union of the intervals, in order."""
        return list(zip(self.closes, self.reopens, strict=True))

    def run(self, ready: Time, base_time: Time) -> tuple[Time, Time]:
        """The earliest start, from `ready` on, of a batch with this base time, and its end."""
        k = bisect_right(self.reopens, ready)
        end = base_time + self.stretch(ready)
        if k == len(self.closes) or (end <= self.closes[k] and ready < self.closes[k]):
            return ready, end
        while k < len(self.rooms) and self.rooms[k] < base_time:
            k = self.roomier[k]
        return self.reopens[k], base_time + self.stretch(self.reopens[k])
