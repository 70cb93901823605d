"""Why a batch starts later than its oven is free, or than it is locked for, in plain words."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from pbsched.errors import counted, listed
from pbsched.model.batch import Batch
from pbsched.model.fields import ZERO
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job
from pbsched.model.ovens import ShopOven
from pbsched.model.timetable import Timetable

_UNLABELLED = {
    "closed": "forbidden interval",
    "service": "service",
    "unattended": "unattended time",
}


def batch_name(schedule: Timetable, number: int) -> str:
    """Name the batch at this place, as in "batch 3 in North"."""
    oven = schedule.batch(number).oven
    return f"batch {schedule.label(number)}" + (f" in {oven}" if oven else "")


def waits_for(schedule: Timetable, job: Job) -> str:
    """Word what a job's own start waits for, as in "J1 to arrive at 4"."""
    (time, step), calendar = schedule.ready(job), schedule.instance.calendar
    if step is None:
        return f"{job.name} to arrive at {calendar.moment(time)}"
    rest = f", and for {calendar.length(job.min_wait)} more" if job.min_wait else ""
    where = batch_name(schedule, schedule.batch_of(step))
    return f"{step} to end at {calendar.moment(schedule.ends[step])} in {where}{rest}"


def missed_lock(schedule: Timetable, batch: Batch) -> str:
    """Say why a batch starts later than it is locked for, in words that follow "It is"."""
    calendar, own = schedule.instance.calendar, schedule.by_oven[batch.oven]
    wanted, place = schedule.instance.lock_of[batch.jobs[0].name].start, own.index(batch)
    free = own[place - 1].end if place else ZERO
    said = f"locked for {calendar.moment(wanted)}, but starts at {calendar.moment(batch.start)}"
    if free + batch.setup > wanted:
        before = "the batch before it ends" if place else "the plan begins"
        said += f": {before} at {calendar.moment(free)}"
        if batch.setup:
            said += f" and its set-up takes {calendar.length(batch.setup)}"
    return " ".join([f"{said}.", *causes_of_wait(schedule, batch, free, wanted)])


def causes_of_wait(
    schedule: Timetable, batch: Batch, free: Fraction, wanted: Fraction = ZERO
) -> Iterator[str]:
    """Yield a sentence on each thing that delays a batch, once its oven is `free` and set up.

    A locked batch is not `wanted` before its lock's start, so nothing before that is a cause.
    """
    if batch.held_for:
        yield _held_back(schedule, batch, batch.held_for)
        return
    ready = max(wanted, free + batch.setup)
    last = max(batch.jobs, key=lambda job: schedule.ready(job)[0])
    arrival, _ = schedule.ready(last)
    if arrival > ready:
        ready, since = arrival, schedule.instance.calendar.moment(free)
        yield f"The oven was free at {since}, but it waited for {waits_for(schedule, last)}."
    if batch.start > ready:
        yield _next_window(schedule, batch, ready)


def _held_back(schedule: Timetable, batch: Batch, name: str) -> str:
    """Say that a batch starts late so that the later step of this name can follow in time."""
    step, calendar = schedule.instance.by_name[name], schedule.instance.calendar
    number, instance = schedule.batch_of(name), schedule.instance
    longest = calendar.length(step.max_wait or ZERO)
    planned = min(instance.planned_wait(step, each) for each in step.after)
    if planned != step.max_wait:
        used = {"the allowance": instance.allowance, "the margin": instance.margin_of([step])}
        slack = listed(words for words, length in used.items() if length)
        longest += f" ({calendar.length(planned)} after {slack})"
    return (
        f"It is held back until {calendar.moment(batch.start)}: {name} must follow within "
        f"{longest}, and had this batch gone in sooner, "
        f"{batch_name(schedule, number)} could not have taken it in time."
    )


def _next_window(schedule: Timetable, batch: Batch, ready: Fraction) -> str:
    """Say which stop of the oven keeps a batch from starting when it is `ready`.

    The sentence begins with the first of these that holds: the oven is stopped then, it has not
    been open for long enough to be set up, the batch would end too late, or it would fit but for
    the margin.
    """
    instance, oven = schedule.instance, schedule.instance.oven_named(batch.oven)
    at, span, line = instance.calendar.moment, instance.calendar.length, oven.timeline
    k = line.window_at(ready)
    window, skipped = line.windows[k], line.window_at(batch.start) - k
    if ready < window.opens:
        said = f"At {at(ready)} {_stop_at(instance, oven, ready).clause}"
    elif ready < window.opens + batch.setup:
        said = f"The set-up cannot begin until the oven opens at {at(window.opens)}"
    else:
        skipped -= 1  # The sentence covers this window, so only the later ones are counted.
        end = line.end_from(ready, schedule.length_at_zero(batch), k)
        said = f"Started at {at(ready)}, it would have ended at {at(end)}"
        if batch.allowance:
            said += " with its allowance"
        if end > window.limit:
            said += f", past {_stop_at(instance, oven, window.limit).noun} at {at(window.limit)}"
        else:
            margin = instance.margin_of(batch.jobs)
            stop = window.shuts if ready + margin >= window.shuts else window.limit
            said += (
                f". But the margin asks that it could go in {span(margin)} later, which is too "
                f"late for {_stop_at(instance, oven, stop).noun} at {at(stop)}"
            )
    if skipped:
        said += f", and it does not fit the next {counted(skipped, 'window').removeprefix('1 ')}"
    said += f", so it waits until {at(batch.start)}"
    # Say how the wait changes the batch's deterioration. If it is ready before a service has ended,
    # its wear then counts from the reset of the window before.
    reset = window.reset if window.reset <= ready else line.windows[k - 1].reset if k else 0
    if change := instance.rate * (batch.start - line.reset_at(batch.start) - (ready - reset)):
        longer = "longer" if change > 0 else "less, after the service"
        said += f" and takes {span(abs(change))} {longer}"
    return f"{said}."


class _Stop(NamedTuple):
    """A stop in words: the clause "the oven is closed for the service", or just "the service"."""

    clause: str
    noun: str


def _stop_at(instance: Instance, oven: ShopOven, time: Fraction) -> _Stop:
    """Word what stops the oven at this time. Of several, a closure and then a labelled one wins."""
    # A stop with no position is no forbidden interval, but the time outside the opening hours.
    labels = {
        stop: "" if stop.position is None else instance.forbidden[stop.position].label
        for stop in oven.availability.until(time)
        if time < stop.end
    }
    stop = min(labels, key=lambda stop: (stop.kind == "unattended", not labels[stop]))
    if stop.position is None:
        return _Stop("it is outside the opening hours", "closing time")
    label = labels[stop] or _UNLABELLED[stop.kind]
    noun = f"the {label[0].lower() + label[1:] if label[1:].islower() else label}"
    clause = "no batch may start, during" if stop.kind == "unattended" else "the oven is closed for"
    return _Stop(f"{clause} {noun}", noun)
