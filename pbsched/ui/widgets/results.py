"""A result's headline figures and tables, as every page shows them."""

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.analysis.compare import value_name
from pbsched.analysis.conflicts import conflict
from pbsched.charts.gantt import gantt
from pbsched.model import Instance, Schedule
from pbsched.model.numbers import shown
from pbsched.model.schedule import detail_column
from pbsched.solvers.result import Result
from pbsched.ui.widgets import chart, loads, provisional, solving, text
from pbsched.writing import display

_LOADS, _JOBS, _BATCHES, _OVENS = "Load list", "Schedule", "Batches", "Oven use"
_MOST_OVENS = 6  # In the figures. The table has them all.
_USE_HELP = (
    "Busy is the share of an oven's open time, up to the makespan, in which it runs or is set up. "
    "Fill is its average load against its capacity."
)


def headline(result: Result, *, stale: bool = False, own: bool = False) -> DeltaGenerator:
    """Returns its row, which has room for buttons."""
    assert result.schedule is not None
    with (row := st.container(horizontal=True, vertical_alignment="center")):
        name = value_name(result.schedule.objective, result.schedule.instance)
        st.subheader(f"{name}: {shown(result.schedule.value)}", anchor=False, width="content")
        if own:
            st.badge("Your plan", icon=":material/back_hand:", color="blue")
        if stale:
            st.badge("Out of date", icon=":material/history:", color="red")
        elif result.status == "optimal":
            proof = display.proof(result)
            st.badge("Proven optimal", icon=":material/verified:", color="green", help=proof)
        elif provisional.holds(result):
            st.badge("Provisional", icon=":material/hourglass_top:", color="gray")
        elif not own:
            st.badge("Best found", icon=":material/search:", color="orange")
    return row


def figures(schedule: Schedule) -> None:
    calendar = schedule.instance.calendar
    if split := display.cost_split(schedule):
        st.caption(split)
    with st.container(horizontal=True, gap="medium"):
        for label, value, help_text in [
            ("Tardy jobs", f"{len(schedule.tardy):,} of {len(schedule.instance.jobs):,}", None),
            (
                "Makespan",
                calendar.length(schedule.makespan),
                f"The last batch ends at {calendar.moment(schedule.makespan)}.",
            ),
            ("Batches", f"{len(schedule.batches):,}", None),
            ("Lost to deterioration", calendar.length(schedule.deterioration), None),
            (
                "Closed or idle" if schedule.instance.hours else "Lost to waiting",
                calendar.length(schedule.waiting),
                None,
            ),
        ]:
            st.metric(label, value, help=help_text, width="content")
    if len(schedule.instance.shop) > 1:
        st.caption(_use(display.oven_rows(schedule)), help=_USE_HELP)


def _use(rows: list[dict[str, Any]]) -> str:
    def one(row: dict[str, Any]) -> str:
        full = f", {row['fill']} full" if row.get("fill") else ""
        use = f"{row['busy']} busy{full}" if row["batches"] else "idle"
        return f"**{text.plain(row['oven'][:30])}** {use}"

    more = [f"{len(rows) - _MOST_OVENS} more"] if len(rows) > _MOST_OVENS else []
    return " · ".join([*map(one, rows[:_MOST_OVENS]), *more])


def tables(schedule: Schedule) -> None:
    instance, dated = schedule.instance, bool(schedule.instance.calendar.origin)
    names = [_LOADS, _JOBS, _BATCHES] if dated else [_JOBS, _BATCHES, _LOADS]
    if use := display.oven_rows(schedule):
        names.append(_OVENS)
    key = f"tables {dated} {len(names)}"
    tabs = dict(zip(names, st.tabs(names, key=key, on_change="rerun"), strict=True))
    name = next((name for name, tab in tabs.items() if tab.open), names[0])
    with tabs[name]:
        if name == _LOADS:
            loads.show(schedule)
        elif name == _OVENS:
            text.table(use)
            st.caption(_USE_HELP)
        elif name == _BATCHES:
            text.table(display.for_people(display.batch_rows(schedule), instance.calendar))
        else:
            rows = schedule.rows()
            details = {
                h: [row.pop(detail_column(h)) for row in rows] for h in instance.detail_headers
            }
            text.table(display.for_people(rows, instance.calendar), details)


def no_plan(instance: Instance, result: Result) -> None:
    """Say why there is no schedule."""
    messages = list(result.warnings)
    if result.status == "infeasible":
        found = solving.cached(
            ("conflict", instance),
            "Looking for the conflict…",
            lambda progress: conflict(instance, time_limit=2, progress=progress),
        )
        messages += [found.text] if found else []
    text.problems(messages)


def preview(result: Result, key: str) -> None:
    """A schedule in brief, beside the plot that it was picked from."""
    assert result.schedule is not None
    headline(result)
    figures(result.schedule)
    chart.show(gantt(result.schedule, height=330, squeeze=True), key, view=result.makespan)
    text.warnings(result.warnings)
