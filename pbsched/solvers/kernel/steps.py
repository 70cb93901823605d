"""Time a working plan again where batches wait for each other across ovens.

A batch passes a change of its end on to its oven's next batch and to its jobs' next steps. Those
wait in a heap by their old start, which is nearly always an order in which each is timed once.

A batch is `held` back only where a step after it would otherwise pass its longest wait. The timing
has two phases. First the changes are followed that may make batches sooner, and such a change ends
the hold on the step before. Then only delays are left, so that times can only rise. From there on,
batches are held back afresh wherever a wait is too long.

Batches that wait for each other in a circle would be timed for ever. So the move is refused once a
batch has been timed more often than the plan's `patience` allows.
"""

from math import inf

from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel.batches import ageing, time_batch
from pbsched.solvers.kernel.plan import CHANGED, DELAYED, Batch, WorkingPlan, batch_of, logged
from pbsched.solvers.kernel.pricing import job_cost, price
from pbsched.solvers.kernel.routes import Routes
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.records import NONE

_TIMED, _PUT_OFF, _REFUSED = range(3)


@jitable_apart
def retime_steps(shop: Shop, routes: Routes, plan: WorkingPlan, allowed: float) -> bool:
    """Do the timing of `retiming.retime` for a shop with routes. No locked batch may change."""
    state, batches, holding = plan.state, plan.batches, False
    state.gains = 0
    for k in range(state.logged):
        was, batch = plan.saved[k], batches[plan.saved[k].number]
        if was.count and routes.steps[was.head].locked:
            if (was.before, was.head, was.count) != (batch.before, batch.head, batch.count):
                return False
        batch.visits = 0
        if batch.pending:
            batch.pending, batch.held = 0, 0
            _queue(shop, plan, batch.number, CHANGED)
    for k in range(state.moved):
        _pass_on(shop, routes, plan, plan.moves[k].job, CHANGED)
    while True:
        # Only delays are left, so the cost cannot fall, and the second phase can begin.
        if not state.gains:
            if state.rise > allowed:
                return False
            for k in range(0 if holding or not routes.has_waits else state.logged):
                _hold_back(shop, routes, plan, batches[plan.saved[k].number])
            holding = routes.has_waits
        if state.queue == NONE:
            return True
        batch = batches[_pop(plan)]
        batch.visits += 1
        state.steps += 10 + 2 * batch.count
        if batch.visits > state.patience:
            return False
        outcome = _time(shop, routes, plan, batch, holding)
        if outcome == _REFUSED:
            return False
        if outcome == _TIMED and holding:
            _hold_back(shop, routes, plan, batch)


