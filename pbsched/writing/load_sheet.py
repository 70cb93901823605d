"""The workbook's load list, laid out for the printer."""

import re
from datetime import date, datetime
from fractions import Fraction
from typing import Any

from pbsched.model import Calendar, Schedule
from pbsched.model.times.calendar import clock_mark
from pbsched.reading.documents import LOAD_SHEET
from pbsched.writing import load_list
from pbsched.writing.sheets import HEAD, LATE, Book, Look

_WIDEST = 36  # Characters. Longer text wraps.
_BAND = "#EEF2F7"
_NOT_IN_A_NAME = re.compile(r"[^\w .,&+#-]")  # A sheet's name has 31 characters, and few signs.


def add(book: Book, schedule: Schedule) -> None:
    """A sheet for each oven that has work."""
    taken = set[str]()
    for number, (oven, rows) in enumerate(load_list.by_oven(schedule).items(), 1):
        plain = " ".join(_NOT_IN_A_NAME.sub(" ", oven or "").split())[:16]
        name = f"{LOAD_SHEET} {plain}".strip()
        name += f" ({number})" * (name.casefold() in taken)
        taken.add(name.casefold())
        _fill(
            book, book.add_printed(name, schedule.instance.name), rows, schedule.instance.calendar
        )


def _fill(book: Book, sheet: Any, rows: list[load_list.Row], calendar: Calendar) -> None:
    """Every row is whole, so that it can be filtered. A batch's first row stands out."""
    sheet.freeze_panes(1, 0)
    for k, key in enumerate(rows[0]):
        heading = load_list.heading(key)
        book.put(sheet, 0, k, heading, HEAD)
        texts = [heading, *(load_list.text(key, row[key], calendar) for row in rows[:2000])]
        sheet.set_column(k, k, min(max(map(len, texts)) + 3, _WIDEST))
    number = 0
    for count, batch in enumerate(load_list.by_batch(rows)):
        for row in batch:
            number, first = number + 1, row is batch[0]
            line: Look = {"align": "left", "valign": "top", "top": int(first)}
            line = {**line, "bg_color": _BAND} if count % 2 else line
            for k, (key, cell) in enumerate(row.items()):
                is_worded = isinstance(cell, bool) or clock_mark(cell)
                shown = load_list.text(key, cell, calendar) if is_worded else cell
                look = {**line, **_look(key, shown, calendar)}
                if key in load_list.OF_BATCH:
                    look |= {"bold": True} if first else {"font_color": "#7A828E"}
                book.put(sheet, number, k, shown, look)


def _look(key: str, cell: object, calendar: Calendar) -> Look:
    if isinstance(cell, date):
        return {"num_format": "ddd d mmm" + " hh:mm" * isinstance(cell, datetime)}
    if not isinstance(cell, Fraction):
        return {"text_wrap": True}
    digits = "#,##0" if cell.denominator == 1 else "#,##0.0#" if abs(cell) >= 1 else "0.0##"
    if key in load_list.LENGTHS:
        unit = calendar.length(Fraction(0)).removeprefix("0")
        return {"num_format": digits + f'"{unit}"' * bool(unit), **(LATE if key != "setup" else {})}
    return {"num_format": digits}
