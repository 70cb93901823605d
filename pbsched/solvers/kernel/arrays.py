"""Give compiled code a shop as arrays of floats, and its own forms of a few functions.

Times and costs are rounded in the schedule's favour, as `floats` explains.
"""

from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from pbsched.solvers.jit import compiled_form_of, inline, record_array
from pbsched.solvers.kernel import batches, floats, plan, pricing
from pbsched.solvers.kernel.floats import SHRINK, Costs, Ints, Machine
from pbsched.solvers.kernel.plan import Batch, WorkingPlan
from pbsched.solvers.kernel.routes import Routes, Step
from pbsched.solvers.kernel.shop import JobLoad, Load, OvenData, Shop, exact_shop
from pbsched.solvers.kernel.ticks import ByOven, Ticks
from pbsched.solvers.records import DIMENSIONS, NONE, Row, Table, field_types

_ROUNDING = 1e-13  # Some fifty times what one batch's end is shrunk by.


def shop_of(ticks: Ticks, costs: Costs, *, lenient: bool) -> Shop:
    """Return the shop in floats. Amounts too fine for 64 bits round up, or down if `lenient`.

    A search rounds up, so as not to overfill a batch. A bound rounds down, so as to lose none.
    """
    exact = exact_shop(ticks)
    jobs = _in_floats(ticks, JobLoad, exact.jobs, "base", "release")
    ovens = _in_floats(ticks, OvenData, exact.ovens, "start")
    for k in range(DIMENSIONS):
        jobs["amounts"][:, k], ovens["limits"][:, k] = _coarsened(exact, k, lenient=lenient)
    ovens["running"] = [o.running * ticks.unit / ticks.cost_unit * SHRINK for o in exact.ovens]
    ovens["allowance"] /= SHRINK  # It is taken off the running time, so it rounds up.
    sizes = {line: len(line.windows) + 1 for line in ticks.timelines}  # As `machine_of` lays them.
    stops = dict(zip(sizes, accumulate(sizes.values()), strict=True))
    ovens["first_window"] = [stops[line] - sizes[line] for line in ticks.timelines]
    ovens["last_window"] = [stops[line] - 1 for line in ticks.timelines]
    times = np.array([floats.times(ticks, row) for row in exact.setup_time])
    prices = np.array([[cost / ticks.cost_unit for cost in row] for row in exact.setup_cost], float)
    return exact._replace(
        jobs=jobs,
        ovens=ovens,
        machine=floats.machine_of(ticks),
        setup_time=times * SHRINK,
        setup_cost=prices * SHRINK,
        costs=costs,
        rounding=_ROUNDING,
        routes=exact.routes and _routes_of(ticks, exact.routes),
    )


def _in_floats(ticks: Ticks, kind: type[Row], exact: Table[Row], *shrunk: str) -> Table[Row]:
    """Return records as an array, with their times in floats, of which some are `shrunk`.

    The `shrunk` fields are multiplied by SHRINK, so that they are no greater than the exact times.
    Vectors are left at zero.
    """
    found = record_array(kind, len(exact))
    for name, field_type in field_types(kind).items():
        column = [getattr(each, name) for each in exact]
        if field_type is float:
            found[name] = floats.times(ticks, column) * (SHRINK if name in shrunk else 1)
        elif field_type is int:  # A mask of ovens may need the bit of the sign.
            found[name] = np.array(column, np.uint64 if name == "ovens" else np.int64)
    return found


def _routes_of(ticks: Ticks, exact: Routes) -> Routes:
    """Return the routes in floats."""
    steps = _in_floats(ticks, Step, exact.steps, "min_wait", "release", "lock", "ran_until")
    tables: dict[str, Any] = {}
    for name in ("links", "sequence", "urgent", "ranks"):
        tables[name] = np.array(getattr(exact, name), np.int64)
    for name in ("times", "waits"):
        tables[name] = floats.times(ticks, getattr(exact, name))
    return exact._replace(steps=steps, tick=1e-200, **tables)


