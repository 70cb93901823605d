"""The planner's board: the schedule's figures and warnings, its chart, and the picked job."""

from functools import partial
from time import sleep
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.analysis.moves import Place, number_of
from pbsched.errors import InputError, counted
from pbsched.model import Instance, Schedule
from pbsched.solvers.result import Result
from pbsched.ui.pages.planner import ovens
from pbsched.ui.pages.planner.board import locking, method, moving, picked, standing, view
from pbsched.ui.widgets import chart, dating, provisional, results, solving, text
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import display

_ROOM_BELOW = 136  # Pixels, for the picked job.
# With many jobs, the browser would lay out the lists under a new chart before it painted it.
_MANY_JOBS, _HEAD_START = 200, 0.15
_MOST_DRAWN_EARLY = 20_000  # Jobs, beyond which drawing would hold up the solve.


def solve(work: Workspace) -> tuple[Result | None, Result | None]:
    """The solver's result and the one that stands. What is in their way is said here."""
    with st.container(key="solving"):
        found = _solve(work)
    if not work.draft.parsed.instance and not work.draft.parsed.problems:
        work.desk.shown = work.desk.last_plan = None
    work.desk.visited = True
    return found


def show(
    work: Workspace, best: Result | None, result: Result | None, tools: DeltaGenerator
) -> None:
    """Draw the last schedule, which may be out of date. `tools` is a place in the toolbar."""
    if (shown := work.desk.shown) and shown.schedule:
        with results.panel(shown.schedule):
            _schedule(work, shown, best if shown is result else None, tools)


def _solve(work: Workspace) -> tuple[Result | None, Result | None]:
    instance = work.draft.parsed.instance
    if problems := work.draft.parsed.problems:
        dating.offer_for(work, "begin")
        if others := dating.apart_from_origin(problems):
            text.problems(others)
        ovens.offer_to_forget(work)
    elif instance is None:
        st.info("No jobs yet. Type or paste some into the table, open a file, or choose a sample.")
    if instance is None:
        return None, None
    best = None
    try:
        best = _best(work, instance)
        if best.schedule is None:
            results.no_plan(instance, best)
        if best.status == "unknown":
            solving.offer_more(work, instance, best)
        return best, standing.plan(work, instance, best)
    except InputError as error:
        text.problems(error.problems)
        if best and work.own:
            _offer_solvers(work)
        return None, None


def _best(work: Workspace, instance: Instance) -> Result:
    bar, early = st.container(), st.empty()

    def so_far(result: Result) -> None:
        assert result.schedule is not None
        with early.container(key=f"so-far-{result.seconds}", gap="xsmall"):
            results.headline(result)
            if len(instance.jobs) <= _MOST_DRAWN_EARLY:
                figure = view.figure(result.schedule)
                chart.show(figure, f"early {result.seconds}", room_below=_ROOM_BELOW)

    with bar:
        best = standing.best(work, instance, so_far)
    early.empty()
    return best


def _schedule(work: Workspace, result: Result, best: Result | None, tools: DeltaGenerator) -> None:
    """With no `best`, the schedule is out of date."""
    schedule, desk = result.schedule, work.desk
    assert schedule is not None
    instance, item = schedule.instance, picked.current(work, schedule)

    def drop(change: dict[str, Any]) -> None:
        kind, name = change["item"]
        moving.move(work, schedule, (kind, name), Place(*change["place"]))

    row = results.headline(result, stale=best is None, own=work.own is not None)
    results.figures(schedule)
    with st.container(key="notices", gap="xxsmall"):
        if best:
            with row:
                _offers(work, instance, best)
            _notices(work, result, best)
    figure = view.figure(schedule, desk.changes.moved if desk.changes else ())
    chart.show(
        figure,
        "gantt",
        view=work.view,
        stale=best is None,
        picked=item and [*item, number_of(schedule, item)],
        room_below=_ROOM_BELOW,
        on_pick=desk.pick if best else None,
        on_drag=partial(moving.move_interval, work, instance) if best else None,
        on_drop=drop if best else None,
    )
    if len(instance.jobs) > _MANY_JOBS and not (desk.listed and desk.listed.schedule is schedule):
        sleep(_HEAD_START)
    with tools:
        locking.plan_again(work, schedule, disabled=best is None)
        view.switches(schedule, figure)
    if best:
        picked.show(work, result, item, can_solve=not provisional.holds(best))
    if best and not item:
        st.caption(_hints(schedule))
    with st.container(horizontal=True, vertical_alignment="center"):
        view.more_switches(schedule)
        method.switch(instance)


def _offer_solvers(work: Workspace) -> None:
    st.button("Back to the solver's plan", on_click=partial(work.move, None))


def _offers(work: Workspace, instance: Instance, best: Result) -> None:
    if work.own:
        _offer_solvers(work)
    elif best.status == "feasible" and not (method.is_papers(instance) or provisional.holds(best)):
        solving.offer_more(work, instance, best)
    ovens.offer_to_compare(work)
    if notes := work.desk.notes:
        with st.popover(f"{counted(len(notes), 'note')} on the file", type="tertiary"):
            text.warnings(notes)


def _notices(work: Workspace, result: Result, best: Result) -> None:
    """How good the plan is, what the last step did to it, and what to beware of."""
    assert result.schedule is not None
    desk = work.desk
    said = [standing.gap(result.schedule, best)] if work.own else []
    if desk.refusal:
        said = [f":red[**Not moved.** {text.plain(desk.refusal)}]"]
    elif desk.changes and desk.changes.text:
        said.append(text.plain(desk.changes.text))
    if said:
        st.markdown(" ".join(said))
    if provisional.holds(best):
        provisional.notice(work)
    elif best.status == "feasible" and not work.own:
        st.caption(display.proof(best))
    text.warnings([*result.warnings, *work.draft.parsed.notes])


def _hints(schedule: Schedule) -> str:
    instance = schedule.instance
    things = "a job, a batch or a shaded interval" if instance.forbidden else "a job or a batch"
    return (
        f"{text.plain(instance.description)} Drag {things} to move it. "
        "Drag elsewhere to zoom, and double-click to go back."
    ).strip()
