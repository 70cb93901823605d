"""The load list on the screen."""

import streamlit as st

from pbsched.model import Schedule
from pbsched.ui.widgets import text
from pbsched.writing import load_list

_MOST_JOBS = 500


def show(schedule: Schedule) -> None:
    """What holds for a whole batch stands once, beside its first job."""
    listed, calendar = load_list.rows(schedule), schedule.instance.calendar
    keys = [key for key in listed[0] if key != "capacity"]
    rows, classes = [[*map(load_list.heading, keys)]], {}
    for batch in load_list.by_batch(listed[:_MOST_JOBS]):
        for row in batch:
            first = row is batch[0]
            cells = {key: load_list.text(key, cell, calendar) for key, cell in row.items()}
            if cells.get("capacity"):
                cells["load"] += f" of {cells['capacity']}"
            for k, key in enumerate(keys):
                classes[len(rows), k] = "first " * first + "late" * (key == "late")
            rows.append([cells[k] if first or k not in load_list.OF_BATCH else "" for k in keys])
    text.grid(rows, classes, "loads")
    if len(listed) > _MOST_JOBS:
        st.caption(
            f"These are the first {_MOST_JOBS} of {len(listed):,} jobs. Export has them all."
        )
