"""Simulated annealing: the loop that tries moves, and keeps the best plan that it meets.

It lowers an *energy*: the working plan's cost, which has a price on each fault, with a price on the
makespan, on each job that is in no batch and on the distance from an earlier plan. A fault is a
missed firm date, an overfull batch or a batch in overtime. Passing through plans with faults makes
it far easier to repack a full oven.

Most moves leave a maximum as it is, so it would give the search no direction. Instead each job gets
a deadline, by which it must end for the plan to beat the best so far. The cost is then the sum of
the times by which jobs pass their deadlines, and each better plan brings new ones.
"""

from typing import NamedTuple

import numpy as np

from pbsched.solvers.heuristics.guide import Guide, draw, number_batches
from pbsched.solvers.heuristics.moves import propose
from pbsched.solvers.heuristics.nearness import Nearness, count_moved, most_gained
from pbsched.solvers.jit import inline, jit_no_arrays
from pbsched.solvers.kernel import floats
from pbsched.solvers.kernel.floats import Costs, Floats, Ints
from pbsched.solvers.kernel.plan import WorkingPlan, clear, commit, mark, undo
from pbsched.solvers.kernel.pricing import OVERFULL
from pbsched.solvers.kernel.retiming import append_batch, commit_if_timed, retime
from pbsched.solvers.kernel.routes import Routes
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.kernel.steps import overwait, price_batch
from pbsched.solvers.records import Record

_TIE = 1e-12  # Values that differ by less than this share count as equal.
_OVERWAIT_TIE = 1e-9  # An overwait is a small difference of large times.
_retime_inline = inline(retime)  # A call for each move would take a tenth of the time.
# Evenly spaced quantiles of the exponential distribution. A move may raise the energy by the
# temperature times a random one of these, so a rise r is accepted with the chance exp(-r / T).
_EXPONENTIAL = -np.log((np.arange(4096) + 0.5) / 4096)


class Tally(Record):
    """The tally holds the best plan's figures, and the settings and counts of the annealing.

    The best plan has the least `overwait`, which is the time by which it passes longest waits from
    records. Then it has the least `value`, and then `tie`.
    """

    overwait: float
    value: float
    tie: float  # The makespan, or the distance from an earlier plan.
    step: float  # A maximum's next value is at least this much lower.
    margin: float  # A maximum's deadlines start to cost this long before they fall.
    makespan_price: float
    aside_price: float  # For each job that is in no batch.
    is_sum: int
    tried: int  # The moves tried, and those of them that began at an overfull plan.
    tried_overfull: int
    recorded_at: int  # The step at which the best plan was kept.


class Best(NamedTuple):
    """This is the best plan so far, as each job's `oven` and `slot`, its batch's place there.

    It is judged by the true `costs` and `firm` dates, which the search's own shop does not have.
    """

    tally: Tally
    oven: Ints
    slot: Ints
    costs: Costs
    firm: Floats


@jit_no_arrays
def anneal(
    shop: Shop,
    plan: WorkingPlan,
    guide: Guide,
    near: Nearness,
    best: Best,
    temperature: float,
    steps: int,
    rises: Floats,
) -> int:
    """Price the plan afresh, and try moves for this many steps.

    The first uphill moves are sampled into `rises`, and their number is returned.
    """
    state, tally, terms = plan.state, best.tally, near.terms
    # `far` is the distance from the earlier plan after the move. The prices are `stale` at first,
    # and under a maximum again after each better plan, since that moves the deadlines.
    stop, sampled, far, stale = state.steps + steps, 0, 0.0, True
    while stale or state.steps < stop:
        if stale:
            _reprice(shop, plan, guide.rows, best)
            terms.moved = count_moved(shop, plan, near) if terms.price else 0.0
            stale = _record(shop, plan, near, best) and not tally.is_sum
            continue
        tally.tried += 1
        tally.tried_overfull += state.faults >= OVERFULL
        rise, allowed = np.inf, temperature * _EXPONENTIAL[draw(guide, len(_EXPONENTIAL))]
        unplaced = state.unplaced
        if propose(shop, plan, guide):
            sampling = sampled < len(rises)
            # Timing may give up once the move costs more than is allowed, even with this `gain`.
            gain = terms.price * most_gained(plan, near) if terms.price else 0.0
            aside = tally.aside_price * (state.unplaced - unplaced)
            if _retime_inline(shop, plan, np.inf if sampling else allowed + gain - aside):
                rise = state.rise + tally.makespan_price * state.delay + aside
            if sampling and _TIE * abs(state.cost) < rise < np.inf:
                rises[sampled] = rise
                sampled += 1
            if terms.price and rise <= allowed + gain:
                far = count_moved(shop, plan, near)
                rise += terms.price * (far - terms.moved)
        state.steps += 12 + 3 * state.moved + state.logged // 2 + 2
        if not rise <= allowed:
            undo(plan)
            continue
        _keep(shop, plan, guide.rows)
        terms.moved = far
        # Copying the plan takes a step a job. So above 100 jobs, a plan is looked at only once
        # about that much work has been done since the last was kept.
        if state.steps - tally.recorded_at > len(shop.jobs) - 100:
            stale = _record(shop, plan, near, best) and not tally.is_sum
    return sampled


