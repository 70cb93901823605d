"""The moves of the local search. Each returns whether it made a change that is worth scoring."""

from typing import NamedTuple

import numpy as np

from pbsched.solvers.jit import inline
from pbsched.solvers.kernel.arrays import Shop
from pbsched.solvers.kernel.floats import Floats, Ints
from pbsched.solvers.ovens.search.rows import MOST_TOUCHED, NONE, Rows, draw, opened, place, put

OVERLOAD = 3  # Half of the moves may overfill a batch, by up to the capacity over this.
# Each move and its share, of a hundred.
SHARES = {
    (OPEN_BATCH := 0): 9,
    (MOVE_BATCH := 1): 11,
    (SWAP_BATCHES := 2): 6,
    (MERGE_BATCHES := 3): 2,
    (SCATTER_BATCH := 4): 2,
    (JOIN := 5): 28,
    (EXCHANGE := 6): 23,
    (PUSH_ON := 7): 13,
    (PUSH_OUT := 8): 6,
}
_WHEEL = np.repeat(list(SHARES), list(SHARES.values()))


class Hints(NamedTuple):
    """Where a job's moves are most likely to succeed."""

    alike: Ints  # The jobs by family and length, and again by family and due date.
    position: Ints  # Each job's place in both.
    earliest: Floats
    due: Floats


@inline
def _near(rows: Rows, oven: int, slot: int, parity: int) -> int:
    """The slot of a batch (parity 1) or of a gap (parity 0), mostly close to `slot`."""
    slots = rows.slots[oven]
    reach = min(slots, 4 << draw(rows, 4)) if draw(rows, 8) else slots
    low, high = max(0, slot - reach) // 2, min(slots - 1 - parity, slot + reach) // 2
    return int(2 * (low + draw(rows, high - low + 1)) + parity)


@inline
def _spot(shop: Shop, rows: Rows, hints: Hints, job: int, parity: int) -> tuple[int, int]:
    """An oven and a slot: near the job, at the same time in another oven, or before it is due."""
    home, oven = rows.batches[rows.home[job]], draw(rows, len(rows.slots))
    if not shop.jobs[job].ovens >> oven & 1 or rows.slots[oven] == parity:
        oven = home.oven
    time, spare = home.end, hints.due[job] - hints.earliest[job]
    if time > hints.due[job] and spare >= 0 and draw(rows, 2):
        time = hints.earliest[job] + spare * draw(rows, 1025) / 1024
    elif oven == home.oven:
        return oven, _near(rows, oven, home.slot, parity)
    low, high = 0, rows.slots[oven] // 2
    while low < high:
        middle = (low + high) // 2
        number = rows.at[oven, 2 * middle + 1]
        low, high = (middle + 1, high) if rows.batches[number].end < time else (low, middle)
    if draw(rows, 2):
        return oven, _near(rows, oven, 2 * low, parity)
    return oven, min(2 * low + parity, rows.slots[oven] - 1 - parity)


@inline
def _partner(shop: Shop, rows: Rows, hints: Hints, job: int) -> int:
    """Another batch of the job's family that it may be welcome in, or NONE."""
    own = shop.jobs[job]
    for _ in range(4):
        if draw(rows, 2):
            oven, slot = _spot(shop, rows, hints, job, 1)
            number: int = rows.at[oven, slot]
        else:
            way, reach = draw(rows, 2), 2 << draw(rows, 5)
            k = hints.position[way, job] + draw(rows, 2 * reach + 1) - reach
            number = rows.home[hints.alike[way, min(max(k, 0), len(rows.home) - 1)]]
        batch = rows.batches[number]
        if number != rows.home[job] and batch.family == own.family and own.ovens >> batch.oven & 1:
            if batch.count == 1 or (own.rank <= batch.max_rank and batch.rank <= own.max_rank):
                return number
        rows.state.steps += 2
    return NONE


@inline
def _member(rows: Rows, number: int) -> int:
    job: int = rows.batches[number].head
    for _ in range(draw(rows, min(rows.batches[number].count, 32))):
        job = rows.next[job]
    return job


