"""Scenario files: JSON that loses no digit."""

import json
import os
from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from functools import partial
from math import inf
from typing import Any

from pbsched.cells import dates
from pbsched.cells.parsing import CellReader
from pbsched.errors import InputError, within
from pbsched.model import NO_CALENDAR, Calendar, Instance, Job, fields
from pbsched.model.instance import ROW_CLASSES
from pbsched.model.numbers import spelled
from pbsched.model.times.calendar import date_text
from pbsched.scenarios import kept_plan
from pbsched.scenarios.saving import check, save
from pbsched.scenarios.strict_json import FORMAT, checked, each

REMEMBERED = ("profile", "memory")  # What a scenario keeps for its updates, as plain JSON.
_KEYS = [
    "format", *fields.SETTING, "objective", "calendar", *fields.TABLES, *kept_plan.KEYS, *REMEMBERED
]  # fmt: skip
# The keys that a row of each table must have.
_REQUIRED = {
    "jobs": ["base_time"],
    "forbidden": ["start", "end"],
    "hours": ["days", "from", "to"],
    "ovens": ["name"],
    "setups": ["to"],
    "recipes": ["recipe"],
    "locked": ["jobs", "start"],
}


def arguments(
    data: object, origin: date | str | None = None, unit: str | None = None, zone: str | None = None
) -> dict[str, Any]:
    """Return the arguments of `Instance` that a scenario holds.

    An origin, a unit or a zone that is given replaces its own.
    The plan is left as the file has it, for `kept_plan.without_unknown` to check.
    """
    if isinstance(data, dict) and "pins" in data:
        raise InputError("This file holds pinned scenarios. Open it on the app's Compare page.")
    given = checked(data, _KEYS, ["jobs"])
    given.pop("format", None)
    with within("calendar"):
        own = checked(given.get("calendar", {}), ["origin", "unit", "zone"])
        calendar = Calendar(
            origin or own.get("origin"), unit or own.get("unit", "hour"), zone or own.get("zone")
        )
    cells = CellReader(calendar)

    def dated(values: dict[str, Any], table: fields.Fields) -> dict[str, Any]:
        """Return the values with each date turned into a time."""
        for key, text in values.items():
            is_moment = key in table and table[key].is_moment and isinstance(text, str)
            # `parse_json` leaves numbers as text, so digits alone are a time and never a date.
            if is_moment and not text.isdigit() and dates.looks_like_date(text[:80]):
                with within(key):
                    values[key] = cells.value(table[key].kind, text)
        return values

    def row(key: str, number: int, item: object) -> object:
        _, table = fields.TABLES[key]
        keys = [*table, "details"] if key == "jobs" else table
        values = dated(checked(item, keys, _REQUIRED[key]), table)
        if key == "jobs":
            return Job(values.pop("name", f"J{number}"), **values)
        if "every" in values and "times" not in values:
            raise InputError("A repeat needs both 'every' and 'times', which may be \"always\".")
        return ROW_CLASSES[key](**{fields.attribute(name): values[name] for name in values})

    found = dated(given, fields.SETTING) | {"calendar": calendar}
    for key in ROW_CLASSES:  # The scenario itself holds the shorter tables to their limits.
        found[key] = each(key, given.get(key, []), partial(row, key), fields.MAX_JOBS)
    return found


def from_data(data: object, notes: list[str] | None = None) -> Instance:
    """Return the scenario. What had to be dropped from its plan is added to the `notes`."""
    given = arguments(data)
    kept_plan.without_unknown(given, [] if notes is None else notes)
    return Instance(**given)


def _written(value: object) -> object:
    """Return a JSON number where that is exact for any reader, and otherwise a string."""
    if isinstance(value, Mapping):
        return {key: _written(each) for key, each in value.items()}
    if not isinstance(value, Fraction):
        return list(value) if isinstance(value, tuple) else "never" if value == inf else value
    if value.denominator == 1:
        return value.numerator
    text = spelled(value)
    return float(value) if repr(float(value)) == text else text


def _changed(item: object, table: fields.Fields, *always: str) -> dict[str, object]:
    return {name: _written(value) for name, value in fields.changed(item, table, *always).items()}


def job_data(job: Job) -> dict[str, object]:
    """Return a job in JSON's types, which `Job` takes as keywords."""
    details = {"details": {**job.details}} if job.details else {}
    return _changed(job, fields.JOB, "weight") | details


def to_data(instance: Instance) -> dict[str, Any]:
    """Return a scenario in JSON's types, without what is at its default."""
    calendar = instance.calendar
    origin = calendar.origin and date_text(calendar.origin).replace(" ", "T")
    own = {"origin": origin, "unit": calendar.unit, "zone": calendar.zone}
    data = {
        "format": FORMAT,
        "name": instance.name or None,
        "description": instance.description or None,
        "objective": instance.objective,
        **_changed(instance, fields.SETTING, "rate", "start"),
        "calendar": None if calendar == NO_CALENDAR else {k: v for k, v in own.items() if v},
        "cost_curve": [[*map(_written, point)] for point in instance.cost_curve] or None,
        **{
            key: [_changed(row, fields.TABLES[key][1]) for row in getattr(instance, key)] or None
            for key in ("hours", "ovens", "setups", "recipes", "locked")
        },
        "jobs": [*map(job_data, instance.jobs)],
        "forbidden": [
            _changed(item, fields.INTERVAL, "times" if item.every else "")
            for item in instance.forbidden
        ],
        **{key: getattr(instance, key) for key in REMEMBERED},
    }
    filled = {key: value for key, value in data.items() if value is not None}
    return kept_plan.added(filled, instance.plan, instance.planned_by)


def dumps(instance: Instance) -> str:
    """Return the scenario file, with a line for each row of a table."""
    lines = []
    for key, value in to_data(instance).items():
        text = json.dumps(value, ensure_ascii=False)
        if key in (*fields.TABLES, "plan") and key != "cost_curve" and value:
            text = (
                "[\n" + ",\n".join("  " + json.dumps(x, ensure_ascii=False) for x in value) + "\n ]"
            )
        lines.append(f' "{key}": {text}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def write_instance(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Save a scenario file, which `read_instance` reads back as an equal instance.

    It holds the instance's plan too.

    Parameters
    ----------
    instance
        The scenario to save.
    path
        Where to write it, as JSON in UTF-8. A scenario that is there already is replaced, once the
        new one is whole.

    Raises
    ------
    InputError
        If another kind of file is there, or the name ends as another kind's does, such as in .csv.
    OSError
        If the file cannot be written.
    """
    check(path, "scenario", "json")
    save(path, dumps(instance).encode())
