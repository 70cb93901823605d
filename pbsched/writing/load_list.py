"""The load list: the sheet that goes to the oven, with when to load and unload what."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from pbsched.analysis.slack import latest_starts
from pbsched.model import Batch, Instance, Job, Schedule
from pbsched.model.columns import (
    DETAIL_MARK,
    JOB_NAME,
    LOCKED,
    NUMBER,
    OVEN,
    RUNNING_ORDER,
    BatchColumn,
    Column,
    Entry,
    Row,
    detail,
    job_field,
    rows_of,
)
from pbsched.model.fields import AMOUNTS, ZERO
from pbsched.model.numbers import shown
from pbsched.model.timetable import Timetable
from pbsched.writing import display


class Period(NamedTuple):
    """A span of time, which holds the batches that are in the oven or being set up during it.

    With no `first` time, it begins with the first batch that is not done.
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


@dataclass
class _Entry(Entry):
    latest: Mapping[str, Fraction | None]  # By a job's name, the latest start of its batch.

    def moment(self, time: Fraction | None) -> date | Fraction | None:
        """Return a time as a date, if the calendar has dates."""
        return self.date(time) or time


class NextStep(NamedTuple):
    """Where the steps that follow a job are planned, and by when the first must go in."""

    place: str | None
    by: Fraction | None


def next_step(schedule: Timetable, job: Job) -> NextStep:
    """Return where a job's parts go after it, and by when."""
    later, places = schedule.instance.orders.followers[job.name], []
    for number in sorted({schedule.batch_of(step.name) for step in later}):
        places.append(
            f"{schedule.batch(number).oven or 'The oven'}, batch {schedule.label(number)}"
        )
    waits = [step.max_wait for step in later if step.max_wait is not None]
    by = schedule.batch_with(job.name).unload + min(waits) if waits else None
    return NextStep("; ".join(places) or None, by)


def _due(entry: Entry) -> date | Fraction | None:
    due = entry.job.due
    return None if due is None else entry.schedule.instance.calendar.due_date_of(due) or due


def _late_by(entry: Entry) -> Fraction | None:
    job, end = entry.job, entry.schedule.order_end(entry.job)
    return end - (job.due or 0) if job.is_tardy(end) else None


def _has_due_dates(schedule: Timetable) -> bool:
    return schedule.instance.uses("due")


def _amount_columns(name: str) -> list[Column[Entry]]:
    """Return the columns for what a batch and a job take of a capacity other than the first."""
    own = job_field(name)
    return [BatchColumn(f"batch_{name}", lambda e: e.batch.amount(name), own.is_used), own]


_OF_STEPS: list[Column[_Entry]] = [
    Column(
        "goes_next",
        lambda e: next_step(e.schedule, e.job).place,
        lambda s: s.instance.orders.has_steps,
        heading="Goes next to",
    ),
    Column(
        "next_by",
        lambda e: e.moment(next_step(e.schedule, e.job).by),
        lambda s: any(job.after and job.max_wait is not None for job in s.instance.jobs),
        heading="Must go in by",
    ),
    Column(
        "overwait",
        lambda e: e.schedule.overwait_by_job.get(e.job.name),
        lambda s: s.overwaits,
        heading="Waits too long by",
    ),
]
COLUMNS: list[Column[_Entry]] = [
    BatchColumn("load_at", lambda e: e.moment(e.batch.start)),
    BatchColumn("unload_at", lambda e: e.moment(e.batch.unload)),
    OVEN,
    NUMBER,
    display.batch_field("family", lambda s: s.instance.uses("family")),
    BatchColumn(
        "setup_at",
        lambda e: e.moment(e.batch.start - e.batch.setup) if e.batch.setup else None,
        display.has_setup_times,
        heading="Set up at",
    ),
    BatchColumn("setup", lambda e: e.batch.setup or None, display.has_setup_times),
    display.batch_field("load", lambda s: s.instance.uses("size") or display.has_capacity(s)),
    BatchColumn(
        "capacity",
        lambda e: e.schedule.instance.oven_named(e.batch.oven).capacity,
        display.has_capacity,
    ),
    JOB_NAME,
    job_field("size"),
    Column("due", _due, _has_due_dates),
    Column("late", _late_by, _has_due_dates, heading="Late by"),
    LOCKED,
    BatchColumn(
        "latest_at",
        lambda e: e.moment(e.latest.get(e.job.name)),
        lambda s: _has_due_dates(s) and (s.numbers or s.instance.recorded),
        heading="Can wait until",
    ),
    BatchColumn(
        "on_record",
        lambda e: e.batch.state_at(e.schedule.instance.start),
        lambda s: s.instance.recorded,
    ),
    RUNNING_ORDER,
    *(column for name in AMOUNTS[1:] for column in _amount_columns(name)),
    *_OF_STEPS,
]
OF_BATCH = {column.name for column in COLUMNS if isinstance(column, BatchColumn)}
LENGTHS = ("late", "setup", "overwait")  # The columns that hold lengths of time.
_SIZES = ("size", "load", "capacity")
HEADINGS = {column.name: column.heading or display.heading(column.name) for column in COLUMNS}
_TAKEN = {*HEADINGS, *map(str.lower, HEADINGS.values())}


