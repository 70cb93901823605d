"""Reads a scenario's files, for the app, the command and Python alike."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import settings_of
from pbsched.cells.units import symbol_of, unit_named
from pbsched.errors import InputError, counted, listed, quoted, within
from pbsched.model import Calendar, Job, Oven, fields
from pbsched.model.plans import AnyPlan
from pbsched.model.times.calendar import SECONDS
from pbsched.orders import lots
from pbsched.reading import checks, profiling, schedule_sheet, splitting, tables
from pbsched.reading.columns import title_of
from pbsched.reading.documents import CALENDAR, MEMORY_SHEET, SETTINGS_SHEET, Document, Source
from pbsched.reading.options import Answer, Options, Question, UnansweredError, accept
from pbsched.reading.profile import DATE, DATED_WORKBOOK, SCHEDULE_CSV, UTC, Profile
from pbsched.reading.profiling import Sources
from pbsched.reading.proposing import layout
from pbsched.reading.proposing.evidence import Shop
from pbsched.reading.rows import ovens as of_ovens
from pbsched.reading.rows.items import Records
from pbsched.reading.rows.values import Context, Rows
from pbsched.reading.shapes import events
from pbsched.reading.statuses import GONE
from pbsched.reading.tables import Table
from pbsched.scenarios import kept_plan, scenario, strict_json

_IF_EMPTY = {"hours": "the oven is always open", "ovens": "there is one oven"}
_IF_EMPTY |= dict.fromkeys(["setups", "recipes", "locked"], "there are none")


@dataclass
class Reading:
    """The result of reading. It has all the `arguments` of `Instance` unless it has problems.

    `tables` and `records` are by kind of table. The first are the cells with their profiles, and
    the second the readers that have turned those into values.
    """

    tables: dict[str, Table] = field(default_factory=dict)
    context: Context = field(default_factory=Context)
    arguments: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[Question] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    records: dict[str, Records] = field(default_factory=dict)
    jobs_as_listed: Sequence[Job] = ()  # Before any is split into lots.

    @property
    def is_whole(self) -> bool:
        """Whether all has been read, though the user may have yet to confirm how."""
        return not (self.problems or any(doubt.blocks for doubt in self.doubts))

    def proposals(self) -> list[str]:
        """Return a line for each table of a file, which says how its columns are read."""
        return [
            f"{fields.TABLES[kind][0]}: {table.reading() or 'no column is used'}."
            for kind, table in self.tables.items()
            if table.is_new and not table.spots
        ]

    def check(self) -> None:
        """Raise an InputError if a doubt is open or anything is wrong. It shows the proposal."""
        if self.doubts:
            said = [*self.problems, *self.proposals()]
            if self.is_whole:
                said.append(
                    "Nothing was planned. To take this proposal as it stands, add --accept-all."
                )
            raise UnansweredError(*said, questions=self.doubts)
        if self.problems:
            raise InputError(*self.problems)

    @contextmanager
    def collecting(self, document: Document | None = None) -> Iterator[None]:
        """Record the problems and the questions that the block raises, after the file's name."""
        try:
            yield
        except InputError as error:
            problems = error.problems
            if isinstance(error, UnansweredError):
                self.doubts += error.questions
                problems = error.other_problems
            self.problems += map(document.with_name, problems) if document else problems

    def take(self, kind: str, context: Context) -> None:
        """Read the table of this kind into the arguments."""
        self.records[kind] = records = Records(self.tables[kind], context)
        self.arguments[kind] = items = records.items()
        if kind == "jobs":
            self.jobs_as_listed = items
        if not records.table.is_known:
            self.notes += records.notes


