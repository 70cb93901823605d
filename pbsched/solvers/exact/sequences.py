"""Solve a few jobs in a shop with routes exactly, by branch and bound over their batches.

A plan grows by one batch at a time, whose jobs have all their earlier steps in it. More batches can
only hold those before them back, so a part of a plan bounds every plan that begins with it. A part
is also dropped if another has done the same jobs no later and at no more cost. That does not hold
while a step may yet hold one of its batches back, nor where an earlier end can do harm.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from math import inf
from operator import le
from typing import Any, NamedTuple

from pbsched.model import Schedule, evaluate
from pbsched.model.timing import NoSchedule, timed
from pbsched.solvers import rules
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.exact.subsets import Subset, loads
from pbsched.solvers.exact.unbounded.labels import MAX_LABELS
from pbsched.solvers.kernel.batches import ageing, first_fit, oven_cost, time_batch
from pbsched.solvers.kernel.shop import Load, exact_shop
from pbsched.solvers.kernel.ticks import Cost, Ticks, scaled

METHOD = "branch and bound"
Times = dict[int, float]  # By job, a time in ticks, or infinity.
Rows = tuple[tuple[tuple[int, ...], ...], ...]  # By oven, its batches as the numbers of their jobs.


class Score(NamedTuple):
    """A score is a plan's overwait, cost and makespan in ticks, or bounds on them."""

    overwait: float
    cost: Cost
    makespan: float


class Part(NamedTuple):
    """A part is the beginning of a plan, with its jobs' times and what the ovens have cost.

    If a step `waits_too_long`, no batch has been held back for it yet, so the times are too early.
    """

    rows: Rows
    starts: Times
    ends: Times
    spent: Cost
    waits_too_long: bool = False


class _Candidate(NamedTuple):
    """This is a batch that an oven can run once the jobs that it `needs` have ended."""

    load: Subset
    needs: set[int]
    times: list[float]  # Each job's base time in this oven.
    margin: float


