"""The one exact evaluator: it checks, times and scores any plan, from any source."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from pbsched.errors import InputError
from pbsched.model.batch import Batch
from pbsched.model.instance import Instance
from pbsched.model.numbers import total
from pbsched.model.objectives import Goal, Objective
from pbsched.model.plans import AnyPlan, checked_plan
from pbsched.model.schedule import Schedule
from pbsched.model.timing import timed

_MAX_VALUE = 10**308  # Still a float, so that every output can hold it.


def evaluate(instance: Instance, plan: AnyPlan, objective: Goal = None) -> Schedule:
    """Run the batches of a plan in order, each as early as it can start, and score them.

    A plan that breaks a rule is an InputError. `pbsched.evaluate` lists the causes.
    """
    goal = instance.resolve(objective)
    batches = timed(instance, checked_plan(instance, plan))
    if len(instance.shop) > 1:
        batches.sort(key=lambda batch: batch.start)
    # An order counts once, so each batch is told which of its jobs do not end their orders.
    if instance.orders.has_parts:
        ends = {job.name: batch.end for batch in batches for job in batch.jobs}
        last = {job.name for job in instance.orders.last_jobs(ends)}
        batches = [replace(b, _midway=frozenset(b.names) - last) for b in batches]
    if abs(value := value_of(instance, goal, batches)) > _MAX_VALUE:
        raise InputError("The schedule's cost is past the limit of 1e308. Lower the rate.")
    return Schedule(instance, goal, tuple(batches), value).numbered_like(plan)


def value_of(instance: Instance, goal: Objective, batches: Sequence[Batch]) -> Fraction:
    """Return the objective's value for these batches. Only a job that ends its order counts."""
    costs = (goal.cost(job, b.end) for b in batches for job in b.jobs if b.ends_order(job))
    value = goal.combine(costs)
    if goal.is_sum and instance.has_oven_costs:
        value += total(batch.setup_cost + batch.running_cost for batch in batches)
    return value
