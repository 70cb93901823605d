"""Say in words why a solve has no plan."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from pbsched.errors import InputError, listed, quoted
from pbsched.model import Instance, Job, ShopOven
from pbsched.model.earliest import earliest
from pbsched.model.times.timeline import NEVER
from pbsched.model.timing import locked_batches, no_room
from pbsched.solvers.result import NO_PLAN, Found

_MOST_NAMED = 5


def with_only_firm(instance: Instance, names: set[str]) -> Instance:
    """Return a copy where only these jobs are firm and no job costs, so any plan will do."""
    jobs = (replace(job, firm=job.name in names, weight=Fraction(0)) for job in instance.jobs)
    return replace(instance, jobs=tuple(jobs), objective="weighted_tardy_jobs")


def infeasible(instance: Instance, search: Callable[[Instance], Found]) -> list[str]:
    """Return why there is no plan. `search` solves another instance in what time is left."""
    if broken := _broken_locks(instance):
        return broken
    if instance.always_fits:
        return [NO_PLAN]
    ends = zip(instance.jobs, earliest(instance).ends, strict=True)
    if stuck := [job for job, end in ends if end == NEVER]:
        lines = [
            _stuck(instance, job, oven)
            for job in stuck[:_MOST_NAMED]
            for oven in instance.shop
            if oven.takes(job)
        ]
        rest = listed(job.name for job in stuck[_MOST_NAMED:])
        return lines + [f"No window takes {rest} either."] * bool(rest)
    if instance.uses("firm"):
        loose = search(with_only_firm(instance, set()))
        if loose.plan is not None or not loose.proven:
            return [NO_PLAN]
    causes = ["they grow while they wait, until no window is long enough"] * bool(instance.rate)
    if instance.horizon is not None:
        causes.append(
            f"every batch must end by the horizon, {instance.calendar.deadline(instance.horizon)}"
        )
    cause = ", and ".join(causes) or "there are too few windows that are long enough"
    return [f"Each job fits alone, but they do not all fit together: {cause}."]


def _broken_locks(instance: Instance) -> list[str]:
    try:
        batches = locked_batches(instance)
    except InputError as error:
        return [*error.problems]
    at, by = instance.calendar.moment, instance.calendar.deadline
    late = [
        f"Job {quoted(job.name)} must be on time, by {by(job.due)}, "
        f"but its locked batch ends at {at(batch.end)}."
        for batch in batches
        for job in batch.tardy
        if job.due is not None and instance.misses_firm_date(job, batch.end)
    ]
    return late and [NO_PLAN, *late[:_MOST_NAMED]]


def _stuck(instance: Instance, job: Job, oven: ShopOven) -> str:
    setup, length = earliest(instance).least_setup(oven, job), instance.length_at_zero(job)
    free = earliest(instance).after_locks[oven.name][0]
    why = no_room(instance, oven, max(free + setup, job.release), length, setup)
    why += " Locked batches take the oven until then." * (free > max(oven.start, job.release))
    return (
        f"In {quoted(oven.name)}, job {quoted(job.name)} {why}"
        if oven.name
        else f"Job {quoted(job.name)} {why}"
    )


def unknown(instance: Instance) -> list[str]:
    needs = ["meets every firm due date"] * instance.uses("firm")
    needs += ["fits every job into a window"] * (not instance.always_fits)
    return [f"No plan that {listed(needs) or 'runs every job'} was found, but there may be one."]
