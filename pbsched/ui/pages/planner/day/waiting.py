"""Work that waits: for an oven that is down until further notice, or as its order is on hold.

Such orders may be set aside in the scenario's memory, where "held" has their jobs. An order is
*stranded* if it is there because it needs an oven that is down.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import streamlit as st

from pbsched.days.memory import Memory
from pbsched.days.updating import settled, standing
from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model import Instance, Schedule
from pbsched.model.jobs import order_of
from pbsched.ui.pages.planner.day import now as clock
from pbsched.ui.widgets import text
from pbsched.ui.widgets.layout import problems_shown, sentence
from pbsched.ui.workspace.state import Workspace


def last_plan(work: Workspace) -> Schedule | None:
    """Return the plan to go on from while none can be shown, if there is one."""
    if work.now.instance and work.now.plan:
        with suppress(InputError):
            return standing(replace(work.now.instance, plan=work.now.plan))
    return None


def breakdowns(work: Workspace, instance: Instance, *, has_plan: bool) -> None:
    """Name each oven that is down until further notice, beside a box for when it is back."""
    calendar = instance.calendar
    for k, stop in enumerate(instance.forbidden):
        if not stop.never_ends:
            continue
        oven = text.plain(stop.oven or "The oven")
        said = f"**{oven} is down** since {calendar.moment(stop.start)}."
        if not has_plan:
            orders = counted(len({*map(order_of, instance.unlocked_jobs)}), "order")
            said += f" The work waits: {orders}. A guess of when it is back gives a plan."
        with sentence(said, border=True, gap="xsmall"), problems_shown():
            typed = st.text_input(
                "Back at",
                key=f"back {k}",
                placeholder="Such as 14:30" if calendar.origin else "",
                width=170,
                label_visibility="collapsed",
            ).strip()
            end = _back_at(typed, instance, stop.start)
            when = calendar.moment(end) if typed else "now"
            if st.button(f"It is back {when}", f"repaired {k}", type="primary"):
                # An oven that is back by the time it went down was never down, so that interval is
                # removed.
                ended = replace(stop, end=end) if end > stop.start else None
                _go_on(work, instance.with_interval(k, ended))


def _go_on(work: Workspace, instance: Instance) -> None:
    """Take these stops, and bring back the orders that now have an oven."""
    before = last_plan(work)
    if before and (instance.memory or {}).get("stranded"):
        state = settled(before, instance.start, forbidden=instance.forbidden)
        work.go_on(state.instance, state.kept, work.now.planned_by)
    else:
        work.change(instance)
    st.rerun()


def _back_at(typed: str, instance: Instance, since: Fraction) -> Fraction:
    """Return when an oven is back: now, or at the time that is typed, after it went down."""
    calendar, now = instance.calendar, max(instance.start, since)
    if clock.is_current(instance):
        now = max(now, clock.on_clock(calendar))
    if not typed:
        return now
    # A time of day is first taken as today's. If that is not after the oven went down, it is the
    # first such time that is.
    for near, side in (now, 0), (since, 1):
        if (end := clock.typed_time("Back at", typed, calendar, near, side)) > since:
            return end
    raise InputError(f"Back at: {quoted(typed)} is not after {calendar.moment(since)}.")


def set_aside(work: Workspace, instance: Instance) -> None:
    """List the orders that are on hold, and those that wait for an oven."""
    if not (instance.memory or {}).get("held"):
        return
    with suppress(InputError):
        memory = Memory.of(instance)
        if orders := memory.orders_aside(stranded=False):
            st.caption(text.plain(f"On hold, until an export releases them: {listed(orders, 12)}."))
        if orders := memory.orders_aside(stranded=True):
            st.markdown(
                f":orange[Waiting for an oven, and not counted: {text.plain(listed(orders, 12))}.]"
            )
            is_down = any(stop.never_ends for stop in instance.forbidden)
            if not is_down and st.button("Plan them again", type="primary"):
                _go_on(work, instance)
