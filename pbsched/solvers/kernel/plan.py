"""A working plan can be changed, and changed back.

A search makes a move with `put`, `place` and `open_batch`, asks `retiming.retime` what it costs,
and then calls `commit` or `undo`.

The batches of an oven form a ring with one record that stands for the oven itself, and has the
oven's number. That record ends when the oven is first free, and its `cost` is when the last batch
ends. So a walk along `after` is over when it reaches the oven's number. The jobs of a batch are a
list from its `head`.
"""

from collections.abc import Callable, Iterator
from math import inf
from typing import Any, NamedTuple

from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel.batches import NO_LOAD, PlacedLoad, may_share, merge
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.kernel.ticks import ByOven
from pbsched.solvers.records import NONE, Record, Row, Table, records

PATIENCE = 16  # How often one move may time a batch, in a shop with routes.
# Why a batch is *pending*, which is to say waiting to be timed again. It is DELAYED if something
# that it waits for only ends later, which cannot make the move any cheaper.
CHANGED, DELAYED = 1, 2


class PlainBatch(PlacedLoad):
    """This is a batch of a working plan, with the fields that it needs in any shop."""

    end: float
    cost: float
    # In floats its jobs cost slope·end + constant, while it ends after `low` and by `high`. Setting
    # `high` to minus infinity has all four worked out afresh.
    slope: float
    constant: float
    low: float
    high: float
    number: int
    before: int  # Its neighbours in the oven's ring. `before` is NONE if it is not in use.
    after: int
    position: int  # Its place in the oven's order, from 1. Only the local search keeps this.
    head: int  # The first of its `count` jobs.
    count: int
    window: int
    late: int  # How many of its jobs miss a firm date.
    faults: int
    logged: int  # Whether the move has saved it as it was.
    stale: int  # Whether it has lost a job since its load was merged.
    pending: int  # Why it waits to be timed: CHANGED, DELAYED or 0.
    queued: int  # The batch that is to be timed after it.


class Batch(PlainBatch):
    """In a shop with routes a batch has these fields too. Other shops need not copy them."""

    held: float  # It is held back until then, for a step that would wait too long after it.
    turn: float  # Its key in the heap. The lowest is timed first.
    level: int  # How many batches that take no time run in a row, up to this one.
    visits: int  # How often the move has timed it.
    finger: int  # In an oven's own record: the batch at which `fitting` last looked.


class Trial(Record):
    """A trial is how far `fitting` has come in its search for one job's place."""

    since: float  # The job deteriorates from then, if jobs do so from their release.
    ready: float  # Its earliest start.
    latest: float  # The latest start that its longest wait allows.
    too_late: float  # The least time by which a place that it found passes that.
    delay: float  # How much later the next step needs this one.
    start: float
    end: float
    spent_before: float  # What the places of the run's earlier steps cost.
    spent: float  # The same with this place.
    price: float
    is_tied: int  # Whether it follows another trial of its run, which `fitting` defines.
    link: int  # The oven that it is in, as a place in `Routes.links`.
    following: int  # The batch that it looks at next, or at the gap before it.
    looks_at: int  # Which of those two: `fitting._JOIN` or `fitting._GAP`.
    batch: int  # The batch that the place found is in, or just before.
    window: int


class Queued(Record):
    """This is a batch's entry in the heap of those that wait to be timed."""

    turn: float
    number: int


class Member(Record):
    """This is a job's batch, with its neighbours in that batch's list."""

    home: int
    next: int
    previous: int


class Move(Record):
    """This is a job that the move has put, with the batch that it came from."""

    job: int
    origin: int


class State(Record):
    """The state holds a working plan's totals, its prices, and what the move so far has changed.

    A *fault* is a missed firm date, an overfull batch or a batch in overtime.
    """

    cost: float
    rise: float  # What the move adds to the cost.
    delay: float  # What it adds to the sum of the times at which the ovens finish.
    overfill_price: float  # For the share by which a batch passes a capacity.
    overtime_price: float  # For each unit of time that a batch ends after its oven `closes`.
    overwait_price: float  # For each unit of time by which a longest wait from a record is passed.
    # `fitting` judges a place by these four prices. The first three are for a unit of time.
    soon_price: float  # By which the chain ends later.
    opening_price: float  # That the oven is newly taken up.
    push_price: float  # By which the next batch is pushed back.
    money_price: float  # For a unit of set-up and running costs.
    faults: int
    more_faults: int  # What the move adds to the faults.
    steps: int  # The work done. A step is about 12 ns of compiled code.
    logged: int  # How many batches the move has saved.
    changed: int  # How many of those are saved whole.
    moved: int  # How many jobs it has put.
    queue: int  # The first batch to be timed or, with routes, the last place of the heap.
    gains: int  # How many CHANGED batches are in the heap. Only they can lower the cost.
    patience: int  # How often the move may time one batch before it is given up.
    spare: int  # The first batch that is not in use.
    old_spare: int  # The same before the move.
    unplaced: int  # How many jobs are in no batch.
    looks: int  # How many more places `fitting` may look at.


