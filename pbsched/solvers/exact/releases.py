"""Find the least makespan with release dates alone, exactly, in O(n log n).

A job that is no longer than one released at or after it can join that one's batch. The others, in
order of release, have falling base times, and some optimal plan cuts them into consecutive batches.

That needs one oven in which any jobs may share a batch, with no set-ups and no firm dates. Any
calendar and rate will do, since a batch that is ready sooner or is shorter ends no later.
"""

from bisect import bisect_right
from heapq import heappop, heappush

from pbsched.model.times.timeline import NEVER
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.result import Found

METHOD = "release order"


def solve(ticks: Ticks) -> Found:
    """Return a plan with the least makespan, or the proof that the windows hold none."""
    run, bases, releases = ticks.timeline.run, ticks.bases, ticks.releases
    groups: list[list[int]] = []  # Each is led by its longest and latest job.
    for job in sorted(range(len(bases)), key=lambda k: (-releases[k], -bases[k])):
        if groups and bases[job] <= bases[groups[-1][0]]:
            groups[-1].append(job)
        else:
            groups.append([job])
    groups.reverse()

    # F(j) is the least over i of the end of groups i..j-1, free at F(i). F never falls. Of the cuts
    # that leave the oven idle at the release, the last is best. The others end at a time that does
    # not depend on j, so a heap holds their best. Of two that tie, it puts the later cut first.
    ends, previous = [ticks.start], [0]
    busy: list[tuple[int, int]] = []
    for j, (lead, *_) in enumerate(groups):
        heappush(busy, (run(ends[j], bases[lead])[1], -j))
        idle = bisect_right(ends, releases[lead]) - 1
        while busy and -busy[0][1] <= idle:
            heappop(busy)
        options = [(end, -negated) for end, negated in busy[:1]]
        if idle >= 0:
            options.append((run(releases[lead], bases[groups[idle][0]])[1], idle))
        end, cut = min(options)
        if end == NEVER:
            return Found(METHOD, None, proven=True)
        ends.append(end)
        previous.append(cut)
    batches, stop = [], len(groups)
    while stop:
        batches.append([job for group in groups[previous[stop] : stop] for job in group])
        stop = previous[stop]
    return Found(METHOD, ticks.schedule([reversed(batches)]), proven=True)
