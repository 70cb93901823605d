"""Makes a table of forbidden intervals from the events of an iCalendar file.

The repeats of an event are laid out one by one. Each "run" of them, which is evenly spaced and of
one length, then becomes a single row with `every` and `times`. An "endless" event is one whose
repeats have neither a count nor a last date.
"""

import re
import warnings
from collections import defaultdict
from collections.abc import Container, Iterator
from datetime import UTC, datetime, timedelta, tzinfo
from fractions import Fraction
from itertools import takewhile
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model import Calendar
from pbsched.model.checks import MAX_INTERVALS
from pbsched.model.times.calendar import NO_ORIGIN, SECONDS, date_text
from pbsched.reading.options import Answer, Options, Question, accept
from pbsched.reading.profile import Column, Profile
from pbsched.reading.shapes import occurrences
from pbsched.reading.tables import Table

_HEADERS = ["start", "end", "label", "every", "times"]
SHOWN_AS = "shown as"  # Not a real column. With --only, "busy" under it drops the free events.
_DAY = timedelta(days=1)
_YEARS = 3  # For which a repeat with no end is laid out, unless it is evenly spaced.
_Span = tuple[timedelta, timedelta]  # A start and an end, counted from the origin.


class _Stop(NamedTuple):
    """One row of the table: an event, or an even run of its repeats."""

    span: _Span
    label: str
    every: str
    times: str
    is_free: bool


def is_calendar(text: str) -> bool:
    return bool(re.match(r"(?i)\s*BEGIN:VCALENDAR", text))


def table_of(text: str, calendar: Calendar, options: Options) -> Table:
    """Return a row for each event that ends after the origin, or for each even run of repeats."""
    if calendar.origin is None:
        raise InputError(f"The calendar's events have dates, but {NO_ORIGIN}")
    table = Table(
        Profile("forbidden", [Column(name, name) for name in _HEADERS]), [], row_word="event"
    )
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # A zone was guessed.
            stops = sorted(_stops(table, text, calendar, calendar.origin))
        dropped = _free_events_dropped(table, stops, options)
        table.rows = [
            (number, [*(_cell(end, calendar) for end in span), label, every, times])
            for number, (span, label, every, times, is_free) in enumerate(stops, 1)
            if not (is_free and label.strip() in dropped)
        ]
    except OverflowError:
        raise InputError("The calendar has a date outside the years 1 to 9999.") from None
    table.doubts = options.unanswered(table.doubts)
    return table


def _stops(table: Table, text: str, calendar: Calendar, origin: datetime) -> list[_Stop]:
    """Return the stops that the file's events make, and add notes and doubts to the table."""
    calendars = occurrences.calendars_in(text)
    events = [event for whole in calendars for event in whole.walk("VEVENT")]
    zone, table.doubts = _zone(calendars, events, calendar)
    last = origin + timedelta(days=366 * _YEARS)
    reach = occurrences.zoned(last, zone)
    endless = {str(event["UID"]): event for event in events if occurrences.is_endless(event)}
    # The spans by their event's UID, its label and whether it is marked as free.
    found: dict[tuple[str, str, bool], set[_Span]] = defaultdict(set)
    ahead = _ahead(calendars, endless, origin - timedelta(days=2), reach)
    for count, (event, start, end) in enumerate(ahead):
        if count > 3 * MAX_INTERVALS:
            raise InputError(f"The calendar has more than the limit of {MAX_INTERVALS:,} events.")
        span = _since(origin, start, end, zone, real=bool(calendar.zone))
        if not _says(event, "STATUS", "CANCELLED") and span[1] > timedelta():
            found[str(event["UID"]), _label(event), _is_free(event)].add(span)
    changed_later, ended = _changes(events, reach)
    # The labels of the endless events whose repeats are cut off at `reach`, for a note.
    cut = {uid: _label(event) for uid, event in endless.items() if uid not in ended}
    cut = {uid: cut[uid] for uid in cut if not _says(endless[uid], "STATUS", "CANCELLED")}
    stops, instants = [], []
    for (uid, label, is_free), spans in found.items():
        runs = _runs(sorted(span for span in spans if span[1] > span[0]))
        if any(end <= start for start, end in spans):
            instants.append(quoted(label))
        for span, step, count in runs:
            times = str(count)
            # An endless event goes on for ever if it is one run that lasts until `reach`. The run
            # must be long, as a few yearly repeats may be evenly spaced by chance.
            regular = len(runs) == 1 and count > 4 * _YEARS and uid not in changed_later
            if uid in cut and regular and span[0] + step * count > last - origin - _DAY:
                times = "always"
                del cut[uid]
            every, times = (_length_text(step), times) if count > 1 else ("", "")
            stops.append(_Stop(span, label, every, times, is_free))
    if instants:
        table.notes.append(f"Skipped the events that take no time: {listed(instants)}.")
    if cut:
        labels = listed(map(quoted, cut.values()))
        table.notes.append(f"The repeats of {labels} were read up to {last:%Y-%m-%d}.")
    if not stops:
        table.notes.append(f"Of the calendar's {counted(len(events), 'event')}, none lies ahead.")
    return stops


def _label(event: Any) -> str:
    return str(event.get("SUMMARY", ""))


def _says(event: Any, name: str, word: str) -> bool:
    return str(event.get(name, "")).strip().upper() == word


def _is_free(event: Any) -> bool:
    """Return whether an event is marked as leaving its time free."""
    in_outlook = _says(event, "X-MICROSOFT-CDO-BUSYSTATUS", "FREE")
    return in_outlook or _says(event, "TRANSP", "TRANSPARENT")


