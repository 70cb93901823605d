"""The one exact evaluator: it times and scores any plan, from any source."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from pbsched.errors import InputError, listed
from pbsched.model.fields import ZERO
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job, Lock
from pbsched.model.numbers import total
from pbsched.model.objectives import Goal, Objective
from pbsched.model.ovens import Setup, ShopOven
from pbsched.model.ovens import loading_faults as loading_faults
from pbsched.model.plans import AnyPlan, batch_place, checked_plan
from pbsched.model.plans import Batches as Batches
from pbsched.model.schedule import Batch, Schedule
from pbsched.model.times.timeline import NEVER

MAX_TIME = 10**300
_MAX_VALUE = 10**308  # Still a float, so that every output can hold it.


def evaluate(instance: Instance, plan: AnyPlan, objective: Goal = None) -> Schedule:
    """Run the batches of a plan in order, each as early as it can start, and score them.

    A plan that breaks a rule is an InputError. `pbsched.evaluate` lists the causes.
    """
    goal, checked = instance.resolve(objective), checked_plan(instance, plan)
    batches = [batch for oven, own in checked for batch in _timed(instance, oven, own)]
    if len(instance.shop) > 1:
        batches.sort(key=lambda batch: batch.start)
    if abs(value := value_of(instance, goal, batches)) > _MAX_VALUE:
        raise InputError("The schedule's cost is past the limit of 1e308. Lower the rate.")
    return Schedule(instance, goal, tuple(batches), value).numbered_like(plan)


def value_of(instance: Instance, goal: Objective, batches: Sequence[Batch]) -> Fraction:
    value = goal.combine(goal.cost(job, batch.end) for batch in batches for job in batch.jobs)
    if goal.is_sum and instance.has_oven_costs:
        value += total(batch.setup_cost + batch.running_cost for batch in batches)
    return value


def locked_batches(instance: Instance) -> list[Batch]:
    """The batches with which every plan begins, oven by oven."""
    return [
        b for oven in instance.shop for b in _timed(instance, oven, instance.locked_loads(oven))
    ]


def next_batch(
    instance: Instance, oven: ShopOven, jobs: Sequence[Job], after: Batch | None
) -> Batch | None:
    """These jobs as the batch that follows another, or comes first. None if it fits nowhere."""
    if instance.locked and jobs[0].name in instance.recorded:
        return _record(instance, oven, instance.lock_of[jobs[0].name], after)
    free, ready, length, setup = batch_requirements(instance, oven, jobs, after)
    start, end = oven.timeline.run(ready, length, setup.time)
    if end == NEVER:
        return None
    base_time = max(job.base_time for job in jobs) if instance.jobs_age else length
    growth = instance.rate * (start - oven.timeline.reset_at(start)) + (length - base_time)
    running = oven.running_cost and oven.running_cost * (base_time + growth)
    if locked := jobs[0].name in instance.lock_of:  # The time before the oven's start is no wait.
        free = max(free, min(oven.start, start - setup.time))
    costs = setup.time, setup.cost, running
    return Batch(tuple(jobs), free, start, end, base_time, growth, oven.name, *costs, locked)


def _record(instance: Instance, oven: ShopOven, lock: Lock, after: Batch | None) -> Batch:
    """Return a batch as it ran. Its set-up is shown in whatever time there was for it."""
    start, end, jobs = (
        lock.start,
        lock.end or ZERO,
        tuple(map(instance.by_name.__getitem__, lock.jobs)),
    )
    setup = instance.setup_table.between(after.family if after else oven.family, jobs[0].family)
    free = after.end if after else min(max(start - setup.time, ZERO), start)
    costs = min(setup.time, start - free), setup.cost, oven.running_cost * (end - start)
    return Batch(jobs, free, start, end, end - start, ZERO, oven.name, *costs, True, True)


def batch_requirements(
    instance: Instance, oven: ShopOven, jobs: Sequence[Job], after: Batch | None
) -> tuple[Fraction, Fraction, Fraction, Setup]:
    """Return when the oven is free, when a batch is ready, its length at time 0, and its set-up.

    The batch comes first, or `after` another. For a locked batch the oven is free from time 0.
    """
    free, last = (after.end, after.family) if after else (ZERO, oven.family)
    lock = instance.lock_of.get(jobs[0].name)
    if not lock and (instance.locked or not after):
        free = max(free, oven.start)
    setup = instance.setup_table.between(last, jobs[0].family)
    ready = max(
        [free + setup.time if setup.time else free, *(j.release for j in jobs if j.release)]
    )
    length = max(map(instance.length_at_zero, jobs))
    return free, max(ready, lock.start) if lock else ready, length, setup


def _timed(instance: Instance, oven: ShopOven, plan: Iterable[Sequence[Job]]) -> Iterator[Batch]:
    last: Batch | None = None
    for number, jobs in enumerate(plan, 1):
        if (batch := next_batch(instance, oven, jobs, last)) is None:
            _, ready, length, setup = batch_requirements(instance, oven, jobs, last)
            what = f"{batch_place(oven, number)} ({listed(job.name for job in jobs)})"
            if jobs[0].name in instance.lock_of:
                what += " is locked, but"
            raise InputError(f"{what} {no_room(instance, oven, ready, length, setup.time)}")
        if batch.end > MAX_TIME:
            raise InputError(
                f"{batch_place(oven, number)} would end past the limit of 1e300. "
                "Lower the rate, or use fewer batches."
            )
        yield (last := batch)


def no_room(
    instance: Instance, oven: ShopOven, ready: Fraction, length: Fraction, setup: Fraction
) -> str:
    """Why a batch that is ready then fits nowhere, as the rest of a sentence."""
    line, at, span = oven.timeline, instance.calendar.moment, instance.calendar.length
    first, by_horizon = line.window_at(ready), ""
    if instance.horizon is not None:
        by_horizon = f" and before the horizon, {instance.calendar.deadline(instance.horizon)},"
    before = f" after a set-up of {span(setup)} in open time" if setup else ""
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