@jitable
def _time(shop: Shop, routes: Routes, plan: WorkingPlan, batch: Batch, holding: bool) -> int:
    """Time and price a batch, and pass the change on. Return _TIMED, _PUT_OFF or _REFUSED.

    It is put off, and goes back on the heap, if a batch that it waits for is itself pending. It is
    refused if it breaks a rule or fits no window. `holding` is whether the second phase has begun.
    """
    before, lead = plan.batches[batch.before], routes.steps[batch.head]
    # `turn` becomes the latest turn of the pending batches that it waits for, or -1 if none is.
    turn, level = before.turn if before.pending else -1, before.level
    ready, length, job = max(batch.held, lead.lock), batch.length, batch.head
    margin = lead.margin
    while job != NONE and not lead.recorded:
        step, rank = routes.steps[job], routes.ranks[job][batch.oven]
        since, margin = step.release, max(margin, step.margin)
        if rank > batch.max_rank:
            return _REFUSED
        for link in range(step.earlier, step.later):
            earlier = batch_of(plan, routes.links[link])
            if earlier.number == batch.number:
                return _REFUSED
            if earlier.held and batch.pending == CHANGED and step.max_wait < inf:
                _queue(shop, plan, earlier.number, CHANGED)
                earlier.held = 0
            turn = max(turn, earlier.turn) if earlier.pending else turn
            ready, since = max(ready, earlier.end + step.min_wait), max(since, earlier.end)
            level = max(level, earlier.level)
        own = routes.times[rank] - ageing(shop, since) if routes.ages else routes.times[rank]
        ready, length = max(ready, since), own if job == batch.head else max(length, own)
        job = plan.members[job].next
    if turn >= 0:
        _push(plan, batch, turn + turn * shop.rounding + routes.tick)
        return _PUT_OFF
    plan.state.gains -= batch.pending == CHANGED
    start, end, batch.pending = batch.start, batch.end, 0
    if lead.recorded:
        batch.start, batch.end, batch.window = lead.lock, lead.ran_until, before.window
    else:
        # A lock need not wait for its oven's start: for it the oven is free from time 0.
        free = before.end if lead.locked else max(before.end, shop.ovens[batch.oven].start)
        batch.release, batch.length = ready, length
        free = 0 if lead.locked and before.number == batch.oven else free
        times = time_batch(shop, batch.oven, batch, free, before.kind, before.window, margin)
        batch.start, batch.end, batch.window = times
        if batch.end == inf:
            return _REFUSED
    price_batch(shop, routes, plan, batch)
    # A circle of batches that take no time moves no end. But it raises their `level` each time
    # round, so that it too runs out of patience.
    noise, was = abs(batch.end) * shop.rounding, batch.level
    batch.level = 0 if batch.end - batch.start > noise else level + 1
    # A batch whose old start and end are equal has most likely just been placed. Its old end then
    # tells nothing, so the change is passed on in any case.
    if start == end or abs(batch.end - end) > noise or batch.level != was:
        why, job = DELAYED if holding or start < end <= batch.end else CHANGED, batch.head
        _queue(shop, plan, batch.after, why)
        while job != NONE:
            _pass_on(shop, routes, plan, job, why)
            job = plan.members[job].next
    return _TIMED


@jitable
def _pass_on(shop: Shop, routes: Routes, plan: WorkingPlan, job: int, why: int) -> None:
    """Queue the steps that follow a job, and price its order again if another lot pays for it."""
    step = routes.steps[job]
    for link in range(step.later, step.lots):
        home = plan.members[routes.links[link]].home
        if home != NONE:
            _queue(shop, plan, home, why)
    home = NONE if step.payer == NONE else plan.members[step.payer].home
    if home != NONE and not plan.batches[home].pending:
        _price_apart(shop, routes, plan, _logged(plan, home))


@jitable
def price_batch(shop: Shop, routes: Routes, plan: WorkingPlan, batch: Batch) -> None:
    """Price a batch with the orders that it pays for, and the waits that its jobs pass."""
    # `0 * batch.end` is zero with the type of a time, as ticks or as a float.
    more, job, oven = 0 * batch.end, batch.head, shop.ovens[batch.oven]
    if routes.steps[job].recorded:  # It has no allowance for `oven_cost` to take off.
        more += oven.running * oven.allowance
    while job != NONE:
        step, end = routes.steps[job], batch.end
        for link in range(step.lots, step.ovens):
            home = plan.members[routes.links[link]].home
            if home != NONE:
                end = max(end, plan.batches[home].end)
        # Another lot ends the order later, so the job pays as if it ended then.
        if end > batch.end:
            more += job_cost(shop, job, end) - job_cost(shop, job, batch.end)
        if len(routes.urgent):
            more += plan.state.overwait_price * _overwait(routes, plan, job)
        job = plan.members[job].next
    price(shop, plan, batch, plan.batches[batch.before].kind, more)


@jitable_apart
def _price_apart(shop: Shop, routes: Routes, plan: WorkingPlan, batch: Batch) -> None:
    """Call `price_batch`, without making it a part of each compiled caller."""
    price_batch(shop, routes, plan, batch)


