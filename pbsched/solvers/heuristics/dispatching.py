"""Dispatching: each chain of steps in turn takes the places where its jobs end soonest.

It makes the first plans of a shop with routes, and gives a repaired plan the chains that it lacks.
A chain is placed whole or not at all, since a longest wait can make its first place a dead end.
"""

from collections.abc import Iterable
from math import inf
from typing import Any

from pbsched.errors import InputError, quoted
from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel.batches import fits, time_batch
from pbsched.solvers.kernel.plan import WorkingPlan, commit, open_batch, put, undo
from pbsched.solvers.kernel.records import NONE, Table
from pbsched.solvers.kernel.retiming import retime
from pbsched.solvers.kernel.routes import Routes
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.kernel.ticks import Ticks

ATTEMPTS = 40
LOOKS = 60  # A job looks at this many of each oven's last batches.
# The first attempt lets a job join a batch or fill a gap, and the second puts it last in an oven.
# Each later one draws the oven, and whether to join a batch even if that must wait for the job.
_FILL, _LAST = 0, 1
_Place = tuple[Any, int, int]  # When a job ends, whether it opens a batch, and at or after which.
_NOWHERE: _Place = inf, 0, NONE


def complete(ticks: Ticks, shop: Shop, plan: WorkingPlan, jobs: Iterable[int]) -> None:
    """Dispatch these jobs in exact numbers. It is an InputError if one finds no place."""
    assert shop.routes
    jobs = in_order(shop.routes, jobs)
    if (placed := dispatch(shop, shop.routes, plan, jobs)) < len(jobs):
        raise InputError(f"Job {quoted(ticks.jobs[jobs[placed]].name)} fits nowhere in this plan.")


def in_order(routes: Routes, jobs: Iterable[int]) -> list[int]:
    """Return these jobs, with those first whose chains have begun, while their waits can hold."""
    begun = {step.chain for step in routes.steps if step.locked}
    return sorted(jobs, key=lambda job: routes.steps[job].chain not in begun)


@jitable
def dispatch(shop: Shop, routes: Routes, plan: WorkingPlan, jobs: Table) -> int:
    """Complete the chains of these jobs in order, and return how many were before one was not."""
    for k, job in enumerate(jobs):
        attempt, step = 0, routes.steps[job]
        while not _placed(shop, routes, plan, step.chain, step.chain_stop, attempt):
            undo(plan)
            attempt += 1
            if attempt == ATTEMPTS:
                return k
        commit(plan)
    return len(jobs)


@jitable_apart
def _placed(
    shop: Shop, routes: Routes, plan: WorkingPlan, first: int, stop: int, attempt: int
) -> bool:
    """Place the jobs of a chain that the plan lacks, and return whether all could be timed."""
    dice = attempt
    for job in routes.sequence[first:stop]:
        step, best = routes.steps[job], _NOWHERE
        if plan.members[job].home != NONE:
            continue
        ready, dice = shop.jobs[job].release, (dice * 1103515245 + 12345) % (1 << 31)
        for earlier in routes.links[step.earlier : step.later]:
            ready = max(ready, plan.batches[plan.members[earlier].home].end + step.min_wait)
        ovens = routes.links[step.ovens : step.stop]
        for k, oven in enumerate(ovens):
            if attempt <= _LAST or k == (dice >> 8) % len(ovens):
                way = attempt if attempt <= _LAST else (dice >> 20) % 3
                best = _better(best, _soonest(shop, routes, plan, job, oven, ready, way))
        if best[2] == NONE:
            return False
        put(shop, plan, job, open_batch(plan, best[2]) if best[1] else best[2])
        if not retime(shop, plan, inf):
            return False
    return True


@jitable
def _soonest(
    shop: Shop, routes: Routes, plan: WorkingPlan, job: int, oven: int, ready: Any, way: int
) -> _Place:
    """Return the place in an oven where a job that is `ready` then ends soonest."""
    load, rank, own = shop.jobs[job], routes.ranks[job][oven], plan.batches[oven]
    batch, best, trial = plan.batches[own.before], _NOWHERE, plan.batches[plan.state.spare]
    trial.release, trial.length, trial.kind = ready, routes.times[rank], load.kind
    for _ in range(LOOKS if way == _FILL else 1):
        free, following = max(batch.end, own.end), plan.batches[batch.after]
        end = time_batch(shop, oven, trial, free, batch.kind, batch.window)[1]
        setup = shop.setup_time[shop.ovens[oven].setups + load.kind][following.kind]
        if following.number == oven or end + setup <= following.start:
            best = _better(best, (end, 1, batch.number))
        plan.state.steps += 3
        if batch.number == oven or routes.steps[batch.head].locked:
            break
        if way != _LAST and fits(shop, oven, batch, load) and rank <= batch.max_rank:
            if way != _FILL or (ready <= batch.start and trial.length <= batch.length):
                best = _better(best, (batch.end, 0, batch.number))
        if batch.start <= ready:
            break
        batch = plan.batches[batch.before]
    return best


@jitable
def _better(one: _Place, other: _Place) -> _Place:
    return other if other < one else one