def read(
    document: Document,
    sources: Sources,
    options: Options,
    settings: Mapping[str, object] = {},
    kept: Mapping[str, Any] = {},
    known: Iterable[Profile] = (),
) -> Reading:
    """Read a scenario or a workbook's settings from the `document`, and the tables in `sources`.

    The typed `settings` replace the document's. The arguments in `kept` count where no file gives
    another. A table that has the headers of a `known` profile is read by it.
    """
    found = Reading()
    with document.naming():
        given = found.arguments = {**kept, **_stored_arguments(document, options, found.notes)}
    calendar = given.get("calendar") or Calendar(
        options.origin, options.unit or "hour", options.zone
    )
    limits = {**given, **{key: each for key, each in settings.items() if each}}
    shop = profiling.shop_of(limits, calendar)
    found.tables = profiling.propose_all(sources, options, shop, known)
    if "calendar" not in given and not options.unit:
        calendar = _in_the_tables_unit(calendar, found)
    context = found.context = context_of(given | {"calendar": calendar}, found.tables)
    given["calendar"] = calendar
    # The ovens and the recipes come first, because the other tables refer to them.
    for kind in sorted(sources, key=lambda kind: kind not in ("ovens", "recipes")):
        with found.collecting(source := sources[kind][0]):
            _read_table(found, kind, source, options, is_main=source is document)
    if not any(table.is_known for table in found.tables.values()):
        files = dict.fromkeys(file for file, _ in sources.values())
        found.notes[:0] = [note for file in files for note in file.notes]
    cells = CellReader(calendar, options.decimal or ".", day_first=options.day_first)
    cells.size_unit = unit_named(context.size_unit)
    with found.collecting():
        given |= settings_of(settings, cells)
        found.notes += cells.notes.values()
        given["size_unit"] = symbol_of(cells.size_unit) if cells.size_unit else ""
    if found.is_whole:
        with found.collecting(document):
            _reconcile(found, document, options)
    found.doubts += _other_sheets(document, sources, options, found.notes)
    found.doubts.sort(key=lambda doubt: not doubt.blocks)
    return found


def _stored_arguments(document: Document, options: Options, notes: list[str]) -> dict[str, Any]:
    """Return the arguments that a scenario gives, or the settings of one of our workbooks."""
    if document.data is not None:
        notes += document.notes
        return scenario.arguments(document.data, options.origin, options.unit, options.zone)
    if not (own := document.settings):
        return {}
    with within(SETTINGS_SHEET):
        origin, unit, zone = (getattr(options, key) or own.get(key) for key in CALENDAR)
        calendar = Calendar(origin, unit or "hour", zone)
        dated = document.holds_dates
        cells = CellReader(document.calendar if dated else calendar, exported=True, dated=dated)
        typed = {k: v for k, v in own.items() if k not in ("format", *CALENDAR)}
        given = settings_of(typed, cells) | {"calendar": calendar}
    if sheet := document.named(MEMORY_SHEET):
        with within(MEMORY_SHEET):
            # The sheet holds one JSON text, cut into cells that each have a bar at both ends.
            kept = strict_json.parse_json("".join(str(row[0])[1:-1] for row in sheet.rows[1:]))
            given |= strict_json.checked(kept, scenario.REMEMBERED)
    return given


def context_of(given: Mapping[str, Any], found: Mapping[str, Table]) -> Context:
    """Return what the tables that were `found` share with the arguments that they join."""
    units = [
        found[k].column_of(n).unit
        for k, n in (("jobs", "size"), ("ovens", "capacity"))
        if k in found
    ]
    size_unit = next(filter(None, [given.get("size_unit"), *units]), "")
    context = Context(given["calendar"], size_unit, given.get("recipes", ()))
    for oven in () if "ovens" in found else given.get("ovens", ()):
        context.ovens.add(oven.name, oven.name)
    for family in filter(None, {job.family: None for job in given.get("jobs", ())}):
        context.families.add(family, family)
    return context


