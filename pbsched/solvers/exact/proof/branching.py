"""The exact search, which extends each label by every batch that could still beat the ceiling.

A label's bound is its cost, plus the worth of the jobs left, plus the cheapest paths from here on.
The same test is made while a batch is filled, so most batches are never built.

Every rule that drops a label or a batch rests on two facts. No job costs less for ending later, and
a batch that is ready sooner or is shorter ends no later. What else one needs is stated beside it.
"""

from typing import NamedTuple

import numpy as np

from pbsched.solvers.exact.proof.grid import TimeGrid, node_of
from pbsched.solvers.exact.proof.labels import (
    Key,
    Labels,
    add,
    holds,
    oven_and_kind,
    thin,
    with_job,
)
from pbsched.solvers.exact.proof.paths import Way
from pbsched.solvers.jit import inline, jit_no_arrays
from pbsched.solvers.kernel import batches, floats
from pbsched.solvers.kernel.arrays import timed
from pbsched.solvers.kernel.floats import SHRINK, Costs, Floats, Ints
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.records import NONE, SIZE, Record, Table

DONE, PAUSED, FULL = range(3)  # FULL means that there are too many labels or loads.
# In a beam, a layer that is full turns away labels above some bound. A batch is not even built if
# it is above all such bounds in this many layers ahead.
AHEAD = 8
MOST_STEPS = 20_000_000  # The search gives up if one batch can be filled in more ways than this.


class Item(Record):
    """An item is a job that may join the batch that is being filled."""

    profit: float  # Its worth, less its cost in this batch.
    cost: float
    density: float  # Its profit for each unit of size.
    bound: float  # The bound that the choices before this item give.
    job: int
    size: int
    needed: int  # Whether it can run nowhere else.
    dominant: int  # Whether leaving it out of a batch with room for it never helps.
    fresh: int  # Whether it was released after the last start tried, so the batch waited for it.
    taken: int
    sizes: int  # The sum of the sizes from here to the last item.
    left_out: int  # The least size of a dominant item that the choices before it leave out.


class Question(NamedTuple):
    """The search is asked for a plan within the ceiling in which each job meets its `deadline`."""

    costs: Costs
    deadline: Floats
    elsewhere: Floats  # By oven and job: its earliest end in the ovens that are planned later.
    price: Floats
    worth: Floats  # The price, less what the job could gain in the tail.
    to_go: Table[Way]
    later: Floats  # By oven: the cheapest paths of those planned later.
    deadline_order: Ints  # If not empty, the first job left of these is in the next batch.
    shorter_first: Floats  # If not empty: job j does not end from [j, i] on while i is left.
    least_base: Floats  # By kind, the least base time of its jobs.
    bridges: bool  # An empty batch may run, to change the family.
    full_batches: bool  # Only batches are built that no further job could join for nothing.
    base_time_only: bool  # The running cost is not charged on a batch's deterioration.
    step: float  # How much better than a plan found the next must be, or -1 to keep ties.


@inline
def _to_go(shop: Shop, grid: TimeGrid, question: Question, key: Key, time: float) -> float:
    """Return what the cheapest paths cost from a label with this key that is free at `time`.

    A job that is done leads no further batch, so a path that begins with it gives way to the second
    best. That needs the batch to be real: a job that is done does lead a bridge to another kind.
    """
    low, high, oven, kind = key
    way = question.to_go[oven, node_of(grid, time), kind]
    barred = way.lead >= 0 and holds(low, high, way.lead)
    barred = barred and (not question.bridges or shop.jobs[way.lead].kind == kind)
    return float(question.later[oven] + (way.second if barred else way.value))


@inline
def _most_profit(items: Table[Item], first: int, count: int, room: int) -> float:
    """Return the most that the items from `first` on can earn, if the last may go in in part.

    The items must be in order of density, with those that earn something in no room at the front.
    """
    profit = 0.0
    for k in range(first, count):
        item = items[k]
        if item.profit <= 0 and not item.needed:
            break
        if item.size > room and not item.needed:
            return float(profit + room * item.density)
        profit, room = profit + item.profit, max(room - item.size, 0)
    return profit


