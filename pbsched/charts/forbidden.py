"""Forbidden intervals on the Gantt chart: shaded, labelled, and open to dragging."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from math import floor, log10
from typing import Any

from pbsched.charts import style
from pbsched.charts.lane import shade, shading
from pbsched.charts.style import Spec, TimeAxis, safe
from pbsched.errors import counted
from pbsched.model import Calendar, Instance, ShopOven
from pbsched.model.times.calendar import SECONDS
from pbsched.model.times.intervals import Occurrence
from pbsched.model.times.timeline import NEVER

MOST_SHAPES = 150  # Past this, intervals are one filled trace and cannot be dragged.
_CHARACTERS_ACROSS = 75  # Of labels, on a narrow chart.
_CLOCK_STEPS = (1, 5, 15, 60, 300, 900, 1800, 3600, 21600, 86400)


def draw(
    instance: Instance, axis: TimeAxis, lanes: list[tuple[float, float]], bottom: float
) -> tuple[list[Spec], Spec]:
    """Return the intervals' traces, and their shapes and annotations for the layout.

    What holds for every oven reaches from the first of the `lanes` to the `bottom`. A shape's name
    is "interval:repeat".
    """
    by_oven = [_in_reach(oven, axis) for oven in instance.shop]
    common, top = set(by_oven[0]).intersection(*by_oven[1:]), lanes[0][0]
    groups = [([stop for stop in by_oven[0] if stop in common], top, bottom)]
    groups += [
        ([s for s in own if s not in common], *lane)
        for own, lane in zip(by_oven, lanes, strict=True)
    ]
    listed = [stop for stops, _, _ in groups for stop in stops if stop.position is not None]
    movable = {stop for stop in listed if stop.end < NEVER and len(listed) <= MOST_SHAPES}
    traces, shapes = [], []
    for stops, high, low in groups:
        band: Spec = {"type": "rect", "yref": "paper", "line": {"width": 1, "color": style.SHADE}}
        band |= {"y0": (bottom - low) / (bottom - top), "y1": (bottom - high) / (bottom - top)}
        shapes += [
            band
            | {
                "name": f"{stop.position}:{stop.repeat}",
                "x0": axis.x(stop.start),
                "x1": axis.x(stop.end),
            }
            | {"fillcolor": style.SHADE if stop.kind == "closed" else style.CLEAR}
            for stop in stops
            if stop in movable
        ]
        # A shape can be dragged but has no pattern, so it draws only a plain closure by itself.
        filled = {stop for stop in stops if stop in movable and stop.kind == "closed"}
        traces += shading(axis, (stop for stop in stops if stop not in filled), high, low)
        if filled:
            traces.append(shade(axis, "closed", [], high, low))
    return traces, {"shapes": shapes, "annotations": _labels(instance, axis, listed)}


def _in_reach(oven: ShopOven, axis: TimeAxis) -> list[Occurrence]:
    """Return an oven's stops: all counted repeats, and endless ones for twice the view's span."""
    reach = 2 * axis.right - axis.low
    later = (
        Occurrence(*interval.span(repeat), interval.kind, position, repeat)
        for position, interval in oven.availability.forbidden.items()
        for repeat in (() if interval.is_endless else interval.repeats())
    )
    return oven.availability.until(reach) + [stop for stop in later if stop.start > reach]


def _labels(instance: Instance, axis: TimeAxis, stops: list[Occurrence]) -> list[Spec]:
    """Return a label over each interval in view, on two lines, where there is room for it."""
    at, width = instance.calendar.moment, float(axis.place(axis.right) - axis.low)
    labels: list[Spec] = []
    free = [-1.0, -1.0]
    above = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False, "font": {"size": 11}}
    later = []
    for stop in sorted(stops, key=lambda stop: (stop.start, stop.end)):
        start, end, interval = stop.start, stop.end, instance.forbidden[stop.position or 0]
        if start > axis.right and not interval.is_endless:
            later.append(start)
        if end <= axis.low or start > axis.right:
            continue
        name = interval.label or style.SHADES[interval.kind][0]
        where = f" ({safe(interval.oven, 12)})" if interval.oven else ""
        text = safe(name, 18) + where
        middle = (max(start, axis.low) + min(end, axis.right)) / 2
        place, half = (
            float(axis.place(middle) - axis.low) / width,
            (len(text) + 1) / 2 / _CHARACTERS_ACROSS,
        )
        for level in (0, 1):
            if place - half >= free[level] and (not level or interval.times == 1):
                free[level] = place + half
                hover_text = f"{safe(name)}{where}: from {at(start)} "
                hover_text += "for good" if end == NEVER else f"to {at(end)}"
                labels.append(
                    above
                    | {
                        "x": axis.x(middle),
                        "text": text,
                        "hovertext": hover_text,
                        "yshift": 13 * level,
                    }
                )
                break
    if later:
        text = f"{counted(len(later), 'more interval')} from {at(min(later))} →"
        corner = {"xref": "paper", "x": 1, "xanchor": "right", "yshift": 14}
        labels.append(above | corner | {"text": text, "font": {"size": 11, "color": style.MUTED}})
    return labels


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
