"""Cool searches that know an earlier plan, or that price time in hand, over a run of set length.

Several searches cool side by side, each on a core. Their steps are counted, so the plan repeats.
"""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.heuristics.local_search import LocalSearch, by_clock

_SLICES = 60  # A run has this many parts, each at one temperature.
_LENIENT = 0.8  # The share of a run in which batches may be overfull.


def cool(
    hot: dict[LocalSearch, float],
    cold: float,
    steps: int,
    prices: tuple[float, float],
    budget: Budget,
    fewest: float = -1,
) -> None:
    """Cool each search from its temperature in `hot` down to `cold`, over this many `steps`.

    If time is short, the clock sets the pace. A job that is moved from the earlier plan costs the
    temperature times a factor, or the user's `move_cost` if that is more. The factor goes from the
    first of the `prices` to the second. The run ends early once a search's best plan moves only the
    `fewest` jobs.
    """
    began, done = budget.seconds, 0.0
    first, *others = hot

    def advance(search: LocalSearch) -> None:
        temperature, terms = hot[search] * (cold / hot[search]) ** done, search.near.terms
        terms.price = max(terms.move_cost, temperature * np.interp(done, (0, 1), prices))
        search.slice(temperature, steps // _SLICES, leniency=done < _LENIENT)

    with ThreadPoolExecutor(len(hot)) as pool, suppress(Stop):
        while done < 1:
            budget.tick(done)
            beside = pool.map(advance, others)
            advance(first)
            list(beside)
            if any(search.tally.tie <= fewest for search in hot):
                break
            done = max(done + 1 / _SLICES, by_clock(began, budget.seconds, budget.limit))
