"""Find each oven's cheapest path through time, if a job earns its price each time that it runs.

A path idles or runs a batch. For a given end, the jobs are taken from the shortest up, so one
knapsack table serves every lead until a release or a longest time puts a job out.

The paths bound a plan because its batches, less the jobs that earn nothing, are a path too. No job
leads two of those batches, so a path may be barred from the same lead twice in a row. In the tail
each job leads once at most, and times, releases and all but the cheapest set-up are ignored.
"""

from typing import NamedTuple

import numpy as np

from pbsched.solvers.exact.proof.grid import TimeGrid, node_of
from pbsched.solvers.jit import inline, jit_no_arrays, record, record_array
from pbsched.solvers.kernel.floats import Floats, Ints
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.records import Record, Table


class Way(Record):
    """A way holds the two cheapest paths on from a node that begin with different leads.

    Each has its cost, and the lead and the end of its first batch. The second is needed because no
    job leads two batches in a row. A lead of -1 means that the path runs no more batches.
    """

    value: float
    second: float
    lead: int
    end: int
    second_lead: int
    second_end: int


class Knapsack(Record):
    """This sums up the `count` items of a knapsack, of which the first `done` are in its table.

    The items are the jobs that could join a lead. Each one's profit is its price less its cost.
    """

    profit: float
    count: int
    done: int
    size: int
    latest: int  # The latest release among the items.
    max_rank: int  # The least among the items.
    steps: int  # The work so far, on all paths.


class Paths(NamedTuple):
    """These arrays hold the paths for one set of prices, and the room to work them out."""

    to_go: Table[Way]  # By oven, the node from which it is free, and the kind that it ran last.
    starting: Table[Way]  # By the node at which a batch starts, and its kind.
    whole: Floats  # By oven, what its cheapest path from its start costs.
    gain: Floats  # By job, the most that a batch which it leads can earn in the tail.
    gain_oven: Ints  # By job, the oven in which it earns that.
    runs: Floats  # By job, how often the paths run it.
    items: Ints  # The knapsack's jobs.
    table: Floats  # At [k, c], the most that the first k items earn in a room of c.
    sack: Knapsack


def empty_paths(grid: TimeGrid) -> Paths:
    """Return the arrays for the paths over this grid."""
    (ovens, nodes, jobs), kinds = grid.start_of.shape, len(grid.shift)
    return Paths(
        to_go=record_array(Way, ovens, nodes + 1, kinds),
        starting=record_array(Way, nodes, kinds),
        whole=np.zeros(ovens),
        gain=np.zeros(jobs),
        gain_oven=np.zeros(jobs, np.int64),
        runs=np.zeros(jobs),
        items=np.zeros(jobs, np.int64),
        table=np.zeros((jobs + 1, grid.capacity.max() + 1)),
        sack=record(Knapsack),
    )


@inline
def _offer(way: Way, value: float, lead: int, end: int) -> None:
    """Keep this way on if it is the best, or the best with another lead than that."""
    if value < way.value:
        if lead != way.lead:
            way.second, way.second_lead, way.second_end = way.value, way.lead, way.end
        way.value, way.lead, way.end = value, lead, end
    elif value < way.second and lead != way.lead:
        way.second, way.second_lead, way.second_end = value, lead, end


@inline
def _empty(sack: Knapsack) -> None:
    """Take all items out of the knapsack."""
    sack.count, sack.done, sack.size, sack.profit = 0, 0, 0, 0.0
    sack.latest, sack.max_rank = 0, 1 << 60


@inline
def _add(grid: TimeGrid, paths: Paths, job: int, profit: float) -> None:
    """Make the job an item of the knapsack."""
    sack = paths.sack
    paths.items[sack.count], sack.count = job, sack.count + 1
    sack.size, sack.profit = sack.size + grid.size[job], sack.profit + profit
    sack.latest = max(sack.latest, grid.release[job])
    sack.max_rank = min(sack.max_rank, grid.max_rank[job])


@inline
def _keep_fit(
    grid: TimeGrid, paths: Paths, prices: Floats, end: int, start: int, rank: int
) -> None:
    """Put out the items that are not released by `start`, or may not stay in as long as `rank`.

    They stay out for the longer leads too. That needs a longer lead with the same end to start no
    later and to have no lower rank. Jobs that age break the latter, so the grid lifts their limits.
    """
    sack = paths.sack
    count, done = sack.count, sack.done
    _empty(sack)
    for k in range(count):
        job = paths.items[k]
        if grid.release[job] <= start and grid.max_rank[job] >= rank:
            _add(grid, paths, job, prices[job] - grid.cost[end, job])
        else:
            done = min(done, k)
    sack.done, sack.steps = done, sack.steps + count


@inline
def _best_load(
    grid: TimeGrid, paths: Paths, prices: Floats, end: int, capacity: int, room: int
) -> float:
    """Return the most that the items earn in this room, and fill in the table as needed."""
    sack = paths.sack
    for k in range(sack.done, sack.count):
        job = paths.items[k]
        size, profit = grid.size[job], prices[job] - grid.cost[end, job]
        old, new = paths.table[k], paths.table[k + 1]
        for c in range(size):
            new[c] = old[c]
        same, less, filled = old[size : capacity + 1], old[: capacity + 1 - size], new[size:]
        for c in range(len(same)):
            other = less[c] + profit
            filled[c] = other if other > same[c] else same[c]
        sack.steps += 2 + capacity // 12
    sack.done = sack.count
    return float(paths.table[sack.count, room])


