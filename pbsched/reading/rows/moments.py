"""Joins the cells that together give a point in time, such as a date and a time of day."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any

from pbsched.cells import week
from pbsched.cells.parsing import CellReader, flag_of, is_date
from pbsched.cells.text import Cell, text_of
from pbsched.errors import InputError, quoted
from pbsched.model import Calendar
from pbsched.model.times.calendar import SECONDS, date_text

_Row = dict[str, Any]
_DAY = timedelta(days=1)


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
    raise InputError(f"{quoted(text_of(cell))} is not a span of the day such as 06:00-14:00.")


def _at(day: date, clock: Cell, days: int = 0) -> datetime:
    """Return the moment at this time of day, so many `days` after the `day`."""
    try:
        return datetime.combine(day, time()) + week.time_of_day(clock) + days * _DAY
    except OverflowError:
        raise InputError(f"{quoted(day)} is too late a date.") from None


def _joined(cells: CellReader, cell: Cell, clock: Cell) -> datetime:
    """Return the moment that a cell with a date and a cell with a time of day give together."""
    if not is_date(cell):
        raise InputError(f"{quoted(text_of(cell))} is no date, but it has a time of day.")
    day = cells.date_in(cell)
    if not isinstance(day, datetime) or day.time() == time():
        return _at(day, clock)
    if day != _at(day, clock):
        raise InputError(f"{quoted(text_of(cell))} has another time than {quoted(text_of(clock))}.")
    return day


def join(cells: CellReader, row: _Row, name: str, unit: Fraction | None) -> None:
    """Turn a job's cells for this date and its time of day into one value."""
    cell, clock = row.get(name), row.pop(f"{name}_clock", None)
    if cell is not None and clock is not None:
        row[name] = cells.calendar.time_of(_joined(cells, cell, clock))
    elif cell is not None:
        row[name] = cells.moment(cell, unit, closing=name == "due")
    elif clock is not None:
        raise InputError(f"it is empty, but there is a time of day, {quoted(text_of(clock))}.")


def has_range(row: _Row) -> bool:
    """Return whether an interval's start or end is a pair of dates, from a cell with a range."""
    return isinstance(row["start"], tuple) or isinstance(row.get("end"), tuple)


def _from_range(cells: CellReader, row: _Row) -> None:
    """Turn a range of dates into an interval's start and end. No other cell may give those."""
    ends = row["start"]
    if row.get("end", ends) != ends or row.keys() & {"length", "start_clock", "end_clock"}:
        raise InputError(
            "a range of dates must stand alone as the start, with no end, length or time of day."
        )
    for name, when in zip(("start", "end"), ends, strict=True):
        row[name] = cells.moment(date_text(when), closing=name == "end")


def span(cells: CellReader, row: _Row, units: dict[str, Fraction | None]) -> None:
    """Turn an interval's cells into its start, and its end unless a length gives that."""
    if has_range(row):
        _from_range(cells, row)
        return
    start, end = row["start"], row.pop("end", None)
    first, last = row.pop("start_clock", None), row.pop("end_clock", None)
    calendar = cells.calendar
    if first is None and week.is_clock(start):
        # With no origin, time 0 is a midnight.
        calendar = calendar if calendar.origin else Calendar(date(2001, 1, 1), calendar.unit)
        assert calendar.origin is not None
        began: date | None = _at(calendar.origin, start)
    elif first is not None:
        first, last = week.clock_span(first) or (first, last)
        began = _joined(cells, start, first)
    else:
        began = cells.date_in(start) if is_date(start) else None
    if isinstance(began, datetime):
        row["start"] = calendar.time_of(began)
    else:
        row["start"] = cells.moment(start, units["start"])
    if began and last is None and end is not None and week.is_clock(end):
        end, last = None, end
    if last is not None:
        if end is None and began is None:
            raise InputError(f"{quoted(text_of(start))} is no date, but the end has a time of day.")
        ended = _at(began, last) if began and end is None else _joined(cells, end or "", last)
        if isinstance(began, datetime) and began.date() == ended.date() and _is_night(began, ended):
            ended = _at(began, last, days=1)
            cells.notes["night"] = "A stop whose end is earlier in the day ends on the next day."
        row["end"] = calendar.time_of(ended)
    elif end is not None:
        row["end"] = cells.moment(end, units["end"], closing=True)
    elif "length" not in row:
        if began is None or isinstance(began, datetime):
            raise InputError("it has no end.")
        row["end"] = cells.moment(str(began), closing=True)
        cells.notes["days"] = "A stop with one date and no end lasts that whole day."
    if week.is_clock(start) and cells.calendar.origin and row.get("every") and "times" not in row:
        _from_the_night_before(row, Fraction(86400, SECONDS[calendar.unit]))


def _is_night(began: datetime, ended: datetime) -> bool:
    """Return whether a stop with these two ends on one date must end on the next day."""
    return ended < began or (ended == began and began.time() == time())


def _from_the_night_before(row: _Row, day: Fraction) -> None:
    """Begin a daily stop a day sooner if it passes midnight, as it may be under way at 0."""
    if row["every"] == day and row.get("end", row["start"] + row.get("length", 0)) > day:
        row |= {name: row[name] - day for name in ("start", "end") if name in row}
