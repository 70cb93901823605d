"""Values that are typed outside a table, read as a table's cells are."""

from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from typing import Any

from pbsched.cells.parsing import CellReader
from pbsched.errors import InputError, quoted, within
from pbsched.model import Instance, fields
from pbsched.model.times.calendar import date_text


def settings_of(given: Mapping[str, Any], cells: CellReader) -> dict[str, Any]:
    """Typed settings, such as a rate of '5%' or a dated start, as `Instance` takes them."""
    found, problems, calendar = {}, [], cells.calendar
    for key, value in given.items():
        try:
            field = fields.SETTING.get(key)
            if field and isinstance(value, str | date) and value != "":
                value = cells.value(field.kind, value.strip() if isinstance(value, str) else value)
                if field.is_moment and calendar.origin and value < 0:
                    raise InputError(
                        f"{quoted(given[key])} is before the origin, {date_text(calendar.origin)}."
                    )
            if value is not None and value != "":
                found[key] = field.check(value) if field else value
        except InputError as error:
            problems.append(f"{key.replace('_', ' ').capitalize()}: {error}")
    if problems:
        raise InputError(*problems)
    return found


def sweep_range(
    instance: Instance, vary: str, first: str, last: str, *, yearless: bool = False
) -> tuple[Fraction, Fraction]:
    """The ends of a sweep as typed: dates for an interval's start, lengths for its length."""
    cells = CellReader(instance.calendar, yearless=yearless)
    read = {"start": cells.moment, "length": cells.length}.get(vary.partition(":")[0], cells.number)
    with within("From"):
        low = read(first.strip())
    with within("To"):
        return low, read(last.strip())
