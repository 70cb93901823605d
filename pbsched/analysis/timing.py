"""Why a batch starts when it does and takes as long as it does, in plain words."""

from fractions import Fraction

from pbsched.errors import counted, listed
from pbsched.model import Batch, Instance, Job, Schedule, ShopOven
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
        *(_lock(schedule, batch) if batch.locked else _waits(schedule, oven, batch)),
        _length(schedule, batch),
        *_slack(schedule, batch),
        *_overwaits(schedule, batch),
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


def _slack(schedule: Schedule, batch: Batch) -> list[str]:
    instance, said = schedule.instance, []
    span = instance.calendar.length
    if batch.allowance:
        said.append(
            f"It is ready to come out at {instance.calendar.moment(batch.unload)}. The last "
            f"{span(batch.allowance)} is the allowance for loading and small delays."
        )
    if margin := instance.margin_of(batch.jobs):
        spare = schedule.spare_wait(batch)
        said.append(f"As its margin, it could go in {span(spare)} later and keep its longest wait.")
        if spare < margin:
            said.append(f"That wait is too short for the whole margin of {span(margin)}.")
    return said


def _lock(schedule: Schedule, batch: Batch) -> list[str]:
    late = schedule.misses_its_lock(batch)
    said = schedule.why_delayed(batch) if late else "locked, so its jobs and its start stay."
    return [f"It is {said}", *_setup(schedule.instance, batch)]


def _overwaits(schedule: Schedule, batch: Batch) -> list[str]:
    span = schedule.instance.calendar.length
    return [
        f"{job.name} goes in {span(excess)} past its longest wait after {earlier}, which has run."
        for job, earlier, excess in schedule.overwaits
        if job in batch.jobs
    ]


def waits_for(schedule: Schedule, job: Job) -> str:
    """Word what a job's own start waits for, as in "J1 to arrive at 4"."""
    (time, step), calendar = schedule.ready(job), schedule.instance.calendar
    if step is None:
        return f"{job.name} to arrive at {calendar.moment(time)}"
    rest = f", and for {calendar.length(job.min_wait)} more" if job.min_wait else ""
    where = batch_name(schedule, schedule.batch_of(step))
    return f"{step} to end at {calendar.moment(schedule.ends[step])} in {where}{rest}"


def _held(schedule: Schedule, batch: Batch, name: str) -> str:
    step, calendar = schedule.instance.by_name[name], schedule.instance.calendar
    number, instance = schedule.batch_of(name), schedule.instance
    longest = calendar.length(step.max_wait or Fraction(0))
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


def _waits(schedule: Schedule, oven: ShopOven, batch: Batch) -> list[str]:
    instance = schedule.instance
    if batch.held_for:
        return [*_setup(instance, batch), _held(schedule, batch, batch.held_for)]
    at, span, line = instance.calendar.moment, instance.calendar.length, oven.timeline
    last, sentences = max(batch.jobs, key=lambda j: schedule.ready(j)[0]), _setup(instance, batch)
    ready = max(batch.free + batch.setup, schedule.ready(last)[0])
    if ready > batch.free + batch.setup:
        sentences.append(
            f"The oven was free at {at(batch.free)}, but it waited for {waits_for(schedule, last)}."
        )
    if batch.start == ready:
        return sentences or ["It starts as soon as the oven is free."]
    k, length = line.window_at(ready), schedule.length_at_zero(batch)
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
        cause = f"Started at {at(ready)}, it would have ended at {at(end)}"
        cause += " with its allowance" if batch.allowance else ""
        if end > window.limit:
            cause += f", past {_stop_at(instance, oven, window.limit)[1]} at {at(window.limit)}"
        else:
            margin = instance.margin_of(batch.jobs)
            stop = window.shuts if ready + margin >= window.shuts else window.limit
            cause += (
                f". But the margin asks that it could go in {span(margin)} later, which is too "
                f"late for {_stop_at(instance, oven, stop)[1]} at {at(stop)}"
            )
    if skipped:
        cause += f", and it does not fit the next {counted(skipped, 'window').removeprefix('1 ')}"
    reset = window.reset if window.reset <= ready else line.windows[k - 1].reset if k else 0
    change = instance.rate * (batch.start - line.reset_at(batch.start) - (ready - reset))
    effect = (
        f" and takes {span(abs(change))} {'longer' if change > 0 else 'less, after the service'}"
    )
    return [*sentences, f"{cause}, so it waits until {at(batch.start)}{effect if change else ''}."]


def _length(schedule: Schedule, batch: Batch) -> str:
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
