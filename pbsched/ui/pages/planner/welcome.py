"""What the app is, and three ways on, above the example that a new user sees first."""

from dataclasses import replace

import streamlit as st

from pbsched.samples import PAPER, samples
from pbsched.ui.pages.planner import opening
from pbsched.ui.workspace.state import Workspace

_WHAT = (
    "**pbsched plans an oven that runs jobs in batches.** A batch lasts as long as its longest "
    "job, takes longer the later it starts, and must avoid the shaded intervals. Edit a table, "
    "and the best plan appears."
)
_LATER = 3  # How far the example's first interval moves.


def show(work: Workspace) -> None:
    example = samples()[PAPER]
    if work.welcomed or work.draft.name != example.name:
        return
    old = example.forbidden[0]
    new = replace(old, start=old.start + _LATER, end=old.end + _LATER)
    changed = example.with_interval(0, new)
    tried = (
        f"**{new.label} now starts at {new.start} instead of {old.start},** and the plan has "
        "followed. Drag the shaded interval yourself, change any cell, or press Undo."
    )

    def dismiss() -> None:
        work.welcomed = True

    def try_a_change() -> None:
        work.replan(changed)

    def open_jobs() -> None:
        work.dialog = opening.NAME

    def learn() -> None:
        work.next_page = "learn"

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="welcome"):
        st.markdown(tried if work.draft.parsed.instance == changed else _WHAT, width="stretch")
        st.button("Try a change", type="primary", on_click=try_a_change)
        st.button("Use your own jobs", on_click=open_jobs)
        st.button("Learn how it works", on_click=learn)
        st.button("Hide", icon=":material/close:", type="tertiary", on_click=dismiss)
