"""A result's headline figures and tables, as every page shows them."""

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.analysis.conflicts import conflict
from pbsched.charts.gantt import gantt
from pbsched.model import NAMED, Instance, Schedule
from pbsched.solvers.result import Result
from pbsched.ui.widgets import chart, provisional, solving, text
from pbsched.ui.widgets.layout import line
from pbsched.writing import display

_FEW_JOBS = 12
_MOST_OVENS = 6  # In the figures. The table has them all.
USE_HELP = (
    "Busy is the share of an oven's open time, up to the makespan, in which it runs or is set up. "
    "Fill is its average load against its capacity."
)


def is_busy(schedule: Schedule) -> bool:
    """Return whether a schedule has enough jobs to need the tools for a busy week."""
    return len(schedule.instance.jobs) > _FEW_JOBS


def panel(schedule: Schedule) -> DeltaGenerator:
    """Return the container for a page's one schedule.

    If that is busy, its figures shrink to leave room for the chart.
    """
    is_brief = is_busy(schedule) or schedule.instance.is_shop
    return st.container(key="board-busy" if is_brief else "board", gap="xsmall")


def headline(
    result: Result,
    *,
    stale: bool = False,
    own: bool = False,
    kept: bool = False,
    proven_for: str = "",
    key: str | None = None,
) -> DeltaGenerator:
    """Draw a result's headline and its badge, and return their row, which has room for buttons.

    A plan is the user's `own`, or was `kept` and is not known to be the solver's best. One that is
    not optimal may be `proven_for` something less, such as "its finish". A `stale` one is for
    inputs that have changed since.
    """
    assert result.schedule is not None
    with (row := line(key=key)):
        _value(result.schedule)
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


def _value(schedule: Schedule) -> None:
    """Draw the headline's words: the score or, for a shop, how many orders are late.

    A shop's score follows in small type, next to the badge, since that speaks of the score.
    """
    if not schedule.instance.is_shop:
        st.subheader(display.score(schedule), anchor=False, width="content")
        return
    st.subheader(display.lateness(schedule), anchor=False, width="content")
    about = f"The score is its {schedule.objective.label.lower()}."
    about += f" {NAMED[schedule.objective.name].help}"
    st.caption(display.score(schedule), help=about, width="content")


def figures(schedule: Schedule) -> None:
    """Show the figures of the rules that the scenario uses."""
    place = st.container(key="figures", gap="xxsmall")
    end = schedule.instance.calendar.moment(schedule.makespan)
    if split := display.cost_split(schedule):
        place.caption(split)
    with place, line(gap="medium"):
        for label, value in display.figures(schedule).items():
            about = f"The last batch ends at {end}." if label == "Makespan" else None
            st.metric(label, value, help=about, width="content")
        if len(schedule.by_oven) > 1:
            st.caption(_use(display.oven_rows(schedule)), help=USE_HELP, width="content")


def _use(rows: list[dict[str, Any]]) -> str:
    """Say in Markdown how busy and how full the first few ovens are."""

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
    """Draw a schedule in brief, beside the plot that it was picked from.

    Return the headline's row.
    """
    assert result.schedule is not None
    with panel(result.schedule):
        row = headline(result, proven_for=proven_for)
        figures(result.schedule)
        figure = gantt(result.schedule, height=330, squeeze=True)
        chart.show(figure, key, view=result.makespan, room_below=16)
        text.warnings(result.warnings)
    return row
