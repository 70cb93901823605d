"""Measure how far one plan is from another, as the fewest jobs that must move.

Each oven's batches are matched in order, so that they have as many jobs in common as can be. Those
jobs stay, and the others that are in both plans have moved.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from operator import add
from typing import Any, NamedTuple

from pbsched.errors import InputError, quoted
from pbsched.model import Instance, Job, Schedule
from pbsched.model.plans import AnyPlan, as_lists
from pbsched.solvers.budget import Budget
from pbsched.solvers.heuristics import tidying
from pbsched.solvers.result import Names, names_of
from pbsched.solvers.revision import Revision


class EarlierPlan(NamedTuple):
    """This is the plan given as `near`, with its `rows` as `rows_of` lists them, and its prices."""

    rows: list[Names]
    move_cost: Fraction
    revision: Revision | None


class Ranking(NamedTuple):
    """A ranking orders plans by their value and their distance from an `EarlierPlan`.

    These decide in turn:

        1. The overwait, which is the time by which longest waits from records are passed.
        2. The value, with `move_cost` for each job moved, and in an update the `revision`'s prices.
        3. The makespan, if `by_makespan`.
        4. The number of jobs moved.

    All values up to the `optimum` count as equal: that is the best found, or what a locked job sets
    as a maximum. The plans that are ranked lack the `locked` batches, which run before them.
    """

    rows: list[Names]
    move_cost: Fraction
    revision: Revision | None
    locked: list[Names]
    optimum: Fraction
    by_makespan: bool

    def value(self, schedule: Schedule) -> Fraction:
        """Return a schedule's value, or the `optimum` if that is higher."""
        return max(schedule.value, self.optimum)

    def staying(self, rows: list[Names]) -> set[str]:
        """Return the jobs that keep their places of the earlier plan in these batches."""
        return staying(self.rows, [*map(add, self.locked, rows)])

    def moved(self, rows: list[Names]) -> int:
        """Return how many jobs have left their places of the earlier plan in these batches."""
        return sum(len(batch) for row in self.rows for batch in row) - len(self.staying(rows))

    def tidied(self, schedule: Schedule, budget: Budget) -> Schedule:
        """Return the plan without needless waits and batches, as `tidying` makes it.

        A job that is still in its earlier place may leave it only to end sooner, and not even then
        if there is a `move_cost`.
        """
        hold = tidying.STAYS if self.move_cost else tidying.KEEPS_APART
        holds = dict.fromkeys(self.staying(names_of(schedule)), hold)
        return tidying.tidied(schedule, budget, holds)

    def rank(self, schedule: Schedule) -> tuple[tuple[Fraction, Fraction], Fraction | int, int]:
        """Return the key by which schedules are sorted, the best first."""
        moved, makespan = self.moved(names_of(schedule)), self.by_makespan and schedule.makespan
        cost = self.value(schedule) + self.move_cost * moved
        if self.revision:
            cost += self.revision.price(schedule)
        return (schedule.overwait, cost), makespan, moved


def rows_of(instance: Instance, plan: AnyPlan | Schedule) -> list[Names]:
    """Return the plan's batches for each of the instance's ovens, and then for ovens that are gone.

    Unknown jobs, repeats and empty batches are left out. Where either side has a lone oven that the
    other does not name, the plan's fullest oven stands for the instance's first.
    """
    given: Any = plan.plan if isinstance(plan, Schedule) else as_lists(instance, plan)
    unseen, found = {*instance.by_name}, dict[object, Names]()
    for oven, batches in given.items() if isinstance(given, Mapping) else [(None, given)]:
        found[oven] = []
        for batch in _items(batches, "batches"):
            names = []
            for item in _items(batch, "job names"):
                if (name := item.name if isinstance(item, Job) else str(item).strip()) in unseen:
                    unseen.remove(name)
                    names.append(name)
            if names:
                found[oven].append(names)
    ovens = [oven.name for oven in instance.shop]
    if min(len(found), len(ovens)) == 1 and not found.keys() & ovens:
        found[ovens[0]] = found.pop(max(found, key=lambda oven: sum(map(len, found[oven]))))
    return [*(found.pop(name, []) for name in ovens), *found.values()]


def _items(given: object, what: str) -> Iterable[object]:
    """Return a part of a plan, or refuse it if it is no list."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{quoted(given)} is not a list of {what}.")
    return given


def staying(before: Sequence[Names], after: Sequence[Names]) -> set[str]:
    """Return the most jobs that keep their oven, their batch and their place in the order."""
    return {name for old, new in zip(before, after, strict=False) for name in _common(old, new)}


def _common(old: Names, new: Names) -> Iterable[str]:
    """Yield the most jobs that can stay when one oven's old and new batches are matched in order.

    A *chain* is a list of pairs of an old and a new batch, each pair later than the last in both
    plans. Its weight is the number of jobs that its pairs share, and its reach is its last old
    batch. For the old batches AB, C, D and the new ones D, AB, C, the heaviest has A, B and C.
    """
    place = {name: k for k, batch in enumerate(old) for name in batch}
    # The best chains so far, in order of both reach and weight: one that reaches further into the
    # old plan must hold more jobs. Each is (the jobs of its last pair, the chain before that).
    reaches, weights = [-1], [0]
    chains: list[Any] = [None]
    for batch in new:
        shared: dict[int, list[str]] = {}
        for name in batch:
            if name in place:
                shared.setdefault(place[name], []).append(name)
        # From the last old batch back, so that no chain takes this new batch twice.
        for reach in sorted(shared, reverse=True):
            k = bisect_left(reaches, reach)
            weight, chain = weights[k - 1] + len(shared[reach]), (shared[reach], chains[k - 1])
            if weight > weights[bisect_right(reaches, reach) - 1]:
                beaten = slice(k, bisect_right(weights, weight))
                reaches[beaten], weights[beaten], chains[beaten] = [reach], [weight], [chain]
    link = chains[-1]
    while link:
        names, link = link
        yield from names


def moved_jobs(plan: AnyPlan, after: Schedule) -> list[str]:
    """Return the fewest jobs of both plans that account for every change of place."""
    rows = rows_of(after.instance, plan)
    moved = {name for row in rows for batch in row for name in batch}
    moved -= staying(rows, names_of(after))
    return [name for batch in after.batches for name in batch.names if name in moved]
