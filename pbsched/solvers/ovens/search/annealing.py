"""Simulated annealing: a plan's energy, how a move changes it, and the loop that tries moves.

The energy is the cost, plus a price on each fault: a missed firm date, an overfull batch, or a
batch past the last window. Passing through such plans makes it far easier to repack a full oven. A
maximum is flat in most moves, so its energy is how far jobs pass the times that would improve it.
"""

from typing import Any, NamedTuple

import numpy as np

from pbsched.solvers.jit import fields, inline, jit_no_arrays
from pbsched.solvers.kernel import floats
from pbsched.solvers.kernel.arrays import Shop, timed
from pbsched.solvers.kernel.floats import Costs, Floats, Ints
from pbsched.solvers.ovens.search.anchor import Anchor, distance, keep_if_nearest, most_gained
from pbsched.solvers.ovens.search.moves import Hints, propose
from pbsched.solvers.ovens.search.rows import NONE, Rows, close_up, draw, link, summarise, undo

PRICES = fields(floats="makespan excess overtime margin step", ints="is_sum")
TALLY = fields(floats="energy best best_makespan", ints="faults tried tried_overfull recorded_at")
OVERFULL = 1 << 32  # An overfull batch counts as this many faults, to tell it from the others.
_FAR = 1 << 60
_EXPONENTIAL = -np.log((np.arange(4096) + 0.5) / 4096)


class Goal(NamedTuple):
    """A job that ends after its `limit` is a fault: it is firm, or it holds a maximum up."""

    costs: Costs
    energies: Costs  # For a maximum, each job's first line is moved along with its limit.
    limit: Floats
    closing: Floats  # By oven, when overtime begins.
    prices: Any
    tally: Any
    best_oven: Ints  # By job.
    best_slot: Ints


@inline
def _price(rows: Rows, goal: Goal, batch: Any, end: float) -> None:
    """Find the straight piece of the batch's cost that holds at `end`."""
    lines, job = goal.energies, batch.head
    slope, constant, low, high, late = 0.0, 0.0, -np.inf, np.inf, 0
    while job != NONE:
        for line in range(lines.first[job], lines.first[job + 1]):
            if end > lines.after[line]:
                slope, constant = slope + lines.slope[line], constant + lines.constant[line]
                low = max(low, lines.after[line])
            else:
                high = min(high, lines.after[line])
        if end > goal.limit[job]:
            late, low = late + 1, max(low, goal.limit[job])
        else:
            high = min(high, goal.limit[job])
        job = rows.next[job]
    batch.slope, batch.constant, batch.low, batch.high, batch.late = (
        slope,
        constant,
        low,
        high,
        late,
    )
    rows.state.steps += batch.count


@inline
def _next_change(rows: Rows, oven: int, after: int) -> int:
    """The first slot after this one that the move emptied or filled."""
    found = _FAR
    for k in range(rows.state.touched):
        was, now = rows.saved[k], rows.batches[rows.touched[k]]
        if was.oven == oven and after < was.slot < found:
            found = was.slot
        if now.oven == oven and after < now.slot < found:
            found = now.slot
    return found


@jit_no_arrays
def _retime(shop: Shop, rows: Rows, goal: Goal, oven: int, allowed: float, mode: int) -> float:
    """How much the move raises this oven's energy, with the touched batches counted from nothing.

    Timing begins at each change, and stops at the first batch that ends as it did. Anything above
    `allowed` may be an estimate. Mode 1 keeps the new times, and mode 2 does so for the whole row.
    """
    own, prices, slots = shop.ovens[oven], goal.prices, rows.slots[oven]
    change = 0 if mode == 2 else _next_change(rows, oven, NONE)
    rise, restart, slot, time, kind, window = 0.0, True, 0, 0.0, 0, 0
    while True:
        if restart:
            restart, slot, time, kind, window = False, change, own.start, own.kind, own.first_window
            if slot > 1:
                before = rows.batches[rows.at[oven, slot - 1 - slot % 2]]
                time, kind, window = before.end, before.kind, before.window
        if slot >= slots:
            return float(rise + prices.makespan * (time - _finish(shop, rows, oven)))
        if slot == change:
            change = _next_change(rows, oven, slot)
        number = rows.at[oven, slot]
        slot += 1 if slot % 2 == 0 or change == slot + 1 else 2
        if number == NONE or rows.batches[number].count == 0:
            continue
        batch = rows.batches[number]
        setup, energy = shop.setup_time[kind, batch.kind], shop.setup_cost[kind, batch.kind]
        ready, kind = max(time + setup, batch.release), batch.kind
        start, time, window = timed(
            shop.machine, window, own.last_window, ready, setup, batch.length
        )
        if not batch.low < time <= batch.high:
            _price(rows, goal, batch, time)
        energy += batch.slope * time + batch.constant + own.running * (time - start)
        faults = batch.late
        if batch.load > own.capacity:
            energy, faults = (
                energy + prices.excess * (batch.load / own.capacity - 1),
                faults + OVERFULL,
            )
        if window == own.last_window:
            overtime = time - goal.closing[oven]
            energy, faults = energy + prices.overtime * overtime, faults + 1
        rows.state.steps += 2
        rise += energy if batch.touched or mode == 2 else energy - batch.energy
        delay = time - batch.end
        if mode:
            goal.tally.faults += faults - batch.faults
            goal.tally.energy += energy - batch.energy
            batch.end, batch.window, batch.energy, batch.faults = time, window, energy, faults
        if not batch.touched and mode != 2:
            restart = abs(delay) <= 1e-12 * time
            if change == _FAR and (restart or (delay > 0 and rise > allowed)):
                return float(rise)


