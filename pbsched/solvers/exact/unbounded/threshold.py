"""Solve a maximum of cost curves by the paper's threshold search, in linear time a test.

F(j), the earliest end of the first j stages with every deadline met, never falls as j grows. So
the best last batch is the longest one that meets its deadlines, and a cut that is too early for
stage j is too early for j + 1. One pointer and a sliding minimum replace DP1's inner loops.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from math import inf

from pbsched.model.times.timeline import NEVER
from pbsched.solvers.budget import BestSoFar, Budget, Stop
from pbsched.solvers.exact.unbounded.cutting import Cutting
from pbsched.solvers.kernel.ticks import ALWAYS, Line, Ticks

METHOD = "threshold search"


def meet(ticks: Ticks, deadlines: Sequence[float]) -> list[int] | None:
    """Return the cuts of the plan that meets each stage's deadline and ends earliest, or None.

    `deadlines[s]` is that of stage s, so the first entry is not read.
    """
    run, bases = ticks.timeline.run, ticks.stage_bases
    ends, previous, cut = [ticks.start], [0], 0
    tightest: deque[int] = deque()  # Stages after the cut, with rising deadlines.
    for stage in range(1, ticks.stages + 1):
        while tightest and deadlines[tightest[-1]] >= deadlines[stage]:
            tightest.pop()
        tightest.append(stage)
        # If the batch misses its tightest deadline, that stage must go in an earlier batch.
        while (end := run(ends[cut], bases[stage])[1]) > deadlines[tightest[0]]:
            cut = tightest.popleft()
            if cut == stage:
                return None
        if end == NEVER:
            return None
        ends.append(end)
        previous.append(cut)
    cuts = [ticks.stages]
    while previous[cuts[-1]]:
        cuts.append(previous[cuts[-1]])
    return cuts[::-1]


def _deadline(lines: list[Line], limit: int) -> float:
    """Return the last tick at which a job with these lines costs at most `limit`.

    It is infinite if the job never costs more, and below 0 if it always does.
    """
    slope = constant = 0
    for after, more_slope, more_constant in lines:
        if after != ALWAYS and slope * after + constant > limit:
            break
        slope += more_slope
        constant += more_constant
        since = after
    else:
        if not lines or (not slope and constant <= limit):
            return inf
    return max(since, (limit - constant) // slope) if slope else since


def meet_limits(ticks: Ticks, limits: Sequence[int]) -> list[int] | None:
    """Return what `meet` does, where no job may pass its limit of cost or miss a firm date."""
    last = ticks.least_by_stage(list(map(_deadline, ticks.lines, limits)))
    return meet(ticks, list(map(min, ticks.stage_firm, last)))


def solve(ticks: Ticks, cuts: list[int], budget: Budget) -> Cutting:
    """Return the optimal plan, by bisecting on the highest cost that any job may have.

    `cuts` is the valid plan that ends earliest. The optimum lies from `low` to `high`, which is the
    cost of the best plan so far. Costs are whole numbers here.
    """
    low, high = ticks.alone(), ticks.score(cuts)[0]
    span, misses = high - low, 0
    budget.follow(lambda: BestSoFar(ticks.value(high), ticks.value(low), ticks.plans(cuts)))
    try:
        while low < high:
            budget.tick(1 - (high - low) / span)
            # After a few misses in a row the best plan is likely optimal: ask for any better one.
            limit = high - 1 if misses == 3 else (low + high - 1) // 2
            if better := meet_limits(ticks, [limit] * len(ticks.jobs)):
                cuts, high, misses = better, ticks.score(better)[0], 0
            else:
                low, misses = limit + 1, misses + 1
    except Stop as stop:
        return Cutting(METHOD, cuts, bound=ticks.value(low), note=str(stop))
    return Cutting(METHOD, cuts, proven=True)


def frontier(ticks: Ticks, budget: Budget) -> Iterator[list[int]]:
    """Yield the earliest-ending plan under each threshold, from the highest down."""
    cuts = meet(ticks, ticks.stage_firm)
    while cuts:
        yield cuts
        budget.tick()
        cuts = meet_limits(ticks, [ticks.score(cuts)[0] - 1] * len(ticks.jobs))
