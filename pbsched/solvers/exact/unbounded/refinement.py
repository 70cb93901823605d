"""The tuned path for sums: floats narrow down where the cuts can be, and exact labels choose.

Each level solves a relaxation in which stages are gathered into blocks and close labels merge. Its
backward pass drops the blocks that no plan under the ceiling cuts in, and bounds the cost to go for
the next, finer level. The last level is not relaxed. docs/methods/fast.md has the argument.
"""

from fractions import Fraction
from functools import cache
from math import inf
from typing import Any

import numpy as np

from pbsched.solvers.budget import BestSoFar, Budget, Stop
from pbsched.solvers.exact.unbounded import labels
from pbsched.solvers.exact.unbounded.passes import (
    NOWHERE,
    Level,
    Scratch,
    Stages,
    backward,
    forward,
)
from pbsched.solvers.kernel.floats import Floats, Ints, costs_of, machine_of, times
from pbsched.solvers.kernel.ticks import AGREE, Ticks
from pbsched.solvers.result import Found

METHOD = "compiled labels"
MAX_LABELS = 3_000_000  # For one level. Two levels and the scratch arrays then take about 500 MB.
FIRST_BLOCKS = 32
SPLIT = 3  # Each level's blocks are this many times finer.
WIDTH = 4  # Labels a block in the search for a good plan.
SLACK_SHARE = 1 / 128  # Labels merge if their costs differ by this share of the open gap.
TIE = 1e-12  # Costs this close, relative to the best plan's, are one label.
SURE_WORK = 20_000  # Near-ties are all compared exactly while that prices at most this many jobs.


