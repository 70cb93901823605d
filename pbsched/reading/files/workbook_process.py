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

from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

MAX_UNPACKED = 200 * 2**20
MAX_MEMORY = 2 * 2**30

# The reader gives an empty cell for an error, and for a formula that was never calculated. Such a
# due date would pass as "none", so these patterns turn them into text, which is then refused.
_AS_TEXT = [
    (b't="e"', rb'(<(?:\w+:)?c\s[^<>]*\bt=)"e"', rb'\1"str"'),
    (
        b"</f>",
        rb'<c( r="\w+")(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>',
        rb'<c\1 t="str"><v>#NOT CALCULATED</v></c>',
    ),
    (b'"error"', rb'string-value=""( calcext:value-type="error")', rb'string-value="#ERROR"\1'),
]
_HIDDEN_ROW = re.compile(rb'<(?:table:table-)?row [^<>]*(?:hidden="[1t]|visibility="[cf])')


class Refused(Exception):
    pass


def with_errors_as_text(data: bytes) -> bytes:
    if not data.startswith(b"PK"):
        return data
    patched = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(patched, "w") as target:
        if sum(entry.file_size for entry in source.infolist()) > MAX_UNPACKED:
            raise Refused("The workbook unpacks to more than the limit of 200 MB.")
        for entry in source.infolist():
            content = source.read(entry)
            for hint, pattern, replacement in _AS_TEXT:
                if entry.filename.endswith(".xml") and hint in content:
                    content = re.sub(pattern, replacement, content)
            target.writestr(entry.filename, content)
    return patched.getvalue()


def sheets(data: bytes, max_cells: int) -> list[tuple[str, bool, object]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    found: list[tuple[str, bool, object]] = []
    cells = 0
    for index, about in enumerate(book.sheets_metadata):
        sheet = book.get_sheet_by_index(index)
        last_row, last_column = sheet.end or (0, 0)
        if (cells := cells + (last_row + 1) * (last_column + 1)) > max_cells:
            raise Refused(f"The workbook spans more than the limit of {max_cells:,} cells.")
        hidden = about.visible != SheetVisibleEnum.Visible
        found.append((about.name, hidden, sheet.to_python(skip_empty_area=False)))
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
