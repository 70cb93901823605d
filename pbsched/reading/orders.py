"""Read an export of orders for a scenario that exists, with what it says of their progress."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from pbsched.cells.text import text_of
from pbsched.errors import InputError, quoted
from pbsched.model import Instance, Job
from pbsched.model.fields import JOB
from pbsched.reading import choices, meaning, splitting
from pbsched.reading.columns import steps
from pbsched.reading.columns.statuses import GONE, RUNNING, status_of
from pbsched.reading.contents import Document
from pbsched.reading.loading import Source, content_of, naming
from pbsched.reading.options import Options, Question, UnansweredError
from pbsched.reading.rows.items import Records
from pbsched.reading.rows.values import Row, Rows
from pbsched.reading.tables import Table
from pbsched.scenarios import lots

# The field that such a column gives.
_WORKED_OUT = {"lead_time": "due", "quantity": "size", "rank": "weight", "step": "after"}


class Order(NamedTuple):
    """One row, with its `number` in the file and its `name` as written, which may repeat.

    `progress` has whichever of status, started, ended and ran_in the row gives.
    """

    number: int
    name: str
    job: Job
    progress: Row


@dataclass(frozen=True)
class Orders:
    """The rows, and the job's `fields` for which there is a column.

    `keys` are the headers that tell an order's rows apart, such as a line's, and `passing` those
    that tell of progress. Both stay among a job's details.
    """

    rows: list[Order]
    fields: list[str]
    named_by: str = ""  # The header of the names.
    headers: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    passing: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    @classmethod
    def of(cls, jobs: list[Job]) -> "Orders":
        """Return whole jobs as rows, of which every field counts."""
        return cls([Order(k, job.name, job, {}) for k, job in enumerate(jobs, 1)], [*JOB][1:])


def load_orders(source: Source, options: Options, instance: Instance) -> Orders:
    """Return the orders in a file."""
    with naming(source):
        document = Document(content_of(source), options.encoding)
        if document.data is not None:
            raise InputError("This is a scenario. The orders must be a table.")
        table = document.found(options.sheet).get("jobs") or document.best("jobs")
        choices.check([table], options)
        choices.apply(table, [table], options)
        orders = read_orders(table, progress_in(table, options.columns), instance)
    return replace(orders, notes=[*document.notes, *orders.notes])


def progress_in(jobs: Table, chosen: Mapping[str, str | None]) -> Table:
    """Return a table of jobs as one of progress, from the columns that hold no field of a job."""
    free = ["" if k in jobs.mapping.values() else header for k, header in enumerate(jobs.headers)]
    found = {} if jobs.own else meaning.match("progress", free, whole=True)
    table = replace(jobs, kind="progress", mapping=found, notes=[], chosen={}, narrowed=set())
    if "status" not in found and not jobs.own:
        about = (k for k in jobs.evidence.weighed if jobs.evidence.header(k).about("status"))
        spare = (k for k in about if free[k] and k not in found.values())
        if (k := next((k for k in spare if jobs.evidence.look(k) == "text"), None)) is not None:
            found["status"] = k
    table.remap({name: chosen[name] for name in meaning.FIELDS["progress"] if name in chosen})
    return table


def read_orders(table: Table, progress: Table, instance: Instance) -> Orders:
    """Return the orders of a table of jobs, in the scenario's calendar and its spellings."""
    _as_the_scenario(table, instance)
    if (column := table.mapping.get("name", table.mapping.get("order"))) is None:
        raise InputError(
            f"No column names the orders, so they cannot be matched. {table.found()} "
            "Choose the column (--columns name=HEADER)."
        )
    progress.mapping = {n: k for n, k in progress.mapping.items() if k != table.mapping.get(n)}
    headers = {name: table.headers[k] for name, k in progress.mapping.items()}
    given, calendar = table.options, instance.calendar
    accepted = [given.accept] if isinstance(given.accept, str) else given.accept
    table.options = replace(given, accept=(*accepted, *headers.values()))
    table.has_ovens, table.oven_names = bool(instance.ovens), [o.name for o in instance.ovens]
    choices.take_recipes(table, instance.recipes)
    choices.settle_space(table, limited=any(oven.space_capacity for oven in instance.shop))
    if not instance.ovens:
        table.mapping.pop("ovens", None)
        progress.mapping.pop("ran_in", None)
    records = Records(table, calendar, given.decimal, given.day_first)
    jobs, cells = records.jobs(), dict(table.rows)
    if not jobs:
        raise InputError("The table of orders has no rows.")
    progress.rows = [(number, cells[number]) for number in dict.fromkeys(records.numbers)]
    told = _progress(Rows(progress, calendar, given.decimal, records.cells.day_first), instance)
    known = {(job.family or "").casefold(): job.family for job in instance.jobs}
    spelling = {} if given.match_case else known
    rows, counts, is_step = [], Counter(records.numbers), "step" in table.mapping
    for number, job in zip(records.numbers, jobs, strict=True):
        name = (
            table.unguarded(text_of(cells[number][column])) if column < len(cells[number]) else ""
        )
        if not name:
            records.refuse(number, "it is empty, so the row cannot be matched.", "name")
        if job.family not in known.values():
            job = replace(job, family=spelling.get((job.family or "").casefold(), job.family))
        name = job.name if is_step or counts[number] > 1 else name
        rows.append(Order(number, name, job, told.get(number, {})))
    if records.problems:
        records.finish()
    taken = {_WORKED_OUT.get(name, name) for name in table.mapping}
    taken |= {name for name in ("order", "oven_times") if any(getattr(j, name) for j in jobs)}
    keys = [headers.pop(name) for name in ("line", "step") if name in headers]
    notes = [note for note in records.notes if not note.startswith("Each job needs a name")]
    fields = [name for name in JOB if name in taken and name != "name"]
    rows, questions = _in_lots(rows, instance, records, notes), records.questions
    told_by = table.headers[column], table.headers, keys, [*headers.values()]
    return Orders(_apart(rows), fields, *told_by, notes, questions)


