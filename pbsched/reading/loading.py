"""The one reader, behind the upload box, pasted cells, the command line and `read_instance`."""

import os
import warnings
from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from datetime import date
from pathlib import Path

from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import settings_of
from pbsched.errors import InputError, InputWarning, Located, within
from pbsched.model import Calendar, Instance, fields
from pbsched.model.numbers import Number
from pbsched.model.plans import AnyPlan
from pbsched.reading import choices, gathering, meaning
from pbsched.reading.contents import BESIDE_JOBS, Document
from pbsched.reading.files.frames import Frame
from pbsched.reading.gathering import read as read
from pbsched.reading.options import Only
from pbsched.reading.options import Options as Options
from pbsched.reading.rows import families, masses
from pbsched.reading.rows.items import Records
from pbsched.reading.tables import Table
from pbsched.scenarios import scenario

Source = str | os.PathLike[str] | bytes
SourceOrFrame = Source | Frame
_IF_EMPTY = {
    "hours": "The table of opening hours has no rows, so the oven is always open.",
    "ovens": "The table of ovens has no rows, so there is one oven.",
    "setups": "The table of set-ups has no rows, so there are none.",
    "recipes": "The table of recipes has no rows, so there are none.",
    "locked": "The table of locked batches has none, so every job is planned.",
}


def content_of(source: SourceOrFrame) -> bytes | Frame:
    if not isinstance(source, str | os.PathLike):
        return source
    try:
        with Path(source).open("rb") as file:
            return file.read(fields.MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"The file cannot be opened: {getattr(error, 'strerror', error)}."
        ) from None


def naming(source: SourceOrFrame) -> AbstractContextManager[None]:
    """Put the file's name in front of every problem raised inside the block."""
    return within(Path(source).name) if isinstance(source, str | os.PathLike) else nullcontext()


def _in_its_file(problem: str, beside: Mapping[str, SourceOrFrame], source: SourceOrFrame) -> str:
    """A problem between tables, after the name of the file that holds the row in question."""
    file = beside.get(problem.spot.table, source) if isinstance(problem, Located) else source
    return f"{Path(file).name}: {problem}" if isinstance(file, str | os.PathLike) else problem


