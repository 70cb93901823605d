"""The ovens and their set-ups. Each table is drawn only once it is in use or looked for."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.errors import listed, quoted
from pbsched.model.fields import SPACE
from pbsched.model.jobs import renamed_plan
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.widgets import text
from pbsched.ui.workspace import oven_names
from pbsched.ui.workspace.state import Workspace

_MOST_RENAMED = 3  # At a time.
_OVENS_HELP = (
    "With no rows there is one oven. An empty cell means the value above. A renamed oven keeps all "
    "that names it."
)
_SETUPS_HELP = "The time and cost before a batch of one family, after a batch of another."


def show(form: Form) -> DeltaGenerator:
    """Draw what holds for every oven, and their table. Return the place to offer another."""
    st.markdown("**Every oven**" if form.base.oven_names else "**The oven**")
    with st.container(horizontal=True, gap="xsmall"):
        form.box("capacity", placeholder="No limit, or 1200 kg", width=170)
        if SPACE in form.wanted:
            form.box("space_capacity", placeholder="No limit", width=150)
        per = f"Per {form.base.unit}" if form.base.origin else "None"
        form.box("running_cost", placeholder=per, width=150)
    _table(form, "ovens", "Ovens", _OVENS_HELP)
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall")


def setups(form: Form) -> None:
    _table(form, "setups", "Set-ups", _SETUPS_HELP)


def _table(form: Form, key: str, title: str, about: str) -> None:
    with st.container(gap="xsmall"):
        if form.wants(key):
            st.markdown(f"**{title}**", help=about)
            form.table(key)


def offer_to_compare(work: Workspace) -> None:
    """Once an oven or a shift was added."""
    before = pin.instance if (pin := work.pins.get(work.desk.baseline)) else None
    if before is None or (now := work.now.instance) is None:
        return
    added = "oven" if len(now.shop) > len(before.shop) else "shift"
    if (added == "oven" or len(now.hours) > len(before.hours)) and st.button(
        f"See what the new {added} bought", icon=":material/compare_arrows:", type="primary"
    ):
        work.next_page = "compare"


def offer_to_mend(work: Workspace) -> None:
    """Offer to rename or remove each oven that rows name and the table of ovens does not."""
    draft = work.draft
    if not (gone := oven_names.unlisted(draft)):
        return
    in_use = oven_names.unlisted(replace(draft, ovens=()))
    choices = sorted(draft.oven_names, key=in_use.__contains__)
    without = oven_names.without(draft, gone)

    def rename(old: str) -> None:
        new = {old: st.session_state[f"rename {old}"]}
        step = work.now.edited(oven_names.renamed(draft, new))
        work.take(replace(step, plan=renamed_plan(step.plan, {}, new)))
        work.version += 1

    def forget() -> None:
        work.record(without)
        work.version += 1

    names = text.plain(listed(map(quoted, gone)))
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(
            f"If you renamed {names}, its hours, intervals, locks and jobs can follow. "
            "If you deleted it, those rows can go, and jobs keep just their other ovens.",
            width="stretch",
        )
        for old in gone[:_MOST_RENAMED] if choices else ():
            label, key = f"Rename {text.plain(old[:30])} to…", f"rename {old}"
            st.menu_button(
                label, choices, format_func=text.plain, key=key, on_click=rename, args=[old]
            )
        if without != draft:
            st.button("Remove them", on_click=forget)
