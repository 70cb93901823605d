"""Moving a job or a batch by hand."""

from typing import NamedTuple

from pbsched.errors import InputError, quoted
from pbsched.model import Batch, Job, Schedule, evaluate
from pbsched.model.ovens import loading_faults
from pbsched.solvers.result import plan_of

Item = tuple[str, str | int]  # "job" and its name, or "batch" and its number.


class Place(NamedTuple):
    """Where a move goes: into the `batch` of this number if it is to `join`, or else before it.

    With no batch, it goes last in the oven.
    """

    oven: str | None
    batch: int | None = None
    join: bool = False


def number_of(schedule: Schedule, item: Item) -> int:
    """Return the number of this batch, or of this job's batch."""
    _, which = item
    return which if isinstance(which, int) else schedule.batch_of(which)


def objection(schedule: Schedule, item: Item, to: Place) -> str:
    """Return a sentence on the lock or rule that forbids this move, or nothing if none does."""
    (kind, which), (source, jobs) = item, _taken(schedule, item)
    who = which if kind == "job" else f"Batch {schedule.number_of(source)}"
    target = schedule.batch(to.batch) if to.batch else None
    if source.recorded:
        return f"{who} has gone in already. If it has not, report that it never went in."
    if source.locked:
        state = "in a batch that is locked" if kind == "job" else "locked"
        return f"{who} is {state}. Unlock it to move it."
    where = f"{'join' if to.join else 'run before'} batch {to.batch and schedule.label(to.batch)}"
    if target and target.locked:
        return f"{who} cannot {where}, which {'has begun' if target.recorded else 'is locked'}."
    if target and (said := _out_of_step(schedule, jobs, target, join=to.join)):
        return f"{who} cannot {where}: {said}."
    together = [*target.jobs, *jobs] if target and to.join and target is not source else jobs
    if said := ", and ".join(loading_faults(schedule.instance.oven_named(to.oven), together)):
        where = where if to.join else f"run in {quoted(to.oven)}"
        return f"{who} cannot {where}: the batch then {said}."
    return ""


def _out_of_step(schedule: Schedule, jobs: list[Job], target: Batch, *, join: bool) -> str:
    """Return which order of steps the move would break in the target's oven, or "" if none.

    The jobs are to `join` the target batch, or else to run just before it.
    """
    instance, row = schedule.instance, schedule.by_oven[target.oven]
    if not instance.orders.has_steps:
        return ""
    at = row.index(target)
    for job in jobs:
        followers = [step.name for step in instance.orders.followers[job.name]]
        for k, batch in enumerate(row):
            for name in batch.names:
                if name in job.after and k >= at:
                    return f"{job.name} must follow {name}"
                if name in followers and (k < at or (join and k == at)):
                    return f"{name} must follow {job.name}"
    return ""


def moved(schedule: Schedule, item: Item, to: Place) -> Schedule:
    """Return the schedule after a move. One that breaks a rule is an InputError that names it."""
    if said := objection(schedule, item, to):
        raise InputError(said)
    _, jobs = _taken(schedule, item)
    target, leaving = schedule.batch(to.batch) if to.batch else None, {j.name for j in jobs}
    by_oven = []
    for oven, batches in schedule.by_oven.items():
        own: list[list[Job]] = []
        for batch in batches:
            staying = [job for job in batch.jobs if job.name not in leaving]
            if batch is not target:
                own.append(staying)
            else:
                own += [staying + jobs] if to.join else [jobs, staying]
        if oven == to.oven and target is None:
            own.append(jobs)
        by_oven.append([*filter(None, own)])
    instance = schedule.instance
    try:
        after = evaluate(instance, plan_of(instance, by_oven), schedule.objective)
        return after.numbered_like(schedule)
    except InputError as error:
        raise InputError(f"That move does not work. {error}") from None


def _taken(schedule: Schedule, item: Item) -> tuple[Batch, list[Job]]:
    """Return the batch that a move takes from, and the jobs that it takes."""
    (kind, which), source = item, schedule.batch(number_of(schedule, item))
    return source, [job for job in source.jobs if kind == "batch" or job.name == which]


def places(schedule: Schedule, item: Item, most: int) -> list[Place]:
    """Return every other place for a job or a batch, among the `most` batches nearest to it.

    The end of each oven is a place too. Some may break a rule, which `objection` tells.
    """
    number, (source, jobs) = number_of(schedule, item), _taken(schedule, item)
    first = max(min(number - most // 2, len(schedule.batches) - most), 0)
    near = [*enumerate(schedule.batches, 1)][first : first + most]
    joins = [Place(batch.oven, k, True) for k, batch in near if k != number and item[0] == "job"]
    gaps = [Place(batch.oven, k) for k, batch in near]
    gaps += [Place(oven) for oven in schedule.by_oven]
    if len(jobs) == len(source.jobs):  # Just before and just after itself, it would stay as it is.
        later = enumerate(schedule.batches[number:], number + 1)
        following = next((k for k, batch in later if batch.oven == source.oven), None)
        staying = Place(source.oven, number), Place(source.oven, following)
        gaps = [gap for gap in gaps if gap not in staying]
    return joins + gaps
