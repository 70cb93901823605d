"""A time axis on which long closures, and long idle stretches, shrink to narrow bands."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from math import ceil, floor, inf, log10

from pbsched.charts.style import LOOKS, Spec, TimeAxis
from pbsched.model import Instance, Schedule
from pbsched.model.numbers import total
from pbsched.model.times.intervals import Occurrence, Span, union

_WORTH_IT = Fraction(1, 5)  # The share of the view that shrinking must win.
_BANDS_ACROSS = 60  # A band is at most a sixtieth as wide as the time that is not shrunk.
_LABELS_ACROSS = 11  # Until the app knows the chart's width.
_MOST_TICKS = 800
# The hours of the day that may get a tick, the most important first.
_HOURS = (12, 6, 18, 9, 15, 3, 21, *(hour for hour in range(1, 24) if hour % 3))
Tick = tuple[Fraction, str, str]  # Its time, its label, and its label if it comes first.


class SqueezedAxis(TimeAxis):
    """Each of the `gaps` is as wide as a `band`. Everything else keeps its true length."""

    def __init__(self, true: TimeAxis, gaps: list[Span], band: Fraction) -> None:
        super().__init__(true.calendar, true.low, true.high)
        self.gaps, self.dated, self._has_dates = gaps, False, true.dated
        # `_times` has each gap's start and end in turn, and `_places` where each lies on the axis.
        # So a time is inside a gap if an odd number of these edges is at or before it.
        self._times = [edge for gap in gaps for edge in gap]
        steps = (b - a if k % 2 else band for k, (a, b) in enumerate(pairwise(self._times)))
        self._places = [*accumulate(steps, initial=self._times[0])]
        self.margin = (self.place(self.high) - self.low) / 60
        self.right = self.high + self.margin

    def place(self, time: Fraction) -> Fraction:
        times, places = self._times, self._places
        if not (k := bisect_right(times, time)):
            return time
        past = time - times[k - 1]
        if k % 2:
            past *= (places[k] - places[k - 1]) / (times[k] - times[k - 1])
        return places[k - 1] + past

    def layout(self, *, name_unit: bool = False) -> Spec:
        ticks, least = self.meta["ticks"], (self.x(self.right) - self.x(self.low)) / _LABELS_ACROSS
        ticks = [(x, label, first) for x, room, label, first in ticks if room >= least]
        labels = [label if k else first for k, (_, label, first) in enumerate(ticks)]
        plain = super().layout(name_unit=name_unit)
        if self._has_dates:
            del plain["title"]
        return (
            plain | LOOKS["own ticks"] | {"tickvals": [x for x, _, _ in ticks], "ticktext": labels}
        )

    @cached_property
    def meta(self) -> Spec:
        """The ticks and the knots of this axis, for the app's chart.

        A tick is [x, room, label, label if it comes first]. Its room is its distance to the nearest
        more important tick, and the app shows it once a label fits in that. A knot is [x, time] at
        an edge of a gap, by which the app turns a drag back into times.
        """
        placed, ticks = [-inf, inf], []
        for when, label, first in self._dates() if self._has_dates else self._numbers():
            k = bisect_left(placed, x := self.x(when))
            if room := min(x - placed[k - 1], placed[k] - x, 1e308):
                insort(placed, x)
                ticks.append([x, room, label, first])
        knots = [[float(x), float(t)] for x, t in zip(self._places, self._times, strict=True)]
        return {"ticks": sorted(ticks), "knots": knots}

    def _after_band(self, when: Fraction) -> Fraction:
        """Return the end of the gap in which a time lies, or else that time."""
        k = bisect_right(self._times, when)
        return self._times[k] if k % 2 else when

    def _numbers(self) -> Iterator[Tick]:
        """Yield the ticks, the most important first: the gaps' edges, then round numbers."""
        kept = self.place(self.high) - self.low
        step = Fraction(10) ** floor(log10(kept / 20))
        edges = [self.low, *self._times, self.high]
        spans = zip(edges[::2], edges[1::2], strict=True)
        counts = [k for a, b in spans for k in range(ceil(a / step), floor(b / step) + 1)]
        # Multiples of 100 steps come first, then those of 50, of 10 and of 5.
        counts.sort(key=lambda k: [k % size > 0 for size in (100, 50, 10, 5)])
        for when in (*self._times[1::2], *self._times[::2], *(k * step for k in counts)):
            yield when, (label := self.calendar.moment(when)), label

    def _dates(self) -> Iterator[Tick]:
        """Yield the ticks, the most important first: each day where it first shows, then hours."""
        calendar = self.calendar
        first, last = (calendar.date_of(when) for when in (self.low, self.high))
        assert first and last
        count, midnight = (last.date() - first.date()).days + 1, datetime.combine(first, time())
        days = [midnight + timedelta(k) for k in range(0, count, ceil(count / _MOST_TICKS))]
        begins = sorted({self._after_band(max(calendar.time_of(day), self.low)) for day in days})
        # The first day comes first. `k & -k` is the greatest power of two that divides k, so every
        # eighth day comes before every fourth, and so on, and any selection is evenly spread.
        for k in sorted(range(len(begins)), key=lambda k: -(k & -k) if k else -inf):
            at = calendar.date_of(begins[k]) or first
            day, clock = f"{at:%a} {at.day}", f"<br>{at:%H:%M}"
            whole = f"{day} {at:%b}{clock}"
            yield begins[k], whole if at.day == 1 or count > 45 else day + clock, whole
        for hour in _HOURS[: _MOST_TICKS // count]:
            for date in days:
                when = calendar.time_of(at := date.replace(hour=hour))
                if self.low <= when <= self.high and self._after_band(when) == when:
                    yield when, f" <br>{at:%H:%M}", f"{at:%a} {at.day} {at:%b}<br>{at:%H:%M}"


def squeezed(axis: TimeAxis, schedule: Schedule) -> TimeAxis:
    """Return a squeezed axis if the time in which no oven works would swamp the work.

    Two kinds of gap shrink: times when every oven is closed and none works, and idle stretches
    whose open time is very long beside the rest. A short service or single stop counts as work, so
    that it stays wide enough to drag.
    """
    instance, whole = schedule.instance, axis.high - axis.low
    longest = max(batch.end - batch.start for batch in schedule.batches)
    busy = [(batch.start - batch.setup, batch.end) for batch in schedule.batches]
    busy += [
        (stop.start, stop.end)
        for oven in instance.shop
        for stop in oven.availability.until(axis.high)
        if _is_event(instance, stop) and stop.end - stop.start <= 2 * longest
    ]
    opened = [
        (window.opens, window.shuts)
        for oven in instance.shop
        for window in oven.availability.windows_until(axis.high)
    ]
    closed = _between(axis, [*busy, *opened])
    kept = whole - _total(closed)
    idle = [
        (start, end)
        for start, end in _between(axis, busy)
        if end - start - _total(gap for gap in closed if start <= gap[0] < end)
        > max(kept / 3, 8 * longest)
    ]
    gaps = union([*closed, *idle])
    band = (whole - _total(gaps)) / max(_BANDS_ACROSS, 4 * len(gaps))
    gaps = [(start, end) for start, end in gaps if end - start > 2 * band]
    if not band or _total(gaps) - band * len(gaps) < _WORTH_IT * whole:
        return axis
    return SqueezedAxis(axis, gaps, band)


def _is_event(instance: Instance, stop: Occurrence) -> bool:
    """Return whether a stop is a service or a single one, which a planner may want to drag."""
    once = stop.position is not None and instance.forbidden[stop.position].times == 1
    return once or stop.kind == "service"


def _total(spans: Iterable[Span]) -> Fraction:
    """Return the sum of the spans' lengths."""
    return total(end - start for start, end in spans)


def _between(axis: TimeAxis, spans: list[Span]) -> list[Span]:
    """Return the parts of the view that none of these spans covers."""
    found, free = [], axis.low
    for start, end in [*union(spans), (axis.high, axis.high)]:
        if free < min(start, axis.high):
            found.append((free, min(start, axis.high)))
        free = max(free, end)
    return found
