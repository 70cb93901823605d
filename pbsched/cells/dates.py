"""Reads dates, and ranges of dates, as people type them."""

import re
import warnings
from calendar import isleap
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone

from dateutil import parser

from pbsched.cells import languages, ranges, week
from pbsched.cells.date_words import MONTHS, NUMERIC, in_english, split_zone
from pbsched.cells.text import bad_cell
from pbsched.errors import AmbiguousError, InputError, quoted
from pbsched.model.times.calendar import MARKS, RepeatedTime

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]([01]\d|2[0-3]):\d\d(:\d\d)?Z?)?", re.ASCII)
_MONTH = re.compile(rf"(?i)(?<![a-z])({MONTHS})")
# A day and a month in either order, as 22.12. or 12/22, and perhaps a time.
_NO_YEAR = re.compile(r"(\d\d?)(?:\. ?(\d\d?)\.|[./](\d\d))(?:,? (\d\d?[:h].*))?")
_DAYS_LISTED = re.compile(  # As in 24/25 Dec, Dec 24 & 31, or 24 Dec and 31.
    rf"\d\d?(?! ?[AaPp]\.? ?[Mm])[^\d:]+\d\d?[^\d:]*(?:{MONTHS})"
    rf"|(?:{MONTHS}) \d\d?(?: ?[/&+]| and) ?\d\d?\b"
    rf"|\d\d? (?:{MONTHS}) (?:[/&+]|and) \d\d?$"
)
_COMPACT = re.compile(r"(19[7-9]\d|20\d\d)(\d\d)(\d\d)(?:[T ]?(\d\d):?(\d\d)(?::?(\d\d))?Z?)?")
# A date whose first and last parts may each be the year, as 27/03/04 or 27-Mar-04, and the rest.
_SHORT_YEAR = re.compile(r"(\d\d)[-/. ] ?(\d\d?|[A-Z][a-z]{2})[-/. ] ?(\d\d?)\.?((?:[T ,].*)?)")


def looks_like_date(text: str) -> bool:
    """Return whether the text is meant as a date or a range of dates, be it a valid one or not."""
    if NUMERIC.match(text):
        return True
    english = in_english(text)[0]
    if NUMERIC.match(english) or re.match(r"\d\d?\. ?\d\d?\.( |$)", english):
        return True
    if _MONTH.search(english) and re.search(r"\d", english):
        return True
    return any(map(looks_like_date, ranges.ends(text) or ()))


def shows_day_first(text: str) -> bool | None:
    """Return whether the day is before the month, or None if the date does not show that.

    14/01/2027 shows it by its numbers, and Mon 01/03/2027 by its weekday.
    """
    if ends := ranges.ends(text[:80]):
        shown = {*map(shows_day_first, ends)} - {None}
        return shown.pop() if len(shown) == 1 else None
    text, weekdays = in_english(text[:80])
    if not (found := NUMERIC.match(text)) or len(found[1]) > 2:
        return None
    one, two, year = map(int, found.groups()[:3])
    if (one > 12) != (two > 12):
        return one > 12
    if year < 100:
        year += 2000
    with suppress(ValueError):
        fits = [date(year, *order).weekday() in weekdays for order in ((two, one), (one, two))]
        return fits[0] if fits[0] != fits[1] else None
    return None


def from_compact(text: str) -> str | None:
    """Return a date such as 20270301 or 20270301T0800 written out, or None if it is none."""
    if found := _COMPACT.fullmatch(text):
        with suppress(ValueError):
            day = date(*map(int, found.groups()[:3]))
            clock = ":".join(filter(None, found.groups()[3:]))
            return f"{day} {clock}{'Z' if 'Z' in text else ''}".strip()
    return None


def short_years(text: str) -> tuple[int, int] | None:
    """Return the first and last numbers of a date such as 27/03/04. Either may be the year."""
    found = _SHORT_YEAR.fullmatch(in_english(text[:80])[0])
    return (int(found[1]), int(found[3])) if found and looks_like_date(text[:80]) else None


