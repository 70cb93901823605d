"""The box that closes the ovens for a day or a range of days."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import partial

import streamlit as st

from pbsched.cells import dates
from pbsched.cells.text import tidy
from pbsched.errors import InputError, listed, quoted
from pbsched.model.times.calendar import brief_date
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.pages.planner.inputs.recording import record
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.rows import Cells, with_row
from pbsched.ui.workspace.state import Workspace

Days = tuple[date, date]  # The first and the last.
_LABEL = "Holiday"
# A date with no year is taken in the year that puts it nearest to this long after the origin, since
# a holiday is more likely far ahead than long past.
_AHEAD = timedelta(days=150)


def box(form: Form) -> None:
    """Draw the box for a new holiday. A date picker would open on today, and not on the plan."""
    form.adding_box(
        "Add a holiday",
        partial(_add, form.work),
        placeholder="25 Dec, or 28-31 Dec",
        help="The oven is closed for those whole days. They become a row of the table.",
        width=180,
    )


def say_which(draft: Draft) -> None:
    """List the holidays that the table of forbidden intervals has."""
    if known := dict(_holidays(draft)):
        st.caption(f"Holidays: {listed(map(_spelled, sorted(known.values())), 8)}.")


def _days_in(typed: str, origin: datetime | None) -> Days:
    """Return the first and last day of a typed holiday, which must be whole days and not past."""
    near = origin or datetime.now()
    first, last = _ends(typed, near + min(_AHEAD, datetime.max - near))
    if isinstance(first, datetime) or isinstance(last, datetime):
        raise InputError(f"{quoted(typed)} has a time of day. Type part of a day in the table.")
    if origin and last < origin.date():
        raise InputError(f"{_spelled((first, last))} is before the plan begins.")
    return first, last


def _ends(typed: str, near: datetime) -> Days:
    """Return the ends of a typed range of dates. A single date is both."""
    if found := dates.parse_range(typed, None, near, yearless=True):
        return found
    if not any(map(str.isdigit, typed)):
        raise InputError(f"{quoted(typed)} is no date. Type 25 Dec, say, or 28-31 Dec.")
    day = dates.parse(typed, None, near, yearless=True)
    return day, day


def _holidays(draft: Draft) -> Iterator[tuple[Cells, Days]]:
    """Yield each row that is a holiday of whole days for every oven, with those days."""
    near = draft.origin_date or datetime.now()
    for row in draft.forbidden:
        start, end, label, *rest = map(str.strip, row)
        # The other cells must be empty or the default kind: it names no oven, and does not repeat.
        if label == _LABEL and {*rest} <= {"", "closed"}:
            with suppress(InputError):
                first, last = _ends(tidy(start), near)[0], _ends(tidy(end or start), near)[1]
                # A datetime is a date too, so `isinstance` would let part of a day pass.
                if type(first) is type(last) is date and first <= last:
                    yield row, (first, last)


def _add(work: Workspace, typed: str) -> None:
    """Add these days as one row with any holidays that they overlap, so that none stands twice."""
    draft = work.draft
    days, known = _days_in(tidy(typed.strip()[:80]), draft.origin_date), dict(_holidays(draft))
    met = {row: its for row, its in known.items() if its[0] <= days[1] and days[0] <= its[1]}
    ends = [day for its in (days, *met.values()) for day in its]
    if (min(ends), max(ends)) in met.values():
        st.toast(f"{_spelled(days)} is a holiday already.")
        return
    others = [row for row in draft.forbidden if row not in met]
    record(work, forbidden=with_row(others, "forbidden", str(min(ends)), str(max(ends)), _LABEL))


def _spelled(days: Days) -> str:
    return " to ".join(f"{brief_date(day)} {day.year}" for day in dict.fromkeys(days))
