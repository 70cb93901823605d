"""Find the pairs of end and cost that no other pair beats in both, in floats."""

import numpy as np

from pbsched.solvers.jit import jit
from pbsched.solvers.kernel.floats import Floats, Ints


@jit
def undominated(end: Floats, cost: Floats) -> Ints:
    """Return the indices of the pairs that no other beats in both, earliest first."""
    count, earliest, latest = len(end), np.inf, 0.0
    for k in range(count):
        earliest, latest = min(earliest, end[k]), max(latest, end[k])
    # Most pairs lose to the cheapest of their own or an earlier bucket, and need no sorting.
    buckets = count // 4 + 1
    scale = (buckets - 1) / max(latest - earliest, 1e-290)
    least, least_end, before = np.empty(buckets), np.empty(buckets), np.empty(buckets)
    least[:] = np.inf
    for k in range(count):
        b = int((end[k] - earliest) * scale)
        if cost[k] < least[b] or (cost[k] == least[b] and end[k] < least_end[b]):
            least[b], least_end[b] = cost[k], end[k]
    before[0] = np.inf
    for b in range(1, buckets):
        before[b] = min(before[b - 1], least[b - 1])
    order, kept = np.empty(count, np.int64), 0
    for k in range(count):
        b = int((end[k] - earliest) * scale)
        if cost[k] < before[b] and end[k] <= least_end[b]:
            order[kept] = k
            kept += 1
    gap = 1
    while gap * 3 < kept:
        gap = gap * 3 + 1
    while gap:  # Shell sort, which compiles in a fraction of the time of NumPy's.
        for i in range(gap, kept):
            k, j = order[i], i
            while j >= gap and end[order[j - gap]] > end[k]:
                order[j] = order[j - gap]
                j -= gap
            order[j] = k
        gap //= 3
    front = 0
    for i in range(kept):
        k = order[i]
        if front == 0 or cost[k] < cost[order[front - 1]]:
            if front and end[k] == end[order[front - 1]]:
                front -= 1
            order[front] = k
            front += 1
    return order[:front]
