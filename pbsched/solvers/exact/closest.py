"""Find the plan that ranks first beside an earlier one, by branch and bound over its batches.

It takes a few jobs in a shop without routes, and tries every batch. Sets of jobs are bit masks.
"""

from contextlib import suppress
from itertools import accumulate
from math import inf
from operator import or_
from typing import NamedTuple

from pbsched.model import Schedule, evaluate
from pbsched.solvers import rules
from pbsched.solvers.budget import Stop
from pbsched.solvers.exact.subsets import Subset, loads
from pbsched.solvers.heuristics.distance import Ranking
from pbsched.solvers.heuristics.tidying import KEEPS_APART, tidy
from pbsched.solvers.kernel.batches import joins_freely, oven_cost, time_batch
from pbsched.solvers.kernel.retiming import exact_plan
from pbsched.solvers.kernel.shop import exact_shop
from pbsched.solvers.kernel.ticks import Cost, Ticks
from pbsched.solvers.task import Task

SURE_JOBS = 6  # Up to here the search always runs to its end.
WORK = 400_000  # Otherwise it takes so many steps, each about a job priced.
_BATCH_STEPS, _PLAN_STEPS = 10, 300


class _Run(NamedTuple):
    """A run is a batch of the plan so far, with the jobs that could join it freely."""

    oven: int
    mask: int
    load: Subset
    end: float
    joiners: int


def search(task: Task, ticks: Ticks, best: Schedule, ranking: Ranking) -> Schedule:
    """Return a plan that ranks before `best`, or else `best` itself."""
    tree = _Tree(task, ticks, best, ranking)
    with suppress(Stop):
        tree.branch(0, (1 << len(ticks.jobs)) - 1, tree.first_kept(0, 0), ticks.nothing, [])
    return evaluate(task.instance, ticks.shop_plan(tree.found), task.goal) if tree.found else best


