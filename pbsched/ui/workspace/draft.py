"""The scenario as typed. It may be half filled or wrong, and it is what undo steps through."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, make_dataclass, replace
from datetime import datetime
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

from pbsched.cells import dates
from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import settings_of
from pbsched.cells.text import tidy
from pbsched.cells.units import unit_named
from pbsched.errors import InputError, by_row, quoted, within
from pbsched.model import Calendar, Instance
from pbsched.model.fields import CAPACITIES, JOB, LIMITS, SETTING, TABLES
from pbsched.model.times.calendar import date_text
from pbsched.reading.rows import families
from pbsched.reading.rows.items import Records
from pbsched.scenarios.scenario import REMEMBERED
from pbsched.scenarios.strict_json import parse_json
from pbsched.ui.workspace import draft_data
from pbsched.ui.workspace.rows import Cells, Grid, Layout, cell_text

# A draft has a text for the limit of each capacity after the first. Type checkers cannot see those.
if TYPE_CHECKING:
    _FurtherLimits = object
else:
    _FurtherLimits = make_dataclass(
        "_FurtherLimits", [(limit, str, "") for limit in LIMITS[1:]], frozen=True, kw_only=True
    )


@dataclass(frozen=True)
class Parsed:
    """A draft's instance, or its `problems`. With no jobs yet, it has neither."""

    instance: Instance | None = None
    problems: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    job_places: Mapping[str, int] = field(default_factory=dict)  # By name, its row from 0.
    # The arguments for `Instance`. They are kept only if each table can be read and `Instance`
    # refuses them together, so that the app can offer to mend that.
    arguments: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Draft(_FurtherLimits):
    """The scenario as typed: rows of text for each of the `TABLES`, and a text for each setting."""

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
    allowance: str = ""
    margin: str = ""
    size_unit: str = ""
    # The two that are `REMEMBERED`, each as JSON. The profile says how the file of orders was read.
    # The memory is what the next update needs to know, such as the rows of the last export.
    profile: str = ""
    memory: str = ""
    origin: str = ""
    unit: str = "hour"
    zone: str = ""
    name: str = ""
    description: str = ""

    @classmethod
    def of(cls, instance: Instance) -> "Draft":
        """Return the draft that reads as this instance."""
        keys = *TABLES, *SETTING, "objective", "calendar", *REMEMBERED
        return cls().taking({key: getattr(instance, key) for key in keys})

    @property
    def unit_of_sizes(self) -> str:
        """The unit of the sizes, as a file gave it or else as the capacity was typed: "1200 kg"."""
        found = re.search(r"(?i)\d ?(kg|lb)s?$", self.capacity.strip())
        return self.size_unit or (found[1].lower() if found else "")

    @property
    def oven_names(self) -> list[str]:
        return [*dict.fromkeys(filter(None, map(str.strip, self.column("ovens", "name"))))]

    @property
    def is_shop(self) -> bool:
        """The same as `Instance.is_shop`, for tables that may have mistakes."""
        return bool(self.origin or self.oven_names)

    @property
    def calendar(self) -> Calendar:
        """The calendar of the settings. It is an InputError if the origin cannot be read."""
        return calendar_of(self.origin, self.unit, self.zone)

    @property
    def origin_date(self) -> datetime | None:
        """The origin, if there is one that can be read."""
        with suppress(InputError):
            return self.calendar.origin
        return None

    def with_texts(self, **texts: Any) -> "Draft":
        """Return this draft with other tables or settings.

        It is `replace` for callers that have the keys in variables, which type checkers refuse.
        """
        return replace(self, **texts)

    def with_details(self, *headers: str) -> "Draft":
        """Return this draft with just these columns of details. Those that are new are empty.

        A detail is a column of the user's own in the table of jobs, such as Customer.
        """
        details = tuple(dict.fromkeys(headers))

        def arranged(row: Cells) -> Cells:
            cells = dict(zip(self.details, row[len(JOB) :], strict=True))
            return *row[: len(JOB)], *(cells.get(header, "") for header in details)

        if details == self.details:
            return self
        return replace(self, jobs=tuple(map(arranged, self.jobs)), details=details)

    def taking(self, arguments: Mapping[str, Any], sources: Mapping[str, Records] = {}) -> "Draft":
        """Return this draft with some of `Instance`'s arguments, and its calendar, put in.

        For a table that came from a file, `sources` has its reader under the same key. Its dates
        and lengths then keep the file's spelling where they can.
        """
        calendar: Calendar = arguments["calendar"]
        origin = date_text(calendar.origin) if calendar.origin else ""
        draft = replace(self, origin=origin, unit=calendar.unit, zone=calendar.zone or "")
        if "jobs" in arguments:
            headers = (header for job in arguments["jobs"] for header in job.details)
            draft = replace(draft, details=tuple(dict.fromkeys(headers)))
        changes: dict[str, Any] = {"objective": arguments.get("objective", self.objective)}
        # Jobs from a file replace the profile and the memory too, if only by empty ones.
        if "profile" in arguments or "jobs" in sources:
            changes |= {key: as_json(arguments.get(key)) for key in REMEMBERED}
        for key, value in arguments.items():
            if key in SETTING:
                changes[key] = _setting_text(key, value, calendar)
            elif key in sources:
                changes[key] = draft.layout(key, calendar).imported(sources[key], value)
            elif key in TABLES:
                changes[key] = draft.layout(key, calendar).written(value)
        return replace(draft, **changes)

    def changed_to(self, instance: Instance) -> "Draft":
        """Return a draft of `instance`, in which every value that stays is as it was typed."""
        old, calendar = self.parsed.instance, instance.calendar
        if not old or old.calendar != calendar:
            return Draft.of(instance)
        draft = self.with_details(*self.details, *instance.detail_headers)
        changes: dict[str, Any] = {key: as_json(getattr(instance, key)) for key in REMEMBERED}
        for key in (*SETTING, *TABLES):
            if (value := getattr(instance, key)) == getattr(old, key):
                continue
            if key in SETTING:
                changes[key] = _setting_text(key, value, calendar)
            else:
                changes[key] = draft.layout(key, calendar).rewritten(getattr(draft, key), value)
        return replace(draft, objective=instance.objective, **changes)

    def remembering(self, **entries: object) -> "Draft":
        """Return this draft with more in its scenario's memory."""
        return replace(self, memory=as_json((_from_json(self.memory) or {}) | entries))

    def column(self, key: str, name: str) -> list[str]:
        """Return the cells of one field in the table with this key."""
        place = [*TABLES[key][1]].index(name)
        return [row[place] for row in getattr(self, key)]

    def title_of(self, key: str) -> str:
        """Return what the app calls the table with this key."""
        return "Orders" if key == "jobs" and self.is_shop else TABLES[key][0]

    def details_of(self, key: str) -> tuple[str, ...]:
        return self.details if key == "jobs" else ()

    def layout(self, key: str, calendar: Calendar) -> Layout:
        """Return what reads and writes the rows of the table with this key."""
        title, details = self.title_of(key), self.details_of(key)
        return Layout(key, title, calendar, details, self.oven_names, self.unit_of_sizes)

    def table_of(self, key: str) -> Sequence[Any]:
        """Return the items of one table, or none if it cannot be read."""
        with suppress(InputError):
            return self.layout(key, self.calendar).records(getattr(self, key)).items()
        return ()

    def to_data(self) -> dict[str, Any]:
        """Return the draft in JSON's types.

        The origin gets its year, so that it means the same in any year.
        """
        texts = {key: getattr(self, key) for key in vars(Draft())}
        if not re.search(r"\d{4}", self.origin) and self.origin_date:
            texts["origin"] = date_text(self.origin_date)
        return draft_data.packed(texts, vars(Draft()))

    @classmethod
    def from_data(cls, data: object) -> "Draft":
        return cls(**draft_data.unpacked(data, vars(cls())))

    def forget(self) -> None:
        """Drop the parsed instance, which is many times larger than the text."""
        vars(self).pop("parsed", None)

    @cached_property
    def parsed(self) -> Parsed:
        """Every table and setting read into an instance, or else all their problems."""
        try:
            calendar = self.calendar
        except InputError as error:
            return Parsed(problems=error.problems)
        arguments: dict[str, Any] = {"calendar": calendar, "size_unit": self.unit_of_sizes}
        problems, notes, numbers = list[str](), list[str](), dict[str, Sequence[int]]()
        for key in TABLES:
            try:
                records = self.layout(key, calendar).records(getattr(self, key))
                arguments[key], numbers[key] = records.items(), records.numbers
                notes += records.notes
            except InputError as error:
                problems += error.problems
        try:
            arguments = self._settings(calendar, notes) | arguments
        except InputError as error:
            problems += error.problems
        if problems or not arguments["jobs"]:
            return Parsed(problems=tuple(problems))
        places = {
            job.name: n - 1 for job, n in zip(arguments["jobs"], numbers["jobs"], strict=True)
        }
        try:
            instance = Instance(**arguments)
            instance.resolve()
        except InputError as error:
            located = tuple(by_row(error.problems, numbers))
            return Parsed(problems=located, job_places=places, arguments=arguments)
        return Parsed(instance, notes=(*notes, *_advice(instance)), job_places=places)

    def _settings(self, calendar: Calendar, notes: list[str]) -> dict[str, Any]:
        """Return the settings as arguments of `Instance`, and add the `notes` on reading them."""
        typed = {name: getattr(self, name).strip() for name in (*SETTING, "objective")}
        cells = CellReader(calendar, yearless=True, size_unit=unit_named(self.size_unit))
        settings = settings_of(typed, cells)
        cells.notes.pop("mass", None)  # It gives the unit of the sizes, as their heading does.
        notes += cells.notes.values()
        return settings | {key: _from_json(getattr(self, key)) for key in REMEMBERED}


# The keys of the tables and settings that the user sees and edits.
SHOWN = [key for key in vars(Draft()) if key not in ("details", *REMEMBERED)]


def as_json(data: object) -> str:
    """Return a scenario's profile or memory as the text that a draft holds."""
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
