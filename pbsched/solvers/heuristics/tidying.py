"""Break ties so that no job waits needlessly, and no two batches run where one would do.

A job joins a batch that ends earlier, or a whole batch joins another, wherever no job then ends
later and the value does not rise.
"""

from collections.abc import Callable, Container
from math import inf

from pbsched.model import Schedule, evaluate
from pbsched.solvers.budget import Budget
from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel.batches import fits, joins_freely
from pbsched.solvers.kernel.plan import NONE, WorkingPlan, batches_by_oven, commit, put, undo
from pbsched.solvers.kernel.retiming import delayed_jobs, exact_plan, retime
from pbsched.solvers.kernel.shop import Record, Shop, Table, exact_shop
from pbsched.solvers.kernel.ticks import Ticks, in_ticks
from pbsched.solvers.result import plan_in

MANY_JOBS = 1000  # With more, the time limit ends the tidying, and a few jobs may still wait.
FREE, KEEPS_APART, STAYS = range(3)  # A job may move, may only end a wait, or may not move.
_BRIDGES = 6  # With set-ups, a batch tries to join this many of the next in its oven.
_AT_ONCE = 100  # Batches that are filled between two looks at the clock.


def tidied(
    schedule: Schedule, budget: Budget, held: Container[str] = (), hold: int = 0
) -> Schedule:
    """Return a tidy plan of a scenario with no locks, or this very one if it is tidy already.

    The jobs named in `held` move only as far as `hold` allows.
    """

    def attempt(ticks: Ticks) -> Schedule:
        shop = exact_shop(ticks)
        plan = exact_plan(shop, ticks.numbered(plan_in(schedule)))
        holds = [hold if job.name in held else FREE for job in ticks.jobs]
        if not tidy(ticks, shop, plan, holds, budget):
            return schedule
        found = ticks.shop_plan(batches_by_oven(shop, plan))
        return evaluate(schedule.instance, found, schedule.objective)

    depth = max(map(len, schedule.by_oven.values())) + 1
    return in_ticks(schedule.instance, schedule.objective, attempt, depth)


def tidy(
    ticks: Ticks,
    shop: Shop,
    plan: WorkingPlan,
    holds: Table,
    budget: Budget,
    fill: Callable[..., int] | None = None,
    table: Callable[[list[int]], Table] = list,
) -> bool:
    """Tidy a working plan, and return whether that changed it.

    For a plan in floats, `fill` is `fill_batches` compiled, and `table` makes an array of a list.
    """
    due = [inf if time is None else time for time in ticks.dues]
    jobs = table(sorted(range(len(due)), key=lambda k: (ticks.releases[k], due[k])))
    stop, passes, moves = budget.limit if len(jobs) > MANY_JOBS else inf, 0, 1
    while moves and budget.seconds < stop:
        by_end = sorted((batch.end, batch.number) for batch in plan.batches if batch.count)
        targets, moves = table([number for _, number in by_end]), 0
        for k in range(0, len(targets), _AT_ONCE):
            if budget.seconds < stop:
                moves += (fill or fill_batches)(shop, plan, targets[k : k + _AT_ONCE], jobs, holds)
        passes += moves > 0
    return passes > 0


@jitable
def fill_batches(shop: Shop, plan: WorkingPlan, targets: Table, jobs: Table, holds: Table) -> int:
    """Fill these batches, in order of their ends, and return how many moves that took.

    `jobs` are in order of release. `holds` says for each job how far it may move.
    """
    batches, members, moves, first = plan.batches, plan.members, 0, 0
    for number in targets:
        target = batches[number]
        margin = target.end * shop.rounding
        while first < len(jobs) and batches[members[jobs[first]].home].end < target.end - margin:
            first += 1
        for k in range(first, len(jobs) if target.count else 0):
            job = jobs[k]
            source = batches[members[job].home]
            if shop.jobs[job].release > target.start + margin:
                break
            if source.end < target.end - margin or not joins_freely(shop, target, shop.jobs[job]):
                continue
            waits = source.end > target.end + margin and holds[job] != STAYS
            if waits and _moved_if_harmless(shop, plan, job, 1, number):
                moves += 1
            elif source.head == job and source.number != number and _is_free(plan, source, holds):
                moves += _moved_if_harmless(shop, plan, job, source.count, number)
        # Without a long set-up before this batch, a later one may end as soon as this one did.
        later = target.after
        for _ in range(_BRIDGES if len(shop.setup_time) > 1 else 0):
            if target.count and later != target.oven and _is_free(plan, target, holds):
                moves += _moved_if_harmless(shop, plan, target.head, target.count, later)
                later = batches[later].after
    return moves


@jitable
def _is_free(plan: WorkingPlan, batch: Record, holds: Table) -> bool:
    job = batch.head
    while job != NONE and holds[job] == FREE:
        job = plan.members[job].next
    return bool(job == NONE)


@jitable_apart
def _moved_if_harmless(shop: Shop, plan: WorkingPlan, job: int, count: int, number: int) -> bool:
    """Move a job, or all `count` of its batch, unless that delays a job or raises the value."""
    state, source, target = plan.state, plan.batches[plan.members[job].home], plan.batches[number]
    if count == source.count and not fits(shop, target.oven, target, source):
        return False
    latest = source.end + source.end * shop.rounding
    for _ in range(count):
        put(shop, plan, job if count == 1 else source.head, number)
    prompt = retime(shop, plan, inf) and target.end <= latest and not delayed_jobs(shop, plan)
    if prompt and (not shop.is_sum or state.rise <= abs(state.cost) * shop.rounding):
        commit(plan)
        return True
    undo(plan)
    return False
