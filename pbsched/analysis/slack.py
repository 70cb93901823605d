"""How long each load can wait."""

from fractions import Fraction
from functools import partial
from operator import mul

from pbsched.model import Batch, Schedule
from pbsched.model.times.timeline import NEVER, Timeline


def latest_starts(schedule: Schedule) -> dict[str, Fraction | None]:
    """Return the latest start of each batch that is not recorded, by the name of its first job.

    If it goes in by then, and the batches after it follow in their order, no order becomes late or
    later, no lock is delayed and no step waits too long. It is None if nothing limits the batch.
    """
    instance, latest = schedule.instance, dict[str, Fraction]()
    limits = [_deadline(schedule, batch) for batch in schedule.batches]
    waits = (job.max_wait for job in instance.jobs if job.max_wait is not None)
    reach = max([schedule.makespan + max(waits, default=0), *(t for t in limits if t < NEVER)])
    stretch, following = partial(mul, 1 + instance.rate), dict[str | None, Fraction]()
    lines = {o.name: Timeline(o.availability.windows_until(reach), stretch) for o in instance.shop}
    # From the last batch back, since each must end in time for those that wait for it. `following`
    # has, by oven, when the set-up of the batch after this one must begin at the latest.
    for batch, own in zip(reversed(schedule.batches), reversed(limits), strict=True):
        if batch.recorded:
            continue
        later = (step for job in batch.jobs for step in instance.orders.followers[job.name])
        steps = (latest.get(step.name, batch.end) - step.min_wait for step in later)
        limit = min([own, following.get(batch.oven, NEVER), *steps])
        start = batch.start if batch.locked else _latest(schedule, lines[batch.oven], batch, limit)
        latest |= dict.fromkeys(batch.names, start)
        following[batch.oven] = start - batch.setup
    firsts = (batch.jobs[0].name for batch in schedule.batches if not batch.recorded)
    return {name: latest[name] if latest[name] < NEVER else None for name in firsts}


def _deadline(schedule: Schedule, batch: Batch) -> Fraction:
    """Return by when a batch must end for the sake of its own jobs.

    An order that is late already must not end later. The time is never before the planned end.
    """
    instance, length = schedule.instance, batch.end - batch.start
    stops = instance.oven_named(batch.oven).availability.forbidden.values()
    limits = [i.start for i in stops if i.never_ends]
    if instance.horizon is not None:
        limits.append(instance.horizon)
    for job in batch.jobs:
        if job.due is not None:
            limits.append(max(job.due, schedule.order_end(job)))
        if (by := schedule.must_start_by(job)) is not None:
            limits.append(by + length)  # With a longest wait there is no rate to change the length.
    return max(min(limits, default=NEVER), batch.end)


def _latest(
    schedule: Schedule, line: Timeline[Fraction], batch: Batch, limit: Fraction
) -> Fraction:
    """Return the last round start, from the planned one on, at which a batch ends by the limit."""
    if limit == NEVER:
        return limit
    instance = schedule.instance
    length, calendar = schedule.length_at_zero(batch), instance.calendar
    # Go back through the windows. In each, `start` is the one at which the batch would end just at
    # the limit, or as the window closes if that is sooner.
    for k in range(min(line.window_at(limit), len(line.windows) - 1), -1, -1):
        opens, shuts, closes, _ = line.windows[k]
        start = (min(limit, closes) - length + line.credits[k]) / (1 + instance.rate)
        if start >= shuts:  # A start must come before the window shuts.
            start = shuts - Fraction(1, 10**9)
        if start <= batch.start:
            if opens <= batch.start:
                break
        elif start >= opens + batch.setup:
            return max(calendar.rounded_down(start), opens + batch.setup, batch.start)
    return batch.start
