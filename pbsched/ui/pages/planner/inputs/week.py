"""The oven's week: its opening hours, holidays and calendar."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from itertools import groupby
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.cells.parsing import CellReader, is_date
from pbsched.errors import InputError
from pbsched.model import Shift
from pbsched.model.checks import DAYS
from pbsched.model.fields import SETTING, SHIFT
from pbsched.model.times.calendar import SECONDS
from pbsched.ui.pages.planner.inputs import holidays
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.widgets import dating, text
from pbsched.ui.workspace.draft import calendar_of
from pbsched.ui.workspace.rows import cell_text

_MOST_SHIFTS = 7  # More are edited as a table.
_CLOCKS = [f"{k // 2:02}:{k % 2 * 30:02}" for k in range(49)]
_FIRST_SHIFTS = ("Mon-Fri", "06:00", "16:00"), ("Sat", "06:00", "12:00")
_UNIT_HELP = "What the plain numbers in the tables count. Changing it converts nothing."


def show(form: Form) -> DeltaGenerator:
    """Returns the place for the offer of an origin."""
    _hours(form)
    offer = st.container()
    with st.container(horizontal=True, gap="xsmall"):
        form.box(
            "origin", dating.ORIGIN, placeholder="No dates", help=dating.ORIGIN_HELP, width=180
        )
        if form.is_shop:
            form.box("start", "Ovens free from", width=180)
        form.box("horizon", "All done by (horizon)", placeholder="No limit", width=180)
        form.choice("unit", "Unit", {unit: unit for unit in SECONDS}, width=120, help=_UNIT_HELP)
        if form.base.origin or form.base.zone:
            form.typed["zone"] = dating.zone(form.base.zone, form.key("zone"), 240)
        holiday = holidays.box(form)
    _say_dates(form)
    holidays.add(form, holiday)
    return offer


def intervals(form: Form) -> None:
    row = st.container(horizontal=True, vertical_alignment="center")
    form.table("forbidden")
    with row:
        form.titled("Forbidden intervals", "forbidden")


def _say_dates(form: Form) -> None:
    """Show the origin and the horizon as they were understood, if they were typed otherwise."""
    origin, horizon, zone = (form.value(name).strip() for name in ("origin", "horizon", "zone"))
    with suppress(InputError):
        calendar = calendar_of(origin, form.value("unit"), zone)
        first, last = origin and cell_text(SETTING["start"], Fraction(0), calendar), horizon
        if is_date(horizon):
            end = CellReader(calendar, yearless=True).moment(horizon, closing=True)
            last = cell_text(SETTING["horizon"], end, calendar)
        said = f"The plan begins {first}. " * (first != origin)
        if said := said + f"All done by {last}." * (last != horizon):
            st.caption(text.plain(said))


def _hours(form: Form) -> None:
    rows = form.base.hours
    st.markdown("**Opening hours**" + ("" if rows else ": always open"))
    with st.container(gap="xsmall"):
        if len(rows) > _MOST_SHIFTS:
            form.table("hours")
        else:
            kept = [_shift(form, number, row) for number, row in enumerate(rows, 1)]
            form.typed["hours"] = tuple(filter(None, kept))
        if rows and has_ovens(form):
            st.caption("An oven that has shifts of its own works only those.")
    with st.container(horizontal=True, vertical_alignment="center"):
        label = "Add a shift" if rows else "Set opening hours"
        if st.button(label, key=form.key("add shift"), icon=":material/add:"):
            form.add_row("hours", _FIRST_SHIFTS[bool(rows)])
        if rows or form.base.outside_hours != "closed":
            unattended = st.checkbox(
                "A batch may run on unattended",
                form.base.outside_hours == "unattended",
                key=form.key("outside_hours"),
                help=SETTING["outside_hours"].help,
                wrap=True,
            )
            form.typed["outside_hours"] = "unattended" if unattended else "closed"


def _shift(form: Form, number: int, row: tuple[str, ...]) -> tuple[str, ...] | None:
    """The row as edited, or None if it was removed."""
    cells = dict(zip(SHIFT, row, strict=True))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        cells["days"] = _days(f"Days of shift {number}", row[0], form.key(f"days {number}"))
        for name in ("from", "to"):
            options = _CLOCKS if cells[name] in _CLOCKS else [cells[name], *_CLOCKS]
            if name == "to":
                st.markdown("to", width="content")
            cells[name] = st.selectbox(
                f"Shift {number} {name}",
                options,
                options.index(cells[name]),
                key=form.key(f"{name} {number}"),
                label_visibility="collapsed",
                accept_new_options=True,
                width=92,
            )
        if has_ovens(form):
            cells["oven"] = _oven(form, number, cells["oven"])
        key, icon = form.key(f"remove shift {number}"), ":material/delete:"
        if st.button("", key, f"Remove shift {number}", icon=icon, type="tertiary"):
            form.outdated = True
            return None
    return tuple(cells.values())


def _days(label: str, typed: str, key: str) -> str:
    """Weekdays are picked, and the date of a shift for one day is typed."""
    if any(map(str.isdigit, typed)):
        return st.text_input(label, typed, key=key, label_visibility="collapsed", width=180)
    before = _days_in(typed)
    more: dict[str, Any] = {"key": key, "label_visibility": "collapsed", "wrap": True}
    days = st.pills(label, DAYS, selection_mode="multi", default=before, **more)
    return typed if {*days} == {*before} else days_text(days)


def has_ovens(form: Form) -> bool:
    return bool(form.work.draft.ovens) or any(row[-1] for row in form.base.hours)


def _oven(form: Form, number: int, first: str) -> str:
    """A deleted oven stays a choice while it is chosen, or its shift would become everyone's."""
    key, listed = form.key(f"oven {number}"), (row[0].strip() for row in form.value("ovens"))
    options = [*dict.fromkeys(["", *listed, first, st.session_state.get(key, "")])]
    return st.selectbox(
        f"Oven of shift {number}",
        options,
        options.index(first),
        format_func=lambda name: name or "Any oven",
        key=key,
        label_visibility="collapsed",
        width=130,
    )


def _days_in(text: str) -> list[str]:
    try:
        return [DAYS[k] for k in Shift(text, "00:00", "24:00").weekdays]
    except InputError:
        return []


def days_text(days: Iterable[str]) -> str:
    """'Mon-Wed,Fri'."""
    chosen = set(days)
    runs = ([*run] for is_open, run in groupby(DAYS, chosen.__contains__) if is_open)
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(run) for run in runs)
