"""Make an earlier plan fit a changed scenario."""

from contextlib import suppress
from dataclasses import replace
from math import inf
from operator import add

from pbsched.errors import InputError, listed
from pbsched.model import Goal, Instance, Job, Schedule, evaluate
from pbsched.model.plans import AnyPlan
from pbsched.solvers.heuristics.distance import rows_of, staying
from pbsched.solvers.heuristics.insertion import complete, no_place
from pbsched.solvers.kernel.batches import NO_LOAD, fits, merge, overfill, time_batch
from pbsched.solvers.kernel.plan import WorkingPlan, batches_by_oven
from pbsched.solvers.kernel.retiming import append_batch, exact_plan, in_turn
from pbsched.solvers.kernel.routes import Routes
from pbsched.solvers.kernel.shop import Load, Shop, exact_shop
from pbsched.solvers.kernel.ticks import ByOven, Ticks, in_ticks
from pbsched.solvers.locks import Rest, after_locks
from pbsched.solvers.records import NONE, records
from pbsched.solvers.result import Names, Plan, names_of, plan_of

WORK = 200_000  # Steps for all the jobs together: some 0.2 s.
# Long numbers are slow. Each so many bits in `ticks.unit` count as the work of a step once more.
LONG_TICKS = 2000
_MORE_BATCHES = 500  # The ticks allow at first for this many new ones.
_MOST_LEADERS = 20  # Of a batch that must lose jobs, this many are tried as the one that stays.


def restored(instance: Instance, plan: AnyPlan, goal: Goal = None) -> Schedule:
    """Return the schedule of a kept plan. One that no longer fits is repaired, with a warning."""
    try:
        return evaluate(instance, plan, goal)
    except InputError as error:
        schedule = adapted(instance, plan, goal)
        stay = staying(rows_of(instance, plan), names_of(schedule))
        placed = listed(name for name in instance.by_name if name not in stay)
        note = f"{misfit(error)} It has a new place for {placed}." if placed else misfit(error)
        return replace(schedule, notes=(note,))


def misfit(error: InputError) -> str:
    """Word the warning for a kept plan that the evaluator refuses."""
    return f"The kept plan no longer fits, and was repaired. {error.problems[0]}"


def adapted(
    instance: Instance, plan: AnyPlan | Schedule, goal: Goal = None, work: int = WORK
) -> Schedule:
    """Return the locks, as much of `plan` as still fits, and each other job where it costs least.

    The jobs share this much `work`. The schedule may miss a firm date.
    If a job finds no place, that is an InputError.
    """
    rows, goal = rows_of(instance, plan), instance.resolve(goal)
    if not instance.unlocked_jobs:
        return after_locks(instance, goal).numbered_like(plan)
    rest = Rest(instance, goal)
    return rest.completed(repaired(rest, rows, work)).numbered_like(plan)


def repaired(rest: Rest, rows: list[Names], work: int = WORK) -> Schedule:
    """Return the unlocked part of what `adapted` gives, from the plan as `rows_of` gives it.

    `rest` is the scenario that is left to plan after the locks.
    """
    instance = rest.instance
    known = {job.name for job in instance.unlocked_jobs}
    kept = [
        [names for batch in row if (names := [name for name in batch if name in known])]
        for row in rows[: len(instance.shop)]
    ]
    places = {name: k for k, name in enumerate(n for row in kept for batch in row for n in batch)}
    if len(places) == len(known):
        with suppress(InputError):
            return after_locks(instance, rest.goal, kept)

    def attempt(ticks: Ticks) -> Plan:
        shop, rows = exact_shop(ticks), ticks.numbered(kept)
        if rest.floor is not None:  # A maximum cannot fall below it, so places within it tie.
            ticks.least_cost = rest.floor * ticks.cost_unit
        while True:
            plan = _kept(shop, ticks.locked, rows)
            if not (left_out := _insert_missing(ticks, shop, plan, work)):
                break
            # The steps that stayed may leave the next no place, so those orders are placed anew.
            orders = (instance.orders.group_of[job.name] for job in left_out)
            gone = {ticks.number[job.name] for order in orders for job in order}
            if (fewer := [[[k for k in b if k not in gone] for b in row] for row in rows]) == rows:
                raise no_place(left_out[0], instance)
            rows = fewer
        return plan_of(instance, [
            [sorted(ticks.batch(b), key=lambda job: places.get(job.name, inf)) for b in row]
            for row in batches_by_oven(shop, plan)
        ])  # fmt: skip

    depth = max(map(len, kept)) + min(len(known) - len(places), _MORE_BATCHES) + 2
    return evaluate(instance, in_ticks(instance, rest.goal, attempt, depth), rest.goal)


def _kept(shop: Shop, locked: ByOven, rows: ByOven) -> WorkingPlan:
    """Return the locked batches, and what still fits of the others.

    A step stays only if those before it do.
    """
    routes, fixed = shop.routes, {job for row in locked for jobs in row for job in jobs}
    plan = exact_plan(shop, locked, len(shop.jobs))
    for oven, jobs in in_turn(routes, [*map(add, locked, rows)]):
        jobs = [job for job in jobs if job not in fixed and _may_follow(routes, plan, job)]
        if staying := _largest_part(shop, plan, oven, jobs):
            append_batch(shop, plan, oven, staying)
    return plan


def _may_follow(routes: Routes | None, plan: WorkingPlan, job: int) -> bool:
    """Return whether all the steps before a job are in the plan."""
    earlier = routes.links[routes.steps[job].earlier : routes.steps[job].later] if routes else ()
    return all(plan.members[each].home != NONE for each in earlier)


def _largest_part(shop: Shop, plan: WorkingPlan, oven: int, jobs: list[int]) -> list[int]:
    """Return as many of these jobs as the oven can run next as one batch, small ones first.

    It is greedy. Each of the first few jobs leads a part, which takes every other job that still
    fits, and the largest part wins.
    """
    last, (load, trial), best = plan.batches[plan.batches[oven].before], records(Load, 2), jobs[:0]
    jobs = sorted(jobs, key=lambda k: (overfill(shop, oven, shop.jobs[k], NO_LOAD, NO_LOAD), k))
    for leader in jobs[:_MOST_LEADERS]:
        part: list[int] = []
        for job in dict.fromkeys([leader, *jobs]) if leader not in best else ():
            own, others = shop.jobs[job], load if part else NO_LOAD
            merge(trial, own, others)
            _, end, _ = time_batch(shop, oven, trial, last.end, last.kind, 0, 0)
            if fits(shop, oven, own, others) and end < inf:
                load, trial = trial, load
                part.append(job)
        best = max(best, part, key=len)
    return best


def _insert_missing(ticks: Ticks, shop: Shop, plan: WorkingPlan, work: int) -> list[Job]:
    """Insert the jobs that the plan lacks: firm dates first, then by due date, then the longest.

    Return those that find no place.
    """
    missing = [k for k, member in enumerate(plan.members) if member.home == NONE]
    missing.sort(key=lambda k: (ticks.firm[k], ticks.dues[k], -ticks.bases[k]))
    share = work // (1 + ticks.unit.bit_length() // LONG_TICKS) // max(len(missing), 1)
    return complete(ticks, shop, plan, missing, share)
