"""Find the pairs of end and cost that no other pair beats in both, in floats."""

import numpy as np

from pbsched.solvers.jit import jit
from pbsched.solvers.kernel.floats import Floats, Ints
from pbsched.solvers.records import NONE


@jit
def undominated(end: Floats, cost: Floats) -> Ints:
    """Return the indices of the pairs that no other beats in both, earliest first.

    The front so far is a linked list, which begins and ends at NONE. The pairs come in long runs of
    rising ends, so each run is merged into the list in one walk along it.
    """
    # NONE is -1, so the spare last entry holds the head of the list.
    following, at = np.empty(len(end) + 1, np.int64), NONE
    following[NONE] = NONE
    for k in range(len(end)):
        if k and end[k] <= end[k - 1]:
            at = NONE
        after = following[at]
        while after != NONE and (end[after], cost[after]) <= (end[k], cost[k]):
            at, after = after, following[after]
        if at == NONE or cost[k] < cost[at]:
            while after != NONE and cost[after] >= cost[k]:
                after = following[after]
            following[at], following[k] = k, after
    front, count, at = np.empty(len(end), np.int64), 0, following[NONE]
    while at != NONE:
        front[count], at = at, following[at]
        count += 1
    return front[:count]
