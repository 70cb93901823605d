"""The local search for large ovens: annealing runs from the best rule of thumb.

Work is counted in steps, not seconds, so the same input, seed and effort give the same plan.
"""

import random
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor, inf
from typing import Any

import numpy as np

from pbsched.errors import InputError
from pbsched.model import Job, evaluate
from pbsched.solvers.budget import Budget
from pbsched.solvers.compiled.floats import (
    AGREE,
    SHRINK,
    Costs,
    Ints,
    Machine,
    costs_of,
    machine_of,
    times,
)
from pbsched.solvers.compiled.jit import SLICE, off_the_clock, record
from pbsched.solvers.ovens import annealing, moves
from pbsched.solvers.result import Plan
from pbsched.solvers.ticks import Ticks, common_unit

STEPS_A_SECOND = 80_000_000  # Somewhat under what the machine in docs/speed.md does.
RUN_STEPS = 50  # The length of one run, over the number of jobs cubed.
# In units of a small uphill move: the first temperature of each run in turn, the last of all runs,
# how far below the best value a maximum aims, and the price of one job's share of the makespan.
HOT, COLD, MARGIN, MAKESPAN_PRICE = (2.5, 0.8, 5.0, 1.2), 0.1, 0.1, 0.05
OVERFULL_SHARE = 0.8  # The price of overfilling is steered so that this share of plans do it.
_NO_SAMPLES = np.empty(0)


