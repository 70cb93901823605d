"""An export of orders in the Open dialog: as an update of the plan, or with its statuses."""

from collections import Counter
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.cells.text import text_of
from pbsched.days.updating import as_reported
from pbsched.errors import InputError, counted
from pbsched.model import Schedule
from pbsched.reading import choices
from pbsched.reading.columns.statuses import GONE, RUNNING, status_of
from pbsched.reading.options import UnansweredError
from pbsched.reading.orders import progress_in, read_orders
from pbsched.reading.tables import Table
from pbsched.ui.pages.planner.day import morning
from pbsched.ui.pages.planner.opening import controls
from pbsched.ui.widgets import dialogs, text
from pbsched.ui.workspace.pages import Answers
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import Workspace

_UPDATE, _NEW = "Update my plan", "Start a new plan"


def is_update(schedule: Schedule, table: Table, tag: str, *, is_own_shop: bool) -> bool:
    """Ask whether the table is to update the plan, if that is at all likely."""
    names = table.column(table.mapping["name"]) if "name" in table.mapping else ()
    is_known = is_own_shop and any(text_of(name) in schedule.instance.by_name for name in names)
    if not (is_known or schedule.numbers):
        return False
    ways, label = [_UPDATE, _NEW], "What the file is for"
    first = ways[table.own]
    chosen = st.segmented_control(
        label, ways, default=first, required=True, key=f"way {tag}", label_visibility="collapsed"
    )
    return chosen == _UPDATE


def update(
    work: Workspace,
    schedule: Schedule,
    table: Table,
    answers: Answers,
    tag: str,
    corrections: DeltaGenerator,
) -> None:
    """Show what this table of jobs would do to the plan."""
    chosen, only = answers.columns.get("progress", {}), {**answers.options.only}
    if (k := progress_in(table, chosen).mapping.get("status")) is not None:
        only.pop(table.headers[k], None)  # An update needs the finished rows too.
    choices.apply(table, [table], replace(answers.options, only=only))
    table.remap(answers.columns.get("jobs", {}))
    progress = progress_in(table, chosen)
    with corrections:
        for each in (table, progress):
            controls.columns(each, answers, tag)
    try:
        orders = read_orders(table, progress, schedule.instance)
    except UnansweredError as error:
        dialogs.questions(error.questions, answers.take)
        if error.others:
            text.problems(error.others)
    else:
        morning.show(work, schedule, orders, answers)


def heeds_statuses(table: Table, tag: str) -> bool:
    """Offer to go by a first file's statuses, if any says that an order is not waiting."""
    k = progress_in(table, {}).mapping.get("status")
    counts = Counter(status_of(text_of(cell)) for cell in ([] if k is None else table.column(k)))
    gone, running = sum(map(counts.__getitem__, GONE)), counts[RUNNING]
    said = [f"leave out {counted(gone, 'order')} finished or cancelled"] * bool(gone)
    said += [f"keep {counted(running, 'running order')} in the oven"] * bool(running)
    label = f"Go by the statuses: {', and '.join(said)}"
    if k is None or not said or not st.checkbox(label, True, f"statuses {tag}", wrap=True):
        return False
    table.narrowed.add(k)  # It needs no question.
    return True


def with_statuses(first: Snapshot, table: Table, notes: list[str]) -> Snapshot:
    """Return a first file's work without its finished orders, and with records of running ones."""
    if first.instance is None:
        raise InputError(*first.draft.parsed.problems)
    orders = read_orders(table, progress_in(table, {}), first.instance)
    return Snapshot(first.draft.changed_to(as_reported(first.instance, orders, notes)))
