"""This module holds the timeline and the costs in floats, rounded in the schedule's favour.

Every end is shrunk by more than the rounding error, and so is every cost. A tie therefore counts
as a fit or as on time, and no float time or cost exceeds the exact one.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pbsched.model.times.timeline import NEVER
from pbsched.solvers.jit import inline, jit
from pbsched.solvers.kernel.ticks import ALWAYS, Ticks

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
SHRINK = 1 - 2.0**-49  # Multiplying by this takes off more than a few roundings can add.


class Machine(NamedTuple):
    """A machine holds the ovens' timelines in floats, laid end to end.

    Ovens with one timeline share its windows. Each timeline ends with a window that never opens.
    The `start` is the first oven's.

    Each array has an entry for each window, as in `Timeline`. A batch may start from `opens` until
    before `shuts`, and must end by the limit. One that starts at s ends at growth·s + length −
    credit, where `growth` is 1 + rate, and the credit is the wear that the last service undid. The
    room is the greatest length that fits, and `roomier` is the next window with more room.
    """

    opens: Floats
    shuts: Floats
    limits: Floats
    credits: Floats
    rooms: Floats
    roomier: Ints
    growth: float
    start: float


class Costs(NamedTuple):
    """These are the jobs' costs, as straight lines in a job's end C.

    Job k's lines are first[k]:first[k+1]. It pays slope·C + constant for each with after < C. So a
    tardiness with the due date 5 and the weight 2 is the line with after 5, slope 2 and constant
    -10. A line whose `after` is -1 is always paid.
    """

    first: Ints
    after: Floats
    slope: Floats
    constant: Floats


def times(ticks: Ticks, values: Sequence[float]) -> Floats:
    """Return times in ticks as an array of floats, in the scenario's own unit."""
    unit = ticks.unit
    return np.array([v / unit if type(v) is int else v for v in values], float)


def machine_of(ticks: Ticks) -> Machine:
    """Return the ovens' timelines in floats."""
    rows: list[tuple[float, ...]] = []
    roomier: list[int] = []
    for line in dict.fromkeys(ticks.timelines):
        roomier += [len(rows) + k for k in (*line.roomier, 0)]
        for window, credit, room in zip(line.windows, line.credits, line.rooms, strict=True):
            # Half a tick early, so that a batch that is ready just as a window shuts misses it.
            rows.append((window.opens, 2 * window.shuts - 1, window.limit, credit, room))
        rows.append((NEVER, NEVER, NEVER, 0, NEVER))
    opens, twice_shuts, limits, credits, rooms = (
        times(ticks, column) for column in zip(*rows, strict=True)
    )
    growth, start = float(1 + ticks.instance.rate), ticks.start / ticks.unit * SHRINK
    shuts = twice_shuts / 2
    return Machine(opens, shuts, limits, credits, rooms, np.array(roomier, np.int64), growth, start)


def costs_of(ticks: Ticks, *, above_floor: bool = False) -> Costs:
    """Return the jobs' costs. `above_floor` leaves out what each job pays whenever it ends."""
    unit, cost_unit = ticks.unit, ticks.cost_unit
    per_slope = cost_unit // unit
    first, rows = [0], []
    for lines in ticks.lines:
        for after, slope, constant in lines[1:] if above_floor and not lines[0][1] else lines:
            if slope or constant or not ticks.objective.is_sum:
                since = -1.0 if after == ALWAYS else after / unit
                rows.append((since, slope / per_slope, constant / cost_unit))
        first.append(len(rows))
    table = np.array(rows, float).reshape(-1, 3).T.copy()
    # Slopes and constants are lowered by more than a sum of all the lines can be rounded up.
    table[1:] -= abs(table[1:]) * (len(rows) + 8) * 2.0**-52
    return Costs(np.array(first, np.int64), *table)


def owners(costs: Costs) -> Ints:
    """Return the job that each line belongs to."""
    return np.repeat(np.arange(len(costs.first) - 1), np.diff(costs.first))


def joined(one: Costs, other: Costs) -> Costs:
    """Return the costs in which each job pays its lines of `one`, and then those of the `other`."""
    order = np.argsort(np.append(owners(one), owners(other)), kind="stable")
    lines = (np.append(a, b)[order] for a, b in zip(one[1:], other[1:], strict=True))
    return Costs(one.first + other.first, *lines)


def costs_at(costs: Costs, ends: Floats) -> Floats:
    """Return what each job costs if it ends at its time in `ends`."""
    job = owners(costs)
    lines = (costs.slope * ends[job] + costs.constant) * (ends[job] > costs.after)
    return np.bincount(job, lines, len(ends)).astype(float)


@inline
def first_above(values: Floats, k: int, stop: int, x: float) -> int:
    """Return the first index from k on whose value is above x, or `stop`. It is quick near k."""
    step = 1
    while k + step <= stop and values[k + step - 1] <= x:
        k += step
        step *= 2
    while step > 1:
        step //= 2
        if k + step <= stop and values[k + step - 1] <= x:
            k += step
    return k


@inline
def window_of(machine: Machine, time: float) -> int:
    """Return the first window that shuts after `time`."""
    return first_above(machine.shuts, 0, len(machine.shuts) - 1, time)


@inline
def end_from(machine: Machine, start: float, window: int, base_time: float) -> float:
    """Return the end of a batch that starts then, rounded down, whether it fits or not."""
    credit = machine.credits[window]
    low = base_time - credit - (abs(base_time) + abs(credit)) * (1 - SHRINK)
    return float(max(machine.growth * start * SHRINK + low, start * SHRINK))


@inline
def end_of(machine: Machine, ready: float, window: int, base_time: float) -> float:
    """Return the end, perhaps infinite, of a batch that is `ready` by the end of this window."""
    end = end_from(machine, max(ready, machine.opens[window]), window, base_time)
    if end > machine.limits[window]:
        window += 1
        while machine.rooms[window] < base_time:
            window = machine.roomier[window]
        end = end_from(machine, machine.opens[window], window, base_time)
    return end


@inline
def cost_of(costs: Costs, first_job: int, stop_job: int, end: float) -> float:
    """Return the sum of these jobs' costs if they end at `end`."""
    total = 0.0
    for line in range(costs.first[first_job], costs.first[stop_job]):
        if end > costs.after[line]:
            total += costs.slope[line] * end + costs.constant[line]
    return total


@inline
def deadline(costs: Costs, job: int, most: float) -> float:
    """Return the last time at which the job costs at most `most`, or below 0 if it never does.

    The job's lines must be in order of their `after`.
    """
    slope, constant, since = 0.0, 0.0, -1.0
    for line in range(costs.first[job], costs.first[job + 1]):
        after = costs.after[line]
        if after >= 0 and slope * after + constant > most and line > costs.first[job]:
            break
        slope, constant, since = slope + costs.slope[line], constant + costs.constant[line], after
    else:
        if costs.first[job] == costs.first[job + 1] or (slope <= 0 and constant <= most):
            return np.inf
    return max(since, (most - constant) / slope) if slope > 0 else since


@jit
def deadlines(costs: Costs, most: float) -> Floats:
    """Return for each job the last time at which it costs no more than `most`, rounded up."""
    found = np.empty(len(costs.first) - 1)
    for job in range(len(found)):
        found[job] = deadline(costs, job, most) * (1 + 1e-13)
    return found
