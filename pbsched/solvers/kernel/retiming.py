"""Time and price a working plan again after a move.

Only the batches that the move reaches are timed. The changed ones wait in a queue, and each passes
a change of its end on to whatever waits for it. A batch that is timed before one that it waits for
is simply timed again, so the queue's order decides only how much work that takes. In a shop with
routes, where a batch also waits for other ovens, `steps` does the timing.
"""

from collections.abc import Iterable
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from math import inf

from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel import plan as plans
from pbsched.solvers.kernel.batches import time_batch
from pbsched.solvers.kernel.plan import DELAYED, Batch, WorkingPlan
from pbsched.solvers.kernel.pricing import price
from pbsched.solvers.kernel.routes import Routes
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.kernel.steps import retime_steps
from pbsched.solvers.kernel.ticks import ByOven
from pbsched.solvers.records import NONE

_GREAT_PATIENCE = 2000  # For a batch of a plan that is likely to be valid.


@jitable_apart
def retime(shop: Shop, plan: WorkingPlan, allowed: float) -> bool:
    """Time and price all that the move has changed, and return whether it may be committed.

    It may not if a batch breaks a rule of loading other than the capacity, or fits nowhere. Timing
    also gives up once the `rise` is above `allowed` and only delays are left to pass on.
    """
    return plans.close_up(shop, plan) and _follow(shop, shop.routes, plan, allowed)


@jitable
def _follow(shop: Shop, routes: Routes | None, plan: WorkingPlan, allowed: float) -> bool:
    """Time the changed batches, in the way that suits a shop with or without routes.

    Numba leaves the rest of a function out where an argument that is None returns early.
    """
    if routes is None:
        return _retime_ovens(shop, plan, allowed)
    return retime_steps(shop, routes, plan, allowed)


@jitable
def _retime_ovens(shop: Shop, plan: WorkingPlan, allowed: float) -> bool:
    """Do the timing of `retime` for a shop without routes, whose ovens are independent."""
    state, batches, ovens = plan.state, plan.batches, len(shop.ovens)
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
            times = time_batch(shop, batch.oven, batch, before.end, before.kind, before.window, 0)
            batch.start, batch.end, batch.window = times
            if batch.end == inf:
                return False
            price(shop, plan, batch, before.kind, 0)
            if abs(batch.end - was) <= was * shop.rounding:
                break
            later, batch = batch.end > was, batches[batch.after]
            # The next batch may only be shifted, so it is enough to save its times.
            if not batch.logged:
                plans.copy_times(plan.saved[state.logged], batch)
                state.logged, batch.logged = state.logged + 1, 1
            # If this is a delay and only delays are queued, the cost can only rise from here.
            if later and (state.queue == NONE or batches[state.queue].pending == DELAYED):
                if state.rise > allowed:
                    return False
            elif later and not batch.pending and batches[state.queue].oven != batch.oven:
                # Time the other ovens' changes first. If they save too little, the move is refused
                # without following this delay to its end.
                batch.pending = DELAYED
                _enqueue(plan, batch)
    return True


@jitable
def append_batch(shop: Shop, plan: WorkingPlan, oven: int, jobs: Iterable[int]) -> bool:
    """Let an oven run these jobs last, and return whether it can. If not, nothing changes."""
    number = plans.open_batch(plan, plan.batches[oven].before)
    for job in jobs:
        plans.put(shop, plan, job, number)
    return commit_if_timed(shop, plan)


@jitable_apart
def commit_if_timed(shop: Shop, plan: WorkingPlan) -> bool:
    """Commit a move if it can be timed at all, or else undo it. Return whether it could."""
    usual, plan.state.patience = plan.state.patience, _GREAT_PATIENCE
    timed, plan.state.patience = retime(shop, plan, inf), usual
    if timed:
        plans.commit(plan)
    else:
        plans.undo(plan)
    return timed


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
def _enqueue(plan: WorkingPlan, batch: Batch) -> None:
    """Queue a batch: changes before delays, and in each oven by the middle of its old times."""
    earlier, batch.queued = NONE, plan.state.queue
    while batch.queued != NONE and _turn(plan.batches[batch.queued]) <= _turn(batch):
        earlier, batch.queued = batch.queued, plan.batches[batch.queued].queued
    if earlier == NONE:
        plan.state.queue = batch.number
    else:
        plan.batches[earlier].queued = batch.number


@jitable
def _turn(batch: Batch) -> tuple[int, float]:
    """Return the key by which a batch is queued.

    Its first part sorts by the reason for waiting, and then by the oven.
    """
    return (batch.pending << 16) + batch.oven, batch.start + batch.end


def exact_plan(shop: Shop, by_oven: ByOven, more: int = 0) -> WorkingPlan:
    """Return a working plan of these valid batches, with room for so many `more`.

    A batch that cannot be timed is left out, so that its jobs are in no batch.
    """
    if shop.routes:  # A move that closes a circle would need ever finer ticks.
        shop.costs.rounding = True
    plan = plans.empty_plan(shop, sum(map(len, by_oven)) + more)
    plans.clear(shop, plan)
    for oven, jobs in in_turn(shop.routes, by_oven):
        append_batch(shop, plan, oven, jobs)
    return plan


def in_turn(routes: Routes | None, by_oven: ByOven) -> list[tuple[int, list[int]]]:
    """Return each batch as (oven, jobs), in an order that has it after all that it waits for.

    Batches that wait for each other in a circle are left out, with all that wait for them.
    """
    batches = [(oven, jobs) for oven, row in enumerate(by_oven) for jobs in row]
    if routes is None:
        return batches
    home, graph = {job: k for k, (_, jobs) in enumerate(batches) for job in jobs}, {}
    for k, (oven, jobs) in enumerate(batches):
        steps = [step for job in jobs if not (step := routes.steps[job]).recorded]
        earlier = (job for step in steps for job in routes.links[step.earlier : step.later])
        graph[k] = [home[job] for job in earlier if job in home]
        if k > 0 and batches[k - 1][0] == oven:
            graph[k].append(k - 1)
    sorter, found = TopologicalSorter(graph), list[int]()
    with suppress(CycleError):
        sorter.prepare()
    while ready := sorter.get_ready():
        found += ready
        sorter.done(*ready)
    return [batches[k] for k in found]
