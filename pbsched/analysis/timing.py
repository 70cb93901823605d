"""Why a batch starts when it does and takes as long as it does, in plain words."""

from collections.abc import Iterator

from pbsched.errors import listed
from pbsched.model import Batch, Schedule
from pbsched.model.delays import causes_of_wait, missed_lock
from pbsched.model.numbers import shown


def explain_batch(schedule: Schedule, number: int) -> str:
    """Explain why a batch starts when it does, and takes as long as it does.

    Parameters
    ----------
    schedule
        The schedule that holds the batch.
    number
        The batch's place in `schedule.batches`, counted from 1.

    Returns
    -------
    str
        The explanation, in a few sentences.

    Raises
    ------
    InputError
        If there is no batch with this number.
    """
    instance, batch = schedule.instance, schedule.batch(number)
    at, oven = instance.calendar.moment, instance.oven_named(batch.oven)
    what = listed(batch.names) + (f" in {batch.oven}" if batch.oven else "")
    state = batch.state_at(instance.start)
    verb = {"done": "ran", "running": "is running"}.get(state, "runs")
    first = (
        f"Batch {schedule.label(number)} {verb} {what} from {at(batch.start)} to {at(batch.end)}."
    )
    # Only a record has a state.
    if state:
        return f"{first} That is on record, so no change to the plan or the rules moves it."
    sentences = [
        first,
        *_start(schedule, batch),
        _length(schedule, batch),
        *_slack(schedule, batch),
    ]
    for job, earlier, excess in schedule.overwaits:
        if job in batch.jobs:
            sentences.append(
                f"{job.name} goes in {instance.calendar.length(excess)} past its longest wait "
                f"after {earlier}, which has run."
            )
    if batch.end > (shuts := oven.timeline.shuts[oven.timeline.window_at(batch.start)]):
        sentences.append(f"From {at(shuts)} it runs on unattended.")
    for noun, amount, limit in batch.fills(oven):
        sentences.append(f"Its {noun} is {shown(amount)} of {shown(limit)}.")
    return " ".join(sentences)


def _start(schedule: Schedule, batch: Batch) -> list[str]:
    """Say why a batch starts when it does, and what its set-up needs."""
    needs = []
    if batch.setup:
        needs.append(f"takes {schedule.instance.calendar.length(batch.setup)}")
    if batch.setup_cost:
        needs.append(f"costs {shown(batch.setup_cost)}")
    setup = [f"Setting up for {batch.family} {listed(needs)}."] if needs else []
    if schedule.misses_its_lock(batch):
        return [f"It is {missed_lock(schedule, batch)}", *setup]
    if batch.locked:
        return ["It is locked, so its jobs and its start stay.", *setup]
    said = [*setup, *causes_of_wait(schedule, batch, batch.free)]
    return said or ["It starts as soon as the oven is free."]


def _slack(schedule: Schedule, batch: Batch) -> Iterator[str]:
    """Say what the allowance and the margin mean for a batch."""
    calendar, span = schedule.instance.calendar, schedule.instance.calendar.length
    if batch.allowance:
        yield (
            f"It is ready to come out at {calendar.moment(batch.unload)}. The last "
            f"{span(batch.allowance)} is the allowance for loading and small delays."
        )
    if margin := schedule.instance.margin_of(batch.jobs):
        spare = schedule.spare_wait(batch)
        yield f"As its margin, it could go in {span(spare)} later and keep its longest wait."
        if spare < margin:
            yield f"That wait is too short for the whole margin of {span(margin)}."


def _length(schedule: Schedule, batch: Batch) -> str:
    """Say which job sets a batch's length, and what deterioration adds."""
    instance = schedule.instance
    at, span = instance.calendar.moment, instance.calendar.length
    job = max(batch.jobs, key=lambda job: instance.length_at_zero(job, batch.oven, schedule.ends))
    base = job.time_in(batch.oven)
    growth = batch.unload - batch.start - base
    if instance.jobs_age and instance.rate:
        ends = ((schedule.ends[name], f"{name} ended") for name in job.after)
        since, what = max([(job.release, "its release"), *ends])
        waited = span(batch.start - since)
        aged = f", and {span(growth)} more for the {waited} since {what}" if growth else ""
        return f"{job.name} sets its length: a base time of {span(base)}{aged}."
    added = f", and deterioration adds {span(growth)}" if growth else ""
    if instance.rate and (reset := instance.oven_named(batch.oven).timeline.reset_at(batch.start)):
        done = f"the service that ended at {at(reset)}"
        added = f"{added}, counted from {done}" if growth else f": the oven is as new after {done}"
    return f"Its base time, {span(batch.base_time)}, is that of {job.name}{added}."
