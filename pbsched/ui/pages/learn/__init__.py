"""The lessons. The address holds the lesson, its step, and a scenario if it runs on one."""

import streamlit as st

from pbsched.lessons import TEXTS
from pbsched.lessons.ideas import IDEAS
from pbsched.ui.pages.learn import controls, exercise, idea, labels, practice, stepper
from pbsched.ui.workspace.state import Workspace

_SHOW = dict.fromkeys(IDEAS, idea.show) | {
    "dp2": stepper.show,
    "dp1": stepper.show,
    "practice": practice.show,
    "labels": labels.show,
    "exercise": exercise.show,
}


def show(work: Workspace) -> None:
    names = list(TEXTS)
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    with toolbar:
        lesson = controls.choice(
            "lesson",
            "Lesson",
            {n: f"{k}. {TEXTS[n]['title']}" for k, n in enumerate(names, 1)},
            width=280,
        )
        if lesson != names[-1]:
            following = names[names.index(lesson) + 1]
            st.button(
                "Next lesson",
                type="tertiary",
                icon=":material/arrow_forward:",
                on_click=lambda: st.session_state.update(lesson=following),
            )
    controls.keep_only(lesson)
    work.lessons.link = None
    _SHOW[lesson](work, lesson, toolbar)
