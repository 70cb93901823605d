"""Dates as people type them."""

import re
import warnings
from calendar import isleap
from datetime import date, datetime

from dateutil import parser

from pbsched.errors import InputError, quoted

_NUMERIC = re.compile(
    r"(\d{1,4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,4})[日.]?(?![\d:])[T ,]*(.*)", re.S
)
_CLOCK = re.compile(
    r"(?i)\d{1,2}(:\d\d(:\d\d(\.\d+)?)?)? ?([ap]\.?m\.?)|\d{1,2}:\d\d(:\d\d(\.\d+)?)?"
)
_MONTH = re.compile(r"(?i)(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)")
_WEEKDAY = re.compile(r"(?i)(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? *")
_ZONE = re.compile(r"(?i):\d\d(\.\d+)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)$")


def looks_like_date(text: str) -> bool:
    return bool(
        _NUMERIC.match(_WEEKDAY.sub("", text)) or (_MONTH.search(text) and re.search(r"\d", text))
    )


def shows_day_first(text: str) -> bool | None:
    """What a date such as 14/01/2027 shows of the order of day and month."""
    found = _NUMERIC.match(text)
    if not found or len(found[1]) > 2 or (int(found[1]) > 12) == (int(found[2]) > 12):
        return None
    return int(found[1]) > 12


def parse(text: str, day_first: bool | None, near: datetime, *, yearless: bool = False) -> date:
    """A `datetime`, or a `date` if no time is given. `near` settles the century of a short year.

    With `yearless`, "22 Dec" is the nearest such day to it.
    """
    if _ZONE.search(text):
        raise InputError(f"{quoted(text)} has a time zone. Give the wall-clock time without it.")
    try:
        if not (found := _NUMERIC.fullmatch(_WEEKDAY.sub("", text))):
            return _with_month_name(text, near if yearless else None)
        day = _day(text, found[1], found[2], found[3], day_first, near)
        if not found[4]:
            return day
        if re.fullmatch("24:00(:00)?", found[4]):
            return datetime.fromordinal(day.toordinal() + 1)
        if _CLOCK.fullmatch(found[4]):
            return datetime.combine(day, parser.parse(found[4]).time())
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        pass
    raise InputError(f"{quoted(text)} is not a date. Write it as 2027-01-04 06:00.")


def _day(text: str, one: str, two: str, three: str, day_first: bool | None, near: datetime) -> date:
    first, second, year = int(one), int(two), int(three)
    if len(one) == 4:
        return date(first, second, year)
    if len(three) != 4:
        if len(three) != 2 or abs(year - near.year % 100) > 1:
            raise InputError(f"{quoted(text)} does not show its year. Write all four digits.")
        year += near.year - near.year % 100
    if (order := shows_day_first(text)) is None:
        order = day_first
    elif day_first is not None and order != day_first:
        raise InputError(
            f"{quoted(text)} does not have the {'day' if day_first else 'month'} first."
        )
    if order is None and first != second:
        one_way, other = date(year, second, first), date(year, first, second)
        raise InputError(
            f"{quoted(text)} may be {one_way.day} {one_way:%B %Y} or {other.day} {other:%B %Y}. "
            "Choose the date order (--day-first or --month-first), "
            f"or write {one_way}."
        )
    return date(year, second, first) if order else date(year, first, second)


def _with_month_name(text: str, near: datetime | None) -> date:
    # Parsed against two defaults, a part that the text lacks shows as a difference.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        one, other = (
            parser.parse(text, default=default, dayfirst=True)
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 3, 1))
        )
    if near and one.year != other.year and (one.month, one.day) == (other.month, other.day):
        leap = (one.month, one.day) == (2, 29)
        years = [year for year in range(near.year - 4, near.year + 5) if isleap(year) or not leap]
        year = min(years, key=lambda year: abs(date(year, one.month, one.day) - near.date()))
        one, other = one.replace(year=year), other.replace(year=year)
    if one.date() != other.date():
        raise InputError(f"{quoted(text)} needs a day, a month and a year.")
    if one.tzinfo or re.search(r":\d\d ?(?![AP]M)[A-Z]{3,}", text):
        raise InputError(f"{quoted(text)} has a time zone. Give the wall-clock time without it.")
    return one if one == other else one.date()
