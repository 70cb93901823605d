"""Locked batches run first, so what is left is a scenario with no locks and later ovens."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from pbsched.model import Instance, Job, Objective, Oven, evaluate
from pbsched.model.earliest import earliest
from pbsched.model.evaluator import locked_batches, value_of
from pbsched.model.times.timeline import NEVER
from pbsched.solvers import lemma, ovens
from pbsched.solvers.budget import Budget, Progress
from pbsched.solvers.result import Found, Plan, plan_of

METHOD = "locks"
Search = Callable[[Instance, Objective], Found]
_Item = TypeVar("_Item", Job, Oven)


def can_hold(instance: Instance) -> bool:
    """Whether every locked batch fits, and keeps its firm due dates."""
    ends = ((instance.by_name[name], end) for name, end in earliest(instance).locked_ends.items())
    return not any(end == NEVER or (job.firm and job.is_tardy(end)) for job, end in ends)


class Rest:
    """What is left to plan in a scenario whose locks `can_hold`."""

    def __init__(self, whole: Instance, goal: Objective) -> None:
        self.whole, self.goal, self.locked = whole, goal, locked_batches(whole)
        # What the locked batches add to the value. A maximum may count none of their jobs.
        counted = any(goal.cost(j, b.end) is not None for b in self.locked for j in b.jobs)
        self.fixed = value_of(whole, goal, self.locked) if counted else None

    @cached_property
    def instance(self) -> Instance:
        """The other jobs, of which there must be one, in ovens that go on from their locks."""
        whole, later = self.whole, []
        for row, oven in zip(whole.ovens or [Oven("the oven")], whole.shop, strict=True):
            start, family = earliest(whole).after_locks[oven.name]
            later.append(_computed(row, start=start, family=family))
        return replace(whole, jobs=whole.unlocked_jobs, ovens=tuple(later), locked=())

    def joined(self, plan: Plan | None) -> Plan:
        """The locked batches, and after them a plan of the rest, if there is any rest."""
        by_oven = {oven.name: list[list[Job]]() for oven in self.whole.shop}
        for batch in self.locked:
            by_oven[batch.oven].append([*batch.jobs])
        if plan is not None:
            names = [oven.name for oven in self.instance.ovens]
            parts = [plan.get(name, ()) for name in names] if isinstance(plan, dict) else [plan]
            for own, batches in zip(by_oven.values(), parts, strict=True):
                own += [[*batch] for batch in batches]
        return plan_of(self.whole, [*by_oven.values()])

    def in_all(self, value: Fraction | None) -> Fraction | None:
        """A value or a bound of the rest, as one of the whole."""
        return None if value is None else self.goal.combine([self.fixed, value])

    def reported(self, progress: Progress) -> Progress:
        value, bound = map(self.in_all, (progress.value, progress.bound))
        return replace(progress.with_plans(self.joined), value=value, bound=bound)


def solve(instance: Instance, goal: Objective, budget: Budget, search: Search) -> Found:
    """`search` solves a scenario that has no locks."""
    if not can_hold(instance):
        return Found(METHOD, None, proven=True)
    rest = Rest(instance, goal)
    if not instance.unlocked_jobs:
        return Found(METHOD, rest.joined(None), proven=True)
    with budget.reworded(rest.reported):
        found = _best(rest, budget, search)
    plan = None if found.plan is None else rest.joined(found.plan)
    return replace(found, plan=plan, bound=rest.in_all(found.bound))


def _best(rest: Rest, budget: Budget, search: Search) -> Found:
    """Where a locked job sets a maximum, all plans within it tie, and the makespan decides."""
    instance, goal, worst = rest.instance, rest.goal, rest.fixed
    if goal.is_sum or worst is None:
        return search(instance, goal)
    if goal.name == "max_lateness" and not instance.uses("due"):
        with budget.aside():
            found = search(instance, instance.resolve("makespan"))
        return replace(found, bound=None) if found.plan is None else _settled(found)
    found = search(instance, goal)
    if found.plan is None or (best := evaluate(instance, found.plan, goal)).value > worst:
        return found
    few = len(instance.shop) == 1 and len(instance.jobs) <= ovens.EXACT_JOBS
    if best.value < worst and (few or not lemma.extra_rules(instance, goal)):
        with budget.aside():
            plan = search(*_soonest_within(instance, goal, worst)).plan
        if plan is not None and (other := evaluate(instance, plan, goal)).value <= worst:
            found = replace(found, plan=plan) if other.makespan < best.makespan else found
    return _settled(found)


def _settled(found: Found) -> Found:
    return Found(found.method, found.plan, proven=True)


def _soonest_within(
    instance: Instance, goal: Objective, most: Fraction
) -> tuple[Instance, Objective]:
    """A problem whose optimum has the least makespan among plans in which no job costs more."""
    if (cost := goal.function) is not None:
        return instance, replace(goal, function=lambda job, end: max(cost(job, end), most))

    def held(job: Job) -> Job:
        limits = [goal.last_within(job, most), job.due if job.firm else None]
        due = min((limit for limit in limits if limit is not None), default=None)
        return _computed(job, due=due, firm=due is not None)

    return replace(instance, jobs=tuple(map(held, instance.jobs))), instance.resolve("makespan")


def _computed(item: _Item, **values: object) -> _Item:
    """A copy with values that were worked out, and so may have more digits than an input may."""
    changed = copy(item)
    vars(changed).update(values)
    return changed