@inline
def _room(shop: Shop, rows: Rows, number: int, overload: int) -> int:
    batch = rows.batches[number]
    capacity = shop.ovens[batch.oven].capacity
    return int(capacity + overload * (capacity // OVERLOAD) - batch.load)


@inline
def _open_batch(shop: Shop, rows: Rows, hints: Hints, job: int) -> bool:
    """The job runs alone, or takes others along that could run as early."""
    oven, slot = _spot(shop, rows, hints, job, 0)
    home, own = rows.home[job], shop.jobs[job]
    if rows.batches[home].count == 1 and oven == rows.batches[home].oven:
        if abs(slot - rows.batches[home].slot) == 1:
            return False
    number = opened(rows, oven, slot)
    put(shop, rows, job, number)
    for _ in range(draw(rows, 2) * (1 + draw(rows, 4))):
        k = hints.position[0, job] + draw(rows, 17) - 8
        other = hints.alike[0, min(max(k, 0), len(rows.home) - 1)]
        if rows.batches[home].count and draw(rows, 2):
            other = _member(rows, home)
        guest = shop.jobs[other]
        welcome = (
            guest.family == own.family and guest.ovens >> oven & 1 and rows.home[other] != number
        )
        if welcome and guest.rank <= own.max_rank and own.rank <= guest.max_rank:
            if guest.size <= _room(shop, rows, number, 0):
                put(shop, rows, other, number)
    return True


@inline
def _move_batch(shop: Shop, rows: Rows, hints: Hints, job: int, swap: int) -> bool:
    """The job's batch goes to a gap, or changes places with another."""
    number, batch = rows.home[job], rows.batches[rows.home[job]]
    oven, slot = _spot(shop, rows, hints, job, swap)
    if not batch.ovens >> oven & 1 or (oven == batch.oven and abs(slot - batch.slot) <= 1):
        return False
    other, was_in, was_at = rows.at[oven, slot], batch.oven, batch.slot
    place(rows, number, oven, slot)
    if swap:
        place(rows, other, was_in, was_at)
    return True


@inline
def _merge_batches(shop: Shop, rows: Rows, home: int, other: int, overload: int) -> bool:
    if rows.batches[home].load > _room(shop, rows, other, overload):
        return False
    while rows.batches[home].count:
        put(shop, rows, rows.batches[home].head, other)
    return True


@inline
def _scatter_batch(shop: Shop, rows: Rows, hints: Hints, home: int, overload: int) -> bool:
    """Each of the batch's jobs joins another."""
    if rows.batches[home].count >= MOST_TOUCHED:
        return False
    while rows.batches[home].count:
        job, other = rows.batches[home].head, NONE
        for _ in range(3):
            other = _partner(shop, rows, hints, job)
            if other != NONE and shop.jobs[job].size <= _room(shop, rows, other, overload):
                break
            other = NONE
        if other == NONE:
            return False
        put(shop, rows, job, other)
    return True


@inline
def _join(
    shop: Shop, rows: Rows, hints: Hints, job: int, other: int, move: int, overload: int
) -> bool:
    """The job joins a batch and pushes others out: to its own place, another batch or a gap."""
    outlet, pushed = rows.home[job], _member(rows, other)
    if move == PUSH_ON:
        outlet = _partner(shop, rows, hints, pushed)
        if outlet == NONE:
            return False
    elif move == PUSH_OUT:
        oven, slot = _spot(shop, rows, hints, pushed, 0)
        outlet = opened(rows, oven, slot)
    size, push = shop.jobs[job].size, move != JOIN
    freed = size if outlet == rows.home[job] else 0
    while push or size > _room(shop, rows, other, overload):
        if pushed == NONE or shop.jobs[pushed].size > _room(shop, rows, outlet, overload) + freed:
            return False
        put(shop, rows, pushed, outlet)
        pushed, push = _member(rows, other), False
    put(shop, rows, job, other)
    return True


@inline
def propose(shop: Shop, rows: Rows, hints: Hints) -> bool:
    job, move = draw(rows, len(rows.home)), _WHEEL[draw(rows, len(_WHEEL))]
    home, overload = rows.home[job], draw(rows, 2)
    if move == OPEN_BATCH:
        return _open_batch(shop, rows, hints, job)
    if move <= SWAP_BATCHES:
        return _move_batch(shop, rows, hints, job, 1 if move == SWAP_BATCHES else 0)
    if move == SCATTER_BATCH:
        return _scatter_batch(shop, rows, hints, home, overload)
    other = _partner(shop, rows, hints, job)
    if other == NONE:
        return False
    if move == MERGE_BATCHES:
        changed = _merge_batches(shop, rows, home, other, overload)
    else:
        changed = _join(shop, rows, hints, job, other, move, overload)
    if changed and draw(rows, 4) == 0:  # A changed batch may now belong elsewhere.
        number = home if draw(rows, 2) else other
        batch = rows.batches[number]
        gap = _near(rows, batch.oven, batch.slot, 0)
        if batch.count and rows.at[batch.oven, gap] == NONE:
            place(rows, number, batch.oven, gap)
    return changed
