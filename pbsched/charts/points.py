"""Plots of points that can be clicked: a sweep, a frontier, and a stage's labels."""

from collections.abc import Sequence
from fractions import Fraction

import plotly.graph_objects as go

from pbsched.analysis.compare import merit_words, value_name
from pbsched.analysis.sweeps import SweepPoint, best_points
from pbsched.charts import style
from pbsched.charts.style import Spec, TimeAxis
from pbsched.model import Schedule
from pbsched.model.numbers import shown

# (x, y, hover text, what a click reports)
Point = tuple[float | str, Fraction | None, str, int]
_NOTE = {"showarrow": False, "yshift": 22, "font": {"size": 12}}
_HOLLOW = {"symbol": "circle-open", "line": {"width": 2}}


def _trace(points: Sequence[Point], name: str, color: str, **marker: object) -> Spec:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "showlegend": bool(points and name),
        "x": [point[0] for point in points],
        "y": [None if point[1] is None else float(point[1]) for point in points],
        "cliponaxis": False,
        "hoverinfo": "text",
        "hovertext": [point[2] for point in points],
        "customdata": [["point", point[3]] for point in points],
        "marker": {"color": color, "size": 9} | marker,
    }


def _joined(points: Sequence[Point], shape: str) -> Spec:
    line = {"color": style.ON_TIME, "shape": shape}
    return _trace(points, "", style.ON_TIME) | {"mode": "lines", "line": line, "hoverinfo": "skip"}


def _ring(point: Point) -> Spec:
    return _trace(
        [point], "Shown", style.GROWTH, symbol="circle-open", size=22, line={"width": 2.5}
    )


def _by_proof(points: Sequence[Point], proven: Sequence[bool], name: str) -> list[Spec]:
    solid, hollow = (
        [point for point, sure in zip(points, proven, strict=True) if sure == wanted]
        for wanted in (True, False)
    )
    return [
        _trace(solid, name, style.BASE),
        _trace(hollow, "Best found, not proven", style.BASE, **_HOLLOW),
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
    """The optimum against what varies. With an `axis`, x is a point in time.

    `span` has every x, solved or not, and `now` the scenario's own x and value. While no point is
    `chosen` the sweep is under way, and none is marked as the best.
    """
    x_title, xs = style.safe(x_title, 60), span or [point.x for point in points]
    say, place = (axis.calendar.moment, axis.x) if axis else (shown, float)
    plotted: list[Point] = []
    for k, point in enumerate(points):
        value, schedule = point.result.value, point.result.schedule
        outcome = f"{y_title}: {merit_words(schedule)}" if schedule else "No plan"
        plotted.append((place(point.x), value, f"{x_title}: {say(point.x)}<br>{outcome}", k))
    planned = [point for point in plotted if point[1] is not None]
    top = max((y for _, y, *_ in plotted if y is not None), default=now[1] or Fraction(0))
    marks = [(x, top if y is None else y, hover, k) for x, y, hover, k in plotted]
    proven = [point.result.status == "optimal" for point in points]
    tied = set() if chosen is None else {point.x for point in best_points(points)}
    best = [point for point in planned if points[point[3]].x in tied]
    symbols = [
        ("star" if len(best) == 1 else "circle") + "-open" * (not proven[p[3]]) for p in best
    ]
    level: list[Point] = [(place(x), now[1], "", 0) for x in (min(xs), max(xs))]
    traces = [
        _trace(level if now[1] is not None else [], "As it is now", style.MUTED)
        | {"mode": "lines", "line": {"color": style.MUTED, "dash": "dot"}, "hoverinfo": "skip"},
        _joined(plotted, "linear"),
        *_by_proof(planned, [proven[point[3]] for point in planned], "Proven optimal"),
        _trace([p for p in marks if plotted[p[3]][1] is None], "No plan", style.TARDY, symbol="x"),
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
        {"x": mark[0], "y": float(mark[1] or 0), "text": "Yours"} | _NOTE
        for mark, point in zip(marks, points, strict=True)
        if point.x == now[0]
    ]
    dated = {"type": "date", **style.DATE_TICKS} if axis and axis.dated else {}
    margin = (max(xs) - min(xs)) / 20 or Fraction(1, 2)
    view = [place(min(xs) - margin), place(max(xs) + margin)]
    across = style.axis(x_title, range=view, **(dated if axis else _whole_ticks(xs)))
    upward = _value_axis(y_title, [*plotted, *level])
    return style.figure(traces, height=400, xaxis=across, yaxis=upward, annotations=yours)


def _value_axis(title: str, points: Sequence[Point]) -> Spec:
    values = [point[1] for point in points if point[1] is not None]
    mode = "nonnegative" if set(values) == {0} else "normal"
    return style.axis(title, separatethousands=True, rangemode=mode, **_whole_ticks(values))


def _whole_ticks(values: Sequence[Fraction]) -> Spec:
    """For small whole values, such as counts of jobs."""
    whole = values and all(v.denominator == 1 for v in values) and max(values) - min(values) < 8
    return {"dtick": 1} if whole else {}


def frontier_chart(
    front: Sequence[Schedule], chosen: int | None, proven: Sequence[bool] = ()
) -> go.Figure:
    """The value against the end of the work. By default every schedule is proven."""
    label, calendar = value_name(front[0].objective, front[0].instance), front[0].instance.calendar
    ends = [schedule.makespan for schedule in front]
    axis = TimeAxis(calendar, min(ends), max(ends))
    x_title = "The work ends" if axis.dated else "Makespan"
    plotted: list[Point] = [
        (axis.x(end), s.value, f"{label}: {shown(s.value)}<br>{x_title}: {calendar.moment(end)}", k)
        for k, (s, end) in enumerate(zip(front, ends, strict=True))
    ]
    traces = [
        _joined(plotted, "hv"),
        *_by_proof(plotted, proven or [True] * len(front), "Proven best for its finish"),
        *([] if chosen is None else [_ring(plotted[chosen])]),
    ]
    across = style.axis(x_title, **(style.DATE_TICKS if axis.dated else {}))
    return style.figure(traces, height=400, xaxis=across, yaxis=_value_axis(label, plotted))


def labels_chart(
    kept: Sequence[tuple[Fraction, Fraction]], beaten: Sequence[tuple[Fraction, Fraction]]
) -> go.Figure:
    """Each label is an end and a cost."""
    front, rest = (
        [
            (float(end), cost, f"Ends at {shown(end)}<br>Costs {shown(cost)}", 0)
            for end, cost in group
        ]
        for group in (kept, beaten)
    )
    traces = [
        _trace(rest, "Dominated", style.MUTED, opacity=0.45),
        _joined(front, "hv"),
        _trace(front, "Kept", style.BASE, size=12),
    ]
    return style.figure(
        traces,
        height=420,
        xaxis=style.axis("End of the last batch"),
        yaxis=_value_axis("Cost so far", front + rest),
    )
