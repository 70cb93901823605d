"""Time and price a working plan again after a move.

Only the batches that the move reaches are timed. The changed ones wait in a queue, and each passes
a change of its end on to whatever waits for it. A batch that is timed before one that it waits for
is simply timed again, so the queue's order decides only how much work that takes.
"""

from math import inf
from typing import Any

from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel import plan as plans
from pbsched.solvers.kernel.batches import NO_LOAD, may_share, oven_cost, overfill, time_batch
from pbsched.solvers.kernel.plan import DELAYED, NONE, WorkingPlan
from pbsched.solvers.kernel.shop import Record, Shop, Table

OVERFULL = 1 << 32  # An overfull batch counts as this many faults, to tell it from the others.


@jitable_apart
def retime(shop: Shop, plan: WorkingPlan, allowed: Any) -> bool:
    """Time and price all that the move has changed, and return whether it may be committed.

    It may not if a batch breaks a rule of loading other than the capacity, or fits nowhere. Timing
    also gives up once the `rise` is above `allowed` and only delays are left to pass on.
    """
    state, batches, ovens = plan.state, plan.batches, len(shop.ovens)
    for k in range(state.logged):
        batch = batches[plan.saved[k].number]
        plans.refresh_load(shop, plan, batch)
        if batch.count and not may_share(batch.oven, batch, batch):
            return False
        if batch.count == 0 and batch.number >= ovens:
            plans.bypass(plan, batch)
            state.rise -= batch.cost
            state.more_faults -= batch.faults
            batch.before, batch.pending, batch.cost, batch.faults = NONE, 0, 0, 0
    for k in range(state.logged):
        if batches[plan.saved[k].number].pending:
            _enqueue(plan, batches[plan.saved[k].number])
    while state.queue != NONE:
        batch = batches[state.queue]
        state.queue, batch.pending = batch.queued, 0
        while not batch.pending:
            before, was = batches[batch.before], batch.end
            state.steps += 2
            if batch.number < ovens:
                state.delay, batch.cost = state.delay + before.end - batch.cost, before.end
                break
            times = time_batch(shop, batch.oven, batch, before.end, before.kind, before.window)
            batch.start, batch.end, batch.window = times
            if batch.end == inf:
                return False
            _price(shop, plan, batch, before.kind)
            if abs(batch.end - was) <= was * shop.rounding:
                break
            later, batch = batch.end > was, batches[batch.after]
            if not batch.logged:
                plans.copy_times(plan.saved[state.logged], batch)
                state.logged, batch.logged = state.logged + 1, 1
            if later and (state.queue == NONE or batches[state.queue].pending == DELAYED):
                if state.rise > allowed:
                    return False
            elif later and not batch.pending and batches[state.queue].oven != batch.oven:
                batch.pending = DELAYED  # The other ovens may show that it need not be followed.
                _enqueue(plan, batch)
    return True


@jitable_apart
def append_batch(shop: Shop, plan: WorkingPlan, oven: int, jobs: Table) -> bool:
    """Let an oven run these jobs last, and return whether it can. If not, nothing changes."""
    number = plans.open_batch(plan, plan.batches[oven].before)
    for job in jobs:
        plans.put(shop, plan, job, number)
    if retime(shop, plan, inf):
        plans.commit(plan)
        return True
    plans.undo(plan)
    return False


@jitable
def delayed_jobs(shop: Shop, plan: WorkingPlan) -> int:
    """Return how many jobs were in the batches that the timed move makes end later."""
    count = 0
    for k in range(plan.state.logged):
        was, now = plan.saved[k], plan.batches[plan.saved[k].number]
        if now.count and now.end > was.end + was.end * shop.rounding:
            count += was.count
    return count


@jitable
def _enqueue(plan: WorkingPlan, batch: Record) -> None:
    """Queue a batch: changes before delays, and in each oven by the middle of its old times."""
    earlier, batch.queued = NONE, plan.state.queue
    while batch.queued != NONE and _turn(plan.batches[batch.queued]) <= _turn(batch):
        earlier, batch.queued = batch.queued, plan.batches[batch.queued].queued
    if earlier == NONE:
        plan.state.queue = batch.number
    else:
        plan.batches[earlier].queued = batch.number


@jitable
def _turn(batch: Record) -> tuple[int, Any]:
    return (batch.pending << 16) + batch.oven, batch.start + batch.end


@jitable
def _price(shop: Shop, plan: WorkingPlan, batch: Record, last_kind: int) -> None:
    """Set a timed batch's cost and faults. Overfilling and overtime have the search's prices."""
    state, oven = plan.state, shop.ovens[batch.oven]
    cost = jobs_cost(shop, plan, batch)
    cost += oven_cost(shop, batch.oven, batch, last_kind, batch.end - batch.start)
    faults, excess = batch.late, overfill(shop, batch.oven, batch, NO_LOAD, NO_LOAD)
    if excess > 0:
        cost, faults = cost + state.overfill_price * excess, faults + OVERFULL
    if batch.window == oven.last_window:
        cost, faults = cost + state.overtime_price * (batch.end - oven.closes), faults + 1
    state.rise += cost - batch.cost
    state.more_faults += faults - batch.faults
    batch.cost, batch.faults = cost, faults


def jobs_cost(shop: Shop, plan: WorkingPlan, batch: Record) -> Any:
    """Return the sum or the maximum of the costs of a batch's jobs, and count those `late`.

    `arrays` has the compiled form.
    """
    jobs, ticks = [*plans.jobs_in(plan, batch)], shop.costs
    batch.late = sum(batch.end > ticks.firm[job] for job in jobs)
    plan.state.steps += batch.count
    cost = ticks.cost(jobs, batch.end)
    return cost if shop.is_sum else max(cost, ticks.least_cost)


def exact_plan(shop: Shop, by_oven: list[list[list[int]]], more: int = 0) -> WorkingPlan:
    """Return a working plan of these valid batches, with room for so many `more`."""
    plan = plans.empty_plan(shop, sum(map(len, by_oven)) + more)
    plans.clear(shop, plan)
    for oven, batches in enumerate(by_oven):
        for jobs in batches:
            append_batch(shop, plan, oven, jobs)
    return plan
