"""Simulated annealing over batch sequences: a plan's energy, and the loop that tries moves."""

from typing import Any, NamedTuple

import numpy as np

from pbsched.solvers.compiled import floats
from pbsched.solvers.compiled.floats import Costs, Floats, Ints, Machine
from pbsched.solvers.compiled.jit import inline, jit_no_arrays
from pbsched.solvers.ovens.moves import NONE, Oven, Row, draw, link, propose, unlink


class Goal(NamedTuple):
    """What the energy counts beside the cost, and the best plan seen."""

    energy: Any  # A record of ENERGY.
    best: Any  # A record of BEST.
    best_slot: Ints


# A maximum is flat in most moves, so its energy is the jobs' excess over a target, which lies a
# margin below the best value. The rest are prices: of the makespan, of a missed firm date and of
# an overfull batch. Passing through such plans makes it far easier to repack a full oven.
_TERMS = ("target", "margin", "per_makespan", "per_miss", "per_delay", "per_excess")
ENERGY = [(name, float) for name in _TERMS]
BEST = [("missed", float), ("value", float), ("makespan", float)]


@inline
def _run(machine: Machine, oven: Oven, row: Row, slot: int, free: float) -> float:
    job, base_time = row.head[slot], 0.0
    while job != NONE:
        base_time, free = max(base_time, oven.base_time[job]), max(free, oven.release[job])
        job = row.next[job]
    return floats.end_of(machine, free, floats.window_of(machine, free), base_time)


@inline
def _energy(costs: Costs, oven: Oven, row: Row, goal: Goal, slot: int, end: float) -> float:
    job = row.head[slot]
    energy: float = goal.energy.per_excess * max(0, row.load[slot] - oven.capacity)
    while job != NONE:
        if oven.is_sum:
            energy += floats.cost_of(costs, job, job + 1, end)
        elif costs.first[job] < costs.first[job + 1]:
            energy += max(0.0, floats.cost_of(costs, job, job + 1, end) - goal.energy.target)
        if end > oven.firm[job]:
            energy += goal.energy.per_miss + goal.energy.per_delay * (end - oven.firm[job])
        job = row.next[job]
    return energy


@inline
def _rise(
    machine: Machine, costs: Costs, oven: Oven, row: Row, goal: Goal, allowed: float
) -> float:
    """How much the logged move raises the energy. Anything above `allowed` may be an estimate."""
    slots = row.state.slots
    low, high = slots, 0
    for k in range(row.state.logged):
        low = min(low, row.origin[k], row.slot[row.moved[k]])
        high = max(high, row.origin[k], row.slot[row.moved[k]])
    time, energy = row.end[low], row.energy[low]
    for slot in range(low, slots):
        if row.head[slot] != NONE:
            time = _run(machine, oven, row, slot, time)
            energy += _energy(costs, oven, row, goal, slot, time)
            row.state.steps += 1 + row.jobs[slot]
        if slot >= high:
            # The rest is unchanged: it costs the same from the same time, and no less from a later.
            rise: float = energy - row.energy[slot + 1]
            delay = time - row.end[slot + 1]
            if abs(delay) <= 1e-13 * time or (delay > 0 and rise > allowed):
                return rise
    return float(energy - row.energy[slots] + goal.energy.per_makespan * (time - row.end[slots]))


@inline
def _spread(oven: Oven, row: Row, span: int) -> None:
    """Put the plan in `row.slot`, all below `span`, into the odd slots."""
    row.origin[:span] = 0
    for job in range(len(row.slot)):
        row.origin[row.slot[job]] = 1
    slots = 1
    for slot in range(span):
        if row.origin[slot]:
            row.origin[slot], slots = slots, slots + 2
    row.state.slots = slots
    row.head[:slots], row.jobs[:slots], row.load[:slots] = NONE, 0, 0
    for job in range(len(row.slot)):
        link(oven, row, job, row.origin[row.slot[job]])
    row.state.steps += len(row.slot)


@inline
def _record(costs: Costs, oven: Oven, row: Row, goal: Goal) -> bool:
    """Keep the plan if it is the best so far, and say whether it is."""
    missed, value = 0.0, 0.0 if oven.is_sum else -np.inf
    for job in range(len(row.slot)):
        end = row.end[row.slot[job] + 1]
        value = floats.with_job(costs, oven.is_sum, value, job, end)
        missed += end > oven.firm[job]
    row.state.steps += len(row.slot) // 2
    best, makespan, tie = goal.best, row.end[row.state.slots], 1e-11 * abs(value)
    cheaper = value < best.value - tie or (value <= best.value + tie and makespan < best.makespan)
    if missed > best.missed or (missed == best.missed and not cheaper):
        return False
    best.missed, best.value, best.makespan = missed, value, makespan
    for job in range(len(row.slot)):
        goal.best_slot[job] = row.slot[job]
    goal.energy.target = value - goal.energy.margin
    return True


@inline
def _score(machine: Machine, costs: Costs, oven: Oven, row: Row, goal: Goal, low: int) -> None:
    """Bring the ends and energies up to date from slot `low` on."""
    slots, overfull = row.state.slots, False
    for slot in range(1, slots, 2):
        overfull |= row.load[slot] > oven.capacity
    row.state.overfull = overfull
    for again in range(2):  # A new best plan moves the target, and with it every energy.
        for slot in range(low | 1, slots, 2):
            end = _run(machine, oven, row, slot, row.end[slot])
            energy = row.energy[slot] + _energy(costs, oven, row, goal, slot, end)
            row.end[slot + 1] = row.end[slot + 2] = end
            row.energy[slot + 1] = row.energy[slot + 2] = energy
            row.state.steps += 1 + row.jobs[slot]
        if again or overfull or not _record(costs, oven, row, goal) or oven.is_sum:
            break
        low = 0


@jit_no_arrays
def settle(machine: Machine, costs: Costs, oven: Oven, row: Row, goal: Goal, span: int) -> None:
    """Start from the plan in `row.slot`, all below `span`."""
    row.end[0] = row.end[1] = machine.start
    _spread(oven, row, span)
    _score(machine, costs, oven, row, goal, 0)


@jit_no_arrays
def anneal(
    machine: Machine,
    costs: Costs,
    oven: Oven,
    row: Row,
    goal: Goal,
    temperature: float,
    steps: int,
    rises: Floats,
) -> int:
    """Try moves for this many steps. Uphill moves are sampled into `rises`; returns how many."""
    stop, sampled = row.state.steps + steps, 0
    while row.state.steps < stop:
        row.state.logged = 0
        row.state.tried += 1
        row.state.tried_overfull += row.state.overfull
        accept = False
        if propose(oven, row):
            allowed = -temperature * np.log((1 + draw(row, 1 << 30)) / (1 << 30))
            sampling = sampled < len(rises)
            rise = _rise(machine, costs, oven, row, goal, np.inf if sampling else allowed)
            accept = rise <= allowed
            if sampling and 0 < rise < goal.energy.per_miss / 2:
                rises[sampled] = rise
                sampled += 1
        row.state.steps += 6 + 2 * row.state.logged
        if accept:
            low, reshaped = row.state.slots, False
            for k in range(row.state.logged):
                was, now = row.origin[k], row.slot[row.moved[k]]
                low = min(low, was, now)
                reshaped |= row.jobs[was] == 0 or now % 2 == 0
            if reshaped:
                _spread(oven, row, row.state.slots)
            _score(machine, costs, oven, row, goal, low)
        else:
            for k in range(row.state.logged - 1, -1, -1):
                unlink(oven, row, row.moved[k])
                link(oven, row, row.moved[k], row.origin[k])
    return sampled