def from_year_first(text: str) -> str | None:
    """Return a date such as 27-Mar-04 as 2027-3-04, or None if it is of another form."""
    if not (found := _SHORT_YEAR.fullmatch(in_english(text[:80])[0])):
        return None
    month = languages.months().get(found[2].lower(), found[2])
    return f"20{found[1]}-{month}-{found[3]}{found[4]}"


def parse(text: str, day_first: bool | None, near: datetime, *, yearless: bool = False) -> date:
    """Return the `datetime` that a text gives, or a `date` if it has no time.

    `day_first` is None if the order of day and month is not known. In a date of three numbers, a
    year of two digits must be within one of the year of `near`. A time has a `tzinfo` if the text
    names its zone. With `yearless`, which is for a box that shows what it understood, "22 Dec" is
    in whichever year puts it nearest to `near`.
    """
    if iso := _ISO.fullmatch(text):
        with suppress(ValueError):
            return (datetime if iso[1] else date).fromisoformat(text)
    if ranges.ends(text):
        raise bad_cell(text, "is a range, but one date is wanted here.")
    # The mark of summer or winter time says which is meant of an hour that the clocks repeat.
    mark = next((mark for mark in MARKS if text.endswith(mark)), "")
    bare, ahead = split_zone(text.removesuffix(mark))
    try:
        when = _without_zone(text, bare, day_first, near, yearless)
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise bad_cell(text, "is not a date. Write it as 2027-01-04 06:00.") from None
    if isinstance(when, datetime) and ahead is not None:
        return when.replace(tzinfo=timezone(ahead))
    if isinstance(when, datetime) and mark:
        return RepeatedTime.of(when, MARKS.index(mark))
    return when


def parse_range(
    text: str, day_first: bool | None, near: datetime, *, yearless: bool = False
) -> tuple[date, date] | None:
    """Return the first and the last date of a range, each as `parse` gives it, or else None.

    What one end leaves out, it takes from the other: the year, the month too, or the whole day.
    """
    if not (ends := ranges.ends(text)):
        return None
    if (order := day_first) is None:
        order = True if ranges.bare_day(ends[0]) else shows_day_first(text)
    # The index of the end that says more, and so needs nothing from the other.
    full = int(_detail(ends[1]) > _detail(ends[0]))
    try:
        known = parse(ends[full], order, near, yearless=yearless)
        for other in _completed(ends[1 - full], known, order):
            first, last = (other, known) if full else (known, other)
            if first.toordinal() <= last.toordinal():
                return first, last
    except AmbiguousError:
        raise
    except InputError as error:
        raise InputError(f"In the range {quoted(text)}, {error}") from None
    except (ValueError, OverflowError):
        raise bad_cell(text, "is not a range such as 28-31 Dec 2026.") from None
    raise InputError(f"The range {quoted(text)} ends before it begins.")


def _detail(end: str) -> int:
    """Return 2 for an end that names its year, 1 for one with a month, and else 0."""
    english = in_english(end)[0]
    if ranges.bare_day(end) or week.is_clock(end):
        return 0
    return 2 if NUMERIC.match(english) or re.search(r"\d{4}|\d\D*[a-z][ -]\d\d$", english) else 1


def _completed(end: str, known: date, day_first: bool | None) -> list[date]:
    """Return what a range's end may mean beside its `known` end, with the likeliest first."""
    midnight = datetime.combine(known, time())
    # Beside a time, only a time of day will do. In "1 Mar 22:00-06:00" it is on the next day.
    if isinstance(known, datetime) and not _detail(end):
        if not week.is_clock(end) or (passed := week.since_midnight(end)) is None:
            raise ValueError
        last = midnight.replace(tzinfo=known.tzinfo) + passed
        return [last if last > known else last + timedelta(days=1)]
    if day := ranges.bare_day(end):
        return [known.replace(day=day)]
    midyear = midnight.replace(month=7, day=2)  # Every day of its year is nearest to this.
    return [parse(end, day_first, near, yearless=True) for near in (midnight, midyear)]


