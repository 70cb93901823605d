"""A shop as arrays for compiled code, with times and costs rounded in the schedule's favour."""

from collections.abc import Mapping
from fractions import Fraction
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np

from pbsched.model.numbers import total
from pbsched.solvers import lemma
from pbsched.solvers.jit import fields, inline
from pbsched.solvers.kernel import floats
from pbsched.solvers.kernel.floats import SHRINK, Floats, Ints, Machine
from pbsched.solvers.kernel.ticks import Ticks, common_unit
from pbsched.solvers.result import Plan

# `length` is at time 0. Base times and longest times are compared by `rank` and `max_rank`. The
# `kind` is the family as set-ups see it, and `ovens` a bit mask of those that take the job.
JOB = fields(floats="length base release firm", ints="size family kind rank max_rank ovens")
# An oven's windows are first_window..last_window, the last of which never opens.
OVEN = fields(floats="start running", ints="capacity kind first_window last_window")


class Shop(NamedTuple):
    """The jobs are in the order of `Ticks`, and the `machine` holds every oven's windows."""

    jobs: Any
    ovens: Any
    machine: Machine
    setup_time: Floats  # By the kinds before and after.
    setup_cost: Floats


def shop_of(ticks: Ticks, *, lenient: bool) -> Shop:
    """Sizes too fine for 64 bits are rounded down if `lenient`, and otherwise up."""
    instance, listed, is_sum = ticks.instance, ticks.jobs, ticks.objective.is_sum
    jobs, ovens = np.zeros(len(listed), JOB), np.zeros(len(instance.shop), OVEN)
    jobs["length"], jobs["firm"] = floats.times(ticks, ticks.bases), floats.times(ticks, ticks.firm)
    jobs["base"] = [float(job.base_time) * SHRINK for job in listed]
    jobs["release"] = floats.times(ticks, ticks.releases).clip(0) * SHRINK
    jobs["family"] = np.unique([job.family or "" for job in listed], return_inverse=True)[1]
    times = sorted({t for job in listed for t in (job.base_time, job.max_time) if t is not None})
    rank: dict[Fraction | None, int] = {time: k for k, time in enumerate(times)}
    jobs["rank"] = [rank[job.base_time] for job in listed]
    jobs["max_rank"] = [rank.get(job.max_time, len(rank)) for job in listed]
    for k, oven in enumerate(instance.shop):
        jobs["ovens"] |= np.array([oven.takes(job) for job in listed], np.int64) << k

    whole = total(job.size for job in listed) or Fraction(1)
    unit = min(Fraction(common_unit(job.size for job in listed)), 2**60 / whole)
    jobs["size"] = [(floor if lenient else ceil)(job.size * unit) for job in listed]
    ovens["capacity"] = [
        floor(oven.capacity * unit)
        if oven.capacity and oven.capacity < whole
        else jobs["size"].sum()
        for oven in instance.shop
    ]
    ovens["running"] = [float(oven.running_cost) * SHRINK * is_sum for oven in instance.shop]

    used = {*(job.family for job in listed), *(oven.family for oven in instance.shop)}
    named = instance.setup_table.families if lemma.has_setups(instance) else []
    kinds: list[str | None] = [None, *(family for family in named if family in used)]
    kind = {family: k for k, family in enumerate(kinds)}
    jobs["kind"] = [kind.get(job.family, 0) for job in listed]
    ovens["kind"] = [kind.get(oven.family, 0) for oven in instance.shop]
    rows = [[instance.setup_table.between(a, b) for b in kinds] for a in kinds]
    setup_time = np.array([[float(row.time) for row in line] for line in rows]) * SHRINK
    setup_cost = np.array([[float(row.cost) for row in line] for line in rows]) * SHRINK * is_sum

    machines = [floats.machine_of(ticks, k) for k in range(len(ovens))]
    edges = np.cumsum([0, *(len(machine.opens) for machine in machines)])
    ovens["start"] = [machine.start for machine in machines]
    ovens["first_window"], ovens["last_window"] = edges[:-1], edges[1:] - 1
    machines = [
        m._replace(roomier=m.roomier + edge) for m, edge in zip(machines, edges, strict=False)
    ]
    columns: list[Any] = [np.concatenate([machine[k] for machine in machines]) for k in range(6)]
    return Shop(jobs, ovens, Machine._make([*columns, *machines[0][6:]]), setup_time, setup_cost)


@inline
def timed(
    machine: Machine, window: int, last_window: int, ready: float, setup: float, length: float
) -> tuple[float, float, int]:
    """A batch's start, end and window, looking from `window` on. Its set-up lies in that window."""
    if machine.shuts[window] <= ready:
        window = floats.first_above(machine.shuts, window, last_window, ready)
    while True:
        start = max(ready, (machine.opens[window] + setup) * SHRINK)
        if start <= machine.shuts[window]:
            end = floats.end_from(machine, start, window, length)
            if end <= machine.limits[window]:
                return start, end, window
        window += 1
        while machine.rooms[window] < length + setup - 1e-14 * (abs(length) + setup):
            window = machine.roomier[window]


class Layout(NamedTuple):
    """A plan as each job's oven, and its batch's place there."""

    oven: Ints
    slot: Ints

    def plan(self, ticks: Ticks) -> Plan:
        by_oven: list[dict[int, list[int]]] = [{} for _ in ticks.timelines]
        for job in np.argsort(self.slot, kind="stable").tolist():
            by_oven[self.oven[job]].setdefault(self.slot[job], []).append(job)
        return ticks.shop_plan([batches.values() for batches in by_oven])


def layout_of(ticks: Ticks, plan: Plan) -> Layout:
    index = {job.name: k for k, job in enumerate(ticks.jobs)}
    found = Layout(*np.zeros((2, len(index)), np.int64))
    for oven, batches in enumerate(plan.values() if isinstance(plan, Mapping) else [plan]):
        jobs = [index[job.name] for batch in batches for job in batch]
        found.oven[jobs], found.slot[jobs] = oven, [k for k, b in enumerate(batches) for _ in b]
    return found
