"""Reads workbooks and delimited text as sheets of cells."""

import csv
import io
import pickle
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from pbsched.cells.text import Cell
from pbsched.errors import InputError, quoted
from pbsched.model.fields import MAX_JOBS
from pbsched.reading.files import workbook_process

MAX_CELLS = workbook_process.MAX_CELLS
MOST_FILLED = MAX_JOBS + 1000  # Rows or columns, with room for titles and totals.
TOO_MANY_ROWS = f"The table has more rows than the limit of {MAX_JOBS:,} jobs."
TOO_MANY_CELLS = f"the table is past the limit of {MAX_JOBS:,} columns or of {MAX_CELLS:,} cells."
_PROCESS = Path(workbook_process.__file__)
_SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # Of a zip file, and of an old Excel file.
_SAMPLE = 20_000  # Characters, from which the separator is told.
# A row that is added after the text. If it does not come back as a row, a quotation mark that was
# never closed has swallowed it.
_END = "\x03"


@dataclass
class Sheet:
    """A grid of cells, in which `rows[0]` is the user's row 1. Only text has a `separator`."""

    name: str
    rows: list[list[Cell]]
    separator: str = ""
    hidden: bool = False


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def from_workbook(data: bytes, notes: list[str]) -> list[Sheet]:
    """Return the sheets of an xlsx, xls or ods file, which a process of its own reads."""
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
    sheets, more = answer
    notes += more
    return [Sheet(name, rows, hidden=hidden) for name, rows, hidden in sheets]


def from_text(text: str) -> Sheet:
    """Return the cells of delimited text. A first line such as sep=; names its separator."""
    if declared := re.match(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    # One of our own exports, whose first headers show the separator.
    elif own := re.match(r"(?:job|load_at)([,;\t])(?:batch\1start|unload_at)\1", text):
        separator = own[1]  # Whatever the headers of its details hold.
    else:
        from clevercsv import Detector

        dialect = Detector().detect(text[:_SAMPLE], delimiters=[*",;\t|"])
        separator = (dialect and dialect.delimiter) or ";"
    if separator in '"\r\n':
        raise InputError(f"Row 1: {quoted(separator)} cannot be a separator.")
    rows: list[list[Cell]] = []
    filled = widest = 0
    source = io.StringIO(f"{text}\n{_END}", newline="")
    try:
        for row in csv.reader(source, delimiter=separator, skipinitialspace=True):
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
