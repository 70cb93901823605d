"""Cheapest insertion: each job in turn joins a batch, or gets its own, where that costs least.

Compiled, it makes the first plans of the local search. As plain Python it repairs an earlier plan,
and makes the plan that stands in until the search is compiled.
"""

from math import inf
from typing import Any

from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel.batches import NO_LOAD, fits, joins_freely
from pbsched.solvers.kernel.plan import (
    NONE,
    WorkingPlan,
    commit,
    delayed_jobs,
    open_batch,
    put,
    retime,
    undo,
)
from pbsched.solvers.kernel.shop import Shop, Table

LEAST_LOOKS = 40  # A job looks for room in at least this many of each oven's last batches.
FIRM_TRIES = 4  # A job that would add a fault tries this many batches more than its share allows.
# The faults added, the value, the jobs delayed, whether the job opens a batch, when it ends, and
# the batch that it joins or follows. The least of these is the best place.
Option = tuple[int, Any, int, bool, Any, int]


@jitable
def insert_jobs(
    shop: Shop, plan: WorkingPlan, jobs: Table, due: Table, share: int, time_price: Any
) -> int:
    """Put these jobs into the plan in order, and return how many found a place before one did not.

    Each gets a `share` of steps for its search, which for a few hundred jobs covers every place.
    Each unit by which an oven finishes later costs `time_price`, on top of the value.
    """
    stop = plan.state.steps
    for k, job in enumerate(jobs):
        best: Option = (1 << 60, inf, 0, True, inf, NONE)
        for oven in range(len(shop.ovens)):
            if fits(shop, oven, shop.jobs[job], NO_LOAD):
                stop += share // len(shop.ovens)
                best = _search_oven(shop, plan, job, oven, due[job], stop, time_price, best)
        if best[5] == NONE:
            return k
        put(shop, plan, job, open_batch(plan, best[5]) if best[3] else best[5])
        retime(shop, plan, inf)
        commit(shop, plan)
    return len(jobs)


@jitable
def _search_oven(
    shop: Shop,
    plan: WorkingPlan,
    job: int,
    oven: int,
    due: Any,
    stop: int,
    price: Any,
    best: Option,
) -> Option:
    """Try the first batch that the job joins freely, the end, and then from `due` outwards."""
    batches, load, state = plan.batches, shop.jobs[job], plan.state
    last = number = batches[oven].before
    free, back, looks = NONE, last, max(LEAST_LOOKS, (stop - state.steps) // 2)
    while number != oven and (looks > 0 or load.firm < inf):
        batch = batches[number]
        free = number if joins_freely(shop, batch, load) else free
        if batch.end >= load.release and (due == inf or batch.end + load.length >= due):
            back = batch.before
        number, looks = oven if batch.start < load.release else batch.before, looks - 1
        state.steps += 1
    if free != NONE:
        best = _better(shop, plan, job, free, False, price, best)
    number, forth, tries = last, batches[back].after, 0
    while number != NONE:
        if number != oven and fits(shop, oven, batches[number], load):
            best = _better(shop, plan, job, number, False, price, best)
        best, tries = _better(shop, plan, job, number, True, price, best), tries + 1
        if state.steps > stop and best[5] != NONE and (best[0] <= 0 or tries > FIRM_TRIES):
            break
        if back != NONE and (tries % 2 or forth == oven):
            number, back = back, NONE if back == oven else batches[back].before
        else:
            number, forth = (NONE, forth) if forth == oven else (forth, batches[forth].after)
    return best


@jitable_apart
def _better(
    shop: Shop, plan: WorkingPlan, job: int, number: int, opens: bool, price: Any, best: Option
) -> Option:
    """Return the better of `best` and letting the job join this batch, or open one after it."""
    state, target = plan.state, open_batch(plan, number) if opens else number
    put(shop, plan, job, target)
    if retime(shop, plan, inf):
        value = state.rise + price * state.delay
        if not shop.is_sum:
            value = plan.batches[target].cost
            for batch in plan.batches:
                value = max(value, batch.cost) if batch.count else value
            state.steps += len(plan.batches) // 8
        end = plan.batches[target].end
        option = state.more_faults, value, delayed_jobs(shop, plan), opens, end, number
        best = option if option < best else best
    state.steps += 12 + state.logged
    undo(plan)
    return best
