"""The one exact evaluator: it times and scores any plan, from any source."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from pbsched.errors import InputError, listed, quoted
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job
from pbsched.model.numbers import shown, spelled
from pbsched.model.objectives import Goal
from pbsched.model.schedule import Batch, Schedule
from pbsched.model.timeline import NEVER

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
        length = max(map(instance.length_at_zero, jobs)) if instance.jobs_age else base_time
        ready = max([free, *(job.release for job in jobs if job.release)])
        start, end = instance.timeline.run(ready, length)
        if end == NEVER:
            names = listed(job.name for job in jobs)
            raise InputError(f"Batch {number} ({names}) {no_room(instance, ready, length)}")
        if end > MAX_TIME:
            raise InputError(
                f"Batch {number} would end past the limit of 1e300. "
                "Lower the rate, or use fewer batches."
            )
        worn = instance.rate * (start - instance.timeline.reset_at(start))
        batches.append(Batch(jobs, free, start, end, base_time, worn + (length - base_time)))
        free = end
    value = goal.combine(goal.cost(job, batch.end) for batch in batches for job in batch.jobs)
    if abs(value) > _MAX_VALUE:
        raise InputError("The schedule's cost is past the limit of 1e308. Lower the rate.")
    return Schedule(instance, goal, tuple(batches), value)


def no_room(instance: Instance, ready: Fraction, length: Fraction) -> str:
    """Why a batch that is ready then fits nowhere, as the rest of a sentence."""
    line, at, span = instance.timeline, instance.calendar.moment, instance.calendar.length
    first, by_horizon = line.window_at(ready), ""
    if instance.horizon is not None:
        by_horizon = f" and before the horizon, {at(instance.horizon)},"
    rest = [(max(w.opens, ready), w.limit, k) for k, w in enumerate(line.windows[first:], first)]
    if not (rest := [entry for entry in rest if entry[0] <= entry[1]]):
        return (
            f"fits nowhere: it needs {span(length + instance.rate * ready)}, "
            f"and from {at(ready)} on{by_horizon} no window is left."
        )
    opens, limit, k = max(rest, key=lambda entry: entry[1] - entry[0])
    needs = line.end_from(opens, length, k) - opens
    grown = " by then, as it grows while it waits" if instance.rate and opens else ""
    return (
        f"fits in no window. From {at(ready)} on{by_horizon} the longest is {span(limit - opens)}, "
        f"at {at(opens)}, and it needs {span(needs)}{grown}."
    )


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
