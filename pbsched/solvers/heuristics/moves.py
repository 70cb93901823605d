"""The moves of the local search. Each returns whether it made a change that is worth timing."""

from typing import NamedTuple

import numpy as np

from pbsched.solvers.jit import inline
from pbsched.solvers.kernel.batches import NO_LOAD, fits, may_share, overfill
from pbsched.solvers.kernel.floats import Floats, Ints
from pbsched.solvers.kernel.plan import NONE, WorkingPlan, open_batch, place, put, refresh_load
from pbsched.solvers.kernel.shop import Record, Shop, Table

OVERLOAD = 1 / 3  # Half of the moves may overfill a batch, by up to this share.
MOST_SCATTERED = 12  # Jobs of one batch.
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
# What is drawn: a gap, known by the record that it follows, or a batch. Each is the first position
# in an oven that it can have.
GAP, BATCH = 0, 1


class Guide(NamedTuple):
    """What the moves draw from, so that most of them have a chance to succeed."""

    random: Record
    rows: Table  # By oven and position, the batches. Position 0 has the oven's own record.
    alike: Ints  # The jobs by family and length, and again by family and due date.
    place: Ints  # Each job's place in both.
    earliest: Floats
    due: Floats


@inline
def draw(guide: Guide, below: int) -> int:
    """Return a random number from 0. It is unsigned, or the compiler would rule overflow out."""
    random = guide.random
    random.bits = random.bits * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int((np.int64(random.bits >> np.uint64(33)) * below) >> 31)


@inline
def number_batches(plan: WorkingPlan, rows: Table, oven: int) -> None:
    """List an oven's batches in `rows`. Its own record takes their count as its position."""
    number, count = plan.batches[oven].after, 0
    while number != oven:
        count += 1
        rows[oven, count], plan.batches[number].position = number, count
        number = plan.batches[number].after
    rows[oven, 0], plan.batches[oven].position = oven, count
    plan.state.steps += count


@inline
def _near(plan: WorkingPlan, guide: Guide, oven: int, position: int, first: int) -> int:
    """Return a GAP or a BATCH of this oven, mostly close to a position."""
    count = plan.batches[oven].position
    reach = 2 << draw(guide, 4) if draw(guide, 8) else count
    low, high = max(first, position - reach - 1 + first), min(count, position + reach - 1 + first)
    return int(guide.rows[oven, low + draw(guide, high - low + 1)])


@inline
def _spot(shop: Shop, plan: WorkingPlan, guide: Guide, job: int, first: int) -> int:
    """Return a GAP or a BATCH near the job, at its time in another oven, or before it is due."""
    home, oven = plan.batches[plan.members[job].home], draw(guide, len(shop.ovens))
    if plan.batches[oven].position < first or not may_share(oven, shop.jobs[job], shop.jobs[job]):
        oven = home.oven
    time, spare, low = home.end, guide.due[job] - guide.earliest[job], home.position
    hurried = time > guide.due[job] and spare >= 0 and draw(guide, 2)
    if hurried or oven != home.oven:
        time = guide.earliest[job] + spare * draw(guide, 1025) / 1024 if hurried else time
        low, high = 1, plan.batches[oven].position + 1
        while low < high:
            middle = (low + high) // 2
            early = plan.batches[guide.rows[oven, middle]].end < time
            low, high = (middle + 1, high) if early else (low, middle)
        if draw(guide, 2):
            return int(guide.rows[oven, min(low - 1 + first, plan.batches[oven].position)])
    return _near(plan, guide, oven, low, first)


@inline
def _alike(guide: Guide, job: int, way: int, reach: int) -> int:
    """Return a job that is within this reach of another, by length or by due date."""
    k = guide.place[way, job] + draw(guide, 2 * reach + 1) - reach
    return int(guide.alike[way, min(max(k, 0), len(guide.due) - 1)])


@inline
def _partner(shop: Shop, plan: WorkingPlan, guide: Guide, job: int) -> int:
    """Return another batch that the job may share, or whose one job it may replace, or NONE."""
    own = shop.jobs[job]
    for _ in range(4):
        if draw(guide, 2):
            number = _spot(shop, plan, guide, job, BATCH)
        else:
            number = plan.members[_alike(guide, job, draw(guide, 2), 2 << draw(guide, 5))].home
        batch = plan.batches[number]
        replaces = batch.count == 1 and batch.family == own.family
        welcome = may_share(batch.oven, own, own) if replaces else may_share(batch.oven, own, batch)
        if welcome and number != plan.members[job].home:
            return number
        plan.state.steps += 2
    return NONE


