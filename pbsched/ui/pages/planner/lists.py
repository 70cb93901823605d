"""The schedule as lists, under the planner's tables and chart."""

import streamlit as st

from pbsched.model import Schedule
from pbsched.model.columns import DETAIL_MARK
from pbsched.ui.widgets import loads, results, table
from pbsched.ui.workspace.pages import Desk
from pbsched.ui.workspace.rows import Grid
from pbsched.writing import display

_LOADS, _JOBS, _BATCHES, _OVENS = "Load list", "Schedule", "Batches", "Oven use"


def show(desk: Desk, schedule: Schedule) -> None:
    """Draw a tab for each list. Only the open one is worked out, and not again on each run."""
    instance = schedule.instance
    dated = bool(instance.calendar.origin)
    names = [_LOADS, _JOBS, _BATCHES] if dated else [_JOBS, _BATCHES, _LOADS]
    if display.has_oven_rows(instance):
        names.append(_OVENS)
    key = f"tables {dated} {len(names)}"
    with st.container(key="lists"):
        tabs = dict(zip(names, st.tabs(names, key=key, on_change="rerun"), strict=True))
    name = next((name for name, tab in tabs.items() if tab.open), names[0])
    with tabs[name]:
        if name == _LOADS:
            loads.show(schedule)
            return
        if not (desk.listed and desk.listed[0] is schedule and desk.listed[1] == name):
            desk.listed = schedule, name, *_table(name, schedule)
        _, _, headings, rows = desk.listed
        table.show(f"list-{name.split()[0]}", name, headings, rows)
        if name == _OVENS:
            st.caption(results.USE_HELP)


def _table(name: str, schedule: Schedule) -> tuple[list[str], Grid]:
    """Return the headings and the cells of the list of this name."""
    calendar, details = schedule.instance.calendar, schedule.instance.detail_headers
    if name == _OVENS:
        return table.texts(display.oven_rows(schedule))
    if name == _BATCHES:
        return table.texts(display.for_people(display.batch_rows(schedule), calendar))
    headings, cells = table.texts(display.for_people(schedule.rows(), calendar))
    own = headings[: len(headings) - len(details)]  # The details come last, and keep their headers.
    # A detail is a column of the user's own. It is marked if it has the heading of one of ours.
    return own + [header + DETAIL_MARK if header in own else header for header in details], cells
