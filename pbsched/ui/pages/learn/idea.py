"""A short lesson: its text, one control, a chart and a question."""

from fractions import Fraction

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.cells.parsing import CellReader
from pbsched.charts.comparison import comparison
from pbsched.charts.gantt import gantt
from pbsched.errors import InputError
from pbsched.lessons import TEXTS
from pbsched.lessons.ideas import IDEAS
from pbsched.model.numbers import shown
from pbsched.ui.pages.learn import controls
from pbsched.ui.widgets import chart, text
from pbsched.ui.workspace.state import Workspace
from pbsched.writing.display import cell_text


def show(work: Workspace, lesson: str, toolbar: DeltaGenerator) -> None:
    idea, words = IDEAS[lesson], TEXTS[lesson]
    left, right = st.columns([6, 7], gap="medium")
    with left, st.container(gap="xsmall"):
        st.subheader(words["title"], anchor=False)
        st.markdown(words["text"])
        data = st.container(gap="xsmall")
        key = f"setting {lesson}"
        scene = idea.scene(controls.setting(words["control"], idea.settings, idea.first, key))
        with data:
            text.grid(scene.jobs)
            if scene.oven and not idea.sets_oven:
                st.markdown(scene.oven)
        with controls.question(border=True):
            typed = st.text_input(
                words["question"],
                key=f"answer {lesson}",
                placeholder="Type a number and press Enter",
            )
            if typed.strip():
                with controls.reply():
                    _mark(typed, idea.answer, words["because"])
    with right, st.container(gap="xsmall"):
        facts = {name: cell_text(fact) for name, fact in scene.facts.items()}
        st.markdown(words["reading"].format(**facts))
        height = 300 if scene.beside else 420
        figure = gantt(scene.schedule, height=height, own_times=True, chances=scene.chances)
        chart.show(figure, "idea", view=lesson)
        if scene.beside:
            chart.show(comparison(scene.beside, scene.until), "beside", view=lesson)


def _mark(typed: str, answer: float, because: str) -> None:
    """Say whether the typed answer is right, and if so why."""
    try:
        given = CellReader().number(typed.strip())
    except InputError as error:
        text.problems(error.problems)
        return
    if abs(given - Fraction(answer)) <= Fraction(1, 100):  # The screen shows two decimals.
        st.success(f"Right, {shown(answer)}. {because}")
    else:
        st.warning("Not quite. Try the control, and watch the chart.")
