"""DP2 and DP1, step by step: the table, the formula and the chart together.

These are the paper's two dynamic programmes. DP2 minimises a sum by filling in one table. DP1
minimises a maximum in rounds, each of which tests whether a plan can stay within a threshold.
"""

from dataclasses import replace
from functools import partial
from itertools import product
from time import sleep

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.charts.gantt import gantt
from pbsched.errors import InputError
from pbsched.lessons import TEXTS
from pbsched.lessons.costs import cost_formula, meaning
from pbsched.lessons.notation import Grid, jobs_table, number, setting
from pbsched.lessons.steps import BEST, ENDS_FIRST, Step, steps_of
from pbsched.lessons.trace import Trace, on_screen
from pbsched.samples import PAPER, samples
from pbsched.ui.pages.learn import controls, practice
from pbsched.ui.widgets import chart, text
from pbsched.ui.workspace.state import Workspace

_PAUSES = 8  # Between steps, of 0.2 s each. A click takes effect after any one of them.


def show(work: Workspace, lesson: str, toolbar: DeltaGenerator) -> None:
    example = samples()[PAPER]
    if lesson == "dp1":
        example = replace(example, objective="max_tardiness")
    with toolbar:
        instance, source = controls.instance_for(
            lesson, example, "The paper's example", is_sum=lesson == "dp2"
        )
    try:
        trace = on_screen(instance, instance.objective)
    except InputError as error:
        controls.offer_smaller(lesson, error)
        return
    with toolbar:
        controls.downloads(trace)
        st.markdown("[Working by hand ↓](#by-hand)", width="content")
    steps = list(steps_of(trace))
    key = f"step {lesson} {source} {instance.objective}"
    # While it plays, each run ends by asking for the next step. That is taken here, since a
    # slider's value can be set only before it is drawn.
    if work.lessons.step_is_due and work.lessons.playing == key:
        st.session_state[key] += 1
    work.lessons.step_is_due = False
    at = controls.position("step", key, 1, 1, len(steps))
    playing = work.lessons.playing == key and at < len(steps)
    with st.container(gap="xsmall"):
        st.markdown(TEXTS[lesson]["goal"].format(cost=meaning(instance.objective)))
        _buttons(work, key, len(steps), playing)
        _step(trace, steps[at - 1], lesson, _size(steps[-1].table))
    _by_hand(lesson)
    if playing:
        for _ in range(_PAUSES):
            sleep(0.2)
            st.session_state.get(key)  # Any use of the session lets Streamlit stop the run.
        work.lessons.step_is_due = True
        st.rerun()


def _by_hand(lesson: str) -> None:
    """Draw the rules for filling in the table by hand."""
    left, right = st.columns([6, 7], gap="large")
    with left:
        st.subheader("Filling in the table by hand", anchor="by-hand")
        st.markdown(TEXTS[lesson]["rules"])
        st.button("Practise it", type="primary", on_click=practice.begin, args=(lesson,))
    with right:
        st.subheader("Timing a candidate", anchor=False)
        st.markdown(TEXTS["dp2"]["timing"])
        with st.expander("Where this departs from the printed text"):
            st.markdown(TEXTS[lesson]["note"])


def _buttons(work: Workspace, key: str, count: int, playing: bool) -> None:
    """Draw the buttons and the slider that go through the steps."""
    at = st.session_state[key]
    last = at == count

    def go(to: int, play: bool = False) -> None:
        st.session_state[key] = to
        work.lessons.playing = key if play else None

    def move(by: int) -> None:
        go(st.session_state[key] + by)

    with st.container(key="steps", horizontal=True, vertical_alignment="center"):
        step = partial(st.button, on_click=move)
        step("Back", icon=":material/chevron_left:", disabled=at == 1, args=(-1,))
        step("Forward", icon=":material/chevron_right:", type="primary", disabled=last, args=(1,))
        label, icon = ("Pause", "pause") if playing else ("Play", "play_arrow")
        st.button(
            label, icon=f":material/{icon}:", on_click=go, args=(1 if last else at, not playing)
        )
        st.markdown(f"Step {at} of {count}", width=100)
        if count > 1:
            st.slider(
                "Step", 1, count, key=key, persist_state="session", label_visibility="collapsed"
            )


def _size(table: Grid) -> str:
    """Return the class for the type in which the finished table fits its column."""
    characters = sum(max(map(len, column)) for column in zip(*table, strict=True))
    return "small" if characters > 52 else "large" if characters <= 40 and len(table) <= 8 else ""


def _step(trace: Trace, step: Step, lesson: str, size: str) -> None:
    """Draw one step: its table on the left, and its formula, chart and candidates on the right."""
    left, right = st.columns([6, 7], gap="large")
    with left, st.container(gap="xsmall"):
        st.markdown(TEXTS[lesson]["text"])
        with st.container(key="table"):
            text.grid(step.table, step.marks, size)
        if step.bounds:
            _range(trace, step)
        st.markdown(setting(trace))
        text.grid(jobs_table(trace))
    with right, st.container(gap="xsmall"):
        st.markdown(f"**{step.says}**")
        with st.container(key="formula", gap=None):
            if step.formulas:
                cost = [cost_formula(trace, step.move)] if trace.goal.is_sum and step.move else []
                lines = r" \\ ".join([*step.formulas, *cost])
                st.markdown(f"${lines}$")  # Unlike st.latex, this wraps on a phone.
        with st.container(key="partial"):
            if step.move:
                figure = gantt(trace.schedule(step.move), height=200)
                chart.show(figure.update_layout(showlegend=False), "step chart", view=step.says)
        if step.options:
            winners = (r for r, row in enumerate(step.options) if row[-1] in (BEST, ENDS_FIRST))
            won = dict.fromkeys(product(winners, range(len(step.options[0]))), "won")
            text.grid(step.options, won, "options")


def _range(trace: Trace, step: Step) -> None:
    """Draw the thresholds that are still open, as a part of those open after the first round."""
    assert step.bounds is not None
    (low, high), first = step.bounds, trace.paper.rounds[0]
    top = first.F[-1].cost if first.F[-1] else None
    left, width = 0.0, 100.0
    if high is not None and top is not None and top > first.low:
        left, width = (float(100 * x / (top - first.low)) for x in (low - first.low, high - low))
    st.markdown(f"The optimum lies between **{number(low)}** and **{number(high)}**.")
    st.html(
        "<div class='pb-range'><div "
        f"style='left:{min(left, 99):.1f}%;width:{width:.1f}%'></div></div>"
    )
