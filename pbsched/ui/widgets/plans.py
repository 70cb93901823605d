"""A plan of the user's own: a table of jobs, batch numbers and ovens, kept across pages."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial

from pbsched.errors import InputError, Located, quoted
from pbsched.model import Instance, Schedule, evaluate
from pbsched.model.fields import AMOUNTS, JOB
from pbsched.model.jobs import kept_plan
from pbsched.model.plans import AnyPlan
from pbsched.reading import own
from pbsched.reading.rows.items import Records
from pbsched.reading.rows.values import Context
from pbsched.ui.widgets import table
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.editing import EditedTable
from pbsched.ui.workspace.pages import TypedPlan
from pbsched.ui.workspace.rows import Grid
from pbsched.ui.workspace.state import workspace
from pbsched.writing.display import heading

_HELP = {
    "name": "The job.",
    "batch": "Batches run in the order of their numbers. Use 1.5 to put one between 1 and 2.",
    "oven": "The oven that runs it. Jobs share a batch if they share its oven and its number.",
}


def numbered(instance: Instance, plan: AnyPlan) -> TypedPlan:
    """Return any plan as a table, with the numbers of its chart if it works."""
    with suppress(InputError):
        plan = evaluate(instance, plan).kept_plan
    batches = enumerate(kept_plan(plan), 1)
    return TypedPlan(tuple((job, str(k), row.oven or "") for k, row in batches for job in row.jobs))


def is_as_charted(rows: Grid, schedule: Schedule) -> bool:
    """Return whether the typed batch numbers are those of the schedule's chart."""
    typed = _numbers(rows)
    return all(typed[job] == str(schedule.batch_of(job)) for job in schedule.ends if job in typed)


def _numbers(rows: Grid) -> dict[str, str]:
    """Return each job's batch number as it was typed, by the job's name."""
    return {job.strip(): batch.strip() for job, batch, _ in rows}


def edit(name: str, kept: TypedPlan, instance: Instance) -> Grid:
    """Draw a plan's table, with each job's figures beside it, and return its rows."""
    # What decides whether a plan is allowed comes first, in case the table is too wide to see.
    about = [*filter(instance.uses, ("family", *AMOUNTS, "ovens", "max_time", "release"))]
    about += ["base_time", "due", "weight", *filter(instance.uses, ["firm"])]
    work, places = workspace(), [[*JOB].index(field) for field in about]
    draft = work.draft if work.now.instance == instance else Draft.of(instance)
    jobs = {job: draft.jobs[k] for job, k in draft.parsed.job_places.items()}
    figures = (jobs.get(job.strip()) for job, _, _ in kept.rows)
    beside = tuple(tuple(row[k] if row else "" for k in places) for row in figures)

    edited = work.editing.tables.setdefault(name, EditedTable([*_HELP]))
    edited.start(kept.rows, partial(setattr, kept, "rows"))
    by_oven = bool(instance.ovens) or any(oven for _, _, oven in kept.rows)
    helps = _HELP | dict.fromkeys(about, "Change this in the planner.")
    columns = [
        table.Column(place, heading(field), words)
        for place, (field, words) in enumerate(helps.items())
        if field != "oven" or by_oven
    ]
    problems = []
    try:
        _read(instance, kept.rows)
    except InputError as error:
        problems = [problem for problem in error.problems if isinstance(problem, Located)]
    table.edit(work, name, "Your plan", columns, beside=beside, problems=problems)
    return kept.rows


def _read(instance: Instance, rows: Grid) -> AnyPlan:
    """Read the table as a file's would be read."""
    return Records(own.typed("plan", "Plan", _HELP, rows), Context(instance.calendar)).plan()


def scored(instance: Instance, rows: Grid) -> Schedule:
    """Return the schedule of a typed plan, or raise an InputError with all its faults."""
    plan = _read(instance, rows)
    try:
        return evaluate(instance, plan)
    except InputError as error:
        raise InputError(*_as_typed(plan, error.problems, _numbers(rows))) from None


def _as_typed(plan: AnyPlan, problems: Iterable[str], numbers: dict[str, str]) -> Iterator[str]:
    """Reword the evaluator's problems with the batch numbers that were typed.

    The evaluator counts each oven's batches from 1. So its "Batch 2 of" an oven becomes "Batch 7
    of" that oven, if the user typed 7 for its second batch. `numbers` has the typed one by job.
    """
    batches = kept_plan(plan)
    for problem in problems:
        if found := re.fullmatch(r"Batch (\d+)(.*)", problem):
            where = found[2]
            own = [b for b in batches if not b.oven or where.startswith(f" of {quoted(b.oven)} ")]
            if own:
                problem = f"Batch {numbers.get(own[int(found[1]) - 1].jobs[0], found[1])}{where}"
        yield problem
