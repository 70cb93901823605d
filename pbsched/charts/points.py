"""Plots of points that can be clicked: a sweep, a frontier, and a stage's labels."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import plotly.graph_objects as go

from pbsched.analysis.compare import merit_words, value_name
from pbsched.analysis.sweeps import SweepPoint, best_points
from pbsched.charts import style
from pbsched.charts.style import Spec, TimeAxis
from pbsched.model import Schedule
from pbsched.model.numbers import shown

_NOTE = {"showarrow": False, "yshift": 22, "font": {"size": 12}}
_HOLLOW = {"symbol": "circle-open", "line": {"width": 2}}


class Point(NamedTuple):
    """A point of a plot, whose `place` in its list is what a click on it reports."""

    x: float | str
    y: Fraction | None
    hover: str = ""
    place: int = 0
    is_proven: bool = True


def _trace(points: Sequence[Point], name: str, color: str, **marker: object) -> Spec:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "showlegend": bool(points and name),
        "x": [point.x for point in points],
        "y": [None if point.y is None else float(point.y) for point in points],
        "cliponaxis": False,
        "hoverinfo": "text",
        "hovertext": [point.hover for point in points],
        "customdata": [["point", point.place] for point in points],
        "marker": {"color": color, "size": 9} | marker,
    }


def _line(points: Sequence[Point], name: str = "", color: str = style.ON_TIME, **line: str) -> Spec:
    joined = {"mode": "lines", "line": {"color": color} | line, "hoverinfo": "skip"}
    return _trace(points, name, color) | joined


def _ring(point: Point) -> Spec:
    return _trace(
        [point], "Shown", style.GROWTH, symbol="circle-open", size=22, line={"width": 2.5}
    )


def _by_proof(points: Sequence[Point], name: str) -> list[Spec]:
    """Return solid marks with this name for the proven points, and hollow ones for the others."""
    unproven = [point for point in points if not point.is_proven]
    return [
        _trace([point for point in points if point.is_proven], name, style.BASE),
        _trace(unproven, "Best found, not proven", style.BASE, **_HOLLOW),
    ]


def sweep_chart(
    points: Sequence[SweepPoint],
    x_title: str,
    y_title: str,
    chosen: int | None,
    axis: TimeAxis | None = None,
    *,
    span: Sequence[Fraction] = (),
    now: tuple[Fraction | None, Fraction | None] = (None, None),
) -> go.Figure:
    """Plot the best value against what varies. With an `axis`, x is a point in time.

    `span` has every x, solved or not, and `now` the scenario's own x and value. While no point is
    `chosen` the sweep is under way, and none is marked as the best.
    """
    x_title, xs = style.safe(x_title, 60), span or [point.x for point in points]
    say, place = (axis.calendar.moment, axis.x) if axis else (shown, float)
    plotted, (own_x, own_value) = [], now
    for k, point in enumerate(points):
        result = point.result
        outcome = f"{y_title}: {merit_words(result.schedule)}" if result.schedule else "No plan"
        hover = f"{x_title}: {say(point.x)}<br>{outcome}"
        plotted.append(Point(place(point.x), result.value, hover, k, result.status == "optimal"))
    planned = [point for point in plotted if point.y is not None]
    top = max((p.y for p in plotted if p.y is not None), default=own_value or Fraction(0))
    marks = [point._replace(y=top) if point.y is None else point for point in plotted]
    tied = set() if chosen is None else {point.x for point in best_points(points)}
    best = [point for point in planned if points[point.place].x in tied]
    symbol = "star" if len(best) == 1 else "circle"
    symbols = [symbol if point.is_proven else f"{symbol}-open" for point in best]
    level = [Point(place(x), own_value) for x in (min(xs), max(xs)) if own_value is not None]
    traces = [
        _line(level, "As it is now", style.MUTED, dash="dot"),
        _line(plotted, shape="linear"),
        *_by_proof(planned, "Proven optimal"),
        _trace(
            [marks[p.place] for p in plotted if p.y is None], "No plan", style.TARDY, symbol="x"
        ),
        _trace(
            best,
            "Best of these" if len(best) == 1 else "Equally good",
            style.BEST,
            symbol=symbols,
            size=16 if len(best) == 1 else 10,
            line={"width": 2, "color": style.BEST},
        ),
        *([] if chosen is None else [_ring(marks[chosen])]),
    ]
    yours = [
        {"x": mark.x, "y": float(mark.y or 0), "text": "Yours"} | _NOTE
        for mark, point in zip(marks, points, strict=True)
        if point.x == own_x
    ]
    dated = {"type": "date", **style.DATE_TICKS} if axis and axis.dated else {}
    margin = (max(xs) - min(xs)) / 20 or Fraction(1, 2)
    view = [place(min(xs) - margin), place(max(xs) + margin)]
    across = style.axis(x_title, range=view, **(dated if axis else _whole_ticks(xs)))
    upward = _value_axis(y_title, [*plotted, *level])
    return style.figure(traces, height=400, xaxis=across, yaxis=upward, annotations=yours)


def _value_axis(title: str, points: Sequence[Point]) -> Spec:
    values = [point.y for point in points if point.y is not None]
    mode = "nonnegative" if set(values) == {0} else "normal"
    return style.axis(title, separatethousands=True, rangemode=mode, **_whole_ticks(values))


def _whole_ticks(values: Sequence[Fraction]) -> Spec:
    """Return the key for a tick at each whole number, if the values are whole and close."""
    whole = values and all(v.denominator == 1 for v in values) and max(values) - min(values) < 8
    return {"dtick": 1} if whole else {}


def frontier_chart(
    front: Sequence[Schedule], chosen: int | None, proven: Sequence[bool] = ()
) -> go.Figure:
    """Plot the value against the end of the work. By default every schedule is proven."""
    label, calendar = value_name(front[0].objective, front[0].instance), front[0].instance.calendar
    ends = [schedule.makespan for schedule in front]
    axis = TimeAxis(calendar, min(ends), max(ends))
    x_title = "The work ends" if axis.dated else "Makespan"
    plotted = [
        Point(
            axis.x(each.makespan),
            each.value,
            f"{label}: {shown(each.value)}<br>{x_title}: {calendar.moment(each.makespan)}",
            place=k,
            is_proven=not proven or proven[k],
        )
        for k, each in enumerate(front)
    ]
    traces = [
        _line(plotted, shape="hv"),
        *_by_proof(plotted, "Proven best for its finish"),
        *([] if chosen is None else [_ring(plotted[chosen])]),
    ]
    across = style.axis(x_title, **(style.DATE_TICKS if axis.dated else {}))
    return style.figure(traces, height=400, xaxis=across, yaxis=_value_axis(label, plotted))


def labels_chart(
    kept: Sequence[tuple[Fraction, Fraction]], beaten: Sequence[tuple[Fraction, Fraction]]
) -> go.Figure:
    """Plot the labels of one stage of the paper's algorithm, each of them an end and a cost."""
    front, rest = (
        [
            Point(float(end), cost, f"Ends at {shown(end)}<br>Costs {shown(cost)}")
            for end, cost in group
        ]
        for group in (kept, beaten)
    )
    traces = [
        _trace(rest, "Dominated", style.MUTED, opacity=0.45),
        _line(front, shape="hv"),
        _trace(front, "Kept", style.BASE, size=12),
    ]
    return style.figure(
        traces,
        height=420,
        xaxis=style.axis("End of the last batch"),
        yaxis=_value_axis("Cost so far", front + rest),
    )
