"""Scenario files: JSON that loses no digit."""

import json
import os
from collections.abc import Callable, Mapping
from datetime import date
from fractions import Fraction
from math import inf
from typing import Any

from pbsched.cells import dates
from pbsched.cells.parsing import CellReader
from pbsched.errors import InputError, within
from pbsched.model import (
    NO_CALENDAR,
    Calendar,
    Instance,
    Interval,
    Job,
    Lock,
    Oven,
    Recipe,
    Setup,
    Shift,
    checks,
    fields,
)
from pbsched.model.numbers import spelled
from pbsched.model.times.calendar import date_text
from pbsched.scenarios import kept_plan
from pbsched.scenarios.saving import check, save
from pbsched.scenarios.strict_json import FORMAT, checked, each

_KEYS = ["format", *fields.SETTING, "objective", "calendar", *fields.TABLES, *kept_plan.KEYS]
REMEMBERED = ("profile", "memory")  # What a scenario keeps for its updates, as plain JSON.
_KEYS += REMEMBERED


def arguments(
    data: object, origin: date | str | None = None, unit: str | None = None, zone: str | None = None
) -> dict[str, Any]:
    """Return the arguments of `Instance` that a scenario holds.

    A calendar given replaces its own.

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
        for key, text in values.items():
            is_moment = key in table and table[key].is_moment and isinstance(text, str)
            if is_moment and not text.isdigit() and dates.looks_like_date(text[:80]):
                with within(key):
                    values[key] = cells.value(table[key].kind, text)
        return values

    def job(number: int, item: object) -> Job:
        values = dated(checked(item, [*fields.JOB, "details"], ["base_time"]), fields.JOB)
        return Job(values.pop("name", f"J{number}"), **values)

    def interval(_: int, item: object) -> Interval:
        values = dated(checked(item, fields.INTERVAL, ["start", "end"]), fields.INTERVAL)
        if "every" in values and "times" not in values:
            raise InputError("A repeat needs both 'every' and 'times', which may be \"always\".")
        return Interval(**values)

    def rows(key: str, kind: Callable[..., object], limit: int, *required: str) -> list[object]:
        def row(_: int, item: object) -> object:
            values = dated(checked(item, table := fields.TABLES[key][1], required), table)
            return kind(**{fields.attribute(name): value for name, value in values.items()})

        return each(key, given.get(key, []), row, limit)

    return dated(given, fields.SETTING) | {
        "calendar": calendar,
        "jobs": each("jobs", given["jobs"], job, fields.MAX_JOBS),
        "forbidden": each("forbidden", given.get("forbidden", []), interval, checks.MAX_INTERVALS),
        "hours": rows("hours", Shift, checks.MAX_INTERVALS, "days", "from", "to"),
        "ovens": rows("ovens", Oven, fields.MAX_OVENS, "name"),
        "setups": rows("setups", Setup, fields.MAX_SETUPS, "to"),
        "recipes": rows("recipes", Recipe, fields.MAX_JOBS, "recipe"),
        "locked": rows("locked", Lock, fields.MAX_JOBS, "jobs", "start"),
    }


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
        "hours": [_changed(shift, fields.SHIFT) for shift in instance.hours] or None,
        "ovens": [_changed(oven, fields.OVEN) for oven in instance.ovens] or None,
        "setups": [_changed(setup, fields.SETUP) for setup in instance.setups] or None,
        "recipes": [_changed(step, fields.RECIPE) for step in instance.recipes] or None,
        "locked": [_changed(lock, fields.LOCK) for lock in instance.locked] or None,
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
