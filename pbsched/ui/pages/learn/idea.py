"""A short lesson: its text, one control, a chart and a question."""

from fractions import Fraction
from functools import partial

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


def show(work: Workspace, lesson: str, toolbar: DeltaGenerator) -> None:
    idea, words = IDEAS[lesson](), TEXTS[lesson]
    left, right = st.columns([6, 7], gap="medium")
    with left, st.container(gap="xsmall"):
        st.subheader(words["title"], anchor=False)
        st.markdown(words["text"])
        count, worded = len(idea.settings), isinstance(idea.first, str)
        key = controls.position(
            "step", f"setting {lesson}", idea.settings.index(idea.first) + 1, 1, count
        )
        scene = idea.scene(idea.settings[st.session_state[key] - 1])
        text.grid(scene.jobs)
        if scene.oven and not idea.sets_oven:
            st.markdown(scene.oven)
        control = partial(st.radio, horizontal=True) if worded else partial(st.select_slider)
        control(
            words["control"],
            range(1, count + 1),
            format_func=lambda k: str(idea.settings[k - 1]),
            key=key,
            persist_state="session",
        )
        with controls.question(border=True):
            typed = st.text_input(
                words["question"].format(**idea.given),
                key=f"answer {lesson}",
                placeholder="Type a number and press Enter",
            )
            if typed.strip():
                with controls.reply():
                    _mark(typed, Fraction(idea.answer), words["because"].format(**idea.given))
    with right, st.container(gap="xsmall"):
        st.markdown(words["reading"].format(**scene.facts))
        height = 300 if scene.beside else 420
        figure = gantt(scene.schedule, height=height, own_times=True, chances=scene.chances)
        chart.show(figure, "idea", view=lesson)
        if scene.beside:
            chart.show(comparison(scene.beside), "beside", view=lesson)


def _mark(typed: str, answer: Fraction, because: str) -> None:
    """Say whether the typed answer is right, and if so why."""
    try:
        given = CellReader().number(typed.strip())
    except InputError as error:
        text.problems(error.problems)
        return
    if abs(given - answer) <= Fraction(1, 100):  # The screen shows two decimals.
        st.success(f"Right, {shown(answer)}. {because}")
    else:
        st.warning("Not quite. Try the control, and watch the chart.")
