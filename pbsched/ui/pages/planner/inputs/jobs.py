"""The table of jobs, with the user's own columns and the rows that are picked."""

from functools import partial

from pbsched.errors import InputError
from pbsched.model import checks
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.workspace.state import Workspace


def show(form: Form) -> None:
    """Draw the table of jobs, with the box that adds a column."""
    with form.titled("jobs"):
        form.adding_box(
            "A column of your own",
            partial(_add_detail, form.work),
            placeholder="Such as Customer",
            help="It goes on the load list, and does not affect the plan.",
            max_chars=80,
        )
    form.table("jobs", picked(form.work))


def _add_detail(work: Workspace, typed: str) -> None:
    """Add a column of the user's own to the table of jobs."""
    draft, header = work.draft, checks.text(typed)
    if header in draft.details:
        raise InputError("That column is there, on the right of the table.")
    work.record(draft.with_details(*draft.details, header))


def picked(work: Workspace) -> list[int]:
    """Return the places of the picked job, or of the picked batch's jobs."""
    places = work.draft.parsed.job_places
    return [places[name] for name in work.desk.picked_jobs if name in places]
