"""The plan that stands, and how it compares with the best that the solver finds.

A plan *stands* if the user or the solver has made it for these inputs, so that it is shown with no
solve. It *holds still* if edits are fitted into it, as they are for the user's own and for one in
use.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from pbsched.analysis import compare
from pbsched.analysis.changes import Changes, changes
from pbsched.days.updating import standing
from pbsched.errors import InputError, counted
from pbsched.model import Instance, Schedule, evaluate
from pbsched.model.jobs import is_in_use, plan_without
from pbsched.model.numbers import shown, total
from pbsched.solvers.heuristics.repair import adapted, restored
from pbsched.solvers.result import Result
from pbsched.store.workspaces import Access
from pbsched.ui.widgets import provisional, solving, text
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import display


def best(
    work: Workspace, instance: Instance, so_far: Callable[[Result], object] | None = None
) -> Result:
    """Return the solver's result, as near to the plan that stands as a best one can be."""
    doing = "Solving… The schedule below is out of date." if work.desk.shown else "Solving…"
    doing = "Looking for a better plan…" if work.now.planned_by else doing
    return solving.solved(instance, doing, near=work.now.plan, so_far=so_far)


def plan(work: Workspace, instance: Instance, best: Result | None) -> Result:
    """Return the result to show and to export. Unless a plan stands, that is the `best`.

    This also notes on the desk what is shown and how it differs from the last schedule, and makes
    its plan the workspace's, with no step of Undo.
    """
    desk, now = work.desk, work.now
    if now.planned_by:
        result = rated(_refitted(work, instance), best)
    else:
        assert best is not None
        result = _or_earlier(work, instance, best)
        if (found := result.schedule) and (found.numbers or is_in_use(now.plan)):
            # An answer that is remembered has the numbers of the plan that stood then.
            result = replace(result, schedule=replace(found, numbers=()).numbered_like(now.plan))
    if (schedule := result.schedule) is not None:
        before = desk.shown.schedule if desk.shown else None
        if provisional.holds(desk.shown) and not (now.plan or provisional.holds(result)):
            before = None  # The solver's first plan is not compared with a provisional one.
        if before is not schedule:
            before = desk.new_row.before if desk.new_row else before
            desk.changes, desk.refusal = _changes(before, schedule) if before else None, ""
        desk.shown = result
        # A provisional plan is neither kept for a reload nor one for the solver to stay near.
        if not provisional.holds(result) and (settled := now.planned(schedule)) != now:
            work.now = settled
    return result


def _changes(before: Schedule, after: Schedule) -> Changes:
    """Return what changed. For a shop, its words end with what that did to the orders' delay."""
    found, calendar = changes(before, after), after.instance.calendar
    if not after.instance.is_shop or calendar.unit != before.instance.calendar.unit:
        return found
    if not (rise := total(display.delays_of(after)) - total(display.delays_of(before))):
        return found
    way, length = "rose" if rise > 0 else "fell", display.brief_length(calendar, abs(rise))
    return replace(found, text=f"{found.text} The delay in all {way} by {length}.".strip())


def _or_earlier(work: Workspace, instance: Instance, best: Result) -> Result:
    """Return the solver's result, or the workspace's earlier plan if that is better.

    The result may be a remembered one, from before a better plan for the same inputs was opened.
    """
    if best.status == "feasible" and not provisional.holds(best):
        with suppress(InputError):
            if (earlier := evaluate(instance, work.now.plan)).merit < best.merit:
                return rated(earlier, best)
    return best


def rated(schedule: Schedule, best: Result | None) -> Result:
    """Return a plan's result, with what the solver has proven of the same inputs, if anything."""
    found = best.schedule if best and not provisional.holds(best) else None
    if best and found and found.plan == schedule.plan:
        return replace(best, schedule=schedule, warnings=(*schedule.notes, *best.warnings))
    return compare.rated(schedule, best) if best else Result.of(schedule)


def _refitted(work: Workspace, instance: Instance) -> Schedule:
    """Return the schedule of the plan that stands. One that holds still follows the edits.

    A new job is typed cell by cell, so its first place in the plan rests on half a row. It is
    therefore noted among the `newcomers`, and placed afresh whenever its row changes, until the
    user next moves something by hand.
    """
    desk, plan = work.desk, work.now.plan
    last = desk.shown.schedule if desk.shown else None
    if last and last.instance is instance and last.kept_plan == plan:
        return last
    if not (last and work.now.holds_still and last.kept_plan == plan):
        return restored(instance, plan)
    old, new = last.instance.by_name, instance.by_name
    edited = {name for name in desk.newcomers if old.get(name) != new.get(name)}
    desk.newcomers |= new.keys() - {name for row in plan for name in row.jobs}
    return adapted(instance, plan_without(plan, edited))


def last_planned(work: Workspace) -> tuple[Snapshot, Schedule] | None:
    """Return the latest work that has a plan, with its schedule, or else say that there is none."""
    instance = work.now.instance
    # Only a session that may edit solves new inputs, unless there is no earlier plan to show.
    is_for_me = work.saved.access == Access.EDIT or work.last_planned() is None
    if instance and not work.now.planned_by and is_for_me:
        plan(work, instance, best(work, instance))
    if (planned := work.last_planned()) is None:
        st.info("There is no plan yet. It appears here once the planner has one.")
        return None
    if planned is not work.now:
        st.caption("The planner is changing the tables. This is the last plan from before that.")
    return planned, schedule_of(work, planned)


def schedule_of(work: Workspace, planned: Snapshot) -> Schedule:
    """Return a plan with its times, with no search."""
    # The remembered answer holds `planned` too. That keeps it alive, so that no other object can
    # get its id.
    key = "schedule", id(planned)
    return solving.remembered(work, key, lambda: (standing(planned.scenario()), planned))[0]


def is_beaten(schedule: Schedule, best: Result | None) -> bool:
    """Return whether the solver has a better plan than this one."""
    return best is not None and best.merit < schedule.merit


def gap(schedule: Schedule, best: Result, whose: str = "Your plan") -> str:
    """Say in Markdown how far a plan is from the solver's best."""
    if best.schedule is None:
        return f"The solver has no plan to compare with. {text.plain(' '.join(best.warnings))}"
    proven, value = best.status == "optimal", best.schedule.value
    what = "the optimum" if proven else "the best plan found, which is not proven optimal"
    if schedule.missed:
        return (
            ":red[**This plan misses a firm due date**], "
            f"so it cannot be compared with {what} ({shown(value)})."
        )
    if schedule.merit <= best.merit:
        words = "As good as" if schedule.merit == best.merit else "Better than"
        return f":green[**{words}**] {what}."
    moved = f"Taking it would move {counted(len(changes(schedule, best.schedule).moved), 'job')}."
    if longer := schedule.overwait - best.schedule.overwait:
        span = display.brief_length(schedule.instance.calendar, longer)
        return (
            f"{whose} leaves parts :orange[**waiting too long, by {span} more**] than {what}. "
            f"That has a score of {shown(value)}. {moved}"
        )
    above = schedule.value - value
    percent = 100 * above / value if value > 0 else None
    share = f" ({shown(round(percent, 1) or percent)}%)" if percent else ""
    return f"{whose} is :orange[**{shown(above)}{share} above**] {shown(value)}, {what}. {moved}"
