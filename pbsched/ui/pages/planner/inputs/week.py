"""The oven's week: its opening hours, holidays and calendar."""

from collections.abc import Iterable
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
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.pages.planner.inputs.recording import record
from pbsched.ui.widgets import dating, text
from pbsched.ui.widgets.layout import boxes, line, stack, tight_line
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.rows import cell_text, with_cell, with_row

_MOST_SHIFTS = 7  # More are edited as a table.
# What "Add a shift" fills in: for the first shift, and for any further one.
_FIRST_SHIFTS = ("Mon-Fri", "06:00", "16:00"), ("Sat", "06:00", "12:00")
_HIDDEN: dict[str, Any] = {"label_visibility": "collapsed"}
_UNIT_HELP = "What the plain numbers in the tables count. Changing it converts nothing."


def show(form: Form) -> None:
    """Draw the opening hours, the calendar's settings and the holidays."""
    _hours(form)
    with st.container():
        dating.offer_for(form.work, "begin the week")
    with boxes():
        form.box(
            "origin", dating.ORIGIN, placeholder="No dates", help=dating.ORIGIN_HELP, width=180
        )
        if form.is_shop:
            form.box("start", "Ovens free from", width=180)
        form.box("horizon", "All done by (horizon)", placeholder="No limit", width=180)
        units = {unit: unit for unit in SECONDS}
        form.choice("Unit", units, form.draft.unit, form.setter("unit"), width=120, help=_UNIT_HELP)
        if form.draft.origin or form.draft.zone:
            dating.zone(form.draft.zone, form.setting_key("zone"), 240)
        holidays.box(form)
    _say_dates(form.draft)
    holidays.say_which(form.draft)


def intervals(form: Form) -> None:
    form.titled("forbidden")
    form.table("forbidden")


def _say_dates(draft: Draft) -> None:
    """Show the origin and the horizon as they were understood, if they were typed otherwise."""
    origin, horizon = draft.origin.strip(), draft.horizon.strip()
    with suppress(InputError):
        calendar = draft.calendar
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
    with stack():
        if len(rows) > _MOST_SHIFTS:
            form.table("hours")
        else:
            for place in range(len(rows)):
                _shift(form, place)
            if problems := form.problems("hours"):
                st.markdown(f":small[:red[{text.bullets(problems[:1])}]]")
        if rows and _has_ovens(form.draft):
            st.caption("An oven that has shifts of its own works only those.")
    with line():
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


def _shift(form: Form, place: int) -> None:
    """Draw the controls of the shift in this place, from 0."""
    work, number = form.work, place + 1
    cells = dict(zip(SHIFT, form.draft.hours[place], strict=True))

    def change(name: str, cell: str) -> None:
        if place < len(rows := work.draft.hours):  # It may just have been removed.
            changed = with_cell(rows[place], [*SHIFT].index(name), cell)
            record(work, hours=with_cell(rows, place, changed))

    def remove() -> None:
        record(work, hours=work.draft.hours[:place] + work.draft.hours[number:])

    def box(label: str, name: str, width: int) -> None:
        key = form.key(f"{name} {number}", cells[name], partial(change, name))
        st.text_input(label, cells[name], key=key, width=width, **_HIDDEN)

    with tight_line():
        label = f"Days of shift {number}"
        if any(map(str.isdigit, cells["days"])):  # It is a one-off shift, with a date.
            box(label, "days", 180)
        else:
            days = _days_in(cells["days"])
            key = form.key(label, days, lambda new: change("days", days_text(new)))
            st.pills(
                label, DAYS, selection_mode="multi", default=days, key=key, wrap=True, **_HIDDEN
            )
        box(f"Shift {number} from", "from", 72)
        st.markdown("to", width="content")
        box(f"Shift {number} to", "to", 72)
        if _has_ovens(form.draft):
            # A deleted oven stays a choice, or its shift would become everyone's.
            ovens = {o: o or "Any oven" for o in ("", *form.draft.oven_names, cells["oven"])}
            label, take = f"Oven of shift {number}", partial(change, "oven")
            form.choice(label, ovens, cells["oven"], take, width=130, **_HIDDEN)
        label, icon = f"Remove shift {number}", ":material/delete:"
        st.button("", label, label, edits.after_edits(work, remove), icon=icon, type="tertiary")


def _has_ovens(draft: Draft) -> bool:
    """Return whether a shift needs a choice of oven."""
    return bool(draft.ovens) or any(draft.column("hours", "oven"))


def _days_in(text: str) -> list[str]:
    """Return the weekdays that a text such as 'Mon-Fri' names, or none if it cannot be read."""
    try:
        return [DAYS[k] for k in Shift(text, "00:00", "24:00").weekdays]
    except InputError:
        return []


def days_text(days: Iterable[str]) -> str:
    """Write weekdays as runs, as in 'Mon-Wed,Fri'."""
    chosen = set(days)
    runs = ([*run] for is_open, run in groupby(DAYS, chosen.__contains__) if is_open)
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(run) for run in runs)
