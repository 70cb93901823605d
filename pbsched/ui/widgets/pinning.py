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


def pin(work: Workspace, name: str) -> str:
    """Pin the current scenario, which must have no mistake."""
    assert work.draft.parsed.instance is not None
    name = add(work, work.draft.parsed.instance, name)
    work.pins_as_typed[name] = replace(work.draft, name=name)
    work.pinned_plans[name] = work.desk.last_plan
    return name


def name_of(work: Workspace, instance: Instance) -> str | None:
    """The name under which this scenario is pinned, if it is."""
    return next((n for n, pin in work.pins.items() if replace(instance, name=n) == pin), None)


def form(work: Workspace) -> None:
    def submit() -> None:
        if work.draft.parsed.instance:
            name = pin(work, st.session_state["pin name"])
            st.toast(f"Pinned as {text.plain(name)}. See it under Compare.", icon=":material/keep:")

    with st.form("pin", clear_on_submit=True, border=False):
        st.text_input(
            "Name this scenario",
            key="pin name",
            placeholder=f"Pin {len(work.pins) + 1}",
            max_chars=80,
        )
        st.form_submit_button("Pin it", type="primary", on_click=submit)
