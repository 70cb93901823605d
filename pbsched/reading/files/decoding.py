"""Bytes to text, in an encoding that is given, marked or guessed."""

import codecs
import re

from pbsched.errors import InputError, quoted
from pbsched.reading.meaning import recognised

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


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
