"""Reads the tables of a web page or an archive of pages (MHTML), which may be named .xls."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from pbsched.cells.text import Cell
from pbsched.errors import InputError
from pbsched.model.fields import MAX_JOBS
from pbsched.reading.files import decoding, grids
from pbsched.reading.files.building import Book, SheetBuilder
from pbsched.reading.files.grids import Sheet

_PAGE = re.compile(r"(?i)<(!doctype html|html|table)[\s>]")
# The headers of a MIME message, up to the one that says that it is such.
_ARCHIVE = re.compile(rb"(?im)\A\s*(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?MIME-Version:")
# Tags that are replaced by a space, and then tags that are dropped, before a page is parsed.
_BLOCK = re.compile(r"(?i)</?(?:br|p|div|li|del|s|strike)(?:[\s/][^<>]*)?>")
_FONT = re.compile(r"(?i)</?(?:font|b|i|nobr)(?:\s[^<>]*)?>")
_HIDDEN = re.compile(r"(?i)display\s*:\s*none")
# An XPath from a table to its caption, and to a heading just before it.
_TITLE = "caption | preceding-sibling::*[1][self::h1 or self::h2 or self::h3 or self::h4]"
_PLAIN_NUMBER = re.compile(r"[\d\s.,'’+−-]*\d[\d\s.,]*")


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
        decoding.decode(page, encoding or part.get_content_charset(), notes)
        for part in parts
        if part.get_content_type() == "text/html"
        and isinstance(page := part.get_payload(decode=True), bytes)
    ]
    if not parts or any(part.defects for part in parts):
        raise InputError("The web archive is damaged or cut short.")
    return from_pages(pages, notes)


def from_pages(pages: Iterable[str], notes: list[str]) -> list[Sheet]:
    """Return a sheet for each table, named by its caption or by the heading before it."""
    from lxml import etree

    book, parser = Book(notes), etree.HTMLParser(encoding="utf-8", remove_comments=True)
    for page in filter(_PAGE.search, pages):
        if page.lower().count("<tr") > 2 * MAX_JOBS:
            raise InputError(grids.TOO_MANY_ROWS)
        # End tags are optional, but the parser lets no cell begin within an open one of these.
        flat = _BLOCK.sub(" ", _FONT.sub("", page))
        if (root := etree.fromstring(flat.encode(errors="replace"), parser)) is None:
            continue
        if parser.error_log.filter_from_fatals():
            raise InputError("The web page is damaged.")
        if page.lower().count("<table") > page.lower().count("</table"):
            book.note("A table is never closed, so the file may have been cut short.")
        _as_shown(root, by_excel="office:excel" in page[:2000])
        for table in root.iter("table"):
            _add(book, table)
    if not book.builders:
        raise InputError(
            "The web page has no table. If its sheets are in a folder beside it, "
            "open it in a spreadsheet and save it as xlsx."
        )
    return book.sheets()


def _as_shown(root: Any, *, by_excel: bool) -> None:
    """Give each element the text that a browser shows, so that 4<sup>1</sup> is never 41."""
    unseen = [*root.iter("script", "style", "template")]
    unseen += (each for each in root.iter("option") if each.get("selected") is None)
    # Pages hide keys for sorting within cells, but Excel hides the end of a text that is too long.
    for span in () if by_excel else root.iter("span"):
        if span.get("hidden") is not None or _HIDDEN.search(span.get("style", "")):
            unseen.append(span)
    for element in unseen:
        element.clear(keep_tail=True)
    for element in root.iter("sup", "input"):
        if element.get("type") in ("checkbox", "radio"):
            element.text = "no" if element.get("checked") is None else "yes"
        elif element.get("type") != "hidden":
            before = "^" if element.tag == "sup" else " "
            element.text = before + (element.text or element.get("value", ""))


def _add(book: Book, table: Any) -> None:
    """Add a table to the book, or its rows to the one before if that is its earlier page."""
    builder = SheetBuilder(book, " ".join(map(_text, table.xpath(_TITLE)[-1:]))[:60])
    rows = (row for row in table.iter("tr") if next(row.iterancestors("table")) is table)
    for row in sorted(rows, key=lambda row: row.getparent().tag == "tfoot"):
        builder.begin_row()
        for cell in row.iterchildren("td", "th"):
            column = len(builder.rows[-1])
            while builder.is_covered(column):
                column += 1
            if cell.attrib:
                builder.put(_value(cell), column, _span(cell, "colspan"), _span(cell, "rowspan"))
            else:
                builder.put(_text(cell), column)
    builder.complete()
    last = book.builders[-1] if book.builders else builder
    is_alike = (
        last is not builder and last.width == builder.width and builder.name in ("", last.name)
    )
    # The table before is its earlier page if that is only a header, or has the same first row.
    if is_alike and (last.width > len(last.rows) == 1 or builder.rows[:1] == last.rows[:1]):
        last.rows += builder.rows
        book.note("Tables with the same header were read as one.")
    elif any(map(any, builder.rows)):
        book.keep(builder)


def _span(cell: Any, name: str) -> int:
    """Return how far a cell spans. A browser, too, reads "100%" as 100."""
    digits = re.match(r"\s*(\d{1,18})", cell.get(name, ""))
    return max(int(digits[1]), 1) if digits else 1


def _text(element: Any) -> str:
    return " ".join(("".join(element.itertext()) if len(element) else element.text or "").split())


def _value(cell: Any) -> Cell:
    """Return the number that Excel or LibreOffice stored, where the text only rounds it."""
    text, stored = _text(cell), cell.get("x:num") or cell.get("sdval")
    # A date is stored as a count of days, and 007 may be a name.
    if stored and _PLAIN_NUMBER.fullmatch(text) and not re.match(r"0\d|\d+[.-]\d\d?[.-]", text):
        with suppress(ValueError):
            return float(stored)
    return text
