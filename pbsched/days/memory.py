"""What a scenario remembers from one export to the next, so that an update can tell the news.

An export is a table of orders from the shop's own system. merging.py explains the words for
progress.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pbsched.cells.names import in_one_cell
from pbsched.errors import InputError
from pbsched.model import Instance, Job
from pbsched.model.fields import JOB
from pbsched.model.jobs import order_of
from pbsched.model.numbers import exact
from pbsched.model.times.intervals import Span
from pbsched.orders import lots, recipes
from pbsched.reading.statuses import WAITING
from pbsched.scenarios import scenario

Cells = Mapping[str, str]  # By field, with "recipe" and "progress" beside those of a job.
_OF_RECORDS = ("assumed", "untimed_starts", "untimed_ends", "in_oven")
_SETS = (*_OF_RECORDS, "watched", "told", "stranded")


@dataclass
class Memory:
    """A working copy of `Instance.memory`, which `of` reads and `kept_in` writes back."""

    export: Mapping[str, Sequence[str]]  # The last one, as a column of texts for each field.
    held: list[Job]  # The jobs that are set aside: on hold, or else stranded.
    stranded: set[str]  # Those of orders that wait for an oven that is down.
    assumed: set[str]  # The jobs that only the plan says have gone in.
    told: set[str]  # Those of whose progress the planner has the last word.
    untimed_starts: set[str]  # The jobs whose record has no real start,
    untimed_ends: set[str]  # and those whose record has no real end.
    in_oven: set[str]  # Those that are known to be in, and not to be out.
    watched: set[str]  # The ovens whose loads the floor records. A lone one has an empty name.
    last_batch: int  # The highest number that a batch has had.
    # When each job that is recorded or overdue was to go in and to come out.
    planned: Mapping[str, Span]

    @classmethod
    def of(cls, instance: Instance) -> "Memory":
        """Return a scenario's memory. If it has seen no table, its jobs count as the last one."""
        data = instance.memory or {}
        try:
            export = data.get("export") or columns_of(instance.jobs, filter(instance.uses, JOB))
            # All the columns must be of one length.
            if len({*map(len, export.values()), len(export["name"])}) > 1:
                raise ValueError
            names = {key: {*data.get(key, ())} for key in _SETS}
            if "export" not in data:  # With no export yet, nothing bears its records out.
                names["assumed"] = {*instance.recorded}
            planned = data.get("planned", {})
            return cls(
                export=export,
                held=[Job(**job) for job in data.get("held", ())],
                last_batch=instance.last_batch,
                planned={
                    name: (exact(start), exact(end)) for name, (start, end) in planned.items()
                },
                **names,
            )
        except (AttributeError, KeyError, TypeError, ValueError):
            raise InputError("The scenario's memory is damaged. Remove it from the file.") from None

    def kept_in(self, instance: Instance) -> Instance:
        """Return the scenario with this memory."""
        data = {
            "last_batch": str(self.last_batch or ""),
            **{key: sorted(getattr(self, key) & instance.recorded) for key in _OF_RECORDS},
            "watched": sorted(self.watched),
            "planned": {
                name: [*map(str, times)]
                for name, times in self.planned.items()
                if name in instance.by_name
            },
            "told": sorted(self.told & {job.name for job in (*instance.jobs, *self.held)}),
            "stranded": sorted(self.stranded),
            "held": [*map(scenario.job_data, self.held)],
            "export": self.export,
        }
        return instance.remembering({key: each for key, each in data.items() if each})

    def watches(self, oven: str | None) -> bool:
        """Return whether the floor records this oven's loads."""
        return (oven or "") in self.watched

    def orders_aside(self, *, stranded: bool) -> list[str]:
        """Return the orders that are stranded, or else those on hold."""
        jobs = (job for job in self.held if (job.name in self.stranded) == stranded)
        return [*dict.fromkeys(map(order_of, jobs))]

    def rows(self) -> dict[str, Cells]:
        """Return the last export's rows by the name of their job."""
        lines = zip(*self.export.values(), strict=True)
        rows = (dict(zip(self.export, line, strict=True)) for line in lines)
        return {row["name"]: row for row in rows}


def columns_of(
    jobs: Sequence[Job], fields: Iterable[str], progress: Sequence[Mapping[str, Any]] = ()
) -> dict[str, list[str]]:
    """Return an export as it is remembered, from its jobs and what it says of their progress."""
    found = {name: [text(getattr(job, name)) for job in jobs] for name in ("name", *fields)}
    if any(recipes.DETAIL in job.details for job in jobs):
        found["recipe"] = [job.details.get(recipes.DETAIL, "") for job in jobs]
    if any(progress):
        found["progress"] = [*map(progress_text, progress)]
    return found


def text(value: object) -> str:
    """Return a value as the memory holds it, so that cells of different days can be compared."""
    return "" if value is None else str(in_one_cell(value))


def progress_text(progress: Mapping[str, Any]) -> str:
    """Return what a row says of its progress, as in "started: 4, status: running".

    The status "waiting" is left out, as it says no more than an empty cell does.
    """
    return ", ".join(
        f"{key}: {progress[key]}" for key in sorted(progress) if progress[key] not in ("", WAITING)
    )


def row_of(rows: Mapping[str, Cells], name: str) -> Cells | None:
    """Return the remembered row of a job, which for a lot is that of the whole."""
    return rows.get(name) or rows.get(lots.whole_name(name))