class LocalSearch:
    def __init__(self, ticks: Ticks, first: Plan, seed: int, budget: Budget) -> None:
        self.ticks = ticks
        jobs = len(ticks.jobs)
        self.index = {job.name: k for k, job in enumerate(ticks.jobs)}
        arrays: list[Any] = [
            *np.zeros((3, jobs), np.int64),
            *np.zeros((3, 2 * jobs + 2), np.int64),
            *np.zeros((2, 2 * jobs + 2)),
            *np.zeros((2, 2 * jobs + 4), np.int64),
            record(moves.STATE),
        ]
        self.row = moves.Row(*arrays)
        self.row.state.random = int(random.Random(seed).random() * 2**53)
        self.goal = annealing.Goal(
            record(annealing.ENERGY), record(annealing.BEST, inf), np.zeros(jobs, np.int64)
        )
        costs = costs_of(ticks) if ticks.lines else _sampled(ticks, first)
        machine, last = _with_overtime(machine_of(ticks))
        self.oven = _oven_of(ticks, last)
        self.problem = machine, costs, self.oven, self.row, self.goal
        with off_the_clock(budget):
            self.offer(first)
            annealing.anneal(*self.problem, 0.0, 0, _NO_SAMPLES)
        self.goal.best_slot[:] = self.row.slot  # Even if its times overflow a float.

    def offer(self, plan: Plan) -> None:
        """The search starts from the best plan offered."""
        slot = np.empty(len(self.index), np.int64)
        numbers = [number for number, batch in enumerate(plan) for _ in batch]
        slot[[self.index[job.name] for batch in plan for job in batch]] = numbers
        self._resume(slot)

    def _resume(self, slot: Ints) -> None:
        self.row.slot[:] = slot
        annealing.settle(*self.problem, 2 * len(slot) + 1)

    def _small_rise(self, steps: int) -> float:
        """Go downhill from the best plan for a while, and measure the moves that would go up."""
        energy, rises = self.goal.energy, np.empty(2000)
        energy.per_makespan, energy.per_excess = 0.0, energy.per_miss
        self._resume(self.goal.best_slot)
        annealing.anneal(*self.problem, 0.0, steps, _NO_SAMPLES)
        if count := annealing.anneal(*self.problem, 0.0, steps, rises):
            return float(np.quantile(rises[:count], 0.1))
        return 1e-9 * float(energy.per_miss)

    def improve(self, budget: Budget, effort: float, bound: float) -> None:
        """Anneal for `effort` seconds' worth of steps, or until the value is down to `bound`."""
        energy, state, jobs = self.goal.energy, self.row.state, len(self.index)
        _, value, makespan = self.goal.best
        if not max(abs(value), makespan) < 1e290:
            return
        scale, makespan = max(abs(value), value - bound) or 1.0, makespan or 1.0
        energy.per_miss, energy.per_delay = 1e4 * scale, 1e5 * scale / makespan
        energy.margin = scale / jobs
        total, wanted = int(effort * STEPS_A_SECOND), RUN_STEPS * max(jobs, 10) ** 3
        runs = max(1, total // wanted)
        length = total // runs
        # A run too short for its size must stay cool, or it would lose the start and not recover.
        coolness = min(1.0, total / wanted) ** (1 / 3)
        for run in range(runs):
            rise = self._small_rise(min(length // 40, SLICE))
            energy.margin = MARGIN * rise
            energy.target = self.goal.best.value - MARGIN * rise
            energy.per_makespan = MAKESPAN_PRICE * rise * jobs / makespan
            energy.per_excess = 30 * rise / max(self.oven.capacity, 1)
            self._resume(self.goal.best_slot)
            hot = HOT[run % len(HOT)]
            begun, stop = state.steps, (run + 1) * length
            while state.steps < stop:
                budget.tick(state.steps / total)
                done = (state.steps - begun) / (stop - begun)
                self._slice(
                    rise * coolness * hot * (COLD / hot) ** done, min(SLICE, length // 200 + 1)
                )
                if self.goal.best.missed == 0 and self.goal.best.value <= bound and done > 0.1:
                    return

    def _slice(self, temperature: float, steps: int) -> None:
        state, energy = self.row.state, self.goal.energy
        state.tried = state.tried_overfull = 0
        annealing.anneal(*self.problem, temperature, steps, _NO_SAMPLES)
        too_often = state.tried_overfull > OVERFULL_SHARE * state.tried
        price = energy.per_excess * (1.2 if too_often else 1 / 1.1)
        energy.per_excess = min(price, energy.per_miss)
        self._resume(self.row.slot)

    def plan(self) -> list[list[Job]]:
        batches: dict[int, list[int]] = {}
        for job, slot in enumerate(self.goal.best_slot.tolist()):
            batches.setdefault(slot, []).append(job)
        return [self.ticks.batch(batches[slot]) for slot in sorted(batches)]


def _with_overtime(machine: Machine) -> tuple[Machine, float]:
    """The windows with an endless one after the last limit, and that limit.

    A batch that fits nowhere runs there, and counts as missing a firm date. A batch that is ready
    within rounding of when a window shuts is most likely ready just then, so it misses the window.
    """
    last = machine.limits[-2]
    opens = np.append(machine.opens[:-1], last * (1 + AGREE) + AGREE)
    credits = np.append(machine.credits[:-1], machine.credits[-2])
    return machine._replace(opens=opens, shuts=machine.shuts * (1 - 1e-12), credits=credits), last


def _oven_of(ticks: Ticks, last: float) -> moves.Oven:
    jobs, capacity = ticks.jobs, ticks.instance.capacity
    sizes, room = [0] * len(jobs), 0
    if capacity:
        # Sizes too fine for 64 bits are rounded up, so a load that fits here fits in truth.
        unit = min(Fraction(common_unit([capacity, *(job.size for job in jobs)])), 2**60 / capacity)
        sizes, room = [ceil(job.size * unit) for job in jobs], floor(capacity * unit)
    families = {family: k for k, family in enumerate(dict.fromkeys(job.family for job in jobs))}
    return moves.Oven(
        times(ticks, ticks.bases),
        times(ticks, ticks.releases) * SHRINK,
        np.minimum(times(ticks, ticks.firm), last),
        np.array(sizes, np.int64),
        np.array([families[job.family] for job in jobs], np.int64),
        room,
        ticks.objective.is_sum,
    )


def _sampled(ticks: Ticks, plan: Plan, points: int = 32) -> Costs:
    """A user's cost function as straight lines between samples, up to well past this plan's end."""
    instance, rows = ticks.instance, []
    end = max(map(instance.earliest_end, ticks.jobs))
    with suppress(InputError):
        end = evaluate(instance, plan, "makespan").makespan
    horizon = 1 + end * Fraction(3, 2)
    for job in ticks.jobs:
        first = instance.earliest_end(job)
        ends = [first + (horizon - first) * Fraction(k, points) ** 2 for k in range(points + 1)]
        x, y = np.array(ends, float), np.array([ticks.objective.cost(job, t) for t in ends], float)
        bends = np.diff(np.diff(y) / np.diff(x), prepend=0.0)
        rows += [(-1.0, 0.0, y[0]), *zip(x[:-1], bends, -bends * x[:-1], strict=True)]
    return Costs(np.arange(len(ticks.jobs) + 1) * (points + 1), *np.array(rows).T.copy())
