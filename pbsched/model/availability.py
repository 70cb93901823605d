"""An oven's intervals and hours, laid out as far as they are needed."""

import heapq
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice, takewhile
from math import ceil
from operator import mul

from pbsched.model.calendar import SECONDS, Calendar
from pbsched.model.checks import MAX_INTERVALS
from pbsched.model.intervals import Interval, Occurrence, Shift, outside, weekly_gaps
from pbsched.model.timeline import NEVER, Timeline, windows_between

_FIRST_LAID = 64
_CLOCK_CHANGE = 3 * 60  # Minutes. No zone now puts its clocks back by more.


@dataclass(frozen=True)
class Work:
    """What bounds every plan: at most `batches`, all `ready` by then, with lengths at time 0."""

    batches: int
    ready: Fraction
    shortest: Fraction
    longest: Fraction
    setup: Fraction  # The longest.


@dataclass(frozen=True)
class Availability:
    """`forbidden` is by position in the scenario. With `restoring`, services restore the oven."""

    forbidden: Mapping[int, Interval]
    hours: Sequence[Shift]
    outside_hours: str
    calendar: Calendar
    horizon: Fraction | None
    rate: Fraction
    restoring: bool

    def _occurrences(self) -> Iterator[Occurrence]:
        def repeats(position: int, interval: Interval) -> Iterator[Occurrence]:
            for k in interval.repeats():
                yield Occurrence(*interval.span(k), interval.kind, position, k)

        nights = (
            Occurrence(*span, self.outside_hours) for span in outside(self.hours, self.calendar)
        )
        every = (repeats(*entry) for entry in self.forbidden.items())
        return heapq.merge(*every, nights, key=lambda occurrence: occurrence.start)

    def until(self, time: Fraction) -> list[Occurrence]:
        """The occurrences that start by `time`, in order, up to the limit."""
        return [*takewhile(lambda o: o.start <= time, islice(self._occurrences(), MAX_INTERVALS))]

    def timeline(self, work: Callable[[], Work]) -> Timeline[Fraction]:
        """Enough windows for any plan. The oven counts as closed after them."""
        source, laid = self._occurrences(), list[Occurrence]()
        endless = self.hours or any(interval.is_endless for interval in self.forbidden.values())
        count = _FIRST_LAID if endless else MAX_INTERVALS
        while True:
            laid += islice(source, min(count, MAX_INTERVALS) + 1 - len(laid))
            whole = len(laid) <= min(count, MAX_INTERVALS)
            stops = laid if whole else [*laid[:-1], Occurrence(laid[-1].start, NEVER, "closed")]
            windows = windows_between(stops, self.horizon, restoring=self.restoring)
            line = Timeline(windows, partial(mul, 1 + self.rate))
            if whole or count >= MAX_INTERVALS or self._suffices(line, laid[-1].start, work()):
                return line
            count *= 3

    def _suffices(self, line: Timeline[Fraction], until: Fraction, work: Work) -> bool:
        if self.horizon is not None and until > self.horizon:
            return True
        opening, worn = self._longest_opening(until), until - self._last_reset(until)
        if opening < NEVER and work.shortest + self.rate * (worn - opening) > opening:
            return True  # Nothing that ends after `until` fits.
        ready = work.ready
        for _ in range(work.batches):  # An earlier start or a shorter batch never ends later.
            if (end := line.run(ready + work.setup, work.longest, work.setup)[1]) == NEVER:
                return False
            ready = end if end.denominator < 2**20 else Fraction(ceil(end * 2**10), 2**10)
        return True

    def _last_reset(self, until: Fraction) -> Fraction:
        """The latest reset that a batch from `until` on can have, or else `until`."""
        services = [i for i in self.forbidden.values() if i.kind == "service" and self.restoring]
        ends = [until if i.times == "always" else i.span(i.times - 1)[1] for i in services]
        return min(max([Fraction(0), *ends]), until)

    def _longest_opening(self, until: Fraction) -> Fraction:
        """No time between two closures is longer, from `until` on."""
        lengths = [
            i.start + i.every - i.end
            for i in self.forbidden.values()
            if i.every and i.is_endless and i.kind != "unattended" and i.start <= until
        ]
        if self.outside_hours == "closed" and (gaps := weekly_gaps(self.hours)):
            closes = [start for start, _ in gaps[1:]] + [gaps[0][0] + 7 * 24 * 60]
            minutes = max(close - reopen for (_, reopen), close in zip(gaps, closes, strict=True))
            minutes += _CLOCK_CHANGE if self.calendar.zone else 0
            lengths.append(Fraction(60 * minutes, SECONDS[self.calendar.unit]))
        return min(lengths, default=NEVER)