class WorkingPlan(NamedTuple):
    """A working plan has its batches and jobs, and a log by which to undo the current move.

    `moves` holds the jobs that the move has put, and `saved` the batches as they were.
    Of the `state.logged` batches there, the first `state.changed` are whole. The move has only
    shifted the others, so their times are enough. Only the timing of a shop without routes saves
    batches in that way, so there a move must not be changed once it has been timed.

    The `heap` and the `trials` are empty in a shop without routes, so their length tells compiled
    code which kind of shop it has.
    """

    batches: Table[Batch]
    members: Table[Member]
    saved: Table[Batch]
    moves: Table[Move]
    heap: Table[Queued]
    trials: Table[Trial]  # Job k tries places in `trials[k]`, and keeps the best in `trials[~k]`.
    state: State


def empty_plan(shop: Shop, room: int, make: Callable[..., Any] = records) -> WorkingPlan:
    """Return a plan that holds no job yet, with room for this many batches.

    `make` makes the tables, as lists or as arrays. The plan must be `clear`ed before it is used.
    """
    # With routes, a move may open a batch for each job before the old ones are given up.
    jobs, routed = len(shop.jobs), len(shop.jobs) if shop.routes else 0
    size = len(shop.ovens) + room + routed + 2
    batch, state = Batch if shop.routes else PlainBatch, make(State, 1)[0]
    state.patience = PATIENCE
    return WorkingPlan(
        batches=make(batch, size),
        members=make(Member, jobs),
        saved=make(batch, size),
        moves=make(Move, 2 * jobs + 2),
        heap=make(Queued, size if shop.routes else 0),
        trials=make(Trial, 2 * routed),
        state=state,
    )


@jitable_apart
def clear(shop: Shop, plan: WorkingPlan) -> None:
    """Take all jobs out. The batches that are not in use are linked from `state.spare`."""
    state = plan.state
    state.cost, state.faults, state.spare, state.queue = 0, 0, len(shop.ovens), NONE
    state.old_spare, state.unplaced = state.spare, len(plan.members)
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
def batch_of(plan: WorkingPlan, job: int) -> Batch:
    """Return the batch that holds a job, which must be in the plan."""
    return plan.batches[plan.members[job].home]


@jitable
def put(shop: Shop, plan: WorkingPlan, job: int, number: int) -> None:
    """Move a job into a batch, which must be new or of the job's family."""
    _leave(plan, job)
    batch = mark(plan, number)
    if batch.count:
        merge(batch, batch, shop.jobs[job])
    else:
        merge(batch, shop.jobs[job], NO_LOAD)
    batch.high = -inf
    _relink(plan, job, number)


@jitable
def take_out(plan: WorkingPlan, job: int) -> None:
    """Leave a job without a batch. The steps after it must be without one too."""
    _leave(plan, job)
    _relink(plan, job, NONE)


@jitable
def _leave(plan: WorkingPlan, job: int) -> None:
    """Log that a job moves, and mark the batch that it leaves."""
    home, move = plan.members[job].home, plan.moves[plan.state.moved]
    move.job, move.origin = job, home
    plan.state.moved += 1
    if home != NONE:
        source = mark(plan, home)
        source.stale, source.high = 1, -inf


@jitable
def place(plan: WorkingPlan, number: int, before: int) -> None:
    """Put a batch just after the batch `before`. After an oven's own record, it runs first."""
    batch = mark(plan, number)
    if batch.before != NONE:
        bypass(plan, batch)
    earlier = logged(plan, before)
    batch.oven, batch.before, batch.after = earlier.oven, before, earlier.after
    # Until it is timed it takes no time, which gives it its turn in `retime`.
    batch.start, batch.end, batch.window = earlier.end, earlier.end, earlier.window
    mark(plan, earlier.after).before = earlier.after = number


@jitable
def open_batch(plan: WorkingPlan, before: int) -> int:
    """Place a new, empty batch after this one, and return its number."""
    number = plan.state.spare
    plan.state.spare = plan.batches[number].after
    place(plan, number, before)
    return number


