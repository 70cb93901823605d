"""The grid counts time in whole steps. Ends, releases and sizes are rounded down, to lose no plan.

An arc must lead to a later node. So a job shorter than a step has none and pays its least cost.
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
    size: Ints
    smallest: int
    max_rank: Ints
    capacity: Ints  # By oven.
    has_tail: Ints
    start_of: Ints  # By oven, end and lead: where that batch starts, or -1.
    opened: Floats  # By oven and node: for how long its window has been open, for a set-up.
    cost: Floats  # By end and job. The last row is the tail's.
    shift: Ints  # A set-up's length in steps.
    setup_time: Floats
    setup_cost: Floats
    least_setup_cost: Floats


def grid_of(ticks: Ticks, shop: Shop, until: float, most_nodes: int) -> tuple[TimeGrid, bool]:
    """Return a grid that reaches `until`, with no costs yet, and whether no finer one is needed."""
    jobs, ovens, instance = shop.jobs, shop.ovens, ticks.instance
    sizes, capacities = jobs["amounts"][:, SIZE], ovens["limits"][:, SIZE]
    origin = Fraction(min(ticks.starts), ticks.unit)
    span = max(Fraction(until) - origin, Fraction(1, ticks.unit))
    edges = (t for line in {*ticks.timelines} for w in line.windows for t in w[:2] if t != np.inf)
    setups = (row.time * ticks.unit for row in instance.setups)
    lengths = [job.base_time + instance.allowance for job in ticks.jobs]
    bases = (length * ticks.unit for length in lengths)
    common = gcd(*ticks.starts, *ticks.releases, *edges, *map(int, [*setups, *bases]))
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
        max_rank=jobs["max_rank"]
        + instance.jobs_age * (1 << 40),  # By length, ranks would not rise.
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
    for oven in range(len(shop.ovens)):
        own = shop.ovens[oven]
        window = own.first_window
        for node in range(node_of(grid, own.start), nodes):
            time = (grid.origin + node * grid.step) * SHRINK
            window = floats.first_above(machine.shuts, window, own.last_window, time)
            opened = (time + width) * (1 + 1e-13) - machine.opens[window]
            grid.opened[oven, node] = max(opened, 0.0)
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
                            grid.opened[oven, node] = max(
                                grid.opened[oven, node], grid.opened[oven, before]
                            )


def set_costs(grid: TimeGrid, costs: Costs, earliest: Floats, deadline: Floats) -> None:
    """Charge each job its cost at the start of each node, and bar it past its deadline."""
    times = (grid.origin + np.arange(len(grid.cost)) * grid.step) * SHRINK
    for job in range(len(earliest)):
        ends, lines = np.maximum(times, earliest[job]), slice(*costs.first[job : job + 2])
        parts = costs.slope[lines, None] * ends + costs.constant[lines, None]
        paid = (parts * (ends > costs.after[lines, None])).sum(axis=0)
        grid.cost[:, job] = np.where(ends > deadline[job], np.inf, paid)


def ends_alone(shop: Shop) -> Floats:
    """Return, by oven and job, a time before which no plan ends the job there."""
    ends = np.full((len(shop.ovens), len(shop.jobs)), np.inf)
    _time_alone(shop, ends)
    return ends


@jit_no_arrays
def _time_alone(shop: Shop, ends: Floats) -> None:
    for oven, own in enumerate(shop.ovens):
        for number, job in enumerate(shop.jobs):
            if job.ovens >> oven & 1:
                window, ready = own.first_window, max(own.start, job.release)
                ends[oven, number] = timed(
                    shop.machine, window, own.last_window, ready, 0.0, job.length
                )[1]
