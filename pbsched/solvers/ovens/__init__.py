"""Real ovens: a capacity, release dates or families. Picks the method that suits the instance."""

from contextlib import suppress
from fractions import Fraction
from math import inf

from pbsched.errors import InputError
from pbsched.model import Instance, Objective, Schedule, evaluate
from pbsched.solvers import unbounded
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.lemma import RELEASES, extra_rules
from pbsched.solvers.ovens import releases, subsets
from pbsched.solvers.ovens.rules_of_thumb import LABELS, rule_of_thumb, starting_plans
from pbsched.solvers.result import Found, Plan
from pbsched.solvers.ticks import Ticks, in_ticks

EXACT_JOBS = 16  # Labels over subsets take about three times as long with each job more.
PYTHON_JOBS = 10  # Up to here they need no compiler.
SEARCH_SECONDS = 5.0


def is_small(instance: Instance, goal: Objective) -> bool:
    return len(instance.jobs) <= (EXACT_JOBS if goal.curve else PYTHON_JOBS + 2)


def solve(
    instance: Instance, goal: Objective, budget: Budget, seed: int, effort: Fraction | None
) -> Found:
    firm = [job for job in instance.jobs if job.firm]
    if any(job.is_tardy(instance.earliest_end(job)) for job in firm):
        return Found("earliest ends", None, proven=True)
    if goal.name == "makespan" and extra_rules(instance) == [RELEASES] and not firm:
        return in_ticks(instance, goal, releases.solve)
    seconds = SEARCH_SECONDS if budget.limit == inf else budget.limit
    work = seconds if effort is None else float(effort)
    if not is_small(instance, goal) and effort is None:
        budget.limit = seconds

    def attempt(ticks: Ticks) -> Found:
        # The paper's model drops the extra rules. Its optimum is a bound, and may keep them anyway.
        with budget.at_most(budget.limit / 4):
            relaxed = unbounded.solve(ticks, budget, Fraction(0))
        if relaxed.plan is None:
            return relaxed
        if relaxed.proven and _keeps_the_rules(instance, relaxed.plan):
            return relaxed
        bound = relaxed.bound
        if bound is None:
            bound = ticks.value(ticks.score(ticks.cuts(relaxed.plan))[0])
        if is_small(instance, goal):
            with suppress(Stop), budget.at_most((budget.limit - budget.seconds) * 0.8):
                schedules = frontier(ticks, budget, bound)
                plan = [batch.jobs for batch in schedules[0].batches] if schedules else None
                return Found(subsets.METHOD, plan, proven=True)
        return _search(ticks, budget, bound, seed, work)

    return in_ticks(instance, goal, attempt)


def _keeps_the_rules(instance: Instance, plan: Plan) -> bool:
    """Whether a plan of the paper's model is valid here too, with every time unchanged."""
    free, capacity = instance.start, instance.capacity
    for jobs in plan:
        start, free = instance.timeline.run(free, max(job.base_time for job in jobs))
        if (
            len({job.family for job in jobs}) > 1
            or (capacity and sum(job.size for job in jobs) > capacity)
            or any(job.release > start for job in jobs)
        ):
            return False
    return True


def frontier(ticks: Ticks, budget: Budget, bound: Fraction | None = None) -> list[Schedule]:
    """Schedules that cover the frontier, best first. With a `bound`, only the first is needed."""
    batches, schedules = subsets.loads(ticks, budget), None
    if len(ticks.jobs) > PYTHON_JOBS and ticks.lines:
        with budget.paused():
            from pbsched.solvers.ovens import subset_loops
        schedules = subset_loops.frontier(ticks, batches, budget, bound)
    if schedules is None:
        plans = subsets.frontier(ticks, batches, budget)[: None if bound is None else 1]
        schedules = [evaluate(ticks.instance, plan, ticks.objective) for plan in plans]
    return sorted(schedules, key=lambda schedule: (schedule.value, schedule.makespan))


def _search(ticks: Ticks, budget: Budget, bound: Fraction, seed: int, effort: float) -> Found:
    instance, goal = ticks.instance, ticks.objective
    with budget.paused():
        from pbsched.solvers.ovens import bounds, local_search
    first, *others = (rule_of_thumb(instance, rule) for rule in LABELS)
    local = local_search.LocalSearch(ticks, first, seed, budget)
    for other in others:
        local.offer(other)
    start = local.plan()
    # Scoring a plan exactly takes time too, so the search leaves enough for that.
    before = budget.seconds
    known = _scored(instance, goal, start)
    reserve = 3 * (budget.seconds - before)
    with suppress(Stop), budget.at_most(budget.limit - budget.seconds - reserve):
        bound = max(bound, instance.least_value(goal))
        for other in starting_plans(instance):
            local.offer(other)
            budget.tick()
        if (better := bounds.bound(ticks, budget)) is not None:
            bound = max(bound, better)
        local.improve(budget, effort, float(bound))
    found = [s for s in (_scored(instance, goal, local.plan()), known) if s is not None]
    if not found:
        evaluate(instance, start, goal)  # Raises the error that names the limit.
    best = min(found, key=lambda s: (len(s.missed), s.value, s.makespan))
    plan = None if best.missed else [batch.jobs for batch in best.batches]
    return Found("local search", plan, bool(plan) and best.value <= bound, bound)


def _scored(instance: Instance, goal: Objective, plan: Plan) -> Schedule | None:
    """None for a plan whose times pass the limit."""
    with suppress(InputError):
        return evaluate(instance, plan, goal)
    return None
