"""The list of saved work that a browser may open."""

from datetime import datetime
from zoneinfo import ZoneInfo

import streamlit as st

from pbsched.errors import counted
from pbsched.store import workspaces
from pbsched.store.database import StoreError
from pbsched.store.workspaces import Access, Entry
from pbsched.ui.widgets import dating, notices, text
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.state import Workspace
from pbsched.writing.display import brief_text

_MOST_LISTED = 30
_ACCESS = {Access.LOOK: "to look at", Access.FLOOR: "for the floor"}


def show(work: Workspace) -> None:
    """List the plans in use, and then the latest of the rest. Untouched samples are left out."""
    try:
        is_owner, own = work.browser.is_owner, work.saved.entry
        found = workspaces.everything() if is_owner else workspaces.visited(work.saved.browser)
    except StoreError as error:
        text.problems([str(error)])
        return
    entries = [each for each in found if not (each.is_sample or (own and each.id == own.id))]
    whose = (
        "on this server, as you have the owner's key"
        if is_owner
        else "that this browser has opened"
    )
    st.caption(f"{'Other work' if entries else 'There is no other work'} {whose}.")
    if len(entries) > _MOST_LISTED:
        wanted = st.text_input("Search by name", width=280).casefold()
        entries = [each for each in entries if wanted in each.name.casefold()]
    for k, entry in enumerate(sorted(entries, key=lambda each: not each.is_in_use)[:_MOST_LISTED]):
        with line(border=True, wrap=False):
            st.markdown(f"**{notices.title(entry)}**  \n:gray[{_about(entry)}]", width="stretch")
            if st.button("Open this", f"open work {k} {entry.look_key}"):
                notices.opener(work, entry)()
                st.rerun()


def _about(entry: Entry) -> str:
    kind = "In use" if entry.is_in_use else "What-if" if entry.original else ""
    facts = kind, counted(entry.orders, "order"), when(entry.changed), _ACCESS.get(entry.access)
    return " · ".join(filter(None, facts))


def when(seconds: float) -> str:
    """Word a time of the store's by the browser's clock."""
    zone = ZoneInfo(name) if (name := dating.browser_zone()) else None
    return brief_text(datetime.fromtimestamp(seconds, zone).replace(second=0, microsecond=0))
