"""The scenario as typed. It may be half filled or wrong, and it is what undo steps through."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Any

from pbsched.cells import dates
from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import settings_of
from pbsched.cells.text import tidy
from pbsched.cells.units import unit_named
from pbsched.errors import InputError, by_row, quoted, within
from pbsched.model import Calendar, Instance
from pbsched.model.fields import CAPACITIES, SETTING, TABLES
from pbsched.model.times.calendar import date_text
from pbsched.reading.rows import families
from pbsched.reading.rows.items import Records
from pbsched.scenarios.scenario import REMEMBERED
from pbsched.scenarios.strict_json import parse_json
from pbsched.ui.workspace import draft_data
from pbsched.ui.workspace.known_jobs import KnownJobs, read_jobs
from pbsched.ui.workspace.rows import Grid, Layout, cell_text


@dataclass(frozen=True)
class Parsed:
    """A draft's instance, or its `problems`. With no jobs yet, it has neither."""

    instance: Instance | None = None
    problems: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    job_places: Mapping[str, int] = field(default_factory=dict)  # By name, its row from 0.
    known: KnownJobs = field(default_factory=KnownJobs, compare=False, repr=False)
    arguments: Mapping[str, Any] = field(default_factory=dict, compare=False)  # If they disagree.


@dataclass(frozen=True)
class Draft:
    """A `Grid` for each of `TABLES`, and a text for each setting."""

    jobs: Grid = ()
    forbidden: Grid = ()
    hours: Grid = ()
    ovens: Grid = ()
    setups: Grid = ()
    recipes: Grid = ()
    locked: Grid = ()
    cost_curve: Grid = ()
    details: tuple[str, ...] = ()  # The headers of the columns that follow a job's fields.
    objective: str = "tardy_jobs"
    rate: str = "0"
    start: str = "0"
    capacity: str = ""
    rate_from: str = "origin"
    outside_hours: str = "closed"
    horizon: str = ""
    running_cost: str = ""
    space_capacity: str = ""
    allowance: str = ""
    margin: str = ""
    size_unit: str = ""
    profile: str = ""  # As JSON, like the memory.
    memory: str = ""
    origin: str = ""
    unit: str = "hour"
    zone: str = ""
    name: str = ""
    description: str = ""

    @classmethod
    def of(cls, instance: Instance) -> "Draft":
        keys = *TABLES, *SETTING, "objective", "calendar", *REMEMBERED
        return cls().taking({key: getattr(instance, key) for key in keys})

    @property
    def unit_of_sizes(self) -> str:
        """The unit of the sizes, as a file gave it or else as the capacity was typed: "1200 kg"."""
        found = re.search(r"(?i)\d ?(kg|lb)s?$", self.capacity.strip())
        return self.size_unit or (found[1].lower() if found else "")

    def taking(
        self,
        arguments: Mapping[str, Any],
        sources: Mapping[str, Records] | None = None,
    ) -> "Draft":
        """Return this draft with some of `Instance`'s arguments, and its calendar, put in.

        The `sources` are what read them from a file, whose spellings are kept where they can be.
        """
        calendar: Calendar = arguments["calendar"]
        origin = date_text(calendar.origin) if calendar.origin else ""
        draft = replace(self, origin=origin, unit=calendar.unit, zone=calendar.zone or "")
        if "jobs" in arguments:
            headers = (header for job in arguments["jobs"] for header in job.details)
            draft = replace(draft, details=tuple(dict.fromkeys(headers)))
        changes: dict[str, Any] = {"objective": arguments.get("objective", self.objective)}
        if "profile" in arguments or "jobs" in (sources or ()):
            changes |= {key: _as_json(arguments.get(key)) for key in REMEMBERED}
        for key, value in arguments.items():
            if key in SETTING:
                changes[key] = _setting_text(key, value, calendar)
            elif sources and key in sources:
                layout = draft.layout(key, calendar)
                changes[key] = layout.imported(sources[key], value)
            elif key in TABLES:
                changes[key] = draft.layout(key, calendar).written(value)
        return replace(draft, **changes)

    def changed_to(self, instance: Instance) -> "Draft":
        """Return a draft of `instance`, in which every value that stays is as it was typed."""
        old, calendar = self.parsed.instance, instance.calendar
        if not old or old.calendar != calendar:
            return Draft.of(instance)
        if more := tuple(
            header for header in instance.detail_headers if header not in self.details
        ):
            jobs = tuple(row + ("",) * len(more) for row in self.jobs)
            return replace(self, jobs=jobs, details=self.details + more).changed_to(instance)
        changes: dict[str, Any] = {"objective": instance.objective}
        changes |= {key: _as_json(getattr(instance, key)) for key in REMEMBERED}
        for key in (*SETTING, *TABLES):
            if (value := getattr(instance, key)) == getattr(old, key):
                continue
            if key in SETTING:
                changes[key] = _setting_text(key, value, calendar)
            else:
                changes[key] = self.layout(key, calendar).rewritten(getattr(self, key), value)
        return replace(self, **changes)

    def remembering(self, **entries: object) -> "Draft":
        """Return this draft with more in its scenario's memory."""
        draft = replace(self, memory=_as_json({**(_from_json(self.memory) or {}), **entries}))
        draft.parse_after(self)
        return draft

    def column(self, key: str, name: str) -> list[str]:
        """Return the cells of one field in the table with this key."""
        place = [*TABLES[key][1]].index(name)
        return [row[place] for row in getattr(self, key)]

    @property
    def oven_names(self) -> list[str]:
        return [*dict.fromkeys(filter(None, map(str.strip, self.column("ovens", "name"))))]

    def details_of(self, key: str) -> tuple[str, ...]:
        return self.details if key == "jobs" else ()

    def layout(self, key: str, calendar: Calendar) -> Layout:
        return Layout(key, calendar, self.details_of(key), (*self.oven_names,), self.unit_of_sizes)

    def table_of(self, key: str) -> Sequence[Any]:
        """Return the items of one table, or none if it cannot be read."""
        with suppress(InputError):
            calendar = calendar_of(self.origin, self.unit, self.zone)
            return self.layout(key, calendar).records(getattr(self, key)).items()
        return ()

    def to_data(self) -> dict[str, Any]:
        """Return the draft in JSON's types.

        The origin gets its year, so that it means the same in any year.
        """
        texts = {key: getattr(self, key) for key in vars(Draft())}
        with suppress(InputError):
            origin = calendar_of(self.origin, self.unit).origin
            if origin and not re.search(r"\d{4}", self.origin):
                texts["origin"] = date_text(origin)
        return draft_data.packed(texts, vars(Draft()))

    @classmethod
    def from_data(cls, data: object) -> "Draft":
        return cls(**draft_data.unpacked(data, vars(cls())))

    def forget(self) -> None:
        """Drop the parsed instance, which is many times larger than the text."""
        vars(self).pop("parsed", None)
        vars(self).pop("known", None)

    @cached_property
    def parsed(self) -> Parsed:
        return self._parse(vars(self).pop("known", KnownJobs()))

    def parse_after(self, earlier: "Draft") -> None:
        """Let `parsed` read only the jobs that differ from the `earlier` draft's."""
        kept = vars(earlier)
        vars(self)["known"] = (
            kept["parsed"].known if "parsed" in kept else kept.get("known", KnownJobs())
        )

    def _parse(self, known: KnownJobs) -> Parsed:
        """Read every table and setting into an instance, or collect all their problems."""
        try:
            calendar = calendar_of(self.origin, self.unit, self.zone)
        except InputError as error:
            return Parsed(problems=error.problems)
        arguments: dict[str, Any] = {"calendar": calendar}
        problems, notes, numbers = list[str](), list[str](), dict[str, Sequence[int]]()
        for key in (*TABLES, "settings"):
            try:
                if key == "settings":
                    typed = {name: getattr(self, name).strip() for name in (*SETTING, "objective")}
                    cells = CellReader(
                        calendar, yearless=True, size_unit=unit_named(self.size_unit)
                    )
                    arguments |= settings_of(typed, cells) | {"size_unit": self.unit_of_sizes}
                    arguments |= {key: _from_json(getattr(self, key)) for key in REMEMBERED}
                    cells.notes.pop("mass", None)  # The heading of the sizes shows their unit.
                    notes += cells.notes.values()
                elif key == "jobs":
                    read = read_jobs(self.layout(key, calendar), self.jobs, known)
                    arguments[key], numbers[key], known = read.jobs, read.numbers, read.known
                    notes += read.notes
                else:
                    records = self.layout(key, calendar).records(getattr(self, key))
                    arguments[key], numbers[key] = records.items(), records.numbers
                    notes += records.notes
            except InputError as error:
                problems += error.problems
        if problems or not arguments["jobs"]:
            return Parsed(problems=tuple(problems), known=known)
        places = {
            job.name: n - 1 for job, n in zip(arguments["jobs"], numbers["jobs"], strict=True)
        }
        try:
            instance = Instance(**arguments)
            instance.resolve()
        except InputError as error:
            return Parsed(
                None, tuple(by_row(error.problems, numbers)), (), places, known, arguments
            )
        return Parsed(instance, (), (*notes, *_advice(instance)), places, known)


