"""Exports that give a time twice: as a number under `due`, say, and as a date under `due_at`.

Those are the schedule CSV and the workbooks of formats 1 and 2. Someone may have edited either.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from fractions import Fraction

from pbsched.cells.names import names_in
from pbsched.cells.parsing import CellReader, as_datetime, plain_date, shows
from pbsched.cells.text import Cell, text_of
from pbsched.errors import InputError, listed, quoted
from pbsched.model import Calendar
from pbsched.model.numbers import spelled
from pbsched.model.times.calendar import SECONDS, date_text
from pbsched.reading.rows.values import Context, Rows
from pbsched.reading.tables import Table, letters

Originals = Mapping[str, dict[str, Cell]]  # Each job's cells in the Schedule sheet, by header.
_MINUTE, _HOUR = timedelta(minutes=1), timedelta(hours=1)
_MOST_NAMED = 5


def _number(cell: Cell | None) -> Fraction | None:
    return Fraction(cell) if isinstance(cell, int | float) else None


def settled(table: Table, calendar: Calendar, originals: Originals, notes: list[str]) -> Table:
    """Return a workbook's table with the dates that were edited in the place of their numbers.

    The `calendar` is the workbook's own. Wherever a number and its date disagree, there is a note.
    """
    first = next(iter(originals.values()), {})
    start = _number(first.get("start"))
    if start is None or not shows(first.get("start_at", ""), calendar.date_of(start)):
        originals = {}  # The calendar was edited, so all dates are out of step with their numbers.
    numbers, typed = CellReader(calendar, exported=True), CellReader(calendar, dated=True)
    rows, said = [(number, [*row]) for number, row in table.rows], []
    for name, field in table.fields.items():
        k, at = table.places[name], table.headed(f"{name}_at")
        if not field.is_moment or at is None or at == k:
            continue
        for number, row in rows:
            try:
                value = numbers.value(field.kind, row[k]) if text_of(row[k]) else None
            except InputError:  # Reading the table will name the cell.
                continue
            if shows(row[at], None if value is None else calendar.date_of(value)):
                continue
            known, original = _original(table, row, name, originals)
            if not known and not text_of(row[at]):  # A new row needs only its number.
                continue
            used = k
            if (_is_same(value, original) if known else value is None) and (
                text_of(row[at]) or table.kind == "jobs"
            ):
                with suppress(InputError):
                    value = typed.value(field.kind, row[at]) if text_of(row[at]) else None
                    row[k], used = "" if value is None else spelled(value), at
            words = _in_words(value, calendar, closing=field.kind == "deadline")
            other = f"{letters(k + at - used)}{number}"
            said.append(f"{table.headers[used]} in {letters(used)}{number} ({words}), not {other}")
    if said:
        notes.append(
            f"In the sheet {table.profile.sheet}, a time and its date disagree. "
            f"Used {'; '.join(said[:_MOST_NAMED])}"
            + f"; and so on in {len(said) - _MOST_NAMED:,} more" * (len(said) > _MOST_NAMED)
            + "."
        )
    return replace(table, rows=[*rows]) if said else table


def _original(
    table: Table, row: list[Cell], name: str, originals: Originals
) -> tuple[bool, Fraction | None]:
    """Return whether the Schedule sheet tells what this field was at the export, and that value."""
    column = table.places.get({"jobs": "name", "locked": "jobs"}.get(table.kind, ""))
    job = "" if column is None else text_of(row[column])
    if table.kind == "locked":
        with suppress(InputError):
            job = next(iter(names_in(job)), "")
    copy = originals.get(job, {}) if job else {}
    if name != "due":
        return name in copy, _number(copy.get(name))
    # Whoever edits a due date may edit its copy too, but hardly the lateness.
    end, lateness = _number(copy.get("completion")), _number(copy.get("lateness"))
    return "lateness" in copy, None if end is None or lateness is None else end - lateness


def _is_same(value: Fraction | None, original: Fraction | None) -> bool:
    if value is None or original is None:
        return value is original
    return abs(value - original) < 1e-6


def _in_words(value: Fraction | None, calendar: Calendar, *, closing: bool) -> str:
    if value is None:
        return "empty"
    day = calendar.due_date_of(value) if closing else calendar.date_of(value)
    if day is None:
        return spelled(value)
    return date_text(day) if isinstance(day, datetime) else f"the end of {day}"


def stale_due_dates(table: Table, calendar: Calendar) -> list[str]:
    """Return a note if `due` and `due_at` disagree in a schedule CSV that is read as jobs.

    The file has no calendar, so each row's `completion` and `completion_at` stand in for one.
    """
    headers = "due", "due_at", "completion", "completion_at", "start", "start_at"
    if not {*headers} <= {*table.headers} or table.places.get("due") != table.headed("due"):
        return []
    cells = Rows(table, Context(calendar)).cells
    columns = [table.cells(table.headers.index(header)) for header in headers]
    # Unless the zone is given, a difference of an hour, or of half, may be a change of the clocks.
    allowed = [timedelta(), *([] if calendar.zone else [_HOUR, -_HOUR, _HOUR / 2, -_HOUR / 2])]

    def agree(number: Cell, dated: Cell, end: Cell, ended: date, unit: str) -> bool:
        if not text_of(number) or not text_of(dated):
            return not text_of(dated)
        if (day := plain_date(dated)) is None:
            return True  # It cannot be told.
        own = Calendar(ended, unit, calendar.zone)
        meant = own.date_of(
            own.time_of(as_datetime(ended)) + cells.number(number) - cells.number(end)
        )
        ends = [timedelta()] if isinstance(day, datetime) else [timedelta(), timedelta(days=1)]
        return meant is None or any(
            abs(meant - as_datetime(day) - late - shift) <= _MINUTE
            for late in ends
            for shift in allowed
        )

    stale = []
    for (number, _), due, due_at, end, end_at, start, start_at in zip(
        table.rows, *columns, strict=True
    ):
        with suppress(InputError):
            if ended := plain_date(end_at):
                units = [unit for unit in SECONDS if agree(start, start_at, end, ended, unit)]
                if units and not any(agree(due, due_at, end, ended, unit) for unit in units):
                    stale.append(f"{table.line(number)} ({quoted(text_of(due))})")
    note = (
        f"The columns due and due_at disagree, and due was used: {listed(stale, _MOST_NAMED)}. "
        "To use the dates, choose their column (--columns due=due_at)."
    )
    return [note] if stale else []
