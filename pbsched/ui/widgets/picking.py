"""Choosing one point of a plot, by a click on it or with a slider, and the advice above it."""

from collections.abc import Callable, Sequence

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.ui.widgets import chart, text
from pbsched.ui.workspace.state import Workspace


def advice(verdict: str, reasons: Sequence[str]) -> None:
    """Show a verdict with its reasons."""
    st.info(
        f"**{text.plain(verdict)}** {text.plain(' '.join(reasons))}", icon=":material/lightbulb:"
    )


def adopt(work: Workspace, row: DeltaGenerator, label: str) -> bool:
    """Draw a button that takes a plan to the Planner, and return whether it was pressed."""
    if is_pressed := row.button(label, type="primary"):
        work.next_page = "planner"
    if work.by_user:
        row.caption(":orange[This replaces the plan that you made by hand.] Undo brings it back.")
    return is_pressed


def point(
    tag: str, labels: Sequence[str], first: int | None, plot: Callable[[int | None], go.Figure]
) -> int | None:
    """Draw a plot, and return the index of the point that is chosen in it.

    The choice lasts while `tag` stays the same. If `first` is None, there is no choice to make yet.
    """
    if first is None:
        chart.show(plot(None), "points", view=tag)
        st.empty()
        return None
    key = f"point {tag} {len(labels)}"
    chosen: int = st.session_state.setdefault(key, first)
    chart.show(
        plot(chosen),
        "points",
        view=tag,
        on_pick=lambda pick: st.session_state.update({key: pick[1]}),
    )
    if len(labels) > 1:
        st.select_slider(
            "Click a point to see its schedule, or slide",
            range(len(labels)),
            # The slider tells its options apart by their labels, so a repeated label gets unseen
            # characters.
            format_func=lambda k: labels[k] + "\u2060" * labels[:k].count(labels[k]),
            key=key,
            persist_state="session",
        )
    return chosen
