"""`solve` picks a method, and passes its plan through the evaluator."""

from fractions import Fraction
from functools import partial

from pbsched.errors import InputError, quoted, within
from pbsched.model import Goal, Instance, Objective, evaluate, numbers
from pbsched.model.earliest import earliest
from pbsched.model.numbers import Number
from pbsched.model.times.timeline import NEVER
from pbsched.solvers import lemma, locks, no_plan, ovens
from pbsched.solvers.budget import Budget, OnProgress
from pbsched.solvers.exact import paper, unbounded
from pbsched.solvers.kernel.ticks import in_ticks
from pbsched.solvers.ovens.early_joins import without_needless_waits
from pbsched.solvers.result import Found, Result, Status
from pbsched.solvers.so_far import SoFar
from pbsched.solvers.steady.distance import AnyPlan
from pbsched.solvers.steady.near import Near


def solve(
    instance: Instance,
    objective: Goal = None,
    method: str = "auto",
    *,
    epsilon: Number | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    effort: float | None = None,
    near: AnyPlan | None = None,
) -> Result:
    """Find the best schedule and, among the best, one with the least makespan.

    `objective` is a name, a `MaxCost` or a `TotalCost`; by default the instance's own.
    `method` is "auto", or "paper" for DP1 and DP2 as published.
    `epsilon` accepts a value that is proven to be within that share of the optimum.
    `time_limit` is in seconds, a first compile aside. Past it the best plan so far is returned.
    `progress` is called with a `Progress`; an exception from it cancels the solve.
    `seed` and `effort` fix the local search for large ovens. It does about `effort` seconds of
    work, counted in steps so that the plan repeats; by default `time_limit`, or else 5.
    `near` is an earlier plan or schedule, perhaps of an older scenario. The search starts from it,
    and among equally good plans keeps what it can of it.
    """
    goal = instance.resolve(objective)
    if method not in ("auto", "paper"):
        raise InputError(f"method: {quoted(method)} is neither auto nor paper.")
    if isinstance(seed, bool) or not isinstance(seed, int):
        raise InputError(f"seed: {quoted(seed)} is not a whole number.")
    tolerance = _tolerance(instance, goal, _amount("epsilon", epsilon))
    limit, work = _amount("time_limit", time_limit), _amount("effort", effort)
    seconds = next(float(each) for each in (work, limit, ovens.SEARCH_SECONDS) if each is not None)
    earlier = None if near is None else Near(instance, goal, near, seconds)
    so_far = SoFar(instance, goal, lambda: earlier.usable if earlier else None)
    budget = Budget(None if limit is None else float(limit), progress, so_far.best)
    budget.report("solving")

    def search(instance: Instance, goal: Objective) -> Found:
        if instance.locked:
            return locks.solve(instance, goal, budget, search)
        if not lemma.extra_rules(instance, goal):
            return in_ticks(instance, goal, lambda ticks: unbounded.solve(ticks, budget, tolerance))
        start = earlier.start_of(instance, goal) if earlier else None
        return ovens.solve(instance, goal, budget, seed, work, tolerance, start)

    if method == "paper":
        paper.check_paper_applies(instance)
    run = partial(paper.solve, budget=budget) if method == "paper" else search
    found = earlier.searched(run, budget) if earlier else run(instance, goal)
    notes = [found.note] if found.note else []
    if found.plan is None:
        status: Status = "infeasible" if found.proven else "unknown"
        if found.proven:
            with budget.aside():
                notes += no_plan.infeasible(instance, lambda other: search(other, other.resolve()))
        else:
            notes += no_plan.unknown(instance)
        warnings = (*notes, *instance.warnings)
        return Result(status, goal.name, None, found.bound, found.method, budget.seconds, warnings)
    schedule = evaluate(instance, found.plan, goal)
    # In the paper's model each later batch has only longer jobs, so none waits needlessly.
    if real := lemma.extra_rules(instance, goal):
        schedule = without_needless_waits(schedule, budget)
    if earlier:
        schedule = earlier.steadied(schedule, found, budget, seed, exactly=not tolerance)
    proven = found.proven or (real and schedule.value == found.bound)
    bound, warnings = schedule.value if proven else found.bound, (*notes, *schedule.warnings)
    status = "optimal" if proven else "feasible"
    return Result(status, goal.name, schedule, bound, found.method, budget.seconds, warnings)


def _amount(name: str, value: Number | None) -> Fraction | None:
    if value is None or value == float("inf"):
        return None
    with within(name):
        if (amount := numbers.exact(value)) < 0:
            raise InputError(f"{quoted(value)} is negative.")
    return amount


def _tolerance(instance: Instance, goal: Objective, epsilon: Fraction | None) -> Fraction:
    """In the paper's model a maximum is quick to solve exactly, so it takes no tolerance."""
    if not epsilon or not (goal.is_sum or lemma.extra_rules(instance, goal)):
        return Fraction(0)
    if not goal.is_sum:
        return epsilon
    if goal.curve is None or goal.curve.floor < 0:
        for job in instance.jobs:
            if (end := earliest(instance).end(job)) < NEVER and (goal.cost(job, end) or 0) < 0:
                raise InputError(
                    f"epsilon needs costs of 0 or more, and job {quoted(job.name)} can cost less."
                )
    return epsilon
