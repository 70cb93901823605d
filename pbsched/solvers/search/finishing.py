"""Anneal with a price on time in hand: to break ties after a solve, or to revise a plan in use.

Time in hand is how long before its due date an order ends. `solvers/time_in_hand.py` prices it.
"""

import numpy as np

from pbsched.model import Schedule
from pbsched.solvers.heuristics.distance import Ranking
from pbsched.solvers.heuristics.local_search import OVERFILL_PRICE, STEPS_A_SECOND, LocalSearch
from pbsched.solvers.jit import off_the_clock
from pbsched.solvers.kernel.arrays import Layout
from pbsched.solvers.kernel.floats import Costs
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.revision import UPSET
from pbsched.solvers.search.cooling import cool
from pbsched.solvers.task import Task
from pbsched.solvers.time_in_hand import TimeInHand

TIE_BREAK = 1e-5  # What time in hand is worth where it only breaks ties.
# Temperatures are shares of what an order costs that is one batch late.
HOT, COLD = 0.03, 0.0003
REVISING_HOT = 0.3, 0.03  # From the current plan, and from the best one found.
PRICE = 1.0  # While a search is hot, a move costs at least this many temperatures.
FULL_RUN = 20_000  # The steps of a run that is long enough, over the number of jobs squared.


def with_time_in_hand(
    task: Task, problem: Problem, layout: Layout, value: float, steps: int
) -> Layout:
    """Return a plan that has no more than this one's `value`, and more time in hand."""
    in_hand = TimeInHand(task.instance, task.goal)
    lines, unit = _lines(problem.ticks, in_hand, TIE_BREAK), in_hand.lateness * in_hand.stride
    searches = [_search(problem, 2 * task.seed + k, lines, value) for k in (0, 1)]
    for search in searches:
        search.offer(layout)
    hot, cold = HOT * unit * TIE_BREAK, COLD * unit * TIE_BREAK
    _cool(task, searches, [hot, hot / 4], cold, steps, price=0.0)
    return min(searches, key=lambda search: search.best_rank).start() or layout


def revised(
    task: Task, ticks: Ticks, best: Schedule, optimum: Schedule, ranking: Ranking
) -> Schedule:
    """Return a plan that ranks no worse than `best`, on the terms of the ranking's revision.

    Those weigh the value and the time in hand against the jobs that are moved. One search begins at
    the plan in use, and one at the `optimum`, which has the best value found.
    """
    assert ranking.revision
    announced, in_hand = ranking.revision
    problem, start, unit = Problem(ticks), task.start(), in_hand.lateness * in_hand.stride
    lines, searches = _lines(ticks, in_hand, 1.0), []
    for k, first in enumerate([start or best, optimum]):
        search = _search(problem, 2 * task.seed + k, lines, float(ranking.value(first)))
        search.stay_near(ranking.rows, float(ranking.move_cost))
        terms = search.near.terms
        # No value is good enough to stop at, so every gain in it counts.
        terms.target, terms.price = -np.inf, terms.move_cost
        terms.upset, terms.tolerance = UPSET, float(announced.tolerance)
        for name, time in announced.next_shift.items():
            if name in ticks.number:
                search.near.start[ticks.number[name]] = time
        with off_the_clock(task.budget):
            search.offer(problem.layout(first))
        searches.append(search)
    steps = int(task.search_effort * STEPS_A_SECOND)
    _cool(task, searches, [share * unit for share in REVISING_HOT], COLD * unit, steps, PRICE)
    searches.sort(key=lambda search: search.best_rank)
    # Under a maximum each search kept within a value of its own, so their ranks do not compare.
    for search in searches[: 1 if problem.is_sum else 2]:
        if found := problem.scored(search.start()):
            best = min(best, ranking.tidied(found, task.budget), found, key=ranking.rank)
    return best


def _lines(ticks: Ticks, in_hand: TimeInHand, worth: float) -> Costs:
    """Return the price of time in hand, times its `worth`, for each job that pays for an order."""
    slopes = [
        in_hand.slopes(job) if pays else []
        for job, pays in zip(ticks.jobs, ticks.pays, strict=True)
    ]
    since, slope = np.array([line for own in slopes for line in own]).T
    first = np.cumsum([0, *map(len, slopes)])
    return Costs(first, since.copy(), worth * slope, -worth * slope * since)


def _search(problem: Problem, seed: int, lines: Costs, value: float) -> LocalSearch:
    """Return a search that lowers the costs and the `lines`. A maximum stays within this value."""
    search = LocalSearch(problem, seed, lines)
    if not problem.is_sum:
        search.keep_within(value)
    return search


def _cool(
    task: Task, searches: list[LocalSearch], hot: list[float], cold: float, steps: int, price: float
) -> None:
    """Cool each search from its own temperature, for no longer than a full run."""
    heats = dict(zip(searches, hot, strict=True))
    for search, heat in heats.items():
        search.state.overfill_price = OVERFILL_PRICE * heat
    length = min(steps, FULL_RUN * len(searches[0].guide.free) ** 2)
    cool(heats, cold, length, (price, price), task.budget)
