"""What the floor sees of one oven, and what its taps record: a load goes in, or comes out.

An oven is "watched" from its first tap on. None of its loads then counts as begun until the floor
says so, while the other ovens are still taken to run as planned.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from pbsched.days.memory import Memory
from pbsched.days.recording import as_input
from pbsched.days.records import Report
from pbsched.days.updating import Settled, settled
from pbsched.errors import InputError, listed
from pbsched.model import Batch, Schedule
from pbsched.model.times.calendar import SECONDS
from pbsched.reading.statuses import WAITING

# A load is still to go in, has gone in only by the plan, is in the oven, or has come out.
PLANNED, ASSUMED, IN, OUT = "planned", "assumed", "in", "out"
_RECENT = 12 * 3600  # Seconds. An older record is no longer the floor's to change.


class Load(NamedTuple):
    """A batch on an oven's list, with the number that people see, and its times by the plan."""

    batch: Batch
    number: int
    state: str
    planned_in: Fraction
    planned_out: Fraction


def loads(schedule: Schedule, oven: str | None, now: Fraction) -> list[Load]:
    """Return an oven's loads in running order, from the last one that is known to have gone in."""
    instance, memory = schedule.instance, Memory.of(schedule.instance)
    recent = now - Fraction(_RECENT, SECONDS[instance.calendar.unit])
    found: list[Load] = []
    for batch in schedule.by_oven[oven]:
        if not batch.recorded:
            state = PLANNED
        elif memory.assumed.issuperset(batch.names):
            state = ASSUMED
        else:
            is_in = batch.end > instance.start or memory.in_oven.issuperset(batch.names)
            state = IN if is_in and not _next_steps_begun(schedule, batch, memory) else OUT
            found = []
        if state in (PLANNED, IN) or batch.end >= recent:
            number = schedule.label(schedule.batch_of(batch.names[0]))
            times = memory.planned.get(batch.names[0], (batch.start, batch.unload))
            found.append(Load(batch, number, state, *times))
    return found


def _next_steps_begun(schedule: Schedule, batch: Batch, memory: Memory) -> list[str]:
    """Return the steps after this batch that are known to have gone in."""
    instance = schedule.instance
    followers = instance.orders.followers if instance.orders.has_steps else {}
    later = (step.name for name in batch.names for step in followers.get(name, ()))
    return [name for name in later if name in instance.recorded and name not in memory.assumed]


def went_in(schedule: Schedule, load: Load, now: Fraction) -> Settled:
    """Record that a load goes in now. The load before it, and its earlier steps, are then out."""
    instance, batch = schedule.instance, load.batch
    memory, told = Memory.of(instance), _after(schedule, load)
    earlier = (name for job in batch.jobs for name in job.after)
    over = [schedule.batch(schedule.batch_of(name)) for name in earlier]
    for other in over:
        is_watched = (other.oven or "") in memory.watched or other.oven == batch.oven
        if not other.recorded and (is_watched or other.start >= now):
            number = schedule.label(schedule.batch_of(other.names[0]))
            raise InputError(
                f"These parts come from batch {number} in {other.oven or 'this oven'}, which is "
                "not recorded yet. Record that first."
            )
    over += [each.batch for each in loads(schedule, batch.oven, now) if each.state == IN]
    cut_short = [other for other in over if other.unload > now]
    for other in (other for other in cut_short if now - other.start < other.unload - now):
        number = schedule.label(schedule.batch_of(other.names[0]))
        raise InputError(
            f"Batch {number} is in {other.oven or 'the oven'} until "
            f"{instance.calendar.moment(other.unload)}. If it is out already, tap that first."
        )
    told |= {name: Report(end=now) for other in cut_short for name in other.names}
    state = _recorded(schedule, batch, now, told | dict.fromkeys(batch.names, Report(start=now)))
    unseen = {name for other in cut_short for name in other.names}
    memory = Memory.of(state.instance)
    return _remembering(
        state,
        untimed_ends=memory.untimed_ends | unseen,
        in_oven=memory.in_oven - {name for other in over for name in other.names},
    )


