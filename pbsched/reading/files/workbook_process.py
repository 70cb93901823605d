"""Reads a workbook from standard input, and pickles its sheets to standard output.

It runs as a process of its own because the reader is native code: a damaged file, or one stray
cell in the far corner of a sheet, can make it abort or ask for all the memory there is.
It imports nothing from the package, so that it starts quickly. What is wrong with the file is
pickled as a message, so an exception that ends the process is a fault of pbsched.
"""

import io
import pickle
import re
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime, time, timedelta
from typing import Any
from xml.parsers import expat

MAX_CELLS = 10_000_000
MAX_UNPACKED = 200 * 2**20
MAX_MEMORY = 2 * 2**30
DAMAGED = "The file is damaged, or is not an xlsx, xls or ods workbook."
TOO_LARGE = (
    f"The workbook spans more than the limit of {MAX_CELLS:,} cells. "
    "Delete any stray cells far from the table."
)
HIDDEN_ROWS = "The workbook has hidden or filtered rows. They are read like the others."
MERGED = "A cell that is merged over several rows holds for each of them."

Rows = list[list[Any]]
# For each merged cell, the (row, column) of its top left and of its bottom right, from 0.
Merged = list[tuple[tuple[int, int], tuple[int, int]]]

_COMPRESSIONS = {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}  # The only ones that the formats allow.
# The start of an xlsx cell whose type is "error", as <c r="A1" t="e".
_XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*\bt=)["']e["']""")
# An xlsx cell with a formula, as <c r="A1"><f>B1*2</f><v>4</v></c>. The <v> is the stored result,
# and may be missing. The tags may have the prefix of a namespace.
_XLSX_FORMULA = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)c(?P<attributes>(?:\s[^<>]*)?)>\s*"
    rb"<\1f\b[^<>]*(?:/>|>[^<]*</\1f>)\s*"
    rb"(?P<stored><\1v\b[^<>]*(?:/>|>(?P<value>[^<]*)</\1v>)\s*)?</\1c>"
)
_XLSX_TYPE = re.compile(rb"""\st=["'](\w+)["']""")
_HAS_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
# The mark of a workbook that counts its days from 1904: an xlsx attribute, or an xls record.
_FROM_1904 = re.compile(rb"""date1904=["'][1t]|\x22\x00\x02\x00\x01\x00""")
# An ods cell with a formula. The groups are its attributes and its content.
_ODS_FORMULA = re.compile(
    rb"(?s)<table:table-cell\b([^<>]*?table:formula=[^<>]*?)(?:/>|>(.*?)</table:table-cell>)"
)
_ODS_DURATION = re.compile(r"PT(\d{1,6})H(\d\d)M(\d\d(?:\.\d+)?)S")
_NOT_CALCULATED = b"#NOT CALCULATED"
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?(?:table-)?row [^<>]*(?:hidden="[1t]|visibility="[cf])')


class Refused(Exception):
    """What is wrong with the file, in words for the user."""


@contextmanager
def _reading() -> Iterator[None]:
    """Refuse the file if the reader objects to its content. Its other errors are about our use."""
    import python_calamine as reader

    try:
        yield
    except reader.PasswordError:
        raise Refused("The workbook has a password. Save a copy without one.") from None
    except (reader.XmlError, reader.ZipError, reader.WorksheetNotFound):
        raise Refused(DAMAGED) from None
    except BaseException as error:  # The class of a panic in native code cannot be imported.
        if type(error) is reader.CalamineError or type(error).__name__ == "PanicException":
            raise Refused(TOO_LARGE if "Cell limit" in str(error) else DAMAGED) from None
        raise


def _unzipped(data: bytes) -> dict[str, bytes]:
    """Return the parts of an xlsx or ods file by name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as source:
            entries = source.infolist()
            if {entry.compress_type for entry in entries} - _COMPRESSIONS:
                raise Refused(DAMAGED)
            if sum(entry.file_size for entry in entries) > MAX_UNPACKED:
                raise Refused("The workbook unpacks to more than the limit of 200 MB.")
            return {entry.filename: source.read(entry) for entry in entries if entry.filename}
    except (zipfile.BadZipFile, zlib.error, EOFError, OverflowError, RuntimeError, ValueError):
        raise Refused(DAMAGED) from None


def with_errors_as_text(data: bytes) -> bytes:
    """Return the workbook with each error, and each formula never calculated, as text.

    The reader would give nothing or 0 for them, and such a due date would pass. Text is refused.
    """
    if not data.startswith(b"PK"):
        return data
    parts = _unzipped(data)
    # A program that cannot calculate stores 0 for each formula, and asks the spreadsheet to do it.
    with_formulas = {name for name, part in parts.items() if _HAS_FORMULA.search(part)}
    formulas = (found for name in with_formulas for found in _XLSX_FORMULA.finditer(parts[name]))
    asks = re.search(rb"""fullCalcOnLoad=["'][1t]""", parts.get("xl/workbook.xml", b""))
    calculated = not asks or any(found["value"] not in (None, b"", b"0") for found in formulas)

    def xlsx_cell(found: re.Match[bytes]) -> bytes:
        is_text = _XLSX_TYPE.findall(found["attributes"]) == [b"str"]  # Which may well be empty.
        if calculated and ((found["value"] or b"").strip() or (is_text and found["stored"])):
            return found[0]
        prefix, attributes = found["prefix"], _XLSX_TYPE.sub(b"", found["attributes"])
        value = b"<%sv>%s</%sv>" % (prefix, _NOT_CALCULATED, prefix)
        return b'<%sc%s t="str">%s</%sc>' % (prefix, attributes, value, prefix)

    patched = io.BytesIO()
    with zipfile.ZipFile(patched, "w") as target:
        for name, part in parts.items():
            if name.endswith(".xml"):
                part = _XLSX_ERROR.sub(rb'\1"str"', part) if re.search(b"t=.e['\"]", part) else part
                part = _XLSX_FORMULA.sub(xlsx_cell, part) if name in with_formulas else part
                part = _ODS_FORMULA.sub(_ods_cell, part) if b"table:formula" in part else part
            target.writestr(name, part)
    return patched.getvalue()


