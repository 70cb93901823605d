"""These are the moves of the local search. Each returns whether its change is worth timing.

Each begins from one random job. `most` is the share by which it may overfill a batch.
"""

import numpy as np

from pbsched.solvers.heuristics.guide import (
    BATCH,
    GAP,
    Guide,
    alike_job,
    draw,
    has_leeway,
    nearby,
    partner,
    spot,
)
from pbsched.solvers.heuristics.recreation import ruin_and_recreate
from pbsched.solvers.jit import inline
from pbsched.solvers.kernel.batches import NO_LOAD, fits, may_share, overfill
from pbsched.solvers.kernel.floats import Ints
from pbsched.solvers.kernel.plan import (
    Batch,
    WorkingPlan,
    batch_of,
    open_batch,
    place,
    put,
    refresh_load,
)
from pbsched.solvers.kernel.routes import Routes
from pbsched.solvers.kernel.shop import Load, Shop
from pbsched.solvers.records import NONE

OVERLOAD = 1 / 3  # Half of the moves may overfill a batch, by up to this share.
MOST_SCATTERED = 12  # Jobs of one batch.
# Each move and its share, of a hundred.
SHARES = {
    (OPEN_BATCH := 0): 9,  # The job gets a new batch.
    (MOVE_BATCH := 1): 11,  # Its batch goes elsewhere.
    (SWAP_BATCHES := 2): 6,  # Its batch changes places with another.
    (MERGE_BATCHES := 3): 2,  # All its batch's jobs join one other batch.
    (SCATTER_BATCH := 4): 2,  # Each of its batch's jobs joins some other batch.
    (JOIN := 5): 28,  # It joins a batch. Any jobs that must make room go to its old one.
    (EXCHANGE := 6): 23,  # The same, but at least one job goes to its old batch.
    (PUSH_ON := 7): 13,  # The same, but they go to a batch that is drawn for the first of them.
    (PUSH_OUT := 8): 6,  # The same, but they go to a new batch.
}
# A shop with routes has this one too, and far more often where longest waits tie steps together.
RECREATE, RECREATE_SHARE, SHARE_WITH_WAITS = 9, 10, 100


def wheel(routes: Routes | None) -> Ints:
    """Return the moves for a shop, each as often as its share."""
    share = SHARE_WITH_WAITS if routes and routes.has_waits else RECREATE_SHARE
    return np.repeat([*SHARES, RECREATE], [*SHARES.values(), share if routes else 0])


@inline
def _member(plan: WorkingPlan, guide: Guide, batch: Batch) -> int:
    """Return a random job of a batch."""
    job = batch.head
    for _ in range(draw(guide, min(batch.count, 32))):
        job = plan.members[job].next
    return job


@inline
def _open_batch(shop: Shop, plan: WorkingPlan, guide: Guide, job: int) -> bool:
    """Give the job a new batch, alone or with others of its batch or of about its length."""
    gap, home = spot(shop, plan, guide, job, GAP), batch_of(plan, job)
    if home.count == 1 and (gap == home.number or gap == home.before):
        return False
    batch = plan.batches[open_batch(plan, gap)]
    put(shop, plan, job, batch.number)
    for _ in range(draw(guide, 2) * (1 + draw(guide, 4))):
        along = home.count and draw(guide, 2)
        guest = _member(plan, guide, home) if along else alike_job(guide, job, 0, 8)
        if fits(shop, batch.oven, batch, shop.jobs[guest]):
            if plan.members[guest].home != batch.number and has_leeway(shop, plan, guest, batch):
                put(shop, plan, guest, batch.number)
    return True


@inline
def _move_batch(shop: Shop, plan: WorkingPlan, guide: Guide, job: int, swap: bool) -> bool:
    """Move the job's batch to a gap, or `swap` it with another."""
    batch = batch_of(plan, job)
    other, before = spot(shop, plan, guide, job, BATCH if swap else GAP), batch.before
    if other == batch.number or not may_share(plan.batches[other].oven, batch, batch):
        return False
    if other != before:
        place(plan, batch.number, other)
    if swap:
        place(plan, other, batch.number if other == before else before)
    return swap or other != before


@inline
def _has_room(shop: Shop, batch: Batch, load: Load, most: float) -> bool:
    """Return whether a load would overfill a batch by no more than the share `most`."""
    return overfill(shop, batch.oven, batch, load, NO_LOAD) <= most


@inline
def _scatter_batch(shop: Shop, plan: WorkingPlan, guide: Guide, home: Batch, most: float) -> bool:
    """Move each of a batch's jobs to another batch, which it has three tries to find."""
    misses = 0
    while 0 < home.count < MOST_SCATTERED and misses < 3:
        other, misses = partner(shop, plan, guide, home.head), misses + 1
        if other != NONE and _has_room(shop, plan.batches[other], shop.jobs[home.head], most):
            put(shop, plan, home.head, other)
            misses = 0
    return home.count == 0


@inline
def _join(
    shop: Shop, plan: WorkingPlan, guide: Guide, job: int, batch: Batch, move: int, most: float
) -> bool:
    """Put the job into a batch, and push others out: to its old place, another batch or a gap."""
    home, own, pushed = plan.members[job].home, shop.jobs[job], _member(plan, guide, batch)
    number, push = home, move != JOIN
    if move == PUSH_ON:
        number = partner(shop, plan, guide, pushed)
        if number == NONE:
            return False
    elif move == PUSH_OUT:
        number = open_batch(plan, spot(shop, plan, guide, pushed, GAP))
    outlet = plan.batches[number]
    while push or (batch.count and not _has_room(shop, batch, own, most)):
        if number == home:
            excess = overfill(shop, outlet.oven, outlet, shop.jobs[pushed], own)
            if excess > most or not has_leeway(shop, plan, pushed, outlet):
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
    job, move = guide.free[draw(guide, len(guide.free))], guide.wheel[draw(guide, len(guide.wheel))]
    if move == RECREATE or plan.state.unplaced:  # The other moves need every job in a batch.
        return ruin_and_recreate(shop, shop.routes, plan, guide, job)
    home, most = batch_of(plan, job), OVERLOAD * draw(guide, 2)
    if move == OPEN_BATCH:
        return _open_batch(shop, plan, guide, job)
    if move <= SWAP_BATCHES:  # Or MOVE_BATCH.
        return _move_batch(shop, plan, guide, job, move == SWAP_BATCHES)
    if move == SCATTER_BATCH:
        return _scatter_batch(shop, plan, guide, home, most)
    other = partner(shop, plan, guide, job)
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
        gap = nearby(plan, guide, batch.oven, batch.position, GAP)
        if batch.count and gap != batch.number:
            place(plan, batch.number, gap)
    return changed