def _in_the_tables_unit(calendar: Calendar, found: Reading) -> Calendar:
    """Return the calendar in minutes or days, if every header that names a unit names that."""
    # Set-ups and stops are often in minutes where the jobs are in hours.
    telling = [t for kind, t in found.tables.items() if kind not in ("setups", "forbidden")]
    named = {
        table.column_of(name).seconds
        for table in telling
        for name, field in table.fields.items()
        if field.is_moment or field.kind == "length"
    }
    unit = next((name for name in SECONDS if named - {None} == {SECONDS[name]}), "hour")
    if unit != "hour" and not any(table.is_known for table in telling):
        found.notes.append(
            f"All times are in {unit}s, as their columns are. You can choose another unit (--unit)."
        )
    return Calendar(calendar.origin, unit, calendar.zone)


def _read_table(
    found: Reading, kind: str, source: Document, options: Options, *, is_main: bool
) -> None:
    """Read the table of this kind into `found`. Its `source` may not be the main file."""
    context = found.context
    if kind == "jobs" and "recipes" in found.tables and "recipes" not in found.arguments:
        return  # Their mistakes would be reported again for each job.
    if source.events:
        found.tables[kind] = events.table_of(source.events, context.calendar, options)
    table = found.tables[kind]
    found.doubts += table.doubts
    if table.profile.source == DATED_WORKBOOK and is_main:  # Another origin moves its dates.
        context = replace(context, calendar=source.calendar)
    # A workbook of an earlier format has each time twice, as a number and as a date.
    elif "origin" in source.settings and not source.holds_dates:
        schedule_sheet.take_edited_dates(table, source)
    elif kind == "jobs":
        context.recipes = found.arguments.get("recipes", ())
        _leave_out_finished(table, context, found.notes)
    found.take(kind, context)


def _leave_out_finished(table: Table, context: Context, notes: list[str]) -> None:
    """Drop from a table of jobs the orders that are wholly finished or cancelled."""
    if (k := table.places.get("status")) is None:
        return
    source = Rows(table, context)
    status, rows = source.converter("status"), source.lines()
    orders: list[object] = [number for number, _ in rows]
    if (order := table.places.get("order")) is not None:
        name = table.places.get("name", order)  # A row that names no order is one by itself.
        orders = [row[order] or row[name] or (number,) for number, row in rows]
    going = {o for o, (_, row) in zip(orders, rows, strict=True) if status(row[k]) not in GONE}
    if gone := len({*orders} - going):
        notes.append(
            f"Left out {counted(gone, 'order')} that the statuses say are finished or cancelled."
        )
    table.rows = [row for o, row in zip(orders, table.rows, strict=True) if o in going]


def _reconcile(found: Reading, document: Document, options: Options) -> None:
    """Apply the rules that concern several tables at once, when all have been read."""
    given, jobs, notes = found.arguments, found.tables.get("jobs"), found.notes
    if jobs and not given.get("ovens"):
        _list_ovens(found, jobs)
    ovens = found.records["ovens"].rows if "ovens" in found.records else ()
    if allowed := {row["name"]: row["families"] for row in ovens if "families" in row}:
        of_ovens.allow(given, allowed, notes)
    if jobs and document.settings:
        notes += schedule_sheet.differences(document, given["jobs"])
        given |= schedule_sheet.plan_of(document, notes, has_ovens=bool(given.get("ovens")))
    elif jobs and jobs.is_own:
        notes += schedule_sheet.stale_due_dates(jobs, given["calendar"])
        if jobs.profile.source == SCHEDULE_CSV:
            cure = "A schedule holds no capacities: give them, or open the workbook."
            notes += (f"{each.text} {cure}" for each in checks.missing_limits(jobs, given))
        if "locked" in jobs.headers and "locked" not in found.tables:
            notes.append(
                "The schedule marks batches as locked, but only its jobs were read. "
                "Give it with --locked too, or open the workbook, to keep the locks."
            )
    elif jobs:
        given["profile"] = jobs.profile.to_data()
        notes += checks.overstays(jobs, given)
        # Due dates on the calendar are a real shop's, so by default it counts how late a job is.
        dated = {name for name in jobs.places if jobs.column_of(name).unit in (DATE, UTC)}
        if "due" in dated or ("release" in dated and "lead_time" in jobs.places):
            given.setdefault("objective", "total_weighted_tardiness")
    for kind in found.tables:
        if kind in _IF_EMPTY and not given[kind]:
            notes.append(f"The table of {title_of(kind)} has no rows, so {_IF_EMPTY[kind]}.")
    kept_plan.without_unknown(given, notes)
    found.doubts[:0] = options.unanswered(checks.doubts(found.tables, given))
    begun = {name for lock in given.get("locked", ()) for name in lock.jobs}
    quantities = found.records["jobs"].quantities if jobs else {}
    if parts := splitting.lots_of(given.get("jobs", ()), lots.shop_of(given), begun, quantities):
        if not (options.split or (jobs and jobs.profile.split)):
            found.doubts.append(splitting.question(parts))
            return
        given["jobs"] = lots.joined(given["jobs"], parts)
        notes.append(splitting.note(parts))
        # The plan may still name the jobs that have just become lots.
        kept_plan.without_unknown(given, [])


