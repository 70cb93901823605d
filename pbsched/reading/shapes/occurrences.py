"""Finds when the events of an iCalendar file occur, and mends what the libraries misread."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from threading import Lock
from typing import Any
from zoneinfo import ZoneInfoNotFoundError

from pbsched.errors import InputError, quoted

# Only these lines are parsed, so that a fault in any other does no harm.
_USED = re.compile(
    r"(?im)^(?:(?:BEGIN|END):V?[A-Z-]+(?=\s*$)|(?:DTSTART|DTEND|DURATION|RRULE|RDATE|EXRULE|EXDATE"
    r"|RECURRENCE-ID|UID|SEQUENCE|SUMMARY|STATUS|TRANSP|X-MICROSOFT-CDO-BUSYSTATUS|CALSCALE"
    r"|TZID|TZOFFSETFROM|TZOFFSETTO|X-WR-TIMEZONE)(?![\w-])[^\r\n]*)"
)
# A line such as DURATION:P1DT2H. The group is the part that is not days or weeks, here T2H.
_WITH_HOURS = re.compile(r"(?im)^DURATION\b[^:\n]*:\+?P(?:\d+[WD])*(T\w+)\s*$")
# Properties of our own, which the library copies to each occurrence and leaves as they are. They
# hold the hours, minutes and seconds of a duration, and a single event's two ends in UTC.
_ELAPSED, _SPAN = "X-PBSCHED-ELAPSED", "X-PBSCHED-SPAN"
_SECONDS = {"H": 3600, "M": 60, "S": 1}
# The library keeps the zones that it has parsed for the whole process, so threads take turns.
_PARSING = Lock()
# The lines that an event may have only once, and then the types that some lines must hold.
_ONCE = ("UID", "SEQUENCE", "DTSTART", "DTEND", "DURATION", "RECURRENCE-ID")
_TYPES: dict[str, tuple[type, ...]] = {"DURATION": (timedelta,), "RDATE": (date, tuple)}
_TYPES |= dict.fromkeys(["DTSTART", "DTEND", "RECURRENCE-ID", "EXDATE"], (date,))


@contextmanager
def reading(*more: type[Exception]) -> Iterator[None]:
    """Refuse the file if a library objects to its content. The block may hold no code of ours."""
    # A zone's name is the path of a file, so a bad one may give an OSError.
    kinds: tuple[type[Exception], ...] = (ValueError, ZoneInfoNotFoundError, OSError, *more)
    try:
        yield
    except kinds as error:
        raise InputError(f"The iCalendar file cannot be read: {quoted(error)}.") from None


def calendars_in(text: str) -> list[Any]:
    """Return each calendar of the text, in which every event is sound and has a UID."""
    import icalendar
    from icalendar.timezone import tzp

    # A line that begins with a space or a tab continues the one before, so those are joined first.
    used = "\n".join(_USED.findall(re.sub(r"\r?\n[ \t]", "", text.replace("\ufeff", "").strip())))
    used = _WITH_HOURS.sub(rf"\g<0>\n{_ELAPSED}:P\1", used)  # The library takes PT24H for P1D.
    calendars: list[Any] = []
    parse = icalendar.Calendar.from_ical
    for part in re.split(r"(?im)^(?=BEGIN:VCALENDAR)", used)[1:]:
        with _PARSING:
            tzp.use(tzp.name)  # It forgets the zones that other files gave under the same names.
            with reading(AttributeError, TypeError):  # It trips over a garbled BEGIN or zone.
                calendars.append(parse(part))
    if not calendars:
        raise InputError("The iCalendar file cannot be read: its first line is damaged.")
    seen = set()
    for number, event in enumerate(each for whole in calendars for each in whole.walk("VEVENT")):
        _check(event)
        if any(until.year > 9000 for until in event.get("RRULE", {}).get("UNTIL", ())):
            del event["RRULE"]["UNTIL"]  # Some programs write "for ever" like this.
        if "RECURRENCE-ID" not in event:  # Of two events with one UID, the library keeps only one.
            if (version := (str(event.get("UID")), str(event.get("SEQUENCE")))) in seen:
                event.pop("UID", None)
            seen.add(version)
        event.setdefault("UID", f"event {number}")
    return calendars


def _check(event: Any) -> None:
    """Refuse an event that the libraries would trip over, or take too long for."""
    name = quoted(event.get("SUMMARY", ""))
    for problem in _unreadable(event):
        raise InputError(f"The event {name} has no {problem or 'line'} that can be read.")
    rule = event.get("RRULE", {})
    several = not hasattr(rule, "get") or "EXRULE" in event
    if several or {"SECONDLY", "MINUTELY"} & {*rule.get("FREQ", ())}:
        raise InputError(f"The event {name} has several rules, or repeats more than hourly.")
    if min(rule.get("INTERVAL", [1])) < 1:
        raise InputError(f"The event {name} repeats at an interval below 1.")
    for end in (event[key] for key in ("DTSTART", "DTEND") if key in event):
        with reading():  # The rules of a zone are first read here.
            is_naive = isinstance(end.dt, datetime) and end.dt.utcoffset() is None
        if "TZID" in end.params and is_naive:
            raise InputError(f"The event {name} has the unknown zone {quoted(end.params['TZID'])}.")


def _unreadable(event: Any) -> Iterator[str | None]:
    """Yield the names of the event's lines that are garbled, repeated or of the wrong type."""
    yield from (key for key, _ in event.errors)
    if "DTSTART" not in event:
        yield "DTSTART"
    yield from (key for key in _ONCE if len(_lines(event, key)) > 1)
    for key, kind in _TYPES.items():
        values = (each for line in _lines(event, key) for each in getattr(line, "dts", [line]))
        if not all(isinstance(getattr(each, "dt", None), kind) for each in values):
            yield key
    for rule in _lines(event, "RRULE"):
        is_rule = isinstance(rule, dict) and "FREQ" in rule
        if not is_rule or not all(isinstance(end, date) for end in rule.get("UNTIL", ())):
            yield "RRULE"


