"""The kept form of a workspace: parts by name, each a JSON text. docs/formats.md describes it.

There are several so that an edit sends only what it changed, and damage spoils only one.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, cast

from pbsched.errors import InputError, listed, quoted
from pbsched.model import Instance
from pbsched.reading.options import Options
from pbsched.scenarios import scenario
from pbsched.scenarios.strict_json import parse_json
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import Answers, NamedPlan
from pbsched.ui.workspace.state import Step, Workspace

FORMAT = 1
_MOST_ANSWERS = 50
# Shapes: a type, a tuple of alternatives, [item] for a list, and {str: value} for any keys.
_NONE = type(None)
_TEXT = (str, _NONE)
_PLAN = ([[str]], {str: [[str]]}, _NONE)
_DESK = {"columns": [str], "baseline": str, "untouched": bool, "launch": str}
_OPTION = (str, bool, [str], {str: (str, [str], _NONE)})
_ANSWERS = {
    "headers": [[str]],
    "options": {str: _OPTION},
    "columns": {str: {str: _TEXT}},
    "capacity": _TEXT,
}


def of(work: Workspace) -> dict[str, object]:
    """What each part holds. It is quick to make and to compare, and `text` does the slow rest."""
    parts: dict[str, object] = {
        "tables": work.draft,
        "own plan": work.own,
        "last plan": work.desk.last_plan,
        "desk": {
            "columns": sorted(work.desk.columns),
            "baseline": work.desk.baseline,
            "untouched": work.is_untouched,
            "launch": work.launch,
            "welcomed": work.welcomed,
        },
        "answers": [
            _answers_data(headers, answers)
            for headers, answers in work.uploads.answers.items()
            if answers != Answers()
        ][-_MOST_ANSWERS:],
    }
    for k, (name, pin) in enumerate(work.pins.items(), 1):
        parts[f"pin {k}"] = work.pins_as_typed.get(name, pin)
    return parts | {f"set aside {k}": step for k, step in enumerate(work.set_aside, 1)}


def text(part: object) -> str:
    if isinstance(part, Step):
        part = {"tables": part.draft.to_data(), "own plan": part.own}
    elif isinstance(part, Draft):
        part = part.to_data()
    elif isinstance(part, Instance):
        part = scenario.to_data(part)
    return json.dumps(part, separators=(",", ":"))


def _answers_data(headers: object, answers: Answers) -> dict[str, object]:
    plain = vars(Options())
    return {
        "headers": headers,
        "options": {k: v for k, v in vars(answers.options).items() if v != plain[k]},
        "columns": {kind: dict(chosen) for kind, chosen in answers.columns.items()},
        "capacity": answers.capacity,
    }


def read(record: object, first: Callable[[], Workspace]) -> tuple[Workspace | None, str]:
    """All that can be read of a record, and what to say if that is not everything.

    Without its tables, the rest goes into the `first` workspace of a new user.
    """
    version = record.get("format") if isinstance(record, dict) else None
    if isinstance(version, int) and version > FORMAT:
        return None, (
            f"The work kept in this browser has the format {quoted(version)}, which needs a newer "
            f"pbsched. This one reads formats up to {FORMAT}."
        )
    if not _fits(record, {"format": int, "parts": {str: object}}):
        return None, "The work kept in this browser is damaged."
    parts, unread = cast(dict[str, Any], record)["parts"], list[str]()

    @contextmanager
    def reading(name: str) -> Iterator[Any]:
        try:
            yield parts.get(name)
        except (InputError, ValueError, TypeError, RecursionError):
            unread.append(name)

    work = None
    with reading("tables") as part:
        work = Workspace(Draft.from_data(parse_json(part)))
    if work:
        with reading("own plan") as part:
            work.own = _shaped(part, _PLAN)
        with reading("last plan") as part:
            work.desk.last_plan = _shaped(part, _PLAN)
        with reading("desk") as part:
            desk = _shaped(part, _DESK)
            work.desk.columns, work.desk.baseline = set(desk["columns"]), desk["baseline"]
            work.welcomed = desk.get("welcomed") is True
            work.given, work.launch = work.draft if desk["untouched"] else None, desk["launch"]
    work = work or first()
    with reading("answers") as part:
        work.uploads.answers = dict(map(_answers, _shaped(part, [_ANSWERS])))
    for name in _numbered(parts, "pin"):
        with reading(name) as part:
            _add_pin(work, parse_json(part))
    for name in _numbered(parts, "set aside"):
        with reading(name) as part:
            step = _shaped(part, {"tables": object, "own plan": _PLAN})
            own: NamedPlan | None = step["own plan"]
            work.set_aside.append(Step(Draft.from_data(step["tables"]), own))
    work.past = list(work.set_aside)
    problem = "Some of the work kept in this browser is damaged, or needs a newer pbsched"
    return work, f"{problem}: {listed(unread, 8)}." if unread else ""


def _numbered(parts: Mapping[str, object], stem: str) -> list[str]:
    return sorted((n for n in parts if n.startswith(f"{stem} ")), key=lambda n: (len(n), n))


def _add_pin(work: Workspace, data: object) -> None:
    if isinstance(data, dict) and "draft" in data:
        typed = Draft.from_data(data)
        if typed.parsed.instance is None:
            raise InputError("A pin has a mistake.")
        work.pins[typed.name] = replace(typed.parsed.instance, name=typed.name)
        work.pins_as_typed[typed.name] = typed
    else:
        pin = scenario.from_data(data)
        work.pins[pin.name] = pin


def _answers(data: Mapping[str, Any]) -> tuple[object, Answers]:
    options: dict[str, Any] = {
        k: tuple(v) if isinstance(v, list) else v for k, v in data["options"].items()
    }
    answers = Answers(Options(**options), data["columns"], data["capacity"])
    return tuple(map(tuple, data["headers"])), answers


def _shaped(part: str, shape: object) -> Any:
    if not _fits(value := json.loads(part), shape):
        raise InputError("A part has the wrong shape.")
    return value


def _fits(value: object, shape: Any) -> bool:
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
