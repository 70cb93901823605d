"""How long each load can wait."""

from fractions import Fraction
from functools import partial
from operator import mul

from pbsched.model import Batch, Instance, Schedule
from pbsched.model.times.timeline import NEVER, Timeline


def latest_starts(schedule: Schedule) -> dict[str, Fraction | None]:
    """Return the latest start of each batch that is not recorded, by the name of its first job.

    If it goes in by then, and the batches after it follow in their order, no job becomes late or
    later and no lock is delayed. It is None if nothing limits the batch.
    """
    instance, found = schedule.instance, dict[str, Fraction | None]()
    for oven, batches in zip(instance.shop, schedule.by_oven.values(), strict=True):
        limits = [_deadline(instance, batch) for batch in batches]
        reach = max((limit for limit in limits if limit < NEVER), default=Fraction(0))
        line = Timeline(oven.availability.windows_until(reach), partial(mul, 1 + instance.rate))
        following = NEVER
        for batch, limit in zip(reversed(batches), reversed(limits), strict=True):
            if batch.recorded:
                break
            limit = min(limit, following)
            start = batch.start if batch.locked else _latest(instance, line, batch, limit)
            found[batch.jobs[0].name] = start if start < NEVER else None
            following = start - batch.setup
    return found


def _deadline(instance: Instance, batch: Batch) -> Fraction:
    stops = instance.oven_named(batch.oven).availability.forbidden.values()
    limits = [*(job.due for job in batch.jobs), *(i.start for i in stops if i.never_ends)]
    earliest = min((t for t in (*limits, instance.horizon) if t is not None), default=NEVER)
    return max(earliest, batch.end)


def _latest(
    instance: Instance, line: Timeline[Fraction], batch: Batch, limit: Fraction
) -> Fraction:
    """Return the last round start, from the planned one on, at which a batch ends by the limit."""
    if limit == NEVER:
        return limit
    length, calendar = max(map(instance.length_at_zero, batch.jobs)), instance.calendar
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
