"""Real ovens, where the ordering lemma fails. Picks the method that suits the instance."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import inf

from pbsched.errors import InputError
from pbsched.model import Instance, Objective, Schedule, evaluate
from pbsched.model.earliest import earliest
from pbsched.model.times.timeline import NEVER
from pbsched.solvers.budget import Budget, Standing, Stop
from pbsched.solvers.exact import releases, subsets, unbounded
from pbsched.solvers.kernel.ticks import Ticks, in_ticks
from pbsched.solvers.lemma import RELEASES, extra_rules
from pbsched.solvers.ovens.rules_of_thumb import rule_of_thumb
from pbsched.solvers.result import Found, plan_in

EXACT_JOBS = 16  # Up to here a lone oven's solve goes on until it is proven, with its tie-break.
PYTHON_JOBS = 10  # Up to here labels over subsets need no compiler. Each job more triples them.
SEARCH_SECONDS = 5.0
EARLIER = "earlier plan"


def exact_jobs(instance: Instance, goal: Objective) -> int:
    """The most jobs that labels over subsets can take."""
    return EXACT_JOBS if goal.curve and len(instance.shop) == 1 else min(EXACT_JOBS, 12)


def solve(
    instance: Instance,
    goal: Objective,
    budget: Budget,
    seed: int,
    effort: Fraction | None,
    epsilon: Fraction,
    start: Schedule | None = None,
) -> Found:
    """A search begins at `start`, among other plans."""
    ends = zip(instance.jobs, earliest(instance).ends, strict=True)
    if any(end == NEVER or (job.firm and job.is_tardy(end)) for job, end in ends):
        return Found("earliest ends", None, proven=True)
    rules = extra_rules(instance, goal)
    if goal.name == "makespan" and rules == [RELEASES] and not instance.uses("firm"):
        return in_ticks(instance, goal, releases.solve)
    small = len(instance.jobs) <= exact_jobs(instance, goal)
    seconds = SEARCH_SECONDS if budget.limit == inf else budget.limit
    if not small and effort is None:
        budget.limit = seconds
    bound = earliest(instance).least_value(goal)
    if len(instance.shop) == 1:
        with budget.at_most(budget.limit / 4), budget.aside():
            relaxed = _in_the_papers_model(instance, goal, budget, RELEASES in rules)
        if relaxed.bound is None:
            return relaxed
        bound = max(bound, relaxed.bound)
    value = start.value if start and not start.missed else None
    by_makespan = small and len(instance.shop) == 1
    if start and value is not None and not by_makespan and value - bound <= epsilon * abs(bound):
        return Found(EARLIER, plan_in(start), value <= bound, bound)
    budget.follow(lambda: Standing(value, bound))

    def attempt(ticks: Ticks) -> Found:
        plain = small and (len(ticks.jobs) <= PYTHON_JOBS or not ticks.lines)
        if plain and (found := _by_subsets(ticks, budget)):
            return found
        work = float(seconds if effort is None else effort)
        found, settled = _by_search(ticks, budget, bound, seed, work, epsilon, small, start)
        return (small and not settled and not plain and _by_subsets(ticks, budget)) or found

    return in_ticks(instance, goal, attempt)


def _in_the_papers_model(
    instance: Instance, goal: Objective, budget: Budget, releases: bool
) -> Found:
    """Drop the extra rules. That optimum is a bound or, if it keeps them anyway, the answer."""
    # A job that ages would be shorter before its release.
    relaxed = replace(instance, rate=Fraction(0)) if instance.jobs_age and releases else instance

    def attempt(ticks: Ticks) -> Found:
        found = unbounded.solve(ticks, budget, Fraction(0))
        if not found.proven or not isinstance(found.plan, list):
            return found
        cost, end = ticks.score(ticks.cuts(found.plan))
        with suppress(InputError):
            same = evaluate(instance, found.plan, goal)
            if (
                not same.missed
                and same.value == ticks.value(cost)
                and same.makespan * ticks.unit == end
            ):
                return found
        return replace(found, bound=ticks.value(cost))

    return in_ticks(relaxed, goal, attempt)


def _by_subsets(ticks: Ticks, budget: Budget) -> Found | None:
    with suppress(Stop), budget.at_most((budget.limit - budget.seconds) * 0.8):
        plans = subsets.frontier(ticks, budget, best_only=True)
        return Found(subsets.METHOD, plans[0] if plans else None, proven=True)
    return None


def _by_search(
    ticks: Ticks,
    budget: Budget,
    bound: Fraction,
    seed: int,
    effort: float,
    epsilon: Fraction,
    small: bool,
    start: Schedule | None,
) -> tuple[Found, bool]:
    """The answer, and whether it is all that is promised of a `small` shop."""
    with budget.loading("ovens"):
        from pbsched.solvers.ovens.race import Race
    race = Race(ticks, budget, bound, epsilon)
    race.run(seed, min(effort, 0.1) if small else effort, start, to_the_end=small)
    settled = race.proven or bool(epsilon and race.best)
    if small and race.proven and race.best and len(ticks.starts) == 1:
        with suppress(Stop):
            settled = race.shorten()
    if race.best is None and ticks.instance.always_fits and not race.infeasible:
        evaluate(ticks.instance, rule_of_thumb(ticks.instance, "one_batch"))  # May name a limit.
    method = "local search with proof" if race.proven else "local search"
    return Found(
        method,
        race.best.plan if race.best else None,
        race.proven,
        None if race.infeasible else race.bound,
    ), settled
