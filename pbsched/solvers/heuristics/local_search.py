"""A `LocalSearch` is one annealer, with its first plans, its runs and the best plan so far.

Work is counted in steps, not seconds, so the same input, seed and effort give the same plan.

A *run* cools once from hot to cold, in *slices* that each have one temperature. Temperatures and
prices are measured in the *rises* of the plan at hand, which are what its worsening moves cost.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from math import ceil, inf

import numpy as np

from pbsched.solvers.budget import Budget
from pbsched.solvers.heuristics import annealing, insertion, moves, recreation, tidying
from pbsched.solvers.heuristics.fitting import LATE
from pbsched.solvers.heuristics.guide import Generator, Guide, Removed
from pbsched.solvers.heuristics.nearness import no_nearness
from pbsched.solvers.jit import SLICE, jit_no_arrays, record, record_array
from pbsched.solvers.kernel.arrays import Layout, layout_of
from pbsched.solvers.kernel.floats import Costs, Floats, costs_at, deadlines, joined, owners
from pbsched.solvers.kernel.plan import empty_plan
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.retiming import in_turn
from pbsched.solvers.kernel.routes import begun_first
from pbsched.solvers.kernel.shop import Shop
from pbsched.solvers.records import NONE, SIZE

# On each core. Somewhat under what the machine in docs/methods/benchmarks.md does.
STEPS_A_SECOND = 85_000_000
FULL_RUN = 50  # The steps of a run that is long enough, over the number of jobs cubed.
# A small and a usual rise are these quantiles of the rises from a good plan.
SMALL_RISE, USUAL_RISE = 0.1, 0.8
# In small rises: the first temperature of each run in turn, the last of all runs, how far below the
# best value a maximum aims, and the price of one job's share of the makespan.
HOT, COLD, MARGIN, MAKESPAN_PRICE = (2.5, 0.8, 5.0, 1.2), 0.1, 0.1, 0.05
LEAST_HOT = 0.15  # The least first temperature, in usual rises.
COOLNESS = 1 / 3  # A run of the share x of a full one has its temperatures times x to this power.
# Where orders have steps: the least first and last temperature, as multiples of a search's
# `delay_cost`. A run is that hot from a length of STEPS_FULL_RUN times the number of jobs squared.
STEPS_HOT, STEPS_COLD, STEPS_FULL_RUN = 4.0, 0.15, 1000
# The price of overfilling begins at this many small rises. It is then steered so that this share of
# the moves begin at a plan with an overfull batch.
OVERFILL_PRICE, OVERFULL_SHARE = 30, 0.8
# What it costs to pass longest waits by as long as all the work takes, as a share of `fault`.
OVERWAIT_PRICE = 0.3
INSERTION_STEPS = 1000  # For each job of a first plan.
ROUNDING = 1e-12  # Of a value or a time, what floats may be out by.
_STEPS_A_CALL = 4000  # The work that is counted for each call of the compiled loop.
_NO_SAMPLES = np.empty(0)
_insert_jobs: Callable[..., None] = jit_no_arrays(insertion.insert_jobs)
_fill_batches = jit_no_arrays(tidying.fill_batches)


class LocalSearch:
    """A local search improves a working plan by annealing, and keeps the best plan that it meets.

    Its `shop` is the problem's, with room for overtime and the costs that the search lowers.

    The `span` is about how long the work takes. The `clock` is the seconds used and allowed. With
    steps, `delay_cost` is about what it costs to delay an order by one batch. The jobs pay the
    lines in `more` beside their costs. `fault` is the price of a missed firm date, and the other
    faults are priced from it.
    """

    def __init__(self, problem: Problem, seed: int, more: Costs | None = None) -> None:
        shop, costs, count = problem.shop, problem.costs, len(problem.earliest)
        self.problem, self.clock, self.guide = problem, (0.0, inf), _guide(problem, seed)
        self.plan, self.near = empty_plan(shop, count, record_array), no_nearness(count)
        self.state, self.tally = self.plan.state, record(annealing.Tally)
        self.tally.is_sum, self.tally.step = problem.is_sum, float(problem.step)
        self.tally.overwait = self.tally.value = self.tally.tie = self._least = inf
        firm, (oven, slot) = shop.jobs["firm"].copy(), np.zeros((2, count), np.int64)
        self.best = annealing.Best(self.tally, oven, slot, costs, firm)
        work = shop.jobs["base"].sum() / len(shop.ovens)
        self.span = span = max(work, 1e-12 * problem.earliest.max()) or 1.0
        # No fault is worth its while: each costs far more than any plan can save.
        late = np.full(count, costs.after.max(initial=problem.earliest.max()) + span)
        stake = (costs_at(costs, late) - costs_at(costs, problem.earliest)).sum()
        orders = problem.ticks.instance.orders
        later = costs_at(costs, late + span) - costs_at(costs, late)
        self.delay_cost = later.sum() / len(orders.groups) * self.guide.stride / span
        if not (orders.has_steps and problem.is_sum):
            self.delay_cost = 0.0
        self.state.money_price = LATE * self.guide.stride / (self.delay_cost or inf)
        stake += shop.ovens["running"].max() * span + shop.setup_cost.max() * count
        self.fault = 10 * ((stake or 1.0) if problem.is_sum else count * span)
        self.state.overtime_price, self.state.overfill_price = self.fault * count / span, self.fault
        self.tally.aside_price = 10 * self.fault
        self.state.overwait_price = OVERWAIT_PRICE * self.fault / span
        lines = _energies(costs, problem.is_sum, firm, self.fault, self.state.overtime_price)
        lines = lines if more is None else joined(lines, more)
        # The kernel always adds the costs up here, also those of a maximum's deadlines.
        self.shop = _with_overtime(shop)._replace(jobs=shop.jobs.copy(), costs=lines, is_sum=True)
        self._start: Layout | None = None

    @property
    def steps(self) -> int:
        """The work so far."""
        return int(self.state.steps)

    @property
    def best_rank(self) -> tuple[float, float, float]:
        """The best plan's overwait, value and tie-break, of which lower is better."""
        return self.tally.overwait, self.tally.value, self.tally.tie

    def offer(self, layout: Layout | None) -> None:
        """Make this the working plan. It is kept if it is the best, or the least bad so far."""
        if layout and self._load(layout):
            self.anneal(0.0, 0)
            cost = self.state.cost + self.tally.aside_price * self.state.unplaced
            if self._start is None or cost < self._least:
                self._least, self._start = cost, layout

    def _load(self, layout: Layout) -> bool:
        """Make this the working plan, without the jobs that have no oven, if it can be timed."""
        order, placed = np.lexsort(layout[::-1]), np.count_nonzero(layout.oven != NONE)
        if self.shop.routes:
            batches = in_turn(self.shop.routes, layout.rows(self.problem.ticks))
            order = np.array([job for _, jobs in batches for job in jobs], np.int64)
        order = order[layout.oven[order] != NONE]
        return len(order) == placed and annealing.load(self.shop, self.plan, order, *layout)

    def current(self) -> Layout:
        """Return the working plan as it is now."""
        homes = self.plan.members["home"]
        batches = self.plan.batches[homes]
        return Layout(np.where(homes == NONE, NONE, batches["oven"]), batches["position"].copy())

    def start(self) -> Layout | None:
        """Return the best plan or, while all have faults, the least bad."""
        best = Layout(self.best.oven.copy(), self.best.slot.copy())
        return best if self.tally.value < inf else self._start

    def anneal(self, temperature: float, steps: int, rises: Floats = _NO_SAMPLES) -> int:
        """Try moves for this many steps at one temperature, as `annealing.anneal` does."""
        self.state.steps += _STEPS_A_CALL
        search = self.shop, self.plan, self.guide, self.near, self.best
        return annealing.anneal(*search, temperature, steps, rises)

    def set_deadlines(self, times: Floats) -> None:
        """Under a maximum, make each job cost the time by which it passes its own of these."""
        lines = self.shop.costs
        lines.after[lines.first[:-1]], lines.constant[lines.first[:-1]] = times, -times

    def keep_within(self, most: float) -> None:
        """Under a maximum, take any plan in which no job costs more, and rank those as a sum."""
        times = deadlines(self.best.costs, most + ROUNDING * abs(most))
        self.set_deadlines(times)
        self.shop.jobs["firm"], self.tally.is_sum = np.minimum(times, self.best.firm), True

    def stay_near(self, rows: Sequence[Sequence[Sequence[str]]], move_cost: float) -> None:
        """Count the jobs moved from an earlier plan, whose batches by oven are the `rows`."""
        number, near, guide = self.problem.ticks.number, self.near, self.guide
        old = ((k, batch) for k, row in enumerate(rows) for batch in row if number.keys() & batch)
        for place, (oven, batch) in enumerate(old, 1):
            jobs = [number[name] for name in batch if name in number]
            near.oven[jobs], near.batch[jobs] = oven, place
        # A job looks for partners among those that it ran with, in place of those due about then.
        guide.alike[1] = np.argsort(near.batch, kind="stable")
        guide.place[1] = np.argsort(guide.alike[1])
        near.terms.move_cost = move_cost

    def first_plans(self) -> Iterator[None]:
        """Insert the jobs, for several ideas of urgency. It yields after each slice."""
        problem, jobs, routes = self.problem, self.shop.jobs, self.shop.routes
        locked = layout_of(problem.ticks, problem.ticks.locked)
        soon, late = (costs_at(problem.costs, problem.earliest + t) for t in (0, self.span))
        # The oven's time and room that a job takes, over what it costs to delay it.
        by_area = jobs["base"] * (jobs["amounts"][:, SIZE] + 1) / (late - soon + 1e-100)
        ideal = deadlines(problem.costs, soon.max())  # No maximum is below every job's least cost.
        due = problem.due if problem.is_sum else np.minimum(ideal, self.best.firm)
        for urgency in (due, by_area, -jobs["base"], jobs["release"]):
            # The last key counts first: firm dates, then the urgency, then the due date.
            order = np.lexsort((due, urgency, self.best.firm))
            self._load(locked)
            if not problem.is_sum:
                self.set_deadlines(ideal)
                jobs["firm"] = self.best.firm
            order = np.array(begun_first(routes, order)) if routes else order
            for some in np.array_split(order, ceil(len(order) * INSERTION_STEPS / SLICE)):
                if some[0] != order[0]:
                    yield
                _insert_jobs(self.shop, self.plan, some, due, INSERTION_STEPS)
            if routes or not self.state.unplaced:  # Only the moves with routes can complete a plan.
                self.anneal(0.0, 0)
                self.offer(self.current())
            yield

    def tidy(self, budget: Budget) -> None:
        """End the working plan's needless waits, and merge its batches, as far as floats tell."""
        ticks, holds = self.problem.ticks, [tidying.FREE] * len(self.shop.jobs)
        tidying.tidy(ticks, self.shop, self.plan, holds, budget, _fill_batches, np.array)
        self.anneal(0.0, 0)

    def measure_rises(self, steps: int) -> Floats:
        """Go downhill from the best plan for a while, and return a small and a usual rise there."""
        rises = np.empty(2000)
        self.tally.makespan_price, self.state.overfill_price = 0.0, self.fault
        self.offer(self.start())
        self.anneal(0.0, steps)
        rises = rises[: self.anneal(0.0, steps, rises)]
        # Leave out the moves that add a fault, unless there are no others.
        rises = rises[rises < self.fault / 1000] if (rises < self.fault / 1000).any() else rises
        return np.quantile(rises if len(rises) else [1e-6 * self.fault], [SMALL_RISE, USUAL_RISE])

    def run(self, number: int, length: int) -> Iterator[None]:
        """Cool from the best plan over this many steps. It yields after each slice.

        The run's `number` chooses its first temperature from HOT.
        """
        jobs, tally, stop = len(self.shop.jobs), self.tally, self.steps + length
        tally.margin = tally.margin or self.span / jobs
        small, usual = self.measure_rises(min(length // 40, 1_000_000))
        yield
        tally.margin, self.state.overfill_price = MARGIN * small, OVERFILL_PRICE * small
        tally.makespan_price = MAKESPAN_PRICE * small * jobs / self.span / len(self.shop.ovens)
        # A run too short for its size must stay cool, or it would lose the start and not recover.
        coolness = min(1.0, length / (FULL_RUN * max(jobs, 10) ** 3)) ** COOLNESS
        cold = COLD * small * coolness
        hot = max(HOT[number % len(HOT)] * small * coolness, LEAST_HOT * usual, cold)
        if self.delay_cost:  # Steps hold each other in place, so a run must begin hotter.
            heat = self.delay_cost * min(1.0, length / (STEPS_FULL_RUN * jobs**2)) ** 0.5
            hot, cold = max(hot, STEPS_HOT * heat), max(cold, STEPS_COLD * heat)
        begun, began, done = self.steps, self.clock[0], 0.0
        while done < 1:
            steps = min(max(length // 200, 10_000), 400_000) + 20 * jobs
            self.slice(hot * (cold / hot) ** done, steps, min(1.0, 20 * (1 - done)))
            yield
            done = max((self.steps - begun) / max(stop - begun, 1), by_clock(began, *self.clock))
        self.state.overfill_price = self.fault
        self.offer(self.current())

    def slice(self, temperature: float, steps: int, leniency: float) -> None:
        """Anneal at one temperature, and then steer the price of overfilling.

        It aims for `leniency` times OVERFULL_SHARE of the moves to begin at an overfull plan.
        """
        state, tally = self.state, self.tally
        tally.tried = tally.tried_overfull = 0
        self.anneal(temperature, steps)
        factor = 1.2 if tally.tried_overfull > leniency * OVERFULL_SHARE * tally.tried else 1 / 1.1
        state.overfill_price = min(state.overfill_price * factor, self.fault)


def by_clock(began: float, now: float, limit: float) -> float:
    """Return the share of a run that must be done by now, if it is to end cold within the limit.

    It starts below 0, and reaches 1 just before the limit. So it overtakes the share of the steps
    that are done only on a slow machine.
    """
    return 1.25 * (now - began) / max(limit - began, 1e-9) - 0.22


def _guide(problem: Problem, seed: int) -> Guide:
    """Return the tables from which the moves on this problem draw."""
    jobs, costs, generator = problem.shop.jobs, problem.costs, record(Generator)
    generator.bits = np.uint64(random.Random(seed).random() * 2**53)
    # Under `max_lateness` a job's due date shows only in the constant of its cost.
    offset = np.bincount(owners(costs), costs.constant, len(jobs))
    keys = (jobs["length"], jobs["family"]), (-offset, problem.due, jobs["family"])
    alike = np.array([*map(np.lexsort, keys)])
    rows = np.zeros((len(problem.shop.ovens), len(jobs) + 2), np.int64)
    instance, times = problem.ticks.instance, (problem.earliest, problem.due)
    free = np.flatnonzero([job.name not in instance.lock_of for job in problem.ticks.jobs])
    wheel, stride = moves.wheel(problem.shop.routes), float(jobs["base"].mean())
    pool = record_array(Removed, 2 * recreation.MOST_JOBS + recreation.MOST_UNPLACED)
    return Guide(generator, rows, alike, np.argsort(alike), *times, free, wheel, stride, pool)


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
    machine = machine._replace(shuts=machine.shuts * (1 - shop.rounding))
    return shop._replace(ovens=ovens, machine=machine._replace(opens=opens, credits=credits))


def _energies(costs: Costs, is_sum: bool, firm: Floats, miss: float, per_delay: float) -> Costs:
    """Return the cost lines that the search lowers.

    In a sum they are the jobs' own. Under a maximum each job has one line instead, for the time
    past a deadline that is set later. A firm job has one more, by which it pays `miss` for being
    late, and `per_delay` for each unit of time that it is.
    """
    count, held = len(firm), np.flatnonzero(firm < inf)
    if not is_sum:
        costs = Costs(np.arange(count + 1), np.full(count, inf), np.ones(count), np.zeros(count))
    rising = np.full(len(held), per_delay)
    first = np.append(0, np.cumsum(firm < inf))
    return joined(costs, Costs(first, firm[held], rising, miss - per_delay * firm[held]))
