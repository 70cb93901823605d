"""Tells a range of dates, such as 28-31 Dec, from one date, and finds its two ends."""

import re
from functools import lru_cache

from pbsched.cells import week
from pbsched.cells.date_words import MONTHS, in_english, split_zone

_ONE = re.compile(r"\d+([-/.])\d+\1\d+(?:[T ][\d:]+Z?)?")  # Most dates, which need no closer look.
_FROM = re.compile(r"(?i)^(?:from|vo[mn]|du|d[ae]l|van|från|od|с) ")
# What stands between the ends: a dash, dots, an arrow, the slash of 2026-12-28/2026-12-31, or a
# word for "to". Spanish "a las 5" is left out, as it gives a time of day.
_TO = re.compile(
    r"(?i) ?(?:[-‐‒–—―~〜至到…]|\.{2,3}(?!\.)|->|から|/(?=\d{4}-)) ?|(?<=[ .])"
    r"(?:to|until|till?|through|thru|bis(?: zum)?|a[ul]?(?! las? )|até|t/m|tot|do|по|до) "
)
# The parts of `_DATE`, which is matched once the words are in English. `_DAY_FIRST` is such as
# "28th of Dec 2026" or 28.12., and `_OTHER` such as "Dec 28, 2026" or 2026-12-28.
_DAY = r"(\d\d?)(?:\.|st|nd|rd|th|日|일)?"
_YEAR = r"(?:\d{4}|\d\d(?![\d:]))"
_DAY_FIRST = (
    rf"{_DAY}(?: of)?[ -]?(?:{MONTHS})(?:[ ,-]*{_YEAR})?|\d\d?[./] ?\d\d?(?:[./] ?{_YEAR})?\.?"
)
_OTHER = rf"(?:{MONTHS}) ?{_DAY}(?:,? {_YEAR})?|\d{{1,4}}[-/.] ?\d\d?[-/.] ?\d{{1,4}}\.?"
_DATE = re.compile(rf"(?:(?P<day_first>{_DAY_FIRST})|{_OTHER})(?P<time>[T ,]+\d.*)?")


def bare_day(end: str) -> int | None:
    """Return the day of an end that names no month, as the first of 28-31 Dec."""
    english, _weekdays = in_english(end)
    found = re.fullmatch(_DAY, english)
    return int(found[1]) if found else None


def _as_date(end: str) -> re.Match[str] | None:
    """Return the parts of an end that is a whole date, whatever its language, weekday and zone."""
    local, _offset = split_zone(end)
    english, _weekdays = in_english(local)
    return _DATE.fullmatch(english)


@lru_cache(maxsize=1024)
def ends(text: str) -> tuple[str, str] | None:
    """Return the two ends as they are typed, or None if the text is no range.

    One of them may be a day alone, and the second may be a time of day. In "Dec 28-31, 2026"
    the year goes to the first end.
    """
    if _ONE.fullmatch(text) or not re.search(r"\d\D+\d", text):
        return None
    text = _FROM.sub("", text)
    local, _offset = split_zone(text)  # The sign of a zone is no dash between two ends.
    for between in _TO.finditer(text, 0, len(local)):
        first, last = text[: between.start()].strip(), text[between.end() :].strip()
        one, other = _as_date(first), _as_date(last)
        if (one and other) or (one and one["time"] and week.since_midnight(last) is not None):
            return first, last
        if one and (year := re.fullmatch(rf"{_DAY},? (\d{{4}})", last)):  # Dec 28-31, 2026.
            return f"{first} {year[2]}", year[1]
        if between[0] == "-" and text.count("-") > 1 and ":" not in last:
            continue  # The hyphens are those of one date, as in 28-Dec-26.
        if (one and bare_day(last)) or (other and other["day_first"] and bare_day(first)):
            return first, last
    return None
