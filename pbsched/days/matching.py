"""Finds the job of each row of an export, and the lots that a row stands for."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from pbsched.days.memory import Cells, text
from pbsched.days.questions import question
from pbsched.errors import InputError, quoted
from pbsched.model import Instance, Job
from pbsched.model.fields import AMOUNTS, JOB
from pbsched.model.jobs import order_of
from pbsched.model.numbers import total
from pbsched.orders import lots
from pbsched.reading import splitting
from pbsched.reading.options import Question, UnansweredError
from pbsched.reading.orders import Order, Orders
from pbsched.reading.statuses import FINISHED, GONE, RUNNING

_MOST_OFFERED = 4
_MOST_COMPARED = 10_000  # Pairs of rows and jobs of one name.


class Part(NamedTuple):
    """A job that an export's `row` gives: all of it, or one of its lots."""

    row: Order
    job: Job
    is_alone: bool  # Whether its line of the table stands for this job and no other.

    @property
    def is_lot(self) -> bool:
        """Whether the row's job was split, so that this is only one lot of it."""
        return self.job is not self.row.job

    @property
    def name(self) -> str:
        return self.job.name if self.is_lot else self.row.name


def in_lots(
    orders: Orders,
    instance: Instance,
    known: Mapping[str, Job],
    last: Mapping[str, Cells],
    has_begun: Callable[[Order, str], bool],
    notes: list[str],
) -> list[Part]:
    """Return the jobs that the rows give, with what is too large split into lots.

    The `known` jobs' lots stay, unless their order's size differs from the `last` export's. Then
    only those stay of which a step has begun, and the rest of the order is split anew.
    """
    old = defaultdict[str, list[Job]](list)  # The known lots, by the name of the whole job.
    for name, lot in known.items():
        if (whole := lots.whole_name(name)) != name:
            old[whole].append(lot)
    split = [row for row in orders.rows if row.job.name in old]
    resized = {order_of(row.job) for row in split if _is_resized(row.job, old, last)}
    begun = {
        lots.lot_of(lot) for row in split for lot in old[row.job.name] if has_begun(row, lot.name)
    }
    staying, wholes = list[Job](), {row.job.name: row.job for row in orders.rows}
    for row in split:
        own = old[row.job.name]
        staying += (lot for lot in own if lot.order not in resized or lots.lot_of(lot) in begun)
        if own[0].order not in resized:  # The planner may have changed their sizes.
            wholes[row.job.name] = replace(row.job, **_sums(own))
    kept = lots.as_before([*wholes.values()], staying, notes)
    jobs = [lot for row in orders.rows for lot in kept.get(row.job.name, [row.job])]
    # What is gone or has begun is not split, and neither is a lot that stays.
    spared = {
        r.job.name
        for r in orders.rows
        if r.progress.get("status") in GONE or has_begun(r, r.job.name)
    }
    spared |= {lot.name for lot in staying}
    shop = instance.shop if orders.profile else ()  # Jobs that a program gives are never split.
    more = lots.numbered_on(splitting.lots_of(jobs, shop, spared, orders.quantities))
    # Ask before splitting, unless there are lots already or the profile says to split.
    if more and not (old or (orders.profile and orders.profile.split)):
        raise UnansweredError(questions=[splitting.question(more)])
    if more:
        notes.append(splitting.note(more))
    found = more | {name: lots.joined(own, more) for name, own in kept.items()}
    parts = [(row, job) for row in orders.rows for job in found.get(row.job.name, [row.job])]
    counts = Counter(row.number for row, _ in parts)
    return [Part(row, job, counts[row.number] == 1) for row, job in parts]


def _sums(own: Sequence[Job]) -> dict[str, Any]:
    """Return each amount, such as the size, summed over these lots."""
    return {name: total(getattr(lot, name) for lot in own) for name in AMOUNTS}


def _is_resized(job: Job, old: Mapping[str, list[Job]], last: Mapping[str, Cells]) -> bool:
    """Return whether a job's amounts differ from the last export's, or else from its lots' sums."""
    was = last.get(job.name) or _sums(old[job.name])
    return any(text(was.get(key, JOB[key].default)) != text(getattr(job, key)) for key in AMOUNTS)


