"""A plan with its times, and the figures that follow from them."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import count, zip_longest
from sys import maxsize
from typing import TYPE_CHECKING, Any, NamedTuple

from pbsched import notebook
from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model.fields import JOB, ZERO
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job, KeptPlan, PlannedBatch, is_in_use
from pbsched.model.numbers import shown, total
from pbsched.model.objectives import Objective

if TYPE_CHECKING:
    from pandas import DataFrame

# The columns that our exports compute, beside a job's own fields.
COMPUTED = {"job", "batch", "start", "completion", "processing_time", "lateness", "tardiness"}
COMPUTED |= {"tardy", "cost", "start_at", "completion_at", "due_at", "release_at", "oven"}
COMPUTED |= {"locked"}
IN_USE = {"is_record", "running_order"}  # Computed too, but only with records or lasting numbers.
_TAKEN = COMPUTED | IN_USE | {*JOB}
_MARK = " (detail)"
_MOST_DELAYS = 5
_MOST_DISPLAYED = 15  # Batches.
UNPRICED = "Lateness has no price"


def _is_taken(header: str) -> bool:
    return header.replace(_MARK, "") in _TAKEN


def detail_column(header: str) -> str:
    """A detail's column in an export. It is marked if its header is one of ours."""
    return header + _MARK if _is_taken(header) else header


def detail_header(column: str) -> str:
    """The inverse of `detail_column`."""
    return column.removesuffix(_MARK) if _is_taken(column) else column


@dataclass(frozen=True)
class Batch:
    """Jobs that start and end together, as a part of a `Schedule`.

    Attributes
    ----------
    jobs
        The batch's jobs.
    names
        The names of those jobs.
    free
        When the oven came free for the batch, which is at or before its start.
    start
        When the batch starts, after any set-up.
    end
        When the batch ends, with its allowance.
    unload
        When it has had its time in the oven, which is its end less the allowance.
    base_time
        The greatest base time among its jobs or, for a record, its real length.
    deterioration
        How much longer than `base_time` the batch takes.
    oven
        The name of its oven, or None if the instance lists no ovens.
    setup
        The length of the set-up that ends at its start.
    setup_cost
        What that set-up costs.
    running_cost
        What the oven costs while the batch runs.
    locked
        Whether the batch is one of the instance's locks.
    recorded
        Whether that lock is a record of what has run or is running.
    held_for
        If the batch is held back so that a later step does not wait too long, that step's name.
    allowance
        The time at its end that is planned for loading, unloading and small delays.
    wait
        How long the oven stands idle before the batch and its set-up.
    load
        The sum of its jobs' sizes.
    space
        The sum of its jobs' spaces.
    """

    jobs: tuple[Job, ...]
    free: Fraction
    start: Fraction
    end: Fraction
    base_time: Fraction
    deterioration: Fraction
    oven: str | None = None
    setup: Fraction = ZERO
    setup_cost: Fraction = ZERO
    running_cost: Fraction = ZERO
    locked: bool = False
    recorded: bool = False
    held_for: str | None = None
    allowance: Fraction = ZERO
    # The names of those jobs whose orders go on after them.
    _midway: frozenset[str] = field(default=frozenset(), repr=False, compare=False)

    @property
    def family(self) -> str | None:
        return self.jobs[0].family

    @property
    def names(self) -> list[str]:
        return [job.name for job in self.jobs]

    @property
    def unload(self) -> Fraction:
        return self.end - self.allowance if self.allowance else self.end

    @property
    def wait(self) -> Fraction:
        return self.start - self.free - self.setup

    @property
    def load(self) -> Fraction:
        return total(job.size for job in self.jobs)

    @property
    def space(self) -> Fraction:
        return total(job.space for job in self.jobs)

    def state_at(self, now: Fraction) -> str:
        """Return "done" or "running" for a record, and nothing for any other batch."""
        return "" if not self.recorded else "done" if self.end <= now else "running"

    @cached_property
    def tardy(self) -> tuple[Job, ...]:
        """The jobs that end an order after its due date."""
        return tuple(job for job in self.jobs if job.is_tardy(self.end) and self.ends_order(job))

    def ends_order(self, job: Job) -> bool:
        """Return whether this job is the last of its order, at whose end the order counts."""
        return job.name not in self._midway


class Merit(NamedTuple):
    """What plans are ranked by, in this order. The better of two has the lower merit."""

    missed: int  # How many firm jobs are late.
    overwait: Fraction
    value: Fraction

    @property
    def faults(self) -> tuple[int, Fraction]:
        """What comes before the value. Two values compare only where this is equal."""
        return self.missed, self.overwait


