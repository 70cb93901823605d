"""Which plan stands: the one made by hand if there is one, and otherwise the solver's."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from pbsched.analysis.changes import changes
from pbsched.errors import InputError
from pbsched.model import Instance, Schedule, evaluate
from pbsched.model.numbers import shown
from pbsched.solvers.heuristics.repair import adapted
from pbsched.solvers.result import Result
from pbsched.ui.pages.planner.board import method
from pbsched.ui.widgets import provisional, solving, text
from pbsched.ui.workspace.pages import NamedPlan
from pbsched.ui.workspace.state import Workspace


def best(
    work: Workspace, instance: Instance, so_far: Callable[[Result], object] | None = None
) -> Result:
    """The solver's result, as near to the last plan as a best one can be."""
    if method.is_papers(instance):
        return method.solved(instance)
    desk = work.desk
    doing = "Solving… The schedule below is out of date." if desk.shown else "Solving…"
    return solving.solved(instance, doing, near=desk.last_plan or work.own, so_far=so_far)


def plan(work: Workspace, instance: Instance, best: Result) -> Result:
    """The result to show and to export. A hand-made plan follows changes to the scenario."""
    desk, kept = work.desk, work.desk.last_plan
    if kept and not (desk.visited or work.own) and best.schedule and best.schedule.plan != kept:
        # After a reload the solver may find a better plan, but the user knows this one.
        with suppress(InputError):
            work.own = evaluate(instance, kept).plan
    desk.visited = True
    result = best if work.own is None else _own(work, instance, best)
    if (schedule := result.schedule) is not None:
        before = desk.shown.schedule if desk.shown else None
        if provisional.holds(desk.shown) and not (kept or work.own or provisional.holds(result)):
            before = None  # The solver's first plan is no change to a rule of thumb.
        if before is not schedule:
            found, desk.refusal = changes(before, schedule) if before else None, ""
            # An edit that moves nothing, as of a label, leaves the last news standing.
            desk.changes = found if not found or found.text else desk.changes
        # A provisional plan is neither kept for a reload nor one for the solver to stay near.
        desk.shown, desk.last_plan = result, kept if provisional.holds(result) else schedule.plan
    return result


def _own(work: Workspace, instance: Instance, best: Result) -> Result:
    assert work.own is not None
    schedule = work.desk.shown.schedule if work.desk.shown else None
    if not schedule or schedule.instance is not instance or schedule.plan != work.own:
        schedule = _refitted(work, instance, work.own)
    work.own, result = schedule.plan, Result.of(schedule)
    if schedule.missed or best.schedule is None:
        return result
    as_good = best.status == "optimal" and schedule.value == best.value
    return replace(
        result, status="optimal" if as_good else "feasible", lower_bound=best.lower_bound
    )


def _refitted(work: Workspace, instance: Instance, own: NamedPlan) -> Schedule:
    """A new job is typed cell by cell, so it is placed afresh after each, until the next move."""
    desk = work.desk
    old = desk.shown.schedule.instance.by_name if desk.shown and desk.shown.schedule else {}
    edited = {name for name in desk.newcomers if old.get(name) != instance.by_name.get(name)}
    rows = own if isinstance(own, dict) else {"": own}
    desk.newcomers |= instance.by_name.keys() - {n for row in rows.values() for b in row for n in b}
    rest = {
        oven: [kept for batch in row if (kept := [name for name in batch if name not in edited])]
        for oven, row in rows.items()
    }
    return adapted(instance, rest if isinstance(own, dict) else rest[""])


def gap(schedule: Schedule, best: Result) -> str:
    if best.value is None:
        return f"The solver has no plan to compare with. {text.plain(' '.join(best.warnings))}"
    proven = best.status == "optimal"
    what = "the optimum" if proven else "the best plan found, which is not proven optimal"
    above = schedule.value - best.value
    if schedule.missed:
        return (
            ":red[**This plan misses a firm due date**], "
            f"so it cannot be compared with {what} ({shown(best.value)})."
        )
    if above > 0:
        share = (
            f" ({shown(round(100 * above / best.value, 1) or 100 * above / best.value)}%)"
            if best.value > 0
            else ""
        )
        return f"Your plan is :orange[**{shown(above)}{share} above**] {shown(best.value)}, {what}."
    return f":green[**{'Better than' if above else 'As good as'}**] {what}."
