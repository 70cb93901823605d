"""A scenario with one oven more or fewer, and with batches locked or freed."""

from dataclasses import replace
from itertools import count
from typing import TypeVar

from pbsched.model import Batch, Instance, Job, Lock, Oven, Recipe, Schedule
from pbsched.model.orders import unlocked_after

_Step = TypeVar("_Step", Job, Recipe)


def with_oven_like(instance: Instance, name: str | None = None, new: str = "") -> Instance:
    """Add a twin of this oven, or of the last: with its hours, intervals, set-ups and jobs."""
    ovens = instance.ovens or (Oven("Oven 1"),)
    model = next((oven for oven in ovens if oven.name == name), ovens[-1])
    stem, taken = model.name.rstrip("0123456789 ") or "Oven", {oven.name for oven in ovens}
    new = new or next(each for k in count(2) if (each := f"{stem} {k}") not in taken)

    def allowed(item: _Step) -> _Step:
        own: tuple[str, ...] = item.ovens or ()
        if model.name in own:
            item = replace(item, ovens=(*own, new))
        if model.name in item.oven_times:
            item = replace(item, oven_times={**item.oven_times, new: item.oven_times[model.name]})
        return item

    setups = [replace(each, oven=new) for each in instance.setups if each.oven == model.name]
    stops = [replace(each, oven=new) for each in instance.forbidden if each.oven == model.name]
    shifts = [replace(each, oven=new) for each in instance.hours if each.oven == model.name]
    return replace(
        instance,
        jobs=tuple(map(allowed, instance.jobs)),
        recipes=tuple(map(allowed, instance.recipes)),
        setups=(*instance.setups, *setups),
        ovens=(*ovens, replace(model, name=new)),
        forbidden=(*instance.forbidden, *stops),
        hours=(*instance.hours, *shifts),
        locked=tuple(replace(lock, oven=lock.oven or ovens[0].name) for lock in instance.locked),
    )


def with_oven_count(instance: Instance, wanted: int, like: str | None = None) -> Instance:
    """Keep the first ovens, and add twins of one or the last. An oven that goes frees its locks."""
    while len(instance.shop) < wanted:
        instance = with_oven_like(instance, like)
    kept = {None, *(oven.name for oven in instance.ovens[:wanted])}

    def allowed(job: Job) -> Job:
        times = {name: time for name, time in job.oven_times.items() if name in kept}
        ovens = job.ovens and tuple(name for name in job.ovens if name in kept)
        return replace(job, ovens=ovens, oven_times=times)

    locks = [each for each in instance.locked if each.oven in kept]
    return replace(
        instance,
        jobs=tuple(map(allowed, instance.jobs)),
        ovens=instance.ovens[:wanted],
        forbidden=tuple(each for each in instance.forbidden if each.oven in kept),
        hours=tuple(each for each in instance.hours if each.oven in kept),
        setups=tuple(each for each in instance.setups if each.oven in kept),
        locked=tuple(unlocked_after(instance.by_name, locks)),
    )


def locked_up_to(schedule: Schedule, number: int) -> Instance:
    """Lock batch `number`, from 1, and all that are numbered before it. No batch moves."""
    schedule.batch(number)
    locks, last = [*schedule.instance.locked], dict[str | None, Batch]()
    for batch in schedule.batches[:number]:
        if not batch.locked:
            locks.append(lock_for(schedule, batch, last.get(batch.oven)))
        last[batch.oven] = batch
    return replace(
        schedule.instance, locked=tuple(unlocked_after(schedule.instance.by_name, locks))
    )


def unlocked_from(schedule: Schedule, number: int) -> Instance:
    """Free batch `number`, from 1, and all that are numbered after it. Records stay."""
    schedule.batch(number)
    kept = {name for batch in schedule.batches[: number - 1] for name in batch.names}
    kept |= schedule.instance.recorded
    locks = [lock for lock in schedule.instance.locked if lock.jobs[0] in kept]
    return replace(
        schedule.instance, locked=tuple(unlocked_after(schedule.instance.by_name, locks))
    )


def lock_for(schedule: Schedule, batch: Batch, before: Batch | None) -> Lock:
    """Return the lock that holds a batch where it is.

    Deterioration makes starts of hundreds of digits. Where the batch before, a step, a release or
    the calendar holds this one to its start anyway, the lock has a round time just before that.
    """
    instance = schedule.instance
    start, line = (
        instance.calendar.rounded_down(batch.start),
        instance.oven_named(batch.oven).timeline,
    )
    free = before.end if before else 0
    ready = max(start, free + batch.setup, *(schedule.ready(job)[0] for job in batch.jobs))
    held = line.run(ready, schedule.length_at_zero(batch), batch.setup)[0]
    return Lock(batch.names, start if held == batch.start else batch.start, batch.oven)
