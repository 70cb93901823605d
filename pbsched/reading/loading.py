"""The one reader, behind the upload box, pasted cells, the command line and `read_instance`."""

import os
import warnings
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from pathlib import Path
from typing import Any

from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import settings_of
from pbsched.errors import InputError, InputWarning, listed, quoted, within
from pbsched.model import Calendar, Instance, fields
from pbsched.model.calendar import SECONDS
from pbsched.model.numbers import Number
from pbsched.reading import meaning, tables
from pbsched.reading.contents import BESIDE_JOBS, CALENDAR, SHEETS, Document
from pbsched.reading.items import Batches, Records
from pbsched.reading.tables import Table
from pbsched.scenarios import scenario

Source = str | os.PathLike[str] | bytes


@dataclass(frozen=True)
class Options:
    """How to read a table, where the file itself does not say."""

    origin: date | str | None = None
    unit: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    decimal: str | None = None
    day_first: bool | None = None
    encoding: str | None = None
    zone: str | None = None

    def __post_init__(self) -> None:
        known = list(dict.fromkeys(name for names in meaning.FIELDS.values() for name in names))
        for name in self.columns:
            if name not in known:
                raise InputError(f"columns: {quoted(name)} is not one of {', '.join(known)}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal: {quoted(self.decimal)} is neither '.' nor ','.")


@dataclass
class Reading:
    """The arguments of `Instance` that a file gave, and a word on all that was not plain."""

    arguments: dict[str, Any]
    notes: list[str]


def read(document: Document, options: Options, found: Mapping[str, Table]) -> Reading:
    """Read a scenario, or the tables `found` in the document."""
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
    for key, table in used.items():
        try:
            records = Records(table, calendar, options.decimal, options.day_first)
            arguments[key] = records.items()
            notes += records.notes + _conversions(table, calendar)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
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


def _header_units(table: Table) -> dict[str, Fraction]:
    times = (name for name, f in table.fields.items() if f.is_moment or f.kind == "length")
    headers = [table.headers[table.mapping[name]] for name in times]
    return {header: table.units[header] for header in headers if header in table.units}


def _unit_named(found: Mapping[str, Table], notes: list[str]) -> str:
    """The hour, unless every header that names a unit names the same other one."""
    named = {unit for table in found.values() for unit in _header_units(table).values()}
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
        found = {kind: table for kind, table in found.items() if kind not in files}
        for table in found.values():
            table.remap(options.columns)
        reading = read(document, options, found)
    if not found and (options.sheet or (options.columns and not files)):
        reading.notes.append("A scenario has no sheets or columns, so that choice was not used.")
    calendar = reading.arguments["calendar"]
    same = replace(options, origin=calendar.origin, unit=calendar.unit, zone=calendar.zone)
    for kind, file in files.items():
        with _naming(file):
            found[kind], more = _read_beside(kind, file, same)
        reading.arguments[kind] = more.arguments[kind]
        reading.notes += more.notes
    arguments = reading.arguments | settings_of(
        settings, CellReader(calendar, options.decimal or ".", day_first=options.day_first)
    )
    with _naming(source):
        return Instance(**arguments), reading.notes, list(found.values())


def _read_beside(kind: str, file: Source, options: Options) -> tuple[Table, Reading]:
    document = Document(content_of(file), options.encoding)
    table = document.best(kind)
    sheet = next(sheet for sheet in document.sheets if sheet.name == table.name)
    chosen = meaning.FIELDS[kind][0] in options.columns
    if (
        table.usable
        and not chosen
        and (held := document.holds(sheet)) in BESIDE_JOBS
        and held != kind
    ):
        raise _other_kind(document.table(held, sheet), kind)
    table.remap(options.columns)
    reading = read(document, options, {kind: table})
    if kind == "hours" and not reading.arguments[kind]:
        reading.notes.append("The table of opening hours has no rows, so the oven is always open.")
    return table, reading


def _other_kind(table: Table, wanted: str) -> InputError:
    first = "base_time" if wanted == "jobs" else meaning.FIELDS[wanted][0]
    return InputError(
        f"This looks like a table of {fields.TABLES[table.kind][0].lower()}. {table.found()} "
        f"Give it with --{table.kind} beside a job table, or use --columns {first}=HEADER."
    )


def load_plan(source: Source, options: Options) -> tuple[Batches | dict[str, Batches], list[str]]:
    """The batches of a table with the columns job, batch and perhaps oven, and the notes."""
    with _naming(source):
        document = Document(content_of(source), options.encoding)
        table = document.best("plan")
        table.remap({name: column for name, column in options.columns.items() if name == "batch"})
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
) -> Instance:
    """Read a scenario or a job table, from a path or from its bytes.

    The arguments are the command line's options of the same names. Whatever is skipped, renamed or
    inferred is reported as an `InputWarning`.
    """
    options = Options(origin, unit, sheet, columns or {}, decimal, day_first, encoding, zone)
    settings = {"objective": objective, "rate": rate, "start": start, "capacity": capacity}
    more = {"outside_hours": outside_hours, "rate_from": rate_from, "horizon": horizon}
    beside = {"forbidden": forbidden, "hours": hours}
    instance, notes, _ = load(source, options, beside, **settings, **more)
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return instance
