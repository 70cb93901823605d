"""Come nearer to an earlier plan in a large shop, by annealing with a price on each job moved.

Runs begin in turn at the earlier plan, which must come down to the best value, and at the best
plan, which must come nearer. The search's price for a job moved falls with the temperature, though
in a sum never below the user's `move_cost`. Without that, in the end it only breaks ties.
"""

from math import inf

import numpy as np

from pbsched.model import Schedule
from pbsched.solvers.heuristics.distance import Ranking
from pbsched.solvers.heuristics.local_search import (
    OVERFILL_PRICE,
    ROUNDING,
    STEPS_A_SECOND,
    LocalSearch,
)
from pbsched.solvers.jit import off_the_clock
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.result import names_of
from pbsched.solvers.search.cooling import cool
from pbsched.solvers.task import Task

# For each run: whether it begins at the earlier plan, and its first temperature. Temperatures are
# in *small rises*: what a slightly worse move costs, as `LocalSearch.measure_rises` finds it.
# In a sum, the first temperature counts the `move_cost` as a part of the small rise.
RUNS = ((True, 0.3), (False, 0.03), (True, 0.1), (True, 1.0), (False, 0.3)) * 2
COLD = 0.003  # The last temperature of each run.
PRICES = 3.0, 10.0  # Of a job moved, in temperatures: at the start of a run, and at its end.
# The effort, as a share of the main search's. The second holds where the earlier plan is as good as
# the best, so that only its needless waits are left to mend.
EFFORT, MENDING = 0.5, 0.125
FULL_RUN = 3000  # The steps of a run that is long enough, over the number of jobs squared.


def search(
    task: Task, ticks: Ticks, best: Schedule, optimum: Schedule, ranking: Ranking
) -> Schedule:
    """Return a plan that ranks no worse than `best`. The `optimum` has the best value found.

    The task's start is the earlier plan, adapted to this scenario. No plan is taken to move fewer
    jobs than that, so without a `move_cost` the search ends once it has matched it.
    """
    budget, start, jobs, priced = task.budget, task.start(), len(ticks.jobs), ranking.move_cost > 0
    fewest = ranking.moved(names_of(start)) if start else 0
    above = ranking.value(start or optimum) - ranking.optimum
    mending = start and not start.missed and not above and start.overwait <= best.overwait
    steps = int(task.search_effort * STEPS_A_SECOND * (MENDING if mending else EFFORT))
    runs = RUNS if steps > len(RUNS) * 30 * jobs**2 or priced else RUNS[:2]
    length = min(steps // len(runs), FULL_RUN * jobs**2)
    problem = Problem(ticks)
    if ranking.by_makespan and not priced:  # The makespan that is promised is a firm date.
        firm = problem.shop.jobs["firm"]
        np.minimum(firm, float(best.makespan) * (1 + ROUNDING), out=firm)
    annealer = LocalSearch(problem, task.seed)
    annealer.stay_near(ranking.rows, float(ranking.move_cost) if problem.is_sum else 0.0)
    terms, state = annealer.near.terms, annealer.state
    for number, (afresh, heat) in enumerate(runs):
        if (not priced and ranking.moved(names_of(best)) <= fewest) or budget.left <= 0:
            break
        if not problem.is_sum:
            # A maximum is flat in most moves, so the search cannot weigh it against the jobs moved.
            # With a `move_cost`, each run therefore allows a higher maximum than the last.
            more = above * number / len(runs) if priced else 0
            annealer.keep_within(float(ranking.optimum + more))
        kept = problem.layout(optimum if priced else best)
        if number == 0:
            with off_the_clock(budget):
                annealer.offer(kept)
                # Any value up to this plan's is good enough. The search's cost also has a price on
                # passing longest waits, which is no part of the value.
                terms.target = state.cost + ROUNDING * (abs(state.cost) + 1)
                terms.target -= state.overwait_price * float(best.overwait) * (1 - ROUNDING)
                small, _ = annealer.measure_rises(length // 20)
        # Forget the last run's best plan, so that `kept` is the one to beat.
        terms.price, annealer.tally.value = small, inf
        annealer.offer(kept)
        to_beat, scale = annealer.best_rank, small + terms.move_cost
        state.overfill_price = OVERFILL_PRICE * scale
        if afresh and start:
            annealer.offer(problem.layout(start))
        hot = {annealer: heat * scale}
        cool(hot, COLD * small, length, PRICES, budget, -1 if priced else fewest)
        if annealer.best_rank < to_beat and (found := problem.scored(annealer.start())):
            best = min(best, ranking.tidied(found, budget), key=ranking.rank)
    return best
