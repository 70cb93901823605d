"""The planner's board: the schedule's figures and warnings, its chart, and the picked job.

Two results are in play. `best` is the solver's for the present inputs. The other is what is shown,
which may be a plan that *stands*: one that was already made for these inputs, by hand or by the
solver. Such a plan is drawn at once, and `check` lets the solver look for a better one afterwards.
"""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.analysis.moves import number_of
from pbsched.days.aside import without_an_oven
from pbsched.errors import InputError, counted
from pbsched.model import Instance
from pbsched.model.cautions import UNPRICED
from pbsched.solvers.result import Result
from pbsched.ui.pages.planner.board import locking, method, moving, picked, view
from pbsched.ui.pages.planner.day import money, now, waiting
from pbsched.ui.pages.planner.inputs import orders, ovens
from pbsched.ui.widgets import chart, dating, provisional, results, solving, standing, text
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import display

_ROOM_BELOW, _ROOM_IF_BUSY = 136, 96  # Pixels left under the chart for the picked job.
_FEW_JOBS = 8  # So few are solved sooner than a page is drawn.
_MOST_DRAWN_EARLY = 20_000  # Jobs, beyond which drawing would hold up the solve.


def solve(work: Workspace) -> tuple[Result | None, Result | None]:
    """Return the solver's result and the one to show. Whatever prevents them is said on the page.

    A plan that stands does not wait for the solver, whose result is then None until `check`.
    """
    instance, problems = work.now.instance, work.draft.parsed.problems
    if problems:
        dating.offer_for(work, "begin")
        if others := dating.apart_from_origin(problems):
            text.problems(others)
        ovens.offer_to_mend(work)
        orders.offer_to_split(work)
    elif instance is None:
        st.info("No jobs yet. Type or paste some into the table, open a file, or choose a sample.")
        work.desk.shown = None
    else:
        has_plan = not without_an_oven(instance)
        waiting.breakdowns(work, instance, has_plan=has_plan)
        if has_plan:
            return _results(work, instance)
    return None, None


def check(work: Workspace) -> None:
    """Solve the inputs of a plan that is drawn already, and then draw what that has shown."""
    assert work.now.instance is not None
    standing.best(work, work.now.instance, so_far=lambda _: None)
    st.rerun()


def _results(work: Workspace, instance: Instance) -> tuple[Result | None, Result | None]:
    """Return the two results for inputs with no mistake, or say why there are none."""
    best = None
    try:
        if not work.now.planned_by or _is_quick(work, instance):
            best = _best(work, instance)
        if best and best.schedule is None:
            results.no_plan(instance, best)
        if best and best.status == "unknown":
            solving.offer_more(work, instance, best)
        return best, standing.plan(work, instance, best)
    except InputError as error:
        text.problems(error.problems)
        if work.now.planned_by:
            _offer_solvers(work)
        return None, None


def _is_quick(work: Workspace, instance: Instance) -> bool:
    """Return whether a solve would not hold up a plan that stands."""
    few = len(instance.jobs) <= _FEW_JOBS
    return few or method.is_papers(instance) or solving.is_solved(work, instance)


def _best(work: Workspace, instance: Instance) -> Result:
    """Solve, and draw each better plan while that takes long."""
    if method.is_papers(instance):
        return method.solved(instance)
    bar, early = st.container(), st.empty()

    def so_far(result: Result) -> None:
        assert result.schedule is not None
        with early.container(key=f"so-far-{result.seconds}", gap="xsmall"):
            results.headline(result)
            if len(instance.jobs) <= _MOST_DRAWN_EARLY:
                figure = view.figure(result.schedule)
                chart.show(figure, f"early {result.seconds}", room_below=_ROOM_BELOW)

    with bar:
        best = standing.best(work, instance, (lambda _: None) if work.now.planned_by else so_far)
    early.empty()
    return best


