"""The one reader, behind the upload box, pasted cells, the command line and `read_instance`."""

import os
import warnings
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from pathlib import Path
from typing import Any

from pbsched.cells.parsing import CellReader, text_of
from pbsched.cells.settings import settings_of
from pbsched.errors import InputError, InputWarning, listed, quoted, within
from pbsched.model import Calendar, Instance, Job, Oven, fields
from pbsched.model.numbers import Number
from pbsched.model.times.calendar import SECONDS
from pbsched.reading import choices, meaning, tables
from pbsched.reading.choices import Only
from pbsched.reading.choices import Options as Options
from pbsched.reading.contents import BESIDE_JOBS, CALENDAR, SHEETS, Document
from pbsched.reading.items import Batches, Records
from pbsched.reading.tables import Table
from pbsched.scenarios import scenario

Source = str | os.PathLike[str] | bytes
_IF_EMPTY = {
    "hours": "The table of opening hours has no rows, so the oven is always open.",
    "ovens": "The table of ovens has no rows, so there is one oven.",
    "setups": "The table of set-ups has no rows, so there are none.",
}


@dataclass
class Reading:
    """The arguments of `Instance` that a file gave, and a word on all that was not plain."""

    arguments: dict[str, Any]
    notes: list[str]


def read(
    document: Document, options: Options, found: Mapping[str, Table], *, has_ovens: bool = False
) -> Reading:
    """Read a scenario, or the tables `found` in the document.

    With `has_ovens`, the ovens that the tables may name are listed somewhere else.
    """
    notes, problems = list(document.notes), list[str]()
    if document.data is not None:
        given = options.origin, options.unit, options.zone
        return Reading(scenario.arguments(document.data, *given), notes)
    own = document.settings()
    unit = options.unit or own.get("unit") or _unit_named(found, notes)
    calendar = Calendar(options.origin or own.get("origin"), unit, options.zone or own.get("zone"))
    arguments: dict[str, Any] = {"calendar": calendar}
    settings = {k: v for k, v in own.items() if k not in ("format", *CALENDAR)}
    arguments |= settings_of(settings, CellReader(calendar, exported=True))
    used = dict(found)
    if own and (curve := document.named(SHEETS["cost_curve"])):
        used["cost_curve"] = document.table("cost_curve", curve)
    has_ovens = has_ovens or _lists_ovens(found)
    ran = None if has_ovens else _with_ovens_that_ran(found.get("jobs"))
    for key, table in used.items():
        if not (has_ovens or ran):
            choices.without_ovens(table)
        try:
            records = Records(table, calendar, options.decimal, options.day_first)
            arguments[key] = records.items()
            notes += records.notes + _conversions(table, calendar)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    if ran:
        arguments["ovens"] = _ovens_named(ran, arguments["jobs"], notes)
    names = {table.name for table in used.values()}
    others = [
        s.name
        for s in document.sheets
        if s.name not in names and not all(map(tables.is_blank, s.rows))
    ]
    if others and not own:
        notes.append(
            f"Of the sheets, read {listed(map(quoted, sorted(names)))}, "
            f"and not {listed(map(quoted, others))}."
        )
    return Reading(arguments, notes)


def _lists_ovens(found: Mapping[str, Table]) -> bool:
    return "ovens" in found and bool(found["ovens"].rows)


def _with_ovens_that_ran(table: Table | None) -> Table | None:
    """The table, if it is our own export of a schedule with ovens."""
    return table if table and table.ours and "oven" in table.headers else None


def _ovens_named(table: Table, jobs: list[Job], notes: list[str]) -> list[Oven]:
    ran = (table.unguarded(text_of(cell)) for cell in table.column(table.headers.index("oven")))
    names = dict.fromkeys(filter(None, [*ran, *(name for job in jobs for name in job.ovens or ())]))
    if names:
        notes.append(
            f"The schedule names {listed(map(quoted, names))}, but not their capacities, costs or "
            "hours. List the ovens (--ovens), or open the workbook, to have those."
        )
    return [*map(Oven, names)]


def _header_units(table: Table) -> dict[str, Fraction]:
    times = (name for name, f in table.fields.items() if f.is_moment or f.kind == "length")
    headers = [table.headers[table.mapping[name]] for name in times]
    return {header: table.units[header] for header in headers if header in table.units}


def _unit_named(found: Mapping[str, Table], notes: list[str]) -> str:
    """The hour, unless every header that names a unit names the same other one."""
    # Set-ups are often in minutes where all else is in hours.
    telling = (table for table in found.values() if table.kind != "setups")
    named = {unit for table in telling for unit in _header_units(table).values()}
    unit = next((name for name, seconds in SECONDS.items() if named == {seconds}), "hour")
    if unit != "hour":
        notes.append(
            f"All times are in {unit}s, as the headers say. You can choose another unit (--unit)."
        )
    return unit


def _conversions(table: Table, calendar: Calendar) -> list[str]:
    other = [
        quoted(h) for h, unit in _header_units(table).items() if unit != SECONDS[calendar.unit]
    ]
    message = (
        f"Converted {listed(other)} to {calendar.unit}s. "
        f"Columns that name no unit are taken to be in {calendar.unit}s."
    )
    return [message] if other else []


def content_of(source: Source) -> bytes:
    if isinstance(source, bytes):
        return source
    try:
        with Path(source).open("rb") as file:
            return file.read(fields.MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"The file cannot be opened: {getattr(error, 'strerror', error)}."
        ) from None


def _naming(source: Source) -> AbstractContextManager[None]:
    return nullcontext() if isinstance(source, bytes) else within(Path(source).name)


