"""The tuned path for sums: floats narrow down where the cuts can be, and exact labels choose.

Each level solves a relaxation in which stages are gathered into blocks and close labels merge. Its
backward pass drops the blocks that no plan under the ceiling cuts in, and bounds the cost to go for
the next, finer level. The last level is not relaxed. docs/methods/fast.md has the argument.

The *ceiling* is just above the cost of a known plan, so a dearer plan is of no interest. The *cost
to go* is what the stages after a label will cost. `passes` has the blocks, labels and levels.
"""

from fractions import Fraction
from functools import cache
from math import inf

import numpy as np

from pbsched.solvers.budget import BestSoFar, Budget, Stop
from pbsched.solvers.exact.unbounded import labels
from pbsched.solvers.exact.unbounded.cutting import Cutting
from pbsched.solvers.exact.unbounded.passes import (
    NOWHERE,
    Arcs,
    Block,
    Label,
    Level,
    Stages,
    backward,
    forward,
)
from pbsched.solvers.jit import record_array
from pbsched.solvers.kernel.floats import (
    Floats,
    Ints,
    costs_at,
    costs_of,
    machine_of,
    owners,
    times,
)
from pbsched.solvers.kernel.ticks import AGREE, Ticks
from pbsched.solvers.records import NONE, Table

METHOD = "compiled labels"
MAX_LABELS = 3_000_000  # For one level. Two levels and the scratch arrays then take about 500 MB.
FIRST_BLOCKS = 32
SPLIT = 3  # Each level's blocks are this many times finer.
WIDTH = 4  # Labels a block in the search for a good plan.
SLACK_SHARE = 1 / 128  # Labels merge if their costs differ by this share of `high - low`.
TIE = 1e-12  # Costs this close, relative to the best plan's, are one label.
SURE_WORK = 20_000  # Near-ties are all compared exactly while that prices at most this many jobs.


