"""Cheapest insertion: each job in turn joins a batch, or gets its own, where that costs least.

Compiled, it makes the first plans of the local search. As plain Python it repairs an earlier plan,
and makes the plan that stands in until the search is compiled.
"""

from math import inf
from typing import Any

from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel.batches import NO_LOAD, fits, joins_freely
from pbsched.solvers.kernel.plan import WorkingPlan, commit, open_batch, put, undo
from pbsched.solvers.kernel.records import NONE, Record, Table
from pbsched.solvers.kernel.retiming import delayed_jobs, retime
from pbsched.solvers.kernel.shop import Shop

LEAST_LOOKS = 40  # A job looks for room in at least this many of each oven's last batches.
FIRM_TRIES = 4  # A job that would add a fault tries this many batches more than its share allows.
# The faults added, the value, the jobs delayed, whether the job opens a batch, when it ends, and
# the batch that it joins or follows. The least of these is the best place.
Option = tuple[int, Any, int, int, Any, int]
_NO_PLACE: Option = (1 << 60, inf, 0, 0, inf, NONE)


@jitable
def insert_jobs(shop: Shop, plan: WorkingPlan, jobs: Table, due: Table, share: int) -> int:
    """Put these jobs into the plan in order, and return how many found a place before one did not.

    Each gets a `share` of steps for its search, which for a few hundred jobs covers every place.
    """
    state, batches, stop = plan.state, plan.batches, plan.state.steps
    for k, job in enumerate(jobs):
        load, best = shop.jobs[job], _NO_PLACE
        for oven in range(len(shop.ovens)):
            if not fits(shop, oven, load, NO_LOAD):
                continue
            stop += share // len(shop.ovens)
            # Try the first batch that it joins freely, the last, and then from `due` outwards.
            number, back = _landmarks(shop, plan, load, oven, due[job], (stop - state.steps) // 2)
            forth, tries = batches[back].after, 0
            while number != NONE:
                joins = number != oven and fits(shop, oven, batches[number], load)
                for opens in range(0 if joins else 1, 2 if tries else 1):
                    option = _option(shop, plan, job, number, opens)
                    best = option if option < best else best
                tries, placed = tries + 1, best[5] != NONE and (best[0] <= 0 or tries > FIRM_TRIES)
                if tries == 1:
                    number = batches[oven].before
                elif placed and state.steps > stop:
                    break
                elif back != NONE and (tries % 2 == 0 or forth == oven):
                    number, back = back, NONE if back == oven else batches[back].before
                else:
                    number, forth = NONE if forth == oven else forth, batches[forth].after
        if best[5] == NONE:
            return k
        put(shop, plan, job, open_batch(plan, best[5]) if best[3] else best[5])
        retime(shop, plan, inf)
        commit(plan)
    return len(jobs)


@jitable
def _landmarks(
    shop: Shop, plan: WorkingPlan, load: Record, oven: int, due: Any, looks: int
) -> tuple[int, int]:
    """Return the first batch that a job joins freely, and the last after which it is in time.

    The oven's own record stands for none. Only a firm job looks at more than the last few.
    """
    number, looks = plan.batches[oven].before, max(looks, LEAST_LOOKS)
    free, in_time = oven, number
    while number != oven and (looks > 0 or load.firm < inf):
        batch = plan.batches[number]
        free = number if joins_freely(shop, batch, load) else free
        if batch.end >= load.release and (due == inf or batch.end + load.length >= due):
            in_time = batch.before
        number, looks = oven if batch.start < load.release else batch.before, looks - 1
        plan.state.steps += 1
    return free, in_time


@jitable_apart
def _option(shop: Shop, plan: WorkingPlan, job: int, number: int, opens: int) -> Option:
    """Return what it comes to if the job joins this batch, or `opens` one after it."""
    state, option, target = plan.state, _NO_PLACE, open_batch(plan, number) if opens else number
    put(shop, plan, job, target)
    if retime(shop, plan, inf):
        value = state.rise if shop.is_sum else plan.batches[target].cost
        for batch in plan.batches[: 0 if shop.is_sum else len(plan.batches)]:
            value = max(value, batch.cost) if batch.count else value
        end = plan.batches[target].end
        option = state.more_faults, value, delayed_jobs(shop, plan), opens, end, number
    state.steps += 12 + state.logged + (0 if shop.is_sum else len(plan.batches) // 8)
    undo(plan)
    return option
