"""Pinning the current scenario and its plan under a name."""

import streamlit as st

from pbsched.ui.widgets import text
from pbsched.ui.workspace.state import Workspace


def form(work: Workspace) -> None:
    """Draw the form that pins what is on screen."""

    def submit() -> None:
        if work.now.instance:
            name = work.pins.add(work.on_screen(), st.session_state["pin name"])
            st.toast(f"Pinned as {text.plain(name)}. See it under Compare.", icon=":material/keep:")

    with st.form("pin", clear_on_submit=True, border=False):
        st.text_input(
            "Name this scenario",
            key="pin name",
            placeholder=f"Pin {len(work.pins) + 1}",
            max_chars=80,
        )
        st.form_submit_button("Pin it", type="primary", on_click=submit)