def paired(
    parts: Sequence[Part],
    known: Mapping[str, Job],
    orders: Orders,
    recorded: frozenset[str],
    chosen: Mapping[str, str],
    questions: list[Question],
) -> dict[int, Job]:
    """Return the known job of each part that has one, by the part's index.

    The user has `chosen` the job, or none, for some numbers of rows. Other parts and jobs are
    grouped by their name, and by their line and step if the export has such columns. Where a group
    has several of either, their other cells decide, and any doubt is added to the `questions`.
    """
    places = {str(part.row.number): k for k, part in enumerate(parts) if part.is_alone}
    for number, name in chosen.items():
        if number not in places or (name and name not in known):
            raise InputError(f"match: there is no row {quoted(number)} with a job {quoted(name)}.")
    pairs = {places[number]: known[name] for number, name in chosen.items() if name}
    if len(taken := {job.name for job in pairs.values()}) < len(pairs):
        raise InputError("match: two rows are given the same job.")
    details = {header for job in known.values() for header in job.details}
    keys = [header for header in orders.headers("line", "step") if header in details]
    named_by, written = "".join(orders.headers("name")), {part.name for part in parts}
    # By name, line and step: the indices of the parts, and the known jobs.
    groups = defaultdict[tuple[object, ...], tuple[list[int], list[Job]]](lambda: ([], []))
    for k, part in enumerate(parts):
        if str(part.row.number) not in chosen:
            groups[part.name, *_line_of(part.job, keys)][0].append(k)
    for job in (job for job in known.values() if job.name not in taken):
        # A job whose name is in no row goes by the detail under the export's header for names, if
        # it has one. Otherwise it loses the number that the reader gives a repeat, as in "WO-7
        # (2)".
        order = job.details.get(named_by) or re.sub(r" \(\d+\)$", "", job.name)
        groups[job.name if job.name in written else order, *_line_of(job, keys)][1].append(job)
    # The columns of progress change from day to day, so they cannot tell which job a row is.
    passing = orders.headers("status", "started", "ended", "ran_in")
    telling = [header for header in orders.headers() if header in details and header not in passing]

    def cells(job: Job) -> tuple[object, ...]:
        return *(getattr(job, name) for name in orders.fields), *map(job.details.get, telling)

    for own, jobs in groups.values():
        if len(own) == len(jobs) == 1:
            pairs[own[0]] = jobs[0]
        elif own and jobs:
            pairs |= _likeliest({k: parts[k] for k in own}, jobs, cells, recorded, questions)
    return pairs


def _line_of(job: Job, keys: list[str]) -> list[str]:
    """Return a job's line and step. A spreadsheet may have made 0010 into 10, or that into 10.0."""
    return [re.sub(r"^0*(\d+)(?:[.,]0+)?$", r"\1", job.details.get(key, "")) for key in keys]


def _likeliest(
    parts: Mapping[int, Part],
    jobs: Sequence[Job],
    cells: Callable[[Job], tuple[object, ...]],
    recorded: frozenset[str],
    questions: list[Question],
) -> dict[int, Job]:
    """Pair rows and jobs of one name by their other cells, and ask where those leave a doubt."""
    if len(parts) * len(jobs) > _MOST_COMPARED:
        raise InputError(
            f"{len(parts):,} rows are named {quoted(jobs[0].name)}. Choose the column that names "
            "each order (--columns name=HEADER), or its line."
        )
    in_rows, in_jobs = {k: cells(part.job) for k, part in parts.items()}, [*map(cells, jobs)]
    # The pairs that differ in the fewest cells come first, and among those the ones in which the
    # row and the job agree on whether it has begun.
    ranked = []
    for k, part in parts.items():
        has_begun = part.row.progress.get("status") in (RUNNING, FINISHED)
        for j, job in enumerate(jobs):
            differing = sum(a != b for a, b in zip(in_rows[k], in_jobs[j], strict=True))
            ranked.append((differing, has_begun != (job.name in recorded), j, k))
    pairs, free = dict[int, Job](), {*range(len(jobs))}
    for *_, j, k in sorted(ranked):
        if j in free and k not in pairs:
            pairs[k] = jobs[j]
            free.remove(j)
    for k, job in pairs.items():
        # There is no doubt if some job has exactly this row's cells, and each such job has such a
        # row.
        if not 0 < in_jobs.count(in_rows[k]) <= [*in_rows.values()].count(in_rows[k]):
            key = str(parts[k].row.number)
            answers = {f"It is {each.name}": {key: each.name} for each in jobs[:_MOST_OFFERED]}
            said = (
                f"Row {key} cannot be told from the other lines of {quoted(parts[k].name)}. "
                f"It may be {quoted(job.name)}."
            )
            questions.append(question(key, said, "match", answers | {"It is new": {key: ""}}))
    return pairs
