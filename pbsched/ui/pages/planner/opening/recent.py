"""The work that this browser keeps for other tabs, open or closed, listed by name and time."""

from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import streamlit as st

from pbsched.errors import counted, listed
from pbsched.ui import scripts
from pbsched.ui.storage import keeping, parts
from pbsched.ui.widgets import dating, dialogs, text
from pbsched.ui.workspace import state
from pbsched.ui.workspace.state import Workspace
from pbsched.writing.display import brief_text

_SCRIPT = scripts.beside(keeping.__file__, "records", "recent")
_KEY = "recent-work"


def show(work: Workspace) -> None:
    answer = st.session_state.get(_KEY, {})
    if opened := answer.get("opened"):
        _open(work, opened["record"] if opened["own"] else None)
    place, entries = st.container(gap="xsmall"), answer.get("listed")
    with place:
        if entries == []:
            st.markdown("This browser keeps no work besides this tab's.")
        elif entries:
            st.caption("Opening one adds its pins to yours. Undo brings your current work back.")
        wanted = [entry["id"] for entry in entries or () if _is_chosen(entry)]
    data = {"listing": entries is None, "wanted": wanted[0] if wanted else None}
    events: dict[str, Any] = {f"on_{name}_change": lambda: None for name in ("listed", "opened")}
    st.components.v2.component("pbsched_recent", js=_SCRIPT)(key=_KEY, data=data, **events)


def _is_chosen(entry: dict[str, Any]) -> bool:
    """Draw one entry, with its button."""
    zone = ZoneInfo(name) if (name := dating.browser_zone()) else None
    about = [brief_text(datetime.fromtimestamp(entry["changed"] / 1000, zone))]
    about.append(counted(entry["jobs"], "job"))
    if pins := entry["pins"]:
        about.append(f"{counted(len(pins), 'pin')}: {listed(pins, 4)}")
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        title = text.plain(entry["name"][:80]) or "No name"
        st.markdown(f"**{title}**  \n:gray[{text.plain(' · '.join(about))}]", width="stretch")
        return st.button("Open this", key=f"recent {entry['id']}")


def _open(work: Workspace, record: object) -> None:
    other, problem = parts.read(record, state.first)
    if other is None:
        text.problems([problem])
        return
    work.follow(other.now)
    work.desk.notes += [problem] * bool(problem)
    work.desk.own_plan = other.desk.own_plan
    work.pins.gather([*other.pins.values()])
    work.past[:0] = other.set_aside
    dialogs.close()
    st.rerun()
