"""The planner: edit the tables, and see the best schedule."""

from contextlib import suppress
from typing import Any

import streamlit as st

from pbsched.charts import forbidden
from pbsched.charts.gantt import MOST_ROWS, gantt
from pbsched.errors import InputError
from pbsched.generate import random_instance
from pbsched.model import Instance
from pbsched.samples import samples
from pbsched.solvers.result import Result
from pbsched.ui.pages.planner import inputs, opening, ovens, why
from pbsched.ui.pages.planner.form import Form
from pbsched.ui.widgets import chart, dating, dialogs, exporting, pinning, results, solving, text
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.state import Workspace, keep_in_address
from pbsched.writing import display

_RANDOM, _EMPTY = "Random jobs", "Empty tables"
_MOST_UNFOLDED = 400


def show(work: Workspace) -> None:
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    form = Form(work)
    with st.container(key="planner"):
        left, right = st.columns([1, 1] if form.is_wide else [5, 9], gap="medium")
    with left, st.container(gap="xsmall"):
        inputs.show(form)
    instance = work.draft.parsed.instance
    with toolbar:
        _toolbar(work, instance)
    with right, st.container(gap="xsmall"):
        with st.container():
            result = _solve(work, instance)
        if result and result.schedule:
            work.desk.shown = result
        elif not work.draft.parsed.problems and not instance:
            work.desk.shown = None
        if work.desk.shown:
            _schedule(work, work.desk.shown, stale=work.desk.shown is not result)
    keep_in_address(work)  # After the chart, since a new address makes the browser redraw the page.
    if result and result.schedule:
        results.tables(result.schedule)
    if work.dialog == opening.NAME:
        opening.dialog(work)
    elif work.dialog == exporting.NAME:
        exporting.dialog(work, instance, result)


def _toolbar(work: Workspace, instance: Instance | None) -> None:
    by_name = {sample.name: sample for sample in samples().values()}

    def load() -> None:
        choice = st.session_state["sample"]
        if choice == _RANDOM:
            work.seed += 1
            work.open(Draft.of(random_instance(seed=work.seed)))
        elif choice:
            work.open(Draft() if choice == _EMPTY else Draft.of(by_name[choice]))

    st.menu_button(
        "Samples",
        [*by_name, _RANDOM, _EMPTY],
        icon=":material/library_books:",
        key="sample",
        on_click=load,
    )
    dialogs.button(opening.NAME, ":material/folder_open:")
    dialogs.button(exporting.NAME, ":material/download:", disabled=instance is None)
    with st.popover("Pin", icon=":material/keep:", disabled=instance is None):
        pinning.form(work)
    for name, steps, step in (("undo", work.past, work.undo), ("redo", work.future, work.redo)):
        icon = f":material/{name}:"
        st.button(name.title(), icon=icon, type="tertiary", disabled=not steps, on_click=step)
    if work.draft.name:
        st.markdown(
            f"**{text.plain(work.draft.name[:80])}**", text_alignment="right", width="stretch"
        )


def _solve(work: Workspace, instance: Instance | None) -> Result | None:
    """Solve, or say what stands in the way."""
    if problems := work.draft.parsed.problems:
        dating.offer_for(work, "begin")
        if others := dating.apart_from_origin(problems):
            text.problems(others)
        ovens.offer_to_forget(work)
    elif instance is None:
        st.info("No jobs yet. Type or paste some into the table, open a file, or choose a sample.")
    if instance is None:
        return None
    doing = "Solving… The schedule below is out of date." if work.desk.shown else "Solving…"
    try:
        result = solving.solved(instance, doing, offering=True)
    except InputError as error:
        text.problems(error.problems)
        return None
    if result.schedule is None:
        results.no_plan(instance, result)
    if result.status == "unknown":
        solving.offer_more(work, instance, result)
    return result


def _schedule(work: Workspace, result: Result, *, stale: bool) -> None:
    schedule = result.schedule
    assert schedule is not None
    instance = schedule.instance

    def drag(change: dict[str, Any]) -> None:
        if work.draft.parsed.instance == instance:
            with suppress(InputError):  # Dragged past the limits: it springs back.
                work.change(forbidden.dragged(instance, change))

    results.headline(result, stale=stale)
    with st.container(horizontal=True, vertical_alignment="center"):
        if result.status == "feasible" and not stale:
            st.caption(display.proof(result), width="stretch")
            solving.offer_more(work, instance, result)
        if not stale:
            ovens.offer_to_compare(work)
    results.figures(schedule)
    foldable = MOST_ROWS < len(instance.jobs) <= _MOST_UNFOLDED
    families = len({batch.family for batch in schedule.batches}) > 1
    coloured = f"by family {bool(instance.setups)}"  # On at first where set-ups make it matter.
    chart.show(
        gantt(
            schedule,
            fold=False if foldable and st.session_state.get("unfold") else None,
            height=400,
            by_family=families and st.session_state.get(coloured, bool(instance.setups)),
        ),
        "gantt",
        view=work.view,
        stale=stale,
        on_pick=None if stale else work.desk.pick,
        on_drag=None if stale else drag,
    )
    if stale:
        return
    why.show(work, result)
    text.warnings([*result.warnings, *work.draft.parsed.notes, *work.desk.notes])
    if foldable or families:
        with st.container(horizontal=True):
            if foldable:
                st.toggle("A row for every job", key="unfold", persist_state="session")
            if families:
                st.toggle(
                    "Colour by family", bool(instance.setups), coloured, persist_state="session"
                )
    if work.link() is None:
        st.warning(
            "This scenario is too large for the page's address, so a reload would lose it. "
            "Save it as a file."
        )
        exporting.save_scenario(instance, key="too large")
    hints = ["Drag across the chart to zoom, and double-click to go back."]
    if instance.forbidden:
        hints.insert(0, "Drag a shaded interval to move it, or its edge to resize it.")
    st.caption(" ".join([text.plain(instance.description), *hints]))
