"""The Excel workbook: the schedule, its batches, and inputs that read back as the same scenario."""

import json
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from fractions import Fraction
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from pbsched.cells.names import names_text
from pbsched.cells.parsing import FIRST_YEAR, exact_date
from pbsched.model import Calendar, Instance, fields
from pbsched.model.columns import detail_column
from pbsched.model.numbers import spelled
from pbsched.model.times.calendar import date_text
from pbsched.model.times.timeline import NEVER
from pbsched.reading.documents import (
    BESIDE_JOBS,
    MEMORY_SHEET,
    RESULT_SHEET,
    SETTINGS_SHEET,
    SHEETS,
    USE_SHEET,
)
from pbsched.scenarios.scenario import REMEMBERED
from pbsched.scenarios.strict_json import FORMAT
from pbsched.solvers.result import Result
from pbsched.writing import csv_files, display, gantt_sheet, load_sheet
from pbsched.writing.sheets import LATE, MAX_CELL, Book


def _lossless(value: object) -> object:
    """Return a value for a cell, as text if it is a number that a cell cannot hold exactly."""
    if not isinstance(value, Fraction) or value.denominator == 1:
        return value
    # Excel keeps 15 digits of a number that it saves again.
    return value if Fraction(f"{float(value):.15g}") == value else spelled(value)


def _date_cell(day: date) -> date | str:
    """Return a date for a cell, as text if it would not come back from a date cell."""
    is_fine = isinstance(day, datetime) and day.microsecond
    return date_text(day) if is_fine or day.year < FIRST_YEAR else day


def _cell(field: fields.Field, value: object, calendar: Calendar) -> object:
    """Return the cell for an input. A time that no date holds exactly is text, with its unit."""
    if value == NEVER:
        return "never"
    if not (field.is_moment and calendar.origin and isinstance(value, Fraction)):
        return _lossless(value)
    day = exact_date(value, calendar, closing=field.kind == "deadline")
    return _date_cell(day) if day else f"{spelled(value)} {calendar.unit}s"


def _add_table(book: Book, instance: Instance, kind: str, keys: list[str]) -> None:
    """Add the sheet for one table of inputs, with these fields and then the jobs' details."""
    calendar, table = instance.calendar, fields.TABLES[kind][1]
    details = instance.detail_headers if kind == "jobs" else []

    def row(item: Any) -> list[object]:
        values = fields.values_of(item, table)
        return [
            *(_cell(table[key], values[key], calendar) for key in keys),
            *(item.details.get(header) for header in details),
        ]

    headers = [*keys, *map(detail_column, details)]
    sheet = book.add(SHEETS[kind], headers, map(row, getattr(instance, kind)))
    for k, key in enumerate(keys):
        if table[key].is_moment and calendar.origin:
            book.mark_dates(sheet, k, closing=table[key].kind == "deadline")


def _add_locks_by_job(book: Book, instance: Instance, keys: list[str]) -> None:
    """Add the locks with a row for each job, for a batch with more names than a cell holds."""
    rows = [
        {key: _cell(fields.LOCK[key], getattr(lock, key), instance.calendar) for key in keys}
        | {"jobs": (name,), "batch": number}
        for number, lock in enumerate(instance.locked, 1)
        for name in lock.jobs
    ]
    book.add_rows(SHEETS["locked"], rows)


def _add_inputs(book: Book, instance: Instance) -> None:
    def known(table: fields.Fields) -> list[str]:
        return [key for key in table if key != "oven" or instance.ovens]

    usual = [key for key, field in fields.JOB.items() if not field.optional]
    _add_table(book, instance, "jobs", usual + instance.optional_fields)
    for kind in BESIDE_JOBS:
        if kind == "locked" and any(len(names_text(k.jobs)) > MAX_CELL for k in instance.locked):
            _add_locks_by_job(book, instance, known(fields.LOCK))
        elif getattr(instance, kind) or kind == "forbidden":
            _add_table(book, instance, kind, known(fields.TABLES[kind][1]))
    if instance.cost_curve:
        points = (map(_lossless, point) for point in instance.cost_curve)
        book.add(SHEETS["cost_curve"], list(fields.POINT), points)
    _add_settings(book, instance)
    if kept := {key: each for key in REMEMBERED if (each := getattr(instance, key))}:
        # A cell holds only so much. The bars keep each piece from losing spaces at its ends.
        text, step = json.dumps(kept), MAX_CELL - 2
        pieces = ([f"|{text[k : k + step]}|"] for k in range(0, len(text), step))
        book.add(MEMORY_SHEET, ["For updates. Do not edit."], pieces).hide()


def _add_settings(book: Book, instance: Instance) -> None:
    calendar, origin = instance.calendar, instance.calendar.origin
    settings: dict[str, object] = {
        "format": FORMAT,
        "objective": instance.objective,
        **{k: _cell(field, getattr(instance, k), calendar) for k, field in fields.SETTING.items()},
        "origin": origin and _date_cell(origin),
        "unit": calendar.unit,
        "zone": calendar.zone,
    }
    if unit := settings.pop("size_unit"):
        settings["size_unit"] = unit
    sheet = book.add(SETTINGS_SHEET, ["setting", "value"], settings.items())
    for number, key in enumerate(settings, 1):
        if origin and key in ("start", "horizon"):
            book.mark_dates(sheet, 1, number, number, closing=key == "horizon")


def to_xlsx(result: Result, planned_by: str = "solver") -> bytes:
    """Return the workbook. `planned_by` says whose plan it holds: "solver" or "user"."""
    assert result.schedule is not None
    book, schedule = Book(), result.schedule
    rows = schedule.rows()
    for row in rows:
        if row.get("due_at"):
            row["due_at"] = schedule.instance.calendar.due_date_of(row["due"])
    sheet = book.add_rows(SHEETS["plan"], rows)
    is_tardy = xl_rowcol_to_cell(1, [*rows[0]].index("tardy"), col_abs=True)
    rule = {"type": "formula", "criteria": f"={is_tardy}", "format": book.book.add_format(LATE)}
    sheet.conditional_format(1, 0, len(rows), len(rows[0]) - 1, rule)
    load_sheet.add(book, schedule)
    gantt_sheet.add(book, schedule)
    book.add_rows("Batches", display.batch_rows(schedule))
    if ovens := display.oven_rows(schedule, worded=False):
        book.add_rows(USE_SHEET, ovens)
    summary = result.to_dict(jobs=False)
    keys = ["status", "objective", "value", "lower_bound", "makespan"]
    keys += ["job_cost", "setup_cost", "running_cost"]
    figures = [(key, summary[key]) for key in keys if key in summary]
    figures += [("planned_by", planned_by), *(("warning", w) for w in result.warnings)]
    book.add(RESULT_SHEET, ["figure", "value"], figures)
    _add_inputs(book, schedule.instance)
    return book.close()


def rows_to_xlsx(name: str, rows: Sequence[Mapping[str, object]]) -> bytes:
    book = Book()
    book.add_rows(name, rows)
    return book.close()


def template_xlsx() -> bytes:
    """Return a blank workbook, in which a column that takes one of a few words offers them."""
    book = Book()
    for kind, headers in csv_files.TEMPLATES.items():
        sheet = book.add(SHEETS[kind], headers)
        for k, header in enumerate(headers):
            if choices := fields.TABLES[kind][1][header].choices:
                sheet.data_validation(1, k, 1000, k, {"validate": "list", "source": [*choices]})
    return book.close()
