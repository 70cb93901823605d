"""Moves that take several steps along, for a step alone can seldom move far from its neighbours."""

from pbsched.solvers.heuristics.guide import Guide, alike_job, draw, position_at, share
from pbsched.solvers.jit import inline
from pbsched.solvers.kernel.batches import NO_LOAD, may_share, overfill
from pbsched.solvers.kernel.plan import WorkingPlan, open_batch, place, put
from pbsched.solvers.kernel.records import NONE
from pbsched.solvers.kernel.routes import Routes
from pbsched.solvers.kernel.shop import Shop

_JOINS = 3  # A step looks for room in this many batches from its time on.


@inline
def _other_time(plan: WorkingPlan, guide: Guide, job: int) -> float:
    """Return a new start for a job: near its own, near that of a job like it, or before it."""
    start, way = plan.batches[plan.members[job].home].start, draw(guide, 4)
    if way == 0:
        return float(start * share(guide))
    if way == 1:
        other = alike_job(guide, job, draw(guide, 2), 2 << draw(guide, 5))
        return float(plan.batches[plan.members[other].home].start * (1 - 1e-9))
    return float(start + guide.stride * (1 << draw(guide, 5)) * (2 * share(guide) - 1))


@inline
def move_chain(
    shop: Shop, routes: Routes, plan: WorkingPlan, guide: Guide, job: int, most: float
) -> bool:
    """The job and the steps after it go to another time, each into a batch or into a gap."""
    own, time, opened, last_gap = routes.steps[job], -1.0, NONE, NONE
    for each in routes.sequence[own.chain : own.chain_stop]:
        step, load, home = routes.steps[each], shop.jobs[each], plan.members[each].home
        if step.locked:
            continue
        time = max(_other_time(plan, guide, each) if time < 0 else time + step.min_wait, 0.0)
        time, oven = max(time, load.release), plan.batches[home].oven
        if draw(guide, 2):
            oven = routes.links[step.ovens + draw(guide, step.stop - step.ovens)]
        at, number = position_at(plan, guide, oven, time), NONE
        for k in range(at + 1, min(at + draw(guide, _JOINS + 1), plan.batches[oven].position) + 1):
            batch = plan.batches[guide.rows[oven, k]]
            if batch.number == home or (
                may_share(oven, load, batch) and overfill(shop, oven, batch, load, NO_LOAD) <= most
            ):
                number, time = batch.number, batch.start
                break
        if number == NONE:
            gap = guide.rows[oven, at]
            number = opened = open_batch(plan, opened if gap == last_gap else gap)
            last_gap, time = gap, max(time, plan.batches[gap].end)
        if number != home:
            put(shop, plan, each, number)
        time += routes.times[routes.ranks[each][oven]] * (1 - 1e-9)
    return bool(plan.state.moved)


@inline
def move_loads(routes: Routes, plan: WorkingPlan, guide: Guide, job: int) -> bool:
    """The job's batch goes to another time, and so do those of the steps next to its jobs."""
    home, found, count = plan.batches[plan.members[job].home], guide.scratch, 1
    shift, found[0], each = _other_time(plan, guide, job) - home.start, home.number, home.head
    while each != NONE:
        step = routes.steps[each]
        for other in routes.links[step.earlier : step.lots]:
            number, k = plan.members[other].home, 0
            while k < count and found[k] != number:
                k += 1
            if k == count < len(found) and not routes.steps[other].locked:
                found[count], count = number, count + 1
        each = plan.members[each].next
    # The latest is placed first, so that two in one gap keep their order.
    for k in range(count):
        for other in range(k + 1, count):
            if plan.batches[found[other]].start > plan.batches[found[k]].start:
                found[k], found[other] = found[other], found[k]
        batch = plan.batches[found[k]]
        gap = guide.rows[batch.oven, position_at(plan, guide, batch.oven, batch.start + shift)]
        if gap != batch.number and gap != batch.before:
            place(plan, batch.number, gap)
    return bool(plan.state.logged)


@inline
def swap_chains(
    shop: Shop, routes: Routes, plan: WorkingPlan, guide: Guide, job: int, most: float
) -> bool:
    """Two jobs of one family change places, and so do their steps, as far as those are alike."""
    other = alike_job(guide, job, draw(guide, 2), 2 << draw(guide, 5))
    if routes.steps[job].chain == routes.steps[other].chain:
        return False
    _swap(shop, routes, plan, job, other, most)
    for back in range(2 if plan.state.moved else 0):
        one, two = routes.steps[job], routes.steps[other]
        while True:
            at, to = (one.earlier, two.earlier) if back else (one.later, two.later)
            if at == (one.later if back else one.lots) or to == (two.later if back else two.lots):
                break
            if not _swap(shop, routes, plan, routes.links[at], routes.links[to], most):
                break
            one, two = routes.steps[routes.links[at]], routes.steps[routes.links[to]]
    return bool(plan.state.moved)


@inline
def _swap(shop: Shop, routes: Routes, plan: WorkingPlan, job: int, other: int, most: float) -> bool:
    """Let two jobs change places if they can, and return whether they could or share a batch."""
    one, two = shop.jobs[job], shop.jobs[other]
    here, there = plan.batches[plan.members[job].home], plan.batches[plan.members[other].home]
    if one.family != two.family or routes.steps[job].locked or routes.steps[other].locked:
        return False
    if here.number != there.number:
        if overfill(shop, here.oven, here, two, one) > most:
            return False
        if overfill(shop, there.oven, there, one, two) > most:
            return False
        put(shop, plan, job, there.number)
        put(shop, plan, other, here.number)
    return True
