"""The tables of ovens and of set-ups. Each is drawn only once it is in use or asked for."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.errors import listed, quoted
from pbsched.ui.pages.planner.form import OPTIONAL_TABLES, Form
from pbsched.ui.widgets import text
from pbsched.ui.workspace import oven_names
from pbsched.ui.workspace.state import Workspace

_OVENS_HELP = "A renamed oven keeps all that names it. With no rows there is one oven."
_SETUPS_HELP = "The time and cost before a batch of one family, after a batch of another."


def table(form: Form) -> DeltaGenerator | None:
    """Returns the place for the offer of another oven, if the table is drawn."""
    if OPTIONAL_TABLES["ovens"] not in form.wanted:
        return None
    st.markdown("**Ovens**", help=_OVENS_HELP)
    form.table("ovens")
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall")


def setups(form: Form) -> None:
    if OPTIONAL_TABLES["setups"] in form.wanted:
        st.markdown("**Set-ups**", help=_SETUPS_HELP)
        form.table("setups")


def offer_to_compare(work: Workspace) -> None:
    """Once an oven was added."""
    before = work.pins.get(work.desk.baseline)
    added = before and len(work.draft.oven_names) > len(before.shop)
    if added and st.button(
        "See what the new oven bought", icon=":material/compare_arrows:", type="primary"
    ):
        work.next_page = "compare"


def offer_to_forget(work: Workspace) -> None:
    """Offer to remove what still names an oven that was deleted."""
    gone = oven_names.unlisted(work.draft)
    if (mended := oven_names.without(work.draft, gone)) == work.draft:
        return

    def forget() -> None:
        work.record(mended)
        work.version += 1

    names = text.plain(listed(map(quoted, gone)))
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(
            f"If you deleted {names}, its hours, intervals and locks can go too, "
            "and jobs can keep just their other ovens.",
            width="stretch",
        )
        st.button("Remove them", on_click=forget)
