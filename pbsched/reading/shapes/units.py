"""Units that stand outside the header: in a row under it, or in a column of their own."""

import re
from itertools import islice

from pbsched.cells.text import Cell, text_of
from pbsched.cells.units import Unit, unit_named
from pbsched.errors import listed, quoted
from pbsched.model.times.calendar import SECONDS
from pbsched.reading.columns import deciding, headers, looks, names
from pbsched.reading.tables import Table

_LOOKED_AT = 20  # Cells of each column.


def take_row(table: Table) -> None:
    """Add a first row that has units and no numbers to the header."""
    if len(table.rows) < 2 or any(map(looks.is_number, table.rows[0][1])):
        return
    number, row = table.rows[0]
    units = {}
    for k, title in enumerate(table.titles[: min(len(row), deciding.MOST_WEIGHED)]):
        text = text_of(row[k]).strip("()[]-–— ")
        below = looks.of_column(cells[k] for _, cells in table.rows[1:20] if k < len(cells))
        if text and text != title and below not in ("text", "mixed"):
            units[k] = text
    marked = (text_of(row[k])[0] in "([" for k in units)
    known = (_unit_in(u) or headers.parse(f"({u})").form for u in units.values())
    if (
        units
        and (any(known) or all(marked))
        and not re.search(r"^\d", "\n".join(units.values()), re.M)
    ):
        del table.rows[0]
        for k, text in units.items():
            table.titles[k] += f" ({text})"
        table.notes.append(f"{table.place(number)} was read as the columns' units.")


def take_columns(table: Table) -> None:
    """Give the units of each column of them to the amounts that they belong to."""
    evidence = table.evidence
    for k in evidence.weighed:
        if (unit := _first_unit(evidence, k)) and (amounts := _amounts(evidence, k, unit)):
            for column in amounts:
                _give(table, k, column)
            table.aiding[k] = "Unit"
            of = listed(quoted(table.headers[column]) for column in amounts)
            table.notes.append(f"{quoted(table.headers[k])} was read as the unit of {of}.")
    if table.aiding:
        table.changed()


def _unit_in(cell: Cell) -> Unit | None:
    word = text_of(cell).replace("(s)", "").rstrip(".")
    return unit_named(word) if word.isalpha() else None


def _first_unit(evidence: deciding.Evidence, k: int) -> Unit | None:
    """Return a column's first unit of time or mass, if the column is one of units."""
    units = [_unit_in(cell) for cell in islice(filter(text_of, evidence.cells(k)), _LOOKED_AT)]
    known = [unit for unit in units if unit and (unit.size or unit.measure == "mass")]
    if not known or not evidence.titles[k] or evidence.header(k).about("unit"):
        return next(iter(known), None)
    # S, M and L may be sizes, H, M and L priorities, and Day a shift.
    spelled_out = any(len(text_of(cell)) > 1 for cell in evidence.sample(k))
    is_plain = spelled_out and any((unit.size or 0) < SECONDS["day"] for unit in known)
    return known[0] if known == units and is_plain and not evidence.proposal(k) else None


def _amounts(evidence: deciding.Evidence, k: int, unit: Unit) -> list[int]:
    """Return the columns that this one gives the unit of: by its header, or else by its place."""
    words = {*evidence.header(k).words} - {*headers.spellings(names.TOPICS["unit"] + " of measure")}
    numbers = [j for j in evidence.weighed if evidence.look(j) == "number"]
    if words and (named := [j for j in numbers if words <= {*evidence.header(j).words}]):
        return named
    fields = deciding.TIMES if unit.measure == "time" else ("weight", "size", "capacity")
    topics = ("duration", "waiting") if unit.measure == "time" else ("weight", "quantity")

    def fits(j: int) -> bool:
        header = evidence.header(j)
        named = header.named(evidence.kind)
        return bool(named and named.field in fields) or any(map(header.about, topics))

    able = [j for j in numbers if fits(j) and not evidence.header(j).unit]
    if unit.measure == "time" and k - 1 in able:  # As in "Set-up, Run, Unit".
        return [j for j in able if j < k and {*range(j, k)} <= {*able}]
    if k - 1 in numbers and (fits(k - 1) or not able):
        return [k - 1]
    return able if len(able) == 1 else []


def _give(table: Table, k: int, column: int) -> None:
    """Put one unit in the amounts' title, and units that differ by row in their cells."""
    words = [text_of(cell).replace("(s)", "").rstrip(".") for cell in table.column(k)]
    used = {*map(str.casefold, words)} - {""}
    if len(used) == 1 and not table.evidence.header(column).unit:
        table.titles[column] += f" ({used.pop()})"
        return
    for at, ((number, row), word) in enumerate(zip(table.rows, words, strict=True)):
        if column < len(row) and (amount := text_of(row[column])).strip("0.,"):
            cell = (
                f"{amount} {word or '(no unit)'}" if looks.of_cell(amount) == "number" else amount
            )
            table.rows[at] = number, [*row[:column], cell, *row[column + 1 :]]
