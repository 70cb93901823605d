"""The workbook's load list, laid out for the printer."""

from datetime import date, datetime
from fractions import Fraction
from typing import Any

from pbsched.model import Instance, Schedule
from pbsched.model.columns import Row
from pbsched.model.times.calendar import clock_mark
from pbsched.reading.documents import LOAD_SHEET
from pbsched.writing import load_list
from pbsched.writing.sheets import HEAD, LATE, Book, Look

_WIDEST = 36  # Characters. Longer text wraps.
_BAND = "#EEF2F7"


def add(book: Book, schedule: Schedule) -> None:
    """Add a sheet for each oven that has work."""
    for oven, rows in load_list.by_oven(schedule).items():
        sheet = book.add_printed(f"{LOAD_SHEET} {oven or ''}", schedule.instance.name)
        _fill(book, sheet, rows, schedule.instance)


def _fill(book: Book, sheet: Any, rows: list[Row], instance: Instance) -> None:
    """Write one oven's list. Each row repeats its batch's cells, so that it can be filtered."""
    for k, key in enumerate(rows[0]):
        heading = load_list.heading(key)
        book.put(sheet, 0, k, heading, HEAD)
        texts = [heading, *(load_list.text(key, row[key], instance) for row in rows[:2000])]
        sheet.set_column(k, k, min(max(map(len, texts)) + 3, _WIDEST))
    number = 0
    for count, batch in enumerate(load_list.by_batch(rows)):
        for row in batch:
            number, first = number + 1, row is batch[0]
            line: Look = {"align": "left", "valign": "top", "top": int(first)}
            line = {**line, "bg_color": _BAND} if count % 2 else line
            for k, (key, cell) in enumerate(row.items()):
                is_worded = isinstance(cell, bool) or clock_mark(cell)
                shown = load_list.text(key, cell, instance) if is_worded else cell
                look = {**line, **_look(key, shown, instance)}
                if key in load_list.OF_BATCH:
                    look |= {"bold": True} if first else {"font_color": "#7A828E"}
                book.put(sheet, number, k, shown, look)


def _look(key: str, cell: object, instance: Instance) -> Look:
    """Return the format of a cell in the column of this name."""
    if isinstance(cell, date):
        return {"num_format": "ddd d mmm hh:mm" if isinstance(cell, datetime) else "ddd d mmm"}
    if not isinstance(cell, Fraction):
        return {"text_wrap": True}
    digits = "#,##0" if cell.denominator == 1 else "#,##0.0#" if abs(cell) >= 1 else "0.0##"
    if unit := load_list.unit(key, instance).replace('"', ""):
        digits += f'"{unit}"'
    return {"num_format": digits, **(LATE if key in ("late", "overwait") else {})}
