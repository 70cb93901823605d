"""The records of work that formats 1 to 3 kept in a browser, as today's JSON.

A record is {"format": 3, "parts": {name: JSON text}}, for one tab. Each part is read by itself, so
that damage spoils only that one.
"""

import json
from collections.abc import Mapping
from typing import Any

from pbsched.errors import InputError, quoted
from pbsched.scenarios.strict_json import FORMAT, parse_json

# The shapes that `_fits` checks: a type, a tuple of alternatives, [item] for a list, {str: value}
# for an object with any keys, and {"key": value} for one that must have those keys.
_NONE = type(None)
_TEXT = (str, _NONE)
_FIRST_PLAN = ([[str]], {str: [[str]]}, _NONE)  # As format 1 has it.
_DESK = {"columns": [str], "baseline": str, "untouched": bool, "launch": str}
_OPTION = (str, int, [str], {str: (str, [str], _NONE)})
_ANSWERS = {
    "headers": [[str]],
    "options": {str: _OPTION},
    "capacity": _TEXT,
}
_ATTEMPT = {"at": int, "solved": [int], "shown": [int], "wrong": {str: [_TEXT]}, "traced": [int]}
_LESSONS = {"attempts": {str: _ATTEMPT}, "plans": {str: [[str]]}}
_SHAPES = {
    "last plan": _FIRST_PLAN,
    "own plan": _FIRST_PLAN,
    "plan": {str: object},
    "typed plan": ([[str]], _NONE),
    "desk": _DESK,
    "answers": [_ANSWERS],
    "lessons": _LESSONS,
}
# The two parts in which format 1 kept plans, and whose each is. They are read in this order, so the
# user's plan wins if there are both.
_FIRST_PLANNERS = {"last plan": "solver", "own plan": "user"}


def part_names(record: Any) -> list[tuple[str, str]]:
    """Return the name and the kind of each part that a record should have, in the order to read.

    The tables come first, as a plan is read onto them. Numbered parts, such as pins, come last.
    """
    version = record.get("format") if isinstance(record, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"Work kept in this browser has the format {quoted(version)}, which needs a newer "
            f"pbsched. This one reads formats up to {FORMAT}."
        )
    if not _fits(record, {"format": int, "parts": {str: object}}):
        raise InputError("Work kept in this browser is damaged.")
    plans = ["plan", "typed plan"] if version != 1 else [*_FIRST_PLANNERS]
    names = ["tables", *plans, "desk", "answers"]
    found = [(name, "plan" if name in _FIRST_PLANNERS else name) for name in names]
    # Sorting by length first puts the number 2 before 10.
    for name in sorted(record["parts"], key=lambda each: (len(each), each)):
        if (kind := name.rstrip("0123456789 ")) in ("lessons", "pin", "set aside"):
            found.append((name, kind))
    return found


def part(record: Mapping[str, Any], name: str) -> Any:
    """Return one part as today's formats have it. It is an InputError if it is damaged."""
    if not isinstance(text := record["parts"].get(name), str):
        raise InputError("A part is missing.")
    if name.startswith("set aside") and record["format"] == 1:
        step = _shaped(text, {"tables": {str: object}, "own plan": _FIRST_PLAN})
        return step["tables"] | {"plan": step["own plan"]}
    data = _shaped(text, _SHAPES[name]) if name in _SHAPES else parse_json(text)
    if name in _FIRST_PLANNERS:
        return {"plan": data, "planned_by": _FIRST_PLANNERS[name]}
    return [*map(_answers, data)] if name == "answers" else data


def _answers(data: Mapping[str, Any]) -> dict[str, Any]:
    """Return the answers for one table with all its choices among the options.

    Up to format 3, the columns and the statuses stood beside the options, and progress had columns
    of its own.
    """
    data, options = {"columns": {}, "statuses": {}, "profiles": [], **data}, {**data["options"]}
    shape = {"columns": {str: {str: _TEXT}}, "statuses": {str: str}, "profiles": list}
    if not _fits(data, shape):
        raise InputError("The answers have the wrong shape.")
    for kind, chosen in data["columns"].items():
        prefix = "" if kind in ("jobs", "progress") else f"{kind}."
        options["columns"] = options.get("columns", {}) | {prefix + n: h for n, h in chosen.items()}
    options["status"] = data["statuses"] | options.get("status", {})
    return {**data, "options": options}


def _shaped(part: str, shape: object) -> Any:
    """Return the value of a part's JSON, which must have this shape."""
    try:
        value = json.loads(part)
    except (ValueError, RecursionError):
        raise InputError("A part is no JSON.") from None
    if not _fits(value, shape):
        raise InputError("A part has the wrong shape.")
    return value


def _fits(value: object, shape: Any) -> bool:
    """Return whether a JSON value has one of the shapes that are described above."""
    if isinstance(shape, tuple):
        return any(_fits(value, each) for each in shape)
    if isinstance(shape, list):
        return isinstance(value, list) and all(_fits(item, shape[0]) for item in value)
    if not isinstance(shape, dict):
        return isinstance(value, shape)
    if not isinstance(value, dict):
        return False
    if str in shape:
        return all(_fits(item, shape[str]) for item in value.values())
    return all(key in value and _fits(value[key], each) for key, each in shape.items())
