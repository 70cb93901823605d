"""The exercise: plan a seeded instance by hand."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.charts.gantt import gantt
from pbsched.errors import InputError
from pbsched.lessons import TEXTS, worked
from pbsched.lessons.exercise import exercise
from pbsched.lessons.trace import Trace
from pbsched.model.numbers import shown
from pbsched.solvers import solve
from pbsched.ui.pages.learn import controls
from pbsched.ui.widgets import chart, plans, text
from pbsched.ui.workspace.state import Workspace

_MOST = 999_999


def show(work: Workspace, lesson: str, toolbar: DeltaGenerator) -> None:
    left, right = st.columns([5, 8], gap="large")
    with left:
        st.markdown(TEXTS[lesson]["text"])
        seed = st.number_input(
            "Exercise number",
            0,
            _MOST,
            key=controls.position("seed", "exercise seed", 1, 0, _MOST),
            persist_state="session",
            width=170,
        )
        instance = exercise(seed)
        trace = Trace(instance)
        first = plans.typed([[job.name for job in instance.jobs]])
        st.caption(worked.setting(trace))
        rows = plans.edit(work.lessons.plans.setdefault(seed, first), instance)
    with toolbar:
        controls.downloads(trace)
    best = solve(instance).schedule
    assert best is not None
    with right:
        try:
            yours = plans.scored(instance, rows)
        except InputError as error:
            text.problems(error.problems)
            return
        if yours.value == best.value:
            st.success(
                f"Your tardy jobs weigh {shown(yours.value)}. That is the optimum: "
                "nobody can do better."
            )
        else:
            st.info(
                f"Your tardy jobs weigh {shown(yours.value)}. "
                f"The solver gets that down to {shown(best.value)}."
            )
        reveal = st.toggle("Show the solver's plan instead", key=f"reveal {seed}")
        chart.show(gantt(best if reveal else yours), "exercise chart", view=seed)
