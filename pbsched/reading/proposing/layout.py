"""Finds the table in a sheet: its header, its direction and its row of units."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import islice

from pbsched.cells.text import Cell, filled_texts, letters, text_of
from pbsched.errors import listed, quoted
from pbsched.reading import columns, tables
from pbsched.reading.files.grids import Sheet
from pbsched.reading.profile import Column, Profile
from pbsched.reading.proposing import headers, looks
from pbsched.reading.tables import Line, Table

_HEADER_WITHIN = 40  # Filled rows.
_MOST_ACROSS = 200  # Rows of a sheet whose jobs run across the columns.
_WIDEST = 500  # The cells of a row that are looked at.


def find(sheet: Sheet, kind: str, known: Collection[str] = (), row: int | None = None) -> Table:
    """Return the head of a sheet's table: its columns, with no fields and no rows yet.

    Its `kind` is "jobs" or "ovens", say. The `known` headers count as names of fields. The header's
    `row` may be given.
    """
    head = [*islice(tables.lines(sheet), _MOST_ACROSS + 1)]
    at, across = _header_in(head, kind, known), False
    if row is not None:
        at = next((k for k, (number, _) in enumerate(head) if number == row), -1)
    elif head and len(head) <= _MOST_ACROSS:
        turned = [*islice(tables.lines(sheet, across=True), _HEADER_WITHIN)]
        if _is_header(turned[0][1], kind, rival=head[at][1] if at >= 0 else ()):
            head, at, across = turned, 0, True
    number, cells = head[at] if at >= 0 else (0, ())
    titles = [*map(text_of, cells)]
    # In a text file, a cell past the header's end is a mistake, which reading will name.
    if across or not (sheet.separator and titles):
        width = len(sheet.rows) if across else max(map(len, sheet.rows), default=0)
        titles += [""] * (width - len(titles))
    names = dict[str, None]()
    for k, title in enumerate(titles):
        spot = f"row {k + 1}" if across else f"column {letters(k)}"
        names[f"{title} ({spot})" if title in names else title or spot] = None
    notes = ["The table runs across the columns, and was read that way."] if across else []
    if at > 0:
        skipped = listed(quoted(filled_texts(row)[0]) for _, row in head[:at])
        notes.append(f"Skipped what stands before the header: {skipped}.")
    if units := _units_in(head[at + 1 :]):
        titles = [f"{t} ({units[k]})" if k in units else t for k, t in enumerate(titles)]
        notes.append("The row under the header was read as the columns' units.")
    profile = Profile(
        kind,
        [*map(Column, names)],
        sheet=sheet.name,
        header_row=number,
        across=across,
        unit_row=bool(units),
    )
    return Table(profile, [], sheet.separator, notes, titles=titles)


def _fields_in(cells: Iterable[Cell], kind: str) -> set[str]:
    """Return the fields that these cells name, if they are headers."""
    texts = [cell.strip() for cell in islice(cells, _WIDEST) if isinstance(cell, str)]
    # In a run of A, B, C, D, the letters are jobs, and not symbols for base time and due date.
    is_lettered = {"A", "B"} <= {*texts} or {"a", "b", "c"} <= {*texts}
    shortest = 2 if is_lettered else 1
    return {headers.parse(text).named(kind) for text in texts if len(text) >= shortest} - {""}


def _header_in(rows: Sequence[Line], kind: str, known: Collection[str]) -> int:
    """Return the place of the row that is most like a header, or -1 if none is."""
    widest = max((len(filled_texts(row[:_WIDEST])) for _, row in rows), default=0)
    best, at = (0, False), -1
    for k, (_, row) in enumerate(rows[:_HEADER_WITHIN]):
        cells = [cell for cell in row[:_WIDEST] if text_of(cell)]
        count = len(_fields_in(cells, kind)) + sum(text_of(cell) in known for cell in cells)
        is_wordy = not any(map(looks.is_number, cells)) and 2 * len(cells) > widest
        # One known name proves little: a job may be called "A" or "Order".
        if (count, is_wordy) > best and (count > 1 or is_wordy):
            best, at = (count, is_wordy), k
    return at


def _is_header(column: Sequence[Cell], kind: str, rival: Sequence[Cell]) -> bool:
    """Return whether a sheet's first column names all that is needed, and more than a row does.

    The `rival` row stays the header if it names two fields and has no numbers.
    """
    cells = (cell for cell in column if not re.fullmatch("[A-Z]", text_of(cell)))  # Names of jobs.
    own, other = _fields_in(cells, kind), _fields_in(rival, kind)
    if columns.missing(kind, own) or any(map(looks.is_number, filled_texts(column))):
        return False
    return len(own) > max(len(other), 1) and (len(other) < 2 or any(map(looks.is_number, rival)))


def _units_in(rows: Sequence[Line]) -> dict[int, str]:
    """Return the units by column, if the first of these rows has them and no numbers.

    A cell counts only above a column that is not text, since a job may well be called "h".
    """
    if len(rows) < 2 or any(map(looks.is_number, rows[0][1])):
        return {}
    units = {}
    for k, cell in enumerate(rows[0][1][:_WIDEST]):
        below = looks.of_column(row[k] for _, row in rows[1:20] if k < len(row))
        if (text := text_of(cell).strip("()[]-–— ")) and below not in ("text", "mixed"):
            units[k] = text
    read = [headers.parse(f"({text})") for text in units.values()]
    has_amounts = any(text[0].isdigit() for text in units.values())
    names_a_unit = any(each.unit or each.form for each in read)  # Such as "kg", or "hh:mm".
    return units if names_a_unit and not has_amounts else {}
