"""The ovens and their set-ups."""

from dataclasses import replace

import streamlit as st

from pbsched.errors import listed, quoted
from pbsched.model.fields import LIMITS, OVEN
from pbsched.model.jobs import renamed_plan
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.widgets import text, twins
from pbsched.ui.widgets.layout import boxes, sentence, tight_line
from pbsched.ui.workspace import names
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.state import Workspace

_MOST_RENAMED = 3  # At a time.
_OVENS_HELP = (
    "With no rows there is one oven. An empty cell means the value above. A renamed oven keeps all "
    "that names it."
)
_SETUPS_HELP = "The time and cost before a batch of one family, after a batch of another."


def show(form: Form) -> None:
    """Draw what holds for every oven, their table, and the offer of another."""
    st.markdown("**Every oven**" if form.draft.oven_names else "**The oven**")
    with boxes():
        form.box("capacity", placeholder="No limit, or 1200 kg", width=170)
        for limit in (limit for limit in LIMITS[1:] if OVEN[limit].optional in form.wanted):
            form.box(limit, placeholder="No limit", width=150)
        per = f"Per {form.draft.unit}" if form.draft.origin else "None"
        form.box("running_cost", placeholder=per, width=150)
    st.markdown("**Ovens**", help=_OVENS_HELP)
    form.table("ovens")
    with tight_line():
        twins.offer(form.work)


def setups(form: Form) -> None:
    st.markdown("**Set-ups**", help=_SETUPS_HELP)
    form.table("setups")


def offer_to_compare(work: Workspace) -> None:
    """Offer the way to Compare, once an oven or a shift has been added."""
    pin, now = work.pins.get(work.desk.baseline), work.now.instance
    if not (pin and (before := pin.instance) and now):
        return
    added = "oven" if len(now.shop) > len(before.shop) else "shift"
    if (added == "oven" or len(now.hours) > len(before.hours)) and st.button(
        f"See what the new {added} bought", icon=":material/compare_arrows:", type="primary"
    ):
        work.next_page = "compare"


def offer_to_mend(work: Workspace) -> None:
    """Offer to rename or remove each oven that rows name and the table of ovens does not."""
    in_use, known = names.mentioned(work.draft, names.OVENS), work.draft.oven_names
    if not (gone := [name for name in in_use if name not in known]):
        return
    # An oven that no row names yet is the likeliest new name, so it comes first.
    choices = sorted(known, key=in_use.__contains__)

    def rename(old: str) -> None:
        new = {old: st.session_state[f"rename {old}"]}
        step = work.now.edited(names.renamed(work.draft, names.OVENS, new))
        work.take(replace(step, plan=renamed_plan(step.plan, {}, new)))

    def without_them() -> Draft:
        return names.renamed(work.draft, names.OVENS, dict.fromkeys(gone))

    with sentence(
        f"If you renamed {text.plain(listed(map(quoted, gone)))}, its hours, intervals, locks and "
        "jobs can follow. If you deleted it, those rows can go, and jobs keep just their other "
        "ovens.",
        border=True,
    ):
        for old in gone[:_MOST_RENAMED] if choices else ():
            label, key = f"Rename {text.plain(old[:30])} to…", f"rename {old}"
            st.menu_button(
                label, choices, format_func=text.plain, key=key, on_click=rename, args=[old]
            )
        if without_them() != work.draft:
            st.button("Remove them", on_click=lambda: work.record(without_them()))
