"""A scenario with one oven more, or fewer."""

from dataclasses import replace
from itertools import count

from pbsched.model import Instance, Oven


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
    )


def with_oven_count(instance: Instance, wanted: int) -> Instance:
    """The first ovens as listed, and then twins of the last."""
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
    )
