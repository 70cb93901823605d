"""The objective against the makespan."""

from dataclasses import replace
from functools import partial

import streamlit as st

from pbsched.analysis.compare import objectives_for, value_name
from pbsched.analysis.frontier import tradeoff
from pbsched.charts.points import frontier_chart
from pbsched.model import NAMED
from pbsched.model.numbers import shown
from pbsched.solvers.result import Result
from pbsched.ui.widgets import picking, plans, results, solving
from pbsched.ui.workspace.state import Workspace


def show(work: Workspace) -> None:
    instance = solving.current()
    names = objectives_for(instance)
    objective = st.selectbox(
        "Trade the makespan against",
        names,
        format_func=lambda name: NAMED[name].label,
        index=names.index(instance.objective),
        key=f"traded {instance.objective} {names}",
        persist_state="session",
        width=320,
    )
    instance = replace(instance, objective=objective)
    front = solving.cached(
        ("tradeoff", instance),
        "Finding every trade-off…",
        lambda progress: tradeoff(instance, time_limit=6 * solving.TIME_LIMIT, progress=progress),
    )[::-1]
    if not front:
        results.no_plan(instance, solving.solved(instance))
        return
    span, label = instance.calendar.length, value_name(front[0].objective, instance).lower()
    left, right = st.columns([6, 8], gap="medium")
    with left:
        if len(front) == 1:
            st.markdown(
                f"There is nothing to trade: one plan is best for both {label} and the makespan. "
                "Try another objective."
            )
        else:
            sooner, more = front[-1].makespan - front[0].makespan, front[0].value - front[-1].value
            st.markdown(
                f"What does finishing sooner cost? The work can end up to **{span(sooner)}** "
                f"earlier, for **{shown(more)}** more in {label}. No plan beats a point in both."
            )
        makespans = [span(schedule.makespan) for schedule in front]
        tag, plot = f"front {work.view} {objective}", partial(frontier_chart, front)
        schedule = front[picking.point(tag, makespans, len(front) - 1, plot)]
    with right:
        results.preview(Result.of(schedule), "traded")
        if st.button("Adopt as your plan", type="primary"):
            work.desk.own_plan = plans.as_charted(schedule)
            work.next_page = "own_plan"
