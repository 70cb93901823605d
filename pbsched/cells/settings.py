"""Reads values that are typed outside a table, in the same way as a table's cells."""

from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any

from pbsched.cells import week
from pbsched.cells.parsing import CellReader
from pbsched.cells.text import bad_cell
from pbsched.cells.units import unit_named
from pbsched.errors import InputError, quoted, within
from pbsched.model import Instance, fields
from pbsched.model.numbers import exact
from pbsched.model.times.calendar import date_text


def setting_of(key: str, given: Any, cells: CellReader) -> Any:
    """Return a typed setting, such as a rate of '5%' or a dated start, as `Instance` takes it."""
    field, value, origin = fields.SETTING.get(key), given, cells.calendar.origin
    if key == "capacity" and isinstance(given, str):
        value = cells.mass(given.strip())
    elif field and isinstance(given, str | date):
        value = cells.value(field.kind, given.strip() if isinstance(given, str) else given)
        if field.is_moment and origin and value < 0:
            raise bad_cell(given, f"is before the origin, {date_text(origin)}.")
    if value is None or value == "":
        return None
    return field.check(value) if field else value


def settings_of(given: Mapping[str, Any], cells: CellReader) -> dict[str, Any]:
    """Return the typed settings that are not empty. All that are wrong are reported together."""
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
    """Return the typed ends of a sweep, which solves a scenario for a range of one value.

    `vary` names that value, and so says whether the ends are moments, lengths, masses or numbers.
    """
    cells = CellReader(
        instance.calendar, yearless=yearless, size_unit=unit_named(instance.size_unit)
    )
    readers: dict[str, Callable[[str], Fraction]] = {
        "start": cells.moment,
        "length": cells.length,
        "capacity": cells.mass,
    }
    read = readers.get(vary.partition(":")[0], cells.number)
    with within("From"):
        low = read(first.strip())
    with within("To"):
        return low, read(last.strip())


def moment_near(typed: str, cells: CellReader, near: Fraction, side: int = 0) -> Fraction:
    """Return a typed point in time. A time of day alone is on the day of `near`, or next to it.

    side   A time of day alone is          A date with no time is
    0      on that day                     its start
    -1     the last one up to `near`       its start
    1      the first one after `near`      its end
    """
    passed, day = week.since_midnight(typed), cells.calendar.date_of(near)
    if day and passed is not None and week.is_clock(typed):
        moment = datetime.combine(day, time()) + passed
        if moment > day if side < 0 else moment <= day:
            moment += timedelta(days=side)
        return cells.calendar.time_of(moment.replace(fold=day.fold))
    if not typed:
        raise InputError("it is empty.")
    return exact(cells.moment(typed, closing=side > 0))


def period_of(
    first: str, last: str, cells: CellReader, now: Fraction
) -> tuple[Fraction | None, Fraction | None]:
    """Return the ends of a period as typed. Either may be empty."""
    with within("From"):
        low = moment_near(first.strip(), cells, now) if first.strip() else None
    with within("To"):
        since = now if low is None else low
        high = moment_near(last.strip(), cells, since, 1) if last.strip() else None
        if low is not None and high is not None and high <= low:
            raise bad_cell(last, f"is not after {quoted(first)}.")
    return low, high
