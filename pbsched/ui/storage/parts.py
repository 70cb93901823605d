"""What is saved beside the versions: a workspace's pins and layout, and a browser's own things.

Each is a part with a name, so that a change writes only its own.
"""

from collections.abc import Mapping
from copy import copy
from typing import Any

from pbsched.errors import InputError
from pbsched.lessons.attempt import Attempt
from pbsched.model.fields import LIMITS
from pbsched.model.jobs import KeptPlan
from pbsched.model.numbers import exact, spelled
from pbsched.reading.options import Options
from pbsched.reading.profile import Profile
from pbsched.ui.workspace.pages import Answers, Lessons, TypedPlan
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import Workspace

PIN = "pin "
_SEEN = "welcomed", "launch", "lesson_link", "imported"  # What is saved of a `Browser`.
_MOST = 50  # Of answers, of attempts and of exercises' plans.


def of_workspace(work: Workspace) -> dict[str, object]:
    """Return a workspace's parts. A pin stays a snapshot, since it is slow to write as JSON."""
    typed = work.desk.own_plan
    desk = {
        "columns": sorted(work.desk.columns),
        "baseline": work.desk.baseline,
        "pins": [*work.pins],
        "typed plan": typed.rows if typed and typed.stands_for == work.now.plan else None,
    }
    return {"desk": desk} | {PIN + name: pin for name, pin in work.pins.items()}


def changes(before: Mapping[str, object], now: Mapping[str, object]) -> dict[str, object]:
    """Return the parts that differ from those `before`, in JSON's types. A removed one is None."""
    found: dict[str, object] = {}
    for name in {**now, **before}:
        if (part := now.get(name)) != before.get(name):
            found[name] = part.to_data() if isinstance(part, Snapshot) else part
    return found


def take_desk(work: Workspace, desk: Mapping[str, Any]) -> None:
    """Take the part "desk" that `of_workspace` gave. The pins must have been taken before."""
    work.desk.columns, work.desk.baseline = set(desk["columns"]), desk["baseline"]
    if rows := desk["typed plan"]:
        work.desk.own_plan = typed_plan(rows, work.now.plan)
    # Moving each pin to the end puts them in the saved order.
    for name in filter(work.pins.__contains__, desk["pins"]):
        work.pins[name] = work.pins.pop(name)


def take_pin(work: Workspace, part: str, data: object) -> Snapshot | None:
    """Add, replace or, with no data, remove a pin. Return it."""
    name = part.removeprefix(PIN)
    if data is None:
        work.pins.pop(name, None)
    else:
        work.pins[name] = Snapshot.from_data(data, [])
    return work.pins.get(name)


def of_browser(work: Workspace) -> dict[str, object]:
    """Return each of a browser's parts in JSON's types."""
    answers = [
        _answers_data(headers, answers)
        for headers, answers in work.uploads.answers.items()
        if answers != Answers()
    ]
    seen = {name: copy(getattr(work.browser, name)) for name in _SEEN}
    return {"answers": answers[-_MOST:], "lessons": _lessons_data(work.lessons), "seen": seen}


def take_browser(work: Workspace, parts: Mapping[str, Any]) -> None:
    """Take the parts that `of_browser` gave."""
    work.uploads.answers = dict(map(answers_of, parts.get("answers", ())))
    if "lessons" in parts:
        work.lessons = lessons_of(parts["lessons"])
    vars(work.browser).update(parts.get("seen", {}))


def _answers_data(headers: object, answers: Answers) -> dict[str, object]:
    """Return the answers for a table's headers in JSON's types."""
    plain = vars(Options())
    return {
        "headers": headers,
        "options": {k: v for k, v in vars(answers.options).items() if v != plain[k]},
        **answers.limits,
        "profiles": [profile.to_data() for profile in answers.profiles],
    }


def _lessons_data(lessons: Lessons) -> dict[str, object]:
    """Return the latest attempts and exercises that were worked on, in JSON's types."""
    attempts = [
        (name, _attempt_data(each))
        for name, each in lessons.attempts.items()
        if each.at or each.wrong
    ]
    # A row is a job, its batch and its oven. An untouched exercise has every job in batch 1.
    plans = [(k, p.rows) for k, p in lessons.plans.items() if any(r[1] != "1" for r in p.rows)]
    return {"attempts": dict(attempts[-_MOST:]), "plans": dict(plans[-_MOST:])}


def _attempt_data(attempt: Attempt) -> dict[str, object]:
    """Return an attempt at a practice table in JSON's types."""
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


def typed_plan(rows: list[list[str]], stands_for: KeptPlan = ()) -> TypedPlan:
    """Return a saved table of jobs, batches and ovens."""
    if any(len(row) != 3 for row in rows):
        raise InputError("A typed plan has the wrong shape.")
    return TypedPlan(tuple(map(tuple, rows)), stands_for)


def _attempt(data: Mapping[str, Any]) -> Attempt:
    """Return the attempt that `_attempt_data` wrote."""
    wrong = {
        int(exact(k)): [None if entry is None else exact(entry) for entry in entries]
        for k, entries in data["wrong"].items()
    }
    return Attempt(data["at"], {*data["solved"]}, {*data["shown"]}, wrong, data["traced"])


def lessons_of(data: Mapping[str, Any]) -> Lessons:
    """Return the lessons that `_lessons_data` wrote."""
    return Lessons(
        plans={int(exact(seed)): typed_plan(rows) for seed, rows in data["plans"].items()},
        attempts={name: _attempt(each) for name, each in data["attempts"].items()},
    )


def answers_of(data: Mapping[str, Any]) -> tuple[object, Answers]:
    """Return a table's headers, and what was answered for them."""
    limits = {name: data[name] for name in LIMITS if isinstance(data.get(name), str)}
    profiles = [*map(Profile.from_data, data.get("profiles", ()))]
    return tuple(map(tuple, data["headers"])), Answers(
        Options.of(data["options"]), limits, profiles
    )
