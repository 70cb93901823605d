"""A scenario with one oven more or fewer, and with batches locked or freed."""

from dataclasses import replace
from itertools import count

from pbsched.model import Batch, Instance, Lock, Oven, Schedule


def with_oven_like(instance: Instance, name: str | None = None, new: str = "") -> Instance:
    """Add a twin of this oven, or of the last: with its hours, its intervals and its jobs."""
    ovens = instance.ovens or (Oven("Oven 1"),)
    model = next((oven for oven in ovens if oven.name == name), ovens[-1])
    stem, taken = model.name.rstrip("0123456789 ") or "Oven", {oven.name for oven in ovens}
    new = new or next(each for k in count(2) if (each := f"{stem} {k}") not in taken)
    jobs = (
        replace(job, ovens=(*job.ovens, new)) if job.ovens and model.name in job.ovens else job
        for job in instance.jobs
    )
    stops = [replace(each, oven=new) for each in instance.forbidden if each.oven == model.name]
    shifts = [replace(each, oven=new) for each in instance.hours if each.oven == model.name]
    return replace(
        instance,
        jobs=tuple(jobs),
        ovens=(*ovens, replace(model, name=new)),
        forbidden=(*instance.forbidden, *stops),
        hours=(*instance.hours, *shifts),
        locked=tuple(replace(lock, oven=lock.oven or ovens[0].name) for lock in instance.locked),
    )


def with_oven_count(instance: Instance, wanted: int) -> Instance:
    """The first ovens as listed, and then twins of the last. An oven that goes frees its locks."""
    while len(instance.shop) < wanted:
        instance = with_oven_like(instance)
    kept, jobs = {None, *(oven.name for oven in instance.ovens[:wanted])}, []
    for job in instance.jobs:
        jobs.append(replace(job, ovens=job.ovens and tuple(n for n in job.ovens if n in kept)))
    return replace(
        instance,
        jobs=tuple(jobs),
        ovens=instance.ovens[:wanted],
        forbidden=tuple(each for each in instance.forbidden if each.oven in kept),
        hours=tuple(each for each in instance.hours if each.oven in kept),
        locked=tuple(each for each in instance.locked if each.oven in kept),
    )


def locked_up_to(schedule: Schedule, number: int) -> Instance:
    """Lock batch `number`, from 1, and all that are numbered before it. No batch moves."""
    schedule.batch(number)
    locks, last = [*schedule.instance.locked], dict[str | None, Batch]()
    for batch in schedule.batches[:number]:
        if not batch.locked:
            locks.append(lock_for(schedule.instance, batch, last.get(batch.oven)))
        last[batch.oven] = batch
    return replace(schedule.instance, locked=tuple(locks))


def unlocked_from(schedule: Schedule, number: int) -> Instance:
    """Free batch `number`, from 1, and all that are numbered after it. Records stay."""
    schedule.batch(number)
    kept = {name for batch in schedule.batches[: number - 1] for name in batch.names}
    kept |= schedule.instance.recorded
    locked = tuple(lock for lock in schedule.instance.locked if lock.jobs[0] in kept)
    return replace(schedule.instance, locked=locked)


def lock_for(instance: Instance, batch: Batch, before: Batch | None) -> Lock:
    """Return the lock that holds a batch where it is.

    Deterioration makes starts of hundreds of digits. Where the batch before, a release or the
    calendar holds this one to its start anyway, the lock has a round time just before that.
    """
    start, line = (
        instance.calendar.rounded_down(batch.start),
        instance.oven_named(batch.oven).timeline,
    )
    free = before.end if before else 0
    ready = max(start, free + batch.setup, *(job.release for job in batch.jobs))
    held = line.run(ready, max(map(instance.length_at_zero, batch.jobs)), batch.setup)[0]
    return Lock(batch.names, start if held == batch.start else batch.start, batch.oven)
