"""Run the local search and the proof side by side, on two cores.

They work in rounds of a fixed number of steps, and learn of each other's plans only between rounds.
So the result is the same on any number of cores.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, count

from pbsched.solvers.budget import Budget
from pbsched.solvers.exact.proof.prover import Prover
from pbsched.solvers.heuristics.local_search import FULL_RUN, LocalSearch
from pbsched.solvers.search.incumbent import Incumbent

# The units of work in a round, as `State.steps` counts them. The first rounds are shorter.
ROUND = 4_000_000


class Worker:
    """A worker does one core's `total` steps: it proves while that helps, and then anneals."""

    def __init__(self, search: LocalSearch, total: int, prover: Prover | None = None) -> None:
        self.search, self.total, self.prover, self.idle = search, total, prover, False

    @property
    def steps(self) -> int:
        """The work so far, in the search and in the proof."""
        return self.search.steps + (self.prover.steps if self.prover else 0)

    def advance(self, work: Iterator[None], steps: int) -> None:
        """Work for about this many steps, or until the prover has something to tell."""
        stop = self.steps + steps
        for _ in work:
            if self.steps >= stop or (self.prover and self.prover.has_results):
                return
        self.idle = True

    def work(self, incumbent: Incumbent, first_run: int, proving: bool) -> Iterator[None]:
        """Return the whole of this worker's work, which yields after each slice."""
        proof = self.prover.work() if self.prover else ()
        return chain(proof, self._anneal(incumbent, first_run, proving))

    def _anneal(self, incumbent: Incumbent, first_run: int, proving: bool) -> Iterator[None]:
        """Anneal in ever longer runs, up to a full one, so that a good plan is known early.

        A run cools once, from hot to cold. Its number, from `first_run` on, chooses how hot it
        begins.
        """
        jobs = len(self.search.shop.jobs)
        full, length = FULL_RUN * max(jobs, 10) ** 3, 300 * jobs**2
        for run in count(first_run):
            if (left := self.total - self.steps) <= 100 * jobs:
                return
            # The effort is too small for a full run, so one run takes all that is left. Only if a
            # proof is waiting for a good plan does the first worker make a short run before that.
            if full > self.total:
                length = min(length, self.total // 30) if run == 0 and proving else left
            self.search.offer(incumbent.layout)
            yield from self.search.run(run, length if left > 1.5 * length else left)
            length = min(4 * length, full)


def run(one: Worker, two: Worker, incumbent: Incumbent, budget: Budget) -> None:
    """Let both work until the incumbent is good enough, their steps are spent, or time is up."""
    prover, began, steps = two.prover, budget.seconds, ROUND // 40
    first, second = (each.work(incumbent, k, bool(prover)) for k, each in enumerate((one, two)))
    with ThreadPoolExecutor(1) as pool:
        while not (incumbent.is_enough or (one.idle and two.idle)):
            budget.tick(one.steps / max(one.total, 1))
            one.search.clock = two.search.clock = budget.seconds - began, budget.limit - began
            other = pool.submit(two.advance, second, steps)
            one.advance(first, steps)
            other.result()
            steps = min(ROUND, steps * 3 // 2)
            for worker in (one, two):
                incumbent.update_from_search(worker.search, score=bool(prover))
            if prover:
                incumbent.exchange_with(prover)
