"""The load list on the screen."""

import streamlit as st

from pbsched.model import Calendar, Schedule
from pbsched.ui.widgets import text
from pbsched.writing import load_list

_MOST_JOBS = 500
_STYLED = {*load_list.OF_BATCH, "job", "size", "due", "late"}  # Never a user's header.


def show(schedule: Schedule) -> None:
    """A list for each oven that has work."""
    lists = load_list.by_oven(schedule)
    for oven, listed in lists.items():
        if oven:
            st.markdown(f"**{text.plain(oven[:80])}**")
        _show(listed, schedule.instance.calendar, _MOST_JOBS // len(lists))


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
                classes[len(rows), k] = "first " * first + (key if key in _STYLED else "")
            rows.append([cells[k] if first or k not in load_list.OF_BATCH else "" for k in keys])
    text.grid(rows, classes, "loads")
    if len(listed) > most:
        st.caption(f"These are the first {most} of {len(listed):,} jobs. Export has them all.")
