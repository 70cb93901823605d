"""Reads times of day and days of the week, as people type them."""

import re
from collections.abc import Iterable
from datetime import date, time, timedelta

from pbsched.cells.languages import folded, weekdays
from pbsched.cells.text import Cell, bad_cell, text_of, tidy
from pbsched.model.checks import DAYS

# A time of day, as 6, 0630, 6h30 or 6:30:15 pm. The groups are the hour, the minute, the second,
# and the a or p of AM or PM.
_CLOCK = re.compile(
    r"(?i)(\d\d?)(?:(?:[:.时点]| ?h ?)?(\d\d)分?(?::(\d\d)(?:\.\d+)?)?)? ?"
    r"(?:([ap])\.? ?m\.?|h|hrs?|uhr|[时時点點시])?"
)
# A time in Chinese, Japanese or Korean that names its hours and minutes, as 2時30分.
_COUNTED = re.compile(r"(\d\d?) ?[时時点點시] ?(\d\d?) ?[分분](?: ?(\d\d?) ?[秒초])?")
# Their words for AM and PM, which come before the hour. The first group is filled only for AM.
_PART_OF_DAY = re.compile(
    r"(?:(上午|午前|오전|凌晨|清晨|早上|午夜|中午(?= ?11))"
    r"|下午|午後|오후|中午|晚上(?! ?12)) ?(\d\d?)(.*)"
)
# What stands between the ends of a run, as in Mon-Fri, and between the items of a list.
_RUN = re.compile(r"\s*(?:[-–~至到]| to | bis | au? | al )\s*")
_LIST = re.compile(r"\s*(?:[,;、/&+]| and | und | et | y )\s*")
_SETS = {"daily": "Mon-Sun", "every day": "Mon-Sun", "weekdays": "Mon-Fri", "weekend": "Sat-Sun"}


def plain_clock(text: str) -> str:
    """Return the text with a time such as 下午 2:30 or 오후 2시 30분 written as 2:30 PM."""
    if text.isascii():
        return text
    text = _COUNTED.sub(lambda m: ":".join(part.zfill(2) for part in m.groups() if part), text)
    return _PART_OF_DAY.sub(
        lambda m: f" {int(m[2]) or 12}{m[3].rstrip('时時点點시')} {'AM' if m[1] else 'PM'}", text
    ).strip()


def _parts(cell: Cell) -> tuple[int, int, int] | None:
    """Return the hour, the minute and the second of a cell, which may be out of range."""
    if cell == date(1900, 1, 1):  # What a spreadsheet's 24:00 is, in a format that shows 00:00.
        return 24, 0, 0
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return *divmod(minutes, 60), seconds
    found = _CLOCK.fullmatch(plain_clock(tidy(text_of(cell)[:40])))
    # The float 6.5 may be 6:30 or 6:50, so it is no time of day until its column's unit says which.
    if not found or (isinstance(cell, float) and cell % 1):
        return None
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if not found[4]:
        return hour, minute, second
    hours_before = 12 if found[4] in "pP" else 0
    return (hours_before + hour % 12, minute, second) if 1 <= hour <= 12 else None


def since_midnight(cell: Cell) -> timedelta | None:
    """Return the time of day in a cell, up to 24:00, or None if it holds none.

    It may be written as 6:00, 6.30, 6h30, 0630, 6 AM or 6, or be a spreadsheet's time.
    """
    parts = _parts(cell)
    if not parts or max(parts[1:]) > 59 or not (0, 0, 0) <= parts <= (24, 0, 0):
        return None
    return timedelta(hours=parts[0], minutes=parts[1], seconds=parts[2])


def time_of_day(cell: Cell, *, in_minutes: bool = False) -> timedelta:
    """Return the time since midnight, or raise an InputError. It may have to be `in_minutes`."""
    if (passed := since_midnight(cell)) is None or (in_minutes and passed.seconds % 60):
        raise bad_cell(cell, "is not a time of day such as 06:00.")
    return passed


def is_clock(cell: Cell) -> bool:
    """Return whether a cell is written as a time of day, and not as a plain number."""
    if isinstance(cell, str):
        marked = re.search(r"(?i):|\dh\d|[ap]\.? ?m|uhr|[点點午시]|時\d", cell)
        return bool(marked) and since_midnight(cell) is not None
    return isinstance(cell, time | timedelta) and since_midnight(cell) is not None


def clock_of(cell: Cell) -> str:
    """Return a time of day as HH:MM."""
    minutes = time_of_day(cell, in_minutes=True) // timedelta(minutes=1)
    return f"{minutes // 60:02}:{minutes % 60:02}"


def clock_span(cell: Cell) -> list[str] | None:
    """Return the two ends of a span such as 06:00-14:00, or None if the cell is none."""
    ends = _RUN.split(cell.strip()) if isinstance(cell, str) and len(cell) < 40 else []
    clocks = len(ends) == 2 and is_clock(ends[1]) and since_midnight(ends[0]) is not None
    return ends if clocks else None


def clock_spans(cell: Cell) -> list[list[str]]:
    """Return the two ends of each span in a cell such as '06:00-12:00, 13:00-18:00'."""
    found = [*map(clock_span, re.split(r"[,;/&\n]", text_of(cell)[:200]))]
    return [*filter(None, found)] if all(found) else []


def _runs_of_days(text: str) -> list[list[str]]:
    """Return the runs that a text lists: "Mo-Mi, Fr" gives [["mo", "mi"], ["fr"]]."""
    plain = folded(text[:200]).replace("-feira", "")
    return [[word.rstrip(".") for word in _RUN.split(run)] for run in _LIST.split(plain)]


def days_in_english(text: str, beside: Iterable[Cell] = ()) -> str:
    """Return days such as Mo-Fr or 周一至周五 as Mon-Fri, or unchanged if no language has them.

    The cells `beside` it show the language: So is a Sunday beside Mo-Fr, a Saturday beside Po-Pá.
    """
    if (plain := folded(text[:200])) in _SETS:
        return _SETS[plain]
    runs = _runs_of_days(text)
    words = {word for run in runs for word in run}
    if words <= {day.lower() for day in DAYS}:
        return ",".join(map("-".join, runs))
    others = {w for cell in beside for run in _runs_of_days(text_of(cell)) for w in run} - words
    # Two letters alone say too little: "ma" is a Monday in Dutch, and a Tuesday in Spanish.
    short = len(words) == 1 and len(plain.rstrip(".")) < 3 and plain.isascii()
    # The languages that have all the words. Such a short word counts in the first two, English and
    # German, and in another only if the cells beside it have days of that language too.
    able = [
        names
        for rank, names in enumerate(weekdays())
        if words <= names.keys() and (rank < 2 or not short or others & names.keys())
    ]
    if not able:
        return text
    names = max(able, key=lambda names: len(others & names.keys()))
    return ",".join("-".join(DAYS[names[word]] for word in run) for run in runs)
