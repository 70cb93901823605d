"""A plan of the user's own: a table of jobs, batch numbers and ovens, kept across pages."""

import re
from collections.abc import Iterable, Iterator, Mapping

import streamlit as st

from pbsched.errors import InputError, quoted
from pbsched.model import Instance, Job, Schedule, evaluate
from pbsched.model.evaluator import Batches
from pbsched.model.fields import JOB
from pbsched.model.plans import AnyPlan, as_lists
from pbsched.reading.meaning import COLUMNS
from pbsched.reading.rows.items import Records
from pbsched.ui.widgets import editor
from pbsched.ui.widgets.editor import marks
from pbsched.ui.workspace.pages import TypedPlan
from pbsched.ui.workspace.rows import Grid, typed_table
from pbsched.ui.workspace.state import workspace
from pbsched.writing.display import heading

_HELP = {
    "name": "The job.",
    "batch": "Batches run in the order of their numbers. Use 1.5 to put one between 1 and 2.",
    "oven": "The oven that runs it. Jobs share a batch if they share its oven and its number.",
}


def typed(plan: Batches | Mapping[str, Batches]) -> TypedPlan:
    rows = tuple(
        (job.name if isinstance(job, Job) else job, str(k), oven)
        for oven, batches in (plan.items() if isinstance(plan, Mapping) else [("", plan)])
        for k, jobs in enumerate(batches, 1)
        for job in jobs
    )
    return TypedPlan(rows)


def as_charted(schedule: Schedule) -> TypedPlan:
    """With the numbers of the chart and the load list, which count all ovens' batches by start."""
    rows = tuple(
        (name, str(k), batch.oven or "")
        for k, batch in enumerate(schedule.batches, 1)
        for name in batch.names
    )
    return TypedPlan(rows)


def numbered(instance: Instance, plan: AnyPlan) -> TypedPlan:
    """As charted, if the plan works."""
    try:
        return as_charted(evaluate(instance, plan))
    except InputError:
        return typed(as_lists(instance, plan))


def is_as_charted(rows: Grid, schedule: Schedule) -> bool:
    numbers = _numbers(rows)
    return all(numbers.get(name, k) == k for name, k, _ in as_charted(schedule).rows)


def _numbers(rows: Grid) -> dict[str, str]:
    return {row[0].strip(): row[1].strip() for row in rows}


def edit(kept: TypedPlan, instance: Instance) -> Grid:
    # What decides whether a plan is allowed comes first, in case the table is too wide to see.
    about = [*filter(instance.uses, ("family", "size", "space", "ovens", "max_time", "release"))]
    about += ["base_time", "due", "weight", *(["firm"] if instance.uses("firm") else [])]
    if kept.base is None or kept.key not in st.session_state:
        names, draft = list(JOB), workspace().draft
        layout = draft.layout("jobs", instance.calendar)
        if draft.parsed.instance == instance:
            records = layout.records(draft.jobs)
            records.items()
            jobs = tuple(draft.jobs[number - 1] for number in records.numbers)
        else:
            jobs = layout.written(instance.jobs)
        cells = {
            job.name: [row[names.index(name)] for name in about]
            for job, row in zip(instance.jobs, jobs, strict=True)
        }
        kept.base = tuple((*row, *cells.get(row[0], [""] * len(about))) for row in kept.rows)
    helps, known = (
        _HELP | dict.fromkeys(about, "Change this in the planner."),
        JOB | COLUMNS["plan"],
    )
    by_oven = bool(instance.ovens) or any(row[2] for row in kept.base)
    columns = [
        editor.Column(
            heading(name),
            known[name]._replace(help=words),
            shown=name != "oven" or by_oven,
            locked=name in about,
        )
        for name, words in helps.items()
    ]
    edited = editor.edit(kept.key, kept.base, columns)
    kept.rows = tuple(row[: len(_HELP)] for row in edited.rows)
    marked = marks.Marked(kept.key, edited, {name: heading(name) for name in _HELP}, st.empty())
    marks.show({"plan": marked}, _bad_cells(instance, kept.rows))
    return kept.rows


def _bad_cells(instance: Instance, rows: Grid) -> tuple[str, ...]:
    try:
        Records(typed_table("plan", "Plan", _HELP, rows), instance.calendar).plan()
    except InputError as error:
        return error.problems
    return ()


def scored(instance: Instance, rows: Grid) -> Schedule:
    table = typed_table("plan", "Plan", _HELP, rows)
    plan = as_lists(instance, Records(table, instance.calendar).plan())
    try:
        return evaluate(instance, plan)
    except InputError as error:
        raise InputError(*_as_typed(error.problems, plan, _numbers(rows))) from None


def _as_typed(
    problems: Iterable[str], plan: Batches | Mapping[str, Batches], numbers: dict[str, str]
) -> Iterator[str]:
    """The evaluator names a batch by its place in its oven, and the table by its typed number."""
    by_oven = plan if isinstance(plan, Mapping) else {"": plan}
    firsts = {
        f" of {quoted(oven)} " if oven else " ": [str(next(iter(jobs))) for jobs in batches]
        for oven, batches in by_oven.items()
    }
    for problem in problems:
        number, rest = "", ""
        if found := re.fullmatch(r"Batch (\d+)(.*)", problem):
            rest = found[2]
            names = next((own for where, own in firsts.items() if rest.startswith(where)), None)
            number = numbers.get(names[int(found[1]) - 1], "") if names else ""
        yield f"Batch {number}{rest}" if number else problem
