"""Reads a workbook from standard input, and pickles its sheets to standard output.

It runs as a process of its own because the reader is native code: a damaged file, or one stray
cell in the far corner of a sheet, can make it abort or ask for all the memory there is.
"""

import io
import pickle
import re
import sys
import zipfile
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from xml.parsers import expat

from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

MAX_UNPACKED = 200 * 2**20
MAX_MEMORY = 2 * 2**30

Rows = list[list[object]]
Merged = list[tuple[tuple[int, int], tuple[int, int]]]  # The first and last row and column of each.

_XLSX_ERROR = re.compile(rb'(<(?:\w+:)?c\s[^<>]*\bt=)"e"')
_XLSX_FORMULA = re.compile(
    rb'<c( r="\w+")([^<>]*)><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v>([^<]*)</v>)?</c>'
)
_ODS_FORMULA = re.compile(
    rb"(?s)<table:table-cell\b([^<>]*?table:formula=[^<>]*?)(?:/>|>(.*?)</table:table-cell>)"
)
_ODS_DURATION = re.compile(r"PT(\d{1,6})H(\d\d)M(\d\d(?:\.\d+)?)S")
_NOT_CALCULATED = b"#NOT CALCULATED"
_HIDDEN_ROW = re.compile(rb'<(?:table:table-)?row [^<>]*(?:hidden="[1t]|visibility="[cf])')


class Refused(Exception):
    pass


def with_errors_as_text(data: bytes) -> bytes:
    """The reader gives nothing or 0 for an error, and for a formula that was never calculated.
    Such a due date would pass, so they are turned into text, which is then refused.
    """
    if not data.startswith(b"PK"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        if sum(entry.file_size for entry in source.infolist()) > MAX_UNPACKED:
            raise Refused("The workbook unpacks to more than the limit of 200 MB.")
        parts = {entry.filename: source.read(entry) for entry in source.infolist()}
    # A program that cannot calculate stores 0 for each formula, and asks the spreadsheet to do it.
    blank = {b""}
    if re.search(rb'fullCalcOnLoad="[1t]', parts.get("xl/workbook.xml", b"")):
        stored = {m[3] for part in parts.values() for m in _XLSX_FORMULA.finditer(part)}
        blank |= {b"0"} if stored <= {None, b"", b"0"} else set()

    def xlsx_cell(found: re.Match[bytes]) -> bytes:
        if (found[3] or b"") not in blank or b't="str"' in found[2]:
            return found[0]
        return b'<c%s t="str"><v>%s</v></c>' % (found[1], _NOT_CALCULATED)

    patched = io.BytesIO()
    with zipfile.ZipFile(patched, "w") as target:
        for name, part in parts.items():
            if name.endswith(".xml"):
                part = _XLSX_ERROR.sub(rb'\1"str"', part) if b't="e"' in part else part
                part = _XLSX_FORMULA.sub(xlsx_cell, part) if b"</f>" in part else part
                part = _ODS_FORMULA.sub(_ods_cell, part) if b"table:formula" in part else part
            target.writestr(name, part)
    return patched.getvalue()


def _ods_cell(found: re.Match[bytes]) -> bytes:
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


def _merged_in_ods(data: bytes) -> list[Merged]:
    """For each sheet. The reader knows only those of Excel's files."""
    if not data.startswith(b"PK") or b"table:number-rows-spanned" not in data:
        return []
    found: list[Merged] = []
    row = column = next_row = 0

    def begin(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, next_row

        def count(what: str) -> int:
            return int(attributes.get(f"table:number-{what}", 1))

        if tag == "table:table":
            found.append([])
            next_row = 0
        elif tag == "table:table-row":
            row, column, next_row = next_row, 0, next_row + count("rows-repeated")
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if count("rows-spanned") > 1:
                found[-1].append(((row, column), (row + count("rows-spanned") - 1, column)))
            column += count("columns-repeated")

    parser = expat.ParserCreate()
    parser.StartElementHandler = begin
    parser.Parse(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"), True)
    return found


def _fill(rows: Rows, merged: Merged) -> bool:
    """Repeat a merged cell in each of its rows that holds anything else. Whether there was one."""
    copies = [
        (row, left, rows[top][left])
        for (top, left), (bottom, _) in merged
        for row in rows[top + 1 : bottom + 1]
        if left < len(row) and rows[top][left] != "" and any(cell != "" for cell in row)
    ]
    for row, column, cell in copies:
        row[column] = cell
    return bool(copies)


def _as_meant(cell: object) -> object:
    """The same value for the same cell, whichever kind of workbook holds it."""
    if isinstance(cell, str):
        found = _ODS_DURATION.fullmatch(cell) if cell.startswith("PT") else None
        if found:
            return timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=float(found[3]))
    elif isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        if moment.year == 1900:  # 24 hours or more, in a format for times of day.
            return moment - datetime(1899, 12, 31 if moment.month < 3 else 30)
        if moment.time() == time():
            return moment.date()
    return cell


def sheets(data: bytes, max_cells: int) -> list[tuple[str, bool, bool, Rows]]:
    """Each sheet's name, whether it is hidden, whether it has merged cells, and its rows."""
    book, in_ods = CalamineWorkbook.from_filelike(io.BytesIO(data)), _merged_in_ods(data)
    found = []
    cells = 0
    for index, about in enumerate(book.sheets_metadata):
        sheet = book.get_sheet_by_index(index)
        last_row, last_column = sheet.end or (0, 0)
        if (cells := cells + (last_row + 1) * (last_column + 1)) > max_cells:
            raise Refused(f"The workbook spans more than the limit of {max_cells:,} cells.")
        rows = [[*map(_as_meant, row)] for row in sheet.to_python(skip_empty_area=False)]
        merged = _fill(rows, in_ods[index] if in_ods else sheet.merged_cell_ranges or [])
        found.append((about.name, about.visible != SheetVisibleEnum.Visible, merged, rows))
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
        answer = sheets(data, max_cells=int(sys.argv[1])), bool(_HIDDEN_ROW.search(data))
    except Refused as refusal:
        answer = str(refusal)
    except PasswordError:
        answer = "The workbook has a password. Save a copy without one."
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
