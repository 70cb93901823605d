"""Come nearer to an earlier plan in a large shop, by annealing with a price on each job moved.

Runs begin in turn at the earlier plan, which must come down to the best value, and at the best
plan, which must come nearer. Beside the user's own price, the search's falls with the temperature,
so that in the end it only breaks ties.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import inf

import numpy as np

from pbsched.model import Schedule
from pbsched.solvers.budget import Stop
from pbsched.solvers.heuristics.distance import Ranking
from pbsched.solvers.heuristics.local_search import (
    OVERFILL_PRICE,
    OVERFULL_SHARE,
    SMALL_RISE,
    STEPS_A_SECOND,
    LocalSearch,
)
from pbsched.solvers.jit import off_the_clock
from pbsched.solvers.kernel.arrays import layout_of
from pbsched.solvers.kernel.floats import Costs, deadlines
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.result import plan_in
from pbsched.solvers.task import Task

# For each run: whether it begins at the earlier plan, and its first temperature in small rises.
RUNS = ((True, 0.3), (False, 0.03), (True, 0.1), (True, 1.0), (False, 0.3)) * 2
COLD = 0.003
PRICES = 3.0, 10.0  # Of a job moved, in temperatures: at the start of a run, and at its end.
PER_WAIT = 0.8, 3.0  # What a needless wait costs then, in jobs moved.
# The effort, as a share of the search's own. It is less where the earlier plan is as good as the
# best, and lacks nothing but for its needless waits.
EFFORT, MENDING = 0.5, 0.125
# Watching for needless waits is slow. With more jobs than this, or more moves to spare, they are
# mended only after a run.
MOST_WATCHED, CLOSE = 200, 8
FULL_RUN = 3000  # The steps of a run that is long enough, over the number of jobs squared.
_SLICES = 60
_SLACK = 1e-12  # Of a value or a time, what floats may be out by.


def search(
    task: Task, ticks: Ticks, best: Schedule, ranking: Ranking, tidy: Callable[[Schedule], Schedule]
) -> Schedule:
    """Return a plan that ranks no worse than `best`. None is taken to be nearer than the start."""
    budget, start, jobs = task.budget, task.start() or best, len(ticks.jobs)
    least = ranking.moved(start) if task.start() else 0
    mending = start is not best and not start.missed and ranking.value(start) <= ranking.value(best)
    steps = int(task.search_effort * STEPS_A_SECOND * (MENDING if mending else EFFORT))
    runs = RUNS if steps > len(RUNS) * 30 * jobs**2 or ranking.move_cost else RUNS[:2]
    length, rank = min(steps // len(runs), FULL_RUN * jobs**2), ranking.rank(best)
    optimum, above = best, max(ranking.value(start) - ranking.value(best), Fraction(0))
    for number, (afresh, heat) in enumerate(runs):
        # A maximum has no slope to trade moves along, so each run allows it a little more.
        trading = bool(ranking.move_cost) and not task.goal.is_sum
        most = ranking.value(optimum) + above * trading * Fraction(number, len(runs))
        with off_the_clock(budget):
            if number == 0 or trading:
                annealer = _annealer(ticks, optimum, most, ranking, task.seed + number)
                rises = annealer.rises(length // 20)
                small = np.quantile(rises, SMALL_RISE) if len(rises) else 1e-6 * annealer.fault
        watching = jobs <= MOST_WATCHED and rank[2] <= least + CLOSE and not ranking.move_cost
        terms, tally = annealer.near.terms, annealer.tally
        terms.price, terms.per_wait, tally.value = small, float(watching), inf
        annealer.offer(layout_of(ticks, plan_in(optimum if trading else best)))
        to_beat = tally.value, tally.tie
        annealer.state.overfill_price = OVERFILL_PRICE * (small + terms.move_cost)
        annealer.offer(layout_of(ticks, plan_in(start)) if afresh else None)
        hot = heat * (small + terms.move_cost)
        with suppress(Stop):
            for done in np.arange(_SLICES) / _SLICES:
                temperature = hot * (COLD * small / hot) ** done
                terms.price = max(terms.move_cost, temperature * np.interp(done, (0, 1), PRICES))
                terms.per_wait = watching * np.interp(done, (0, 1), PER_WAIT)
                annealer.slice(temperature, length // _SLICES, OVERFULL_SHARE * (done < 0.8))
                budget.tick((number + done) / len(runs))
                if tally.tie <= least and not terms.move_cost:
                    break
        layout = annealer.start() if (tally.value, tally.tie) < to_beat else None
        if layout and (found := annealer.problem.scored(layout)):
            best = min(best, tidy(found), key=ranking.rank)
            rank = ranking.rank(best)
        if (rank[2] <= least and not ranking.move_cost) or budget.seconds >= budget.limit:
            break
    return best


def _annealer(
    ticks: Ticks, best: Schedule, most: Fraction, ranking: Ranking, seed: int
) -> LocalSearch:
    """Return a search at `best`, in which a maximum of `most` and a promised makespan are firm."""
    problem, count = Problem(ticks), len(ticks.jobs)
    firm = problem.shop.jobs["firm"]
    if ranking.by_makespan and not ranking.move_cost:
        np.minimum(firm, float(best.makespan) * (1 + _SLACK), out=firm)
    if not problem.is_sum:
        last = deadlines(problem.costs, float(most) + _SLACK * abs(float(most)))
        np.minimum(firm, last * (1 + _SLACK), out=firm)
        problem.is_sum, problem.costs = True, Costs(np.arange(count + 1), *np.zeros((3, count)))
        problem.due = np.minimum(problem.due, firm)
    annealer = LocalSearch(problem, seed)
    near, batches = annealer.near, ((k, b) for k, row in enumerate(ranking.rows) for b in row)
    for k, (oven, batch) in enumerate((k, b) for k, b in batches if ticks.number.keys() & b):
        jobs = [ticks.number[name] for name in batch if name in ticks.number]
        near.oven[jobs], near.batch[jobs] = oven, k + 1
    annealer.offer(layout_of(ticks, plan_in(best)))
    cost = annealer.state.cost
    near.terms.target = cost + _SLACK * abs(cost) + 1e-13 * annealer.fault
    near.terms.move_cost = float(ranking.move_cost) * ticks.objective.is_sum
    return annealer
