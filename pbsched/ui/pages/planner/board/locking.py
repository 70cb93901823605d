"""Locking batches, and planning the rest again."""

from contextlib import suppress
from datetime import datetime
from fractions import Fraction
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import streamlit as st

from pbsched.analysis.edits import locked_up_to, planned_again, unlocked_from
from pbsched.cells.parsing import CellReader, moment_text
from pbsched.cells.settings import settings_of
from pbsched.errors import InputError
from pbsched.model import Schedule
from pbsched.ui.pages.planner.board import view
from pbsched.ui.widgets import text
from pbsched.ui.workspace.state import Workspace


def button(work: Workspace, schedule: Schedule, number: int) -> None:
    if schedule.batches[number - 1].locked:
        label, icon, change = "Unlock from here", "lock_open", unlocked_from
        about = "Free this batch and the locked ones after it."
    else:
        label, icon, change = "Lock up to here", "lock", locked_up_to
        about = "Keep this batch and those before it as they are, whatever else changes."
    st.button(
        label,
        help=about,
        icon=f":material/{icon}:",
        on_click=lambda: work.change(change(schedule, number)),
    )


def plan_again(work: Workspace, schedule: Schedule, *, disabled: bool) -> None:
    instance, calendar = schedule.instance, schedule.instance.calendar
    if not (calendar.origin or instance.locked or view.is_busy(schedule)):
        return
    # Under a new key it closes, once it has done its work.
    with (
        st.popover(
            "Plan again from now",
            icon=":material/update:",
            disabled=disabled,
            key=f"again {work.version}",
        ),
        st.form("again", border=False, width=300),
    ):
        st.caption("Batches that have begun by then are locked, and the rest is planned afresh.")
        typed = st.text_input("Now is", moment_text(_likely_now(schedule), calendar))
        if not st.form_submit_button("Plan again", type="primary"):
            return
        try:
            if not typed.strip():
                raise InputError("Say what the time is now.")
            now = settings_of({"start": typed}, CellReader(calendar, yearless=True))["start"]
            work.replan(planned_again(schedule, now))
        except InputError as error:
            text.problems(error.problems)
        else:
            work.desk.pick(None)
            st.rerun()


def _likely_now(schedule: Schedule) -> Fraction:
    """The clock's time if it lies within the plan, and otherwise where the free batches begin."""
    calendar, start = schedule.instance.calendar, schedule.instance.start
    zone = None
    with suppress(ValueError, ZoneInfoNotFoundError):
        zone = ZoneInfo(calendar.zone or st.context.timezone or "")
    clock = datetime.now(zone).replace(tzinfo=None, second=0, microsecond=0)
    if calendar.origin and start <= (now := calendar.time_of(clock)) <= schedule.makespan:
        return now
    begins = min((b.start - b.setup for b in schedule.batches if not b.locked), default=start)
    return max(Fraction(int(begins)), start)
