"""Simulated annealing over batch sequences: the moves and their scoring.

Batches sit in the odd slots of a row, with an empty slot between each two. Every move is then a
few jobs changing slots: opening a batch, or moving one, needs no insertion.
"""

from typing import NamedTuple

import numpy as np

from pbsched.solvers.compiled.floats import (
    Costs,
    Floats,
    Ints,
    Machine,
    cost_of,
    end_of,
    window_of,
    with_job,
)
from pbsched.solvers.compiled.jit import inline, jit_no_arrays

NONE = -1
OVERLOAD = 3  # Half of the moves may overfill a batch, by up to the capacity over this.


class Oven(NamedTuple):
    """The jobs, with sizes as whole numbers so that loads are exact."""

    base_time: Floats
    release: Floats
    firm: Floats
    size: Ints
    family: Ints
    capacity: int
    is_sum: bool


class Row(NamedTuple):
    """The current plan. Each slot's jobs are a doubly linked list."""

    slot: Ints  # By job.
    next: Ints
    previous: Ints
    head: Ints  # By slot.
    jobs: Ints
    load: Ints
    end: Floats  # When the machine is free before each slot, and the energy up to there.
    energy: Floats
    moved: Ints  # The undo log: which jobs the move took from which slots.
    origin: Ints
    state: Ints  # Indexed by the constants below.


class Goal(NamedTuple):
    """What the energy counts beside the cost, and the best plan seen."""

    weights: Floats  # Indexed by the constants below.
    best: Floats  # Missed firm dates, value, makespan.
    best_slot: Ints


RANDOM, SLOTS, LOGGED, STEPS, OVERFULL, TRIED, TRIED_OVERFULL = range(7)
# A maximum is flat in most moves, so its energy is the jobs' excess over a TARGET, which lies a
# MARGIN below the best value. HASTE prices the makespan, the rest a missed firm date or an
# overfull batch. Passing through such plans makes it far easier to repack a full oven.
TARGET, MARGIN, HASTE, PER_MISS, PER_DELAY, PER_EXCESS = range(6)


@inline
def _random(row: Row, below: int) -> int:
    row.state[RANDOM] = row.state[RANDOM] * 6364136223846793005 + 1442695040888963407
    return int((((row.state[RANDOM] >> 33) & 0x7FFFFFFF) * below) >> 31)


@inline
def _near(row: Row, slot: int, parity: int) -> int:
    """A batch (parity 1) or a gap (parity 0), mostly close to `slot`."""
    slots = row.state[SLOTS]
    reach = min(slots, 4 << _random(row, 4)) if _random(row, 8) else slots
    low, high = max(0, slot - reach) // 2, min(slots - 1 - parity, slot + reach) // 2
    return 2 * (low + _random(row, high - low + 1)) + parity


@inline
def _member(row: Row, slot: int) -> int:
    job: int = row.head[slot]
    for _ in range(_random(row, min(row.jobs[slot], 32))):
        job = row.next[job]
    return job


@inline
def _link(oven: Oven, row: Row, job: int, slot: int) -> None:
    row.slot[job], row.next[job], row.previous[job] = slot, row.head[slot], NONE
    if row.head[slot] != NONE:
        row.previous[row.head[slot]] = job
    row.head[slot] = job
    row.jobs[slot] += 1
    row.load[slot] += oven.size[job]


@inline
def _unlink(oven: Oven, row: Row, job: int) -> None:
    slot, before, after = row.slot[job], row.previous[job], row.next[job]
    if before == NONE:
        row.head[slot] = after
    else:
        row.next[before] = after
    if after != NONE:
        row.previous[after] = before
    row.jobs[slot] -= 1
    row.load[slot] -= oven.size[job]


@inline
def _put(oven: Oven, row: Row, job: int, slot: int) -> None:
    logged = row.state[LOGGED]
    row.moved[logged], row.origin[logged] = job, row.slot[job]
    row.state[LOGGED] = logged + 1
    _unlink(oven, row, job)
    _link(oven, row, job, slot)


