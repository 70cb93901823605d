"""A whole scenario: frozen, checked once, in exact numbers."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from inspect import signature
from operator import attrgetter
from typing import Any, TypeVar, cast

from pbsched.errors import InputError, counted, listed, quoted, within
from pbsched.model import fields
from pbsched.model.checks import MAX_INTERVALS
from pbsched.model.consistency import check_jobs, check_names, lock_faults, overlaps
from pbsched.model.jobs import Job, KeptPlan, Lock, kept_plan, unsized
from pbsched.model.numbers import Number, spelled
from pbsched.model.objectives import Goal, Objective, check_name, objective_of
from pbsched.model.objectives.curve import Points, checked_points
from pbsched.model.orders import LINKS, Orders, Recipe, check_orders
from pbsched.model.ovens import Oven, Setup, Setups, ShopOven
from pbsched.model.times.availability import (
    Availability,
    Stops,
    Work,
    timelines,
    timelines_for_steps,
)
from pbsched.model.times.calendar import NO_CALENDAR, NO_ORIGIN, Calendar
from pbsched.model.times.intervals import Interval, Shift, shifts_of
from pbsched.model.times.timeline import NEVER, Timeline

_Item = TypeVar("_Item")
# The class of each table's rows.
ROW_CLASSES: dict[str, type] = {
    "jobs": Job,
    "forbidden": Interval,
    "hours": Shift,
    "ovens": Oven,
    "setups": Setup,
    "recipes": Recipe,
    "locked": Lock,
}


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """A whole scenario: the jobs, the ovens and the rules.

    It is frozen, and has its arguments as attributes, with numbers as exact fractions. Use
    `dataclasses.replace` to change one. A row of any table may also be a mapping, with the keys of
    a scenario file.

    Parameters
    ----------
    jobs
        The jobs, of which there must be at least one.
    forbidden
        The intervals in which no batch may start.
    rate
        How fast jobs deteriorate. At 0.1, a batch that starts at time 20 takes 2 longer.
    start
        When the ovens are first free. Deterioration counts before it too.
    capacity
        The most that the sizes of a batch's jobs may add up to. With None, there is no limit.
    objective
        The name of the objective that is used when a call gives none. By default it is "tardy_jobs"
        if any job has a due date, and otherwise "total_completion".
    cost_curve
        The (lateness, cost) points of the objectives "total_cost" and "max_cost". Neither number
        may decrease from one point to the next.
    calendar
        The date of time 0, the unit of time and the time zone.
    name
        The scenario's title.
    description
        A note on the scenario, for its readers.
    rate_from
        With "origin", an oven wears from time 0 or from its last service. With "release", each job
        ages from its release.
    hours
        The shifts. An oven with none is always open.
    outside_hours
        Whether the time outside the shifts is "closed" or "unattended".
    horizon
        Every batch must end by this time. With None, there is no such time.
    ovens
        The ovens. If none is listed, there is one, which has no name.
    setups
        The set-ups between families.
    running_cost
        The cost of each unit of time that a batch runs. Only an objective that is a sum counts it.
    locked
        The batches that are not planned again, in the order in which each oven runs them.
    plan
        The plan that stands, as `Schedule.plan` gives it or as a scenario file lists it. It is no
        rule, and is left out when scenarios are compared. The attribute has a row for each batch,
        with its `jobs`, its `oven` and perhaps its `number`.
    space_capacity
        The most that the spaces of a batch's jobs may add up to. With None, there is no limit.
    recipes
        The steps of each recipe, for reading orders. They change no job that is given here.
    planned_by
        Whether that plan is the "user"'s, which the app holds still, or the "solver"'s.
    allowance
        Every batch that is no record is planned this much longer than it needs, for loading,
        unloading and small delays. Its jobs count as done only then.
    margin
        A step with a longest wait could start this much later, and still keep that wait and fit
        its window.
    size_unit
        The unit of mass in which sizes and capacities are given, such as "kg". It is no rule, and
        only serves to read such values as "1.1 t".
    profile
        How the table of orders was read, in JSON's types, so that the next export is read alike.
    memory
        What the last export said, the orders on hold and who recorded what, in JSON's types. Like
        the profile and the unit of sizes, it is left out when scenarios are compared.

    Raises
    ------
    InputError
        If a value is not valid, a table passes its limit, or the tables disagree, as when two jobs
        share a name, a job fits no oven, steps form a circle, or a lock breaks a rule of loading.
    """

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
    ovens: tuple[Oven, ...]
    setups: tuple[Setup, ...]
    running_cost: Fraction
    locked: tuple[Lock, ...]
    space_capacity: Fraction | None
    recipes: tuple[Recipe, ...]
    allowance: Fraction
    margin: Fraction
    plan: KeptPlan = field(compare=False)
    planned_by: str = field(compare=False)
    size_unit: str = field(compare=False)
    profile: Mapping[str, Any] | None = field(compare=False)
    memory: Mapping[str, Any] | None = field(compare=False)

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
        ovens: Iterable[Oven | Mapping[str, Any]] = (),
        setups: Iterable[Setup | Mapping[str, Any]] = (),
        running_cost: Number = 0,
        locked: Iterable[Lock | Mapping[str, Any]] = (),
        plan: Iterable[Any] | None = (),
        planned_by: str = "user",
        space_capacity: Number | None = None,
        recipes: Iterable[Recipe | Mapping[str, Any]] = (),
        allowance: Number = 0,
        margin: Number = 0,
        size_unit: str = "",
        profile: Mapping[str, Any] | None = None,
        memory: Mapping[str, Any] | None = None,
    ) -> None:
        arguments = locals()
        fields.assign(self, fields.SETTING, str, arguments)  # `str()` gives errors no prefix.
        put = partial(object.__setattr__, self)
        for key, kind in ROW_CLASSES.items():
            put(key, _all_of(kind, arguments[key], key))
        put("plan", kept_plan(() if plan is None else plan))
        with within("planned_by"):
            put("planned_by", fields.PLANNED_BY.check(planned_by))
        for key, kept in (("profile", profile), ("memory", memory)):
            if kept is not None and not isinstance(kept, Mapping):
                raise InputError(f"The scenario's {key} is damaged. Remove it from the file.")
            put(key, kept)
        put("calendar", _all_of(Calendar, [calendar], "calendar")[0])
        put("cost_curve", checked_points(cost_curve))
        if objective is None:
            objective = "tardy_jobs" if self.uses("due") else "total_completion"
        put("objective", check_name(objective))
        if self.hours and self.calendar.origin is None:
            raise InputError(f"There are opening hours, but {NO_ORIGIN}")
        self._check_limits()
        for key in ("allowance", "margin"):
            with within(key):
                self.check_slack(getattr(self, key))
        check_names(vars(self))
        check_orders(self.jobs, self.rate, self.lock_of)
        check_jobs(self.jobs, self.shop, self.recorded)
        if self.locked and (faults := [*lock_faults(self.locked, self.by_name, self.shop)]):
            raise InputError(*faults)
        for own in self.locks_on.values() if self.recorded else ():
            if faults := [*overlaps(self.locked, own, self.calendar)]:
                raise InputError(*faults)

    def __repr__(self) -> str:
        tables = {"job": self.jobs, "oven": self.shop, "forbidden interval": self.forbidden}
        sizes = ", ".join(counted(len(rows), noun) for noun, rows in tables.items())
        name = f" {quoted(self.name)}" if self.name else ""
        return f"<Instance{name}: {sizes}, rate {spelled(self.rate)}, {self.objective}>"

    def _check_limits(self) -> None:
        """Raise an InputError if a table is past its limit."""
        intervals = sum(1 if i.times == "always" else i.times for i in self.forbidden)
        pairs = len(self.setup_table.families) ** 2 * (1 + len(self.setup_table.ovens))
        for count, limit, what in [
            (len(self.jobs), fields.MAX_JOBS, "jobs"),
            (len(self.hours), MAX_INTERVALS, "rows of opening hours"),
            (len(self.ovens), fields.MAX_OVENS, "ovens"),
            (len(self.setups), fields.MAX_SETUPS, "set-ups"),
            (len(self.recipes), fields.MAX_JOBS, "rows of recipes"),
            (len(self.setup_table.families), fields.MAX_SETUP_FAMILIES, "families with set-ups"),
            (pairs, fields.MAX_SETUP_PAIRS, "pairs of families with set-ups, over all ovens"),
            (intervals, MAX_INTERVALS, "forbidden intervals, repeats counted"),
        ]:
            if count > limit:
                raise InputError(f"There are {count:,} {what}. The limit is {limit:,}.")

    def check_slack(self, length: Fraction) -> None:
        """Raise an InputError if an allowance, a margin or a delay is too long to be meant."""
        calendar = self.calendar
        if length > (calendar.duration(days=7) if calendar.origin else fields.MAX_SLACK):
            limit = "a week" if calendar.origin else f"{fields.MAX_SLACK:,}"
            raise InputError(f"{calendar.length(length)} is above the limit of {limit}.")

    def remembering(self, memory: Mapping[str, Any]) -> "Instance":
        """Return a copy with this memory. As that is no rule, nothing is checked again."""
        other = copy(self)
        object.__setattr__(other, "memory", memory)
        return other

    @property
    def last_batch(self) -> int:
        """The highest number that a batch has had before the present plan, or else 0."""
        number = str((self.memory or {}).get("last_batch", ""))[:15]
        return int(number) if number.isdecimal() else 0

    def uses(self, name: str) -> bool:
        """Return whether any job differs from the default in this optional field."""
        return _differs(self.jobs, name, fields.JOB[name])

    @cached_property
    def fields_in_use(self) -> frozenset[str]:
        """Each input field that is anywhere not its default, such as "rate" or "jobs.size"."""
        found = {name for name, field in fields.SETTING.items() if _differs([self], name, field)}
        for key in ROW_CLASSES:
            rows, (_, table) = getattr(self, key), fields.TABLES[key]
            found |= {f"{key}.{name}" for name in table if _differs(rows, name, table[name])}
        return frozenset(found)

    @cached_property
    def optional_fields(self) -> list[str]:
        """The optional fields of a job that are in use."""
        used = {name for name, field in fields.JOB.items() if field.optional and self.uses(name)}
        if used & LINKS:
            used |= LINKS
        return [name for name in fields.JOB if name in used]

    @cached_property
    def by_name(self) -> dict[str, Job]:
        return {job.name: job for job in self.jobs}

    @cached_property
    def orders(self) -> Orders:
        return Orders(self.jobs)

    @cached_property
    def detail_headers(self) -> list[str]:
        return list(dict.fromkeys(header for job in self.jobs for header in job.details))

    @property
    def jobs_age(self) -> bool:
        """Whether each job deteriorates from its own release, which is called ageing.

        Otherwise the oven wears, from time 0 or from the end of its last service.
        """
        return self.rate_from == "release"

    @cached_property
    def warnings(self) -> list[str]:
        """Sentences on what is valid in this scenario, but may not do what was meant."""
        found = []
        if self.jobs_age and any(interval.kind == "service" for interval in self.forbidden):
            found.append(
                "Jobs age from their release, so a service restores nothing and is a plain closure."
            )
        if any(oven.capacity for oven in self.shop) and (jobs := unsized(self.jobs)):
            found.append(f"An empty size counts as 1, far below the other jobs': {listed(jobs)}.")
        if self.hours and (ovens := [o.name for o in self.shop if not o.availability.hours]):
            found.append(f"An oven with no opening hours is always open: {listed(ovens)}.")
        return found

    @property
    def is_shop(self) -> bool:
        """Whether it has dates or ovens, and so is shown as a shop and not as an example."""
        return bool(self.calendar.origin or self.ovens)

    def length_at_zero(
        self, job: Job, oven: str | None = None, ends: Mapping[str, Fraction] | None = None
    ) -> Fraction:
        """Return how long a job is planned to take from time 0, with the allowance.

        A batch takes the greatest of these, which may be below 0, plus the rate times its start.
        Given their `ends`, a job that ages counts from the steps that it follows, if that is later.
        """
        length = job.time_in(oven) + self.allowance if self.allowance else job.time_in(oven)
        if not (self.jobs_age and self.rate):
            return length
        since = max([job.release, *(ends[name] for name in job.after)]) if ends else job.release
        return length - self.rate * since if since else length

    def planned_wait(self, job: Job, earlier: str) -> Fraction:
        """Return the longest wait that a plan may give a job after the `earlier` step's end.

        That is its `max_wait` less some slack, or NEVER if it has none. The slack is nothing after
        a record, the allowance after any other lock, and otherwise the allowance and the margin. It
        takes at most half of the room between the least wait and the longest.
        """
        if job.max_wait is None:
            return cast(Fraction, NEVER)
        if earlier in self.recorded or not (self.allowance or self.margin):
            return job.max_wait
        slack = self.allowance if earlier in self.lock_of else self.allowance + self.margin
        return job.max_wait - min(slack, (job.max_wait - job.min_wait) / 2)

    def margin_of(self, jobs: Iterable[Job]) -> Fraction:
        """Return how much later a batch of these jobs must still fit its window.

        That is the margin if one of them has a longest wait after an unlocked step, and otherwise
        0.
        """
        limited = (job for job in jobs if job.max_wait is not None) if self.margin else ()
        applies = any(name not in self.lock_of for job in limited for name in job.after)
        return self.margin if applies else fields.ZERO

    @cached_property
    def setup_table(self) -> Setups:
        return Setups(self.setups)

    @property
    def has_oven_costs(self) -> bool:
        """Whether running or setting up costs anything. Only a sum counts that."""
        return any(o.running_cost for o in self.shop) or any(row.cost for row in self.setups)

    def leaves_lateness_unpriced(self, goal: Objective) -> bool:
        """Return whether the objective adds the ovens' costs to lateness that has no price.

        With no weights, a late job or a unit of tardiness then counts as much as a cost of 1.
        """
        counts_lateness = goal.is_sum and "tard" in goal.name and self.has_oven_costs
        return counts_lateness and self.uses("due") and not (goal.weighted and self.uses("weight"))

    @cached_property
    def shop(self) -> tuple[ShopOven, ...]:
        """Every oven as it is planned. With no `ovens` there is one."""
        intervals: defaultdict[str | None, dict[int, Interval]] = defaultdict(dict)
        for position, interval in enumerate(self.forbidden):
            intervals[interval.oven][position] = interval
        general = Stops(intervals.pop(None, {}))
        return tuple(
            self._in_shop(oven, general, Stops(intervals[oven.name]))
            for oven in self.ovens or [Oven("lone")]
        )

    def _in_shop(self, oven: Oven, general: Stops, own: Stops) -> ShopOven:
        """Return an oven with the scenario's defaults, hours and intervals put in."""
        name = oven.name if self.ovens else None
        calendar = shifts_of(name, self.hours), self.outside_hours, self.calendar, self.horizon
        return ShopOven(
            name,
            tuple(getattr(oven, limit) or getattr(self, limit) for limit in fields.LIMITS),
            self.running_cost if oven.running_cost is None else oven.running_cost,
            max(self.start, oven.start),
            oven.family,
            Availability(general, own, *calendar, self.rate, not self.jobs_age),
            self._timeline_of,
        )

    def _timeline_of(self, oven: ShopOven) -> Timeline[Fraction]:
        return self._timelines[self.shop.index(oven)]

    @cached_property
    def _timelines(self) -> list[Timeline[Fraction]]:
        ovens = [oven.availability for oven in self.shop]
        if not self.orders.has_steps:
            return timelines(ovens, self._work)
        longest_wait = max(job.min_wait for job in self.jobs) + self.margin
        return timelines_for_steps(ovens, self._work(range(len(ovens))), longest_wait)

    def _work(self, positions: Sequence[int]) -> Work:
        """Return the most that the ovens at these positions may be asked to do.

        That decides how far their calendars are laid out.
        """
        ovens = [self.shop[k] for k in positions]
        # Every job that is not recorded is known to fit some oven, which saves asking each.
        everywhere = len(ovens) == len(self.shop) and not self.recorded
        jobs = [job for job in self.jobs if everywhere or any(oven.takes(job) for oven in ovens)]
        promised = (lock.end or lock.start for oven in ovens for lock in self.locks_on[oven.name])
        ready = max([*(oven.start for oven in ovens), *promised, *(job.release for job in jobs)])
        setups = sorted({fields.ZERO, *(row.time for row in self.setups)})
        lengths = {self.length_at_zero(job, o) for job in jobs for o in (None, *job.oven_times)}
        return Work(len(jobs), ready, sorted(lengths), setups)

    def oven_named(self, name: str | None) -> ShopOven:
        """Return the oven of this name. A lone oven need not be named."""
        return next(oven for oven in self.shop if name in (None, oven.name))

    @cached_property
    def lock_of(self) -> dict[str, Lock]:
        """By the name of each locked job, its lock."""
        return {name: lock for lock in self.locked for name in lock.jobs}

    @cached_property
    def unlocked_jobs(self) -> tuple[Job, ...]:
        return tuple(job for job in self.jobs if job.name not in self.lock_of)

    @cached_property
    def locks_on(self) -> dict[str | None, list[Lock]]:
        """Every oven's locks in running order, which begins with its records by time."""
        records = [lock for lock in self.locked if lock.end is not None]
        locks = sorted(records, key=attrgetter("start", "end"))
        locks += [lock for lock in self.locked if lock.end is None]
        return {o.name: [lock for lock in locks if lock.oven in (None, o.name)] for o in self.shop}

    @cached_property
    def recorded(self) -> frozenset[str]:
        """The names of the jobs that have run or are running."""
        return frozenset(name for name, lock in self.lock_of.items() if lock.end is not None)

    def misses_firm_date(self, job: Job, end: Fraction) -> bool:
        """Return whether this end breaks a job's firm due date. A record never does."""
        return job.firm and job.is_tardy(end) and job.name not in self.recorded

    def takers(self, job: Job) -> list[int]:
        """Return the positions in `shop`, from 0, of the ovens that may run a job."""
        allowed = job.ovens and {*job.ovens}
        named = ((k, o) for k, o in enumerate(self.shop) if not allowed or o.name in allowed)
        return [k for k, oven in named if oven.takes(job)]

    def locked_loads(self, oven: ShopOven) -> list[list[Job]]:
        """Return the jobs of each of an oven's locks, in running order."""
        return [[self.by_name[name] for name in lock.jobs] for lock in self.locks_on[oven.name]]

    @property
    def always_fits(self) -> bool:
        """Whether every batch finds a window sooner or later."""
        return all(oven.timeline.is_endless for oven in self.shop)

    def with_interval(self, position: int, new: Interval | None) -> "Instance":
        """Return a copy with the interval at this position, from 0, replaced or left out."""
        before, after = self.forbidden[:position], self.forbidden[position + 1 :]
        return replace(self, forbidden=(*before, *([new] if new else []), *after))

    def with_firm(self, name: str) -> "Instance":
        """Return a copy in which this job, and so its whole order, must be on time."""
        order = {job.name for job in self.orders.group_of.get(name, ())}
        jobs = (replace(job, firm=True) if job.name in order else job for job in self.jobs)
        return replace(self, jobs=tuple(jobs))

    def resolve(self, goal: Goal = None) -> Objective:
        """Return the objective that `goal` means for this instance. None means its own."""
        goal = self.objective if goal is None else goal
        if goal == "max_lateness" and not self.uses("due"):
            raise InputError("The objective max_lateness needs at least one job with a due date.")
        return objective_of(goal, self.cost_curve)


def _differs(rows: Iterable[object], name: str, field: fields.Field) -> bool:
    """Return whether any row has another value than the default in this field."""
    values = map(attrgetter(fields.attribute(name)), rows)
    return any(value is not field.default and value != field.default for value in values)


def _all_of(kind: type[_Item], items: Iterable[object], place: str) -> tuple[_Item, ...]:
    """Return a table's rows as objects of one kind.

    A row may also be a mapping, with the keys of a scenario file.
    """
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
