"""Price a timed batch of a working plan, and count its faults."""

from pbsched.solvers.jitable import jitable
from pbsched.solvers.kernel.batches import NO_LOAD, oven_cost, overfill
from pbsched.solvers.kernel.plan import Batch, WorkingPlan, jobs_in
from pbsched.solvers.kernel.shop import Shop

OVERFULL = 1 << 32  # An overfull batch counts as this many faults, to tell it from the others.


@jitable
def price(shop: Shop, plan: WorkingPlan, batch: Batch, last_kind: int, more: float) -> None:
    """Set a timed batch's faults, and its cost with `more` added.

    The changes in both are added to the move's totals. Overfilling and overtime have the search's
    prices. `last_kind` is the kind of the batch before, on which the set-up depends.
    """
    state, oven = plan.state, shop.ovens[batch.oven]
    cost = jobs_cost(shop, plan, batch) + more
    cost += oven_cost(shop, batch.oven, batch, last_kind, batch.end - batch.start)
    faults, excess = batch.late, overfill(shop, batch.oven, batch, NO_LOAD, NO_LOAD)
    if excess > 0:
        cost, faults = cost + state.overfill_price * excess, faults + OVERFULL
    if batch.window == oven.last_window:  # It runs in overtime.
        cost, faults = cost + state.overtime_price * (batch.end - oven.closes), faults + 1
    state.rise += cost - batch.cost
    state.more_faults += faults - batch.faults
    batch.cost, batch.faults = cost, faults


def jobs_cost(shop: Shop, plan: WorkingPlan, batch: Batch) -> float:
    """Return the sum or the maximum of the costs of a batch's jobs, and count those `late`.

    `arrays` has the compiled form of this and of the next function.
    """
    jobs, ticks = [*jobs_in(plan, batch)], shop.costs
    batch.late = sum(batch.end > ticks.firm[job] for job in jobs)
    plan.state.steps += batch.count
    cost: float = ticks.cost(jobs, batch.end)
    return cost if shop.is_sum else max(cost, ticks.least_cost)


def job_cost(shop: Shop, job: int, end: float) -> float:
    """Return what a job adds to a sum if it ends then."""
    cost: float = shop.costs.cost([job], end)
    return cost