def _lines(event: Any, key: str) -> list[Any]:
    """Return an event's lines with this name, as a list however many there are."""
    lines = event.get(key, [])
    return lines if isinstance(lines, list) else [lines]


def is_endless(event: Any) -> bool:
    return "RRULE" in event and not {"UNTIL", "COUNT"} & {*event["RRULE"]}


def occurrences(
    whole: Any, events: Iterable[Any], first: datetime, zone: tzinfo
) -> Iterator[tuple[Any, datetime, datetime]]:
    """Yield these events of a calendar from `first` on, in order, each with its start and end.

    A date or a time that has no zone is on the clock of `zone`.
    """
    part = whole.copy()
    part.subcomponents = [*events]
    for event in part.subcomponents:
        if "RRULE" in event:
            _mend_rule(event, zone)
        elif "RDATE" not in event and "RECURRENCE-ID" not in event and "DTEND" in event:
            # The library works out the end on the clock, which is wrong where the clocks change.
            ends = [event[key].dt for key in ("DTSTART", "DTEND")]
            if all(getattr(end, "tzinfo", None) for end in ends):
                event[_SPAN] = " ".join(end.astimezone(UTC).isoformat() for end in ends)
    for event in _repeats(part, first):
        yield event, *_span(event, zone)


def _repeats(whole: Any, first: datetime) -> Iterator[Any]:
    import recurring_ical_events

    with reading():
        yield from recurring_ical_events.of(whole).after(first)


def _span(event: Any, zone: tzinfo) -> tuple[datetime, datetime]:
    """Return when one occurrence starts and ends."""
    start, end = (zoned(event[key].dt, zone) for key in ("DTSTART", "DTEND"))
    if _SPAN in event:
        start, end = sorted(map(datetime.fromisoformat, event[_SPAN].split()))
    elif _ELAPSED in event:  # The days of a duration are on the clock, but its hours are real.
        parts = re.findall(r"(\d+)([HMS])", str(event[_ELAPSED]).upper())
        elapsed = timedelta(seconds=sum(int(count) * _SECONDS[unit] for count, unit in parts))
        end = (end - elapsed).astimezone(UTC) + elapsed
    return start, end


def zoned(when: date, zone: tzinfo) -> datetime:
    """Return the moment, on the clock of `zone` if it has none. A bare day is its beginning."""
    moment = when if isinstance(when, datetime) else datetime.combine(when, time())
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def _mend_rule(event: Any, zone: tzinfo) -> None:
    """Give a rule's end, and the days that it leaves out, the same form as the event's start."""
    start, rule = event["DTSTART"].dt, event["RRULE"]
    if not isinstance(start, datetime):
        for line in _lines(event, "EXDATE"):
            for left_out in line.dts:
                left_out.dt = _day_meant(left_out.dt, zone)
    if "UNTIL" not in rule:
        return
    until = rule["UNTIL"][0]
    if not isinstance(start, datetime):
        rule["UNTIL"] = [_day_meant(until, zone)]
    else:
        until = until if isinstance(until, datetime) else datetime.combine(until, time(23, 59, 59))
        until = zoned(until, start.tzinfo or zone).astimezone(UTC if start.tzinfo else zone)
        rule["UNTIL"] = [until if start.tzinfo else until.replace(tzinfo=None)]


def _day_meant(when: date, zone: tzinfo) -> date:
    """Return the day whose first or last minute this is, on a clock near that of `zone`.

    A program may write a day as its 00:00 or its 23:59, converted to UTC. Zones differ by quarters
    of an hour, so the minute tells which it is, and 12 hours on or back is well within the day.
    """
    if not isinstance(when, datetime):
        return when
    if not when.tzinfo or when.time() == time():
        return when.date()
    return (when.astimezone(zone) + timedelta(hours=-12 if when.minute % 15 == 14 else 12)).date()
