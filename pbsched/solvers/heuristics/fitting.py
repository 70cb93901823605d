"""Fit a chain of steps into a timed plan, each step into a batch with room or into a gap.

A *chain* is all the jobs that steps join together, and a *gap* is the time before a batch, or after
an oven's last. A job's *trial* is the state of the search for its place.

Nothing is timed during the search, so each place is judged from its neighbours alone. Its price has
the order's lateness, a little for ending later, the oven time that it opens, and the time by which
it would push the next batch. The caller times the plan afterwards, which has the last word.

Steps that longest waits tie together form a *run*, whose places are searched depth first. If a step
finds its next place too late for its wait, the step before it tries its own gap again that much
later. So a batch is held back just where that helps.
"""

from math import inf

from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel.batches import ageing, fit_with_margin, fits, oven_cost
from pbsched.solvers.kernel.plan import Trial, WorkingPlan, batch_of, copy_record, open_batch, put
from pbsched.solvers.kernel.routes import Routes
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.records import NONE

LATE = 1000  # The price of a unit of lateness.
# Two prices for each unit of time by which a place pushes the next batch back. At NO_PUSH a place
# that does so is taken only if there is no other.
NO_PUSH, SOME_PUSH = 1000 * LATE, LATE // 2
_HOLD = 10 * LATE  # For passing a wait from a step that has its place already.
# How many more places one run may look at once it has a full set, and how many it may in all.
_LOOKS, _MOST_LOOKS = 600, 20_000
_GAP, _JOIN = 0, 1  # What a trial looks at next: the gap before a batch, or that batch.


@jitable_apart
def fit_chain(shop: Shop, routes: Routes | None, plan: WorkingPlan, job: int) -> bool:
    """Place what the plan lacks of this job's chain, and return whether all found a place."""
    if routes is None:
        return False
    first, stop = routes.steps[job].chain, routes.steps[job].chain_stop
    while first < stop:
        last = first
        if plan.members[routes.sequence[first]].home == NONE:
            while last + 1 < stop and routes.steps[routes.sequence[last + 1]].tied:
                last += 1
            if not _search(shop, routes, plan, first, last):
                return False
            for each in routes.sequence[first : last + 1]:
                _take_best(shop, plan, each)
        first = last + 1
    return True


@jitable
def _search(shop: Shop, routes: Routes, plan: WorkingPlan, first: int, last: int) -> bool:
    """Note the cheapest places of a run in `plan.trials`, and return whether it has any.

    The run is `routes.sequence[first : last + 1]`.
    """
    state, at, best, is_new = plan.state, first, inf, True
    state.looks = _MOST_LOOKS
    while at >= first:
        job = routes.sequence[at]
        trial, earlier = plan.trials[job], plan.trials[routes.sequence[at - 1]]
        if is_new:
            _begin(routes, plan, job, earlier, at > first)
        is_new = _next_place(shop, routes, plan, job, best)
        if not is_new:
            # Go back a step, and tell it how much later this one would have needed it.
            earlier.delay, at = trial.too_late, at - 1
        elif at < last:
            at += 1
        else:
            best, is_new, state.looks = trial.price, False, min(state.looks, _LOOKS)
            for each in routes.sequence[first : last + 1]:
                copy_record(plan.trials, ~each, plan.trials, each)
    return best < inf


@jitable
def _begin(routes: Routes, plan: WorkingPlan, job: int, earlier: Trial, is_tied: bool) -> None:
    """Begin a job's trial, after the steps that are in the plan or after the `earlier` trial."""
    trial, step = plan.trials[job], routes.steps[job]
    trial.since, trial.ready, trial.latest = step.release, max(step.release, 0), inf
    for link in range(step.earlier, step.later):
        end = earlier.end if is_tied else batch_of(plan, routes.links[link]).end
        trial.since, trial.ready = max(trial.since, end), max(trial.ready, end + step.min_wait)
        if step.max_wait < inf:
            trial.latest = min(trial.latest, end + routes.waits[link])
    trial.is_tied, trial.spent_before = is_tied, earlier.spent if is_tied else 0
    trial.too_late, trial.following, trial.link = inf, NONE, step.ovens


