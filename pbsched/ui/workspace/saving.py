"""Saves a session's work in the store as it changes, and fetches what others have saved.

The store counts in two ways. A version's *number* rises with each step of work. A workspace's
*revision* rises with each write that others must hear of, which may also be a pin, or the solver's
plan put into the latest version. A version carries the revision at which it was last written.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from pbsched.errors import InputError, listed
from pbsched.model.fields import TABLES
from pbsched.model.jobs import is_in_use
from pbsched.store import versions, workspaces
from pbsched.store.database import StoreError, packed, unpacked
from pbsched.store.versions import Change, Content
from pbsched.store.workspaces import Access, Entry
from pbsched.ui.workspace.draft import SHOWN, Draft
from pbsched.ui.workspace.merging import merged
from pbsched.ui.workspace.snapshot import Snapshot, plan_data
from pbsched.writing.display import heading

MOST_UNDO = 100


class Clash(NamedTuple):
    """A change from `base` to `mine`, of which some part was not taken, with the reasons."""

    base: Snapshot
    mine: Snapshot
    reasons: list[str]


@dataclass
class Saved:
    """A session's hold on one workspace. It has no `entry` until it has first been saved."""

    browser: str
    entry: Entry | None = None
    latest: Snapshot | None = None  # The last version that this session has seen.
    number: int = 0  # That version's number.
    revision: int = 0  # That version's revision, on which the next write builds.
    heard: int = 0  # The workspace's revision, up to which this session has seen every write.
    unsaved: Change | None = None  # What the store has yet to take.
    problem: str = ""  # Why it has not.
    original: str | None = None  # For a what-if, the id of the workspace that it is a copy of.
    is_sample: bool = False  # Whether the first save is of a sample that was only looked at.
    is_mine: bool = False  # Whether this session wrote the latest version.
    has_company: bool = False  # Whether someone else has written during this session.
    clashes: list[Clash] = field(default_factory=list)
    parts: dict[str, object] = field(default_factory=dict)  # As they were last read or written.
    _versions: dict[int, Snapshot] = field(default_factory=dict)
    # The draft that was last packed for the store, and its bytes.
    _tables: tuple[Draft | None, bytes] = (None, b"")

    @property
    def access(self) -> Access:
        return self.entry.access if self.entry else Access.EDIT

    def save(self, work: Snapshot, change: Change | None = None) -> Snapshot:
        """Save work as a new version, and return it merged with what others have saved meanwhile.

        With no `change`, only the solver has been at work, and the latest version is replaced. If
        the store fails, the `problem` says why, and the next call tries again.
        """
        # The change that could not be saved goes into this version, with its rows of history.
        if change and self.unsaved:
            change = Change(change.what, None, [*self.unsaved.finished, *change.finished])
        change = change or self.unsaved
        # The floor's address may save a step, but only a planner's may save the solver's plan.
        if self.access < (Access.FLOOR if change else Access.EDIT):
            return work
        try:
            if self.entry is None:
                self._create(work, change or Change("Opened"))
            elif change or work != self.latest:
                work = self._write(self.entry, work, change)
        except StoreError as error:
            self.unsaved, self.problem = change, str(error)
        else:
            self.unsaved, self.problem = None, ""
        return work

    def _create(self, work: Snapshot, change: Change) -> None:
        """Add a workspace to the store, with this work as its first version."""
        workspace = versions.create(
            self.browser,
            self.content(work),
            change,
            original=self.original,
            is_sample=self.is_sample and not self.unsaved,
        )
        self.entry, self.heard = workspaces.find(workspace), 1
        self._note(work, 1, 1)

    def _write(self, entry: Entry, work: Snapshot, change: Change | None) -> Snapshot:
        """Write the work, and return it as it was saved.

        Whenever someone else has written first, it is merged with theirs and tried again.
        """
        while not (
            written := versions.write(
                entry.id, self.revision, self.browser, self.content(work), change
            )
        ):
            if change is None:  # The solver's plan gives way, and the next fetch brings theirs.
                return work
            base = self.latest
            assert base is not None
            theirs = self.fetch()[0]
            work = self.merge(base, work, theirs)
            if work == theirs:
                return theirs
        self._note(work, *written)
        self.is_mine = self.is_mine or bool(change)
        # If no other write came in between, there is nothing to fetch.
        if self.revision == self.heard + 1:
            self.heard = self.revision
        return work

    def merge(self, base: Snapshot, mine: Snapshot, theirs: Snapshot) -> Snapshot:
        """Return their work with my change, and note what clashes."""
        work, reasons = merged(base, mine, theirs)
        if reasons:
            self.clashes.append(Clash(base, mine, reasons))
        return work

    def fetch(self) -> tuple[Snapshot, str]:
        """Return the latest version, and what changed with it."""
        assert self.entry is not None
        version, tables, plan = versions.read(self.entry.id)
        if self.latest is None or version.revision != self.revision:
            if self.latest:
                self.has_company, self.is_mine = True, False
            self._note(snapshot_of(tables, plan), version.number, version.revision)
        assert self.latest is not None
        return self.latest, version.what

    def _note(self, work: Snapshot, number: int, revision: int) -> None:
        """Note that this work is the store's latest version."""
        self.latest, self.number, self.revision = work, number, revision
        self.remember(number, work)

    def remember(self, number: int, work: Snapshot) -> None:
        """Keep a version at hand for Undo, as this session has it."""
        self._versions[number] = work
        if len(self._versions) > MOST_UNDO:
            del self._versions[next(iter(self._versions))]

    def version(self, number: int) -> Snapshot:
        """Return the version with this number. It is a StoreError if that is no longer kept."""
        assert self.entry is not None
        if number not in self._versions:
            self.remember(number, snapshot_of(*versions.read(self.entry.id, number)[1:]))
        return self._versions[number]

    def earlier(self) -> Iterator[Snapshot]:
        """Yield the versions before the latest, the newest first, while they can be read."""
        with suppress(StoreError):
            for version in versions.listed(self.entry.id) if self.entry else ():
                if version.number < self.number:
                    yield self.version(version.number)

    def steps(self) -> tuple[list[int], list[int]]:
        """Return the numbers of this browser's versions that Undo and Redo would take back.

        Both lists are rebuilt by going through its versions from the oldest. One that reverts the
        last of `past` was an Undo, one that reverts the last of `future` was a Redo, and any other
        was a new step.
        """
        assert self.entry is not None
        kept = versions.listed(self.entry.id, versions.LATEST_KEPT)
        past, future = list[int](), list[int]()
        # The oldest that is listed is left out, as it has none before it to go back to.
        for version in (each for each in kept[-2::-1] if each.author == self.browser):
            if [version.reverts] == past[-1:]:
                past, future = past[:-1], [*future, version.number]
            elif [version.reverts] == future[-1:]:
                past, future = [*past, version.number], future[:-1]
            else:
                past, future = [*past, version.number], []
        return past[-MOST_UNDO:], future

    def content(self, work: Snapshot) -> Content:
        """Return work as the store takes it."""
        draft = work.draft
        if self._tables[0] is not draft:
            self._tables = draft, packed(draft.to_data())
        # A row with no order counts as an order of its own, and a blank row as none.
        orders = {
            order or k
            for k, order in enumerate(draft.column("jobs", "order"))
            if any(draft.jobs[k])
        }
        plan = packed(plan_data(work.plan, work.planned_by))
        return Content(self._tables[1], plan, draft.name, len(orders), is_in_use(work.plan))


def snapshot_of(tables: bytes, plan: bytes) -> Snapshot:
    """Return the work of a version in the store."""
    try:
        return Snapshot.with_plan(Draft.from_data(unpacked(tables)), unpacked(plan), [])
    except InputError as error:
        raise StoreError(f"This saved work cannot be read, and is left as it is. {error}") from None


def what_changed(before: Snapshot, after: Snapshot) -> str:
    """Name the tables and settings in which two versions differ."""
    old, new = before.draft, after.draft
    keys = (key for key in SHOWN if getattr(old, key) != getattr(new, key))
    names = [new.title_of(key) if key in TABLES else heading(key) for key in keys]
    return f"Changed the {listed(names, 3).lower() or 'plan'}"