@inline
def _member(plan: WorkingPlan, guide: Guide, batch: Record) -> int:
    job: int = batch.head
    for _ in range(draw(guide, min(batch.count, 32))):
        job = plan.members[job].next
    return job


@inline
def _open_batch(shop: Shop, plan: WorkingPlan, guide: Guide, job: int) -> bool:
    """The job runs alone, or takes along others of its batch or of about its length."""
    gap, home = _spot(shop, plan, guide, job, GAP), plan.batches[plan.members[job].home]
    if home.count == 1 and (gap == home.number or gap == home.before):
        return False
    batch = plan.batches[open_batch(plan, gap)]
    put(shop, plan, job, batch.number)
    for _ in range(draw(guide, 2) * (1 + draw(guide, 4))):
        along = home.count and draw(guide, 2)
        guest = _member(plan, guide, home) if along else _alike(guide, job, 0, 8)
        if fits(shop, batch.oven, batch, shop.jobs[guest]):
            if plan.members[guest].home != batch.number:
                put(shop, plan, guest, batch.number)
    return True


@inline
def _move_batch(shop: Shop, plan: WorkingPlan, guide: Guide, job: int, swap: bool) -> bool:
    """The job's batch goes to a gap, or changes places with another."""
    batch = plan.batches[plan.members[job].home]
    other, before = _spot(shop, plan, guide, job, BATCH if swap else GAP), batch.before
    if other == batch.number or not may_share(plan.batches[other].oven, batch, batch):
        return False
    if other != before:
        place(plan, batch.number, other)
    if swap:
        place(plan, other, batch.number if other == before else before)
    return swap or other != before


@inline
def _has_room(shop: Shop, batch: Record, load: Record, most: float) -> bool:
    return overfill(shop, batch.oven, batch, load, NO_LOAD) <= most


@inline
def _scatter_batch(shop: Shop, plan: WorkingPlan, guide: Guide, home: Record, most: float) -> bool:
    """Each of a batch's jobs joins another batch, which it has three tries to find."""
    misses = 0
    while 0 < home.count < MOST_SCATTERED and misses < 3:
        other, misses = _partner(shop, plan, guide, home.head), misses + 1
        if other != NONE and _has_room(shop, plan.batches[other], shop.jobs[home.head], most):
            put(shop, plan, home.head, other)
            misses = 0
    return bool(home.count == 0)


@inline
def _join(
    shop: Shop, plan: WorkingPlan, guide: Guide, job: int, batch: Record, move: int, most: float
) -> bool:
    """The job joins a batch and pushes others out: to its own place, another batch or a gap."""
    home, own, pushed = plan.members[job].home, shop.jobs[job], _member(plan, guide, batch)
    number, push = home, move != JOIN
    if move == PUSH_ON:
        number = _partner(shop, plan, guide, pushed)
        if number == NONE:
            return False
    elif move == PUSH_OUT:
        number = open_batch(plan, _spot(shop, plan, guide, pushed, GAP))
    outlet = plan.batches[number]
    while push or (batch.count and not _has_room(shop, batch, own, most)):
        if number == home:
            if overfill(shop, outlet.oven, outlet, shop.jobs[pushed], own) > most:
                return False
        elif outlet.count and not _has_room(shop, outlet, shop.jobs[pushed], most):
            return False
        put(shop, plan, pushed, number)
        refresh_load(shop, plan, batch)
        pushed, push = _member(plan, guide, batch), False
    put(shop, plan, job, batch.number)
    return True


@inline
def propose(shop: Shop, plan: WorkingPlan, guide: Guide) -> bool:
    """Make a random move."""
    job, move = draw(guide, len(shop.jobs)), _WHEEL[draw(guide, len(_WHEEL))]
    home, most = plan.batches[plan.members[job].home], OVERLOAD * draw(guide, 2)
    if move == OPEN_BATCH:
        return _open_batch(shop, plan, guide, job)
    if move <= SWAP_BATCHES:
        return _move_batch(shop, plan, guide, job, move == SWAP_BATCHES)
    if move == SCATTER_BATCH:
        return _scatter_batch(shop, plan, guide, home, most)
    other = _partner(shop, plan, guide, job)
    if other == NONE:
        return False
    if move == MERGE_BATCHES:
        changed = _has_room(shop, plan.batches[other], home, most)
        while changed and home.count:
            put(shop, plan, home.head, other)
    else:
        changed = _join(shop, plan, guide, job, plan.batches[other], move, most)
    if changed and draw(guide, 4) == 0:  # A changed batch may now belong elsewhere.
        batch = home if draw(guide, 2) else plan.batches[other]
        gap = _near(plan, guide, batch.oven, batch.position, GAP)
        if batch.count and gap != batch.number:
            place(plan, batch.number, gap)
    return changed
