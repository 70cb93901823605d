"""The exercise: plan a seeded instance by hand."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.charts.gantt import gantt
from pbsched.errors import InputError, counted, listed
from pbsched.lessons import TEXTS, sheets
from pbsched.lessons.exercise import exercise
from pbsched.lessons.notation import number, setting
from pbsched.lessons.trace import Trace
from pbsched.solvers import solve
from pbsched.ui.pages.learn import controls
from pbsched.ui.widgets import chart, exporting, plans, text
from pbsched.ui.workspace.state import Workspace


def show(work: Workspace, lesson: str, toolbar: DeltaGenerator) -> None:
    with toolbar:
        seed = controls.exercise_number()
        instance = exercise(seed)
        controls.downloads(trace := Trace(instance))
        _to_print(work)
    left, right = st.columns([5, 8], gap="large")
    with left:
        st.markdown(TEXTS[lesson]["text"])
        first = plans.numbered(instance, [instance.jobs])
        st.markdown(setting(trace))
        # It is taken out and put back so that it comes last, as only the latest plans are saved.
        typed = work.lessons.plans[seed] = work.lessons.plans.pop(seed, first)
        with controls.question():
            rows = plans.edit(f"plan-{seed}", typed, instance)
    best = solve(instance).schedule
    assert best is not None
    with right:
        reply = controls.reply()
        try:
            yours = plans.scored(instance, rows)
        except InputError as error:
            with reply:
                text.problems(error.problems)
            return
        says = (
            f"Your plan ends at {number(yours.makespan)}, and its tardy jobs weigh {yours.value}."
        )
        if yours.value == best.value:
            reply.success(f"{says} That is the optimum: nobody can do better.")
        else:
            reply.info(f"{says} The solver gets that down to {best.value}.")
        reveal = st.toggle("Show the solver's plan instead", key=f"reveal {seed}")
        chart.show(gantt(best if reveal else yours), "exercise chart", view=seed)


def _to_print(work: Workspace) -> None:
    """Offer a set of exercises to print, with its answer key."""
    with st.popover("Print exercises", icon=":material/print:"), st.container(width=330):
        st.caption(
            "A page each, with an empty DP2 table. Exercises too long to work by hand "
            "are passed over. Open the files in a browser to print them."
        )
        # A form, since a download would not see a number that is still being typed.
        with st.form("to print", border=False):
            with st.container(horizontal=True):
                count = st.number_input("How many", 1, sheets.MOST, 30, width=140)
                first = st.number_input("From number", 0, sheets.LAST_FIRST, 1, width=140)
            if st.form_submit_button("Make the set", type="primary"):
                work.lessons.to_print = sheets.chosen(first, count)
        if numbers := work.lessons.to_print:
            st.markdown(
                f"{counted(len(numbers), 'exercise')}: {listed(numbers, 6)}. "
                f"For a different set, start from {numbers[-1] + 1}."
            )
            name = f"exercises-{numbers[0]}-to-{numbers[-1]}"
            with st.container(horizontal=True):
                exporting.download("Exercises", lambda: sheets.document(numbers), f"{name}.html")
                exporting.download(
                    "Answer key", lambda: sheets.document(numbers, is_key=True), f"{name}-key.html"
                )