def _free_events_dropped(table: Table, stops: list[_Stop], options: Options) -> Container[str]:
    """Return the titles of the free events that the user leaves out, or else ask about them.

    One whose title the user has accepted always stays.
    """
    chosen = [given for header, given in options.only.items() if header.lower() == SHOWN_AS]
    if chosen not in ([], ["busy"], [["busy"]], [("busy",)]):
        raise InputError(f"only: for a calendar, {quoted(SHOWN_AS)} can only be 'busy'.")
    titles = (stop.label.strip() for stop in stops if stop.is_free)
    free = {title: quoted(title) for title in titles if not options.accepts(title)}
    if not free:
        return ()
    if chosen:
        table.notes.append(f"Left out the free events: {listed(free.values())}.")
        return free
    text = (
        f"The calendar marks {listed(free.values())} as free, as it would a birthday, "
        "but a holiday too. They may stop the oven."
    )
    answers = [
        accept(SHOWN_AS, "Free events stop the oven"),
        Answer("Leave them out", "only", {SHOWN_AS: "busy"}),
    ]
    table.doubts.append(Question(SHOWN_AS, text, answers, kind="forbidden"))
    return ()


def _zone(
    calendars: list[Any], events: list[Any], calendar: Calendar
) -> tuple[tzinfo, list[Question]]:
    """Return the plan's time zone. If the plan has none, return the file's, with a doubt."""
    if calendar.zone:
        return ZoneInfo(calendar.zone), []
    named = (getattr(event["DTSTART"].dt, "tzinfo", None) for event in events)
    zones = {str(zone): zone for zone in named if zone}
    if not zones:
        return UTC, []
    if own := [str(whole["X-WR-TIMEZONE"]) for whole in calendars if "X-WR-TIMEZONE" in whole]:
        with occurrences.reading():
            zones = {own[0]: ZoneInfo(own[0])}
    name = min(zones, key=lambda name: name == "UTC")
    text = f"The plan has no zone, so the calendar is read on the clock of {quoted(name)}."
    return zones[name], [
        Question("", text, [Answer("Give the plan's time zone", "zone")], kind="forbidden")
    ]


def _ahead(
    calendars: list[Any], endless: Container[str], first: datetime, reach: datetime
) -> Iterator[tuple[Any, datetime, datetime]]:
    """Yield the occurrences from `first` on. Only those of `endless` events stop at `reach`."""
    zone = reach.tzinfo or UTC
    for whole in calendars:
        events = whole.walk("VEVENT")
        finite = (event for event in events if event["UID"] not in endless)
        yield from occurrences.occurrences(whole, finite, first, zone)
        others = (event for event in events if event["UID"] in endless)
        repeats = occurrences.occurrences(whole, others, first, zone)
        yield from takewhile(lambda repeat: repeat[1] <= reach, repeats)


def _changes(events: list[Any], reach: datetime) -> tuple[set[str], set[str]]:
    """Return the UIDs of the events that change after `reach`, and of those cancelled by then.

    A change is an event with a RECURRENCE-ID. It replaces one repeat of the event with the same UID
    or, with THISANDFUTURE, that repeat and all later ones.
    """
    later, ended = set[str](), dict[str, bool]()
    zone = reach.tzinfo or UTC
    changes = (event for event in events if "RECURRENCE-ID" in event)
    for event in sorted(changes, key=lambda e: occurrences.zoned(e["RECURRENCE-ID"].dt, zone)):
        uid, repeat = str(event["UID"]), event["RECURRENCE-ID"]
        if occurrences.zoned(repeat.dt, zone) > reach:
            later.add(uid)
        elif _says(repeat.params, "RANGE", "THISANDFUTURE"):
            ended[uid] = _says(event, "STATUS", "CANCELLED")
    return later, {uid for uid in ended if ended[uid]} - later


def _since(origin: datetime, start: datetime, end: datetime, zone: tzinfo, *, real: bool) -> _Span:
    """Return how long after the origin an event starts and ends, in `real` time or on the clock."""
    if real:
        zero = origin.replace(tzinfo=zone).astimezone(UTC)
        return start.astimezone(UTC) - zero, end.astimezone(UTC) - zero
    first, last = (each.astimezone(zone).replace(tzinfo=None) - origin for each in (start, end))
    # Where the clocks go back, an event may seem to end before it starts.
    return first, last if last > first else first + (end.astimezone(UTC) - start.astimezone(UTC))


def _cell(passed: timedelta, calendar: Calendar) -> str:
    """Return a time after the origin as a date, unless that date reads as another time."""
    when = Fraction(passed // timedelta(seconds=1), SECONDS[calendar.unit])
    day = calendar.date_of(when)
    if day and (calendar.time_of(day := day.replace(fold=0)) == when or when < 0):
        return date_text(day)
    return _length_text(passed)


def _length_text(length: timedelta) -> str:
    seconds = length // timedelta(seconds=1)
    size, unit = next(
        each for each in ((3600, "h"), (60, "min"), (1, "s")) if not seconds % each[0]
    )
    return f"{seconds // size} {unit}"


def _runs(spans: list[_Span]) -> list[tuple[_Span, timedelta, int]]:
    """Return each evenly spaced run of spans as its first, the step between, and their count."""
    runs: list[tuple[_Span, timedelta, int]] = []
    for span in spans:
        if runs:
            first, step, count = runs[-1]
            # How far the start and the end are from the run's first. A run of one has no step yet.
            shifts = {b - a for a, b in zip(first, span, strict=True)}
            step = step or min(shifts)
            if step and shifts == {step * count}:
                runs[-1] = first, step, count + 1
                continue
        runs.append((span, timedelta(), 1))
    return runs
