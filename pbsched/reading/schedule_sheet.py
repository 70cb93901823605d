"""Reads a schedule that pbsched exported: the plan that it holds, and its copies of the inputs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from fractions import Fraction
from math import isclose
from typing import Any

from pbsched.cells.names import in_one_cell
from pbsched.cells.parsing import as_datetime, plain_date, shows
from pbsched.cells.text import Cell, text_of
from pbsched.errors import InputError, Located, counted, listed, quoted
from pbsched.migrations import exports
from pbsched.model import Calendar, Job, fields
from pbsched.model.columns import detail_column
from pbsched.model.plans import AnyPlan
from pbsched.model.times.calendar import SECONDS
from pbsched.reading import columns
from pbsched.reading.documents import RESULT_SHEET, SHEETS, Document
from pbsched.reading.rows.items import Records
from pbsched.reading.rows.values import Context, Rows
from pbsched.reading.tables import Table

_MINUTE = timedelta(minutes=1)
# A schedule CSV has each of these times twice: as a number and, with "_at", as a date.
_TWINS = {"due", "due_at", "completion", "completion_at", "start", "start_at"}


def plan_of(document: Document, notes: list[str], *, has_ovens: bool) -> dict[str, Any]:
    """Return the arguments `plan` and `planned_by`, or none. What is dropped gets a note."""
    if not (sheet := document.named(SHEETS["plan"])):
        return {}
    try:
        table = document.own_table(sheet, "plan")
        if not has_ovens:
            table.profile = table.profile.without("oven")
        if missing := columns.missing("plan", table.places):
            column = listed("job" if name == "name" else name for name in missing)
            raise InputError(f"It has no {column} column.")
        if not (plan := _readable_plan(table, notes)):
            raise InputError("It has no batches.")
    except InputError as error:
        notes.append(f"The plan in the Schedule sheet was dropped. {error.problems[0]}")
        return {}
    by_user = ("planned_by", "user") in _figures(document)
    return {"plan": plan, "planned_by": "user" if by_user else "solver"}


def _readable_plan(table: Table, notes: list[str]) -> AnyPlan:
    """Return the plan in those rows of a table that can be read, with a note on any others."""
    try:
        return Records(table, Context()).plan()
    except InputError as error:
        bad = {problem.spot.row for problem in error.problems if isinstance(problem, Located)}
        if not bad:
            raise
        lines = listed(map(table.line, sorted(bad)))
        notes.append(
            f"Dropped {counted(len(bad), 'job')} from the plan, in {lines}. {error.problems[0]}"
        )
    table.rows = [(number, row) for number, row in table.rows if number not in bad]
    return Records(table, Context()).plan()


def _figures(document: Document) -> list[tuple[str, ...]]:
    """Return the name and the value of each figure in the Result sheet."""
    sheet = document.named(RESULT_SHEET)
    return [tuple(map(text_of, row[:2])) for row in sheet.rows] if sheet else []


def _rows_by_job(document: Document) -> dict[str, dict[str, Cell]]:
    """Return each job's cells in the Schedule sheet, by their headers."""
    sheet = document.named(SHEETS["plan"])
    if not sheet or not sheet.rows or "job" not in sheet.rows[0]:
        return {}
    headers = [*map(text_of, sheet.rows[0])]
    rows = (dict(zip(headers, row, strict=True)) for row in sheet.rows[1:])
    return {text_of(row["job"]): row for row in rows}


def take_edited_dates(table: Table, document: Document) -> None:
    """Put into a table of an earlier format's workbook the dates that were edited in it."""
    results = [figure[-1] for figure in _figures(document)]
    workbook = exports.OldWorkbook(document.calendar, _rows_by_job(document), results)
    rows = [(number, [*row]) for number, row in table.rows]
    table.notes += workbook.reconcile_dates(
        table.profile.sheet, table.kind, table.headers, table.places, rows
    )
    table.rows = [*rows]


def differences(document: Document, jobs: Sequence[Job]) -> list[str]:
    """Return a note if the Schedule sheet's copies of the inputs differ from the jobs."""
    copies, calendar = _rows_by_job(document), document.calendar
    date_of = calendar.due_date_of if document.holds_dates else calendar.date_of

    def differing(job: Job, row: dict[str, Cell]) -> Iterator[str]:
        values = fields.values_of(job, fields.JOB)
        values |= {detail_column(header): text for header, text in job.details.items()}
        if calendar.origin:
            values["due_at"] = None if job.due is None else date_of(job.due)
        for key, value in values.items():
            if key in row and not _is_copy(row[key], value):
                yield f"{columns.words(key.removesuffix('_at'))} of {quoted(job.name)}"

    found = dict.fromkeys(cell for job in jobs for cell in differing(job, copies.get(job.name, {})))
    note = f"The Schedule sheet differs from Jobs, which is what counts: {listed(found, 3)}."
    return [note] if found else []


def _is_copy(cell: Cell, value: Any) -> bool:
    """Return whether a cell holds this value, as the export would have written it."""
    if isinstance(value, Fraction):
        return isinstance(cell, int | float) and isclose(cell, value, rel_tol=1e-12)
    value = in_one_cell(value)
    if isinstance(value, date):
        return shows(cell, value)
    return text_of(cell) == ("" if value is None else text_of(value))


def stale_due_dates(table: Table, calendar: Calendar) -> list[str]:
    """Return a note if `due` and `due_at` disagree in a schedule CSV that is read as jobs.

    The file has no calendar, so each row's `completion` and `completion_at` stand in for one.
    """
    if not {*table.headers} >= _TWINS or table.column_of("due").header != "due":
        return []
    cells, stale = Rows(table, Context(calendar)).cells, []
    # Unless the zone is given, a difference of an hour, or of half, may be a change of the clocks.
    shifts = [0] if calendar.zone else [0, 1, -1, 0.5, -0.5]

    def agree(row: dict[str, Cell], name: str, ended: date, unit: str) -> bool:
        """Return whether the time `name` is the same in a row's number and in its date.

        `ended` is the date of the row's completion, and the numbers are taken to be in `unit`.
        """
        number, dated = row[name], row[f"{name}_at"]
        if not text_of(number) or not text_of(dated):
            return not text_of(dated)
        if (day := plain_date(dated)) is None:
            return True  # It cannot be told.
        own, since = (
            Calendar(ended, unit, calendar.zone),
            cells.number(number) - cells.number(row["completion"]),
        )
        meant = own.date_of(own.time_of(as_datetime(ended)) + since)
        ends = [0] if isinstance(day, datetime) else [0, 24]  # A bare day may mean its end.
        return meant is None or any(
            abs(meant - as_datetime(day) - timedelta(hours=end + shift)) <= _MINUTE
            for end in ends
            for shift in shifts
        )

    for number, line in table.rows:
        row = dict(zip(table.headers, line, strict=False))
        with suppress(InputError):
            if ended := plain_date(row["completion_at"]):
                # The unit is not known either, so those count in which the start agrees.
                units = [unit for unit in SECONDS if agree(row, "start", ended, unit)]
                if units and not any(agree(row, "due", ended, unit) for unit in units):
                    stale.append(f"{table.line(number)} ({quoted(text_of(row['due']))})")
    note = (
        f"The columns due and due_at disagree, and due was used: {listed(stale, 5)}. "
        "To use the dates, choose their column (--columns due=due_at)."
    )
    return [note] if stale else []