def _ods_cell(found: re.Match[bytes]) -> bytes:
    """Return an ods cell that has a formula, as text if the formula has no result.

    The attributes that say how often it repeats and how far it spans are kept.
    """
    shown = re.search(rb"<text:p>(#[^<#]+|Err:\d+)</text:p>", found[2] or b"")
    if b'value-type="error"' in found[1] or (shown and b'value-type="string"' not in found[1]):
        text = shown[1] if shown else b"#ERROR"
    elif b"value-type" not in found[1] and not found[2]:
        text = _NOT_CALCULATED
    else:
        return found[0]
    counts = b"".join(re.findall(rb' table:number-[\w-]+="\d+"', found[1]))
    cell = b'<table:table-cell%s office:value-type="string"><text:p>%s</text:p></table:table-cell>'
    return cell % (counts, text)


def _merged_in_ods(content: bytes) -> dict[str, Merged]:
    """Return each sheet's merged cells by its name. The reader knows only those of Excel."""
    if b"table:number-rows-spanned" not in content:
        return {}
    found: dict[str, Merged] = {}
    merged: Merged = []
    row = column = next_row = 0

    def begin(tag: str, attributes: dict[str, str]) -> None:
        nonlocal merged, row, column, next_row

        def count(what: str) -> int:
            if not re.fullmatch(r"\d{1,9}", number := attributes.get(f"table:number-{what}", "1")):
                raise Refused(DAMAGED)
            return int(number)

        if tag == "table:table":
            merged = found[attributes.get("table:name", "")] = []
            next_row = 0
        elif tag == "table:table-row":
            row, column, next_row = next_row, 0, next_row + count("rows-repeated")
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if count("rows-spanned") > 1:
                merged.append(((row, column), (row + count("rows-spanned") - 1, column)))
            column += count("columns-repeated")

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler = begin
    try:
        parser.Parse(content, True)
    except expat.ExpatError:
        raise Refused(DAMAGED) from None
    return found


def _errors_in_xls(data: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """Return each sheet's error cells by row and column. The reader gives them as empty."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
    except MemoryError:
        raise
    except Exception:  # It raises whatever damaged bytes lead to.
        raise Refused(DAMAGED) from None
    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }


def fill_merged(rows: Rows, merged: Merged) -> bool:
    """Repeat each merged cell in those of its rows that are filled. Return whether any was."""
    filled = [row if row.count("") < len(row) else [] for row in rows] if merged else []
    copies = [
        (row, left, rows[top][left])
        for (top, left), (bottom, _) in merged
        for row in filled[top + 1 : bottom + 1]
        if left < min(len(row), len(rows[top])) and rows[top][left] != ""
    ]
    for row, column, cell in copies:
        row[column] = cell
    return bool(copies)


def as_meant(cell: Any, from_1904: bool) -> Any:
    """Return the value that a cell stands for, whichever kind of workbook holds it."""
    if isinstance(cell, str) and (found := _ODS_DURATION.fullmatch(cell)):
        return timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=float(found[3]))
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        # A date in the first year that the workbook counts is a length, in a format for times.
        if from_1904 and moment.year == 1904:
            return moment - datetime(1904, 1, 1)
        # Excel counts a 29 February 1900, which never was, so later dates count from a day sooner.
        if moment.year == 1900:
            return moment - datetime(1899, 12, 31 if moment.month < 3 else 30)
        if moment.time() == time():
            return moment.date()
    return cell


def sheets(data: bytes, notes: list[str]) -> list[tuple[str, Rows, bool]]:
    """Return each sheet's name, its rows and whether it is hidden."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with _reading():
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    content = zipfile.Path(io.BytesIO(data), "content.xml") if data.startswith(b"PK") else None
    in_ods = _merged_in_ods(content.read_bytes()) if content and content.exists() else None
    errors = {} if content else _errors_in_xls(data)
    from_1904 = bool(_FROM_1904.search(data))
    found = []
    cells = 0
    for index, about in enumerate(book.sheets_metadata):
        with _reading():
            sheet = book.get_sheet_by_index(index, load_merged_cells=in_ods is None)
        last_row, last_column = sheet.end or (0, 0)
        if (cells := cells + (last_row + 1) * (last_column + 1)) > MAX_CELLS:
            raise Refused(TOO_LARGE)
        with _reading():
            stored = sheet.to_python(skip_empty_area=False)
        rows = [[as_meant(cell, from_1904) for cell in row] for row in stored]
        for (row, column), text in errors.get(about.name, {}).items():
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = text
        ranges = sheet.merged_cell_ranges if in_ods is None else in_ods.get(about.name, [])
        if fill_merged(rows, ranges) and MERGED not in notes:
            notes.append(MERGED)
        found.append((about.name, rows, about.visible != SheetVisibleEnum.Visible))
    return found


def main() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # A lower cap is already in force.
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    answer: object
    try:
        data = with_errors_as_text(sys.stdin.buffer.read())  # Now uncompressed.
        notes = [HIDDEN_ROWS] if _HIDDEN_ROW.search(data) else []
        answer = sheets(data, notes), notes
    except Refused as refusal:
        answer = str(refusal)
    except MemoryError:
        answer = TOO_LARGE
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
