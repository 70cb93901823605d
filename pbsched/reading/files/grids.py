"""Bytes to grids of cells: workbooks and delimited text, told apart by their content."""

import csv
import io
import pickle
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from pbsched.cells.parsing import Cell
from pbsched.errors import InputError, quoted
from pbsched.model.fields import MAX_BYTES, MAX_JOBS
from pbsched.reading.files import workbook_process
from pbsched.reading.meaning import recognised

MAX_CELLS = workbook_process.MAX_CELLS
MOST_FILLED = MAX_JOBS + 1000  # Rows or columns, with room for titles and totals.
TOO_MANY_ROWS = f"The table has more rows than the limit of {MAX_JOBS:,} jobs."
TOO_MANY_CELLS = f"the table is past the limit of {MAX_JOBS:,} columns or of {MAX_CELLS:,} cells."
HIDDEN_ROWS = "The workbook has hidden or filtered rows. They are read like the others."
MERGED = "A cell that is merged over several rows holds for each of them."
_PROCESS = Path(workbook_process.__file__)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# An error value in an xls file: a BOOLERR record, or a FORMULA record's result.
_OLD_EXCEL_ERROR = re.compile(rb"(?s)\x05\x02\x08\x00.{7}\x01|\x06\x00.{8}\x02\x00.\0\0\0\xff\xff")
_END = "\x03"  # A last row, which an open quotation mark would swallow.


@dataclass(frozen=True)
class Sheet:
    """Row k of `rows` is the user's row k + 1. Only a text file has a `separator`."""

    name: str
    rows: list[list[Cell]]
    separator: str = ""
    hidden: bool = False


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError("The file is larger than the limit of 20 MB.")


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_EXCEL))


def from_workbook(data: bytes, notes: list[str]) -> list[Sheet]:
    command = [sys.executable, "-P", str(_PROCESS)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=60)
    except subprocess.TimeoutExpired:
        raise InputError("The workbook takes more than the limit of a minute to read.") from None
    said = done.stderr.decode(errors="replace")
    if 0 < done.returncode < 256:  # Python has ended it. Any other code is a crash of native code.
        raise RuntimeError(f"pbsched's reader of workbooks has failed:\n{said}")
    if done.returncode:
        is_large = "memory allocation" in said
        raise InputError(workbook_process.TOO_LARGE if is_large else workbook_process.DAMAGED)
    answer = pickle.loads(done.stdout)
    if isinstance(answer, str):
        raise InputError(answer)
    if data.startswith(_OLD_EXCEL) and _OLD_EXCEL_ERROR.search(data):
        notes.append(
            "The workbook has error cells such as #N/A, which in an xls file read as empty. "
            "Save it as xlsx to have them named."
        )
    found, hides_rows = answer
    if hides_rows:
        notes.append(HIDDEN_ROWS)
    if any(merged for _, _, merged, _ in found):
        notes.append(MERGED)
    return [Sheet(name, rows, hidden=hidden) for name, hidden, _, rows in found]


def from_text(text: str) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    elif own := re.match(r"(?:job|load_at)([,;\t])(?:batch\1start|unload_at)\1", text):
        separator = own[1]  # Whatever the headers of its details hold.
    else:
        separator = max([",", ";", "\t", "|", "  ", " "], key=lambda s: _fit(text[:20_000], s))
    if separator in '"\r\n':
        raise InputError(f"Row 1: {quoted(separator)} cannot be a separator.")
    rows: list[list[Cell]] = []
    filled = widest = 0
    try:
        for row in _split(text + "\n" + _END, separator):
            rows.append([*row])
            if (filled := filled + any(row)) > MOST_FILLED or len(rows) > 20 * MAX_JOBS:
                raise InputError(TOO_MANY_ROWS)
            if len(row) > MOST_FILLED or (widest := max(widest, len(row))) * filled > MAX_CELLS:
                raise InputError(f"Row {len(rows)}: {TOO_MANY_CELLS}")
    except csv.Error:
        rows.append([])
    if rows[-1] != [_END]:
        raise InputError(
            f"Row {len(rows)}: a quotation mark is never closed, or a cell is too long."
        )
    return Sheet("", rows[:-1], separator)


def _split(text: str, separator: str) -> Iterator[list[str]]:
    if separator.startswith(" "):  # Columns lined up with spaces.
        text = re.sub(r"(?m)^ +|(?<! ) +(?=\r?$)", "", text)
    if separator == "  ":
        text, separator = re.sub(r" {2,}", "\t", text), "\t"
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _fit(head: str, separator: str) -> tuple[int, ...]:
    """How well this separator splits the text: by the names it shows, then by even rows."""
    try:
        rows = [row for row in islice(_split(head, separator), 60) if any(row)]
    except csv.Error:
        rows = []
    if not rows:
        return (-1,)
    header = max(rows, key=recognised)
    names = max(recognised(header), recognised(row[0] for row in rows if len(row) > 1))
    if separator.isspace() and separator != "\t" and (names < 2 or re.search("[;\t|]|,\\D", head)):
        return (-1,)
    if names == len(header) == 1 and re.search(r"[;\t]|,[^\d\s]", head.partition("\n")[2]):
        names = 0  # It is a title, over a table whose headers name no field.
    widths = [len(row) for row in rows]
    usual = len(header) if names else max(set(widths), key=widths.count)
    return names, bool(names) or usual > 1, widths.count(usual), usual > 1, separator != ",", usual