@inline
def _gather(
    shop: Shop,
    question: Question,
    labels: Labels,
    items: Table[Item],
    rest: Ints,
    oven: int,
    position: int,
    times: tuple[float, float, float],
    urgent: int,
) -> tuple[int, float]:
    """List the jobs that may join this lead. Return their count, and the next release to wait for.

    `rest` has the jobs left, shortest first, with the lead at `position`. `times` are the last
    start tried, this start, and this end. The `items` are filled in by falling density.

    The count is -1 if a needed job cannot join. The `urgent` job is needed, as is any that would
    miss its deadline both after this batch and in the later ovens. That holds because no batch
    takes less than the base time of any of its jobs.

    A job is dominant if it costs no more here than at its earliest in the later ovens. Moving it
    here then delays nothing and costs nothing, given what `Relaxation` asks of `full_batches`.
    """
    lead, (tried, start, end) = shop.jobs[rest[position]], times
    room, count, release = shop.ovens[oven].limits[SIZE] - lead.amounts[SIZE], 0, np.inf
    for k in range(len(rest)):
        number = rest[k]
        job, deadline = shop.jobs[number], question.deadline[number]
        other = question.elsewhere[oven, number]
        needed = number == urgent or ((end + job.base) * SHRINK > deadline and other > deadline)
        fits = k < position and job.amounts[SIZE] <= room and end <= deadline
        fits = fits and batches.may_share(oven, lead, job)
        if fits and job.release > start:
            release, fits = min(release, job.release), False
        if not fits:
            if needed and k != position:
                count = -1 - len(rest)  # The loop goes on, only to find the next release.
            continue
        if count >= 0:
            cost = floats.cost_of(question.costs, number, number + 1, end)
            profit, slot = question.worth[number] - cost, count
            density = np.inf if needed else profit / max(job.amounts[SIZE], 1e-100)
            while slot and items[slot - 1].density < density:
                items[slot] = items[slot - 1]
                slot -= 1
            item, count = items[slot], count + 1
            item.job, item.size, item.cost, item.profit = number, job.amounts[SIZE], cost, profit
            item.density, item.needed, item.fresh = density, needed, job.release > tried
            item.dominant = question.full_batches and (
                other >= end or cost <= floats.cost_of(question.costs, number, number + 1, other)
            )
            labels.state.steps += 6
    labels.state.steps += 8 + len(rest)
    return max(count, -1), release


@inline
def _fill(
    shop: Shop,
    question: Question,
    labels: Labels,
    items: Table[Item],
    count: int,
    parent: int,
    lead: int,
    left: int,
    end: float,
    cost: float,
    bound: float,
    waited: bool,
) -> bool:
    """Add a label for each load of these items that keeps the bound under the ceiling.

    The loads are tried depth first: each item is taken if it fits, and then left out unless needed.

    `cost` and `bound` are those with the lead alone. A load that has room for a dominant item is
    passed over. So is one that `waited` and holds no fresh item, since an earlier start built it.
    Return False if there are too many loads.
    """
    label, state, own = labels.all[parent], labels.state, shop.jobs[lead]
    oven, stop = oven_and_kind(label)[0], state.steps + MOST_STEPS
    room = shop.ovens[oven].limits[SIZE] - own.amounts[SIZE]
    items[count].sizes, items[0].left_out, k = 0, 1 << 62, 0
    for i in range(count - 1, -1, -1):
        items[i].sizes = items[i + 1].sizes + items[i].size
    while state.steps < stop and state.count < len(labels.all):
        state.steps += 3
        item = items[k]
        # There is no hope if a dominant item that was left out would fit even beside all the rest.
        hopeful = room - item.sizes < item.left_out
        if hopeful and bound - _most_profit(items, k, count, room) <= state.ceiling:
            if k == count:
                (low, high), total, fresh, taken = with_job(label.low, label.high, lead), cost, 0, 1
                rank, max_rank = own.rank, own.max_rank
                for i in range(count):
                    if items[i].taken:
                        job = shop.jobs[items[i].job]
                        low, high = with_job(low, high, items[i].job)
                        total, fresh = total + items[i].cost, fresh | items[i].fresh
                        rank, max_rank = max(rank, job.rank), min(max_rank, job.max_rank)
                        taken += 1
                if rank <= max_rank and (fresh or not waited):
                    if taken < left:
                        key = low, high, oven, own.kind
                        add(labels, key, left - taken, end, total, bound, parent)
                    elif total <= state.ceiling:  # A whole plan, whose last kind does not matter.
                        add(labels, (low, high, oven, 0), 0, end, total, total, parent)
                        if question.step >= 0:
                            state.ceiling = total - question.step
            elif item.size <= room or not item.needed:
                item.taken, items[k + 1].left_out, k = item.size <= room, item.left_out, k + 1
                if item.taken:
                    room, item.bound, bound = room - item.size, bound, bound - item.profit
                continue
        while k:  # Back to the last item taken by choice, and go on without it.
            k -= 1
            item = items[k]
            if item.taken:
                # Adding a huge profit back would not restore the digits that it wiped out.
                room, bound, item.taken = room + item.size, item.bound, 0
                if not item.needed:
                    items[k + 1].left_out = (
                        min(item.left_out, item.size) if item.dominant else item.left_out
                    )
                    k += 1
                    break
        else:
            return True
    return False


