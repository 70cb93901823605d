"""Orders and their steps: which jobs belong together, and which must wait for which."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from pbsched.errors import InputError, listed, located, quoted
from pbsched.model import checks, fields
from pbsched.model.jobs import Job, Lock, check_waits
from pbsched.model.numbers import Number, spelled

# The fields that link jobs, which are always exported together. So if an export has only one of
# these headers, it is a detail that an earlier release wrote.
LINKS = {"order", "after"}
SHARED = ("due", "weight", "firm")  # The fields that are the order's, and equal on all its jobs.


@dataclass(frozen=True, init=False)
class Recipe:
    """One step of a recipe, which fills in what an order's row lacks when a table is read.

    It is frozen, and has its arguments as attributes. Solvers ignore it.

    Parameters
    ----------
    recipe
        The recipe's name. Several rows with one name are its steps, in order.
    base_time
        How long the step takes, unless the order's row says.
    family
        The step's family. With None, it is the recipe's name.
    min_wait, max_wait, max_time, ovens, oven_times
        These are as for a `Job`.

    Raises
    ------
    InputError
        If a value is not valid, or `max_wait` is below `min_wait`.
    """

    recipe: str
    base_time: Fraction | None
    family: str | None
    min_wait: Fraction
    max_wait: Fraction | None
    max_time: Fraction | None
    ovens: tuple[str, ...] | None
    oven_times: Mapping[str, Fraction]

    def __init__(
        self,
        recipe: str,
        base_time: Number | None = None,
        family: str | None = None,
        *,
        min_wait: Number = fields.ZERO,
        max_wait: Number | None = None,
        max_time: Number | None = None,
        ovens: Iterable[str] | None = None,
        oven_times: Mapping[str, Number] | None = checks.NO_TIMES,
    ) -> None:
        fields.assign(self, fields.RECIPE, lambda: f"Recipe {quoted(recipe)}, ", locals())
        check_waits(f"Recipe {quoted(recipe)}", self.min_wait, self.max_wait)


class Orders:
    """The orders of a list of jobs. A job that names no order is an order by itself."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self._jobs = jobs
        self.has_steps = any(job.after for job in jobs)
        named = [job.order for job in jobs if job.order]
        self.has_parts = len(named) > len({*named})  # Whether some order has several jobs.
        self.are_linked = self.has_steps or self.has_parts  # Whether any job bears on another.

    @cached_property
    def in_sequence(self) -> Sequence[Job]:
        """The jobs as they are listed, except that each comes after those that it follows."""
        if not self.has_steps:
            return self._jobs
        known, found = {job.name: job for job in self._jobs}, dict[str, Job]()
        waiting = [*reversed(self._jobs)]
        while waiting:
            if ahead := [known[name] for name in waiting[-1].after if name not in found]:
                waiting += ahead
            else:
                job = waiting.pop()
                found[job.name] = job
        return [*found.values()]

    @cached_property
    def followers(self) -> Mapping[str, list[Job]]:
        """By each job's name, the jobs that name it in their `after`."""
        found: dict[str, list[Job]] = {job.name: [] for job in self._jobs}
        for job in self._jobs:
            for name in job.after:
                found[name].append(job)
        return found

    @cached_property
    def groups(self) -> list[list[Job]]:
        """Each order's jobs, in sequence."""
        found: defaultdict[object, list[Job]] = defaultdict(list)
        for job in self.in_sequence:
            # The tuple keeps a job with no order apart from an order that has the job's name.
            found[job.order or (job.name,)].append(job)
        return [*found.values()]

    @cached_property
    def group_of(self) -> Mapping[str, list[Job]]:
        """By each job's name, the jobs of its order."""
        return {job.name: group for group in self.groups for job in group}

    @cached_property
    def chains(self) -> list[list[Job]]:
        """The groups of jobs that `after` connects, directly or through others, each in sequence.

        Usually a group is the steps of one order, or of one lot if the order is split.
        """
        leader, after = dict[str, str](), {job.name: job.after for job in self._jobs}
        for first in self._jobs:
            waiting = [first.name]
            while waiting:
                if (name := waiting.pop()) not in leader:
                    leader[name] = first.name
                    waiting += [*after[name], *(job.name for job in self.followers[name])]
        found: defaultdict[str, list[Job]] = defaultdict(list)
        for job in self.in_sequence:
            found[leader[job.name]].append(job)
        return [*found.values()]

    def final_steps(self, group: Sequence[Job]) -> list[Job]:
        """Return the jobs of an order that no other of its jobs follows. One of them ends it."""
        followed = {name for job in group for name in job.after}
        return [job for job in group if job.name not in followed]

    def last_jobs(self, ends: Mapping[str, Fraction]) -> list[Job]:
        """Return the job that ends each order, given all ends. A tie goes to the later job."""
        if not self.has_parts:
            return [*self._jobs]
        return [max(reversed(group), key=lambda job: ends[job.name]) for group in self.groups]


