"""`solve` runs the methods that apply to a scenario, and `evaluate` scores a given plan."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from math import inf

from pbsched.errors import InputError, quoted, within
from pbsched.model import Goal, Instance, Objective, Schedule, evaluator, numbers
from pbsched.model.earliest import earliest, meets_bound
from pbsched.model.numbers import Number
from pbsched.model.plans import AnyPlan
from pbsched.model.times.timeline import NEVER
from pbsched.solvers import locks, methods, no_plan, rules
from pbsched.solvers.budget import BestSoFar, Budget, OnProgress
from pbsched.solvers.exact import paper
from pbsched.solvers.heuristics import repair
from pbsched.solvers.heuristics.distance import EarlierPlan, rows_of
from pbsched.solvers.heuristics.tidying import tidied
from pbsched.solvers.near import nearest, start_from
from pbsched.solvers.result import Found, Result, Status, is_true_bound
from pbsched.solvers.revision import Revision
from pbsched.solvers.so_far import Reporter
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
    """Find the schedule with the best value.

    Among equally good plans, the local search takes the one with the most time in hand. The least
    makespan is certain in the paper's model, and in one oven with up to 16 jobs and no allowance.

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
    limit, work = _seconds("time_limit", time_limit), _seconds("effort", effort)
    if isinstance(move_cost, Revision):
        price, revision = move_cost.move_cost, move_cost
    else:
        price, revision = _amount("move_cost", move_cost) or Fraction(0), None
    with within("near"):
        earlier = None if near is None else EarlierPlan(rows_of(instance, near), price, revision)
    budget = Budget(limit, progress)
    task = Task(instance, goal, budget, tolerance, seed, work)
    found = _planned(task, methods.PAPER if method == "paper" else methods.AUTO, earlier, progress)

    schedule, bound = found.schedule, found.bound
    status: Status = "feasible"
    if found.note:
        notes.append(found.note)
    if schedule is None:
        is_infeasible, reasons = _why_no_plan(task, proven=found.proven)
        status = "infeasible" if is_infeasible else "unknown"
        notes += [*reasons, *instance.warnings]
    else:
        schedule = schedule.numbered_like(near)
        notes += schedule.warnings
        # A false bound is a defect. It gives way to the bound from each job's earliest end.
        if bound is not None and not is_true_bound(bound, schedule.value):
            bound = min(earliest(instance).least_value(goal), schedule.value)
        elif found.proven or meets_bound(schedule, bound):
            bound, status = schedule.value, "optimal"
    return Result(status, goal.name, schedule, bound, found.method, budget.seconds, tuple(notes))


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
    earlier: EarlierPlan | None = None,
    progress: OnProgress = None,
) -> Found:
    """Plan what the locks leave, and break the ties. The answer is for the `whole` task.

    The methods of the `table` find the best value. Their plan is then tidied, so that no job waits
    needlessly, and brought as near as it can be to the `earlier` one.
    """
    instance, budget = whole.instance, whole.budget
    if not locks.can_hold(instance):
        return Found(locks.METHOD, None, proven=True)
    if not instance.unlocked_jobs:
        return Found(locks.METHOD, locks.after_locks(instance, whole.goal), proven=True)
    rest = locks.Rest(instance, whole.goal)
    task = replace(whole, instance=rest.instance, goal=rest.goal)
    if earlier:
        task = replace(task, start=cache(partial(start_from, rest, earlier)))
    if progress:
        budget.progress = Reporter(rest, task, progress)
    # The local search may be needed, so it gets a time limit if it has no other end.
    if not (task.has_lemma or task.is_small) and task.effort is None and budget.limit == inf:
        budget.limit = SEARCH_SECONDS
    budget.report("solving")

    # The `first` task seeks the best value, and leaves a `spare` share of the time for `nearest`.
    spare, first = _NEAR_SHARE if earlier and not task.has_lemma else 0, task
    if earlier and earlier.revision and not task.is_small:
        spare = _REVISING_SHARE
        first = replace(task, effort=task.search_effort * (1 - spare))
        task = replace(task, effort=task.search_effort * spare)
    with budget.at_most(budget.limit * (1 - spare)):
        found = rest.solved(first, partial(methods.run, table=table))
    # If the methods have found no plan, the earlier one will do, provided that it is still valid.
    if not found.schedule and (start := task.valid_start()):
        if found.proven:  # The start shows that the proof was false, and this warns of that.
            is_true_bound(NEVER, start.value)
        bound = found.bound or earliest(rest.instance).least_value(rest.goal)
        found = Found("earlier plan", start, bound=bound)
    if not (best := found.schedule):
        return replace(found, bound=rest.in_all(found.bound))

    if found.proven and found.bound is None:
        found = replace(found, bound=best.value)
    schedule = best if found.tidy else tidied(best, budget)
    if earlier:
        schedule = nearest(task, rest, earlier, schedule, found)
    # With a price on moves, the nearer plan may have a higher value, and is then not optimal.
    dearer = schedule.value > best.value and rest.in_all(schedule.value) != rest.in_all(best.value)
    proven, bound_in_all = found.proven and not dearer, rest.in_all(found.bound)
    return replace(found, schedule=rest.completed(schedule), proven=proven, bound=bound_in_all)


def _why_no_plan(task: Task, *, proven: bool) -> tuple[bool, list[str]]:
    """Return whether it is certain that no plan exists, and the reasons in words.

    It is certain if a method has `proven` it, or if one order cannot be planned even alone.
    """
    instance = task.instance

    def attempt(other: Instance) -> Found:
        return _planned(replace(task, instance=other, goal=other.resolve()), methods.AUTO)

    task.budget.follow(BestSoFar)  # From here on, reports have no value, bound or plan.
    with task.budget.unreported():
        reasons = no_plan.impossible_waits(instance, attempt)
        if proven and not reasons:
            reasons = no_plan.infeasible(instance, attempt)
        slack = no_plan.slack_to_blame(instance, attempt)
    return bool(reasons), (reasons or no_plan.unknown(instance)) + slack


def _seconds(name: str, value: float | None) -> float | None:
    """Check an option that is a number of seconds."""
    amount = _amount(name, value)
    return None if amount is None else float(amount)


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
