"""An oven's intervals and hours, laid out as far as they are needed.

To lay out a calendar is to list the windows between its stops, as a `Timeline`. A "counted"
interval occurs a given number of times. An "endless" one repeats for ever, as opening hours do, so
its list must be cut off somewhere, and the oven counts as closed from there on. Most of this module
finds a cut so late that no plan can reach it.
"""

import heapq
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from itertools import chain, islice, starmap, takewhile
from math import ceil, gcd, lcm
from operator import attrgetter, mul

from pbsched.model.checks import MAX_INTERVALS
from pbsched.model.fields import ZERO
from pbsched.model.times.calendar import Calendar
from pbsched.model.times.intervals import Interval, Occurrence, Shift, outside, weekly_gaps
from pbsched.model.times.timeline import NEVER, Timeline, Window, windows_between

_START = attrgetter("start")
_EFFECT = attrgetter("start", "end", "every", "times", "kind")
_GROWING = [64 * 3**k for k in range(5)]  # How many occurrences are laid out, until they suffice.
# Each oven with stops of its own lays out the general ones again. Past so many copies, it pays to
# find first how far a plan can reach, and to lay out only that much.
_MOST_COPIED = 1000
_MOST_YEARS = 8  # With steps, so many batches may each wait a year for the clocks to change.
_CLOCK_CHANGE = 3 * 60  # Minutes. No zone now puts its clocks back by more.


@dataclass(frozen=True)
class Work:
    """The most that an oven can be asked to do, which says how far to lay out its calendar.

    It has at most so many `batches`, which are all `ready` by that time. The `lengths` that they
    can have at time 0, and the `setups` that can occur, are each in ascending order.
    """

    batches: int
    ready: Fraction
    lengths: Sequence[Fraction]
    setups: Sequence[Fraction]

    def longest(self, within: Fraction) -> list[tuple[Fraction, Fraction]]:
        """Return pairs of a length and a set-up that together take no more than `within`.

        Each set-up has the greatest such length, and is left out if there is none.
        """
        counts = ((bisect_right(self.lengths, within - setup), setup) for setup in self.setups)
        return [(self.lengths[count - 1], setup) for count, setup in counts if count]

    def latest_end(
        self, line: Timeline[Fraction], ready: Fraction, worst: list[tuple[Fraction, Fraction]]
    ) -> Fraction:
        """Return a time by which all batches have ended, from `ready` on. It may be NEVER.

        `worst` lists the `longest` batches. An earlier start or a shorter batch never ends later.
        """
        # If all have the same length, only the one with the longest set-up needs trying.
        hardest = worst[-1:] if worst[0][0] == worst[-1][0] else worst
        for _ in range(self.batches):
            if (end := max(line.run(ready + u, length, u)[1] for length, u in hardest)) == NEVER:
                return end
            # Deterioration makes ever longer fractions. Rounded up, the time is still a bound.
            ready = end if end.denominator < 2**20 else Fraction(ceil(end * 2**10), 2**10)
        return ready


class Stops:
    """Forbidden intervals by their position in the scenario, put in order once for all ovens.

    Two are equal if they stop an oven alike, whatever their labels, ovens and positions.
    """

    def __init__(self, intervals: Mapping[int, Interval]) -> None:
        self.intervals = intervals
        self.endless = {k: each for k, each in intervals.items() if each.is_endless}
        self._effects = [*map(_EFFECT, intervals.values())]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stops) and self._effects == other._effects

    def __hash__(self) -> int:
        return hash((len(self._effects), *self._effects[:1]))  # Hashing them all would be slow.

    @cached_property
    def counted(self) -> list[Occurrence]:
        """The occurrences of the intervals that are not endless, in order of their start."""
        every = (_repeats(k, each) for k, each in self.intervals.items() if k not in self.endless)
        # Floats compare far more quickly, and the fraction settles what they leave tied.
        return sorted(chain.from_iterable(every), key=lambda stop: (float(stop.start), stop.start))

    @cached_property
    def last_end(self) -> Fraction:
        """When the last of the `counted` occurrences has ended, and 0 at the earliest."""
        return max([ZERO, *(stop.end for stop in self.counted)])

    @cached_property
    def last_service_end(self) -> Fraction:
        """When the last service has ended, and 0 at the earliest. It may be NEVER."""
        ends = [stop.end for stop in self.counted if stop.kind == "service"]
        ends += [NEVER for each in self.endless.values() if each.kind == "service"]
        return max([ZERO, *ends])

    def streams(self) -> list[Iterable[Occurrence]]:
        """Return every occurrence, in several streams that are each in order."""
        return [self.counted, *starmap(_repeats, self.endless.items())]


