"""The objective against the makespan."""

from dataclasses import replace
from functools import partial
from time import perf_counter

import streamlit as st

from pbsched.analysis.compare import merit_words, objectives_for, value_name
from pbsched.analysis.horizons import Front, best_front
from pbsched.charts.points import frontier_chart
from pbsched.model import NAMED, Schedule
from pbsched.model.numbers import shown
from pbsched.solvers.result import Result
from pbsched.ui.widgets import picking, results, solving, standing
from pbsched.ui.workspace.state import Workspace
from pbsched.writing.display import brief_length


def show(work: Workspace) -> None:
    instance = solving.current()
    names = [name for name in objectives_for(instance) if name != "makespan"]
    objective = st.selectbox(
        "Trade an early finish against",
        names,
        format_func=lambda name: NAMED[name].label,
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
    st.caption(standing.starting_point(work, best))
    # The planner may have solved it already, and a first compile does not count.
    left_over = solving.TIME_LIMIT - min(perf_counter() - began, best.seconds)
    front = solving.cached(
        ("tradeoff", instance, best.merit, best.status),
        f"Looking for plans that finish sooner, for up to {shown(solving.TIME_LIMIT)} seconds…",
        partial(best_front, best, max(left_over, 0), solving.EFFORT),
    )
    verdict, reasons = _advice(front)
    picking.advice(verdict, [*reasons, *_free_gain(front.schedules[-1], best.schedule)])
    schedules, calendar = front.schedules, instance.calendar
    if len(schedules) == 1:
        _offer(work, schedules[0], front.proven[0])
        return
    left, right = st.columns([6, 8], gap="medium")
    with left:
        chosen = picking.point(
            f"front {work.view} {hash(instance)}",
            [calendar.moment(schedule.makespan) for schedule in schedules],
            len(schedules) - 1,
            partial(frontier_chart, schedules, proven=front.proven),
        )
    with right:
        _offer(work, schedules[chosen or 0], front.proven[chosen or 0])


def _advice(front: Front) -> tuple[str, list[str]]:
    *sooner, best = front.schedules
    calendar, label = best.instance.calendar, value_name(best.objective, best.instance).lower()
    ends = calendar.moment(best.makespan)
    if not sooner and front.complete:
        reason = f"One plan is best for {label} and also finishes soonest, at {ends}."
        return "There is nothing to trade.", [reason]
    if not sooner:
        reason = f"The best plan found for {label} finishes at {ends}, and none found is sooner."
        return "No trade was found.", [reason, "A sooner one may still exist."]

    def deal(schedule: Schedule) -> str:
        saved, more = best.makespan - schedule.makespan, schedule.value - best.value
        return (
            f"{brief_length(calendar, saved)} sooner, at {calendar.moment(schedule.makespan)}, "
            f"for {shown(more)} more in {label}"
        )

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
    """In a large oven the search may beat the plan that it began from."""
    if best.merit < before.merit:
        return [f"The search also beat the solver's first plan, which had {merit_words(before)}."]
    if (saved := before.makespan - best.makespan) > 0:
        sooner = brief_length(best.instance.calendar, saved)
        return [f"The solver's first plan can be shortened by {sooner} at no cost."]
    return []


def _offer(work: Workspace, schedule: Schedule, proven: bool) -> None:
    row = results.preview(Result.of(schedule), "traded", proven_for="its finish" * proven)
    if row.button("Use this plan", type="primary"):
        work.move(schedule)
        if (found := schedule.objective).name != (own := solving.current().resolve()).name:
            work.desk.news = f"It was found for {found.label}, and is scored here by {own.label}."
        work.next_page = "planner"
