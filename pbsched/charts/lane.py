"""The oven's lane of batches, which the Gantt chart and the comparison both draw."""

from collections.abc import Sequence
from fractions import Fraction

from pbsched.charts import style
from pbsched.charts.style import Spec, TimeAxis, safe
from pbsched.model import Batch, Schedule
from pbsched.model.numbers import shown

MOST_LABELLED = 60  # Text on bars makes a chart some thirty times slower to paint.
Span = tuple[Fraction, Fraction]


def bars(axis: TimeAxis, spans: Sequence[Span], y: Sequence[float], **more: object) -> Spec:
    return {
        "type": "bar",
        "orientation": "h",
        "base": [axis.x(start) for start, _ in spans],
        "x": [axis.length(float(end) - float(start)) for start, end in spans],
        "y": list(y),
        "hoverinfo": "text" if "hovertext" in more else "skip",
        "showlegend": "name" in more,
    } | more


def marks(axis: TimeAxis, times: Sequence[Fraction], y: Sequence[float], **more: object) -> Spec:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [axis.x(time) for time in times],
        "y": list(y),
        "hoverinfo": "text" if "hovertext" in more else "skip",
        "showlegend": "name" in more,
    } | more


def lines(axis: TimeAxis, spans: Sequence[Span], y: Sequence[float], **more: object) -> Spec:
    """Many horizontal lines as one trace."""
    return marks(axis, [], [], **more) | {
        "mode": "lines",
        "x": [x for start, end in spans for x in (axis.x(start), axis.x(end), None)],
        "y": [each for level in y for each in (level, level, None)],
    }


def shading(axis: TimeAxis, spans: Sequence[Span], top: float, bottom: float) -> Spec:
    """Forbidden intervals as one filled trace, which stays quick for thousands of them."""
    return lines(axis, [], [], name="Forbidden", legendrank=2000) | {
        "x": [x for a, b in spans for x in (*[axis.x(a)] * 2, *[axis.x(b)] * 2, axis.x(a), None)]
        or [None],
        "y": [top, bottom, bottom, top, top, None] * len(spans) or [None],
        "fill": "toself",
        "fillcolor": style.SHADE,
        "line": {"width": 0},
    }


def hover(schedule: Schedule, number: int, batch: Batch) -> str:
    instance = schedule.instance
    at, span = instance.calendar.moment, instance.calendar.length
    hovers = [
        f"<b>Batch {number}</b>: {style.names(batch.names)}",
        f"From {at(batch.start)} to {at(batch.end)}",
        f"Base time {span(batch.base_time)}, deterioration {span(batch.deterioration)}",
        f"Waited {span(batch.wait)}" if batch.wait else "",
        f"Load {shown(batch.load)} of {shown(instance.capacity)}" if instance.capacity else "",
        f"Family {safe(family)}" if (family := batch.jobs[0].family) else "",
        f"Tardy: {style.names([job.name for job in batch.tardy])}" if batch.tardy else "",
    ]
    return "<br>".join(filter(None, hovers))


def lane(axis: TimeAxis, schedule: Schedule, y: float, width: float) -> list[Spec]:
    """Each batch split into base time and deterioration, and the waits between."""
    batches = schedule.batches
    level = [y] * len(batches)
    grown = [(b.start + b.base_time, b.end) for b in batches if b.deterioration]
    waits = [(b.free, b.start) for b in batches if b.wait]
    hovers = [hover(schedule, number, batch) for number, batch in enumerate(batches, 1)]
    picks = [["batch", number] for number in range(1, len(batches) + 1)]
    few = len(batches) <= MOST_LABELLED
    thin = [
        k for k, b in enumerate(batches) if few and b.base_time + b.deterioration < axis.margin / 4
    ]
    return [
        lines(
            axis,
            waits,
            level[: len(waits)],
            name="Waiting",
            legendrank=1500,
            line={"color": style.MUTED, "dash": "dot"},
        ),
        bars(
            axis,
            [(b.start, b.start + b.base_time) for b in batches],
            level,
            name="Base time",
            width=width,
            marker={"color": style.BASE},
            text=[f"B{n}" for n in range(1, len(batches) + 1)] if few else None,
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": "white"},
        ),
        bars(
            axis,
            grown,
            level[: len(grown)],
            name="Deterioration",
            width=width,
            marker={"color": style.GROWTH},
        ),
        bars(
            axis,
            [(b.start, b.end) for b in batches],
            level,
            width=width,
            marker={"color": style.CLEAR, "line": {"color": "white", "width": 1 if few else 0}},
            hovertext=hovers,
            hoverlabel={"bgcolor": style.BASE},
            customdata=picks,
        ),
        # A batch too short to see, or of no length at all, gets a mark.
        marks(
            axis,
            [batches[k].start for k in thin],
            level[: len(thin)],
            marker={
                "symbol": "diamond-tall",
                "size": 13,
                "color": style.BASE,
                "line": {"color": "white", "width": 1},
            },
            hovertext=[hovers[k] for k in thin],
            customdata=[picks[k] for k in thin],
        ),
    ]


def drawn(traces: list[Spec]) -> list[Spec]:
    """Without the empty traces, and with each name in the legend once."""
    seen, kept = set(), [trace for trace in traces if trace["x"]]
    for trace in kept:
        trace["showlegend"] = trace["showlegend"] and trace["name"] not in seen
        seen.add(trace.get("name"))
    return kept
