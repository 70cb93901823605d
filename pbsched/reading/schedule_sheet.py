"""The Schedule sheet of our own workbook: the plan that it holds, and its copies of the inputs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from math import isclose
from typing import Any

from pbsched.cells.names import in_one_cell
from pbsched.cells.parsing import shows
from pbsched.cells.text import Cell, text_of
from pbsched.errors import InputError, Located, counted, listed, quoted
from pbsched.model import Calendar, Job, fields
from pbsched.model.schedule import detail_column
from pbsched.reading import columns, date_columns
from pbsched.reading.documents import RESULT_SHEET, SHEETS, Document
from pbsched.reading.rows.items import Records
from pbsched.reading.rows.values import Context
from pbsched.reading.tables import Table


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
        if not (plan := Records(_without_bad_rows(table, notes), Context()).plan()):
            raise InputError("It has no batches.")
    except InputError as error:
        notes.append(f"The plan in the Schedule sheet was dropped. {error.problems[0]}")
        return {}
    by_user = ("planned_by", "user") in _figures(document)
    return {"plan": plan, "planned_by": "user" if by_user else "solver"}


def _without_bad_rows(table: Table, notes: list[str]) -> Table:
    try:
        Records(table, Context()).plan()
    except InputError as error:
        bad = {problem.spot.row for problem in error.problems if isinstance(problem, Located)}
        if not bad:
            raise
        lines = listed(map(table.line, sorted(bad)))
        notes.append(
            f"Dropped {counted(len(bad), 'job')} from the plan, in {lines}. {error.problems[0]}"
        )
        return replace(table, rows=[(n, row) for n, row in table.rows if n not in bad])
    return table


def _figures(document: Document) -> list[tuple[str, ...]]:
    sheet = document.named(RESULT_SHEET)
    return [tuple(map(text_of, row[:2])) for row in sheet.rows] if sheet else []


def rows_by_job(document: Document) -> date_columns.Originals:
    """Return each job's cells in the Schedule sheet, by their headers."""
    sheet = document.named(SHEETS["plan"])
    if not sheet or not sheet.rows or "job" not in sheet.rows[0]:
        return {}
    headers = [*map(text_of, sheet.rows[0])]
    rows = (dict(zip(headers, row, strict=True)) for row in sheet.rows[1:])
    return {text_of(row["job"]): row for row in rows}


def has_delayed_locks(document: Document) -> bool:
    """Return whether the Result sheet warns of a batch that starts later than its lock says."""
    return any("locked for" in figure[-1] for figure in _figures(document))


def differences(
    copies: date_columns.Originals, jobs: Sequence[Job], calendar: Calendar, *, bare_days: bool
) -> list[str]:
    """Return a note if the sheet's `copies` of the inputs differ from the jobs that were read.

    With `bare_days`, the sheet shows a due date at midnight as the day that ends then.
    """
    date_of = calendar.due_date_of if bare_days else calendar.date_of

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
    if isinstance(value, Fraction):
        return isinstance(cell, int | float) and isclose(cell, value, rel_tol=1e-12)
    value = in_one_cell(value)
    if isinstance(value, date):
        return shows(cell, value)
    return text_of(cell) == ("" if value is None else text_of(value))
