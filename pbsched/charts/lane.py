"""The oven's lane of batches, which the Gantt chart and the comparison both draw."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from pbsched.charts import style
from pbsched.charts.style import Spec, TimeAxis, safe
from pbsched.model import Batch, Schedule, ShopOven
from pbsched.model.numbers import shown
from pbsched.model.times.intervals import Occurrence, Span, union
from pbsched.model.times.timeline import NEVER

MOST_LABELLED = 60  # Text on bars makes a chart some thirty times slower to paint.
Levels = float | Iterable[float]  # The height of each mark, or one height for all.
Look = tuple[str, str]  # A name in the legend, and its colour.
DONE = "Done", style.DONE


def marks(axis: TimeAxis, times: Sequence[Fraction], y: Levels, **more: object) -> Spec:
    """Return a trace with a mark at each time. `more` has further keys of a Plotly trace."""
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [axis.x(time) for time in times],
        "y": list(y) if isinstance(y, Iterable) else [y] * len(times),
        "hoverinfo": "text" if "hovertext" in more else "skip",
        "showlegend": "name" in more,
    } | more


def bars(axis: TimeAxis, spans: Sequence[Span], y: Levels, **more: object) -> Spec:
    """Return a trace with a horizontal bar over each span."""
    trace = marks(axis, [start for start, _ in spans], y, type="bar", orientation="h", **more)
    del trace["mode"]
    return trace | {"base": trace["x"], "x": [axis.length(a, b) for a, b in spans]}


def written(texts: Sequence[str], **font: object) -> Spec:
    """Return the keys that write a text inside each bar, or none if the bars are many."""
    inside = {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
    return inside | {"text": texts, "textfont": font} if len(texts) <= MOST_LABELLED else {}


def lines(axis: TimeAxis, spans: Sequence[Span], y: Levels, **more: object) -> Spec:
    """Return a trace with a horizontal line over each span."""
    trace = marks(axis, [start for start, _ in spans], y, mode="lines", **more)
    return trace | {
        "x": [x for start, end in spans for x in (axis.x(start), axis.x(end), None)],
        "y": [each for level in trace["y"] for each in (level, level, None)],
    }


def shading(axis: TimeAxis, stops: Iterable[Occurrence], top: float, bottom: float) -> list[Spec]:
    """Return a filled trace for each kind of interval, which stays quick for thousands of them."""
    kinds: dict[str, list[Span]] = defaultdict(list)
    for stop in stops:
        is_off_hours = stop.kind == "closed" and stop.position is None
        kinds["off hours" if is_off_hours else stop.kind].append((stop.start, stop.end))
    return [shade(axis, kind, union(spans), top, bottom) for kind, spans in kinds.items()]


def shade(axis: TimeAxis, kind: str, spans: Sequence[Span], top: float, bottom: float) -> Spec:
    """Return a trace that fills these spans. With none, it only gives the legend its entry."""
    name, fill, shape = style.SHADES[kind]
    ink = fill.rpartition(",")[0] + ",0.6)"
    corners = ((axis.x(a), axis.x(b if b < NEVER else max(a, 2 * axis.right))) for a, b in spans)
    return lines(axis, [], [], name=name, legendrank=2000, zorder=-1) | {
        "x": [x for left, right in corners for x in (left, left, right, right, left, None)]
        or [None],
        "y": [top, bottom, bottom, top, top, None] * len(spans) or [None],
        "fill": "toself",
        "fillcolor": fill,
        "fillpattern": {
            "shape": shape,
            "bgcolor": fill,
            "fgcolor": ink,
            "size": 8,
            "solidity": 0.07,
        },
        "line": {"width": 0},
    }


def hover(schedule: Schedule, batch: Batch) -> str:
    """Return what shows while the pointer rests on a batch."""
    instance = schedule.instance
    where = f" in {safe(batch.oven)}" if batch.oven else ""
    at, span = instance.calendar.moment, instance.calendar.length
    hovers = [
        f"<b>Batch {schedule.number_of(batch)}</b>{where}: {style.names(batch.names)}",
        f"From {at(batch.start)} to {at(batch.end)}",
        batch.state_at(instance.start).capitalize()
        or f"Base time {span(batch.base_time)}, deterioration {span(batch.deterioration)}",
        f"Allowance {span(batch.allowance)}, from {at(batch.unload)}" if batch.allowance else "",
        f"Margin: may go in {span(spare)} later" if (spare := schedule.spare_wait(batch)) else "",
        f"Waited {span(batch.wait)}" if batch.wait else "",
        f"Held back for {safe(batch.held_for)}" if batch.held_for else "",
        *(
            f"{noun.capitalize()} {shown(amount)} of {shown(limit)}"
            for noun, amount, limit in batch.fills(instance.oven_named(batch.oven))
        ),
        f"Set-up {span(batch.setup)}" if batch.setup else "",
        f"Family {safe(batch.family)}" if batch.family else "",
        f"Tardy: {style.names([job.name for job in batch.tardy])}" if batch.tardy else "",
    ]
    return "<br>".join(filter(None, hovers))


def lane(
    axis: TimeAxis,
    schedule: Schedule,
    oven: ShopOven,
    y: float,
    width: float,
    by_family: bool = False,
    *,
    slim: bool = False,
) -> list[Spec]:
    """Draw an oven's batches as base time and deterioration, with the set-ups and waits between.

    A `slim` lane is one of many, and leaves the waits out.
    """
    batches, few = schedule.by_oven[oven.name], len(schedule.batches) <= MOST_LABELLED

    def row(spans: list[Span], marker: Spec, **more: object) -> Spec:
        return bars(axis, spans, y, width=width, marker=marker, **more)

    def picked(chosen: list[Batch]) -> Spec:
        return {
            "hovertext": [hover(schedule, batch) for batch in chosen],
            "customdata": [["batch", schedule.batch_of(batch.jobs[0].name)] for batch in chosen],
        }

    waits = [(b.free, b.start - b.setup) for b in batches if b.wait and not slim]
    setups = [(b.start - b.setup, b.start) for b in batches if b.setup]
    dotted = {"color": style.MUTED, "dash": "dot"}
    bases = []
    for (name, color), chosen in _by_look(schedule, batches, by_family).items():
        spans = [(b.start, b.start + b.base_time) for b in chosen]
        labels = (
            written([f"B{schedule.number_of(b)}" for b in chosen], color="white") if few else {}
        )
        bases.append(row(spans, {"color": color}, name=name, **labels))
    grown = [(b.start + b.base_time, b.unload) for b in batches if b.deterioration]
    allowed = [(b.unload, b.end) for b in batches if b.allowance]
    margins = ((b.start, schedule.spare_wait(b)) for b in batches)
    spare = [(start, start + margin) for start, margin in margins if margin]
    whole = [(b.start, b.end) for b in batches]
    parted = few or (schedule.instance.orders.are_linked and len(batches) <= MOST_LABELLED)
    outline = {"color": style.CLEAR, "line": {"color": style.PAPER, "width": int(parted)}}
    # With an edge, and over the batches' outlines, a set-up of minutes still shows in a week.
    edged = {"color": style.SETUP, "line": {"color": style.SETUP, "width": 1 if few else 0}}
    # A batch too short to see, or of no length at all, gets a mark.
    thin = [b for b in batches if few and b.end - b.start < axis.margin / 4]
    mark = {"symbol": "diamond-tall", "size": 13, "color": style.BASE, "line": style.EDGE}
    return [
        lines(axis, waits, y, name="Waiting", legendrank=1500, line=dotted),
        *bases,
        row(grown, {"color": style.GROWTH}, name="Deterioration"),
        row(allowed, {"color": style.SLACK}, name="Allowance"),
        row(whole, outline, **picked(batches)),
        lines(axis, spare, y - 0.4 * width, name="Margin", line=style.MARGIN),
        row(setups, edged, name="Set-up") | {"width": width / 2},
        marks(axis, [b.start for b in thin], y, marker=mark, **picked(thin)),
    ]


def _by_look(schedule: Schedule, batches: list[Batch], by_family: bool) -> dict[Look, list[Batch]]:
    """Group batches by their name in the legend and their colour."""
    looks, found = family_looks(schedule) if by_family else {}, defaultdict(list)
    for batch in batches:
        look = looks.get(batch.family or "", ("Base time", style.BASE))
        found[DONE if batch.state_at(schedule.instance.start) == "done" else look].append(batch)
    return found


def family_looks(schedule: Schedule) -> dict[str, Look]:
    """Return each family's name in the legend and its colour. No family is an empty text."""
    families, found = sorted({job.family or "" for job in schedule.instance.jobs}), {}
    for place, family in enumerate(families):
        other = place >= len(style.FAMILIES) - 1 and len(families) > len(style.FAMILIES)
        name = "Other families" if other else safe(family or "No family", 20)
        found[family] = name, style.FAMILIES[-1 if other else place]
    return found


def drawn(traces: list[Spec]) -> list[Spec]:
    """Return the traces that are not empty, with each name in the legend once."""
    seen, kept = set(), [trace for trace in traces if trace["x"]]
    for trace in kept:
        trace["showlegend"] = trace["showlegend"] and trace["name"] not in seen
        seen.add(trace.get("name"))
    return kept
