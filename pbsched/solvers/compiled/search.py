"""The local search for large ovens: annealing runs from the best rule of thumb.

Work is counted in steps, not seconds, so the same input, seed and effort give the same plan.
"""

import random
from collections.abc import Iterable
from fractions import Fraction
from math import ceil, floor, inf

import numpy as np

from pbsched.model import Instance, Job
from pbsched.objectives import resolve
from pbsched.schedule import evaluate
from pbsched.solvers.budget import Budget
from pbsched.solvers.compiled import anneal as loops
from pbsched.solvers.compiled.floats import SHRINK, Costs, Ints, costs_of, machine_of, times
from pbsched.solvers.compiled.jit import SLICE, load
from pbsched.solvers.result import Plan
from pbsched.solvers.ticks import Ticks, common_unit

STEPS_A_SECOND = 100_000_000  # Somewhat under what the machine in docs/speed.md does.
RUN_STEPS = 50  # The length of one run, over the number of jobs cubed.
HOT, COLD = 0.8, 0.08  # A run's temperatures, as shares of a typical uphill move.
MARGIN = 0.1
_NO_SAMPLES = np.empty(0)


def prepare(budget: Budget) -> None:
    load(_rehearse, budget)


class LocalSearch:
    def __init__(self, ticks: Ticks, seed: int) -> None:
        self.ticks, self.draw = ticks, random.Random(seed).random
        jobs = len(ticks.jobs)
        self.index = {job.name: k for k, job in enumerate(ticks.jobs)}
        self.row = loops.Row(
            *np.zeros((3, jobs), np.int64),
            *np.zeros((3, 2 * jobs + 2), np.int64),
            *np.zeros((2, 2 * jobs + 2)),
            *np.zeros((2, 2 * jobs + 4), np.int64),
            np.array([int(self.draw() * 2**53), 0, 0, 0, 0, 0, 0]),
        )
        self.goal = loops.Goal(np.zeros(6), np.full(3, inf), np.zeros(jobs, np.int64))
        self.machine, self.oven = machine_of(ticks), _oven_of(ticks)
        self.costs = costs_of(ticks) if ticks.lines else None

    def offer(self, plans: Iterable[Plan]) -> None:
        """Score these plans. The search starts from the best one."""
        slot = np.empty(len(self.index), np.int64)
        for plan in plans:
            for number, batch in enumerate(plan):
                slot[[self.index[job.name] for job in batch]] = number
            if self.costs is None:
                self.costs = _sampled(self.ticks, plan)
            self._resume(slot)

    def _resume(self, slot: Ints) -> None:
        self.row.slot[:] = slot
        loops.settle(self.machine, self.costs, self.oven, self.row, self.goal, 2 * len(slot) + 1)

    def _anneal(self, temperature: float, steps: int, rises=_NO_SAMPLES) -> int:
        return loops.anneal(
            self.machine, self.costs, self.oven, self.row, self.goal, temperature, steps, rises
        )

    def _typical_rise(self, steps: int) -> float:
        """Go downhill from the best plan for a while, and measure the moves that would go up."""
        self._resume(self.goal.best_slot)
        self._anneal(0.0, steps)
        rises = np.empty(2000)
        count = self._anneal(0.0, min(steps, SLICE), rises)
        return (
            float(np.quantile(rises[:count], Q))
            if count
            else 1e-9 * self.goal.weights[loops.PER_MISS]
        )

    def improve(self, budget: Budget, effort: float, bound: float) -> None:
        """Anneal for `effort` seconds' worth of steps, or until the value is down to `bound`."""
        weights, state, jobs = self.goal.weights, self.row.state, len(self.index)
        _, value, makespan = self.goal.best
        if not max(abs(value), makespan) < 1e290:
            return
        scale, makespan = max(abs(value), value - bound) or 1.0, makespan or 1.0
        weights[loops.PER_MISS], weights[loops.PER_DELAY] = 1e4 * scale, 1e5 * scale / makespan
        weights[loops.MARGIN] = scale / jobs
        total = int(effort * STEPS_A_SECOND)
        runs = max(1, total // (RUN_STEPS * max(jobs, 10) ** 3))
        # A run too short for its size must stay cool, or it would lose the start and not recover.
        hot = HOT * min(1.0, total / (RUN_STEPS * jobs**3)) ** 0.33
        for run in range(runs):
            length = total // runs
            weights[loops.HASTE], weights[loops.PER_EXCESS] = 0.0, weights[loops.PER_MISS]
            typical = self._typical_rise(min(length // 20, 2 * SLICE))
            weights[loops.MARGIN] = MARGIN * typical
            weights[loops.TARGET] = self.goal.best[1] - weights[loops.MARGIN]
            weights[loops.HASTE] = HASTE * typical * jobs / makespan
            weights[loops.PER_EXCESS] = 30 * typical / max(self.oven.capacity, 1)
            self._resume(self.goal.best_slot)
            first = typical * hot * (0.5 + self.draw())
            begun, stop = state[loops.STEPS], (run + 1) * length
            while state[loops.STEPS] < stop:
                budget.tick(state[loops.STEPS] / total)
                done = (state[loops.STEPS] - begun) / (stop - begun)
                self._anneal(first * (COLD / HOT) ** done, min(2 * SLICE, length // 200 + 1))
                overfull = state[loops.TRIED_OVERFULL] > OVERFULL * state[loops.TRIED]
                weights[loops.PER_EXCESS] *= 1.2 if overfull else 1 / 1.1
                state[loops.TRIED] = state[loops.TRIED_OVERFULL] = 0
                self._resume(self.row.slot)
            if self.goal.best[0] == 0 and self.goal.best[1] <= bound:
                return

    def plan(self) -> list[list[Job]]:
        batches: dict[int, list[int]] = {}
        for job, slot in enumerate(self.goal.best_slot.tolist()):
            batches.setdefault(slot, []).append(job)
        return [self.ticks.batch(batches[slot]) for slot in sorted(batches)]


HASTE = 0.1
Q = 0.1
OVERFULL = 0.8


def _oven_of(ticks: Ticks) -> loops.Oven:
    jobs, capacity = ticks.jobs, ticks.instance.capacity
    sizes, room = [0] * len(jobs), 0
    if capacity:
        # Sizes too fine for 64 bits are rounded up, so a load that fits here fits in truth.
        unit = min(Fraction(common_unit([capacity, *(job.size for job in jobs)])), 2**60 / capacity)
        sizes, room = [ceil(job.size * unit) for job in jobs], floor(capacity * unit)
    families = {family: k for k, family in enumerate(dict.fromkeys(job.family for job in jobs))}
    return loops.Oven(
        times(ticks, ticks.bases),
        times(ticks, ticks.releases) * SHRINK,
        times(ticks, ticks.firm),
        np.array(sizes, np.int64),
        np.array([families[job.family] for job in jobs], np.int64),
        room,
        ticks.objective.is_sum,
    )


def _sampled(ticks: Ticks, plan: Plan, points: int = 32) -> Costs:
    """A user's cost function as straight lines between samples, up to well past this plan's end."""
    instance, rows = ticks.instance, []
    horizon = 1 + evaluate(instance, plan, "makespan").makespan * Fraction(3, 2)
    for job in ticks.jobs:
        first = instance.earliest_end(job)
        ends = [first + (horizon - first) * Fraction(k, points) ** 2 for k in range(points + 1)]
        x, y = np.array(ends, float), np.array([ticks.objective.cost(job, t) for t in ends], float)
        bends = np.diff(np.diff(y) / np.diff(x), prepend=0.0)
        rows += [(-1.0, 0.0, y[0]), *zip(x[:-1], bends, -bends * x[:-1], strict=True)]
    return Costs(np.arange(len(ticks.jobs) + 1) * (points + 1), *np.array(rows).T.copy())


def _rehearse() -> None:
    instance = Instance([Job("A", 1)])
    search = LocalSearch(Ticks(instance, resolve(instance), depth=1), seed=0)
    search.offer([[instance.jobs]])
    search.improve(Budget(), 1e-5, 0.0)
