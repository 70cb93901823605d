"""The history of a plan in use: the loads that have run, and what they come to over a period.

Its times are dates, so a scenario without dates has no history.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from typing import Any, NamedTuple

from pbsched.days.memory import Memory
from pbsched.model import Instance, Job, Lock
from pbsched.model.jobs import KeptPlan, order_of
from pbsched.model.numbers import total
from pbsched.model.times.intervals import Span, union

_DATES = ("planned_in", "planned_out", "went_in", "came_out", "due")


class Row(NamedTuple):
    """One job of a finished load. A time is assumed if nobody reported it."""

    batch: int | None
    oven: str | None
    order: str
    job: str
    family: str | None
    size: float
    capacity: float | None
    planned_in: datetime | None
    went_in: datetime
    in_is_assumed: bool
    planned_out: datetime | None
    came_out: datetime
    out_is_assumed: bool
    due: datetime | None
    is_late: bool | None  # Only for the job that completes an order with a due date.

    def to_data(self) -> dict[str, Any]:
        """Return the row in JSON's types."""
        data = self._asdict()
        return data | {key: data[key].isoformat(" ") for key in _DATES if data[key]}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> "Row":
        dates = {key: datetime.fromisoformat(data[key]) for key in _DATES if data[key]}
        return cls(**{**data, **dates})


class OvenUse(NamedTuple):
    """What an oven did in a period.

    `running` is the time for which it ran, and `busy` the share that this is of the time in which
    it was open or ran. `fill` is the mean share of its capacity that its loads took.
    """

    oven: str | None
    loads: int
    running: Fraction
    busy: Fraction | None
    fill: float | None


def rows(
    instance: Instance,
    jobs: Mapping[str, Job],
    loads: Iterable[Lock],
    plan: KeptPlan,
    memory: Memory,
    wanted: Collection[str],
) -> list[Row]:
    """Return a row for each of the `wanted` jobs that one of these finished `loads` held."""
    date_of = instance.calendar.date_of
    load_of = {name: load for load in loads for name in load.jobs}
    numbers = {name: batch.number for batch in plan for name in batch.jobs}
    # `last` has the job that completes each order. An order is complete only once all its jobs have
    # run, those that are on hold too.
    last = {order_of(jobs[n]): n for n in sorted(load_of, key=lambda n: load_of[n].end or 0)}
    for job in (*jobs.values(), *memory.held):
        if job.name not in load_of:
            last.pop(order_of(job), None)
    no_start, no_end = memory.assumed | memory.untimed_starts, memory.assumed | memory.untimed_ends
    found = []
    for name in (name for name in wanted if name in load_of):
        job, load = jobs[name], load_of[name]
        assert load.end is not None
        if not ((went_in := date_of(load.start)) and (came_out := date_of(load.end))):
            continue
        oven = instance.oven_named(load.oven)
        planned_in, planned_out = [*map(date_of, memory.planned.get(name, ()))] or [None, None]
        counts = last.get(order_of(job)) == name and job.due is not None
        row = Row(
            batch=numbers.get(name),
            oven=oven.name,
            order=order_of(job),
            job=name,
            family=job.family,
            size=float(job.size),
            capacity=float(oven.capacity) if oven.capacity else None,
            planned_in=planned_in,
            went_in=went_in,
            in_is_assumed=no_start.issuperset(load.jobs),
            planned_out=planned_out,
            came_out=came_out,
            out_is_assumed=no_end.issuperset(load.jobs),
            due=None if job.due is None else date_of(job.due),
            is_late=job.is_tardy(load.end) if counts else None,
        )
        found.append(row)
    return found


def in_scenario(instance: Instance, plan: KeptPlan) -> list[Row]:
    """Return the rows of the finished loads that a scenario still holds."""
    memory = Memory.of(instance)

    def is_finished(lock: Lock) -> bool:
        is_watched = memory.watches(instance.oven_named(lock.oven).name)
        is_still_in = is_watched and memory.in_oven.issuperset(lock.jobs)
        return lock.has_ended(instance.start) and not is_still_in

    loads = [*filter(is_finished, instance.locked)]
    names = [name for lock in loads for name in lock.jobs]
    return rows(instance, instance.by_name, loads, plan, memory, names)


def on_time(found: Iterable[Row]) -> tuple[int, int]:
    """Return how many orders with a due date these rows complete on time, and how many in all."""
    late = [row.is_late for row in found if row.is_late is not None]
    return late.count(False), len(late)


def oven_use(
    found: Sequence[Row], instance: Instance, first: datetime, last: datetime
) -> list[OvenUse]:
    """Return each oven's use between two dates, against the opening hours that it has now."""
    time_of = instance.calendar.time_of
    begin, end = time_of(first), time_of(last)
    ovens = {oven.name: oven for oven in instance.shop}
    # By oven, the rows of each load, which is known by when it went in and came out.
    loads: dict[str | None, dict[tuple[datetime, datetime], list[Row]]] = {n: {} for n in ovens}
    for row in (row for row in found if row.went_in <= last and row.came_out >= first):
        loads.setdefault(row.oven, {}).setdefault((row.went_in, row.came_out), []).append(row)

    def length(spans: Iterable[Span]) -> Fraction:
        inside = ((max(start, begin), min(stop, end)) for start, stop in spans)
        return total(stop - start for start, stop in union(s for s in inside if s[0] < s[1]))

    uses = []
    for name, own in loads.items():
        ran = [(time_of(went_in), time_of(came_out)) for went_in, came_out in own]
        windows = ovens[name].availability.windows_until(end) if name in ovens else ()
        available = length([*ran, *((window.opens, window.shuts) for window in windows)])
        fills = [
            sum(row.size for row in load) / capacity
            for load in own.values()
            if (capacity := load[0].capacity)
        ]
        use = OvenUse(
            oven=name,
            loads=len(own),
            running=length(ran),
            busy=length(ran) / available if available and name in ovens else None,
            fill=sum(fills) / len(fills) if fills else None,
        )
        uses.append(use)
    return uses
