"""How the planner's chart is drawn, and the switches for that."""

from collections.abc import Collection
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from pbsched.charts.gantt import gantt
from pbsched.charts.rows import MOST_ROWS
from pbsched.model import Schedule
from pbsched.ui.widgets.results import is_busy

_JOB_ROWS, _ORDER_ROWS = "A row for every job", "A row for every order"
_UNFOLDED, _MOST_UNFOLDED = 120, 500  # Jobs that have a row each: at first, and if asked.


def _defaults(schedule: Schedule) -> dict[str, bool]:
    """The switches that make a difference here, and how each stands at first."""
    instance, found = schedule.instance, {}
    linked, rows = instance.orders.are_linked, len(instance.orders.groups)
    if MOST_ROWS < rows <= _MOST_UNFOLDED:
        found[_ORDER_ROWS if linked else _JOB_ROWS] = linked or rows <= _UNFOLDED
    if len({batch.family for batch in schedule.batches}) > 1:
        found["Colour by family"] = linked or bool(instance.setups)
    return found


def figure(schedule: Schedule, moved: Collection[str] = ()) -> go.Figure:
    on = {
        label: st.session_state.get(f"{label} {first}", first)
        for label, first in _defaults(schedule).items()
    }
    return gantt(
        schedule,
        fold=False if on.get(_JOB_ROWS) or on.get(_ORDER_ROWS) else None,
        height=400,
        by_family=on.get("Colour by family", False),
        squeeze=not st.session_state.get("true-scale"),
        moved=moved,
    )


def switches(schedule: Schedule, drawn: go.Figure) -> None:
    if "knots" in drawn.layout.meta or st.session_state.get("true-scale"):
        about = "Draw nights, weekends and other long pauses at their full length."
        st.toggle("True scale", key="true-scale", help=about, persist_state="session")
    if is_busy(schedule) and st.toggle("Wide chart", key="wide-chart", persist_state="session"):
        st.html(Path(__file__).with_name("wide.css"))


def more_switches(schedule: Schedule) -> None:
    for label, first in _defaults(schedule).items():
        st.toggle(label, first, f"{label} {first}", persist_state="session")