class Refinement:
    """A refinement works through the levels of one solve.

    `cuts` and `low` are its best plan and its bound at any moment.
    """

    def __init__(
        self, ticks: Ticks, cuts: list[int], budget: Budget, epsilon: float, *, sure: bool
    ) -> None:
        self.ticks, self.budget, self.epsilon = ticks, budget, epsilon
        by_job = costs_of(ticks, above_floor=True)
        afters, rank = np.unique(by_job.after, return_inverse=True)
        self.costs = by_job._replace(first=by_job.first[[0, *ticks.edges]])
        self.machine = machine_of(ticks)
        bases, firm = times(ticks, ticks.stage_bases), times(ticks, ticks.stage_firm)
        spent = np.where(sure | (firm < inf), inf, -1.0)
        stage = np.repeat(np.arange(len(firm)), np.diff(self.costs.first))
        np.maximum.at(spent, stage, np.where(by_job.slope == 0, by_job.after, inf))
        self.stages = Stages(bases, firm, spent, afters, rank.astype(np.int64))
        self.floor = sum(lines[0][2] for lines in ticks.lines)
        self.cuts, self.low = cuts, 0.0
        self.high = self.ceiling = self.above_floor(ticks.score(cuts)[0])
        self.ceiling *= 1 + AGREE
        self.room = min(1 << 14, MAX_LABELS)
        self.scratch = self._scratch()

    def above_floor(self, cost: int | float) -> float:
        """Return how far an exact cost is above what the jobs pay whenever they end."""
        return inf if cost == inf else (cost - self.floor) / self.ticks.cost_unit

    def run(self, *, trusting: bool) -> Level | None:
        """Refine down to the last level, or return None as soon as a plan is within epsilon.

        `trusting` lets the float cost of a plan lower the ceiling.
        """
        ticks = self.ticks
        share, cells = self._shares(), FIRST_BLOCKS
        inside = np.zeros(ticks.stages + 1, np.int64)
        inside[0], inside[-1] = 1, 2
        low, high, _ = _split(inside, share * cells)
        guide = _knowing_nothing(low, high)
        blocks = (low, high, guide.up)
        ratio = float(labels.step_ratio(Fraction(self.epsilon), ticks.stages))
        slack = inf
        while True:
            single = bool((blocks[0] == blocks[1]).all())
            plans, _ = self._forward(blocks, guide, WIDTH, 0.0, 1.0)
            self._offer(plans, trusting)
            if self._close_enough():
                return None
            tie = TIE * self.high
            slack = max(tie, min(slack / 2, (self.high - self.low) * SLACK_SHARE))
            level, lost = self._forward(blocks, guide, 0, slack, ratio)
            if level.first[-1] == level.first[-2]:  # Floats misjudged the ceiling's plan.
                return level
            self.low = max(self.low, level.cost[level.first[-1] - 1])
            last = single and lost <= 2 * tie
            if last:
                self._offer(level, trusting)
            if self._close_enough():
                return None
            guide = self._backward(level)
            if last:
                return guide
            self.low = max(self.low, min(guide.to_go[0], self.high))
            alive = guide.block_far >= 0
            alive[-1] = True
            inside = np.full(ticks.stages + 1, -1)
            within = np.searchsorted(guide.low, np.arange(len(inside)), "right") - 1
            kept = alive[within] & (np.arange(len(inside)) <= guide.high[within])
            inside[kept] = within[kept]
            cells *= SPLIT
            blocks = _split(inside, share * cells)

    def _shares(self) -> Floats:
        """Return where each stage lies in 0..1, counting half by number and half by likely cost."""
        costs, count = self.costs, self.ticks.stages + 1
        stage = np.repeat(np.arange(count), np.diff(costs.first))
        end = self.machine.start + 3 * self.stages.base_time[stage]
        likely = np.bincount(
            stage, (costs.slope * end + costs.constant) * (end > costs.after), count
        )
        mass = np.cumsum(abs(likely))
        return (np.arange(count) / count + mass / max(mass[-1], 1e-200)) / 2

    def _scratch(self) -> Scratch:
        tree = np.empty((2, len(self.stages.afters) + 1))
        return Scratch(np.empty(self.room, np.int64), *np.empty((3, self.room)), *tree)

    def _forward(
        self, blocks: tuple[Ints, Ints, Ints], guide: Level, width: int, slack: float, ratio: float
    ) -> tuple[Level, float]:
        count = len(blocks[0])
        level = Level(
            *blocks,
            np.zeros(count + 1, np.int64),
            *np.empty((2, count), np.int64),
            *np.empty((3, self.room)),
            *np.empty((4, self.room), np.int64),
        )
        block, lost = 0, 0.0
        while block < count:
            self.budget.tick(block / count)
            reached, merged = forward(
                self.machine, self.costs, self.stages, level, guide, self.scratch,
                block, self.ceiling, width, slack, ratio,
            )  # fmt: skip
            lost = max(lost, merged)
            if reached < 0:
                level = self._with_more_room(level)
            else:
                block = reached
        return level, lost

    def _with_more_room(self, level: Level) -> Level:
        if self.room >= MAX_LABELS:
            raise Stop("The search reached its memory limit.")
        self.room = min(4 * self.room, MAX_LABELS)
        self.scratch = self._scratch()
        grown: list[Any] = [np.empty(self.room, old.dtype) for old in level[6:]]
        for new, old in zip(grown, level[6:], strict=True):
            new[: len(old)] = old
        return Level(*level[:6], *grown)

    def _backward(self, level: Level) -> Level:
        total, block = level.first[-1], len(level.low) - 1
        level.to_go[:total] = inf
        level.to_go[level.first[-2] : total] = 0.0
        near, far = np.full(total, NOWHERE), np.full(total, -1)
        while block >= 0:
            self.budget.tick(1 - block / len(level.low))
            block = backward(
                self.machine, self.costs, self.stages, level, near, far, self.scratch,
                block, self.ceiling,
            )  # fmt: skip
        filled = np.flatnonzero(np.diff(level.first))
        level.block_near[filled] = np.minimum.reduceat(near, level.first[filled])
        level.block_far[filled] = np.maximum.reduceat(far, level.first[filled])
        return level._replace(near=near, far=far)

    def _offer(self, level: Level, trusting: bool) -> None:
        """Take the level's cheapest plan, if it beats the best so far."""
        label = level.first[-1] - 1
        if label < level.first[-2] or level.cost[label] > self.high * (1 + 2 * TIE):
            return
        self.cuts, self.high = cuts_of(level, label), level.cost[label]
        if trusting:
            self.ceiling = min(self.ceiling, self.high * (1 + AGREE))

    def _close_enough(self) -> bool:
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
        """Return the batches that a plan under the ceiling may use, unless they are too many."""
        edges, work = self.ticks.edges, 0
        alive = np.flatnonzero(level.block_far >= 0)[::-1]
        stages, near, far = level.high[alive], level.block_near[alive], level.block_far[alive]
        arcs = {}
        for stage in [self.ticks.stages, *stages[:-1].tolist()]:
            if sources := stages[(near <= stage) & (stage <= far)].tolist():
                arcs[stage] = sources
                work += sum(edges[stage] - edges[after] for after in sources)
                if work > most_work:
                    return None
        return arcs