def show(
    work: Workspace, best: Result | None, current: Result | None, tools: DeltaGenerator
) -> DeltaGenerator | None:
    """Draw the last schedule, which is out of date unless it is the `current` one.

    `tools` is a place in the toolbar. Return the place for `check`, if the solver has yet to look
    at this plan.
    """
    desk = work.desk
    if not (result := desk.shown) or not (schedule := result.schedule):
        return None
    stale, item = result is not current, picked.current(work, schedule)
    is_searched = best is not None and not provisional.holds(best)
    is_beaten = is_searched and standing.is_beaten(schedule, best)
    with results.panel(schedule):
        kept = is_beaten or not is_searched
        headline = results.headline(
            result, stale=stale, own=work.by_user, kept=kept, key="headline"
        )
        results.figures(schedule)
        notices = st.container(key="notices", gap="xxsmall")
        with headline:
            view.late_switch(schedule)
            if not stale:
                _offers(work, result, is_searched=is_searched, is_beaten=is_beaten)
        if not stale:
            with notices:
                _notices(work, result, best, is_beaten=is_beaten)
        figure = view.figure(schedule, desk.changes.moved if desk.changes else ())
        chart.show(
            figure,
            "gantt",
            view=work.view,
            stale=stale,
            picked=item and [*item, number_of(schedule, item)],
            room_below=_ROOM_IF_BUSY if results.is_busy(schedule) else _ROOM_BELOW,
            on_pick=None if stale else desk.pick,
            on_drag=None if stale else partial(moving.move_interval, work, schedule.instance),
            on_drop=None if stale else partial(moving.drop, work, schedule),
            objection=None if stale else partial(moving.objection, schedule),
            on_painted=None if best or desk.is_painted else partial(setattr, desk, "is_painted"),
        )
        with tools:
            locking.tools(work, schedule, disabled=stale)
        if not stale:
            picked.show(work, result, item, can_solve=is_searched)
            if not item:
                st.caption(_hints(schedule.instance))
        with line():
            if not stale:
                locking.hold_switch(work, schedule)
            view.switches(schedule, figure)
            method.switch(work, schedule.instance)
    # The solver waits until the browser has drawn the chart, so as not to slow that down.
    can_check = desk.is_painted or st.context.url is None  # There may be no browser.
    return notices if best is None and can_check and not stale else None


def _offer_solvers(work: Workspace) -> None:
    st.button("Back to the solver's plan", on_click=work.hand_back)


def _offers(work: Workspace, result: Result, *, is_searched: bool, is_beaten: bool) -> None:
    """Draw the buttons beside the headline, which lead to a better plan or to Compare."""
    assert result.schedule is not None
    instance = result.schedule.instance
    if work.by_user:
        _offer_solvers(work)
    elif is_beaten:
        st.button("Use the better plan", type="primary", on_click=work.hand_back)
    elif is_searched and result.status == "feasible" and not method.is_papers(instance):
        solving.offer_more(work, instance, result)
    ovens.offer_to_compare(work)
    if notes := work.desk.notes:
        with st.popover(counted(len(notes), "note"), type="tertiary"):
            text.warnings(notes)


def _notices(work: Workspace, result: Result, best: Result | None, *, is_beaten: bool) -> None:
    """Say how good the plan is, what the last step did to it, and what to beware of."""
    schedule, desk = result.schedule, work.desk
    assert schedule is not None
    is_compared = work.by_user or is_beaten
    said = [text.plain(desk.news), text.plain(desk.changes.text if desk.changes else "")]
    if best and is_compared:  # This comes last, as it ends on what the best plan would change.
        said.append(standing.gap(schedule, best, "Your plan" if work.by_user else "This plan"))
    if desk.refusal:
        said = [f":red[**Not moved.** {text.plain(desk.refusal)}]"]
    if any(said):
        st.markdown(" ".join(filter(None, said)))
    if provisional.holds(best):
        provisional.notice(work)
    elif best and result.status == "feasible" and not is_compared:
        st.caption(display.proof(result))
    instance, warnings = schedule.instance, [*result.warnings, *work.draft.parsed.notes]
    if now.is_behind(schedule, instance.start):
        st.caption(
            f"This plan starts from {instance.calendar.moment(instance.start)}, which has passed."
        )
    waiting.set_aside(work, instance)
    if instance.leaves_lateness_unpriced(schedule.objective):
        money.ask(work, instance)
        warnings = [each for each in warnings if not each.startswith(UNPRICED)]
    text.warnings(warnings)


def _hints(instance: Instance) -> str:
    """Return the scenario's description, and what can be done with the chart."""
    things = "a job, a batch or a shaded interval" if instance.forbidden else "a job or a batch"
    return (
        f"{text.plain(instance.description)} Drag {things} to move it. "
        "Drag elsewhere to zoom, and double-click to go back."
    ).strip()
