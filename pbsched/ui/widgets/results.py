"""A result's headline figures and tables, as every page shows them."""

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.analysis.compare import value_name
from pbsched.analysis.conflicts import conflict
from pbsched.charts.gantt import gantt
from pbsched.model import Instance, Schedule
from pbsched.model.numbers import shown
from pbsched.solvers.result import Result
from pbsched.ui.widgets import chart, provisional, solving, text
from pbsched.writing import display

_FEW_JOBS = 12
_MOST_OVENS = 6  # In the figures. The table has them all.
USE_HELP = (
    "Busy is the share of an oven's open time, up to the makespan, in which it runs or is set up. "
    "Fill is its average load against its capacity."
)


def is_busy(schedule: Schedule) -> bool:
    """A handful of jobs need none of the tools for a busy week."""
    return len(schedule.instance.jobs) > _FEW_JOBS


def panel(schedule: Schedule) -> DeltaGenerator:
    """For a page's one schedule. If it is busy, the figures shrink to leave room for its chart."""
    return st.container(key="board-busy" if is_busy(schedule) else "board", gap="xsmall")


def headline(
    result: Result,
    *,
    stale: bool = False,
    own: bool = False,
    kept: bool = False,
    proven_for: str = "",
) -> DeltaGenerator:
    """Returns its row, which has room for buttons.

    A plan is the user's `own`, or was `kept` and is not known to be the solver's best.
    One that is not optimal may be `proven_for` something less, such as "its finish".
    """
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
        elif proven_for:
            st.badge(f"Proven best for {proven_for}", icon=":material/verified:", color="green")
        elif provisional.holds(result):
            st.badge("Provisional", icon=":material/hourglass_top:", color="gray")
        elif kept and not own:
            st.badge("Kept plan", icon=":material/bookmark:", color="gray")
        elif not own:
            st.badge("Best found", icon=":material/search:", color="orange")
    return row


def figures(schedule: Schedule) -> None:
    calendar, place = schedule.instance.calendar, st.container(key="figures", gap="xxsmall")
    orders = schedule.instance.orders
    late = "Late orders" if orders.has_parts else "Tardy jobs"
    if split := display.cost_split(schedule):
        place.caption(split)
    with place.container(horizontal=True, gap="medium"):
        for label, value, help_text in [
            (late, f"{len(schedule.tardy):,} of {len(orders.groups):,}", None),
            (
                "Makespan",
                calendar.length(schedule.makespan),
                f"The last batch ends at {calendar.moment(schedule.makespan)}.",
            ),
            ("Batches", f"{len(schedule.batches):,}", None),
            ("Lost to deterioration", calendar.length(schedule.deterioration), None),
            (_waiting_label(schedule), calendar.length(schedule.waiting), None),
        ]:
            st.metric(label, value, help=help_text, width="content")
    if len(schedule.instance.shop) > 1:
        place.caption(_use(display.oven_rows(schedule)), help=USE_HELP)


def _waiting_label(schedule: Schedule) -> str:
    """Time is not lost while the shop is closed or the work has yet to arrive."""
    instance = schedule.instance
    if instance.hours:
        return "Closed or idle"
    return "Idle" if any(job.release for job in instance.jobs) else "Lost to waiting"


def _use(rows: list[dict[str, Any]]) -> str:
    def one(row: dict[str, Any]) -> str:
        full = f", {row['fill']} full" if row.get("fill") else ""
        use = f"{row['busy']} busy{full}" if row["batches"] else "idle"
        return f"**{text.plain(row['oven'][:30])}** {use}"

    more = [f"{len(rows) - _MOST_OVENS} more"] if len(rows) > _MOST_OVENS else []
    return " · ".join([*map(one, rows[:_MOST_OVENS]), *more])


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


def preview(result: Result, key: str, proven_for: str = "") -> DeltaGenerator:
    """A schedule in brief, beside the plot that it was picked from. Returns the headline's row."""
    assert result.schedule is not None
    with panel(result.schedule):
        row = headline(result, proven_for=proven_for)
        figures(result.schedule)
        figure = gantt(result.schedule, height=330, squeeze=True)
        chart.show(figure, key, view=result.makespan, room_below=16)
        text.warnings(result.warnings)
    return row
