"""The schedule as lists, under the planner's tables and chart."""

import pandas as pd
import streamlit as st

from pbsched.model import Schedule
from pbsched.model.schedule import detail_column
from pbsched.ui.widgets import loads, results, text
from pbsched.ui.workspace.pages import Desk, Listed
from pbsched.writing import display

_LOADS, _JOBS, _BATCHES, _OVENS = "Load list", "Schedule", "Batches", "Oven use"


def show(desk: Desk, schedule: Schedule) -> None:
    """Only the open tab is worked out, and only once for a schedule."""
    if desk.listed is None or desk.listed.schedule is not schedule:
        desk.listed = Listed(schedule)
    dated, frames = bool(schedule.instance.calendar.origin), desk.listed.frames
    names = [_LOADS, _JOBS, _BATCHES] if dated else [_JOBS, _BATCHES, _LOADS]
    names += [_OVENS] * bool(display.oven_rows(schedule))
    key = f"tables {dated} {len(names)}"
    with st.container(key="lists"):
        tabs = dict(zip(names, st.tabs(names, key=key, on_change="rerun"), strict=True))
    name = next((name for name, tab in tabs.items() if tab.open), names[0])
    with tabs[name]:
        if name == _LOADS:
            loads.show(schedule)
            return
        if name not in frames:
            frames[name] = _frame(name, schedule)
        text.table(frames[name])
        if name == _OVENS:
            st.caption(results.USE_HELP)


def _frame(name: str, schedule: Schedule) -> pd.DataFrame:
    instance = schedule.instance
    if name == _OVENS:
        return text.frame_of(display.oven_rows(schedule))
    if name == _BATCHES:
        return text.frame_of(display.for_people(display.batch_rows(schedule), instance.calendar))
    rows = schedule.rows()
    details = {h: [row.pop(detail_column(h)) for row in rows] for h in instance.detail_headers}
    return text.frame_of(display.for_people(rows, instance.calendar), details)
