"""Dates as people type them."""

import re
import warnings
from calendar import isleap
from contextlib import suppress
from datetime import date, datetime, time
from functools import lru_cache

from dateutil import parser

from pbsched.cells import languages, week
from pbsched.errors import AmbiguousError, InputError, quoted

_NUMERIC = re.compile(r"(\d{1,4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,4})\.?(?![\d:])[T ,]*(.*)", re.S)
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
_MONTH = re.compile(rf"(?i)(?<![a-z])({_MONTHS.replace(' ', '|')})")
_WORD = re.compile(r"\(?([^\W\d_]{2,}(?:-feira)?)\.?\)?,?")
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_FILLERS = {"de", "del", "le", "er", "um", "den", "las"}
_ZONE = re.compile(r"(?i):\d\d(\.\d+)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)$")
_COMPACT = re.compile(r"(19[7-9]\d|20\d\d)(\d\d)(\d\d)(?:[T ]?(\d\d):?(\d\d)(?::?(\d\d))?)?")
_SHORT_YEAR = re.compile(r"(\d\d)[-/. ](\d\d?|[A-Z][a-z]{2})[-/. ](\d\d?)((?:[T ,].*)?)")


@lru_cache(maxsize=1024)
def _in_english(text: str) -> tuple[str, frozenset[int]]:
    """The text with its month in English and no weekday, and the days that its weekday may be."""
    text = re.sub(r"(\d) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日号일]?", r"\1-\2-\3 ", text).strip()
    if not _WORD.search(text) or not re.search(r"\d", text):
        return text, frozenset()
    text, days = re.sub(r" [àa] (?=\d|las )", " ", week.half_day_last(text)), set[int]()
    months = languages.months()
    named = [w for w in _WORD.finditer(text) if languages.folded(w[1]) in months]
    # In "mar. 2 mars", the first is a Tuesday.
    month_at = named[-1].start() if named and not _NUMERIC.search(text) else -1

    def translated(found: re.Match[str]) -> str:
        word = languages.folded(found[1])
        if found.start() == month_at:
            return _MONTHS.split()[months[word] - 1] + "," * found[0].endswith(",")
        name = english[1] if (english := _WEEKDAY.fullmatch(word)) else word
        meant = {names[name] for names in languages.weekdays() if name in names}
        days.update(meant)
        return " " if meant or word in _FILLERS else found[0]

    return " ".join(_WORD.sub(translated, text).split()), frozenset(days)


def looks_like_date(text: str) -> bool:
    text = _in_english(text)[0]
    return bool(_NUMERIC.match(text) or (_MONTH.search(text) and re.search(r"\d", text)))


def shows_day_first(text: str) -> bool | None:
    """What a date such as 14/01/2027 or Mon 01/03/2027 shows of the order of day and month."""
    text, weekdays = _in_english(text[:80])
    if not (found := _NUMERIC.match(text)) or len(found[1]) > 2:
        return None
    one, two, year = map(int, found.groups()[:3])
    if (one > 12) != (two > 12):
        return one > 12
    with suppress(ValueError):
        year += 2000 * (year < 100)
        fits = [date(year, *order).weekday() in weekdays for order in ((two, one), (one, two))]
        return fits[0] if fits[0] != fits[1] else None
    return None


def from_compact(text: str) -> str | None:
    """20270301 or 20270301T0800, written out."""
    if found := _COMPACT.fullmatch(text):
        with suppress(ValueError):
            day = date(*map(int, found.groups()[:3]))
            return f"{day} {':'.join(filter(None, found.groups()[3:]))}".strip()
    return None


def short_years(text: str) -> tuple[int, int] | None:
    """The first and the last number of 27-Mar-04 or 27/03/04, either of which may be the year."""
    found = _SHORT_YEAR.fullmatch(_in_english(text[:80])[0])
    return (int(found[1]), int(found[3])) if found and looks_like_date(text[:80]) else None


def from_year_first(text: str) -> str | None:
    """27-Mar-04 as 2027-3-04."""
    if not (found := _SHORT_YEAR.fullmatch(_in_english(text[:80])[0])):
        return None
    month = languages.months().get(found[2].lower(), found[2])
    return f"20{found[1]}-{month}-{found[3]}{found[4]}"


def parse(text: str, day_first: bool | None, near: datetime, *, yearless: bool = False) -> date:
    """A `datetime`, or a `date` if no time is given. `near` settles the century of a short year.

    With `yearless`, "22 Dec" is the nearest such day to it.
    """
    if _ZONE.search(text):
        raise InputError(f"{quoted(text)} has a time zone. Give the wall-clock time without it.")
    try:
        if not (found := _NUMERIC.fullmatch(_in_english(text)[0])):
            return _with_month_name(text, near if yearless else None)
        day = _day(text, found[1], found[2], found[3], day_first, near)
        if not found[4]:
            return day
        if not found[4].isdigit() and (passed := week.since_midnight(found[4])) is not None:
            part = re.search(r":\d\d:\d\d\.(\d{1,6})", found[4])
            start = time(microsecond=int(part[1].ljust(6, "0")) if part else 0)
            return datetime.combine(day, start) + passed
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
        raise AmbiguousError(
            f"{quoted(text)} may be {one_way.day} {one_way:%B %Y} or {other.day} {other:%B %Y}. "
            f"Write it as {one_way} or {other}.",
            "day_first",
        )
    return date(year, second, first) if order else date(year, first, second)


def _with_month_name(text: str, near: datetime | None) -> date:
    english = re.sub(r"(?i)(?<=\d) ?uhr$", "", _in_english(text)[0])
    # Parsed against two defaults, a part that the text lacks shows as a difference.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        one, other = (
            parser.parse(english, default=default, dayfirst=True)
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
