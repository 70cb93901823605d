"""How early each job can end, whatever the plan."""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import cast

from pbsched.model.fields import ZERO
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job
from pbsched.model.numbers import total
from pbsched.model.objectives import Objective
from pbsched.model.ovens import ShopOven
from pbsched.model.schedule import Schedule
from pbsched.model.times.timeline import NEVER
from pbsched.model.timetable import Merit
from pbsched.model.timing import NoSchedule, locked_batches


class Earliest:
    """The times that no plan of an instance can beat. `earliest` gives an instance's own.

    They hold because a batch ends no sooner for being longer or ready later, and a locked batch
    can be delayed but never advanced. Other jobs can shorten a set-up, and the time by which a step
    grows while it waits, so the least of each is taken.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._later_setups: dict[tuple[str | None, str | None], Fraction] = {}

    @cached_property
    def locked_ends(self) -> dict[str, Fraction]:
        """By the name of each locked job, when it ends unless a later step holds it back.

        If the locked batches have no schedule, that is NEVER for all.
        """
        try:
            return {name: b.end for b in locked_batches(self._instance) for name in b.names}
        except NoSchedule:
            return dict.fromkeys(self._instance.lock_of, NEVER)

    @cached_property
    def after_locks(self) -> dict[str | None, tuple[Fraction, str | None]]:
        """By each oven's name, when it is free after its locks, and the family that it ran last."""
        found = {}
        for oven in self._instance.shop:
            found[oven.name] = oven.start, oven.family
            if loads := self._instance.locked_loads(oven):
                last = loads[-1][0]
                found[oven.name] = max(oven.start, self.locked_ends[last.name]), last.family
        return found

    @cached_property
    def ends(self) -> list[Fraction]:
        """Each job's `end`, in the order of the instance's jobs."""
        return [self.by_name[job.name] for job in self._instance.jobs]

    @cached_property
    def by_name(self) -> dict[str, Fraction]:
        """Each job's `end`, by its name."""
        found: dict[str, Fraction] = {}
        for job in self._instance.orders.in_sequence:
            found[job.name] = self._end(job, self._instance.shop, found)
        return found

    def end(self, job: Job, ovens: Iterable[ShopOven] = ()) -> Fraction:
        """Return a time before which no plan ends `job`, in these ovens or any. It may be NEVER.

        That is when it ends alone and first after the locks and the steps that it follows, unless a
        batch before it can shorten its set-up. Longest waits are left out, and so is the margin
        that a plan keeps before them.
        """
        return self._end(job, ovens or self._instance.shop, self.by_name if job.after else {})

    def ready(self, job: Job) -> Fraction:
        """Return a time before which no plan has `job` released, and its earlier steps done."""
        return _ready(job, self.by_name if job.after else {})

    def _end(self, job: Job, ovens: Iterable[ShopOven], ends: Mapping[str, Fraction]) -> Fraction:
        """Return a job's earliest end in these ovens, given the `ends` of its earlier steps."""
        instance = self._instance
        if job.name in instance.lock_of:
            return self.locked_ends[job.name]
        if (arrives := _ready(job, ends)) == NEVER:
            return arrives
        # A step that ages grows from the end of the step before. If that is unlocked, it may end
        # just in time, so the step is taken as fresh: it lasts only its base time.
        follows_an_unlocked_step = any(name not in instance.lock_of for name in job.after)
        fresh = instance.jobs_age and instance.rate and follows_an_unlocked_step
        found, tried = [NEVER], []
        for oven in ovens:
            if oven.takes(job):
                setup, free = self.least_setup(oven, job), self.after_locks[oven.name][0]
                line, length = oven.timeline, instance.length_at_zero(job, oven.name, ends)
                if (alike := (line, free, setup, length)) not in tried:
                    tried.append(alike)
                    ready = max(free + setup if setup else free, arrives)
                    if not fresh:
                        found.append(line.run(ready, length, setup)[1])
                    elif (k := line.window_at(ready)) < len(line.windows):
                        least = job.time_in(oven.name) + instance.allowance
                        found.append(max(ready, line.windows[k].opens) + least)
        return cast(Fraction, min(found))

    def least_value(self, goal: Objective) -> Fraction:
        """Return a lower bound on any plan's value, which has each job at its earliest end."""
        orders = self._instance.orders
        if not orders.has_parts:
            return goal.combine(map(goal.cost, self._instance.jobs, self.ends))
        least = []
        for group in orders.groups:
            end = max(self.by_name[job.name] for job in group)
            # A user's function may tell the jobs apart that can end an order.
            costs = (goal.cost(job, end) for job in orders.final_steps(group))
            least.append(min((cost for cost in costs if cost is not None), default=None))
        return goal.combine(least)

    @cached_property
    def least_overwait(self) -> Fraction:
        """A lower bound on the time by which a plan passes longest waits after steps that ran."""
        instance, excesses = self._instance, []
        for job in instance.jobs if instance.recorded else ():
            if job.max_wait is not None and job.name not in instance.recorded:
                # `Instance` refuses a rate beside a longest wait, so a job takes its base time.
                ovens = (oven for oven in instance.shop if oven.takes(job))
                starts = (self.end(job, [oven]) - job.time_in(oven.name) for oven in ovens)
                start = min(starts) - instance.allowance
                if job.name in instance.lock_of:
                    start = next(b.start for b in locked_batches(instance) if job.name in b.names)
                ran = (self.locked_ends[name] for name in job.after if name in instance.recorded)
                excesses += [max(start - end - job.max_wait, ZERO) for end in ran]
        return total(excesses)

    def least_setup(self, oven: ShopOven, job: Job) -> Fraction:
        """Return the shortest set-up that `job`, which is not locked, can have in this oven."""
        if not self._instance.setups:
            return ZERO
        table = self._instance.setup_table
        first = table.between(self.after_locks[oven.name][1], job.family, oven.name).time
        key = job.family, oven.name if oven.name in table.ovens else None
        if first and key not in self._later_setups:
            self._later_setups[key] = self._least_setup_after_a_batch(*key)
        return first and min(first, self._later_setups[key])

    def _least_setup_after_a_batch(self, family: str | None, oven: str | None) -> Fraction:
        """Return the shortest set-up for this family after a batch of any other unlocked job."""
        table, (counts, before) = self._instance.setup_table, self._families
        lasts = (last for last in before if last != family or counts[family] > 1)
        return min((table.between(last, family, oven).time for last in lasts), default=NEVER)

    @cached_property
    def _families(self) -> tuple[Counter[str | None], set[str | None]]:
        """How many jobs are left of each family, and those families as set-ups tell them apart."""
        counts = Counter(job.family for job in self._instance.unlocked_jobs)
        named = {*self._instance.setup_table.families}
        return counts, {family if family in named else None for family in counts}


def _ready(job: Job, ends: Mapping[str, Fraction]) -> Fraction:
    return max([job.release, *(ends[name] + job.min_wait for name in job.after)])


def meets_bound(schedule: Schedule, bound: Fraction | None, share: Fraction = ZERO) -> bool:
    """Return whether a bound on the value proves a plan optimal, or within this share of that."""
    overwait = earliest(schedule.instance).least_overwait
    if bound is None:
        return False
    return schedule.merit <= Merit(missed=0, overwait=overwait, value=bound + share * abs(bound))


def earliest(instance: Instance) -> Earliest:
    """Return the earliest times of an instance, which are worked out once for each object.

    They are kept on the object, as a cached property is, since hashing it would read every job.
    """
    return cast(Earliest, vars(instance).setdefault("_earliest", Earliest(instance)))