def _list_ovens(found: Reading, jobs: Table) -> None:
    """Make an oven of each name that the jobs give, for a scenario that lists no ovens."""
    ran = jobs.texts(jobs.headers.index("oven")) if jobs.is_own and "oven" in jobs.headers else []
    items: Sequence[Any] = [*found.arguments["jobs"], *found.arguments.get("recipes", ())]
    allowed = (name for item in items for name in (*(item.ovens or ()), *item.oven_times))
    names = dict.fromkeys(filter(None, [*map(jobs.unguarded, ran), *allowed]))
    if not (names and (ran or "ovens" in jobs.places)):
        return
    found.arguments["ovens"] = [*map(Oven, names)]
    if not jobs.is_known:
        found.notes.append(
            f"The table names {listed(map(quoted, names))}, but not their capacities, costs or "
            "hours. List the ovens (--ovens) to have those."
        )


def _other_sheets(
    document: Document, sources: Sources, options: Options, notes: list[str]
) -> list[Question]:
    """Note the sheets that were not read, and return a doubt for each that looks needed."""
    used = {sheet.name: kind for kind, (source, sheet) in sources.items() if source is document}
    others = [s.name for s in document.sheets if s.name not in used and any(tables.lines(s))]
    if document.settings or not others:
        return []
    notes.append(
        f"Of the sheets, read {listed(map(quoted, used))}, and not {listed(map(quoted, others))}."
    )
    doubts = []
    for kind, sheet in document.kinds:
        if sheet.name in others and kind in used.values() and not (sheet.hidden or options.sheet):
            text = f"The sheet {quoted(sheet.name)} is not read, though it is like one that is."
            answers = [Answer("Read it instead", "sheet", sheet.name)] if kind == "jobs" else []
            doubts.append(Question(sheet.name, text, [*answers, accept(sheet.name)]))
    return options.unanswered(doubts)


def load_plan(
    source: Source, options: Options, *, has_ovens: bool = True
) -> tuple[AnyPlan, list[str]]:
    """Return the plan of a scenario, or of a table with the columns job, batch and perhaps oven.

    The notes on it come second.
    """
    document = Document(source, options.encoding)
    with document.naming():
        if document.data is not None:
            saved = scenario.from_data(document.data, notes := [*document.notes])
            if not saved.plan:
                raise InputError("This scenario holds no plan.", *notes)
            return saved.plan, notes
        sheet = document.sheet_for("plan")
        head = layout.find(sheet, "plan")
        chosen = {
            n: h
            for n, h in options.columns.items()
            if n == "batch" or (n == "oven" and h and head.headed(h) is not None)
        }
        # No other column can bear on which jobs share a batch.
        options = replace(options, columns=chosen, accept_all=True)
        table = profiling.table_of(
            document, sheet, "plan", options, Shop(ovens=["any"] if has_ovens else []), None
        )
        records = Records(table, Context())
        records.check_columns()
        return records.plan(), [*document.notes, *records.notes]
