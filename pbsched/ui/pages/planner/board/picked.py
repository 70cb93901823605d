"""The job or batch that the user picked: why it runs when it does, and what can be done with it."""

import streamlit as st

from pbsched.analysis.explain import explain
from pbsched.analysis.moves import Item, number_of
from pbsched.analysis.timing import explain_batch
from pbsched.charts.comparison import comparison
from pbsched.errors import listed
from pbsched.model import Schedule
from pbsched.solvers.result import Result
from pbsched.ui import edits
from pbsched.ui.pages.planner.board import locking, moving
from pbsched.ui.pages.planner.day import events
from pbsched.ui.widgets import chart, dialogs, results, solving, text
from pbsched.ui.widgets.layout import boxes, sentence
from pbsched.ui.workspace.state import Workspace

_MOST_LISTED = 2000


def current(work: Workspace, schedule: Schedule) -> Item | None:
    """Return the pick, if this schedule still has it."""
    match item := work.desk.picked:
        case ("job", name) if name in schedule.instance.by_name:
            return item
        case ("batch", int(number)) if 0 < number <= len(schedule.batches):
            return item
    return None


def show(work: Workspace, result: Result, item: Item | None, *, can_solve: bool) -> None:
    """Draw the choice of a job or batch, its buttons, and why it runs when it does."""
    schedule = result.schedule
    assert schedule is not None
    with boxes(key="picker"):
        _chooser(work, schedule, item)
        number = number_of(schedule, item) if item else 0
        if item and not schedule.batch(number).recorded:
            moving.menu(work, schedule, item)
            locking.button(work, schedule, number)
        if item and locking.runs_daily(schedule):
            dialogs.button(events.REPORT, ":material/edit_calendar:")
    with st.container(key="explanation", gap="xxsmall"):
        if not item:
            return
        timing, is_job = text.plain(explain_batch(schedule, number)), item[0] == "job"
        if is_job and can_solve:
            _why(work, result, str(item[1]), timing)
            return
        st.markdown(timing)
        if is_job:
            st.caption("More on this job follows when the solver is ready.")


def _chooser(work: Workspace, schedule: Schedule, item: Item | None) -> None:
    """Draw the list of jobs and batches to pick from, with the late jobs first."""
    tardy = dict.fromkeys(schedule.tardy)
    names = list(tardy | schedule.instance.by_name)[:_MOST_LISTED]
    choices: list[Item] = [("job", name) for name in names]
    choices += [("batch", k) for k in range(1, min(len(schedule.batches), _MOST_LISTED) + 1)]
    choices += [item] if item and item not in choices else []

    def label(choice: Item) -> str:
        _, which = choice
        if isinstance(which, int):
            return f"Batch {schedule.label(which)}"
        return f"{which} (late)" if which in tardy else which

    st.session_state["why"] = item
    st.selectbox(
        "Job or batch",
        choices,
        None,
        format_func=label,
        key="why",
        placeholder=f"Late: {listed(tardy, 4)}. Click one to see why, or choose it here"
        if tardy and results.is_busy(schedule)
        else "Pick a job or batch to explain, move or lock",
        label_visibility="collapsed",
        on_change=lambda: work.desk.pick(st.session_state["why"]),
    )


def _why(work: Workspace, result: Result, name: str, timing: str) -> None:
    """Say why a job ends when it does, above its batch's `timing`.

    If a plan is found in which a late job is on time, offer that too.
    """
    schedule = result.schedule
    assert schedule is not None
    found = solving.cached(
        ("why", schedule.instance, result.status, repr(schedule.plan), name),
        "Trying to save this job…",
        lambda progress: explain(result, name, progress=progress, **solving.limits()),
    )
    alternative = found.alternative
    with sentence(text.plain(found.text), wrap=False, vertical_alignment="top"):
        if alternative:
            about = "Marks the job as one that must be on time. Undo takes that back."
            save = edits.unless_edited(
                work, lambda: work.go_on(schedule.instance.with_firm(name), alternative)
            )
            st.button("Use the plan that saves it", help=about, on_click=save)
    st.caption(timing)
    if alternative:
        both = comparison({"Now": schedule, f"Saving {name}": alternative})
        chart.show(both, "alternative", view=name)
