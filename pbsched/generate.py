"""Seeded random instances."""

import random
from dataclasses import replace
from fractions import Fraction
from math import ceil

from pbsched.errors import InputError, quoted, within
from pbsched.model import Calendar, Instance, Interval, Job, Oven, Shift
from pbsched.model.checks import MAX_INTERVALS
from pbsched.model.fields import MAX_JOBS
from pbsched.model.numbers import Number, exact

KINDS = ("uniform", "spread", "shop")
_RECIPES = (("Temper", 2), ("Harden", 3), ("Normalise", 3), ("Anneal", 5))  # And their hours.
_JOBS_A_DAY, _JOBS_AN_OVEN, _MOST_OVENS = 9, 90, 20


class _DefaultCount(int):
    """A default that can be told from the same number given by a caller."""


class _DefaultText(str):
    """A default that can be told from the same text given by a caller."""


_INTERVALS, _RATE = _DefaultCount(2), _DefaultText("0.05")


def random_instance(
    jobs: int = 12,
    intervals: int = _INTERVALS,
    *,
    seed: int = 0,
    rate: Number = _RATE,
    kind: str = "uniform",
    objective: str = "total_weighted_tardiness",
) -> Instance:
    """Return a random instance of the paper's model, or a random shop.

    The same arguments give the same instance, on every machine and in every release. In the
    paper's model, each due date is the base time times U(1, 2.5). The intervals start within six
    times the longest base time, or for "spread" by time 100 if that is later.

    Parameters
    ----------
    jobs
        The number of jobs, from 1 to 100,000.
    intervals
        The number of forbidden intervals, from 0 to 10,000. A shop has opening hours instead.
    seed
        The seed of the random numbers.
    rate
        The instance's rate of deterioration. A shop has none unless it is given.
    kind
        "uniform" has base times in 1..100·jobs and weights in 1..10. "spread" has base times that
        are log-uniform over five decades, and weights roughly inverse to them. "shop" has
        orders with sizes, families and releases, for ovens that are open on weekdays.
    objective
        The name of the instance's objective.

    Returns
    -------
    Instance
        The instance, whose jobs are named J1, J2 and so on, or in a shop WO-1, WO-2 and so on.

    Raises
    ------
    InputError
        If a count is out of range, or the rate, the kind or the objective is not valid.
    """
    for name, count, least, most in [
        ("jobs", jobs, 1, MAX_JOBS),
        ("intervals", intervals, 0, MAX_INTERVALS),
    ]:
        if not isinstance(count, int) or not least <= count <= most:
            raise InputError(f"{name}: {quoted(count)} is not a whole number in {least}..{most:,}.")
    if kind not in KINDS:
        raise InputError(f"kind: {quoted(kind)} is not uniform, spread or shop.")
    if kind == "shop":
        if intervals and intervals is not _INTERVALS:
            raise InputError("intervals: a shop has opening hours instead, so leave this out.")
        with within("rate"):
            rate = exact(0 if rate is _RATE else rate)
        return replace(random_shop(jobs, seed=seed), rate=rate, objective=objective)
    draw = random.Random(seed).random  # Only random() is promised to stay the same in Python.
    made = []
    for number in range(1, jobs + 1):
        if kind == "uniform":
            base_time, weight = 1 + int(draw() * 100 * jobs), 1 + int(draw() * 10)
        else:
            base_time = round(10 ** (1 + 5 * draw()))
            weight = max(1, round(1e6 / base_time * (0.5 + draw())))
        made.append(Job(f"J{number}", base_time, int(base_time * (1 + 1.5 * draw())), weight))
    longest = float(max(job.base_time for job in made))
    if kind == "uniform":
        starts = sorted(int(longest * (0.5 + 5.5 * draw())) for _ in range(intervals))
    else:
        starts = sorted(int(100 * (0.06 * longest) ** draw()) for _ in range(intervals))
    forbidden = [
        Interval(start, start + 1 + int(Fraction(3, 10) * min(after - start, start) * draw()))
        for start, after in zip(starts, [*starts[1:], 2 * max(starts, default=0)], strict=False)
    ]
    name = f"Random {kind}, {jobs} jobs, seed {seed}"
    return Instance(made, forbidden, rate, objective=objective, name=name)


def random_shop(jobs: int, *, seed: int = 0) -> Instance:
    """Return random heat-treatment orders that keep a day shift busy.

    A large shop has more ovens and weeks.
    """
    draw = random.Random(seed).random
    ovens = min(ceil(jobs / _JOBS_AN_OVEN), _MOST_OVENS)
    days = ceil(jobs / ovens / _JOBS_A_DAY)

    def below(count: int) -> int:
        return int(draw() * count)

    def morning(working_day: int) -> int:
        return 24 * (working_day + 2 * (working_day // 5))

    made = []
    for number in range(1, jobs + 1):
        family, hours = _RECIPES[below(len(_RECIPES))]
        day, time = below(days), hours + Fraction(below(3), 2)
        due, weight, size = morning(day + below(3)) + 10, 1 + below(3), 10 * (10 + below(50))
        made.append(Job(f"WO-{number}", time, due, weight, False, size, morning(day), family))
    return Instance(
        made,
        capacity=1200,
        objective="total_weighted_tardiness",
        calendar=Calendar("2027-03-01T06:00"),
        hours=[Shift("Mon-Fri", "06:00", "22:00")],
        ovens=[Oven(f"Furnace {k}") for k in range(1, ovens + 1)] if ovens > 1 else (),
        name=f"Random shop, {jobs} jobs, seed {seed}",
    )