def _as_json(data: object) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")) if data else ""


@lru_cache(maxsize=4)  # Most edits leave these texts as they are.
def _from_json(text: str) -> Any:
    return parse_json(text) if text else None


def _setting_text(key: str, value: object, calendar: Calendar) -> str:
    """Return a setting's text. A default stays empty if a new draft has it empty."""
    if value == SETTING[key].default and not getattr(Draft, key):
        return ""
    return cell_text(SETTING[key], value, calendar)


def _advice(instance: Instance) -> list[str]:
    """Return notes on inputs that are valid, but probably do not do what was meant."""
    notes, calendar = [], instance.calendar
    for k, (amount, limit) in enumerate(CAPACITIES):
        if instance.uses(amount) and not any(oven.limits[k] for oven in instance.shop):
            notes.append(
                f"{amount.capitalize()}s count only once the oven has a {limit.replace('_', ' ')}. "
                "Set one under Ovens."
            )
    notes += families.notes_on(instance)
    wears = instance.rate and not instance.jobs_age
    if calendar.origin and instance.start and wears and not instance.locked:
        notes.append(
            f"Deterioration counts from the origin, {calendar.length(instance.start)} before the "
            "start. If jobs should not deteriorate until the start, make that the origin."
        )
    return notes


def calendar_of(origin: str, unit: str, zone: str = "") -> Calendar:
    """Return the calendar with these settings. The origin may be typed like any date in a table."""
    if not (text := origin.strip()):
        return Calendar(None, unit, zone)
    with within("Origin"):
        when = dates.parse(tidy(text), None, datetime.now(), yearless=True)
        if isinstance(when, datetime) and (when.fold or when.tzinfo):
            raise InputError(
                f"{quoted(text)} names a time zone or winter time. "
                "Give the wall-clock time alone, and the zone apart."
            )
        return Calendar(when, unit, zone)