class _Tree:
    """The search tree plans the ovens one after another, each a batch at a time."""

    def __init__(self, task: Task, ticks: Ticks, best: Schedule, ranking: Ranking) -> None:
        self.task, self.ticks, self.ranking, self.shop = task, ticks, ranking, exact_shop(ticks)
        self.found: list[list[list[int]]] = []
        count, ovens = len(ticks.jobs), range(len(ticks.starts))
        self.work = inf if count <= SURE_JOBS else WORK
        (_, value), makespan, moved = ranking.rank(best)
        self.to_beat = value * ticks.cost_unit, makespan * ticks.unit, moved
        self.price = ranking.move_cost * ticks.cost_unit
        # No plan is taken to beat the optimum, so that a bound below it lets the moves decide.
        self.least = ranking.optimum * ticks.cost_unit, 0 if self.price else self.to_beat[1]
        bit = dict(ticks.number)  # The locked jobs are numbered after the others.
        self.locked, self.old = (
            [[sum(1 << bit.setdefault(n, len(bit)) for n in b) for b in rows[k]] for k in ovens]
            for rows in (ranking.locked, ranking.rows)
        )
        # By oven and old batch, the jobs from that batch on, with those of the later ovens.
        self.ahead: list[list[int]] = []
        for row in reversed(self.old):
            later = self.ahead[0][0] if self.ahead else 0
            self.ahead.insert(0, [*accumulate(reversed(row), or_, initial=later)][::-1])
        self.later_locks = [sum(map(sum, self.locked[k + 1 :])) for k in ovens]
        self.uneven = rules.earlier_can_cost_more(task.instance, task.goal)
        self.loads = [loads(self.shop, k, task.budget) for k in ovens]

    def first_kept(self, oven: int, before: int) -> list[int]:
        """Return `kept` after an oven's locks, if so many jobs stay in the ovens before it."""
        kept = [before] * len(self.ahead[oven])
        for mask in self.locked[oven]:
            kept = self._kept_after(oven, kept, mask)
        return kept

    def _kept_after(self, oven: int, kept: list[int], mask: int) -> list[int]:
        now = [kept[0]]
        for i, old in enumerate(self.old[oven]):
            now.append(max(now[i], kept[i + 1], kept[i] + (old & mask).bit_count()))
        return now

    def _least_moved(self, oven: int, left: int, kept: list[int]) -> int:
        left |= self.later_locks[oven]
        ways = zip(kept, self.ahead[oven], strict=True)
        return self.ranking.common - max(n + (left & ahead).bit_count() for n, ahead in ways)

    def branch(self, oven: int, left: int, kept: list[int], cost: Cost, done: list[_Run]) -> None:
        """Try the ways on from the batches `done`, first those that need move the fewest jobs.

        `kept[i]` is the most jobs that stay so far, counting this oven's first i old batches.
        """
        self.task.budget.tick()
        shop, options = self.shop, list[tuple[int, int, Subset | None, list[int]]]()
        for mask, subset in self.loads[oven].items():
            if not mask & ~left:
                now = self._kept_after(oven, kept, mask)
                options.append((self._least_moved(oven, left ^ mask, now), -mask, subset, now))
        self.work -= _BATCH_STEPS * len(options)
        free, kind = shop.ovens[oven].start, shop.ovens[oven].kind
        if done and done[-1].oven == oven:
            free, kind = done[-1].end, done[-1].load.kind
        if oven + 1 < len(self.old):
            now = self.first_kept(oven + 1, kept[-1])
            options.append((self._least_moved(oven + 1, left, now), 0, None, now))
        elif not left:
            self._offer(cost, self.ranking.common - kept[-1], done)
        for moved, negated, load, now in sorted(options, key=lambda option: option[:2]):
            if self.work < 0:
                raise Stop
            if load is None:
                self.branch(oven + 1, left, now, cost, done)
                continue
            start, end, _ = time_batch(shop, oven, load, free, kind, 0, 0)
            if end == inf or any(end > self.ticks.firm[job] for job in load.jobs):
                continue
            run = _Run(oven, -negated, load, end, self._joiners(oven, load, start))
            if self.price or not self._waits(run, left + negated, done):
                so_far = self.ticks.combine([cost, self.ticks.cost(load.jobs, end)])
                so_far += oven_cost(shop, oven, load, kind, end - start)
                if self._may_win(left + negated, so_far, moved, [*done, run]):
                    self.branch(oven, left + negated, now, so_far, [*done, run])

    def _joiners(self, oven: int, load: Subset, start: float) -> int:
        load.oven, load.start, shop = oven, start, self.shop
        return sum(1 << k for k, job in enumerate(shop.jobs) if joins_freely(shop, load, job))

    def _waits(self, run: _Run, left: int, done: list[_Run]) -> bool:
        """Return whether some job surely waits needlessly in any plan that goes on from here.

        A job can leave a later batch at no harm, unless an earlier end can cost more, or there are
        set-ups and its batch would go with it. In a lone oven a job that is left and takes any
        time ends later.
        """
        setups, jobs = len(self.shop.setup_time) > 1, self.shop.jobs
        pairs = (sorted((run, other), key=lambda each: each.end) for other in done)
        waiting = run.joiners & left if len(self.old) == 1 and not setups else 0
        return not self.uneven and (
            any(waiting >> k & 1 and jobs[k].base for k in range(waiting.bit_length()))
            or any(
                early.joiners & late.mask and early.end < late.end
                for early, late in pairs
                if not setups or late.mask.bit_count() > 1
            )
        )

    def _may_win(self, left: int, cost: Cost, moved: int, done: list[_Run]) -> bool:
        """Return whether a plan could rank first if each job left ran next, with no set-up."""
        ticks, last = self.ticks, done[-1]
        costs, makespan = [cost], max(run.end for run in done)
        for k in (k for k in range(left.bit_length()) if left >> k & 1):
            job, starts = self.shop.jobs[k], [last.end, *ticks.starts[last.oven + 1 :]]
            ways = zip(self.shop.machine[last.oven :], starts, strict=True)
            end = min(line.run(max(free, job.release), job.length)[1] for line, free in ways)
            if end == inf or end > ticks.firm[k]:
                return False
            costs.append(ticks.cost([k], end))
            makespan = max(makespan, end)
        self.work -= _BATCH_STEPS * left.bit_count() + (left | last.mask).bit_count()
        return self._rank(ticks.combine(costs), makespan, moved) < self.to_beat

    def _rank(self, cost: Cost, makespan: float, moved: int) -> tuple[Cost, Cost, int]:
        priced = max(cost, self.least[0]) + self.price * moved
        return priced, self.ranking.by_makespan and max(makespan, self.least[1]), moved

    def _offer(self, cost: Cost, moved: int, done: list[_Run]) -> None:
        """Keep a whole plan if it ranks first and, where moves are free, no job waits in it."""
        if (rank := self._rank(cost, max(run.end for run in done), moved)) < self.to_beat:
            jobs, self.work = range(len(self.ticks.jobs)), self.work - _PLAN_STEPS
            rows = [
                [[k for k in jobs if run.mask >> k & 1] for run in done if run.oven == oven]
                for oven in range(len(self.old))
            ]
            holds, plan = [KEEPS_APART for _ in jobs], exact_plan(self.shop, rows)
            if self.price or not tidy(self.ticks, self.shop, plan, holds, self.task.budget):
                self.to_beat, self.found = rank, rows
