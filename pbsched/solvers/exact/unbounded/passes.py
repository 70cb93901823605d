"""The forward and backward passes of `refinement`, over one level of blocks and labels."""

from typing import NamedTuple

import numpy as np

from pbsched.solvers.exact.unbounded.front import undominated
from pbsched.solvers.jit import SLICE, inline, jit, jit_no_arrays
from pbsched.solvers.kernel import floats
from pbsched.solvers.kernel.floats import Costs, Floats, Ints, Machine

NOWHERE = 1 << 60


class Stages(NamedTuple):
    """This is the instance by stage.

    `afters` holds the distinct times at which lines begin, and `rank` each line's place in it.

    Past `spent`, a stage's jobs cost all that they can. A batch of only such jobs might as well
    join the next one.
    """

    base_time: Floats
    firm: Floats
    spent: Floats
    afters: Floats
    rank: Ints


class Level(NamedTuple):
    """A level is one relaxation: the stages gathered into blocks, and each block's labels.

    Block b offers one cut at any stage in low[b]..high[b], and lies in the guide's block up[b].

    Its labels are first[b]:first[b+1], earliest first. A label's next cut lies in near..far, and
    `to_go` bounds what the jobs after its block cost, from its time or any later one.
    """

    low: Ints
    high: Ints
    up: Ints
    first: Ints
    block_near: Ints
    block_far: Ints
    time: Floats
    cost: Floats
    to_go: Floats
    window: Ints
    near: Ints
    far: Ints
    parent: Ints


class Scratch(NamedTuple):
    """This is the working room for the arcs into one block, and a Fenwick tree of their lines."""

    source: Ints
    end: Floats
    cost: Floats
    to_go: Floats
    slopes: Floats
    constants: Floats


@jit_no_arrays
def _arcs_into(
    machine: Machine,
    costs: Costs,
    stages: Stages,
    level: Level,
    block: int,
    base_time: float,
    guide_time: Floats,
    guide_to_go: Floats,
    ceiling: float,
    out: Scratch,
) -> tuple[int, int]:
    """List the batches that close in `block` and may cost at most `ceiling` in all.

    Returns how many there are, and the steps taken.
    """
    low, high, up = level.low[block], level.high[block], level.up[block]
    time, cost, near, far, window = level.time, level.cost, level.near, level.far, level.window
    slopes, constants, afters = out.slopes, out.constants, stages.afters
    slopes[:] = 0.0
    constants[:] = 0.0
    count, steps, covered, firm = 0, block + len(slopes) // 16, high, np.inf
    seen, spent = high, np.inf if block == len(level.low) - 1 else -1.0
    for source in range(block - 1, -1, -1):
        sibling = level.up[source] == up
        if not sibling and (level.block_near[source] > high or level.block_far[source] < low):
            continue
        while covered > level.high[source]:
            firm = min(firm, stages.firm[covered])
            for line in range(costs.first[covered], costs.first[covered + 1]):
                k = stages.rank[line] + 1
                while k < len(slopes):
                    slopes[k] += costs.slope[line]
                    constants[k] += costs.constant[line]
                    k += k & -k
                steps += 1
            covered -= 1
        while seen > level.low[source] and spent < np.inf:
            seen, spent = seen - 1, max(spent, stages.spent[seen])
        guide, rank, slope, constant = 1, 0, 0.0, 0.0
        for label in range(level.first[source], level.first[source + 1]):
            if not sibling and (near[label] > high or far[label] < low):
                continue
            steps += 1
            end = floats.end_of(machine, time[label], window[label], base_time)
            guide = floats.first_above(guide_time, guide, len(guide_time), end)
            to_go = guide_to_go[guide - 1]
            if end > min(firm, spent) or end == np.inf or to_go == np.inf:
                break
            if rank < len(afters) and afters[rank] < end:
                rank = floats.first_above(afters, rank, len(afters), np.nextafter(end, -1.0))
                k, slope, constant = rank, 0.0, 0.0
                while k:
                    slope += slopes[k]
                    constant += constants[k]
                    k &= k - 1
            batch = max(slope * end + constant, 0.0)
            if cost[label] + batch + to_go <= ceiling:
                out.source[count], out.end[count] = label, end
                out.cost[count], out.to_go[count] = batch, to_go
                count += 1
    return count, steps


@inline
def _rest(
    machine: Machine, costs: Costs, stages: Stages, after: int, last: int, time: float
) -> float:
    """Return the least that stages after+1..last cost if the machine is free at `time`."""
    if after == last:
        return 0.0
    end = floats.end_of(machine, time, floats.window_of(machine, time), stages.base_time[after + 1])
    return np.inf if end == np.inf else floats.cost_of(costs, after + 1, last + 1, end)


