"""Plots of points that can be clicked: a sweep, a frontier, and a stage's labels."""

from collections.abc import Sequence
from fractions import Fraction

import plotly.graph_objects as go

from pbsched.analysis.compare import value_name
from pbsched.analysis.sweeps import SweepPoint, best_point
from pbsched.charts import style
from pbsched.charts.style import Spec, TimeAxis
from pbsched.model import Schedule
from pbsched.model.numbers import shown

# (x, y, hover text, what a click reports)
Point = tuple[float | str, Fraction | None, str, int]


def _trace(points: Sequence[Point], name: str, color: str, **marker: object) -> Spec:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "showlegend": bool(points and name),
        "x": [point[0] for point in points],
        "y": [None if point[1] is None else float(point[1]) for point in points],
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


def sweep_chart(
    points: Sequence[SweepPoint],
    x_title: str,
    y_title: str,
    chosen: int,
    axis: TimeAxis | None = None,
) -> go.Figure:
    """The optimum against what varies. With an `axis`, x is a point in time."""
    x_title = style.safe(x_title, 60)
    say = axis.calendar.moment if axis else shown
    top = max((p.result.value for p in points if p.result.value is not None), default=Fraction(0))
    plotted: list[Point] = []
    for k, point in enumerate(points):
        x, value = axis.x(point.x) if axis else float(point.x), point.result.value
        outcome = "No plan" if value is None else f"{y_title}: {shown(value)}"
        plotted.append((x, value, f"{x_title}: {say(point.x)}<br>{outcome}", k))
    best = best_point(points)

    def having(*statuses: str) -> list[Point]:
        return [q for q, p in zip(plotted, points, strict=True) if p.result.status in statuses]

    missing = [(x, top, hover_text, k) for x, _, hover_text, k in having("infeasible", "unknown")]
    hollow = {"symbol": "circle-open", "line": {"width": 2}}
    starred = [q for q, p in zip(plotted, points, strict=True) if p is best]
    traces = [
        _joined(plotted, "linear"),
        _trace(having("optimal"), "Proven optimal", style.BASE),
        _trace(having("feasible"), "Best found, not proven", style.BASE, **hollow),
        _trace(missing, "No plan", style.TARDY, symbol="x"),
        _trace(starred, "Best of these", style.BEST, symbol="star", size=16),
        _ring(next((point for point in missing if point[3] == chosen), plotted[chosen])),
    ]
    ticks = (
        (style.DATE_TICKS if axis.dated else {}) if axis else _whole_ticks([p.x for p in points])
    )
    across = style.axis(x_title, **ticks)
    return style.figure(traces, height=400, xaxis=across, yaxis=_value_axis(y_title, plotted))


def _value_axis(title: str, points: Sequence[Point]) -> Spec:
    values = [point[1] for point in points if point[1] is not None]
    return style.axis(title, separatethousands=True, **_whole_ticks(values))


def _whole_ticks(values: Sequence[Fraction]) -> Spec:
    """For small whole values, such as counts of jobs."""
    whole = values and all(v.denominator == 1 for v in values) and max(values) - min(values) < 8
    return {"dtick": 1} if whole else {}


def frontier_chart(front: Sequence[Schedule], chosen: int) -> go.Figure:
    label = value_name(front[0].objective, front[0].instance)
    hovers = [f"{label}: {shown(s.value)}<br>Makespan: {shown(s.makespan)}" for s in front]
    plotted: list[Point] = [(float(s.makespan), s.value, hovers[k], k) for k, s in enumerate(front)]
    traces = [
        _joined(plotted, "vh"),
        _trace(plotted, "Best for its makespan", style.BASE),
        _ring(plotted[chosen]),
    ]
    return style.figure(
        traces, height=400, xaxis=style.axis("Makespan"), yaxis=_value_axis(label, plotted)
    )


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
