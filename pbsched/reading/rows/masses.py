"""Sizes and capacities that name a unit of mass."""

from fractions import Fraction

from pbsched.cells.parsing import CellReader
from pbsched.cells.text import Cell, text_of
from pbsched.cells.units import Unit
from pbsched.errors import InputError, quoted
from pbsched.reading.columns import looks
from pbsched.reading.tables import Table


def unit_of(table: Table, name: str) -> Unit | None:
    """The unit of mass that this field's header names, or else the first of its cells."""
    if name not in ("size", "capacity") or name not in table.mapping or table.own:
        return None
    evidence, k = table.evidence, table.mapping[name]
    amounts = filter(None, map(looks.amount_in, evidence.sample(k)))
    units = [evidence.header(k).unit, *(unit for _, unit in amounts)]
    return next((unit for unit in units if unit and unit.measure == "mass"), None)


def ratio(unit: Unit, wanted: Unit) -> Fraction | None:
    if unit == wanted:
        return Fraction(1)
    return unit.size / wanted.size if unit.measure == "mass" and unit.size and wanted.size else None


def amount(cells: CellReader, cell: Cell, wanted: Unit) -> Fraction:
    """A cell such as 700 or '0.7 t', in its column's unit."""
    number, unit = looks.amount_in(cell) or (cell, wanted)
    if (factor := ratio(unit, wanted)) is None:
        raise InputError(f"{quoted(text_of(cell))} cannot be converted to the column's unit.")
    return cells.number(number) * factor
