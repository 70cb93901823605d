"""Values that are typed outside a table, read as a table's cells are."""

from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from typing import Any

from pbsched.cells.parsing import CellReader
from pbsched.errors import InputError, quoted, within
from pbsched.model import Instance, fields
from pbsched.model.times.calendar import date_text


def setting_of(key: str, given: Any, cells: CellReader) -> Any:
    """A typed setting, such as a rate of '5%' or a dated start, as `Instance` takes it."""
    field, value, origin = fields.SETTING.get(key), given, cells.calendar.origin
    if field and isinstance(given, str | date):
        value = cells.value(field.kind, given.strip() if isinstance(given, str) else given)
        if field.is_moment and origin and value < 0:
            raise InputError(f"{quoted(given)} is before the origin, {date_text(origin)}.")
    if value is None or value == "":
        return None
    return field.check(value) if field else value


def settings_of(given: Mapping[str, Any], cells: CellReader) -> dict[str, Any]:
    """Those that are not empty. All that are wrong are reported together."""
    found, problems = {}, []
    for key, typed in given.items():
        try:
            if typed != "" and (value := setting_of(key, typed, cells)) is not None:
                found[key] = value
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
