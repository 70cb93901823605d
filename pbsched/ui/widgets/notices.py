"""What stands above every page: work that is not saved, a clash, and a what-if to adopt.

A clash is a change that someone else's got in the way of. A what-if is a copy of a plan in use, and
to adopt it is to make its changes to that plan.
"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pbsched.store import workspaces
from pbsched.store.database import StoreError
from pbsched.store.workspaces import Access, Entry
from pbsched.ui import edits
from pbsched.ui.storage import keeping
from pbsched.ui.widgets import text
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.merging import RECORDED
from pbsched.ui.workspace.state import Workspace


def show(work: Workspace) -> None:
    """Draw each notice that applies."""
    saved = work.saved
    if work.address_problem:
        text.problems([work.address_problem])
    if saved.problem:
        then = (
            " Until then, Export keeps a copy of your work." if saved.access == Access.EDIT else ""
        )
        st.error(f"**Not saved.** {text.plain(saved.problem)}{then}", icon=":material/cloud_off:")
    if saved.clashes:
        _clashes(work)
    for k, (problem, record) in enumerate(work.browser.unread):
        with line():
            st.warning(f"{text.plain(problem)} It stays in the browser as it is.")
            st.download_button(
                "Save a copy",
                partial(str, record),
                "kept.json",
                key=f"unread {k}",
                on_click="ignore",
            )
            dismiss = partial(work.browser.unread.remove, (problem, record))
            st.button("Dismiss", f"dismiss {k}", on_click=dismiss)
    if saved.access != Access.EDIT or work.page == "learn":
        return
    if original := keeping.original_of(work):
        _what_if(work, original)
    elif work.earlier and work.earlier.is_in_use and work.page == "planner":
        with line(key="banner"):
            st.markdown(f"This is other work. **{title(work.earlier)}** is as you left it.")
            st.button("Back to the plan in use", on_click=opener(work, work.earlier))
            st.button(
                "Hide",
                "hide earlier",
                type="tertiary",
                on_click=partial(setattr, work, "earlier", None),
            )


def title(entry: Entry) -> str:
    return text.plain(entry.name[:80]) or "No name"


def on_store(work: Workspace, action: Callable[..., object], *args: object) -> Callable[[], None]:
    """Return a callback that takes the edits first, and says so if the store then fails."""

    def act() -> None:
        try:
            action(*args)
        except StoreError as error:
            st.toast(text.plain(str(error)), duration="long")

    return edits.after_edits(work, act)


def opener(work: Workspace, entry: Entry) -> Callable[[], None]:
    """Return a callback that opens a workspace in the Planner."""

    def open_it() -> None:
        keeping.visit(work, entry)
        work.dialog, work.next_page = "", "" if work.page == "planner" else "planner"

    return on_store(work, open_it)


def _clashes(work: Workspace) -> None:
    """Say what clashed with someone else's change, and let the user choose a side."""
    reasons = [reason for clash in work.saved.clashes for reason in clash.reasons]
    with line(key="clash"):
        if {*reasons} == {RECORDED}:
            st.markdown(f"{RECORDED} **Work** has the earlier versions.", width="stretch")
            st.button("OK", on_click=work.saved.clashes.clear)
            return
        said = "**Someone else changed this just before you, and theirs stands.**"
        st.markdown(f"{said}\n\n{text.bullets(reasons)}", width="stretch")
        st.button("Use mine", on_click=edits.after_edits(work, work.insist))
        st.button("Keep theirs", on_click=work.saved.clashes.clear)


def _what_if(work: Workspace, original: Entry) -> None:
    """Say that this is a what-if, and offer to adopt, discard or leave it."""

    def discard() -> None:
        copy = work.saved.entry
        keeping.visit(work, original)
        if copy:
            workspaces.delete(copy.id)

    with line(key="banner"):
        st.markdown(
            f"**A what-if, on a copy of {title(original)}.** The plan in use is unchanged.",
            width="stretch",
        )
        st.button(
            "Adopt it", type="primary", on_click=on_store(work, keeping.adopt, work, original)
        )
        st.button("Discard it", on_click=on_store(work, discard))
        st.button("Back to the plan in use", type="tertiary", on_click=opener(work, original))
