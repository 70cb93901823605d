"""What happens during the day: a batch runs otherwise than planned, or an oven breaks down."""

from fractions import Fraction

from pbsched.days.recording import advanced
from pbsched.days.records import Report
from pbsched.days.updating import Settled, settled
from pbsched.errors import InputError
from pbsched.model import Interval, Lock, Schedule
from pbsched.reading.statuses import WAITING

EVENTS = WENT_IN, CAME_OUT, RUNS_UNTIL, NEVER_IN = (
    "It went in at",
    "It came out at",
    "It will run until",
    "It never went in",
)


def with_event(
    schedule: Schedule, place: int, event: str, time: Fraction, now: Fraction
) -> Settled:
    """Return the scenario as of `now`, after one of the `EVENTS` of the batch at this place."""
    batch, at = schedule.batch(place), schedule.instance.calendar.moment
    if (event in (WENT_IN, CAME_OUT) and time > now) or (event == RUNS_UNTIL and time <= now):
        side = "after" if time > now else "not after"
        raise InputError(f"{event} {at(time)}? That is {side} now, {at(now)}.")
    if event == CAME_OUT and batch.recorded and time < batch.start:
        raise InputError(f"It went in at {at(batch.start)}, after {at(time)}. Correct that first.")
    reports = {WENT_IN: Report(start=time), NEVER_IN: Report(WAITING)}
    report = reports.get(event, Report(end=time))
    return settled(schedule, now, told=dict.fromkeys(batch.names, report))


def with_breakdown(schedule: Schedule, stop: Interval, now: Fraction, *, lost: bool) -> Settled:
    """Return the scenario as of `now`, with an oven down during `stop`.

    The load that was running then goes on, unless it is `lost`. What the plan began on that oven
    during the stop is planned again.
    """
    instance, told, locks = advanced(schedule, now), dict[str, Report](), list[Lock]()
    for lock in instance.locked:
        is_there = stop.oven in (None, instance.oven_named(lock.oven).name)
        if is_there and lock.end is None and stop.never_ends:
            continue  # A batch that is locked for an oven that never comes back leaves no plan.
        locks.append(lock)
        if is_there and lock.end is not None:
            is_hit = lock.start >= stop.start or (lost and lock.end > stop.start)
            if is_hit and lock.start < stop.end:
                told |= dict.fromkeys(lock.jobs, Report(WAITING))
    return settled(schedule, now, told=told, forbidden=(*instance.forbidden, stop), locked=locks)
