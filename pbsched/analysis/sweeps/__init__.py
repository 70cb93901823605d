"""The optimum as one input varies.

A `variable` is that input. `ranges` chooses its values, a `study` solves them a few at a time, and
`refining` adds more near the best.
"""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from time import perf_counter
from typing import Any

from pbsched.analysis.compare import or_better
from pbsched.analysis.sweeps.variable import Variable, variable_of
from pbsched.errors import InputError, quoted
from pbsched.model import Goal, Instance
from pbsched.model.numbers import Number, exact, plain
from pbsched.solvers import solve
from pbsched.solvers.budget import OnProgress, Progress
from pbsched.solvers.result import Result

MAX_STEPS = 10_000


@dataclass(frozen=True)
class SweepPoint:
    """One value of the input that a `sweep` varies, with its result.

    Attributes
    ----------
    x
        The value of the input.
    result
        The result of solving with that value.
    vary
        Which input it is, as it was given to `sweep`.
    """

    x: Fraction
    result: Result
    vary: str = ""

    def to_dict(self) -> dict[str, Any]:
        return {"x": plain(self.x)} | self.result.to_dict(jobs=False)


def evenly(first: Number, last: Number, steps: int) -> list[Fraction]:
    """Return `steps` evenly spaced values from `first` to `last`, both included."""
    low, high = exact(first), exact(last)
    if not (1 if low == high else 2) <= steps <= MAX_STEPS:
        raise InputError(f"steps: {quoted(steps)} is not between 2 and {MAX_STEPS:,}.")
    return [low + (high - low) * Fraction(k, max(steps - 1, 1)) for k in range(steps)]


def solved_at(variable: Variable, x: Fraction, **options: Any) -> SweepPoint:
    """Solve the scenario at one value of its input. The `options` are those of `solve`."""
    instance = variable.instance
    if note := next(variable.obstacles(x), None):
        name = instance.resolve(options.get("objective")).name
        result = Result("infeasible", name, None, None, "sizes", warnings=(note,))
    else:
        # Given as `near`, the instance's plan needs no warning where it does not fit.
        options.setdefault("near", instance.plan or None)
        result = solve(variable.at(x), **options)
    return SweepPoint(x, result, variable.vary)


def sweep(
    instance: Instance,
    vary: str,
    values: Iterable[Number],
    objective: Goal = None,
    *,
    executor: Executor | None = None,
    progress: OnProgress = None,
    **options: Any,
) -> list[SweepPoint]:
    """Solve a scenario for each of several values of one input.

    Parameters
    ----------
    instance
        The scenario to vary.
    vary
        The input: "rate", "capacity" of every oven, the number of "ovens", or an interval's
        "start:K" or "length:K". K counts the intervals from 1, as listed. "start:K" keeps the
        length, and a length of 0 leaves the interval out. More ovens are copies of the last, or
        with "ovens:NAME" of that one.
    values
        The values that the input takes.
    objective
        The name of an objective, a `MaxCost` or a `TotalCost`. By default it is the instance's own.
    executor
        An executor that runs the solves side by side. With None, they run in turn.
    progress
        A function that is called with a `Progress` during the sweep, whose `fraction` is the share
        of the points that are done. An exception that it raises cancels the call, and is passed on.
    **options
        Further keywords for `solve`, such as a `time_limit` for each point.

    Returns
    -------
    list of SweepPoint
        A point for each value, in the same order. Where the shop is too small for a job or a lock,
        the result is infeasible. A point takes the plan of one with fewer ovens, less capacity, a
        longer stop or a higher rate, if that is better than its own.

    Raises
    ------
    InputError
        If `vary` names no input, a value is not valid for it, or `solve` refuses the objective or
        an option.
    """
    variable = variable_of(instance, vary)
    xs, began = [exact(value) for value in values], perf_counter()
    points: list[SweepPoint] = []

    def report(phase: str = "solving") -> None:
        if progress is not None:
            progress(Progress(phase, len(points) / len(xs), perf_counter() - began))

    if executor is None:
        options["progress"] = lambda inner: report(inner.phase)
    options["objective"] = objective
    futures = [executor.submit(solved_at, variable, x, **options) for x in xs] if executor else []
    try:
        for k, x in enumerate(xs):
            points.append(futures[k].result() if futures else solved_at(variable, x, **options))
            report()
    finally:
        for future in futures:
            future.cancel()
    # Sharing goes by merit alone, and would ignore what the moves cost.
    if options.get("move_cost"):
        return points
    by_x = shared(variable, points)
    return [by_x[x] for x in xs]


def shared(variable: Variable, points: Iterable[SweepPoint]) -> dict[Fraction, SweepPoint]:
    """Return the points by x, each with the plan of one that asks less where that is better.

    What a point asks of the shop is its `sacrifice`. Without this, the luck of a search could make
    one more oven come out worse.
    """
    found, last = {}, None
    for point in sorted(points, key=lambda point: (sacrifice(point), point.x)):
        result = point.result
        if result.status in ("feasible", "unknown"):
            result = or_better(result, variable.at(point.x), last)
        found[point.x], last = replace(point, result=result), result.schedule or last
    return found


def sacrifice(point: SweepPoint) -> Fraction:
    """Return how much a point asks of the shop, for ranking the points of one sweep.

    More ovens, more capacity, a shorter stop and a lower rate ask more. All starts ask the same.
    """
    signs = {"ovens": 1, "capacity": 1, "length": -1, "rate": -1}
    return signs.get(point.vary.partition(":")[0], 0) * point.x


def best_points(points: Iterable[SweepPoint]) -> list[SweepPoint]:
    """Return all the points whose plans no other beats."""
    planned = [point for point in points if point.result.schedule]
    least = min((point.result.merit for point in planned), default=None)
    return [point for point in planned if point.result.merit == least]


def best_point(points: Iterable[SweepPoint], near: Fraction | None = None) -> SweepPoint | None:
    """Return one of the best points: of least `sacrifice`, then soonest, then nearest `near`."""
    return min(
        best_points(points),
        key=lambda point: (sacrifice(point), point.result.makespan, abs(point.x - (near or 0))),
        default=None,
    )
