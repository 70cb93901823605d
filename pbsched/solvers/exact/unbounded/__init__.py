"""Solve the paper's model with firm due dates, by the exact method that suits the instance.

The oven is *unbounded*: a batch takes any number of jobs. Jobs of equal length form a *stage*, and
the stages are numbered from 1, shortest first. A plan is its *cuts*, the stages at which its
batches close. So [2, 5] runs stages 1 and 2, and then 3 to 5. docs/methods/fast.md has the methods.
"""

import sys
from fractions import Fraction
from math import inf

from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.exact.unbounded import labels, threshold
from pbsched.solvers.exact.unbounded.cutting import Cutting
from pbsched.solvers.kernel.ticks import Ticks

# Up to this many stages, plain Python does without the compiler, unless it needs more than
# SMALL_WORK label extensions (about a second). Both paths give the very same plan there.
SMALL = 120
SMALL_WORK = 1_000_000
TINY = 24  # Plain Python is quicker even than loops that are already compiled.


def solve(ticks: Ticks, budget: Budget, epsilon: Fraction) -> Cutting:
    """Return the best plan, or one within 1 + epsilon, or the proof that there is none.

    The first of these cases counts.

        A user's cost function, which has no `lines`       exact labels
        A maximum                                          the threshold search
        A sum in which every job can have its least cost   one test of that search
        A sum of few stages (see SMALL and TINY)           exact labels, unless they take too long
        Any other sum                                      compiled refinement
    """
    earliest = threshold.meet(ticks, ticks.stage_firm)
    if earliest is None:
        return Cutting(threshold.METHOD, [], proven=True)
    if not ticks.lines:
        return labels.solve(ticks, earliest, budget, epsilon)
    if not ticks.objective.is_sum:
        return threshold.solve(ticks, earliest, budget)
    floors = [lines[0][2] for lines in ticks.lines]
    if free_of_cost := threshold.meet_limits(ticks, floors):
        return Cutting(threshold.METHOD, free_of_cost, proven=True)
    small = ticks.stages <= SMALL
    if small and (ticks.stages <= TINY or epsilon or not _compiled()):
        found = labels.solve(ticks, earliest, budget, epsilon, inf if epsilon else SMALL_WORK)
        if not found.note or epsilon or budget.left <= 0:  # A note says that it was cut short.
            return found
    try:
        budget.tick()
    except Stop as stop:
        return Cutting(labels.METHOD, earliest, bound=ticks.value(ticks.alone()), note=str(stop))
    with budget.loading("unbounded"):
        from pbsched.solvers import jit
        from pbsched.solvers.exact.unbounded import refinement
    with jit.off_the_clock(budget):
        return refinement.solve(ticks, earliest, budget, epsilon, sure=small)


def _compiled() -> bool:
    """Return whether this process has the compiled passes ready."""
    passes = sys.modules.get("pbsched.solvers.exact.unbounded.passes")
    return bool(passes and passes.backward.signatures)