class Refinement:
    """A refinement works through the levels of one solve.

    At any moment `cuts` is its best plan, `high` is that plan's cost, and `low` is its bound. Both
    are floats, and leave out the `floor`, which is what the jobs pay whenever they end. With
    `sure`, no plan that ties is dropped, so the answer is the very one that exact labels alone
    give.
    """

    def __init__(
        self, ticks: Ticks, cuts: list[int], budget: Budget, epsilon: float, *, sure: bool
    ) -> None:
        self.ticks, self.budget, self.epsilon = ticks, budget, epsilon
        by_job = costs_of(ticks, above_floor=True)
        afters, rank = np.unique(by_job.after, return_inverse=True)
        # The same lines of cost, by stage and not by job. Stage 0 has none.
        costs = by_job._replace(first=by_job.first[[0, *ticks.edges]])
        bases, firm = times(ticks, ticks.stage_bases), times(ticks, ticks.stage_firm)
        # A stage is spent after its last jump in cost. It never is if its cost has a slope, if it
        # has a firm date, or if ties must be kept.
        spent = np.where(sure | (firm < inf), inf, -1.0)
        np.maximum.at(spent, owners(costs), np.where(costs.slope == 0, costs.after, inf))
        tree, rank = np.empty((2, len(afters) + 1)), rank.astype(np.int64)
        self.stages = Stages(machine_of(ticks), costs, bases, firm, spent, afters, rank, *tree)
        self.floor, self.low = sum(lines[0][2] for lines in ticks.lines), 0.0
        self.start_from(cuts)
        self._make_room(1 << 14)

    def start_from(self, cuts: list[int]) -> None:
        """Take this as the best plan, and its exact cost as the ceiling."""
        self.cuts, self.high = cuts, self.above_floor(self.ticks.score(cuts)[0])
        self.ceiling = self.high * (1 + AGREE)

    def _make_room(self, room: int) -> None:
        """Allow a level this many labels, within the limit."""
        self.room = min(room, MAX_LABELS)
        self.scratch = Arcs(np.empty(self.room, np.int64), *np.empty((3, self.room)))

    def above_floor(self, cost: int | float) -> float:
        """Return how far an exact cost is above what the jobs pay whenever they end."""
        return inf if cost == inf else (cost - self.floor) / self.ticks.cost_unit

    def run(self, *, trusting: bool) -> Level | None:
        """Refine down to the last level, or return None as soon as a plan is within epsilon.

        `trusting` lets the float cost of a plan lower the ceiling.
        """
        ticks = self.ticks
        share, cells = self._shares(), FIRST_BLOCKS
        # The start and the last stage are each a block by themselves, at every level.
        inside = np.zeros(ticks.stages + 1, np.int64)
        inside[0], inside[-1] = 1, 2
        blocks = _split(inside, share * cells)
        blocks["up"] = np.arange(len(blocks))
        guide = _knowing_nothing(blocks)
        ratio = float(labels.step_ratio(Fraction(self.epsilon), ticks.stages))
        slack = inf
        while True:
            # A narrow pass seeks a better real plan, and then a relaxed one raises the bound.
            plans, _ = self._forward(blocks, guide, WIDTH, 0.0, 1.0)
            self._offer(plans, trusting)
            if self._close_enough():
                return None
            tie = TIE * self.high
            slack = max(tie, min(slack / 2, (self.high - self.low) * SLACK_SHARE))
            level, lost = self._forward(blocks, guide, 0, slack, ratio)
            if not (ends := _complete(level)):  # Floats misjudged the ceiling's plan.
                return level
            self.low = max(self.low, level.labels[ends[-1]].cost)
            # Nothing is relaxed once each block is one stage, and only ties have merged.
            last = lost <= 2 * tie and (blocks["low"] == blocks["high"]).all()
            if last:
                self._offer(level, trusting)
            if self._close_enough():
                return None
            self._backward(level)
            if last:
                return level
            self.low = max(self.low, min(level.labels[0].to_go, self.high))
            # Split only the blocks from which a plan under the ceiling can go on, and the last.
            alive = level.blocks["far"] != NONE
            alive[-1] = True
            stage = np.arange(ticks.stages + 1)
            within = np.searchsorted(blocks["low"], stage, "right") - 1
            inside = np.where(alive[within] & (stage <= blocks["high"][within]), within, NONE)
            cells *= SPLIT
            blocks, guide = _split(inside, share * cells), level

    def _shares(self) -> Floats:
        """Return where each stage lies in 0..1, counting half by number and half by likely cost.

        Blocks are equal pieces of that range, so they hold fewer stages where more is at stake.
        """
        stages, count = self.stages, self.ticks.stages + 1
        mass = np.cumsum(abs(costs_at(stages.costs, stages.machine.start + 3 * stages.base_time)))
        return (np.arange(count) / count + mass / max(mass[-1], 1e-200)) / 2

    def _forward(
        self, blocks: Table[Block], guide: Level, width: int, slack: float, ratio: float
    ) -> tuple[Level, float]:
        """Return a level of these blocks with its labels, and what `forward` lost by merging."""
        level, number, lost = Level(blocks.copy(), record_array(Label, self.room)), 0, 0.0
        while number < len(blocks):
            self.budget.tick(number / len(blocks))
            reached, merged = forward(
                self.stages, level, guide, self.scratch, number, self.ceiling, width, slack, ratio
            )
            lost = max(lost, merged)
            if reached != NONE:
                number = reached
            elif self.room < MAX_LABELS:
                self._make_room(4 * self.room)
                grown = record_array(Label, self.room)
                grown[: len(level.labels)] = level.labels
                level = Level(level.blocks, grown)
            else:
                raise Stop("The search reached its memory limit.")
        return level, lost

    def _backward(self, level: Level) -> None:
        """Run the backward pass over the whole level, which can then guide the next."""
        number = len(level.blocks) - 1
        while number != NONE:
            self.budget.tick(1 - number / len(level.blocks))
            number = backward(self.stages, level, self.scratch, number, self.ceiling)

    def _offer(self, level: Level, trusting: bool) -> None:
        """Take the level's cheapest plan, if it beats the best so far."""
        ends = _complete(level)
        if ends and (cost := level.labels[ends[-1]].cost) <= self.high * (1 + 2 * TIE):
            self.cuts, self.high = _cuts_of(level, ends[-1]), cost
            if trusting:
                self.ceiling = min(self.ceiling, cost * (1 + AGREE))

    def _close_enough(self) -> bool:
        """Return whether the best plan is within epsilon of the bound, also in exact numbers."""
        goal = self.low * (1 + self.epsilon) * (1 - AGREE)
        return bool(
            self.epsilon
            and self.high <= goal
            and self.above_floor(self.ticks.score(self.cuts)[0]) <= goal
        )

    def bound(self) -> Fraction:
        """Return the lower bound so far, in the objective's own unit."""
        return self.ticks.value(self.floor) + Fraction(self.low * (1 - TIE))

    def arcs(self, level: Level, most_work: float) -> dict[int, list[int]] | None:
        """Return the batches that a plan under the ceiling may use, unless they are too many.

        They are in the form of `labels.Arcs`. Their work is the number of jobs in them all.
        """
        edges, work = self.ticks.edges, 0
        alive = np.flatnonzero(level.blocks["far"] != NONE)[::-1]
        stages, near, far = (level.blocks[name][alive] for name in ("high", "near", "far"))
        arcs = {}
        for stage in [self.ticks.stages, *stages[:-1].tolist()]:
            if sources := stages[(near <= stage) & (stage <= far)].tolist():
                arcs[stage] = sources
                work += sum(edges[stage] - edges[after] for after in sources)
                if work > most_work:
                    return None
        return arcs


