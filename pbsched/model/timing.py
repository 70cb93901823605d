"""Time a plan's batches exactly: each as early as every rule allows."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from pbsched.errors import InputError, listed, quoted
from pbsched.model.batch import Batch
from pbsched.model.fields import ZERO
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job, Lock
from pbsched.model.ovens import Setup, ShopOven
from pbsched.model.plans import batch_place
from pbsched.model.times.timeline import NEVER

MAX_TIME = 10**300
ByOven = Sequence[tuple[ShopOven, Sequence[Sequence[Job]]]]
# Once a batch has been held back so often, check whether that would go on for ever. The check is
# made again each time that the count has doubled.
_FIRST_CHECK = 4


class NoSchedule(InputError):
    """A plan keeps the rules of loading, but its batches cannot be given times."""


class _Load(NamedTuple):
    """A batch that is yet to be timed, with its `number` in its oven, from 1."""

    oven: ShopOven
    number: int
    jobs: Sequence[Job]


class _Hold(NamedTuple):
    """A batch may not start `until` then, or else this later `step` would wait too long."""

    until: Fraction
    step: Job


class _Gap(NamedTuple):
    """The batch at `other` starts at least `length` later than the batch that has this gap.

    A gap for a `step`'s longest wait points back to the earlier batch, with a length of 0 or less.
    """

    other: int
    length: Fraction
    step: Job | None = None


def timed(instance: Instance, plan: ByOven) -> list[Batch]:
    """Return the batches of a plan with their times, oven by oven. It may raise `NoSchedule`.

    The plan may lack jobs, but none that a job in it follows.
    """
    return _Timing(instance, plan).batches()


def locked_batches(instance: Instance) -> list[Batch]:
    """Return the batches with which every plan begins. A later step may yet hold them back."""
    return timed(instance, [(oven, instance.locked_loads(oven)) for oven in instance.shop])


class _Timing:
    """Times the batches of one plan, each after all those that it waits for.

    A batch is known by its index in `loads`, and `home` gives that index by the name of a job.
    Where a step waits too long, the batch that it follows is `held` back by the excess, and all
    that waits for that batch is timed again. `holds` counts how often each has been held back.
    """

    def __init__(self, instance: Instance, plan: ByOven) -> None:
        self.instance = instance
        self.loads = [_Load(oven, k, jobs) for oven, own in plan for k, jobs in enumerate(own, 1)]
        self.timed: dict[int, Batch] = {}
        self.ends: dict[str, Fraction] = {}
        self.held: dict[int, _Hold] = {}
        self.holds, self.check_at = Counter[int](), _FIRST_CHECK
        linked = enumerate(self.loads if instance.orders.has_steps else ())
        self.home = {job.name: k for k, load in linked for job in load.jobs}  # Only with steps.

    def batches(self) -> list[Batch]:
        """Return every batch with its times, in the order of the plan."""
        if self.home:
            self._follow_steps()
        else:
            for k in range(len(self.loads)):
                self._time(k)
        return [self.timed[k] for k in range(len(self.loads))]

    def _follow_steps(self) -> None:
        """Time the batches in an order that suits their steps, and again when one is held back."""
        awaited = {k: self._awaited(k) for k in range(len(self.loads))}
        try:
            order = [*TopologicalSorter(awaited).static_order()]
        except CycleError as error:
            raise NoSchedule(self._circle(error.args[1])) from None
        turn, later = {k: t for t, k in enumerate(order)}, {k: list[int]() for k in order}
        for k in order:
            for earlier in awaited[k]:
                later[earlier].append(k)
        # The queue is a heap of turns in `order`, so a batch is timed after all that it waits for.
        queue, queued = [*range(len(order))], {*order}
        while queue:
            queued.remove(k := order[heappop(queue)])
            was = self.timed[k].end if k in self.timed else None
            has_moved = self._time(k).end != was
            again = {*self._hold_back(k), *(later[k] if has_moved else ())}
            for other in again - queued:
                heappush(queue, turn[other])
            queued |= again

    def _awaited(self, k: int) -> list[int]:
        """Return the batches that this one waits for. A record waits for no step."""
        _, number, jobs = self.loads[k]
        names = [] if self._is_record(k) else [name for job in jobs for name in job.after]
        return ([k - 1] if number > 1 else []) + [self.home[name] for name in names]

    def _is_record(self, k: int) -> bool:
        return self.loads[k].jobs[0].name in self.instance.recorded

    def _time(self, k: int) -> Batch:
        """Time one batch as early as the batches before it allow, and return it."""
        instance, (oven, number, jobs) = self.instance, self.loads[k]
        after = self.timed[k - 1] if number > 1 else None
        lock = instance.lock_of.get(jobs[0].name)
        # A record may mix families. It counts as that of the job that its lock names first.
        family = instance.by_name[lock.jobs[0]].family if lock else jobs[0].family
        setup = instance.setup_table.between((after or oven).family, family, oven.name)
        if lock and lock.end is not None:
            batch = _record(instance, oven, lock, after, setup)
        else:
            batch = self._planned(k, lock, after, setup)
        self.timed[k] = batch
        if self.home:
            self.ends |= dict.fromkeys(batch.names, batch.end)
        return batch

    def _planned(self, k: int, lock: Lock | None, after: Batch | None, setup: Setup) -> Batch:
        """Return a batch that is no record, which comes first or `after` another in its oven.

        For a `lock` the oven is free from time 0.
        """
        instance, (oven, number, jobs) = self.instance, self.loads[k]
        free = after.end if after else ZERO
        # The oven's start binds its first unlocked batch, which may follow locks that end sooner.
        if not lock and (instance.locked or not after):
            free = max(free, oven.start)
        ready = max(
            [free + setup.time if setup.time else free, *(j.release for j in jobs if j.release)]
            + [self.ends[name] + job.min_wait for job in jobs for name in job.after]
        )
        if lock:
            ready = max(ready, lock.start)
        length = max(instance.length_at_zero(job, oven.name, self.ends) for job in jobs)
        line, margin, held_for = oven.timeline, instance.margin_of(jobs), None
        start, end = line.run_with_margin(ready, length, setup.time, margin)
        if k in self.held and self.held[k].until > start:
            until, step = self.held[k]
            start, end = line.run_with_margin(until, length, setup.time, margin)
            held_for = step.name
        if end == NEVER:
            reason = no_room(instance, oven, ready, length + margin, setup.time)
            raise NoSchedule(self._fits_nowhere(k, reason))
        if end > MAX_TIME:
            raise InputError(
                f"{batch_place(oven, number)} would end past the limit of 1e300. "
                "Lower the rate, or use fewer batches."
            )
        if instance.allowance:
            length -= instance.allowance
        # Where jobs age, `length` has had the growth before their release taken off, so it is not
        # the base time. Adding the difference to the growth since time 0 leaves the true growth.
        base_time = max(job.time_in(oven.name) for job in jobs) if instance.jobs_age else length
        growth = instance.rate * (start - line.reset_at(start)) + (length - base_time)
        if lock:  # The time before the oven's start is no wait.
            free = max(free, min(oven.start, start - setup.time))
        return Batch(
            jobs=tuple(jobs),
            free=free,
            start=start,
            end=end,
            base_time=base_time,
            deterioration=growth,
            oven=oven.name,
            setup=setup.time,
            setup_cost=setup.cost,
            running_cost=oven.running_cost and oven.running_cost * (base_time + growth),
            locked=bool(lock),
            held_for=held_for,
            allowance=instance.allowance,
        )

    def _hold_back(self, k: int) -> list[int]:
        """Hold back the batches for which this one's jobs would wait too long, and return them."""
        batch, found = self.timed[k], []
        for job in () if batch.recorded else batch.jobs:
            for name in () if job.max_wait is None else job.after:
                earlier = self.home[name]
                excess = batch.start - self.ends[name] - self.instance.planned_wait(job, name)
                least = self.timed[earlier].start + excess
                if excess > 0 and not self._is_record(earlier):
                    if earlier not in self.held or least > self.held[earlier].until:
                        self.held[earlier] = _Hold(least, job)
                    self.holds[earlier] += 1
                    if self.holds[earlier] >= self.check_at:
                        self.check_at *= 2
                        self._check_waits_can_hold()
                    found.append(earlier)
        return found

    def _check_waits_can_hold(self) -> None:
        """Refuse a plan in which a batch's delay comes round to delay it again, without end.

        That is so if the least gaps between the starts in a circle of batches add up to over 0.
        Bellman and Ford's method finds such a circle among the causes of the last delays.
        """
        gaps, starts = self._least_gaps(), {k: batch.start for k, batch in self.timed.items()}
        # `causes` has, for each delayed batch, the batch that last delayed it and the step, if any,
        # whose longest wait did so. `waiting` is a queue with no repeats.
        causes, waiting = dict[int, tuple[int, Job | None]](), dict.fromkeys(starts)
        while waiting:
            del waiting[k := next(iter(waiting))]
            for other, gap, step in gaps[k]:
                if starts[k] + gap > starts[other]:
                    starts[other], causes[other], waiting[other] = starts[k] + gap, (k, step), None
                    if step and (circle := _circle_from(other, causes)):
                        waits = (self._wait_of(b, s) for b in circle if (s := causes[b][1]))
                        jobs = (job.name for b in sorted(circle) for job in self.loads[b].jobs)
                        raise NoSchedule(
                            f"In this plan {listed(waits, 3)} cannot hold, even in ovens that "
                            f"never close: the batches between take too long ({listed(jobs)})."
                        )

    def _least_gaps(self) -> dict[int, list[_Gap]]:
        """Return for each timed batch those that must start at least so much later than it does."""
        gaps = {k: list[_Gap]() for k in self.timed}
        lengths = {k: batch.end - batch.start for k, batch in self.timed.items()}
        for k, batch in self.timed.items():
            if batch.recorded:
                continue
            if self.loads[k].number > 1:
                gaps[k - 1].append(_Gap(k, lengths[k - 1] + batch.setup))
            for job in batch.jobs:
                for name in job.after:
                    earlier, longest = self.home[name], self.instance.planned_wait(job, name)
                    gaps[earlier].append(_Gap(k, lengths[earlier] + job.min_wait))
                    if job.max_wait is not None and not self._is_record(earlier):
                        gaps[k].append(_Gap(earlier, -lengths[earlier] - longest, job))
        return gaps

    def _wait_of(self, k: int, step: Job) -> str:
        """Word the longest wait from this batch to a later step."""
        name = next(name for name in step.after if self.home[name] == k)
        most = self.instance.calendar.length(step.max_wait or ZERO)
        if (planned := self.instance.planned_wait(step, name)) != step.max_wait:
            most += f" ({self.instance.calendar.length(planned)} after the slack)"
        return f"the longest wait of {most} from {quoted(name)} to {quoted(step.name)}"

    def _circle(self, batches: Sequence[int]) -> str:
        """Word a circle, in which each batch waits for the one before it."""
        steps = [
            f"{quoted(job.name)} must follow {quoted(name)}"
            for earlier, k in pairwise(batches)
            for job in self.loads[k].jobs
            for name in job.after
            if self.home[name] == earlier
        ]
        if len(batches) == 2:  # The first is repeated at the end, so this is a single batch.
            return f"{steps[0]}, so the two cannot share a batch."
        return (
            f"{listed(steps, 3)}, but in this plan their batches wait for each other in a circle."
        )

    def _fits_nowhere(self, k: int, reason: str) -> str:
        """Say why this batch has no window: for a longest wait, or else for this `reason`."""
        instance, (oven, number, jobs) = self.instance, self.loads[k]
        what = f"{batch_place(oven, number)} ({listed(job.name for job in jobs)})"
        if k in self.timed and self.held:  # It fitted before anything was held back.
            most = k if k in self.held else self.holds.most_common(1)[0][0]
            when = "before the horizon" if instance.horizon is not None else "in the open time"
            wait = self._wait_of(most, self.held[most].step)
            return f"In this plan {wait} cannot hold at any time {when}."
        if jobs[0].name in instance.lock_of:
            what += " is locked, but"
        return f"{what} {reason}"


