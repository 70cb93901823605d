"""Takes an export of orders in the Open dialog as an update of the plan.

An export is the day's file of orders from the shop's own system.
"""

from dataclasses import replace

import streamlit as st

from pbsched.cells.text import text_of
from pbsched.errors import InputError
from pbsched.model import Schedule
from pbsched.model.jobs import is_in_use
from pbsched.reading import orders
from pbsched.reading.documents import Document
from pbsched.reading.files.grids import Sheet
from pbsched.reading.options import UnansweredError
from pbsched.ui.pages.planner.day import morning
from pbsched.ui.pages.planner.opening import confirming, current
from pbsched.ui.widgets import dialogs, text
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.pages import Answers
from pbsched.ui.workspace.state import Workspace

_UPDATE, _NEW = "Update my plan", "Start a new plan"
_LOOKED_AT = 2000  # Rows.


def is_update(work: Workspace, document: Document, sheet: Sheet, tag: str) -> bool:
    """Return whether the sheet is to update the plan, and not to start a new one.

    The user is asked only if the plan is in use, or if the sheet names a job or an order of the
    user's own shop. Otherwise it starts a new one.
    """
    known = {*work.draft.column("jobs", "name"), *work.draft.column("jobs", "order")} - {""}
    cells = (cell for row in sheet.rows[:_LOOKED_AT] for cell in row[:50])
    is_known = current.is_users_shop(work.draft) and not known.isdisjoint(map(text_of, cells))
    if not (is_known or is_in_use(work.now.plan)):
        return False
    chosen = st.segmented_control(
        "What the file is for",
        [_UPDATE, _NEW],
        default=_NEW if document.is_from_pbsched(sheet) else _UPDATE,
        required=True,
        key=f"way {tag}",
        label_visibility="collapsed",
    )
    return chosen == _UPDATE


def update(
    work: Workspace,
    schedule: Schedule | None,
    document: Document,
    sheet: Sheet,
    answers: Answers,
    tag: str,
) -> None:
    """Show what this table of jobs would do to the plan, once it is clear how to read it."""
    if schedule is None:
        st.markdown("Your tables have a mistake. Mend it, and then drop this file again.")
        text.problems(work.draft.parsed.problems)
        return
    options = replace(answers.options, sheet=sheet.name or None)
    found = orders.read_export(document, options, schedule.instance)
    if (doubts := confirming.open_doubts(found, tag)) or found.problems:
        if doubts:
            with line():
                confirming.offer(doubts, tag)
        if found.problems:
            text.problems(found.problems)
        confirming.tables(found, doubts, answers.take, tag)
        return
    try:
        morning.show(work, schedule, orders.of_export(found, schedule.instance))
    except UnansweredError as error:
        dialogs.questions(error.questions, answers.take)
        if error.other_problems:
            text.problems(error.other_problems)
    except InputError as error:
        text.problems(error.problems)
    shown = st.expander("How the columns were read", key=f"columns {tag}", on_change="rerun")
    if shown.open:
        with shown:
            confirming.tables(found, [], answers.take, tag)
