"""When the oven may not be used: forbidden intervals, and the time outside its weekly shifts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import count, pairwise
from typing import Literal, NamedTuple, TypeVar

from pbsched.errors import InputError
from pbsched.model import fields
from pbsched.model.checks import DAYS, FOR_GOOD
from pbsched.model.numbers import Number, spelled
from pbsched.model.times.calendar import Calendar

Span = tuple[Fraction, Fraction]
_Time = TypeVar("_Time", Fraction, int)
_DAY, _WEEK = 24 * 60, 7 * 24 * 60


@dataclass(frozen=True, init=False)
class Interval:
    """A forbidden interval: a time in which no batch may start.

    It is frozen, and has its arguments as attributes, with numbers as exact fractions.

    Parameters
    ----------
    start
        When the interval begins. A batch may end exactly then.
    end
        When the interval is over. A batch may start exactly then. With "never" it lasts for good,
        and the attribute is infinite.
    label
        What charts and messages call the interval.
    every
        The time from the start of one occurrence to the start of the next.
    times
        How often the interval occurs in all, or "always".
    kind
        Nothing runs in a "closed" interval. A "service" is closed too, and restores the oven. In an
        "unattended" interval, a batch that has started runs on.
    oven
        The name of the one oven for which the interval holds. With None, it holds for all.

    Raises
    ------
    InputError
        If a value is not valid, `end` is not after `start`, or the interval repeats with no
        `every`, or though it never ends.
    """

    start: Fraction
    end: Fraction
    label: str
    every: Fraction | None
    times: int | Literal["always"]
    kind: str
    oven: str | None

    def __init__(
        self,
        start: Number,
        end: Number,
        label: str = "",
        every: Number | None = None,
        times: Number = 1,
        kind: str = "closed",
        oven: str | None = None,
    ) -> None:
        fields.assign(self, fields.INTERVAL, lambda: "Interval ", locals())
        if self.end <= self.start:
            raise InputError(
                f"The interval's end, {spelled(self.end)}, "
                f"must be after its start, {spelled(self.start)}."
            )
        if self.every is None and self.times != 1:
            often = "always" if self.is_endless else f"{self.times} times"
            raise InputError(f"The interval occurs {often}, so it needs 'every'.")
        if self.every is not None and self.never_ends:
            raise InputError("The interval never ends, so it cannot repeat.")

    @property
    def never_ends(self) -> bool:
        """Whether it is a single stop that lasts for good, such as a breakdown with no end."""
        return bool(self.end == FOR_GOOD)

    @property
    def is_endless(self) -> bool:
        """Whether it repeats for ever. Each of its occurrences does end."""
        return self.times == "always"

    def span(self, repeat: int) -> Span:
        """Return the start and the end of one occurrence. The first is repeat 0."""
        if not repeat:
            return self.start, self.end
        shift = repeat * (self.every or 0)
        return self.start + shift, self.end + shift

    def repeats(self) -> Iterable[int]:
        """Return the numbers of its occurrences.

        Endless ones begin with the last to end by time 0.
        """
        if self.times == "always":
            return count(max(0, -self.end // (self.every or 1)))
        return range(self.times)


@dataclass(frozen=True, init=False)
class Shift:
    """A row of the opening hours. An instance that has one needs an origin.

    It is frozen, and has its arguments as attributes, as text such as "Mon-Fri" and "06:00".

    Parameters
    ----------
    days
        The days on which the shift begins, such as "Mon", "Mon-Fri" or "Mon,Wed". With a date,
        such as "2027-03-06", it is worked on that day only, beside the weekly shifts.
    from_
        The time of day at which the shift begins.
    to
        The time of day at which it ends. A time at or before `from_` is on the next day.
    oven
        The name of the one oven that works this shift. With None, a weekly shift is worked by
        every oven that has none of its own, and a dated one by all.

    Raises
    ------
    InputError
        If the days or a time of day cannot be read.
    """

    days: str
    from_: str
    to: str
    oven: str | None

    def __init__(
        self, days: str | date, from_: str | time, to: str | time, oven: str | None = None
    ) -> None:
        fields.assign(self, fields.SHIFT, lambda: "Opening hours, ", locals())

    @property
    def weekdays(self) -> list[int]:
        """From 0 for Monday. A run such as Fri-Mon goes through the weekend."""
        runs = [
            [*map(DAYS.index, run.split("-"))] for run in self.days.split(",") if run[0].isalpha()
        ]
        return sorted({(r[0] + k) % 7 for r in runs for k in range((r[-1] - r[0]) % 7 + 1)})

    @property
    def dates(self) -> list[datetime]:
        """The midnights of the single days on which it is worked."""
        return [datetime.fromisoformat(run) for run in self.days.split(",") if run[0].isdigit()]

    def minutes(self) -> list[tuple[int, int]]:
        """Return each weekly start and end, in minutes from Monday at 00:00."""
        start, end = self.clocks()
        return [(day * _DAY + start, day * _DAY + end) for day in self.weekdays]

    def dated_spans(self, calendar: Calendar) -> Iterator[Span]:
        """Yield its start and end on each of its dates."""
        for day in self.dates:
            start, end = (calendar.time_of(day + timedelta(minutes=m)) for m in self.clocks())
            yield start, end

    def clocks(self) -> tuple[int, int]:
        """Return its start and its end, in minutes from the midnight before it begins."""
        start, end = (60 * int(text[:2]) + int(text[3:]) for text in (self.from_, self.to))
        return start, start + ((end - start) % _DAY or _DAY)


def shifts_of(oven: str | None, hours: Sequence[Shift]) -> tuple[Shift, ...]:
    """Return the shifts that an oven works, without its name. With none, it is always open.

    An oven with weekly shifts of its own works its own shifts and the general dated ones. Any other
    works its own and all the general ones. But if that would be only general dated shifts, while
    other ovens have weekly ones, it gets none, so that one extra day does not close it for the
    rest.
    """
    own = [replace(shift, oven=None) for shift in hours if oven and shift.oven == oven]
    general = [shift for shift in hours if not shift.oven]
    if any(shift.weekdays for shift in own):
        days = ((shift, day.date()) for shift in general for day in shift.dates)
        return *own, *(replace(shift, days=str(day)) for shift, day in days)
    if own or any(s.weekdays for s in general) or not any(s.weekdays for s in hours):
        return *general, *own
    return ()


def hours_text(shifts: Sequence[Shift]) -> str:
    """Word some opening hours, as in "Mon-Fri 06:00–14:00"."""
    words = (f"{s.days} {s.from_}–{s.to}" + (f" ({s.oven})" if s.oven else "") for s in shifts)
    return "; ".join(words) or "always open"


class Occurrence(NamedTuple):
    """One stop of an oven: a `repeat` of a forbidden interval, or a time outside the hours.

    The `position` is the interval's index in `Instance.forbidden`, and None outside the hours.
    """

    start: Fraction
    end: Fraction
    kind: str
    position: int | None = None
    repeat: int = 0


def union(spans: Iterable[tuple[_Time, _Time]]) -> list[tuple[_Time, _Time]]:
    """Return the spans in order, with those that touch or overlap joined."""
    joined: list[tuple[_Time, _Time]] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], end)
        else:
            joined.append((start, end))
    return joined


def weekly_gaps(shifts: Sequence[Shift]) -> list[tuple[int, int]]:
    """Return the gaps between weekly shifts, in minutes from Monday at 00:00.

    Each begins within that week, and the last may end in the next, as a weekend does.
    """
    weeks = (-_WEEK, 0, _WEEK, 2 * _WEEK)
    worked = union((a + week, b + week) for s in shifts for a, b in s.minutes() for week in weeks)
    return [(a, b) for (_, a), (b, _) in pairwise(worked) if 0 <= a < _WEEK]


def outside(shifts: Sequence[Shift], calendar: Calendar) -> Iterator[Span]:
    """Yield every time outside the shifts that ends after time 0, in order, until the year 9999."""
    dated = union(span for shift in shifts for span in shift.dated_spans(calendar))
    gaps = _outside_weekly(shifts, calendar)
    if dated and not any(shift.weekdays for shift in shifts):
        gaps = iter([(min(dated[0][0], fields.ZERO), FOR_GOOD)])
    # Cut the dated shifts out of the gaps. Reversed, the earliest one is last, ready to be popped.
    dated.reverse()
    for start, end in gaps:
        while dated and dated[-1][0] < end:
            opens, closes = dated[-1]
            if opens > max(start, fields.ZERO):
                yield start, opens
            start = max(start, closes)
            if closes >= end:
                break
            dated.pop()
        if end > max(start, fields.ZERO):
            yield start, end


def _outside_weekly(shifts: Sequence[Shift], calendar: Calendar) -> Iterator[Span]:
    """Yield the times between the weekly shifts, week after week."""
    if not (gaps := weekly_gaps(shifts)) or calendar.origin is None:
        return
    monday = datetime.combine(calendar.origin, time()) - timedelta(calendar.origin.weekday())
    # Begin two weeks early, as a gap from before may cover time 0. No date is before the year 1.
    for week in count(-2 if monday.toordinal() > 14 else 0):
        for gap in gaps:
            try:
                start, end = (
                    calendar.time_of(monday + timedelta(weeks=week, minutes=m)) for m in gap
                )
            except OverflowError:
                return
            if end > start and end > 0:  # The clocks may skip a whole gap.
                yield start, end
