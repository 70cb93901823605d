"""The one exact evaluator: it times and scores any plan, from any source."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from pbsched.errors import InputError, listed, quoted
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job
from pbsched.model.numbers import shown, spelled, total
from pbsched.model.objectives import Goal
from pbsched.model.ovens import Setup, ShopOven
from pbsched.model.schedule import Batch, Schedule
from pbsched.model.times.timeline import NEVER

MAX_TIME = 10**300
_MAX_VALUE = 10**308  # Still a float, so that every output can hold it.
Batches = Iterable[Iterable[str | Job]]


def evaluate(
    instance: Instance, plan: Batches | Mapping[str, Batches], objective: Goal = None
) -> Schedule:
    """Run the batches of `plan` in order, each as early as it can start, and score them.

    With several ovens, `plan` maps each oven's name to its batches.
    """
    goal = instance.resolve(objective)
    batches = [b for oven, own in _checked(instance, plan) for b in _timed(instance, oven, own)]
    if len(instance.shop) > 1:
        batches.sort(key=lambda batch: batch.start)
    value = goal.combine(goal.cost(job, batch.end) for batch in batches for job in batch.jobs)
    if goal.is_sum and instance.has_oven_costs:
        value += total(batch.setup_cost + batch.running_cost for batch in batches)
    if abs(value) > _MAX_VALUE:
        raise InputError("The schedule's cost is past the limit of 1e308. Lower the rate.")
    return Schedule(instance, goal, tuple(batches), value)


def next_batch(
    instance: Instance, oven: ShopOven, jobs: Sequence[Job], after: Batch | None
) -> Batch | None:
    """These jobs as the batch that follows another, or comes first. None if it fits nowhere."""
    free, ready, length, setup = _needs(instance, oven, jobs, after)
    start, end = oven.timeline.run(ready, length, setup.time)
    if end == NEVER:
        return None
    base_time = max(job.base_time for job in jobs) if instance.jobs_age else length
    growth = instance.rate * (start - oven.timeline.reset_at(start)) + (length - base_time)
    running = oven.running_cost and oven.running_cost * (base_time + growth)
    return Batch(
        tuple(jobs), free, start, end, base_time, growth, oven.name, setup.time, setup.cost, running
    )


def _needs(
    instance: Instance, oven: ShopOven, jobs: Sequence[Job], after: Batch | None
) -> tuple[Fraction, Fraction, Fraction, Setup]:
    """When the oven is free and the batch could start, its length at time 0, and its set-up."""
    free, last = (after.end, after.family) if after else (oven.start, oven.family)
    setup = instance.setup_table.between(last, jobs[0].family)
    ready = max(
        [free + setup.time if setup.time else free, *(j.release for j in jobs if j.release)]
    )
    return free, ready, max(map(instance.length_at_zero, jobs)), setup


def _timed(instance: Instance, oven: ShopOven, plan: list[tuple[Job, ...]]) -> Iterator[Batch]:
    last = None
    for number, jobs in enumerate(plan, 1):
        if (batch := next_batch(instance, oven, jobs, last)) is None:
            _, ready, length, setup = _needs(instance, oven, jobs, last)
            why = no_room(instance, oven, ready, length, setup.time)
            raise InputError(f"{_place(oven, number)} ({listed(job.name for job in jobs)}) {why}")
        if batch.end > MAX_TIME:
            raise InputError(
                f"{_place(oven, number)} would end past the limit of 1e300. "
                "Lower the rate, or use fewer batches."
            )
        yield (last := batch)


def _place(oven: ShopOven, number: int) -> str:
    return f"Batch {number}" + (f" of {quoted(oven.name)}" if oven.name else "")


def no_room(
    instance: Instance, oven: ShopOven, ready: Fraction, length: Fraction, setup: Fraction
) -> str:
    """Why a batch that is ready then fits nowhere, as the rest of a sentence."""
    line, at, span = oven.timeline, instance.calendar.moment, instance.calendar.length
    first, by_horizon = line.window_at(ready), ""
    if instance.horizon is not None:
        by_horizon = f" and before the horizon, {at(instance.horizon)},"
    before = f" after a set-up of {span(setup)} in open time" if setup else ""
    rest = [
        (max(w.opens, ready - setup), w.limit, k) for k, w in enumerate(line.windows[first:], first)
    ]
    if not (rest := [entry for entry in rest if entry[0] <= entry[1]]):
        return (
            f"fits nowhere: it needs {span(length + instance.rate * ready)}{before}, "
            f"and from {at(ready)} on{by_horizon} no window is left."
        )
    opens, limit, k = max(rest, key=lambda entry: entry[1] - entry[0])
    needs = line.end_from(opens + setup, length, k) - opens - setup
    grown = ", as it grows while it waits" if instance.rate and opens else ""
    return (
        f"fits in no window. From {at(ready - setup)} on{by_horizon} the longest is "
        f"{span(limit - opens)}, at {at(opens)}, and there it needs {span(needs)}{before}{grown}."
    )


def loading_faults(oven: ShopOven, jobs: Sequence[Job]) -> Iterator[str]:
    """The rules that keep these jobs from being one batch, each as the rest of a sentence."""
    if oven.capacity and (load := total(job.size for job in jobs)) > oven.capacity:
        yield f"holds {shown(load)}, more than the capacity of {spelled(oven.capacity)}"
    if len(families := {job.family for job in jobs}) > 1:
        yield f"mixes the families {listed(sorted(f or '(none)' for f in families))}"
    if barred := [job.name for job in jobs if job.ovens and oven.name not in job.ovens]:
        yield f"holds {listed(map(quoted, barred))}, which this oven may not run"
    if limits := [(job.max_time, job.name) for job in jobs if job.max_time is not None]:
        (most, name), longest = min(limits), max(jobs, key=lambda job: job.base_time)
        if longest.base_time > most:
            yield (
                f"holds {quoted(name)}, whose longest time is {shown(most)}, "
                f"with {quoted(longest.name)}, which takes {shown(longest.base_time)}"
            )


def _by_oven(
    instance: Instance, plan: Batches | Mapping[str, Batches]
) -> list[tuple[ShopOven, Batches]]:
    known = [oven.name for oven in instance.ovens]
    if not isinstance(plan, Mapping):
        if len(known) > 1:
            raise InputError(f"The plan must say which oven runs each batch: {listed(known)}.")
        return [(instance.shop[0], plan)]
    if unknown := [name for name in plan if name not in known]:
        have = f"The ovens are {listed(map(quoted, known))}." if known else "No ovens are listed."
        raise InputError(f"The plan has an unknown oven, {listed(map(quoted, unknown))}. {have}")
    return [(oven, plan.get(oven.name or "", ())) for oven in instance.shop]


def _checked(
    instance: Instance, plan: Batches | Mapping[str, Batches]
) -> list[tuple[ShopOven, list[tuple[Job, ...]]]]:
    """Each oven's batches as jobs. Everything that is wrong with the plan is reported together."""
    known, problems, found = instance.by_name, [], []
    for oven, batches in _by_oven(instance, plan):
        own: list[tuple[Job, ...]] = []
        found.append((oven, own))
        if isinstance(batches, str) or not isinstance(batches, Iterable):
            raise InputError(f"{quoted(batches)} is not a list of batches.")
        for number, batch in enumerate(batches, 1):
            if isinstance(batch, str) or not isinstance(batch, Iterable):
                raise InputError(
                    f"{_place(oven, number)}: {quoted(batch)} is not a list of job names."
                )
            names = [item.name if isinstance(item, Job) else str(item).strip() for item in batch]
            own.append(tuple(known[name] for name in names if name in known))
            faults = [f"has an unknown job, {quoted(name)}" for name in names if name not in known]
            faults += loading_faults(oven, own[-1]) if names else ["is empty"]
            problems += [f"{_place(oven, number)} {fault}." for fault in faults]
    seen = Counter(job.name for _, own in found for jobs in own for job in jobs)
    problems += [
        f"Job {quoted(name)} is in the plan {n} times." for name, n in seen.items() if n > 1
    ]
    problems += [
        f"Job {quoted(name)} is missing from the plan." for name in known if name not in seen
    ]
    if problems:
        raise InputError(*problems)
    return found
