"""Finds a from/to matrix of set-ups in a sheet, and makes it into the list that it stands for."""

import re
from collections.abc import Sequence

from pbsched.cells.languages import folded
from pbsched.cells.parsing import marks_shown
from pbsched.cells.text import Cell, filled_texts, letters, text_of
from pbsched.cells.units import symbol_of, unit_named
from pbsched.errors import InputError, listed, quoted
from pbsched.model.fields import MAX_SETUP_FAMILIES
from pbsched.reading.columns import is_total
from pbsched.reading.files.grids import Sheet
from pbsched.reading.options import Options
from pbsched.reading.profile import Column, Profile
from pbsched.reading.proposing.words import MATRIX
from pbsched.reading.tables import Line, Table, lines

# The corner, where the row and the column of names meet, is within so many filled rows and columns.
_CORNER_WITHIN = 10
_LABELS = 2  # More cells than this, in a row above it or on its left, are another table's.
_NONE = ("-", "–", "—", "x", "n/a")  # Where a family meets itself.
_FROM, _TO = (rf"\b({'|'.join(MATRIX[end])})\b" for end in ("from", "to"))
# A word in a title that may be a unit: in brackets, after "in", or else "minutes" or "hours".
_UNIT = re.compile(r"(?i)(?:[(\[]|\bin |\b(?=minutes|hours))([^\W\d]+)")


def table_of(sheet: Sheet, options: Options) -> Table | None:
    """Return a table with a row for each filled cell, or None if the sheet has no matrix.

    A matrix has the same names down its side as along its top.
    """
    rows = [*lines(sheet)]
    if not (corner := _corner(rows)):
        return None
    top, side = corner
    head, body = rows[top][1], rows[top + 1 :]
    above = [text for _, row in rows[:top] for text in filled_texts(row)]
    beside = [text for _, row in rows[top:] for text in filled_texts(row[:side])]
    turned = _rows_are_next(folded(_text(head, side)), above, beside)
    titles = [_text(head, side), *above, sheet.name]
    costs = any(word in folded(title) for title in titles for word in MATRIX["cost"])
    what = "cost" if costs else "time"
    units = (unit_named(word) for title in titles for word in _UNIT.findall(title))
    unit = next((symbol_of(unit) for unit in units if unit and unit.measure == "time"), "")
    unit = options.column_unit.get(what, unit)
    columns = [
        Column("from", "from"),
        Column("to", "to"),
        Column(what, what, "" if costs else unit),
    ]
    shown = marks_shown(cell for _, row in body for cell in row[side + 1 :])
    decimal = options.decimal or (shown.pop() if len(shown) == 1 else "")
    profile = Profile(
        "setups", columns, sheet=sheet.name, decimal=decimal, match_case=options.match_case
    )
    table = Table(profile, [], sheet.separator)
    totals = set[str]()
    for number, row in body:
        for k in range(side + 1, len(row)):
            own, other, text = _text(row, side), _text(head, k), text_of(row[k])
            if not text or (own == other and text.lower() in _NONE):
                continue
            if is_total(own) or is_total(other):
                totals.add(f"row {number}" if is_total(own) else f"column {letters(k)}")
                continue
            spot = f"row {number}, column {letters(k)}"
            if not (own and other):
                raise InputError(f"The set-up {quoted(text)} in {spot} lacks a family's name.")
            table.spots.append(spot)
            pair = (other, own) if turned else (own, other)
            table.rows.append((len(table.spots), (*pair, row[k])))
    first, then = ("column", "row") if turned else ("row", "column")
    table.notes.append(
        f"The matrix was read as set-up {what}s, from each {first}'s family to each {then}'s."
    )
    if totals:
        table.notes.append(f"Skipped the totals in {listed(sorted(totals))}.")
    if above:
        table.notes.append(f"Skipped what stands before the header: {listed(map(quoted, above))}.")
    return table


def _text(row: Sequence[Cell], k: int) -> str:
    return text_of(row[k]) if k < len(row) else ""


def _corner(rows: Sequence[Line]) -> tuple[int, int] | None:
    """Return where the row and the column of names meet, or None if the sheet has no such.

    That is an index into `rows`, and a column. Most names of the shorter side must be on the other
    too, or at least one if the corner says both "from" and "to".
    """
    for top, (_, head) in enumerate(rows[:_CORNER_WITHIN]):
        most = min(_LABELS, len(filled_texts(head)) - 1)
        if any(len(filled_texts(row)) > most for _, row in rows[:top]):
            continue
        for side in range(min(len(head), _CORNER_WITHIN)):
            if len(filled_texts(cell for _, row in rows[top:] for cell in row[:side])) > _LABELS:
                break
            along = {*filled_texts(head[side + 1 : MAX_SETUP_FAMILIES])}
            down = {_text(row, side) for _, row in rows[top + 1 : MAX_SETUP_FAMILIES]} - {""}
            corner = folded(_text(head, side))
            marked = re.search(_FROM, corner) and re.search(_TO, corner)
            shared = {*map(str.casefold, along)} & {*map(str.casefold, down)}
            if shared and (marked or 2 * len(shared) > min(len(along), len(down))):
                return top, side
    return None


def _rows_are_next(corner: str, above: list[str], beside: list[str]) -> bool:
    """Return whether the rows name the family that runs next, as a label may say they do.

    By default they name the one that ran before. An arrow in the corner decides, as in "to ↓".
    Failing that, the corner's first word is for the rows, as in "to / from". Failing that too, a
    "to" `beside` the matrix or a "from" `above` it turns it round.
    """
    if "↓" in corner:
        return bool(re.search(_TO + r"\W*↓", corner) and not re.search(_FROM + r"\s*↓", corner))
    source, target = re.search(_FROM, corner), re.search(_TO, corner)
    if source and target:
        return target.start() < source.start()
    if target and not _has_label(beside, _FROM):
        raise InputError(
            f"The matrix's corner, {quoted(corner)}, may mean its rows or its columns. "
            "Write 'from / to' there if the rows name what ran before, or else 'to / from'."
        )
    return _has_label(beside, _TO) or _has_label(above, _FROM)


def _has_label(texts: list[str], label: str) -> bool:
    """Return whether one of these texts is only the word `_FROM`, or only `_TO`."""
    return any(re.fullmatch(label + r"\W*", folded(text)) for text in texts)
