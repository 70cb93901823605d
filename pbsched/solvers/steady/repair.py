"""An earlier plan, made to fit a changed instance."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate, takewhile

from pbsched.errors import InputError
from pbsched.model import Goal, Instance, Job, Objective, Schedule, ShopOven, evaluate
from pbsched.model.ovens import loading_faults
from pbsched.solvers.kernel.ticks import in_ticks
from pbsched.solvers.locks import Rest
from pbsched.solvers.result import Plan
from pbsched.solvers.steady.distance import AnyPlan, Names, rows_of
from pbsched.solvers.steady.insertion import filled

_MORE_BATCHES = 500  # The ticks allow at first for this many new ones.


def adapted(instance: Instance, plan: AnyPlan, goal: Goal = None) -> Schedule:
    """The locked batches, as much of `plan` as still fits, and each other job where it costs least.

    It may miss a firm date. If a job finds no place, that is an InputError.
    """
    return refitted(instance, rows_of(instance, plan), instance.resolve(goal))


def refitted(instance: Instance, rows: list[Names], goal: Objective) -> Schedule:
    """As `adapted`, from what `rows_of` gives."""
    rows = rows[: len(instance.shop)]
    if sum(len(batch) for row in rows for batch in row) == len(instance.jobs):
        ovens = {oven.name: row for oven, row in zip(instance.ovens, rows, strict=False)}
        with suppress(InputError):
            return evaluate(instance, ovens or rows[0], goal)
    if not instance.locked:
        return evaluate(instance, _repaired(instance, rows, goal, None), goal)
    rest = Rest(instance, goal)
    plan = _repaired(rest.instance, rows, goal, rest.fixed) if instance.unlocked_jobs else None
    return evaluate(instance, rest.joined(plan), goal)


def _repaired(
    instance: Instance, rows: list[Names], goal: Objective, fixed: Fraction | None
) -> Plan:
    known = instance.by_name
    kept = [
        [_loadable(oven, [known[name] for name in batch if name in known]) for batch in row]
        for oven, row in zip(instance.shop, rows, strict=True)
    ]
    missing = len(known) - sum(len(batch) for row in kept for batch in row)
    depth = max(map(len, kept)) + min(missing, _MORE_BATCHES) + 2
    return in_ticks(instance, goal, lambda ticks: filled(ticks, kept, fixed), depth)


def _loadable(oven: ShopOven, jobs: list[Job]) -> list[Job]:
    """The most of these jobs that the oven takes as one batch."""
    if not any(loading_faults(oven, jobs)):
        return jobs
    most = {job.name for job in max(_loads(oven, jobs), key=len, default=[])}
    return [job for job in jobs if job.name in most]


def _loads(oven: ShopOven, jobs: list[Job]) -> Iterator[list[Job]]:
    """For each family and each longest time, the smallest jobs that keep to both."""
    jobs = sorted(filter(oven.takes, jobs), key=lambda job: job.size)
    for family, limit in dict.fromkeys((job.family, job.max_time) for job in jobs):
        alike = [job for job in jobs if job.family == family and _lasts(job, limit)]
        loads = accumulate(job.size for job in alike)
        yield alike[: sum(1 for _ in takewhile(lambda x: x <= (oven.capacity or x), loads))]


def _lasts(job: Job, limit: Fraction | None) -> bool:
    """Whether the job may be in a batch whose least longest time is `limit`."""
    if limit is None:
        return job.max_time is None
    return job.base_time <= limit and (job.max_time is None or limit <= job.max_time)
