"""The lessons. The address holds the lesson, its step, and a scenario if it runs on one."""

from pathlib import Path

import streamlit as st

from pbsched.lessons import TEXTS
from pbsched.lessons.ideas import IDEAS
from pbsched.ui import scripts
from pbsched.ui.pages.learn import controls, exercise, idea, labels, practice, stepper
from pbsched.ui.workspace.state import Workspace

_SCRIPT = scripts.beside(__file__, "answering")
_SHOW = dict.fromkeys(IDEAS, idea.show) | {
    "dp2": stepper.show,
    "dp1": stepper.show,
    "practice": practice.show,
    "labels": labels.show,
    "exercise": exercise.show,
}


def show(work: Workspace) -> None:
    st.html(Path(__file__).with_name("style.css"))
    names = list(TEXTS)
    toolbar = st.container(key="lesson-bar", horizontal=True, vertical_alignment="center")
    with toolbar:
        st.components.v2.component("pbsched_answering", js=_SCRIPT)(key="answering")
        titles = {name: f"{k}. {TEXTS[name]['title']}" for k, name in enumerate(names, 1)}
        lesson = controls.choose_lesson(titles)
        if lesson != names[-1]:
            following = names[names.index(lesson) + 1]
            st.button(
                "Next lesson",
                key="next-lesson",
                type="tertiary",
                icon=":material/arrow_forward:",
                on_click=lambda: st.session_state.update(lesson=following),
            )
    work.lessons.link = None
    _SHOW[lesson](work, lesson, toolbar)