def load(
    source: SourceOrFrame,
    options: Options,
    beside: Mapping[str, SourceOrFrame | None] | None = None,
    **settings: object,
) -> tuple[Instance, list[str], list[Table]]:
    """The instance, the notes followed by the open questions, and the tables that were read.

    `beside` has further files by their kind of table. They and the `settings` replace the source's.
    """
    files = {kind: file for kind, file in (beside or {}).items() if file is not None}
    with naming(source):
        document = Document(content_of(source), options.encoding)
        found = {} if document.data is not None else document.found(options.sheet)
        if found and "jobs" not in found:
            if "base_time" not in options.columns:
                raise _other_kind(next(iter(found.values())), "jobs")
            found = {"jobs": document.best("jobs")}
    own = {kind: table for kind, table in found.items() if kind not in files}
    found, documents = dict(own), {}
    for kind, file in files.items():
        with naming(file):
            documents[kind] = Document(content_of(file), options.encoding)
            found[kind] = _table_beside(kind, documents[kind], options)
    choices.check([*found.values()], options)
    for kind, table in found.items():
        with naming(files.get(kind, source)):
            choices.apply(table, found.values(), options)
    if "jobs" in found:
        limited = bool(settings.get("space_capacity")) or choices.limits_space(found)
        choices.settle_space(found["jobs"], limited=limited)
    ovens, recipes = gathering.oven_names(found), []
    if "recipes" in files and own:  # The jobs need them, and they need the jobs' unit of time.
        with naming(source):
            same = _in(options, gathering.calendar_of(document, options, own, []))
        with naming(files["recipes"]):
            alone = {"recipes": found["recipes"]}
            recipes = read(documents["recipes"], same, alone, ovens=ovens).arguments["recipes"]
    with naming(source):
        reading = read(document, options, own, ovens=ovens, recipes=recipes)
    if not own and (options.sheet or (options.columns and not files)):
        reading.notes.append("A scenario has no sheets or columns, so that choice was not used.")
    calendar = reading.arguments["calendar"]
    if "ovens" not in found:
        ovens = [oven.name for oven in reading.arguments.get("ovens", ())]
    for kind, file in files.items():
        with naming(file):
            more = read(documents[kind], _in(options, calendar), {kind: found[kind]}, ovens=ovens)
        reading.arguments[kind] = more.arguments[kind]
        reading.notes += more.notes
        reading.questions += more.questions
        reading.allowed = more.allowed if kind == "ovens" else reading.allowed
        if kind in _IF_EMPTY and not more.arguments[kind]:
            reading.notes.append(_IF_EMPTY[kind])
    cells = CellReader(calendar, options.decimal or ".", day_first=options.day_first)
    cells.size_unit = masses.unit_of(found["jobs"], "size") if "jobs" in found else None
    reading.arguments |= settings_of(settings, cells)
    reading.notes += cells.notes.values()
    with naming(source):
        gathering.reconcile(reading, found)
        offer = gathering.split(reading, options)
    try:
        instance = Instance(**reading.arguments)
    except InputError as error:
        problems = (_in_its_file(each, files, source) for each in error.problems)
        raise InputError(*problems, *([str(offer)] if offer else [])) from None
    if "setups" in found and not found["setups"].exported:
        reading.notes += families.idle_setups(instance)
    if not (options.match_case or (own and own["jobs"].own)):
        reading.notes += families.twins(instance) + families.unknown_last(instance)
    if own and own["jobs"].ours and "locked" in own["jobs"].headers and "locked" not in found:
        reading.notes.append(
            "The schedule marks batches as locked, but only its jobs were read. "
            "Give it with --locked too, or open the workbook, to keep the locks."
        )
    return instance, [*reading.notes, *map(str, reading.questions)], list(found.values())


def _in(options: Options, calendar: Calendar) -> Options:
    return replace(options, origin=calendar.origin, unit=calendar.unit, zone=calendar.zone)


def _table_beside(kind: str, document: Document, options: Options) -> Table:
    table = document.best(kind)
    sheet = next(sheet for sheet in document.sheets if sheet.name == table.name)
    if (
        table.usable
        and kind not in ("locked", "recipes")
        and meaning.FIELDS[kind][0] not in options.columns
    ):
        held = document.holds(sheet)
        # Families may be numbers, as the ends of an interval are.
        alike = (kind, held) == ("setups", "forbidden")
        alike |= (kind, held) == ("hours", "forbidden") and not table.speaks_of_stops
        if held in BESIDE_JOBS and held != kind and not alike:
            raise _other_kind(document.table(held, sheet), kind)
        if (kind, held) == ("ovens", "jobs") and len(document.table(held, sheet).mapping) > 2:
            raise InputError(f"This looks like a table of jobs, not of ovens. {table.found()}")
    return table


def _other_kind(table: Table, wanted: str) -> InputError:
    first = "base_time" if wanted == "jobs" else meaning.FIELDS[wanted][0]
    return InputError(
        f"This looks like a table of {fields.TABLES[table.kind][0].lower()}. {table.found()} "
        f"Give it with --{table.kind} beside a job table, or use --columns {first}=HEADER."
    )


def load_plan(
    source: Source, options: Options, *, has_ovens: bool = True
) -> tuple[AnyPlan, list[str]]:
    """Return the plan of a scenario, or of a table with the columns job, batch and perhaps oven.

    The notes on it come second.
    """
    with naming(source):
        document = Document(content_of(source), options.encoding)
        if document.data is not None:
            saved = scenario.from_data(document.data, notes := [*document.notes])
            if not saved.plan:
                raise InputError("This scenario holds no plan.", *notes)
            return saved.plan, notes
        table = document.best("plan")
        chosen = {"batch": options.columns["batch"]} if "batch" in options.columns else {}
        if (oven := options.columns.get("oven")) and table.headed(oven) is not None:
            chosen["oven"] = oven
        table.remap(chosen)
        choices.keep_only(table, options.only)
        table.options, table.has_ovens = options, has_ovens
        if not has_ovens:
            table.mapping.pop("oven", None)
        records = Records(table, Calendar(), options.decimal)
        return records.plan(), [*document.notes, *records.notes, *map(str, records.questions)]


