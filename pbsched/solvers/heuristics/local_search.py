"""One annealer: its first plans, its runs and their temperatures, and the best plan that it has seen.

Work is counted in steps, not seconds, so the same input, seed and effort give the same plan.
"""

import random
from collections.abc import Iterator
from math import inf

import numpy as np

from pbsched.solvers.budget import Budget
from pbsched.solvers.heuristics import annealing, insertion, tidying
from pbsched.solvers.heuristics.moves import Guide
from pbsched.solvers.heuristics.nearness import no_nearness
from pbsched.solvers.jit import SLICE, fields, jit_no_arrays, record
from pbsched.solvers.kernel import floats
from pbsched.solvers.kernel.arrays import Layout, record_array
from pbsched.solvers.kernel.floats import Costs, Floats
from pbsched.solvers.kernel.plan import empty_plan
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.shop import Shop

STEPS_A_SECOND = 85_000_000  # On each core. Somewhat under what the machine in docs/speed.md does.
FULL_RUN = 50  # The steps of a run that is long enough, over the number of jobs cubed.
SMALL_RISE, USUAL_RISE = 0.1, 0.8  # Quantiles of the uphill moves from a good plan.
# In small rises: the first temperature of each run in turn, the last of all runs, how far below the
# best value a maximum aims, and the price of one job's share of the makespan.
HOT, COLD, MARGIN, MAKESPAN_PRICE = (2.5, 0.8, 5.0, 1.2), 0.1, 0.1, 0.05
LEAST_HOT = 0.15  # In usual rises.
COOLNESS = 1 / 3
# The price of overfilling begins at this many small rises, and is steered so that this share do it.
OVERFILL_PRICE, OVERFULL_SHARE = 30, 0.8
# For first plans: the steps for each job, and the prices of an oven's time, as shares of what a
# delay costs all its jobs.
INSERTION_STEPS, TIME_PRICES = 1000, (0.3, 0.01)
_STEPS_A_CALL = 4000
_NO_SAMPLES = np.empty(0)
_insert_jobs = jit_no_arrays(insertion.insert_jobs)
_fill_batches = jit_no_arrays(tidying.fill_batches)