def _split(inside: Ints, place: Floats) -> Table[Block]:
    """Return as blocks the runs of stages that share their `place`, rounded down.

    A run also ends with the guide's block that it is `inside`. Stages inside NONE are left out.
    """
    changes = (np.diff(inside) != 0) | (np.diff(np.floor(place)) != 0)
    low = np.append(0, np.flatnonzero(changes) + 1)
    high = np.append(low[1:], len(inside)) - 1
    kept = inside[low] != NONE
    blocks = record_array(Block, kept.sum())
    blocks["low"], blocks["high"], blocks["up"] = low[kept], high[kept], inside[low[kept]]
    return blocks


def _knowing_nothing(blocks: Table[Block]) -> Level:
    """Return a guide whose blocks share one label, which rules nothing out."""
    guide = Level(blocks.copy(), record_array(Label, 1))
    guide.blocks["stop"], guide.labels["far"] = 1, NOWHERE
    return guide


def _complete(level: Level) -> range:
    """Return the labels of the last block, which are whole plans. The last is the cheapest."""
    return range(level.blocks[-1].first, level.blocks[-1].stop)


def _cuts_of(level: Level, label: int) -> list[int]:
    """Return the stages at which the plan that leads to this label closes its batches."""
    chain, parent = [], level.labels["parent"]
    while label > 0:
        chain.append(label)
        label = parent[label]
    blocks = np.searchsorted(level.blocks["stop"], chain[::-1], "right")
    return [*map(int, level.blocks["high"][blocks])]


def solve(ticks: Ticks, cuts: list[int], budget: Budget, epsilon: Fraction, sure: bool) -> Cutting:
    """Return the best plan, or one within 1 + epsilon. With `sure`, near-ties compare exactly."""
    search = Refinement(ticks, cuts, budget, float(epsilon), sure=sure)
    value_of = cache(lambda cuts: ticks.value(ticks.score(list(cuts))[0]))
    budget.follow(
        lambda: BestSoFar(value_of(tuple(search.cuts)), search.bound(), ticks.plans(search.cuts))
    )
    note = ""
    try:
        for trusting in (True, False):
            if (level := search.run(trusting=trusting)) is None:
                break
            if best := _choose(search, level, sure):
                return best
            # Rounding made a plan seem cheaper than it is, so the ceiling was too low. Go again,
            # under one that is the exact cost of a real plan.
            cuts = min(search.cuts, cuts, key=ticks.score)
            search.start_from(cuts)
    except Stop as stop:
        note = str(stop)
    plan = min(search.cuts, cuts, key=ticks.score)
    return Cutting(METHOD, plan, bound=search.bound(), note=note)


def _choose(search: Refinement, level: Level, sure: bool) -> Cutting | None:
    """Return the optimal plan, or None if the ceiling was too low to prove one."""
    ticks = search.ticks
    if not _complete(level):
        return None
    arcs = search.arcs(level, inf if sure else SURE_WORK + len(ticks.jobs))
    if arcs is None:
        # Too many ties to list. The last labels will do, if each is what the floats took it for.
        last = [k for k in _complete(level) if level.labels[k].cost <= search.ceiling]
        scored = [(*ticks.score(cuts), cuts) for cuts in (_cuts_of(level, k) for k in last)]
        if scored and all(
            search.above_floor(cost) <= level.labels[k].cost * (1 + AGREE)
            and end / ticks.unit <= level.labels[k].time * (1 + TIE)
            for k, (cost, end, _) in zip(last, scored, strict=True)
        ):
            cost, _, cuts = min(scored)
            value = ticks.value(cost)
            low = ticks.value(search.floor) + Fraction(
                level.labels[last[-1]].cost * (1 - TIE / 100)
            )
            # Values are multiples of the step, so none lies in a gap that is less than one.
            if value - low < ticks.step or value - low <= ticks.tolerance(value):
                return Cutting(METHOD, cuts, True, low if ticks.tolerance(value) else None)
        arcs = search.arcs(level, inf)
    front = labels.Search(ticks, search.budget).run(arcs)
    if not front:
        return None
    search.cuts = labels.trail(front[-1])
    proven = search.above_floor(front[-1][1]) <= search.ceiling * (1 - TIE)
    return Cutting(METHOD, search.cuts, proven=True) if proven else None
