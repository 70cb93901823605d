"""Draw the jobs and places for a move, so that most moves have a chance to succeed."""

from typing import NamedTuple

import numpy as np

from pbsched.solvers.jit import inline
from pbsched.solvers.kernel.batches import may_share
from pbsched.solvers.kernel.floats import Floats, Ints
from pbsched.solvers.kernel.plan import Batch, WorkingPlan, batch_of
from pbsched.solvers.kernel.routes import Routes
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.records import NONE, Record, Table

# The two kinds of place that can be drawn. A gap is known by the record that it follows, which may
# be the oven's own at position 0. So each of these is also the first position that its kind can
# have, and the functions below take it as `first`.
GAP, BATCH = 0, 1


class Generator(Record):
    """This is the state of a linear congruential generator of random numbers."""

    bits: np.uint64


class Removed(Record):
    """This is a chain that a move has taken out, known by one `job`, with a `key` to sort it by."""

    key: float
    job: int


class Guide(NamedTuple):
    """The guide holds the tables from which the moves draw their jobs and places."""

    random: Generator
    rows: Ints  # By oven and position, the batches. Position 0 has the oven's own record.
    alike: Ints  # Row 0 has the jobs by family and length, and row 1 by family and due date.
    place: Ints  # Each job's place in each of those rows.
    earliest: Floats  # Each job's earliest end.
    due: Floats
    free: Ints  # The jobs that are not locked.
    wheel: Ints  # The moves, each as often as its share.
    stride: float  # The mean base time.
    pool: Table[Removed]  # Room for the chains of steps that `recreation` takes out.


@inline
def draw(guide: Guide, below: int) -> int:
    """Return a random whole number from 0 up to `below`, but not that.

    The generator's state is unsigned, or the compiler would rule its overflow out.
    """
    random = guide.random
    random.bits = random.bits * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int((np.int64(random.bits >> np.uint64(33)) * below) >> 31)


@inline
def share(guide: Guide) -> float:
    """Return a random number between 0 and 1."""
    return (draw(guide, 1 << 20) + 0.5) / (1 << 20)


@inline
def number_batches(plan: WorkingPlan, rows: Ints, oven: int) -> None:
    """List an oven's batches in `rows`. Its own record takes their count as its position."""
    number, count = plan.batches[oven].after, 0
    while number != oven:
        count += 1
        rows[oven, count], plan.batches[number].position = number, count
        number = plan.batches[number].after
    rows[oven, 0], plan.batches[oven].position = oven, count
    plan.state.steps += count


@inline
def nearby(plan: WorkingPlan, guide: Guide, oven: int, position: int, first: int) -> int:
    """Return a GAP or a BATCH of this oven, mostly close to a position."""
    count = plan.batches[oven].position
    reach = 2 << draw(guide, 4) if draw(guide, 8) else count
    low, high = max(first, position - reach - 1 + first), min(count, position + reach - 1 + first)
    return int(guide.rows[oven, low + draw(guide, high - low + 1)])


@inline
def position_at(plan: WorkingPlan, guide: Guide, oven: int, time: float, ended: bool) -> int:
    """Return the position of an oven's last batch that has begun, or `ended`, by then, or 0."""
    low, high = 0, plan.batches[oven].position
    while low < high:
        middle = (low + high + 1) // 2
        batch = plan.batches[guide.rows[oven, middle]]
        is_past = batch.end < time if ended else batch.start <= time
        low, high = (middle, high) if is_past else (low, middle - 1)
    return low


@inline
def _leeway(routes: Routes | None, plan: WorkingPlan, job: int) -> tuple[float, float]:
    """Return a job's *leeway*: the last start of the steps before it, and the first of those after.

    In a batch that starts between the two, it makes no batches wait for each other in a circle.
    """
    low, high = -np.inf, np.inf
    if routes is None:
        return low, high
    step = routes.steps[job]
    for link in range(step.earlier, step.later):
        low = max(low, batch_of(plan, routes.links[link]).start)
    for link in range(step.later, step.lots):
        high = min(high, batch_of(plan, routes.links[link]).start)
    return low, high


