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


def marks(axis: TimeAxis, times: Sequence[Fraction], y: Sequence[float], **more: object) -> Spec:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [axis.x(time) for time in times],
        "y": list(y),
        "hoverinfo": "text" if "hovertext" in more else "skip",
        "showlegend": "name" in more,
    } | more


def bars(axis: TimeAxis, spans: Sequence[Span], y: Sequence[float], **more: object) -> Spec:
    trace = marks(axis, [start for start, _ in spans], y, type="bar", orientation="h", **more)
    del trace["mode"]
    return trace | {"base": trace["x"], "x": [axis.length(a, b) for a, b in spans]}


def written(texts: Sequence[str], **font: object) -> Spec:
    """A text inside each bar, if the bars are few."""
    inside = {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
    return inside | {"text": texts, "textfont": font} if len(texts) <= MOST_LABELLED else {}


def lines(axis: TimeAxis, spans: Sequence[Span], y: Sequence[float], **more: object) -> Spec:
    """Many horizontal lines as one trace."""
    return marks(axis, [], [], **more) | {
        "mode": "lines",
        "x": [x for start, end in spans for x in (axis.x(start), axis.x(end), None)],
        "y": [each for level in y for each in (level, level, None)],
    }


def shading(axis: TimeAxis, stops: Iterable[Occurrence], top: float, bottom: float) -> list[Spec]:
    """A filled trace for each kind of interval, which stays quick for thousands of them."""
    kinds: dict[str, list[Span]] = defaultdict(list)
    for stop in stops:
        kinds["off hours" if stop[2:4] == ("closed", None) else stop.kind].append(stop[:2])
    return [shade(axis, kind, union(spans), top, bottom) for kind, spans in kinds.items()]


def shade(axis: TimeAxis, kind: str, spans: Sequence[Span], top: float, bottom: float) -> Spec:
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


def hover(schedule: Schedule, number: int, batch: Batch) -> str:
    instance, capacity = schedule.instance, schedule.instance.oven_named(batch.oven).capacity
    room = instance.oven_named(batch.oven).space_capacity
    where = f" in {safe(batch.oven)}" if batch.oven else ""
    at, span = instance.calendar.moment, instance.calendar.length
    hovers = [
        f"<b>Batch {schedule.label(number)}</b>{where}: {style.names(batch.names)}",
        f"From {at(batch.start)} to {at(batch.end)}",
        batch.state_at(instance.start).capitalize()
        or f"Base time {span(batch.base_time)}, deterioration {span(batch.deterioration)}",
        f"Allowance {span(batch.allowance)}, from {at(batch.unload)}" if batch.allowance else "",
        f"Margin: may go in {span(spare)} later" if (spare := schedule.spare_wait(batch)) else "",
        f"Waited {span(batch.wait)}" if batch.wait else "",
        f"Held back for {safe(batch.held_for)}" if batch.held_for else "",
        f"Load {shown(batch.load)} of {shown(capacity)}" if capacity else "",
        f"Space {shown(batch.space)} of {shown(room)}" if room else "",
        f"Set-up {span(batch.setup)}" if batch.setup else "",
        f"Family {safe(family)}" if (family := batch.jobs[0].family) else "",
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
    """An oven's batches as base time and deterioration, with the set-ups and waits between.

    A `slim` lane is one of many, and leaves the waits out.
    """
    numbers = [k for k, batch in enumerate(schedule.batches, 1) if batch.oven == oven.name]
    batches, few = schedule.by_oven[oven.name], len(schedule.batches) <= MOST_LABELLED
    hovers = [
        hover(schedule, number, batch) for number, batch in zip(numbers, batches, strict=True)
    ]
    picks = [["batch", number] for number in numbers]

    def row(spans: list[Span], marker: Spec, **more: object) -> Spec:
        return bars(axis, spans, [y] * len(spans), width=width, marker=marker, **more)

    waits = [(b.free, b.start - b.setup) for b in batches if b.wait and not slim]
    setups = [(b.start - b.setup, b.start) for b in batches if b.setup]
    dotted = {"color": style.MUTED, "dash": "dot"}
    bases = []
    for name, color, chosen in _groups(schedule, batches, by_family):
        spans = [(batches[k].start, batches[k].start + batches[k].base_time) for k in chosen]
        labels = (
            written([f"B{schedule.label(numbers[k])}" for k in chosen], color="white")
            if few
            else {}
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
    thin = [k for k, (start, end) in enumerate(whole) if few and end - start < axis.margin / 4]
    mark = {"symbol": "diamond-tall", "size": 13, "color": style.BASE, "line": style.EDGE}
    picked = {"hovertext": [hovers[k] for k in thin], "customdata": [picks[k] for k in thin]}
    return [
        lines(axis, waits, [y] * len(waits), name="Waiting", legendrank=1500, line=dotted),
        *bases,
        row(grown, {"color": style.GROWTH}, name="Deterioration"),
        row(allowed, {"color": style.SLACK}, name="Allowance"),
        row(whole, outline, hovertext=hovers, customdata=picks),
        lines(axis, spare, [y - 0.4 * width] * len(spare), name="Margin", line=style.MARGIN),
        row(setups, edged, name="Set-up") | {"width": width / 2},
        marks(axis, [batches[k].start for k in thin], [y] * len(thin), marker=mark, **picked),
    ]


def _groups(
    schedule: Schedule, batches: list[Batch], by_family: bool
) -> list[tuple[str, str, list[int]]]:
    """The legend's name, the colour and the batches of each trace."""
    now = schedule.instance.start
    done = [k for k, batch in enumerate(batches) if batch.state_at(now) == "done"]
    rest = range(len(done), len(batches))
    if not by_family:
        return [("Done", style.DONE, done), ("Base time", style.BASE, [*rest])]
    looks = family_looks(schedule)
    found: dict[tuple[str, str], list[int]] = defaultdict(list, {("Done", style.DONE): done})
    for k in rest:
        found[looks[batches[k].family or ""]].append(k)
    return [(*key, chosen) for key, chosen in found.items()]


def family_looks(schedule: Schedule) -> dict[str, tuple[str, str]]:
    """Return each family's name in the legend and its colour. No family is an empty text."""
    families, found = sorted({job.family or "" for job in schedule.instance.jobs}), {}
    for place, family in enumerate(families):
        other = place >= len(style.FAMILIES) - 1 and len(families) > len(style.FAMILIES)
        name = "Other families" if other else safe(family or "No family", 20)
        found[family] = name, style.FAMILIES[-1 if other else place]
    return found


def drawn(traces: list[Spec]) -> list[Spec]:
    """Without the empty traces, and with each name in the legend once."""
    seen, kept = set(), [trace for trace in traces if trace["x"]]
    for trace in kept:
        trace["showlegend"] = trace["showlegend"] and trace["name"] not in seen
        seen.add(trace.get("name"))
    return kept
