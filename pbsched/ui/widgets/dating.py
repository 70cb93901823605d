"""Giving a scenario dates: the offer of an origin, and the browser's zone.

The origin is the date and time that counts as time 0. Without one, times are plain numbers.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import streamlit as st

from pbsched.cells.parsing import is_date
from pbsched.errors import InputError
from pbsched.model import Calendar, Shift
from pbsched.model.fields import TABLES
from pbsched.model.times.calendar import NO_ORIGIN, date_text, zones
from pbsched.reading import own
from pbsched.reading.columns import PROGRESS
from pbsched.reading.rows import forms
from pbsched.reading.rows.items import Records
from pbsched.reading.rows.values import Context, Rows
from pbsched.reading.tables import Table
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.state import Workspace

ORIGIN = "Plan begins (origin)"
ORIGIN_HELP = (
    "Such as 2027-01-04 06:00. This is time 0, from which plain numbers and the makespan count. "
    "With it, you can type dates and set opening hours."
)


def browser_zone() -> str:
    return zones().get((st.context.timezone or "").lower(), "")


def clock(zone: str | None = None) -> datetime:
    """Return the present minute in this zone, or else in the browser's."""
    name = zone or browser_zone()
    now = datetime.now(ZoneInfo(name) if name else None)
    return now.replace(tzinfo=None, second=0, microsecond=0)


def zone(first: str, key: str, width: int = 220) -> str:
    """Draw the choice of a time zone, and return its name."""
    names = ["", *zones().values()]
    return st.selectbox(
        "Time zone",
        names,
        names.index(first),
        format_func=lambda name: name or "None: the clocks never change",
        key=key,
        help="Dates and opening hours are on this zone's clock, through summer and winter time.",
        width=width,
    )


def begun(draft: Draft, origin: str) -> Draft:
    """Return an undated draft with this origin, and with the browser's zone unless it has one."""
    return replace(draft, origin=origin, zone=draft.zone or browser_zone())


def apart_from_origin(problems: Iterable[str]) -> list[str]:
    """Return the problems that an origin would not mend."""
    return [problem for problem in problems if not problem.endswith(NO_ORIGIN)]


def lacks_origin(problems: Sequence[str]) -> bool:
    return len(apart_from_origin(problems)) < len(problems)


def offer_for(work: Workspace, key: str) -> None:
    """Offer the origin that suits the draft's tables, if the draft needs one and has none."""
    draft = work.draft
    if draft.origin.strip() or not (draft.hours or lacks_origin(draft.parsed.problems)):
        return
    origin = suggested([own.typed(kind, *TABLES[kind], getattr(draft, kind)) for kind in TABLES])

    def begin() -> None:
        work.record(begun(work.draft, origin))

    with line(border=True):
        st.markdown("Dates and opening hours need to know when the plan begins.", width="stretch")
        st.button(f"Begin on {_spelled(origin)}", key, type="primary", on_click=begin)


def offer_now(origin: str, zone: str, key: str, begin: Callable[[str], None]) -> bool:
    """Offer the next quarter of an hour instead of a suggested `origin`, if that has passed."""
    if datetime.fromisoformat(origin) >= clock(zone) - timedelta(minutes=15):
        return False
    soon = _soon(zone)
    with st.container(border=True):
        st.markdown(f"The plan would begin on {_spelled(origin)}, which has passed.")
        st.button(f"Begin on {_spelled(soon)}", key, on_click=begin, args=[soon])
    return True


def _soon(zone: str) -> str:
    """Return the next full quarter of an hour."""
    now = clock(zone)
    return date_text(now + timedelta(minutes=-now.minute % 15))


def _spelled(origin: str) -> str:
    """Word an origin for people, with its time of day only if it has one."""
    when = datetime.fromisoformat(origin)
    return f"{when:%a} {when.day} {when:%b %Y}" + (f", {when:%H:%M}" if " " in origin else "")


def suggested(tables: Sequence[Table], zone: str = "") -> str:
    """Return an origin to propose for these tables. The first of these that there is counts.

    1. The day of the earliest release.
    2. The earliest date in the tables, if that is before today.
    3. The later of the next quarter of an hour and the first opening from today's midnight on.
    """
    days = [found for table in tables for found in _days(table, zone)]
    if releases := [day for name, day in days if name == "release"]:
        return str(min(releases))
    today = clock(zone).date()
    first = min([today, *(day for _, day in days)])
    if first < today:
        return str(first)
    midnight, weekday = datetime.combine(today, time()), timedelta(today.weekday())
    # The time from today's midnight to each opening. A shift's minutes count from Monday 00:00.
    waits = [
        (timedelta(minutes=start) - weekday) % timedelta(weeks=1)
        for table in tables
        for shift in _shifts(table)
        for start, _ in shift.minutes()
    ]
    return max(_soon(zone), date_text(midnight + min(waits, default=timedelta())))


def _days(table: Table, zone: str) -> Iterator[tuple[str, date]]:
    """Yield the field's name and the day for each date in the table that can be read.

    Dates that tell of progress, such as when a load really went in, are left out.
    """
    calendar = Calendar(datetime.now(), zone=zone or "UTC")
    cells = Rows(table, Context(calendar)).cells
    cells.yearless = True
    for name, field in table.fields.items():
        if field.is_moment and name not in PROGRESS:
            rewrite = forms.rewriter(table.column_of(name).unit, field, calendar.origin)
            for cell in {*table.cells(table.places[name])}:
                with suppress(InputError):
                    if is_date(cell := rewrite(cell) if rewrite else cell):
                        yield name, date.fromordinal(cells.date_in(cell).toordinal())


def _shifts(table: Table) -> list[Shift]:
    try:
        return [*Records(table, Context()).items()] if table.kind == "hours" else []
    except InputError:
        return []
