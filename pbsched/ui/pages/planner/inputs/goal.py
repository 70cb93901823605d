"""The goal of the plan, with its cost curve, and how batches grow longer with time."""

import streamlit as st

from pbsched.model import NAMED
from pbsched.model.fields import INTERVAL
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.workspace.draft import Draft
from pbsched.writing.display import GOALS

FIRST_CURVE = (("0", "0"), ("0", "50"), ("4", "90"))
_MORE = "More goals…"
_CURVE_HELP = "Straight between points, flat before the first, and on its last slope after."
_RATE_FROM = {
    "origin": "The oven wears, until a service restores it",
    "release": "Each job ages while it waits",
}


def show(form: Form) -> None:
    """An example has its rate and its start here too, which are all the settings that it needs."""
    base = form.base
    with st.container(horizontal=True, wrap=False, gap="xsmall", key="settings"):
        noun = "order" if form.is_shop else "job"
        labels = {name: text.replace("order", noun) for name, text in GOALS.items()} | {
            _MORE: _MORE
        }
        first = [*labels].index(base.objective if base.objective in GOALS else _MORE)
        chosen = st.selectbox("Goal", [*labels], first, labels.__getitem__, form.key("goal"))
        if not form.is_shop:
            form.box("rate", width=70)
            form.box("start", width=70)
    form.typed["objective"] = _other(form) if chosen == _MORE else chosen
    meaning = NAMED[form.value("objective")].help
    st.caption(meaning if form.is_shop else f"{meaning} {_deterioration(form)}")
    with st.container():
        if uses_curve(base) or form.editors.curve_faulty:
            st.markdown("**Cost curve**", help=_CURVE_HELP)
            form.table("cost_curve")


def _other(form: Form) -> str:
    """Until one of the other goals is chosen, the present one holds."""
    others, now = [name for name in NAMED if name not in GOALS], form.work.draft.objective
    chosen = st.selectbox(
        "Minimise",
        others,
        others.index(form.base.objective) if form.base.objective in others else None,
        lambda name: NAMED[name].label,
        form.key("objective"),
        placeholder="Choose what to minimise",
        label_visibility="collapsed",
    )
    return chosen or now


def ageing(form: Form) -> None:
    st.markdown("**Batches that take longer with time**")
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        if form.is_shop:
            form.box("rate", width=90)
        hidden = {"label_visibility": "collapsed"}
        form.choice("rate_from", "Batches take longer because", _RATE_FROM, radio=True, **hidden)
    st.caption(_deterioration(form))


def _deterioration(form: Form) -> str:
    rate, kind = form.value("rate").strip(), [*INTERVAL].index("kind")
    if rate in ("", "0"):
        return "Waiting makes no batch longer."
    if form.typed.get("rate_from", form.work.draft.rate_from) == "release":
        return "A job takes longer by the rate times its wait since its release."
    if any(row[kind].strip().lower() == "service" for row in form.work.draft.forbidden):
        return "A batch takes longer by the rate times the time since the last service."
    return "A batch takes longer by the rate times the time at which it starts."


def uses_curve(draft: Draft) -> bool:
    return NAMED[draft.objective].measure == "curve"
