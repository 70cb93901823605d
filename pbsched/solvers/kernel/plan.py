"""A plan that can be changed, timed again, and changed back.

A search makes a move with `put`, `place` and `open_batch`, asks `retime` what it costs, and then
calls `commit` or `undo`. Only the batches that the move reaches are timed, in order of time, and
each passes a change on to whatever follows it.

The batches of an oven form a ring with one record that stands for the oven itself, and has the
oven's number. That record ends when the oven is first free, and its `cost` is when the last batch
ends. The jobs of a batch are a list from its `head`.
"""

from collections.abc import Callable, Iterator
from math import inf
from typing import Any, NamedTuple

from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel.batches import (
    NO_LOAD,
    may_share,
    merge,
    oven_cost,
    overfill,
    time_batch,
)
from pbsched.solvers.kernel.shop import LOAD, Fields, Record, Shop, Table, records

NONE = -1
CHANGED, DELAYED = 1, 2  # Why a batch is pending. A mere delay cannot make the move any cheaper.
OVERFULL = 1 << 32  # An overfull batch counts as this many faults, to tell it from the others.
# A batch that is `stale` has lost a job since its load was merged, and one that is `pending` waits
# to be timed, ahead of `queued`. In floats, its jobs cost slope·end + constant, and `late` of them
# miss a firm date, while it ends after `low` and by `high`.
BATCH = Fields(
    f"{LOAD.amounts} start end cost slope constant low high",
    f"{LOAD.counts} faults",
    f"{LOAD.indices} number oven before after position head count window late"
    " logged stale pending queued",
)
MEMBER = Fields(indices="home next previous")
MOVE = Fields(indices="job origin")
# The move so far adds `rise` to the plan's `cost`, `more_faults` to its `faults`, and `delay` to
# the sum of the times at which the ovens finish. A fault is a missed firm date, an overfull batch
# or a batch in overtime. `steps` measures the work done, in about 12 ns of compiled code.
STATE = Fields(
    "cost rise delay overfill_price overtime_price",
    "faults more_faults steps logged moved queue spare old_spare",
)


class WorkingPlan(NamedTuple):
    """`saved` holds the batches as they were before the move, and `moves` the jobs that it put."""

    batches: Table
    members: Table
    saved: Table
    moves: Table
    state: Record


def empty_plan(shop: Shop, room: int, make: Callable[..., Table] = records) -> WorkingPlan:
    """Return a plan that holds no job yet, with room for this many batches."""
    jobs, size = len(shop.jobs), len(shop.ovens) + room + 2
    tables = (BATCH, size), (MEMBER, jobs), (BATCH, size), (MOVE, 2 * jobs + 2), (STATE, 1)
    batches, members, saved, moves, (state,) = (make(*table) for table in tables)
    return WorkingPlan(batches, members, saved, moves, state)


@jitable_apart
def clear(shop: Shop, plan: WorkingPlan) -> None:
    """Take all jobs out. The batches that are not in use are linked from `state.spare`."""
    state = plan.state
    state.cost, state.faults, state.spare, state.queue = 0, 0, len(shop.ovens), NONE
    state.old_spare = state.spare
    for number, batch in enumerate(plan.batches):
        batch.number, batch.head, batch.count, batch.cost, batch.faults = number, NONE, 0, 0, 0
        batch.before, batch.after = NONE, number + 1
    for number, oven in enumerate(shop.ovens):
        own = plan.batches[number]
        own.oven = own.before = own.after = number
        own.start = own.end = own.cost = oven.start
        own.kind, own.window = oven.kind, oven.first_window
    for member in plan.members:
        member.home = NONE


@jitable
def put(shop: Shop, plan: WorkingPlan, job: int, number: int) -> None:
    """Move a job into a batch, which must be new or of the job's family."""
    home, move = plan.members[job].home, plan.moves[plan.state.moved]
    move.job, move.origin = job, home
    plan.state.moved += 1
    if home != NONE:
        source = mark(plan, home)
        source.stale, source.high = 1, -inf
    batch = mark(plan, number)
    if batch.count:
        merge(batch, batch, shop.jobs[job])
    else:
        merge(batch, shop.jobs[job], NO_LOAD)
    batch.high = -inf
    _relink(plan, job, number)


@jitable
def place(plan: WorkingPlan, number: int, before: int) -> None:
    """Make a batch the next after another, or after an oven's own record its first."""
    batch = mark(plan, number)
    if batch.before != NONE:
        _bypass(plan, batch)
    earlier = _logged(plan, before)
    batch.oven, batch.before, batch.after = earlier.oven, before, earlier.after
    batch.start = batch.end = earlier.end  # That gives it its turn in `retime`.
    mark(plan, earlier.after).before = earlier.after = number


