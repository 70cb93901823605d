"""Forbidden intervals on the Gantt chart: shaded, labelled, and open to dragging."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from math import floor, log10
from typing import Any, NamedTuple

from pbsched.charts.canvas import Canvas
from pbsched.charts.lane import shade
from pbsched.charts.style import LOOKS, TimeAxis, safe
from pbsched.errors import counted
from pbsched.model import Calendar, Instance, ShopOven
from pbsched.model.times.calendar import SECONDS
from pbsched.model.times.intervals import Occurrence
from pbsched.model.times.timeline import NEVER

MOST_SHAPES = 150  # Past this, intervals are one filled trace and cannot be dragged.
_CHARACTERS_ACROSS = 75  # Of labels, on a narrow chart.
_CLOCK_STEPS = (1, 5, 15, 60, 300, 900, 1800, 3600, 21600, 86400)  # In seconds.


class Band(NamedTuple):
    """A part of the chart's height. Heights grow downwards, so `top` is the smaller."""

    top: float
    bottom: float


def draw(canvas: Canvas, instance: Instance, lanes: list[Band], whole: Band) -> None:
    """Draw each oven's stops over its lane, and those of every oven over the `whole` chart.

    A stop that can be dragged is a Plotly shape. Its name, such as "2:0", has the interval's index
    in `Instance.forbidden` and the number of the repeat.
    """
    axis, height = canvas.axis, whole.bottom - whole.top
    by_oven = [_in_reach(oven, axis) for oven in instance.shop]
    common = set(by_oven[0]).intersection(*by_oven)
    placed = [(stop, whole) for stop in by_oven[0] if stop in common]
    for stops, lane in zip(by_oven, lanes, strict=True):
        placed += [(stop, lane) for stop in stops if stop not in common]
    listed = [stop for stop, _ in placed if stop.position is not None]
    for stop, band in placed:
        is_movable = stop.position is not None and stop.end < NEVER and len(listed) <= MOST_SHAPES
        if is_movable:
            canvas.shape(
                "filled handle" if stop.kind == "closed" else "handle",
                name=f"{stop.position}:{stop.repeat}",
                x0=axis.x(stop.start),
                x1=axis.x(stop.end),
                y0=(whole.bottom - band.bottom) / height,
                y1=(whole.bottom - band.top) / height,
            )
        if is_movable and stop.kind == "closed":
            canvas.lift_pen("closed")  # The shape is shaded already, but the legend needs an entry.
        else:
            shade(canvas, stop, *band)
    _draw_labels(canvas, instance, listed)


def _in_reach(oven: ShopOven, axis: TimeAxis) -> list[Occurrence]:
    """Return an oven's stops: all counted repeats, and endless ones for twice the view's span."""
    reach = 2 * axis.right - axis.low
    later = (
        Occurrence(*interval.span(repeat), interval.kind, position, repeat)
        for position, interval in oven.availability.forbidden.items()
        for repeat in (() if interval.is_endless else interval.repeats())
    )
    return oven.availability.until(reach) + [stop for stop in later if stop.start > reach]


def _draw_labels(canvas: Canvas, instance: Instance, stops: list[Occurrence]) -> None:
    """Label each interval in view where there is room, and count those that come later."""
    axis, at = canvas.axis, instance.calendar.moment
    # `letter` is a character's width along the axis. Labels stand on two lines, and `free_from` has
    # where the last on each ends. Only an interval that occurs once may use the upper line.
    letter = (axis.place(axis.right) - axis.low) / _CHARACTERS_ACROSS
    free_from = [axis.low - _CHARACTERS_ACROSS * letter] * 2  # On each of two lines.
    later = []
    for stop in sorted(stops, key=lambda stop: (stop.start, stop.end)):
        start, end, interval = stop.start, stop.end, instance.forbidden[stop.position or 0]
        if start > axis.right and not interval.is_endless:
            later.append(start)
        if end <= axis.low or start > axis.right:
            continue
        name = interval.label or LOOKS[interval.kind]["name"]
        where = f" ({safe(interval.oven, 12)})" if interval.oven else ""
        text, until = safe(name, 18) + where, "for good" if end == NEVER else f"to {at(end)}"
        middle = (max(start, axis.low) + min(end, axis.right)) / 2
        half = (len(text) + 1) * letter / 2
        for line in (0, 1) if interval.times == 1 else (0,):
            if axis.place(middle) - half >= free_from[line]:
                free_from[line] = axis.place(middle) + half
                hover = f"{safe(name)}{where}: from {at(start)} {until}"
                x = axis.x(middle)
                canvas.note("note above", x=x, text=text, hovertext=hover, yshift=13 * line)
                break
    if later:
        text = f"{counted(len(later), 'more interval')} from {at(later[0])} →"
        canvas.note("note in the corner", text=text)


def dragged(instance: Instance, drag: dict[str, Any]) -> Instance:
    """Return the instance after an interval was dragged.

    The `drag` has the shape's `name`, its edges `before` and `after`, and the edges of the `view`.
    Edges that moved snap to a round step. A moved interval keeps its length, and repeats follow.
    """
    k, repeat = map(int, drag["name"].split(":"))
    old, calendar = instance.forbidden[k], instance.calendar
    before, after, view = (
        [_time(x, calendar) for x in drag[key]] for key in ("before", "after", "view")
    )
    step = _step(view[1] - view[0], calendar if calendar.date_of(view[1]) else None)
    moves = [new - was for was, new in zip(before, after, strict=True)]
    offset = repeat * (old.every or 0)
    start, end = (
        edge if abs(move) < step / 4 else round((edge + offset + move) / step) * step - offset
        for edge, move in zip((old.start, old.end), moves, strict=True)
    )
    # If both edges moved alike, the whole interval was moved. It stops at time 0, or where it was
    # if that is earlier. Otherwise it was resized, and is never left with no length.
    if abs(moves[0] - moves[1]) < step / 4:
        start = max(start, min(old.start, Fraction(0)))
        end = start + old.end - old.start
    elif end <= start:
        start, end = (start, start + step) if start == old.start else (end - step, end)
    return instance.with_interval(k, replace(old, start=start, end=end))


def _time(x: float | str, calendar: Calendar) -> Fraction:
    return calendar.time_of(datetime.fromisoformat(x)) if isinstance(x, str) else Fraction(x)


def _step(view: Fraction, dated: Calendar | None) -> Fraction:
    """Return a round step of about a hundredth of the view."""
    rough = view / 80
    if dated:
        unit = SECONDS[dated.unit]
        return Fraction(max(s for s in _CLOCK_STEPS if s == 1 or s <= rough * unit), unit)
    power = Fraction(10) ** max(floor(log10(rough)), -12)
    return power * (5 if rough >= 5 * power else 1)
