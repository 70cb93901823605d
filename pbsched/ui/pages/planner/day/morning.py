"""What an update would change, its questions, and the way to go on that is recommended.

An update brings the plan up to the present, with or without a new export of the orders. Its first
half gives a `Settled`: the scenario with what has run and what is new, yet to be planned. There are
three ways to plan that: move only what is worth moving, keep the old plan and fit the changes in,
or plan afresh.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from pbsched.days.aside import without_an_oven
from pbsched.days.merging import Replies
from pbsched.days.updating import Settled, Update, settled
from pbsched.errors import counted, listed
from pbsched.model import Schedule
from pbsched.reading.options import UnansweredError
from pbsched.reading.orders import Orders
from pbsched.solvers import precompile
from pbsched.solvers.task import compiled_part
from pbsched.ui.pages.planner.day import news
from pbsched.ui.pages.planner.day import now as clock
from pbsched.ui.widgets import dialogs, solving, text
from pbsched.ui.widgets.layout import line, problems_shown, stack
from pbsched.ui.workspace.snapshot import SOLVER
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import display

RECOMMENDED, KEEP, AFRESH = "Use this plan", "Keep the old plan", "Plan afresh"
# These are taken from the present tables, as the plan before may have been timed without them.
_RULES = ("forbidden", "horizon")
_CAUTIOUS = "If you cannot tell, your own values stay, and a step in doubt is planned again."
# No edit can stop a solve in a dialog, so each is short.
_LIMITS: dict[str, Any] = {"time_limit": 1.5, "effort": solving.EFFORT}
_MOST_NAMED = 4


@problems_shown()
def show(work: Workspace, before: Schedule, orders: Orders | None) -> None:
    """Draw what an update would change, and the ways to go on.

    Nothing changes until one of the ways is chosen, and that is one step of undo.
    """
    if (now := clock.box(before)) is None:
        return
    rules = {key: getattr(work.now.instance or before.instance, key) for key in _RULES}
    try:
        state = settled(before, now, orders, work.uploads.replies, {}, **rules)
    except UnansweredError as error:
        dialogs.questions(error.questions, work.uploads.reply)
        return
    asked = {question.text for question in state.questions}
    ways, beside = st.columns(2, gap="medium")
    with beside, stack():
        changes = news.summary(state, has_orders=orders is not None)
    with ways, stack():
        if asked <= work.uploads.passed:
            _ways(work, state)
        else:
            dialogs.questions(state.questions, work.uploads.reply)
            st.button("I cannot tell", on_click=work.uploads.passed.update, args=(asked,))
            st.caption(_CAUTIOUS)
    if changes:
        news.every_change(work, changes)
    if work.uploads.replies != Replies() or work.uploads.passed:
        st.button("Take back my answers", type="tertiary", on_click=dialogs.forget_replies)
    if state.remarks:
        st.caption(text.bullets(state.remarks, 20))


def _planned(work: Workspace, state: Settled, **how: Any) -> Update:
    """Return the update that goes on in this way, which is worked out only once."""
    key = "update", state.instance, state.before.kept_plan, *how.items()
    return solving.remembered(work, key, partial(state.planned, **how, **_LIMITS))


def _ways(work: Workspace, state: Settled) -> None:
    """Recommend to move what is worth moving, and offer the other ways where they differ."""
    can_search = compiled_part(state.instance) not in precompile.pending()
    with st.spinner("Planning…"):
        best = _planned(work, state, keep=not can_search)
    if (schedule := best.result.schedule) is None:
        _no_plan(work, state, best)
        return
    with stack(border=True):
        with line():
            st.subheader(_figures(schedule), anchor=False, width="stretch")
            if st.button(RECOMMENDED, type="primary"):
                take(work, state, schedule, SOLVER if can_search and state.has_news else "")
        if best.unmet:
            missed = text.plain(_orders(schedule, best.unmet))
            st.markdown(f":red[The firm date of {missed} cannot hold.]")
        st.markdown(text.plain(_next_shift(state, schedule)))
        said = [_shifts(state, schedule)]
        if late := best.changes["became_late"]:
            said.append(f"Newly late: {_orders(schedule, late)}.")
        st.caption(text.plain(" ".join(said)))
    if not can_search:
        st.caption("This only fits the changes in. A search follows once the solver is compiled.")
        return
    for name, how in ((KEEP, {"keep": True}), (AFRESH, {"replan": True})):
        with st.spinner("Trying other ways…"):
            other = _planned(work, state, **how).result.schedule
        if other and other.plan != schedule.plan and (name == KEEP or other.merit < schedule.merit):
            with line(wrap=False):
                if st.button(name, width=150):
                    take(work, state, other, "" if name == KEEP else SOLVER)
                upset = f"Next shift: {counted(len(state.announced.upset(other)), 'change')}."
                said = [f"{_figures(other)}.", upset, _shifts(state, other)]
                st.caption(text.plain(" ".join(said)), width="stretch")


def _figures(schedule: Schedule) -> str:
    """Say how many orders are late and by how much, and whether parts wait too long."""
    if not schedule.overwait:
        return display.lateness(schedule)
    span = display.brief_length(schedule.instance.calendar, schedule.overwait)
    return f"{display.lateness(schedule)}; parts wait {span} too long"


def _orders(schedule: Schedule, jobs: Iterable[str]) -> str:
    """Name the first few orders of these jobs."""
    orders = (schedule.instance.by_name[name].order or name for name in jobs)
    return listed(dict.fromkeys(orders), _MOST_NAMED)


def _next_shift(state: Settled, schedule: Schedule) -> str:
    """Say what changes for the jobs that were about to go in, and which others now join them."""
    announced, at = state.announced, schedule.instance.calendar.moment
    # `told` has the old start of each job that was to go in during the next shift. Those that are
    # `upset` change their oven, or move by more than the tolerance.
    told, upset = announced.next_shift, announced.upset(schedule)
    said = [f"Next shift, until {at(announced.until)}:"]
    batch = schedule.batch_with
    if upset:
        places = (f"{name} to {batch(name).oven or ''} {at(batch(name).start)}" for name in upset)
        said.append(f"{len(upset)} of {counted(len(told), 'job')} change: {listed(places, 3)}.")
    elif told:
        most = max(abs(batch(name).start - start) for name, start in told.items())
        span = display.brief_length(schedule.instance.calendar, most)
        change = f"moves of at most {span} for" if most else "no change to"
        said.append(f"{change} the {counted(len(told), 'job')} already listed.")
    soon = (b for b in schedule.batches if not b.recorded and b.start < announced.until)
    was_soon = (
        b for b in state.before.batches if state.instance.start <= b.start < announced.until
    )
    # Each has its word, the batches to look through, and the jobs that do not count.
    others = ("added", soon, told), ("taken off", was_soon, schedule.instance.by_name)
    for what, batches, known in others:
        if names := [name for each in batches for name in each.names if name not in known]:
            said.append(f"{counted(len(names), 'job')} {what}: {listed(names, _MOST_NAMED)}.")
    return " ".join(said if len(said) > 1 else [*said, "nothing goes in."])


def _shifts(state: Settled, schedule: Schedule) -> str:
    """Say how many jobs change their oven or move by much."""
    announced = state.announced
    span = display.brief_length(schedule.instance.calendar, announced.tolerance)
    how = "change oven or move" if len(schedule.instance.shop) > 1 else "move"
    count = f"{len(announced.shifted(schedule)):,} of {counted(len(announced.places), 'job')}"
    return f"In all, {count} {how} by over {span}."


def _no_plan(work: Workspace, state: Settled, update: Update) -> None:
    """Say why the update has no plan, and offer to take its orders all the same."""
    instance = state.instance
    if without_an_oven(instance):
        st.markdown(
            "An oven is still down, so the work waits. The orders can be taken all the same."
        )
        if st.button("Take the orders", type="primary"):
            take(work, state)
        return
    text.problems(update.result.warnings)
    with st.container(horizontal=True):
        if instance.horizon is not None and st.button("Drop the horizon"):
            take(work, replace(state, instance=replace(instance, horizon=None)))
        if st.button("Go on, and mend it in the tables"):
            take(work, state)


def take(work: Workspace, state: Settled, plan: Schedule | None = None, by: str = "") -> None:
    """Go on to the settled scenario, with this plan or else the one kept, and close the dialog.

    The plan stays whose it was, unless it is said who it is `by`.
    """
    what = f"Planned from {state.instance.calendar.moment(state.instance.start)}"
    work.go_on(state.instance, plan or state.kept, by or work.now.planned_by, what, state.finished)
    work.desk.notes = [*(question.text for question in state.questions), *state.notes]
    dialogs.close()
    st.rerun()