def read_instance(
    source: SourceOrFrame,
    *,
    forbidden: SourceOrFrame | None = None,
    objective: str | None = None,
    rate: Number | None = None,
    start: Number | None = None,
    capacity: Number | None = None,
    origin: date | str | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    hours: SourceOrFrame | None = None,
    outside_hours: str | None = None,
    rate_from: str | None = None,
    horizon: Number | date | None = None,
    zone: str | None = None,
    ovens: SourceOrFrame | None = None,
    setups: SourceOrFrame | None = None,
    running_cost: Number | None = None,
    only: Only | None = None,
    column_unit: Mapping[str, str] | None = None,
    accept: Collection[str] = (),
    year_first: bool = False,
    match_case: bool = False,
    locked: SourceOrFrame | None = None,
    space_capacity: Number | None = None,
    allowance: Number | None = None,
    margin: Number | None = None,
    recipes: SourceOrFrame | None = None,
    split: bool = False,
) -> Instance:
    """Read a scenario or a job table.

    The keywords are the command line's options of the same names. One that is left out keeps what
    the file says, or what is inferred from it.

    Parameters
    ----------
    source
        The file's path, its bytes, or a pandas DataFrame. That is read like a sheet whose first row
        is the header, with its index unless that is of whole numbers and has no name.
    forbidden, hours, ovens, setups, locked, recipes
        A table, in any of those forms, that replaces the source's table of that name. The
        forbidden intervals may be an iCalendar file.
    capacity, space_capacity, allowance, margin
        These replace the `Instance` arguments of the same names.
    objective, rate, rate_from, start, horizon, running_cost, outside_hours
        So do these. With an origin, the start and the horizon may be dates.
    origin, unit, zone
        These replace the `Calendar` arguments of the same names. A saved scenario holds times from
        0, so another origin moves all its dates.
    sheet
        The name of the workbook's sheet of jobs.
    columns
        For each field, such as "base_time", its column's header, letter or number. None means that
        no column holds the field.
    only
        For each header, a value or a list of them. Only rows with such a value are kept.
    column_unit
        For each header, the unit of its column, such as "min", "8 h", "h:mm" or "date".
    accept
        The headers of the columns to take as they were read, with no questions about them.
    decimal
        The decimal mark, "." or ",".
    day_first
        Whether 02/03/2027 is 2 March, and not 3 February.
    year_first
        Whether 27-03-04 is 4 March 2027.
    match_case
        Whether families that differ only in case or spacing are kept apart.
    split
        Whether an order that is too large for its ovens is split into lots.
    encoding
        The encoding of a text file, such as "cp1252".

    Returns
    -------
    Instance
        The scenario that the files and the keywords describe.

    Raises
    ------
    InputError
        If a file cannot be opened or understood, a value is not valid, or a question must be
        answered first.

    Warns
    -----
    InputWarning
        For whatever is skipped, renamed or inferred, and for each question that is left open.
    """
    answers = only or {}, column_unit or {}, accept or (), year_first, match_case, split
    options = Options(
        origin, unit, sheet, columns or {}, decimal, day_first, encoding, zone, *answers
    )
    settings = {"objective": objective, "rate": rate, "start": start, "capacity": capacity}
    more = {"outside_hours": outside_hours, "rate_from": rate_from, "horizon": horizon}
    more |= {"space_capacity": space_capacity, "allowance": allowance, "margin": margin}
    beside = {"forbidden": forbidden, "hours": hours, "ovens": ovens, "setups": setups}
    beside |= {"locked": locked, "recipes": recipes}
    instance, notes, _ = load(
        source, options, beside, **settings, **more, running_cost=running_cost
    )
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return instance
