"""Reads an export of orders for a scenario that exists, with what it says of their progress.

An export here is the table of orders from the shop's own system, and not one that pbsched wrote.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from pbsched.cells.text import text_of
from pbsched.errors import InputError, quoted
from pbsched.model import Instance, Job
from pbsched.model.fields import JOB, RECIPE
from pbsched.orders import recipes
from pbsched.reading import loading, profiling
from pbsched.reading.columns import PROGRESS
from pbsched.reading.documents import Document, Source
from pbsched.reading.options import Options
from pbsched.reading.profile import Column, Profile
from pbsched.reading.proposing import headers
from pbsched.reading.rows.items import Records
from pbsched.reading.rows.values import Row

# For each column that only files have, the job's field that is worked out from it.
_WORKED_OUT = {"lead_time": "due", "quantity": "size", "rank": "weight", "step": "after"}
_WORKED_OUT |= {"wait_after": "min_wait"}


class Order(NamedTuple):
    """A job, with the `number` of its row in the file and its `name` as written, which may repeat.

    `progress` has whichever of status, started, ended and ran_in the row gives.
    """

    number: int
    name: str
    job: Job
    progress: Row


@dataclass(frozen=True)
class Orders:
    """An export's `rows`, the `fields` of a job that it gives, and how it was read."""

    rows: list[Order]
    fields: list[str]
    profile: Profile | None = None
    quantities: Mapping[str, Fraction] = field(default_factory=dict)  # By job, its pieces.
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, jobs: list[Job]) -> "Orders":
        """Return whole jobs as rows, of which every field counts."""
        return cls([Order(k, job.name, job, {}) for k, job in enumerate(jobs, 1)], [*JOB][1:])

    def headers(self, *fields: str) -> list[str]:
        """Return the headers of the columns that hold these fields, or else of all."""
        columns = self.profile.columns if self.profile else ()
        return [column.header for column in columns if not fields or column.field in fields]


def known_profile(instance: Instance) -> Profile:
    """Return the profile by which a scenario's orders were read.

    If it has none, the headers of its details are at least known to be unused columns.
    """
    if instance.profile is not None:
        return Profile.from_data(instance.profile)

    def is_spare(header: str) -> bool:
        title = headers.parse(header)
        is_used = title.whole("jobs").field == "name" or title.progress in PROGRESS
        return not (is_used or header == recipes.DETAIL)

    return Profile(columns=[*map(Column, filter(is_spare, instance.detail_headers))])


def load_orders(source: Source, options: Options, instance: Instance) -> Orders:
    """Return the orders in a file, or raise what is in doubt."""
    encoding = options.encoding or known_profile(instance).encoding
    found = read_export(Document(source, encoding), options, instance)
    found.check()
    return of_export(found, instance)


def of_export(found: loading.Reading, instance: Instance) -> Orders:
    """Return the orders of a table that has been read with no doubt left, with their progress."""
    records, jobs = found.records["jobs"], found.jobs_as_listed
    table, ovens = records.table, {oven.name for oven in instance.ovens}
    column = table.places.get("name", table.places.get("order"))
    orders, counts = [], Counter(records.numbers)
    for row, job in zip(records.rows, jobs, strict=True):
        name = job.name
        # Reading renames a job that repeats a name, but rows are matched by the name as written.
        if column is not None and not table.has_steps and counts[row.number] == 1:
            name = table.unguarded(text_of(row.cells[column]))
        if not name:
            records.refuse(row, "it is empty, so the row cannot be matched.", "name")
        if "ran_in" in row and row["ran_in"] not in ovens:
            records.refuse(row, f"there is no oven {quoted(row['ran_in'])}.", "ran_in")
        if row.keys() >= {"started", "ended"} and row["ended"] < row["started"]:
            records.refuse(row, "it is before the start.", "ended")
        orders.append(Order(row.number, name, job, row.only(PROGRESS)))
    if records.problems:
        records.finish()
    fields = fields_given(records, jobs)
    return Orders(orders, fields, table.profile, records.quantities, found.notes)


def read_export(document: Document, options: Options, instance: Instance) -> loading.Reading:
    """Read a table of jobs by the scenario's profile, in its calendar, units and spellings."""
    known, given = known_profile(instance), vars(instance)
    with document.naming():
        if document.data is not None:
            raise InputError("This is a scenario. The orders must be a table.")
        name = options.sheet or (known.sheet if document.named(known.sheet) else None)
        sheet = document.sheet_for("jobs", name)
    shop = profiling.shop_of(given, instance.calendar)._replace(has_steps=instance.uses("order"))
    found = loading.Reading(
        profiling.propose_all({"jobs": (document, sheet)}, options, shop, [known])
    )
    table = found.tables["jobs"]
    if not instance.ovens:
        table.profile = table.profile.without("ovens", "ran_in")
    found.context, found.doubts = loading.context_of(given, found.tables), [*table.doubts]
    found.notes = [] if table.is_known else [*document.notes]
    if not table.places.keys() & {"name", "order"}:
        found.problems.append(
            f"No column names the orders, so they cannot be matched. {table.found()} "
            "Choose the column (--columns name=HEADER)."
        )
    with found.collecting(document):
        found.take("jobs", found.context)
    if not table.rows:
        found.problems.append("The table of orders has no rows.")
    # The update matches rows by their names as written, so the note on renaming does not apply.
    found.notes = [note for note in found.notes if not note.startswith("Each job needs a name")]
    return found


def fields_given(records: Records, jobs: Sequence[Job]) -> list[str]:
    """Return the fields of these jobs that their table gives, by a column or through a recipe."""
    table = records.table
    given = {_WORKED_OUT.get(name, name) for name in table.places}
    if table.profile.exact_times:
        given.add("max_time")
    indirect = ["order", "after", *(RECIPE if records.context.recipes else ["oven_times"])]
    given |= {
        n for n in indirect if n in JOB and any(getattr(j, n) != JOB[n].default for j in jobs)
    }
    return [name for name in JOB if name in given and name != "name"]
