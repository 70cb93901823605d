"""The board's controls for a plan in use: locks, and the ways into the day's dialogs.

A plan is in use once its batches have lasting numbers, which are `Schedule.numbers`.
"""

from dataclasses import replace

import streamlit as st

from pbsched.analysis.edits import locked_up_to, unlocked_from
from pbsched.model import Schedule
from pbsched.ui import edits
from pbsched.ui.pages.planner import opening
from pbsched.ui.pages.planner.day import events, promise
from pbsched.ui.widgets import dialogs, results
from pbsched.ui.workspace.snapshot import SOLVER, Snapshot
from pbsched.ui.workspace.state import Workspace


def button(work: Workspace, schedule: Schedule, number: int) -> None:
    """Draw the button that locks up to this batch, or unlocks from it."""
    if schedule.batch(number).locked:
        label, icon, change = "Unlock from here", "lock_open", unlocked_from
        about = "Free this batch and the locked ones after it."
    else:
        label, icon, change = "Lock up to here", "lock", locked_up_to
        about = "Keep this batch and those before it as they are, whatever else changes."
    st.button(
        label,
        help=about,
        icon=f":material/{icon}:",
        on_click=edits.unless_edited(work, lambda: work.change(change(schedule, number))),
    )


def runs_daily(schedule: Schedule) -> bool:
    """Return whether this looks like a shop's plan. An example needs none of the tools for one."""
    instance = schedule.instance
    return bool(instance.calendar.origin or instance.locked or results.is_busy(schedule))


def tools(work: Workspace, schedule: Schedule, *, disabled: bool) -> None:
    """Draw the toolbar's ways into the dialogs for a plan in use."""

    def chosen() -> None:
        work.dialog = st.session_state["today"]

    if runs_daily(schedule):
        dialogs.button(opening.AGAIN, ":material/update:", disabled=disabled)
        names = [promise.NAME, events.DOWN]
        if schedule.instance.hours:
            names.append(events.EXTRA)
        st.menu_button("Today", names, key="today", on_click=chosen, disabled=disabled)


def hold_switch(work: Workspace, schedule: Schedule) -> None:
    """Draw the switch that says whether the plan is in use."""

    def switched() -> None:
        # Streamlit also calls this for a switch that has just left the page, and has not changed.
        if st.session_state["in-use"] == bool(schedule.numbers):
            return
        plan = replace(schedule, numbers=()) if schedule.numbers else schedule.in_use()
        work.take(Snapshot(work.draft, plan.kept_plan, work.now.planned_by or SOLVER))

    if runs_daily(schedule):
        st.session_state["in-use"] = bool(schedule.numbers)
        about = (
            "An edit is then fitted into the plan, each batch keeps its number, and a better plan "
            "is only offered. Planning again from now switches this on."
        )
        st.toggle("This plan is in use", key="in-use", help=about, on_change=switched)
