"""Scenario files: JSON that loses no digit."""

import json
import os
from datetime import date
from fractions import Fraction
from pathlib import Path
from typing import Any

from pbsched.cells import dates
from pbsched.cells.parsing import CellReader
from pbsched.errors import InputError, within
from pbsched.model import NO_CALENDAR, Calendar, Instance, Interval, Job, fields
from pbsched.model.calendar import date_text
from pbsched.model.numbers import spelled
from pbsched.scenarios import scenario
from pbsched.scenarios.checks import FORMAT, checked, each

_KEYS = ["format", *fields.SETTING, "objective", "calendar", "cost_curve", "jobs", "forbidden"]


def arguments(
    data: object, origin: date | str | None = None, unit: str | None = None
) -> dict[str, Any]:
    """The arguments of `Instance` that a scenario holds. `origin` and `unit` replace its own."""
    if isinstance(data, dict) and "pins" in data:
        raise InputError("This file holds pinned scenarios. Open it on the app's Compare page.")
    given = checked(data, _KEYS, ["jobs"])
    given.pop("format", None)
    with within("calendar"):
        own = checked(given.get("calendar", {}), ["origin", "unit"])
        calendar = Calendar(origin or own.get("origin"), unit or own.get("unit", "hour"))
    cells = CellReader(calendar)

    def dated(values: dict[str, Any]) -> dict[str, Any]:
        for key in fields.MOMENTS:
            text = values.get(key)
            if isinstance(text, str) and not text.isdigit() and dates.looks_like_date(text[:80]):
                with within(key):
                    values[key] = cells.moment(text, closing=fields.COLUMNS[key].kind == "deadline")
        return values

    def job(number: int, item: object) -> Job:
        values = dated(checked(item, fields.JOB, ["base_time"]))
        return Job(values.pop("name", f"J{number}"), **values)

    def interval(_: int, item: object) -> Interval:
        values = dated(checked(item, fields.INTERVAL, ["start", "end"]))
        if "every" in values and "times" not in values:
            raise InputError("A repeat needs both 'every' and 'times'.")
        return Interval(**values)

    return dated(given) | {
        "calendar": calendar,
        "jobs": each("jobs", given["jobs"], job, fields.MAX_JOBS),
        "forbidden": each("forbidden", given.get("forbidden", []), interval, fields.MAX_INTERVALS),
    }


def from_data(data: object) -> Instance:
    return Instance(**arguments(data))


def _written(value: object) -> object:
    """A JSON number where that is exact for any reader, and otherwise a string."""
    if not isinstance(value, Fraction):
        return value
    if value.denominator == 1:
        return value.numerator
    text = spelled(value)
    return float(value) if repr(float(value)) == text else text


def _changed(item: object, table: fields.Fields, *always: str) -> dict[str, object]:
    values = {key: getattr(item, key) for key in table}
    return {k: _written(v) for k, v in values.items() if k in always or v != table[k].default}


def to_data(instance: Instance) -> dict[str, Any]:
    calendar = instance.calendar
    settings = {
        "format": FORMAT,
        "name": instance.name or None,
        "description": instance.description or None,
        "objective": instance.objective,
        "rate": _written(instance.rate),
        "start": _written(instance.start),
        "capacity": _written(instance.capacity),
        "calendar": None
        if calendar == NO_CALENDAR
        else ({"origin": date_text(calendar.origin).replace(" ", "T")} if calendar.origin else {})
        | {"unit": calendar.unit},
        "cost_curve": [[*map(_written, point)] for point in instance.cost_curve] or None,
    }
    return {key: value for key, value in settings.items() if value is not None} | {
        "jobs": [_changed(job, fields.JOB, "weight") for job in instance.jobs],
        "forbidden": [
            _changed(item, fields.INTERVAL, "times" if item.every else "")
            for item in instance.forbidden
        ],
    }


def dumps(instance: Instance) -> str:
    """The scenario file, with a line for each job and interval."""
    lines = []
    for key, value in to_data(instance).items():
        text = json.dumps(value, ensure_ascii=False)
        if key in ("jobs", "forbidden") and value:
            text = (
                "[\n" + ",\n".join("  " + json.dumps(x, ensure_ascii=False) for x in value) + "\n ]"
            )
        lines.append(f' "{key}": {text}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def write_instance(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Save a scenario file that `read_instance` reads back as an equal instance."""
    Path(path).write_text(scenario.dumps(instance), encoding="utf-8")
