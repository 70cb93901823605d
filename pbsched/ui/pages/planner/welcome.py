"""What the app is, and three ways on, above the example that a new user sees first."""

from dataclasses import replace

import streamlit as st

from pbsched.samples import PAPER, samples
from pbsched.ui.pages.planner import opening
from pbsched.ui.widgets import text
from pbsched.ui.widgets.layout import sentence
from pbsched.ui.workspace.state import Workspace

_WHAT = (
    "**pbsched plans an oven that runs jobs in batches.** A batch lasts as long as its longest "
    "job, takes longer the later it starts, and must avoid the shaded intervals. Edit a table, "
    "and the best plan appears."
)
_THEN = (
    "and the plan has followed. Drag the shaded interval yourself, change any cell, or press Undo."
)
_LATER = 3  # How far the example's first interval moves.


def show(work: Workspace) -> None:
    """Draw the welcome, while the paper's example is open and the user has not hidden it."""
    if work.browser.welcomed or work.draft.name != samples()[PAPER].name:
        return

    def dismiss() -> None:
        work.browser.welcomed = True

    def try_a_change() -> None:
        now = work.now.instance
        if now and now.forbidden:
            old, at = now.forbidden[0], now.calendar.moment
            new = replace(old, start=old.start + _LATER, end=old.end + _LATER)
            work.change(now.with_interval(0, new))
            label = text.plain(new.label) or "The interval"
            work.desk.tried = (
                work.draft,
                f"{label} now starts at {at(new.start)} instead of {at(old.start)}",
            )
        else:
            st.toast("This moves the first forbidden interval. Add one, or mend the tables first.")

    def open_jobs() -> None:
        work.dialog = opening.NAME

    def learn() -> None:
        work.next_page = "learn"

    draft, what = work.desk.tried
    said = f"**{what},** {_THEN}" if draft is work.draft else _WHAT
    with sentence(said, gap="xsmall", key="welcome"):
        st.button("Try a change", type="primary", on_click=try_a_change)
        st.button("Use your own jobs", on_click=open_jobs)
        st.button("Learn how it works", on_click=learn)
        st.button("Hide", icon=":material/close:", type="tertiary", on_click=dismiss)
