"""Rules that fix which job runs next, in one oven that can run its batches in any order."""

from itertools import combinations
from math import inf

import numpy as np

from pbsched.solvers import rules
from pbsched.solvers.kernel.floats import Floats, Ints
from pbsched.solvers.kernel.ticks import Line, Ticks


def _any_order_fits(ticks: Ticks) -> bool:
    """Return whether batches that fit in one order fit in every order, with no gap and no change.

    That needs one oven with no rate and no set-ups. It must have one window left, and each job must
    be released by the time that it can first start there. A batch that ends within the window's
    limit must also have started before the window shuts. That is not so where the last batch may
    run on unattended, or may be of no length and start just as the window shuts.
    """
    instance, line = ticks.instance, ticks.timeline
    windows = line.windows[line.window_at(ticks.start) :]
    if len(instance.shop) > 1 or instance.rate or rules.has_setups(instance) or len(windows) != 1:
        return False
    opens, shuts, limit, _ = windows[0]
    released = max(ticks.releases) <= max(ticks.start, opens)
    return released and (shuts == inf or limit < shuts + min(ticks.bases))


def deadline_order(ticks: Ticks, deadline: Floats) -> Ints:
    """Return the jobs from the earliest deadline on, or none if batches cannot run in that order.

    The batch with the earliest deadline can go first, by Jackson's rule, if any order fits. The
    caller must ask only about deadlines, since the exchange takes no account of costs.
    """
    order = np.lexsort((-np.arange(len(deadline)), deadline))
    return order if _any_order_fits(ticks) else order[:0]


def shorter_first(ticks: Ticks) -> Floats:
    """Return the table for Emmons's rules, which is empty where they do not hold.

    For i before j by length, [j, i] is the time from which i's cost rises no slower than j's. If j
    would end then or later, the two can change places. [j, j] is the time until which j's cost does
    not rise. If all jobs are done by then, j can run last.

    Both exchanges need that any order fits and that no two jobs can share a batch. They delay a
    job, so there must also be no firm date and no end to the window.
    """
    jobs, capacity = ticks.jobs, ticks.instance.shop[0].capacity
    alone = capacity is not None and sum(sorted(job.size for job in jobs)[:2]) > capacity
    may_delay = ticks.timeline.is_endless and not ticks.instance.uses("firm")
    if not (alone and may_delay and _any_order_fits(ticks)):
        return np.empty((0, 0))
    found = np.full((len(jobs), len(jobs)), inf)
    for i, j in combinations(range(len(jobs)), 2):
        # With j's lines negated, the sum is i's cost less j's.
        taken = [(after, -slope, -constant) for after, slope, constant in ticks.lines[j]]
        found[j, i] = _never_falls_from([*ticks.lines[i], *taken]) / ticks.unit * (1 + 1e-12)
    for j, lines in enumerate(ticks.lines):
        rises = [after for after, slope, constant in lines if slope or (constant and after >= 0)]
        found[j, j] = min(rises) / ticks.unit if rises else inf
    return found


def _never_falls_from(lines: list[Line]) -> float:
    """Return the time from which the sum of these lines does not fall."""
    since, total = 0.0, 0
    for time in sorted({after for after, _, _ in lines}):
        here = [(slope, constant) for after, slope, constant in lines if after == time]
        if total < 0 or (
            time >= 0 and sum(slope * time + constant for slope, constant in here) < 0
        ):
            since = time + 1
        total += sum(slope for slope, _ in here)
    return inf if total < 0 else since
