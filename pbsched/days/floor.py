"""What the floor sees of one oven, and what its taps record: a load goes in, or comes out.

The floor is the people at the ovens, who tap a button in the app as they load or unload one. An
oven is "watched" from its first tap on. None of its loads then counts as begun until the floor says
so, while the other ovens are still taken to run as planned.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from pbsched.days.memory import Memory
from pbsched.days.recording import as_input
from pbsched.days.records import NO_REPORT, Report
from pbsched.days.updating import Settled, settled
from pbsched.errors import InputError, listed
from pbsched.model import Batch, Calendar, Schedule
from pbsched.model.times.intervals import Span
from pbsched.reading.statuses import WAITING

# A load is still to go in, has gone in only by the plan, is in the oven, or has come out.
PLANNED, ASSUMED, IN, OUT = "planned", "assumed", "in", "out"
_RECENT = 12  # Hours. An older record is no longer the floor's to change.


class Load(NamedTuple):
    """A batch on an oven's list, with the number that people see, and its times by the plan."""

    batch: Batch
    number: int
    state: str
    planned_in: Fraction
    planned_out: Fraction

    def end_from(self, start: Fraction, calendar: Calendar) -> Fraction:
        """Return when the load comes out if it goes in then, and takes as long as was planned."""
        return as_input(start + self.planned_out - self.planned_in, calendar)


def loads(schedule: Schedule, oven: str | None, now: Fraction) -> list[Load]:
    """Return an oven's loads in running order, from the last one that is known to have gone in."""
    instance, memory = schedule.instance, Memory.of(schedule.instance)
    recent = now - instance.calendar.duration(hours=_RECENT)
    found: list[Load] = []
    for batch in schedule.by_oven[oven]:
        if not batch.recorded:
            state = PLANNED
        elif memory.assumed.issuperset(batch.names):
            state = ASSUMED
        else:
            is_in = batch.end > instance.start or memory.in_oven.issuperset(batch.names)
            state = IN if is_in and not _next_steps_begun(schedule, batch, memory) else OUT
            found = []  # The list begins anew at each load that is known to have gone in.
        if state in (PLANNED, IN) or batch.end >= recent:
            times = memory.planned.get(batch.names[0], (batch.start, batch.unload))
            found.append(Load(batch, schedule.number_of(batch), state, *times))
    return found


def _next_steps_begun(schedule: Schedule, batch: Batch, memory: Memory) -> list[str]:
    """Return the steps after this batch that are known to have gone in."""
    instance = schedule.instance
    later = (step.name for name in batch.names for step in instance.orders.followers[name])
    return [name for name in later if name in instance.recorded and name not in memory.assumed]


def went_in(schedule: Schedule, load: Load, now: Fraction) -> Settled:
    """Record that a load goes in now. The load before it, and its earlier steps, are then out."""
    batch, memory = load.batch, Memory.of(schedule.instance)
    # The batches that must be over: those of the earlier steps and, below, what is in this oven.
    over = [schedule.batch_with(name) for job in batch.jobs for name in job.after]
    for other in over:
        is_watched = memory.watches(other.oven) or other.oven == batch.oven
        # In an oven that is not watched, a step that was to go in before now is assumed to have.
        if not other.recorded and (is_watched or other.start >= now):
            raise InputError(
                f"These parts come from batch {schedule.number_of(other)} in "
                f"{other.oven or 'this oven'}, which is not recorded yet. Record that first."
            )
    over += [each.batch for each in loads(schedule, batch.oven, now) if each.state == IN]
    for other in over:
        if other.unload > now and now - other.start < other.unload - now:  # It is not half done.
            until = schedule.instance.calendar.moment(other.unload)
            raise InputError(
                f"Batch {schedule.number_of(other)} is in {other.oven or 'the oven'} until "
                f"{until}. If it is out already, tap that first."
            )
    cut_short = [name for other in over if other.unload > now for name in other.names]
    told = dict.fromkeys(cut_short, Report(end=now))
    out = [name for other in over for name in other.names]
    return _tapped(schedule, load, now, Report(start=now), told, untimed_ends=cut_short, out=out)


def came_out(schedule: Schedule, load: Load, now: Fraction) -> Settled:
    """Record that a load comes out now."""
    if now < load.batch.start:
        at = schedule.instance.calendar.moment
        raise InputError(f"It is recorded as going in only at {at(load.batch.start)}.")
    return _tapped(schedule, load, now, Report(end=now))


def came_out_as_planned(schedule: Schedule, load: Load, now: Fraction) -> Settled:
    """Record that a load is out, at the time that the plan assumes, as nobody tapped then."""
    return _tapped(schedule, load, now, NO_REPORT, out=load.batch.names)


def times_as_planned(schedule: Schedule, load: Load, now: Fraction) -> Span | None:
    """Return when a load has run if it followed the plan, unless it could not be over by now."""
    calendar, batch = schedule.instance.calendar, load.batch
    before = [other.end for other in schedule.by_oven[batch.oven] if other.recorded]
    before += [schedule.ends[name] for job in batch.jobs for name in job.after]
    start = as_input(max([load.planned_in, *before]), calendar)
    end = load.end_from(start, calendar)
    return (start, end) if load.state == PLANNED and end <= now else None


def ran_as_planned(schedule: Schedule, load: Load, now: Fraction) -> Settled:
    """Record a load that nobody tapped, at times that stay marked as assumed."""
    if (times := times_as_planned(schedule, load, now)) is None:
        raise InputError("It cannot have run yet.")
    report, names = Report("", *times), load.batch.names
    return _tapped(schedule, load, now, report, untimed_starts=names, untimed_ends=names)


def taken_back(schedule: Schedule, load: Load, now: Fraction) -> Settled:
    """Take back the last word on a load: it is not in yet, or not out yet."""
    batch, instance = load.batch, schedule.instance
    if begun := _next_steps_begun(schedule, batch, Memory.of(instance)):
        raise InputError(f"Its next step has gone in: {listed(begun, 3)}. Take that back first.")
    if load.state != OUT:
        return _tapped(schedule, load, now, Report(WAITING))
    report = Report(end=load.end_from(batch.start, instance.calendar))
    return _tapped(schedule, load, now, report, untimed_ends=batch.names, still_in=batch.names)


def _tapped(
    schedule: Schedule,
    load: Load,
    now: Fraction,
    report: Report,
    others: Mapping[str, Report] = {},
    *,
    untimed_starts: Iterable[str] = (),
    untimed_ends: Iterable[str] = (),
    still_in: Iterable[str] = (),
    out: Iterable[str] = (),
) -> Settled:
    """Return the scenario after a `report` of a load, whose oven is watched from then on.

    Any later record in that oven is planned again, unless the report is empty. The tap may tell of
    the jobs of `others` too. The keywords name the jobs whose times are only guessed, and those
    known to be in or out.
    """
    batch, told = load.batch, dict[str, Report]()
    for later in schedule.by_oven[batch.oven] if report != NO_REPORT else ():
        if later.recorded and later.start > batch.start:
            told |= dict.fromkeys(later.names, Report(WAITING))
    told |= {**others, **dict.fromkeys(batch.names, report)}
    memory = Memory.of(schedule.instance)
    memory.watched.add(batch.oven or "")
    watching = replace(schedule, instance=memory.kept_in(schedule.instance))
    state = settled(watching, max(now, schedule.instance.start), told=told)
    memory = Memory.of(state.instance)
    memory.untimed_starts.update(untimed_starts)
    memory.untimed_ends.update(untimed_ends)
    memory.in_oven = memory.in_oven.union(still_in).difference(out)
    return replace(state, instance=memory.kept_in(state.instance))
