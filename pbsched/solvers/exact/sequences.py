"""Plan a few jobs under any rules exactly, by branch and bound over their batches.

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
from operator import itemgetter, le
from typing import Any, NamedTuple

from pbsched.model import Schedule
from pbsched.model.timing import NoSchedule, timed
from pbsched.solvers import rules
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.exact.subsets import Subset, loads
from pbsched.solvers.exact.unbounded.labels import MAX_LABELS
from pbsched.solvers.kernel.batches import ageing, first_fit, oven_cost, time_batch
from pbsched.solvers.kernel.shop import Load, exact_shop
from pbsched.solvers.kernel.ticks import Cost, Ticks
from pbsched.solvers.task import Task

METHOD = "branch and bound"
Times = dict[int, float]  # By job, a time in ticks, or infinity.
Jobs = tuple[int, ...]  # A batch, as the numbers of its jobs.
Rows = tuple[tuple[Jobs, ...], ...]  # By oven, its batches.


class Score(NamedTuple):
    """A score is a plan's overwait, cost and makespan in ticks, or bounds on them.

    The overwait is the time by which longest waits are passed after steps that have already run.
    Beside an earlier plan, a score also has the number of jobs `moved`.
    """

    overwait: float
    cost: Cost
    makespan: float
    moved: int = 0


class Part(NamedTuple):
    """A part is the beginning of a plan, with its jobs' times and what the ovens have cost.

    A step that would pass its longest wait *holds back* the batch before it, which starts later.
    If a step `waits_too_long`, that has yet to be done, so the times are too early. The ovens
    before `first_open` get no further batch.
    """

    rows: Rows
    starts: Times
    ends: Times
    spent: Cost
    waits_too_long: bool = False
    first_open: int = 0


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
        self.ticks, self.budget, self.shop = ticks, budget, exact_shop(ticks, with_routes=True)
        instance, goal, number = ticks.instance, ticks.objective, ticks.number
        assert self.shop.routes
        self.routes, orders = self.shop.routes, instance.orders
        self.earlier = [[number[name] for name in job.after] for job in ticks.jobs]
        self.unlocked = [
            number[j.name] for j in orders.in_sequence if j.name not in instance.lock_of
        ]
        # For each order, the jobs that no other follows. The last of them to end ends the order.
        self.orders = [[number[j.name] for j in orders.final_steps(g)] for g in orders.groups]
        self.loads = [dict(self._loads(oven)) for oven in range(len(instance.shop))]
        # An earlier end can do harm if the next step ages from it, if it comes before a service, or
        # if it leaves another job to end the order, which a user's function may price higher.
        self.earlier_harms = self.routes.ages or rules.earlier_can_cost_more(instance, goal)
        self.earlier_harms |= goal.function is not None and orders.has_parts
        self.seen: defaultdict[object, list[tuple[Any, ...]]] = defaultdict(list)
        self.cost = cache(self._cost)

    def plans(self, wanted: Callable[[Score], bool]) -> Iterator[tuple[Score, Rows]]:
        """Yield plans with their scores. No score may be `wanted` if a lower one is not."""
        locked = tuple(tuple(map(tuple, row)) for row in self.ticks.locked)
        stack = self._scored([self._timed(locked)])
        while stack:
            self.budget.tick()
            score, part = stack.pop()
            if not wanted(score):
                continue
            if part.waits_too_long:
                stack += self._scored([self._timed(part.rows)])
            elif len(part.ends) == len(self.ticks.jobs):
                yield score, part.rows
            else:
                stack += self._scored(self.longer(part))

    def _loads(self, oven: int) -> Iterator[tuple[Jobs, _Candidate]]:
        """Yield each batch that the oven can run, as a pair of its jobs and its candidate."""
        routes = self.routes
        for load in loads(self.shop, oven, self.budget, self.unlocked).values():
            needs = {earlier for job in load.jobs for earlier in self.earlier[job]}
            ranks = [routes.ranks[job][oven] for job in load.jobs]
            # No job's time in this oven may pass a longest time, and none may follow another.
            if max(ranks) <= load.max_rank and needs.isdisjoint(load.jobs):
                margin = max(routes.steps[job].margin for job in load.jobs)
                times = [routes.times[rank] for rank in ranks]
                yield load.jobs, _Candidate(load, needs, times, margin)

    def _scored(self, parts: Iterable[Part | None]) -> list[tuple[Score, Part]]:
        """Return the parts that are worth going on from, with their bounds, the best last."""
        new = (part for part in parts if part and (part.waits_too_long or self.is_needed(part)))
        found = [(score, part) for part in new if (score := self.bound(part))]
        return sorted(found, key=itemgetter(0), reverse=True)

    def _oven_state(self, part: Part, oven: int) -> tuple[float, int]:
        """Return when an oven is free, and the kind that it has run last."""
        own, row = self.shop.ovens[oven], part.rows[oven]
        if not row:
            return own.start, own.kind
        return max(own.start, part.ends[row[-1][0]]), self.shop.jobs[row[-1][0]].kind

    def _ready(self, job: int, ends: Times) -> float:
        """Return when a job is released, and has waited long enough after its earlier steps."""
        wait, release = self.routes.steps[job].min_wait, self.shop.jobs[job].release
        return max([release, *(ends[earlier] + wait for earlier in self.earlier[job])])

    def longer(self, part: Part) -> Iterator[Part]:
        """Yield the part with each batch that can come next."""
        for oven in range(len(part.rows)):
            yield from self.longer_in(oven, part)

    def longer_in(self, oven: int, part: Part) -> Iterator[Part]:
        """Yield the part with each batch that this oven can run next."""
        shop, ends, steps = self.shop, part.ends, self.routes.steps
        free, kind = self._oven_state(part, oven)
        for jobs, (load, needs, times, margin) in self.loads[oven].items():
            if not (ends.keys().isdisjoint(jobs) and ends.keys() >= needs):
                continue
            ready = max(self._ready(job, ends) for job in jobs)
            if self.routes.ages:
                since = (max([steps[j].release, *(ends[k] for k in self.earlier[j])]) for j in jobs)
                times = [time - ageing(shop, t) for time, t in zip(times, since, strict=True)]
            batch = Load(release=ready, length=max(times), kind=load.kind)
            start, end, _ = time_batch(shop, oven, batch, free, kind, 0, margin)
            if end > load.firm or end == inf:
                continue
            yield Part(
                rows=(*part.rows[:oven], (*part.rows[oven], jobs), *part.rows[oven + 1 :]),
                starts=part.starts | dict.fromkeys(jobs, start),
                ends=ends | dict.fromkeys(jobs, end),
                spent=part.spent + oven_cost(shop, oven, load, kind, end - start),
                waits_too_long=any(
                    start - ends[k] > self.routes.waits[link] and not steps[k].recorded
                    for job in jobs
                    for link, k in enumerate(self.earlier[job], steps[job].earlier)
                ),
                first_open=part.first_open,
            )

    def _timed(self, rows: Rows) -> Part | None:
        """Return a part as the evaluator times it, which holds batches back, or None."""
        ticks = self.ticks
        by_oven = [[[ticks.jobs[job] for job in jobs] for jobs in row] for row in rows]
        try:
            batches = timed(ticks.instance, [*zip(ticks.instance.shop, by_oven, strict=True)])
        except NoSchedule:
            return None
        homes = {ticks.number[name]: batch for batch in batches for name in batch.names}
        starts = {job: ticks.of(batch.start) for job, batch in homes.items()}
        ends = {job: ticks.of(batch.end) for job, batch in homes.items()}
        spent = sum(ticks.oven_cost(batch.setup_cost + batch.running_cost) for batch in batches)
        return Part(rows, starts, ends, spent)

    def _cost(self, job: int, end: float) -> Cost:
        """Return what an order costs if this job ends it then."""
        ticks = self.ticks
        if ticks.pays[job]:
            return ticks.cost([job], end)
        cost = ticks.objective.cost(ticks.jobs[job], Fraction(int(end), ticks.unit))
        return ticks.nothing if cost is None else cost * ticks.cost_unit

    def _paid(self, part: Part) -> Cost:
        """Return what the ovens have cost, with the orders that have ended."""
        ends, costs = part.ends, [part.spent] if self.shop.is_sum else []
        for finals in self.orders:
            if all(job in ends for job in finals):
                last = max(reversed(finals), key=ends.__getitem__)
                costs.append(self.cost(last, ends[last]))
        return self.ticks.combine(costs)

    def _overwait(self, starts: Times) -> float:
        """Return the time by which jobs with these starts pass their waits from records."""
        steps = self.routes.steps
        return sum(
            max(starts[job] - steps[k].ran_until - steps[job].max_wait, 0)
            for job in self.routes.urgent
            if job in starts and not steps[job].recorded
            for k in self.earlier[job]
            if steps[k].recorded
        )

    def bound(self, part: Part) -> Score | None:
        """Return the score if each job that is left ran alone, next, and with no set-up.

        It is None if even so a job fits nowhere, or misses its firm date.
        """
        shop, routes, starts, ends = self.shop, self.routes, {**part.starts}, {**part.ends}
        frees = [self._oven_state(part, oven)[0] for oven in range(len(shop.ovens))]
        for job in (job for job in self.unlocked if job not in ends):
            step, ready = routes.steps[job], self._ready(job, ends)
            starts[job] = ends[job] = inf
            for oven in routes.links[step.ovens : step.stop]:
                if oven >= part.first_open:
                    start, time = max(ready, frees[oven]), routes.times[routes.ranks[job][oven]]
                    end = start + time  # A job that ages takes at least that, whenever it starts.
                    if not routes.ages:
                        start, end, _ = first_fit(shop, oven, 0, start, 0, time)
                    starts[job], ends[job] = min(starts[job], start), min(ends[job], end)
            if ends[job] == inf:
                return None
        if any(end > self.ticks.firm[job] for job, end in ends.items()):
            return None
        if len(part.ends) == len(ends):
            cost = self._paid(part)
        else:
            costs = [part.spent] if shop.is_sum else []
            for finals in self.orders:
                end = max(map(ends.__getitem__, finals))
                costs.append(min([self.cost(job, end) for job in finals]))
            cost = self.ticks.combine(costs)
        return Score(self._overwait(starts), cost, max(ends.values()))

    def is_needed(self, part: Part) -> bool:
        """Note a part, and return whether none that was noted before is as good.

        Parts compare only if they have the same `key`, and one is as good if none of its `times` is
        higher. Those are when the ovens are free, the ends that still matter to jobs and orders
        that are left, and the score so far. If a job that is left may yet hold a batch back, the
        times are not final, so the key is the batches themselves and only a repeat is dropped.
        """
        ends, steps = part.ends, self.routes.steps
        key: object
        times: tuple[Any, ...]
        left = [job for job in self.unlocked if job not in ends]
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


def improve(task: Task, found: list[Schedule | None], ticks: Ticks) -> None:
    """Add ever better schedules to those `found`, until the last is optimal or none exists."""
    least: tuple[Any, ...] = (inf,)
    keys = 3 if task.promises_makespan else 2  # How many fields of a score count.
    if best := found[-1]:
        least = best.overwait * ticks.unit, best.value * ticks.cost_unit, best.makespan * ticks.unit

    def wanted(score: Score) -> bool:
        return score[:keys] < least[:keys]

    for score, rows in Search(ticks, task.budget).plans(wanted):
        least = score
        found.append(ticks.schedule(rows))


def frontier(ticks: Ticks, budget: Budget) -> list[Schedule]:
    """Return a schedule for each pair of cost and makespan that no other beats, and a few more.

    All have the least overwait.
    """
    front: dict[Score, Rows] = {}

    def wanted(score: Score) -> bool:
        return not any(s.overwait < score.overwait or all(map(le, s, score)) for s in front)

    for score, rows in Search(ticks, budget).plans(wanted):
        front[score] = rows
    least = min((score.overwait for score in front), default=0)
    return [ticks.schedule(rows) for score, rows in front.items() if score.overwait == least]
