"""The exact trade-off between the objective and the makespan.

The *frontier* is the plans that no other beats in both. In the paper's model it can be found for
many jobs, since some best plan runs the jobs in order of base time. That is the *ordering lemma* of
docs/methods/paper.md. Rules such as a capacity break it, and then only a few jobs can be searched.
"""

from collections.abc import Iterable
from fractions import Fraction
from math import inf

from pbsched.errors import InputError, listed
from pbsched.model import Goal, Instance, Objective, Schedule, evaluate
from pbsched.solvers import locks, methods, rules
from pbsched.solvers.budget import Budget, OnProgress, Stop
from pbsched.solvers.exact import sequences, subsets, unbounded
from pbsched.solvers.exact.unbounded import labels, threshold
from pbsched.solvers.heuristics.tidying import tidied
from pbsched.solvers.kernel.routes import needs_routes
from pbsched.solvers.kernel.ticks import Ticks, in_ticks
from pbsched.solvers.task import exact_jobs


def tradeoff(
    instance: Instance,
    objective: Goal = None,
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> list[Schedule]:
    """Return the exact trade-off between an objective and the makespan.

    Parameters
    ----------
    instance
        The scenario to plan.
    objective
        The name of an objective, a `MaxCost` or a `TotalCost`. By default it is the instance's own.
    time_limit
        The seconds for the whole search. With None, there is no limit.
    progress
        A function that is called with a `Progress` during the search. An exception that it raises
        cancels the call, and is passed on.

    Returns
    -------
    list of Schedule
        A schedule for each pair of value and makespan that no other pair beats, best value first.
        The list is empty if there is no feasible plan.

    Raises
    ------
    InputError
        If the search passes the time limit or its limit of memory, if a scenario beyond the paper's
        model has too many jobs for an exact search, or if the objective does not apply.
    """
    goal, budget = instance.resolve(objective), Budget(time_limit, progress)
    if not instance.locked:
        return unbeaten(_candidates(instance, goal, budget))
    if not locks.can_hold(instance):
        return []
    if not instance.unlocked_jobs:
        return [locks.after_locks(instance, goal)]
    # The whole plan's value and makespan never fall as those of the unlocked jobs rise.
    rest = locks.Rest(instance, goal)
    return unbeaten(map(rest.completed, _candidates(rest.instance, rest.goal, budget)))


def unbeaten(schedules: Iterable[Schedule]) -> list[Schedule]:
    """Return the schedules that no other beats in both value and makespan, the best value first.

    One that misses more firm dates or waits than the best is left out, however soon it ends.
    """
    front: list[Schedule] = []
    for schedule in sorted(schedules, key=lambda each: (each.merit, each.makespan)):
        if front and schedule.merit.faults != front[0].merit.faults:
            break
        if not front or schedule.makespan < front[-1].makespan:
            front.append(schedule)
    return front


def _candidates(instance: Instance, goal: Objective, budget: Budget) -> list[Schedule]:
    """Return the schedules of the frontier, and perhaps some that those beat."""
    against, most = rules.against_lemma(instance, goal), exact_jobs(instance, goal)
    if unknown := [rule.words for rule in against if rule not in methods.SEQUENCE_RULES]:
        raise InputError(f"There is no exact trade-off with {listed(unknown)}.")
    if against and (count := len(instance.unlocked_jobs)) > most:
        raise InputError(
            f"With {listed(rule.words for rule in against)}, "
            f"the exact trade-off is limited to {most} jobs, "
            f"and this scenario has {count:,}."
        )

    def schedules(ticks: Ticks) -> list[Schedule]:
        if against and needs_routes(instance):
            return sequences.frontier(ticks, budget)
        if against:
            return subsets.frontier(ticks, budget)
        return [evaluate(instance, ticks.plan(cuts), goal) for cuts in _cuts(ticks, budget)]

    try:
        found = in_ticks(instance, goal, schedules)
    except Stop as stop:
        raise InputError(f"The trade-off is too large to finish. {stop} Try fewer jobs.") from None
    return [tidied(each, budget) for each in found] if against else found


def _cuts(ticks: Ticks, budget: Budget) -> list[list[int]]:
    """Return the frontier in the paper's model, each plan as its cuts.

    A cut is where a batch ends among the jobs in order of base time, as `Ticks` explains.
    """
    if ticks.lines and not ticks.objective.is_sum:
        return list(threshold.frontier(ticks, budget))
    best = unbounded.solve(ticks, budget, Fraction(0))
    if not best.cuts:
        return []
    # No point of the frontier ends later than the optimum does.
    horizon = ticks.score(best.cuts)[1] if best.proven else inf
    return [labels.trail(label) for label in labels.Search(ticks, budget).run(horizon=horizon)]
