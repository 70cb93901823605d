"""Run the prover with no annealing beside it, so that nothing hides a plan that it cuts off."""

from dataclasses import replace
from fractions import Fraction
from math import inf

from pbsched import evaluate, solve
from pbsched.model.earliest import earliest
from pbsched.solvers.budget import Budget
from pbsched.solvers.exact import area_bound
from pbsched.solvers.exact.proof.prover import Prover
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import Ticks

MOST_TURNS = 20_000  # Far more than any of these shops needs, so only an endless loop gets there.


def problem_of(instance):
    return Problem(Ticks(instance, instance.resolve(), len(instance.jobs) + 1))


def bound_by_area(instance):
    return area_bound.bound(problem_of(instance), Budget())


def prove(instance, incumbent=None, steps=inf):
    """Return the prover after all its work, in which it is handed only the plans that it finds."""
    problem = problem_of(instance)
    prover = Prover(problem, incumbent, earliest(instance).least_value(instance.resolve()), steps)
    for turn, _ in enumerate(prover.work()):
        assert turn < MOST_TURNS, "The prover does not end."
        while prover.found:
            schedule = problem.scored(prover.found.pop())
            if schedule and (prover.best is None or schedule.value < prover.best.value):
                prover.best = schedule
    return prover


def each_job_fits(instance):
    """Return whether each job could run alone, without which no prover is ever built."""
    return all(end < inf for end in earliest(instance).ends)


def optimal_schedule(instance):
    """Return an optimum by the exact methods for small shops, or None if there is no plan."""
    result = solve(instance)
    assert result.status in ("optimal", "infeasible") and "local" not in result.method
    return result.schedule


def incumbents(instance, optimum):
    """Return what a proof may start from: no plan, a poor one, and one that only just loses.

    The last is the optimum with its value overstated, which puts the ceiling just above it.
    """
    if optimum is None:
        return [None]
    backwards = [job if job.firm else replace(job, due=-(job.due or 0)) for job in instance.jobs]
    plan = solve(replace(instance, jobs=backwards), "max_lateness").schedule.plan
    more = max(problem_of(instance).step, Fraction(1, 1000))
    return [None, evaluate(instance, plan), replace(optimum, value=optimum.value + more)]
