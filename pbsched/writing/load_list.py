"""The load list: the sheet that goes to the oven, with when to load and unload what."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from pbsched.analysis.slack import latest_starts
from pbsched.model import Batch, Calendar, Job, Schedule
from pbsched.writing import display

Row = dict[str, Any]
_FIRST = (
    "load_at",
    "unload_at",
    "oven",
    "batch",
    "family",
    "setup_at",
    "setup",
    "load",
    "capacity",
)
OF_BATCH = (*_FIRST, "locked", "latest_at", "on_record", "running_order", "batch_space")
_HEADINGS = {key: display.heading(key) for key in (*_FIRST, "job", "size", "due")}
_HEADINGS |= {"late": "Late by", "locked": "Locked", "setup_at": "Set up at"}
_HEADINGS |= {
    "latest_at": "Can wait until",
    "on_record": "On record",
    "running_order": "Running order",
}
_HEADINGS |= {"batch_space": "Batch space", "space": "Space"}
_OF_STEPS = {
    "goes_next": "Goes next to",
    "next_by": "Must go in by",
    "overwait": "Waits too long by",
}
_HEADINGS |= _OF_STEPS
LENGTHS = ("late", "setup", "overwait")  # The columns that hold lengths of time.
_TAKEN = {*_HEADINGS, *map(str.lower, _HEADINGS.values())}
_MARK = " (detail)"


class Period(NamedTuple):
    """The loads that are in the oven, or being set up, between two times. By default that is all
    but those that are done.
    """

    first: Fraction | None = None
    last: Fraction | None = None

    def holds(self, batch: Batch, now: Fraction) -> bool:
        if self.last is not None and batch.start - batch.setup >= self.last:
            return False
        if self.first is None:
            return batch.state_at(now) != "done"
        return batch.unload > self.first or batch.start >= self.first


FROM_NOW = Period()


def rows(schedule: Schedule, period: Period = FROM_NOW, *, for_people: bool = False) -> list[Row]:
    """A row a job, oven by oven in running order, without the columns that are not used.

    The CSV tells how long a load can wait only for a plan in use, and people are always told.
    Times are dates where the calendar has them. `setup` and `late` are lengths of time, or None.
    The details come last.
    """
    instance, found = schedule.instance, []
    calendar, sized, dated = instance.calendar, instance.uses("size"), instance.uses("due")
    limited, timed = any(o.capacity for o in instance.shop), any(s.time for s in instance.setups)
    used = {"family": instance.uses("family"), "size": sized, "due": dated, "late": dated}
    used |= {"load": sized or limited, "capacity": limited, "oven": bool(instance.ovens)}
    used |= {"setup_at": timed, "setup": timed, "locked": bool(instance.locked)}
    waits = dated and (for_people or schedule.numbers or instance.recorded)
    latest = latest_starts(schedule) if waits else {}
    used |= {"latest_at": bool(waits), "on_record": bool(instance.recorded)}
    used |= {"running_order": bool(schedule.numbers) and not for_people}
    used |= dict.fromkeys(["batch_space", "space"], instance.uses("space"))
    used |= {"goes_next": instance.orders.has_steps, "overwait": bool(schedule.overwaits)}
    used |= {"next_by": any(job.after and job.max_wait is not None for job in instance.jobs)}
    passed = {job.name: excess for job, _, excess in sorted(schedule.overwaits, key=itemgetter(2))}
    if for_people:
        used["locked"] = any(lock.end is None for lock in instance.locked)
    keys = [key for key in _HEADINGS if used.get(key, True)]
    details = {header: _column(header) for header in instance.detail_headers}
    order = {oven.name: k for k, oven in enumerate(instance.shop)}
    for number, batch in sorted(enumerate(schedule.batches, 1), key=lambda b: order[b[1].oven]):
        if not period.holds(batch, instance.start):
            continue
        times = batch.start - batch.setup, batch.start, batch.unload
        begin, start, end = (calendar.date_of(when) or when for when in times)
        setup = (begin, batch.setup) if batch.setup else (None, None)
        capacity = instance.oven_named(batch.oven).capacity
        shared = start, end, batch.oven, schedule.label(number), batch.family, *setup
        last = latest.get(batch.jobs[0].name)
        more = (
            None if last is None else calendar.date_of(last) or last,
            batch.state_at(instance.start),
        )
        for job in batch.jobs:
            done = schedule.order_end(job) if instance.orders.has_parts else batch.end
            late = done - (job.due or 0) if job.is_tardy(done) else None
            due = None if job.due is None else calendar.due_date_of(job.due) or job.due
            own: tuple[object, ...] = (
                batch.load,
                capacity,
                job.name,
                job.size,
                due,
                late,
                batch.locked,
                *more,
                number,
            )
            place, by = next_step(schedule, job)
            next_by = None if by is None else calendar.date_of(by) or by
            own += batch.space, job.space, place, next_by, passed.get(job.name)
            row = dict(zip(_HEADINGS, shared + own, strict=True))
            found.append(
                {key: row[key] for key in keys}
                | {column: job.details.get(header) for header, column in details.items()}
            )
    return found


def next_step(schedule: Schedule, job: Job) -> tuple[str | None, Fraction | None]:
    """Return where a job's next steps are planned, and by when the first must begin."""
    instance, places = schedule.instance, []
    later = instance.orders.followers[job.name] if instance.orders.has_steps else []
    for number in sorted({schedule.batch_of(step.name) for step in later}):
        batch = schedule.batch(number)
        places.append(f"{batch.oven or 'The oven'}, batch {schedule.label(number)}")
    waits = [step.max_wait for step in later if step.max_wait is not None]
    by = schedule.batch(schedule.batch_of(job.name)).unload + min(waits) if waits else None
    return "; ".join(places) or None, by


def by_oven(schedule: Schedule, period: Period = FROM_NOW) -> dict[str | None, list[Row]]:
    """The list of each oven that has work, for people. A load that can wait says until when."""
    listed = rows(schedule, period, for_people=True)
    for row in (row for row in listed if "latest_at" in row and not row.get("on_record")):
        if row["latest_at"] is None:
            row["latest_at"] = "no limit"
        elif display.cell_text(row["latest_at"]) == display.cell_text(row["load_at"]):
            row["latest_at"] = None
    listed = [
        {key: row[key] for key in ("load_at", "latest_at") if key in row} | row for row in listed
    ]
    lists = {name: list(own) for name, own in groupby(listed, lambda row: row.get("oven"))}
    for own in lists.values():  # An oven that ends its orders needs no columns for next steps.
        for key in (k for k in _OF_STEPS if k in own[0] and all(row[k] is None for row in own)):
            for row in own:
                del row[key]
    return lists


def by_batch(listed: list[Row]) -> Iterator[list[Row]]:
    return (list(group) for _, group in groupby(listed, lambda row: row["batch"]))


def heading(column: str) -> str:
    """A column's heading for people. A detail's is as the user wrote it."""
    return _HEADINGS.get(column, column)


def text(column: str, cell: object, calendar: Calendar) -> str:
    """A cell for people."""
    if column in LENGTHS and isinstance(cell, Fraction):
        return calendar.length(cell)
    return display.brief_text(cell)


def _column(header: str) -> str:
    return header + _MARK if header.replace(_MARK, "").lower() in _TAKEN else header
