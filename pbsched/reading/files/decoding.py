"""Decodes the bytes of a text file."""

import re

from pbsched.errors import InputError, quoted
from pbsched.model.fields import MAX_BYTES

# The encodings in which spreadsheets save. A short table says too little to choose among all.
ENCODINGS = ["utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "gb18030", "big5", "cp932", "cp949"]
_CALENDAR = re.compile(rb"(?i)(?:\xef\xbb\xbf)?\s*BEGIN:VCALENDAR")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Return the text, in the `encoding` if one is given."""
    import chardet

    if _CALENDAR.match(data):  # Its lines are folded by bytes, even inside a character.
        data = re.sub(rb"\r?\n[ \t](?=[\x80-\xbf])", b"", data)
    usual = [*ENCODINGS, "utf-8-sig", "utf-16-le", "utf-16-be", "utf-32", "iso8859-2"]
    name = (
        encoding or chardet.detect(data, max_bytes=MAX_BYTES, include_encodings=usual)["encoding"]
    )
    # A byte-order mark may come first, and padding or the end-of-file mark of DOS last.
    try:
        text = data.decode(name or "ascii").lstrip("\ufeff").rstrip("\x00\x1a")
    except (LookupError, ValueError):
        text = None
    if text is None and name:
        raise InputError(f"The file cannot be read as {quoted(name)}. Choose its --encoding.")
    if text is None or "\x00" in text:
        raise InputError("The file is neither text nor an xlsx, xls or ods workbook.")
    if not (encoding or text.isascii() or str(name).lower().startswith("utf")):
        notes.append(f"The text was read as {name}. If names look wrong, choose the --encoding.")
    return text
