"""The table of locked batches, which is drawn only while there are any."""

import streamlit as st

from pbsched.errors import listed, quoted
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.widgets import text
from pbsched.ui.workspace import job_names
from pbsched.ui.workspace.state import Workspace

_HELP = (
    "They run first, with just these jobs, and are not planned again. One with an end is a record "
    "of what has run or is running. Delete a row to have its jobs planned again."
)


def show(form: Form) -> None:
    """Draw the table of locked and recorded batches, if there are any."""
    if form.draft.locked:
        has_records = any(form.draft.column("locked", "end"))
        st.markdown(f"**{'Recorded and locked' if has_records else 'Locked'} batches**", help=_HELP)
        form.table("locked")
        _offer_to_forget(form.work)


def _offer_to_forget(work: Workspace) -> None:
    """Offer to take deleted jobs out of their locks."""
    if not (gone := job_names.unlisted(work.draft)):
        return

    def forget() -> None:
        work.record(job_names.without(work.draft, gone))

    is_are, it = ("is", "it") if len(gone) == 1 else ("are", "them")
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        names = text.plain(listed(map(quoted, gone)))
        st.markdown(f"{names} {is_are} locked, but not among the jobs.", width="stretch")
        st.button(f"Unlock {it}", type="primary", on_click=forget)
