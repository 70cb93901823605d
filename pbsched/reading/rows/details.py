"""Keeps the unused columns of a table of jobs as each job's details."""

import re
from datetime import time, timedelta
from functools import cache

from pbsched.cells.text import Cell, letters, text_of, without_noise
from pbsched.errors import listed, quoted
from pbsched.model.checks import MAX_TEXT
from pbsched.model.columns import detail_header
from pbsched.model.jobs import Details
from pbsched.reading.rows.values import Rows

# Control characters other than tabs and line ends, and code points that are no characters.
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def of_rows(source: Rows) -> list[Details]:
    """Return the details of the rows that were read. They affect no plan, so none is refused."""
    table, notes, unused = source.table, source.notes, source.table.unused()

    def kept(cell: Cell) -> str:
        seen = as_seen(cell if table.is_own else without_noise(cell))
        text = _CONTROL.sub(" ", table.unguarded(seen)).strip()
        if len(text) > MAX_TEXT:
            notes.append(f"{quoted(text)} was cut to the limit of {MAX_TEXT:,} characters.")
        return text[:MAX_TEXT]

    columns: dict[str, list[str]] = {}
    for k in unused:
        header = kept(detail_header(table.headers[k]) if table.is_export else table.headers[k])
        while not header or header in columns:
            header = f"{header[:200]} (column {letters(k)})".strip()
        if any(texts := [kept(row.cells[k]) for row in source.rows]):
            columns[header] = texts
    spare = (table.profile.columns[k] for k in unused)
    if not table.is_own and (plain := [quoted(c.header) for c in spare if not c.field]):
        notes.append(f"Kept as details, which do not affect the plan: {listed(plain, 30)}.")

    # Rows with the same texts share one object.
    @cache
    def details(*texts: str) -> Details:
        return Details(dict(zip(columns, texts, strict=True)))

    return [*map(details, *columns.values())] if columns else [details()] * len(source.rows)


def as_seen(cell: Cell) -> str:
    """Return a cell's text as a spreadsheet shows it."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, time):
        return cell.isoformat("seconds" if cell.second else "minutes")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell).total_seconds()), 60)
        sign = "-" if cell < timedelta() else ""
        text = f"{sign}{minutes // 60}:{minutes % 60:02}"
        return f"{text}:{seconds:02}" if seconds else text
    return text_of(cell)
