"""Tells what a column's cells look like, whatever its header says."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import islice
from typing import Literal

from pbsched.cells import dates, ranges, week
from pbsched.cells.parsing import flag_of, is_date
from pbsched.cells.text import Cell, is_error, text_of, tidy
from pbsched.cells.units import Unit, unit_named
from pbsched.errors import InputError
from pbsched.model import checks
from pbsched.reading.rows.forms import unit_word

# A "stamp" is a date with a time, and a "length" one of time. "mixed" is mostly text, but not all.
Look = Literal["", "date", "stamp", "clock", "length", "mass", "number", "text", "mixed"]
DATED: tuple[Look, ...] = ("date", "stamp")
# For each kind of field, what its cells may look like.
_TIMES = ("number", "length", "clock")
FITTING = {
    "number": ("number", "mass"),
    "count": ("number", "text"),
    "length": _TIMES,
    "moment": (*_TIMES, *DATED),
    "deadline": (*_TIMES, *DATED),
    "clock": (*_TIMES, "stamp"),
    "lengths": ("text",),
    **dict.fromkeys(["text", "names"], ("text", "number", "length", "mass")),
}
_SAMPLE = 100
# A number and the word after it, as "700 kg".
_AMOUNT = re.compile(r"([+-]?[\d.,][\d.,/ '’]*?) ?([^\W\d]+)\.?")


def sample(cells: Iterable[Cell]) -> list[Cell]:
    """Return the first filled cells of a column."""
    return [*islice((cell for cell in cells if text_of(cell)), _SAMPLE)]


def unit_in(cell: Cell) -> Unit | None:
    """Return the unit of a cell such as '700 kg', if it has one."""
    found = _AMOUNT.fullmatch(tidy(cell[:80])) if isinstance(cell, str) else None
    return unit_named(found[2]) if found else None


def is_number(cell: Cell) -> bool:
    """Return whether the cell is a number, a time or a date, as no header is."""
    if not isinstance(cell, str) or re.fullmatch(r"\s*[+-]?\d[\d.,:/ -]*", cell):
        return True
    return bool(re.search(r"\d{4}", cell)) and of_cell(cell) in DATED


def is_day_count(cell: Cell) -> bool:
    """Return whether a number may be a spreadsheet's date that has lost its format.

    A spreadsheet stores a date as a count of days. 44000 to 49999 are the years 2020 to 2036.
    """
    return bool(re.fullmatch(r"4[4-9][0-9]{3}([.,][0-9]+)?", text_of(cell)))


def are_units(texts: Sequence[str]) -> bool:
    """Return whether most of these are units of time or mass. "Day" alone may be a shift."""
    units = [unit_named(unit_word(text)) for text in texts]
    known = sum(bool(unit and (unit.size or unit.measure == "mass")) for unit in units)
    return 2 * known > len(units) and {*map(str.lower, texts)} != {"day"}


def is_flag(cell: Cell) -> bool:
    """Return whether the cell says yes or no."""
    try:
        flag_of(cell)
    except InputError:
        return False
    return True


def names_days(cell: Cell) -> bool:
    """Return whether the cell names days of the week, and no dates."""
    try:
        return checks.days(week.days_in_english(text_of(cell)))[0].isalpha()
    except InputError:
        return False


@lru_cache(maxsize=4096, typed=True)
def of_cell(cell: Cell) -> Look:
    """Return what one filled cell looks like."""
    if isinstance(cell, date):
        return "stamp" if isinstance(cell, datetime) else "date"
    if week.is_clock(cell) or week.clock_span(cell):
        return "clock"
    if isinstance(cell, timedelta):
        return "length"
    text = tidy(text_of(cell)[:80])
    if compact := dates.from_compact(text):
        return "stamp" if ":" in compact else "date"
    if is_error(text):
        return "mixed"
    if is_date(text) and _parses(text):
        return "stamp" if re.search(r"(?i):\d|\dh\d|\d ?[ap]\.? ?m|uhr|[时点]", text) else "date"
    if re.fullmatch(r"\d+:[0-5]\d(:[0-5]\d)?|\d+ ?h ?\d\d?( ?min)?", text):
        return "length"
    if (unit := unit_in(text)) and unit.measure in ("time", "mass"):
        return "length" if unit.measure == "time" else "mass"
    return "number" if re.fullmatch(r"[+-]?[.,]?\d[\d.,/ '’]*([eE][+-]?\d+)? ?%?", text) else "text"


def _parses(text: str) -> bool:
    """Return whether a text reads as a date. A part number such as 12-345-6 only resembles one."""
    if re.match(r"\d{4}-\d\d-\d\d", text):
        return True
    if ends := ranges.ends(text):
        return any(map(_parses, ends))
    for way in (text, dates.from_year_first(text) or ""):
        try:
            order = dates.shows_day_first(way) is not False
            return bool(dates.parse(way, order, datetime(2030, 1, 1)))
        except InputError:
            pass
    # A year of two digits is refused above unless it is near 2030, so here its form is enough.
    return bool(dates.short_years(text) or re.fullmatch(r"\d\d?[-/.]\d\d?[-/.]\d\d( .*)?", text))


def of_column(cells: Iterable[Cell]) -> Look:
    """Return what most of a column's first cells look like, or no text if it is empty."""
    counts = Counter(of_cell(cell) for cell in sample(cells))
    # Where a column has both looks of a pair, the wider takes all: dates among stamps are stamps.
    wider: dict[Look, Look] = {"date": "stamp", "clock": "length", "text": "mixed"}
    for narrow, wide in wider.items():
        if counts[wide]:
            counts[wide] += counts.pop(narrow, 0)
    if not counts.total():
        return ""
    look = counts.most_common(1)[0][0]
    return "mixed" if look == "text" and counts[look] < counts.total() else look
