"""A whole scenario: frozen, checked once, in exact numbers."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from operator import mul
from typing import TypeVar

from pbsched.errors import InputError, quoted
from pbsched.model import fields
from pbsched.model.calendar import NO_CALENDAR, Calendar
from pbsched.model.curve import Points, checked_points
from pbsched.model.intervals import Interval
from pbsched.model.jobs import Job
from pbsched.model.numbers import Number, spelled
from pbsched.model.objectives import Goal, Objective, check_name, objective_of
from pbsched.model.timeline import Timeline

_Item = TypeVar("_Item")


@dataclass(frozen=True, init=False)
class Instance:
    """A whole scenario. `objective` is the one that `solve` uses when it is given none."""

    jobs: tuple[Job, ...]
    forbidden: tuple[Interval, ...]
    rate: Fraction
    start: Fraction
    capacity: Fraction | None
    objective: str
    cost_curve: Points
    calendar: Calendar
    name: str
    description: str

    def __init__(
        self,
        jobs: Iterable[Job],
        forbidden: Iterable[Interval] = (),
        rate: Number = 0,
        start: Number = 0,
        *,
        capacity: Number | None = None,
        objective: str | None = None,
        cost_curve: Iterable[Sequence[Number]] = (),
        calendar: Calendar = NO_CALENDAR,
        name: str = "",
        description: str = "",
    ) -> None:
        fields.assign(self, fields.SETTING, str, rate, start, capacity, name, description)
        put = partial(object.__setattr__, self)
        put("jobs", _all_of(Job, jobs, "jobs"))
        put("forbidden", _all_of(Interval, forbidden, "forbidden"))
        put("calendar", _all_of(Calendar, [calendar], "calendar")[0])
        put("cost_curve", checked_points(cost_curve))
        if objective is None:
            objective = "tardy_jobs" if self.uses("due") else "total_completion"
        put("objective", check_name(objective))
        self._check_limits()
        self._check_jobs()

    def _check_limits(self) -> None:
        intervals = sum(interval.times for interval in self.forbidden)
        for count, limit, what in [
            (len(self.jobs), fields.MAX_JOBS, "jobs"),
            (intervals, fields.MAX_INTERVALS, "forbidden intervals, repeats counted"),
        ]:
            if count > limit:
                raise InputError(f"There are {count:,} {what}. The limit is {limit:,}.")

    def _check_jobs(self) -> None:
        if not self.jobs:
            raise InputError("There are no jobs. Add at least one, with a base time.")
        names = Counter(job.name for job in self.jobs)
        problems = [f"{n} jobs are named {quoted(name)}." for name, n in names.items() if n > 1]
        if self.capacity is not None:
            problems += [
                f"Job {quoted(job.name)} has size {spelled(job.size)}, "
                f"more than the oven's capacity of {spelled(self.capacity)}."
                for job in self.jobs
                if job.size > self.capacity
            ]
        if problems:
            raise InputError(*problems)

    def uses(self, field: str) -> bool:
        """Whether any job differs from the default in this optional field."""
        default = fields.JOB[field].default
        return any(getattr(job, field) != default for job in self.jobs)

    @property
    def optional_fields(self) -> list[str]:
        """The optional fields of a job that are in use."""
        return [name for name, field in fields.JOB.items() if field.optional and self.uses(name)]

    @cached_property
    def by_name(self) -> dict[str, Job]:
        return {job.name: job for job in self.jobs}

    @cached_property
    def timeline(self) -> Timeline[Fraction]:
        spans = [span for interval in self.forbidden for span in interval.spans()]
        return Timeline(spans, partial(mul, 1 + self.rate))

    def with_interval(self, position: int, new: Interval | None) -> "Instance":
        """A copy with the interval at this position, from 0, replaced or left out."""
        before, after = self.forbidden[:position], self.forbidden[position + 1 :]
        return replace(self, forbidden=(*before, *([new] if new else []), *after))

    def with_firm(self, name: str) -> "Instance":
        """A copy in which this job must be on time."""
        jobs = (replace(job, firm=True) if job.name == name else job for job in self.jobs)
        return replace(self, jobs=tuple(jobs))

    def resolve(self, goal: Goal = None) -> Objective:
        """The objective that `goal` means for this instance. None means its own."""
        if (goal := self.objective if goal is None else goal) == "max_lateness" and not self.uses(
            "due"
        ):
            raise InputError("The objective max_lateness needs at least one job with a due date.")
        return objective_of(goal, self.cost_curve)

    def least_value(self, goal: Objective) -> Fraction:
        """A lower bound on any plan's value: each job as if it ran first and alone."""
        return goal.combine(goal.cost(job, self.earliest_end(job)) for job in self.jobs)

    def earliest_end(self, job: Job) -> Fraction:
        """When `job` ends if it runs first and alone. No plan ends it sooner."""
        return self.timeline.run(max(self.start, job.release), job.base_time)[1]


def _all_of(kind: type[_Item], items: Iterable[_Item], place: str) -> tuple[_Item, ...]:
    if not isinstance(items, Iterable):
        raise InputError(f"{place}: {quoted(items)} is not a list.")
    found = tuple(items)
    for item in found:
        if not isinstance(item, kind):
            raise InputError(f"{place}: {quoted(item)} is not a pbsched.{kind.__name__}.")
    return found
