"""Real ovens: a capacity, release dates or families. Picks the method that suits the instance."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import inf

from pbsched.errors import InputError
from pbsched.model import Instance, Objective, Schedule, evaluate
from pbsched.model.timeline import NEVER
from pbsched.solvers import unbounded
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.lemma import RELEASES, extra_rules
from pbsched.solvers.ovens import releases, subsets
from pbsched.solvers.ovens.rules_of_thumb import LABELS, rule_of_thumb, starting_plans
from pbsched.solvers.result import Found, Plan
from pbsched.solvers.ticks import Ticks, in_ticks

EXACT_JOBS = 16  # Labels over subsets take about three times as long with each job more.
PYTHON_JOBS = 10  # Up to here they need no compiler.
SEARCH, SEARCH_SECONDS = "local search", 5.0


def is_small(instance: Instance, goal: Objective) -> bool:
    return len(instance.jobs) <= (EXACT_JOBS if goal.curve else PYTHON_JOBS + 2)


def solve(
    instance: Instance, goal: Objective, budget: Budget, seed: int, effort: Fraction | None
) -> Found:
    firm = [job for job in instance.jobs if job.firm]
    unsure = firm if instance.timeline.is_endless else instance.jobs
    if any(
        (end := instance.earliest_end(job)) == NEVER or (job.firm and job.is_tardy(end))
        for job in unsure
    ):
        return Found("earliest ends", None, proven=True)
    if goal.name == "makespan" and extra_rules(instance) == [RELEASES] and not firm:
        return in_ticks(instance, goal, releases.solve)
    seconds = SEARCH_SECONDS if budget.limit == inf else budget.limit
    work = seconds if effort is None else float(effort)
    if not is_small(instance, goal) and effort is None:
        budget.limit = seconds

    # The paper's model drops the extra rules. Its optimum is a bound, and may keep them anyway.
    relaxed = instance
    if instance.jobs_age and RELEASES in extra_rules(instance):
        relaxed = replace(instance, rate=Fraction(0))  # Before its release, a job would shrink.
    with budget.at_most(budget.limit / 4):
        paper, bound, end = in_ticks(relaxed, goal, lambda ticks: _relaxed(ticks, budget))
    if paper.plan is None:
        return paper
    same = _scored(instance, goal, paper.plan) if paper.proven else None
    if same and not same.missed and (same.value, same.makespan) == (bound, end):
        return paper

    def attempt(ticks: Ticks) -> Found:
        if is_small(instance, goal):
            with suppress(Stop), budget.at_most((budget.limit - budget.seconds) * 0.8):
                schedules = frontier(ticks, budget, bound)
                plan = [batch.jobs for batch in schedules[0].batches] if schedules else None
                return Found(subsets.METHOD, plan, proven=True)
        return _search(ticks, budget, bound, seed, work)

    return in_ticks(instance, goal, attempt)


def _relaxed(ticks: Ticks, budget: Budget) -> tuple[Found, Fraction, Fraction]:
    """The paper's answer, the bound that it gives, and its makespan."""
    found = unbounded.solve(ticks, budget, Fraction(0))
    cost, end = ticks.score(ticks.cuts(found.plan)) if found.plan else (0, 0)
    return (
        found,
        ticks.value(cost) if found.bound is None else found.bound,
        Fraction(end, ticks.unit),
    )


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
    reserve = 6 * (budget.seconds - before)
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
        if instance.timeline.is_endless:
            evaluate(instance, start, goal)  # Raises the error that names the limit.
        return Found(SEARCH, None, bound=bound)
    best = min(found, key=lambda s: (len(s.missed), s.value, s.makespan))
    plan = None if best.missed else [batch.jobs for batch in best.batches]
    return Found(SEARCH, plan, bool(plan) and best.value <= bound, bound)


def _scored(instance: Instance, goal: Objective, plan: Plan) -> Schedule | None:
    """None for a plan that breaks a rule, fits nowhere or passes the limit of times."""
    with suppress(InputError):
        return evaluate(instance, plan, goal)
    return None
