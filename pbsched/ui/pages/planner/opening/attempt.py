"""Reads a file's tables into the app's draft, under the answers that the user has given so far."""

from dataclasses import dataclass, replace
from typing import Any

from pbsched import opening
from pbsched.errors import InputError, counted, listed
from pbsched.model import Instance
from pbsched.model.fields import LIMITS
from pbsched.model.times.calendar import NO_ORIGIN
from pbsched.reading import loading
from pbsched.reading.documents import Document
from pbsched.reading.profiling import Sources
from pbsched.ui.workspace.draft import Draft, calendar_of
from pbsched.ui.workspace.pages import Answers
from pbsched.ui.workspace.snapshot import Snapshot

_NOUNS = {"jobs": "job", "forbidden": "forbidden interval", "hours": "shift"}
_NOUNS |= {"ovens": "oven", "setups": "set-up", "locked": "locked batch"}
_NOUNS |= {"recipes": "recipe step"}


@dataclass
class Attempt:
    """One reading of a file's tables, which is made at once and kept as `reading`.

    The tables go into the `base`, which has the origin, the zone and the capacities as typed.
    """

    document: Document
    sources: Sources
    answers: Answers
    unit: str | None  # The unit of time that the user chose, or None to leave it to the reader.
    base: Draft
    keeps: bool  # Whether the base is the current work.

    def __post_init__(self) -> None:
        self.reading = loading.Reading()
        # What the reader is given of the base, as the file's tables may refer to it.
        self._kept: dict[str, Any] = {}
        try:
            self._read()
        except InputError as error:
            self.reading.problems += error.problems

    def _read(self) -> None:
        """Read the tables, against the calendar and the other tables of the base."""
        base, own = self.base, self.document.settings
        if not self.sources:
            raise InputError("Choose where the jobs are, or another of the tables.")
        origin = calendar_of(base.origin, "hour").origin
        options = replace(self.answers.options, origin=origin, zone=base.zone, unit=self.unit)
        if not own:
            self._kept = {key: base.table_of(key) for key in ("ovens", "recipes", "setups")}
            self._kept["size_unit"] = base.unit_of_sizes
        if "jobs" not in self.sources and base.jobs and (current := base.parsed.instance):
            self._kept["jobs"] = current.jobs
        typed = {} if own else {key: getattr(base, key).strip() for key in LIMITS}
        found = self.reading = loading.read(
            self.document, self.sources, options, typed, self._kept, self.answers.profiles
        )
        if not origin and found.arguments.get("hours", base.hours):
            raise InputError(f"There are opening hours, but {NO_ORIGIN}")
        if "jobs" in self.sources and found.arguments.get("jobs") == []:
            raise InputError("The table of jobs has no rows.")
        # New work takes the objective that `Instance` gives it, if the file names none.
        if found.is_whole and "jobs" in self.sources and not self.keeps:
            found.arguments["objective"] = Instance(**found.arguments).objective

    @property
    def summary(self) -> str:
        """What was found, as in "40 jobs and 2 ovens"."""
        given = self.reading.arguments
        kinds = [kind for kind in _NOUNS if kind in self._news()]
        counts = [counted(len(given[kind]), _NOUNS[kind]) for kind in kinds if given[kind]]
        jobs = given["jobs"] if "jobs" in kinds else ()
        if (orders := len({job.order or (job.name,) for job in jobs})) < len(jobs):
            counts[0] += f" in {counted(orders, 'order')}"
        return listed([*counts, "a plan"] if given.get("plan") else counts) or "no rows"

    def _news(self) -> dict[str, Any]:
        """Return the arguments of `Instance` that the file has given or changed.

        Left out are those that the base only lent to the reader. So are the capacities, which stay
        as they were typed unless the file is one of our own workbooks, and the objective of work
        that is kept.
        """
        spared = [] if self.document.settings else [*LIMITS]
        if self.keeps:
            spared.append("objective")
        return {
            key: value
            for key, value in self.reading.arguments.items()
            if key not in spared and (key not in self._kept or value is not self._kept[key])
        }

    def snapshot(self) -> Snapshot:
        """Return the base with the file's tables put in, and with what they say of progress."""
        given, found = self._news(), self.reading
        taken = self.base.taking(given, found.records)
        draft = replace(taken, origin=self.base.origin or taken.origin)
        if given.get("plan"):
            return Snapshot(draft, given["plan"], given["planned_by"])
        instance = draft.parsed.instance
        if instance and (begun := opening.with_progress(instance, found)) is not instance:
            draft = draft.changed_to(begun)
        return Snapshot(draft)
