"""Builds sheets cell by cell, within the limits, for web pages, XML and ruled lists."""

import re
from collections.abc import Sequence

from pbsched.cells.text import Cell, text_of
from pbsched.errors import InputError, quoted
from pbsched.model.fields import MAX_JOBS
from pbsched.reading.files import grids
from pbsched.reading.files.grids import MAX_CELLS, Sheet
from pbsched.reading.files.workbook_process import MERGED, Merged, fill_merged

MAX_TABLES = 1000
# The separator that such a sheet claims, which marks it as text. Its numbers are written for
# people, so 1.500 may be 1500, and with a semicolon `own.exported` assumes no decimal mark.
_AS_SHOWN = ";"
_NUMBER = re.compile(r"[+-]?\d[\d.,:/ -]*")


class SheetBuilder(Sheet):
    """A sheet that is being filled from the top. Its `book` counts the cells of all sheets."""

    def __init__(self, book: "Book", name: str, separator: str = _AS_SHOWN) -> None:
        super().__init__(name, [], separator)
        self.book = book
        self.merged: Merged = []
        self.width = 1
        self._begun = self._filled = 0  # How many rows are written out, and hold anything.
        self._last_covered: dict[int, int] = {}  # By column, the last row of its merged cell.

    def refusal(self, problem: str) -> InputError:
        """Return an error that names the current row."""
        return InputError(
            f"{self.name + ', row' if self.name else 'Row'} {len(self.rows)}: {problem}"
        )

    def begin_row(self, number: int = 0) -> None:
        """Begin the row with this number, counted from 1, or else the next."""
        added = number - len(self.rows) if number else 1
        if added < 1:
            raise self.refusal(f"it is followed by row {number}.")
        self._filled += bool(self.rows and any(self.rows[-1]))
        # Some of the filled rows may repeat the header, so the jobs are counted later.
        if len(self.rows) + added > 20 * MAX_JOBS or self._filled > 2 * MAX_JOBS:
            raise InputError(grids.TOO_MANY_ROWS)
        # A skipped row counts as one cell, and the new row as the sheet's full width.
        self._spend(added - 1 + self.width)
        self._begun += 1
        self.rows += [[]] * (added - 1)
        self.rows.append([])

    def is_covered(self, column: int) -> bool:
        """Return whether a merged cell from above reaches this column of the current row."""
        return self._last_covered.get(column, 0) >= len(self.rows)

    def put(self, cell: Cell, column: int, across: int = 1, down: int = 1) -> None:
        """Add a cell to the current row, with the numbers of columns and rows that it spans."""
        row, end = self.rows[-1], column + across
        if column < len(row) or ((cell != "" or down > 1) and self.is_covered(column)):
            raise self.refusal(f"{quoted(text_of(cell))} lies on another cell.")
        if end > self.width:
            self._spend((end - self.width) * self._begun, end)
            self.width = end
        row += [""] * (column - len(row)) + [cell] + [""] * (across - 1)
        if down > 1:
            top = len(self.rows) - 1
            self.merged.append(((top, column), (top + down - 1, end - 1)))
            for k in range(column, end):
                self._last_covered[k] = max(self._last_covered.get(k, 0), top + down)

    def complete(self) -> None:
        """Give each filled row the full width, and the merged cells that reach it from above."""
        for row in self.rows:
            if row.count("") < len(row):
                row += [""] * (self.width - len(row))
        if fill_merged(self.rows, self.merged):
            self.book.note(MERGED)

    def _spend(self, cells: int, columns: int = 0) -> None:
        """Count so many more cells, and raise an InputError if that passes a limit."""
        self.book.cells += cells
        if self.book.cells > MAX_CELLS or columns > grids.MOST_FILLED:
            raise self.refusal(grids.TOO_MANY_CELLS)


class Book:
    """The tables of one file. What the user should know of them is added to `notes`."""

    def __init__(self, notes: list[str]) -> None:
        self.notes, self.builders, self.cells = notes, list[SheetBuilder](), 0

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def keep(self, builder: SheetBuilder) -> None:
        """Add a table to those that become sheets."""
        self.builders.append(builder)
        if len(self.builders) > MAX_TABLES:
            raise InputError(f"The file has more than the limit of {MAX_TABLES:,} tables.")

    def sheets(self) -> list[Sheet]:
        """Return the tables, each under a name of its own."""
        sheets: dict[str, Sheet] = {}
        for number, sheet in enumerate(self.builders, 1):
            if not sheet.name and len(self.builders) > 1:
                sheet.name = f"Table {number}"
            while sheets.setdefault(sheet.name.casefold(), sheet) is not sheet:
                sheet.name += f" ({number})"
        return [*sheets.values()]


def may_be_header(row: Sequence[Cell]) -> bool:
    """Return whether the row has words and no numbers."""
    return any(row) and not any(_NUMBER.fullmatch(text_of(cell)) for cell in row)
