"""Reads an XML Spreadsheet 2003 file, which exports often name .xls."""

import math
import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import Any

from pbsched.cells.text import NOT_CALCULATED, Cell, is_error
from pbsched.errors import InputError, quoted
from pbsched.reading.files.building import Book, SheetBuilder
from pbsched.reading.files.grids import Sheet
from pbsched.reading.files.workbook_process import HIDDEN_ROWS, as_meant

_XML = re.compile(r"\s*<(\?xml\s|\?mso-application|(\w+:)?Workbook[\s>])")
_WORKBOOK = re.compile(r"<(\w+:)?Workbook[\s>]")
# The parts of a number format whose letters are no codes for a date: text in quotes, an escaped or
# padding character, and brackets such as [Red]. But [h] counts hours, and so stays.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_NAMED_FORMAT = re.compile(r"[A-Z][a-z]+([ /][A-Z][a-z]+)?")  # Such as Fixed or Short Time.
_TRUTH = {"1": True, "true": True, "0": False, "false": False}
_SPACE = "{urn:schemas-microsoft-com:office:spreadsheet}"
_PLACEMENT = "Index", "MergeAcross", "MergeDown"
_MOST_COLUMNS = 2**14


def is_xml(text: str) -> bool:
    return bool(_XML.match(text))


def is_workbook(text: str) -> bool:
    return is_xml(text) and bool(_WORKBOOK.search(text[:20_000]))


def from_xml(text: str, notes: list[str]) -> list[Sheet]:
    """Return the sheets, with their cells as an xlsx file would give them."""
    from lxml import etree

    if "<!DOCTYPE" in text:
        raise InputError("The XML has a DOCTYPE, which no spreadsheet needs. Save it as xlsx.")
    try:
        root = etree.fromstring(
            text.lstrip().encode(errors="replace"), etree.XMLParser(encoding="utf-8")
        )
    except etree.XMLSyntaxError as error:
        raise InputError(f"The file is damaged or cut short: {error.msg[:200]}.") from None
    book, from_1904 = Book(notes), root.find("*/{*}Date1904") is not None
    timed: dict[str, bool] = {}  # By style, whether it shows a number as a date or a time.
    for style in root.iterfind("*/{*}Style"):
        code = "".join(_get(each, "Format") for each in style.iterfind("{*}NumberFormat"))
        timed[_get(style, "ID")] = (
            _shows_time(code[:255]) if code else timed.get(_get(style, "Parent"), False)
        )
    for sheet in root.iterfind("{*}Worksheet"):
        book.keep(builder := SheetBuilder(book, _get(sheet, "Name"), separator=""))
        builder.hidden = "Hidden" in sheet.findtext("*/{*}Visible", "")
        styles: list[str] = []  # By column.
        for column in sheet.iterfind("*/{*}Column"):
            index, span = (_count(builder, column, name) for name in ("Index", "Span"))
            styles += [""] * (min(index, _MOST_COLUMNS) - 1 - len(styles))
            styles += [_get(column, "StyleID")] * min(span + 1, _MOST_COLUMNS - len(styles))
        for row in sheet.iterfind("*/{*}Row"):
            builder.begin_row(_count(builder, row, "Index"))
            if _TRUTH.get(_get(row, "Hidden")):
                book.note(HIDDEN_ROWS)
            for cell in row.iterchildren("{*}Cell"):
                index = across = down = 0
                if cell.attrib:
                    index, across, down = (_count(builder, cell, name) for name in _PLACEMENT)
                k = index - 1 if index else len(builder.rows[-1])
                is_timed = bool(timed) and timed.get(
                    _get(cell, "StyleID") or _get(row, "StyleID") or "".join(styles[k : k + 1]),
                    False,
                )
                builder.put(_value(cell, is_timed, from_1904), k, across + 1, down + 1)
            if more := _count(builder, row, "Span"):
                builder.begin_row(len(builder.rows) + more)
        builder.complete()
    if not book.builders:
        raise InputError(
            "The file is XML, but has no sheets of XML Spreadsheet 2003. Save it as xlsx."
        )
    return book.sheets()


def _get(element: Any, name: str) -> str:
    """Return an attribute, with or without the namespace, which some writers leave out."""
    return str(element.get(_SPACE + name) or element.get(name, ""))


def _count(builder: SheetBuilder, element: Any, name: str) -> int:
    if not re.fullmatch(r"[0-9]{0,18}", given := _get(element, name).strip()):
        raise builder.refusal(f"the {name} {quoted(given)} is not a count.")
    return int(given or 0)


def _shows_time(code: str) -> bool:
    """Return whether a number in this format is shown as a date or a time."""
    if _NAMED_FORMAT.fullmatch(code):
        return code.endswith(("Date", "Time"))
    return bool(re.search("(?i)[dmyhs]", _LITERAL.sub("", code)))


def _value(cell: Any, is_timed: bool, from_1904: bool) -> Cell:
    """Return a cell's value. One that belies its type stays text, to be judged later."""
    if (data := next(cell.iterchildren("{*}Data"), None)) is None:
        return NOT_CALCULATED if _get(cell, "Formula") else ""
    kind = _get(data, "Type")
    text = ("".join(data.itertext()) if len(data) else data.text or "").strip()
    if kind == "Error":
        return text if is_error(text) else "#ERROR"
    with suppress(ValueError, OverflowError):
        if kind == "DateTime":
            return _moment(datetime.fromisoformat(text), from_1904)
        if kind == "Number" and math.isfinite(number := float(text)):
            if not is_timed:
                return number
            passed = timedelta(seconds=round(number * 86400))
            first = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
            # The number counts days. Less than a year of them is a length of time, and not a date.
            return passed if number < 366 else _moment(first + passed, from_1904)
    return _TRUTH.get(text.lower(), text) if kind == "Boolean" else text


def _moment(moment: datetime, from_1904: bool) -> Cell:
    if moment.tzinfo:
        return moment.isoformat()
    # A time of day alone is stored on the day from which the workbook counts.
    if moment.year == 1899 or (from_1904 and moment.date() == date(1904, 1, 1)):
        return moment.time()
    found: Cell = as_meant(moment, from_1904)
    return found