def _circle_from(k: int, causes: Mapping[int, tuple[int, object]]) -> list[int]:
    """Return the circle that following the causes from this batch leads into, or no batches."""
    path: dict[int, int] = {}
    while k in causes and k not in path:
        path[k], k = len(path), causes[k][0]
    return [*path][path[k] :] if k in path else []


def _record(
    instance: Instance, oven: ShopOven, lock: Lock, after: Batch | None, setup: Setup
) -> Batch:
    """Return a batch as it ran. Its set-up is shown in whatever time there was for it."""
    start, end = lock.start, lock.end or ZERO
    free = after.end if after else min(max(start - setup.time, ZERO), start)
    return Batch(
        jobs=tuple(instance.by_name[name] for name in lock.jobs),
        free=free,
        start=start,
        end=end,
        base_time=end - start,
        deterioration=ZERO,
        oven=oven.name,
        setup=min(setup.time, start - free),
        setup_cost=setup.cost,
        running_cost=oven.running_cost * (end - start),
        locked=True,
        recorded=True,
    )


def no_room(
    instance: Instance, oven: ShopOven, ready: Fraction, length: Fraction, setup: Fraction
) -> str:
    """Say why a batch that is ready at this time fits nowhere, as the rest of a sentence."""
    line, at, span = oven.timeline, instance.calendar.moment, instance.calendar.length
    first, by_horizon = line.window_at(ready), ""
    if instance.horizon is not None:
        by_horizon = f" and before the horizon, {instance.calendar.deadline(instance.horizon)},"
    before = f" after a set-up of {span(setup)} in open time" if setup else ""
    if instance.allowance or instance.margin:
        before = f" with its slack{before}"
    # What is left of each window: when its set-up could begin, its limit, and its index.
    rest = [
        (max(w.opens, ready - setup), w.limit, k) for k, w in enumerate(line.windows[first:], first)
    ]
    if not (rest := [entry for entry in rest if entry[0] <= entry[1]]):
        return (
            f"fits nowhere: it needs {span(length + instance.rate * ready)}{before}, "
            f"and from {at(ready)} on{by_horizon} no window is left."
        )
    opens, limit, k = max(rest, key=lambda entry: entry[1] - entry[0])
    needs = line.end_from(opens + setup, length, k) - opens - setup
    grown = ", as it grows while it waits" if instance.rate and opens else ""
    return (
        f"fits in no window. From {at(ready - setup)} on{by_horizon} the longest is "
        f"{span(limit - opens)}, at {at(opens)}, and there it needs {span(needs)}{before}{grown}."
    )
