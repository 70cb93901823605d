"""Locked batches run first, so what is left is a scenario with no locks and later ovens.

That is not so where orders have steps or lots. A later step may hold a lock back, or share the cost
of its order with it, so there the locks stay, and the methods for such orders keep them.
"""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from operator import add
from typing import TypeVar

from pbsched.model import Instance, Job, Objective, Oven, Schedule, evaluate
from pbsched.model.earliest import earliest
from pbsched.model.evaluator import value_of
from pbsched.model.times.timeline import NEVER
from pbsched.model.timing import locked_batches
from pbsched.solvers.result import Found, Names, locked_names, names_of, plan_of
from pbsched.solvers.task import Task

METHOD = "locks"
_Item = TypeVar("_Item", Job, Oven)


def can_hold(instance: Instance) -> bool:
    """Return whether every locked batch fits, and keeps its firm due dates.

    If not there is no plan, as the locks run first and other jobs can only hold them back. A
    record always holds. The converse is false, since a lock that is held back may end too late.
    """
    ends = earliest(instance).locked_ends.items()
    return not any(t == NEVER or instance.misses_firm_date(instance.by_name[n], t) for n, t in ends)


class Rest:
    """The rest is the scenario that is left to plan after the `locked` batches.

    It is the whole scenario if no lock can be set apart.

    The `instance` has the other jobs, of which there must be one, in ovens that go on from their
    locks. `fixed` is what the locked batches add to the value, unless a maximum skips their jobs.
    """

    def __init__(self, whole: Instance, goal: Objective) -> None:
        self.whole, self.whole_goal = whole, goal
        self.locked = [] if whole.orders.are_linked else locked_batches(whole)
        counted = any(goal.cost(j, b.end) is not None for b in self.locked for j in b.jobs)
        self.fixed = value_of(whole, goal, self.locked) if counted else None
        self.instance, self.goal = whole, goal
        if self.locked:
            rows, states = whole.ovens or [Oven("the oven")], earliest(whole).after_locks.values()
            later = (
                computed(row, start=start, family=family)
                for row, (start, family) in zip(rows, states, strict=True)
            )
            self.instance = replace(whole, jobs=whole.unlocked_jobs, ovens=(*later,), locked=())
        if goal.name == "max_lateness" and not self.instance.uses("due"):
            self.goal = whole.resolve("max_tardiness")  # All plans tie, under either.

    @property
    def floor(self) -> Fraction | None:
        """Where a locked job sets a maximum, all values of the rest up to this one tie."""
        return self.fixed if not self.goal.is_sum and self.goal is self.whole_goal else None

    def completed(self, part: Schedule) -> Schedule:
        """Return the schedule of the whole scenario that ends in this one of the rest."""
        if not self.locked:
            return part
        return after_locks(self.whole, self.whole_goal, names_of(part))

    def in_all(self, value: Fraction | None) -> Fraction | None:
        """Return a value or a bound of the rest as one of the whole."""
        if value is None or self.fixed is None:
            return value
        return self.goal.combine([self.fixed, value if self.goal is self.whole_goal else None])

    def solved(self, task: Task, run: Callable[[Task], Found]) -> Found:
        """Return what `run` finds for the rest. Among plans within the `floor` the soonest wins."""
        found, floor = run(task), self.floor
        if floor is None or not (best := found.schedule) or best.value > floor:
            return found
        if best.value < floor and task.promises_makespan:
            with task.budget.unreported():
                soonest = run(_soonest_within(task, floor)).schedule
            other = soonest and evaluate(self.instance, soonest.plan, self.goal)
            if other and other.value <= floor and other.makespan < best.makespan:
                best = other
        return Found(found.method, best, proven=True, tidy=found.tidy and task.has_lemma)


def after_locks(instance: Instance, goal: Objective, rows: Sequence[Names] = ()) -> Schedule:
    """Return the schedule in which each oven runs its locks, and then its batches in `rows`."""
    locked = locked_names(instance)
    return evaluate(instance, plan_of(instance, [*map(add, locked, rows)] or locked), goal)


def _soonest_within(task: Task, most: Fraction) -> Task:
    """Return a task whose optimum has the least makespan among plans where no job costs more."""
    goal, task = task.goal, replace(task, start=lambda: None)
    if (cost := goal.function) is not None:
        return replace(task, goal=replace(goal, function=lambda j, end: max(cost(j, end), most)))

    def held(job: Job) -> Job:
        limits = [goal.last_within(job, most), job.due if job.firm else None]
        due = min((limit for limit in limits if limit is not None), default=None)
        return computed(job, due=due, firm=due is not None)

    instance = replace(task.instance, jobs=tuple(map(held, task.instance.jobs)))
    return replace(task, instance=instance, goal=instance.resolve("makespan"))


def computed(item: _Item, **values: object) -> _Item:
    """Return a copy with values that were worked out, and may have more digits than an input."""
    changed = copy(item)
    vars(changed).update(values)
    return changed