class LocalSearch:
    """Its `shop` is the problem's, with the costs that the annealing lowers and room for overtime."""

    def __init__(self, problem: Problem, seed: int) -> None:
        shop, costs, count = problem.shop, problem.costs, len(problem.earliest)
        self.problem, self.clock, self.guide = problem, (0.0, inf), _guide(problem, seed)
        self.plan, self.near = empty_plan(shop, count, record_array), no_nearness(count)
        self.state, self.tally = self.plan.state, record(annealing.TALLY)
        self.tally.is_sum, self.tally.step = problem.is_sum, float(problem.step)
        self.tally.value = self.tally.tie = inf
        places = np.zeros((2, count), np.int64)
        self.best = annealing.Best(
            self.tally, places[0], places[1], costs, shop.jobs["firm"].copy()
        )
        self.span = float(shop.jobs["base"].sum()) / len(shop.ovens)
        self.span = max(self.span, 1e-12 * problem.earliest.max()) or 1.0
        # No fault is worth its while: each costs far more than any plan can save.
        latest = np.full(
            count, max(problem.earliest.max() + self.span, costs.after.max(initial=0) + self.span)
        )
        stake = (floats.costs_at(costs, latest) - floats.costs_at(costs, problem.earliest)).sum()
        stake += shop.ovens["running"].max() * self.span + shop.setup_cost.max() * count
        self.fault = 10 * ((stake or 1.0) if problem.is_sum else count * self.span)
        per_delay = self.fault * count / self.span
        self.state.overtime_price, self.state.overfill_price = per_delay, self.fault
        lines = _energies(costs, problem.is_sum, self.best.firm, self.fault, per_delay)
        self.shop = _with_overtime(shop)._replace(jobs=shop.jobs.copy(), costs=lines, is_sum=True)
        self._least = inf
        self._start: Layout | None = None

    @property
    def steps(self) -> int:
        return int(self.state.steps)

    def offer(self, layout: Layout | None) -> None:
        """Make this the working plan. It is kept if it is the best, or the least bad so far."""
        if layout and annealing.load(self.shop, self.plan, np.lexsort(layout[::-1]), *layout):
            self.anneal(0.0, 0)
            if self._start is None or self.state.cost < self._least:
                self._least, self._start = self.state.cost, layout

    def current(self) -> Layout:
        batches = self.plan.batches[self.plan.members["home"]]
        return Layout(batches["oven"].copy(), batches["position"].copy())

    def start(self) -> Layout | None:
        """Return the best plan or, while all have faults, the least bad."""
        best = Layout(self.best.oven.copy(), self.best.slot.copy())
        return best if self.tally.value < inf else self._start

    def anneal(self, temperature: float, steps: int, rises: Floats = _NO_SAMPLES) -> int:
        self.state.steps += _STEPS_A_CALL
        search = self.shop, self.plan, self.guide, self.near, self.best
        return annealing.anneal(*search, temperature, steps, rises)

    def first_plans(self) -> Iterator[None]:
        """Build plans by insertion, for several ideas of urgency. It yields after each slice."""
        problem, jobs, nothing = self.problem, self.shop.jobs, np.empty(0, np.int64)
        soon, late = (floats.costs_at(problem.costs, problem.earliest + t) for t in (0, self.span))
        by_area = jobs["base"] * (jobs["size"] + 1) / (late - soon + 1e-100)
        due = problem.due if np.isfinite(problem.due).any() else -soon
        pressure = (late - soon).sum() / self.span if problem.is_sum else len(jobs)
        for urgency in (due, jobs["release"], by_area, -jobs["base"]):
            order = np.lexsort((due, urgency, self.best.firm))
            for share in TIME_PRICES:
                annealing.load(self.shop, self.plan, nothing, nothing, nothing)
                price, placed = share * pressure / len(self.shop.ovens) + 1e-9, 0
                for k, some in enumerate(
                    np.array_split(order, 1 + len(order) * INSERTION_STEPS // SLICE)
                ):
                    if k:
                        yield
                    steps = INSERTION_STEPS
                    placed += _insert_jobs(self.shop, self.plan, some, problem.due, steps, price)
                if placed == len(order):
                    self.anneal(0.0, 0)
                    self.offer(self.current())
                yield

    def tidy(self, budget: Budget) -> None:
        """End the working plan's needless waits, and merge its batches, as far as floats tell."""
        holds = np.full(len(self.shop.jobs), tidying.FREE)
        tidying.tidy(
            self.problem.ticks, self.shop, self.plan, holds, budget, _fill_batches, np.array
        )
        self.anneal(0.0, 0)

    def rises(self, steps: int) -> Floats:
        """Go downhill from the best plan for a while, and measure the moves that would go up."""
        rises = np.empty(2000)
        self.tally.makespan_price, self.state.overfill_price = 0.0, self.fault
        self.offer(self.start())
        self.anneal(0.0, steps)
        rises = rises[: self.anneal(0.0, steps, rises)]
        return rises[rises < self.fault / 1000] if (rises < self.fault / 1000).any() else rises

    def _done_by_clock(self, began: float) -> float:
        """Return how far a run must be by the `clock`. That outruns the steps on a slow machine."""
        seconds, limit = self.clock
        return 1.25 * (seconds - began) / max(limit - began, 1e-9) - 0.22

    def run(self, number: int, length: int) -> Iterator[None]:
        """Cool from the best plan over this many steps. It yields after each slice."""
        jobs, tally, stop = len(self.shop.jobs), self.tally, self.steps + length
        tally.margin = tally.margin or self.span / jobs
        rises = self.rises(min(length // 40, 1_000_000))
        yield
        small, usual = np.quantile(
            rises if len(rises) else [1e-9 * self.fault], [SMALL_RISE, USUAL_RISE]
        )
        tally.margin, self.state.overfill_price = MARGIN * small, OVERFILL_PRICE * small
        tally.makespan_price = MAKESPAN_PRICE * small * jobs / self.span / len(self.shop.ovens)
        # A run too short for its size must stay cool, or it would lose the start and not recover.
        coolness = min(1.0, length / (FULL_RUN * max(jobs, 10) ** 3)) ** COOLNESS
        cold = COLD * small * coolness
        hot = max(HOT[number % len(HOT)] * small * coolness, LEAST_HOT * usual, cold)
        begun, began = self.steps, self.clock[0]
        steps = min(max(length // 200, 10_000), 400_000) + 20 * jobs
        while (
            done := max((self.steps - begun) / max(stop - begun, 1), self._done_by_clock(began))
        ) < 1:
            overfull = OVERFULL_SHARE * min(1.0, 20 * (1 - done))
            self.slice(hot * (cold / hot) ** done, steps, overfull)
            yield
        self.state.overfill_price = self.fault
        self.offer(self.current())

    def slice(self, temperature: float, steps: int, overfull: float) -> None:
        """Anneal, and steer the price of overfilling so that this share of the plans do it."""
        state, tally = self.state, self.tally
        tally.tried = tally.tried_overfull = 0
        self.anneal(temperature, steps)
        too_often = tally.tried_overfull > overfull * tally.tried
        state.overfill_price = min(
            state.overfill_price * (1.2 if too_often else 1 / 1.1), self.fault
        )


def _guide(problem: Problem, seed: int) -> Guide:
    jobs, costs, generator = problem.shop.jobs, problem.costs, record(fields(unsigned="bits"))
    generator.bits = int(random.Random(seed).random() * 2**53)
    offset = np.bincount(
        floats.owners(costs), costs.constant, len(jobs)
    )  # Lateness has its due date here.
    keys = (jobs["length"], jobs["family"]), (-offset, problem.due, jobs["family"])
    alike = np.array([*map(np.lexsort, keys)])
    rows = np.zeros((len(problem.shop.ovens), len(jobs) + 2), np.int32)
    return Guide(generator, rows, alike, np.argsort(alike), problem.earliest, problem.due)


def _with_overtime(shop: Shop) -> Shop:
    """Return the shop with each oven's last window open for overtime.

    A batch that is ready within rounding of when a window shuts is most likely ready just then, so
    here it misses the window.
    """
    machine, ovens, last = shop.machine, shop.ovens.copy(), shop.ovens["last_window"]
    ovens["closes"] = closes = np.where(last > ovens["first_window"], machine.limits[last - 1], 0.0)
    opens, credits = machine.opens.copy(), machine.credits.copy()
    opens[last] = closes * (1 + 1e-9) + 1e-9
    credits[last] = np.where(closes > 0, credits[last - 1], 0.0)
    shuts = machine.shuts * (1 - shop.rounding)
    return shop._replace(
        ovens=ovens, machine=machine._replace(opens=opens, shuts=shuts, credits=credits)
    )


def _energies(costs: Costs, is_sum: bool, firm: Floats, miss: float, per_delay: float) -> Costs:
    """Return each job's cost or, for a maximum, a line for its deadline. A firm job has one more."""
    count, held = len(firm), np.flatnonzero(firm < inf)
    if not is_sum:
        costs = Costs(np.arange(count + 1), np.full(count, inf), np.ones(count), np.zeros(count))
    extra = firm[held], np.full(len(held), per_delay), miss - per_delay * firm[held]
    lines = (
        np.insert(old, costs.first[held + 1], new)
        for old, new in zip(costs[1:], extra, strict=True)
    )
    return Costs(costs.first + np.append(0, np.cumsum(firm < inf)), *lines)
