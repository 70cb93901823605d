"""The nearest of the best plans for a few jobs, by depth-first search over batches.

Sets of jobs are bit masks. A search asks for a plan in which some number of jobs stay, and drops a
branch that cannot keep so many, that costs too much, or in which a job waits needlessly.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate
from math import floor, inf
from operator import or_
from typing import NamedTuple

from pbsched.model import Schedule, evaluate
from pbsched.model.earliest import earliest
from pbsched.solvers import lemma
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.kernel.ticks import Cost, Ticks
from pbsched.solvers.ovens.early_joins import without_needless_waits
from pbsched.solvers.steady.ties import Ties
from pbsched.solvers.steady.timing import Load, Run, Timing

SURE_JOBS = 6  # Up to here the search always runs to its end.
WORK = 600_000  # Otherwise it looks at so many batches, in about a quarter of a second.
A_MATCH, A_RUN, A_PLAN = 10, 30, 1500


class _Done(NamedTuple):
    """A batch of the plan so far, with the jobs that could join it at its times."""

    oven: int
    mask: int
    run: Run
    joiners: int


def nearest(ticks: Ticks, best: Schedule, ties: Ties, budget: Budget) -> Schedule:
    """Ask for the fewest moves first. If that takes too long, ask for any fewer than `best` has."""
    search, moved = _Search(ticks, best, ties, budget), ties.moved(best)
    with suppress(Stop):
        search.work = inf if len(ticks.jobs) <= SURE_JOBS else WORK / 2
        return next(filter(None, map(search.within, range(moved))), best)
    with suppress(Stop):
        search.work = WORK / 2
        while moved and (nearer := search.within(moved - 1)):
            best, moved = nearer, ties.moved(nearer)
    return best


class _Search:
    def __init__(self, ticks: Ticks, best: Schedule, ties: Ties, budget: Budget) -> None:
        instance, self.ticks, self.timing = ticks.instance, ticks, Timing(ticks)
        self.budget, self.common, self.work, self.needed = budget, ties.common, inf, 0
        most = ties.value(best) * ticks.cost_unit
        self.most: Cost = floor(most) if ticks.lines else most
        self.last = int(best.makespan * ticks.unit) if ties.by_makespan else inf
        self.earliest = [int(earliest(instance).ends[k] * ticks.unit) for k in ticks.order]
        self.old = [
            [sum(1 << self.timing.number[name] for name in batch) for batch in row]
            for row in ties.rows[: len(instance.shop)]
        ]
        # By oven and old batch, the jobs from that batch on, with those of the later ovens.
        self.ahead: list[list[int]] = []
        for row in reversed(self.old):
            later = self.ahead[0][0] if self.ahead else 0
            self.ahead.insert(0, [*accumulate(reversed(row), or_, initial=later)][::-1])
        self.uneven = lemma.earlier_can_cost_more(instance, ticks.objective)
        self.setups = lemma.has_setups(instance)
        plain = len(self.old) == 1 and not (self.uneven or self.setups)
        # These jobs surely end later, and lose nothing by leaving, if they are in a later batch.
        self.eager = sum(1 << k for k, job in enumerate(ticks.jobs) if plain and job.base_time)
        self.loads = [self._loads(oven) for oven in range(len(self.old))]

    def _loads(self, oven: int) -> list[tuple[int, Load, int]]:
        """Every batch that the oven takes, with the jobs that it has room and time for."""
        timing, found = self.timing, dict[int, Load]()
        for k, own in enumerate(timing.alone):
            if timing.shop[oven].takes(self.ticks.jobs[k]):
                fitting = [each for each in found.items() if timing.admits(oven, each[1], own)]
                found |= {1 << k: own} | {mask | 1 << k: load.plus(own) for mask, load in fitting}
        joiners = dict.fromkeys(found, 0)
        for mask, load in found.items():
            for k in load.jobs:
                if (rest := found.get(mask ^ 1 << k)) and rest.length == load.length:
                    joiners[mask ^ 1 << k] |= 1 << k
        return [(mask, load, joiners[mask]) for mask, load in found.items()]

    def within(self, moves: int) -> Schedule | None:
        self.needed, ticks = self.common - moves, self.ticks
        everything, kept = (1 << len(ticks.jobs)) - 1, [0] * len(self.ahead[0])
        for done in self._plans(0, everything, kept, ticks.nothing, []):
            self.work -= A_PLAN
            rows = [[d.run.load.jobs for d in done if d.oven == k] for k in range(len(self.old))]
            schedule = evaluate(ticks.instance, ticks.shop_plan(rows), ticks.objective)
            if without_needless_waits(schedule, self.budget) is schedule:
                return schedule
        return None

    def _plans(
        self, oven: int, left: int, kept: list[int], cost: Cost, done: list[_Done]
    ) -> Iterator[list[_Done]]:
        """`kept[i]` is the most jobs that stay so far, counting this oven's first i old batches."""
        if not left:
            yield done
            return
        self.work -= len(self.loads[oven])
        self.budget.tick()
        if self.work < 0:
            raise Stop
        before = done[-1].run if done and done[-1].oven == oven else None
        here = self._released(before.end if before else self.ticks.starts[oven]) & self.eager
        for mask, load, joiners in self.loads[oven]:
            if mask & ~left or joiners & left & here:
                continue
            self.work -= A_MATCH
            now = [kept[0]]
            for i, old in enumerate(self.old[oven]):
                now.append(max(now[i], kept[i + 1], kept[i] + (old & mask).bit_count()))
            if not self._may_keep(oven, left ^ mask, now):
                continue
            self.work -= A_RUN
            run = self.timing.run(oven, load, before)
            if run is None or run.missed or run.end > self.last:
                continue
            new = _Done(oven, mask, run, joiners & self._released(run.start))
            if new.joiners & left & self.eager or any(self._waits(new, each) for each in done):
                continue
            so_far = self.ticks.combine([cost, run.cost])
            if self._least(left ^ mask, so_far, new) <= self.most:
                yield from self._plans(oven, left ^ mask, now, so_far, [*done, new])
        if oven + 1 < len(self.old):
            kept = [kept[-1]] * len(self.ahead[oven + 1])
            if self._may_keep(oven + 1, left, kept):
                yield from self._plans(oven + 1, left, kept, cost, done)

    def _may_keep(self, oven: int, left: int, kept: list[int]) -> bool:
        ways = zip(kept, self.ahead[oven], strict=True)
        return any(count + (left & ahead).bit_count() >= self.needed for count, ahead in ways)

    def _released(self, time: int) -> int:
        return sum(1 << k for k, release in enumerate(self.ticks.releases) if release <= time)

    def _waits(self, one: _Done, two: _Done) -> bool:
        """Whether a job of one batch surely waits needlessly for want of joining the other."""
        early, late = (one, two) if one.run.end < two.run.end else (two, one)
        harmless = not self.uneven and not (self.setups and late.mask.bit_count() == 1)
        return harmless and early.run.end < late.run.end and bool(early.joiners & late.mask)

    def _least(self, left: int, cost: Cost, last: _Done) -> Cost:
        """A bound on the whole plan's cost: each job that is left as if it ran next."""
        ticks, costs = self.ticks, [cost]
        for k, end in enumerate(self.earliest):
            if left >> k & 1:
                if last.oven == len(self.old) - 1:
                    ready = max(last.run.end, ticks.releases[k])
                    end = max(end, ticks.timelines[-1].run(ready, ticks.bases[k])[1])
                if end == inf or end > min(self.last, ticks.firm[k]):
                    return inf
                costs.append(ticks.cost([k], end))
        return ticks.combine(costs)
