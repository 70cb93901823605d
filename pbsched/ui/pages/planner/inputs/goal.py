"""The goal of the plan, with its cost curve, and how batches grow longer with time."""

from collections.abc import Callable

import streamlit as st

from pbsched.model import NAMED
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.pages.planner.inputs.recording import record, uses_curve
from pbsched.ui.workspace.draft import Draft
from pbsched.writing.display import GOALS, PROPOSED_SLACK, SLACK

_MORE = "More goals…"
_CURVE_HELP = "Straight between points, flat before the first, and on its last slope after."
_RATE_FROM = {
    "origin": "The oven wears, until a service restores it",
    "release": "Each job ages while it waits",
}


def show(form: Form) -> None:
    """Draw the choice of a goal. A scenario that is no shop has its rate and its start here too."""
    work, draft = form.work, form.draft

    def choose(name: str | None) -> None:
        work.desk.asks_for_goal = name in (_MORE, None)
        if not work.desk.asks_for_goal:
            record(work, objective=name)

    goal = draft.objective if draft.objective in GOALS and not work.desk.asks_for_goal else _MORE
    with st.container(horizontal=True, wrap=False, gap="xsmall", key="settings"):
        noun = "order" if form.is_shop else "job"
        labels = {name: text.replace("order", noun) for name, text in GOALS.items()}
        labels[_MORE] = _MORE
        key = form.key("goal", goal, choose)
        st.selectbox("Goal", [*labels], [*labels].index(goal), labels.__getitem__, key)
        if not form.is_shop:
            form.box("rate", width=70)
            form.box("start", width=70)
    with st.container(gap="xsmall"):
        if goal == _MORE:
            _other(form, choose)
        meaning = NAMED[draft.objective].help
        st.caption(meaning if form.is_shop else f"{meaning} {_deterioration(draft)}")
    if uses_curve(draft) or any("Cost curve" in problem for problem in draft.parsed.problems):
        st.markdown("**Cost curve**", help=_CURVE_HELP)
        form.table("cost_curve")


def _other(form: Form, choose: Callable[[str | None], None]) -> None:
    """Draw the choice among the other objectives. Until one is chosen, the present goal holds."""
    others = [name for name in NAMED if name not in GOALS]
    chosen = form.draft.objective if form.draft.objective in others else None
    st.selectbox(
        "Minimise",
        others,
        others.index(chosen) if chosen else None,
        lambda name: NAMED[name].label,
        form.key("objective", chosen, choose),
        placeholder="Choose what to minimise",
        label_visibility="collapsed",
    )


def slack(form: Form) -> None:
    """Draw the boxes for the allowance and the margin."""
    st.markdown("**Slack, for when loads run late**")
    with st.container(horizontal=True, gap="xsmall"):
        for name, label in SLACK.items():
            example = f"None, or {PROPOSED_SLACK[name]}" if form.draft.origin else "None"
            form.box(name, label, placeholder=example, width=240)


def ageing(form: Form) -> None:
    """Draw the rate, and the choice of whether the oven wears or the jobs age."""
    st.markdown("**Batches that take longer with time**")
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        if form.is_shop:
            form.box("rate", width=90)
        hidden = {"label_visibility": "collapsed"}
        form.choice("rate_from", "Batches take longer because", _RATE_FROM, radio=True, **hidden)
    st.caption(_deterioration(form.draft))


def _deterioration(draft: Draft) -> str:
    """Say in a sentence what the rate means in this scenario."""
    rate = draft.rate.strip()
    if rate in ("", "0"):
        return "Waiting makes no batch longer."
    if draft.rate_from == "release":
        return "A job takes longer by the rate times its wait since its release."
    if any(kind.strip().lower() == "service" for kind in draft.column("forbidden", "kind")):
        return "A batch takes longer by the rate times the time since the last service."
    return "A batch takes longer by the rate times the time at which it starts."
