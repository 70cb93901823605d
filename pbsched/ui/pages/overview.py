"""The plan for an address that only looks: its figures, its chart, its lists and its exports."""

import streamlit as st

from pbsched.charts.gantt import gantt
from pbsched.solvers.result import Result
from pbsched.ui.pages.planner import lists
from pbsched.ui.pages.planner.day import now
from pbsched.ui.widgets import chart, dialogs, exporting, results, standing, text
from pbsched.ui.workspace.state import Workspace


def show(work: Workspace) -> None:
    """Draw the latest plan, with nothing that could change it."""
    if (planned := standing.last_planned(work)) is None:
        return
    schedule = planned[1]
    result = Result.of(schedule)
    with results.panel(schedule):
        with results.headline(result, kept=True):
            st.badge("You can only look", icon=":material/visibility:", color="gray")
            st.markdown(f"**{text.plain(work.draft.name[:80])}**", width="content")
            dialogs.button(exporting.NAME, ":material/download:")
        results.figures(schedule)
        if now.is_behind(schedule, start := schedule.instance.start):
            moment = schedule.instance.calendar.moment(start)
            st.markdown(f":orange[This is the plan as of {moment}. Nothing is recorded since.]")
        text.warnings(result.warnings)
        figure = gantt(schedule, height=400, squeeze=True)
        chart.show(figure, "gantt", view=work.view, room_below=64)
    lists.show(work.desk, schedule)
    if work.dialog == exporting.NAME:
        exporting.dialog(schedule.instance, result, planned[0])
