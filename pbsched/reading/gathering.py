"""A document's tables, gathered into the arguments of one `Instance`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from pbsched.cells.parsing import CellReader, ratio
from pbsched.cells.settings import settings_of
from pbsched.cells.text import text_of
from pbsched.cells.units import SYMBOLS
from pbsched.errors import InputError, listed, quoted, within
from pbsched.model import Calendar, Job, Oven, Recipe
from pbsched.model.times.calendar import SECONDS
from pbsched.reading import choices, date_columns, schedule_sheet, splitting, tables
from pbsched.reading.asking import capacity, results
from pbsched.reading.contents import CALENDAR, SETTINGS_SHEET, SHEETS, Document, holds_dates
from pbsched.reading.options import Answer, Options, Question, UnansweredError, accept
from pbsched.reading.rows import families, masses
from pbsched.reading.rows import ovens as of_ovens
from pbsched.reading.rows.items import Records
from pbsched.reading.shapes import events
from pbsched.reading.tables import Table
from pbsched.scenarios import kept_plan, lots, scenario


@dataclass
class Reading:
    """The arguments of `Instance` that a file gave, and a word on all that was not plain."""

    arguments: dict[str, Any]
    notes: list[str]
    questions: list[Question] = field(default_factory=list)
    quantities: Mapping[str, Fraction] = field(default_factory=dict)
    allowed: Mapping[str, Sequence[str]] = field(default_factory=dict)  # Families, by oven.


def calendar_of(
    document: Document, options: Options, found: Mapping[str, Table], notes: list[str]
) -> Calendar:
    """Return the calendar in which a document's tables are read."""
    own = document.settings()
    unit = options.unit or own.get("unit") or _unit_named(found, notes)
    return Calendar(options.origin or own.get("origin"), unit, options.zone or own.get("zone"))


def read(
    document: Document,
    options: Options,
    found: Mapping[str, Table],
    *,
    ovens: Collection[str] = (),
    recipes: Sequence[Recipe] = (),
) -> Reading:
    """Read a scenario, or the tables `found` in the document.

    The names of the `ovens` and the `recipes` are given if those tables are somewhere else.
    """
    notes, problems = list(document.notes), list[str]()
    if document.data is not None:
        given = options.origin, options.unit, options.zone
        return Reading(scenario.arguments(document.data, *given), notes)
    own, calendar = document.settings(), calendar_of(document, options, found, notes)
    arguments: dict[str, Any] = {"calendar": calendar}
    settings = {k: v for k, v in own.items() if k not in ("format", *CALENDAR)}
    # A workbook's dates are read by its own calendar, so that another origin moves them all.
    written, dated = calendar, holds_dates(own)
    with within(SETTINGS_SHEET):
        if "origin" in own:
            written = Calendar(own["origin"], own.get("unit", calendar.unit), own.get("zone"))
        cells = CellReader(written if dated else calendar, exported=True, dated=dated)
        arguments |= settings_of(settings, cells)
    copies = schedule_sheet.rows_by_job(document) if own else {}
    used = dict(found)
    if "origin" in own and not dated:
        delayed = schedule_sheet.has_delayed_locks(document)
        for key, table in found.items():
            originals = {} if key == "locked" and delayed else copies
            used[key] = date_columns.settled(table, written, originals, notes)
    if own and (curve := document.named(SHEETS["cost_curve"])):
        used["cost_curve"] = document.table("cost_curve", curve)
    has_ovens = bool(ovens := ovens or oven_names(found))
    ran = None if has_ovens else _with_ovens_that_ran(found.get("jobs"))
    named = not has_ovens and "jobs" in found and bool(found["jobs"].chosen.get("ovens"))
    questions, unanswered = list[Question](), list[Question]()
    quantities: Mapping[str, Fraction] = {}
    allowed: Mapping[str, Sequence[str]] = {}
    for key, table in sorted(used.items(), key=lambda pair: pair[0] != "recipes"):
        table.has_ovens, table.oven_names = has_ovens or named or bool(ran), ovens
        if key == "jobs":
            if "recipes" in used and "recipes" not in arguments:
                continue  # Their mistakes would be reported again for each job.
            choices.take_recipes(table, arguments.get("recipes", recipes))
        if not table.has_ovens:  # Then a column of machines is no rule.
            table.mapping.pop("ovens" if key in ("jobs", "recipes") else "oven", None)
        try:
            if document.icalendar and key == "forbidden":
                questions += events.fill(table, document.icalendar, calendar)
            # A table that joins another file's jobs keeps its dates.
            by = written if dated and "jobs" in found else calendar
            records = Records(table, by, options.decimal, options.day_first)
            arguments[key] = records.items()
            notes += records.notes + _conversions(table, by)
            questions += records.questions
            quantities, allowed = records.quantities or quantities, records.allowed or allowed
        except UnansweredError as error:
            problems += error.others
            unanswered += error.questions
        except InputError as error:
            problems += error.problems
    if unanswered:
        raise UnansweredError(*problems, questions=unanswered)
    if problems:
        raise InputError(*problems)
    if ran:
        arguments["ovens"] = _ovens_named(ran, arguments["jobs"], notes)
    elif named:
        every = dict.fromkeys(name for job in arguments["jobs"] for name in job.ovens or ())
        arguments["ovens"] = [*map(Oven, every)]
    if own and "jobs" in found:
        notes += schedule_sheet.differences(copies, arguments["jobs"], written, bare_days=dated)
        arguments |= schedule_sheet.plan_of(document, notes, has_ovens=has_ovens)
    elif "jobs" in found and found["jobs"].ours:
        notes += date_columns.stale_due_dates(found["jobs"], calendar, options.decimal)
    if not own:
        questions += _other_sheets(document, used, options, notes)
    return Reading(arguments, notes, questions, quantities, allowed)


