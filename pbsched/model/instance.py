"""A whole scenario: frozen, checked once, in exact numbers."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from inspect import signature
from typing import Any, TypeVar

from pbsched.errors import InputError, quoted
from pbsched.model import fields
from pbsched.model.availability import Availability, Work
from pbsched.model.calendar import NO_CALENDAR, NO_ORIGIN, Calendar
from pbsched.model.checks import MAX_INTERVALS
from pbsched.model.curve import Points, checked_points
from pbsched.model.intervals import Interval, Shift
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
    rate_from: str
    hours: tuple[Shift, ...]
    outside_hours: str
    horizon: Fraction | None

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
        rate_from: str = "origin",
        hours: Iterable[Shift | Mapping[str, Any]] = (),
        outside_hours: str = "closed",
        horizon: Number | None = None,
    ) -> None:
        settings = rate, start, capacity, rate_from, outside_hours, horizon, name, description
        fields.assign(self, fields.SETTING, str, *settings)
        put = partial(object.__setattr__, self)
        put("jobs", _all_of(Job, jobs, "jobs"))
        put("forbidden", _all_of(Interval, forbidden, "forbidden"))
        put("hours", _all_of(Shift, hours, "hours"))
        put("calendar", _all_of(Calendar, [calendar], "calendar")[0])
        put("cost_curve", checked_points(cost_curve))
        if objective is None:
            objective = "tardy_jobs" if self.uses("due") else "total_completion"
        put("objective", check_name(objective))
        if self.hours and self.calendar.origin is None:
            raise InputError(f"There are opening hours, but {NO_ORIGIN}")
        self._check_limits()
        self._check_jobs()

    def _check_limits(self) -> None:
        intervals = sum(1 if i.times == "always" else i.times for i in self.forbidden)
        for count, limit, what in [
            (len(self.jobs), fields.MAX_JOBS, "jobs"),
            (len(self.hours), MAX_INTERVALS, "rows of opening hours"),
            (intervals, MAX_INTERVALS, "forbidden intervals, repeats counted"),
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
    def detail_headers(self) -> list[str]:
        return list(dict.fromkeys(header for job in self.jobs for header in job.details))

    @property
    def jobs_age(self) -> bool:
        """Whether deterioration counts from each job's release, and not from the oven's reset."""
        return self.rate_from == "release"

    @property
    def warnings(self) -> list[str]:
        """What has no effect in this scenario, though one might expect it to."""
        if self.jobs_age and any(interval.kind == "service" for interval in self.forbidden):
            return [
                "Jobs age from their release, so a service restores nothing and is a plain closure."
            ]
        return []

    def length_at_zero(self, job: Job) -> Fraction:
        """A batch takes the greatest of these plus the rate times its start. It may be below 0."""
        if self.jobs_age and job.release:
            return job.base_time - self.rate * job.release
        return job.base_time

    @cached_property
    def availability(self) -> Availability:
        calendar = self.hours, self.outside_hours, self.calendar, self.horizon
        return Availability(
            dict(enumerate(self.forbidden)), *calendar, self.rate, not self.jobs_age
        )

    @cached_property
    def timeline(self) -> Timeline[Fraction]:
        return self.availability.timeline(self._work)

    def _work(self) -> Work:
        lengths = [*map(self.length_at_zero, self.jobs)]
        ready = max(self.start, *(job.release for job in self.jobs))
        return Work(len(self.jobs), ready, min(lengths), max(lengths))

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
        """When `job` ends if it runs first and alone. No plan ends it sooner. It may be NEVER."""
        return self.timeline.run(max(self.start, job.release), self.length_at_zero(job))[1]


def _all_of(kind: type[_Item], items: Iterable[object], place: str) -> tuple[_Item, ...]:
    """A row may also be a mapping, with the keys of a scenario file."""
    if not isinstance(items, Iterable) or isinstance(items, str | Mapping):
        raise InputError(f"{place}: {quoted(items)} is not a list.")
    found = []
    for item in items:
        if not isinstance(item, kind) and isinstance(item, Mapping):
            arguments = {fields.attribute(str(key)): value for key, value in item.items()}
            try:
                item = kind(**signature(kind).bind(**arguments).arguments)
            except TypeError as error:
                raise InputError(f"{place}: {quoted(item)}: {error}.") from None
        if not isinstance(item, kind):
            raise InputError(f"{place}: {quoted(item)} is not a pbsched.{kind.__name__}.")
        found.append(item)
    return tuple(found)
