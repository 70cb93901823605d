"""The oven's week: its opening hours, holidays and calendar."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import groupby
from typing import Any

import streamlit as st

from pbsched.cells.parsing import CellReader, is_date
from pbsched.errors import InputError
from pbsched.model import Shift
from pbsched.model.checks import DAYS
from pbsched.model.fields import SETTING, SHIFT
from pbsched.model.times.calendar import SECONDS
from pbsched.ui import edits
from pbsched.ui.pages.planner.inputs import holidays
from pbsched.ui.pages.planner.inputs.form import Form, with_row
from pbsched.ui.pages.planner.inputs.recording import record
from pbsched.ui.widgets import dating, text
from pbsched.ui.workspace.draft import Draft, calendar_of
from pbsched.ui.workspace.rows import cell_text

_MOST_SHIFTS = 7  # More are edited as a table.
_FIRST_SHIFTS = ("Mon-Fri", "06:00", "16:00"), ("Sat", "06:00", "12:00")
_HIDDEN: dict[str, Any] = {"label_visibility": "collapsed"}
_UNIT_HELP = "What the plain numbers in the tables count. Changing it converts nothing."


def show(form: Form) -> None:
    """Draw the opening hours, the calendar's settings and the holidays."""
    _hours(form)
    with st.container():
        dating.offer_for(form.work, "begin the week")
    with st.container(horizontal=True, gap="xsmall"):
        form.box(
            "origin", dating.ORIGIN, placeholder="No dates", help=dating.ORIGIN_HELP, width=180
        )
        if form.is_shop:
            form.box("start", "Ovens free from", width=180)
        form.box("horizon", "All done by (horizon)", placeholder="No limit", width=180)
        form.choice("unit", "Unit", {unit: unit for unit in SECONDS}, width=120, help=_UNIT_HELP)
        if form.draft.origin or form.draft.zone:
            dating.zone(form.draft.zone, form.setting_key("zone"), 240)
        holidays.box(form)
    _say_dates(form.draft)
    holidays.say_which(form.draft)


def intervals(form: Form) -> None:
    form.titled("Forbidden intervals", "forbidden")
    form.table("forbidden")


def _say_dates(draft: Draft) -> None:
    """Show the origin and the horizon as they were understood, if they were typed otherwise."""
    origin, horizon, zone = draft.origin.strip(), draft.horizon.strip(), draft.zone
    with suppress(InputError):
        calendar = calendar_of(origin, draft.unit, zone)
        first, last = origin and cell_text(SETTING["start"], Fraction(0), calendar), horizon
        if is_date(horizon):
            end = CellReader(calendar, yearless=True).moment(horizon, closing=True)
            last = cell_text(SETTING["horizon"], end, calendar)
        said = f"The plan begins {first}. " if first != origin else ""
        said += f"All done by {last}." if last != horizon else ""
        if said:
            st.caption(text.plain(said))


def _hours(form: Form) -> None:
    """Draw the shifts: each with controls of its own or, if there are many, as a table."""
    work, rows = form.work, form.draft.hours

    def add_shift() -> None:
        hours = work.draft.hours
        record(work, hours=with_row(hours, "hours", *_FIRST_SHIFTS[bool(hours)]))

    def set_unattended(ticked: bool) -> None:
        record(work, outside_hours="unattended" if ticked else "closed")

    st.markdown("**Opening hours**" + ("" if rows else ": always open"))
    with st.container(gap="xsmall"):
        if len(rows) > _MOST_SHIFTS:
            form.table("hours")
        else:
            for number, row in enumerate(rows, 1):
                _shift(form, number, dict(zip(SHIFT, row, strict=True)))
            if problems := form.problems("hours"):
                st.markdown(f":small[:red[{text.bullets(problems[:1])}]]")
        if rows and _has_ovens(form.draft):
            st.caption("An oven that has shifts of its own works only those.")
    with st.container(horizontal=True, vertical_alignment="center"):
        label = "Add a shift" if rows else "Set opening hours"
        st.button(label, "add shift", icon=":material/add:", on_click=add_shift)
        unattended = form.draft.outside_hours == "unattended"
        if rows or unattended:
            st.checkbox(
                "A batch may run on unattended",
                unattended,
                key=form.key("outside_hours", unattended, set_unattended),
                help=SETTING["outside_hours"].help,
                wrap=True,
            )


def _shift(form: Form, number: int, cells: dict[str, str]) -> None:
    """Draw the controls of one shift."""
    work = form.work

    def change(name: str, cell: str) -> None:
        rows, k = [*work.draft.hours], [*SHIFT].index(name)
        for row in rows[number - 1 : number]:  # It may just have been removed.
            rows[number - 1] = (*row[:k], cell, *row[k + 1 :])
        record(work, hours=tuple(rows))

    def remove() -> None:
        record(work, hours=work.draft.hours[: number - 1] + work.draft.hours[number:])

    def key(name: str) -> str:
        return form.key(f"{name} {number}", cells[name], partial(change, name))

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        _days(form, number, cells["days"], partial(change, "days"))
        for name in ("from", "to"):
            if name == "to":
                st.markdown("to", width="content")
            st.text_input(f"Shift {number} {name}", cells[name], key=key(name), width=72, **_HIDDEN)
        if _has_ovens(form.draft):
            # A deleted oven stays a choice, or its shift would become everyone's.
            ovens = [*dict.fromkeys(["", *form.draft.oven_names, cells["oven"]])]
            first, label = ovens.index(cells["oven"]), f"Oven of shift {number}"
            st.selectbox(
                label, ovens, first, lambda o: o or "Any oven", key("oven"), width=130, **_HIDDEN
            )
        label, icon = f"Remove shift {number}", ":material/delete:"
        st.button("", label, label, edits.after_edits(work, remove), icon=icon, type="tertiary")


def _days(form: Form, number: int, typed: str, change: Callable[[str], None]) -> None:
    """Draw a shift's days: weekdays to pick, or a box for the date of a one-off shift."""
    label = f"Days of shift {number}"
    if any(map(str.isdigit, typed)):
        key = form.key(f"date {number}", typed, change)
        st.text_input(label, typed, key=key, width=180, **_HIDDEN)
    else:
        days = _days_in(typed)
        key = form.key(f"days {number}", days, lambda new: change(days_text(new)))
        st.pills(label, DAYS, selection_mode="multi", default=days, key=key, wrap=True, **_HIDDEN)


def _has_ovens(draft: Draft) -> bool:
    return bool(draft.ovens) or any(draft.column("hours", "oven"))


def _days_in(text: str) -> list[str]:
    try:
        return [DAYS[k] for k in Shift(text, "00:00", "24:00").weekdays]
    except InputError:
        return []


def days_text(days: Iterable[str]) -> str:
    """Write weekdays as runs, as in 'Mon-Wed,Fri'."""
    chosen = set(days)
    runs = ([*run] for is_open, run in groupby(DAYS, chosen.__contains__) if is_open)
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(run) for run in runs)