@jitable
def refresh_load(shop: Shop, plan: WorkingPlan, batch: Batch) -> None:
    """Merge a batch's load afresh if it has lost a job, and still has some."""
    if batch.stale and batch.count:
        merge(batch, shop.jobs[batch.head], NO_LOAD)
        job, batch.stale = plan.members[batch.head].next, 0
        while job != NONE:
            merge(batch, batch, shop.jobs[job])
            job = plan.members[job].next
        plan.state.steps += batch.count


@jitable
def close_up(shop: Shop, plan: WorkingPlan) -> bool:
    """Drop the batches that the move has emptied. Return whether the others' loads are allowed.

    The capacities are not checked, since an overfull batch is priced and not refused.
    """
    state = plan.state
    for k in range(state.logged):
        batch = plan.batches[plan.saved[k].number]
        refresh_load(shop, plan, batch)
        if batch.count and not may_share(batch.oven, batch, batch):
            return False
        if batch.count == 0 and batch.number >= len(shop.ovens) and batch.before != NONE:
            bypass(plan, batch)
            state.rise -= batch.cost
            state.more_faults -= batch.faults
            batch.before, batch.pending, batch.cost, batch.faults = NONE, 0, 0, 0
    return True


@jitable
def commit(plan: WorkingPlan) -> None:
    """Keep the move, which `retime` has allowed."""
    state = plan.state
    for k in range(state.logged):
        batch = plan.batches[plan.saved[k].number]
        batch.logged = 0
        # An emptied batch becomes spare.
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
    for k in range(state.changed, state.logged):
        batch = plan.batches[plan.saved[k].number]
        copy_times(batch, plan.saved[k])
        batch.logged = batch.pending = 0
    for k in range(state.changed):
        number = plan.saved[k].number
        plan.saved[k].head = plan.batches[number].head  # Its jobs may be back in another order.
        copy_record(plan.batches, number, plan.saved, k)
    state.spare = state.old_spare
    _begin_move(state)


@jitable
def mark(plan: WorkingPlan, number: int) -> Batch:
    """Return a batch that may now be changed, and that `retime` will time again."""
    batch = logged(plan, number)
    batch.pending = CHANGED
    return batch


@jitable
def logged(plan: WorkingPlan, number: int) -> Batch:
    """Return a batch that may now be changed, as `undo` will restore it."""
    batch = plan.batches[number]
    if not batch.logged:
        copy_record(plan.saved, plan.state.logged, plan.batches, number)
        plan.state.changed = plan.state.logged = plan.state.logged + 1
        batch.logged = 1
    return batch


@jitable
def copy_times(into: Batch, batch: Batch) -> None:
    """Copy what changes when a batch is only shifted, and what names it."""
    into.start, into.end, into.window = batch.start, batch.end, batch.window
    into.cost, into.faults = batch.cost, batch.faults
    into.number, into.count = batch.number, batch.count


@jitable
def _begin_move(state: State) -> None:
    """Forget the last move."""
    state.rise, state.delay, state.more_faults = 0, 0, 0
    state.logged, state.changed, state.moved, state.queue = 0, 0, 0, NONE


@jitable
def bypass(plan: WorkingPlan, batch: Batch) -> None:
    """Take a batch out of its oven's ring."""
    logged(plan, batch.before).after = batch.after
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
    plan.state.unplaced += (number == NONE) - (member.home == NONE)
    member.home = number
    if number != NONE:
        batch = plan.batches[number]
        if batch.head != NONE:
            plan.members[batch.head].previous = job
        member.next, member.previous, batch.head = batch.head, NONE, job
        batch.count += 1


def copy_record(target: Table[Row], at: int, source: Table[Row], number: int) -> None:
    """Copy one record over another. `arrays` has the compiled form."""
    vars(target[at]).update(vars(source[number]))


def jobs_in(plan: WorkingPlan, batch: Batch) -> Iterator[int]:
    """Yield a batch's jobs. This and the next function are for plain Python only."""
    job = batch.head
    while job != NONE:
        yield job
        job = plan.members[job].next


def batches_by_oven(shop: Shop, plan: WorkingPlan) -> ByOven:
    """Return each oven's batches, in running order, as lists of jobs."""
    found: ByOven = [[] for _ in shop.ovens]
    for oven, row in enumerate(found):
        number = plan.batches[oven].after
        while number != oven:
            row.append([*jobs_in(plan, plan.batches[number])])
            number = plan.batches[number].after
    return found
