"""The table of locked batches, which is drawn only while there are any."""

import streamlit as st

from pbsched.errors import listed, quoted
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.widgets import text
from pbsched.ui.widgets.layout import sentence
from pbsched.ui.workspace import names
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
    known = work.draft.parsed.job_places  # It is empty while the jobs cannot be read.
    gone = [name for name in names.mentioned(work.draft, ["jobs"]) if name not in known]
    if not (known and gone):
        return

    def forget() -> None:
        work.record(names.renamed(work.draft, names.JOBS, dict.fromkeys(gone)))

    is_are, it = ("is", "it") if len(gone) == 1 else ("are", "them")
    said = f"{text.plain(listed(map(quoted, gone)))} {is_are} locked, but not among the jobs."
    with sentence(said, border=True):
        st.button(f"Unlock {it}", type="primary", on_click=forget)
