"""The compiled search for real ovens makes first plans and a bound, and races to improve both."""

from contextlib import suppress
from fractions import Fraction
from math import inf

from pbsched.model.times.timeline import NEVER
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.exact import area_bound
from pbsched.solvers.exact.proof.labels import MOST_JOBS
from pbsched.solvers.exact.proof.prover import Prover
from pbsched.solvers.heuristics.local_search import STEPS_A_SECOND, LocalSearch
from pbsched.solvers.heuristics.rules_of_thumb import plans_by_rule
from pbsched.solvers.heuristics.tidying import is_large
from pbsched.solvers.jit import off_the_clock
from pbsched.solvers.kernel.arrays import layout_of
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.result import Found
from pbsched.solvers.search import finishing, race
from pbsched.solvers.search.incumbent import Incumbent
from pbsched.solvers.task import Task
from pbsched.solvers.time_in_hand import TimeInHand

SMALL_EFFORT = 0.1  # A small shop is annealed for no longer, as its proof goes on to the end.
# The share of the effort that then goes to ending orders well before their due dates, which is
# *time in hand*. The second is that share if the search has ended early.
FINISHING, FINISHING_EARLY = 0.15, 0.4


def solve(task: Task, ticks: Ticks, bound: Fraction, *, proving: bool) -> Found:
    """Search from the task's start and a known bound. The answer is true also if time runs out.

    It makes first plans, raises the bound, and lets two searches race, one of which begins with the
    proof if `proving`. Then it breaks ties among plans of the best value, by time in hand or by the
    makespan, as docs/rules.md orders them.
    """
    budget, problem, count = task.budget, Problem(ticks), len(ticks.jobs)
    effort = min(task.search_effort, SMALL_EFFORT if task.is_small else inf)
    incumbent, steps = Incumbent(problem, bound, task.epsilon), int(effort * STEPS_A_SECOND)
    one, two = (LocalSearch(problem, 2 * task.seed + k) for k in (0, 1))
    budget.follow(incumbent.best_so_far)
    _first_plans(task, one, incumbent)
    if one.start() is None:
        return Found("local search", None, bound=bound)
    for search in (two, one):
        search.offer(one.start())
    # Scoring a plan exactly takes time too, so the search leaves enough for that.
    before, prover = budget.seconds, None
    incumbent.update_from_search(one, score=True)
    reserve = 6 * (budget.seconds - before) + 0.02
    # Time in hand breaks ties only if neither the makespan nor an earlier plan comes first.
    finishes = not task.promises_makespan and task.start() is None
    spare = FINISHING * budget.limit if finishes and budget.limit < inf else 0
    with suppress(Stop), budget.at_most(budget.left - reserve - spare):
        with suppress(Stop), budget.at_most(budget.limit / 4):
            incumbent.raise_bound(area_bound.bound(problem, budget))
        budget.tick()
        if proving and not incumbent.proven:
            one.anneal(0.0, min(100 * count**2, steps // 50))
            incumbent.update_from_search(one, score=True)
            # The steps that the proof may take. Above MOST_JOBS it can only raise the bound.
            allowance = inf if task.is_small else steps * (1 if count <= MOST_JOBS else 0.25)
            with off_the_clock(budget):
                prover = Prover(problem, incumbent.best, incumbent.bound, allowance)
        race.run(race.Worker(one, steps), race.Worker(two, steps, prover), incumbent, budget)
    large = is_large(problem.shop)
    for search in (one, two):
        search.offer(search.current())
        incumbent.update_from_search(search, score=search is two and not large)
    if finishes:
        share = FINISHING_EARLY if incumbent.is_enough else FINISHING
        with budget.at_most(budget.left - reserve):
            _gain_time(task, incumbent, int(task.search_effort * share * STEPS_A_SECOND))
    if large and incumbent.layout and (budget.left > 0 or incumbent.is_unscored):
        one.offer(incumbent.layout)
        with off_the_clock(budget):
            one.tidy(budget)
        incumbent.offer(problem.scored(one.current()) or problem.scored(incumbent.layout))

    # A small shop that is not settled yet is handed on to the next, exact method.
    final = not task.is_small or incumbent.is_enough
    if task.promises_makespan and incumbent.proven and incumbent.best:
        with suppress(Stop):
            final = _least_makespan(incumbent, prover, budget)
    method = "local search with proof" if incumbent.proven else "local search"
    known = None if incumbent.bound == NEVER else incumbent.bound
    return Found(method, incumbent.best, incumbent.proven, known, final=final, tidy=large)


def _first_plans(task: Task, search: LocalSearch, incumbent: Incumbent) -> None:
    """Offer the start, the rules of thumb and insertion's plans, for a third of the time.

    The first rule always ends, and so does the first insertion for up to a thousand jobs.
    """
    budget, ticks, start = task.budget, search.problem.ticks, task.start()
    by_rule = plans_by_rule(ticks)
    incumbent.offer(start)
    with off_the_clock(budget), suppress(Stop), budget.at_most(budget.limit / 3):
        if not search.shop.routes:  # With routes the rules insert, as the search does faster.
            search.offer(layout_of(ticks, first := next(by_rule)))
            if search.start() is None and task.instance.always_fits:
                ticks.schedule(first)  # This raises an InputError if times pass their limit.
        search.offer(search.problem.layout(start) if start else None)
        for _ in search.first_plans():
            if search.start():
                budget.tick()
        for plan in () if search.shop.routes or is_large(search.shop) else by_rule:
            search.offer(layout_of(ticks, plan))
            budget.tick()


def _gain_time(task: Task, incumbent: Incumbent, steps: int) -> None:
    """Give the best plan more time in hand. In a large shop, the caller must score it."""
    problem, best, layout = incumbent.problem, incumbent.best, incumbent.layout
    if best and not incumbent.is_unscored:
        layout = problem.layout(best)
    if layout and steps > 100 * len(layout.oven) and task.budget.left > 0:
        incumbent.tie = TimeInHand(task.instance, task.goal).price
        value = incumbent.best_so_far().value or 0
        incumbent.layout = finishing.with_time_in_hand(task, problem, layout, float(value), steps)
        incumbent.is_unscored = is_large(problem.shop)
        if not incumbent.is_unscored:
            incumbent.offer(problem.scored(incumbent.layout))


def _least_makespan(incumbent: Incumbent, prover: Prover | None, budget: Budget) -> bool:
    """Make the proven plan one with the least makespan, and return whether that is certain."""
    with off_the_clock(budget):
        prover = prover or Prover(incumbent.problem, incumbent.best, incumbent.bound, inf)
    prover.best = incumbent.best
    if not (plan := prover.earliest_of_the_best(budget)):
        return False
    incumbent.offer(incumbent.problem.scored(plan.layout))
    return bool(incumbent.best and incumbent.best.makespan <= plan.end + min(1e-12 * plan.end, 0.5))
