"""An earlier plan that the annealing is drawn to, and how far the current plan is from it."""

from typing import Any, NamedTuple

import numpy as np

from pbsched.solvers.jit import fields, inline, jit, jit_no_arrays, record
from pbsched.solvers.kernel.arrays import Shop, timed
from pbsched.solvers.kernel.floats import Costs, Floats, Ints, deadline
from pbsched.solvers.ovens.search.rows import NONE, Rows

# Each job moved costs `price`, and each of the needless `waits` counts as `per_wait` of them. Of
# the plans with no fault and an energy of at most `target`, the `nearest` is kept.
PULL = fields(floats="price per_wait target distance nearest", ints="waits")
MOVES_A_WAIT = 6  # Mending a wait makes room for another job, which must then move too, and so on.


class Anchor(NamedTuple):
    """By job, its earlier `oven` and `batch`, which is numbered from 1 over all ovens, or NONE."""

    pull: Any
    oven: Ints
    batch: Ints
    best_oven: Ints
    best_slot: Ints
    chains: Ints  # A Fenwick tree: the most jobs that stay, up to each earlier batch.
    shared: Ints
    starts: Floats  # By current batch.
    ends: Floats


def no_anchor(jobs: int) -> Anchor:
    by_job: list[Any] = [*np.full((4, jobs), NONE, np.int64)]
    scratch: list[Any] = [*np.zeros((2, jobs + 1), np.int64), *np.zeros((2, jobs + 3))]
    return Anchor(record(PULL), *by_job, *scratch)


@jit
def deadlines(costs: Costs, most: float) -> Floats:
    """By job, the last time at which it costs no more than `most`."""
    found = np.empty(len(costs.first) - 1)
    for job in range(len(found)):
        found[job] = deadline(costs, job, most)
    return found


@jit_no_arrays
def distance(shop: Shop, rows: Rows, anchor: Anchor, enough: float) -> float:
    """Of the plan as it stands, also amid a move. Anything above `enough` may be too low."""
    moved, pull = _moved(rows, anchor), anchor.pull
    pull.waits = _waiting(shop, rows, anchor) if pull.per_wait and moved <= enough else 0
    return float(moved + pull.per_wait * pull.waits)


@inline
def _moved(rows: Rows, anchor: Anchor) -> int:
    """As `steady.distance`: the jobs outside the heaviest chain of old and new batches."""
    chains, shared, known, most = anchor.chains, anchor.shared, 0, 0
    chains[:] = 0
    for oven in range(len(rows.slots)):
        for slot in range(rows.slots[oven]):
            if rows.at[oven, slot] == NONE:
                continue
            job = head = rows.batches[rows.at[oven, slot]].head
            while job != NONE:
                old = anchor.batch[job]
                known += old != NONE
                if anchor.oven[job] == oven:
                    k = old - 1 if shared[old] == 0 else 0
                    while k > 0:
                        shared[old], k = max(shared[old], chains[k]), k & (k - 1)
                    shared[old] += 1
                job = rows.next[job]
            while head != NONE:
                if anchor.oven[head] == oven:
                    k = anchor.batch[head]
                    weight, shared[k] = shared[k], 0
                    most = max(most, weight)
                    while k < len(chains) and chains[k] < weight:
                        chains[k], k = weight, k + (k & -k)
                head = rows.next[head]
    rows.state.steps += len(rows.home)
    return known - most


@inline
def _waiting(shop: Shop, rows: Rows, anchor: Anchor) -> int:
    """How many batches have the room and the time for a job that ends later."""
    for oven in range(len(rows.slots)):
        own = shop.ovens[oven]
        time, kind, window = own.start, own.kind, own.first_window
        for slot in range(rows.slots[oven]):
            number = rows.at[oven, slot]
            if number != NONE and rows.batches[number].count:
                batch = rows.batches[number]
                setup, kind = shop.setup_time[kind, batch.kind], batch.kind
                ready = max(time + setup, batch.release)
                anchor.starts[number], time, window = timed(
                    shop.machine, window, own.last_window, ready, setup, batch.length
                )
                anchor.ends[number] = time
    count = 0
    for oven in range(len(rows.slots)):
        for slot in range(rows.slots[oven]):
            number = rows.at[oven, slot]
            if number == NONE or rows.batches[number].count == 0:
                continue
            batch = rows.batches[number]
            room = shop.ovens[oven].capacity - batch.load
            start, end = anchor.starts[number] * (1 + 1e-12), anchor.ends[number] * (1 + 1e-12)
            for k in range(len(rows.home)):
                job = shop.jobs[k]
                if job.length > batch.length:  # The jobs are in order of length.
                    break
                if job.family == batch.family and job.size <= room and job.release <= start:
                    if anchor.ends[rows.home[k]] > end and job.ovens >> oven & 1:
                        if job.rank <= batch.max_rank and batch.rank <= job.max_rank:
                            count += 1
                            break
            rows.state.steps += 2 + len(rows.home) // 12
    return count


@inline
def most_gained(rows: Rows, anchor: Anchor) -> float:
    """About the most that the logged move can take off the distance."""
    jobs = rows.state.moved + anchor.pull.per_wait
    for k in range(rows.state.touched):
        now, was = rows.batches[rows.touched[k]], rows.saved[k]
        if was.slot != NONE and (now.slot != was.slot or now.oven != was.oven):
            jobs += now.count
    return float(min(jobs, anchor.pull.distance))


@inline
def keep_if_nearest(rows: Rows, anchor: Anchor, energy: float) -> None:
    pull = anchor.pull
    moves = pull.distance + (MOVES_A_WAIT - pull.per_wait) * pull.waits
    if energy <= pull.target and moves < pull.nearest - 0.5:
        pull.nearest = moves
        for job in range(len(rows.home)):
            batch = rows.batches[rows.home[job]]
            anchor.best_oven[job], anchor.best_slot[job] = batch.oven, batch.slot
