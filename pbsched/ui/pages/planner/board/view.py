"""How the planner's chart is drawn, and the switches for that."""

from collections.abc import Collection

import plotly.graph_objects as go
import streamlit as st

from pbsched.charts.gantt import gantt
from pbsched.charts.rows import MOST_ROWS
from pbsched.model import Schedule
from pbsched.ui.widgets.results import is_busy

_JOB_ROWS, _ORDER_ROWS = "A row for every job", "A row for every order"
# The most jobs that get a row each without being asked, and the most jobs or orders that can.
_UNFOLDED, _MOST_UNFOLDED = 120, 500


def _defaults(schedule: Schedule) -> dict[str, bool]:
    """Return the switches that make a difference here, and how each stands at first."""
    instance, found = schedule.instance, {}
    linked, rows = instance.orders.are_linked, len(instance.orders.groups)
    if MOST_ROWS < rows <= _MOST_UNFOLDED:
        found[_ORDER_ROWS if linked else _JOB_ROWS] = linked or rows <= _UNFOLDED
    if len({batch.family for batch in schedule.batches}) > 1:
        found["Colour by family"] = linked or bool(instance.setups)
    return found


def figure(schedule: Schedule, moved: Collection[str] = ()) -> go.Figure:
    """Return the chart as the switches have it, with the `moved` jobs marked."""
    on = {
        label: st.session_state.get(f"{label} {first}", first)
        for label, first in _defaults(schedule).items()
    }
    late_only = _can_show_late(schedule) and st.session_state.get("late-only", False)
    few_are_late = late_only and len(schedule.tardy) <= _MOST_UNFOLDED
    return gantt(
        schedule,
        fold=False if on.get(_JOB_ROWS) or on.get(_ORDER_ROWS) or few_are_late else None,
        late_only=late_only,
        height=400,
        by_family=on.get("Colour by family", False),
        squeeze=not st.session_state.get("true-scale"),
        moved=moved,
    )


def _can_show_late(schedule: Schedule) -> bool:
    return is_busy(schedule) and 0 < len(schedule.tardy) < len(schedule.instance.orders.groups)


def late_switch(schedule: Schedule) -> None:
    if _can_show_late(schedule):
        st.toggle("Only the late ones", key="late-only", persist_state="session")


def switches(schedule: Schedule, drawn: go.Figure) -> None:
    """Draw the switches that make a difference to this chart."""
    # A figure has "knots" if long pauses are squeezed out of its time axis.
    if "knots" in drawn.layout.meta or st.session_state.get("true-scale"):
        about = "Draw nights, weekends and other long pauses at their full length."
        st.toggle("True scale", key="true-scale", help=about, persist_state="session")
    for label, first in _defaults(schedule).items():
        # The default is part of the key, so that a switch starts afresh when its default changes.
        st.toggle(label, first, f"{label} {first}", persist_state="session")
