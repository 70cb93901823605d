"""The plan that the local search changes, with a log to undo a move.

Each oven's batches sit in the odd slots of a row, with an empty slot between each two. So a batch
is opened or moved without shifting any other, and the row is closed up only if the move stays.
"""

from typing import Any, NamedTuple

import numpy as np

from pbsched.solvers.jit import fields, inline, record
from pbsched.solvers.kernel.arrays import Shop
from pbsched.solvers.kernel.floats import Ints

NONE = -1
MOST_TOUCHED = 12  # Batches that one move changes.
# A batch's jobs are a linked list from `head`, and set its fields from `length` to `ovens`. Ending
# after `low` and by `high`, they cost slope·end + constant, and `late` of them miss a limit.
BATCH = fields(
    floats="end energy length release slope constant low high",
    ints="oven slot head count load family kind rank max_rank ovens late window faults touched",
)
STATE = fields(unsigned="random", ints="steps moved touched opened spare")


class Rows(NamedTuple):
    batches: Any
    at: Ints  # By oven and slot.
    slots: Ints  # By oven, how many are in use.
    home: Ints  # By job.
    next: Ints
    previous: Ints
    spare: Ints  # A stack of the batches not in use.
    moved: Ints  # The log: the jobs that moved, from where, and the batches as they were.
    origin: Ints
    touched: Ints
    saved: Any
    state: Any


def empty_rows(jobs: int, ovens: int) -> Rows:
    def whole(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    batches, at = np.zeros(jobs + 3, BATCH), np.zeros((ovens, 2 * jobs + 3), np.int32)
    lists = whole(jobs), whole(jobs), whole(jobs), whole(jobs + 3)
    log = (
        whole(2 * jobs + 2),
        whole(2 * jobs + 2),
        whole(MOST_TOUCHED),
        np.zeros(MOST_TOUCHED, BATCH),
    )
    return Rows(batches, at, whole(ovens), *lists, *log, record(STATE))  # type: ignore[arg-type]


@inline
def draw(rows: Rows, below: int) -> int:
    """Unsigned, since the compiler takes it that a signed product never overflows."""
    state = rows.state
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int((np.int64(state.random >> np.uint64(33)) * below) >> 31)


@inline
def link(shop: Shop, rows: Rows, job: int, number: int) -> None:
    batch = rows.batches[number]
    rows.home[job], rows.next[job], rows.previous[job] = number, batch.head, NONE
    if batch.head != NONE:
        rows.previous[batch.head] = job
    batch.head = job
    batch.count += 1
    batch.load += shop.jobs[job].size


@inline
def _unlink(shop: Shop, rows: Rows, job: int) -> None:
    batch, before, after = rows.batches[rows.home[job]], rows.previous[job], rows.next[job]
    if before == NONE:
        batch.head = after
    else:
        rows.next[before] = after
    if after != NONE:
        rows.previous[after] = before
    batch.count -= 1
    batch.load -= shop.jobs[job].size


@inline
def _touch(rows: Rows, number: int) -> None:
    if not rows.batches[number].touched:
        k = rows.state.touched
        rows.touched[k], rows.saved[k] = number, rows.batches[number]
        rows.state.touched, rows.batches[number].touched = k + 1, 1


@inline
def put(shop: Shop, rows: Rows, job: int, number: int) -> None:
    """Move a job to this batch."""
    k = rows.state.moved
    rows.moved[k], rows.origin[k], rows.state.moved = job, rows.home[job], k + 1
    _touch(rows, rows.home[job])
    _touch(rows, number)
    _unlink(shop, rows, job)
    link(shop, rows, job, number)


@inline
def place(rows: Rows, number: int, oven: int, slot: int) -> None:
    """Move a batch to this slot."""
    batch = rows.batches[number]
    _touch(rows, number)
    if batch.slot != NONE and rows.at[batch.oven, batch.slot] == number:
        rows.at[batch.oven, batch.slot] = NONE
    batch.oven, batch.slot, rows.at[oven, slot] = oven, slot, number


@inline
def opened(rows: Rows, oven: int, slot: int) -> int:
    """A new batch in this slot."""
    rows.state.opened += 1
    number: int = rows.spare[rows.state.spare - rows.state.opened]
    place(rows, number, oven, slot)
    return number


@inline
def summarise(shop: Shop, rows: Rows, number: int) -> bool:
    """Set the fields that follow from the batch's jobs. Returns whether its oven may run them."""
    batch = rows.batches[number]
    length, release, rank, max_rank, ovens, k = -np.inf, 0.0, 0, 1 << 60, -1, batch.head
    batch.family, batch.kind, batch.high = shop.jobs[k].family, shop.jobs[k].kind, -np.inf
    while k != NONE:
        job = shop.jobs[k]
        length, release = max(length, job.length), max(release, job.release)
        rank, max_rank, ovens = max(rank, job.rank), min(max_rank, job.max_rank), ovens & job.ovens
        k = rows.next[k]
    batch.length, batch.release = length, release
    batch.rank, batch.max_rank, batch.ovens = rank, max_rank, ovens
    return rank <= max_rank and ovens >> batch.oven & 1 == 1


@inline
def undo(shop: Shop, rows: Rows) -> None:
    for k in range(rows.state.moved - 1, -1, -1):
        _unlink(shop, rows, rows.moved[k])
        link(shop, rows, rows.moved[k], rows.origin[k])
    for k in range(rows.state.touched):
        batch = rows.batches[rows.touched[k]]
        rows.at[batch.oven, batch.slot], rows.saved[k].head = NONE, batch.head
    for k in range(rows.state.touched):
        was = rows.saved[k]
        rows.batches[rows.touched[k]] = was
        if was.slot != NONE:
            rows.at[was.oven, was.slot] = rows.touched[k]


@inline
def close_up(rows: Rows, oven: int) -> None:
    """Put the oven's batches back into the odd slots, and free the empty ones."""
    count = 0
    for slot in range(rows.slots[oven]):
        number, rows.at[oven, slot] = rows.at[oven, slot], NONE
        if number != NONE and rows.batches[number].count:
            rows.moved[count] = number
            count += 1
        elif number != NONE:
            batch = rows.batches[number]
            batch.slot, batch.energy, batch.faults = NONE, 0.0, 0
            rows.spare[rows.state.spare] = number
            rows.state.spare += 1
    for k in range(count):
        rows.at[oven, 2 * k + 1], rows.batches[rows.moved[k]].slot = rows.moved[k], 2 * k + 1
    rows.slots[oven] = 2 * count + 1
    rows.state.steps += count
