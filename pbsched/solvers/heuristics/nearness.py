"""Count how far a working plan is from an earlier one, for the annealing to put a price on.

The distance is the number of jobs moved, as `distance.py` defines it.
"""

from typing import NamedTuple

import numpy as np

from pbsched.solvers.jit import inline, record
from pbsched.solvers.kernel.floats import Floats, Ints
from pbsched.solvers.kernel.plan import WorkingPlan
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.records import NONE, Record


class Terms(Record):
    """The terms say what the distance from the earlier plan costs, and how great it is now."""

    price: float  # What the search pays for each job moved.
    moved: float
    move_cost: float  # What the user pays for each.
    target: float  # All values up to this one are equally good.
    # A job that is about to go in counts as `upset` moves more if it changes its oven, or shifts
    # by over the `tolerance`.
    upset: float
    tolerance: float


class Nearness(NamedTuple):
    """These tables hold the earlier plan, and the room to measure the distance from it.

    By job they have its earlier `oven` and `batch`, numbered from 1 over all ovens, or NONE.
    """

    terms: Terms
    oven: Ints
    batch: Ints
    chains: Ints  # A Fenwick tree of the most jobs that stay, up to each earlier batch.
    shared: Ints  # By earlier batch, the most jobs that stay if it is matched with the one at hand.
    # Each job's start in the earlier plan if it is about to go in, and otherwise infinity.
    start: Floats


def no_nearness(jobs: int) -> Nearness:
    """Return the tables for this many jobs, with no earlier plan and no price."""
    oven, batch = np.full((2, jobs), NONE)
    chains, shared = np.zeros((2, jobs + 1), np.int64)
    return Nearness(record(Terms), oven, batch, chains, shared, np.full(jobs, np.inf))


@inline
def count_moved(shop: Shop, plan: WorkingPlan, near: Nearness) -> float:
    """Return the number of jobs moved, with `terms.upset` more for each job that is upset.

    The jobs that stay are the most that old and new batches have in common, when those are matched
    in order. `distance.py` and `revision.py` count the same for an exact schedule.
    """
    chains, shared, known, most = near.chains, near.shared, 0, 0
    chains[:], terms, upsets = 0, near.terms, 0
    for oven in range(len(shop.ovens)):
        batch = plan.batches[plan.batches[oven].after]
        while batch.number != oven:
            # The first pass over its jobs reads the tree, and only the second writes to it. So a
            # new batch is never matched with two old ones.
            job = head = batch.head
            while job != NONE:
                old = near.batch[job]
                known += old != NONE
                if old != NONE and near.start[job] < np.inf:
                    shifts = abs(batch.start - near.start[job]) > terms.tolerance
                    upsets += shifts or near.oven[job] != oven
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
    return float(known - most + terms.upset * upsets)


@inline
def most_gained(plan: WorkingPlan, near: Nearness) -> float:
    """Return about the most jobs that the move so far can bring back to their places.

    It counts the jobs that were put, and those of each batch that follows another than it did.
    """
    jobs = plan.state.moved
    for k in range(plan.state.changed):
        was = plan.saved[k]
        jobs += was.count * (plan.batches[was.number].before != was.before)
    return float(min(jobs, near.terms.moved))
