"""The loads that have run: the share of orders on time, each oven's use, and a list to search."""

from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any

import streamlit as st

from pbsched.days import history
from pbsched.days.history import Row
from pbsched.errors import counted
from pbsched.model import Instance
from pbsched.store import versions
from pbsched.ui.widgets import exporting, table, text
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import csv_files, display

_USUAL = timedelta(days=29)


def show(work: Workspace) -> None:
    """Draw the period's figures and loads, or the loads of the order that is searched for."""
    planned = work.last_planned() or work.now
    instance = planned.instance
    if instance is None or (now := instance.calendar.date_of(instance.start)) is None:
        st.info("History keeps the loads that have run, once a plan with dates is in use.")
        return
    with (bar := line(vertical_alignment="bottom")):
        first, last = _period(now.date())
        order = st.text_input("Find an order", placeholder="Its number", width=220).strip()
    since = datetime.combine(first, time())
    # The period includes its last day, so it ends a day later, unless no later date exists.
    until = datetime.combine(last, time()) + timedelta(days=last < date.max)
    entry = work.saved.entry
    found = versions.history(entry.id, "" if order else str(first), order) if entry else []
    stored = map(Row.from_data, found)
    held = history.in_scenario(instance, planned.plan)
    held = [row for row in held if order.casefold() in f"{row.order} {row.job}".casefold()]
    # Loads that have left the scenario are in the store, and the others are still in it. Where both
    # have one, the scenario's counts.
    every = [*{(row.job, row.went_in): row for row in (*stored, *held)}.values()]
    rows = [row for row in every if order or since <= row.came_out < until]
    rows.sort(key=lambda row: (row.went_in, row.oven or ""), reverse=not order)
    if not rows:
        what = f"has {text.plain(order)}" if order else "came out in this period"
        st.info(f"No load {what}. Loads come here from the floor's taps and from each update.")
        return
    with bar:
        name = f"{exporting.stem(instance)}-history.csv"
        exporting.download("Export (CSV)", lambda: csv_files.to_csv([*map(_for_csv, rows)]), name)
    if not order:
        began = max(since, min(row.went_in for row in every))
        _figures(rows, history.oven_use(every, instance, began, min(until, now)), instance)
    with st.container(key="history"):
        table.show("history", "Loads", *table.texts([*map(_for_people, rows)]))
    st.caption("A time with ≈ is assumed: nobody reported it, so it is taken from the plan.")


def _period(today: date) -> tuple[date, date]:
    """Ask for the first and the last day, which at first are the 30 days up to the plan's now."""
    usual = max(today, date.min + _USUAL) - _USUAL, today
    days = st.date_input("Came out between", usual, key=f"history {today}", width=260) or usual
    return days[0], days[-1]


def _figures(rows: list[Row], uses: list[history.OvenUse], instance: Instance) -> None:
    """Draw the share of orders on time, and each oven's use."""
    punctual, count = history.on_time(rows)
    if count:
        words = (
            f"{punctual / count:.0%} on time: {punctual:,} of {counted(count, 'finished order')}"
        )
        st.subheader(words, anchor=False)
        if assumed := sum(row.out_is_assumed for row in rows if row.is_late is not None):
            st.markdown(f":orange[For {assumed:,} of them, the end is only assumed from the plan.]")

    def percent(share: Fraction | float | None) -> str:
        return "" if share is None else f"{float(share):.0%}"

    lines = [["Oven", "Loads", "Running", "Share of open time", "Average fill"]]
    for use in uses:
        running = display.brief_length(instance.calendar, use.running)
        shares = percent(use.busy), percent(use.fill)
        lines.append([use.oven or "The oven", f"{use.loads:,}", running, *shares])
    text.grid(lines, kind="narrow")


def _for_people(row: Row) -> dict[str, object]:
    """Return a row as the page's table has it, by its columns."""

    def when(moment: datetime | None, *, is_assumed: bool = False) -> str:
        return f"{moment:%Y-%m-%d %H:%M}{' ≈' if is_assumed else ''}" if moment else ""

    names = {key: getattr(row, key) for key in ("order", "job", "batch", "oven", "family")}
    return names | {
        "planned_in": when(row.planned_in),
        "went_in": when(row.went_in, is_assumed=row.in_is_assumed),
        "planned_out": when(row.planned_out),
        "came_out": when(row.came_out, is_assumed=row.out_is_assumed),
        "due": when(row.due),
        "on_time": {True: "late", False: "yes", None: ""}[row.is_late],
    }


def _for_csv(row: Row) -> dict[str, Any]:
    """Return a row as its export has it."""
    amounts = {"size": row.size, "capacity": row.capacity}
    return row._asdict() | {key: Fraction(str(x)) for key, x in amounts.items() if x is not None}
