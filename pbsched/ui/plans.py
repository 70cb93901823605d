"""A plan of the user's own: a table of jobs and batch numbers, kept across pages."""

from collections.abc import Iterable
from dataclasses import dataclass

import streamlit as st

from pbsched.exact import spelled
from pbsched.files.cells import moment_text
from pbsched.files.records import Records
from pbsched.model import Instance
from pbsched.schedule import Schedule, evaluate
from pbsched.ui import editor
from pbsched.ui.draft import Grid, typed_table
from pbsched.ui.state import workspace

_HELP = {
    "name": "The job.",
    "batch": "Batches run in the order of their numbers. Use 1.5 to put one between 1 and 2.",
    "base_time": "",
    "due": "",
    "weight": "",
}


@dataclass
class _Kept:
    rows: Grid  # Job and batch, as last typed.
    version: int
    base: Grid | None = None


def has(name: str) -> bool:
    return name in workspace().memory


def put(name: str, plan: Iterable[Iterable[str]]) -> None:
    memory = workspace().memory
    memory["plan version"] = version = memory.get("plan version", 0) + 1
    memory[name] = _Kept(
        tuple((job, str(k)) for k, jobs in enumerate(plan, 1) for job in jobs), version
    )


def edit(name: str, instance: Instance) -> Grid:
    kept: _Kept = workspace().memory[name]
    key = f"plan-{kept.version}"
    if kept.base is None or key not in st.session_state:

        def about(job_name: str) -> tuple[str, ...]:
            if (job := instance.by_name.get(job_name)) is None:
                return "", "", ""
            due = "" if job.due is None else moment_text(job.due, instance.calendar)
            return spelled(job.base_time), due, spelled(job.weight)

        kept.base = tuple((*row, *about(row[0])) for row in kept.rows)
    rows = editor.edit(key, kept.base, list(_HELP), _HELP, most_rows=10, locked=list(_HELP)[2:])
    kept.rows = tuple(row[:2] for row in rows)
    return kept.rows


def scored(instance: Instance, rows: Grid) -> Schedule:
    table = typed_table("plan", "Plan", ["name", "batch"], rows)
    return evaluate(instance, Records(table, instance.calendar).plan())
