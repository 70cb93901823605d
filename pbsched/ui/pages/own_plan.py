"""The Planner's plan as a table: type over it, upload one, or start from a rule of thumb.

The workspace has one plan. A table that reads as a valid plan becomes that plan, as a move on the
chart does, and the table is written anew whenever the plan changes otherwise. Beside the table is
the Planner's own board.
"""

from contextlib import suppress

import streamlit as st

from pbsched.charts.comparison import comparison
from pbsched.errors import InputError
from pbsched.model import Instance, Schedule
from pbsched.model.jobs import is_in_use
from pbsched.reading import loading
from pbsched.reading.options import Options
from pbsched.solvers.heuristics.rules_of_thumb import LABELS, rule_of_thumb
from pbsched.ui.pages.planner import board
from pbsched.ui.widgets import chart, dialogs, exporting, plans, results, solving, standing, text
from pbsched.ui.workspace.state import Workspace

_BEST = "The solver's plan"
_RULES = {label: rule for rule, label in LABELS.items()}


def show(work: Workspace) -> None:
    """Draw the plan's table beside its board, and take the table as the plan if it is valid."""
    instance = solving.current()
    best, desk = standing.best(work, instance), work.desk
    toolbar = st.container(horizontal=True)
    choices = [_BEST, *_RULES] if best.schedule else [*_RULES]
    start = toolbar.menu_button("Start from", choices, icon=":material/restart_alt:")
    if start == _BEST:
        work.hand_back()
    with suppress(InputError):  # A plan that does not work is shown in the table, with its faults.
        standing.plan(work, instance, best)
    # The table is written anew from a chosen rule, or if the plan has changed elsewhere since the
    # two last agreed.
    if start in _RULES:
        desk.own_plan = plans.numbered(instance, rule_of_thumb(instance, _RULES[start]))
    elif start or desk.own_plan is None or desk.own_plan.stands_for != work.now.plan:
        plan = work.now.plan if work.now.planned_by else rule_of_thumb(instance, "earliest_due")
        desk.own_plan = plans.numbered(instance, plan)
    with toolbar:
        with st.popover("Upload a plan", icon=":material/folder_open:"):
            _upload(work, instance)
        dialogs.button(exporting.NAME, ":material/download:")
    desk.own_plan.stands_for = work.now.plan
    left, right = st.columns([5, 9], gap="medium")
    with left:
        st.caption(
            "Give each job a batch number and an oven. Each oven runs its batches in that order."
            if instance.ovens
            else "Give each job a batch number. Batches run in that order, each as early as it can."
        )
        if is_in_use(work.now.plan):
            st.caption("These numbers give the order. On the chart, each batch keeps its own.")
        rows = plans.edit("plan", desk.own_plan, instance)
        st.caption("This is the Planner's plan too. As there, you can drag jobs and batches.")
    result = None
    with right:
        try:
            schedule = plans.scored(instance, rows).numbered_like(work.now.plan)
        except InputError as error:
            text.problems(error.problems)
            if best.schedule:
                st.caption(f"For a plan that works, choose **Start from → {_BEST}**.")
            else:
                st.markdown("The solver has no plan either:")
                results.no_plan(instance, best)
        else:
            if not (schedule.numbers or plans.is_as_charted(rows, schedule)):
                with left:
                    _offer_numbers(work, schedule)
            if schedule.kept_plan != work.now.plan:
                work.move(schedule)
            result = standing.plan(work, instance, best)
            desk.own_plan.stands_for = work.now.plan
            board.show(work, best, result, toolbar)
            if best.schedule:
                both = comparison({"Your plan": schedule, _BEST: best.schedule})
                chart.show(both, "both", view=work.view)
    if work.dialog == exporting.NAME:
        exporting.dialog(instance if result else None, result, work.on_screen())
    elif work.dialog:  # The board has asked for one of the Planner's, so go there with it open.
        work.page = work.next_page = "planner"


def _offer_numbers(work: Workspace, schedule: Schedule) -> None:
    """Offer to replace the typed batch numbers by those of the chart."""

    def renumber() -> None:
        work.desk.own_plan = plans.numbered(schedule.instance, schedule.kept_plan)

    st.caption("The chart numbers the batches by their start, so its numbers differ from yours.")
    st.button("Number as in the chart", on_click=renumber)


def _upload(work: Workspace, instance: Instance) -> None:
    """Draw the box for a plan's file, and put a new file's plan into the table."""
    has_ovens = bool(instance.ovens)
    columns = "job, batch and oven" if has_ovens else "job and batch"
    file = st.file_uploader(f"An exported schedule or scenario, or a table with {columns}")
    if file is None:
        return
    try:
        plan, notes = loading.load_plan(file.getvalue(), Options(), has_ovens=has_ovens)
    except InputError as error:
        text.problems(error.problems)
        return
    text.warnings(notes)
    if work.uploads.plan_id != file.file_id:
        work.uploads.plan_id, work.desk.own_plan = file.file_id, plans.numbered(instance, plan)
