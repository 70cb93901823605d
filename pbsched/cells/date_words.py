"""Reads the words in and around a typed date, in any language: month, weekday and time zone."""

import re
from datetime import timedelta
from functools import cache, lru_cache

from pbsched.cells import languages, week

# The three numbers of a date such as 2027-03-01 or 1. 3. 27, and then the rest, such as a time.
NUMERIC = re.compile(r"(\d{1,4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,4})\.?(?![\d:])[T ,]*(.*)", re.S)
MONTHS = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"
# A word with its punctuation, as "Mar.," or "(Mon)". One letter counts only in brackets, as "(月)".
_WORD = re.compile(r"(?i)\(?([^\W\d_]{2,}(?:-feira)?|(?<=\()[^\W\d_](?=\)))\.?\)?,?")
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*")
# Words that only join the parts of a date, as in "1 de marzo" or "um 8:00".
_FILLERS = {"de", "del", "le", "er", "um", "den", "las", "at", "as", "alle", "ore", "om", "kl"}
# The same of one letter, as in "à 8:00", and the word for "year" after one, as in "2027 г.".
_LETTER_FILLERS = re.compile(r"(?i) [àaoвv] (?=\d|las )|(?<=\d{4}) ?(?:года|roku|[гr])\b\.?")
_EASTERN = re.compile(r"(?:(\d+) ?[年년] ?)?(\d\d?) ?[月월] ?(\d\d?) ?[日号일]?")
# A time that ends in a zone, as 08:00Z, 08:00+01:00 or 08:00 GMT+1. The groups are the time from
# its last colon on, any Z, UTC or GMT, and then the offset's sign, hours and minutes.
_OFFSET = re.compile(
    r"(?i)(:\d\d(?:[.,]\d+)?(?: ?[ap]m)?) ?\[?(z|(?:utc|gmt) ?|(?=[+-]\d\d))"
    r"(?:([+-])(\d\d?)(?::?([0-5]\d))?)?\]?(?: \(\D+\))?$"
)
_MOST_AHEAD = {"+": 14, "-": 12}  # The hours by which any zone differs from UTC.


@cache
def _utc() -> re.Pattern[str]:
    """Return a pattern for the names of UTC, with the brackets in which some languages put them."""
    names = "|".join(map(re.escape, ["GMT", *languages.utc_names()]))
    return re.compile(rf"(?i)(?<= )[(\[]?(?:{names})[)\]]?(?= (?![+-])|$)")


def split_zone(text: str) -> tuple[str, timedelta | None]:
    """Return the text without its time zone, and by how much that zone is ahead of UTC.

    The second is None if the text names no zone, either by an offset or by a name for UTC.
    """
    if found := _OFFSET.search(text):
        sign, hours, minutes = found[3] or "+", int(found[4] or 0), int(found[5] or 0)
        # With neither a T nor seconds, 06:00-10:00 is more likely a range than a time in Hawaii.
        plain = sign == "+" or found[2] or re.search(r"\dT\d|:\d\d:|-\d{4}$", text)
        if plain and hours <= _MOST_AHEAD[sign]:
            ahead = timedelta(hours=hours, minutes=minutes)
            return text[: found.end(1)], ahead if sign == "+" else -ahead
    elif re.search(r"\d[:時시]", text) and _WORD.search(text) and (found := _utc().search(text)):
        return f"{text[: found.start()].rstrip(' ,')}{text[found.end() :]}", timedelta()
    return text, None


def _from_eastern(found: re.Match[str]) -> str:
    """Return a date such as 2027年3月1日 as 2027-3-1, or as 1 Mar if it has no year."""
    year, month, day = found.groups()
    if year:
        return f"{year}-{month}-{day} "
    return f"{day} {MONTHS.split('|')[int(month) - 1]} " if 1 <= int(month) <= 12 else found[0]


@lru_cache(maxsize=1024)
def in_english(text: str) -> tuple[str, frozenset[int]]:
    """Return the text with its month in English and no weekday, and the weekdays it may name.

    For example, "lundi 1 mars 2027" gives "1 Mar 2027" and {0}, as Monday is 0. There may be
    several weekdays, since one abbreviation can stand for different days in different languages.
    """
    if not re.search(r"[^\W\d_T]", text) or not re.search(r"\d", text):
        return text.strip(), frozenset()
    text = _LETTER_FILLERS.sub(" ", week.plain_clock(_EASTERN.sub(_from_eastern, text)))
    months, days = languages.months() if _WORD.search(text) else {}, set[int]()
    named = [w for w in _WORD.finditer(text) if languages.folded(w[1]) in months]
    # The month is the last word that can be one: in "mar. 2 mars", the first is a Tuesday. A date
    # of three numbers has its month already.
    month_at = named[-1].start() if named and not NUMERIC.search(text) else -1

    def translated(found: re.Match[str]) -> str:
        word = languages.folded(found[1]).removesuffix("-feira")
        if found.start() == month_at:
            month = MONTHS.split("|")[months[word] - 1]
            return f"{month}," if found[0].endswith(",") else month
        name = english[1] if (english := _WEEKDAY.fullmatch(word)) else word
        meant = {names[name] for names in languages.weekdays() if name in names}
        days.update(meant)
        return " " if meant or word in _FILLERS else found[0]

    return " ".join(_WORD.sub(translated, text).split()), frozenset(days)
