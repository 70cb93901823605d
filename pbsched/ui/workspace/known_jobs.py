"""Reading the table of jobs again after an edit, without the rows that were read before."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field

from pbsched.errors import InputError
from pbsched.model import Job
from pbsched.model.fields import JOB, MAX_JOBS
from pbsched.reading import columns
from pbsched.ui.workspace.rows import Grid, Layout

_Row = tuple[str, ...]
_ORDER = [*JOB].index("order")


@dataclass(frozen=True)
class KnownJobs:
    """The job that each row means, in any table with these `conventions`."""

    conventions: Hashable = None
    by_row: Mapping[_Row, Job] = field(default_factory=dict)


@dataclass(frozen=True)
class ReadJobs:
    """The jobs of a table, and what is `known` of its rows for the next reading."""

    jobs: Sequence[Job]
    numbers: Sequence[int]  # Of their rows.
    notes: Sequence[str]
    known: KnownJobs


def named(rows: Grid) -> dict[int, _Row]:
    """Return the rows that are not blank, by number. One with no name gets its default."""
    filled = ((number, row) for number, row in enumerate(rows, 1) if "".join(row).strip())
    return {
        number: row if row[0].strip() else (f"J{position}", *row[1:])
        for position, (number, row) in enumerate(filled, 1)
    }


def read_jobs(layout: Layout, rows: Grid, known: KnownJobs) -> ReadJobs:
    """Return the jobs of these rows, reading only those that are not `known`.

    All are read if one row bears on another or there is something to say: an order, a repeated
    name, a row of totals, a note or a mistake.
    """
    records, filled = layout.records(rows), named(rows)
    day_first, notes = records.cells.day_first, [*records.notes]
    conventions = (
        layout.calendar,
        (*layout.details,),
        layout.oven_names,
        layout.size_unit,
        day_first,
    )
    names = {row[0].strip() for row in filled.values()}
    apart = len(names) == len(filled) <= MAX_JOBS and not any(r[_ORDER] for r in filled.values())
    by_row = known.by_row if known.conventions == conventions else {}
    new = tuple(row for row in filled.values() if row not in by_row)
    fresh = _plain_jobs(layout, new, day_first) if apart and by_row else None
    if fresh is not None:
        jobs = [by_row.get(row) or fresh[row] for row in filled.values()]
    else:
        jobs = records.jobs()
        plain = apart and records.notes == notes and len(jobs) == len(filled)
        if not plain or any(map(_may_be_totals, filled.values())):
            return ReadJobs(jobs, records.numbers, records.notes, known)
    known = KnownJobs(conventions, dict(zip(filled.values(), jobs, strict=True)))
    return ReadJobs(jobs, [*filled], notes, known)


def _plain_jobs(layout: Layout, rows: Grid, day_first: bool | None) -> dict[_Row, Job] | None:
    """Return the job of each row, if each is one and nothing needs saying."""
    records = layout.records(rows)
    records.cells.day_first, records.notes = day_first, []
    try:
        jobs = records.jobs()
    except InputError:
        return None
    if records.notes or len(jobs) != len(rows) or any(map(_may_be_totals, rows)):
        return None
    return dict(zip(rows, jobs, strict=True))


def _may_be_totals(row: _Row) -> bool:
    return columns.is_total(row[0].strip())
