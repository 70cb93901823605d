"""The dialog that makes up a scenario."""

import streamlit as st

from pbsched.errors import quoted
from pbsched.generate import random_instance, random_shop
from pbsched.model.fields import MAX_JOBS
from pbsched.ui.widgets import dialogs, text
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import Workspace

NAME = "Random jobs"
_KINDS = {
    "The paper's oven": "Any jobs can share a batch. There are two forbidden intervals.",
    "A shop": "Orders with sizes, recipes and arrival dates, for furnaces with opening hours.",
}


@st.dialog(NAME, on_dismiss=dialogs.close)
def dialog(work: Workspace) -> None:
    """Ask for a kind and a size, and start work on such a random scenario."""
    with st.form("random", border=False):
        kind = st.radio("What kind", _KINDS, captions=[*_KINDS.values()])
        typed = st.text_input("How many jobs", "12").strip()
        if not st.form_submit_button("Make them", type="primary"):
            return
    if not (typed.isdecimal() and len(typed) < 9 and 1 <= int(typed) <= MAX_JOBS):
        text.problems([f"How many jobs: {quoted(typed)} is not a whole number in 1..{MAX_JOBS:,}."])
        return
    work.seed += 1
    make = random_shop if kind == "A shop" else random_instance
    work.open(Snapshot.of(make(int(typed), seed=work.seed)))
    dialogs.close()
    st.rerun()
