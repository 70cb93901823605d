"""The one exact evaluator: it times and scores any plan, from any source."""

from collections import Counter
from collections.abc import Iterable

from pbsched.errors import InputError, listed, quoted
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job
from pbsched.model.numbers import shown, spelled
from pbsched.model.objectives import Goal
from pbsched.model.schedule import Batch, Schedule

MAX_TIME = 10**300
_MAX_VALUE = 10**308  # Still a float, so that every output can hold it.


def evaluate(
    instance: Instance, plan: Iterable[Iterable[str | Job]], objective: Goal = None
) -> Schedule:
    """Run the batches of `plan` in order, each as early as it can start, and score them."""
    goal = instance.resolve(objective)
    batches, free = [], instance.start
    for number, jobs in enumerate(_checked(instance, plan), 1):
        base_time = max(job.base_time for job in jobs)
        ready = max([free, *(job.release for job in jobs if job.release)])
        start, end = instance.timeline.run(ready, base_time)
        if end > MAX_TIME:
            raise InputError(
                f"Batch {number} would end past the limit of 1e300. "
                "Lower the rate, or use fewer batches."
            )
        batches.append(Batch(jobs, free, start, end, base_time, instance.rate * start))
        free = end
    value = goal.combine(goal.cost(job, batch.end) for batch in batches for job in batch.jobs)
    if abs(value) > _MAX_VALUE:
        raise InputError("The schedule's cost is past the limit of 1e308. Lower the rate.")
    return Schedule(instance, goal, tuple(batches), value)


def _checked(instance: Instance, plan: Iterable[Iterable[str | Job]]) -> list[tuple[Job, ...]]:
    """The plan's batches as jobs. Everything that is wrong with it is reported together."""
    known, problems, batches = instance.by_name, [], []
    for number, batch in enumerate(plan, 1):
        if isinstance(batch, str) or not isinstance(batch, Iterable):
            raise InputError(f"Batch {number}: {quoted(batch)} is not a list of job names.")
        names = [item.name if isinstance(item, Job) else str(item).strip() for item in batch]
        jobs = tuple(known[name] for name in names if name in known)
        batches.append(jobs)
        faults = [f"has an unknown job, {quoted(name)}" for name in names if name not in known]
        if not names:
            faults.append("is empty")
        if instance.capacity and (load := sum(job.size for job in jobs)) > instance.capacity:
            faults.append(
                f"holds {shown(load)}, more than the capacity of {spelled(instance.capacity)}"
            )
        if len(families := {job.family for job in jobs}) > 1:
            faults.append(f"mixes the families {listed(sorted(f or '(none)' for f in families))}")
        problems += [f"Batch {number} {fault}." for fault in faults]
    seen = Counter(job.name for jobs in batches for job in jobs)
    problems += [
        f"Job {quoted(name)} is in the plan {n} times." for name, n in seen.items() if n > 1
    ]
    problems += [
        f"Job {quoted(name)} is missing from the plan." for name in known if name not in seen
    ]
    if problems:
        raise InputError(*problems)
    return batches
