"""Every cost function, defined once."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import NamedTuple

from pbsched.errors import InputError, quoted
from pbsched.model.jobs import Job
from pbsched.model.numbers import shown, total
from pbsched.model.objectives.curve import Bend, Curve, Points, through

CostFunction = Callable[[Job, Fraction], int | float | Fraction | Decimal]


@dataclass(frozen=True)
class MaxCost:
    """An objective of your own, which minimises the largest of the jobs' costs.

    Parameters
    ----------
    f
        `f(job, completion)` returns what a `Job` costs if it ends at that time, which is a
        `Fraction`. The cost must be a finite number that does not decrease with the completion. A
        call that uses the objective raises `InputError` if it sees otherwise.
    """

    f: CostFunction


@dataclass(frozen=True)
class TotalCost:
    """An objective of your own, which minimises the sum of the jobs' costs.

    As with every sum, the set-up and running costs are added.

    Parameters
    ----------
    f
        `f(job, completion)` returns what a `Job` costs if it ends at that time, which is a
        `Fraction`. The cost must be a finite number that does not decrease with the completion. A
        call that uses the objective raises `InputError` if it sees otherwise.
    """

    f: CostFunction


class Named(NamedTuple):
    """An objective that has a name.

    Its `measure` says what a job's end costs: it is a key of `_CURVES`, or "curve" for the user's
    cost curve. The jobs' costs are added up if it `is_sum`, and otherwise the greatest counts.
    """

    label: str
    measure: str
    is_sum: bool
    weighted: bool
    help: str


_CURVES = {
    "completion": Curve(tilted=True),
    "lateness": Curve(tilted=True),
    "tardiness": Curve((Bend(Fraction(0), slope=Fraction(1)),)),
    "tardy": Curve((Bend(Fraction(0), jump=Fraction(1)),)),
}

# fmt: off
NAMED = {
    "tardy_jobs": Named(
        "Tardy jobs", "tardy", True, False, "As few jobs as possible end after their due date."),
    "weighted_tardy_jobs": Named(
        "Weighted tardy jobs", "tardy", True, True, "The tardy jobs weigh as little as possible."),
    "total_tardiness": Named(
        "Total tardiness", "tardiness", True, False, "The least time past due, over all jobs."),
    "total_weighted_tardiness": Named(
        "Total weighted tardiness", "tardiness", True, True,
        "The least time past due, with important jobs counting more."),
    "max_tardiness": Named(
        "Worst tardiness", "tardiness", False, False, "The longest delay is as short as possible."),
    "max_weighted_tardiness": Named(
        "Worst weighted tardiness", "tardiness", False, True,
        "The largest delay times weight is as small as possible."),
    "max_lateness": Named(
        "Worst lateness", "lateness", False, False,
        "The tightest job has the most slack. Below 0, all are early."),
    "makespan": Named(
        "Makespan", "completion", False, False, "The last batch ends as early as possible."),
    "total_completion": Named(
        "Total completion time", "completion", True, False, "Jobs end early on average."),
    "total_weighted_completion": Named(
        "Total weighted completion", "completion", True, True,
        "Jobs end early on average, important ones above all."),
    "max_weighted_completion": Named(
        "Worst weighted completion", "completion", False, True,
        "The largest end time times weight is as small as possible."),
    "total_cost": Named(
        "Total cost", "curve", True, True, "Your cost curve times weight, over all jobs."),
    "max_cost": Named(
        "Worst cost", "curve", False, True, "Your cost curve times weight, for the worst job."),
}
# fmt: on


@dataclass(frozen=True)
class Objective:
    """An objective that is ready to price jobs, by a `curve` or else by a user's `function`.

    With `from_due` the curve is applied to a job's lateness, and otherwise to its end.
    """

    name: str
    is_sum: bool
    curve: Curve | None = None
    from_due: bool = True
    weighted: bool = False
    function: Callable[[Job, Fraction], Fraction] | None = None

    @property
    def label(self) -> str:
        return NAMED[self.name].label

    def cost(self, job: Job, completion: Fraction) -> Fraction | None:
        """Return what `job` costs if it ends at `completion`, or None if it does not count."""
        if self.curve is None:
            assert self.function is not None
            return self.function(job, completion)
        if not self.from_due:
            cost = self.curve(completion)
        elif job.due is not None:
            cost = self.curve(completion - job.due)
        elif self.curve.tilted:  # Lateness itself, which a job with no due date does not have.
            return None
        else:
            cost = self.curve.floor
        return cost * job.weight if self.weighted and cost else cost

    def last_within(self, job: Job, most: Fraction) -> Fraction | None:
        """Return the latest end at which a job costs at most this, or None if there is no latest.

        The objective must be a curve.
        """
        assert self.curve is not None
        weight, zero = job.weight if self.weighted else 1, job.due if self.from_due else 0
        if zero is None or not weight or (x := self.curve.last_within(most / weight)) is None:
            return None
        return zero + x

    def combine(self, costs: Iterable[Fraction | None]) -> Fraction:
        """Return the sum or the maximum of the costs that count."""
        if self.is_sum:
            return total(filter(None, costs))
        return max(cost for cost in costs if cost is not None)


Goal = str | MaxCost | TotalCost | Objective | None


def check_name(name: object) -> str:
    if not isinstance(name, str) or name not in NAMED:
        raise InputError(f"objective: {quoted(name)} is not one of {', '.join(NAMED)}.")
    return name


def objective_of(goal: Goal, cost_curve: Points) -> Objective:
    """Return the objective for a name or a user's own cost function."""
    if isinstance(goal, Objective):
        return goal
    if isinstance(goal, MaxCost | TotalCost):
        is_sum = isinstance(goal, TotalCost)
        return Objective(
            "total_cost" if is_sum else "max_cost", is_sum, function=_CheckedCost(goal.f)
        )
    name = check_name(goal)
    _, measure, is_sum, weighted, _ = NAMED[name]
    if measure == "curve" and not cost_curve:
        raise InputError(f"The objective {name} needs a cost curve with at least one point.")
    curve = through(cost_curve) if measure == "curve" else _CURVES[measure]
    return Objective(name, is_sum, curve, measure != "completion", weighted)


