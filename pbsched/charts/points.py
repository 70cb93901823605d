"""Plots of points that can be clicked: a sweep, a frontier, and a stage's labels.

A sweep solves a scenario for each of several values of one input. A frontier is the plans that
trade the value against the makespan. In the research paper's algorithm, a label is the end and the
cost of a plan for the first so many jobs, and a stage has the labels for one such number.
"""

from collections.abc import Sequence
from fractions import Fraction

import plotly.graph_objects as go

from pbsched.analysis.compare import merit_words, value_name
from pbsched.analysis.sweeps import SweepPoint, best_points
from pbsched.charts import style
from pbsched.charts.canvas import Plot
from pbsched.charts.style import Spec, TimeAxis
from pbsched.model import Schedule
from pbsched.model.numbers import shown

Label = tuple[Fraction, Fraction]  # In the paper's algorithm, an end and a cost.


def _point(x: float | str, y: Fraction, hover: str, place: int = 0) -> Spec:
    """Return the values of a point, whose `place` in its list is what a click on it reports."""
    return {"x": x, "y": float(y), "hovertext": hover, "customdata": ["point", place]}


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
    plot, x_title, xs = Plot(), style.safe(x_title, 60), span or [point.x for point in points]
    say, place = (axis.calendar.moment, axis.x) if axis else (shown, float)
    own_x, own_value = now
    values = [point.result.value for point in points if point.result.value is not None]
    top = max(values, default=own_value or Fraction(0))  # A point with no plan is drawn there.
    best = set() if chosen is None else {point.x for point in best_points(points)}
    for k, point in enumerate(points):
        schedule, x = point.result.schedule, place(point.x)
        outcome = f"{y_title}: {merit_words(schedule)}" if schedule else "No plan"
        hover = f"{x_title}: {say(point.x)}<br>{outcome}"
        mark = _point(x, schedule.value if schedule else top, hover, k)
        proof = "proven" if point.result.status == "optimal" else "unproven"
        plot.add("curve", x=x, y=mark["y"] if schedule else None)
        plot.add(proof if schedule else "no plan", **mark)
        if point.x in best:
            plot.add(f"{proof} best" if len(best) == 1 else f"{proof} tie", **mark)
        if k == chosen:
            plot.add("shown", **mark)
        if point.x == own_x:
            plot.note("yours", x=x, y=mark["y"])
    low, high = min(xs), max(xs)
    if own_value is not None:
        values.append(own_value)
        for end in low, high:
            plot.add("as it is now", x=place(end), y=float(own_value))
    margin = (high - low) / 20 or Fraction(1, 2)
    look, view = "date axis" if axis and axis.dated else "axis", [low - margin, high + margin]
    across = style.axis(look, x_title, range=[*map(place, view)], dtick=None if axis else _tick(xs))
    return plot.figure(height=400, xaxis=across, yaxis=_value_axis(y_title, values))


def _value_axis(title: str, values: Sequence[Fraction]) -> Spec:
    mode = "nonnegative" if set(values) == {0} else "normal"
    return style.axis("number axis", title, rangemode=mode, dtick=_tick(values))


def _tick(values: Sequence[Fraction]) -> int | None:
    """Return 1 as the distance of the ticks if the values are whole and close, or else None."""
    whole = values and all(v.denominator == 1 for v in values) and max(values) - min(values) < 8
    return 1 if whole else None


def frontier_chart(
    front: Sequence[Schedule], chosen: int | None, proven: Sequence[bool] = ()
) -> go.Figure:
    """Plot the value against the end of the work. By default every schedule is proven."""
    label, calendar = value_name(front[0].objective, front[0].instance), front[0].instance.calendar
    ends = [schedule.makespan for schedule in front]
    plot, axis = Plot(), TimeAxis(calendar, min(ends), max(ends))
    look, x_title = ("date axis", "The work ends") if axis.dated else ("axis", "Makespan")
    for k, each in enumerate(front):
        hover = f"{label}: {shown(each.value)}<br>{x_title}: {calendar.moment(each.makespan)}"
        mark = _point(axis.x(each.makespan), each.value, hover, k)
        plot.add("staircase", **mark)
        plot.add("proven for its finish" if not proven or proven[k] else "unproven", **mark)
        if k == chosen:
            plot.add("shown", **mark)
    upward = _value_axis(label, [each.value for each in front])
    return plot.figure(height=400, xaxis=style.axis(look, x_title), yaxis=upward)


def labels_chart(kept: Sequence[Label], beaten: Sequence[Label]) -> go.Figure:
    """Plot one stage's labels: those `kept`, and those `beaten` on end and cost by another."""
    plot = Plot()
    for look, labels in ("dominated", beaten), ("staircase", kept), ("kept", kept):
        for end, cost in labels:
            hover = f"Ends at {shown(end)}<br>Costs {shown(cost)}"
            plot.add(look, **_point(float(end), cost, hover))
    return plot.figure(
        height=420,
        xaxis=style.axis("axis", "End of the last batch"),
        yaxis=_value_axis("Cost so far", [cost for _, cost in (*kept, *beaten)]),
    )