class Search:
    """This is the depth-first search over the sequences of batches.

    `plans` yields every plan that its caller still wants, unless another is as good.
    """

    def __init__(self, ticks: Ticks, budget: Budget) -> None:
        self.ticks, self.budget, self.shop = ticks, budget, exact_shop(ticks)
        instance, goal, number = ticks.instance, ticks.objective, ticks.number
        assert self.shop.routes
        self.routes, orders = self.shop.routes, instance.orders
        self.earlier = [[number[name] for name in job.after] for job in ticks.jobs]
        self.free = [number[j.name] for j in orders.in_sequence if j.name not in instance.lock_of]
        self.orders = [[number[j.name] for j in orders.final_steps(g)] for g in orders.groups]
        self.loads = [[*self._loads(oven)] for oven in range(len(instance.shop))]
        self.earlier_harms = self.routes.ages or rules.earlier_can_cost_more(instance, goal)
        self.earlier_harms |= goal.function is not None and orders.has_parts
        self.seen: defaultdict[object, list[tuple[Any, ...]]] = defaultdict(list)
        self.cost = cache(self._cost)

    def plans(self, wanted: Callable[[Score], bool]) -> Iterator[tuple[Score, Rows]]:
        """Yield plans with their scores. No score may be `wanted` if a lower one is not."""
        instance, number = self.ticks.instance, self.ticks.number
        locked = (instance.locks_on[oven.name] for oven in instance.shop)
        rows = tuple(tuple(tuple(number[n] for n in lock.jobs) for lock in own) for own in locked)
        stack = self._scored([self._timed(rows)])
        while stack:
            self.budget.tick()
            score, part = stack.pop()
            if not wanted(score):
                continue
            if part.waits_too_long:
                stack += self._scored([self._timed(part.rows)])
            elif len(part.ends) == len(number):
                yield score, part.rows
            else:
                stack += self._scored(self._longer(part))

    def schedule(self, rows: Rows) -> Schedule:
        return evaluate(self.ticks.instance, self.ticks.shop_plan(rows), self.ticks.objective)

    def _loads(self, oven: int) -> Iterator[_Candidate]:
        """Yield each batch that the oven can run."""
        routes = self.routes
        for load in loads(self.shop, oven, self.budget, self.free).values():
            needs = {earlier for job in load.jobs for earlier in self.earlier[job]}
            ranks = [routes.ranks[job][oven] for job in load.jobs]
            if max(ranks) <= load.max_rank and needs.isdisjoint(load.jobs):
                margin = max(routes.steps[job].margin for job in load.jobs)
                yield _Candidate(load, needs, [routes.times[rank] for rank in ranks], margin)

    def _scored(self, parts: Iterable[Part | None]) -> list[tuple[Score, Part]]:
        """Return the parts that are worth going on from, with their bounds, the best last."""
        new = (part for part in parts if part and (part.waits_too_long or self._is_new(part)))
        found = [(self._bound(part), part) for part in new]
        found = [(score, part) for score, part in found if score.makespan < inf]
        return sorted(found, key=lambda pair: pair[0], reverse=True)

    def _oven_state(self, part: Part, oven: int) -> tuple[float, int]:
        """Return when an oven is free, and the kind that it has run last."""
        own, row = self.shop.ovens[oven], part.rows[oven]
        if not row:
            return own.start, own.kind
        return max(own.start, part.ends[row[-1][0]]), self.shop.jobs[row[-1][0]].kind

    def _ready(self, job: int, ends: Times) -> float:
        wait, release = self.routes.steps[job].min_wait, self.shop.jobs[job].release
        return max([release, *(ends[earlier] + wait for earlier in self.earlier[job])])

    def _longer(self, part: Part) -> Iterator[Part]:
        """Yield the part with each batch that can come next."""
        shop, ends, steps = self.shop, part.ends, self.routes.steps
        for oven, row in enumerate(part.rows):
            free, kind = self._oven_state(part, oven)
            for load, needs, times, margin in self.loads[oven]:
                if not (ends.keys().isdisjoint(load.jobs) and ends.keys() >= needs):
                    continue
                ready = max(self._ready(job, ends) for job in load.jobs)
                if self.routes.ages:
                    since = (
                        max([steps[job].release, *(ends[k] for k in self.earlier[job])])
                        for job in load.jobs
                    )
                    times = [time - ageing(shop, t) for time, t in zip(times, since, strict=True)]
                batch = Load(release=ready, length=max(times), kind=load.kind)
                start, end, _ = time_batch(shop, oven, batch, free, kind, 0, margin)
                if end > load.firm or end == inf:
                    continue
                rows = (*part.rows[:oven], (*row, load.jobs), *part.rows[oven + 1 :])
                too_long = any(
                    start - ends[k] > self.routes.waits[link] and not steps[k].recorded
                    for job in load.jobs
                    for link, k in enumerate(self.earlier[job], steps[job].earlier)
                )
                spent = part.spent + oven_cost(shop, oven, load, kind, end - start)
                starts = part.starts | dict.fromkeys(load.jobs, start)
                yield Part(rows, starts, ends | dict.fromkeys(load.jobs, end), spent, too_long)

    def _timed(self, rows: Rows) -> Part | None:
        """Return a part as the evaluator times it, which holds batches back, or None."""
        ticks, part, spent = self.ticks, Part(rows, {}, {}, 0), 0
        by_oven = [[[ticks.jobs[job] for job in jobs] for jobs in row] for row in rows]
        try:
            batches = timed(ticks.instance, [*zip(ticks.instance.shop, by_oven, strict=True)])
        except NoSchedule:
            return None
        for batch in batches:
            spent += ticks.oven_cost(batch.setup_cost + batch.running_cost)
            for job in map(ticks.number.__getitem__, batch.names):
                part.starts[job] = scaled(batch.start, ticks.unit)
                part.ends[job] = scaled(batch.end, ticks.unit)
        return part._replace(spent=spent)

    def _cost(self, job: int, end: float) -> Cost:
        """Return what an order costs if this job ends it then."""
        ticks = self.ticks
        cost = ticks.objective.cost(ticks.jobs[job], Fraction(int(end), ticks.unit))
        if cost is None:
            return ticks.nothing
        cost *= ticks.cost_unit
        return cost.numerator if cost.denominator == 1 else cost

    def _paid(self, part: Part) -> Cost:
        """Return what the ovens have cost, with the orders that have ended."""
        ends, costs = part.ends, [part.spent] if self.shop.is_sum else []
        for finals in self.orders:
            if all(job in ends for job in finals):
                last = max(reversed(finals), key=ends.__getitem__)
                costs.append(self.cost(last, ends[last]))
        return self.ticks.combine(costs)

    def _overwait(self, starts: Times) -> float:
        steps = self.routes.steps
        return sum(
            max(starts[job] - steps[k].ran_until - steps[job].max_wait, 0)
            for job in self.routes.urgent
            if job in starts and not steps[job].recorded
            for k in self.earlier[job]
            if steps[k].recorded
        )

    def _bound(self, part: Part) -> Score:
        """Return the score if each job that is left ran alone, next, and with no set-up."""
        shop, routes, starts, ends = self.shop, self.routes, {**part.starts}, {**part.ends}
        frees = [self._oven_state(part, oven)[0] for oven in range(len(shop.ovens))]
        for job in (job for job in self.free if job not in ends):
            step, ready, times = routes.steps[job], self._ready(job, ends), [(inf, inf)]
            for oven in routes.links[step.ovens : step.stop]:
                start, time = max(ready, frees[oven]), routes.times[routes.ranks[job][oven]]
                if routes.ages:  # Whenever it starts, it takes at least its base time.
                    times.append((start, start + time))
                else:
                    times.append(first_fit(shop, oven, 0, start, 0, time)[:2])
            starts[job], ends[job] = map(min, zip(*times, strict=True))
            if ends[job] == inf:
                return Score(0, inf, ends[job])
        if any(end > self.ticks.firm[job] for job, end in ends.items()):
            return Score(0, inf, inf)
        if len(part.ends) == len(ends):
            return Score(self._overwait(starts), self._paid(part), max(ends.values()))
        costs = [part.spent] if shop.is_sum else []
        for finals in self.orders:
            end = max(ends[job] for job in finals)
            costs.append(min(self.cost(job, end) for job in finals))
        return Score(self._overwait(starts), self.ticks.combine(costs), max(ends.values()))

    def _is_new(self, part: Part) -> bool:
        """Note a part, and return whether none that was noted before is as good."""
        ends, steps = part.ends, self.routes.steps
        key: object
        times: tuple[Any, ...]
        left = [job for job in self.free if job not in ends]
        holding = (k for job in left if steps[job].max_wait < inf for k in self.earlier[job])
        if any(k in ends and not steps[k].recorded for k in holding):
            key, times = part.rows, ()
        else:
            awaited = [k for job in left for k in self.earlier[job]]
            awaited += [k for lots in self.orders if not ends.keys() >= {*lots} for k in lots]
            states = (self._oven_state(part, oven) for oven in range(len(part.rows)))
            frees, kinds = zip(*states, strict=True)
            moments = (*frees, *(ends[k] for k in awaited if k in ends))
            key = (*left, kinds, moments if self.earlier_harms else ())
            so_far = self._overwait(part.starts), self._paid(part), max(ends.values(), default=0)
            times = (*moments, *so_far)
        if len(self.seen) > MAX_LABELS:
            raise Stop("The search reached its memory limit.")
        if any(all(map(le, other, times)) for other in self.seen[key]):
            return False
        self.seen[key].append(times)
        return True


def improve(ticks: Ticks, budget: Budget, found: list[Schedule], *, by_makespan: bool) -> None:
    """Add ever better schedules to those `found`, until the last is optimal or none exists."""
    search, keys, unit = Search(ticks, budget), 2 + by_makespan, ticks.unit
    scores = [(s.overwait * unit, s.value * ticks.cost_unit, s.makespan * unit) for s in found]
    least: list[tuple[Any, ...]] = [(inf,), *scores]
    for score, rows in search.plans(lambda score: score[:keys] < least[-1][:keys]):
        least.append(score)
        found.append(search.schedule(rows))


def frontier(ticks: Ticks, budget: Budget) -> list[Schedule]:
    """Return a schedule for each pair of cost and makespan that no other beats, and a few more.

    All have the least overwait.
    """
    search, front = Search(ticks, budget), dict[Score, Rows]()

    def wanted(score: Score) -> bool:
        return not any(s.overwait < score.overwait or all(map(le, s, score)) for s in front)

    for score, rows in search.plans(wanted):
        front[score] = rows
    least = min((score.overwait for score in front), default=0)
    return [search.schedule(rows) for score, rows in front.items() if score.overwait == least]