def came_out(schedule: Schedule, load: Load, now: Fraction) -> Settled:
    """Record that a load comes out now."""
    if now < load.batch.start:
        at = schedule.instance.calendar.moment
        raise InputError(f"It is recorded as going in only at {at(load.batch.start)}.")
    told = _after(schedule, load) | dict.fromkeys(load.batch.names, Report(end=now))
    return _recorded(schedule, load.batch, now, told)


def came_out_as_planned(schedule: Schedule, load: Load, now: Fraction) -> Settled:
    """Record that a load is out, at the time that the plan assumes, as nobody tapped then."""
    state = _recorded(schedule, load.batch, now, {load.batch.names[0]: Report()})
    return _remembering(state, in_oven=Memory.of(state.instance).in_oven - {*load.batch.names})


def times_as_planned(
    schedule: Schedule, load: Load, now: Fraction
) -> tuple[Fraction, Fraction] | None:
    """Return when a load has run if it followed the plan, unless it could not be over by now."""
    calendar, batch = schedule.instance.calendar, load.batch
    before = [other.end for other in schedule.by_oven[batch.oven] if other.recorded]
    before += [schedule.ends[name] for job in batch.jobs for name in job.after]
    start = as_input(max([load.planned_in, *before]), calendar)
    end = as_input(start + load.planned_out - load.planned_in, calendar)
    return (start, end) if load.state == PLANNED and end <= now else None


def ran_as_planned(schedule: Schedule, load: Load, now: Fraction) -> Settled:
    """Record a load that nobody tapped, at times that stay marked as assumed."""
    if (times := times_as_planned(schedule, load, now)) is None:
        raise InputError("It cannot have run yet.")
    names = load.batch.names
    state = _recorded(schedule, load.batch, now, dict.fromkeys(names, Report("", *times)))
    memory = Memory.of(state.instance)
    return _remembering(
        state,
        untimed_starts=memory.untimed_starts.union(names),
        untimed_ends=memory.untimed_ends.union(names),
    )


def taken_back(schedule: Schedule, load: Load, now: Fraction) -> Settled:
    """Take back the last word on a load: it is not in yet, or not out yet."""
    batch, calendar = load.batch, schedule.instance.calendar
    if begun := _next_steps_begun(schedule, batch, Memory.of(schedule.instance)):
        raise InputError(f"Its next step has gone in: {listed(begun, 3)}. Take that back first.")
    told = _after(schedule, load)
    if load.state != OUT:
        return _recorded(schedule, batch, now, told | dict.fromkeys(batch.names, Report(WAITING)))
    end = as_input(batch.start + load.planned_out - load.planned_in, calendar)
    state = _recorded(schedule, batch, now, told | dict.fromkeys(batch.names, Report(end=end)))
    memory = Memory.of(state.instance)
    return _remembering(
        state,
        untimed_ends=memory.untimed_ends.union(batch.names),
        in_oven=memory.in_oven.union(batch.names),
    )


def _after(schedule: Schedule, load: Load) -> dict[str, Report]:
    """Return that the loads which only the plan has begun after this one have not gone in."""
    later = (b for b in schedule.by_oven[load.batch.oven] if b.start > load.batch.start)
    return {name: Report(WAITING) for batch in later if batch.recorded for name in batch.names}


def _recorded(
    schedule: Schedule, batch: Batch, now: Fraction, told: Mapping[str, Report]
) -> Settled:
    """Return the scenario after what is `told` at an oven, which is watched from then on."""
    instance, memory = schedule.instance, Memory.of(schedule.instance)
    watching = replace(memory, watched=memory.watched | {batch.oven or ""}).kept_in(instance)
    return settled(replace(schedule, instance=watching), max(now, instance.start), told=told)


def _remembering(state: Settled, **names: Collection[str]) -> Settled:
    memory = replace(Memory.of(state.instance), **names)  # type: ignore[arg-type]
    return replace(state, instance=memory.kept_in(state.instance))
