"""Which job can go first, where jobs run one at a time with no waits. The rules are Emmons's."""

from itertools import combinations
from math import inf

import numpy as np

from pbsched.solvers.kernel.floats import Floats
from pbsched.solvers.kernel.ticks import Line, Ticks


def shorter_first(ticks: Ticks) -> Floats:
    """[j, i], for i before j by length: from when on i's cost rises no slower than j's.

    [j, j] is until when j's cost does not rise. It is empty unless no two jobs can share a batch.
    """
    jobs, capacity = ticks.jobs, ticks.instance.shop[0].capacity
    alone = capacity is not None and sum(sorted(job.size for job in jobs)[:2]) > capacity
    if not alone or ticks.instance.uses("firm") or not ticks.timeline.is_endless:
        return np.empty((0, 0))
    found = np.full((len(jobs), len(jobs)), inf)
    for i, j in combinations(range(len(jobs)), 2):
        taken = [(after, -slope, -constant) for after, slope, constant in ticks.lines[j]]
        found[j, i] = _never_falls_from([*ticks.lines[i], *taken]) / ticks.unit * (1 + 1e-12)
    for j, lines in enumerate(ticks.lines):
        rises = [after for after, slope, constant in lines if slope or (constant and after >= 0)]
        found[j, j] = min(rises) / ticks.unit if rises else inf
    return found


def _never_falls_from(lines: list[Line]) -> float:
    """The time from which the sum of these lines does not fall."""
    since, total = 0.0, 0
    for time in sorted({after for after, _, _ in lines}):
        here = [(slope, constant) for after, slope, constant in lines if after == time]
        if total < 0 or (
            time >= 0 and sum(slope * time + constant for slope, constant in here) < 0
        ):
            since = time + 1
        total += sum(slope for slope, _ in here)
    return inf if total < 0 else since