def _without_zone(
    text: str, bare: str, day_first: bool | None, near: datetime, yearless: bool
) -> date:
    """Return the date in `bare`, which is the `text` without its time zone."""
    english = in_english(bare)[0]
    if day_first is None and re.match(r"\d\d?\.", english):  # With dots, the day is first.
        day_first = shows_day_first(bare) is not False
    if found := NUMERIC.fullmatch(english):
        day = _numeric_date(text, found[1], found[2], found[3], day_first, near)
    elif found := _NO_YEAR.fullmatch(english):
        if not yearless:
            raise bad_cell(text, "needs a day, a month and a year.")
        one, two = found[1], found[2] or found[3]
        order = int(one) > 12 if max(int(one), int(two)) > 12 else day_first
        if order is None and int(one) != int(two):
            raise bad_cell(text, "may have the day or the month first. Name the month.")
        day = _nearest(*map(int, (two, one) if order else (one, two)), near=near)
    else:
        return _with_month_name(text, english, near if yearless else None)
    if not (clock := found[4]):
        return day
    if clock.isdigit() or (passed := week.since_midnight(clock)) is None:
        _refuse_zone_name(text, clock)
        raise ValueError
    # `since_midnight` drops a fraction of a second, so that is added here.
    part = re.search(r":\d\d:\d\d\.(\d{1,6})", clock)
    return (
        datetime.combine(day, time(microsecond=int(part[1].ljust(6, "0")) if part else 0)) + passed
    )


def _nearest(month: int, day: int, *, near: datetime) -> date:
    """Return the date with this month and day that is nearest to `near`."""
    years = (y for y in range(near.year - 4, near.year + 5) if isleap(y) or (month, day) != (2, 29))
    return min((date(year, month, day) for year in years), key=lambda d: abs(d - near.date()))


def _refuse_zone_name(text: str, english: str) -> None:
    """Refuse a zone such as CST, since one such name stands for several."""
    if re.search(r":\d\d(?: ?[AP]M)? ?(?![AP]M|UHR)(?:[A-Z]{3,}|[A-Z]T)", english):
        raise bad_cell(
            text,
            "has a time zone that is not understood. "
            "Write it as an offset such as +01:00, or give the wall-clock time without it.",
        )


def _numeric_date(
    text: str, one: str, two: str, three: str, day_first: bool | None, near: datetime
) -> date:
    """Return the date that three numbers give, or raise an error if they can be read two ways."""
    first, second, year = int(one), int(two), int(three)
    # With the year first, the three are the year, the month and the day, whatever their names here.
    if len(one) == 4:
        return date(first, second, year)
    if len(three) != 4:
        if len(three) != 2 or abs(year - near.year % 100) > 1:
            raise bad_cell(text, "does not show its year. Write all four digits.")
        year += near.year - near.year % 100
    if (order := shows_day_first(text)) is None:
        order = day_first
    elif day_first is not None and order != day_first:
        raise bad_cell(text, f"does not have the {'day' if day_first else 'month'} first.")
    if order is None and first != second:
        one_way, other = date(year, second, first), date(year, first, second)
        raise AmbiguousError(
            f"{quoted(text)} may be {one_way.day} {one_way:%B %Y} or {other.day} {other:%B %Y}. "
            f"Write it as {one_way} or {other}.",
            "day_first",
        )
    return date(year, second, first) if order else date(year, first, second)


def _with_month_name(text: str, english: str, near: datetime | None) -> date:
    """Return a date that names its month. It may lack its year only if `near` is given."""
    english = re.sub(r"(?i)(?<=\d) ?uhr$", "", english)
    if _DAYS_LISTED.match(english):  # The parser would take one of the days for the year.
        raise bad_cell(text, "names several days. Give one date at a time.")
    _refuse_zone_name(text, english)
    # Parsed against two defaults, a part that the text lacks shows as a difference.
    with warnings.catch_warnings(action="ignore", category=parser.UnknownTimezoneWarning):
        one, other = (
            parser.parse(english, default=default, dayfirst=True)
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 3, 1))
        )
    if near and one.year != other.year and (one.month, one.day) == (other.month, other.day):
        year = _nearest(one.month, one.day, near=near).year
        one, other = one.replace(year=year), other.replace(year=year)
    if one.date() != other.date():
        raise bad_cell(text, "needs a day, a month and a year.")
    if one.tzinfo:  # An offset that `split_zone` has not taken may be anything.
        raise ValueError
    # The defaults differ in their hours too, so the two are equal only if the text has a time.
    return one if one == other else one.date()
