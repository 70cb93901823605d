"""`solve` runs the methods that apply to a scenario, and `evaluate` scores a given plan."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf

from pbsched.errors import InputError, quoted, within
from pbsched.model import Goal, Instance, Objective, Schedule, evaluator, numbers
from pbsched.model.earliest import earliest, meets_bound
from pbsched.model.numbers import Number
from pbsched.model.plans import AnyPlan
from pbsched.model.times.timeline import NEVER
from pbsched.solvers import locks, methods, no_plan, rules
from pbsched.solvers.budget import Budget, OnProgress
from pbsched.solvers.exact import paper
from pbsched.solvers.heuristics import repair
from pbsched.solvers.heuristics.distance import Names, rows_of
from pbsched.solvers.heuristics.tidying import tidied
from pbsched.solvers.near import EarlierPlan
from pbsched.solvers.result import Found, Result, Status, is_true_bound, plan_in
from pbsched.solvers.revision import Revision
from pbsched.solvers.so_far import SoFar
from pbsched.solvers.task import SEARCH_SECONDS, Task

_NEAR_SHARE = 0.15  # Of a time limit, what a search leaves for coming nearer to an earlier plan.
_REVISING_SHARE = 0.6  # The same in an update, where that is also a share of the effort.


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
    near: AnyPlan | Schedule | None = None,
    move_cost: Number | Revision | None = None,
) -> Result:
    """Find the best schedule and, among the best, one with the least makespan.

    Parameters
    ----------
    instance
        The scenario to plan.
    objective
        An objective's name, a `MaxCost` or a `TotalCost`. By default it is the instance's own.
    method
        With "auto" the fastest method that applies runs, and with "paper" DP1 or DP2 as published.
    epsilon
        The solve stops at a value that is proven to be within this share of the optimum.
    time_limit
        After this many seconds, a first compile aside, the best plan so far is returned. Exact
        methods have no limit by default, and the local search has 5 seconds.
    seed
        Fixes the random choices of the local search.
    progress
        Is called with a `Progress` from time to time. An exception from it cancels the solve.
    effort
        The local search does about this many seconds of work, counted in steps so that the plan
        repeats. By default it is the time limit.
    near
        An earlier schedule, or a plan as `evaluate` takes it, perhaps of an older scenario. The
        search starts from it, and among equally good plans moves as few of its jobs as it can.
        By default it is the instance's own plan.
    move_cost
        The price of each job moved from `near`. The solve minimises the value plus those prices.
        The result's value leaves them out, and is called optimal only if no plan at all beats it.

    Returns
    -------
    Result
        The status, a lower bound and, unless no plan was found, the schedule.

    Raises
    ------
    InputError
        If an option is not valid, the objective does not suit the scenario, or the method does not
        support one of the scenario's rules.
    """
    goal = instance.resolve(objective)
    if method not in ("auto", "paper"):
        raise InputError(f"method: {quoted(method)} is neither auto nor paper.")
    if isinstance(seed, bool) or not isinstance(seed, int):
        raise InputError(f"seed: {quoted(seed)} is not a whole number.")
    notes = _on_kept_plan(instance) if near is None else []
    near = instance.plan or None if near is None else near
    if move_cost == inf or (move_cost is not None and near is None):
        raise InputError(f"move_cost: {quoted(move_cost)} must be finite, and go with near.")
    if method == "paper":
        paper.check_paper_applies(instance)
    tolerance = _tolerance(instance, goal, _amount("epsilon", epsilon))
    limit, work = _amount("time_limit", time_limit), _amount("effort", effort)
    price = move_cost
    if not isinstance(price, Revision):
        price = _amount("move_cost", price) or Fraction(0)
    with within("near"):
        rows = None if near is None else rows_of(instance, near)
    so_far = SoFar(instance, goal)
    budget = Budget(None if limit is None else float(limit), progress, so_far.best)
    task = Task(instance, goal, budget, tolerance, seed, None if work is None else float(work))
    table = methods.PAPER if method == "paper" else methods.AUTO
    found, schedule = _planned(task, table, rows, price, so_far)

    bound = found.bound
    if found.note:
        notes.append(found.note)
    if schedule is None:
        with budget.unreported():
            is_infeasible, reasons = _why_no_plan(task, proven=found.proven)
        status: Status = "infeasible" if is_infeasible else "unknown"
        warnings = (*notes, *reasons, *instance.warnings)
        return Result(status, goal.name, None, bound, found.method, budget.seconds, warnings)
    schedule = schedule.numbered_like(near)
    if bound is not None and not is_true_bound(bound, schedule.value):
        bound, status = min(earliest(instance).least_value(goal), schedule.value), "feasible"
    else:
        status = "optimal" if found.proven or meets_bound(schedule, bound) else "feasible"
    bound, warnings = schedule.value if status == "optimal" else bound, (*notes, *schedule.warnings)
    return Result(status, goal.name, schedule, bound, found.method, budget.seconds, warnings)


def evaluate(instance: Instance, plan: AnyPlan | None = None, objective: Goal = None) -> Schedule:
    """Run the batches of a plan in order, each as early as it can start, and score them.

    Parameters
    ----------
    instance
        The scenario to which the plan belongs.
    plan
        The batches in running order, each a list of jobs or of their names, with the locked ones
        first. With several ovens, it maps each oven's name to such a list of batches. By default
        it is the instance's own plan, which is repaired, with a warning, if it no longer fits.
    objective
        The name of an objective, a `MaxCost` or a `TotalCost`. By default it is the instance's own.

    Returns
    -------
    Schedule
        The plan with its exact times and value. A missed firm due date is one of its warnings.

    Raises
    ------
    InputError
        If there is no plan; if the one given does not hold each job once, breaks a rule of loading,
        ignores a lock, or has a batch that fits in no window; if a time or the value is too large
        for a float; or if the objective does not apply to the instance.
    """
    if plan is not None:
        return evaluator.evaluate(instance, plan, objective)
    if not instance.plan:
        raise InputError("The scenario holds no plan. Give one (--plan), or solve it first.")
    return repair.restored(instance, instance.plan, objective)


def _on_kept_plan(instance: Instance) -> list[str]:
    """Return a warning if the instance has a plan that no longer fits it."""
    try:
        if instance.plan:
            evaluator.evaluate(instance, instance.plan)
    except InputError as error:
        return [repair.misfit(error)]
    return []


def _planned(
    whole: Task,
    table: Sequence[methods.Method],
    rows: list[Names] | None = None,
    move_cost: Fraction | Revision = Fraction(0),
    so_far: SoFar | None = None,
) -> tuple[Found, Schedule | None]:
    """Plan what the locks leave, and break the ties. The bound and the proof are the schedule's."""
    instance, budget = whole.instance, whole.budget
    if not locks.can_hold(instance):
        return Found(locks.METHOD, None, proven=True), None
    if not instance.unlocked_jobs:
        plan = locks.only_locked(instance)
        return Found(locks.METHOD, plan, proven=True), evaluate(instance, plan, whole.goal)
    rest = locks.Rest(instance, whole.goal)
    task = replace(whole, instance=rest.instance, goal=rest.goal)
    earlier = None if rows is None else EarlierPlan(rest, rows, move_cost)
    if earlier and so_far:
        task, so_far.start = replace(task, start=lambda: earlier.start), earlier.whole_start
    if not (task.has_lemma or task.is_small) and task.effort is None and budget.limit == inf:
        budget.limit = SEARCH_SECONDS
    budget.report("solving")
    with budget.reworded(rest.reported):
        spare, first = _NEAR_SHARE if earlier and not task.has_lemma else 0, task
        if earlier and earlier.revision and not task.is_small:
            spare = _REVISING_SHARE
            first = replace(task, effort=task.search_effort * (1 - spare))
            task = replace(task, effort=task.search_effort * spare)
        with budget.at_most(budget.limit * (1 - spare)):
            found = rest.solved(first, partial(methods.run, table=table))
        if found.plan is None and (start := task.start()) and not start.missed:
            if found.proven:  # That there is no plan is a bound above every plan.
                is_true_bound(NEVER, start.value)
            bound = found.bound or earliest(rest.instance).least_value(rest.goal)
            found = Found("earlier plan", plan_in(start), bound=bound)
        if found.plan is None:
            return replace(found, bound=rest.in_all(found.bound)), None
        best = found.schedule or evaluator.evaluate(rest.instance, found.plan, rest.goal)
        if found.proven and found.bound is None:
            found = replace(found, bound=best.value)
        schedule = best if found.tidy else tidied(best, budget)
        if earlier:
            schedule = earlier.closest_plan(task, schedule, found)
    dearer = schedule.value > best.value and rest.in_all(schedule.value) != rest.in_all(best.value)
    proven = found.proven and not dearer
    return replace(found, proven=proven, bound=rest.in_all(found.bound)), rest.completed(schedule)


