"""The kept form of a workspace: parts by name, each a JSON text. docs/formats.md describes it.

There are several so that an edit sends only what it changed, and damage spoils only one.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, cast

from pbsched.errors import InputError, listed, quoted
from pbsched.lessons.attempt import Attempt
from pbsched.model.jobs import KeptPlan, kept_plan
from pbsched.model.numbers import exact, spelled
from pbsched.reading.options import Options
from pbsched.reading.profile import Profile
from pbsched.scenarios.strict_json import parse_json
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import Answers, Lessons, TypedPlan
from pbsched.ui.workspace.snapshot import SOLVER, USER, Snapshot, plan_data
from pbsched.ui.workspace.state import Workspace

FORMAT = 4
_MOST = 50  # Of answers, of attempts and of exercises' plans.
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


class _Plan(NamedTuple):
    """The plan has a part of its own, so that a move does not send the tables again."""

    rows: KeptPlan
    planned_by: str


def of(work: Workspace) -> dict[str, object]:
    """What each part holds. It is quick to make and to compare, and `text` does the slow rest."""
    typed = work.desk.own_plan
    parts: dict[str, object] = {
        "tables": work.draft,
        "plan": _Plan(work.now.plan, work.now.planned_by),
        "typed plan": typed.rows if typed and typed.stands_for == work.now.plan else None,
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
        ][-_MOST:],
    }
    if any((lessons := _lessons_data(work.lessons)).values()):
        parts["lessons"] = lessons
    parts |= {f"pin {k}": pin for k, pin in enumerate(work.pins.values(), 1)}
    return parts | {f"set aside {k}": step for k, step in enumerate(work.set_aside, 1)}


def text(part: object) -> str:
    if isinstance(part, Snapshot):
        part = part.draft.to_data() | plan_data(part.plan, part.planned_by)
    elif isinstance(part, _Plan):
        part = plan_data(*part)
    elif isinstance(part, Draft):
        part = part.to_data()
    return json.dumps(part, separators=(",", ":"))


def _answers_data(headers: object, answers: Answers) -> dict[str, object]:
    plain = vars(Options())
    return {
        "headers": headers,
        "options": {k: v for k, v in vars(answers.options).items() if v != plain[k]},
        "capacity": answers.limits.get("capacity"),
        "space_capacity": answers.limits.get("space_capacity"),
        "profiles": [profile.to_data() for profile in answers.profiles],
    }


def _lessons_data(lessons: Lessons) -> dict[str, object]:
    attempts = [
        (name, _attempt_data(each))
        for name, each in lessons.attempts.items()
        if each.at or each.wrong
    ]
    # An exercise opens with all its jobs in batch 1.
    plans = [(k, p.rows) for k, p in lessons.plans.items() if any(r[1] != "1" for r in p.rows)]
    return {"attempts": dict(attempts[-_MOST:]), "plans": dict(plans[-_MOST:])}


def _attempt_data(attempt: Attempt) -> dict[str, object]:
    return {
        "at": attempt.at,
        "solved": sorted(attempt.solved),
        "shown": sorted(attempt.shown),
        "wrong": {
            k: [None if entry is None else spelled(entry) for entry in entries]
            for k, entries in attempt.wrong.items()
        },
        "traced": list(attempt.traced),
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
    lost: list[str] = []  # What was dropped from plans that could be read in part.

    @contextmanager
    def reading(name: str) -> Iterator[Any]:
        try:
            yield part if isinstance(part := parts.get(name), str) else ""
        except InputError:
            unread.append(name)

    work = None
    with reading("tables") as part:
        work = Workspace(Snapshot(Draft.from_data(parse_json(part))))
    if work and version == 1:
        for name, planned_by in (("last plan", SOLVER), ("own plan", USER)):
            with reading(name) as part:
                if plan := _shaped(part, _FIRST_PLAN):
                    work.now = Snapshot(work.draft, kept_plan(plan), planned_by)
    elif work:
        with reading("plan") as part:
            work.now = Snapshot.with_plan(work.draft, _shaped(part, {str: object}), lost)
        with reading("typed plan") as part:
            if rows := _shaped(part, ([[str]], _NONE)):
                work.desk.own_plan = _typed_plan(rows, work.now.plan)
    if work:
        with reading("desk") as part:
            desk = _shaped(part, _DESK)
            work.desk.columns, work.desk.baseline = set(desk["columns"]), desk["baseline"]
            work.welcomed = desk.get("welcomed") is True
            work.is_untouched, work.launch = desk["untouched"], desk["launch"]
    work = work or first()
    with reading("answers") as part:
        work.uploads.answers = dict(map(_answers, _shaped(part, [_ANSWERS])))
    if "lessons" in parts:
        with reading("lessons") as part:
            data = _shaped(part, _LESSONS)
            work.lessons = Lessons(
                plans={int(exact(seed)): _typed_plan(rows) for seed, rows in data["plans"].items()},
                attempts={name: _attempt(each) for name, each in data["attempts"].items()},
            )
    for name in _numbered(parts, "pin"):
        with reading(name) as part:
            if (pin := Snapshot.from_data(parse_json(part), lost)).instance is None:
                raise InputError("A pin has a mistake.")
            work.pins[pin.draft.name] = pin
    for name in _numbered(parts, "set aside"):
        with reading(name) as part:
            data = _first_step(part) if version == 1 else parse_json(part)
            work.set_aside.append(Snapshot.from_data(data, lost))
    work.past = list(work.set_aside)
    problem = "Some of the work kept in this browser is damaged, or needs a newer pbsched"
    return work, " ".join([f"{problem}: {listed(unread, 8)}."] * bool(unread) + lost)


def _numbered(parts: Mapping[str, object], stem: str) -> list[str]:
    return sorted((n for n in parts if n.startswith(f"{stem} ")), key=lambda n: (len(n), n))


def _first_step(part: str) -> object:
    """Return work that format 1 set aside, as it is kept today."""
    step = _shaped(part, {"tables": {str: object}, "own plan": _FIRST_PLAN})
    return step["tables"] | {"plan": step["own plan"]}


def _typed_plan(rows: list[list[str]], stands_for: KeptPlan = ()) -> TypedPlan:
    if any(len(row) != 3 for row in rows):
        raise InputError("A typed plan has the wrong shape.")
    return TypedPlan(tuple((job, batch, oven) for job, batch, oven in rows), stands_for=stands_for)


def _attempt(data: Mapping[str, Any]) -> Attempt:
    wrong = {
        int(exact(k)): [None if entry is None else exact(entry) for entry in entries]
        for k, entries in data["wrong"].items()
    }
    return Attempt(data["at"], {*data["solved"]}, {*data["shown"]}, wrong, data["traced"])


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
    if not isinstance(profiles := data.get("profiles", []), list):
        raise InputError("The profiles have the wrong shape.")
    typed = ((name, data.get(name)) for name in ("capacity", "space_capacity"))
    limits = {name: text for name, text in typed if isinstance(text, str)}
    answers = Answers(Options.of(options), limits, [*map(Profile.from_data, profiles)])
    return tuple(map(tuple, data["headers"])), answers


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
