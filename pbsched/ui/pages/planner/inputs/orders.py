"""The table of recipes, and the offers to apply them and to split an order that is too large."""

from dataclasses import replace

import streamlit as st

from pbsched.errors import counted
from pbsched.orders import lots
from pbsched.reading import splitting
from pbsched.ui import edits
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.widgets import text
from pbsched.ui.widgets.layout import problems_shown, sentence
from pbsched.ui.workspace import recipes
from pbsched.ui.workspace.state import Workspace

_HELP = (
    "Say once what holds for every job of a family, such as a longest wait of 4 h before Temper. "
    "Several rows with one name turn an order into that many steps."
)


def recipes_table(form: Form) -> None:
    st.markdown("**Recipes**")
    form.table("recipes")
    st.caption(_HELP)
    _offer_to_apply(form.work)


@problems_shown()
def _offer_to_apply(work: Workspace) -> None:
    """Offer to write the recipes into the jobs, if that would change any."""
    if work.draft.table_of("recipes") and (draft := recipes.applied(work.draft)) != work.draft:
        # The recipes may add a column on the right, which is not to count as a change to every row.
        width, old = len(work.draft.jobs[0]), {*work.draft.jobs}
        count = sum(row[:width] not in old for row in draft.jobs)
        label = f"Apply the recipes to {counted(count, 'job')}"
        st.button(label, type="primary", on_click=edits.unless_edited(work, work.record, draft))


@problems_shown()
def offer_to_split(work: Workspace) -> None:
    """Offer to split into lots the orders that are too large for their ovens.

    A lot is a share of an order that fits into one load.
    """
    draft, given = work.draft, work.draft.parsed.arguments
    begun = {name for lock in given.get("locked", ()) for name in lock.jobs}
    found = splitting.lots_of(given.get("jobs", ()), lots.shop_of(given), begun)

    def split() -> None:
        layout, jobs = draft.layout("jobs", given["calendar"]), lots.joined(given["jobs"], found)
        work.record(replace(draft, jobs=layout.rewritten(draft.jobs, jobs)))

    if found:
        with sentence(text.plain(splitting.question(found).text), border=True):
            st.button("Split into lots", type="primary", on_click=edits.unless_edited(work, split))