def _why_no_plan(task: Task, *, proven: bool) -> tuple[bool, list[str]]:
    """Return whether no plan exists, which is `proven` or shown by one order, and the reasons."""

    def attempt(other: Instance) -> Found:
        return _planned(replace(task, instance=other, goal=other.resolve()), methods.AUTO)[0]

    waits = no_plan.impossible_waits(task.instance, attempt)
    reasons = waits or (no_plan.infeasible(task.instance, attempt) if proven else [])
    slack = no_plan.slack_to_blame(task.instance, attempt)
    return bool(reasons), [*(reasons or no_plan.unknown(task.instance)), *slack]


def _amount(name: str, value: Number | None) -> Fraction | None:
    """Check an option that is a number of 0 or more. None and infinity both mean no value."""
    if value is None or value == inf:
        return None
    with within(name):
        if (amount := numbers.exact(value)) < 0:
            raise InputError(f"{quoted(value)} is negative.")
    return amount


def _tolerance(instance: Instance, goal: Objective, epsilon: Fraction | None) -> Fraction:
    """Check epsilon, and return the one to use.

    A maximum in the paper's model is quick to solve exactly, so it takes none.
    """
    if not epsilon or not (goal.is_sum or rules.against_lemma(instance, goal)):
        return Fraction(0)
    if goal.is_sum and (goal.curve is None or goal.curve.floor < 0):
        for job, end in zip(instance.jobs, earliest(instance).ends, strict=True):
            if end < NEVER and (goal.cost(job, end) or 0) < 0:
                raise InputError(
                    f"epsilon needs costs of 0 or more, and job {quoted(job.name)} can cost less."
                )
    return epsilon
