"""What is worth varying in a scenario, and the values to try."""

from datetime import datetime, time
from fractions import Fraction
from itertools import chain, count
from math import ceil, floor, log10

from pbsched.analysis.sweeps import evenly
from pbsched.analysis.sweeps.variable import Variable, fixed_loads
from pbsched.model import Instance, Interval
from pbsched.model.fields import MAX_OVENS
from pbsched.model.numbers import total
from pbsched.model.times.calendar import SECONDS
from pbsched.model.times.intervals import Span, union

_MOST_INTERVALS = 200
_DAY = 24 * 60
_CLOCK_STEPS = (1, 5, 15, 30, 60, 120, 180, 240, 360, 720, _DAY, 2 * _DAY, 7 * _DAY)  # Minutes.
_ROUND_SECONDS = (3600, 1800, 900, 300, 60, 1)


def inputs(instance: Instance) -> list[str]:
    """Return all that can vary, as `sweep` names it, such as "start:2" or "ovens".

    What a planner can decide comes first, such as when a service starts. Time off comes last.
    """
    every = enumerate(instance.forbidden[:_MOST_INTERVALS], 1)
    listed = [(k, each) for k, each in every if not each.never_ends]
    movable = [(k, each) for k, each in listed if is_movable(instance, each)]
    movable.sort(key=lambda entry: entry[1].kind != "service")
    first = [f"start:{k}" for k, each in movable if each.kind == "service"]
    if instance.ovens:
        first.append("ovens")
    first += [f"{what}:{k}" for k, _ in movable for what in ("start", "length")]
    if any(oven.capacity for oven in instance.shop):
        first.append("capacity")
    if instance.rate:
        first.append("rate")
    last = [f"{what}:{k}" for k, _ in listed for what in ("start", "length")]
    return [*dict.fromkeys([*first, "ovens", "rate", "capacity", *last])]


def is_movable(instance: Instance, interval: Interval) -> bool:
    """Return whether an interval looks like work to come on the oven, and not time off.

    Work is a service, or a closure that happens once and, with dates, lasts less than a day.
    """
    if interval.end <= instance.start and interval.times == 1:
        return False
    days = (interval.end - interval.start) * SECONDS[instance.calendar.unit] / (60 * _DAY)
    holiday = instance.calendar.origin is not None and days >= 1
    plain = interval.kind == "closed" and interval.times == 1 and not holiday
    return plain or interval.kind == "service"


def suggested(variable: Variable, makespan: Fraction | None) -> tuple[Fraction, Fraction, int]:
    """Return the ends of a range worth trying, and a number of points that gives round steps."""
    instance, kind, interval, low = variable.instance, variable.kind, variable.interval, Fraction(0)
    if kind == "ovens":
        most = min(len(instance.shop) + 3, MAX_OVENS)
        return Fraction(1), Fraction(most), most
    if kind == "capacity":
        low = max((size for _, size in fixed_loads(instance)), default=None) or Fraction(1)
        largest = max(oven.capacity or 0 for oven in instance.shop)
        high = Fraction(2 * largest or sum(job.size for job in instance.jobs))
    elif interval is None:  # The rate.
        high = 2 * instance.rate or Fraction(1, 5)
    elif kind == "length":
        high = 3 * (interval.end - interval.start)
    else:
        low, end = instance.start, _likely_end(instance) if makespan is None else makespan
        high = low + (interval.every or max(end - low, Fraction(1)))
    width, most = max(high - low, Fraction(1, 10**9)), 12 if kind == "capacity" else 30
    step = _round_step(variable, width / most)
    if kind == "capacity":
        step = max(step, Fraction(1)) if low.denominator == 1 else step
        low = ceil(low / step) * step
    steps = max(ceil((high - low) / step), 1)
    return low, low + steps * step, steps + 1


def spread(variable: Variable, low: Fraction, high: Fraction, most: int) -> list[Fraction]:
    """Return the ends, and round values that lie about evenly between them."""
    leeway = (high - low) / most / 8
    inner = evenly(low, high, most)[1:-1] if leeway else []
    return [low, *(roundest(variable, x, x - leeway, x + leeway) for x in inner), high]