@inline
def _put_all(oven: Oven, row: Row, source: int, slot: int) -> None:
    while source != slot and row.head[source] != NONE:
        _put(oven, row, row.head[source], slot)


@inline
def _propose(oven: Oven, row: Row) -> bool:
    """Make one random move. Returns whether it is worth scoring."""
    capacity = oven.capacity + _random(row, 2) * (oven.capacity // OVERLOAD)
    job = _random(row, len(row.slot))
    home, kind = row.slot[job], _random(row, 100)
    other = _near(row, home, 0 if kind < 18 else 1)
    if other == home or (abs(other - home) == 1 and (kind >= 8 or row.jobs[home] == 1)):
        return False
    if kind < 8:  # The job opens a batch.
        _put(oven, row, job, other)
        other = home
    elif kind < 18:  # The batch moves.
        _put_all(oven, row, home, other)
        return True
    elif kind < 24:  # Two batches change places.
        _put_all(oven, row, home, other - 1)
        _put_all(oven, row, other, home)
        return True
    elif oven.family[job] != oven.family[row.head[other]]:
        return False
    elif kind < 26:  # Two batches merge.
        if row.load[home] + row.load[other] > capacity:
            return False
        _put_all(oven, row, home, other)
    else:  # The job joins a batch, and pushes others out: to its own place, or to a third.
        outlet = home if kind < 80 else _near(row, other, 1 if kind < 94 else 0)
        if outlet == other or (
            row.jobs[outlet] and oven.family[row.head[outlet]] != oven.family[job]
        ):
            return False
        room, push = capacity - oven.size[job], kind >= 55
        spare = capacity + (oven.size[job] if outlet == home else 0)
        while push or row.load[other] > room:
            pushed, push = _member(row, other), False
            if row.load[outlet] + oven.size[pushed] > spare:
                return False
            _put(oven, row, pushed, outlet)
        _put(oven, row, job, other)
    if _random(row, 3) == 0:  # A changed batch may now belong elsewhere.
        source = home if _random(row, 2) else other
        gap = _near(row, source, 0)
        if row.jobs[gap] == 0:
            _put_all(oven, row, source, gap)
    return True


@inline
def _run(machine: Machine, oven: Oven, row: Row, slot: int, free: float) -> float:
    job, base_time = row.head[slot], 0.0
    while job != NONE:
        base_time, free = max(base_time, oven.base_time[job]), max(free, oven.release[job])
        job = row.next[job]
    return end_of(machine, free, window_of(machine, free), base_time)


@inline
def _energy(costs: Costs, oven: Oven, row: Row, goal: Goal, slot: int, end: float) -> float:
    job = row.head[slot]
    energy: float = goal.weights[PER_EXCESS] * max(0, row.load[slot] - oven.capacity)
    while job != NONE:
        if oven.is_sum:
            energy += cost_of(costs, job, job + 1, end)
        elif costs.first[job] < costs.first[job + 1]:
            energy += max(0.0, cost_of(costs, job, job + 1, end) - goal.weights[TARGET])
        if end > oven.firm[job]:
            energy += goal.weights[PER_MISS] + goal.weights[PER_DELAY] * (end - oven.firm[job])
        job = row.next[job]
    return energy


@inline
def _rise(
    machine: Machine, costs: Costs, oven: Oven, row: Row, goal: Goal, allowed: float
) -> float:
    """How much the logged move raises the energy. Anything above `allowed` may be an estimate."""
    slots = row.state[SLOTS]
    low, high = slots, 0
    for k in range(row.state[LOGGED]):
        low = min(low, row.origin[k], row.slot[row.moved[k]])
        high = max(high, row.origin[k], row.slot[row.moved[k]])
    time, energy = row.end[low], row.energy[low]
    for slot in range(low, slots):
        if row.head[slot] != NONE:
            time = _run(machine, oven, row, slot, time)
            energy += _energy(costs, oven, row, goal, slot, time)
            row.state[STEPS] += 1 + row.jobs[slot]
        if slot >= high:
            # The rest is unchanged: it costs the same from the same time, and no less from a later.
            rise: float = energy - row.energy[slot + 1]
            delay = time - row.end[slot + 1]
            if abs(delay) <= 1e-13 * time or (delay > 0 and rise > allowed):
                return rise
    return float(energy - row.energy[slots] + goal.weights[HASTE] * (time - row.end[slots]))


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
    row.state[SLOTS] = slots
    row.head[:slots], row.jobs[:slots], row.load[:slots] = NONE, 0, 0
    for job in range(len(row.slot)):
        _link(oven, row, job, row.origin[row.slot[job]])
    row.state[STEPS] += len(row.slot)


@inline
def _record(costs: Costs, oven: Oven, row: Row, goal: Goal) -> bool:
    """Keep the plan if it is the best so far, and say whether it is."""
    missed, value = 0.0, 0.0 if oven.is_sum else -np.inf
    for job in range(len(row.slot)):
        end = row.end[row.slot[job] + 1]
        value = with_job(costs, oven.is_sum, value, job, end)
        missed += end > oven.firm[job]
    row.state[STEPS] += len(row.slot) // 2
    best, makespan, tie = goal.best, row.end[row.state[SLOTS]], 1e-11 * abs(value)
    cheaper = value < best[1] - tie or (value <= best[1] + tie and makespan < best[2])
    if missed > best[0] or (missed == best[0] and not cheaper):
        return False
    best[0], best[1], best[2] = missed, value, makespan
    for job in range(len(row.slot)):
        goal.best_slot[job] = row.slot[job]
    goal.weights[TARGET] = value - goal.weights[MARGIN]
    return True


@inline
def _score(machine: Machine, costs: Costs, oven: Oven, row: Row, goal: Goal, low: int) -> None:
    """Bring the ends and energies up to date from slot `low` on."""
    slots, overfull = row.state[SLOTS], False
    for slot in range(1, slots, 2):
        overfull |= row.load[slot] > oven.capacity
    row.state[OVERFULL] = overfull
    for again in range(2):  # A new best plan moves the target, and with it every energy.
        for slot in range(low | 1, slots, 2):
            end = _run(machine, oven, row, slot, row.end[slot])
            energy = row.energy[slot] + _energy(costs, oven, row, goal, slot, end)
            row.end[slot + 1] = row.end[slot + 2] = end
            row.energy[slot + 1] = row.energy[slot + 2] = energy
            row.state[STEPS] += 1 + row.jobs[slot]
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
    stop, sampled = row.state[STEPS] + steps, 0
    while row.state[STEPS] < stop:
        row.state[LOGGED] = 0
        row.state[TRIED] += 1
        row.state[TRIED_OVERFULL] += row.state[OVERFULL]
        accept = False
        if _propose(oven, row):
            allowed = -temperature * np.log((1 + _random(row, 1 << 30)) / (1 << 30))
            sampling = sampled < len(rises)
            rise = _rise(machine, costs, oven, row, goal, np.inf if sampling else allowed)
            accept = rise <= allowed
            if sampling and 0 < rise < goal.weights[PER_MISS] / 2:
                rises[sampled] = rise
                sampled += 1
        row.state[STEPS] += 6 + 2 * row.state[LOGGED]
        if accept:
            low, reshaped = row.state[SLOTS], False
            for k in range(row.state[LOGGED]):
                was, now = row.origin[k], row.slot[row.moved[k]]
                low = min(low, was, now)
                reshaped |= row.jobs[was] == 0 or now % 2 == 0
            if reshaped:
                _spread(oven, row, row.state[SLOTS])
            _score(machine, costs, oven, row, goal, low)
        else:
            for k in range(row.state[LOGGED] - 1, -1, -1):
                _unlink(oven, row, row.moved[k])
                _link(oven, row, row.moved[k], row.origin[k])
    return sampled