def _repeats(position: int, interval: Interval) -> Iterator[Occurrence]:
    for k in interval.repeats():
        yield Occurrence(*interval.span(k), interval.kind, position, k)


@dataclass(frozen=True)
class Availability:
    """When an oven can be used. Ovens whose availabilities are equal have one timeline.

    The `general` intervals stop every oven. With `restoring`, a service restores the oven.
    """

    general: Stops
    own: Stops
    hours: tuple[Shift, ...]
    outside_hours: str
    calendar: Calendar
    horizon: Fraction | None
    rate: Fraction
    restoring: bool

    @cached_property
    def forbidden(self) -> dict[int, Interval]:
        """The oven's intervals, by their position in the scenario."""
        return dict(sorted([*self.general.intervals.items(), *self.own.intervals.items()]))

    @property
    def _is_endless(self) -> bool:
        return bool(self.hours or self._endless)

    @property
    def _endless(self) -> list[Interval]:
        return [*self.general.endless.values(), *self.own.endless.values()]

    def occurrences(self) -> Iterator[Occurrence]:
        """Return every stop of the oven in order of its start, perhaps without end."""
        nights = (
            Occurrence(*span, self.outside_hours) for span in outside(self.hours, self.calendar)
        )
        return heapq.merge(*self.general.streams(), *self.own.streams(), nights, key=_START)

    def until(self, time: Fraction) -> list[Occurrence]:
        """Return the occurrences that start by `time`, in order, up to the limit."""
        return [*takewhile(lambda o: o.start <= time, islice(self.occurrences(), MAX_INTERVALS))]

    def windows_until(self, time: Fraction) -> list[Window[Fraction]]:
        """Return windows that are true up to `time`, which a timeline may not reach."""
        return _windows(self, len(self.until(time)), NEVER)[0]

    def timeline(self, work: Callable[[], Work], reach: Fraction) -> Timeline[Fraction]:
        """Return a timeline with enough windows for any plan.

        No plan ends after `reach`. If that is NEVER, an endless calendar is laid out further and
        further until it suffices for the `work`. Past the windows that are laid out an endless
        calendar is closed, and a finite one is closed until its last interval ends.
        """
        if reach < NEVER:
            last = NEVER if self._is_endless else max(self.general.last_end, self.own.last_end)
            return _laid_out(self, len(self.until(reach)), last)[0]
        for count in _GROWING if self._is_endless else ():
            line, until = _laid_out(self, count, NEVER)
            if until is None or self._suffices(line, until, work()):
                return line
        return _laid_out(self, MAX_INTERVALS, NEVER)[0]

    def _suffices(self, line: Timeline[Fraction], until: Fraction, work: Work) -> bool:
        """Return whether a timeline that is cut off at `until` serves every plan of this work."""
        if self.horizon is not None and until > self.horizon:
            return True
        # A batch that ends after `until` has at most `opening` to run in, so it starts no more than
        # that before `until`. At `until` the oven has been wearing for the time `worn`.
        opening, worn = self._longest_opening(until), until - self._last_reset(until)
        if not work.lengths or (
            opening < NEVER and work.lengths[0] + self.rate * (worn - opening) > opening
        ):
            return True  # Nothing that ends after `until` fits.
        # A batch too long for every later window ends before them, and needs no place after.
        worst = work.longest(opening + self.rate * (until - worn)) or [
            (work.lengths[0], work.setups[0])
        ]
        # If some batches were left out as too long, they may still take up the oven before the
        # endless closures have all begun. The others are then counted from that time.
        ready = (
            work.ready
            if worst[-1] == (work.lengths[-1], work.setups[-1])
            else max(work.ready, self._settled())
        )
        return bool(work.latest_end(line, ready, worst) < NEVER)

    def _settled(self) -> Fraction:
        """Return the time by which every endless closure has begun."""
        return max([self._weekly_from, *(interval.start for interval in self._endless)])

    @cached_property
    def _weekly_from(self) -> Fraction:
        """The time from which no dated shift makes an opening longer.

        A dated shift can join the weekly opening after it, which is over within about a week.
        """
        spans = (span for shift in self.hours for span in shift.dated_spans(self.calendar))
        return max([ZERO, *(end + self.calendar.duration(days=8) for _, end in spans)])

    def _last_reset(self, until: Fraction) -> Fraction:
        """Return the latest reset that a batch from `until` on can have, or else `until`."""
        last = max(self.general.last_service_end, self.own.last_service_end)
        return min(last, until) if self.restoring else ZERO

    def _longest_opening(self, until: Fraction) -> Fraction:
        """Return an upper bound on the time between two closures, from `until` on.

        Each closure that repeats for ever gives such a bound, and so do the weekly hours if the
        oven is closed outside them. With neither it is NEVER.
        """
        lengths = [
            i.start + i.every - i.end
            for i in self._endless
            if i.every and i.kind != "unattended" and i.start <= until
        ]
        is_weekly = self.outside_hours == "closed" and until >= self._weekly_from
        if is_weekly and (gaps := weekly_gaps(self.hours)):
            closes = [start for start, _ in gaps[1:]] + [gaps[0][0] + 7 * 24 * 60]
            minutes = max(close - reopen for (_, reopen), close in zip(gaps, closes, strict=True))
            minutes += _CLOCK_CHANGE if self.calendar.zone else 0
            lengths.append(self.calendar.duration(minutes=minutes))
        return min(lengths, default=NEVER)