@inline
def _bridge(
    shop: Shop,
    grid: TimeGrid,
    question: Question,
    labels: Labels,
    parent: int,
    window: int,
    worth: float,
    left: int,
) -> None:
    """Add an empty batch of each other kind, as long as the shortest of its jobs that is done.

    Such a bridge stands for a real batch whose jobs were moved to earlier ones or left out of the
    search. It must end no later and cost no more than that batch, so it waits for no release.
    """
    label, seen = labels.all[parent], 0
    (oven, kind), low, high = oven_and_kind(label), label.low, label.high
    own = shop.ovens[oven]
    for number, job in enumerate(shop.jobs):
        if not holds(low, high, number) or job.kind == kind or not job.ovens >> oven & 1:
            continue
        # `seen` has a bit for each kind that is bridged. Kinds beyond the bits may repeat.
        if job.kind < 62 and seen >> job.kind & 1:
            continue
        seen |= 1 << min(job.kind, 62)
        setup, cost = shop.setup_time[kind, job.kind], label.cost + shop.setup_cost[kind, job.kind]
        _, end, _ = timed(
            shop.machine, window, own.last_window, (label.end + setup) * SHRINK, setup, job.length
        )
        if end < np.inf:
            cost += own.running * (question.least_base[job.kind] - own.allowance)
            key, end = (low, high, oven, job.kind), max(end, label.end)
            bound = cost + worth + _to_go(shop, grid, question, key, end)
            add(labels, key, left, end, cost, bound, parent)


@inline
def _should_wait(shop: Shop, question: Question, rest: Ints, position: int, free: float) -> bool:
    """Return whether this job need not run next, as a shorter one can, or as it can run last.

    These are Emmons's rules, whose preconditions `precedence.shorter_first` checks. The jobs left
    must run with no gap from the next start, which is when the oven is both free and open.
    """
    free = max(free, shop.machine.opens[shop.ovens[0].last_window - 1])
    lead, all_done, since = rest[position], free, question.shorter_first
    end = free + shop.jobs[lead].base
    for job in rest:
        all_done += shop.jobs[job].base
    all_done *= 1 + 1e-12
    # The diagonal says until when a job's cost stays the least. Such jobs go last, shortest first.
    for k in range(len(rest)):
        # Whether this job's cost can rise before all jobs are done.
        pressed = since[rest[k], rest[k]] < all_done
        if since[lead, lead] >= all_done:
            if k < position or pressed:
                return True
        elif pressed and k < position and end >= since[lead, rest[k]]:
            return True
    return False


