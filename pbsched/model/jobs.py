"""A job, a locked batch and a planned batch: frozen, checked once, in exact numbers."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeVar

from pbsched.errors import InputError, listed, quoted, within
from pbsched.model import checks, fields
from pbsched.model.numbers import Number, spelled
from pbsched.model.times.calendar import Calendar


class Details(checks.FrozenMap[str]):
    """Text by header, frozen. An empty text is the same as none."""

    def __init__(self, given: object = None) -> None:
        if not isinstance(given, Mapping | None):
            raise InputError(f"details: {quoted(given)} does not map headers to text.")
        self._values = {}
        for header, value in (given or {}).items():
            with within(f"details, {quoted(header)}"):
                if text := checks.text("" if value is None else value):
                    if (name := checks.name(header)) in self._values:
                        raise InputError("it appears twice.")
                    self._values[name] = text


NO_DETAILS = Details()


def check_waits(whose: str, least: Fraction, longest: Fraction | None) -> None:
    """Raise an InputError if a longest wait is below the least wait."""
    if longest is not None and longest < least:
        raise InputError(
            f"{whose} has a longest wait of {spelled(longest)}, "
            f"below its least wait of {spelled(least)}."
        )


@dataclass(frozen=True, init=False)
class Job:
    """One piece of work.

    It is frozen, and has its arguments as attributes, with numbers as exact fractions.

    Parameters
    ----------
    name
        The job's name, which no other job of its instance may have.
    base_time
        How long the job takes before any deterioration. It must be 0 or more.
    due
        The job is tardy if it ends after this time. With None, it is never tardy.
    weight
        How much the job counts in a weighted objective. It must be 0 or more.
    firm
        Whether the job must end by `due`.
    size
        How much of an oven's capacity the job takes. It must be 0 or more.
    release
        The job cannot start before this time.
    family
        Only jobs of one family share a batch. Those with None form a family of their own.
    max_time
        No job with a base time above this shares the job's batch. With None, any may.
    ovens
        The names of the ovens that may run the job. With None, all may.
    details
        Text by header, such as a customer. Solvers ignore it, and exports carry it.
    space
        How much of a second capacity the job takes, such as baskets. It must be 0 or more.
    order
        Jobs with the same order are its steps and lots. An objective counts the order once, at the
        end of its last job, so they must all have the same `due`, `weight` and `firm`.
    after
        The names of the jobs that must have ended before this one starts.
    min_wait
        The least time from the end of each of those to this job's start.
    max_wait
        The longest such time, whether the ovens are open or not. With None, there is no limit.
    oven_times
        The job's base time in the ovens that are named. In the others it is `base_time`.

    Raises
    ------
    InputError
        If a value is not valid, `max_time` is below `base_time`, `max_wait` is below `min_wait`,
        or a firm job has no due date.
    """

    name: str
    base_time: Fraction
    due: Fraction | None
    weight: Fraction
    firm: bool
    size: Fraction
    release: Fraction
    family: str | None
    max_time: Fraction | None
    ovens: tuple[str, ...] | None
    details: Details
    space: Fraction
    order: str | None
    after: tuple[str, ...]
    min_wait: Fraction
    max_wait: Fraction | None
    oven_times: Mapping[str, Fraction]

    def __init__(
        self,
        name: str,
        base_time: Number,
        due: Number | None = None,
        weight: Number = fields.ONE,
        firm: bool = False,
        size: Number = fields.ONE,
        release: Number = fields.ZERO,
        family: str | None = None,
        *,
        max_time: Number | None = None,
        ovens: Iterable[str] | None = None,
        details: Mapping[str, str] = NO_DETAILS,
        space: Number = fields.ZERO,
        order: str | None = None,
        after: Iterable[str] | None = (),
        min_wait: Number = fields.ZERO,
        max_wait: Number | None = None,
        oven_times: Mapping[str, Number] | None = checks.NO_TIMES,
    ) -> None:
        fields.assign(self, fields.JOB, lambda: f"Job {quoted(name)}, ", locals())
        if not isinstance(details, Details):
            with within(f"Job {quoted(name)}"):
                details = Details(details)
        object.__setattr__(self, "details", details)
        # Where the base time differs by oven, `ShopOven.takes` makes this check for each oven.
        if self.max_time is not None and self.max_time < self.base_time and not oven_times:
            raise InputError(
                f"Job {quoted(name)} has a longest time of {spelled(self.max_time)}, "
                f"below its own base time of {spelled(self.base_time)}."
            )
        if self.min_wait:
            check_waits(f"Job {quoted(name)}", self.min_wait, self.max_wait)
        if firm and due is None:
            raise InputError(f"Job {quoted(name)} is firm, so it needs a due date.")

    def __hash__(self) -> int:
        """Return a hash of a few cheap values.

        The app looks a scenario up on every edit, and a fraction's own hash is slow.
        """
        numbers = self.base_time, self.due or self.release, self.weight, self.size
        return hash((self.name, *(number.numerator for number in numbers)))

    @property
    def amounts(self) -> tuple[Fraction, ...]:
        """What the job takes of each of the `CAPACITIES`."""
        return tuple(getattr(self, name) for name in fields.AMOUNTS)

    def time_in(self, oven: str | None) -> Fraction:
        """Return the job's base time in the oven of this name."""
        if self.oven_times is checks.NO_TIMES or oven is None:
            return self.base_time
        return self.oven_times.get(oven, self.base_time)

    def is_tardy(self, completion: Fraction) -> bool:
        return self.due is not None and completion > self.due


def order_of(job: Job) -> str:
    """Return the name of a job's order. A job that names none is an order by itself."""
    return job.order or job.name


