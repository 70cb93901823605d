"""A session's work, which outlives pages and widgets, and the address that holds it."""

from dataclasses import dataclass, field
from typing import NamedTuple, cast

import streamlit as st

from pbsched.errors import InputError
from pbsched.model import Instance
from pbsched.samples import PAPER, samples
from pbsched.scenarios import links, scenario
from pbsched.ui.workspace import startup
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import Desk, Editors, Lessons, NamedPlan, Solves, Uploads

MOST_UNDO = 100
MOST_SET_ASIDE = 5
LINK_KEY = "s"
_MOST_LINKED = 30_000  # More names than this never fit in a link, and trying takes seconds.


class Step(NamedTuple):
    """What undo brings back."""

    draft: Draft
    own: NamedPlan | None


@dataclass
class Workspace:
    """`version` counts the changes that the editors did not make, and must start afresh from."""

    draft: Draft
    own: NamedPlan | None = None  # A plan made by hand, which then stands for the solver's.
    past: list[Step] = field(default_factory=list)
    future: list[Step] = field(default_factory=list)
    version: int = 0
    view: int = 0  # Counts the scenarios opened. A chart's zoom lasts until the next.
    link_problem: str = ""
    given: Draft | None = None  # As the last link or FILE had it, or the example.
    launch: str = ""  # That of the last FILE.
    set_aside: list[Step] = field(default_factory=list)  # For those. It outlasts a reload.
    pins: dict[str, Instance] = field(default_factory=dict)
    pins_as_typed: dict[str, Draft] = field(default_factory=dict)  # Not those from a file.
    pinned_plans: dict[str, NamedPlan | None] = field(default_factory=dict)  # As last shown.
    page: str = ""
    next_page: str = ""  # Set by a page, for the frame to switch to.
    dialog: str = ""  # The one that is open.
    welcomed: bool = False  # Whether the user has put the first screen's words away.
    seed: int = 0  # Of the last random scenario.
    editors: Editors | None = None
    desk: Desk = field(default_factory=Desk)
    solves: Solves = field(default_factory=Solves)
    uploads: Uploads = field(default_factory=Uploads)
    lessons: Lessons = field(default_factory=Lessons)
    _link: tuple[Draft, str | None] | None = None

    def record(self, draft: Draft) -> None:
        """Take an edit, as one step that can be undone."""
        self._take(Step(draft, self.own))

    def move(self, plan: NamedPlan | None) -> None:
        """Take a plan made by hand or, with None, go back to the solver's."""
        self._take(Step(self.draft, plan))
        self.desk.newcomers = set()

    def _take(self, step: Step) -> None:
        if step != (now := Step(self.draft, self.own)):
            if step.draft != self.draft:
                self.draft.forget()
                self.draft = step.draft
            self.past = [*self.past[1 - MOST_UNDO :], now]
            self.own, self.future, self.link_problem = step.own, [], ""

    def change(self, instance: Instance) -> None:
        """Take a change to this scenario that was made outside its editors."""
        self.record(self.draft.changed_to(instance))
        self.version += 1

    def replan(self, instance: Instance, near: NamedPlan | None = None) -> None:
        """Take such a change and hand the plan back to the solver, as one step."""
        self._take(Step(self.draft.changed_to(instance), None))
        self.version += 1
        self.desk.last_plan = near or self.desk.last_plan

    def open(self, draft: Draft, notes: list[str] | None = None) -> None:
        """Take another scenario."""
        self._take(Step(draft, None))
        self.version += 1
        self.view += 1
        self.desk = Desk(notes or [])

    @property
    def is_untouched(self) -> bool:
        return self.own is None and self.draft == self.given

    def follow(self, draft: Draft) -> None:
        """Take the scenario of a link or a FILE, and set the user's own work aside."""
        if draft != self.draft:
            if not self.is_untouched:
                self.set_aside = [*self.set_aside[1 - MOST_SET_ASIDE :], Step(self.draft, self.own)]
            self.open(draft)
            self.given = draft

    def unpin(self, name: str) -> None:
        self.pins.pop(name, None)
        self.pins_as_typed.pop(name, None)
        self.pinned_plans.pop(name, None)

    def undo(self) -> None:
        self._step(self.past, self.future)

    def redo(self) -> None:
        self._step(self.future, self.past)

    def _step(self, source: list[Step], other: list[Step]) -> None:
        if source:
            other.append(Step(self.draft, self.own))
            draft, self.own = step = source.pop()
            self.set_aside = [each for each in self.set_aside if each != step]
            if draft != self.draft:
                if draft.name != self.draft.name:
                    self.view, self.desk.notes = self.view + 1, []
                self.draft = draft
                self.version += 1

    def link(self) -> str | None:
        """The draft for the address, or None if it is too large."""
        if self._link is None or self._link[0] is not self.draft:
            self._link = self.draft, _link_to(self.draft)
        return self._link[1]


def _link_to(draft: Draft) -> str | None:
    """The scenario, unless that would lose how something was typed."""
    if len({job[0] for job in draft.jobs}) > _MOST_LINKED:
        return None
    typed, instance = links.pack(draft.to_data()), draft.parsed.instance
    if instance and (typed is None or Draft.of(instance) == draft):
        return links.pack(scenario.to_data(instance)) or typed
    return typed


def first() -> Workspace:
    """What a new user sees."""
    draft = Draft.of(startup.instance or samples()[PAPER])
    return Workspace(draft, given=draft, launch=startup.LAUNCH if startup.instance else "")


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
                work.follow(_draft_in(token))
            except InputError as error:
                work.link_problem = f"The scenario in this link could not be opened. {error}"
    elif startup.instance and arrival == "new" and work.launch != startup.LAUNCH:
        work.follow(Draft.of(startup.instance))
        work.launch = startup.LAUNCH
    if not kept:
        work.past = []
    st.session_state["workspace"] = work
    return work


def _draft_in(token: str) -> Draft:
    data = links.unpack(token)
    typed = isinstance(data, dict) and "draft" in data
    return Draft.from_data(data) if typed else Draft.of(scenario.from_data(data))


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
