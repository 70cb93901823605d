"""A method gives a `Found`, and the caller gets a `Result`."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from itertools import zip_longest
from typing import Any, Literal

from pbsched import notebook
from pbsched.errors import counted
from pbsched.model import Instance, Job, Schedule
from pbsched.model.numbers import plain, shown
from pbsched.model.timetable import WORST, Merit

Batches = Sequence[Sequence[Job | str]]
Names = list[list[str]]  # One oven's batches.
Plan = Batches | Mapping[str, Batches]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
NO_PLAN = "No plan meets every firm due date."
_FIGURES = "status", "objective", "value", "lower_bound", "makespan", "method", "seconds"
_BATCH_EXTRAS = "oven", "setup", "locked", "recorded"  # In JSON, a batch has these if they apply.


def plan_of(instance: Instance, by_oven: Sequence[Batches]) -> Plan:
    """Return each oven's batches in the form that `evaluate` takes."""
    names = [oven.name for oven in instance.ovens]
    return dict(zip(names, by_oven, strict=True)) if names else by_oven[0]


def names_of(schedule: Schedule) -> list[Names]:
    """Return each oven's batches as the names of their jobs."""
    return [[batch.names for batch in own] for own in schedule.by_oven.values()]


def locked_names(instance: Instance) -> list[Names]:
    """Return each oven's locked batches as the names of their jobs."""
    return [[[*lock.jobs] for lock in locks] for locks in instance.locks_on.values()]


@dataclass(frozen=True)
class Found:
    """This is a method's answer. If it is `proven`, the schedule is optimal, or there is none.

    No plan is below the `bound`. Unless the answer is `final`, the next method goes on from it. A
    schedule that is `tidy` has no job that could join an earlier batch at no harm, and no batches
    to merge. A `note` becomes a warning, and says for example that the time ran out.
    """

    method: str
    schedule: Schedule | None
    proven: bool = False
    bound: Fraction | None = None
    note: str = ""
    final: bool = True
    tidy: bool = False


class FalseBoundWarning(RuntimeWarning):
    """A method's lower bound was above a valid plan's value. That is a defect of pbsched."""


def is_true_bound(bound: Fraction, value: Fraction) -> bool:
    """Return whether a bound agrees with the value of a valid plan, and warn if it does not."""
    if bound > value:
        warnings.warn(
            f"pbsched found a plan of value {float(value)} below its bound of {float(bound)}. "
            "The plan is valid, and comes with a weaker bound. Please report this scenario.",
            FalseBoundWarning,
            stacklevel=2,
        )
    return bound <= value


@dataclass(frozen=True, repr=False)
class Result:
    """The outcome of `solve`.

    Attributes
    ----------
    status
        It is "optimal" or "infeasible" only if that is proven. Otherwise it is "feasible" if a
        valid plan was found, and "unknown" if not.
    objective
        The name of the objective that was minimised.
    schedule
        The best schedule found, or None. Its `value` and `makespan` are attributes here too.
    lower_bound
        No plan has a lower value. It is None if no bound is known.
    method
        The name of the method that gave the answer.
    seconds
        How long the solve took, a first compile aside.
    warnings
        Sentences on what a user should know, such as why there is no plan.
    """

    status: Status
    objective: str
    schedule: Schedule | None
    lower_bound: Fraction | None
    method: str
    seconds: float = 0.0
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        warned = f", {counted(len(self.warnings), 'warning')}" if self.warnings else ""
        return f"<Result: {self._summary}{warned}>"

    def _repr_html_(self) -> str:
        show = self.schedule.as_html if self.schedule else notebook.html_of
        return show(self._summary, self.warnings)

    @property
    def _summary(self) -> str:
        parts = [self.status, self.schedule.summary if self.schedule else "no schedule"]
        if self.status != "optimal" and self.lower_bound is not None:
            parts.append(f"lower bound {shown(self.lower_bound)}")
        return ", ".join(parts)

    @classmethod
    def of(cls, schedule: Schedule) -> "Result":
        """Return the result for a plan that no solver made, and so nothing is proven of."""
        name = schedule.objective.name
        return cls("feasible", name, schedule, None, "evaluate", warnings=(*schedule.warnings,))

    @property
    def value(self) -> Fraction | None:
        return self.schedule.value if self.schedule else None

    @property
    def merit(self) -> Merit:
        return self.schedule.merit if self.schedule else WORST

    @property
    def makespan(self) -> Fraction | None:
        return self.schedule.makespan if self.schedule else None

    def to_dict(self, *, jobs: bool = True) -> dict[str, Any]:
        """Return the result in JSON's types. `jobs=False` leaves out the row for each job."""
        schedule = self.schedule
        found = {name: jsonable(getattr(self, name)) for name in _FIGURES}
        found["warnings"], found["batches"] = [*self.warnings], []
        for batch, number in zip_longest(schedule.batches, schedule.numbers) if schedule else ():
            row = {"start": batch.start, "end": batch.end, "jobs": batch.names}
            row |= {name: value for name in _BATCH_EXTRAS if (value := getattr(batch, name))}
            found["batches"].append(jsonable(row | {"number": number} if number else row))
        if schedule and schedule.instance.has_oven_costs:
            for part in ("job_cost", "setup_cost", "running_cost"):
                found[part] = plain(getattr(schedule, part))
        if jobs:
            found["jobs"] = [*map(jsonable, schedule.rows())] if schedule else []
        return found


def jsonable(value: object) -> Any:
    """Return a value in the types that JSON has."""
    if isinstance(value, Fraction):
        return plain(value)
    if isinstance(value, Mapping):
        return {key: jsonable(each) for key, each in value.items()}
    return value.isoformat() if isinstance(value, datetime) else value
