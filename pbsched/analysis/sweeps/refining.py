"""The values to try next, near the best points of a sweep.

Against an interval's start, the optimum is like the teeth of a saw. It dips wherever one more batch
just ends before the interval, which halving the steps would seldom hit. The schedules show where.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice

from pbsched.analysis.sweeps import SweepPoint, best_point
from pbsched.analysis.sweeps.ranges import roundest
from pbsched.analysis.sweeps.variable import Variable
from pbsched.model.numbers import exact, rounded
from pbsched.model.times.intervals import Span

ROUNDS = 3
_MOST_DIPS = 4  # In a round.
_FINEST = Fraction(1, 400)  # Of the range. A closer look would only give less round values.


def closer(
    variable: Variable, points: Sequence[SweepPoint], spans: Sequence[Span]
) -> set[Fraction]:
    """Return a few round values in the `spans` that may do better than these points.

    The points must be in order of x. The values lie halfway from the best point to its neighbours
    and, for an interval's start, at the dips.
    """
    instance, kind, tried = variable.instance, variable.kind, {point.x for point in points}
    best, finest = best_point(points, variable.present), (max(tried) - min(tried)) * _FINEST
    # If the best plan has the value 0 and no fault, no other start is looked for. Other inputs are
    # still refined, since less capacity, say, might do as well.
    if not (best and finest) or kind == "ovens" or (kind == "start" and not any(best.result.merit)):
        return set()
    is_whole = kind == "capacity" and all(job.size.denominator == 1 for job in instance.jobs)

    def is_wanted(x: Fraction) -> bool:
        """Return whether it is new and allowed, and the advice can name it exactly."""
        shown = instance.calendar.rounded_down(x) if kind == "start" else exact(rounded(x))
        is_round = x == shown and (x.denominator == 1 or not is_whole)
        return is_round and x not in tried and any(low <= x <= high for low, high in spans)

    found, at = set[Fraction](), points.index(best)
    for other in points[max(at - 1, 0) : at + 2]:
        middle, leeway = (best.x + other.x) / 2, abs(best.x - other.x) / 4
        if other.result.merit != best.result.merit and 2 * leeway >= finest:
            found.add(roundest(variable, middle, middle - leeway, middle + leeway))
    if kind == "start" and variable.interval:
        ends = map(instance.calendar.rounded_up, _last_ends(points, variable.interval.oven))
        dips = (roundest(variable, end, end, end + finest) for end in ends)
        found.update(islice(dict.fromkeys(filter(is_wanted, dips)), _MOST_DIPS))
    return {*filter(is_wanted, found)}


def _last_ends(points: Sequence[SweepPoint], oven: str | None) -> Iterator[Fraction]:
    """Yield, from the best point down, when the last batch ends before the interval starts."""
    planned = [(schedule, point.x) for point in points if (schedule := point.result.schedule)]
    for schedule, start in sorted(planned, key=lambda each: each[0].merit):
        ends = (batch.end for batch in schedule.batches if oven in (None, batch.oven))
        if (end := max((end for end in ends if end <= start), default=start)) < start:
            yield end
