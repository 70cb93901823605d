"""Two plain ways to a plan for an oven with a capacity, which the lessons hold against the best."""

from contextlib import suppress
from itertools import combinations, pairwise

from pbsched.analysis.moves import moved, objection, places
from pbsched.errors import InputError
from pbsched.model import Instance, Schedule, evaluate


def _rank(schedule: Schedule) -> tuple[object, ...]:
    return schedule.value, schedule.makespan


def best_cut(instance: Instance) -> Schedule:
    """Return the best way to cut the list of jobs, shortest first, into batches that fit."""
    jobs, found = sorted(instance.jobs, key=lambda job: job.base_time), []
    for count in range(len(jobs)):
        for cuts in combinations(range(1, len(jobs)), count):
            with suppress(InputError):  # A batch is too large.
                found.append(evaluate(instance, [jobs[i:j] for i, j in pairwise([0, *cuts, None])]))
    return min(found, key=_rank)


def searched(instance: Instance, moves: int) -> Schedule:
    """Return the plan of a simple search after so many moves, each of the job that helps most.

    It starts with a batch for each job.
    """
    plan = evaluate(instance, [[job] for job in instance.jobs])
    jobs = [("job", job.name) for job in instance.jobs]
    for _ in range(moves):
        tried = ((job, place) for job in jobs for place in places(plan, job, len(jobs)))
        plan = min((moved(plan, *move) for move in tried if not objection(plan, *move)), key=_rank)
    return plan
