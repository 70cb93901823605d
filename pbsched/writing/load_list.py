"""The load list: the sheet that goes to the oven, with when to load and unload what."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import groupby
from typing import Any

from pbsched.model import Calendar, Job, Schedule
from pbsched.writing import display

Row = dict[str, Any]
OF_BATCH = ("load_at", "unload_at", "batch", "family", "load", "capacity")
_HEADINGS = {key: display.heading(key) for key in (*OF_BATCH, "job", "size", "due")}
_HEADINGS["late"] = "Late by"
_TAKEN = {*_HEADINGS, *map(str.lower, _HEADINGS.values())}
_MARK = " (detail)"


def rows(schedule: Schedule) -> list[Row]:
    """A row a job, in running order, without the columns that the scenario does not use.

    Times are dates where the calendar has them. `late` is a length of time, or None. The details
    come last.
    """
    instance, found = schedule.instance, []
    calendar, sized, dated = instance.calendar, instance.uses("size"), instance.uses("due")
    used = {"family": instance.uses("family"), "size": sized, "due": dated, "late": dated}
    used |= {"load": sized or bool(instance.capacity), "capacity": bool(instance.capacity)}
    keys = [key for key in _HEADINGS if used.get(key, True)]
    details = {header: _column(header) for header in instance.detail_headers}
    for number, batch in enumerate(schedule.batches, 1):
        start, end = (calendar.date_of(when) or when for when in (batch.start, batch.end))
        shared = start, end, number, batch.jobs[0].family, batch.load, instance.capacity
        for job in batch.jobs:
            late = batch.end - (job.due or 0) if job.is_tardy(batch.end) else None
            own = job.name, job.size, due_of(job, calendar), late
            row = dict(zip(_HEADINGS, shared + own, strict=True))
            found.append(
                {key: row[key] for key in keys}
                | {column: job.details.get(header) for header, column in details.items()}
            )
    return found


def by_batch(listed: list[Row]) -> Iterator[list[Row]]:
    return (list(group) for _, group in groupby(listed, lambda row: row["batch"]))


def heading(column: str) -> str:
    """A column's heading for people. A detail's is as the user wrote it."""
    return _HEADINGS.get(column, column)


def text(column: str, cell: object, calendar: Calendar) -> str:
    """A cell for people."""
    if column == "late" and isinstance(cell, Fraction):
        return calendar.length(cell)
    return display.brief_text(cell)


def _column(header: str) -> str:
    return header + _MARK if header.replace(_MARK, "").lower() in _TAKEN else header


def due_of(job: Job, calendar: Calendar) -> date | Fraction | None:
    """A job that is due at midnight has the bare date that ends then."""
    moment = None if job.due is None else calendar.date_of(job.due)
    if moment and moment.time() == time() and moment > datetime.min:
        return moment.date() - timedelta(days=1)
    return moment or job.due
