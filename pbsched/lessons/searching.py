"""Two plain ways to a plan for an oven with a capacity, which the lessons hold against the best."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations, pairwise

from pbsched.errors import InputError
from pbsched.model import Instance, Job, Schedule, evaluate

Plan = list[list[Job]]


def _least(instance: Instance, plans: Iterable[Plan]) -> Schedule:
    """Return the best of those plans that the oven can run."""
    found = []
    for plan in plans:
        with suppress(InputError):
            found.append(evaluate(instance, filter(None, plan)))
    return min(found, key=lambda schedule: (schedule.value, schedule.makespan))


def best_cut(instance: Instance) -> Schedule:
    """Return the best way to cut the list of jobs, shortest first, into batches that fit."""
    jobs = sorted(instance.jobs, key=lambda job: job.base_time)
    cuts = (cut for count in range(len(jobs)) for cut in combinations(range(1, len(jobs)), count))
    return _least(instance, ([jobs[i:j] for i, j in pairwise([0, *c, len(jobs)])] for c in cuts))


def _moves(schedule: Schedule) -> Iterator[Plan]:
    """Yield each plan that differs from this one by moving one job."""
    for job in schedule.instance.jobs:
        rest = [[other for other in batch.jobs if other != job] for batch in schedule.batches]
        for k, batch in enumerate([*rest, []]):
            yield [*rest[:k], [*batch, job], *rest[k + 1 :]]
            yield [*rest[:k], [job], *rest[k:]]


def descent(instance: Instance) -> list[Schedule]:
    """Return the plans of a simple search, which moves the job that helps most until none does.

    It starts with a batch for each job.
    """
    found = [evaluate(instance, [[job] for job in instance.jobs])]
    while (moved := _least(instance, _moves(found[-1]))).value < found[-1].value:
        found.append(moved)
    return found
