"""Cheapest insertion: each job in turn joins a batch, or gets its own, where that costs least.

A job brings the rest of its chain of steps, which `fitting` places. Compiled, this makes the first
plans of the local search. As plain Python it repairs an earlier plan, and makes the plan that
stands in until the search is compiled.
"""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

from pbsched.errors import InputError, quoted
from pbsched.model import Instance, Job
from pbsched.solvers.heuristics.fitting import LATE, NO_PUSH, SOME_PUSH, fit_chain
from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel.batches import NO_LOAD, fits, joins_freely
from pbsched.solvers.kernel.plan import WorkingPlan, batch_of, commit, open_batch, put, undo
from pbsched.solvers.kernel.retiming import delayed_jobs, retime
from pbsched.solvers.kernel.routes import Routes, begun_first
from pbsched.solvers.kernel.shop import JobLoad, Shop
from pbsched.solvers.kernel.steps import overwait
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.records import NONE

LEAST_LOOKS = 40  # A job looks for room in at least this many of each oven's last batches.
FIRM_TRIES = 4  # A job that would add a fault tries this many batches more than its share allows.
# A job joins a batch, or opens one after it, or is fitted in with the rest of its chain.
_JOINS, _OPENS, _FITS = range(3)
_PUSH_PRICES = NO_PUSH, SOME_PUSH, 1  # A chain is fitted at each of these prices for pushing.
_SOON, _OPENING = LATE // 20, LATE // 100  # Its prices for ending later, and for oven time.


class Option(NamedTuple):
    """An option is one way to put a job in, with what that comes to. The least is the best."""

    faults: int  # How many it adds: missed firm dates, overfull batches and batches in overtime.
    overwait: float  # The time by which the plan then passes longest waits from records.
    value: float  # What it adds to a sum, or the maximum after it.
    delayed: int  # How many jobs it makes end later.
    way: int  # _JOINS, _OPENS or _FITS.
    end: float  # When the job then ends.
    batch: int  # The one that the job joins or follows, or NONE if it has no place.
    push_price: int


_NO_PLACE = Option(1 << 60, inf, inf, 0, 0, inf, NONE, 0)


def complete(ticks: Ticks, shop: Shop, plan: WorkingPlan, jobs: list[int], share: int) -> list[Job]:
    """Insert these jobs in exact numbers, and return those that find no place."""
    in_order = begun_first(shop.routes, jobs) if shop.routes else jobs
    insert_jobs(shop, plan, in_order, ticks.dues, share)
    return [ticks.jobs[job] for job in jobs if plan.members[job].home == NONE]


def no_place(job: Job, instance: Instance) -> InputError:
    """Return the error for a job that no place takes."""
    slack = " Less slack may help." if instance.allowance or instance.margin_of([job]) else ""
    return InputError(f"Job {quoted(job.name)} fits nowhere in this plan.{slack}")


@jitable
def insert_jobs(
    shop: Shop, plan: WorkingPlan, jobs: Iterable[int], due: Sequence[float], share: int
) -> None:
    """Put these jobs into the plan in order, with their chains. One that finds no place stays out.

    Each gets a `share` of steps for its search, which for a few hundred jobs covers every place.
    """
    state, batches, stop = plan.state, plan.batches, plan.state.steps
    for each in jobs:
        if plan.members[each].home != NONE:
            continue
        job, best = _first_missing(shop.routes, plan, each), _NO_PLACE
        for push_price in _PUSH_PRICES:
            # Only a shop with routes has trials, and chains to fit.
            if len(plan.trials) and (best.batch == NONE or state.steps <= stop + share):
                option = _option(shop, plan, job, _FITS, 0, push_price)
                undo(plan)
                best = option if option < best else best
        load, is_fitted = shop.jobs[job], best.batch != NONE and best.faults <= 0
        for oven in range(len(shop.ovens)):
            if not fits(shop, oven, load, NO_LOAD):
                continue
            stop += share // len(shop.ovens)
            if is_fitted and state.steps > stop:
                continue
            # First try to join the first batch that it would not change. Then try to join, and to
            # follow, the oven's last batch, and the others from the job's `due` outwards, going
            # `back` and `forth` in turn.
            number, back = _landmarks(shop, plan, load, oven, due[job], (stop - state.steps) // 2)
            forth, tries = batches[back].after, 0
            while number != NONE:
                joins = number != oven and fits(shop, oven, batches[number], load)
                for way in range(_JOINS if joins else _OPENS, _FITS if tries else _OPENS):
                    option = _option(shop, plan, job, way, number, SOME_PUSH)
                    undo(plan)
                    best = option if option < best else best
                placed = best.batch != NONE and (best.faults <= 0 or tries > FIRM_TRIES)
                tries += 1
                if tries == 1:
                    number = batches[oven].before
                elif placed and state.steps > stop:
                    break
                elif back != NONE and (tries % 2 == 0 or forth == oven):
                    number, back = back, NONE if back == oven else batches[back].before
                else:
                    number, forth = NONE if forth == oven else forth, batches[forth].after
        if best.batch != NONE:
            _option(shop, plan, job, best.way, best.batch, best.push_price)
            commit(plan)


@jitable
def _first_missing(routes: Routes | None, plan: WorkingPlan, job: int) -> int:
    """Return the first job of this one's chain that the plan lacks."""
    if routes is None:
        return job
    at = routes.steps[job].chain
    while plan.members[routes.sequence[at]].home != NONE:
        at += 1
    return routes.sequence[at]


@jitable
def _landmarks(
    shop: Shop, plan: WorkingPlan, load: JobLoad, oven: int, due: float, looks: int
) -> tuple[int, int]:
    """Return the first batch that a job joins freely, and the last after which it is in time.

    To join freely is to change neither the batch's start nor its end. The oven's own record stands
    for no such batch. The walk goes back from the oven's last batch, and only a firm job looks at
    more than `looks` of them, or LEAST_LOOKS if that is more.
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
def _option(
    shop: Shop, plan: WorkingPlan, job: int, way: int, number: int, push_price: int
) -> Option:
    """Put a job and the rest of its chain into the plan in this way, and return what that comes to.

    The caller commits or undoes it.
    """
    state, option = plan.state, _NO_PLACE
    if way != _FITS:
        put(shop, plan, job, open_batch(plan, number) if way == _OPENS else number)
    is_valid = way == _FITS or retime(shop, plan, inf)
    if is_valid and len(plan.trials):
        state.soon_price, state.opening_price, state.push_price = _SOON, _OPENING, push_price
        is_valid = fit_chain(shop, shop.routes, plan, job) and retime(shop, plan, inf)
    if is_valid:
        home = batch_of(plan, job)
        value, end = state.rise if shop.is_sum else home.cost, home.end
        for batch in plan.batches[: 0 if shop.is_sum else len(plan.batches)]:
            value = max(value, batch.cost) if batch.count else value
        # Adding `0 * end` gives it the type of a time, as ticks or as a float.
        passed, delayed = overwait(shop.routes, plan) + 0 * end, delayed_jobs(shop, plan)
        option = Option(state.more_faults, passed, value, delayed, way, end, number, push_price)
    state.steps += 12 + state.logged + (0 if shop.is_sum else len(plan.batches) // 8)
    return option
