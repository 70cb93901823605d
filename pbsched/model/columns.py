"""How an export's columns are declared, and the columns of the schedule CSV.

To add a column, add a line to its export's list: `SCHEDULE` here, `COLUMNS` in
writing/load_list.py, or `BATCHES` in writing/display.py. The workbook and the app follow.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from typing import Any, Generic, TypeVar

from pbsched.model.batch import Batch
from pbsched.model.fields import JOB, ZERO
from pbsched.model.jobs import Job
from pbsched.model.timetable import Timetable

Row = dict[str, Any]
DETAIL_MARK = " (detail)"


@dataclass
class Entry:
    """A job in its batch, which is what one row of an export is about."""

    schedule: Timetable
    batch: Batch
    job: Job

    def date(self, time: Fraction | None) -> datetime | None:
        return None if time is None else self.schedule.instance.calendar.date_of(time)


_Entry = TypeVar("_Entry", bound=Entry, contravariant=True)


@dataclass(frozen=True)
class Column(Generic[_Entry]):
    """A column of an export.

    `cell` gives its value for one job. It is left out for a schedule of which `is_used` is false.
    """

    name: str
    cell: Callable[[_Entry], object]
    is_used: Callable[[Timetable], object] = lambda _: True
    heading: str = ""  # For people, where the name would not do.


class BatchColumn(Column[_Entry]):
    """A column whose cell is the same for all the jobs of a batch."""


def rows_of(columns: Sequence[Column[_Entry]], batches: Iterable[Sequence[_Entry]]) -> list[Row]:
    """Return a row for each entry of each batch. A `BatchColumn` is worked out once a batch."""
    rows = []
    own = [column for column in columns if not isinstance(column, BatchColumn)]
    for first, *others in batches:
        rows.append(shared := {column.name: column.cell(first) for column in columns})
        rows += (shared | {column.name: column.cell(each) for column in own} for each in others)
    return rows


def detail(header: str, name: str) -> Column[Entry]:
    """Return a column of this name for the jobs' detail with this header."""
    return Column(name, lambda e: e.job.details.get(header))


def job_field(name: str) -> Column[Entry]:
    """Return the column for a field of the jobs, which if optional shows only where it is used."""
    return Column(
        name,
        lambda e: getattr(e.job, name),
        lambda s: not JOB[name].optional or name in s.instance.optional_fields,
    )


def has_dates(schedule: Timetable) -> bool:
    return schedule.instance.calendar.origin is not None


def _lateness(entry: Entry) -> Fraction | None:
    job, batch = entry.job, entry.batch
    return batch.end - job.due if job.due is not None and batch.ends_order(job) else None


def _is_tardy(entry: Entry) -> bool:
    return entry.batch.ends_order(entry.job) and entry.job.is_tardy(entry.batch.end)


def _cost(entry: Entry) -> Fraction | None:
    job, batch = entry.job, entry.batch
    return entry.schedule.objective.cost(job, batch.end) if batch.ends_order(job) else None


# These stand in several exports.
JOB_NAME = Column[Entry]("job", lambda e: e.job.name)
NUMBER = BatchColumn[Entry]("batch", lambda e: e.schedule.number_of(e.batch))
START = BatchColumn[Entry]("start", lambda e: e.batch.start)
START_AT = BatchColumn[Entry]("start_at", lambda e: e.date(e.batch.start), has_dates)
OVEN = BatchColumn[Entry]("oven", lambda e: e.batch.oven, lambda s: s.instance.ovens)
LOCKED = BatchColumn[Entry]("locked", lambda e: e.batch.locked, lambda s: s.instance.locked)
RUNNING_ORDER = BatchColumn[Entry](
    "running_order", lambda e: e.schedule.batch_of(e.job.name), lambda s: s.numbers
)

SCHEDULE: list[Column[Entry]] = [
    JOB_NAME,
    NUMBER,
    START,
    BatchColumn("completion", lambda e: e.batch.end),
    BatchColumn("processing_time", lambda e: e.batch.base_time + e.batch.deterioration),
    *map(job_field, ["base_time", "due", "weight"]),
    Column("lateness", _lateness),
    Column("tardiness", lambda e: _lateness(e) if _is_tardy(e) else ZERO),
    Column("tardy", _is_tardy),
    Column("cost", _cost),
    START_AT,
    BatchColumn("completion_at", lambda e: e.date(e.batch.end), has_dates),
    Column("due_at", lambda e: e.date(e.job.due), has_dates),
    *map(job_field, ["firm", "size", "release", "family"]),
    OVEN,
    *map(job_field, ["max_time", "ovens"]),
    LOCKED,
    BatchColumn("is_record", lambda e: e.batch.recorded, lambda s: s.instance.recorded),
    RUNNING_ORDER,
]
_NAMES = {column.name for column in SCHEDULE}
SCHEDULE += [job_field(name) for name in JOB if JOB[name].optional and name not in _NAMES]

# These two sets are the columns that are no input, and so are skipped when an export is read.
# `COMPUTED` also tells the reader where the details begin. Those `IN_USE` are kept out of it
# because an earlier release's export may have details of these names. It may also have a column
# "release_at".
IN_USE = {"is_record", "running_order"}
COMPUTED = _NAMES - IN_USE - {*JOB} | {"release_at"}
_TAKEN = COMPUTED | IN_USE | {*JOB}


def _is_taken(header: str) -> bool:
    return header.replace(DETAIL_MARK, "") in _TAKEN


def detail_column(header: str) -> str:
    """Return the name of a detail's column: its header, or "cost (detail)" if "cost" is taken."""
    return header + DETAIL_MARK if _is_taken(header) else header


def detail_header(column: str) -> str:
    """Return the header for which `detail_column` gives this name."""
    return column.removesuffix(DETAIL_MARK) if _is_taken(column) else column


def job_rows(schedule: Timetable) -> list[Row]:
    """Return the rows of the schedule CSV: one for each job, with its details last."""
    columns = [column for column in SCHEDULE if column.is_used(schedule)]
    columns += [detail(each, detail_column(each)) for each in schedule.instance.detail_headers]
    entries = ([Entry(schedule, batch, job) for job in batch.jobs] for batch in schedule.batches)
    return rows_of(columns, entries)
