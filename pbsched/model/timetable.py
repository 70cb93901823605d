"""A plan's batches with their times, and the figures that follow from them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import zip_longest
from sys import maxsize
from typing import Any, NamedTuple

from pbsched.errors import InputError, quoted
from pbsched.model.batch import Batch
from pbsched.model.fields import ZERO
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job, KeptPlan, PlannedBatch
from pbsched.model.numbers import total
from pbsched.model.objectives import Objective


class Merit(NamedTuple):
    """What plans are ranked by, in this order. The better of two has the lower merit."""

    missed: int  # How many firm jobs are late.
    overwait: Fraction  # The total time by which longest waits after records are passed.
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
class Timetable:
    """The data and the figures of a `Schedule`, which documents them.

    The modules that word a schedule or make rows of it take this, so that `Schedule` can call them.

    A batch's "place" is its position in `batches`, from 1, by which the code knows it. People see
    its `label`, which in a plan in use is the lasting number from `numbers`, and otherwise the
    place.
    """

    instance: Instance
    objective: Objective
    batches: tuple[Batch, ...]
    value: Fraction
    notes: tuple[str, ...] = field(default=(), compare=False)
    numbers: tuple[int, ...] = field(default=(), compare=False)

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

    def number_of(self, batch: Batch) -> int:
        """Return the number that people see on this batch."""
        return self.label(self.batch_of(batch.jobs[0].name))

    def numbers_of(self, batches: Sequence[Batch]) -> str:
        """Word the numbers of a run of batches, as "3" or "3–7"."""
        first, last = self.number_of(batches[0]), self.number_of(batches[-1])
        return f"{first}–{last}" if len(batches) > 1 else str(first)

    def scenario(self, planned_by: str) -> Instance:
        """Return the instance with this plan as its own, made by the "user" or the "solver"."""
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
        if self.objective.is_sum:
            return self.value - self.setup_cost - self.running_cost
        return self.value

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
        """Return when a step's longest wait runs out, counted from the unloading before it."""
        if job.max_wait is None or not job.after:
            return None
        return min(self.batch_with(name).unload for name in job.after) + job.max_wait

    def order_end(self, job: Job) -> Fraction:
        """Return when this job's order is complete."""
        if not self.instance.orders.has_parts:
            return self.ends[job.name]
        return max(self.ends[each.name] for each in self.instance.orders.group_of[job.name])

    def length_at_zero(self, batch: Batch) -> Fraction:
        """Return how long a batch would take if it started at time 0, with the allowance."""
        ends = self.ends if self.instance.orders.has_steps else None
        return max(self.instance.length_at_zero(job, batch.oven, ends) for job in batch.jobs)

    def ready(self, job: Job) -> tuple[Fraction, str | None]:
        """Return when a job can start at the soonest, and the step that it waits for until then.

        The step is None if it is the job's own release that decides.
        """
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
    def overwait_by_job(self) -> dict[str, Fraction]:
        """By the name of each job that waits too long, the most by which it does."""
        ascending = sorted(self.overwaits, key=lambda each: each.excess)
        return {each.job.name: each.excess for each in ascending}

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

    def spare_wait(self, batch: Batch) -> Fraction:
        """Return how much later a batch could start within its longest waits, up to the margin."""
        if not (margin := self.instance.margin_of(batch.jobs)):
            return margin
        limits = (by for job in batch.jobs if (by := self.must_start_by(job)) is not None)
        return max(min(margin, min(limits) - batch.start), ZERO)

    def misses_its_lock(self, batch: Batch) -> bool:
        """Return whether a batch starts later than it is locked for, by more than a rounding."""
        lock = self.instance.lock_of.get(batch.jobs[0].name)
        return (
            lock is not None
            and not batch.recorded
            and self.instance.calendar.rounded_down(batch.start) > lock.start
        )

    def batch(self, number: int) -> Batch:
        """Return the batch at this place in `batches`, from 1."""
        if not 1 <= number <= len(self.batches):
            raise InputError(f"There is no batch {quoted(number)}.")
        return self.batches[number - 1]

    def batch_of(self, name: str) -> int:
        """Return the place, from 1, of the batch that holds this job."""
        if name not in self._places:
            raise InputError(f"There is no job named {quoted(name)}.")
        return self._places[name]

    def batch_with(self, name: str) -> Batch:
        """Return the batch that holds this job."""
        return self.batch(self.batch_of(name))

    @cached_property
    def _places(self) -> dict[str, int]:
        return {job.name: k for k, batch in enumerate(self.batches, 1) for job in batch.jobs}
