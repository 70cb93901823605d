"""Labels over subsets in floats. Their plans count only if the exact evaluator agrees."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pbsched.errors import InputError
from pbsched.model import Schedule, evaluate
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.compiled import floats
from pbsched.solvers.compiled.floats import Costs, Floats, Ints, Machine
from pbsched.solvers.compiled.front import undominated
from pbsched.solvers.compiled.jit import SLICE, jit, off_the_clock
from pbsched.solvers.ovens import subsets
from pbsched.solvers.ticks import Ticks

MAX_LABELS = 4_000_000


class Loads(NamedTuple):
    """`subsets.Load` by mask. A set that may not run together has `joiners` of -1."""

    base_time: Floats
    release: Floats
    firm: Floats
    joiners: Ints


class Labels(NamedTuple):
    """The labels of the set `done` are first[done]:first[done+1], earliest first."""

    first: Ints
    time: Floats
    cost: Floats
    parent: Ints


@jit
def _extend(
    machine: Machine, costs: Costs, is_sum: bool, loads: Loads, labels: Labels, done: int
) -> int:
    """Make the labels of one set after another. Returns the next set, or -1 when memory is full."""
    first, time, cost, parent = labels
    steps = 0
    while done < len(loads.joiners) and steps < 4 * SLICE:
        begin = count = first[done]
        mask = done
        while mask:
            steps += 1
            if not loads.joiners[mask] & ~done:
                for label in range(first[done ^ mask], first[(done ^ mask) + 1]):
                    ready = max(time[label], loads.release[mask])
                    end = floats.end_of(
                        machine, ready, floats.window_of(machine, ready), loads.base_time[mask]
                    )
                    if end > loads.firm[mask] or end == np.inf:
                        break
                    if count == len(time):
                        return -1
                    total, rest, job = cost[label], mask, 0
                    while rest:
                        if rest & 1:
                            total = floats.with_job(costs, is_sum, total, job, end)
                        rest, job = rest >> 1, job + 1
                    time[count], cost[count], parent[count] = end, total, label
                    count += 1
                    steps += 8
            mask = (mask - 1) & done
        ends, totals = time[begin:count].copy(), cost[begin:count].copy()
        parents = parent[begin:count].copy()
        count = begin
        for k in undominated(ends, totals):
            time[count], cost[count], parent[count] = ends[k], totals[k], parents[k]
            count += 1
        first[done + 1] = count
        done += 1
    return done


def _search(ticks: Ticks, batches: dict[int, subsets.Load], budget: Budget) -> Labels:
    sets, masks, rows = 1 << len(ticks.jobs), list(batches), batches.values()
    loads = Loads(np.zeros(sets), np.zeros(sets), np.zeros(sets), np.full(sets, -1))
    loads.base_time[masks] = floats.times(ticks, [row.base_time for row in rows])
    loads.release[masks] = floats.times(ticks, [row.release for row in rows]) * floats.SHRINK
    loads.firm[masks] = floats.times(ticks, [row.firm for row in rows])
    loads.joiners[masks] = [row.joiners for row in rows]
    machine, costs = floats.machine_of(ticks), floats.costs_of(ticks)
    time, cost = np.empty((2, MAX_LABELS))
    labels = Labels(np.zeros(sets + 1, np.int64), time, cost, np.empty(MAX_LABELS, np.int64))
    labels.first[1], labels.time[0], labels.cost[0] = 1, machine.start, ticks.nothing
    done = 1
    while done < sets:
        budget.tick(done / sets)
        if (done := _extend(machine, costs, ticks.objective.is_sum, loads, labels, done)) < 0:
            raise Stop("The search reached its memory limit.")
    return labels


def frontier(
    ticks: Ticks, batches: dict[int, subsets.Load], budget: Budget, bound: Fraction | None
) -> list[Schedule] | None:
    """Schedules that cover the frontier or, given a `bound` on the optimum, only its best end.

    None if floats cannot settle that.
    """
    best_only = bound is not None
    with off_the_clock(budget):
        labels = _search(ticks, batches, budget)
    if not best_only and not ticks.fits_floats(labels.time[: labels.first[-1]].max()):
        return None
    # No plan beats the labels in floats, but rounding can make the later of two look cheaper.
    found: list[Schedule] = []
    for label in range(labels.first[-1] - 1, labels.first[-2] - 1, -1):
        if best_only and found and labels.cost[label] > found[-1].value:
            break
        reached, k = [], label
        while k:
            reached.append(int(np.searchsorted(labels.first, k, "right")) - 1)
            k = labels.parent[k]
        plan = subsets.plan_of(ticks, batches, reached[::-1])
        try:
            exact = evaluate(ticks.instance, plan, ticks.objective)
        except InputError:  # A batch does not fit after all.
            return None
        gap = exact.value - Fraction(labels.cost[label])
        same = (
            gap <= floats.AGREE * abs(exact.value)
            or gap * ticks.cost_unit < 1
            or exact.value == bound
        )
        if exact.missed or not same or exact.makespan > labels.time[label] * (1 + floats.AGREE):
            return None
        if best_only and found and exact.value > found[-1].value:
            return None  # It may have hidden a plan that ties.
        found.append(exact)
    return found
