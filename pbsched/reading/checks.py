"""Raises doubts about a result that is so unlikely as to suggest a misreading."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import median_low
from typing import Any

from pbsched.errors import listed, quoted
from pbsched.model import Calendar, Job
from pbsched.model.fields import CAPACITIES
from pbsched.model.jobs import unsized
from pbsched.model.numbers import spelled
from pbsched.model.times.calendar import SECONDS
from pbsched.reading.options import Answer, Question, accept, in_unit
from pbsched.reading.tables import Table

_FAR_LONGER = 3  # Times as long as another job of the family.
_SLIPS = {"base_time": "minutes", "due": "days"}  # The units that a file most often leaves unsaid.


def doubts(tables: Mapping[str, Table], given: Mapping[str, Any]) -> Iterator[Question]:
    """Yield the doubts about the tables that were read by a proposal.

    `given` holds the arguments of `Instance` that have been read from them.
    """
    new = {kind: t for kind, t in tables.items() if t.is_new}
    jobs: Sequence[Job] = given.get("jobs", ())
    if "jobs" in new and jobs:
        yield from _times(new["jobs"], jobs, given)
        yield from missing_limits(new["jobs"], given)
        if not all(new["jobs"].texts_of("size")) and (names := unsized(jobs)):
            text = f"is empty for {listed(names)}. That counts as 1, so a load may be too large."
            yield _doubt(new["jobs"], "size", text)
        yield from _far_dates(new["jobs"], jobs, given["calendar"])
        if given.get("setups") and "family" not in new["jobs"].places and not given.get("recipes"):
            text = "There are set-ups, but no column of the jobs is read as the family."
            yield Question("family", text, [accept("family", "The jobs have none")])
    if "setups" in new and jobs:
        column, unit = new["setups"].column_of("time"), given["calendar"].unit
        longest = max((row.time for row in given["setups"]), default=0)
        if (
            not column.has_unit
            and unit != "minute"
            and 0 < 2 * max(job.base_time for job in jobs) < longest
        ):
            text = f"As {unit}s, the set-ups in {quoted(column.header)} outlast any job by far."
            yield Question(
                column.header, text, in_unit(column.header, "minutes", f"{unit}s"), kind="setups"
            )


def _doubt(table: Table, field: str, text: str, *answers: Answer) -> Question:
    header = table.column_of(field).header
    return Question(header, f"The column {quoted(header)} {text}", [*answers, accept(header)])


def _times(table: Table, jobs: Sequence[Job], given: Mapping[str, Any]) -> Iterator[Question]:
    """Yield a doubt if all times are 0, all jobs are overdue, or most cannot be on time."""
    start, unit = given.get("start", 0), given["calendar"].unit
    dues = [(job, job.due) for job in jobs if job.due is not None]
    if not any(job.base_time for job in jobs):
        yield _doubt(table, "base_time", "gives every job a time of 0.")
    elif len(dues) > 1 and all(due <= start for _, due in dues):
        yield _doubt(table, "due", "makes every job overdue at the start. Check the origin too.")
    # Most jobs with a due date are due after the start, but too soon even if they ran at once. A
    # unit may be missing, so each answer tries the likely one for a column that has none.
    elif 2 * sum(due < _soonest_end(job) and start < due for job, due in dues) > len(dues) > 1:
        columns = {slip: table.column_of(name) for name, slip in _SLIPS.items()}
        bare = {c.header: slip for slip, c in columns.items() if c.header and not c.unit}
        same = dict.fromkeys(bare, f"{unit}s")  # Otherwise one column's unit would hold for both.
        answers = (
            Answer(f"Read {quoted(header)} in {slip}", "column_unit", same | {header: slip})
            for header, slip in bare.items()
            if slip != f"{unit}s"
        )
        if bare:
            yield _doubt(table, "due", "makes most jobs due before they could end.", *answers)


def _soonest_end(job: Job) -> Any:
    return job.release + job.base_time if job.release else job.base_time  # A sum with 0 is slow.


def missing_limits(table: Table, given: Mapping[str, Any]) -> Iterator[Question]:
    """Yield a doubt for each amount that the jobs have and that the ovens do not limit.

    Every oven should limit the size. For a further amount, such as baskets, one oven is enough.
    """
    ovens = given.get("ovens", ())
    for amount, limit in CAPACITIES:
        field = "quantity" if amount == "size" and amount not in table.places else amount
        unlimited = [quoted(oven.name) for oven in ovens if not getattr(oven, limit)]
        enough = len(ovens) if amount == "size" else 1
        is_limited = given.get(limit) or 0 < enough <= len(ovens) - len(unlimited)
        if not is_limited and any(table.texts_of(field)):
            header, where = table.column_of(field).header, listed(unlimited) or "the oven"
            text = f"The column {quoted(header)} is the {field}, but any load fits {where}."
            answers = [Answer("Give the limit", limit), accept(header, "There is no limit")]
            yield Question(header, text, answers)


def _far_dates(table: Table, jobs: Sequence[Job], calendar: Calendar) -> Iterator[Question]:
    """Yield a doubt for a due date or a release that is so far off that its year may be wrong.

    That is over two years from the origin, or over 0.8 years and eight times the median distance.
    """
    year = 365 * SECONDS["day"] / SECONDS[calendar.unit]
    for field in ("due", "release") if calendar.origin else ():
        times = {when for job in jobs if (when := getattr(job, field)) is not None}
        distances = sorted(abs(float(when)) for when in times) or [0]
        if distances[-1] > min(max(0.8 * year, 8 * median_low(distances)), 2 * year):
            far = max(times, key=abs)
            day = calendar.due_date_of(far) if field == "due" else calendar.date_of(far)
            text = (
                f"has {day or spelled(far)}, which is {abs(far) / year:,.1f} years from the origin."
            )
            yield _doubt(table, field, text)


def overstays(table: Table, given: Mapping[str, Any]) -> list[str]:
    """Return a note if a job may share a batch with a far longer one, which could ruin it."""
    if not table.is_new or given.get("capacity") == 1 or "base_time" not in table.places:
        return []
    times = defaultdict(list)
    for job in given["jobs"]:
        if job.family and job.max_time is None and job.base_time:
            times[job.family].append(job.base_time)
    for family, own in times.items():
        if max(own) >= _FAR_LONGER * min(own):
            ends = listed(map(given["calendar"].length, (min(own), max(own))))
            cure = Answer("", "columns", {"max_time": table.column_of("base_time").header}).typed
            return [
                f"Jobs of {ends} in the family {quoted(family)} may share a batch, which lasts as "
                f"long as the longer. If that harms them, give a longest time ({cure})."
            ]
    return []
