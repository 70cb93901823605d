"""Pinning the current scenario under a name."""

from dataclasses import replace

import streamlit as st

from pbsched.model import Instance
from pbsched.ui.widgets import text
from pbsched.ui.workspace.state import Workspace

CURRENT = "Current"


def add(work: Workspace, instance: Instance, name: str) -> str:
    """A name that is taken gets a number, so that no pin is lost."""
    stem = " ".join(filter(str.isprintable, name.split()))[:80] or f"Pin {len(work.pins) + 1}"
    numbered = (stem if k == 1 else f"{stem} ({k})" for k in range(1, len(work.pins) + 3))
    free = next(each for each in numbered if each not in work.pins and each != CURRENT)
    work.pins[free] = replace(instance, name=free)
    return free


def form(work: Workspace) -> None:
    def pin() -> None:
        if instance := work.draft.parsed.instance:
            name = add(work, instance, st.session_state["pin name"])
            work.pins_as_typed[name] = replace(work.draft, name=name)
            st.toast(f"Pinned as {text.plain(name)}. See it under Compare.", icon=":material/keep:")

    with st.form("pin", clear_on_submit=True, border=False):
        st.text_input(
            "Name this scenario",
            key="pin name",
            placeholder=f"Pin {len(work.pins) + 1}",
            max_chars=80,
        )
        st.form_submit_button("Pin it", type="primary", on_click=pin)
