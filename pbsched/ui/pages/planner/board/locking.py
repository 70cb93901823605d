"""Locking batches, and planning the rest again."""

from fractions import Fraction

import streamlit as st

from pbsched.analysis.edits import locked_up_to, planned_again, unlocked_from
from pbsched.cells.parsing import CellReader, moment_text
from pbsched.cells.settings import setting_of
from pbsched.errors import InputError
from pbsched.model import Calendar, Schedule
from pbsched.ui.widgets import dating, results, text
from pbsched.ui.workspace.state import Workspace


def button(work: Workspace, schedule: Schedule, number: int) -> None:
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
        on_click=lambda: work.change(change(schedule, number)),
    )


def plan_again(work: Workspace, schedule: Schedule, *, disabled: bool) -> None:
    instance, calendar = schedule.instance, schedule.instance.calendar
    if not (calendar.origin or instance.locked or results.is_busy(schedule)):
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
        # The suggestion follows the clock, so it is no value: that would replace what is typed.
        likely = moment_text(_likely_now(schedule), calendar)
        typed = st.text_input("Now is", key=f"now {work.version}", placeholder=likely).strip()
        if not st.form_submit_button("Plan again", type="primary"):
            return
        try:
            now = _time_of(typed or likely, likely, calendar)
            work.replan(planned_again(schedule, now))
        except InputError as error:
            text.problems(error.problems)
        else:
            work.desk.pick(None)
            st.rerun()


def _time_of(typed: str, example: str, calendar: Calendar) -> Fraction:
    try:
        return Fraction(setting_of("start", typed, CellReader(calendar, yearless=True)))
    except InputError as error:
        raise InputError(f"Now is: {error} Type a time such as {example}.") from None


def _likely_now(schedule: Schedule) -> Fraction:
    """The clock's time if it lies within the plan, and otherwise where the free batches begin."""
    calendar, start = schedule.instance.calendar, schedule.instance.start
    clock = dating.clock(calendar.zone)
    if calendar.origin and start <= (now := calendar.time_of(clock)) <= schedule.makespan:
        return now
    begins = min((b.start - b.setup for b in schedule.batches if not b.locked), default=start)
    return max(Fraction(int(begins)), start)
