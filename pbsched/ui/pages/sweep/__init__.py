"""The optimum as the rate, the capacity, the number of ovens or a forbidden interval varies.

A sweep solves the scenario for each of several values of one input. Each value with its result is a
*point*. The `Question` says which values are asked for, and the `Study` holds the points so far.
"""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.analysis.sweeps import SweepPoint
from pbsched.charts.points import sweep_chart
from pbsched.charts.style import TimeAxis
from pbsched.errors import listed
from pbsched.model import Instance
from pbsched.solvers.result import Result
from pbsched.ui.pages.sweep import advice, running
from pbsched.ui.pages.sweep.question import ask
from pbsched.ui.widgets import picking, results, solving, standing, text, wording
from pbsched.ui.workspace.state import Workspace


def show(work: Workspace) -> None:
    """Draw the controls, the advice, the plot and the chosen point's plan, and then solve on."""
    instance, kept = solving.current(), work.desk.sweeps
    with st.container():
        now = standing.best(work, instance)
    question = ask(instance, now.makespan, work.view)
    study, variable = running.study_of(kept, question, now), question.variable
    st.caption(wording.starting_point(work, now))
    top = st.container()
    with top:
        running.run_if_quick(kept, question, study)
    values = running.wanted(question, study)
    points, yours = study.among(values), variable.present
    if yours in study.points:  # It may have taken a better plan from another point.
        now = study.points[yours].result
    finished, bar, first = len(points) == len(values), None, None
    if finished or kept.asked != question:
        kept.asked = None
    with top:
        if not finished:
            bar = running.controls(kept, question, study)
        if points and not kept.asked and (finished or len(points) > 1):
            said = advice.advise(variable, points, now, out_of_hours=question.out_of_hours)
            reasons = [*said.reasons, *advice.untried(points)]
            picking.advice(said.verdict if finished else f"So far: {said.verdict}", reasons)
            first = points.index(said.point)
        else:
            st.empty()
    plot = partial(
        sweep_chart,
        points,
        advice.title(variable),
        "Score" if instance.is_shop else wording.goal(instance),
        axis=TimeAxis(instance.calendar, values[0], values[-1])
        if variable.kind == "start"
        else None,
        span=values,
        now=(yours, now.value),
    )
    left, right = st.columns([6, 8], gap="medium")
    with left:
        labels = [advice.in_words(variable, point.x) for point in points]
        chosen = picking.point(f"{work.view} {hash(question)}", labels, first, plot)
        if variable.kind == "ovens" and instance.ovens:
            copied = text.plain((variable.like or instance.ovens[-1].name)[:80])
            st.caption(f"Ovens are taken in the order listed. Further ones are like {copied}.")
    with right:
        if chosen is None or points[chosen].x == yours:
            _preview(now).markdown("The solver's plan for your inputs", width="content")
        else:
            _offer(work, instance, points[chosen], labels[chosen])
    if kept.asked and bar:
        running.go_on(kept, question, study, bar)


def _offer(work: Workspace, instance: Instance, point: SweepPoint, label: str) -> None:
    """Show a point's plan, with a button that takes it and its inputs to the Planner."""
    schedule, row = point.result.schedule, _preview(point.result)
    if schedule is None:
        return
    if picking.adopt(work, row, f"Adopt {label} in the planner"):
        work.go_on(schedule.instance, schedule)
    pairs = zip(instance.recipes, schedule.instance.recipes, strict=True)
    if freed := dict.fromkeys(old.recipe for old, new in pairs if old.ovens and not new.ovens):
        names = text.plain(listed(freed))
        row.caption(f":orange[A step of {names} loses its only oven, and may then run in any.]")


def _preview(result: Result) -> DeltaGenerator:
    """Show a result's plan, or why it has none, and return a place above that."""
    if result.schedule:
        return results.preview(result, "swept")
    top = st.container()
    text.problems(result.warnings)
    return top
