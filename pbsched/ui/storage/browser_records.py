"""Reads a record that an earlier release kept in the browser into snapshots, pins and answers."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from pbsched.errors import InputError, listed
from pbsched.migrations import browser_records
from pbsched.ui.storage import parts
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import Answers, Desk, Lessons
from pbsched.ui.workspace.pins import Pins
from pbsched.ui.workspace.snapshot import Snapshot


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

    def take(self, kind: str, data: Any, notes: list[str]) -> None:
        """Take one part of the record. What has to be dropped from a plan is added to the `notes`.

        The "tables" must come before the "plan", and that before the "typed plan".
        """
        match kind:
            case "tables":
                self.now = Snapshot(Draft.from_data(data))
            case "plan" if self.now and data.get("plan"):
                self.now = Snapshot.with_plan(self.now.draft, data, notes)
            case "typed plan" if self.now and data:
                self.desk.own_plan = parts.typed_plan(data, self.now.plan)
            case "desk":
                self.desk.columns, self.desk.baseline = set(data["columns"]), data["baseline"]
                self.welcomed = data.get("welcomed") is True
            case "answers":
                self.answers = dict(map(parts.answers_of, data))
            case "lessons":
                self.lessons = parts.lessons_of(data)
            case "pin":
                if (pin := Snapshot.from_data(data, notes)).instance is None:
                    raise InputError("A pin has a mistake.")
                self.pins[pin.draft.name] = pin
            case "set aside":
                self.set_aside.append(Snapshot.from_data(data, notes))


def read(data: Any) -> Record:
    """Return all that can be read of a record."""
    try:
        names = browser_records.part_names(data)
    except InputError as error:
        return Record(problem=str(error))
    record, unread, notes = Record(), list[str](), list[str]()
    for name, kind in names:
        try:
            record.take(kind, browser_records.part(data, name), notes)
        except InputError:
            unread.append(name)
    if unread:
        notes.insert(0, f"Some of the work kept in this browser is damaged: {listed(unread, 8)}.")
    record.problem = " ".join(notes)
    return record
