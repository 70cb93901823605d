"""What a sweep's points mean for the planner, in words.

A point is one value `x` of the input that varies, with the solver's result for it. Results are
ranked by their *merit*, and lower is better. It is the number of firm dates missed, then the time
by which longest waits are passed, and then the value. The first two are its `faults`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from pbsched.analysis.sweeps import SweepPoint, best_point, best_points, sacrifice
from pbsched.analysis.sweeps.variable import Variable
from pbsched.errors import counted, listed
from pbsched.model import Schedule
from pbsched.model.earliest import earliest
from pbsched.model.numbers import shown
from pbsched.model.timetable import Merit
from pbsched.solvers.result import Result
from pbsched.ui.widgets.wording import measure, outcome

LUCK = Fraction(2, 100)  # An unproven gain below this share is no reason to change anything.


class _Words(NamedTuple):
    """The words for one kind of input, for its values, and for keeping or changing it."""

    title: str
    plural: str
    keep: str
    change: str = "It would pay to have {x}."


_WORDS = {
    "start": _Words(
        "Start of {name}", "starts", "Leave {name} where it is.", "Move {name} to {x}."
    ),
    "length": _Words(
        "Length of {name}",
        "lengths",
        "No need to shorten {name}.",
        "It would pay if {name} took {x}.",
    ),
    "rate": _Words("Rate", "rates", "No need to lower the rate."),
    "capacity": _Words("Capacity", "capacities", "No need for more capacity."),
    "ovens": _Words(
        "Number of ovens", "choices", "No need for another oven.", "It would pay to run {x}."
    ),
}


@dataclass(frozen=True)
class Advice:
    """What to do and why, as plain text, with the `point` whose plan to show."""

    verdict: str
    reasons: list[str]
    point: SweepPoint


def _name(variable: Variable) -> str:
    """Name the interval that varies, if one does, with its start if another has the same label."""
    instance, interval = variable.instance, variable.interval
    if not (interval and interval.label):
        return f"interval {variable.position + 1}"
    if sum(other.label == interval.label for other in instance.forbidden) > 1:
        return f"{interval.label} ({instance.calendar.moment(interval.start)})"
    return interval.label


def title(variable: Variable) -> str:
    """Name the input that varies, for a menu or an axis."""
    if variable.kind == "capacity" and variable.instance.ovens:
        return "Capacity of every oven"
    if variable.kind == "rate" and variable.instance.is_shop:
        return "Rate of deterioration"
    return _WORDS[variable.kind].title.format(name=_name(variable))


def in_words(variable: Variable, x: Fraction) -> str:
    """Word one value of the input that varies, such as "3 ovens"."""
    kind, calendar = variable.kind, variable.instance.calendar
    if variable.interval:
        return calendar.moment(x) if kind == "start" else calendar.length(x)
    return counted(int(x), "oven") if kind == "ovens" else f"a {kind} of {shown(x)}"


def advise(
    variable: Variable, points: Sequence[SweepPoint], now: Result, *, out_of_hours: bool = False
) -> Advice:
    """Say whether to change the input, and why, from a sweep's points in order.

    `now` is the result for the scenario as it is. With `out_of_hours`, the interval lies outside
    opening hours, and is to move inside them.

    The first of these cases counts.

        No point has a plan                        try another range
        The scenario as it is has none             change to the best point
        The interval is out of hours               move it to the best point, even at a cost
        The best point is no better                keep the input
        It beats any plan for the present input    change to it
        It gains less than `LUCK` of the value     keep the input, as there is no clear gain
        Otherwise                                  the change is probably worth it
    """
    instance, yours = variable.instance, variable.present
    name, words = _name(variable), _WORDS[variable.kind]
    best, label = best_point(points, yours), measure(instance)
    own = next((point for point in points if point.x == yours), None)
    if best is None or (least := best.result.schedule) is None:
        sure = all(point.result.status == "infeasible" for point in points)
        verdict = "No plan " + ("exists" if sure else "was found") + f" for these {words.plural}."
        return Advice(verdict, ["Try another range, or vary something else."], own or points[0])
    x = in_words(variable, best.x)
    keep, change = words.keep.format(name=name), words.change.format(name=name, x=x)
    ties, score = _ties(variable, points), outcome(instance, least)
    if now.schedule is None:
        had = "has no plan" if now.status == "infeasible" else "has no known plan"
        reason = f"As it is, the scenario {had}. This gives one, with {label} at {score}."
        return Advice(change, [reason, *ties, *_doubt(points, least)], best)
    course = f"{label} from {outcome(instance, now.schedule)} to {score}"
    is_better, is_worse = least.merit < now.merit, least.merit > now.merit
    by_value = least.merit.faults == now.merit.faults
    verb = ("cuts" if is_better else "raises") if by_value else "takes"
    if out_of_hours:
        effect = f"{verb} {course}" if is_better or is_worse else "costs nothing"
        reason = f"It now lies outside them, and the move {effect}."
        verdict = f"To keep {name} inside opening hours, move it to {x}."
        return Advice(verdict, [reason, *ties, *_doubt(points, least, now)], best)
    if not is_better:
        if is_worse:
            reasons = [f"Even the best of these, {x}, {verb} {course}.", *ties]
        elif ties or best is not own:
            reasons = [*ties, *_as_good(variable, best, now)]
        else:
            reasons = [f"Yours is the best of these {words.plural}, with {label} at {score}."]
        return Advice(keep, reasons + _doubt(points, now.schedule), own or best)
    if _least_merit(now) > least.merit:
        verdict, hedge = change, _doubt(points, least)
    elif by_value and now.schedule.value - least.value < LUCK * abs(now.schedule.value):
        reason = f"The best found, {x}, takes {course}. So little may be the luck of the search."
        return Advice(f"No clear gain. {keep}", [reason, *ties], own or best)
    else:
        verdict = f"Probably worth it: {change[0].lower()}{change[1:]}"
        hedge = ["Your present plan is not proven optimal, so some of the gain may be luck."]
    step = _first_step(variable, points, best, now.merit)
    return Advice(verdict, [f"That {verb} {course}.", *step, *ties, *hedge], best)


def untried(points: Sequence[SweepPoint]) -> list[str]:
    """Return a hedge for starts, since between two of them the optimum can dip below both."""
    best = best_point(points)
    # A merit that is all zeros has no fault and no cost, so no hedge is given for it.
    if best and any(best.result.merit) and best.vary.startswith("start"):
        return ["A start that was not tried may be better."]
    return []


def _ties(variable: Variable, points: Sequence[SweepPoint]) -> list[str]:
    """Return a sentence on the points that are equally good, if there are several."""
    best, yours, plural = best_points(points), variable.present, _WORDS[variable.kind].plural
    tied = {point.x for point in best}
    if len(tied) == 1:
        return []
    count = f"All {len(tied)}" if len(tied) == len(points) else f"{len(tied)} of {len(points)}"
    verb = "are" if all(p.result.status == "optimal" for p in best) else "came out"
    if yours in tied or len(tied) == len(points):
        ending = "; yours is one of them." if yours in tied else "."
        return [f"{count} {plural} {verb} equally good{ending}"]
    runs = ([p.x for p in run] for good, run in groupby(points, lambda p: p.x in tied) if good)
    ends = (dict.fromkeys((run[0], run[-1])) for run in runs)
    spans = (" to ".join(in_words(variable, x) for x in each) for each in ends)
    return [f"Of the {len(points)} {plural}, {len(tied)} {verb} equally good: {listed(spans, 3)}."]


def _as_good(variable: Variable, best: SweepPoint, now: Result) -> list[str]:
    """Return a sentence on what the best point offers, if it only ties with the present one."""
    if best.x == variable.present:
        return []
    x, calendar = in_words(variable, best.x), variable.instance.calendar
    sooner = (now.makespan or Fraction(0)) - (best.result.makespan or 0)
    if variable.kind == "start" and sooner > 0:
        return [f"A start at {x} would end the work {calendar.length(sooner)} sooner."]
    return [f"You would do as well with {x}."]


def _first_step(
    variable: Variable, points: Sequence[SweepPoint], best: SweepPoint, now: Merit
) -> Iterator[str]:
    """Yield sentences on the smallest change that helps, if the best point asks for more.

    If the best start puts the interval after all the work, they name the best one during the work.
    """
    helping = [point for point in points if point.result.merit < now]
    instance, least = variable.instance, min(helping, key=sacrifice)
    if variable.kind == "start" and best.x >= (best.result.makespan or 0):
        yield "It then comes after the last batch."
        during = best_point(p for p in helping if p.x < (p.result.makespan or 0))
        if during and (plan := during.result.schedule):
            x = in_words(variable, during.x)
            yield f"If it cannot wait, {x} gives {outcome(instance, plan)}."
    elif sacrifice(least) < sacrifice(best) and (plan := least.result.schedule):
        yield f"With {in_words(variable, least.x)} it is already {outcome(instance, plan)}."


def _least_merit(result: Result) -> tuple[object, ...]:
    """Return a merit that no plan of this result's scenario beats.

    With no bound known it is the empty tuple, which sorts before every merit.
    """
    if result.status in ("optimal", "infeasible"):
        return result.merit
    if result.lower_bound is None:
        return ()
    overwait = earliest(result.schedule.instance).least_overwait if result.schedule else 0
    return 0, overwait, result.lower_bound


def _doubt(points: Sequence[SweepPoint], best: Schedule, now: Result | None = None) -> list[str]:
    """Return a hedge, unless it is proven that no point beats this plan, and `now` is optimal."""
    may_be_beaten = any(_least_merit(point.result) < best.merit for point in points)
    if may_be_beaten or (now and now.status != "optimal"):
        return ["Not every plan is proven optimal, so small differences may be luck."]
    return []
