"""A schedule's warnings: sentences on what in it may surprise a planner."""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction

from pbsched.errors import listed
from pbsched.model.batch import Batch
from pbsched.model.delays import missed_lock
from pbsched.model.jobs import order_of
from pbsched.model.timetable import Timetable

UNPRICED = "Lateness has no price"
_MOST_EXPLAINED = 5  # Batches that miss their locks.


def warnings_of(schedule: Timetable) -> Iterator[str]:
    """Yield a sentence on each thing in a schedule that may surprise."""
    instance, goal = schedule.instance, schedule.objective
    if instance.has_oven_costs and not goal.is_sum:
        yield f"{goal.label} is a maximum, so it ignores set-up and running costs."
    if instance.leaves_lateness_unpriced(goal):
        each = "a late job" if "tardy" in goal.name else "each unit of lateness"
        yield (
            f"{UNPRICED}: beside the ovens' costs {each} counts as 1, so jobs may be made "
            "late to save very little. Price it with weights or a cost curve."
        )
    if schedule.missed:
        yield f"This plan misses the firm due date of {listed(schedule.missed)}."
    yield from _passed_waits(schedule)
    yield from _missed_locks(schedule)
    yield from _outlasted_repeats(schedule)


def _passed_waits(schedule: Timetable) -> Iterator[str]:
    """Name the steps whose longest wait is passed, or runs out within the allowance before them."""
    instance, span = schedule.instance, schedule.instance.calendar.length
    if schedule.overwaits:
        passed = listed(
            f"{order_of(job)} by {span(excess)}, from {earlier} to {job.name}"
            for job, earlier, excess in schedule.overwaits
        )
        yield f"The longest wait after a step that has run is passed: {passed}."
    if not instance.allowance:
        return
    names = [
        job.name
        for batch in schedule.batches
        for job in batch.jobs
        if not batch.recorded
        and job.name not in schedule.overwait_by_job
        and (latest := schedule.must_start_by(job)) is not None
        and batch.start > latest
    ]
    if names:
        yield (
            f"The allowance of {span(instance.allowance)} is too long for the "
            f"longest wait of {listed(names, 4)}. If the step before comes out on time, the next "
            "must go in sooner than planned. Shorten the allowance."
        )


def _missed_locks(schedule: Timetable) -> Iterator[str]:
    """Name the batches that start later than they are locked for, and say why of the first few."""
    late = [*filter(schedule.misses_its_lock, schedule.batches)]
    for batch in late[:_MOST_EXPLAINED]:
        yield f"Batch {schedule.number_of(batch)} is {missed_lock(schedule, batch)}"
    if others := listed(map(schedule.number_of, late[_MOST_EXPLAINED:])):
        yield f"Other batches start later than they are locked for: {others}."


def _outlasted_repeats(schedule: Timetable) -> Iterator[str]:
    """Name each repeating interval whose repeats end before the work does."""
    for number, interval in enumerate(schedule.instance.forbidden, 1):
        if interval.times == "always" or interval.times == 1:
            continue
        _, last = interval.span(interval.times - 1)
        own = schedule.by_oven[interval.oven] if interval.oven else schedule.batches
        if batch := next((batch for batch in own if batch.end > last), None):
            name = interval.label or f"forbidden interval {number}"
            yield (
                f"The schedule runs past the last repeat of {name}, which ends at "
                f"{schedule.instance.calendar.moment(last)}. {_why_past(schedule, batch, last)} "
                "The oven counts as free from then on: if it is not, let it repeat always."
            )


def _why_past(schedule: Timetable, batch: Batch, last: Fraction) -> str:
    """Say why this batch ends after the `last` repeat of an interval."""
    instance, number = schedule.instance, schedule.number_of(batch)
    timeline = instance.oven_named(batch.oven).timeline
    ready = max(batch.free, *(job.release for job in batch.jobs))
    # Count the windows that shut after the batch is ready and before the last repeat ends. The
    # first may have been nearly over, but with more than one it has passed up a whole window.
    if bisect_left(timeline.shuts, last) - timeline.window_at(ready) > 1:
        grows = ", and it grows while it waits" if instance.rate else ""
        return (
            f"Batch {number} fits in no window left between the repeats: its base time is "
            f"{instance.calendar.length(batch.base_time)}{grows}."
        )
    return f"The repeats stop before the work does, at batch {number}."
