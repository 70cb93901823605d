"""The scenario as typed. It may be half filled or wrong, and it is what undo steps through."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from typing import Any

from pbsched.cells import dates
from pbsched.cells.parsing import CellReader, moment_text
from pbsched.cells.settings import settings_of
from pbsched.errors import InputError, within
from pbsched.model import Calendar, Instance, fields
from pbsched.model.calendar import date_text
from pbsched.model.fields import MOMENTS, TABLES
from pbsched.model.numbers import spelled
from pbsched.model.objectives import check_name
from pbsched.reading import meaning
from pbsched.reading.items import Records
from pbsched.reading.tables import Table
from pbsched.scenarios import strict_json

Grid = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Parsed:
    """A draft's instance, or its `problems`. With no jobs yet, it has neither."""

    instance: Instance | None = None
    problems: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Draft:
    jobs: Grid = ()
    forbidden: Grid = ()
    hours: Grid = ()
    cost_curve: Grid = ()
    objective: str = "tardy_jobs"
    rate: str = "0"
    start: str = "0"
    capacity: str = ""
    rate_from: str = "origin"
    outside_hours: str = "closed"
    horizon: str = ""
    origin: str = ""
    unit: str = "hour"
    name: str = ""
    description: str = ""

    @classmethod
    def of(cls, instance: Instance) -> "Draft":
        arguments = {
            key: getattr(instance, key)
            for key in (*TABLES, *fields.SETTING, "objective", "calendar")
        }
        return cls().taking(arguments)

    def taking(self, arguments: dict[str, Any]) -> "Draft":
        """This draft with some of `Instance`'s arguments, and its calendar, put in."""
        calendar: Calendar = arguments["calendar"]

        def text(name: str, value: object) -> str:
            if isinstance(value, Fraction):
                return moment_text(value, calendar) if name in MOMENTS else spelled(value)
            return "yes" if value is True else str(value or "")

        def row(item: object, table: fields.Fields) -> tuple[str, ...]:
            values = fields.values_of(item, table)
            # A default is left empty, except where it would look forgotten.
            kept = ["size"] * sized + ["times"] * bool(values.get("every"))
            return tuple(
                ""
                if field.optional and values[name] == field.default and name not in kept
                else text(name, values[name])
                for name, field in table.items()
            )

        sized = any(job.size != 1 for job in arguments.get("jobs", ()))
        changes: dict[str, Any] = {
            "origin": date_text(calendar.origin) if calendar.origin else "",
            "unit": calendar.unit,
        }
        for key, value in arguments.items():
            if key == "cost_curve":
                changes[key] = tuple(tuple(map(spelled, point)) for point in value)
            elif key in TABLES:
                changes[key] = tuple(row(item, TABLES[key][1]) for item in value)
            elif key != "calendar":
                changes[key] = text(key, value)
        return replace(self, **changes)

    def to_data(self) -> dict[str, Any]:
        return {"format": strict_json.FORMAT, "draft": asdict(self)}

    @classmethod
    def from_data(cls, data: object) -> "Draft":
        """The inverse of `to_data`, for a link that holds unfinished tables."""
        given = strict_json.checked(
            strict_json.checked(data, ["format", "draft"], ["draft"])["draft"], asdict(cls())
        )
        for key, value in given.items():
            cells = [value]
            if key in TABLES:
                width = len(TABLES[key][1])
                whole = isinstance(value, list) and all(
                    isinstance(r, list) and len(r) <= width for r in value
                )
                cells = [cell for row in value for cell in row] if whole else [None]
                # A later format adds its columns on the right.
                given[key] = tuple((*r, *[""] * (width - len(r))) for r in value) if whole else ()
            if not all(isinstance(cell, str) for cell in cells):
                raise InputError(f"The link is damaged: its {key} cannot be read.")
        draft = cls(**given)
        check_name(draft.objective)
        Calendar(None, draft.unit)
        return draft

    def forget(self) -> None:
        """Drop the parsed instance, which is many times larger than the text."""
        vars(self).pop("parsed", None)

    @cached_property
    def parsed(self) -> Parsed:
        try:
            calendar = calendar_of(self.origin, self.unit)
        except InputError as error:
            return Parsed(problems=error.problems)
        arguments: dict[str, Any] = {"calendar": calendar}
        problems, notes = list[str](), list[str]()
        for key in (*TABLES, "settings"):
            try:
                if key == "settings":
                    typed = {
                        name: getattr(self, name).strip() for name in (*fields.SETTING, "objective")
                    }
                    arguments |= settings_of(typed, CellReader(calendar))
                else:
                    records = Records(typed_table(key, *TABLES[key], getattr(self, key)), calendar)
                    arguments[key] = records.items()
                    notes += records.notes
            except InputError as error:
                problems += error.problems
        if problems or not arguments["jobs"]:
            return Parsed(problems=tuple(problems))
        try:
            instance = Instance(**arguments)
            instance.resolve()
        except InputError as error:
            return Parsed(problems=error.problems)
        if instance.capacity is None and instance.uses("size"):
            notes.append(
                "Sizes count only once the oven has a capacity. Set one under More settings."
            )
        if calendar.origin and instance.start and instance.rate:
            notes.append(
                "Deterioration counts from the origin, "
                f"{calendar.length(instance.start)} before the "
                "start. If jobs should not deteriorate until the start, make that the origin."
            )
        return Parsed(instance, notes=tuple(notes))


def calendar_of(origin: str, unit: str) -> Calendar:
    """The origin may be typed in any way that a date in a table may."""
    if not (text := origin.strip()):
        return Calendar(None, unit)
    with within("Origin"):
        return Calendar(dates.parse(text, None, datetime.now()), unit)


def typed_table(kind: str, title: str, names: Iterable[str], rows: Grid) -> Table:
    """An editor's rows, for the same reader that files go through."""
    mapping = {name: k for k, name in enumerate(names)}
    return Table(
        kind, [*map(meaning.words, mapping)], [*enumerate(rows, 1)], mapping, title, typed=True
    )
