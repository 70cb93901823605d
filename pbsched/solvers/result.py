"""What a solver finds, and what the caller gets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from typing import Any, Literal

from pbsched.model import Instance, Job, Schedule
from pbsched.model.numbers import plain

Batches = Sequence[Sequence[Job]]
Plan = Batches | Mapping[str, Batches]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
NO_PLAN = "No plan meets every firm due date."


def plan_of(instance: Instance, by_oven: Sequence[Batches]) -> Plan:
    """Each oven's batches in the form that `evaluate` takes."""
    names = [oven.name for oven in instance.ovens]
    return dict(zip(names, by_oven, strict=True)) if names else by_oven[0]


def plan_in(schedule: Schedule) -> Plan:
    by_oven = [[batch.jobs for batch in own] for own in schedule.by_oven.values()]
    return plan_of(schedule.instance, by_oven)


@dataclass(frozen=True)
class Found:
    """A solver's answer. `proven` means that the plan is optimal, or that there is no plan."""

    method: str
    plan: Plan | None
    proven: bool = False
    bound: Fraction | None = None
    note: str = ""


@dataclass(frozen=True)
class Result:
    """The outcome of `solve`. There is a `schedule` if `status` is optimal or feasible."""

    status: Status
    objective: str
    schedule: Schedule | None
    lower_bound: Fraction | None
    method: str
    seconds: float = 0.0
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, schedule: Schedule) -> "Result":
        """The result for a plan that no solver made, and so nothing is proven of."""
        name, warnings = schedule.objective.name, tuple(schedule.warnings)
        return cls("feasible", name, schedule, None, "evaluate", warnings=warnings)

    @property
    def value(self) -> Fraction | None:
        return self.schedule.value if self.schedule else None

    @property
    def makespan(self) -> Fraction | None:
        return self.schedule.makespan if self.schedule else None

    def to_dict(self, *, jobs: bool = True) -> dict[str, Any]:
        """The result in JSON's types. `jobs=False` leaves out the row for each job."""
        batches = self.schedule.batches if self.schedule else ()
        found = {
            "status": self.status,
            "objective": self.objective,
            "value": jsonable(self.value),
            "lower_bound": jsonable(self.lower_bound),
            "makespan": jsonable(self.makespan),
            "method": self.method,
            "seconds": self.seconds,
            "warnings": list(self.warnings),
            "batches": [
                {"start": plain(batch.start), "end": plain(batch.end), "jobs": batch.names}
                | ({"oven": batch.oven} if batch.oven else {})
                | ({"setup": plain(batch.setup)} if batch.setup else {})
                | ({"locked": True} if batch.locked else {})
                for batch in batches
            ],
        }
        if self.schedule and self.schedule.instance.has_oven_costs:
            for part in ("job_cost", "setup_cost", "running_cost"):
                found[part] = plain(getattr(self.schedule, part))
        if jobs:
            rows = self.schedule.rows() if self.schedule else []
            found["jobs"] = [{key: jsonable(cell) for key, cell in row.items()} for row in rows]
        return found


def jsonable(value: object) -> Any:
    if isinstance(value, Fraction):
        return plain(value)
    return value.isoformat() if isinstance(value, datetime) else value
