"""Dialogs for what happens during the day: to a batch, to an oven, and to the opening hours."""

from dataclasses import replace
from datetime import date, timedelta

import streamlit as st

from pbsched.analysis.moves import number_of
from pbsched.analysis.timing import explain_batch
from pbsched.cells.parsing import CellReader, is_date
from pbsched.cells.week import clock_of
from pbsched.days import events
from pbsched.errors import InputError, listed, quoted
from pbsched.model import Instance, Interval, Schedule, Shift
from pbsched.model.checks import FOR_GOOD
from pbsched.model.times.calendar import brief_date
from pbsched.ui.pages.planner.day import morning
from pbsched.ui.pages.planner.day import now as clock
from pbsched.ui.widgets import dialogs, text
from pbsched.ui.widgets.layout import line, problems_shown
from pbsched.ui.workspace.state import Workspace

REPORT, DOWN, EXTRA = "What happened?", "An oven is down", "An extra shift"
_LOAD = {"It goes on": False, "It is lost, and planned again": True}
_SATURDAY = 5


@st.dialog(REPORT, on_dismiss=dialogs.close)
@problems_shown()
def report(work: Workspace, schedule: Schedule) -> None:
    """Ask when the picked batch went in or came out, and record that."""
    assert work.desk.picked is not None
    place, calendar = number_of(schedule, work.desk.picked), schedule.instance.calendar
    # The first sentence of the explanation is enough to say which batch this is.
    st.caption(text.plain(explain_batch(schedule, place).partition(". ")[0].rstrip(".") + "."))
    now = clock.box(schedule)
    with line():
        event = st.radio("What happened", events.EVENTS, label_visibility="collapsed")
        is_timed, example = event != events.NEVER_IN, "Such as 14:30" if calendar.origin else ""
        typed = st.text_input("Time", placeholder=example, disabled=not is_timed, width=180).strip()
    if now is None:
        return
    time = now
    if is_timed and typed:
        # A time of day alone lies ahead for a load that is still running, and otherwise behind.
        side = 1 if event == events.RUNS_UNTIL else -1
        time = clock.typed_time("Time", typed, calendar, now, side)
        st.markdown(f"{event} **{calendar.moment(time)}**.")
    if st.button("Record it", type="primary"):
        if is_timed and not typed:
            raise InputError("Time: it is empty.")
        morning.take(work, events.with_event(schedule, place, event, time, now))


@st.dialog(DOWN, on_dismiss=dialogs.close)
@problems_shown()
def down(work: Workspace, schedule: Schedule) -> None:
    """Ask which oven is down and for how long, and record that."""
    now, calendar, oven = clock.box(schedule), schedule.instance.calendar, _oven(schedule.instance)
    with st.container(horizontal=True):
        since = st.text_input("Down from", placeholder="Now", width=180).strip()
        until = st.text_input("Until", placeholder="Further notice", width=180).strip()
    lost = _LOAD[st.radio("If a load was running", _LOAD)]
    if now is None:
        return
    start = clock.typed_time("Down from", since, calendar, now, -1) if since else now
    end = clock.typed_time("Until", until, calendar, start, 1) if until else FOR_GOOD
    if end <= start:
        raise InputError(f"Until: {quoted(until)} is not after {calendar.moment(start)}.")
    last = calendar.moment(end) if until else "further notice"
    st.markdown(f"Down from **{calendar.moment(start)}** until **{last}**.")
    if st.button("Record it", type="primary"):
        stop = Interval(start, end, "Breakdown", oven=oven)
        morning.take(work, events.with_breakdown(schedule, stop, now, lost=lost))


@st.dialog(EXTRA, on_dismiss=dialogs.close)
@problems_shown()
def extra(work: Workspace, schedule: Schedule) -> None:
    """Ask for a shift on one day, and add it as a what-if."""
    instance, cells = schedule.instance, CellReader(schedule.instance.calendar, yearless=True)
    today = instance.calendar.date_of(clock.by_clock(schedule) or instance.start) or date.max
    saturday = date.fromordinal(today.toordinal()) + timedelta((_SATURDAY - today.weekday()) % 7)
    with st.container(horizontal=True):
        day = st.text_input("Day", str(saturday), width=150).strip()
        opens = st.text_input("From", "06:00", width=100)
        shuts = st.text_input("To", "14:00", width=100)
    oven = _oven(instance, "Every oven")
    if not is_date(day):
        raise InputError(f"Day: {quoted(day)} is not a date such as {saturday}.")
    if oven and not instance.oven_named(oven).availability.hours:
        raise InputError(f"{quoted(oven)} has no opening hours, so it is always open.")
    shift = Shift(cells.days_in(day), clock_of(opens), clock_of(shuts), oven)
    days = listed(map(brief_date, shift.dates), 3)
    st.markdown(f"Open on **{days}**, from **{shift.from_}** to **{shift.to}**.")
    if st.button("Add it", type="primary"):
        work.try_out(replace(instance, hours=(*instance.hours, shift)), "No extra shift")
        dialogs.close()
        st.rerun()
    st.caption("Compare then shows what it bought. A plan in use changes only if you adopt it.")


def _oven(instance: Instance, everyone: str = "") -> str | None:
    """Ask which oven, if there are several. The choice `everyone` gives None."""
    if len(instance.shop) == 1:
        return None
    names = [oven.name for oven in instance.shop]
    if everyone:
        names.insert(0, None)
    return st.selectbox("Oven", names, format_func=lambda name: name or everyone)