def rows(schedule: Schedule, period: Period = FROM_NOW) -> list[Row]:
    """Return the rows of the CSV: one for each job, oven by oven in running order."""
    return _rows(schedule, period, {})


def _rows(schedule: Schedule, period: Period, wanted: Mapping[str, bool]) -> list[Row]:
    """Return the columns that are used, unless `wanted` says otherwise, and then the details."""
    columns = [each for each in COLUMNS if wanted.get(each.name, each.is_used(schedule))]
    latest = latest_starts(schedule) if any(each.name == "latest_at" for each in columns) else {}
    for header in schedule.instance.detail_headers:
        is_taken = header.replace(DETAIL_MARK, "").lower() in _TAKEN
        columns.append(detail(header, header + DETAIL_MARK if is_taken else header))
    entries = (
        [_Entry(schedule, batch, job, latest) for job in batch.jobs]
        for own in schedule.by_oven.values()
        for batch in own
        if period.holds(batch, schedule.instance.start)
    )
    return rows_of(columns, entries)


def by_oven(schedule: Schedule, period: Period = FROM_NOW) -> dict[str | None, list[Row]]:
    """Return the list that people read at each oven that has work.

    Unlike the CSV, it always tells how long a load can wait, and does so next to its start.
    """
    has_locks = any(lock.end is None for lock in schedule.instance.locked)
    wanted = {"latest_at": _has_due_dates(schedule), "running_order": False, "locked": has_locks}
    lists: dict[str | None, list[Row]] = {}
    for row in _rows(schedule, period, wanted):
        if "latest_at" in row:
            row["latest_at"] = _can_wait_until(row)
            row = dict.fromkeys(["load_at", "latest_at"]) | row
        lists.setdefault(row.get("oven"), []).append(row)
    for own in lists.values():  # An oven that ends its orders needs no columns for next steps.
        for column in _OF_STEPS:
            if all(row.get(column.name) is None for row in own):
                for row in own:
                    row.pop(column.name, None)
    return lists


def _can_wait_until(row: Row) -> object:
    """Return what people are told of a load's latest start, which is nothing if it cannot wait."""
    latest = row["latest_at"]
    if row.get("on_record"):
        return latest
    if latest is None:
        return "no limit"
    return None if display.cell_text(latest) == display.cell_text(row["load_at"]) else latest


def by_batch(listed: list[Row]) -> Iterator[list[Row]]:
    """Yield the rows of each batch in turn."""
    return (list(group) for _, group in groupby(listed, lambda row: row["batch"]))


def heading(column: str) -> str:
    """Return a column's heading for people. A detail's is as the user wrote it."""
    return HEADINGS.get(column, column)


def unit(column: str, instance: Instance) -> str:
    """Return what follows the numbers in a column, such as " h" or " kg", if anything does."""
    if column in LENGTHS:
        return instance.calendar.length(ZERO).removeprefix("0")
    return f" {instance.size_unit}" if column in _SIZES and instance.size_unit else ""


def text(column: str, cell: object, instance: Instance) -> str:
    """Word a cell for people."""
    if isinstance(cell, Fraction):
        if column in LENGTHS:
            return instance.calendar.length(cell)
        return shown(cell) + unit(column, instance)
    return display.brief_text(cell)
