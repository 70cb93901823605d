"""The local search and the proof, side by side on two cores.

They work in rounds of a fixed number of steps, and learn of each other's plans only between rounds.
So the result is the same on any number of cores.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction
from itertools import chain, count
from math import inf

from pbsched.model import Schedule
from pbsched.solvers.budget import Budget, Standing, Stop
from pbsched.solvers.exact import area_bound
from pbsched.solvers.exact.proof.labels import MOST_JOBS
from pbsched.solvers.exact.proof.prover import Prover
from pbsched.solvers.jit import off_the_clock
from pbsched.solvers.kernel.arrays import Layout, layout_of
from pbsched.solvers.kernel.floats import AGREE
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.ovens.rules_of_thumb import starting_plans
from pbsched.solvers.ovens.search.first_plans import first_plans
from pbsched.solvers.ovens.search.local_search import FULL_RUN, LocalSearch
from pbsched.solvers.result import Plan, plan_in

STEPS_A_SECOND = 85_000_000  # On each core. Somewhat under what the machine in docs/speed.md does.
ROUND = 4_000_000
MOST_RULED = 1000  # Jobs, beyond which the rules of thumb are too slow to be worth trying.
MOST_PRICED = 600  # Jobs times ovens, beyond which prices are too slow to help.


class Worker:
    """One core's work: proving for as long as that helps, and otherwise annealing."""

    def __init__(self, race: "Race", number: int, seed: int) -> None:
        self.race, self.number = race, number
        self.search = LocalSearch(race.problem, 2 * seed + number)
        self.prover: Prover | None = None
        self.idle = False
        self._work = chain(self._prove(), self._anneal())

    @property
    def steps(self) -> int:
        return self.search.steps + (self.prover.steps if self.prover else 0)

    def advance(self, steps: int) -> None:
        """Work for about this many steps, or until the prover has something to tell."""
        stop = self.steps + steps
        for _ in self._work:
            if self.steps >= stop or (self.prover and self.prover.has_news):
                return
        self.idle = True

    def _prove(self) -> Iterator[None]:
        if self.prover:
            yield from self.prover.work()

    def _anneal(self) -> Iterator[None]:
        """Runs grow longer until they are long enough, so that a good plan is known early."""
        jobs, total = len(self.race.problem.earliest), self.race.steps
        full, length = FULL_RUN * max(jobs, 10) ** 3, 300 * jobs**2
        for run in count(self.number):
            if (left := total - self.steps) <= 100 * jobs:
                return
            if full > total:  # Too large for a run of full length: one glance, and one long run.
                length = min(length, total // 30) if run == 0 and self.race.proving else left
            if self.race.layout is not None:
                self.search.offer(self.race.layout)
            yield from self.search.run(run, length if left > 1.5 * length else left)
            length = min(4 * length, full)


class Race:
    """`best` and `bound` are true at any moment, also after a `Stop`."""

    def __init__(self, ticks: Ticks, budget: Budget, bound: Fraction, epsilon: Fraction) -> None:
        self.problem, self.budget, self.bound, self.epsilon = Problem(ticks), budget, bound, epsilon
        self.best: Schedule | None = None
        self.layout: Layout | None = None  # The best plan in floats, which may not be scored yet.
        self.infeasible, self.steps, self._value, self._unscored = False, 0, (inf, inf), False
        self.prover: Prover | None = None
        size = len(ticks.jobs) * len(ticks.starts)
        self.proving = bool(ticks.lines) and (size <= MOST_PRICED or len(ticks.jobs) <= MOST_JOBS)

    @property
    def proven(self) -> bool:
        return self.infeasible or self._within(Fraction(AGREE))

    def _within(self, share: Fraction) -> bool:
        return self.best is not None and self.best.value - self.bound <= share * abs(self.bound)

    def _standing(self) -> Standing:
        """A plan that is not scored yet counts at its value in floats, rounded up."""
        values = [self.best.value] if self.best else []
        if self.problem.ticks.lines and (rough := self._value[0]) < inf and self._unscored:
            values.append(max(Fraction(rough + abs(rough) * AGREE), self.bound))
        best, layout = self.best, self.layout if self._unscored else None

        def plans() -> Iterator[Plan]:
            yield from [plan_in(best)] if best else []
            yield from [layout.plan(self.problem.ticks)] if layout else []

        return Standing(min(values, default=None), self.bound, plans)

    def run(
        self, seed: int, effort: float, start: Schedule | None = None, *, to_the_end: bool
    ) -> None:
        """Work for `effort` seconds' worth of steps or, `to_the_end`, until the proof is over."""
        budget, ticks = self.budget, self.problem.ticks
        self.steps, workers = int(effort * STEPS_A_SECOND), [Worker(self, k, seed) for k in (0, 1)]
        first = workers[0].search
        self.best = start if start and not start.missed else None
        budget.follow(self._standing)
        with off_the_clock(budget):
            if start:
                first.offer(layout_of(ticks, plan_in(start)))
            for layout in first_plans(self.problem):
                first.offer(layout)
            first.anneal(0.0, 0)
        # Scoring a plan exactly takes time too, so the search leaves enough for that.
        before = budget.seconds
        self._hear(first, score=True)
        reserve = 8 * (budget.seconds - before) + 0.02
        with suppress(Stop), budget.at_most(budget.limit - budget.seconds - reserve):
            with suppress(Stop), budget.at_most(budget.limit / 2):
                for plan in starting_plans(ticks.instance) if len(ticks.jobs) <= MOST_RULED else ():
                    first.offer(layout_of(ticks, plan))
                    budget.tick()
                self.bound = max(self.bound, area_bound.bound(self.problem, budget))
            workers[1].search.offer(first.start())
            if self.proving and not self.proven:
                first.anneal(0.0, min(100 * len(ticks.jobs) ** 2, self.steps // 50))
                self._hear(first, score=True)
                allowance = (
                    inf
                    if to_the_end
                    else self.steps * (1 if len(ticks.jobs) <= MOST_JOBS else 0.25)
                )
                with off_the_clock(budget):
                    self.prover = workers[1].prover = Prover(
                        self.problem, self.best, self.bound, allowance
                    )
            self._rounds(workers)
        for worker in workers:
            worker.search.offer(worker.search.current())
            self._hear(worker.search, score=worker is workers[-1])

    def _rounds(self, workers: list[Worker]) -> None:
        budget, prover, began, steps = self.budget, self.prover, self.budget.seconds, ROUND // 40
        with ThreadPoolExecutor(1) as pool:
            while not (self.proven or self._within(self.epsilon) or all(w.idle for w in workers)):
                budget.tick(workers[0].steps / max(self.steps, 1))
                for worker in workers:
                    worker.search.hurry(budget.seconds - began, budget.limit - began)
                other = pool.submit(workers[1].advance, steps)
                workers[0].advance(steps)
                other.result()
                steps = min(ROUND, steps * 3 // 2)
                for worker in workers:
                    self._hear(worker.search, score=self.proving)
                if prover:
                    self._hear_from(prover)

    def _hear(self, search: "LocalSearch", *, score: bool) -> None:
        if (value := (search.tally.best, search.tally.best_makespan)) < self._value:
            self._value, self.layout, self._unscored = value, search.start(), True
        if (
            self._unscored
            and (score or self._value[0] <= self.bound * (1 + self.epsilon))
            and self.layout
        ):
            self._unscored = False
            self._take(self.layout)

    def _take(self, layout: Layout) -> None:
        found, best = self.problem.scored(layout), self.best
        if found and (not best or (found.value, found.makespan) < (best.value, best.makespan)):
            self.best = found

    def _hear_from(self, prover: Prover) -> None:
        while prover.found:
            self._take(prover.found.pop())
        self.bound, self.infeasible = max(self.bound, prover.bound), prover.infeasible
        prover.best, prover.bound = self.best, self.bound

    def shorten(self) -> bool:
        """Make the proven plan one with the least makespan. Returns whether that is certain."""
        assert self.best is not None
        with off_the_clock(self.budget):
            prover = self.prover or Prover(self.problem, self.best, self.bound, inf)
        prover.best = self.best
        work = prover.earliest_of_the_best()
        try:
            while True:
                next(work)
                self.budget.tick()
        except StopIteration as done:
            plans = done.value
        if not plans:
            return False
        _, end, layout = min(plans, key=lambda plan: plan[1])
        self._take(layout)
        return bool(self.best.makespan <= end * (1 + AGREE))
