"""No job waits needlessly: each joins an earlier batch where that delays nothing."""

from bisect import bisect_right, insort
from collections import defaultdict
from fractions import Fraction
from math import inf

from pbsched.model import Job, Schedule, evaluate
from pbsched.solvers.ticks import common_unit, scaled


def without_needless_waits(schedule: Schedule) -> Schedule:
    """No job ends later, so neither the value nor the makespan rises."""
    while (plan := _joined(schedule)) is not None:
        schedule = evaluate(schedule.instance, plan, schedule.objective)
    return schedule


def _joined(schedule: Schedule) -> list[list[Job]] | None:
    """Fill each batch in turn from the later ones, at the times it has. None if no job moves."""
    instance, batches = schedule.instance, schedule.batches
    jobs, capacity = instance.jobs, instance.capacity
    lengths, sizes = _whole([*map(instance.length_at_zero, jobs)]), [0] * (len(jobs) + 1)
    if capacity:
        sizes = _whole([*(job.size for job in jobs), capacity])
    index = {job.name: k for k, job in enumerate(jobs)}
    members = [[index[job.name] for job in batch.jobs] for batch in batches]
    home = {k: number for number, batch in enumerate(members) for k in batch}
    arriving = sorted(range(len(jobs)), key=lambda k: jobs[k].release, reverse=True)
    # By family, the jobs that have arrived, in the order that lets a batch stop looking soonest.
    waiting: dict[str | None, list[int]] = defaultdict(list)
    order, moved, plan = sizes if capacity else lengths, False, []
    for number, batch in enumerate(batches):
        while arriving and jobs[arriving[-1]].release <= batch.start:
            k = arriving.pop()
            insort(waiting[jobs[k].family], k, key=order.__getitem__)
        longest = max(lengths[k] for k in members[number])
        kept = [k for k in members[number] if home[k] == number]
        room, queue = sizes[-1] - sum(sizes[k] for k in kept), waiting[batch.jobs[0].family]
        stop = bisect_right(queue, room if capacity else longest, key=order.__getitem__)
        queue[:stop] = later = [k for k in queue[:stop] if home[k] > number]
        fitting = [k for k in later if lengths[k] <= longest] if kept else []
        for k in sorted(fitting, key=lambda k: inf if jobs[k].due is None else jobs[k].due or 0):
            if sizes[k] <= room and batches[home[k]].end > batch.end:
                home[k], room, moved = number, room - sizes[k], True
                kept.append(k)
        plan.append([jobs[k] for k in sorted(kept)])
    return list(filter(None, plan)) if moved else None


def _whole(numbers: list[Fraction]) -> list[int]:
    unit = common_unit(numbers)
    return [scaled(number, unit) for number in numbers]
