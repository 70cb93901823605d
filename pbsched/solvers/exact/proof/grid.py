"""The grid counts time in whole steps. Ends, releases and sizes are rounded down, to lose no plan.

An *arc* is a batch, from the node where it starts to that where it ends, which must be a later one.
So a job shorter than a step has no arc, and pays its least cost.
"""

from fractions import Fraction
from math import ceil, gcd
from typing import NamedTuple

import numpy as np

from pbsched.solvers.jit import inline, jit_no_arrays
from pbsched.solvers.kernel import floats
from pbsched.solvers.kernel.arrays import timed
from pbsched.solvers.kernel.floats import SHRINK, Costs, Floats, Ints
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.records import SIZE

MOST_ROOM = 128  # Capacities are scaled down to this.


class TimeGrid(NamedTuple):
    """A time grid is a shop whose times are whole steps, called nodes.

    Node t holds the times from origin + t·step. All time after the last node is the *tail*.

    A batch's *lead* is its longest job. Jobs shorter than a step are not in the `order`.
    """

    origin: float
    step: float
    nudge: float  # Half a tick, so that a time just on a node is not rounded to the one before.
    order: Ints  # By family and length.
    release: Ints  # By job, as a node.
    size: Ints  # By job, on the scale of `capacity`.
    smallest: int  # The least size.
    max_rank: Ints  # By job, the rank of its longest time.
    capacity: Ints  # By oven.
    has_tail: Ints  # By oven, whether a batch can end after the last node.
    start_of: Ints  # By oven, end and lead: where that batch starts, or -1.
    opened: Floats  # By oven and node: for how long its window has been open, for a set-up.
    cost: Floats  # By end and job. The last row is the tail's.
    shift: Ints  # By the kinds before and after, a set-up's length in steps.
    setup_time: Floats
    setup_cost: Floats
    least_setup_cost: Floats  # By the kind after.


