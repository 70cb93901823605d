"""The optimum as the rate, the capacity or a forbidden interval varies."""

import streamlit as st

from pbsched.analysis import sweeps
from pbsched.cells.parsing import moment_text
from pbsched.cells.settings import sweep_range
from pbsched.charts.points import sweep_chart
from pbsched.charts.style import TimeAxis
from pbsched.model import NAMED, Instance
from pbsched.model.numbers import shown, spelled
from pbsched.ui.widgets import picking, results, solving, text
from pbsched.ui.workspace.state import Workspace

_MOST_INTERVALS = 200


def _choices(instance: Instance) -> dict[str, str]:
    found: dict[str, str] = {}
    for k, interval in enumerate(instance.forbidden[:_MOST_INTERVALS], 1):
        name = f"{interval.label} (interval {k})" if interval.label else f"interval {k}"
        found |= {f"start:{k}": f"Start of {name}", f"length:{k}": f"Length of {name}"}
    return found | {"rate": "Rate", "capacity": "Capacity"}


def show(work: Workspace) -> None:
    instance = solving.current()
    choices, calendar = _choices(instance), instance.calendar
    with st.container():
        makespan = solving.solved(instance).makespan
    with st.container(horizontal=True):
        vary = st.selectbox(
            "What if this changed?",
            choices,
            format_func=choices.__getitem__,
            key=f"vary {work.view} {len(choices)}",
            persist_state="session",
            width=340,
        )
        is_time, tag = vary.startswith("start"), f"{vary} {work.view}"
        low, high, count = sweeps.suggested(instance, vary, makespan)
        ends = (moment_text(x, calendar) if is_time else spelled(x) for x in (low, high))
        first, last = (
            st.text_input(label, end, key=f"{label} {tag}", persist_state="session", width=160)
            for label, end in zip(("From", "To"), ends, strict=True)
        )
        steps = st.number_input(
            "Points", 2, 500, count, key=f"steps {tag}", persist_state="session", width=130
        )
    values = sweeps.evenly(*sweep_range(instance, vary, first, last, yearless=True), steps)
    points = solving.cached(
        ("sweep", instance, vary, tuple(values)),
        f"Solving {steps} scenarios…",
        lambda progress: sweeps.sweep(
            instance, vary, values, progress=progress, **solving.limits()
        ),
    )
    say = calendar.moment if is_time else calendar.length if vary.startswith("length") else shown
    best, label = sweeps.best_point(points), NAMED[instance.objective].label
    axis = TimeAxis(calendar, min(values), max(values)) if is_time else None
    left, right = st.columns([6, 8], gap="medium")
    with left:
        if best and best.result.value is not None:
            st.markdown(
                f"The best of these points is **{say(best.x)}**, "
                f"with {label.lower()} at **{shown(best.result.value)}**."
            )
        chosen = picking.point(
            f"{tag} {first} {last} {steps}",
            [say(x) for x in values],
            points.index(best) if best else 0,
            lambda k: sweep_chart(points, choices[vary], label, k, axis),
        )
        if any(point.result.status in ("feasible", "unknown") for point in points):
            st.caption(
                "Hollow points are the best plans found, not proven optimal. "
                "Small differences between them may be luck."
            )
    point = points[chosen]
    with right:
        if point.result.schedule is None:
            text.problems(point.result.warnings)
            return
        results.preview(point.result, "swept")
        if st.button(f"Adopt {say(point.x)} in the planner", type="primary"):
            work.change(point.result.schedule.instance)
            work.next_page = "planner"