@inline
def _keep(shop: Shop, plan: WorkingPlan, rows: Ints) -> None:
    """Commit the move, and number the batches again in each oven whose order it has changed.

    The `stale` field of an oven's own record, which has no other use there, marks those ovens.
    """
    for k in range(plan.state.changed):
        batch = plan.batches[plan.saved[k].number]
        plan.batches[batch.oven].stale |= batch.after != plan.saved[k].after
    for k in range(plan.state.changed):
        oven = plan.batches[plan.batches[plan.saved[k].number].oven]
        if oven.stale:
            oven.stale = 0
            number_batches(plan, rows, oven.number)
    commit(plan)


@inline
def _reprice(shop: Shop, plan: WorkingPlan, rows: Ints, best: Best) -> None:
    """Time and price each batch afresh. For a maximum, first set the deadlines that improve it."""
    tally, lines = best.tally, shop.costs
    most = tally.value - max(tally.step / 2, 2 * _TIE * abs(tally.value))
    # A plan that passes its longest waits by less is better whatever its value.
    most = np.inf if overwait(shop.routes, plan) < tally.overwait * (1 - _OVERWAIT_TIE) else most
    for job in range(0 if tally.is_sum or tally.value == np.inf else len(shop.jobs)):
        time, line = floats.deadline(best.costs, job, most), lines.first[job]
        shop.jobs[job].firm = min(time, best.firm[job])
        lines.after[line], lines.constant[line] = time - tally.margin, tally.margin - time
    plan.state.cost = 0.0
    for batch in plan.batches[len(shop.ovens) :]:
        batch.cost, batch.high = 0.0, -np.inf
    for oven in range(len(shop.ovens)):
        number_batches(plan, rows, oven)
        for position in range(1, plan.batches[oven].position + 1):
            if not _priced_with_routes(shop, shop.routes, plan, rows[oven, position]):
                mark(plan, rows[oven, position])
                commit_if_timed(shop, plan)
    commit(plan)
    # With routes all batches are timed at once, which ends any hold that has lost its reason.
    for batch in plan.batches[: len(plan.heap)]:
        if batch.count:
            mark(plan, batch.number)
    commit_if_timed(shop, plan)


@inline
def _priced_with_routes(shop: Shop, routes: Routes | None, plan: WorkingPlan, number: int) -> bool:
    """Price a batch at its present times if the shop has routes, and return whether it has."""
    if routes is None:
        return False
    price_batch(shop, routes, plan, plan.batches[number])
    return True


@inline
def _record(shop: Shop, plan: WorkingPlan, near: Nearness, best: Best) -> bool:
    """Keep the plan if it has no fault and is the best so far, and return whether it is."""
    tally, terms, value, tie = best.tally, near.terms, plan.state.cost, 0.0
    passed = overwait(shop.routes, plan)
    if plan.state.faults or plan.state.unplaced or passed > tally.overwait * (1 + _OVERWAIT_TIE):
        return False
    if passed < tally.overwait * (1 - _OVERWAIT_TIE):
        tally.overwait, tally.value, tally.tie = passed, np.inf, np.inf
    value -= plan.state.overwait_price * passed
    if terms.price:
        value = max(value, terms.target) + terms.move_cost * terms.moved
    if tally.is_sum and value > tally.value + _TIE * abs(value):
        return False
    if not tally.is_sum:
        # The search's cost is not the maximum, so work that out from the true costs.
        value = -np.inf
    for job, member in enumerate(plan.members):
        end = plan.batches[member.home].end
        tie = max(tie, end)
        if not tally.is_sum and best.costs.first[job] < best.costs.first[job + 1]:
            value = max(value, floats.cost_of(best.costs, job, job + 1, end))
    tie = terms.moved if terms.price else tie
    equal = abs(value - tally.value) <= _TIE * abs(value)
    if not (tie < tally.tie * (1 - _TIE) if equal else value < tally.value):
        return False
    tally.value, tally.tie, tally.recorded_at = value, tie, plan.state.steps
    for job, member in enumerate(plan.members):
        batch = plan.batches[member.home]
        best.oven[job], best.slot[job] = batch.oven, batch.position
    return True


@jit_no_arrays
def load(shop: Shop, plan: WorkingPlan, order: Ints, oven: Ints, slot: Ints) -> bool:
    """Give each job of `order` its oven and its slot, and leave the other jobs out.

    The order has each batch's jobs together, after all that the batch waits for. It returns False
    if a batch cannot be timed.
    """
    clear(shop, plan)
    first = 0
    for stop in range(1, len(order) + 1):
        job, following = order[first], order[stop % len(order)]
        if stop == len(order) or (oven[following], slot[following]) != (oven[job], slot[job]):
            if not append_batch(shop, plan, oven[job], order[first:stop]):
                return False
            first = stop
    return True