def unsized(jobs: Sequence[Job]) -> list[str]:
    """Return the names of the jobs whose size was probably left empty, and so counts as 1.

    Those are the jobs of size 1, if there are other jobs and each has a size of 10 or more.
    """
    others = [job.size for job in jobs if job.size != 1]
    return [job.name for job in jobs if job.size == 1] if others and min(others) >= 10 else []


@dataclass(frozen=True, init=False)
class Lock:
    """A batch that is done, running or promised, and so is not planned again.

    It runs before every batch of its oven that is not locked.

    It is frozen, and has its arguments as attributes, with numbers as exact fractions.

    Parameters
    ----------
    jobs
        The batch's jobs, or their names. No other job joins them. The attribute holds the names.
    start
        When the batch began, or is to begin. It starts later if another rule holds it up.
    oven
        The name of its oven, which is needed only if there are several.
    end
        With an end, the batch is a record of what has run or is running. It runs from exactly
        `start` to exactly `end`, whatever the rules say, and before its oven's other locks.

    Raises
    ------
    InputError
        If a value is not valid, there are no jobs, a job is named twice, or the end is before the
        start.
    """

    jobs: tuple[str, ...]
    start: Fraction
    oven: str | None
    end: Fraction | None

    def __init__(
        self,
        jobs: Iterable[str | Job],
        start: Number,
        oven: str | None = None,
        end: Number | None = None,
    ) -> None:
        if isinstance(jobs, Iterable) and not isinstance(jobs, str | set | frozenset | Mapping):
            jobs = [job.name if isinstance(job, Job) else job for job in jobs]
        fields.assign(self, fields.LOCK, lambda: "Locked batch, ", locals())
        if self.end is not None and self.end < self.start:
            raise InputError(
                f"The record of {listed(map(quoted, self.jobs), 3)} ends at {spelled(self.end)}, "
                f"before its start at {spelled(self.start)}."
            )

    def has_ended(self, now: Fraction) -> bool:
        """Return whether this is a record of a batch that has come out by now."""
        return self.end is not None and self.end <= now

    def described(self, calendar: Calendar) -> str:
        """Name the lock for a message, as in "the locked batch of A and B at 4"."""
        where = f" in {self.oven}" if self.oven else ""
        kind = "locked" if self.end is None else "recorded"
        return f"the {kind} batch of {listed(self.jobs, 3)}{where} at {calendar.moment(self.start)}"


@dataclass(frozen=True)
class PlannedBatch:
    """One batch of a plan as a scenario stores it: the names of its jobs and of its oven.

    A plan is "in use" once a shop works by it and updates it from day to day. Each batch then has a
    `number`, which it keeps through later plans, so that people can go on calling it by that.
    """

    jobs: tuple[str, ...]
    oven: str | None = None
    number: int | None = None


KeptPlan = tuple[PlannedBatch, ...]
_Row = TypeVar("_Row", PlannedBatch, Lock)


def kept_plan(plan: object) -> KeptPlan:
    """Return the rows of a plan that is given as a scenario file has it, or as `evaluate` takes it.

    Only its form is checked, since a plan may name jobs and ovens that its scenario has lost.
    """
    if isinstance(plan, Mapping):
        rows = [{"jobs": jobs, "oven": oven} for oven in plan for jobs in _listed(plan[oven])]
        return kept_plan(rows)
    found = []
    for number, row in enumerate(_listed(plan), 1):
        with within(f"plan, entry {number}"):
            found.append(planned_batch(row))
    return tuple(found)


def planned_batch(row: object) -> PlannedBatch:
    """Return one row of a plan, from its jobs alone or from a mapping with a file's keys."""
    if isinstance(row, PlannedBatch):
        return row
    given = row if isinstance(row, Mapping) else {"jobs": row}
    if unknown := given.keys() - {"jobs", "oven", "number"}:
        raise InputError(f"The key {listed(map(quoted, unknown))} is not jobs, oven or number.")
    if not isinstance(jobs := given.get("jobs"), list | tuple):
        raise InputError(f"{quoted(row)} has no list of jobs.")
    names = [job.name if isinstance(job, Job) else job for job in jobs]
    if (number := given.get("number")) is not None:
        if (number := checks.positive(number)).denominator > 1:
            raise InputError(f"The number {quoted(spelled(number))} is not whole.")
        number = int(number)
    return PlannedBatch(checks.names(names), checks.text_or_none(given.get("oven")), number)


def _listed(batches: object) -> Iterable[object]:
    if isinstance(batches, str) or not isinstance(batches, Iterable):
        raise InputError(f"plan: {quoted(batches)} is not a list of batches.")
    return batches


def renamed_plan(plan: KeptPlan, jobs: Mapping[str, str], ovens: Mapping[str, str]) -> KeptPlan:
    """Return the plan with new names for some jobs and ovens, each given by its old one."""
    return tuple(
        replace(
            row,
            jobs=tuple(jobs.get(n, n) for n in row.jobs),
            oven=ovens.get(row.oven or "", row.oven),
        )
        for row in plan
    )


def plan_without(plan: Iterable[_Row], names: Container[str]) -> tuple[_Row, ...]:
    """Return a plan or its locks without these jobs, and without the batches left empty."""
    left = ((row, tuple(name for name in row.jobs if name not in names)) for row in plan)
    return tuple(replace(row, jobs=jobs) for row, jobs in left if jobs)


def is_in_use(plan: object) -> bool:
    """Return whether this is a kept plan whose batches have lasting numbers."""
    rows = plan if isinstance(plan, tuple) else ()
    return any(isinstance(row, PlannedBatch) and row.number for row in rows)
