"""Keeps a session and the store alike: fetches what others change, and saves what has no version.

A step of work is saved as it is taken, by `Workspace.take`. The solver's plan, the pins and the
browser's own things are saved here, at the end of a run and before anything that takes long.

What is saved outside the versions is called a *part*: see parts.py. workspace/saving.py explains
revisions.
"""

from contextlib import suppress
from hashlib import sha256
from typing import Any

import streamlit as st

from pbsched.days import history
from pbsched.store import versions, workspaces
from pbsched.store.database import StoreError
from pbsched.store.versions import DELETED, Change
from pbsched.store.workspaces import Access, Entry
from pbsched.ui.storage import parts
from pbsched.ui.workspace.pages import Desk
from pbsched.ui.workspace.pins import Pins
from pbsched.ui.workspace.saving import Saved
from pbsched.ui.workspace.state import LINK_KEY, OWNER_KEY, WORK_KEY, Workspace, put_in_address

# The courier is a component that only hands its data to handshake.js. Its script needs the line
# break, since Streamlit would take a single line for the path of a file.
_COURIER = "export default ({ data }) =>\n  window.pbschedKept?.(data);"


def visit(work: Workspace, entry: Entry) -> None:
    """Open a workspace that is in the store."""
    with suppress(StoreError):
        save_parts(work)
    saved = Saved(work.saved.browser, entry, heard=entry.revision, original=entry.original)
    work.move_to(saved.fetch()[0], saved)
    work.desk, work.pins, work.earlier = Desk(), Pins(), None
    if entry.access == Access.EDIT:
        past, future = saved.steps()
        work.past, work.future = [*past, *work.past], [*future]
        found = _fetch_pins(work, entry, 0)
        if "desk" in found:
            parts.take_desk(work, found["desk"])
        saved.parts = parts.of_workspace(work)
    with suppress(StoreError):  # A full store can still be read.
        workspaces.visit(saved.browser, entry)


def _fetch_pins(work: Workspace, entry: Entry, after: int) -> dict[str, Any]:
    """Take the pins that were written or removed after a revision, and return all such parts."""
    found = versions.read_parts(entry.id, after)
    for name, data in found.items():
        if name.startswith(parts.PIN):
            work.saved.parts[name] = parts.take_pin(work, name, data)
    return found


def sync(work: Workspace) -> None:
    """Save what is not saved yet, and then take what others have changed."""
    saved = work.saved
    _save(work)
    if saved.entry is None or saved.unsaved:
        return
    try:
        if (entry := workspaces.find(saved.entry.key)) is None:
            # Someone has deleted the workspace. The work stays on screen, marked as not saved.
            saved.unsaved, saved.problem = Change("Kept"), DELETED
            return
        if entry.revision != saved.heard:
            _take_news(work)
            if entry.access == Access.EDIT:
                _fetch_pins(work, entry, saved.heard)
        saved.entry, saved.heard = entry, entry.revision
    except StoreError as error:
        saved.problem = str(error)


def _take_news(work: Workspace) -> None:
    """Go on from the store's latest version, if someone else has written it."""
    saved, desk = work.saved, work.desk
    number, revision, news = saved.number, saved.revision, desk.news
    latest, what = saved.fetch()
    if saved.revision == revision:
        return
    if desk.picked_batch:  # Its place may be another's now, so a dialog goes by one of its jobs.
        desk.pick(["job", desk.picked_jobs[0]] if desk.picked_jobs and work.dialog else None)
    work.follow(latest)
    # The same number means that no step was taken: only the solver's plan is new.
    desk.news = news if saved.number == number else f"From another browser or tab: {what}."


def _save(work: Workspace) -> None:
    """Save the plan and the parts that have changed. A failure is noted, and not raised."""
    saved = work.saved
    if (now := saved.save(work.now)) is not work.now:
        work.follow(now)
    try:
        if not saved.unsaved:
            save_parts(work)
        own = parts.of_browser(work)
        if changed := parts.changes(work.browser.parts, own):
            versions.write_parts(saved.browser, changed)
            work.browser.parts = own
    except StoreError as error:
        saved.problem = str(error)


