"""The load list on the screen, and its sheet for the printer.

The load list says for each oven which jobs go in together, and when.
"""

from fractions import Fraction
from uuid import uuid4

import streamlit as st

from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import period_of
from pbsched.errors import InputError
from pbsched.model import Schedule
from pbsched.model.times.calendar import SECONDS
from pbsched.ui import scripts
from pbsched.ui.widgets import text
from pbsched.writing import load_list, load_page

_MOST_JOBS = 500
_SHIFT = 8  # Hours.
_PRINTING = scripts.beside(__file__, "printing")


def show(schedule: Schedule) -> None:
    """Draw a list for each oven that has work."""
    instance = schedule.instance
    with st.container(horizontal=True, vertical_alignment="bottom"):
        asked = period(schedule, "listed")
        _offer_to_print(schedule, asked)
    if not (lists := load_list.by_oven(schedule, asked)):
        st.caption("No load lies in this period.")
    for oven, rows in lists.items():
        most = _MOST_JOBS // len(lists)
        st.html(f"<div class='pb-grid loads'>{load_page.table(instance, oven, rows[:most])}</div>")
        if len(rows) > most:
            st.caption(f"These are the first {most} of {len(rows):,} jobs. Export has them all.")
    if instance.allowance and schedule.tardy:
        span = instance.calendar.length(instance.allowance)
        st.caption(f"An order counts as done only after the allowance, {span} after its unloading.")


def period(schedule: Schedule, key: str) -> load_list.Period:
    """Ask which loads to list, if the plan has dates or records."""
    instance, cells = schedule.instance, CellReader(schedule.instance.calendar, yearless=True)
    if not (instance.calendar.origin or instance.recorded):
        return load_list.FROM_NOW
    with st.container(horizontal=True, width="content"):
        first, last = (
            st.text_input(label, key=f"{key} {label}", placeholder=empty, width=170)
            for label, empty in (("Loads from", "The first not done"), ("Loads until", "The end"))
        )
    try:
        return load_list.Period(*period_of(first, last, cells, instance.start))
    except InputError as error:
        text.problems(error.problems)
        return load_list.FROM_NOW


def _offer_to_print(schedule: Schedule, asked: load_list.Period) -> None:
    """Draw the button that prints the loads asked for or, with no end given, one shift's."""
    calendar, label = schedule.instance.calendar, "Print this list"
    if calendar.origin and asked.last is None:
        waiting = [b.start - b.setup for b in schedule.batches if not b.recorded]
        first = (
            min(waiting, default=schedule.instance.start) if asked.first is None else asked.first
        )
        asked = asked._replace(last=first + Fraction(_SHIFT * 3600, SECONDS[calendar.unit]))
        label = f"Print {_SHIFT} hours, from {calendar.moment(first)}"
    data = {}
    if st.button(label, "print", icon=":material/print:"):
        data = {"page": load_page.sheets(schedule, asked), "id": uuid4().hex}
    with st.container(key="unseen-printing"):
        st.components.v2.component("pbsched_printing", js=_PRINTING)(key="printing", data=data)
