"""The optimum as one input varies.

`ranges` chooses the points, a `study` solves them a few at a time, and `refining` adds more near
the best.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from time import perf_counter
from typing import Any

from pbsched.analysis.compare import or_better
from pbsched.analysis.edits import with_oven_count
from pbsched.errors import InputError, counted, quoted, within
from pbsched.model import Goal, Instance
from pbsched.model.fields import MAX_OVENS
from pbsched.model.numbers import Number, exact, plain, spelled, total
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


def parsed(instance: Instance, vary: str) -> tuple[str, int | None]:
    """Return the kind of input that `vary` names and, for an interval, its position from 0."""
    if vary in ("rate", "capacity", "ovens"):
        return vary, None
    if vary.startswith("ovens:"):
        if (name := vary.removeprefix("ovens:")) not in (oven.name for oven in instance.ovens):
            raise InputError(f"vary: there is no oven {quoted(name)} to copy.")
        return "ovens", None
    if not (found := re.fullmatch(r"(start|length):([0-9]{1,6})", vary)):
        raise InputError(f"vary: {quoted(vary)} is not rate, capacity, ovens, start:K or length:K.")
    if not 1 <= int(found[2]) <= len(instance.forbidden):
        have = counted(len(instance.forbidden), "forbidden interval")
        raise InputError(f"vary: {quoted(vary)} names no interval. The scenario has {have}.")
    if instance.forbidden[int(found[2]) - 1].never_ends:
        raise InputError(f"vary: {quoted(vary)} names an interval that never ends. Give it an end.")
    return found[1], int(found[2]) - 1


def varied(instance: Instance, vary: str, x: Fraction) -> Instance:
    """Return the scenario with one input set to `x`. An interval of length 0 is left out."""
    what, k = parsed(instance, vary)
    with within(f"At {vary} = {spelled(x)}"):
        if what == "ovens":
            if x.denominator > 1 or not 1 <= x <= MAX_OVENS:
                raise InputError(f"the number of ovens must be whole, from 1 to {MAX_OVENS}.")
            return with_oven_count(instance, int(x), vary.partition(":")[2])
        if what == "capacity":  # Of every oven.
            ovens = tuple(replace(oven, capacity=None) for oven in instance.ovens)
            return replace(instance, capacity=x, ovens=ovens)
        if k is None:
            return replace(instance, rate=x)
        old = instance.forbidden[k]
        start, length = (x, old.end - old.start) if what == "start" else (old.start, x)
        new = replace(old, start=start, end=start + length) if length else None
        return instance.with_interval(k, new)


def fixed_loads(instance: Instance) -> Iterator[tuple[str, Fraction]]:
    """Yield the name and the size of each load that no plan can split: a job or a locked batch."""
    for job in instance.unlocked_jobs:
        yield f"Job {quoted(job.name)}", job.size
    for k, lock in enumerate(instance.locked, 1):
        if lock.end is None:
            yield f"Locked batch {k}", total(instance.by_name[name].size for name in lock.jobs)


def _obstacles(instance: Instance, vary: str, x: Fraction) -> Iterator[str]:
    """Yield why so small a shop has no plan: a job or a lock has no oven that takes it.

    A sweep never frees a lock to make a plan. A record needs its oven, but not the capacity.
    """
    if vary == "capacity" and x > 0:
        yield from (
            f"{what} does not fit an oven of capacity {spelled(x)}."
            for what, size in fixed_loads(instance)
            if size > x
        )
    elif vary.startswith("ovens") and x >= 1:
        kept = instance.shop[: int(x)]
        for job in instance.unlocked_jobs:
            if not any(oven.takes(job) for oven in kept):
                yield f"Job {quoted(job.name)} needs an oven that is left out."
        for oven in instance.shop[int(x) :]:
            if instance.locks_on[oven.name]:
                yield f"The oven {quoted(oven.name)} is left out, but it has a locked batch."


def _solve_at(
    instance: Instance, vary: str, objective: Goal, options: dict[str, Any], x: Fraction
) -> Result:
    if note := next(_obstacles(instance, vary, x), None):
        name = instance.resolve(objective).name
        return Result("infeasible", name, None, None, "sizes", warnings=(note,))
    # Given as `near`, the instance's plan needs no warning where it does not fit.
    options = {"near": instance.plan or None, **options}
    return solve(varied(instance, vary, x), objective, **options)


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
    parsed(instance, vary)
    xs, began = [exact(value) for value in values], perf_counter()
    points: list[SweepPoint] = []

    def report(phase: str = "solving") -> None:
        if progress is not None:
            progress(Progress(phase, len(points) / len(xs), perf_counter() - began))

    if executor is None:
        options["progress"] = lambda inner: report(inner.phase)
    work = partial(_solve_at, instance, vary, objective, options)
    futures = [executor.submit(work, x) for x in xs] if executor else []
    try:
        for k, x in enumerate(xs):
            points.append(SweepPoint(x, futures[k].result() if futures else work(x), vary))
            report()
    finally:
        for future in futures:
            future.cancel()
    return points if options.get("move_cost") else shared(instance, points)


def shared(instance: Instance, points: Sequence[SweepPoint]) -> list[SweepPoint]:
    """Return the points, each with the plan of a point of less `sacrifice` where that is better.

    Otherwise the luck of a search could make one more oven come out worse.
    """
    found, last = dict[Fraction, SweepPoint](), None
    for point in sorted(points, key=lambda point: (sacrifice(point), point.x)):
        result = point.result
        if result.status in ("feasible", "unknown"):
            result = or_better(result, varied(instance, point.vary, point.x), last)
        found[point.x], last = replace(point, result=result), result.schedule or last
    return [found[point.x] for point in points]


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