@jitable
def _next_place(shop: Shop, routes: Routes, plan: WorkingPlan, job: int, best: float) -> bool:
    """Go on to the job's next place that may cost less than `best`. Return whether there is one.

    The job's ovens are searched in turn, each forward in time: the gap before a batch, that batch,
    the next gap, and so on. In the ring of batches, the oven's own record stands for the end.
    """
    state, trial, step, load = plan.state, plan.trials[job], routes.steps[job], shop.jobs[job]
    while trial.link < step.stop and state.looks > 0:
        if trial.following == NONE:
            trial.following = _first_from(routes, plan, routes.links[trial.link], trial.ready)
            trial.looks_at = _GAP
        state.looks, state.steps = state.looks - 1, state.steps + 3
        following = plan.batches[trial.following]
        oven, before, ready = following.oven, plan.batches[following.before], trial.ready
        if trial.looks_at == _JOIN and trial.delay < inf:  # The next step needs this gap later.
            trial.looks_at, ready = _GAP, trial.start + trial.delay
        joins, rank, trial.delay = trial.looks_at == _JOIN, routes.ranks[job][oven], inf
        trial.looks_at, trial.batch = _GAP if joins else _JOIN, following.number
        is_last = following.number == oven
        if joins and is_last:
            trial.following, trial.link = NONE, trial.link + 1
            continue
        setup = shop.setup_time[shop.ovens[oven].setups + before.kind][load.kind]
        if joins:
            trial.following, ready = following.after, following.start
            if not (fits(shop, oven, following, load) and rank <= following.max_rank):
                continue
        else:
            ready = max(ready, max(before.end, shop.ovens[oven].start) + setup)
            if not is_last and ready > following.start:
                continue
        length = routes.times[rank] - (ageing(shop, trial.since) if routes.ages else 0)
        times = fit_with_margin(shop, oven, before.window, ready, setup, length, step.margin)
        start, end, trial.window = times
        surely = start - start * 8 * shop.rounding  # It starts no sooner, however floats round.
        is_late = trial.is_tied and surely > trial.latest
        price = inf if end == inf else _price_of_time(shop, routes, plan, job, oven, start, end)
        if is_late or price >= best:  # Every later place in this oven is worse.
            # Only the wait is in the way, so the step before may try again later.
            if price < best:
                trial.too_late = min(trial.too_late, start - trial.latest)
            trial.following, trial.link = NONE, trial.link + 1
            continue
        if not is_last and surely > following.start:
            continue
        if joins:
            end, after = max(end, following.end), plan.batches[following.after]
            opened = end - following.end
            spent: float = 0
            price = _price_of_time(shop, routes, plan, job, oven, start, end)
        else:
            after, opened = following, setup + end - start
            spent = state.money_price * oven_cost(shop, oven, load, before.kind, end - start)
        spent += opened * state.opening_price
        if after.number != oven and opened > 0:
            free = end + shop.setup_time[shop.ovens[oven].setups + load.kind][after.kind]
            spent += max(free - free * 8 * shop.rounding - after.start, 0) * state.push_price
        if price + spent < best:
            trial.start, trial.end = start, end
            trial.spent, trial.price = trial.spent_before + spent, price + spent
            return True
    return False


@jitable
def _price_of_time(
    shop: Shop, routes: Routes, plan: WorkingPlan, job: int, oven: int, start: float, end: float
) -> float:
    """Return what the run has spent so far, and the part of a price that only rises with time."""
    trial, step = plan.trials[job], routes.steps[job]
    done = end + step.tail
    price = trial.spent_before + done * plan.state.soon_price
    if done > step.due:
        price += (done - step.due) * LATE
    if start > trial.latest and not trial.is_tied:
        price += (start - trial.latest) * _HOLD
    if trial.window == shop.ovens[oven].last_window:
        price += (end - shop.ovens[oven].closes) * _HOLD
    return price


@jitable
def _first_from(routes: Routes, plan: WorkingPlan, oven: int, time: float) -> int:
    """Return an oven's first batch that is not locked and starts from this time on, or the oven.

    The walk begins where the last one in this oven ended.
    """
    batches, own = plan.batches, plan.batches[oven]
    batch = batches[own.finger]
    if batch.before == NONE or batch.oven != oven:
        batch = own
    while batch.before != oven and batches[batch.before].start >= time:
        batch, plan.state.steps = batches[batch.before], plan.state.steps + 1
    while batch.number != oven and (batch.start < time or routes.steps[batch.head].locked):
        batch, plan.state.steps = batches[batch.after], plan.state.steps + 1
    own.finger = batch.number
    return batch.number


@jitable
def _take_best(shop: Shop, plan: WorkingPlan, job: int) -> None:
    """Put a job in the best place of its trial, and give that batch the times found for it."""
    trial = plan.trials[~job]
    batch = plan.batches[trial.batch]
    if trial.looks_at == _JOIN:  # It had just looked at the gap.
        batch = plan.batches[open_batch(plan, batch.before)]
    put(shop, plan, job, batch.number)
    batch.level = NONE  # So timing passes its end on, even if that is the one set here.
    batch.start, batch.end, batch.window = trial.start, trial.end, trial.window
