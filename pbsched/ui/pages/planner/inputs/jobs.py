"""The table of jobs, with the user's own columns and the rows that are picked."""

from functools import partial

from pbsched.errors import InputError
from pbsched.model import checks
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.pages.planner.inputs.recording import record
from pbsched.ui.workspace.state import Workspace


def show(form: Form) -> None:
    """Draw the table of jobs, with the box that adds a column."""
    with form.titled("Orders" if form.is_shop else "Jobs", "jobs"):
        form.adding_box(
            "A column of your own",
            partial(_add_detail, form.work),
            placeholder="Such as Customer",
            help="It goes on the load list, and does not affect the plan.",
            max_chars=80,
        )
    form.table("jobs", picked(form.work))


def _add_detail(work: Workspace, typed: str) -> None:
    draft, header = work.draft, checks.text(typed)
    if header in draft.details:
        raise InputError("That column is there, on the right of the table.")
    record(work, jobs=tuple((*row, "") for row in draft.jobs), details=(*draft.details, header))


def picked(work: Workspace) -> list[int]:
    """Return the places of the picked job, or of the picked batch's jobs."""
    if not work.desk.picked:
        return []
    (kind, which), shown = work.desk.picked, work.desk.shown
    names = [which] if kind == "job" else []
    if kind == "batch" and shown and shown.schedule:
        batches = shown.schedule.batches[int(which) - 1 : int(which)]
        names = [name for batch in batches for name in batch.names]
    places = work.draft.parsed.job_places
    return [places[name] for name in map(str, names) if name in places]
