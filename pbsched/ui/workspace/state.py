"""A session's work, which outlives pages and widgets. Each step of it is saved as it is taken.

A step changes `Workspace.now`, and becomes a numbered version in the store. A plan is *in use* once
its batches have lasting numbers. A *what-if* is a copy of such a plan, saved apart from it, in
which changes can be tried. snapshot.py says when a plan *stands*.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import cast

import streamlit as st

from pbsched.days import history
from pbsched.errors import InputError
from pbsched.model import Instance, Schedule
from pbsched.model.jobs import is_in_use
from pbsched.store.database import StoreError
from pbsched.store.versions import Change
from pbsched.store.workspaces import Entry
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.editing import Editing
from pbsched.ui.workspace.merging import RECORDED, merged
from pbsched.ui.workspace.pages import Browser, Desk, Lessons, Solves, Uploads
from pbsched.ui.workspace.pins import Pins
from pbsched.ui.workspace.saving import MOST_UNDO, Saved, what_changed
from pbsched.ui.workspace.snapshot import NOBODY, SOLVER, USER, Snapshot

# The address's parameters: a whole scenario packed into a link, the key of a saved workspace, and
# the owner's key, with which a browser may list all the work on the server.
LINK_KEY, WORK_KEY, OWNER_KEY = "s", "w", "owner"
# A step of Undo is the number of the version that it takes back. One that could not be saved is
# the work to go back to.
Step = int | Snapshot


@dataclass
class Workspace:
    """The work as it is `now`, where it is `saved`, the steps of Undo, and what the pages keep."""

    now: Snapshot
    saved: Saved
    past: list[Step] = field(default_factory=list)  # What Undo takes back, from the end.
    future: list[Step] = field(default_factory=list)  # The same for Redo.
    view: int = 0  # Counts the scenarios opened. A chart's zoom lasts until the next.
    address_problem: str = ""  # Why the address could not be opened.
    earlier: Entry | None = None  # The work that was open before a sample, a file or a link.
    pins: Pins = field(default_factory=Pins)
    page: str = ""  # The name of the module that draws the open page.
    next_page: str = ""  # Set by a page, for navigation.py to switch to.
    dialog: str = ""  # The one that is open.
    seed: int = 0  # Of the last random scenario.
    browser: Browser = field(default_factory=Browser)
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

    @property
    def is_live(self) -> bool:
        """Whether this is a plan in use, and not a what-if on a copy of one."""
        return is_in_use(self.now.plan) and not self.saved.original

    def on_screen(self) -> Snapshot:
        """Return the work with the plan that the user sees, even if that is only provisional.

        A provisional plan is shown while the solver is being compiled, and is never put into `now`.
        """
        shown = self.desk.shown and self.desk.shown.schedule
        if not self.now.planned_by and shown and shown.instance is self.now.instance:
            return self.now.planned(shown)
        return self.now

    def last_planned(self) -> Snapshot | None:
        """Return the latest work that has a plan and no mistake, or None if there is none.

        While a planner has a row half typed, the other pages go on showing this. The loads that the
        floor has recorded since are put into it.
        """
        now, desk = self.now, self.desk
        if now.planned_by and now.instance:
            return now
        if desk.last_planned[0] is not now:
            desk.last_planned = now, self._before_the_mistake()
        return desk.last_planned[1]

    def _before_the_mistake(self) -> Snapshot | None:
        """Return the latest earlier version that has a plan, with today's records in it.

        If those records do not fit its tables, the version is returned as it was.
        """
        now, tried = self.now, {self.draft}
        progress = {key: getattr(now.draft, key) for key in ("locked", "start", "memory")}
        for work in (each for each in self.saved.earlier() if each.planned_by):
            # Tables that are known to have a mistake are not parsed again. If the present ones have
            # none and only lack a plan, a version with the same tables will do.
            if (draft := replace(work.draft, **progress)) not in tried or now.instance:
                tried.add(draft)
                if work.instance:
                    recorded = replace(now if now.planned_by else work, draft=draft)
                    return recorded if recorded.instance else work
        return None

    # Steps

    def take(self, step: Snapshot, what: str = "", finished: Sequence[history.Row] = ()) -> None:
        """Go on to this work, as one step that can be undone.

        The list of versions says `what` it was, and the history gets the rows that are `finished`.
        """
        if step != self.now:
            rows = [row.to_data() for row in finished or _deleted_records(self.now, step)]
            change = Change(what or what_changed(self.now, step), finished=rows)
            self.past, self.future = [*self.past, *self._save(step, change)][-MOST_UNDO:], []

    def _save(self, step: Snapshot, change: Change) -> list[Step]:
        """Go on to this work and save it. Return the step that undoes it, if there is one."""
        before, saved = self.now, self.saved
        number, was_saved = saved.number, not saved.unsaved
        if was_saved:
            saved.remember(number, before)  # The solver may have planned it since it was saved.
        self.follow(saved.save(step, change))
        self.address_problem = ""
        # Undo can name a version only if the store has the work both before and after this step.
        if saved.unsaved or not was_saved or not number:
            return [before]
        # Where the merge left someone else's version as it was, there is nothing to undo.
        return [saved.number] if saved.is_mine else []

    def follow(self, work: Snapshot) -> None:
        """Make this the present work, with no step of Undo. It has been saved already."""
        if work.draft == self.draft:
            work = replace(work, draft=self.draft)  # That one has been parsed.
        else:
            self.draft.forget()
        self.now = work
        self.desk.changes, self.desk.news, self.desk.new_row = None, "", None

    def record(self, draft: Draft) -> None:
        """Take an edit of the tables or the settings."""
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

    def go_on(
        self,
        instance: Instance,
        found: Schedule | None,
        planned_by: str = SOLVER,
        what: str = "",
        finished: Sequence[history.Row] = (),
    ) -> None:
        """Take a change to this scenario together with a plan, which is `found` or yet to be."""
        self.take(self.now.changed_to(instance, found, planned_by), what, finished)
        if self.desk.picked_batch:  # Its place may be another's now.
            self.desk.pick(None)

    def undo(self) -> None:
        self._take_back(self.past, self.future, "Undo")

    def redo(self) -> None:
        self._take_back(self.future, self.past, "Redo")

    def _take_back(self, steps: list[Step], others: list[Step], what: str) -> None:
        """Take back one step of this browser's, and leave what others have done since.

        The step is the last of `steps`. Taking it back is a step too, which is added to `others`.
        """
        if not steps:
            return
        step, saved = steps.pop(), self.saved
        earlier_clashes = len(saved.clashes)
        if isinstance(step, Snapshot):
            others += self._save(step, Change(what))
            return
        try:
            # The change from that version to the one before it is made to the present work.
            work = saved.merge(saved.version(step), saved.version(step - 1), self.now)
        except StoreError as error:
            st.toast(str(error))
            return
        if any(clash.reasons == [RECORDED] for clash in saved.clashes[earlier_clashes:]):
            steps.append(step)  # Nor can the steps before it be taken back.
        elif work != self.now:
            others += self._save(work, Change(what, reverts=step))

    def insist(self) -> None:
        """Make this session's change after all, wherever it clashed with someone else's."""
        clashes, self.saved.clashes = self.saved.clashes, []
        for clash in clashes:
            self.take(merged(clash.base, clash.mine, self.now, mine_wins=True).work)

    # Other workspaces

    def open(self, other: Snapshot, notes: Sequence[str] = (), *, is_sample: bool = False) -> None:
        """Start a new workspace with the `other` work. The pins go along.

        If it has mostly the same jobs, the schedule on screen is kept, so that the Planner can say
        what changed.
        """
        before = self.desk.shown if self.now.has_jobs_of(other.draft) else None
        entry = self.saved.entry
        self.move_to(other, Saved(self.saved.browser, is_sample=is_sample))
        self.desk = Desk([*notes], before)
        # Going from one sample to the next must not lose the way back to the user's own work.
        if entry and not (entry.is_sample and self.earlier):
            self.earlier = None if entry.is_sample else entry

    def move_to(self, work: Snapshot, saved: Saved) -> None:
        """Leave this workspace for another. Work that is not saved can be brought back by Undo."""
        if self.saved.entry:
            self.now = self.saved.save(self.now)
        self.past, self.future = [self.now] if self.saved.unsaved else [], []
        self.saved, self.address_problem = saved, ""
        self.view += 1
        self.follow(saved.save(work))

    def branch(self) -> None:
        """Go on in a what-if copy of a plan in use, which nobody else sees until it is adopted."""
        if self.is_live and (entry := self.saved.entry):
            self.move_to(self.now, Saved(self.saved.browser, original=entry.id))

    def try_out(self, instance: Instance, name: str) -> None:
        """Take a what-if, and pin the work before it under this name, to compare the two."""
        seen = self.on_screen()
        self.branch()
        self.desk.baseline = self.pins.name_of(seen) or self.pins.add(seen, name)
        self.change(instance)

    def go_back_to(self, other: Snapshot, what: str) -> None:
        """Take a pin or an earlier version under the present name, as a what-if if need be."""
        self.branch()
        self.take(other.named(self.draft.name), what)
        self.desk = Desk(shown=self.desk.shown)


def _deleted_records(before: Snapshot, after: Snapshot) -> list[history.Row]:
    """Return the history of the finished jobs whose rows were deleted from a plan in use."""
    if len(after.draft.jobs) >= len(before.draft.jobs) or not is_in_use(before.plan):
        return []
    # A job's name is the first cell of its row.
    names = {row[0].strip() for row in after.draft.jobs}
    with suppress(InputError):
        if instance := before.instance:
            return [r for r in history.in_scenario(instance, before.plan) if r.job not in names]
    return []


def workspace() -> Workspace:
    """Return the work of the session that is running."""
    return cast(Workspace, st.session_state["workspace"])


def put_in_address(**values: object) -> None:
    """Set these query parameters, and remove those that are None."""
    for key, value in values.items():
        if value is None:
            st.query_params.pop(key, None)
        elif st.query_params.get(key) != str(value):
            st.query_params[key] = str(value)
