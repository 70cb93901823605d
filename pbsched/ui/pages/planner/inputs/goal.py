"""The goal of the plan, with its cost curve, and how batches grow longer with time."""

import streamlit as st

from pbsched.model import NAMED
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.pages.planner.inputs.recording import record, uses_curve
from pbsched.ui.widgets.layout import boxes, line, stack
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

    is_plain = draft.objective in GOALS
    goal = draft.objective if is_plain and not work.desk.asks_for_goal else _MORE
    with boxes(wrap=False, key="settings"):
        noun = "order" if form.is_shop else "job"
        labels = {name: text.replace("order", noun) for name, text in GOALS.items()}
        form.choice("Goal", labels | {_MORE: _MORE}, goal, choose)
        if not form.is_shop:
            form.box("rate", width=70)
            form.box("start", width=70)
    with stack():
        if goal == _MORE:
            form.choice(  # Until one of these is chosen, the present goal holds.
                "Minimise",
                {name: about.label for name, about in NAMED.items() if name not in GOALS},
                None if is_plain else draft.objective,
                choose,
                placeholder="Choose what to minimise",
                label_visibility="collapsed",
            )
        meaning = NAMED[draft.objective].help
        st.caption(meaning if form.is_shop else f"{meaning} {_deterioration(draft)}")
    if uses_curve(draft) or any("Cost curve" in problem for problem in draft.parsed.problems):
        st.markdown("**Cost curve**", help=_CURVE_HELP)
        form.table("cost_curve")


def slack(form: Form) -> None:
    """Draw the boxes for the allowance and the margin.

    The allowance is extra time for each load. The margin is kept in hand on each longest wait
    between two steps of an order.
    """
    st.markdown("**Slack, for when loads run late**")
    with boxes():
        for name, label in SLACK.items():
            example = f"None, or {PROPOSED_SLACK[name]}" if form.draft.origin else "None"
            form.box(name, label, placeholder=example, width=240)


def ageing(form: Form) -> None:
    """Draw the rate, and the choice of whether the oven wears or the jobs age."""
    st.markdown("**Batches that take longer with time**")
    with line(vertical_alignment="bottom", gap="medium"):
        if form.is_shop:
            form.box("rate", width=90)
        form.choice(
            "Batches take longer because",
            _RATE_FROM,
            form.draft.rate_from,
            form.setter("rate_from"),
            st.radio,
            label_visibility="collapsed",
        )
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
