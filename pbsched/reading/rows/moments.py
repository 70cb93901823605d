"""Joins a date and a time of day that stand in two cells."""

from datetime import date, datetime, time, timedelta

from pbsched.cells import week
from pbsched.cells.parsing import CellReader, is_date
from pbsched.cells.text import Cell, bad_cell, text_of
from pbsched.errors import quoted


def at(day: date, clock: Cell, days: int = 0) -> datetime:
    """Return the moment at this time of day, so many `days` after the `day`."""
    try:
        return datetime.combine(day, time()) + week.time_of_day(clock) + timedelta(days)
    except OverflowError:
        raise bad_cell(day, "is too late a date.") from None


def joined(cells: CellReader, cell: Cell, clock: Cell) -> datetime:
    """Return the moment that a cell with a date and a cell with a time of day give together."""
    if not is_date(cell):
        raise bad_cell(cell, "is no date, but it has a time of day.")
    moment = at(day := cells.date_in(cell), clock)
    if not isinstance(day, datetime) or day.time() == time():
        return moment
    if day != moment:
        raise bad_cell(cell, f"has another time than {quoted(text_of(clock))}.")
    return day