@inline
def _finish(shop: Shop, rows: Rows, oven: int) -> float:
    """When the oven's last batch ended before the move."""
    slot = rows.slots[oven] - 2
    for k in range(rows.state.touched):
        if rows.saved[k].oven == oven and rows.saved[k].slot == slot > 0:
            return float(rows.saved[k].end)
    return float(rows.batches[rows.at[oven, slot]].end if slot > 0 else shop.ovens[oven].start)


@inline
def _ovens_touched(rows: Rows) -> int:
    ovens = 0
    for k in range(rows.state.touched):
        ovens |= 1 << rows.batches[rows.touched[k]].oven
        if rows.saved[k].slot != NONE:
            ovens |= 1 << rows.saved[k].oven
    return ovens


@inline
def _rise(shop: Shop, rows: Rows, goal: Goal, allowed: float) -> float:
    """How much the logged move raises the energy. Anything above `allowed` may be an estimate."""
    rise, last = 0.0, 0
    for k in range(rows.state.touched):
        batch = rows.batches[rows.touched[k]]
        rise -= batch.energy
        if batch.count and not summarise(shop, rows, rows.touched[k]):
            return np.inf
        rows.state.steps += 2 + batch.count
        if batch.count > rows.saved[k].count or batch.oven != rows.saved[k].oven:
            last = batch.oven
    ovens = _ovens_touched(rows)
    if not ovens >> last & 1:
        last = rows.batches[rows.touched[0]].oven
    for oven in range(len(rows.slots)):
        if ovens >> oven & 1 and oven != last:
            rise += _retime(shop, rows, goal, oven, np.inf, 0)
    # The oven that gains work comes last, since its timing can stop as soon as it is too dear.
    return rise + _retime(shop, rows, goal, last, allowed - rise, 0)


@inline
def _keep(shop: Shop, rows: Rows, goal: Goal) -> None:
    ovens, reshaped = _ovens_touched(rows), False
    for oven in range(len(rows.slots)):
        if ovens >> oven & 1:
            _retime(shop, rows, goal, oven, np.inf, 1)
    for k in range(rows.state.touched):
        batch = rows.batches[rows.touched[k]]
        batch.touched, reshaped = 0, reshaped or batch.count == 0 or batch.slot % 2 == 0
        if batch.count == 0:
            goal.tally.energy -= batch.energy
            goal.tally.faults -= batch.faults
    rows.state.spare -= rows.state.opened
    rows.state.touched = 0
    for oven in range(len(rows.slots) if reshaped else 0):
        if ovens >> oven & 1:
            close_up(rows, oven)


@jit_no_arrays
def rescore(shop: Shop, rows: Rows, goal: Goal) -> None:
    """Time and price every batch afresh, and keep the plan if it is the best so far."""
    tally, again = goal.tally, True
    while again:
        tally.energy, tally.faults, rows.state.touched = 0.0, 0, 0
        for batch in rows.batches:
            batch.energy, batch.faults, batch.high = 0.0, 0, -np.inf
        for oven in range(len(rows.slots)):
            _retime(shop, rows, goal, oven, np.inf, 2)
        again = tally.faults == 0 and _record(shop, rows, goal) and not goal.prices.is_sum