def _coarsened(exact: Shop, dimension: int, *, lenient: bool) -> tuple[list[int], list[int]]:
    """Return the jobs' amounts and the ovens' limits of one capacity, cut down to 64 bits."""
    given = [job.amounts[dimension] for job in exact.jobs]
    rooms = [oven.limits[dimension] for oven in exact.ovens]
    whole = sum(given)
    coarse = max(whole.bit_length() - 60, 0)  # How many low bits are dropped.
    # `-(-a >> coarse)` rounds up. A job that just fills an oven rounds down, so that it still fits.
    amounts = [a >> coarse if lenient or a in rooms else -(-a >> coarse) for a in given]
    most = sum(amounts)
    return amounts, [room and max(room >> coarse if room < whole else most, 1) for room in rooms]


@inline
def timed(
    machine: Machine, window: int, last_window: int, ready: float, setup: float, length: float
) -> tuple[float, float, int]:
    """Return a batch's start, end and window, from `window` on. Its set-up lies in that window."""
    if machine.shuts[window] <= ready:
        window = floats.first_above(machine.shuts, window, last_window, ready)
    while True:
        start = max(ready, (machine.opens[window] + setup) * SHRINK)
        if start <= machine.shuts[window]:
            end = floats.end_from(machine, start, window, length)
            if end <= machine.limits[window]:
                return start, end, window
        window += 1
        # Skip the windows that are too short for the batch even from their opening.
        while machine.rooms[window] < length + setup - 1e-14 * (abs(length) + setup):
            window = machine.roomier[window]


@compiled_form_of(batches.first_fit)
def _first_fit(
    shop: Shop, oven: int, window: int, ready: float, setup: float, length: float
) -> tuple[float, float, int]:
    return timed(shop.machine, window, shop.ovens[oven].last_window, ready, setup, length)


@compiled_form_of(batches.add_amounts)
def _add_amounts(into: Any, one: Load, other: Load) -> None:
    for k in range(DIMENSIONS):
        into.amounts[k] = one.amounts[k] + other.amounts[k]


@compiled_form_of(batches.ageing)
def _ageing(shop: Shop, since: float) -> float:
    return float((shop.machine.growth - 1) * since / SHRINK)


@compiled_form_of(pricing.job_cost)
def _job_cost(shop: Shop, job: int, end: float) -> float:
    return floats.cost_of(shop.costs, job, job + 1, end)


@compiled_form_of(plan.copy_record)
def _copy_record(target: Table[Row], at: int, source: Table[Row], number: int) -> None:
    target[at] = source[number]


@compiled_form_of(pricing.jobs_cost)
def _jobs_cost(shop: Shop, working: WorkingPlan, batch: Batch) -> float:
    """Sum the costs. The batch keeps the straight piece of them that holds around its end."""
    lines, job, end = shop.costs, batch.head, batch.end
    if not batch.low < end <= batch.high:
        slope, constant, low, high, late = 0.0, 0.0, -np.inf, np.inf, 0
        while job != NONE:
            for line in range(lines.first[job], lines.first[job + 1]):
                if end > lines.after[line]:
                    slope, constant = slope + lines.slope[line], constant + lines.constant[line]
                    low = max(low, lines.after[line])
                else:
                    high = min(high, lines.after[line])
            if end > shop.jobs[job].firm:
                late, low = late + 1, max(low, shop.jobs[job].firm)
            else:
                high = min(high, shop.jobs[job].firm)
            job = working.members[job].next
        batch.slope, batch.constant = slope, constant
        batch.low, batch.high, batch.late = low, high, late
        working.state.steps += batch.count
    return float(batch.slope * end + batch.constant)


class Layout(NamedTuple):
    """A layout is a plan as two arrays: each job's oven, and its batch's place in that oven."""

    oven: Ints
    slot: Ints

    def rows(self, ticks: Ticks) -> ByOven:
        """Return each oven's batches as lists of jobs. A job whose oven is NONE is in none."""
        by_oven: list[dict[int, list[int]]] = [{} for _ in ticks.starts]
        for job in np.argsort(self.slot, kind="stable").tolist():
            if self.oven[job] != NONE:
                by_oven[self.oven[job]].setdefault(self.slot[job], []).append(job)
        return [[*batches.values()] for batches in by_oven]


def layout_of(ticks: Ticks, by_oven: ByOven) -> Layout:
    """Return each oven's batches as a layout. A job that they lack has NONE for its oven."""
    found = Layout(*np.full((2, len(ticks.jobs)), NONE))
    for oven, row in enumerate(by_oven):
        jobs = [job for batch in row for job in batch]
        found.oven[jobs], found.slot[jobs] = oven, [k for k, b in enumerate(row) for _ in b]
    return found
