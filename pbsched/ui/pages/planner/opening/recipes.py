"""Ask for the recipes of an export that names them, but gives no times."""

from collections.abc import Mapping, Sequence

import streamlit as st

from pbsched.model import Recipe
from pbsched.model.fields import RECIPE
from pbsched.reading.contents import Document
from pbsched.reading.tables import Table
from pbsched.ui.widgets import table
from pbsched.ui.workspace.editing import EditedTable
from pbsched.ui.workspace.rows import typed_table
from pbsched.ui.workspace.state import workspace
from pbsched.writing.display import heading

_TYPED = ("recipe", "family", "base_time", "max_wait")
_MOST_LISTED = 200


def are_needed(found: Mapping[str, Table], kept: Sequence[Recipe]) -> bool:
    jobs = found.get("jobs")
    lacks = jobs and "family" in jobs.mapping and "base_time" in jobs.missing()
    return bool(lacks and "recipes" not in found and not kept)


def ask(jobs: Table, tag: str) -> Table | None:
    """Return the recipes from a second file, or as typed. It is None until there are any."""
    names = jobs.values_in(jobs.mapping["family"])[:_MOST_LISTED]
    with st.container(border=True):
        st.markdown(
            "The orders have recipes, but no times. Give each recipe its time here, with a row for "
            "each step and a family to tell the steps apart, or open a table of recipes."
        )
        if file := st.file_uploader("A table of recipes", key=f"recipes {tag}"):
            return Document(file.getvalue()).best("recipes")
        work, key = workspace(), f"newrecipes-{tag}"
        blank = tuple((name, *[""] * (len(RECIPE) - 1)) for name in names)
        edited = work.editing.tables.setdefault(key, EditedTable([*RECIPE]))
        if not edited.rows:
            edited.follow(blank)
        fields = enumerate(RECIPE.items())
        columns = [table.column(k, heading(name), f) for k, (name, f) in fields if name in _TYPED]
        table.edit(work, key, "Recipes", columns, in_dialog=True)
    return typed_table("recipes", "Recipes", RECIPE, edited.rows) if edited.rows != blank else None