@jitable
def open_batch(plan: WorkingPlan, before: int) -> int:
    """Place a new, empty batch after this one, and return its number."""
    number: int = plan.state.spare
    plan.state.spare = plan.batches[number].after
    place(plan, number, before)
    return number


@jitable
def refresh_load(shop: Shop, plan: WorkingPlan, batch: Record) -> None:
    """Merge a batch's load afresh if it has lost a job, and still has some."""
    if batch.stale and batch.count:
        merge(batch, shop.jobs[batch.head], NO_LOAD)
        job, batch.stale = plan.members[batch.head].next, 0
        while job != NONE:
            merge(batch, batch, shop.jobs[job])
            job = plan.members[job].next
        plan.state.steps += batch.count


@jitable_apart
def retime(shop: Shop, plan: WorkingPlan, allowed: Any) -> bool:
    """Time and price all that the move has changed, and return whether it may be committed.

    It may not if a batch breaks a rule of loading other than the capacity, or fits nowhere. Timing
    also gives up once the `rise` is above `allowed` and only delays are left to pass on.
    """
    state, batches, ovens = plan.state, plan.batches, len(shop.ovens)
    for k in range(state.logged):
        batch = batches[plan.saved[k].number]
        refresh_load(shop, plan, batch)
        if batch.count and not may_share(batch.oven, batch, batch):
            return False
        if batch.count == 0 and batch.number >= ovens:
            _bypass(plan, batch)
            state.rise, state.more_faults = (
                state.rise - batch.cost,
                state.more_faults - batch.faults,
            )
            batch.before, batch.pending, batch.cost, batch.faults = NONE, 0, 0, 0
    for k in range(state.logged):
        if batches[plan.saved[k].number].pending:
            _enqueue(plan, batches[plan.saved[k].number])
    while state.queue != NONE:
        batch = batches[state.queue]
        state.queue, batch.pending, was = batch.queued, 0, batch.end
        before = batches[batch.before]
        state.steps += 2
        if batch.number < ovens:
            state.delay, batch.cost = state.delay + before.end - batch.cost, before.end
            continue
        batch.start, batch.end, batch.window = time_batch(
            shop, batch.oven, batch, before.end, before.kind, before.window
        )
        if batch.end == inf:
            return False
        _price(shop, plan, batch, before.kind)
        if abs(batch.end - was) > was * shop.rounding:
            _pass_on(plan, batch.after, batch.end > was)
        if state.rise > allowed and state.queue != NONE and batches[state.queue].pending == DELAYED:
            return False
    return True


@jitable
def commit(shop: Shop, plan: WorkingPlan) -> None:
    """Keep the move, which `retime` has allowed."""
    state = plan.state
    for k in range(state.logged):
        batch = plan.batches[plan.saved[k].number]
        batch.logged = 0
        if batch.before == NONE:
            batch.after, state.spare = state.spare, batch.number
    state.cost, state.faults = state.cost + state.rise, state.faults + state.more_faults
    state.old_spare = state.spare
    _begin_move(state)


@jitable
def undo(plan: WorkingPlan) -> None:
    """Take the move back, whether it has been timed or not."""
    state = plan.state
    for k in range(state.moved - 1, -1, -1):
        _relink(plan, plan.moves[k].job, plan.moves[k].origin)
    for k in range(state.logged):
        number = plan.saved[k].number
        plan.saved[k].head = plan.batches[number].head  # Its jobs may be back in another order.
        copy_record(plan.batches, number, plan.saved, k)
    state.spare = state.old_spare
    _begin_move(state)


@jitable_apart
def append_batch(shop: Shop, plan: WorkingPlan, oven: int, jobs: Table) -> bool:
    """Let an oven run these jobs last, and return whether it can. If not, nothing changes."""
    number = open_batch(plan, plan.batches[oven].before)
    for job in jobs:
        put(shop, plan, job, number)
    if retime(shop, plan, inf):
        commit(shop, plan)
        return True
    undo(plan)
    return False


@jitable
def delayed_jobs(shop: Shop, plan: WorkingPlan) -> int:
    """Return how many jobs were in the batches that the timed move makes end later."""
    count = 0
    for k in range(plan.state.logged):
        was, now = plan.saved[k], plan.batches[plan.saved[k].number]
        if now.count and now.end > was.end + was.end * shop.rounding:
            count += was.count
    return count


@jitable
def mark(plan: WorkingPlan, number: int) -> Record:
    """Return a batch that may now be changed, and that `retime` will time again."""
    batch = _logged(plan, number)
    batch.pending = CHANGED
    return batch


@jitable
def _logged(plan: WorkingPlan, number: int) -> Record:
    batch = plan.batches[number]
    if not batch.logged:
        copy_record(plan.saved, plan.state.logged, plan.batches, number)
        plan.state.logged, batch.logged = plan.state.logged + 1, 1
    return batch


