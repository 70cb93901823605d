"""The tables of a web page, or of an archive of pages (MHTML), which exports often name .xls."""

import re
from collections.abc import Iterable, Mapping

from pbsched.errors import InputError, listed, quoted
from pbsched.reading.files import building, decoding
from pbsched.reading.files.building import Book, Grid
from pbsched.reading.files.grids import Sheet

_PAGE = re.compile(r"(?i)<(!doctype html|html|table)[\s>]")
_ARCHIVE = re.compile(rb"(?im)\A\s*(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?MIME-Version:")
_HIDDEN = re.compile(r"(?i)display\s*:\s*none")
_TITLES = {"caption", "h1", "h2", "h3", "h4", "h5", "h6"}
_GROUPS = {"thead", "tbody", "tfoot"}
_NO_TEXT = {"script", "style", "title", "xml", "template"}
# What is put before and after an element's text, so that 4<sup>1</sup> is never read as 41.
_AROUND = dict.fromkeys(["br", "p", "div", "li", "del", "s", "strike"], ("\n", "\n"))
_AROUND |= {"sup": ("^", ""), "sub": ("_", "")}


def is_page(text: str) -> bool:
    return text[:2000].lstrip().startswith("<") and bool(_PAGE.search(text))


def is_archive(data: bytes) -> bool:
    return bool(_ARCHIVE.match(data[:4000]))


def from_archive(data: bytes, encoding: str | None, notes: list[str]) -> list[Sheet]:
    """Return the tables of all the pages in an archive."""
    import email

    try:
        parts = [*email.message_from_bytes(data.lstrip()).walk()]
    except RecursionError:
        parts = []
    pages = [
        decoding.decode(page, encoding, notes, part.get_content_charset(""))
        for part in parts
        if part.get_content_type() == "text/html"
        and isinstance(page := part.get_payload(decode=True), bytes)
    ]
    if not parts or any(part.defects for part in parts):
        raise InputError("The web archive is damaged or cut short.")
    return from_pages(pages, notes)


def from_pages(pages: Iterable[str], notes: list[str]) -> list[Sheet]:
    """Return a sheet for each table, named by its caption or by the heading before it."""
    book = Book(notes)
    for page in filter(str.strip, pages):
        building.parse(page, _Page(book, by_excel="office:excel" in page[:2000]), html=True)
        if len(re.findall(r"(?i)<table[\s>]", page)) > len(re.findall(r"(?i)</table", page)):
            book.note("A table is never closed, so the file may have been cut short.")
    if not book.grids:
        raise InputError(
            "The web page has no table. If its sheets are in a folder beside it, "
            "open it in a spreadsheet and save it as xlsx."
        )
    return book.sheets(printed=True)


class _Table(Grid):
    """A table that is being read. End tags are optional, so a cell ends where the next begins."""

    def __init__(self, book: Book, name: str) -> None:
        super().__init__(book, name)
        self.pieces: list[str] | None = None  # The text so far of the open cell.
        self.spans = 1, 1
        self.in_row = self.in_foot = False
        self.foot: list[int] = []  # The rows that are shown last, wherever they are written.

    def begin_cell(self, attributes: Mapping[str, str]) -> None:
        if not self.in_row:
            self.begin_row()
        self.pieces, self.in_row, self.spans = [], True, (1, 1)
        if attributes:  # A rowspan of 0 reaches to the end of its group of rows.
            self.spans = (
                self._span(attributes, "colspan") or 1,
                self._span(attributes, "rowspan") or 10**9,
            )

    def _span(self, attributes: Mapping[str, str], name: str) -> int:
        if not re.fullmatch(r"[0-9]{1,18}", given := attributes.get(name, "").strip() or "1"):
            raise self.refusal(f"the {name} {quoted(given)} is not a count.")
        return int(given)

    def end_cell(self) -> None:
        if self.pieces is not None:
            column = len(self.rows[-1])
            while self.is_covered(column):
                column += 1
            self.put(_joined(self.pieces), column, *self.spans)
            self.pieces = None