@inline
def has_leeway(shop: Shop, plan: WorkingPlan, job: int, batch: Batch) -> bool:
    """Return whether a batch starts between the steps before and after a job."""
    low, high = _leeway(shop.routes, plan, job)
    return low <= batch.start <= high


@inline
def spot(shop: Shop, plan: WorkingPlan, guide: Guide, job: int, first: int) -> int:
    """Return a GAP or a BATCH for a job."""
    return _spot(shop, shop.routes, plan, guide, job, first)


@inline
def _spot(
    shop: Shop, routes: Routes | None, plan: WorkingPlan, guide: Guide, job: int, first: int
) -> int:
    """Do the work of `spot`, with the routes as an argument that Numba can see to be None.

    With routes, a spot is in one of the job's ovens, within its leeway and mostly near it.
    """
    if routes is None:
        return _spot_without_routes(shop, plan, guide, job, first)
    step, home = routes.steps[job], batch_of(plan, job)
    oven = routes.links[step.ovens + draw(guide, step.stop - step.ovens)]
    (low, high), reach = _leeway(routes, plan, job), guide.stride * (1 << draw(guide, 5))
    low = max(low, home.start - reach, plan.batches[oven].start - guide.stride)
    time = low + (min(high, home.start + reach) - low) * share(guide)
    at, count = position_at(plan, guide, oven, time, False), plan.batches[oven].position
    if first == BATCH:
        at = min(max(at + draw(guide, 2), 1), count)
    plan.state.steps += 3
    return int(guide.rows[oven, at] if at >= first else home.number)


@inline
def _spot_without_routes(shop: Shop, plan: WorkingPlan, guide: Guide, job: int, first: int) -> int:
    """Return a spot near the job, at its time in another oven, or before it is due."""
    home, oven = batch_of(plan, job), draw(guide, len(shop.ovens))
    if plan.batches[oven].position < first or not may_share(oven, shop.jobs[job], shop.jobs[job]):
        oven = home.oven
    time, spare, low = home.end, guide.due[job] - guide.earliest[job], home.position
    # Half of the time, a late job that could be on time aims at an end by which it would be.
    hurried = time > guide.due[job] and spare >= 0 and draw(guide, 2)
    if hurried or oven != home.oven:
        time = guide.earliest[job] + spare * draw(guide, 1025) / 1024 if hurried else time
        low = position_at(plan, guide, oven, time, True) + 1
        if draw(guide, 2):
            return int(guide.rows[oven, min(low - 1 + first, plan.batches[oven].position)])
    return nearby(plan, guide, oven, low, first)


@inline
def alike_job(guide: Guide, job: int, way: int, reach: int) -> int:
    """Return a job within `reach` places of this one, in the row `way` of `guide.alike`."""
    k = guide.place[way, job] + draw(guide, 2 * reach + 1) - reach
    return int(guide.alike[way, min(max(k, 0), len(guide.due) - 1)])


@inline
def partner(shop: Shop, plan: WorkingPlan, guide: Guide, job: int) -> int:
    """Return another batch that the job may share, or whose one job it may replace, or NONE."""
    own = shop.jobs[job]
    for _ in range(4):
        if draw(guide, 2):
            number = spot(shop, plan, guide, job, BATCH)
        else:
            number = plan.members[alike_job(guide, job, draw(guide, 2), 2 << draw(guide, 5))].home
        batch = plan.batches[number]
        replaces = batch.count == 1 and batch.family == own.family
        welcome = may_share(batch.oven, own, own) if replaces else may_share(batch.oven, own, batch)
        if welcome and number != plan.members[job].home and has_leeway(shop, plan, job, batch):
            return number
        plan.state.steps += 2
    return NONE
