"""The moves of the local search.

Batches sit in the odd slots of a row, with an empty slot between each two. Every move is then a
few jobs changing slots: opening a batch, or moving one, needs no insertion.
"""

from typing import Any, NamedTuple

import numpy as np

from pbsched.solvers.compiled.floats import (
    Floats,
    Ints,
)
from pbsched.solvers.compiled.jit import inline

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
    state: Any  # A record of STATE.


_COUNTS = ("slots", "logged", "steps", "overfull", "tried", "tried_overfull")
STATE = [("random", np.uint64), *((name, np.int64) for name in _COUNTS)]


# Each move and its share, of a hundred.
SHARES = {
    (OPEN_BATCH := 0): 8,
    (MOVE_BATCH := 1): 10,
    (SWAP_BATCHES := 2): 6,
    (MERGE_BATCHES := 3): 2,
    (JOIN := 4): 29,
    (EXCHANGE := 5): 25,
    (PUSH_ON := 6): 14,
    (PUSH_OUT := 7): 6,
}
_WHEEL = np.repeat(list(SHARES), list(SHARES.values()))


@inline
def draw(row: Row, below: int) -> int:
    """Unsigned, since the compiler takes it that a signed product never overflows."""
    row.state.random = row.state.random * np.uint64(6364136223846793005) + np.uint64(
        1442695040888963407
    )
    return int((np.int64(row.state.random >> np.uint64(33)) * below) >> 31)


@inline
def _near(row: Row, slot: int, parity: int) -> int:
    """A batch (parity 1) or a gap (parity 0), mostly close to `slot`."""
    slots = row.state.slots
    reach = min(slots, 4 << draw(row, 4)) if draw(row, 8) else slots
    low, high = max(0, slot - reach) // 2, min(slots - 1 - parity, slot + reach) // 2
    return 2 * (low + draw(row, high - low + 1)) + parity


@inline
def _member(row: Row, slot: int) -> int:
    job: int = row.head[slot]
    for _ in range(draw(row, min(row.jobs[slot], 32))):
        job = row.next[job]
    return job


@inline
def link(oven: Oven, row: Row, job: int, slot: int) -> None:
    row.slot[job], row.next[job], row.previous[job] = slot, row.head[slot], NONE
    if row.head[slot] != NONE:
        row.previous[row.head[slot]] = job
    row.head[slot] = job
    row.jobs[slot] += 1
    row.load[slot] += oven.size[job]


@inline
def unlink(oven: Oven, row: Row, job: int) -> None:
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
    logged = row.state.logged
    row.moved[logged], row.origin[logged] = job, row.slot[job]
    row.state.logged = logged + 1
    unlink(oven, row, job)
    link(oven, row, job, slot)


@inline
def _put_all(oven: Oven, row: Row, source: int, slot: int) -> None:
    while source != slot and row.head[source] != NONE:
        _put(oven, row, row.head[source], slot)


@inline
def _swap_batches(oven: Oven, row: Row, home: int, other: int) -> None:
    _put_all(oven, row, home, other - 1)
    _put_all(oven, row, other, home)


@inline
def _merge_batches(oven: Oven, row: Row, home: int, other: int, capacity: int) -> bool:
    if row.load[home] + row.load[other] > capacity:
        return False
    _put_all(oven, row, home, other)
    return True


@inline
def _join(oven: Oven, row: Row, job: int, other: int, move: int, capacity: int) -> bool:
    """The job joins a batch and pushes others out: to its own place, another batch or a gap."""
    home = outlet = row.slot[job]
    if move in (PUSH_ON, PUSH_OUT):
        outlet = _near(row, other, 1 if move == PUSH_ON else 0)
    if outlet == other or (row.jobs[outlet] and oven.family[row.head[outlet]] != oven.family[job]):
        return False
    room, push = capacity - oven.size[job], move != JOIN
    spare = capacity + (oven.size[job] if outlet == home else 0)
    while push or row.load[other] > room:
        pushed, push = _member(row, other), False
        if row.load[outlet] + oven.size[pushed] > spare:
            return False
        _put(oven, row, pushed, outlet)
    _put(oven, row, job, other)
    return True


@inline
def propose(oven: Oven, row: Row) -> bool:
    """Make one random move. Returns whether it is worth scoring."""
    capacity = oven.capacity + draw(row, 2) * (oven.capacity // OVERLOAD)
    job = draw(row, len(row.slot))
    home, move = row.slot[job], _WHEEL[draw(row, len(_WHEEL))]
    other = _near(row, home, 0 if move in (OPEN_BATCH, MOVE_BATCH) else 1)
    if other == home or (abs(other - home) == 1 and (move != OPEN_BATCH or row.jobs[home] == 1)):
        return False
    if move == OPEN_BATCH:
        _put(oven, row, job, other)
        other = home
    elif move == MOVE_BATCH:
        _put_all(oven, row, home, other)
        return True
    elif move == SWAP_BATCHES:
        _swap_batches(oven, row, home, other)
        return True
    elif oven.family[job] != oven.family[row.head[other]] or not (
        _merge_batches(oven, row, home, other, capacity)
        if move == MERGE_BATCHES
        else _join(oven, row, job, other, move, capacity)
    ):
        return False
    if draw(row, 3) == 0:  # A changed batch may now belong elsewhere.
        source = home if draw(row, 2) else other
        gap = _near(row, source, 0)
        if row.jobs[gap] == 0:
            _put_all(oven, row, source, gap)
    return True
