"""Writing a workbook's cells, so that text stays text and dates are dates."""

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from fractions import Fraction
from itertools import count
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
_LONGEST_NAME = 31  # Of a sheet, in units of UTF-16, of which a rare letter takes two.
_NOT_IN_A_NAME = re.compile(r"[^\w.,&+#-]+")


def _shortened(name: str, most: int) -> str:
    """Return a name with its middle left out if it is too long. Similar names differ at the end."""
    short, kept = name, most // 2
    while len(short.encode("utf-16-le")) > 2 * most:
        short, kept = f"{name[:kept]}…{name[-kept:]}", kept - 1
    return short


class Book:
    """A workbook that is being written."""

    def __init__(self) -> None:
        self.file = io.BytesIO()
        self.book = xlsxwriter.Workbook(self.file, {"in_memory": True})
        self._formats: dict[tuple[object, ...], Any] = {}

    def _new_sheet(self, wanted: str) -> Any:
        """Add a sheet with a frozen first row, under the nearest name that is valid and free."""
        plain = _NOT_IN_A_NAME.sub(" ", wanted).strip()
        taken = {name.casefold() for name in self.book.sheetnames}
        name, numbers = _shortened(plain, _LONGEST_NAME), count(2)
        while name.casefold() in taken:
            suffix = f" ({next(numbers)})"
            name = _shortened(plain, _LONGEST_NAME - len(suffix)) + suffix
        sheet = self.book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        return sheet

    def format(self, look: Look) -> Any:
        """Return the workbook's one format with this look."""
        if (key := tuple(look.items())) not in self._formats:
            self._formats[key] = self.book.add_format(look) if look else None
        return self._formats[key]

    def put(self, sheet: Any, row: int, column: int, cell: object, look: Look) -> None:
        """Write one cell, as the type that its value has."""
        cell = in_one_cell(cell)
        if isinstance(cell, date) and cell.year <= 1900:  # Before a spreadsheet's dates begin.
            cell = str(cell)
        if isinstance(cell, date) and clock_mark(cell):  # A date cell cannot say which it is.
            cell, look = date_text(cell), {**look, "shrink": True}
        if isinstance(cell, date):
            digits = "yyyy-mm-dd hh:mm" if isinstance(cell, datetime) else "yyyy-mm-dd"
            look = {"num_format": digits, **look}
        if isinstance(cell, str):  # Never `write`, which would make formulas and links.
            text = cell if len(cell) <= MAX_CELL else cell[: MAX_CELL - 1] + "…"
            sheet.write_string(row, column, text, self.format(look))
        else:
            cell = float(cell) if isinstance(cell, Fraction) else cell
            sheet.write(row, column, cell, self.format(look))

    def add(self, name: str, headers: Sequence[str], rows: Iterable[Iterable[object]] = ()) -> Any:
        """Add a sheet that holds a plain table."""
        sheet = self._new_sheet(name)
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
        """Add a plain table whose headers are the rows' keys."""
        return self.add(name, list(rows[0]), (row.values() for row in rows))

    def add_printed(self, name: str, title: str) -> Any:
        """Add a sheet that prints across A4, one page wide, with its first row on every page."""
        sheet = self._new_sheet(name)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.4, 0.4, 0.7, 0.6)
        sheet.repeat_rows(0)
        sheet.hide_gridlines(2)
        sheet.set_footer("&RPage &P of &N")
        # `set_header` would take the escaped "R&&G" for the code of a picture, and refuse it.
        sheet.header = "&L&A&R" + " ".join(title.split())[:100].replace("&", "&&")
        return sheet

    def close(self) -> bytes:
        self.book.close()
        return self.file.getvalue()
