"""Count how far a working plan is from an earlier one, for the annealing to put a price on."""

from typing import NamedTuple

import numpy as np

from pbsched.solvers.jit import fields, inline, record
from pbsched.solvers.kernel.batches import joins_freely
from pbsched.solvers.kernel.floats import Ints
from pbsched.solvers.kernel.plan import WorkingPlan
from pbsched.solvers.kernel.records import NONE, Record
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.kernel.steps import may_join

# The plan's `distance` is the jobs `moved`, and `per_wait` more for each of its needless `waits`.
# The search pays `price` for each unit of it, and the user `move_cost` for each job moved. All
# values up to the `target` are equally good.
TERMS = fields(floats="price per_wait distance move_cost target", ints="moved waits")
MOVES_A_WAIT = 6  # Mending a wait makes room for another job, which must then move too, and so on.


class Nearness(NamedTuple):
    """By job, its earlier `oven` and `batch`, which is numbered from 1 over all ovens, or NONE."""

    terms: Record
    oven: Ints
    batch: Ints
    chains: Ints  # A Fenwick tree of the most jobs that stay, up to each earlier batch.
    shared: Ints


def no_nearness(jobs: int) -> Nearness:
    """Return the tables for this many jobs, with no earlier plan and no price."""
    return Nearness(record(TERMS), *np.full((2, jobs), NONE), *np.zeros((2, jobs + 1), np.int64))


@inline
def distance(shop: Shop, plan: WorkingPlan, near: Nearness, enough: float) -> float:
    """Return the distance of a timed plan. Anything above `enough` may be too low."""
    terms = near.terms
    terms.moved = _moved(shop, plan, near)
    terms.waits = _waits(shop, plan) if terms.per_wait and terms.moved <= enough else 0
    return float(terms.moved + terms.per_wait * terms.waits)


@inline
def _moved(shop: Shop, plan: WorkingPlan, near: Nearness) -> int:
    """Count the jobs outside the heaviest chain of old and new batches, as `distance.py` does."""
    chains, shared, known, most = near.chains, near.shared, 0, 0
    chains[:] = 0
    for oven in range(len(shop.ovens)):
        batch = plan.batches[plan.batches[oven].after]
        while batch.number != oven:
            job = head = batch.head
            while job != NONE:
                old = near.batch[job]
                known += old != NONE
                if near.oven[job] == oven:
                    k = old - 1 if shared[old] == 0 else 0
                    while k > 0:
                        shared[old], k = max(shared[old], chains[k]), k & (k - 1)
                    shared[old] += 1
                job = plan.members[job].next
            while head != NONE:
                if near.oven[head] == oven:
                    k = near.batch[head]
                    weight, shared[k] = shared[k], 0
                    most = max(most, weight)
                    while k < len(chains) and chains[k] < weight:
                        chains[k], k = weight, k + (k & -k)
                head = plan.members[head].next
            batch = plan.batches[batch.after]
    plan.state.steps += len(shop.jobs)
    return known - most


@inline
def _waits(shop: Shop, plan: WorkingPlan) -> int:
    """Count the batches that a job which ends later could join freely."""
    count = 0
    for batch in plan.batches:
        for k in range(len(shop.jobs) if batch.count else 0):
            if shop.jobs[k].length > batch.length:  # The jobs are in order of length.
                break
            later = plan.batches[plan.members[k].home].end > batch.end * (1 + shop.rounding)
            if later and joins_freely(shop, batch, shop.jobs[k]):
                if may_join(shop, shop.routes, plan, k, batch):
                    count += 1
                    break
        plan.state.steps += (2 + len(shop.jobs) // 12) * (batch.count > 0)
    return count


@inline
def most_gained(plan: WorkingPlan, near: Nearness) -> float:
    """Return about the most that the move so far can take off the distance."""
    jobs = plan.state.moved + near.terms.per_wait
    for k in range(plan.state.changed):
        was = plan.saved[k]
        jobs += was.count * (plan.batches[was.number].before != was.before)
    return float(min(jobs, near.terms.distance))