def timelines(
    ovens: Sequence[Availability], work: Callable[[Sequence[int]], Work]
) -> list[Timeline[Fraction]]:
    """Return each oven's timeline, with enough windows for any plan.

    `work` says what the ovens at some positions may be asked to do, taken together.
    """
    # Ovens with equal availabilities share a timeline. These are their positions.
    sharing: dict[Availability, list[int]] = {}
    for k, oven in enumerate(ovens):
        sharing.setdefault(oven, []).append(k)
    # Availabilities that differ only in their own counted intervals can share one `_reach`.
    similar: dict[Availability, list[Availability]] = {}
    for oven in sharing:
        similar.setdefault(replace(oven, own=Stops(oven.own.endless)), []).append(oven)
    laid: dict[int, Timeline[Fraction]] = {}
    for group in similar.values():
        reach = NEVER
        if (len(group) - 1) * len(group[0].general.counted) > _MOST_COPIED:
            reach = _reach(group, work([k for oven in group for k in sharing[oven]]))
        for oven in group:
            line = oven.timeline(cache(partial(work, sharing[oven])), reach)
            laid |= dict.fromkeys(sharing[oven], line)
    return [laid[k] for k in range(len(ovens))]


def timelines_for_steps(
    ovens: Sequence[Availability], work: Work, longest_wait: Fraction
) -> list[Timeline[Fraction]]:
    """Return each oven's timeline, with windows enough for ovens that wait for each other.

    Once the counted intervals are over, all the calendars repeat with one period. No schedule then
    has every oven idle for longer than that and a least wait, since all that follows could run a
    period sooner. So each batch adds no more than that time, its set-up and its length.
    """
    distinct, calendar, rate = dict.fromkeys(ovens), ovens[0].calendar, float(ovens[0].rate)
    week = calendar.duration(days=7)
    periods = {i.every or week for oven in distinct for i in oven._endless}
    periods |= {week for oven in distinct if oven.hours}
    reach: Fraction = NEVER
    if periods:
        # The least common multiple of the periods, which are fractions.
        period = Fraction(
            lcm(*(p.numerator for p in periods)), gcd(*(p.denominator for p in periods))
        )
        stops = [each for oven in distinct for each in (oven.general, oven.own)]
        ends = [stop.start if stop.end == NEVER else stop.end for s in stops for stop in s.counted]
        time: Fraction = max([work.ready, *ends, *(oven._settled() for oven in distinct)])
        if calendar.zone:
            time += 53 * week * min(work.batches, _MOST_YEARS)
        # Jobs that age from before time 0, and wear from before it, make a batch longer.
        wear = rate * -min([ZERO, *ends, *(i.start for oven in distinct for i in oven._endless)])
        idle = float(min(period, Fraction(10**30)) + longest_wait + work.setups[-1])
        latest, length = float(time), float(max([ZERO, *work.lengths[-1:]])) + wear
        for _ in range(work.batches + 1):
            latest = (latest + idle) * (1 + rate) + length
        reach = Fraction(2 ** ceil(latest).bit_length()) if latest < 1e30 else NEVER
    counts = {o: len(o.until(reach)) if o._is_endless else MAX_INTERVALS for o in distinct}
    lines = {oven: _laid_out(oven, count, NEVER)[0] for oven, count in counts.items()}
    return [lines[oven] for oven in ovens]