def _as_the_scenario(table: Table, instance: Instance) -> None:
    """Read a table's steps as the scenario has them, even if each order has only one left."""
    if table.own or "step" in table.chosen:
        return
    if "step" in table.mapping and table.headers[table.mapping["step"]] in instance.detail_headers:
        table.drop_steps()
    elif "step" not in table.mapping and instance.uses("order"):
        found = steps.with_steps(table.evidence, table.mapping, known=True)
        if "step" in found and table.headers[found["step"]] not in instance.detail_headers:
            table.mapping = found


def _in_lots(
    rows: list[Order], instance: Instance, source: Records, notes: list[str]
) -> list[Order]:
    """Return a row for each lot: those that the scenario has, or new ones for what is too large."""
    kept = lots.as_before([row.job for row in rows], instance.jobs, notes)
    jobs = [lot for row in rows for lot in kept.get(row.job.name, [row.job])]
    gone = (r.job.name for r in rows if status_of(r.progress.get("status", "")) in GONE)
    old = {*instance.lock_of, *gone, *(n for n in instance.by_name if lots.whole_name(n) != n)}
    more = splitting.lots_of(jobs, instance.shop, old, source.quantities)
    if more and not source.table.options.split:
        raise UnansweredError(questions=[splitting.question(more)])
    notes += [splitting.note(more)] * bool(more)
    found = more | {name: lots.joined(own, more) for name, own in kept.items()}
    return [
        row._replace(name=lot.name, job=lot) if lot is not row.job else row
        for row in rows
        for lot in found.get(row.job.name, [row.job])
    ]


def _apart(rows: list[Order]) -> list[Order]:
    """Number apart the jobs that came from one row, which cannot say which of them is running."""
    counts, found = Counter(row.number for row in rows), []
    for k, row in enumerate(rows, 1):
        if counts[row.number] > 1:
            status = row.progress.get("status", "")
            told = {} if status_of(status) == RUNNING else {"status": status}
            found.append(row._replace(number=-k, progress=told))
        else:
            found.append(row)
    return found


def _progress(source: Rows, instance: Instance) -> dict[int, Row]:
    found = dict(source.read([]))
    ovens = {oven.name.casefold(): oven.name for oven in instance.ovens}
    for number, row in found.items():
        if "ran_in" in row and row["ran_in"] not in ovens.values():
            if row["ran_in"].casefold() not in ovens:
                source.refuse(number, f"there is no oven {quoted(row['ran_in'])}.", "ran_in")
            row["ran_in"] = ovens.get(row["ran_in"].casefold())
        started: Fraction | None = row.get("started")
        if started is not None and row.get("ended", started) < started:
            source.refuse(number, "it is before the start.", "ended")
    source.finish()
    return found