def grid_of(ticks: Ticks, shop: Shop, until: float, most_nodes: int) -> tuple[TimeGrid, bool]:
    """Return a grid that reaches `until`, with no costs yet, and whether no finer one is needed."""
    jobs, ovens, instance = shop.jobs, shop.ovens, ticks.instance
    sizes, capacities = jobs["amounts"][:, SIZE], ovens["limits"][:, SIZE]
    origin = Fraction(min(ticks.starts), ticks.unit)
    span = max(Fraction(until) - origin, Fraction(1, ticks.unit))
    edges = (t for line in {*ticks.timelines} for w in line.windows for t in w[:2] if t != np.inf)
    lengths = [job.base_time + instance.allowance for job in ticks.jobs]
    spans = map(ticks.of, [*lengths, *(row.time for row in instance.setups)])
    common = gcd(*ticks.starts, *ticks.releases, *edges, *spans)
    # Every start, release, window and length is a multiple of this unit. With it as the step, and a
    # rate that is whole, every end falls on a node, and the grid is exact.
    unit = Fraction(common or 1, ticks.unit)
    step = unit * ceil(span / most_nodes / unit)
    if instance.rate.denominator > 1 and step == unit:  # Ends fall between, so finer is better.
        step /= min(max(most_nodes * step // span, 1), 64)
    nodes = ceil(span / step) + 1
    exact = step == unit and instance.rate.denominator == 1
    nudge = 0.5 / ticks.unit if ticks.unit < 2**60 and (step * ticks.unit).denominator == 1 else 0.0

    kept = np.array([length >= step for length in lengths])
    order = np.lexsort((np.arange(len(jobs)), jobs["family"]))
    scale = max(int(np.gcd.reduce(sizes)), ceil(int(capacities.max()) / MOST_ROOM), 1)
    # Set-ups count only if all jobs are on the grid, as any other could bridge two families.
    setup_time, setup_cost = (table * kept.all() for table in (shop.setup_time, shop.setup_cost))
    end = float(origin + nodes * step) * SHRINK

    def in_steps(times: Floats) -> Ints:
        return np.floor((times + nudge) / float(step)).clip(0, nodes).astype(np.int64)

    grid = TimeGrid(
        origin=float(origin),
        step=float(step),
        nudge=nudge,
        order=order[kept[order]],
        release=in_steps(jobs["release"] - float(origin)),
        size=sizes // scale,
        smallest=int(sizes.min()) // scale,
        # Jobs that age have no limit here, as in order of length their ranks would not rise.
        max_rank=jobs["max_rank"] + (1 << 40 if instance.jobs_age else 0),
        capacity=capacities // scale,
        has_tail=(shop.machine.limits[ovens["last_window"] - 1] >= end).astype(np.int64),
        start_of=np.full((len(ovens), nodes, len(jobs)), -1, np.int32),
        opened=np.zeros((len(ovens), nodes)),
        cost=np.empty((nodes + 1, len(jobs))),
        shift=in_steps(setup_time),
        setup_time=setup_time,
        setup_cost=setup_cost,
        least_setup_cost=setup_cost.min(axis=0),
    )
    _lay_arcs(shop, grid, 0.0 if exact else grid.step)
    return grid, exact


@inline
def node_of(grid: TimeGrid, time: float) -> int:
    """Return the node that holds this time, which must not be above the exact one."""
    return int(max(min((time + grid.nudge - grid.origin) / grid.step, len(grid.cost) - 1), 0))


@jit_no_arrays
def _lay_arcs(shop: Shop, grid: TimeGrid, width: float) -> None:
    """Fill in where each batch starts, and how long a set-up each node has room for.

    A batch that starts in a node does so at most `width` after the node's own time. Of the starts
    that share an end, only the latest is kept, since a path can idle until then.
    """
    machine, nodes = shop.machine, len(grid.cost) - 1
    for oven, own in enumerate(shop.ovens):
        window, opened = own.first_window, grid.opened[oven]
        for node in range(node_of(grid, own.start), nodes):
            time = (grid.origin + node * grid.step) * SHRINK
            window = floats.first_above(machine.shuts, window, own.last_window, time)
            opened[node] = max((time + width) * (1 + 1e-13) - machine.opens[window], 0.0)
            for lead in grid.order:
                job = shop.jobs[lead]
                if job.ovens >> oven & 1 and grid.release[lead] <= node:
                    ready = max(time, job.release, own.start)
                    start, end, _ = timed(machine, window, own.last_window, ready, 0.0, job.length)
                    stop = max(node_of(grid, end), node + 1)
                    if node_of(grid, start) <= node and stop < nodes:
                        before = grid.start_of[oven, stop, lead]
                        grid.start_of[oven, stop, lead] = node
                        if before >= 0:  # This arc now stands for that one too.
                            opened[node] = max(opened[node], opened[before])


@jit_no_arrays
def set_costs(grid: TimeGrid, costs: Costs, earliest: Floats, deadline: Floats) -> None:
    """Charge each job its cost at the start of each node, and bar it past its deadline."""
    for node, row in enumerate(grid.cost):
        for job in range(len(row)):
            end = max((grid.origin + node * grid.step) * SHRINK, earliest[job])
            row[job] = np.inf if end > deadline[job] else floats.cost_of(costs, job, job + 1, end)


def ends_alone(ticks: Ticks) -> Floats:
    """Return, by oven and job, a time before which no plan ends the job there."""
    ends = np.full((len(ticks.starts), len(ticks.jobs)), np.inf)
    for k, job in enumerate(ticks.jobs):
        for oven in ticks.instance.takers(job):
            ready = max(ticks.starts[oven], ticks.releases[k])
            end = ticks.timelines[oven].run(ready, ticks.bases[k])[1]
            ends[oven, k] = end if end == np.inf else end / ticks.unit * SHRINK
    return ends
