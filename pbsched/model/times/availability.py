"""An oven's intervals and hours, laid out as far as they are needed."""

import heapq
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import islice, takewhile
from math import ceil
from operator import mul

from pbsched.model.checks import MAX_INTERVALS
from pbsched.model.times.calendar import SECONDS, Calendar
from pbsched.model.times.intervals import Interval, Occurrence, Shift, outside, weekly_gaps
from pbsched.model.times.timeline import NEVER, Timeline, windows_between

_FIRST_LAID = 64
_CLOCK_CHANGE = 3 * 60  # Minutes. No zone now puts its clocks back by more.


@dataclass(frozen=True)
class Work:
    """What bounds an oven's plans: at most `batches`, all `ready` by then.

    `lengths`, at time 0, and `setups` list those that can occur, in order.
    """

    batches: int
    ready: Fraction
    lengths: Sequence[Fraction]
    setups: Sequence[Fraction]

    def longest(self, within: Fraction) -> list[tuple[Fraction, Fraction]]:
        """For each set-up, the greatest length that takes no more than this with it."""
        counts = ((bisect_right(self.lengths, within - setup), setup) for setup in self.setups)
        return [(self.lengths[count - 1], setup) for count, setup in counts if count]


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

    def occurrences(self) -> Iterator[Occurrence]:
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
        return [*takewhile(lambda o: o.start <= time, islice(self.occurrences(), MAX_INTERVALS))]

    def timeline(self, work: Callable[[], Work]) -> Timeline[Fraction]:
        """Enough windows for any plan. The oven counts as closed after them."""
        endless = self.hours or any(interval.is_endless for interval in self.forbidden.values())
        count = _FIRST_LAID if endless else MAX_INTERVALS
        while True:
            line, until = _laid_out(self, min(count, MAX_INTERVALS))
            if until is None or count >= MAX_INTERVALS or self._suffices(line, until, work()):
                return line
            count *= 3

    def __hash__(self) -> int:
        return hash((*self.forbidden.values(), *self.hours, self.calendar, self.horizon, self.rate))

    def _suffices(self, line: Timeline[Fraction], until: Fraction, work: Work) -> bool:
        if self.horizon is not None and until > self.horizon:
            return True
        opening, worn = self._longest_opening(until), until - self._last_reset(until)
        if not work.lengths or (
            opening < NEVER and work.lengths[0] + self.rate * (worn - opening) > opening
        ):
            return True  # Nothing that ends after `until` fits.
        # A batch too long for every later window ends before them, and needs no place after.
        worst = work.longest(opening + self.rate * (until - worn)) or [
            (work.lengths[0], work.setups[0])
        ]
        ready = (
            work.ready
            if worst[-1] == (work.lengths[-1], work.setups[-1])
            else max(work.ready, self._settled())
        )
        for _ in range(work.batches):  # An earlier start or a shorter batch never ends later.
            hardest = worst[-1:] if worst[0][0] == worst[-1][0] else worst
            if (end := max(line.run(ready + u, length, u)[1] for length, u in hardest)) == NEVER:
                return False
            ready = end if end.denominator < 2**20 else Fraction(ceil(end * 2**10), 2**10)
        return True

    def _settled(self) -> Fraction:
        """From then on, every endless closure has begun."""
        return max([Fraction(0), *(i.start for i in self.forbidden.values() if i.is_endless)])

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


@lru_cache(maxsize=64)
def _laid_out(oven: Availability, count: int) -> tuple[Timeline[Fraction], Fraction | None]:
    """The windows around this many occurrences, and when the next begins, if there is one."""
    stops = list(islice(oven.occurrences(), count + 1))
    until = stops.pop().start if len(stops) > count else None
    if until is not None:
        stops.append(Occurrence(until, NEVER, "closed"))
    windows = windows_between(stops, oven.horizon, restoring=oven.restoring)
    return Timeline(windows, partial(mul, 1 + oven.rate)), until
