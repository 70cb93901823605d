"""Sizes and capacities that name a unit of mass."""

from pbsched.cells.units import Unit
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
