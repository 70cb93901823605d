"""The forward and backward passes of `refinement`, over one level of blocks and labels."""

from typing import NamedTuple

import numpy as np

from pbsched.solvers.exact.unbounded.front import undominated
from pbsched.solvers.jit import SLICE, inline, jit, jit_no_arrays
from pbsched.solvers.kernel import floats
from pbsched.solvers.kernel.floats import Costs, Floats, Ints, Machine
from pbsched.solvers.records import NONE, Record, Table

NOWHERE = 1 << 60  # A range from `near` NOWHERE to `far` NONE is empty.


class Stages(NamedTuple):
    """This is the instance by stage, with room for a Fenwick tree of its lines of cost.

    `afters` holds the distinct times at which lines begin, and `rank` each line's place in it. The
    tree is `slopes` and `constants`. It sums the lines of a batch that have begun by a given end.

    Past `spent`, a stage's jobs cost all that they can. A batch of only such jobs might as well
    join the next one.
    """

    machine: Machine
    costs: Costs
    base_time: Floats
    firm: Floats
    spent: Floats
    afters: Floats
    rank: Ints
    slopes: Floats
    constants: Floats


class Block(Record):
    """A block is the stages from `low` to `high`, among which a plan may close one batch."""

    low: int
    high: int
    up: int  # The block of the guide that it lies in.
    first: int  # Its labels run from here up to `stop`, earliest first.
    stop: int
    near: int  # The next cut of any of them lies from here to `far`.
    far: int


class Label(Record):
    """A label is a way to run the stages up to its block's cut, known by its `time` and `cost`."""

    time: float
    cost: float
    to_go: float  # A bound on what the later jobs cost, from its time or any later one.
    window: int  # The first of the oven's windows that shuts after its time.
    parent: int  # The label that it extends.
    near: int  # Its next cut lies from here to `far`.
    far: int
    next_near: int  # The part of that range which the backward pass has found to be of use.
    next_far: int


class Level(NamedTuple):
    """A level is one relaxation. The level before it, with coarser blocks, is its *guide*."""

    blocks: Table[Block]
    labels: Table[Label]


class Arcs(NamedTuple):
    """This is the room for the batches that close in one block, each after a `source` label.

    By batch, it has the end, the cost, and a bound on the cost to go after it.
    """

    source: Ints
    end: Floats
    cost: Floats
    to_go: Floats


@jit_no_arrays
def _arcs_into(
    stages: Stages,
    level: Level,
    number: int,
    base_time: float,
    guides: Table[Label],
    ceiling: float,
    arcs: Arcs,
) -> tuple[int, int]:
    """List in `arcs` the batches that close in a block and may cost at most `ceiling` in all.

    The `guides` are labels, earliest first, whose `to_go` bounds the cost after such a batch. The
    blocks where it may begin are taken from the last back, so it only grows, and the tree holds the
    lines of its stages after `covered`. Return how many batches there are, and the work done.
    """
    block, costs, times = level.blocks[number], stages.costs, guides["time"]
    slopes, constants, afters = stages.slopes, stages.constants, stages.afters
    slopes[:] = constants[:] = 0.0
    count, steps, covered, firm = 0, number + len(slopes) // 16, block.high, np.inf
    seen, spent = block.high, np.inf if number == len(level.blocks) - 1 else -1.0
    for source in level.blocks[:number][::-1]:
        # The guide knows nothing of a batch within one of its blocks, so it cannot rule that out.
        sibling = source.up == block.up
        if not sibling and (source.near > block.high or source.far < block.low):
            continue
        while covered > source.high:
            firm = min(firm, stages.firm[covered])
            for line in range(costs.first[covered], costs.first[covered + 1]):
                k = stages.rank[line] + 1
                while k < len(slopes):
                    slopes[k] += costs.slope[line]
                    constants[k] += costs.constant[line]
                    k += k & -k
                steps += 1
            covered -= 1
        while seen > source.low and spent < np.inf:
            seen, spent = seen - 1, max(spent, stages.spent[seen])
        guide, rank, slope, constant = 1, 0, 0.0, 0.0
        for at in range(source.first, source.stop):
            label = level.labels[at]
            if not sibling and (label.near > block.high or label.far < block.low):
                continue
            steps += 1
            end = floats.end_of(stages.machine, label.time, label.window, base_time)
            guide = floats.first_above(times, guide, len(times), end)
            to_go = guides[guide - 1].to_go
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
            if label.cost + batch + to_go <= ceiling:
                arcs.source[count], arcs.end[count] = at, end
                arcs.cost[count], arcs.to_go[count] = batch, to_go
                count += 1
    return count, steps


@inline
def _rest(stages: Stages, after: int, last: int, time: float) -> float:
    """Return the least that stages after+1..last cost if the machine is free at `time`."""
    if after == last:
        return 0.0
    window = floats.window_of(stages.machine, time)
    end = floats.end_of(stages.machine, time, window, stages.base_time[after + 1])
    return np.inf if end == np.inf else floats.cost_of(stages.costs, after + 1, last + 1, end)


