"""Adding an oven like one that is there, so that Compare can show what it bought."""

from dataclasses import replace

import streamlit as st

from pbsched.analysis.edits import with_oven_like
from pbsched.errors import counted
from pbsched.model.fields import MAX_OVENS
from pbsched.ui.widgets import text
from pbsched.ui.workspace.state import Workspace

_MOST_BUTTONS = 2  # More ovens than this get a menu.
_HELP = "It gets the same settings, hours, intervals and jobs. The scenario before it is pinned."
_ICON = ":material/add:"


def offer(work: Workspace) -> None:
    """Offer to copy an oven, with a button for each or, if there are many, a menu."""
    instance = work.draft.parsed.instance
    names = work.draft.oven_names
    unable = instance is None or len(names) >= MAX_OVENS
    if len(names) > _MOST_BUTTONS:
        chosen = st.menu_button(
            "Add an oven like", names, format_func=_brief, icon=_ICON, help=_HELP, disabled=unable
        )
        if chosen:
            _add(work, chosen)
        return
    for k, name in enumerate(names or [""]):
        label = f"Add an oven like {_brief(name) if len(names) > 1 else 'this one'}"
        if st.button(label, f"twin {k}", _HELP, icon=_ICON, disabled=unable):
            _add(work, name)


def _brief(name: str) -> str:
    return text.plain(name if len(name) <= 30 else name[:29] + "…")


def _add(work: Workspace, name: str) -> None:
    """Add a copy of the named oven, and pin the scenario as it was."""
    before = work.draft.parsed.instance
    assert before is not None
    after = with_oven_like(before, name)
    work.try_out(after, counted(len(before.shop), "oven"))
    # The plan of a lone oven need not name it, but from now on it must.
    plan = tuple(replace(row, oven=row.oven or after.ovens[0].name) for row in work.now.plan)
    work.now = replace(work.now, plan=plan)
    st.rerun()