@jitable
def may_join(shop: Shop, routes: Routes | None, plan: WorkingPlan, job: int, batch: Batch) -> bool:
    """Return whether a job's steps and locks let it join a timed batch and change nothing there."""
    if routes is None:
        return True
    step, noise = routes.steps[job], batch.start * shop.rounding
    for earlier in routes.links[step.earlier : step.later]:
        wait = batch.start - batch_of(plan, earlier).end
        if wait + noise < step.min_wait:
            return False
    for link in range(step.later, step.lots):
        wait = batch_of(plan, routes.links[link]).start - batch.end
        if wait - 4 * noise > routes.waits[link]:
            return False
    locked = step.locked or routes.steps[batch.head].locked
    return not locked and routes.ranks[job][batch.oven] <= batch.max_rank


@jitable
def overwait(routes: Routes | None, plan: WorkingPlan) -> float:
    """Return the total time by which a whole plan passes the longest waits from records."""
    found: float = 0
    if routes is None:
        return found
    for job in routes.urgent:
        if plan.members[job].home != NONE:
            found += _overwait(routes, plan, job)
    return found


@jitable
def _overwait(routes: Routes, plan: WorkingPlan, job: int) -> float:
    """Return the time by which one job passes its longest waits from records."""
    step = routes.steps[job]
    found: float = 0
    for link in range(step.earlier, step.later if step.max_wait < inf else step.earlier):
        earlier = routes.steps[routes.links[link]]
        if earlier.recorded and not step.recorded:
            start = batch_of(plan, job).start
            found += max(start - earlier.ran_until - step.max_wait, 0)
    return found


@jitable
def _hold_back(shop: Shop, routes: Routes, plan: WorkingPlan, batch: Batch) -> None:
    """Hold back each batch after which a job of this one would wait too long."""
    job, noise = batch.head, batch.start * shop.rounding
    while job != NONE and not routes.steps[job].recorded:
        step = routes.steps[job]
        for link in range(step.earlier, step.later if step.max_wait < inf else step.earlier):
            earlier = batch_of(plan, routes.links[link])
            excess = batch.start - earlier.end - routes.waits[link]
            if excess > 4 * noise and not routes.steps[earlier.head].recorded:
                _queue(shop, plan, earlier.number, DELAYED)
                earlier.held = max(earlier.held, earlier.start + excess - noise)
        job = plan.members[job].next


@jitable
def _logged(plan: WorkingPlan, number: int) -> Batch:
    """Return `logged`, and reset the count of visits of a batch that was not logged before."""
    fresh, batch = not plan.batches[number].logged, logged(plan, number)
    batch.visits = 0 if fresh else batch.visits
    return batch


@jitable
def _queue(shop: Shop, plan: WorkingPlan, number: int, why: int) -> None:
    """Have a batch timed again. An oven's own record at once takes the end of its last batch."""
    state, batch = plan.state, _logged(plan, number)
    if number < len(shop.ovens):
        end = plan.batches[batch.before].end
        state.delay, batch.cost = state.delay + end - batch.cost, end
    elif batch.pending != CHANGED and batch.pending != why:
        if not batch.pending:
            _push(plan, batch, max(batch.start, 0))  # Only a record can start before 0.
        batch.pending = why
        state.gains += why == CHANGED


@jitable
def _push(plan: WorkingPlan, batch: Batch, turn: float) -> None:
    """Put a batch on the heap, whose last place is `state.queue`."""
    heap, batch.turn = plan.heap, turn
    at = plan.state.queue = plan.state.queue + 1
    while at and heap[(at - 1) >> 1].turn > turn:
        parent = (at - 1) >> 1
        heap[at].turn, heap[at].number, at = heap[parent].turn, heap[parent].number, parent
    heap[at].turn, heap[at].number = turn, batch.number


@jitable
def _pop(plan: WorkingPlan) -> int:
    """Take the batch with the earliest turn off the heap, and return its number."""
    heap, size, at = plan.heap, plan.state.queue, 0
    first = heap[0].number
    turn, number, plan.state.queue = heap[size].turn, heap[size].number, size - 1
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += heap[child + 1].turn < heap[child].turn  # The last entry is still in its place.
        if heap[child].turn >= turn:
            break
        heap[at].turn, heap[at].number, at = heap[child].turn, heap[child].number, child
    heap[at].turn, heap[at].number = turn, number
    return first
