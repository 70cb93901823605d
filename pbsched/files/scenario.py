"""Scenario files: JSON that loses no digit."""

import json
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from datetime import date
from fractions import Fraction
from typing import Any, TypeVar

from pbsched.errors import InputError, listed, quoted, within
from pbsched.files import dates
from pbsched.files.cells import CellReader
from pbsched.model import fields
from pbsched.model.calendar import NO_CALENDAR, Calendar, date_text
from pbsched.model.instance import Instance
from pbsched.model.intervals import Interval
from pbsched.model.jobs import PLAIN_JOB, Job
from pbsched.model.numbers import spelled

FORMAT = 1
_KEYS = ["format", *fields.SETTING, "objective", "calendar", "cost_curve", "jobs", "forbidden"]
_Item = TypeVar("_Item")


def parse_json(text: str) -> Any:
    """Numbers stay as their text, so that none is rounded."""
    try:
        return json.loads(
            text,
            parse_int=str,
            parse_float=str,
            parse_constant=str,
            object_pairs_hook=_object,
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"Line {error.lineno}, column {error.colno}: bad JSON. {error.msg}."
        ) from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply to be a scenario.") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"The key {quoted(key)} appears twice in one object.")
    return found


def checked(value: object, keys: Collection[str], required: Collection[str] = ()) -> dict[str, Any]:
    """A JSON object with only these keys, and not of a newer format. A null counts as left out."""
    if not isinstance(value, dict):
        raise InputError(f"{quoted(value)} is not a JSON object.")
    if "format" in keys and str(value.get("format", FORMAT)) not in (str(FORMAT), f"{FORMAT}.0"):
        raise InputError(
            f"The format {quoted(value['format'])} is not one that this pbsched reads. "
            f"It reads format {FORMAT}; a newer one needs a newer pbsched."
        )
    given = {key: item for key, item in value.items() if item is not None}
    problems = [
        f"The key {quoted(key)} is unknown. The keys are {listed(keys, 20)}."
        for key in value
        if key not in keys
    ]
    problems += [f"The key {quoted(key)} is missing." for key in required if key not in given]
    if problems:
        raise InputError(*problems)
    return given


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
                    values[key] = cells.moment(text, closing=key in fields.CLOSING)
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


def each(key: str, items: object, make: Callable[[int, object], _Item], limit: int) -> list[_Item]:
    """Make something of each entry of a list, and report all that fail together."""
    if not isinstance(items, list):
        raise InputError(f"{key}: {quoted(items)} is not a list.")
    if len(items) > limit:
        raise InputError(f"{key}: there are {len(items):,} entries. The limit is {limit:,}.")
    made, problems = [], []
    for number, item in enumerate(items, 1):
        try:
            made.append(make(number, item))
        except InputError as error:
            problems += [f"{key}, entry {number}: {problem}" for problem in error.problems]
    if problems:
        raise InputError(*problems)
    return made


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


def _changed(
    item: object, plain: object, keys: Mapping[str, object], always: Collection[str]
) -> dict[str, object]:
    values = {key: getattr(item, key) for key in keys}
    return {k: _written(v) for k, v in values.items() if k in always or v != getattr(plain, k)}


def to_data(instance: Instance) -> dict[str, Any]:
    calendar, once = instance.calendar, Interval(0, 1)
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
        "jobs": [
            _changed(job, PLAIN_JOB, fields.JOB, ("name", "base_time", "weight"))
            for job in instance.jobs
        ],
        "forbidden": [
            _changed(
                item, once, fields.INTERVAL, ("start", "end", *(["times"] if item.every else []))
            )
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


def dump_pins(pins: Collection[Instance]) -> str:
    return f'{{"format": {FORMAT}, "pins": [\n' + ",\n".join(map(dumps, pins)) + "]}\n"


def load_pins(text: str) -> list[Instance]:
    """The scenarios of a pins file. A plain scenario counts as one pin."""
    data = parse_json(text)
    if isinstance(data, dict) and "pins" not in data:
        return [from_data(data)]
    pins = checked(data, ["format", "pins"], ["pins"])["pins"]
    return each("pins", pins, lambda _, item: from_data(item), 100)
