"""Moves a plan on to a later time, by when it is assumed to have run as planned."""

from dataclasses import replace
from fractions import Fraction

from pbsched.analysis.edits import lock_for
from pbsched.errors import InputError
from pbsched.model import Calendar, Instance, Lock, Schedule
from pbsched.model.orders import unlocked_after

_FINEST = 10**12  # Deterioration makes times of hundreds of digits, which no input may have.


def as_input(time: Fraction, calendar: Calendar) -> Fraction:
    """Return a time that a scenario can hold: itself, or else a round one just before."""
    return time if time.denominator <= _FINEST else calendar.rounded_down(time)


def advanced(schedule: Schedule, now: Fraction) -> Instance:
    """Return the scenario from `now` on, in which what the plan has begun by then is fixed.

    A batch that starts before now becomes a record. An unlocked one whose set-up has begun, or a
    locked one that was to start before now, is locked for now or later.
    """
    instance, calendar, locks = schedule.instance, schedule.instance.calendar, list[Lock]()
    if now < instance.start:
        raise InputError(
            f"Now, {calendar.moment(now)}, is before the plan's start, "
            f"{calendar.moment(instance.start)}. Time only moves on."
        )
    for batches in schedule.by_oven.values():
        # `free` is the end of the oven's last record, before which no start may be rounded down.
        last, free = None, min((batch.start for batch in batches), default=now) - 1
        for batch in batches:
            lock = instance.lock_of.get(batch.jobs[0].name)
            if not batch.recorded and batch.start < now:
                start = max(as_input(batch.start, calendar), free)
                end = max(as_input(batch.unload, calendar), start)
                lock = Lock(batch.names, start, batch.oven, end)
            elif not batch.recorded and (lock.start if lock else batch.start - batch.setup) < now:
                lock = lock_for(schedule, batch, last)
                lock = replace(lock, start=max(lock.start, now))
            if lock:
                locks.append(lock)
                free = free if lock.end is None else lock.end
            last = batch
    # Records come first. In both kinds the old locks keep their order, and new ones follow.
    places = {lock.jobs[0]: k for k, lock in enumerate(instance.locked)}
    locks.sort(key=lambda lock: (lock.end is None, places.get(lock.jobs[0], len(places))))
    return replace(instance, locked=tuple(unlocked_after(instance.by_name, locks)), start=now)
