"""The optimum as the rate, the capacity, the number of ovens or a forbidden interval varies."""

from collections.abc import Callable
from fractions import Fraction

import streamlit as st

from pbsched.analysis import sweeps
from pbsched.analysis.compare import value_name
from pbsched.cells.parsing import moment_text
from pbsched.cells.settings import sweep_range
from pbsched.charts.points import sweep_chart
from pbsched.charts.style import TimeAxis
from pbsched.errors import InputError, counted
from pbsched.model import Instance
from pbsched.model.fields import MAX_OVENS
from pbsched.model.numbers import shown, spelled
from pbsched.ui.widgets import picking, results, solving, text
from pbsched.ui.workspace.state import Workspace

_MOST_INTERVALS = 200


def _choices(instance: Instance) -> dict[str, str]:
    found: dict[str, str] = {}
    for k, interval in enumerate(instance.forbidden[:_MOST_INTERVALS], 1):
        name = f"{interval.label} (interval {k})" if interval.label else f"interval {k}"
        found |= {f"start:{k}": f"Start of {name}", f"length:{k}": f"Length of {name}"}
    found |= {
        "rate": "Rate",
        "capacity": "Capacity of every oven" if instance.ovens else "Capacity",
    }
    ovens = {"ovens": "Number of ovens"}
    return ovens | found if instance.ovens else found | ovens


def _counts(low: Fraction, high: Fraction) -> list[Fraction]:
    for name, end in (("From", low), ("To", high)):
        if end.denominator > 1 or not 1 <= end <= MAX_OVENS:
            raise InputError(f"{name}: {spelled(end)} is not a whole number from 1 to {MAX_OVENS}.")
    return sweeps.evenly(low, high, int(abs(high - low)) + 1)


def _in_words(instance: Instance, vary: str) -> Callable[[Fraction], str]:
    calendar = instance.calendar
    ways: dict[str, Callable[[Fraction], str]] = {
        "start": calendar.moment,
        "length": calendar.length,
        "ovens": lambda x: counted(int(x), "oven"),
    }
    return ways.get(vary.partition(":")[0], shown)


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
        if vary != "ovens":
            count = st.number_input(
                "Points", 2, 500, count, key=f"steps {tag}", persist_state="session", width=130
            )
    span = sweep_range(instance, vary, first, last, yearless=True)
    values = _counts(*span) if vary == "ovens" else sweeps.evenly(*span, count)
    points = solving.cached(
        ("sweep", instance, vary, tuple(values)),
        f"Solving {len(values)} scenarios…",
        lambda progress: sweeps.sweep(
            instance, vary, values, progress=progress, **solving.limits()
        ),
    )
    say = _in_words(instance, vary)
    best, label = sweeps.best_point(points), value_name(instance.resolve(), instance)
    axis = TimeAxis(calendar, min(values), max(values)) if is_time else None
    left, right = st.columns([6, 8], gap="medium")
    with left:
        if best and best.result.value is not None:
            st.markdown(
                f"The best of these points is **{say(best.x)}**, "
                f"with {label.lower()} at **{shown(best.result.value)}**."
            )
        chosen = picking.point(
            f"{tag} {first} {last} {count}",
            [say(x) for x in values],
            points.index(best) if best else 0,
            lambda k: sweep_chart(points, choices[vary], label, k, axis),
        )
        if vary == "ovens" and instance.ovens:
            last_oven = text.plain(instance.ovens[-1].name[:80])
            st.caption(f"Ovens are taken in the order listed. Further ones are like {last_oven}.")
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
