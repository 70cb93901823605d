"""The Excel workbook: the schedule, its batches, and inputs that read back as the same scenario."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from typing import Any

import xlsxwriter

from pbsched.model import Instance, fields
from pbsched.model.numbers import spelled
from pbsched.reading.contents import SETTINGS_SHEET, SHEETS
from pbsched.scenarios import scenario
from pbsched.solvers.result import Result
from pbsched.writing import csv_files, display

_MAX_CELL = 32_767
_WIDE = ("job", "jobs", "name", "label", "setting", "value")


class _Book:
    def __init__(self) -> None:
        self.file = io.BytesIO()
        self.book = xlsxwriter.Workbook(self.file, {"in_memory": True})
        self.head = self.book.add_format({"bold": True, "bottom": 1})
        self.date = self.book.add_format({"num_format": "yyyy-mm-dd hh:mm"})

    def add(self, name: str, headers: Sequence[str], rows: Iterable[Iterable[object]] = ()) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.write_row(0, 0, headers, self.head)
        sheet.freeze_panes(1, 0)
        for k, header in enumerate(headers):
            wide = header.endswith("_at") or header in _WIDE
            sheet.set_column(k, k, 20 if wide else max(11, len(header) + 2))
        for number, row in enumerate(rows, 1):
            for k, cell in enumerate(row):
                if isinstance(cell, str):  # Never `write`, which would make formulas and links.
                    sheet.write_string(
                        number, k, cell if len(cell) <= _MAX_CELL else cell[: _MAX_CELL - 1] + "…"
                    )
                elif isinstance(cell, bool):
                    sheet.write_boolean(number, k, cell)
                elif isinstance(cell, datetime):
                    if cell.year > 1900:
                        sheet.write_datetime(number, k, cell, self.date)
                elif isinstance(cell, int | float | Fraction):
                    sheet.write_number(number, k, float(cell))
        return sheet

    def add_rows(self, name: str, rows: Sequence[Mapping[str, object]]) -> Any:
        return self.add(name, list(rows[0]), (row.values() for row in rows))

    def close(self) -> bytes:
        self.book.close()
        return self.file.getvalue()


def _lossless(value: object) -> object:
    """A number that a cell cannot hold exactly is written as text."""
    if not isinstance(value, Fraction) or value.denominator == 1:
        return value
    # Excel keeps 15 digits of a number that it saves again.
    return value if Fraction(f"{float(value):.15g}") == value else spelled(value)


def _add_inputs(book: _Book, instance: Instance) -> None:
    calendar = instance.calendar

    def add(name: str, items: Sequence[object], keys: list[str]) -> None:
        dated = [key for key in keys if key in fields.MOMENTS and calendar.origin]
        rows = (
            [_lossless(getattr(item, key)) for key in keys]
            + [None if (t := getattr(item, key)) is None else calendar.date_of(t) for key in dated]
            for item in items
        )
        book.add(name, keys + [f"{key}_at" for key in dated], rows)

    usual = [key for key, field in fields.JOB.items() if not field.optional]
    add("Jobs", instance.jobs, usual + instance.optional_fields)
    add("Forbidden", instance.forbidden, list(fields.INTERVAL))
    if instance.cost_curve:
        book.add(
            SHEETS["cost_curve"],
            list(fields.POINT),
            (map(_lossless, p) for p in instance.cost_curve),
        )
    settings = {"format": scenario.format_of(instance), "objective": instance.objective}
    settings |= {key: getattr(instance, key) for key in fields.SETTING}
    settings |= {
        "origin": calendar.origin and calendar.origin.isoformat(" "),
        "unit": calendar.unit,
    }
    rows = [(key, _lossless(value)) for key, value in settings.items()]
    book.add(SETTINGS_SHEET, ["setting", "value"], rows)


def to_xlsx(result: Result) -> bytes:
    assert result.schedule is not None
    book, schedule = _Book(), result.schedule
    rows = schedule.rows()
    sheet = book.add_rows("Schedule", rows)
    late = book.book.add_format({"font_color": "#9C0006", "bg_color": "#FFC7CE"})
    rule = {"type": "formula", "criteria": "=$K2", "format": late}  # K is the column `tardy`.
    sheet.conditional_format(1, 0, len(rows), len(rows[0]) - 1, rule)
    book.add_rows("Batches", display.batch_rows(schedule))
    summary = result.to_dict(jobs=False)
    figures = [
        (key, summary[key]) for key in ("status", "objective", "value", "lower_bound", "makespan")
    ]
    book.add("Result", ["figure", "value"], figures + [("warning", w) for w in result.warnings])
    _add_inputs(book, schedule.instance)
    return book.close()


def rows_to_xlsx(name: str, rows: Sequence[Mapping[str, object]]) -> bytes:
    book = _Book()
    book.add_rows(name, rows)
    return book.close()


def template_xlsx() -> bytes:
    book = _Book()
    for kind, headers in csv_files.TEMPLATES.items():
        book.add(kind.title(), headers)
    return book.close()