@jitable
def _begin_move(state: Record) -> None:
    state.rise, state.delay, state.more_faults = 0, 0, 0
    state.logged, state.moved, state.queue = 0, 0, NONE


@jitable
def _bypass(plan: WorkingPlan, batch: Record) -> None:
    """Take a batch out of its oven's ring."""
    _logged(plan, batch.before).after = batch.after
    mark(plan, batch.after).before = batch.before


@jitable
def _relink(plan: WorkingPlan, job: int, number: int) -> None:
    """Take a job out of its batch's list and put it at the head of another. Either may be NONE."""
    member = plan.members[job]
    if member.home != NONE:
        plan.batches[member.home].count -= 1
        if member.previous == NONE:
            plan.batches[member.home].head = member.next
        else:
            plan.members[member.previous].next = member.next
        if member.next != NONE:
            plan.members[member.next].previous = member.previous
    member.home = number
    if number != NONE:
        batch = plan.batches[number]
        if batch.head != NONE:
            plan.members[batch.head].previous = job
        member.next, member.previous, batch.head = batch.head, NONE, job
        batch.count += 1


@jitable
def _pass_on(plan: WorkingPlan, number: int, later: bool) -> None:
    """Queue a batch that waits for one which now ends `later`, or else earlier.

    A delay goes last unless it is on its way to another change in its oven, as the rest of the
    move may well show that it need not be followed.
    """
    if not plan.batches[number].pending:
        batch, other = mark(plan, number), plan.state.queue
        while other != NONE and plan.batches[other].oven != batch.oven:
            other = plan.batches[other].queued
        batch.pending = DELAYED if later and other == NONE else CHANGED
        _enqueue(plan, batch)


@jitable
def _enqueue(plan: WorkingPlan, batch: Record) -> None:
    """Queue a batch by the middle of its old times. A wrong order would only cost more timing."""
    earlier, batch.queued, turn = NONE, plan.state.queue, (batch.pending, batch.start + batch.end)
    while batch.queued != NONE:
        other = plan.batches[batch.queued]
        if (other.pending, other.start + other.end) > turn:
            break
        earlier, batch.queued = other.number, other.queued
    if earlier == NONE:
        plan.state.queue = batch.number
    else:
        plan.batches[earlier].queued = batch.number


@jitable
def _price(shop: Shop, plan: WorkingPlan, batch: Record, last_kind: int) -> None:
    """Set a timed batch's cost and faults. Overfilling and overtime have the search's prices."""
    state, oven = plan.state, shop.ovens[batch.oven]
    cost = jobs_cost(shop, plan, batch)
    cost += oven_cost(shop, batch.oven, batch, last_kind, batch.end - batch.start)
    faults, excess = batch.late, overfill(shop, batch.oven, batch, NO_LOAD, NO_LOAD)
    if excess > 0:
        cost, faults = cost + state.overfill_price * excess, faults + OVERFULL
    if batch.window == oven.last_window:
        cost, faults = cost + state.overtime_price * (batch.end - oven.closes), faults + 1
    state.rise += cost - batch.cost
    state.more_faults += faults - batch.faults
    batch.cost, batch.faults = cost, faults


# The rest is for exact numbers only. `arrays` has the compiled forms of the next two functions.


def copy_record(target: Table, at: int, source: Table, number: int) -> None:
    vars(target[at]).update(vars(source[number]))


def jobs_cost(shop: Shop, plan: WorkingPlan, batch: Record) -> Any:
    """Return the sum or the maximum of the costs of a batch's jobs, and count those `late`."""
    jobs, ticks = [*jobs_in(plan, batch)], shop.costs
    batch.late = sum(batch.end > ticks.firm[job] for job in jobs)
    plan.state.steps += batch.count
    cost = ticks.cost(jobs, batch.end)
    return cost if shop.is_sum else max(cost, ticks.least_cost)


def jobs_in(plan: WorkingPlan, batch: Record) -> Iterator[int]:
    job = batch.head
    while job != NONE:
        yield job
        job = plan.members[job].next


def exact_plan(shop: Shop, by_oven: list[list[list[int]]], more: int = 0) -> WorkingPlan:
    """Return a working plan of these valid batches, with room for so many `more`."""
    plan = empty_plan(shop, sum(map(len, by_oven)) + more)
    clear(shop, plan)
    for oven, batches in enumerate(by_oven):
        for jobs in batches:
            append_batch(shop, plan, oven, jobs)
    return plan


def batches_by_oven(shop: Shop, plan: WorkingPlan) -> list[list[list[int]]]:
    """Return each oven's batches, in running order, as lists of jobs."""
    found: list[list[list[int]]] = [[] for _ in shop.ovens]
    for oven, row in enumerate(found):
        number = plan.batches[oven].after
        while number != oven:
            row.append([*jobs_in(plan, plan.batches[number])])
            number = plan.batches[number].after
    return found
