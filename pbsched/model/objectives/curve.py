"""Piecewise-linear costs: the form of every named objective and of a user's cost curve."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from pbsched.errors import InputError, located, quoted, within
from pbsched.model.numbers import exact, spelled

Points = tuple[tuple[Fraction, Fraction], ...]
MAX_POINTS = 100
_ZERO = Fraction(0)


class Bend(NamedTuple):
    """Strictly after `at`, the cost rises by `jump` and its slope changes by `slope`."""

    at: Fraction
    slope: Fraction = _ZERO
    jump: Fraction = _ZERO


@dataclass(frozen=True)
class Curve:
    """A cost that is piecewise linear in x, which is a job's lateness or its end.

        cost(x) = floor + Σ (jump + slope·(x − at)) over the bends with at < x, plus x if `tilted`

    The bends are in order of `at`. Tardiness, for example, has one bend at 0, with a slope of 1.
    """

    bends: tuple[Bend, ...] = ()
    floor: Fraction = _ZERO
    tilted: bool = False

    def __call__(self, x: Fraction) -> Fraction:
        # Sums with 0 are skipped: each takes a microsecond, for each of up to 100,000 jobs.
        cost = self.floor
        if self.tilted:
            cost = cost + x if cost else x
        for at, slope, jump in self.bends:
            if x <= at:
                break
            rise = slope * (x - at if at else x) if slope else jump
            if slope and jump:
                rise += jump
            cost = cost + rise if cost else rise
        return cost

    def last_within(self, most: Fraction) -> Fraction | None:
        """Return the greatest x that costs at most this, which some x must.

        None if every x does.
        """
        x, cost, slope = _ZERO, self.floor, Fraction(self.tilted)  # The line that it is on.
        for at, change, jump in self.bends:
            if cost + slope * (at - x) > most:
                break
            x, cost, slope = at, cost + slope * (at - x) + jump, slope + change
            if cost > most:
                return x
        return x + (most - cost) / slope if slope else None


def through(points: Points) -> Curve:
    """Return the curve through these points.

    Flat before the first point, linear between points, and on the last slope after the last.
    """
    bends, slope = [], _ZERO
    for (x, y), (next_x, next_y) in pairwise(points):
        new = (next_y - y) / (next_x - x) if next_x > x else _ZERO
        bends.append(Bend(x, new - slope, next_y - y if next_x == x else _ZERO))
        slope = new
    return Curve(tuple(bends), floor=points[0][1])


def checked_points(points: object) -> Points:
    """Return the (lateness, cost) points of a cost curve, neither of which may decrease."""
    if isinstance(points, str | dict) or not isinstance(points, Iterable):
        raise InputError(f"cost_curve: {quoted(points)} is not a list of points.")
    found: list[tuple[Fraction, Fraction]] = []
    for number, point in enumerate(points, 1):
        with within(place := f"Cost curve, point {number}"):
            if number > MAX_POINTS:
                raise InputError(f"the limit is {MAX_POINTS} points.")
            if isinstance(point, str) or not isinstance(point, Sequence) or len(point) != 2:
                raise InputError(f"{quoted(point)} is not a pair of lateness and cost.")
            found.append((exact(point[0]), exact(point[1])))
        # Compare the point with the one before it. The first point is compared with itself.
        for what, old, new in zip(("lateness", "cost"), found[-2:][0], found[-1], strict=True):
            if new < old:
                falls = f"the {what} falls from {spelled(old)} to {spelled(new)}"
                problem = f"{place}: {falls}. It must not decrease."
                raise InputError(located(problem, "cost_curve", number, what))
    return tuple(found)
