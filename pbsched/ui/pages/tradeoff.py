"""The page that shows what it costs in the objective to finish the work sooner.

Its plans make up a *front*: none beats another in both value and finish. They are in order of their
finish, so the last has the best value.
"""

from dataclasses import replace
from functools import partial
from time import perf_counter

import plotly.graph_objects as go
import streamlit as st

from pbsched.analysis.compare import objectives_for
from pbsched.analysis.horizons import Front, best_front
from pbsched.charts.points import frontier_chart
from pbsched.model import Schedule
from pbsched.model.numbers import shown
from pbsched.solvers.result import Result
from pbsched.ui.widgets import picking, results, solving, wording
from pbsched.ui.workspace.state import Workspace
from pbsched.writing.display import brief_length


def show(work: Workspace) -> None:
    instance = solving.current()
    names = [name for name in objectives_for(instance) if name != "makespan"]
    objective = st.selectbox(
        "Trade an early finish against",
        names,
        format_func=partial(wording.objective_label, instance),
        index=names.index(instance.objective) if instance.objective in names else 0,
        key=f"traded {instance.objective} {names}",
        persist_state="session",
        width=320,
    )
    instance = replace(instance, objective=objective)
    began = perf_counter()
    best = solving.solved(instance, near=work.now.plan)
    if best.schedule is None:
        results.no_plan(instance, best)
        return
    st.caption(wording.starting_point(work, best))
    # The solve above and the search below share one time limit. The solve is charged the lesser of
    # the wait and its own seconds: it may have been remembered, and a compile does not count.
    left_over = solving.TIME_LIMIT - min(perf_counter() - began, best.seconds)
    front = solving.cached(
        ("tradeoff", instance, best.merit, best.status),
        f"Looking for plans that finish sooner, for up to {shown(solving.TIME_LIMIT)} seconds…",
        partial(best_front, best, max(left_over, 0), solving.EFFORT),
    )
    verdict, reasons = _advice(front)
    picking.advice(verdict, [*reasons, *_free_gain(front.schedules[-1], best.schedule)])
    schedules, calendar = front.schedules, instance.calendar
    chosen, place = 0, st.container()
    if len(schedules) > 1:
        left, place = place.columns([6, 8], gap="medium")
        ends = [calendar.moment(schedule.makespan) for schedule in schedules]
        with left:
            tag = f"front {work.view} {hash(instance)}"
            chosen = picking.point(tag, ends, len(ends) - 1, partial(_chart, front)) or 0
    with place:
        _offer(work, schedules[chosen], front.proven[chosen])


def _chart(front: Front, chosen: int | None) -> go.Figure:
    """Plot the trade-off, in a shop's words if it is a shop's."""
    figure = frontier_chart(front.schedules, chosen, front.proven)
    if front.schedules[0].instance.is_shop:
        figure.update_layout(xaxis_title_text="All done", yaxis_title_text="Score")
    return figure


def _advice(front: Front) -> tuple[str, list[str]]:
    """Return a verdict on finishing sooner, and its reasons."""
    *sooner, best = front.schedules
    calendar, label = best.instance.calendar, wording.measure(best.instance)
    ends = calendar.moment(best.makespan)
    if not sooner and front.complete:
        reason = f"One plan is best for {label} and also finishes soonest, at {ends}."
        return "There is nothing to trade.", [reason]
    if not sooner:
        reason = f"The best plan found for {label} finishes at {ends}, and none found is sooner."
        return "No trade was found.", [reason, "A sooner one may still exist."]

    def deal(schedule: Schedule) -> str:
        saved, more = best.makespan - schedule.makespan, schedule.value - best.value
        price = f"{shown(more)} more in {label}"
        if best.instance.is_shop:
            price = f"a score of {wording.outcome(best.instance, schedule)}"
        when = calendar.moment(schedule.makespan)
        return f"{brief_length(calendar, saved)} sooner, at {when}, for {price}"

    cheapest = min(sooner, key=lambda s: (s.value - best.value) / (best.makespan - s.makespan))
    reasons = [] if cheapest is sooner[0] else [f"The best bargain is {deal(cheapest)}."]
    reasons.append(f"If time is not pressing, keep the plan that ends at {ends}.")
    if front.complete:
        reasons.append("No other plan is worth having.")
    elif all(front.proven):
        reasons.append("Each plan is proven best for its finish, but there may be more.")
    else:
        reasons.append("These are the best plans found. Hollow points are not proven.")
    return f"The work can finish {deal(sooner[0])}.", reasons


def _free_gain(best: Schedule, before: Schedule) -> list[str]:
    """Return a sentence if the search has beaten the plan that it began from."""
    if best.merit < before.merit:
        had = wording.outcome(before.instance, before)
        return [f"The search also beat the solver's first plan, which had {had}."]
    if (saved := before.makespan - best.makespan) > 0:
        sooner = brief_length(best.instance.calendar, saved)
        return [f"The solver's first plan can be shortened by {sooner} at no cost."]
    return []


def _offer(work: Workspace, schedule: Schedule, proven: bool) -> None:
    """Show one plan of the trade-off, with a button that makes it the Planner's."""
    row = results.preview(Result.of(schedule), "traded", "its finish" if proven else "")
    if picking.adopt(work, row, "Use this plan"):
        work.move(schedule)
        found, own = wording.goal(schedule.instance), wording.goal(solving.current())
        if found != own:
            work.desk.news = f"It was found for “{found}”, and is scored here by “{own}”."