def _split(inside: Ints, place: Floats) -> tuple[Ints, Ints, Ints]:
    """Find the runs of stages that share the block they are `inside` and `place` rounded down.

    Returns each run's first and last stage and that block. Stages inside block -1 are left out.
    """
    changes = (np.diff(inside) != 0) | (np.diff(np.floor(place)) != 0)
    low = np.concatenate([[0], np.flatnonzero(changes) + 1])
    high = np.append(low[1:], len(inside)) - 1
    kept = inside[low] >= 0
    return low[kept], high[kept], inside[low[kept]]


def _knowing_nothing(low: Ints, high: Ints) -> Level:
    """Return a guide with one label a block, which rules nothing out."""
    count = len(low)
    index, zeros = np.arange(count + 1), np.zeros(count)
    near, far = np.zeros(count, np.int64), np.full(count, NOWHERE)
    return Level(
        low, high, index[:-1], index, near, far, zeros, zeros, zeros, near, near, far, near
    )


def cuts_of(level: Level, label: int) -> list[int]:
    """Return the stages at which the plan that leads to this label closes its batches."""
    chain = []
    while label > 0:
        chain.append(label)
        label = level.parent[label]
    return [int(level.high[k - 1]) for k in np.searchsorted(level.first, chain[::-1], "right")]


def solve(ticks: Ticks, cuts: list[int], budget: Budget, epsilon: Fraction, sure: bool) -> Found:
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
            # A knife edge: floats liked a plan that is in truth worse. Go again, under a ceiling
            # that is the exact cost of a real plan.
            search.cuts = cuts = min(search.cuts, cuts, key=ticks.score)
            search.high = search.above_floor(ticks.score(cuts)[0])
            search.ceiling = search.high * (1 + AGREE)
    except Stop as stop:
        note = str(stop)
    plan = ticks.plan(min(search.cuts, cuts, key=ticks.score))
    return Found(METHOD, plan, bound=search.bound(), note=note)


def _choose(search: Refinement, level: Level, sure: bool) -> Found | None:
    """Return the optimal plan, or None if the ceiling was too low to prove one."""
    ticks = search.ticks
    if level.first[-1] == level.first[-2]:
        return None
    arcs = search.arcs(level, inf if sure else SURE_WORK + len(ticks.jobs))
    if arcs is None:
        # Too many ties to list. The last labels will do, if each is what the floats took it for.
        last = [k for k in range(*level.first[-2:]) if level.cost[k] <= search.ceiling]
        scored = [(*ticks.score(cuts), cuts) for cuts in (cuts_of(level, k) for k in last)]
        if scored and all(
            search.above_floor(cost) <= level.cost[k] * (1 + AGREE)
            and end / ticks.unit <= level.time[k] * (1 + TIE)
            for k, (cost, end, _) in zip(last, scored, strict=True)
        ):
            cost, _, cuts = min(scored)
            value = ticks.value(cost)
            low = ticks.value(search.floor) + Fraction(level.cost[last].min() * (1 - TIE / 100))
            if value - low < ticks.step or value - low <= ticks.tolerance(value):
                return Found(
                    METHOD, ticks.plan(cuts), True, low if ticks.tolerance(value) else None
                )
        arcs = search.arcs(level, inf)
    front = labels.Search(ticks, search.budget).run(arcs)
    if not front:
        return None
    search.cuts = labels.trail(front[-1])
    proven = search.above_floor(front[-1][1]) <= search.ceiling * (1 - TIE)
    return Found(METHOD, ticks.plan(search.cuts), proven=True) if proven else None