def _reach(ovens: Sequence[Availability], work: Work) -> Fraction:
    """Return a time by which any plan has ended in these ovens, or NEVER if none is found.

    They must differ only in counted intervals of their own. No batch then ends later than in one
    oven that has them all, and that their services close but do not restore. A service that ended
    before time 0 has left wear, which is added to every length.
    """
    if not work.batches:
        return ZERO
    first = ovens[0]
    own = {k: i for oven in ovens for k, i in oven.own.intervals.items() if not i.is_endless}
    services = {k: each for k, each in own.items() if each.kind == "service"}
    closures = {k: replace(each, kind="closed") for k, each in services.items()}
    worst = replace(first, own=Stops(own | closures | first.own.endless))
    wear = first.rate * max([ZERO, *(-each.end for each in services.values())])
    longest = [(work.lengths[-1] + wear, work.setups[-1])]
    for count in _GROWING:
        line, until = _laid_out(worst, count, NEVER)
        if (end := work.latest_end(line, work.ready, longest)) < NEVER or until is None:
            break
        if first.horizon is not None and until > first.horizon:
            return first.horizon
    return end


def _windows(
    oven: Availability, count: int, reopens: Fraction
) -> tuple[list[Window[Fraction]], Fraction | None]:
    """Return the windows around this many occurrences, and when the next begins, if there is one.

    From then on the oven counts as closed, until it `reopens`.
    """
    stops = list(islice(oven.occurrences(), count + 1))
    until = stops.pop().start if len(stops) > count else None
    if until is not None:
        stops.append(Occurrence(until, reopens, "closed"))
    return windows_between(stops, oven.horizon, restoring=oven.restoring), until


@lru_cache(maxsize=64)
def _laid_out(
    oven: Availability, count: int, reopens: Fraction
) -> tuple[Timeline[Fraction], Fraction | None]:
    """Return `_windows` as a timeline. It is kept, since most edits leave the calendar alone."""
    windows, until = _windows(oven, count, reopens)
    return Timeline(windows, partial(mul, 1 + oven.rate)), until
