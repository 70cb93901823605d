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

    Its `instance` has the other jobs, of which there must be at least one. Each oven starts there
    when its locks have ended, with the family that it ran last. If no lock can be set apart,
    `locked` is empty and the rest is the whole scenario.

    `fixed` is the value of the locked batches alone. It is None if the objective counts none of
    their jobs, as `max_lateness` does not count a job with no due date.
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
        # With no due date left, `max_lateness` would count no job. All plans of the rest tie, as
        # they do under `max_tardiness`, which therefore stands in for it.
        if goal.name == "max_lateness" and not self.instance.uses("due"):
            self.goal = whole.resolve("max_tardiness")

    @property
    def floor(self) -> Fraction | None:
        """The value that the locks set under a maximum, or None.

        If a locked job is 5 late, all plans of the rest that are at most 5 late are equally good.
        """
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
        """Return what `run` finds for the rest. A plan within the `floor` is optimal.

        All such plans tie. So where the least makespan is promised, a second run seeks it.
        """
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
    """Return a task that seeks the least makespan among plans where no job costs over `most`.

    A user's cost function is raised to at least `most`, so that those plans tie and the makespan
    decides. Any other cost becomes a firm due date, at the last end that is cheap enough.
    """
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
    """Return a copy with values that were worked out, and that are not checked as inputs are.

    Such a value may have more digits than an input is allowed.
    """
    changed = copy(item)
    vars(changed).update(values)
    return changed
