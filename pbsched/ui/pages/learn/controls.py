"""Controls that the lessons share. Each keeps its value in the address, so a link restores it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.analysis.compare import objectives_for
from pbsched.errors import InputError
from pbsched.lessons import worked
from pbsched.lessons.exercise import LAST_NUMBER
from pbsched.lessons.trace import Trace, smaller
from pbsched.model import NAMED, Calendar, Instance
from pbsched.scenarios import links, scenario
from pbsched.ui.widgets import exporting, solving, text
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.state import LINK_KEY, put_in_address, workspace


def choice(
    parameter: str,
    label: str,
    options: Mapping[str, str],
    *,
    first: str | None = None,
    key: str = "",
    width: int = 220,
) -> str:
    """Draw a menu of `options`, labels by value, whose choice is kept in the address."""
    asked = st.query_params.get(parameter)
    key, first = key or parameter, asked if asked in options else first
    if st.session_state.setdefault(key, first) not in options:
        st.session_state[key] = next(iter(options))
    chosen = st.selectbox(
        label,
        options,
        format_func=options.__getitem__,
        key=key,
        persist_state="session",
        width=width,
        label_visibility="collapsed",
    )
    put_in_address(**{parameter: chosen})
    return chosen


def linked(parameter: str, default: int) -> int:
    """Return the whole number that the address has for a parameter, or else the default.

    The address counts only the first time that it is asked, until it leads to another lesson. After
    that it merely echoes what the page has put there.
    """
    asked, read = st.query_params.get(parameter, ""), workspace().lessons.read_from_address
    is_new = parameter not in read
    read.add(parameter)
    return int(asked) if is_new and re.fullmatch("[0-9]{1,9}", asked) else default


def position(parameter: str, key: str, first: int, low: int, high: int) -> int:
    """Return the whole number of the widget with this key, held between `low` and `high`.

    It begins as the address's `parameter` or else as `first`, and is written back to the address.
    Call this before the widget is drawn.
    """
    found: int = min(max(st.session_state.get(key, linked(parameter, first)), low), high)
    st.session_state[key] = found
    put_in_address(**{parameter: found})
    return found


def setting(label: str, settings: Sequence[Any], first: int, key: str) -> Any:
    """Draw a lesson's control, which begins at the place `first`, and return its setting.

    Numbers get a slider, and words get buttons.
    """
    chosen = position("step", key, first + 1, 1, len(settings))
    if len(settings) > 1:
        is_worded = isinstance(settings[0], str)
        control = partial(st.radio, horizontal=True) if is_worded else partial(st.select_slider)
        control(
            label,
            range(1, len(settings) + 1),
            format_func=lambda k: str(settings[k - 1]),
            key=key,
            persist_state="session",
        )
    return settings[chosen - 1]


def whole_number(parameter: str, label: str, key: str, first: int, most: int) -> int:
    """Draw a box for a whole number with its label beside it, so that it fits a toolbar."""
    position(parameter, key, first, 0, most)
    with line(gap="xsmall", width="content"):
        st.markdown(label, width="content")
        return st.number_input(
            label,
            0,
            most,
            key=key,
            persist_state="session",
            label_visibility="collapsed",
            width=130,
        )


def exercise_number() -> int:
    return whole_number("seed", "Number", "exercise seed", 1, LAST_NUMBER)


def choose_lesson(titles: Mapping[str, str]) -> str:
    """Draw the choice of lesson. It follows the address when the browser goes back or forward."""
    lessons, asked = workspace().lessons, st.query_params.get("lesson", "")
    last = lessons.current
    # The address names another lesson and the menu has not been touched, so the address leads.
    if asked in titles and asked != last and st.session_state.get("lesson", last) == last:
        st.session_state["lesson"] = last = asked
        lessons.read_from_address.clear()
    lessons.current = choice("lesson", "Lesson", titles, width=280)
    # The menu has led to another lesson, to which the last one's parameters do not apply.
    if last not in ("", lessons.current):
        put_in_address(**{key: None for key in st.query_params if key not in (LINK_KEY, "lesson")})
    return lessons.current


def question(*, border: bool = False) -> DeltaGenerator:
    """Return the place where the student answers, which answering.js watches."""
    return st.container(key="question", border=border, gap="xsmall")


def reply() -> DeltaGenerator:
    """Return the place for the reply to an answer, which answering.js brings on screen."""
    return st.container(key="reply", gap="xsmall")


def instance_for(
    lesson: str, example: Instance, title: str, *, is_sum: bool
) -> tuple[Instance, str]:
    """Draw the choice of scenario and objective. Return that scenario and its source."""
    sources = {"example": title, "own": "Your scenario", "part": "A part of your scenario"}
    source = choice("on", "Instance", sources, key=f"on {lesson}", width=210)
    instance = example if source == "example" else solving.current()
    options = {
        name: NAMED[name].label for name in objectives_for(instance) if NAMED[name].is_sum == is_sum
    }
    first = instance.objective if instance.objective in options else None
    key = f"objective {lesson} {source}"
    objective = choice("objective", "Objective", options, first=first, key=key, width=230)
    if source == "part":
        st.caption("A few of your jobs, with only the paper's rules.", width=220)
        instance = smaller(instance, objective)
    calendar = instance.calendar if instance.hours else Calendar()  # Tables show no dates.
    instance = replace(instance, objective=objective, calendar=calendar)
    if source != "example":
        work = workspace()
        work.lessons.link = work.now.link_to_inputs if source == "own" else _link_to_part(instance)
    return instance, source


def _link_to_part(part: Instance) -> str | None:
    """Return the link to a part of a scenario, with nothing in it that the lesson does not use."""
    curve = part.cost_curve if NAMED[part.objective].measure == "curve" else ()
    return links.pack(scenario.to_data(replace(part, name="", cost_curve=curve)))


def offer_smaller(lesson: str, error: InputError) -> None:
    """Say why the scenario is too large for a lesson, and offer smaller ones."""
    workspace().lessons.link = None
    text.warnings(error.problems)
    with st.container(horizontal=True):
        for label, source in (("Use a part of it", "part"), ("Use the example", "example")):
            st.button(label, on_click=st.session_state.update, args=({f"on {lesson}": source},))


def downloads(trace: Trace) -> None:
    """Offer a trace's worked solution for download."""
    with st.popover("For class", icon=":material/download:"):
        st.caption("The tables and a worked solution. The page's address opens this very step.")
        name = f"{exporting.stem(trace.instance)}-worked"
        exporting.download("Markdown", lambda: worked.markdown(trace), f"{name}.md")
        exporting.download("LaTeX", lambda: worked.latex(trace), f"{name}.tex")
