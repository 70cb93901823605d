"""Why a batch starts when it does and takes as long as it does, in plain words."""

from fractions import Fraction

from pbsched.errors import counted, listed
from pbsched.model import Batch, Instance, Schedule, ShopOven
from pbsched.model.numbers import shown


def batch_name(schedule: Schedule, number: int) -> str:
    oven = schedule.batch(number).oven
    return f"batch {schedule.label(number)}" + (f" in {oven}" if oven else "")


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
    if state:
        return f"{first} That is on record, so no change to the plan or the rules moves it."
    sentences = [
        first,
        *(_lock(schedule, batch) if batch.locked else _waits(instance, oven, batch)),
        _length(instance, batch),
    ]
    line = oven.timeline
    if batch.end > (shuts := line.shuts[line.window_at(batch.start)]):
        sentences.append(f"From {at(shuts)} it runs on unattended.")
    if oven.capacity:
        sentences.append(f"Its load is {shown(batch.load)} of {shown(oven.capacity)}.")
    if oven.space_capacity:
        sentences.append(f"Its space is {shown(batch.space)} of {shown(oven.space_capacity)}.")
    return " ".join(sentences)


def _setup(instance: Instance, batch: Batch) -> list[str]:
    needs = [f"takes {instance.calendar.length(batch.setup)}"] * bool(batch.setup)
    needs += [f"costs {shown(batch.setup_cost)}"] * bool(batch.setup_cost)
    return [f"Setting up for {batch.family} {listed(needs)}."] * bool(needs)


def _lock(schedule: Schedule, batch: Batch) -> list[str]:
    late = schedule.misses_its_lock(batch)
    said = schedule.why_delayed(batch) if late else "locked, so its jobs and its start stay."
    return [f"It is {said}", *_setup(schedule.instance, batch)]


def _waits(instance: Instance, oven: ShopOven, batch: Batch) -> list[str]:
    at, span, line = instance.calendar.moment, instance.calendar.length, oven.timeline
    last = max(batch.jobs, key=lambda job: job.release)
    ready, sentences = max(batch.free + batch.setup, last.release), _setup(instance, batch)
    if ready > batch.free + batch.setup:
        sentences.append(
            f"The oven was free at {at(batch.free)}, "
            f"but it waited for {last.name} to arrive at {at(ready)}."
        )
    if batch.start == ready:
        return sentences or ["It starts as soon as the oven is free."]
    k, length = line.window_at(ready), max(map(instance.length_at_zero, batch.jobs))
    window = line.windows[k]
    if ready < window.opens:
        cause, skipped = (
            f"At {at(ready)} {_stop_at(instance, oven, ready)[0]}",
            line.window_at(batch.start) - k,
        )
    elif ready < window.opens + batch.setup:
        cause = f"The set-up cannot begin until the oven opens at {at(window.opens)}"
        skipped = line.window_at(batch.start) - k
    else:
        end, skipped = line.end_from(ready, length, k), line.window_at(batch.start) - k - 1
        cause = (
            f"Started at {at(ready)}, it would have ended at {at(end)}, "
            f"past {_stop_at(instance, oven, window.limit)[1]} at {at(window.limit)}"
        )
    if skipped:
        cause += f", and it does not fit the next {counted(skipped, 'window').removeprefix('1 ')}"
    reset = window.reset if window.reset <= ready else line.windows[k - 1].reset if k else 0
    change = instance.rate * (batch.start - line.reset_at(batch.start) - (ready - reset))
    effect = (
        f" and takes {span(abs(change))} {'longer' if change > 0 else 'less, after the service'}"
    )
    return [*sentences, f"{cause}, so it waits until {at(batch.start)}{effect if change else ''}."]


def _length(instance: Instance, batch: Batch) -> str:
    at, span = instance.calendar.moment, instance.calendar.length
    job = max(batch.jobs, key=instance.length_at_zero)
    growth = batch.end - batch.start - job.base_time
    if instance.jobs_age and instance.rate:
        waited = span(batch.start - job.release)
        aged = f", and {span(growth)} more for the {waited} since its release" if growth else ""
        return f"{job.name} sets its length: a base time of {span(job.base_time)}{aged}."
    added = f", and deterioration adds {span(growth)}" if growth else ""
    if instance.rate and (reset := instance.oven_named(batch.oven).timeline.reset_at(batch.start)):
        since = f"the service that ended at {at(reset)}"
        added = (
            f"{added}, counted from {since}" if growth else f": the oven is as new after {since}"
        )
    return f"Its base time, {span(batch.base_time)}, is that of {job.name}{added}."


def _stop_at(instance: Instance, oven: ShopOven, time: Fraction) -> tuple[str, str]:
    """What holds at this time, as a clause and as a noun. A closure comes before the rest."""
    covering = [stop for stop in oven.availability.until(time) if time < stop.end]
    labels = [
        (stop, "" if stop.position is None else instance.forbidden[stop.position].label)
        for stop in covering
    ]
    stop, label = min(labels, key=lambda pair: (pair[0].kind == "unattended", not pair[1]))
    if stop.position is None:
        return "it is outside the opening hours", "closing time"
    label = label or {"closed": "forbidden interval", "service": "service"}.get(
        stop.kind, "unattended time"
    )
    noun = f"the {label[0].lower() + label[1:] if label[1:].islower() else label}"
    clause = "no batch may start, during" if stop.kind == "unattended" else "the oven is closed for"
    return f"{clause} {noun}", noun
