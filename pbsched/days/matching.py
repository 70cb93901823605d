"""Match the rows of an export to a scenario's jobs, and take what the rows say."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from pbsched.days.settling import MISSING, Report
from pbsched.errors import InputError, listed, quoted
from pbsched.model import Instance, Job
from pbsched.model.numbers import shown
from pbsched.model.orders import SHARED
from pbsched.reading.options import Answer, Question
from pbsched.reading.orders import Order, Orders
from pbsched.reading.statuses import FINISHED, GONE, RUNNING, STATUSES

_MOST_OFFERED = 4
_MOST_COMPARED = 10_000  # Pairs of rows and jobs of one name.


@dataclass(frozen=True)
class Replies:
    """The user's answers: the `status` of a word or a job, and the job that a row number is to
    `match`, which is none for a new one. With `confirm`, the table is taken whatever it removes.
    """

    status: Mapping[str, str] = field(default_factory=dict)
    match: Mapping[str, str] = field(default_factory=dict)
    confirm: bool = False

    def __post_init__(self) -> None:
        for key, status in self.status.items():
            if status and status not in STATUSES:
                known = listed(STATUSES).replace(" and ", " or ")
                raise InputError(f"status, {quoted(key)}: {quoted(status)} is not {known}.")

    def answered(self, answer: Answer) -> "Replies":
        old = getattr(self, answer.option)
        new: Any = {**old, **answer.value} if isinstance(old, Mapping) else answer.value
        return replace(self, **{answer.option: new})


@dataclass
class Matched:
    """All the jobs, old ones first, and what the table reports of each."""

    jobs: dict[str, Job]
    reports: dict[str, Report]
    changed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


def matched(instance: Instance, orders: Orders, replies: Replies) -> Matched:
    """Return the jobs as the table has them. One that it lacks is reported missing."""
    found = Matched(dict(instance.by_name), dict.fromkeys(instance.by_name, Report(MISSING)))
    reports = {row.number: _report(row, instance, found.notes) for row in orders.rows}
    statuses = {number: report.status for number, report in reports.items()}
    pairs = _pairs(instance, orders, statuses, replies, found.questions)
    for row in orders.rows:
        if old := pairs.get(row.number):
            job = _updated(old, row.job, orders, found.notes)
            found.changed += [job.name] * (replace(job, details=old.details) != old)
        elif statuses[row.number] in GONE:
            continue
        else:
            names = (f"{row.name} ({k})" if k > 1 else row.name for k in count(1))
            job = replace(row.job, name=next(name for name in names if name not in found.jobs))
        found.jobs[job.name] = job
        found.reports[job.name] = reports[row.number]
    for name in replies.status.keys() & found.jobs.keys():
        found.reports[name] = found.reports[name]._replace(status=replies.status[name])
    listed_now = (job for name, job in found.jobs.items() if found.reports[name].status != MISSING)
    leaders = {job.order: job for job in listed_now if job.order}
    for name, job in found.jobs.items():  # A step that is no longer listed goes by its order.
        if found.reports[name].status == MISSING and (leader := leaders.get(job.order or "")):
            found.jobs[name] = replace(job, **{key: getattr(leader, key) for key in SHARED})
    return found


def _report(row: Order, instance: Instance, notes: list[str]) -> Report:
    """Return what a row tells of its progress. A time that is yet to come tells nothing."""
    times = [row.progress.get("started"), row.progress.get("ended")]
    for k, time in enumerate(times):
        if time is not None and time > instance.start:
            at = instance.calendar.moment(time)
            notes.append(f"{row.name} is said to have {('begun', 'ended')[k]} at {at}, after now.")
            times[k] = None
    start, end = times
    status = row.progress.get("status") or (FINISHED if end is not None else "")
    return Report(status, start, None if status == RUNNING else end, row.progress.get("ran_in"))


def _updated(old: Job, new: Job, orders: Orders, notes: list[str]) -> Job:
    """Return a job with the table's columns. What was typed gives way only if it cannot stay."""
    values: dict[str, Any] = vars(old) | {name: getattr(new, name) for name in orders.fields}
    values["after"] = values["after"] or old.after  # An export leaves out the steps that are done.
    kept = {key: text for key, text in old.details.items() if key not in orders.headers()}
    values["details"] = kept | {**new.details}
    if values["firm"] and values["due"] is None:
        values["firm"] = False
        notes.append(f"{old.name} has no due date any more, so it is no longer firm.")
    if values["max_time"] is not None and values["max_time"] < values["base_time"]:
        values["max_time"] = values["base_time"]
        notes.append(f"The longest time of {old.name} rose to {shown(values['max_time'])}.")
    return Job(**values)


