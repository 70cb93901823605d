"""Asks for the recipes of an export that names them, but gives no times."""

import streamlit as st

from pbsched.model.fields import RECIPE
from pbsched.reading import columns
from pbsched.reading.documents import Document
from pbsched.reading.loading import Reading
from pbsched.reading.tables import Table
from pbsched.ui.widgets import table
from pbsched.ui.workspace.editing import EditedTable
from pbsched.ui.workspace.rows import Grid
from pbsched.ui.workspace.state import workspace
from pbsched.writing.display import heading

_TYPED = ("recipe", "family", "base_time", "max_wait")
_MOST_LISTED = 200


def are_needed(found: Reading) -> bool:
    """Return whether the jobs name recipes, and neither they nor any recipes have times."""
    jobs = found.tables.get("jobs")
    lacks = jobs and "family" in jobs.places and columns.missing("jobs", jobs.places)
    return bool(lacks and "recipes" not in found.tables and not found.arguments.get("recipes"))


def ask(jobs: Table, tag: str) -> Document | Grid | None:
    """Return the recipes as a second file, or as typed. It is None until there are any."""
    names = [*filter(None, dict.fromkeys(jobs.texts_of("family")))][:_MOST_LISTED]
    with st.container(border=True):
        st.markdown(
            "The orders have recipes, but no times. Give each recipe its time here, with a row for "
            "each step and a family to tell the steps apart, or open a table of recipes."
        )
        if file := st.file_uploader("A table of recipes", key=f"recipes {tag}"):
            return Document(file.getvalue())
        work, key = workspace(), f"newrecipes-{tag}"
        blank = tuple((name, *[""] * (len(RECIPE) - 1)) for name in names)
        edited = work.editing.tables.setdefault(key, EditedTable([*RECIPE]))
        if not edited.rows:
            edited.follow(blank)
        fields = enumerate(RECIPE.items())
        shown = [table.column(k, heading(name), f) for k, (name, f) in fields if name in _TYPED]
        table.edit(work, key, "Recipes", shown, in_dialog=True)
    return edited.rows if edited.rows != blank else None
