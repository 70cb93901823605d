"""What an update would change, its questions, and the three ways to go on from it."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import streamlit as st

from pbsched.analysis.changes import changes
from pbsched.days.matching import Replies
from pbsched.days.updating import Settled, Update, settled
from pbsched.errors import InputError, counted, listed
from pbsched.model import Schedule
from pbsched.model.fields import JOB, values_of
from pbsched.reading.meaning import words
from pbsched.reading.options import Answer, Question, UnansweredError
from pbsched.reading.orders import Orders
from pbsched.solvers import precompile
from pbsched.solvers.task import compiled_part
from pbsched.ui.pages.planner.day import now as clock
from pbsched.ui.widgets import dialogs, solving, text
from pbsched.ui.workspace.pages import Answers
from pbsched.ui.workspace.rows import cell_text
from pbsched.ui.workspace.snapshot import SOLVER
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import display

KEEP, FEW, AFRESH = "Keep the plan", "Move a few jobs", "Plan afresh"
_LISTS = {"new": "new", "changed": "changed", "left": "finished or gone"}
# No edit can stop a solve in a dialog, so each is short.
_LIMITS: dict[str, Any] = {"time_limit": 1.5, "effort": solving.EFFORT}
_PICKY = Fraction(3, 2)  # A move must save this many times what those of a fresh plan do.


def show(work: Workspace, before: Schedule, orders: Orders | None, answers: Answers) -> None:
    """Nothing changes until one of the ways is chosen, and that is one step of undo."""
    if (now := clock.box(before)) is None:
        return
    given = work.uploads.replies
    written = {row.progress.get("status", "") for row in orders.rows} if orders else set()
    known = {k: v for each in work.uploads.answers.values() for k, v in each.statuses.items()}
    replies = replace(given, status={**known, **answers.statuses, **given.status})
    try:
        state = settled(before, now, orders, replies)
    except UnansweredError as error:
        _ask(work, answers, [*error.questions], written)
        return
    except InputError as error:
        text.problems(error.problems)
        return
    _summary(state, has_orders=orders is not None)
    _ask(work, answers, state.questions, written)
    _ways(work, state)
    if state.remarks:
        st.caption(text.bullets(state.remarks, 20))


def _summary(state: Settled, *, has_orders: bool) -> None:
    instance = state.instance
    running = [lock for lock in instance.locked if (lock.end or instance.start) > instance.start]
    busy = f"{counted(len(running), 'load')} in the oven." if running else "Nothing is in the oven."
    if not has_orders:
        done = sum(lock.end is not None for lock in instance.locked) - len(running)
        st.markdown(f"By the plan, **{counted(done, 'batch')} done**. {busy}")
        return
    lists = state.lists
    lists["changed"] = [f"{name} ({_difference(state, name)})" for name in lists["changed"]]
    lines = [
        f"**{len(names):,} {_LISTS[kind]}:** {text.plain(listed(names, 6))}."
        for kind, names in lists.items()
        if names
    ]
    notes = (f":orange[{text.plain(note)}]" for note in state.notes)
    st.markdown(
        "  \n".join([*(lines or ["No order is new, changed or gone."]), " ".join([busy, *notes])])
    )


def _difference(state: Settled, name: str) -> str:
    """Say how a job has changed, since the table may have replaced a value that was typed."""
    old, new = (
        values_of(each.by_name[name], JOB) for each in (state.before.instance, state.instance)
    )

    def cell(key: str, value: object) -> str:
        return cell_text(JOB[key], value, state.instance.calendar) or "none"

    keys = (key for key in JOB if old[key] != new[key])
    return ", ".join(f"{words(k)} {cell(k, old[k])} → {cell(k, new[k])}" for k in keys)


def _ask(work: Workspace, answers: Answers, questions: list[Question], written: set[str]) -> None:
    def take(answer: Answer) -> None:
        if answer.option == "status" and answer.value.keys() <= written:
            answers.statuses |= answer.value  # What a word means holds for the next export too.
        elif hasattr(Replies(), answer.option):
            work.uploads.replies = work.uploads.replies.answered(answer)
        else:
            answers.take(answer)

    dialogs.questions(questions, take)


def _planned(work: Workspace, state: Settled, **how: Any) -> Update:
    key = "update", state.instance, state.before.kept_plan, *how.items()
    return solving.remembered(work, key, partial(state.planned, **how, **_LIMITS))


def _ways(work: Workspace, state: Settled) -> None:
    with st.spinner("Planning…"):
        kept = _planned(work, state)
    if (value := kept.result.value) is None:
        _no_plan(work, state, kept)
        return
    cards = st.columns(3, border=True)
    with cards[0]:
        _way(work, state, KEEP, kept)
    if compiled_part(state.instance) in precompile.pending():
        cards[1].caption("The other two ways follow once the solver is compiled, in a minute.")
        return
    with cards[2]:
        with st.spinner("Looking for the best plan…"):
            fresh = _planned(work, state, replan=True)
        is_better = fresh.result.merit < kept.result.merit
        _way(work, state, AFRESH, fresh if is_better else None)
    with cards[1]:
        few, moves = None, len(fresh.changes["moved"])
        if is_better and moves > 1:
            # A move that shortens a passed wait is made at any price.
            gain = abs(value - fresh.result.merit.value) or 1
            with st.spinner("Looking for a few good moves…"):
                few = _planned(work, state, move_cost=float(_PICKY * gain / moves))
        _way(work, state, FEW, few if few and few.result.merit < kept.result.merit else None)


def _way(work: Workspace, state: Settled, name: str, update: Update | None) -> None:
    if update is None or (schedule := update.result.schedule) is None:
        st.button(name, disabled=True, width="stretch")
        st.caption("No better plan was found this way.")
        return
    if st.button(name, type="primary" if name == KEEP else "secondary", width="stretch"):
        take(work, state, schedule, work.now.planned_by if name == KEEP else SOLVER)
    late, moved = update.changes["became_late"], update.changes["moved"]
    st.markdown(f"**{len(schedule.tardy):,} late**, and **{len(moved):,} moved**")
    said = f"{display.score(schedule)}."
    if later := changes(state.before, schedule).later:
        said += f" Others that start later: {len(later):,}."
    st.caption(text.plain(said + f" Newly late: {listed(late, 4)}." * bool(late)))


def _no_plan(work: Workspace, state: Settled, update: Update) -> None:
    text.problems(update.result.warnings)
    instance, unmet = state.instance, {*update.unmet}
    with st.container(horizontal=True):
        firm = [job.name for job in instance.jobs if job.firm and job.name in unmet]
        if firm and st.button(
            f"Drop the firm date of {text.plain(listed(firm, 3))}", type="primary"
        ):
            jobs = (replace(job, firm=False) if job.name in unmet else job for job in instance.jobs)
            take(work, replace(state, instance=replace(instance, jobs=tuple(jobs))))
        if instance.horizon is not None and st.button("Drop the horizon"):
            take(work, replace(state, instance=replace(instance, horizon=None)))
        if st.button("Go on, and mend it in the tables"):
            take(work, state)


def take(work: Workspace, state: Settled, plan: Schedule | None = None, by: str = "") -> None:
    """Go on to the settled scenario, with this plan or else the one kept, and close the dialog."""
    by = by or work.now.planned_by or SOLVER
    work.go_on(state.instance, plan or state.kept, by)
    work.desk.notes = [*(question.text for question in state.questions), *state.notes]
    dialogs.close()
    st.rerun()
