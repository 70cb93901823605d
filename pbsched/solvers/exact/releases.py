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

    # `ends[i]` is the earliest end of the first i groups, and never falls. Each turn finds the best
    # last batch i..j, which is as long as group i and is released with group j. If `ends[i]` is not
    # after that release, the oven idles until then, and the highest such i is best, as its batch is
    # shortest. For any higher i the batch's end does not depend on j, so the heap `busy` keeps
    # those as (end, -i). The minus puts the later cut first in a tie.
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