@inline
def _widen(target: Block | Label, label: Label) -> None:
    """Let the range of a block's or a label's next cuts take in that of another label."""
    target.near, target.far = min(target.near, label.near), max(target.far, label.far)


@inline
def _finish_labels(machine: Machine, block: Block, own: Table[Label], guides: Table[Label]) -> None:
    """Give a block's new labels their windows, and the range of next cuts that the guide allows.

    A label stands for all times up to the next one's, so it reaches where their guides do.
    """
    block.near, block.far, k = NOWHERE, NONE, 0
    for at, label in enumerate(own):
        label.window, label.to_go = floats.window_of(machine, label.time), np.inf
        label.next_near, label.next_far = NOWHERE, NONE
        until = own[at + 1].time if at + 1 < len(own) else np.inf
        k = floats.first_above(guides["time"], k + 1, len(guides), label.time) - 1
        label.near, label.far = guides[k].near, guides[k].far
        while k + 1 < len(guides) and guides[k + 1].time < until:
            k += 1
            _widen(label, guides[k])
        _widen(block, label)


@jit
def forward(
    stages: Stages,
    level: Level,
    guide: Level,
    arcs: Arcs,
    number: int,
    ceiling: float,
    width: int,
    slack: float,
    ratio: float,
) -> tuple[int, float]:
    """Make the labels of one block after another, from this `number` on, for one slice of time.

    With a `width`, the labels are real plans that cut at each block's top, and only that many
    promising ones stay. Without, they bound all plans: a batch takes its block's least base time,
    and neighbours within `slack` or `ratio` in cost merge, to the earliest time and least cost.

    Return the next block, or NONE if the labels fill their table, and the largest cost that a
    merge gave away beyond `ratio`.
    """
    steps, lost, labels = 0, 0.0, level.labels
    while number < len(level.blocks) and steps < SLICE:
        block = level.blocks[number]
        up = guide.blocks[block.up]
        guides = guide.labels[up.first : up.stop]
        if number == 0:
            labels[0].time, block.stop = stages.machine.start, 1
        else:
            block.first = block.stop = level.blocks[number - 1].stop
            base_time = stages.base_time[block.high if width else block.low]
            # The guide's cost to go begins after its own block. Add the stages up to there.
            rest = _rest(stages, block.high, up.high, guides[0].time)
            count, work = _arcs_into(stages, level, number, base_time, guides, ceiling - rest, arcs)
            for k in range(count):
                arcs.cost[k] += labels[arcs.source[k]].cost
            front = undominated(arcs.end[:count], arcs.cost[:count])
            if block.first + len(front) > len(labels):
                return NONE, lost
            lines = stages.costs.first[up.high + 1] - stages.costs.first[block.high + 1]
            steps += work + len(front) * lines
            # With a width, the front is cut into that many groups. Each keeps the label with the
            # least estimate, which is `head`. Without, `head` is the cost at which a merge began.
            head, group = np.inf, NONE
            for place, k in enumerate(front):
                cost = arcs.cost[k]
                estimate = cost + _rest(stages, block.high, up.high, arcs.end[k]) + arcs.to_go[k]
                if estimate > ceiling:
                    continue
                if width:
                    if place * width // len(front) == group:
                        if estimate >= head:
                            continue
                        block.stop -= 1
                    head, group = estimate, place * width // len(front)
                elif head <= max(cost + slack, cost * ratio):
                    labels[block.stop - 1].cost = cost
                    lost = max(lost, head - cost * ratio)
                    continue
                else:
                    head = cost
                new = labels[block.stop]
                new.time, new.cost, new.parent = arcs.end[k], cost, arcs.source[k]
                block.stop += 1
        _finish_labels(stages.machine, block, labels[block.first : block.stop], guides)
        number += 1
    return number, lost


@jit_no_arrays
def backward(stages: Stages, level: Level, arcs: Arcs, number: int, ceiling: float) -> int:
    """Fill in `to_go`, and narrow each range of next cuts to what is of use, from a block down.

    A batch's end is rounded down to the time of a label. Return the next block, or NONE when done.
    """
    steps = 0
    while number != NONE and steps < SLICE:
        block = level.blocks[number]
        own = level.labels[block.first : block.stop]
        to_go = 0.0 if number == len(level.blocks) - 1 else np.inf
        block.near, block.far = NOWHERE, NONE
        for label in own[::-1]:
            label.to_go = to_go = min(label.to_go, to_go)
            label.near, label.far = label.next_near, label.next_far
            _widen(block, label)
        if number and to_go < np.inf:
            base_time = stages.base_time[block.low]
            count, work = _arcs_into(stages, level, number, base_time, own, ceiling, arcs)
            steps += work
            for k in range(count):
                label = level.labels[arcs.source[k]]
                label.to_go = min(label.to_go, arcs.cost[k] + arcs.to_go[k])
                label.next_near, label.next_far = block.low, max(label.next_far, block.high)
        number -= 1
    return number
