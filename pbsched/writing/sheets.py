"""Writing a workbook's cells, so that text stays text and dates are dates."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from fractions import Fraction
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from pbsched.cells.names import in_one_cell
from pbsched.model.times.calendar import clock_mark, date_text

Look = Mapping[str, object]  # XlsxWriter's properties of a format.
HEAD: Look = {"bold": True, "bottom": 1}
LATE: Look = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}
MAX_CELL = 32_767
_WIDE = ("job", "jobs", "name", "label", "setting", "value")
_LAST_ROW = 1_048_575
_A4 = 9


class Book:
    def __init__(self) -> None:
        self.file = io.BytesIO()
        self.book = xlsxwriter.Workbook(self.file, {"in_memory": True})
        self._formats: dict[tuple[object, ...], Any] = {}

    def format(self, look: Look) -> Any:
        if (key := tuple(look.items())) not in self._formats:
            self._formats[key] = self.book.add_format(look) if look else None
        return self._formats[key]

    def put(self, sheet: Any, row: int, column: int, cell: object, look: Look) -> None:
        cell = in_one_cell(cell)
        if isinstance(cell, date) and cell.year <= 1900:  # Before a spreadsheet's dates begin.
            cell = str(cell)
        if isinstance(cell, date) and clock_mark(cell):  # A date cell cannot say which it is.
            cell, look = date_text(cell), {**look, "shrink": True}
        if isinstance(cell, date):
            dated = {"num_format": "yyyy-mm-dd" + " hh:mm" * isinstance(cell, datetime), **look}
            sheet.write_datetime(row, column, cell, self.format(dated))
        elif isinstance(cell, str):  # Never `write`, which would make formulas and links.
            text = cell if len(cell) <= MAX_CELL else cell[: MAX_CELL - 1] + "…"
            sheet.write_string(row, column, text, self.format(look))
        elif isinstance(cell, bool):
            sheet.write_boolean(row, column, cell, self.format(look))
        elif isinstance(cell, int | float | Fraction):
            sheet.write_number(row, column, float(cell), self.format(look))
        elif look:
            sheet.write_blank(row, column, None, self.format(look))

    def add(self, name: str, headers: Sequence[str], rows: Iterable[Iterable[object]] = ()) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for k, header in enumerate(headers):
            self.put(sheet, 0, k, header, HEAD)
            wide = header.endswith("_at") or header in _WIDE
            sheet.set_column(k, k, 20 if wide else min(max(11, len(header) + 2), 40))
        for number, row in enumerate(rows, 1):
            for k, cell in enumerate(row):
                self.put(sheet, number, k, cell, {})
        return sheet

    def mark_dates(
        self, sheet: Any, column: int, first: int = 1, last: int = _LAST_ROW, *, closing: bool
    ) -> None:
        """Make these cells show a date that is typed into them as it will be read.

        If `closing`, a date with no time, or with 00:00, means the end of that day.
        """
        cell = xl_rowcol_to_cell(first, column)
        whole = '"end of "yyyy-mm-dd' if closing else "yyyy-mm-dd hh:mm"
        for test, shown in (("=", whole), (">", "yyyy-mm-dd hh:mm")):
            rule = {"type": "formula", "criteria": f"=MOD({cell},1){test}0"}
            look = self.book.add_format({"num_format": shown})
            sheet.conditional_format(first, column, last, column, rule | {"format": look})
        sheet.set_column(column, column, 20)

    def add_rows(self, name: str, rows: Sequence[Mapping[str, object]]) -> Any:
        return self.add(name, list(rows[0]), (row.values() for row in rows))

    def add_printed(self, name: str, title: str) -> Any:
        """A sheet that prints across A4, one page wide, with its first row on every page."""
        sheet = self.book.add_worksheet(name)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.4, 0.4, 0.7, 0.6)
        sheet.repeat_rows(0)
        sheet.hide_gridlines(2)
        sheet.set_header("&L&A&R" + " ".join(title.split())[:100].replace("&", "&&"))
        sheet.set_footer("&RPage &P of &N")
        return sheet

    def close(self) -> bytes:
        self.book.close()
        return self.file.getvalue()
