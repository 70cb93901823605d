"""How early each job can end, whatever the plan."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import cast

from pbsched.model.evaluator import next_batch
from pbsched.model.fields import ZERO
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job
from pbsched.model.objectives import Objective
from pbsched.model.ovens import ShopOven
from pbsched.model.schedule import Batch
from pbsched.model.times.timeline import NEVER


class Earliest:
    """The times that no plan of an instance can beat. `earliest` gives an instance's own."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    @cached_property
    def locked_ends(self) -> dict[str, Fraction]:
        """By the name of each locked job, when it ends in every plan. That may be NEVER."""
        instance = self._instance
        ends = dict.fromkeys(instance.lock_of, NEVER)
        for oven in instance.shop:
            last: Batch | None = None
            for jobs in instance.locked_loads(oven):
                if (last := next_batch(instance, oven, jobs, last)) is None:
                    break
                ends |= dict.fromkeys(last.names, last.end)
        return ends

    @cached_property
    def after_locks(self) -> dict[str | None, tuple[Fraction, str | None]]:
        """By each oven's name, when it is free after its locks, and the family that it ran last."""
        instance = self._instance
        found = {oven.name: (oven.start, oven.family) for oven in instance.shop}
        for oven in instance.shop:
            if locks := instance.locks_on[oven.name]:
                last = instance.by_name[locks[-1].jobs[0]]
                found[oven.name] = max(oven.start, self.locked_ends[last.name]), last.family
        return found

    @cached_property
    def ends(self) -> list[Fraction]:
        """Each job's `end`, in the order of the instance's jobs."""
        return [*map(self.end, self._instance.jobs)]

    def end(self, job: Job, ovens: Iterable[ShopOven] = ()) -> Fraction:
        """Return a time before which no plan ends `job`, in these ovens or any. It may be NEVER.

        That is when it ends alone and first after the locks, unless a batch before it can shorten
        its set-up.
        """
        instance = self._instance
        if job.name in instance.lock_of:
            return self.locked_ends[job.name]
        ends, length, tried = [NEVER], instance.length_at_zero(job), []
        for oven in ovens or instance.shop:
            if oven.takes(job):
                setup, free = self.least_setup(oven, job), self.after_locks[oven.name][0]
                if (alike := (oven.timeline, free, setup)) not in tried:
                    tried.append(alike)
                    ready = max(free + setup if setup else free, job.release)
                    ends.append(oven.timeline.run(ready, length, setup)[1])
        return cast(Fraction, min(ends))

    def least_value(self, goal: Objective) -> Fraction:
        """Return a lower bound on any plan's value, which has each job at its earliest end."""
        return goal.combine(map(goal.cost, self._instance.jobs, self.ends))

    def least_setup(self, oven: ShopOven, job: Job) -> Fraction:
        """Return the shortest set-up that `job`, which is not locked, can have in this oven."""
        if not self._instance.setups:
            return ZERO
        first = self._instance.setup_table.between(self.after_locks[oven.name][1], job.family).time
        return min(first, self._least_setup_after_a_batch[job.family]) if first else first

    @cached_property
    def _least_setup_after_a_batch(self) -> dict[str | None, Fraction]:
        table = self._instance.setup_table
        counts, named = Counter(j.family for j in self._instance.unlocked_jobs), {*table.families}
        before = {family if family in named else None for family in counts}
        return {
            family: min(
                (
                    table.between(last, family).time
                    for last in before
                    if last != family or count > 1
                ),
                default=NEVER,
            )
            for family, count in counts.items()
            if family in named
        }


def earliest(instance: Instance) -> Earliest:
    """Return the earliest times of an instance, which are worked out once for each object.

    They are kept on the object, as a cached property is, since hashing it would read every job.
    """
    return cast(Earliest, vars(instance).setdefault("_earliest", Earliest(instance)))