def load(
    source: Source,
    options: Options,
    beside: Mapping[str, Source | None] | None = None,
    **settings: object,
) -> tuple[Instance, list[str], list[Table]]:
    """The instance, the notes, and the tables that were read.

    `beside` has further files by their kind of table. They and the `settings` replace the source's.
    """
    files = {kind: file for kind, file in (beside or {}).items() if file is not None}
    with _naming(source):
        document = Document(content_of(source), options.encoding)
        found = {} if document.data is not None else document.found(options.sheet)
        if found and "jobs" not in found:
            if "base_time" not in options.columns:
                raise _other_kind(next(iter(found.values())), "jobs")
            found = {"jobs": document.best("jobs")}
    own = {kind: table for kind, table in found.items() if kind not in files}
    found, documents = dict(own), {}
    for kind, file in files.items():
        with _naming(file):
            documents[kind] = Document(content_of(file), options.encoding)
            found[kind] = _table_beside(kind, documents[kind], options)
    choices.check_only([*found.values()], options.only)
    for kind, table in found.items():
        with _naming(files.get(kind, source)):
            table.remap(choices.columns_for(table, found.values(), options.columns))
            choices.keep_only(table, options.only)
    with _naming(source):
        reading = read(document, options, own, has_ovens=_lists_ovens(found))
    if not own and (options.sheet or (options.columns and not files)):
        reading.notes.append("A scenario has no sheets or columns, so that choice was not used.")
    calendar = reading.arguments["calendar"]
    same = replace(options, origin=calendar.origin, unit=calendar.unit, zone=calendar.zone)
    has_ovens = _lists_ovens(found) if "ovens" in found else bool(reading.arguments.get("ovens"))
    for kind, file in files.items():
        with _naming(file):
            more = read(documents[kind], same, {kind: found[kind]}, has_ovens=has_ovens)
        reading.arguments[kind] = more.arguments[kind]
        reading.notes += more.notes
        if kind in _IF_EMPTY and not more.arguments[kind]:
            reading.notes.append(_IF_EMPTY[kind])
    arguments = reading.arguments | settings_of(
        settings, CellReader(calendar, options.decimal or ".", day_first=options.day_first)
    )
    with _naming(source):
        instance = Instance(**arguments)
    if "setups" in found and not found["setups"].exported:
        reading.notes += _idle_families(instance)
    return instance, reading.notes, list(found.values())


def _table_beside(kind: str, document: Document, options: Options) -> Table:
    table = document.best(kind)
    sheet = next(sheet for sheet in document.sheets if sheet.name == table.name)
    if table.usable and meaning.FIELDS[kind][0] not in options.columns:
        held = document.holds(sheet)
        # Families may be numbers, as the ends of an interval are.
        if held in BESIDE_JOBS and held != kind and (kind, held) != ("setups", "forbidden"):
            raise _other_kind(document.table(held, sheet), kind)
        if (kind, held) == ("ovens", "jobs") and len(document.table(held, sheet).mapping) > 2:
            raise InputError(f"This looks like a table of jobs, not of ovens. {table.found()}")
    return table


def _idle_families(instance: Instance) -> list[str]:
    """A family that is spelled in two ways would lose its set-ups without a word."""
    known = {job.family for job in instance.jobs} | {oven.family for oven in instance.ovens}
    if idle := [family for family in instance.setup_table.families if family not in known]:
        return [f"Set-ups of a family that no job has do nothing: {listed(map(quoted, idle))}."]
    return []


def _other_kind(table: Table, wanted: str) -> InputError:
    first = "base_time" if wanted == "jobs" else meaning.FIELDS[wanted][0]
    return InputError(
        f"This looks like a table of {fields.TABLES[table.kind][0].lower()}. {table.found()} "
        f"Give it with --{table.kind} beside a job table, or use --columns {first}=HEADER."
    )


def load_plan(
    source: Source, options: Options, *, has_ovens: bool = True
) -> tuple[Batches | dict[str, Batches], list[str]]:
    """The batches of a table with the columns job, batch and perhaps oven, and the notes."""
    with _naming(source):
        document = Document(content_of(source), options.encoding)
        table = document.best("plan")
        chosen = {"batch": options.columns["batch"]} if "batch" in options.columns else {}
        if (oven := options.columns.get("oven")) and table.headed(oven) is not None:
            chosen["oven"] = oven
        table.remap(chosen)
        choices.keep_only(table, options.only)
        if not has_ovens:
            choices.without_ovens(table)
        records = Records(table, Calendar(), options.decimal)
        return records.plan(), document.notes + records.notes


def read_instance(
    source: Source,
    *,
    forbidden: Source | None = None,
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
    hours: Source | None = None,
    outside_hours: str | None = None,
    rate_from: str | None = None,
    horizon: Number | date | None = None,
    zone: str | None = None,
    ovens: Source | None = None,
    setups: Source | None = None,
    running_cost: Number | None = None,
    only: Only | None = None,
) -> Instance:
    """Read a scenario or a job table, from a path or from its bytes.

    The arguments are the command line's options of the same names. Whatever is skipped, renamed or
    inferred is reported as an `InputWarning`.
    """
    options = Options(
        origin, unit, sheet, columns or {}, decimal, day_first, encoding, zone, only or {}
    )
    settings = {"objective": objective, "rate": rate, "start": start, "capacity": capacity}
    more = {"outside_hours": outside_hours, "rate_from": rate_from, "horizon": horizon}
    beside = {"forbidden": forbidden, "hours": hours, "ovens": ovens, "setups": setups}
    instance, notes, _ = load(
        source, options, beside, **settings, **more, running_cost=running_cost
    )
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return instance
