"""Which work a new session opens, and taking in what an earlier release kept in its browser.

Earlier releases had no store on the server, and kept a *record* of each tab's work in the browser.
"""

import json
import secrets
from contextlib import suppress
from dataclasses import dataclass, field

import streamlit as st

from pbsched.errors import InputError
from pbsched.samples import PAPER, samples
from pbsched.scenarios import links
from pbsched.store import versions, workspaces
from pbsched.store.database import StoreError
from pbsched.store.versions import Change
from pbsched.store.workspaces import Access, Entry
from pbsched.ui.storage import browser_records, keeping, parts
from pbsched.ui.workspace import startup
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.saving import Saved
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import LINK_KEY, OWNER_KEY, WORK_KEY, Workspace

_UNKNOWN = (
    "No work is saved here under this address. It may have been deleted, or cut short when it was "
    "copied. Other work is open instead."
)


def for_browser(browser: str) -> Workspace:
    """Return a session with what is remembered of a browser, and no work yet."""
    work = Workspace(Snapshot(Draft()), Saved(browser))
    with suppress(StoreError):  # The first save says what is wrong.
        parts.take_browser(work, versions.read_parts(browser))
    work.browser.parts = parts.of_browser(work)
    return work


@dataclass
class Imported:
    """The workspaces that were made of a browser's old records.

    Several tabs often held the same work, which is saved only once.
    """

    made: list[Workspace] = field(default_factory=list)

    def take(self, work: Workspace, record_id: str, data: object) -> None:
        """Make a workspace of a record's work, and one of each that a link or file displaced."""
        record = browser_records.read(data)
        work.uploads.answers |= record.answers
        work.lessons.attempts |= record.lessons.attempts
        work.lessons.plans |= record.lessons.plans
        work.browser.welcomed |= record.welcomed
        if record.problem:
            work.browser.unread.append((record.problem, json.dumps(data)))
        saved = work.saved.browser
        others = [Workspace(each, Saved(saved)) for each in record.set_aside]
        if now := record.now or next(iter(record.pins.values()), None):
            others.append(Workspace(now, Saved(saved), pins=record.pins, desk=record.desk))
        # A record counts as imported only if it was read and all its work is saved. Otherwise the
        # next visit tries again. The list makes sure that each is tried, even after a failure.
        if all([*map(self._add, others)]) and data is not None:
            work.browser.imported.append(record_id)

    def _add(self, work: Workspace) -> bool:
        """Save this work unless an equal one has been, and return whether it is safe."""
        saved = work.saved
        try:
            for other in self.made:
                if (other.now, other.pins) == (work.now, work.pins) and other.saved.entry:
                    workspaces.visit(saved.browser, other.saved.entry)
                    return True
            content, change = saved.content(work.now), Change("Moved here from the browser")
            made = versions.create(saved.browser, content, change, is_limited=False)
            saved.entry = workspaces.find(made)
            keeping.save_parts(work)
        except StoreError:
            return False
        self.made.append(work)
        return True

    def with_draft(self, draft: Draft) -> Entry | None:
        """Return the latest workspace that was made with this draft, if one was."""
        return next((work.saved.entry for work in self.made[::-1] if work.draft == draft), None)


def open_address(work: Workspace, imported: Imported) -> None:
    """Open the work that the address names, by its key or as a link, or else the usual work."""
    asked, problem = st.query_params, ""
    given = asked.get(OWNER_KEY, "").encode(errors="replace")
    work.browser.is_owner = secrets.compare_digest(given, startup.OWNER_KEY.encode())
    try:
        if key := asked.get(WORK_KEY):
            problem = "" if _visit(work, key) else _UNKNOWN
        elif token := asked.get(LINK_KEY):
            _open_link(work, token, imported)
    except StoreError as error:
        problem = f"The work at this address could not be opened. {error}"
    except InputError as error:
        problem = f"The scenario in this link could not be opened. {error}"
    if not work.view:  # No work has been opened.
        _open_unnamed(work)
    work.address_problem = problem


def _visit(work: Workspace, key: str) -> bool:
    """Open the workspace with this key, and return whether there is one."""
    if entry := workspaces.find(key):
        keeping.visit(work, entry)
    return entry is not None


def _open_link(work: Workspace, token: str, imported: Imported) -> None:
    """Start a workspace from a link, unless the browser has one for that link already.

    It has if one of its lessons put the link in the address, or if an old record that has just been
    imported holds the same draft.
    """
    digest, _, key = work.browser.lesson_link.partition(" ")
    if digest == keeping.digest(token) and _visit(work, key):
        return
    notes: list[str] = []
    linked = Snapshot.from_data(links.unpack(token), notes)
    if own := imported.with_draft(linked.draft):
        keeping.visit(work, own)
    else:
        work.open(linked, notes)


def _open_unnamed(work: Workspace) -> None:
    """Open the work for an address that names none. The first of these that there is counts.

    1. The FILE of `pbsched app FILE`, once for each browser and each start of the app.
    2. The latest work that this browser may edit. What-ifs come later, and untouched samples last.
    3. FILE again, or else the paper's example, as a sample.
    """
    if startup.instance and work.browser.launch != startup.LAUNCH:
        work.open(Snapshot.of(startup.instance))
        work.browser.launch = startup.LAUNCH if work.saved.entry else ""
        return
    with suppress(StoreError):
        own = [
            each for each in workspaces.visited(work.saved.browser) if each.access == Access.EDIT
        ]
        if own:
            keeping.visit(work, min(own, key=lambda each: (each.is_sample, bool(each.original))))
            return
    work.open(Snapshot.of(startup.instance or samples()[PAPER]), is_sample=True)
