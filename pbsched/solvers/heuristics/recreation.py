"""Ruin and recreate: a move that takes some whole chains of steps out, and fits them in again.

A step alone can seldom move far from its neighbours. The prices for fitting are drawn anew each
time, so that loads are sometimes filled and sometimes begun at once.
"""

from pbsched.solvers.heuristics.fitting import LATE, NO_PUSH, SOME_PUSH, fit_chain
from pbsched.solvers.heuristics.guide import Guide, draw, position_at, share
from pbsched.solvers.jit import inline
from pbsched.solvers.kernel.plan import WorkingPlan, close_up, take_out
from pbsched.solvers.kernel.routes import Routes
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.records import NONE, SIZE

# The least and the most of `fitting`'s prices for ending later and for taking up oven time, as
# shares of its price for lateness.
SOON, OPENING = (0.005, 0.1), (0.003, 0.6)
FEWEST_JOBS, MOST_JOBS = 2, 12  # A move aims to take out a number between these.
# A *string* is a few neighbouring batches of one oven, whose chains are taken out together.
LONGEST_STRING, MOST_STRINGS = 3, 8
MOST_UNPLACED = 4  # Of the jobs that a plan lacks, so many are tried in one move.


@inline
def ruin_and_recreate(
    shop: Shop, routes: Routes | None, plan: WorkingPlan, guide: Guide, job: int
) -> bool:
    """Make the move around this job. In a plan that lacks jobs, a chain may stay out."""
    if routes is None:
        return False
    state, pool, count = plan.state, guide.pool, 0
    for k in range(len(guide.free) if state.unplaced else 0):
        each = guide.free[(job + k) % len(guide.free)]
        if plan.members[each].home == NONE and count < MOST_UNPLACED:
            pool[count].job, count = each, count + 1
    was_whole = count == 0
    count = _ruin(routes, plan, guide, pool[0].job if count and draw(guide, 2) else job, count)
    close_up(shop, plan)
    state.soon_price, state.opening_price = _price(guide, SOON), _price(guide, OPENING)
    state.push_price, by = NO_PUSH if draw(guide, 4) else SOME_PUSH, draw(guide, 5)
    for entry in pool[:count]:  # They go back at random, or by due date, release or size.
        step, noise = routes.steps[entry.job], share(guide)
        early = (step.due if by else step.release) + noise * guide.stride
        large = -shop.jobs[entry.job].amounts[SIZE] * (2 + noise)
        entry.key = (early, early, large, noise, noise)[by]
    for left in range(count, 0, -1):
        first = 0
        for k in range(left):
            first = k if pool[k].key < pool[first].key else first
        each, pool[first] = pool[first].job, pool[left - 1]
        if not fit_chain(shop, routes, plan, each) and was_whole:
            return False
    return True


@inline
def _price(guide: Guide, between: tuple[float, float]) -> float:
    """Draw a price between two shares of the price of lateness, evenly on a log scale."""
    least, most = between
    return float(LATE * least * (most / least) ** share(guide))


@inline
def _ruin(routes: Routes, plan: WorkingPlan, guide: Guide, job: int, count: int) -> int:
    """Take out the chains of some batches, around a job's start and around a time where it may go.

    They are added to the pool, which has `count` chains. Return how many it has then.
    """
    step, home, earliest = routes.steps[job], plan.members[job].home, guide.earliest[job]
    now = earliest if home == NONE else plan.batches[home].start
    in_time = earliest + (min(now, guide.due[job]) - earliest) * share(guide)
    nearby = now + 8 * guide.stride * (2 * share(guide) - 1)
    other = (earliest - guide.stride, in_time, nearby, now)[draw(guide, 4)]
    wanted = FEWEST_JOBS + draw(guide, MOST_JOBS - FEWEST_JOBS + 1)
    for string in range(MOST_STRINGS):
        each = routes.sequence[step.chain + draw(guide, step.chain_stop - step.chain)]
        each = job if draw(guide, 2) else each
        own = routes.steps[each]
        oven = routes.links[own.ovens + draw(guide, own.stop - own.ovens)]
        # The strings lie around the two times in turn, shifted to suit this step of the chain.
        time = (other if string % 2 else now) + guide.earliest[each] - earliest
        at = position_at(plan, guide, oven, time + guide.stride * (2 * share(guide) - 1), False)
        if string == 0 and home != NONE:
            oven, at = plan.batches[home].oven, plan.batches[home].position
        length = 1 + draw(guide, LONGEST_STRING)
        at = max(at - draw(guide, length), 1)
        for number in guide.rows[oven, at : min(at + length, plan.batches[oven].position + 1)]:
            batch = plan.batches[number]
            while batch.count and not routes.steps[batch.head].locked:
                if plan.state.moved >= 2 * wanted:
                    return count
                guide.pool[count].job, count = batch.head, count + 1
                gone = routes.steps[batch.head]
                for each in routes.sequence[gone.chain : gone.chain_stop]:
                    if plan.members[each].home != NONE and not routes.steps[each].locked:
                        take_out(plan, each)
        if plan.state.moved >= wanted:
            break
    return count
