"""The planner: edit the tables, and see the best schedule.

The *board* is the schedule's headline, figures and chart, to the right of the tables.
"""

from functools import partial

import streamlit as st

from pbsched.samples import samples
from pbsched.ui import edits
from pbsched.ui.pages.planner import board, inputs, lists, opening, random_jobs, welcome
from pbsched.ui.pages.planner.day import events, promise, waiting
from pbsched.ui.pages.planner.inputs import jobs, views
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.widgets import dialogs, exporting, pinning, text
from pbsched.ui.widgets.layout import stack, tight_line
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import Workspace

_group = partial(tight_line, width="content")  # Of the toolbar's buttons.
_EMPTY = "Empty tables"
_LISTS_HEIGHT = 480
_DAY_DIALOGS = {
    events.REPORT: events.report,
    events.DOWN: events.down,
    events.EXTRA: events.extra,
    promise.NAME: promise.dialog,
}


def show(work: Workspace) -> None:
    """Draw the toolbar, the tables, the board, the lists and any open dialog."""
    with st.container(key="greeting"):
        welcome.show(work)
    toolbar = tight_line(key="toolbar")
    form = Form(work)
    with st.container(key="planner"):
        left, right = st.columns([5, 9], gap="medium")
    with toolbar:
        files, chooser = _group(key="files"), _group()
        title, tools = st.container(key="title"), _group()
    with chooser:
        sections = views.choose(form)
    with left, stack():
        inputs.show(form, sections)
        marked = jobs.picked(work)
    with files:
        _toolbar(work)
    with title:
        _title(work)
    with right, stack():
        with st.container(key="solving"):
            best, result = board.solve(work)
        # The table was drawn before the solve. If the picked batch has other jobs since, the wrong
        # rows are marked.
        if "jobs" in sections and jobs.picked(work) != marked:
            st.rerun()
        checking = board.show(work, best, result, tools)
    if schedule := result.schedule if result else None:
        lists.show(work.desk, schedule)
    elif work.desk.shown:  # A shorter page would jump while a row is half typed.
        st.space(_LISTS_HEIGHT)
    opening.take_drops()
    if work.dialog == opening.NAME:
        opening.dialog(work, schedule or waiting.last_plan(work))
    elif work.dialog == opening.AGAIN and (last := schedule or waiting.last_plan(work)):
        opening.again(work, last)
    elif schedule and work.dialog in _DAY_DIALOGS:
        _DAY_DIALOGS[work.dialog](work, schedule)
    elif work.dialog == random_jobs.NAME:
        random_jobs.dialog(work)
    elif work.dialog == exporting.NAME:
        exporting.dialog(work.now.instance, result, work.on_screen())
    # The solver checks a plan that stands only once all else is drawn, and not while a dialog is
    # open or another page is due.
    elif checking and not work.next_page:
        with checking:
            board.check(work)


def _title(work: Workspace) -> None:
    """Draw the work's name and whether it is saved, as a way to the page that manages it."""
    is_saved = not (work.saved.problem or work.saved.clashes)
    state = ":gray[Saved ·]" if is_saved else ":red[Not all saved ·]"
    label = f"{state} **{text.plain(work.draft.name[:80]) or 'No name'}**"
    go = edits.after_edits(work, partial(setattr, work, "next_page", "work"))
    st.button(label, "saved" if is_saved else "unsaved", type="tertiary", on_click=go, wrap=False)


def _toolbar(work: Workspace) -> None:
    """Draw the buttons for samples, files, pins and Undo."""
    by_name = {sample.name: sample for sample in samples().values()}

    def load() -> None:
        choice = st.session_state["sample"]
        if choice == random_jobs.NAME:
            work.dialog = choice
        elif choice:
            sample = Snapshot(Draft()) if choice == _EMPTY else Snapshot.of(by_name[choice])
            work.open(sample, is_sample=True)

    st.menu_button(
        "Samples",
        [*by_name, random_jobs.NAME, _EMPTY],
        icon=":material/library_books:",
        key="sample",
        on_click=edits.after_edits(work, load),
    )
    dialogs.button(opening.NAME, ":material/folder_open:")
    # It is never disabled, since the cell that mends a mistake may still be open.
    dialogs.button(exporting.NAME, ":material/download:")
    key = f"pin {len(work.pins)}"  # Under a new key it closes.
    with st.popover("Pin", icon=":material/keep:", disabled=not work.now.instance, key=key):
        pinning.form(work)
    for name, steps, step, keys in (
        ("Undo", work.past, work.undo, "Ctrl+Z"),
        ("Redo", work.future, work.redo, "Ctrl+Shift+Z"),
    ):
        icon, click = f":material/{name.lower()}:", edits.after_edits(work, step)
        st.button(
            name,
            name,
            icon=icon,
            type="tertiary",
            disabled=not steps,
            on_click=click,
            shortcut=keys,
        )