class _Page:
    """The target of the parser, which gives the page's tables to the `book`."""

    def __init__(self, book: Book, *, by_excel: bool) -> None:
        self.book, self.by_excel = book, by_excel
        self.tables: list[_Table] = []  # Those that are open, with the innermost last.
        self.heading = ""
        self.between = ""  # The start of the text since the last table ended.
        self.joined_at: list[str] = []  # Such texts between the parts of one table.
        self.title: list[str] | None = None  # The text so far of an open heading or caption.
        self.unseen = 0  # How deep the parser is within an element whose text is not shown.

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        hidden = bool(attributes) and (
            "hidden" in attributes or bool(_HIDDEN.search(attributes.get("style", "")))
        )
        table = self.tables[-1] if self.tables else None
        if table and (tag in ("td", "th", "tr") or tag in _GROUPS):
            table.end_cell()
            self.unseen, self.title = 0, None
            if tag in ("td", "th"):
                table.begin_cell(attributes)
                return
            table.in_row = False
            if tag == "tr":
                table.begin_row()
                table.in_row = True
                table.foot += [len(table.rows) - 1] * table.in_foot
            else:
                table.end_merges()
                table.in_foot = tag == "tfoot"
            if hidden:
                self.book.note("The page has hidden rows. They are read like the others.")
        elif tag == "table":
            self.tables.append(_Table(self.book, self.heading))
            self.tables[-1].hidden, self.heading, self.unseen = hidden or self.unseen > 0, "", 0
        elif self.unseen or tag in _NO_TEXT or self._is_unseen(tag, attributes, hidden):
            self.unseen += 1
        elif tag in _TITLES:
            self.title = []
        elif tag == "input" and (kind := attributes.get("type", "").lower()) != "hidden":
            ticked = "yes" if "checked" in attributes else "no"
            self.data(ticked if kind in ("checkbox", "radio") else attributes.get("value", ""))
        elif tag in _AROUND:
            self._add(_AROUND[tag][0])

    def _is_unseen(self, tag: str, attributes: Mapping[str, str], hidden: bool) -> bool:
        """Pages hide keys for sorting, but Excel hides the end of a text that is too long."""
        return "selected" not in attributes if tag == "option" else hidden and not self.by_excel

    def data(self, text: str) -> None:
        if not self.unseen:
            self._add(text.replace("\n", " "))

    def _add(self, text: str) -> None:
        if self.title is not None:
            self.title.append(text)
        if self.tables and (pieces := self.tables[-1].pieces) is not None:
            pieces.append(text)
        if not self.tables and len(self.between) < 100:
            self.between += text if text.strip() else " " * (not self.between.endswith(" "))

    def end(self, tag: str) -> None:
        if self.tables and tag in ("td", "th", "tr", "table"):
            self.tables[-1].end_cell()
            self.tables[-1].in_row &= tag != "tr"
            self.unseen = 0
            if tag == "table":
                self._end_table(self.tables.pop())
        elif self.tables and tag == "tfoot":
            self.tables[-1].in_foot = False
        elif self.unseen:
            self.unseen -= 1
        elif tag in _TITLES and self.title is not None:
            title, self.title = " ".join("".join(self.title).split())[:60], None
            if tag == "caption" and self.tables:
                self.tables[-1].name = title
            else:
                self.heading = title
        elif tag in _AROUND:
            self._add(_AROUND[tag][1])

    def _end_table(self, table: _Table) -> None:
        table.end_merges()
        if table.foot and table.foot[-1] < len(table.rows) - 1:
            for k in table.foot:
                table.rows.append(table.rows[k])
                table.rows[k] = []
        texts = [cell for row in table.rows for cell in row if cell]
        if not texts or (len(texts) == 1 and self.tables):  # It only lays out a cell of another.
            self._add("".join(f"\n{text}\n" for text in texts))
        elif earlier := next((g for g in self.book.grids[-3:] if _continues(table, g)), None):
            shift = len(earlier.rows)
            earlier.merged += [((a + shift, b), (c + shift, d)) for (a, b), (c, d) in table.merged]
            earlier.rows += table.rows
            if between := " ".join(self.between.split()):
                self.joined_at.append(quoted(between))
        else:
            self.book.keep(table)
        self.between = ""

    def close(self) -> None:
        while self.tables:
            self.end("table")
        if self.joined_at:
            self.book.note(
                "Tables with the same header were read as one. "
                f"Between them the page says {listed(self.joined_at)}."
            )


def _continues(table: Grid, earlier: Grid) -> bool:
    """Return whether a table is the next page of an earlier one, or the body under its header."""
    if (
        table.name not in ("", earlier.name)
        or table.width != earlier.width
        or table.hidden != earlier.hidden
    ):
        return False
    header = building.header_of(earlier.rows)
    is_body = earlier.rows == [header] and not building.may_be_header(table.rows[0])
    return bool(header) and (is_body or header in table.rows[:5])


def _joined(pieces: list[str]) -> str:
    """Return a cell's text with its spaces as a browser shows them."""
    lines = (" ".join(line.split()) for line in "".join(pieces).split("\n"))
    return "\n".join(filter(None, lines))
