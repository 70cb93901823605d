"""Nearer in the paper's model, where a plan is its cuts through the jobs in order of base time.

Runs of the earlier plan's cuts take the place of the best plan's, wherever that is just as good.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import chain, pairwise

from pbsched.model import Schedule, evaluate
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.steady.distance import staying
from pbsched.solvers.steady.ties import Ties

WORK = 6000  # In jobs priced: a few ms. The first try is made at any size.
A_BATCH = 4


def nearer(ticks: Ticks, best: Schedule, ties: Ties) -> Schedule:
    names, edges = [job.name for job in ticks.jobs], ticks.edges
    cuts = first = ticks.cuts(batch.jobs for batch in best.batches)
    most = ties.value(best) * ticks.cost_unit
    last = best.makespan * ticks.unit if ties.by_makespan else None
    old, kept, work = _old_cuts(ticks, ties, cuts), ties.common - ties.moved(best), WORK
    tries = _mixes(cuts, old)
    while work > 0 and (other := next(tries, None)):
        work -= A_BATCH * len(other)
        if last is not None and _end(ticks, other) > last:
            continue
        work -= len(names)
        if ticks.score(other)[0] <= most:
            work -= len(names)
            row = [names[edges[a] : edges[b]] for a, b in pairwise([0, *other])]
            if (count := len(staying(ties.rows, [row]))) > kept:
                cuts, kept, tries = other, count, _mixes(other, old)
    return best if cuts is first else evaluate(ticks.instance, ticks.plan(cuts), ticks.objective)


def _end(ticks: Ticks, cuts: list[int]) -> int:
    end = ticks.start
    for stage in cuts:
        end = ticks.timeline.run(end, ticks.stage_bases[stage])[1]
    return end


def _mixes(cuts: list[int], old: set[int]) -> Iterator[list[int]]:
    """The cuts with a run of the differences undone: all, the first ones, and then any others."""
    apart = sorted(old ^ {*cuts})
    count = len(apart)
    leading = ((0, stop) for stop in range(count, 0, -1))
    inner = ((k, k + width) for width in range(1, count) for k in range(1, count - width + 1))
    return (sorted({*cuts} ^ {*apart[a:b]}) for a, b in chain(leading, inner))


def _old_cuts(ticks: Ticks, ties: Ties, cuts: list[int]) -> set[int]:
    """Where the jobs change their old batch, going by the most of them that are still in order.

    Among jobs that are new or out of order, one of `cuts` will do as well as any.
    """
    place = {name: k for k, batch in enumerate(ties.rows[0]) for name in batch}
    known = [(k, place[job.name]) for k, job in enumerate(ticks.jobs) if job.name in place]
    tails: list[int] = []
    lengths = []
    for _, batch in known:
        lengths.append(length := bisect_right(tails, batch))
        tails[length : length + 1] = [batch]
    rising: list[tuple[int, int]] = []
    for entry, length in zip(reversed(known), reversed(lengths), strict=True):
        if length == len(tails) - 1 - len(rising):
            rising.append(entry)
    found = {ticks.stages}
    for (after, next_batch), (before, batch) in pairwise(rising):
        if batch != next_batch:
            low = bisect_right(ticks.edges, before)
            ours = cuts[bisect_left(cuts, low)]
            found.add(ours if ticks.edges[ours] <= after else low)
    return found
