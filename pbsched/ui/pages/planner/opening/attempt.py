"""One reading of a file's tables, under the answers so far."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import settings_of
from pbsched.errors import InputError, counted, listed
from pbsched.model import Instance
from pbsched.model.times.calendar import NO_ORIGIN
from pbsched.reading import choices, gathering
from pbsched.reading.contents import Document
from pbsched.reading.options import Options, Question, UnansweredError
from pbsched.reading.rows import masses
from pbsched.reading.tables import Table
from pbsched.ui.workspace.draft import Draft, calendar_of
from pbsched.ui.workspace.snapshot import Snapshot

_NOUNS = {"jobs": "job", "forbidden": "forbidden interval", "hours": "shift"}
_NOUNS |= {"ovens": "oven", "setups": "set-up", "locked": "locked batch"}
_NOUNS |= {"recipes": "recipe step"}
_PROPOSED = (
    "The plan will minimise the time past due, so that an order that is late anyway is not put "
    "last. You can change that under Goal."
)


@dataclass
class Attempt:
    """`base` is what the tables go into. It has the origin, the zone and the capacity as typed."""

    document: Document
    found: Mapping[str, Table]
    options: Options
    base: Draft
    keeps: bool  # Whether the base is the current work.
    arguments: dict[str, Any] | None = None  # None while the file cannot be used.
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    problems: tuple[str, ...] = ()
    capacity_problem: str = ""

    def __post_init__(self) -> None:
        try:
            self._read()
        except UnansweredError as error:
            self.questions, self.problems = [*error.questions], error.others
        except InputError as error:
            self.problems = error.problems

    def _read(self) -> None:
        base, found = self.base, self.found
        if not found:
            raise InputError("Choose where the jobs are, or another of the tables.")
        origin = calendar_of(base.origin, "hour").origin
        self.options = replace(self.options, origin=origin, zone=base.zone)
        if "jobs" in found:
            kept_rooms = [base.space_capacity, *(row[-1] for row in base.ovens)]
            limited = any(kept_rooms) or choices.limits_space(found)
            choices.settle_space(found["jobs"], limited=limited)
        ovens = [] if "ovens" in found else base.oven_names
        recipes = [] if "recipes" in found else base.table_of("recipes")
        reading = gathering.read(self.document, self.options, found, ovens=ovens, recipes=recipes)
        if not origin and reading.arguments.get("hours", base.hours):
            raise InputError(f"There are opening hours, but {NO_ORIGIN}")
        if "jobs" in found and not reading.arguments["jobs"]:
            raise InputError("The table of jobs has no rows.")
        given, kept = [*reading.arguments], self._kept()
        reading.arguments = kept | reading.arguments
        gathering.reconcile(reading, found)
        if reading.allowed:  # The ovens' families have changed these too.
            given += [key for key in ("jobs", "recipes") if reading.arguments[key]]
        offer = gathering.split(reading, self.options) if "jobs" in found else None
        self.notes, self.questions = reading.notes, [*filter(None, [offer]), *reading.questions]
        if offer:
            return
        arguments = {key: reading.arguments[key] for key in given}
        if "jobs" in found and not self.keeps:
            instance = Instance(**reading.arguments)
            arguments["objective"] = instance.objective
            if origin and instance.uses("due") and "objective" not in given:
                arguments["objective"] = "total_weighted_tardiness"
                self.notes.insert(0, _PROPOSED)
        self.arguments = None if self.capacity_problem else arguments

    def _kept(self) -> dict[str, Any]:
        """What the file does not give, but its questions depend on."""
        current = self.base.parsed.instance if self.base.jobs else None
        kept = {key: self.base.table_of(key) for key in ("ovens", "recipes")}
        kept |= {"jobs": current.jobs} if current else {}
        try:
            typed = {key: getattr(self.base, key).strip() for key in ("capacity", "space_capacity")}
            unit = masses.unit_of(self.found["jobs"], "size") if "jobs" in self.found else None
            return kept | settings_of(typed, CellReader(size_unit=unit))
        except InputError as error:
            self.capacity_problem = str(error)
            return kept

    @property
    def summary(self) -> str:
        given = self.arguments or {}
        kinds = [kind for kind in _NOUNS if kind in self.found or given.get(kind)]
        counts = [counted(len(given[kind]), _NOUNS[kind]) for kind in kinds]
        jobs = given.get("jobs", ())
        if (orders := len({job.order or (job.name,) for job in jobs})) < len(jobs):
            counts[0] += f" in {counted(orders, 'order')}"
        return listed(counts + ["a plan"] * bool(given.get("plan")))

    def snapshot(self) -> Snapshot:
        given = self.arguments or {}
        taken = self.base.taking(given, self.found, self.options)
        draft = replace(taken, origin=self.base.origin or taken.origin)
        return (
            Snapshot(draft, given["plan"], given["planned_by"])
            if given.get("plan")
            else Snapshot(draft)
        )
