"""The input that a sweep varies, and the scenario at each of its values."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from pbsched.analysis.edits import with_oven_count
from pbsched.errors import InputError, counted, quoted, within
from pbsched.model import Instance, Interval
from pbsched.model.fields import MAX_OVENS
from pbsched.model.numbers import spelled, total


@dataclass(frozen=True)
class Variable:
    """One input of a scenario, which `vary` names as `sweep` takes it, such as "start:2".

    Its `kind` is "rate", "capacity", "ovens", "start" or "length". The last two are of an
    `interval`, which has this `position` from 0. Further ovens are `like` the one of this name.
    """

    instance: Instance
    vary: str
    kind: str
    interval: Interval | None = None
    position: int = 0
    like: str = ""

    @property
    def present(self) -> Fraction | None:
        """The scenario's own value, or None if its ovens have no one capacity."""
        if interval := self.interval:
            return interval.start if self.kind == "start" else interval.end - interval.start
        if self.kind == "capacity":
            capacities = {oven.capacity for oven in self.instance.shop}
            return capacities.pop() if len(capacities) == 1 else None
        return self.instance.rate if self.kind == "rate" else Fraction(len(self.instance.shop))

    def at(self, x: Fraction) -> Instance:
        """Return the scenario with this input set to `x`. An interval of length 0 is left out."""
        instance = self.instance
        with within(f"At {self.vary} = {spelled(x)}"):
            if old := self.interval:
                start, length = (x, old.end - old.start) if self.kind == "start" else (old.start, x)
                new = replace(old, start=start, end=start + length) if length else None
                return instance.with_interval(self.position, new)
            if self.kind == "capacity":  # Of every oven.
                ovens = tuple(replace(oven, capacity=None) for oven in instance.ovens)
                return replace(instance, capacity=x, ovens=ovens)
            if self.kind == "rate":
                return replace(instance, rate=x)
            if x.denominator > 1 or not 1 <= x <= MAX_OVENS:
                raise InputError(f"the number of ovens must be whole, from 1 to {MAX_OVENS}.")
            return with_oven_count(instance, int(x), self.like)

    def obstacles(self, x: Fraction) -> Iterator[str]:
        """Yield why the shop at `x` is too small for any plan: no oven takes a job or a lock.

        A sweep never frees a lock to make a plan. A record needs its oven, but not the capacity.
        """
        instance = self.instance
        if self.kind == "capacity" and x > 0:
            for what, size in fixed_loads(instance):
                if size > x:
                    yield f"{what} does not fit an oven of capacity {spelled(x)}."
        elif self.kind == "ovens" and x >= 1:
            for job in instance.unlocked_jobs:
                if not any(oven.takes(job) for oven in instance.shop[: int(x)]):
                    yield f"Job {quoted(job.name)} needs an oven that is left out."
            for oven in instance.shop[int(x) :]:
                if instance.locks_on[oven.name]:
                    yield f"The oven {quoted(oven.name)} is left out, but it has a locked batch."


def variable_of(instance: Instance, vary: str) -> Variable:
    """Return the input that `vary` names, or raise an InputError if it names none."""
    kind, colon, which = vary.partition(":")
    if kind == "ovens" and colon and which not in (oven.name for oven in instance.ovens):
        raise InputError(f"vary: there is no oven {quoted(which)} to copy.")
    if kind == "ovens" or vary in ("rate", "capacity"):
        return Variable(instance, vary, kind, like=which)
    with within("vary"):
        if not re.fullmatch("(start|length):[0-9]{1,6}", vary):
            raise InputError(f"{quoted(vary)} is not rate, capacity, ovens, start:K or length:K.")
        if not 0 <= (position := int(which) - 1) < len(instance.forbidden):
            have = counted(len(instance.forbidden), "forbidden interval")
            raise InputError(f"{quoted(vary)} names no interval. The scenario has {have}.")
        if (interval := instance.forbidden[position]).never_ends:
            raise InputError(f"{quoted(vary)} names an interval that never ends. Give it an end.")
    return Variable(instance, vary, kind, interval, position)


def fixed_loads(instance: Instance) -> Iterator[tuple[str, Fraction]]:
    """Yield the name and the size of each load that no plan can split: a job or a locked batch."""
    for job in instance.unlocked_jobs:
        yield f"Job {quoted(job.name)}", job.size
    for k, lock in enumerate(instance.locked, 1):
        if lock.end is None:  # A lock with an end is a record, which need not fit.
            yield f"Locked batch {k}", total(instance.by_name[name].size for name in lock.jobs)
