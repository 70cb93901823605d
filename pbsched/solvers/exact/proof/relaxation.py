"""A relaxation joins a grid, the prices that bound a shop on it, and the search that they cut."""

from collections.abc import Generator, Iterator
from functools import cached_property
from math import inf
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pbsched.model import Schedule
from pbsched.solvers import rules
from pbsched.solvers.exact.proof import branching, grid, labels, precedence
from pbsched.solvers.exact.proof.prices import Prices
from pbsched.solvers.jit import record_array
from pbsched.solvers.kernel.arrays import Layout, shop_of
from pbsched.solvers.kernel.floats import Costs, Floats, costs_at
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.records import NONE, SIZE

MAX_LABELS = 10_000_000  # With their hash table they take 630 MB.
CORE_PRICE = 0.05  # Of the mean. A job with a lower price is at first left out of the search.
SLICE = 500_000  # The search yields after this many steps.


class FloatPlan(NamedTuple):
    """This is a plan that a search has found, with its cost and its end in floats."""

    cost: float
    end: float
    layout: Layout


Search = Generator[None, None, list[FloatPlan] | None]  # It yields as it works, and then returns.


class Relaxation:
    """A relaxation may admit plans that the shop does not, and never loses the best real one.

    For a maximum, or with no `best` plan yet, it has `deadlines_only`: jobs cost nothing and must
    meet deadlines. Otherwise costs are summed.

    `least` is each job's cost at its earliest end, and `alone` its earliest end by oven. There is
    no grid while `nodes` is 0, and the grid is `exact` if a finer one would be no better.
    """

    def __init__(self, problem: Problem, best: Schedule | None) -> None:
        self.problem, self._steps = problem, 0
        self.deadlines_only = best is None or not problem.is_sum
        shop, count = shop_of(problem.ticks, problem.costs, lenient=True), len(problem.earliest)
        self.costs, self.deadline = problem.costs, shop.jobs["firm"].copy()
        if self.deadlines_only:
            self.costs = Costs(np.zeros(count + 1, np.int64), *np.zeros((3, 0)))
            shop.ovens["running"], shop.setup_cost[:] = 0.0, 0.0
        self.shop, self.least = shop, costs_at(self.costs, problem.earliest)
        self.alone = grid.ends_alone(problem.ticks)
        # The paths of one kind take as much memory as the arcs and costs of several jobs.
        self.cells_a_node = len(shop.ovens) * max(count, 4 * len(shop.setup_time))
        # A search takes the `core` jobs and those with a high enough price, and leaves out the
        # rest. With `bridges` it may run empty batches, only to change an oven's kind.
        self.core, self.bridges = np.zeros(count, bool), rules.has_setups(problem.ticks.instance)
        self.searched, self.rounding_error = self.core, 0.0  # Both are of the last search.
        self._guess = self._guessed_prices(best)
        self.prices: Prices
        self.nodes, self.exact = 0, False

    @property
    def steps(self) -> int:
        """The work so far, on the prices and in searches."""
        return self._steps + (self.prices.steps * 2 // 3 if self.nodes else 0)

    def lay_grid(self, until: float, nodes: int) -> None:
        """Go on from the prices so far, on a grid of about this many nodes."""
        first = self._guess
        if self.nodes:
            first = np.where(self.prices.free, self.prices.best, first)
        self._steps = self.steps + 10 * nodes * self.alone.size
        self.grid, self.exact = grid.grid_of(self.problem.ticks, self.shop, until, nodes)
        grid.set_costs(self.grid, self.costs, self.problem.earliest, self.deadline)
        self.prices = Prices(self.shop, self.grid, first, self.least, relative=self.deadlines_only)
        self.nodes = nodes

    def set_deadlines(self, deadline: Floats) -> None:
        """Ask that each job ends by its deadline, as well as by its firm date."""
        self.deadline = np.minimum(deadline, self.shop.jobs["firm"])
        if self.nodes:
            grid.set_costs(self.grid, self.costs, self.problem.earliest, self.deadline)
            self._steps += self.grid.cost.size + 5000 * len(deadline)
            self.prices.restart()

    @property
    def finds_real_plans(self) -> bool:
        """Whether the last search took in every job and built no bridge."""
        return bool(self.searched.all()) and not self.bridges

    def tighten(self, *, wholly: bool = False) -> None:
        """Take in more of the jobs left out, the most urgent first, or else drop the bridges.

        With `wholly`, it takes in all jobs and drops the bridges at once.
        """
        self.core |= self.searched
        out = np.flatnonzero(~self.core)
        self.bridges &= len(out) > 0 and not wholly
        due = np.minimum(self.deadline, self.problem.due)[out]
        count = len(out) if wholly else max(3, len(out) // 3)
        self.core[out[np.argsort(due, kind="stable")[:count]]] = True

    def _guessed_prices(self, best: Schedule | None) -> Floats:
        """Price each job at its cost in the best plan, plus its share of its batch's cost."""
        jobs, number = self.shop.jobs, self.problem.ticks.number
        capacity = self.shop.ovens["limits"][:, SIZE].max()
        area = jobs["base"] * (jobs["amounts"][:, SIZE] + 1e-9) / capacity
        if self.deadlines_only or best is None:
            return np.array(area.clip(max=jobs["base"]) + 1e-9)
        ends, reach = np.zeros(len(jobs)), jobs["base"].mean() or 1.0
        for batch in best.batches:
            ends[[number[name] for name in batch.names]] = batch.end
        prices = costs_at(self.costs, ends)
        slopes = (costs_at(self.costs, ends + reach) - prices) / reach
        for own in best.by_oven.values():
            pressure = 0.0  # What the later jobs pay for each unit of time that a batch takes.
            for batch in reversed(own):
                held = [number[name] for name in batch.names]
                cost = pressure * float(batch.end - batch.start)
                cost += float(batch.setup_cost + batch.running_cost)
                shares = area[held] + 1e-300
                prices[held] += cost * shares / shares.sum()
                pressure += slopes[held].sum()
        return prices

    def search(self, ceiling: float, step: float, most_steps: float, width: int = 0) -> Search:
        """Return the best plans within the ceiling, the cheapest first, or None if cut short.

        If it returns no plan, no real one is within the ceiling. If it returns some, none costs as
        little as the first, less `step` and `rounding_error`. A `step` of -1 keeps the plans that
        cost more but end sooner. With a `width` the search is a beam over all jobs, which finds
        real plans and may miss any. With `deadlines_only`, the `ceiling` is ignored, and any plan
        that meets the deadlines will do.

        Jobs with a low price count as done at their least cost. That needs a plan to be no worse
        without them, so with set-ups they are left out only while bridges may stand for them.
        """
        shop, (ovens, count) = self.shop, self.alone.shape
        if self.deadlines_only:
            ceiling, step = 0.0, step if step < 0 else 1.0
        above = self.prices.best - self.least
        core = self.core | (above > CORE_PRICE * above.clip(0).mean())
        core = core if core.any() and not width else np.ones(count, bool)
        self.searched = self.searched if width else core
        question, out = self._question(step, core), np.flatnonzero(~core)
        question = question._replace(bridges=False) if width else question
        items, rest = record_array(branching.Item, count + 1), np.zeros(count, np.int64)
        found = labels.empty_labels(
            count, ovens, int(min(MAX_LABELS, 1000 + max(most_steps, 0) / 15))
        )
        amounts = question.price, question.worth, question.later[0], ceiling
        self.rounding_error = self.prices.rounding_error(*amounts)
        found.state.ceiling, found.state.width = ceiling + self.rounding_error, width
        found.state.count, found.layers[len(out)] = 1, 0
        # The first label has done only the jobs that are left out, and starts in the first oven.
        root, done = found.all[0], sum(1 << int(job) for job in out)
        root.low, root.high = np.array([done % 2**64, done >> 64], np.uint64).view(np.int64)
        root.end, root.kind = shop.ovens[0].start, shop.ovens[0].kind
        root.cost, root.bound = self.least[out].sum(), -inf
        root.parent = root.twin = root.next = NONE
        stop, laid, status = self._steps + most_steps, self.grid, branching.PAUSED
        while status == branching.PAUSED and self._steps < stop:
            found.state.steps = 0
            status = branching.search(
                shop, laid, question, found, items, rest, int(min(SLICE, stop - self._steps))
            )
            self._steps += int(found.state.steps) * 2 // 3 + 2000
            yield
        if status != branching.DONE:
            return None
        return sorted(_plans(found, count), key=attrgetter("cost", "end"))

    def _question(self, step: float, core: NDArray[np.bool_]) -> branching.Question:
        """Gather what the search needs, and switch on each rule whose preconditions hold."""
        prices, shop, ticks = self.prices, self.shop, self.problem.ticks
        instance, jobs, paths = ticks.instance, shop.jobs, prices.paths
        # A job that is left out must earn nothing on a path, so its price is at most its least
        # cost.
        price = np.where(core, prices.best, np.minimum(prices.best, self.least))
        prices.at(price)
        later = np.append(np.cumsum(paths.whole[:0:-1])[::-1], 0.0)
        soonest = np.minimum.accumulate(self.alone[::-1])[::-1]
        elsewhere = np.vstack([soonest[1:], np.full(len(jobs), inf)])
        # Batches can be full if a job may leave a later batch for an earlier one. With set-ups, a
        # batch that this empties must stay as a bridge. The job must also suit all others in the
        # batch if it suits the lead, which is not so for the longest times of jobs that age.
        full_batches = self.bridges or not rules.has_setups(instance)
        full_batches = full_batches and not (instance.jobs_age and instance.uses("max_time"))
        order = precedence.deadline_order(ticks, self.deadline)
        least_base = np.full(len(shop.setup_time), inf)
        np.minimum.at(least_base, jobs["kind"], jobs["base"])
        return branching.Question(
            costs=self.costs,
            deadline=self.deadline,
            elsewhere=elsewhere,
            price=price,
            worth=price - paths.gain,
            to_go=paths.to_go,
            later=later,
            deadline_order=order if self.deadlines_only else order[:0],
            shorter_first=np.empty((0, 0)) if self.deadlines_only else self._shorter_first,
            least_base=least_base,
            bridges=self.bridges,
            full_batches=full_batches,
            base_time_only=rules.earlier_can_cost_more(instance, ticks.objective),
            step=step,
        )

    @cached_property
    def _shorter_first(self) -> Floats:
        return precedence.shorter_first(self.problem.ticks)


def _plans(found: labels.Labels, count: int) -> Iterator[FloatPlan]:
    """Yield the plan of each complete label that no other beats."""
    number = found.layers[-1]
    while number != NONE:
        label = last = found.all[number]
        layout, slot = Layout(*np.zeros((2, count), np.int64)), count
        # Going back, all of a label's jobs are put in its last batch. Those that an earlier label
        # holds too are then put in that one's, so each ends up in the batch that added it.
        while label.parent != NONE:
            done = int(label.low) % 2**64 | int(label.high) % 2**64 << 64
            before = found.all[label.parent]
            held = [job for job in range(count) if done >> job & 1]
            layout.oven[held], layout.slot[held], slot = before.oven, slot, slot - 1
            label = before
        if last.bound < inf:
            yield FloatPlan(float(last.cost), float(last.end), layout)
        number = last.next
