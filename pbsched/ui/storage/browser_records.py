"""Reads the work that formats 1 to 3 kept in the browser.

A record has parts by name, each a JSON text. docs/formats.md describes it.
"""

import json
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, cast

from pbsched.errors import InputError, listed, quoted
from pbsched.model.jobs import kept_plan
from pbsched.scenarios.strict_json import FORMAT, parse_json
from pbsched.ui.storage import parts
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import Answers, Desk, Lessons
from pbsched.ui.workspace.pins import Pins
from pbsched.ui.workspace.snapshot import SOLVER, USER, Snapshot

# Shapes: a type, a tuple of alternatives, [item] for a list, and {str: value} for any keys.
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


@dataclass
class Record:
    """All that could be read of one tab's record, and a `problem` if that is not everything."""

    now: Snapshot | None = None
    set_aside: list[Snapshot] = field(default_factory=list)  # What a link or a file displaced.
    pins: Pins = field(default_factory=Pins)
    desk: Desk = field(default_factory=Desk)
    answers: dict[Hashable, Answers] = field(default_factory=dict)
    lessons: Lessons = field(default_factory=Lessons)
    welcomed: bool = False
    problem: str = ""


def read(data: object) -> Record:
    version = data.get("format") if isinstance(data, dict) else None
    if isinstance(version, int) and version > FORMAT:
        return Record(
            problem=f"Work kept in this browser has the format {quoted(version)}, which needs a "
            f"newer pbsched. This one reads formats up to {FORMAT}."
        )
    if not _fits(data, {"format": int, "parts": {str: object}}):
        return Record(problem="Work kept in this browser is damaged.")
    texts, record, unread = cast(dict[str, Any], data)["parts"], Record(), list[str]()
    lost: list[str] = []  # What was dropped from plans that could be read in part.

    @contextmanager
    def reading(name: str) -> Iterator[Any]:
        try:
            yield part if isinstance(part := texts.get(name), str) else ""
        except InputError:
            unread.append(name)

    with reading("tables") as part:
        record.now = Snapshot(Draft.from_data(parse_json(part)))
    if record.now and version == 1:
        for name, planned_by in (("last plan", SOLVER), ("own plan", USER)):
            with reading(name) as part:
                if plan := _shaped(part, _FIRST_PLAN):
                    record.now = Snapshot(record.now.draft, kept_plan(plan), planned_by)
    elif record.now:
        with reading("plan") as part:
            record.now = Snapshot.with_plan(record.now.draft, _shaped(part, {str: object}), lost)
        with reading("typed plan") as part:
            if rows := _shaped(part, ([[str]], _NONE)):
                record.desk.own_plan = parts.typed_plan(rows, record.now.plan)
    with reading("desk") as part:
        desk = _shaped(part, _DESK)
        record.desk.columns, record.desk.baseline = set(desk["columns"]), desk["baseline"]
        record.welcomed = desk.get("welcomed") is True
    with reading("answers") as part:
        record.answers = dict(map(_answers, _shaped(part, [_ANSWERS])))
    if "lessons" in texts:
        with reading("lessons") as part:
            record.lessons = parts.lessons_of(_shaped(part, _LESSONS))
    for name in _numbered(texts, "pin"):
        with reading(name) as part:
            if (pin := Snapshot.from_data(parse_json(part), lost)).instance is None:
                raise InputError("A pin has a mistake.")
            record.pins[pin.draft.name] = pin
    for name in _numbered(texts, "set aside"):
        with reading(name) as part:
            step = _first_step(part) if version == 1 else parse_json(part)
            record.set_aside.append(Snapshot.from_data(step, lost))
    if unread:
        lost.insert(0, f"Some of the work kept in this browser is damaged: {listed(unread, 8)}.")
    record.problem = " ".join(lost)
    return record


def _numbered(texts: Mapping[str, object], stem: str) -> list[str]:
    return sorted((n for n in texts if n.startswith(f"{stem} ")), key=lambda n: (len(n), n))


def _first_step(part: str) -> object:
    """Return work that format 1 set aside, as it is kept today."""
    step = _shaped(part, {"tables": {str: object}, "own plan": _FIRST_PLAN})
    return step["tables"] | {"plan": step["own plan"]}


def _answers(data: Mapping[str, Any]) -> tuple[object, Answers]:
    options = {**data["options"]}
    earlier = {"columns": data.get("columns", {}), "statuses": data.get("statuses", {})}
    if not _fits(earlier, {"columns": {str: {str: _TEXT}}, "statuses": {str: str}}):
        raise InputError("The answers have the wrong shape.")
    # Up to format 3, these two stood beside the options, and progress had columns of its own.
    for kind, chosen in earlier["columns"].items():
        prefix = "" if kind in ("jobs", "progress") else f"{kind}."
        options["columns"] = options.get("columns", {}) | {prefix + n: h for n, h in chosen.items()}
    options["status"] = earlier["statuses"] | options.get("status", {})
    if not isinstance(data.get("profiles", []), list):
        raise InputError("The profiles have the wrong shape.")
    return parts.answers_of({**data, "options": options})


def _shaped(part: str, shape: object) -> Any:
    try:
        value = json.loads(part)
    except (ValueError, RecursionError):
        raise InputError("A part is no JSON.") from None
    if not _fits(value, shape):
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
