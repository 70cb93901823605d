"""A session's work, which outlives pages and widgets, and the address that holds it."""

from dataclasses import dataclass, field, replace
from typing import cast

import streamlit as st

from pbsched.errors import InputError
from pbsched.model import Instance, Schedule
from pbsched.samples import PAPER, samples
from pbsched.scenarios import links
from pbsched.ui.workspace import startup
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.editing import Editing
from pbsched.ui.workspace.pages import Desk, Lessons, Solves, Uploads
from pbsched.ui.workspace.pins import Pins
from pbsched.ui.workspace.snapshot import NOBODY, SOLVER, USER, Snapshot

MOST_UNDO = 100
MOST_SET_ASIDE = 5
LINK_KEY = "s"


@dataclass
class Workspace:
    """The work as it is `now`, the steps to undo and redo, and what the pages keep."""

    now: Snapshot
    past: list[Snapshot] = field(default_factory=list)
    future: list[Snapshot] = field(default_factory=list)
    view: int = 0  # Counts the scenarios opened. A chart's zoom lasts until the next.
    link_problem: str = ""
    is_untouched: bool = False  # It is as the last link or FILE had it, or the example.
    launch: str = ""  # That of the last FILE.
    set_aside: list[Snapshot] = field(default_factory=list)  # For those. It outlasts a reload.
    pins: Pins = field(default_factory=Pins)
    page: str = ""
    next_page: str = ""  # Set by a page, for the frame to switch to.
    dialog: str = ""  # The one that is open.
    welcomed: bool = False  # Whether the user has put the first screen's words away.
    seed: int = 0  # Of the last random scenario.
    editing: Editing = field(default_factory=Editing)
    desk: Desk = field(default_factory=Desk)
    solves: Solves = field(default_factory=Solves)
    uploads: Uploads = field(default_factory=Uploads)
    lessons: Lessons = field(default_factory=Lessons)

    @property
    def draft(self) -> Draft:
        return self.now.draft

    @property
    def by_user(self) -> bool:
        """Whether the plan was made or chosen by hand, and so is not the solver's to change."""
        return self.now.planned_by == USER

    def on_screen(self) -> Snapshot:
        """Return the work to put aside. That includes a provisional plan, which does not stand."""
        shown = self.desk.shown and self.desk.shown.schedule
        if not self.now.planned_by and shown and shown.instance is self.now.instance:
            return self.now.planned(shown)
        return self.now

    def take(self, step: Snapshot) -> None:
        """Go on to this work, as one step that can be undone."""
        if step != self.now:
            if step.draft == self.draft:
                step = replace(step, draft=self.draft)  # That one has been parsed.
            else:
                self.draft.forget()
            self.past = [*self.past[1 - MOST_UNDO :], self.now]
            self.future, self.link_problem = [], ""
            self._go_to(step)

    def _go_to(self, step: Snapshot) -> None:
        self.now, self.is_untouched = step, False
        self.desk.changes, self.desk.news, self.desk.new_row = None, "", None

    def record(self, draft: Draft) -> None:
        """Take an edit."""
        self.take(self.now.edited(draft))

    def move(self, schedule: Schedule) -> None:
        """Take a plan made or chosen by hand."""
        self.take(self.now.planned(schedule, USER))
        self.desk.newcomers = set()

    def hand_back(self) -> None:
        """Leave the plan to the solver again."""
        self.take(replace(self.now, planned_by=NOBODY))

    def change(self, instance: Instance) -> None:
        """Take a change to this scenario that was made outside its tables."""
        self.record(self.draft.changed_to(instance))

    def go_on(self, instance: Instance, found: Schedule | None, planned_by: str = SOLVER) -> None:
        """Take such a change, and with it a plan that has been `found` or is yet to be."""
        step = Snapshot(self.draft.changed_to(instance), instance.plan or self.now.plan)
        self.take(step.planned(found, planned_by) if found else step)
        if self.desk.picked and self.desk.picked[0] == "batch":  # Its place may be another's now.
            self.desk.pick(None)

    def try_out(self, instance: Instance, name: str) -> None:
        """Take such a change, and pin the work before it under this name, to compare the two."""
        seen = self.on_screen()
        self.desk.baseline = self.pins.name_of(seen) or self.pins.add(seen, name)
        self.change(instance)

    def open(self, other: Snapshot, notes: list[str] | None = None) -> None:
        """Take another scenario. If it has the same jobs, the planner says what it changed."""
        before = self.desk.shown if self.now.has_jobs_of(other.draft) else None
        self.take(other)
        self.view += 1
        self.desk = Desk(notes or [], before)

    def follow(self, other: Snapshot) -> None:
        """Take the work of a link, a FILE or another tab, and set the user's own work aside."""
        if other != self.now and other != Snapshot(self.draft):
            if not self.is_untouched:
                self.set_aside = [*self.set_aside[1 - MOST_SET_ASIDE :], self.now]
            self.open(other)
            self.is_untouched, self.desk.shown = True, None

    def undo(self) -> None:
        self._step(self.past, self.future)

    def redo(self) -> None:
        self._step(self.future, self.past)

    def _step(self, source: list[Snapshot], other: list[Snapshot]) -> None:
        if source:
            other.append(self.now)
            step = source.pop()
            self.set_aside = [each for each in self.set_aside if each != step]
            if step.draft.name != self.draft.name:
                self.view, self.desk.notes, self.desk.view = self.view + 1, [], ""
            self._go_to(step)

    def link(self) -> str | None:
        """The token for the address. It leaves the plan out if only the inputs fit."""
        return self.now.link or self.now.link_to_inputs


def first() -> Workspace:
    """What a new user sees."""
    given = Snapshot.of(startup.instance or samples()[PAPER])
    return Workspace(given, is_untouched=True, launch=startup.LAUNCH if startup.instance else "")


def begin(kept: Workspace | None = None, arrival: str = "new") -> Workspace:
    """Start the session on the kept work, or on a link or a FILE that is newer.

    The `arrival` is "reload" or "back" if the work is this tab's own, and it came by that button.
    The address follows every edit, so after a reload it differs only if keeping failed, or if a
    lesson put just a part of the scenario there.
    """
    work = kept or first()
    if token := st.query_params.get(LINK_KEY):
        is_own = arrival == "back" or (arrival == "reload" and st.query_params.get("on") == "part")
        if not kept or not (is_own or token == work.link()):
            try:
                notes: list[str] = []
                work.follow(Snapshot.from_data(links.unpack(token), notes))
                work.desk.notes += notes
            except InputError as error:
                work.link_problem = f"The scenario in this link could not be opened. {error}"
    elif startup.instance and arrival == "new" and work.launch != startup.LAUNCH:
        work.follow(Snapshot.of(startup.instance))
        work.launch = startup.LAUNCH
    if not kept:
        work.past = []
    st.session_state["workspace"] = work
    return work


def workspace() -> Workspace:
    return cast(Workspace, st.session_state.get("workspace") or begin())


def put_in_address(**values: object) -> None:
    """Set these query parameters, and remove those that are None. It adds no step for Back."""
    for key, value in values.items():
        if value is None:
            st.query_params.pop(key, None)
        elif st.query_params.get(key) != str(value):
            st.query_params[key] = str(value)


def keep_in_address(work: Workspace) -> None:
    """A lesson's address is handed out, so it holds no more than the lesson needs."""
    if not work.link_problem:
        put_in_address(**{LINK_KEY: work.lessons.link if work.page == "learn" else work.link()})
