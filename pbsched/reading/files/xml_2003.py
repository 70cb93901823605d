"""The sheets of an XML Spreadsheet 2003 file, which exports often name .xls."""

import math
import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from functools import lru_cache

from pbsched.cells.text import NOT_CALCULATED, Cell, is_error
from pbsched.errors import InputError, quoted
from pbsched.reading.files import building, grids
from pbsched.reading.files.building import Book, Grid
from pbsched.reading.files.grids import Sheet
from pbsched.reading.files.workbook_process import as_meant

_XML = re.compile(r"\s*<(\?xml\s|\?mso-application|(\w+:)?Workbook[\s>])")
_WORKBOOK = re.compile(r"<(\w+:)?Workbook[\s>]")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_NAMED_FORMAT = re.compile(r"[A-Z][a-z]+([ /][A-Z][a-z]+)?")  # Such as Fixed or Short Time.
_TRUTH = {"1": True, "true": True, "0": False, "false": False}


def is_xml(text: str) -> bool:
    return bool(_XML.match(text))


def is_workbook(text: str) -> bool:
    return is_xml(text) and bool(_WORKBOOK.search(text[:20_000]))


def from_xml(text: str, notes: list[str]) -> list[Sheet]:
    """Return the sheets, with their cells as an xlsx file would give them."""
    book = Book(notes)
    building.parse(text, _Workbook(book), html=False)
    if not book.grids:
        raise InputError(
            "The file is XML, but has no sheets of XML Spreadsheet 2003. Save it as xlsx."
        )
    return book.sheets(printed=False)


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    """Return a name without its namespace, which some writers leave out."""
    return name.rpartition("}")[2].rpartition(":")[2]


def _shows_time(code: str) -> bool:
    """Return whether a number in this format is shown as a date or a time."""
    if _NAMED_FORMAT.fullmatch(code):
        return code.endswith(("Date", "Time"))
    return bool(re.search("(?i)[dmyhs]", _LITERAL.sub("", code)))


class _Workbook:
    """The target of the parser, which gives the sheets to the `book`."""

    def __init__(self, book: Book) -> None:
        self.book, self.grid = book, Grid(book, "")
        self.path = [""]  # The elements that are open.
        self.from_1904 = False
        self.style, self.timed = "", dict[str, bool]()  # By style, whether it shows a time.
        self.column_styles: list[str] = []
        self.row: Mapping[str, str] = {}  # The attributes of the open row, cell and value.
        self.cell: Mapping[str, str] = {}
        self.kind = ""
        self.pieces: list[str] = []
        self.depth = 0  # That of the element whose text is being gathered, if any.

    def doctype(self, *_: object) -> None:
        raise InputError("The XML has a DOCTYPE, which no spreadsheet needs. Save it as xlsx.")

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        tag, parent = _local(tag), self.path[-1]
        given = {_local(key): value for key, value in attributes.items()} if attributes else {}
        self.path.append(tag)
        if tag == "Cell" and parent == "Row":
            self.cell, self.kind, self.pieces = given, "", []
        elif (tag, parent) in (("Data", "Cell"), ("Visible", "WorksheetOptions")):
            self.kind, self.pieces, self.depth = given.get("Type", "String"), [], len(self.path)
        elif tag == "Row":
            self.row = given
            self.grid.begin_row(self._count(given, "Index"))
            if _TRUTH.get(given.get("Hidden", "")):
                self.book.note(grids.HIDDEN_ROWS)
        elif tag == "Worksheet":
            self.grid, self.column_styles = Grid(self.book, given.get("Name", "")), []
            self.book.keep(self.grid)
        elif tag == "Column":
            skipped = min(self._count(given, "Index"), 2**14) - 1 - len(self.column_styles)
            count = min(self._count(given, "Span") + 1, 2**14 - len(self.column_styles))
            self.column_styles += [""] * skipped + [given.get("StyleID", "")] * count
        elif tag == "Style":
            self.style = given.get("ID", "")
            self.timed[self.style] = self.timed.get(given.get("Parent", ""), False)
        elif tag == "NumberFormat" and "Format" in given:
            self.timed[self.style] = _shows_time(given["Format"][:255])
        elif tag == "Date1904":
            self.from_1904 = True

    def data(self, text: str) -> None:
        if self.depth:
            self.pieces.append(text)

    def end(self, _: str) -> None:
        if len(self.path) == self.depth:
            self.depth = 0
        tag, grid = self.path.pop(), self.grid
        if tag == "Cell" and self.path[-1] == "Row" and grid.rows:
            column = (self._count(self.cell, "Index") or len(grid.rows[-1]) + 1) - 1
            across, down = (
                self._count(self.cell, "MergeAcross"),
                self._count(self.cell, "MergeDown"),
            )
            grid.put(self._value(column), column, across + 1, down + 1)
        elif tag == "Row" and (more := self._count(self.row, "Span")):
            grid.begin_row(len(grid.rows) + more)
        elif tag == "Visible":
            grid.hidden = "Hidden" in "".join(self.pieces)

    def close(self) -> None:
        """The parser calls this at the end, when all is done already."""

    def _count(self, attributes: Mapping[str, str], name: str) -> int:
        if name not in attributes:
            return 0
        if not re.fullmatch(r"[0-9]{1,18}", given := attributes[name].strip()):
            raise self.grid.refusal(f"the {name} {quoted(given)} is not a count.")
        return int(given)

    def _value(self, column: int) -> Cell:
        """Return the open cell's value. One that belies its type stays text, to be judged later."""
        if self.kind == "String":
            return "".join(self.pieces)
        text = "".join(self.pieces).strip()
        if self.kind == "Error":
            return text if is_error(text) else "#ERROR"
        if not text:
            return NOT_CALCULATED if self.cell.get("Formula") else ""
        try:
            if self.kind == "DateTime":
                return self._moment(datetime.fromisoformat(text))
            if self.kind == "Number" and math.isfinite(number := float(text)):
                of_column = "".join(self.column_styles[column : column + 1])
                style = self.cell.get("StyleID") or self.row.get("StyleID") or of_column
                return self._days(number) if self.timed.get(style) else number
        except (ValueError, OverflowError):
            return text
        return _TRUTH.get(text.lower(), text) if self.kind == "Boolean" else text

    def _days(self, number: float) -> Cell:
        """Return what a count of days is, in a format for dates or times."""
        passed = timedelta(seconds=round(number * 86400))
        if number < 1:
            return passed if number < 0 else (datetime.min + passed).time()
        first = datetime(1904, 1, 1) if self.from_1904 else datetime(1899, 12, 30)
        return passed if number < 366 else self._moment(first + passed)

    def _moment(self, moment: datetime) -> Cell:
        if moment.tzinfo:
            return moment.isoformat()
        if moment.year == 1899 or (self.from_1904 and moment.date() == date(1904, 1, 1)):
            return moment.time()
        found: Cell = as_meant(moment, self.from_1904)
        return found
