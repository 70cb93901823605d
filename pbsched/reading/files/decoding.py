"""Bytes to text, in an encoding that is given, marked, declared or guessed."""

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
_DECLARED = re.compile(
    rb"""(?is)\s*(?=<).*?<(?:\?xml\s[^<>]*encoding|meta\s[^<>]*charset)\s*=\s*["']?([\w-]+)"""
)
# Pages that declare the first of these are written in the second, as browsers know.
_WIDER = {"iso8859-1": "cp1252", "gb2312": "gb18030", "gbk": "gb18030", "shift_jis": "cp932"}
_CALENDAR = re.compile(rb"(?i)(?:\xef\xbb\xbf)?\s*BEGIN:VCALENDAR")


def decode(data: bytes, encoding: str | None, notes: list[str], declared: str = "") -> str:
    """Return the text. The `encoding` is the user's choice, and a `declared` one the sender's."""
    if _CALENDAR.match(data):  # Its lines are folded by bytes, even inside a character.
        data = re.sub(rb"\r?\n[ \t](?=[\x80-\xbf])", b"", data)
    chosen = encoding or _certain_encoding(data, declared)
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


def _certain_encoding(data: bytes, declared: str) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:400]
    if head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError as error:
        if named := _declared_encoding(data, declared):
            return named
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


def _declared_encoding(data: bytes, declared: str) -> str | None:
    """Return the encoding that a web page or an XML file names, unless its bytes belie that."""
    if not declared and (found := _DECLARED.match(data[:4000])):
        declared = found[1].decode()
    try:
        name = codecs.lookup(declared).name
        name = _WIDER.get(name, name)
        return name if b"<a>".decode(name) == "<a>" and _decodes(data, name) else None
    except (LookupError, ValueError):
        return None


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