def save_parts(work: Workspace) -> None:
    """Write those of the workspace's parts that have changed, if this session may."""
    saved, now = work.saved, parts.of_workspace(work)
    if saved.entry and saved.access == Access.EDIT and (changed := parts.changes(saved.parts, now)):
        if workspaces.find(saved.entry.key) is None:  # Someone has deleted it, as `sync` will say.
            return
        # A change of pins counts as work, which raises the revision so that others hear of it. The
        # first write of a workspace's parts does not.
        is_work = saved.parts and any(name.startswith(parts.PIN) for name in changed)
        revision = versions.write_parts(saved.entry.id, changed, saved.browser if is_work else "")
        if is_work and revision == saved.heard + 1:  # No other write came in between.
            saved.heard = revision
        saved.parts = now


def original_of(work: Workspace) -> Entry | None:
    """Return the plan in use of which this is a what-if, if this browser may change it."""
    with suppress(StoreError):
        for entry in workspaces.visited(work.saved.browser) if work.saved.original else ():
            if (entry.id, entry.access) == (work.saved.original, Access.EDIT):
                return entry
    return None


def adopt(work: Workspace, original: Entry) -> None:
    """Make a what-if's changes to the plan in use, beside whatever has happened to that since."""
    copy, pins, mine = work.saved, [*work.pins.values()], work.on_screen()
    assert copy.entry is not None
    # The copy's first version is the plan in use as it was when the copy was made.
    base, finished = copy.version(1), map(history.Row.from_data, versions.history(copy.entry.id))
    visit(work, original)
    work.pins.gather(pins)
    work.take(work.saved.merge(base, mine, work.now), "Adopted a what-if", [*finished])
    if not (work.saved.clashes or work.saved.unsaved):
        workspaces.delete(copy.entry.id)


def digest(token: str) -> str:
    """Return a short text by which to know a link again."""
    return sha256(token.encode(errors="replace")).hexdigest()[:16]


def keep(work: Workspace, *, edits_taken: bool = True) -> None:
    """Save what the page has changed, name the work in the address, and tell the browser.

    The browser holds back a change of page until it hears that the last edit has arrived (see
    leaving.js). A call before the page has drawn its widgets passes `edits_taken=False`, so that
    the browser goes on waiting.
    """
    entry, link = work.saved.entry, work.lessons.link
    is_lesson = work.page == "learn"  # Its address is handed out, so it must open no workspace.
    if edits_taken:
        work.browser.lesson_link = (
            f"{digest(link)} {entry.key}" if is_lesson and link and entry else ""
        )
    _save(work)
    key = work.saved.entry and work.saved.entry.key
    # The owner's key must not stay in an address that may be copied.
    put_in_address(**{OWNER_KEY: None})
    if not work.address_problem:
        if not is_lesson:  # With no store, the address at least holds the scenario.
            link = None if key else work.now.link or work.now.link_to_inputs
        put_in_address(**{WORK_KEY: None if is_lesson else key, LINK_KEY: link})
    state = st.session_state
    if place := state.get("couriers"):
        leaving = state.get("browser", {}).get("leaving") if edits_taken else None
        # One run may come here several times, and each courier needs a key of its own.
        state["couriers sent"] += 1
        data = {
            "key": key,
            "watched": key if work.saved.problem != DELETED else None,
            "heard": work.saved.heard,
            "retries": work.saved.problem not in ("", DELETED),
            "leaving": leaving,
            "run": workspaces.new_key(),  # The browser hears only of data that has changed.
        }
        with place:
            courier = st.components.v2.component("pbsched_courier", js=_COURIER)
            courier(key=f"courier {state['couriers sent']}", data=data)


def place_couriers() -> None:
    """Draw the place for the unseen components by which `keep` tells the browser what is saved."""
    st.session_state["couriers"] = st.container(key="unseen-keeping")
    st.session_state["couriers sent"] = 0