def _other_sheets(
    document: Document, used: Mapping[str, Table], options: Options, notes: list[str]
) -> list[Question]:
    """Name the sheets that were not read, and ask about those that could have been."""
    names = {table.name for table in used.values()}
    others = [
        s for s in document.sheets if s.name not in names and not all(map(tables.is_blank, s.rows))
    ]
    said = (
        f"Of the sheets, read {listed(map(quoted, sorted(names)))}, "
        f"and not {listed(quoted(sheet.name) for sheet in others)}."
    )
    able = [s.name for s in others if not s.hidden and document.could_read(s, used)]
    if able := [] if options.sheet else [name for name in able if not options.accepts(name)]:
        text = (
            f"{said} Rows in {listed(map(quoted, able))} could count too, but a table is one sheet."
        )
        sheets = [Answer("Choose another sheet of jobs", "sheet")] * ("jobs" in used)
        return [Question("", text, [*sheets, accept(tuple(able), "That is right")])]
    notes += [said] * bool(others)
    return []


def reconcile(reading: Reading, found: Mapping[str, Table]) -> None:
    """Settle what lies between tables, once they and the capacity are all in the `reading`."""
    given = reading.arguments
    kept_plan.without_unknown(given, reading.notes)
    for kind in ("setups", "ovens"):
        if kind in found and not (found[kind].own or found[kind].options.match_case):
            given[kind] = families.respelled(given[kind], given.get("jobs", ()))
    if reading.allowed:
        of_ovens.allow(given, reading.allowed, reading.notes)
    if jobs := found.get("jobs"):
        if "ovens" in found:
            _in_the_sizes_unit(reading, jobs, found["ovens"])
        _ask_for_limits(reading, jobs)
        reading.questions += results.questions(jobs, given)
    if "setups" in found:
        reading.questions += results.of_setups(found["setups"], given)
    reading.questions.sort(key=lambda question: question.rank)


def _ask_for_limits(reading: Reading, jobs: Table) -> None:
    given = reading.arguments
    limits = {given.get("capacity"), *(oven.capacity for oven in given.get("ovens", ()))} - {None}
    rooms = given.get("space_capacity"), *(oven.space_capacity for oven in given.get("ovens", ()))
    reading.questions += filter(None, [capacity.of_space(jobs, limited=any(rooms))])
    if limits and not given.get("capacity"):
        unlimited = [oven.name for oven in given["ovens"] if not oven.capacity]
        reading.questions += filter(None, [capacity.of_ovens(jobs, unlimited)])
    one_at_a_time = limits == {1}
    if not one_at_a_time and (question := capacity.question(jobs, limited=bool(limits))):
        others = [q for q in reading.questions if limits and q.header == question.header]
        reading.questions = [question, *(q for q in reading.questions if q not in others)]


def split(reading: Reading, options: Options) -> Question | None:
    """Split what is too large if the options say so, or else return any offer to."""
    given = reading.arguments
    begun = {name for lock in given.get("locked", ()) for name in lock.jobs}
    found = splitting.lots_of(given.get("jobs", ()), lots.shop_of(given), begun, reading.quantities)
    if found and not options.split:
        return splitting.question(found)
    if found:
        given["jobs"] = lots.joined(given["jobs"], found)
        reading.notes.append(splitting.note(found))
        kept_plan.without_unknown(given, [])
    return None


def _in_the_sizes_unit(reading: Reading, jobs: Table, ovens: Table) -> None:
    wanted, unit = masses.unit_of(jobs, "size"), masses.unit_of(ovens, "capacity")
    if not wanted and unit not in (None, SYMBOLS["kg"]) and "size" in jobs.mapping:
        reading.notes.append("The sizes name no unit, so they count in that of the capacities.")
    if not wanted or not unit or unit == wanted:
        return
    size, limit = (
        quoted(t.headers[t.mapping[n]]) for t, n in ((jobs, "size"), (ovens, "capacity"))
    )
    if (factor := ratio(unit, wanted)) is None:
        raise InputError(f"{limit} cannot be converted to the unit of {size}. Give both in one.")
    reading.arguments["ovens"] = [
        replace(oven, capacity=oven.capacity and oven.capacity * factor)
        for oven in reading.arguments["ovens"]
    ]
    reading.notes.append(f"Converted {limit} to the unit of {size}.")


def oven_names(found: Mapping[str, Table]) -> Collection[str]:
    """Return the names in the table of ovens, if there is one, each under its ids too."""
    return of_ovens.by_id(found["ovens"]) if "ovens" in found else ()


def _with_ovens_that_ran(table: Table | None) -> Table | None:
    """The table, if it is our own export of a schedule with ovens."""
    return table if table and table.ours and "oven" in table.headers else None


def _ovens_named(table: Table, jobs: list[Job], notes: list[str]) -> list[Oven]:
    ran = (table.unguarded(text_of(cell)) for cell in table.column(table.headers.index("oven")))
    names = dict.fromkeys(
        filter(None, [*ran, *(n for j in jobs for n in (*(j.ovens or ()), *j.oven_times))])
    )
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
    # Set-ups and stops are often in minutes where the jobs are in hours.
    silent = ("setups", "forbidden") if "jobs" in found else ("setups",)
    telling = (table for table in found.values() if table.kind not in silent)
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