@inline
def _record(shop: Shop, rows: Rows, goal: Goal) -> bool:
    """Keep the plan, which has no fault, if it is the best so far. Returns whether it is."""
    tally, value, makespan = goal.tally, goal.tally.energy, 0.0
    for oven in range(len(rows.slots)):
        if rows.slots[oven] > 1:
            makespan = max(makespan, rows.batches[rows.at[oven, rows.slots[oven] - 2]].end)
    if not goal.prices.is_sum:
        value = -np.inf
        for job in range(len(rows.home)):
            if goal.costs.first[job] < goal.costs.first[job + 1]:
                end = rows.batches[rows.home[job]].end
                value = max(value, floats.cost_of(goal.costs, job, job + 1, end))
    tie = 1e-11 * abs(value)
    if not (
        value < tally.best - tie
        or (value <= tally.best + tie and makespan < tally.best_makespan * (1 - 1e-11))
    ):
        return False
    tally.best, tally.best_makespan, tally.recorded_at = value, makespan, rows.state.steps
    for job in range(len(rows.home)):
        batch = rows.batches[rows.home[job]]
        goal.best_oven[job], goal.best_slot[job] = batch.oven, batch.slot
    aim(shop, goal)
    return True


@jit_no_arrays
def aim(shop: Shop, goal: Goal) -> None:
    """For a maximum, give each job the time by which it would cost less than the best plan does."""
    most = goal.tally.best - max(goal.prices.step / 2, 1e-9 * abs(goal.tally.best))
    for job in range(0 if goal.prices.is_sum or goal.tally.best == np.inf else len(goal.limit)):
        time, line = floats.deadline(goal.costs, job, most), goal.energies.first[job]
        goal.limit[job] = min(time, shop.jobs[job].firm)
        goal.energies.after[line] = time - goal.prices.margin
        goal.energies.constant[line] = goal.prices.margin - time


@jit_no_arrays
def settle(shop: Shop, rows: Rows, goal: Goal, order: Ints, oven: Ints, slot: Ints) -> None:
    """Start from the plan that gives each job this oven and slot. `order` sorts them by both."""
    rows.at[:], rows.slots[:] = NONE, 1
    for batch in rows.batches:
        batch.head, batch.count, batch.load, batch.slot, batch.touched = NONE, 0, 0, NONE, 0
    number, last = NONE, NONE
    for job in order:
        if last == NONE or oven[job] != oven[last] or slot[job] != slot[last]:
            number += 1
            batch = rows.batches[number]
            batch.oven, batch.slot = oven[job], rows.slots[oven[job]]
            rows.at[batch.oven, batch.slot] = number
            rows.slots[batch.oven] += 2
        link(shop, rows, job, number)
        last = job
    rows.state.spare = len(rows.batches) - 1 - number
    for k in range(len(rows.batches)):
        if k <= number:
            summarise(shop, rows, k)
        else:
            rows.spare[k - number - 1] = k
    rescore(shop, rows, goal)


@jit_no_arrays
def anneal(
    shop: Shop,
    rows: Rows,
    goal: Goal,
    hints: Hints,
    anchor: Anchor,
    temperature: float,
    steps: int,
    rises: Floats,
) -> int:
    """Try moves for this many steps. Uphill moves are sampled into `rises`; returns how many."""
    state, tally = rows.state, goal.tally
    stop, sampled, price, far = state.steps + steps, 0, anchor.pull.price, 0.0
    while state.steps < stop:
        state.moved, state.touched, state.opened = 0, 0, 0
        tally.tried += 1
        tally.tried_overfull += tally.faults >= OVERFULL
        rise, allowed = np.inf, temperature * _EXPONENTIAL[draw(rows, len(_EXPONENTIAL))]
        if propose(shop, rows, hints):
            sampling = sampled < len(rises)
            gain = price * most_gained(rows, anchor) if price else 0.0
            rise = _rise(shop, rows, goal, np.inf if sampling else allowed + gain)
            if sampling and 1e-9 * abs(tally.energy) < rise < np.inf:
                rises[sampled] = rise
                sampled += 1
            if price and rise <= allowed + gain:
                far = distance(shop, rows, anchor, anchor.pull.distance + (allowed - rise) / price)
                rise += price * (far - anchor.pull.distance)
        state.steps += 12 + 3 * state.moved
        if not rise <= allowed:
            undo(shop, rows)
            continue
        _keep(shop, rows, goal)
        if price:
            anchor.pull.distance = far
            keep_if_nearest(rows, anchor, np.inf if tally.faults else tally.energy)
        # Copying the plan takes a step a job, so in a long descent only some of its plans are kept.
        promising = tally.energy <= tally.best + 1e-11 * abs(tally.best) or not goal.prices.is_sum
        if (
            (
                tally.faults == 0
                and promising
                and state.steps - tally.recorded_at > len(rows.home) - 100
            )
            and _record(shop, rows, goal)
            and not goal.prices.is_sum
        ):
            rescore(shop, rows, goal)
    return sampled
