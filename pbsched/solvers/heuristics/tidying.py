"""Break ties so that no job waits needlessly, and no two batches run where one would do.

A job joins a batch that ends earlier, or a whole batch joins another, wherever no job then ends
later and the value does not rise.
"""

from collections.abc import Callable, Mapping, Sequence
from math import inf
from typing import Any

from pbsched.model import Schedule
from pbsched.solvers.budget import Budget
from pbsched.solvers.jitable import jitable, jitable_apart
from pbsched.solvers.kernel.batches import fits, joins_freely
from pbsched.solvers.kernel.plan import (
    Batch,
    WorkingPlan,
    batch_of,
    batches_by_oven,
    commit,
    put,
    undo,
)
from pbsched.solvers.kernel.retiming import delayed_jobs, exact_plan, retime
from pbsched.solvers.kernel.shop import Shop, exact_shop
from pbsched.solvers.kernel.steps import may_join
from pbsched.solvers.kernel.ticks import Ticks, in_ticks
from pbsched.solvers.records import NONE

MANY_JOBS = 1000  # With more, the time limit ends the tidying, and a few jobs may still wait.
MANY_STEPS = 100  # The same for a shop with routes, where a move takes far longer to time.
# A job's *hold* says how far tidying may move it. A FREE job may go anywhere. One that KEEPS_APART
# may join a batch that ends sooner, but its batch is not merged into another. One that STAYS may
# not move.
FREE, KEEPS_APART, STAYS = range(3)
_BRIDGES = 6  # With set-ups, a batch tries to join this many of the next in its oven.
_AT_ONCE = 100_000  # Batches times jobs that are compared between two looks at the clock.


def is_large(shop: Shop) -> bool:
    """Return whether exact numbers would take too long to tidy a plan of this shop."""
    return len(shop.jobs) > (MANY_STEPS if shop.routes else MANY_JOBS)


def tidied(schedule: Schedule, budget: Budget, holds: Mapping[str, int] = {}) -> Schedule:
    """Return a tidy plan, or this very one if it is tidy already.

    The schedule must be of a scenario as `locks.Rest` leaves it, which has locks only if its orders
    have steps or lots. `holds` says by name how far a job may move, unless it is FREE.
    """

    def attempt(ticks: Ticks) -> Schedule:
        shop = exact_shop(ticks)
        plan = exact_plan(shop, ticks.batches_of(schedule))
        # The kernel gave up on timing a batch, as it may where longest waits hold batches far back.
        if any(member.home == NONE for member in plan.members):
            return schedule
        if not tidy(ticks, shop, plan, [holds.get(name, FREE) for name in ticks.number], budget):
            return schedule
        tidier = ticks.schedule(batches_by_oven(shop, plan))
        return min(tidier, schedule, key=lambda each: each.merit)

    depth = max(map(len, schedule.by_oven.values())) + 1
    return in_ticks(schedule.instance, schedule.objective, attempt, depth)


def tidy(
    ticks: Ticks,
    shop: Shop,
    plan: WorkingPlan,
    holds: Sequence[int],
    budget: Budget,
    fill: Callable[..., int] | None = None,
    table: Callable[[Sequence[int]], Any] = list,
) -> bool:
    """Tidy a working plan, and return whether that changed it.

    For a plan in floats, `fill` is `fill_batches` compiled, and `table` makes an array of a list.
    """
    jobs = table(sorted(range(len(holds)), key=lambda k: (ticks.releases[k], ticks.dues[k])))
    holds = table(holds)
    stop, passes, moves = budget.limit if is_large(shop) else inf, 0, 1
    while moves and budget.seconds < stop:
        by_end = sorted((batch.end, batch.number) for batch in plan.batches if batch.count)
        targets, moves = table([number for _, number in by_end]), 0
        for k in range(0, len(targets), step := _AT_ONCE // len(jobs) + 1):
            if budget.seconds < stop:
                moves += (fill or fill_batches)(shop, plan, targets[k : k + step], jobs, holds)
        passes += moves > 0
    return passes > 0


@jitable
def fill_batches(
    shop: Shop, plan: WorkingPlan, targets: Sequence[int], jobs: Sequence[int], holds: Sequence[int]
) -> int:
    """Fill these batches, in order of their ends, and return how many moves that took.

    `jobs` are in order of release. `holds` says for each job how far it may move.
    """
    batches, moves, first = plan.batches, 0, 0
    for number in targets:
        target = batches[number]
        margin = target.end * shop.rounding
        while first < len(jobs) and batch_of(plan, jobs[first]).end < target.end - margin:
            first += 1
        # All the waiting jobs join at once. Only if some job is left out is each tried by itself.
        for singly in range(2 if target.count else 0):
            left_out = False
            for k in range(first, len(jobs)):
                job, source = jobs[k], batch_of(plan, jobs[k])
                if shop.jobs[job].release > target.start + margin:
                    break
                if source.end < target.end - margin or source.number == number:
                    continue
                has_room = joins_freely(shop, target, shop.jobs[job])
                if has_room and may_join(shop, shop.routes, plan, job, target):
                    if source.end > target.end + margin and holds[job] != STAYS:
                        put(shop, plan, job, number)
                        moves += singly and _kept_if_harmless(shop, plan, target, source.end)
                    left_out = left_out or plan.members[job].home != number
                    if singly and source.head == job:
                        latest = _merged(shop, plan, source, target, holds)
                        moves += _kept_if_harmless(shop, plan, target, latest)
            if plan.state.moved:
                kept = _kept_if_harmless(shop, plan, target, target.end)
                moves, left_out = moves + kept, left_out or not kept
            if not left_out:
                break
        # Try to merge this batch into one of the next. That may save a long set-up, so that its
        # jobs end no later than they did.
        later = target.after
        for _ in range(_BRIDGES if len(shop.setup_time) > 1 else 0):
            if target.count and later != target.oven:
                latest = _merged(shop, plan, target, batches[later], holds)
                moves += _kept_if_harmless(shop, plan, batches[later], latest)
                later = batches[later].after
    return moves


@jitable
def _merged(
    shop: Shop, plan: WorkingPlan, source: Batch, target: Batch, holds: Sequence[int]
) -> float:
    """Move a batch's jobs to another. Return when they ended, or -1 if they cannot all go."""
    possible = fits(shop, target.oven, target, source)
    while possible and source.count and holds[source.head] == FREE:
        put(shop, plan, source.head, target.number)
    return -1 if source.count else source.end


@jitable_apart
def _kept_if_harmless(shop: Shop, plan: WorkingPlan, target: Batch, latest: float) -> bool:
    """Commit the move if its `target` ends by `latest`, no job is delayed, and no cost rises.

    Otherwise undo it, as always if `latest` is the -1 of `_merged`. Return whether it was kept.
    """
    timed = latest >= 0 and retime(shop, plan, inf)
    if timed and target.end <= latest + latest * shop.rounding and not delayed_jobs(shop, plan):
        if not shop.is_sum or plan.state.rise <= abs(plan.state.cost) * shop.rounding:
            commit(plan)
            return True
    undo(plan)
    return False