def roundest(variable: Variable, x: Fraction, low: Fraction, high: Fraction) -> Fraction:
    """Return the roundest value from `low` up to `high`, and of several the nearest to `x`.

    Ever finer steps are tried, such as 10, 5, 1 and 0.5, so from 3.2 to 4.4 it is 4. With dates, a
    time is round on the clock. `x` must be in the range, and `low` below `high`.
    """
    powers = (Fraction(10) ** k for k in count(ceil(log10(high - low)), -1))
    steps, zero = chain.from_iterable((power, power / 2) for power in powers), Fraction(0)
    calendar = variable.instance.calendar
    if variable.interval and calendar.origin:
        steps = chain((Fraction(each, SECONDS[calendar.unit]) for each in _ROUND_SECONDS), steps)
        if variable.kind == "start":
            zero = calendar.time_of(datetime.combine(calendar.origin, time(calendar.origin.hour)))
    while True:
        step = next(steps)
        around = x - (x - zero) % step, x + (zero - x) % step
        if allowed := [each for each in around if low <= each <= high]:
            return min(allowed, key=lambda each: abs(each - x))


def _round_step(variable: Variable, least: Fraction) -> Fraction:
    """Return the smallest round step of at least this size."""
    power, calendar = Fraction(10) ** floor(log10(least)), variable.instance.calendar
    steps = [power * m for m in (1, 2, 5, 10, 20)]
    if variable.interval and calendar.origin:
        steps[:0] = (Fraction(60 * m, SECONDS[calendar.unit]) for m in _CLOCK_STEPS)
    return next(step for step in steps if step >= least)


def _likely_end(instance: Instance) -> Fraction:
    """Guess when the work ends: at the horizon, or as if the jobs ran one by one."""
    if instance.horizon is not None:
        return instance.horizon
    ready = max(instance.start, *(job.release for job in instance.jobs))
    return ready + total(job.base_time for job in instance.jobs)


def has_hours(instance: Instance, k: int) -> bool:
    """Return whether interval k's ovens have opening hours: shifts, or nights as intervals."""
    ovens = [oven for oven in instance.shop if instance.forbidden[k].oven in (None, oven.name)]
    return all(
        oven.availability.hours
        or any(
            position != k and other.times != 1 and other.kind != "service"
            for position, other in oven.availability.forbidden.items()
        )
        for oven in ovens
    )


def open_starts(instance: Instance, k: int, low: Fraction, high: Fraction) -> list[Span]:
    """Return the spans of starts, from `low` to `high`, that keep interval k in open hours.

    A span includes its ends. The shop counts as open while any oven that the interval stops is
    open, or is closed only for work on it.
    """
    interval, opened = instance.forbidden[k], []
    length = interval.end - interval.start
    # The positions of the intervals that are time off. None stands for the time outside the shifts.
    time_off = {None} | {
        position
        for position, other in enumerate(instance.forbidden)
        if position != k and not is_movable(instance, other)
    }
    for oven in (oven for oven in instance.shop if interval.oven in (None, oven.name)):
        stops = oven.availability.until(high + length)
        since = max(low, Fraction(0))
        for closes, reopens in union(stop[:2] for stop in stops if stop.position in time_off):
            opened.append((since, closes))
            since = max(since, reopens)
        opened.append((since, high + length))
    spans = union(span for span in opened if span[0] < span[1])
    return [(opens, closes - length) for opens, closes in spans if closes - opens >= length]


def within_spans(variable: Variable, spans: list[Span], most: int) -> list[Fraction]:
    """Return at most `most` times: the ends of the spans, and round steps between them."""
    if 2 * len(spans) > most:
        ends = sorted({end for span in spans for end in span})
        return sorted({ends[round(k)] for k in evenly(0, len(ends) - 1, most)})
    step = total(last - first for first, last in spans) / most or Fraction(1)
    while True:
        step = _round_step(variable, step)
        found = {last for _, last in spans} | {
            first + k * step for first, last in spans for k in range(ceil((last - first) / step))
        }
        if len(found) <= most:
            return sorted(found)
        step *= Fraction(9, 8)
