"""Questions about what was read as a whole, where it is so unlikely as to suggest a misreading."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from pbsched.errors import listed, quoted
from pbsched.model import Calendar, Job
from pbsched.reading.asking.answers import in_unit, in_words
from pbsched.reading.columns.looks import DATED, Look
from pbsched.reading.options import MISREAD, Answer, Question, accept, use
from pbsched.reading.tables import Table

_FAR_LONGER = 3  # Times as long as another job of the family.
_SLIPS = {"base_time": "minutes", "due": "days"}  # The units that a file most often leaves unsaid.
_LENGTHS: tuple[Look, ...] = ("number", "length", "clock")


def questions(table: Table, given: Mapping[str, Any]) -> Iterator[Question]:
    """Yield the doubts about a table of jobs. The arguments of its scenario are `given`."""
    jobs: Sequence[Job] = given.get("jobs", ())
    if table.own or not jobs:
        return
    yield from _stock(table)
    if not any(job.base_time for job in jobs):
        yield from _doubt(table, "base_time", "gives every job a time of 0", _LENGTHS)
    elif dues := [(job, job.due) for job in jobs if job.due is not None]:
        yield from _dues(table, dues, given.get("start", 0), given["calendar"])
    limits = {given.get("capacity"), *(oven.capacity for oven in given.get("ovens", ()))}
    if limits - {None} != {1}:
        yield from _overstays(table, jobs, given["calendar"])


def of_setups(table: Table, given: Mapping[str, Any]) -> Iterator[Question]:
    """Yield a question if set-ups with no unit take longer than any job, as minutes would."""
    longest = max((job.base_time for job in given.get("jobs", ())), default=0)
    title, unit = table.bare_numbers("time"), given["calendar"].unit
    if title and unit != "minute" and 0 < 2 * longest < max(s.time for s in given["setups"]):
        text = f"The set-ups in {quoted(title)} were read as {unit}s, far longer than any job."
        yield Question(title, text, in_unit(title, "minutes", f"{unit}s"), MISREAD)


def _doubt(
    table: Table, field: str, what: str, looks: Sequence[Look], *more: Answer
) -> Iterator[Question]:
    """Yield a question about a field's column, which offers the likeliest other ones."""
    k, evidence = table.mapping.get(field), table.evidence
    if k is None or table.accepts(k) or table.headers[k] in table.stated:
        return
    able = [j for j in table.unused() if j in evidence.weighed and evidence.look(j) in looks]
    able = [j for j in able if not evidence.is_zero(j)]

    def unlikeliness(j: int) -> tuple[bool, bool]:
        named, header = evidence.proposal(j), evidence.header(j)
        is_alike = header.about("duration" if field == "base_time" else "date") or header.seconds
        return not (named and named.field == field), not is_alike

    title, others = table.headers[k], [table.headers[j] for j in sorted(able, key=unlikeliness)[:2]]
    text = f"The column {quoted(title)} was read as {in_words(field)}, and {what}."
    text += f" Perhaps {quoted(others[0])} is meant." if others else ""
    instead = [use(f"Use {quoted(other)}", **{field: other}) for other in others]
    yield Question(title, text, [*instead, *more, accept(title, "That is right")], MISREAD)


def _dues(
    table: Table, dues: Sequence[tuple[Job, Fraction]], start: Fraction, calendar: Calendar
) -> Iterator[Question]:
    is_dated = table.look_of("due") in DATED
    looks = DATED if is_dated else (*DATED, *_LENGTHS)
    if len(dues) < 2:
        return
    if all(due <= start for _, due in dues):
        what = "every job is overdue at the start" + ", if the origin is right" * is_dated
        yield from _doubt(table, "due", what, looks)
    elif 2 * sum(_soonest_end(job) > due > start for job, due in dues) > len(dues):
        bare = {name: title for name in _SLIPS if (title := table.bare_numbers(name))}
        same = dict.fromkeys(bare.values(), f"{calendar.unit}s")  # Or they would follow the other.
        units = [
            Answer(f"Read {quoted(title)} in {unit}", "column_unit", same | {title: unit})
            for name, title in bare.items()
            if (unit := _SLIPS[name]) != same[title]
        ]
        if table.stated.keys().isdisjoint(table.headers[k] for k in table.mapping.values()):
            yield from _doubt(
                table, "due", "most jobs are due before they could end", looks, *units
            )


def _soonest_end(job: Job) -> Fraction:
    return job.release + job.base_time if job.release else job.base_time  # A sum with 0 is slow.


def _stock(table: Table) -> Iterator[Question]:
    signs = table.titles_about("stock")
    if table.lists_stock and not table.options.accepts(signs[0]):
        text = f"{quoted(signs[0])} makes this look like a list of stock, and not of jobs."
        sheets = [Answer("Choose another sheet", "sheet")] * bool(table.name)
        yield Question(signs[0], text, [*sheets, accept(signs[0], "They are jobs")], MISREAD)


def _overstays(table: Table, jobs: Sequence[Job], calendar: Calendar) -> Iterator[Question]:
    """A batch lasts as long as its longest job, which may ruin a much shorter one."""
    if not {"family", "base_time"} <= table.mapping.keys() or "max_time" in table.chosen:
        return
    times = defaultdict(list)
    for job in jobs:
        if job.family and job.max_time is None and job.base_time:
            times[job.family].append(job.base_time)
    ends = {family: (min(own), max(own)) for family, own in times.items()}
    if far := [family for family, (low, high) in ends.items() if high >= _FAR_LONGER * low]:
        title = table.headers[table.mapping["base_time"]]
        yield Question(
            "",
            f"Jobs of {listed(map(calendar.length, ends[far[0]]))} in the family {quoted(far[0])} "
            "may share a batch, which lasts as long as the longer one. May a job stay in longer "
            "than its time?",
            [use("It may", max_time=None), use("It may not", max_time=title)],
        )