def _pairs(
    instance: Instance,
    orders: Orders,
    statuses: Mapping[int, str],
    replies: Replies,
    questions: list[Question],
) -> dict[int, Job]:
    """Return the job of each row that has one, by the row's number."""
    pairs, numbers = dict[int, Job](), {str(row.number) for row in orders.rows}
    for number, name in replies.match.items():
        if number not in numbers or (name and name not in instance.by_name):
            raise InputError(f"match: there is no row {quoted(number)} with a job {quoted(name)}.")
        pairs |= {int(number): instance.by_name[name]} if name else {}
    if len(taken := {job.name for job in pairs.values()}) < len(pairs):
        raise InputError("match: two rows are given the same job.")
    keys = [key for key in orders.headers("line", "step") if key in instance.detail_headers]
    named_by = "".join(orders.headers("name")[:1])
    written = {row.name for row in orders.rows}
    groups = defaultdict[tuple[object, ...], tuple[list[Order], list[Job]]](lambda: ([], []))
    for row in orders.rows:
        if str(row.number) not in replies.match:
            groups[row.name, *_line_of(row.job, keys)][0].append(row)
    for job in instance.jobs:
        # A job may have its order's number as a detail, and the reader numbers names that repeat.
        order = job.details.get(named_by) or re.sub(r" \(\d+\)$", "", job.name)
        name = job.name if job.name in written else order
        if job.name not in taken:
            groups[name, *_line_of(job, keys)][1].append(job)
    for rows, jobs in groups.values():
        if len(rows) == len(jobs) == 1:
            pairs[rows[0].number] = jobs[0]
        elif rows and jobs:
            pairs |= _likeliest(instance, orders, rows, jobs, statuses, questions)
        spare = [
            row for row in rows if row.number not in pairs and statuses[row.number] not in GONE
        ]
        questions += map(_repeated, spare[not jobs :] if len(rows) > 1 else ())
    return pairs


def _repeated(row: Order) -> Question:
    key = str(row.number)
    text = f"Row {key} repeats {quoted(row.name)}, with no line of its own. It is added as a job."
    return Question(key, text, [Answer("It is new", "match", {key: ""})])


def _line_of(job: Job, keys: list[str]) -> list[str]:
    """Return a job's line and step. A spreadsheet may have made 0010 into 10, or that into 10.0."""
    return [re.sub(r"^0*(\d+)(?:[.,]0+)?$", r"\1", job.details.get(key, "")) for key in keys]


def _likeliest(
    instance: Instance,
    orders: Orders,
    rows: Sequence[Order],
    jobs: Sequence[Job],
    statuses: Mapping[int, str],
    questions: list[Question],
) -> dict[int, Job]:
    """Pair rows and jobs of one name by their other cells, and ask where those leave a doubt."""
    if len(rows) * len(jobs) > _MOST_COMPARED:
        raise InputError(
            f"{len(rows):,} rows are named {quoted(rows[0].name)}. Choose the column that names "
            "each order (--columns name=HEADER), or its line."
        )
    passing = orders.headers("status", "started", "ended", "ran_in")
    details = [h for h in orders.headers() if h in instance.detail_headers and h not in passing]

    def cells(job: Job) -> tuple[object, ...]:
        return *(getattr(job, name) for name in orders.fields), *map(job.details.get, details)

    def ranked() -> Iterator[tuple[int, bool, str, int]]:
        for row in rows:
            begun = statuses[row.number] in (RUNNING, FINISHED)
            for job in jobs:
                differing = sum(a != b for a, b in zip(cells(row.job), cells(job), strict=True))
                yield differing, begun != (job.name in instance.recorded), job.name, row.number

    pairs: dict[int, Job] = {}
    free, in_rows, in_jobs = (
        {j.name for j in jobs},
        [cells(r.job) for r in rows],
        [*map(cells, jobs)],
    )
    for *_, name, number in sorted(ranked()):
        if name in free and number not in pairs:
            pairs[number] = instance.by_name[name]
            free.remove(name)
    for row, own in zip(rows, in_rows, strict=True):
        if row.number in pairs and not 0 < in_jobs.count(own) <= in_rows.count(own):
            key, alike = str(row.number), jobs[:_MOST_OFFERED]
            answers = [Answer(f"It is {job.name}", "match", {key: job.name}) for job in alike]
            text = (
                f"Row {key} cannot be told from the other lines of {quoted(row.name)}. "
                f"It was taken for {quoted(pairs[row.number].name)}."
            )
            questions.append(
                Question(key, text, [*answers, Answer("It is new", "match", {key: ""})])
            )
    return pairs
