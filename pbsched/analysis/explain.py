"""Why a batch runs when it does, and why a job is late, in plain words."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from pbsched.analysis.compare import merit_words, value_name
from pbsched.analysis.conflicts import blockers
from pbsched.errors import InputError, listed
from pbsched.model import Batch, Instance, Job, Schedule, evaluate
from pbsched.model.delays import batch_name, waits_for
from pbsched.model.earliest import earliest
from pbsched.model.fields import AMOUNTS
from pbsched.model.numbers import shown
from pbsched.solvers import solve
from pbsched.solvers.budget import OnProgress
from pbsched.solvers.result import Result

Kind = Literal["on_time", "hopeless", "blocked", "traded", "free", "unknown"]


@dataclass(frozen=True)
class Explanation:
    """Why a job is late, and what would save it, as `explain` finds it.

    Attributes
    ----------
    kind
        "on_time" if the job is not late. "hopeless" if no plan that keeps the locks saves it, even
        with nothing else to run. "blocked" if firm jobs, the windows or the set-ups stand in its
        way. "traded" if saving it takes a worse plan, and "free" if it does not. "unknown" if time
        ran out before any plan saved it.
    text
        The explanation in words.
    earliest_end
        For "hopeless", a time before which the job cannot end. Otherwise it is None.
    jobs
        For "blocked", the names of any firm jobs in its way. For "traded" and "free", the names of
        the jobs that would be late instead. Otherwise it is empty.
    cost
        For "traded" and "free", how much the alternative adds to the value, which may be below 0.
        Otherwise it is None.
    alternative
        For "traded" and "free", a schedule in which the job is on time. Otherwise it is None.
    proven
        Whether the explanation rests on proofs, and not just on the best plans that were found.
    """

    kind: Kind
    text: str
    earliest_end: Fraction | None = None
    jobs: tuple[str, ...] = ()
    cost: Fraction | None = None
    alternative: Schedule | None = None
    proven: bool = True


def _situation(schedule: Schedule, job: Job) -> Iterator[str]:
    """Yield sentences on when a job ends, and on what kept it out of the batch before its own."""
    instance, number = schedule.instance, schedule.batch_of(job.name)
    own, end = schedule.batch(number), schedule.order_end(job)
    at, span = instance.calendar.moment, instance.calendar.length
    if job.due is None:
        verdict = "and has no due date"
    elif end == job.due:
        verdict = "just on time"
    else:
        verdict = f"{'late' if end > job.due else 'early'} by {span(abs(end - job.due))}"
    ends = f"{job.name} ends at {at(own.end)} in {batch_name(schedule, number)}"
    if not own.ends_order(job):
        last = max(
            reversed(instance.orders.group_of[job.name]), key=lambda j: schedule.ends[j.name]
        )
        ends += f". Its order ends with {last.name} at {at(end)}"
    yield f"{ends}, {verdict}."

    # The batch before is, with several ovens, the last to start of those that end sooner, and of
    # the job's family if there is one. With steps, no other family is considered.
    earlier = schedule.batches[: number - 1]
    if len(instance.shop) > 1:
        earlier = tuple(batch for batch in schedule.batches if batch.end < own.end)
        alike = tuple(batch for batch in earlier if batch.family == job.family)
        earlier = alike if alike or instance.orders.has_steps else earlier
    if earlier and not own.locked:
        if reason := _why_not_in(schedule, job, before := earlier[-1]):
            name = batch_name(schedule, schedule.batch_of(before.names[0]))
            yield f"It could not join {name}: {reason}."
    elif schedule.ready(job)[1]:
        yield f"It waits for {waits_for(schedule, job)}."
    if own.setup:
        yield f"Its batch needs a set-up of {span(own.setup)} first."


def _why_not_in(schedule: Schedule, job: Job, batch: Batch) -> str:
    """Return the first rule that keeps a job out of another batch, or nothing if none does."""
    instance, (ready, step) = schedule.instance, schedule.ready(job)
    span, length = instance.calendar.length, job.time_in(batch.oven)
    arrival = f"it arrives only at {instance.calendar.moment(ready)}"
    if step:
        arrival = f"it waits for {waits_for(schedule, job)}"
    if ready >= batch.end:  # Then no other rule is to blame.
        return arrival
    if batch.locked:
        return "that batch has begun" if batch.recorded else "that batch is locked"
    if job.family != batch.family:
        return "that batch is of another family"
    if job.ovens and batch.oven not in job.ovens:
        return f"it may run only in {listed(job.ovens)}"
    if job.max_time is not None and job.max_time < batch.base_time:
        return f"its longest time is {span(job.max_time)}, not {span(batch.base_time)}"
    for other in batch.jobs:
        if other.max_time is not None and other.max_time < length:
            return f"it needs {span(length)}, more than the longest time of {other.name}"
    for amount, limit in zip(AMOUNTS, instance.oven_named(batch.oven).limits, strict=True):
        taken, needed = batch.amount(amount), getattr(job, amount)
        if limit and taken + needed > limit:
            full = "the oven was full" if amount == "size" else f"there was no {amount}"
            return f"{full}, with {shown(taken)} of {shown(limit)} taken and {shown(needed)} needed"
    return arrival if ready > batch.start else ""


def explain(
    result: Result,
    name: str,
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
    effort: float | None = None,
) -> Explanation:
    """Explain why a job ends when it does, and what it would take to have it on time.

    For a late job, this may solve again with its due date firm. Every plan keeps the locks.

    Parameters
    ----------
    result
        What `solve` returned.
    name
        The name of the job.
    time_limit
        The seconds for each solve. With None, each has the default of `solve`.
    progress
        A function that is called with a `Progress` during each solve. An exception that it raises
        cancels the call, and is passed on.
    effort
        The `effort` of the solve that tries to save the job.

    Returns
    -------
    Explanation
        The reason, in words and in figures.

    Raises
    ------
    InputError
        If the result has no schedule, no job has this name, or `solve` refuses the time limit or
        the effort.
    """
    if (schedule := result.schedule) is None:
        raise InputError(f"The result is {result.status}, so there is no schedule to explain.")
    schedule.batch_of(name)  # Raises if there is no such job.
    instance = schedule.instance
    job = instance.by_name[name]
    lead = " ".join(_situation(schedule, job))
    if not job.is_tardy(schedule.order_end(job)):
        return Explanation("on_time", lead)
    slowest = max(instance.orders.group_of[name], key=earliest(instance).end)
    if job.is_tardy(end := earliest(instance).end(slowest)):
        text = f"{lead} {_hopeless(instance, slowest, end)}"
        return Explanation("hopeless", text, earliest_end=end)

    forced = instance.with_firm(name)
    saved = solve(
        forced,
        schedule.objective,
        time_limit=time_limit,
        progress=progress,
        effort=effort,
        near=schedule,
    )
    if saved.schedule is not None:
        proven = result.status == saved.status == "optimal"
        alternative = evaluate(instance, saved.schedule.kept_plan, schedule.objective)
        return _priced(lead, schedule, alternative, proven)
    firm = [forced.by_name[name]]
    if saved.status == "infeasible" and (found := blockers(instance, firm, time_limit, progress)):
        # The job cannot be on time even if no other job is firm.
        if not found.jobs:
            keeps = " and keeps the locks" if instance.locked else ""
            text = f"{lead} No plan that runs every job{keeps} can save it."
            return Explanation("blocked", text, proven=found.minimal)
        held = f"{listed(found.jobs)}, which must be on time"
        if len(found.jobs) > 1:
            held = f"one of {held}"
        if instance.locked:
            held += ", or changing a lock"
        text = f"{lead} It cannot be saved without delaying {held}."
        return Explanation("blocked", text, jobs=found.jobs, proven=found.minimal)
    text = (
        f"{lead} No plan was found that saves it and keeps the firm due dates, "
        "but there may be one."
    )
    return Explanation("unknown", text, proven=False)


def _hopeless(instance: Instance, job: Job, end: Fraction) -> str:
    """Say why no plan saves a job whose earliest `end` is past its due date."""
    if job.name in instance.recorded:
        return "Its batch is on record, so no plan can change that."
    if job.name in instance.lock_of:
        return "Its batch is locked, so it stays late in every plan that keeps the lock."
    at, how = instance.calendar.moment, "alone and first"
    if instance.locked:
        how += " after the locked batches"
    if instance.setups:
        how += ", with its shortest set-up"
    even = f"even {how}, it ends at {at(end)}."
    records = tuple(lock for lock in instance.locked if lock.end is not None)
    if instance.locked and not job.is_tardy(earliest(replace(instance, locked=records)).end(job)):
        return f"The locks hold it up: {even} Unlocking a batch may save it."
    return f"No plan can save it: {even}"


def _priced(lead: str, schedule: Schedule, alternative: Schedule, proven: bool) -> Explanation:
    """Explain what it costs to take the `alternative`, in which the late job is on time."""
    tardy, cost = schedule.of_late_orders, alternative.value - schedule.value
    instead = tuple(name for name in alternative.tardy if name not in tardy)
    label = value_name(schedule.objective, schedule.instance).lower()
    at = schedule.instance.calendar.moment
    change = f"{label} from {merit_words(schedule)} to {merit_words(alternative)}"
    kind: Kind = "traded" if alternative.merit > schedule.merit else "free"
    if alternative.merit.faults != schedule.merit.faults:
        how = "It was traded off: saving it" if kind == "traded" else "A better plan saves it, and"
        price = f"{how} takes {change}."
    elif cost > 0:
        price = f"It was traded off: saving it costs {shown(cost)}, raising {change}."
    elif cost < 0:
        price = f"A better plan saves it, lowering {change}."
    else:
        price = (
            f"Saving it costs nothing{' by this objective' if instead else ''}: "
            f"another plan also has {label} at {shown(schedule.value)}."
        )
    others = "No other job would become late."
    if instead:
        others = f"{listed(instead)} would be late instead."
    text = f"{lead} {price} {others}"
    if (end := alternative.makespan) != schedule.makespan:
        text += f" The last batch would end at {at(end)}, not {at(schedule.makespan)}."
    if not proven:
        text += " This rests on the best plans found, which are not proven optimal."
    return Explanation(kind, text, jobs=instead, cost=cost, alternative=alternative, proven=proven)