@inline
def _inherit_reach(level: Level, block: int, guide: Level) -> None:
    """Give a block's labels the range of next cuts that the guide allows them.

    A label stands for all times up to the next one's, so it reaches where their guides do.
    """
    k, stop = guide.first[level.up[block]], guide.first[level.up[block] + 1]
    last = level.first[block + 1] - 1
    level.block_near[block], level.block_far[block] = NOWHERE, -1
    for label in range(level.first[block], last + 1):
        until = level.time[label + 1] if label < last else np.inf
        k = floats.first_above(guide.time, k + 1, stop, level.time[label]) - 1
        near, far = guide.near[k], guide.far[k]
        while k + 1 < stop and guide.time[k + 1] < until:
            k += 1
            near, far = min(near, guide.near[k]), max(far, guide.far[k])
        level.near[label], level.far[label] = near, far
        level.block_near[block] = min(level.block_near[block], near)
        level.block_far[block] = max(level.block_far[block], far)


@jit
def forward(
    machine: Machine,
    costs: Costs,
    stages: Stages,
    level: Level,
    guide: Level,
    out: Scratch,
    block: int,
    ceiling: float,
    width: int,
    slack: float,
    ratio: float,
) -> tuple[int, float]:
    """Make the labels of one block after another, from `block`, for one slice of time.

    With a `width`, the labels are real plans that cut at each block's top, and only that many
    promising ones stay. Without, they bound all plans: a batch takes its block's least base time,
    and neighbours within `slack` or `ratio` in cost merge, to the earliest time and least cost.

    Returns the next block, or -1 if the labels fill their arrays, and the largest cost that a
    merge gave away beyond `ratio`.
    """
    steps, lost = 0, 0.0
    while block < len(level.low) and steps < SLICE:
        begin = label = level.first[block]
        if block == 0:
            level.time[0], level.cost[0], level.parent[0] = machine.start, 0.0, -1
            label += 1
        else:
            up, high = level.up[block], level.high[block]
            a, b = guide.first[up], guide.first[up + 1]
            base_time = stages.base_time[high if width else level.low[block]]
            rest = _rest(machine, costs, stages, high, guide.high[up], guide.time[a])
            count, work = _arcs_into(
                machine, costs, stages, level, block, base_time,
                guide.time[a:b], guide.to_go[a:b], ceiling - rest, out,
            )  # fmt: skip
            for k in range(count):
                out.cost[k] += level.cost[out.source[k]]
            front = undominated(out.end[:count], out.cost[:count])
            if begin + len(front) > len(level.time):
                return -1, lost
            steps += work + len(front) * (costs.first[guide.high[up] + 1] - costs.first[high + 1])
            head, group = np.inf, -1
            for place in range(len(front)):
                k = front[place]
                rest = _rest(machine, costs, stages, high, guide.high[up], out.end[k])
                cost, estimate = out.cost[k], out.cost[k] + rest + out.to_go[k]
                if estimate > ceiling:
                    continue
                if width:
                    if place * width // len(front) == group:
                        if estimate >= head:
                            continue
                        label -= 1
                    head, group = estimate, place * width // len(front)
                elif head <= max(cost + slack, cost * ratio):
                    level.cost[label - 1] = cost
                    lost = max(lost, head - cost * ratio)
                    continue
                else:
                    head = cost
                level.time[label], level.cost[label] = out.end[k], cost
                level.parent[label] = out.source[k]
                label += 1
        for k in range(begin, label):
            level.window[k] = floats.window_of(machine, level.time[k])
        level.first[block + 1] = label
        _inherit_reach(level, block, guide)
        block += 1
    return block, lost


@jit
def backward(
    machine: Machine,
    costs: Costs,
    stages: Stages,
    level: Level,
    near: Ints,
    far: Ints,
    out: Scratch,
    block: int,
    ceiling: float,
) -> int:
    """Fill in `to_go`, and in `near` and `far` the reach that is still of use, from `block` down.

    A batch's end is rounded down to the time of a label. Returns the next block, or -1 when done.
    """
    steps = 0
    while block >= 0 and steps < SLICE:
        a, b = level.first[block], level.first[block + 1]
        for label in range(b - 2, a - 1, -1):
            level.to_go[label] = min(level.to_go[label], level.to_go[label + 1])
        if block and a < b and level.to_go[a] < np.inf:
            count, work = _arcs_into(
                machine, costs, stages, level, block, stages.base_time[level.low[block]],
                level.time[a:b], level.to_go[a:b], ceiling, out,
            )  # fmt: skip
            steps += work
            for k in range(count):
                label = out.source[k]
                level.to_go[label] = min(level.to_go[label], out.cost[k] + out.to_go[k])
                near[label], far[label] = level.low[block], max(far[label], level.high[block])
        block -= 1
    return block
