"""The schedule as lists, under the planner's tables and chart."""

import streamlit as st

from pbsched.model import Schedule
from pbsched.model.columns import DETAIL_MARK, detail_column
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
    instance = schedule.instance
    if name == _OVENS:
        return table.texts(display.oven_rows(schedule))
    if name == _BATCHES:
        return table.texts(display.for_people(display.batch_rows(schedule), instance.calendar))
    rows = schedule.rows()
    headers = instance.detail_headers
    details = [tuple(row.pop(detail_column(h)) or "" for h in headers) for row in rows]
    headings, cells = table.texts(display.for_people(rows, instance.calendar))
    headings += [header + DETAIL_MARK if header in headings else header for header in headers]
    return headings, tuple(own + more for own, more in zip(cells, details, strict=True))