@inline
def _extend(
    shop: Shop,
    grid: TimeGrid,
    question: Question,
    labels: Labels,
    items: Table[Item],
    rest: Ints,
    parent: int,
) -> bool:
    """Add each label that one more batch, or a move to the next oven, makes of this one.

    Return False if there are too many. `items` and `rest` are only room to work in.
    """
    label, costs = labels.all[parent], question.costs
    oven, kind = oven_and_kind(label)
    own, left, worth, excess, closable = shop.ovens[oven], 0, 0.0, 0.0, True
    window = floats.first_above(shop.machine.shuts, own.first_window, own.last_window, label.end)
    for number, job in enumerate(shop.jobs):
        if not holds(label.low, label.high, number):
            end = question.elsewhere[oven, number]
            rest[left], left, worth = number, left + 1, worth + question.worth[number]
            # The oven may stop here only if each job left can meet its deadline in a later one.
            closable = closable and end < np.inf and end <= question.deadline[number]
            if job.ovens >> oven & 1:
                ready = max(label.end, job.release)
                end = min(
                    end, timed(shop.machine, window, own.last_window, ready, 0.0, job.length)[1]
                )
            if end == np.inf or end > question.deadline[number]:
                return True
            # No path has to run a job that now costs more than its price, so the bound lacks the
            # excess. `end` must be a true earliest end, which is why it counts no set-up.
            excess += max(
                floats.cost_of(costs, number, number + 1, end) - question.price[number], 0.0
            )
            labels.state.steps += 3
    if label.bound + excess > labels.state.ceiling:
        return True
    if closable:
        after = shop.ovens[oven + 1]
        key = label.low, label.high, oven + 1, after.kind
        bound = label.cost + worth + _to_go(shop, grid, question, key, after.start)
        add(labels, key, left, after.start, label.cost, bound, parent)
    if question.bridges:
        _bridge(shop, grid, question, labels, parent, window, worth, left)
    urgent = NONE
    for number in question.deadline_order:
        if not holds(label.low, label.high, number):
            urgent = number
            break
    rest = rest[:left]
    for position, lead in enumerate(rest):
        if len(question.shorter_first) and _should_wait(shop, question, rest, position, label.end):
            continue
        job, tried = shop.jobs[lead], -1.0
        # The lead is the batch's last job by length, so it cannot come before the urgent one.
        release = job.release if job.ovens >> oven & 1 and lead >= urgent else np.inf
        setup, paid = shop.setup_time[kind, job.kind], label.cost + shop.setup_cost[kind, job.kind]
        low, high = with_job(label.low, label.high, lead)
        while release < np.inf:  # Once for each start that waiting for another job can give.
            ready = max((label.end + setup) * SHRINK, release)
            start, end, _ = timed(shop.machine, window, own.last_window, ready, setup, job.length)
            if end == np.inf or end > question.deadline[lead]:
                break
            length = job.base if question.base_time_only else end - start * (1 + 1e-14)
            cost = paid + own.running * (max(length, job.base) - own.allowance)
            cost += floats.cost_of(costs, lead, lead + 1, end)
            to_go = _to_go(shop, grid, question, (low, high, oven, job.kind), end)
            bound, times = cost + worth - question.worth[lead] + to_go, (tried, start, end)
            count, release = _gather(
                shop, question, labels, items, rest, oven, position, times, urgent
            )
            waited = tried >= 0
            if count >= 0 and not _fill(
                shop, question, labels, items, count, parent, lead, left, end, cost, bound, waited
            ):
                return False
            tried = start
    return True


@jit_no_arrays
def search(
    shop: Shop,
    grid: TimeGrid,
    question: Question,
    labels: Labels,
    items: Table[Item],
    rest: Ints,
    steps: int,
) -> int:
    """Extend the labels, layer by layer, for this many steps. Return DONE, PAUSED or FULL.

    With a `width` it is a beam, which keeps only the most promising labels and so proves nothing.
    """
    state, last = labels.state, len(labels.layers) - 1
    stop = state.steps + steps
    while state.layer < last:
        number = labels.layers[state.layer]
        if number == NONE:
            state.layer += 1
            if 0 < state.width < labels.cuts[state.layer].count and state.layer < last:
                thin(labels, state.layer, state.width)
            continue
        if state.steps > stop:
            return PAUSED
        state.steps += 4
        labels.layers[state.layer] = labels.all[number].next
        if labels.all[number].bound > state.ceiling:
            continue
        # A beam lowers the ceiling for this one label (see AHEAD), and puts it back unless a plan
        # was found.
        ceiling, best, near = state.ceiling, labels.layers[last], -np.inf
        for layer in range(state.layer + 1, min(state.layer + 1 + AHEAD, last + 1)):
            if 0 < 2 * state.width < labels.cuts[layer].count and layer < last:
                thin(labels, layer, state.width)
            if labels.cuts[layer].bound < np.inf:
                near = max(near, labels.cuts[layer].bound)
        state.ceiling = min(ceiling, near) if near > -np.inf else ceiling
        full = state.count + len(shop.jobs) + 2 > len(labels.all)
        if full or not _extend(shop, grid, question, labels, items, rest, number):
            return FULL
        if labels.layers[last] == best:
            state.ceiling = ceiling
    return DONE