def unlocked_after(jobs: Mapping[str, Job], locks: Sequence[Lock]) -> list[Lock]:
    """Return these locks without any that holds a step whose earlier step is not locked.

    Dropping one lock may leave another in that state, so this is repeated until none is.
    """
    while True:
        held = {name for lock in locks for name in lock.jobs}
        kept = [
            lock
            for lock in locks
            if all(held.issuperset(jobs[name].after) for name in lock.jobs if name in jobs)
        ]
        if len(kept) == len(locks):
            return kept
        locks = kept


def check_orders(jobs: Sequence[Job], rate: Fraction, locks: Mapping[str, Lock]) -> None:
    """Raise an InputError with all that is wrong with these jobs' orders, steps and waits."""
    if not any(job.order or job.after or job.max_wait is not None for job in jobs):
        return
    rows = {job.name: number for number, job in enumerate(jobs, 1)}
    faults = [*_unequal(jobs), *_wrong_steps(jobs, rows, rate, locks), *circle(jobs)]
    if faults:
        raise InputError(*(located(text, "jobs", rows[name], key) for text, name, key in faults))


_Fault = tuple[str, str, str]  # A sentence, with the job and the field that it is about.


def _unequal(jobs: Sequence[Job]) -> Iterator[_Fault]:
    """Yield a fault for each job that differs from its order's first in a shared field."""
    firsts: dict[str, Job] = {}
    for job in jobs:
        first = firsts.setdefault(job.order, job) if job.order else job
        for field in SHARED:
            if (one := getattr(first, field)) != (other := getattr(job, field)):
                values = (
                    f"{_worded(v)} on {quoted(j.name)}" for j, v in ((first, one), (job, other))
                )
                text = f"Order {quoted(job.order)} has {field} {listed(values)}."
                yield f"{text} It must be the same on all its jobs.", job.name, field


def _worded(value: Fraction | bool | None) -> str:
    if isinstance(value, Fraction):
        return spelled(value)
    return "none" if value is None else "yes" if value else "no"


def _wrong_steps(
    jobs: Sequence[Job], known: Mapping[str, int], rate: Fraction, locks: Mapping[str, Lock]
) -> Iterator[_Fault]:
    """Yield a fault for each wait that the rate rules out, and each link that cannot hold."""
    for job in jobs:
        who, own = f"Job {quoted(job.name)}", locks.get(job.name)
        if job.max_wait is not None and rate:
            text = (
                f"{who} has a longest wait, which cannot go with a rate of {spelled(rate)}: "
                "holding an earlier step back would make it longer. Set the rate to 0, or clear "
                "the wait."
            )
            yield text, job.name, "max_wait"
        for name in job.after:
            if name not in known:
                yield f"{who} follows {quoted(name)}, which is no job.", job.name, "after"
            elif own and name not in locks:
                text = f"{who} is locked, but follows {quoted(name)}, which is not."
                yield f"{text} Lock that one too, or unlock this one.", job.name, "after"
            elif own and own.end is not None and locks[name].end is None:
                text = f"{who} is recorded as run, but follows {quoted(name)}, which is not."
                yield text, job.name, "after"


def circle(jobs: Sequence[Job]) -> Iterator[_Fault]:
    """Yield a fault if some steps wait for each other in a circle."""
    try:
        TopologicalSorter({job.name: job.after for job in jobs if job.after}).prepare()
    except CycleError as error:
        names = error.args[1][:-1]  # The cycle ends with its first name again.
        text = f"These steps wait for each other in a circle: {listed(map(quoted, names))}."
        if len(names) == 1:
            text = f"Job {quoted(names[0])} follows itself."
        yield text, names[0], "after"
