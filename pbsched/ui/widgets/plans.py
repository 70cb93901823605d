"""A plan of the user's own: a table of jobs and batch numbers, kept across pages."""

from collections.abc import Iterable
from uuid import uuid4

import streamlit as st

from pbsched.model import Instance, Schedule, evaluate
from pbsched.model.fields import TABLES
from pbsched.reading.items import Records
from pbsched.ui.widgets import editor
from pbsched.ui.workspace.draft import Draft, Grid, typed_table
from pbsched.ui.workspace.pages import TypedPlan

_HELP = {
    "name": "The job.",
    "batch": "Batches run in the order of their numbers. Use 1.5 to put one between 1 and 2.",
}


def typed(plan: Iterable[Iterable[str]]) -> TypedPlan:
    rows = tuple((job, str(k)) for k, jobs in enumerate(plan, 1) for job in jobs)
    return TypedPlan(rows, f"plan-{uuid4().hex}")


def edit(kept: TypedPlan, instance: Instance) -> Grid:
    # What decides whether a plan is allowed comes first, in case the table is too wide to see.
    about = [name for name in ("family", "size", "release") if instance.uses(name)]
    about += ["base_time", "due", "weight", *(["firm"] if instance.uses("firm") else [])]
    if kept.base is None or kept.key not in st.session_state:
        names = list(TABLES["jobs"][1])
        cells = {row[0]: [row[names.index(n)] for n in about] for row in Draft.of(instance).jobs}
        kept.base = tuple((*row, *cells.get(row[0], [""] * len(about))) for row in kept.rows)
    helps = _HELP | dict.fromkeys(about, "Change this in the planner.")
    rows = editor.edit(kept.key, kept.base, list(helps), helps, most_rows=12, locked=about)
    kept.rows = tuple(row[:2] for row in rows)
    return kept.rows


def scored(instance: Instance, rows: Grid) -> Schedule:
    table = typed_table("plan", "Plan", ["name", "batch"], rows)
    return evaluate(instance, Records(table, instance.calendar).plan())
