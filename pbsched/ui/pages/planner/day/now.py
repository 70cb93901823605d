"""What time it is for the plan, and times that are typed near it.

A scenario *stands at* its `start`: that is the plan's own now, which each update moves on. The real
clock is used only for a plan that is about these days.
"""

from datetime import timedelta
from fractions import Fraction

import streamlit as st

from pbsched.cells.parsing import CellReader, moment_text
from pbsched.cells.settings import moment_near
from pbsched.errors import InputError, quoted
from pbsched.model import Calendar, Instance, Schedule
from pbsched.model.times.calendar import SECONDS
from pbsched.ui.widgets import dating
from pbsched.ui.widgets.layout import line, problems_shown

_STALE = timedelta(days=7)  # A plan that ended longer ago is an example, and the clock no guide.
_GRACE = 3600  # Seconds by which the plan's now may lag behind the clock with no word.


def on_clock(calendar: Calendar) -> Fraction:
    """Return the time on the clock of a calendar's zone. The calendar must have dates."""
    return calendar.time_of(dating.clock(calendar.zone))


def by_clock(schedule: Schedule) -> Fraction | None:
    """Return the time on the clock of the scenario's zone, if the plan is about these days.

    It is None if the plan has no dates, has yet to start, or ended a week ago or more.
    """
    calendar = schedule.instance.calendar
    clock, end = dating.clock(calendar.zone), calendar.date_of(schedule.makespan)
    if end and clock - end < _STALE and (now := calendar.time_of(clock)) >= schedule.instance.start:
        return now
    return None


def is_current(instance: Instance) -> bool:
    """Return whether a scenario stands at a time within the last week."""
    stands = instance.calendar.date_of(instance.start)
    return bool(stands and timedelta() <= dating.clock(instance.calendar.zone) - stands < _STALE)


def is_behind(schedule: Schedule, now: Fraction) -> bool:
    """Return whether the clock is well past this time."""
    clock = by_clock(schedule)
    return clock is not None and (clock - now) * SECONDS[schedule.instance.calendar.unit] > _GRACE


def typed_time(
    label: str, typed: str, calendar: Calendar, near: Fraction, side: int = 0
) -> Fraction:
    """Return the time that is typed in the box with this label, as `moment_near` reads it.

    A time of day alone is on the day of `near`. With a `side` of -1 it is the last such time up to
    `near`, and with 1 the first after it. With dates, a bare number such as 14 or 14.30 is refused,
    since it could be an hour of the day.
    """
    day = calendar.date_of(near)
    try:
        if day and typed.replace(".", "").isdigit() and typed.count(".") < 2:
            raise InputError(
                f"{quoted(typed)} may be an hour of the day, or hours from the origin."
            )
        return moment_near(typed, CellReader(calendar, yearless=True), near, side)
    except InputError as error:
        example = f"14:30 or {moment_text(near, calendar)}" if day else moment_text(near, calendar)
        raise InputError(f"{label}: {error} Type a time such as {example}.") from None


def box(schedule: Schedule) -> Fraction | None:
    """Ask what time it is, and say how that was understood. It is None if that has a mistake."""
    instance, calendar = schedule.instance, schedule.instance.calendar
    clock = by_clock(schedule)
    likely = instance.start if clock is None else clock
    st.session_state.setdefault("now is", moment_text(likely, calendar))
    with line(vertical_alignment="bottom"), problems_shown():
        typed = st.text_input("Now is", key="now is", width=180).strip()
        now = typed_time("Now is", typed, calendar, likely)
        day, end = calendar.date_of(now), calendar.date_of(schedule.makespan)
        said = calendar.moment(now) + (f", {calendar.zone} time." if calendar.zone else ".")
        if is_behind(schedule, now):
            said += f" :orange[That has passed: the clock says {calendar.moment(likely)}.]"
        elif day and end and day - end > _STALE:
            said += f" :orange[That is in {day:%B %Y}, long after this plan has ended.]"
        st.caption(said if calendar.origin else "", width="stretch")
        return now
    return None
