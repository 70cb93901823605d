"""What an update would change, its questions, and the way to go on that is recommended."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from pbsched.days.aside import without_an_oven
from pbsched.days.merging import Replies
from pbsched.days.updating import Settled, Update, settled
from pbsched.errors import InputError, counted, listed
from pbsched.model import Schedule
from pbsched.reading.options import Answer, Question, UnansweredError
from pbsched.reading.orders import Orders
from pbsched.solvers import precompile
from pbsched.solvers.task import compiled_part
from pbsched.ui.pages.planner.day import news
from pbsched.ui.pages.planner.day import now as clock
from pbsched.ui.widgets import dialogs, solving, text
from pbsched.ui.workspace.snapshot import SOLVER
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import display

RECOMMENDED, KEEP, AFRESH = "Use this plan", "Keep the old plan", "Plan afresh"
_RULES = ("forbidden", "horizon")  # The plan before may have been timed without these.
_CAUTIOUS = "If you cannot tell, your own values stay, and a step in doubt is planned again."
# No edit can stop a solve in a dialog, so each is short.
_LIMITS: dict[str, Any] = {"time_limit": 1.5, "effort": solving.EFFORT}
_MOST_NAMED = 4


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
        _ask(work, error.questions)
        return
    except InputError as error:
        text.problems(error.problems)
        return
    asked = {question.text for question in state.questions}
    ways, beside = st.columns(2, gap="medium")
    with beside, st.container(gap="xsmall"):
        changes = news.summary(state, has_orders=orders is not None)
    with ways, st.container(gap="xsmall"):
        if asked <= work.uploads.passed:
            _ways(work, state)
        else:
            _ask(work, state.questions)
            st.button("I cannot tell", on_click=work.uploads.passed.update, args=(asked,))
            st.caption(_CAUTIOUS)
    if changes:
        news.every_change(work, changes)
    if work.uploads.replies != Replies() or work.uploads.passed:
        st.button("Take back my answers", type="tertiary", on_click=dialogs.forget_replies)
    if state.remarks:
        st.caption(text.bullets(state.remarks, 20))


def _ask(work: Workspace, questions: Sequence[Question]) -> None:
    def take(answer: Answer) -> None:
        work.uploads.replies = work.uploads.replies.answered(answer)

    dialogs.questions(questions, take)


def _planned(work: Workspace, state: Settled, **how: Any) -> Update:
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
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(_figures(schedule), anchor=False, width="stretch")
            if st.button(RECOMMENDED, type="primary"):
                take(work, state, schedule, SOLVER if can_search and state.has_news else "")
        if best.unmet:
            missed = listed(_orders(schedule, [*best.unmet]), _MOST_NAMED)
            st.markdown(f":red[The firm date of {text.plain(missed)} cannot hold.]")
        st.markdown(text.plain(_next_shift(state, schedule)))
        said = [_shifts(state, schedule)]
        if late := best.changes["became_late"]:
            said.append(f"Newly late: {listed(_orders(schedule, late), _MOST_NAMED)}.")
        st.caption(text.plain(" ".join(said)))
    if not can_search:
        st.caption("This only fits the changes in. A search follows once the solver is compiled.")
        return
    for name, how in ((KEEP, {"keep": True}), (AFRESH, {"replan": True})):
        with st.spinner("Trying other ways…"):
            other = _planned(work, state, **how).result.schedule
        if other and other.plan != schedule.plan and (name == KEEP or other.merit < schedule.merit):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                if st.button(name, width=150):
                    take(work, state, other, work.now.planned_by if name == KEEP else SOLVER)
                upset = f"Next shift: {counted(len(state.announced.upset(other)), 'change')}."
                said = [f"{_figures(other)}.", upset, _shifts(state, other)]
                st.caption(text.plain(" ".join(said)), width="stretch")


def _figures(schedule: Schedule) -> str:
    """Say how many orders are late and by how much, and whether parts wait too long."""
    if not schedule.overwait:
        return display.lateness(schedule)
    span = display.brief_length(schedule.instance.calendar, schedule.overwait)
    return f"{display.lateness(schedule)}; parts wait {span} too long"


def _orders(schedule: Schedule, jobs: list[str]) -> list[str]:
    return [*dict.fromkeys(schedule.instance.by_name[name].order or name for name in jobs)]


def _next_shift(state: Settled, schedule: Schedule) -> str:
    """Say what changes for the jobs that were about to go in, and which others now join them."""
    announced, at = state.announced, schedule.instance.calendar.moment
    told, upset = announced.next_shift, announced.upset(schedule)
    soon = (b for b in schedule.batches if not b.recorded and b.start < announced.until)
    joining = [name for batch in soon for name in batch.names if name not in told]
    said = [f"Next shift, until {at(announced.until)}:"]
    if upset:
        batches = ((name, schedule.batch(schedule.batch_of(name))) for name in upset)
        places = (f"{name} to {b.oven or ''} {at(b.start)}" for name, b in batches)
        said.append(f"{len(upset)} of {counted(len(told), 'job')} change: {listed(places, 3)}.")
    elif told:
        starts = {name: schedule.batch(schedule.batch_of(name)).start for name in told}
        most = max(abs(starts[name] - told[name]) for name in told)
        span = display.brief_length(schedule.instance.calendar, most)
        change = f"moves of at most {span} for" if most else "no change to"
        said.append(f"{change} the {counted(len(told), 'job')} already listed.")
    if joining:
        said.append(f"{counted(len(joining), 'job')} added: {listed(joining, _MOST_NAMED)}.")
    was_soon = (
        b for b in state.before.batches if state.instance.start <= b.start < announced.until
    )
    if off := [n for b in was_soon for n in b.names if n not in schedule.instance.by_name]:
        said.append(f"{counted(len(off), 'job')} taken off: {listed(off, _MOST_NAMED)}.")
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
    """Go on to the settled scenario, with this plan or else the one kept, and close the dialog."""
    by = by or work.now.planned_by or SOLVER
    what = f"Planned from {state.instance.calendar.moment(state.instance.start)}"
    work.go_on(state.instance, plan or state.kept, by, what, state.finished)
    work.desk.notes = [*(question.text for question in state.questions), *state.notes]
    dialogs.close()
    st.rerun()
