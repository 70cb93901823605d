"""What the readers of web pages, XML and ruled lists share: limits, merged cells and pages."""

import re
from collections.abc import Sequence
from typing import Any

from pbsched.cells.text import Cell, text_of
from pbsched.errors import InputError, counted, quoted
from pbsched.model.fields import MAX_JOBS
from pbsched.reading.files import grids
from pbsched.reading.files.grids import MAX_CELLS, Sheet
from pbsched.reading.files.workbook_process import Merged, fill_merged
from pbsched.reading.meaning import recognised

MAX_TABLES = 1000
# Numbers are written for people here, so 1.500 may be 1500, just as it may between semicolons.
_AS_SHOWN = ";"
_NUMBER = re.compile(r"[+-]?\d[\d.,:/ -]*")


class Grid:
    """One table, which is filled from the top. Its `book` counts the cells of all the tables."""

    def __init__(self, book: "Book", name: str) -> None:
        self.book, self.name, self.hidden = book, name, False
        self.rows: list[list[Cell]] = []
        self.merged: Merged = []
        self.width = 1
        self._begun = self._filled = 0  # How many rows are written out, and hold anything.
        self._ended = 0  # How many of the merged cells have been ended.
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
        # Some of the filled rows may repeat the header, so the exact count comes at the end.
        if len(self.rows) + added > 20 * MAX_JOBS or self._filled > 2 * MAX_JOBS:
            raise InputError(grids.TOO_MANY_ROWS)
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

    def end_merges(self) -> None:
        """Let no merged cell reach past the current row."""
        for k, (first, (bottom, right)) in enumerate(self.merged[self._ended :], self._ended):
            self.merged[k] = first, (min(bottom, len(self.rows) - 1), right)
        self._ended = len(self.merged)
        self._last_covered.clear()

    def _spend(self, cells: int, columns: int = 0) -> None:
        self.book.cells += cells
        if self.book.cells > MAX_CELLS or columns > grids.MOST_FILLED:
            raise self.refusal(grids.TOO_MANY_CELLS)


class Book:
    """The tables of one file. What the user should know of them is added to `notes`."""

    def __init__(self, notes: list[str]) -> None:
        self.notes, self.grids, self.cells = notes, list[Grid](), 0

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def keep(self, grid: Grid) -> None:
        """Add a table to those that become sheets."""
        self.grids.append(grid)
        if len(self.grids) > MAX_TABLES:
            raise InputError(f"The file has more than the limit of {MAX_TABLES:,} tables.")

    def sheets(self, *, printed: bool) -> list[Sheet]:
        """Return a sheet for each table. A `printed` one has text for numbers, and has pages."""
        sheets: dict[str, Sheet] = {}
        for number, grid in enumerate(self.grids, 1):
            filled = [row for row in grid.rows if row.count("") < len(row)]
            for row in filled:
                row += [""] * (grid.width - len(row))
            if fill_merged(grid.rows, grid.merged):
                self.note(grids.MERGED)
            if printed and (count := _clear_repeated_headers(filled)):
                self.note(f"Skipped {counted(count, 'row')} where a page repeats the header.")
                filled = [row for row in filled if row]
            if len(filled) > grids.MOST_FILLED:
                raise InputError(grids.TOO_MANY_ROWS)
            name = grid.name or f"Table {number}" * (len(self.grids) > 1)
            while name.casefold() in sheets:
                name += f" ({number})"
            sheets[name.casefold()] = Sheet(name, grid.rows, _AS_SHOWN * printed, grid.hidden)
        return [*sheets.values()]


def may_be_header(row: Sequence[Cell]) -> bool:
    """Return whether the row has words and no numbers."""
    return any(row) and not any(_NUMBER.fullmatch(text_of(cell)) for cell in row)


def header_of(rows: Sequence[list[Cell]]) -> list[Cell]:
    """Return the row near the top that names the most fields, or else has the most words."""
    able = filter(may_be_header, rows[:40])
    return max(able, key=lambda row: (recognised(row), len(row) - row.count("")), default=[])


def _clear_repeated_headers(rows: Sequence[list[Cell]]) -> int:
    """Empty each copy of the header, so that the other rows keep their numbers, and count them."""
    header = header_of(rows)
    copies = [row for row in rows if row == header and row is not header]
    for row in copies:
        row.clear()
    return len(copies)


def parse(text: str, target: Any, *, html: bool) -> None:
    """Call the `target`'s methods start, data and end for the markup. Nothing is fetched."""
    from lxml import etree

    parser: Any = (
        etree.HTMLParser(target=target, encoding="utf-8", no_network=True)
        if html
        else etree.XMLParser(
            target=target, encoding="utf-8", no_network=True, resolve_entities=False
        )
    )
    try:
        etree.fromstring(text.lstrip().encode(errors="replace"), parser)
        faults = [
            f"{e.message.strip()}, line {e.line}" for e in parser.error_log.filter_from_fatals()
        ]
    except etree.XMLSyntaxError as error:
        faults = [error.msg]
    if faults:
        raise InputError(f"The file is damaged or cut short: {faults[0][:200]}.")
