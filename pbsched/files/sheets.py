"""Bytes to grids of cells: workbooks and delimited text, told apart by their content."""

import codecs
import csv
import io
import pickle
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from itertools import islice
from pathlib import Path

from pbsched.errors import InputError, quoted
from pbsched.files.columns import recognised
from pbsched.model.fields import MAX_JOBS

Cell = str | int | float | bool | date | time | timedelta
MAX_BYTES = 20 * 2**20
MAX_CELLS = 10_000_000
_PROCESS = Path(__file__).with_name("_workbook_process.py")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# An error value in an xls file: a BOOLERR record, or a FORMULA record's result.
_OLD_EXCEL_ERROR = re.compile(rb"(?s)\x05\x02\x08\x00.{7}\x01|\x06\x00.{8}\x02\x00.\0\0\0\xff\xff")
_END = "\x03"  # A last row, which an open quotation mark would swallow.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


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
    command = [sys.executable, "-P", str(_PROCESS), str(MAX_CELLS)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=60, check=True)
    except subprocess.SubprocessError as failure:
        if re.search(rb"(?i)memory|cell limit", getattr(failure, "stderr", None) or b""):
            raise InputError(
                f"The workbook spans more than the limit of {MAX_CELLS:,} cells. "
                "Delete any stray cells far from the table."
            ) from None
        raise InputError("The file is damaged, or is not an xlsx, xls or ods workbook.") from None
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
        notes.append("The workbook has hidden or filtered rows. They are read like the others.")
    return [Sheet(name, rows, hidden=hidden) for name, hidden, rows in found]


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    chosen = encoding or _certain_encoding(data)
    if chosen is None:
        chosen = _likely_encoding(data)
        notes.append(
            f"The text is not UTF-8, and was read as {chosen}. "
            "If names look wrong, choose the encoding (--encoding)."
        )
    try:
        text = data.decode(chosen).lstrip("\ufeff").rstrip("\x00\x1a")
    except (LookupError, ValueError):
        raise InputError(f"The file cannot be read in the encoding {quoted(chosen)}.") from None
    if "\x00" in text:
        raise InputError("The file is neither text nor an xlsx, xls or ods workbook.")
    return text


def _certain_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:400]
    if head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError as error:
        lenient = data[: error.start + 100_000].decode(errors="replace")
        broken = lenient.count("\ufffd")
        if len(lenient) - len(lenient.encode("ascii", "ignore")) <= 4 * broken:
            return None
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"Line {line} has a byte that is not UTF-8, though the rest is. Retype that line, "
            "or choose the encoding (--encoding)."
        ) from None
    return "utf-8"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _likely_encoding(data: bytes) -> str:
    """A short table gives a detector little to go on, so the plainer signs are tried first."""
    head = data[:20_000]
    possible = [name for name in ("cp1252", "gb18030", "big5") if _decodes(data, name)]
    known = {
        name: recognised(re.split(r"[,;\t|\r\n]", head[:2000].decode(name, "ignore")))
        for name in possible
    }
    if known and max(known.values()) > min(known.values()):
        return max(known, key=known.__getitem__)
    cells = re.split(rb"[,;\t|\r\n]", data[:2_000_000])
    words = b" ".join([cell for cell in cells if not cell.isascii()][:500])
    if "cp1252" in possible:
        western = words.decode("cp1252")
        if not re.search(r"[^\x00-\x7f]{3}|[^\x00-\x7f\w €°–—’…„“”«»×§£]{2}", western):
            return "cp1252"  # Accents stand among plain letters.
    if re.fullmatch(rb"(?:[\x00-\x7f]|[\xa1-\xa8\xb0-\xd7][\xa1-\xfe])*", words):
        return "gb18030"  # Nothing but the common Chinese characters.
    from charset_normalizer import from_bytes

    usual = ["gb18030", "cp1251", "cp932", "cp949", "big5", "cp1252", "cp1250", "cp1253"]
    guess = from_bytes(b" ".join([words] * 4), cp_isolation=usual).best()
    return guess.encoding if guess and _decodes(data, guess.encoding) else "latin-1"


def from_text(text: str) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max([",", ";", "\t", "|", "  ", " "], key=lambda s: _fit(text[:20_000], s))
    if separator in '"\r\n':
        raise InputError(f"Row 1: {quoted(separator)} cannot be a separator.")
    rows: list[list[Cell]] = []
    filled = widest = 0
    try:
        for row in _split(text + "\n" + _END, separator):
            rows.append([*row])
            if (filled := filled + any(row)) > MAX_JOBS + 1000 or len(rows) > 20 * MAX_JOBS:
                raise InputError(f"The table has more rows than the limit of {MAX_JOBS:,} jobs.")
            if len(row) > MAX_JOBS + 1000 or (widest := max(widest, len(row))) * filled > MAX_CELLS:
                raise InputError(
                    f"Row {len(rows)}: the table is past the limit of {MAX_JOBS:,} columns "
                    f"or of {MAX_CELLS:,} cells."
                )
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
    widths = [len(row) for row in rows]
    usual = len(header) if names else max(set(widths), key=widths.count)
    return names, bool(names) or usual > 1, widths.count(usual), separator != ",", usual