class _CheckedCost:
    """A user's cost function, made exact and checked against the values it gave before."""

    _MOST_KEPT = 256

    def __init__(self, f: CostFunction) -> None:
        if not callable(f):
            raise InputError(f"The cost {quoted(f)} is not a function of a job and a time.")
        self._f = f
        # By each job's name, the times asked for so far, in ascending order, and their costs.
        self._seen: dict[str, tuple[list[Fraction], list[Fraction]]] = {}

    def __call__(self, job: Job, completion: Fraction) -> Fraction:
        times, costs = self._seen.setdefault(job.name, ([], []))
        k = bisect_left(times, completion)
        if k < len(times) and times[k] == completion:
            return costs[k]
        cost = self._exact(job, completion)
        if k and costs[k - 1] > cost:
            raise self._falls(job, times[k - 1], costs[k - 1], completion, cost)
        if k < len(times) and cost > costs[k]:
            raise self._falls(job, completion, cost, times[k], costs[k])
        if len(times) < self._MOST_KEPT:
            times.insert(k, completion)
            costs.insert(k, cost)
        return cost

    def _exact(self, job: Job, completion: Fraction) -> Fraction:
        """Call the user's function, and return its value as a fraction."""
        value: object = self._f(job, completion)
        if isinstance(value, Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, Real | Decimal) and Decimal(str(value)).is_finite():
            return Fraction(str(value))
        raise InputError(
            f"The cost of job {quoted(job.name)} at {shown(completion)} is {quoted(value)}, "
            "which is not a finite number."
        )

    @staticmethod
    def _falls(job: Job, *numbers: Fraction) -> InputError:
        """Return the error for a cost that is lower at a later time."""
        early, high, late, low = map(shown, numbers)
        return InputError(
            f"The cost of job {quoted(job.name)} decreases, from {high} at time {early} "
            f"to {low} at time {late}. Costs must be non-decreasing."
        )
