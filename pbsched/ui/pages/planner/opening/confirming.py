"""Shows a reading with its doubts, and lets the user confirm it.

A doubt is a question about how a file is read. Unless it `blocks`, the reader has a proposal for
it. Confirmed doubts are remembered by their texts, under the `tag` that stands for the file.
"""

from collections.abc import Callable, Sequence

import streamlit as st

from pbsched.errors import counted
from pbsched.model.fields import LIMITS
from pbsched.reading.loading import Reading
from pbsched.reading.options import Answer, Question
from pbsched.ui.pages.planner.opening import columns
from pbsched.ui.widgets import dialogs


def open_doubts(found: Reading, tag: str) -> list[Question]:
    """Return the doubts that have not been confirmed. A new proposal must be confirmed anew."""
    confirmed = st.session_state.get(f"confirmed {tag}", ())
    return [doubt for doubt in found.doubts if doubt.text not in confirmed]


def is_for_a_limit(doubt: Question) -> bool:
    """Return whether a doubt asks for a capacity, which has a box of its own."""
    return any(answer.option in LIMITS for answer in doubt.answers)


def offer(doubts: Sequence[Question], tag: str) -> None:
    """Say how many doubts are open, beside a button that takes the proposal for all it can."""
    if texts := {doubt.text for doubt in doubts if not (doubt.blocks or is_for_a_limit(doubt))}:
        st.button(
            "All is right as shown",
            icon=":material/check:",
            on_click=columns.confirm,
            args=(texts, tag),
        )
    if all(map(is_for_a_limit, doubts)):
        st.markdown("How much does the oven hold? Give its capacity below.")
    else:
        st.markdown(f"First check the {counted(len(doubts), 'marked point')} below.")


def tables(
    found: Reading, doubts: Sequence[Question], take: Callable[[Answer], None], tag: str
) -> None:
    """Draw the doubts that concern no column, and then each table that has a file's own headers."""
    shown = [table for table in found.tables.values() if table.titles]
    doubts = [doubt for doubt in doubts if not is_for_a_limit(doubt)]
    dialogs.questions([d for d in doubts if not any(columns.is_about(d, t) for t in shown)], take)
    for table in sorted(shown, key=lambda t: not any(columns.is_about(d, t) for d in doubts)):
        columns.show(table, found.context, doubts, take, tag)
