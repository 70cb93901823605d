"""The question of what lateness costs, which arises once the ovens cost something."""

from dataclasses import replace

import streamlit as st

from pbsched.cells.parsing import CellReader
from pbsched.errors import within
from pbsched.model import NO_CALENDAR, Instance, checks
from pbsched.model.fields import ONE, ZERO
from pbsched.ui.widgets.layout import problems_shown, sentence
from pbsched.ui.workspace.state import Workspace


def ask(work: Workspace, instance: Instance) -> None:
    """Ask what a late job costs.

    The answer becomes a cost curve, which the user can refine in its table.
    """
    unit = "unit of time" if instance.calendar == NO_CALENDAR else instance.calendar.unit
    question = (
        f"**What does a late job cost, for each {unit}?** It counts as only 1 beside the "
        "ovens' costs, so jobs may be made late to save very little."
    )
    with st.form("lateness"), sentence(question), problems_shown():
        label = "The cost of lateness"
        typed = st.text_input(
            label, placeholder="Such as 50", label_visibility="collapsed", width=110
        )
        if st.form_submit_button("Use it"):
            with within(label):
                price = checks.positive(CellReader().number(typed.strip()))
            # Each point is a time past due and its cost. The curve goes on at its last slope.
            curve = (ZERO, ZERO), (ONE, price)
            work.change(replace(instance, objective="total_cost", cost_curve=curve))
            st.rerun()