WORST = Merit(maxsize, ZERO, ZERO)  # The merit of having no plan.


class Overwait(NamedTuple):
    """A `job` that starts too long after a step that has run, `earlier`, and by what `excess`."""

    job: Job
    earlier: str
    excess: Fraction


@dataclass(frozen=True, repr=False)
class Schedule:
    """A plan with its times and its value, as `evaluate` and `solve` make it.

    Attributes
    ----------
    instance
        The scenario that is planned.
    objective
        The objective under which the plan is scored.
    batches
        The batches of all ovens, in order of their start.
    value
        The plan's value under the objective. A sum includes the set-up and running costs.
    plan
        The batches as lists of job names, in the form that `evaluate` takes.
    job_cost
        The value without the set-up and running costs.
    setup_cost
        What all the set-ups cost.
    running_cost
        What the ovens cost while they run.
    makespan
        When the last batch ends.
    tardy
        The names of the jobs that end after their due date, in running order. Of an order with
        several jobs, only the one that ends it is named.
    waiting
        The sum of the batches' waits.
    deterioration
        The time that deterioration adds to all the batches.
    notes
        Those warnings that say how the plan came about, as that it was repaired.
    numbers
        In a plan that is in use, the number that each of the `batches` has kept since it was first
        planned. Otherwise it is empty, and the batches are numbered from 1.
    warnings
        Sentences on what may surprise, such as a missed firm due date or a delayed lock.

    Methods
    -------
    rows()
        Return a dictionary for each job, with the columns of the schedule CSV.
    to_frame()
        Return those rows as a pandas DataFrame.
    """

    instance: Instance
    objective: Objective
    batches: tuple[Batch, ...]
    value: Fraction
    notes: tuple[str, ...] = field(default=(), compare=False)
    numbers: tuple[int, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        return f"<Schedule: {self.summary}>"

    def _repr_html_(self) -> str:
        return self.as_html(self.summary, self.warnings)

    @property
    def summary(self) -> str:
        """The value and the size, in one line."""
        jobs, batches = counted(len(self.instance.jobs), "job"), counted(len(self.batches), "batch")
        return (
            f"{self.objective.name} {shown(self.value)}, {jobs} in {batches}, "
            f"{len(self.tardy):,} late, makespan {shown(self.makespan)}"
        )

    def as_html(self, title: str, warnings: Iterable[str]) -> str:
        """Return what a notebook displays, which has a row for each of the first batches."""
        at = self.instance.calendar.moment
        rows = [
            {"Batch": str(self.label(k))}
            | ({"Oven": batch.oven} if batch.oven else {})
            | {"Start": at(batch.start), "End": at(batch.end), "Jobs": listed(batch.names)}
            | {"Late": listed(job.name for job in batch.tardy)}
            for k, batch in enumerate(self.batches[:_MOST_DISPLAYED], 1)
        ]
        more = f"These are the first {len(rows)} batches. The schedule's to_frame() has every job."
        return notebook.html_of(title, [*[more] * (len(rows) < len(self.batches)), *warnings], rows)

    @property
    def plan(self) -> Any:
        """Lists of job names or, if the scenario has `ovens`, those by each oven's name."""
        if not self.instance.ovens:
            return [batch.names for batch in self.batches]
        return {name: [batch.names for batch in own] for name, own in self.by_oven.items()}

    @cached_property
    def kept_plan(self) -> KeptPlan:
        """The plan as a scenario keeps it, with a row for each batch."""
        rows = zip_longest(self.batches, self.numbers)
        return tuple(PlannedBatch(tuple(batch.names), batch.oven, k) for batch, k in rows)

    def label(self, place: int) -> int:
        """Return the number that people see on the batch at this place, from 1."""
        return self.numbers[place - 1] if self.numbers else place

    def in_use(self) -> "Schedule":
        """Return this schedule with numbers that last."""
        return replace(self, numbers=self.numbers or tuple(range(1, len(self.batches) + 1)))

    def numbered_like(self, earlier: Any) -> "Schedule":
        """Return this schedule with the numbers of an earlier one or of its plan, if that has any.

        A number goes to the batch that has most of its jobs. The other batches get new ones.
        """
        if isinstance(earlier, Schedule):
            earlier = earlier.numbers and earlier.kept_plan
        if not is_in_use(earlier):
            return self
        old = {name: row.number for row in earlier if row.number for name in row.jobs}
        shared = Counter(
            (k, old[name]) for k, b in enumerate(self.batches) for name in b.names if name in old
        )
        kept, taken = dict[int, int](), set[int]()
        fresh = count(max(*old.values(), self.instance.last_batch) + 1)
        for (k, number), _ in shared.most_common():
            if k not in kept and number not in taken:
                kept[k] = number
                taken.add(number)
        return replace(
            self, numbers=tuple(kept.get(k) or next(fresh) for k in range(len(self.batches)))
        )

    def scenario(self, planned_by: str) -> Instance:
        """Return the instance with this plan as the one that stands."""
        return replace(self.instance, plan=self.kept_plan, planned_by=planned_by)

    @cached_property
    def by_oven(self) -> dict[str | None, list[Batch]]:
        """Every oven's batches, in running order."""
        found: dict[str | None, list[Batch]] = {oven.name: [] for oven in self.instance.shop}
        for batch in self.batches:
            found[batch.oven].append(batch)
        return found

    @property
    def makespan(self) -> Fraction:
        return max(own[-1].end for own in self.by_oven.values() if own)

    @property
    def setup_cost(self) -> Fraction:
        return total(batch.setup_cost for batch in self.batches)

    @property
    def running_cost(self) -> Fraction:
        return total(batch.running_cost for batch in self.batches)

    @property
    def job_cost(self) -> Fraction:
        """The value without the set-up and running costs, which only a sum includes."""
        return self.value - (self.setup_cost + self.running_cost) * self.objective.is_sum

    @property
    def tardy(self) -> list[str]:
        """The names of the tardy jobs, in running order."""
        return [job.name for batch in self.batches for job in batch.tardy]

    @property
    def of_late_orders(self) -> set[str]:
        """The names of all the jobs of the late orders. Plans may differ in which job is last."""
        group_of = self.instance.orders.group_of
        return {job.name for name in self.tardy for job in group_of[name]}

    @cached_property
    def ends(self) -> dict[str, Fraction]:
        """By each job's name, when it ends."""
        return {job.name: batch.end for batch in self.batches for job in batch.jobs}

    def must_start_by(self, job: Job) -> Fraction | None:
        """Return when a step's longest wait truly runs out, if it has one."""
        if job.max_wait is None or not job.after:
            return None
        return min(self.batch(self.batch_of(name)).unload for name in job.after) + job.max_wait

    def order_end(self, job: Job) -> Fraction:
        """Return when this job's order is complete."""
        return max(self.ends[each.name] for each in self.instance.orders.group_of[job.name])

    def length_at_zero(self, batch: Batch) -> Fraction:
        """Return how long a batch takes, less the rate times its start."""
        ends = self.ends if self.instance.orders.has_steps else None
        return max(self.instance.length_at_zero(job, batch.oven, ends) for job in batch.jobs)

    def ready(self, job: Job) -> tuple[Fraction, str | None]:
        """Return when a job can start at the soonest, and the step that it waits for until then."""
        steps = ((self.ends[name] + job.min_wait, name) for name in job.after)
        return max([(job.release, None), *steps], key=lambda cause: cause[0])

    @cached_property
    def overwaits(self) -> list[Overwait]:
        """The longest waits that are passed. Only one that counts from a record can be."""
        return [
            Overwait(job, name, excess)
            for batch in (self.batches if self.instance.recorded else ())
            for job in (() if batch.recorded else batch.jobs)
            for name in job.after
            if job.max_wait is not None
            and (excess := batch.start - self.ends[name] - job.max_wait) > 0
        ]

    @cached_property
    def overwait(self) -> Fraction:
        """The total time by which longest waits are passed."""
        return total(each.excess for each in self.overwaits)

    @property
    def merit(self) -> Merit:
        """The plan's rank. Whatever calls a plan better, as good or optimal asks this."""
        return Merit(len(self.missed), self.overwait, self.value)

    @cached_property
    def missed(self) -> list[str]:
        """The names of the firm jobs that are tardy."""
        firm = ((job, batch.end) for batch in self.batches for job in batch.jobs if job.firm)
        return [job.name for job, end in firm if self.instance.misses_firm_date(job, end)]

    @property
    def waiting(self) -> Fraction:
        return total(batch.wait for batch in self.batches)

    @property
    def deterioration(self) -> Fraction:
        return total(batch.deterioration for batch in self.batches)

    @property
    def warnings(self) -> list[str]:
        found = [*self.notes, *self.instance.warnings]
        if self.instance.has_oven_costs and not self.objective.is_sum:
            found.append(
                f"{self.objective.label} is a maximum, so it ignores set-up and running costs."
            )
        if self.instance.leaves_lateness_unpriced(self.objective):
            each = "a late job" if "tardy" in self.objective.name else "each unit of lateness"
            found.append(
                f"{UNPRICED}: beside the ovens' costs {each} counts as 1, so jobs may be made "
                "late to save very little. Price it with weights or a cost curve."
            )
        if missed := self.missed:
            found.append(f"This plan misses the firm due date of {listed(missed)}.")
        found += self._overwait_warnings() + self._allowance_warnings() + self._delays()
        ends = {name: own[-1].end for name, own in self.by_oven.items() if own}
        ends[None] = self.makespan
        for number, interval in enumerate(self.instance.forbidden, 1):
            if interval.times == "always" or interval.times == 1 or interval.oven not in ends:
                continue
            if (last := interval.span(interval.times - 1)[1]) < ends[interval.oven]:
                batch = next(
                    b for b in self.batches if interval.oven in (None, b.oven) and b.end > last
                )
                name = interval.label or f"forbidden interval {number}"
                found.append(
                    f"The schedule runs past the last repeat of {name}, which ends at "
                    f"{self.instance.calendar.moment(last)}. {self._why_past(batch, last)} "
                    "The oven counts as free from then on: if it is not, let it repeat always."
                )
        return found

    def _overwait_warnings(self) -> list[str]:
        span = self.instance.calendar.length
        late = [
            f"{job.order or job.name} by {span(excess)}, from {earlier} to {job.name}"
            for job, earlier, excess in self.overwaits
        ]
        words = f"The longest wait after a step that has run is passed: {listed(late)}."
        return [words] if late else []

    def _allowance_warnings(self) -> list[str]:
        """Name the steps whose longest wait runs out within the allowance of the batch before."""
        instance, passed = self.instance, {each.job.name for each in self.overwaits}
        names = [
            job.name
            for batch in (self.batches if instance.allowance else ())
            for job in (() if batch.recorded else batch.jobs)
            if job.name not in passed
            and (by := self.must_start_by(job)) is not None
            and batch.start > by
        ]
        if not names:
            return []
        return [
            f"The allowance of {instance.calendar.length(instance.allowance)} is too long for the "
            f"longest wait of {listed(names, 4)}. If the step before comes out on time, the next "
            "must go in sooner than planned. Shorten the allowance."
        ]

    def spare_wait(self, batch: Batch) -> Fraction:
        """Return how much of its margin a batch has before a longest wait truly runs out."""
        if not (margin := self.instance.margin_of(batch.jobs)):
            return margin
        limits = (by for job in batch.jobs if (by := self.must_start_by(job)) is not None)
        return max(min(margin, min(limits) - batch.start), ZERO)

    def _delays(self) -> list[str]:
        batches = enumerate(self.batches, 1) if self.instance.locked else ()
        late = [(self.label(k), batch) for k, batch in batches if self.misses_its_lock(batch)]
        found = [f"Batch {number} is {self.why_delayed(b)}" for number, b in late[:_MOST_DELAYS]]
        if rest := [number for number, _ in late[_MOST_DELAYS:]]:
            found.append(f"Other batches start later than they are locked for: {listed(rest)}.")
        return found

    def misses_its_lock(self, batch: Batch) -> bool:
        """Whether it starts after its lock does, and by more than rounding the start hides."""
        lock = self.instance.lock_of.get(batch.jobs[0].name)
        return (
            lock is not None
            and not batch.recorded
            and self.instance.calendar.rounded_down(batch.start) > lock.start
        )

    def why_delayed(self, batch: Batch) -> str:
        """For a batch that misses its lock, what follows "It is"."""
        instance, own = self.instance, self.by_oven[batch.oven]
        at, span, oven = instance.calendar.moment, instance.calendar.length, batch.oven
        wanted, k = instance.lock_of[batch.jobs[0].name].start, own.index(batch)
        free, last = own[k - 1].end if k else ZERO, max(batch.jobs, key=lambda job: job.release)
        ready, causes = max(wanted, free + batch.setup, last.release), []
        wish = f"locked for {at(wanted)}, but starts at {at(batch.start)}"
        if batch.held_for:
            return f"{wish}: it is held back so that {batch.held_for} can follow in time."
        steps = [(self.ends[name] + job.min_wait, name) for job in batch.jobs for name in job.after]
        if steps and max(steps)[0] > ready:
            ready, name = max(steps)
            causes.append(f"it cannot follow {name} until {at(ready)}")
        elif ready > wanted and ready == free + batch.setup:
            causes.append(
                f"the batch before it ends at {at(free)}" if k else f"the plan begins at {at(free)}"
            )
            causes += [f"its set-up takes {span(batch.setup)}"] * bool(batch.setup)
        elif ready > wanted:
            causes.append(f"{last.name} arrives only at {at(ready)}")
        if batch.start > ready:
            line = instance.oven_named(oven).timeline
            window = line.windows[line.window_at(ready)]
            if ready < window.opens:
                causes.append(f"the oven takes no batch at {at(ready)}")
            elif ready < window.opens + batch.setup:
                causes.append(f"its set-up cannot begin until the oven opens at {at(window.opens)}")
            else:
                causes.append(f"it would not be done when the oven closes at {at(window.limit)}")
        return f"{wish}: {listed(causes)}."

    def _why_past(self, batch: Batch, last: Fraction) -> str:
        number, line = (
            self.label(self.batch_of(batch.jobs[0].name)),
            self.instance.oven_named(batch.oven).timeline,
        )
        ready = max(batch.free, *(job.release for job in batch.jobs))
        if bisect_left(line.shuts, last) - line.window_at(ready) > 1:
            return (
                f"Batch {number} fits in no window left between the repeats: its base time is "
                f"{self.instance.calendar.length(batch.base_time)}"
                + (", and it grows while it waits." if self.instance.rate else ".")
            )
        return f"The repeats stop before the work does, at batch {number}."

    def batch(self, number: int) -> Batch:
        """The batch at this place in `batches`, from 1."""
        if not 1 <= number <= len(self.batches):
            raise InputError(f"There is no batch {quoted(number)}.")
        return self.batches[number - 1]

    def batch_of(self, name: str) -> int:
        """The place, from 1, of the batch that holds this job."""
        if name not in self._places:
            raise InputError(f"There is no job named {quoted(name)}.")
        return self._places[name]

    @cached_property
    def _places(self) -> dict[str, int]:
        return {job.name: k for k, batch in enumerate(self.batches, 1) for job in batch.jobs}

    def rows(self) -> list[dict[str, Any]]:
        """A row a job, in running order, with the columns of the schedule CSV."""
        calendar, optional = self.instance.calendar, self.instance.optional_fields
        rows, details = [], {h: detail_column(h) for h in self.instance.detail_headers}
        for number, batch in enumerate(self.batches, 1):
            length = batch.base_time + batch.deterioration
            dates = {
                "start_at": calendar.date_of(batch.start),
                "completion_at": calendar.date_of(batch.end),
            }
            for job in batch.jobs:
                counts = batch.ends_order(job)
                lateness = batch.end - job.due if job.due is not None and counts else None
                tardy = counts and job.is_tardy(batch.end)
                row = {
                    "job": job.name,
                    "batch": self.label(number),
                    "start": batch.start,
                    "completion": batch.end,
                    "processing_time": length,
                    "base_time": job.base_time,
                    "due": job.due,
                    "weight": job.weight,
                    "lateness": lateness,
                    "tardiness": lateness if tardy else Fraction(0),
                    "tardy": tardy,
                    "cost": self.objective.cost(job, batch.end) if counts else None,
                }
                if calendar.origin:
                    row |= dates
                    row["due_at"] = None if job.due is None else calendar.date_of(job.due)
                row |= {name: getattr(job, name) for name in optional if JOB[name].since == 1}
                if self.instance.ovens:
                    row["oven"] = batch.oven
                row |= {name: getattr(job, name) for name in optional if JOB[name].since == 2}
                if self.instance.locked:
                    row["locked"] = batch.locked
                if self.instance.recorded:
                    row["is_record"] = batch.recorded
                if self.numbers:
                    row["running_order"] = number
                row |= {name: getattr(job, name) for name in optional if JOB[name].since == 3}
                rows.append(row | {column: job.details.get(h) for h, column in details.items()})
        return rows

    def to_frame(self) -> "DataFrame":
        """Return the `rows` as a pandas DataFrame.

        Returns
        -------
        pandas.DataFrame
            A row a job, in running order. Times and costs are floats, and NaN where there is none.
            Dates are timestamps, in the calendar's zone if it has one.
        """
        return notebook.frame_of(self.rows(), self.instance.calendar.zone)


def checked_schedule(name: str, given: object) -> Schedule:
    """Return a function's argument of this name, which may be a result by mistake."""
    if not isinstance(given, Schedule):
        raise InputError(f"{name}: {quoted(given)} is not a Schedule, as result.schedule is.")
    return given
