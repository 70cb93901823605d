"""Rewrites the cells of a column with a special form, such as mm:ss, as ordinary cells."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import partial

from pbsched.cells import dates, week
from pbsched.cells.parsing import as_length, flag_of, is_date
from pbsched.cells.text import Cell, bad_cell, text_of
from pbsched.errors import InputError
from pbsched.model.fields import Field
from pbsched.reading.profile import DATE, H_MM, MM_SS, UTC, WEEK

# A time of day with a point or a comma, as 7.30 or 7,5, up to 24.00.
POINTED = re.compile(r"([01]?[0-9]|2[0-3]|24(?=[.,]0+$))[.,]([0-9]{1,20})")
# A length such as 45:00, which may be hours and minutes, or minutes and seconds.
TWO_PARTS = re.compile(r"(\d{1,6}):([0-5]\d)")
# A week of the year, as 12, W12 or KW 12.
WEEK_NUMBER = re.compile(r"(?i)(?:kw|cw|wk?|week)? ?([0-9]{1,2})")
_DAY_0 = datetime(1899, 12, 30)  # From which a spreadsheet counts its dates.
_NOTHING = {"-", "–", "—", "n/a", "na", "none", "null", "inf", "∞", "无"}


def is_nothing(text: str) -> bool:
    """Return whether a cell for an amount or a date says that there is none."""
    return text.lower() in _NOTHING


def is_zero(text: str) -> bool:
    """Return whether a cell is 0, False or 00.00.0000, which among dates is no date."""
    return text.lower() == "false" or ("0" in text and not text.strip("0.:-/ "))


def unit_word(text: str) -> str:
    """Return the word in a cell of units, such as "Hour(s)" or "Min."."""
    return text.replace("(s)", "").rstrip(".")


def check_clock(cell: Cell) -> Cell:
    """Return the cell unchanged, if it is a time of day or a span such as 06:00-14:00."""
    if not week.clock_span(cell):
        week.time_of_day(cell)
    return cell


def spans_or_mark(cell: Cell) -> list[list[str]] | bool:
    """Return a day's hours as pairs of times, or whether a mark says that it is a working day."""
    if spans := week.clock_spans(cell):
        return [[*map(week.clock_of, span)] for span in spans]
    with suppress(InputError):
        return flag_of(cell)
    raise bad_cell(cell, "is not a span of the day such as 06:00-14:00.")


def rewriter(unit: str, field: Field, origin: datetime | None) -> Callable[[Cell], Cell] | None:
    """Return what rewrites the cells of a column with this unit, if they need it."""
    if field.kind == "clock":
        return {H_MM: _from_pointed, "": None}.get(unit, partial(_from_decimal, unit))
    if unit == WEEK and origin:
        return partial(_from_week, origin.date(), field.kind == "deadline")
    if unit in (H_MM, MM_SS):
        return partial(_from_two_parts, 60 if unit == H_MM else 1)
    return {DATE: _as_date, UTC: _in_utc}.get(unit) if field.is_moment else None


def _as_date(cell: Cell) -> Cell:
    """Return a date, which may be written as 20270301 or as a spreadsheet's count of days."""
    text = text_of(cell)
    if is_zero(text) or is_nothing(text):
        return ""
    if re.fullmatch(r"[0-9]{5}([.,][0-9]{1,20})?", text):
        moment = _DAY_0 + timedelta(seconds=round(Fraction(text.replace(",", ".")) * 86400))
        return moment if moment.time() != time() else str(moment.date())
    if re.fullmatch(r"[\d.,]{1,7}", text) and not is_date(cell):
        raise bad_cell(text, "is a number, in a column of dates.")
    return dates.from_compact(text) or cell


def _in_utc(cell: Cell) -> Cell:
    """Return a date of a column that is in UTC, with its zone written out."""
    text = text_of(cell := _as_date(cell))
    if re.search(r"(?i)(z|utc|gmt|:\d\d ?[+-]\d\d:?\d*)$", text) or not text:
        return cell
    return f"{text} UTC" if ":" in text else f"{text} 00:00 UTC"


def _from_week(origin: date, is_end: bool, cell: Cell) -> Cell:
    """Return the Monday of the week with this number or, if `is_end`, its Sunday.

    The year is the one that puts it between about three months before the origin and nine after.
    """
    mondays = []
    if found := WEEK_NUMBER.fullmatch(text_of(cell)):
        for year in range(origin.year - 1, origin.year + 2):
            with suppress(ValueError):
                mondays.append(date.fromisocalendar(year, int(found[1]), 1))
    if not mondays:
        # A number that is no week gets a word, so that it is refused and not read as a time.
        return f"week {found[1]}" if found else cell
    monday = min(mondays, key=lambda day: abs(day - origin - timedelta(days=90)))
    return str(monday + timedelta(days=6) if is_end else monday)


def _from_decimal(unit: str, cell: Cell) -> Cell:
    """Return the time of day that a number of hours, such as 7.5, or a share of a day means."""
    if re.fullmatch(r"\d\d?([.,]\d+)?", text := text_of(cell)[:30], re.ASCII):
        minutes = 24 * 60 if unit.startswith("d") else 60
        return timedelta(minutes=round(Fraction(text.replace(",", ".")) * minutes))
    return cell


def _from_pointed(cell: Cell) -> Cell:
    """Return a time of day such as 7.30 as 7:30."""
    found = POINTED.fullmatch(text_of(cell))
    return f"{found[1]}:{found[2]:0<2}" if found else cell


def _from_two_parts(seconds: int, cell: Cell) -> Cell:
    """Return a length such as 45:00, whose second part counts so many `seconds`."""
    if isinstance(cell, str) and (found := TWO_PARTS.fullmatch(cell.strip())):
        return timedelta(seconds=(int(found[1]) * 60 + int(found[2])) * seconds)
    if seconds == 1 and isinstance(cell, time | timedelta):  # A spreadsheet took 45:00 for hours.
        span = as_length(cell)
        return span / 60 if span >= timedelta(hours=1) and not span.seconds % 60 else cell
    return cell