@inline
def _arcs_into(
    shop: Shop, grid: TimeGrid, paths: Paths, prices: Floats, oven: int, end: int
) -> None:
    """Offer each lead's best batch that ends at this node to the node where it starts.

    A lead that earns nothing is skipped, as the batch is no worse without it. That needs there to
    be no set-ups, or else the batch may be worth running only to change the family.
    """
    sack, family, tail = paths.sack, -1, end == len(paths.starting)
    capacity, own, bridges = grid.capacity[oven], shop.ovens[oven], len(grid.shift) > 1
    costs, starts = grid.cost[end], grid.start_of[oven, end - tail]
    for lead in grid.order:
        profit = prices[lead] - costs[lead]
        if profit <= 0 and (not bridges or tail):
            continue
        profit = max(profit, 0.0)
        job, start = shop.jobs[lead], end if tail else starts[lead]
        if not job.ovens >> oven & 1:
            continue
        if job.family != family:
            family = job.family
            _empty(sack)
        room = capacity - grid.size[lead]
        if start >= 0:
            if sack.latest > start or sack.max_rank < job.rank:
                _keep_fit(grid, paths, prices, end, start, job.rank)
            after = paths.to_go[oven, end, job.kind]
            value = own.running * (job.base - own.allowance) - profit
            value += after.second if after.lead == lead else after.value
            if tail:
                value += grid.least_setup_cost[job.kind]
            to_beat = -paths.gain[lead] if tail else paths.starting[start, job.kind].second
            # Solve the knapsack only if the batch could be of use with all the items in it.
            if value - sack.profit < to_beat:
                fits = sack.size <= room
                value -= (
                    sack.profit if fits else _best_load(grid, paths, prices, end, capacity, room)
                )
                if not tail:
                    _offer(paths.starting[start, job.kind], value, lead, end)
                elif value < to_beat:
                    paths.gain[lead], paths.gain_oven[lead] = -value, oven
        # The leads that follow in this family are no shorter, so this job may join their batches.
        if (
            profit > 0
            and room >= grid.smallest
            and grid.release[lead] <= (start if start >= 0 else end)
        ):
            _add(grid, paths, lead, profit)
        sack.steps += 2
    sack.steps += 2 + len(grid.order) // 4


@inline
def _count_load(
    shop: Shop, grid: TimeGrid, paths: Paths, prices: Floats, oven: int, end: int, lead: int
) -> None:
    """Count a run for each job of the best batch with this lead and end."""
    own, sack = shop.jobs[lead], paths.sack
    start = end if end == len(paths.starting) else grid.start_of[oven, end, lead]
    _empty(sack)
    for job in range(lead):
        other, profit = shop.jobs[job], prices[job] - grid.cost[end, job]
        if profit > 0 and other.family == own.family and other.ovens >> oven & 1:
            if grid.release[job] <= start and grid.max_rank[job] >= own.rank:
                _add(grid, paths, job, profit)
    room = grid.capacity[oven] - grid.size[lead]
    _best_load(grid, paths, prices, end, grid.capacity[oven], room)
    paths.runs[lead] += prices[lead] > grid.cost[end, lead]
    for k in range(sack.count - 1, -1, -1):
        if paths.table[k + 1, room] != paths.table[k, room]:
            paths.runs[paths.items[k]] += 1
            room -= grid.size[paths.items[k]]


@jit_no_arrays
def cheapest(shop: Shop, grid: TimeGrid, paths: Paths, prices: Floats) -> float:
    """Fill in the paths, and return what they cost in all. With the prices, that is a bound."""
    nodes, kinds, total = len(paths.starting), len(grid.shift), 0.0
    paths.gain[:], paths.runs[:] = 0.0, 0.0
    for oven in range(len(shop.ovens)):
        to_go, first = paths.to_go, node_of(grid, shop.ovens[oven].start)
        for kind in range(kinds):
            way = to_go[oven, nodes, kind]
            way.value, way.lead, way.second, way.second_lead = 0.0, -1, np.inf, -1
            for node in range(nodes):
                way = paths.starting[node, kind]
                way.value, way.lead, way.second = np.inf, -1, np.inf
        # From the last node back, the oven idles for a step, or sets up for a batch of some kind.
        for node in range(nodes if grid.has_tail[oven] else nodes - 1, first - 1, -1):
            for last in range(kinds if node < nodes else 0):
                to_go[oven, node, last] = to_go[oven, node + 1, last]
                here = to_go[oven, node, last]
                for kind in range(kinds):
                    start, cost = node + grid.shift[last, kind], grid.setup_cost[last, kind]
                    if start < nodes and grid.setup_time[last, kind] <= grid.opened[oven, start]:
                        way = paths.starting[start, kind]
                        _offer(here, cost + way.value, way.lead, way.end)
                        _offer(here, cost + way.second, way.second_lead, way.second_end)
            paths.sack.steps += kinds * kinds
            _arcs_into(shop, grid, paths, prices, oven, node)
        # Follow the cheapest path from the start, and count its runs. At first -2 bars no lead.
        way, lead = to_go[oven, first, shop.ovens[oven].kind], -2
        paths.whole[oven] = way.value
        total += way.value
        while True:
            lead, end = (
                (way.second_lead, way.second_end) if way.lead == lead else (way.lead, way.end)
            )
            if lead < 0:
                break
            _count_load(shop, grid, paths, prices, oven, end, lead)
            way = to_go[oven, end, shop.jobs[lead].kind]
    for lead in grid.order:
        if paths.gain[lead] > 0:
            total -= paths.gain[lead]
            _count_load(shop, grid, paths, prices, paths.gain_oven[lead], nodes, lead)
    return total
