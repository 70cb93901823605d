"""Writing a file so that it never replaces one of another kind, and is never left half written."""

import json
import os
import re
import secrets
import shutil
import zlib
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from pbsched.errors import InputError, quoted
from pbsched.model.fields import MAX_BYTES

# The formats that a file with each ending may have. An ending with none is refused, and one that is
# not listed allows any.
ENDINGS: dict[str, tuple[str, ...]] = {
    ".json": ("json",),
    ".xlsx": ("xlsx",),
    ".md": ("markdown",),
    ".tex": ("latex",),
    **dict.fromkeys([".csv", ".tsv"], ("csv", "loads")),
    **dict.fromkeys([".html", ".htm"], ("html",)),
    ".txt": ("table", "json", "csv", "loads", "markdown", "latex", "html"),
    **dict.fromkeys([".xls", ".xlsm", ".xlsb", ".ods", ".xml", ".ics", ".job"], ()),
    **dict.fromkeys([".pdf", ".png", ".svg", ".docx"], ()),
}
# How each kind of export begins, by which an existing file is known for one that may be replaced.
# The patterns cover JSON, CSV, text and HTML, and a bare dot between two headers stands for any
# separator. A workbook is matched as the names of its sheets, as in "Sheets:
# Schedule/Batches/Result".
_EXPORTS = {
    "schedule": [
        r'\{\s*"(status|changes)":[\s\S]*"lower_bound":',
        r"job.batch.start.completion.processing_time|load_at.unload_at",
        r"(.*\.\n){0,6}\n?(Status: \w+\n\Z|[^:\n]*: [^(\n]*\((optimal|feasible)\)\. )",
        r'<!doctype html>[\s\S]*<div class="scroll"><div class="chart">',
        r"Sheets: Schedule/.*Batches/.*Result/.*Settings",
    ],
    "trade-off": [
        r'\[\s*(\]|\{\s*"value":.*\s*"makespan":)|\s*(?i:value\s*.makespan\s*.batches)',
        r"<!doctype html>\n.*<title>Trade-off<|Sheets: Trade-off\Z",
    ],
    "sweep": [
        r'\[\s*\{\s*"x":.*\s*"status":|\s*(?i:x\s*.value\s*.makespan\s*.status)',
        r"<!doctype html>\n.*<title>Sweep<|Sheets: Sweep\Z",
    ],
    "trace": [
        r'\{\s*"algorithm": "DP|z.j.end|round.threshold.j.end',
        r"(## |\\documentclass)(.*\n)+Rate b = .* The jobs are numbered in order of base time",
        r"<!doctype html>\n.*<title>Trace<|Sheets: Trace\Z",
    ],
    "risk": [r'\{\s*"late":[\s\S]*"overwait":|If loads go in up to '],
    "promise": [r'\{\s*"safe":[\s\S]*"rush":|Safe: .*\nRush: '],
}
_UNREADABLE = BadZipFile, zlib.error, EOFError, LookupError, RuntimeError, TypeError, ValueError


def check(path: str | os.PathLike[str], kind: str, form: str) -> None:
    """Raise an InputError unless a file of this kind and format may be written at the path.

    The `kind` is "scenario" or that of an export. The name's ending must allow the format, and a
    file that is there already must be empty or of the same kind.
    """
    path = Path(path)
    if form not in ENDINGS.get(path.suffix.lower(), [form]):
        ending = next(each for each, forms in ENDINGS.items() if form in forms)
        raise InputError(
            f"{quoted(path.name)} is the name of another kind of file than a {kind} in the format "
            f"{form}. Give a name that ends in {ending}."
        )
    if path.is_file() and path.stat().st_size and not _holds(path, kind):
        raise InputError(
            f"{quoted(path.name)} is not a {kind} in pbsched's own form, so it is not replaced by "
            "one. Give another name, or move that file away first."
        )


def _holds(path: Path, kind: str) -> bool:
    """Return whether the file is a scenario, or an export of this kind."""
    with path.open("rb") as file:
        content = file.read(10 * MAX_BYTES)
    with suppress(*_UNREADABLE):
        if content.startswith(b"PK"):  # A ZIP file, which is what a workbook is.
            with ZipFile(path) as book, book.open("xl/workbook.xml") as part:
                names = re.findall(rb'<sheet name="(.*?)"', part.read(MAX_BYTES))
            content = b"Sheets: " + b"/".join(names)
        text = content.decode(json.detect_encoding(content), "replace")
        if kind == "scenario":
            data = json.loads(text)
            return "status" not in data and "base_time" in data["jobs"][0]
        return any(re.match(pattern, text) for pattern in _EXPORTS[kind])
    return False


def save(path: str | os.PathLike[str], content: bytes) -> None:
    """Write to a new file beside the target, and then move that into its place.

    A device, a pipe, or a file whose folder cannot be written is written directly.
    """
    target = Path(os.path.realpath(path))
    if Path(path).exists() and not (target.is_file() and os.access(target.parent, os.W_OK)):
        Path(path).write_bytes(content)
        return
    whole = target.with_name(f".pbsched-{secrets.token_hex(4)}")
    try:
        with whole.open("xb") as file:
            if target.exists():
                target.open("ab").close()  # A file that is read-only stays as it is.
                shutil.copymode(target, whole)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        whole.replace(target)
    finally:
        whole.unlink(missing_ok=True)
