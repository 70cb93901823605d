"""An iCalendar file's events, as a table of forbidden intervals."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from pbsched.cells.text import Cell
from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model import Calendar
from pbsched.model.checks import MAX_INTERVALS
from pbsched.model.times.calendar import NO_ORIGIN, date_text
from pbsched.reading.options import Answer, Question
from pbsched.reading.tables import Table

_HEADERS = ["start", "end", "label", "every", "times"]
_YEARS = 3  # For which a repeat with no end is laid out, unless it is evenly spaced.
_Span = tuple[datetime, datetime]


def is_calendar(text: str) -> bool:
    return bool(re.match(r"(?i)\s*BEGIN:VCALENDAR", text))


def empty_table() -> Table:
    """Its rows depend on the plan's origin and zone, so `fill` adds them later."""
    mapping = {name: k for k, name in enumerate(_HEADERS)}
    return Table("forbidden", [*_HEADERS], [], mapping, row_word="event")


def fill(table: Table, text: str, calendar: Calendar) -> list[Question]:
    """A row for each event that ends after the origin, or for each even run of its repeats."""
    if calendar.origin is None:
        raise InputError(f"The calendar's events have dates, but {NO_ORIGIN}")
    table.notes = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _fill(table, text, calendar, calendar.origin)
    except InputError:
        raise
    except Exception as error:  # The libraries raise many kinds for a damaged file.
        raise InputError(f"The iCalendar file cannot be read: {quoted(error)}.") from None


def _fill(table: Table, text: str, calendar: Calendar, origin: datetime) -> list[Question]:
    import icalendar

    whole: Any = icalendar.Calendar.from_ical(text.strip())
    events = whole.walk("VEVENT")
    for number, event in enumerate(events):
        _check(event)
        event.setdefault("UID", f"event {number}")
    zone, questions = _zone(whole, events, calendar)
    rules = {str(event["UID"]): event["RRULE"] for event in events if "RRULE" in event}
    endless = {uid for uid, rule in rules.items() if not {"UNTIL", "COUNT"} & {*rule}}
    last = origin + timedelta(days=366 * _YEARS)
    found: dict[tuple[str, str], list[_Span]] = defaultdict(list)
    for event in _occurrences(whole, origin, last if endless else None):
        start, end = (_on_the_wall(event[key].dt, zone) for key in ("DTSTART", "DTEND"))
        if str(event.get("STATUS", "")).upper() != "CANCELLED" and end > origin:
            found[str(event["UID"]), str(event.get("SUMMARY", ""))].append((start, end))
    rows: list[list[Cell]] = []
    instants, cut = [], []
    for (uid, label), spans in found.items():
        runs = _runs(sorted(span for span in spans if span[1] > span[0]), calendar)
        instants += [quoted(label)] * any(end <= start for start, end in spans)
        always = uid in endless and len(runs) == 1 and runs[0][2] > 4 * _YEARS
        cut += [quoted(label)] * (uid in endless and not always)
        for (start, end), step, count in runs:
            repeats = (
                [_length_text(step), "always" if always else str(count)] if count > 1 else ["", ""]
            )
            rows.append([date_text(start), date_text(end), label, *repeats])
    table.rows = [*enumerate(sorted(rows), 1)]
    if instants:
        table.notes.append(f"Skipped the events that take no time: {listed(instants)}.")
    if cut:
        table.notes.append(f"The repeats of {listed(cut)} were read up to {last:%Y-%m-%d}.")
    if not rows:
        table.notes.append(f"Of the calendar's {counted(len(events), 'event')}, none lies ahead.")
    return questions


def _length_text(minutes: int) -> str:
    return f"{minutes} min" if minutes % 60 else f"{minutes // 60} h"


def _check(event: Any) -> None:
    name = quoted(event.get("SUMMARY", ""))
    if event.errors or "DTSTART" not in event:
        problem = event.errors[0][0] if event.errors else "DTSTART"
        raise InputError(f"The event {name} has no {problem or 'line'} that can be read.")
    rule = event.get("RRULE", {})
    if not hasattr(rule, "get") or {"SECONDLY", "MINUTELY"} & {*rule.get("FREQ", ())}:
        raise InputError(f"The event {name} has several rules, or repeats more than hourly.")
    if min(rule.get("INTERVAL", [1])) < 1:
        raise InputError(f"The event {name} repeats at an interval below 1.")
    start = event["DTSTART"]
    if "TZID" in start.params and isinstance(start.dt, datetime) and not start.dt.tzinfo:
        raise InputError(f"The event {name} has the unknown zone {quoted(start.params['TZID'])}.")


def _zone(whole: Any, events: list[Any], calendar: Calendar) -> tuple[tzinfo, list[Question]]:
    """The zone whose clock the plan is on. If the plan has none, it is the file's."""
    if calendar.zone:
        return ZoneInfo(calendar.zone), []
    named = (getattr(event["DTSTART"].dt, "tzinfo", None) for event in events)
    zones = {str(zone): zone for zone in named if zone}
    if not zones:
        return UTC, []
    if "X-WR-TIMEZONE" in whole:
        zones = {(name := str(whole["X-WR-TIMEZONE"])): ZoneInfo(name)}
    name = min(zones, key=lambda name: name == "UTC")
    text = f"The plan has no zone, so the calendar was read on the clock of {quoted(name)}."
    return zones[name], [Question("", text, [Answer("Give the plan's time zone", "zone")])]


def _occurrences(whole: Any, origin: datetime, last: datetime | None) -> Iterator[Any]:
    """Those from the origin on. Repeats with no end stop at `last`."""
    import recurring_ical_events

    first, query = origin - timedelta(days=2), recurring_ical_events.of(whole)
    for count, event in enumerate(query.after(first)):
        if last and _on_the_wall(event["DTSTART"].dt, UTC) > last:
            return
        if count > 3 * MAX_INTERVALS:
            raise InputError(f"The calendar has more than the limit of {MAX_INTERVALS:,} events.")
        yield event


def _on_the_wall(when: date, zone: tzinfo) -> datetime:
    if not isinstance(when, datetime):
        return datetime.combine(when, time())
    return when.astimezone(zone).replace(tzinfo=None) if when.tzinfo else when


def _runs(spans: list[_Span], calendar: Calendar) -> list[tuple[_Span, int, int]]:
    """The first span of each even run, the minutes between its starts, and how many there are."""
    clock = Calendar(calendar.origin, "minute", calendar.zone)
    runs: list[tuple[_Span, int, int]] = []
    for span in spans:
        if runs:
            first, step, count = runs[-1]
            shifts = {clock.time_of(b) - clock.time_of(a) for a, b in zip(first, span, strict=True)}
            step = step or int(min(shifts))
            if step and shifts == {step * count}:
                runs[-1] = first, step, count + 1
                continue
        runs.append((span, 0, 1))
    return runs
