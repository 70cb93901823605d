"""The load list on the screen."""

import streamlit as st

from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import period_of
from pbsched.errors import InputError
from pbsched.model import Calendar, Schedule
from pbsched.ui.widgets import text
from pbsched.writing import load_list

_MOST_JOBS = 500
# The class of each column's cells. It is never a user's header.
_STYLES = {key: key for key in (*load_list.OF_BATCH, "job", "size", "due", "late")}
_STYLES |= {"overwait": "late", "next_by": "due", "goes_next": "due"}


def show(schedule: Schedule) -> None:
    """A list for each oven that has work."""
    if not (lists := load_list.by_oven(schedule, period(schedule, "listed"))):
        st.caption("No load lies in this period.")
    for oven, listed in lists.items():
        if oven:
            st.markdown(f"**{text.plain(oven[:80])}**")
        _show(listed, schedule.instance.calendar, _MOST_JOBS // len(lists))
    if (allowance := schedule.instance.allowance) and schedule.tardy:
        span = schedule.instance.calendar.length(allowance)
        st.caption(f"An order counts as done only after the allowance, {span} after its unloading.")


def period(schedule: Schedule, key: str) -> load_list.Period:
    """Ask which loads to list, if the plan has dates or records."""
    instance, cells = schedule.instance, CellReader(schedule.instance.calendar, yearless=True)
    if not (instance.calendar.origin or instance.recorded):
        return load_list.FROM_NOW
    with st.container(horizontal=True):
        first, last = (
            st.text_input(label, key=f"{key} {label}", placeholder=empty, width=170)
            for label, empty in (("Loads from", "The first not done"), ("Loads until", "The end"))
        )
    try:
        return load_list.Period(*period_of(first, last, cells, instance.start))
    except InputError as error:
        text.problems(error.problems)
        return load_list.FROM_NOW


def _show(listed: list[load_list.Row], calendar: Calendar, most: int) -> None:
    """What holds for a whole batch stands once, beside its first job."""
    keys = [key for key in listed[0] if key not in ("capacity", "oven")]
    rows, classes = [[*map(load_list.heading, keys)]], {}
    for batch in load_list.by_batch(listed[:most]):
        for row in batch:
            first = row is batch[0]
            cells = {key: load_list.text(key, cell, calendar) for key, cell in row.items()}
            if cells.get("capacity"):
                cells["load"] += f" of {cells['capacity']}"
            for k, key in enumerate(keys):
                classes[len(rows), k] = "first " * first + _STYLES.get(key, "")
            rows.append([cells[k] if first or k not in load_list.OF_BATCH else "" for k in keys])
    text.grid(rows, classes, "loads")
    if len(listed) > most:
        st.caption(f"These are the first {most} of {len(listed):,} jobs. Export has them all.")
