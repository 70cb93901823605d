"""When the events of an iCalendar file occur, with what the libraries would misread put right."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from threading import Lock
from typing import Any

from pbsched.errors import InputError, quoted

# Only these lines are parsed, so that a fault in any other does no harm.
_USED = re.compile(
    r"(?im)^(?:(?:BEGIN|END):V?[A-Z-]+(?=\s*$)|(?:DTSTART|DTEND|DURATION|RRULE|RDATE|EXRULE|EXDATE"
    r"|RECURRENCE-ID|UID|SEQUENCE|SUMMARY|STATUS|TRANSP|X-MICROSOFT-CDO-BUSYSTATUS|CALSCALE"
    r"|TZID|TZOFFSETFROM|TZOFFSETTO|X-WR-TIMEZONE)(?![\w-])[^\r\n]*)"
)
_WITH_HOURS = re.compile(r"(?im)^DURATION\b[^:\n]*:\+?P(?:\d+[WD])*(T\w+)\s*$")
# The library copies these properties of our own to each occurrence, and leaves them as they are.
_ELAPSED, _SPAN = "X-PBSCHED-ELAPSED", "X-PBSCHED-SPAN"
_SECONDS = {"H": 3600, "M": 60, "S": 1}
_PARSING = Lock()


def calendars_in(text: str) -> list[Any]:
    """Return each calendar of the text, in which every event is sound and has a UID."""
    import icalendar
    from icalendar.timezone import tzp

    used = "\n".join(_USED.findall(re.sub(r"\r?\n[ \t]", "", text.replace("\ufeff", "").strip())))
    used = _WITH_HOURS.sub(rf"\g<0>\n{_ELAPSED}:P\1", used)  # The library takes PT24H for P1D.
    calendars: list[Any] = []
    for part in re.split(r"(?im)^(?=BEGIN:VCALENDAR)", used)[1:]:
        with _PARSING:
            tzp.use(tzp.name)  # It forgets the zones that other files gave under the same names.
            calendars.append(icalendar.Calendar.from_ical(part))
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
    name = quoted(event.get("SUMMARY", ""))
    if event.errors or "DTSTART" not in event:
        problem = event.errors[0][0] if event.errors else "DTSTART"
        raise InputError(f"The event {name} has no {problem or 'line'} that can be read.")
    rule = event.get("RRULE", {})
    several = not hasattr(rule, "get") or "EXRULE" in event
    if several or {"SECONDLY", "MINUTELY"} & {*rule.get("FREQ", ())}:
        raise InputError(f"The event {name} has several rules, or repeats more than hourly.")
    if min(rule.get("INTERVAL", [1])) < 1:
        raise InputError(f"The event {name} repeats at an interval below 1.")
    for end in (event[key] for key in ("DTSTART", "DTEND") if key in event):
        if "TZID" in end.params and isinstance(end.dt, datetime) and not end.dt.tzinfo:
            raise InputError(f"The event {name} has the unknown zone {quoted(end.params['TZID'])}.")


def is_endless(event: Any) -> bool:
    return "RRULE" in event and not {"UNTIL", "COUNT"} & {*event["RRULE"]}


def occurrences(
    whole: Any, events: Iterable[Any], first: datetime, zone: tzinfo
) -> Iterator[tuple[Any, datetime, datetime]]:
    """Yield these events of a calendar from `first` on, in order, each with its start and end.

    A date or a time that has no zone is on the clock of `zone`.
    """
    import recurring_ical_events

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
    for event in recurring_ical_events.of(part).after(first):
        yield event, *_span(event, zone)


def _span(event: Any, zone: tzinfo) -> tuple[datetime, datetime]:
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
        lines = event.get("EXDATE", [])
        for line in lines if isinstance(lines, list) else [lines]:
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
    """Return the day whose first or last minute this is, on a clock near that of `zone`."""
    if not isinstance(when, datetime):
        return when
    if not when.tzinfo or when.time() == time():
        return when.date()
    return (when.astimezone(zone) + timedelta(hours=-12 if when.minute % 15 == 14 else 12)).date()
