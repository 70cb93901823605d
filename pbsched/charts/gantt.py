"""The Gantt chart: the oven's lane, and under it a row a job or, for many jobs, a row a batch."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from math import ceil

import plotly.graph_objects as go

from pbsched.charts import forbidden, style
from pbsched.charts.lane import bars, drawn, hover, lane, lines, marks, written
from pbsched.charts.style import Spec, TimeAxis, safe
from pbsched.errors import counted
from pbsched.model import Batch, Schedule
from pbsched.model.numbers import shown

MOST_ROWS = 40
_LETTER = Fraction(5, 6)  # Its width, in margins of the time axis.
_LEGEND_ACROSS = 7  # More entries than this wrap.


@dataclass(frozen=True)
class _Row:
    label: str
    start: Fraction
    end: Fraction
    due: Fraction | None
    late: str  # How late, in words. Empty if on time.
    hover: str
    pick: tuple[str, str | int]
    firm: bool = False
    release: Fraction | None = None
    share: float = 1.0  # Of the row's jobs that are late, if any are.


def _job_rows(schedule: Schedule) -> list[_Row]:
    instance, rows = schedule.instance, []
    at, span = instance.calendar.moment, instance.calendar.length
    for number, batch in enumerate(schedule.batches, 1):
        for job in batch.jobs:
            late = f"late by {span(batch.end - (job.due or 0))}" if job.is_tardy(batch.end) else ""
            hover_text = [
                f"<b>{safe(job.name)}</b>, in batch {number}"
                + (f" in {safe(batch.oven)}" if batch.oven else ""),
                f"From {at(batch.start)} to {at(batch.end)}",
                "No due date"
                if job.due is None
                else f"Due {at(job.due)}{' (firm)' * job.firm}: {late or 'on time'}",
                f"Base time {span(job.base_time)}, weight {shown(job.weight)}"
                + (f", size {shown(job.size)}" if any(o.capacity for o in instance.shop) else ""),
                f"Released {at(job.release)}" if job.release else "",
                *(
                    f"{safe(key, 30)}: {safe(text, 60)}"
                    for key, text in islice(job.details.items(), 8)
                ),
            ]
            text = "<br>".join(filter(None, hover_text))
            label, pick = safe(job.name, 16), ("job", job.name)
            if len(instance.shop) > 1:  # The lanes show which oven that is.
                label += f" · B{number}"
            row = _Row(label, batch.start, batch.end, job.due, late, text, pick)
            rows.append(replace(row, firm=job.firm, release=job.release or None))
    return rows


def _batch_rows(schedule: Schedule) -> list[_Row]:
    """A row a batch, or a row for each run of batches. It marks the earliest due date."""
    size, rows = ceil(len(schedule.batches) / MOST_ROWS), []
    span = schedule.instance.calendar.length
    for k in range(0, len(schedule.batches), size):
        group = schedule.batches[k : k + size]
        jobs = [job for batch in group for job in batch.jobs]
        delays = [batch.end - (job.due or 0) for batch in group for job in batch.tardy]
        name = f"B{k + 1}" + (f"–{k + len(group)}" if len(group) > 1 else "")
        late = f"{len(delays):,} late, worst by {span(max(delays))}" if delays else ""
        hover_text = (
            hover(schedule, k + 1, group[0])
            if len(group) == 1
            else f"<b>Batches {name[1:]}</b>: {len(delays):,} tardy"
        )
        hover_text += f"<br>{late}" if late else ""
        due = min((job.due for job in jobs if job.due is not None), default=None)
        release = max(job.release for job in jobs) or None
        label = f"{name} · {counted(len(jobs), 'job')}"
        row = _Row(
            label,
            group[0].start,
            max(b.end for b in group),
            due,
            late,
            hover_text,
            ("batch", k + 1),
        )
        rows.append(replace(row, release=release, share=len(delays) / len(jobs)))
    return rows


def _time_axis(schedule: Schedule, rows: list[_Row]) -> TimeAxis:
    """The work, with the wait before it and the due dates and intervals after it, as far as they
    leave its bars thick.
    """
    instance, end = schedule.instance, schedule.makespan
    longest = max(batch.end - batch.start for batch in schedule.batches)
    begin = min(batch.start - batch.setup for batch in schedule.batches)
    if not longest or begin - instance.start <= max(end - begin, 10 * longest):
        begin = instance.start
    reach = end + min(end - begin, 2 * longest)
    nearby = [row.due for row in rows if row.due is not None]
    nearby += [i.end for i in instance.forbidden if i.times == 1]
    high = max([end, *(t for t in nearby if t <= reach)])
    return TimeAxis(instance.calendar, begin, high, begin - instance.start)


def _due_mark(axis: TimeAxis, due: Fraction, firm: bool, folded: bool) -> tuple[str, str]:
    """Its name in the legend, and its symbol. One that is out of view is an arrow at the edge."""
    if due > axis.high:
        return "Due later", "triangle-right"
    if due < axis.low:
        return "Due earlier", "triangle-left"
    return ("Firm due", "square") if firm else ("First due" if folded else "Due", "diamond")


def _row_traces(axis: TimeAxis, rows: dict[float, _Row], folded: bool) -> list[Spec]:
    def clipped(time: Fraction) -> Fraction:
        return min(max(time, axis.low), axis.high)

    def picked(chosen: dict[float, _Row]) -> Spec:
        return {
            "hovertext": [r.hover for r in chosen.values()],
            "customdata": [[*r.pick] for r in chosen.values()],
        }

    late = {y: row for y, row in rows.items() if row.late}
    punctual = {y: row for y, row in rows.items() if not row.late or row.share < 1}
    early = {y: row for y, row in late.items() if (row.due or 0) < row.start}
    overdue = [(clipped(row.due or axis.low), row.start) for row in early.values()]
    traces = [
        lines(axis, overdue, [*early], line={"color": style.TARDY, "width": 1.5, "dash": "dot"})
    ]

    def add_bars(name: str, chosen: dict[float, _Row], width: object, marker: Spec) -> None:
        outline = {"line": {"color": marker["color"], "width": 1.5}}
        spans = [(row.start, row.end) for row in chosen.values()]
        looks = {"name": name, "width": width, "offset": -0.28, "marker": marker | outline}
        traces.append(bars(axis, spans, [*chosen], **looks, **picked(chosen)))

    add_bars("On time", punctual, 0.56, {"color": style.ON_TIME})
    widths = [0.56 * row.share for row in late.values()]
    hatched = {"color": style.TARDY, "pattern": style.HATCH}
    add_bars("Tardy share" if folded else "Tardy", late, widths, hatched)
    ends, words = [row.end for row in late.values()], [f"  {row.late}" for row in late.values()]
    beside = {"textposition": "middle right", "textfont": {"color": style.TARDY_INK, "size": 12}}
    traces.append(marks(axis, ends, [*late], mode="text", text=words, **beside))
    dues: dict[tuple[str, str], dict[float, _Row]] = defaultdict(dict)
    for y, row in rows.items():
        if row.due is not None:
            dues[_due_mark(axis, row.due, row.firm, folded)][y] = row
    for (name, symbol), chosen in sorted(dues.items()):
        marker = {"symbol": symbol, "size": 9, "color": style.INK, "line": style.EDGE}
        times = [clipped(row.due or Fraction(0)) for row in chosen.values()]
        traces.append(marks(axis, times, [*chosen], name=name, marker=marker, **picked(chosen)))
    released = {y: row for y, row in rows.items() if row.release is not None}
    times = [clipped(row.release or axis.low) for row in released.values()]
    marker = {"symbol": "circle-open", "size": 8, "color": style.BEST, "line": {"width": 2}}
    traces.append(
        marks(axis, times, [*released], name="Released", marker=marker, **picked(released))
    )
    return traces


def _loads(axis: TimeAxis, batches: list[Batch], capacity: Fraction, y: float) -> list[Spec]:
    """A gauge under each batch: the thicker, the fuller."""
    spans, level = [(b.start, b.end) for b in batches], [y] * len(batches)
    loads = [batch.load for batch in batches]
    filled = [1.2 * float(load / capacity) for load in loads]
    green = {
        "offset": [0.6 - each for each in filled],
        "marker": {"color": "rgba(46,158,107,0.35)"},
    }
    frame = written([*map(shown, loads)], color=style.INK, size=11)
    frame["marker"] = {"color": style.CLEAR, "line": {"color": style.BEST, "width": 0.6}}
    hovers = [f"Load {shown(load)} of {shown(capacity)}" for load in loads]
    return [
        bars(axis, spans, level, width=filled, **green),
        bars(axis, spans, level, width=1.2, hovertext=hovers, **frame),
    ]


def gantt(
    schedule: Schedule, *, fold: bool | None = None, height: int = 440, by_family: bool = False
) -> go.Figure:
    """The chart grows past `height` only to keep its rows readable. By default many jobs fold."""
    instance = schedule.instance
    folded = len(instance.jobs) > MOST_ROWS if fold is None else fold
    listing = _batch_rows(schedule) if folded else _job_rows(schedule)
    axis = _time_axis(schedule, listing)
    lanes = sum(1 + bool(oven.capacity) for oven in instance.shop)
    thick = 1.0 if len(listing) + max(lanes - 2, 0) <= 10 else 1.6
    traces, ticks, bands, edge = list[Spec](), dict[float, str](), [], -thick / 2 - 0.25
    for oven in instance.shop:
        y, begins = edge + thick / 2 + 0.25, edge
        traces += lane(axis, schedule, oven, y, thick, by_family)
        ticks[y], edge = f"<b>{safe(oven.name or 'Oven', 16)}</b>", y + thick / 2 + 0.2
        if oven.capacity:
            traces += _loads(axis, schedule.by_oven[oven.name], oven.capacity, edge + 0.5)
            ticks[edge + 0.5], edge = f"Load of {shown(oven.capacity)}", edge + 1.2
        bands.append((begins, edge))
    first = edge + 0.7
    rows = {first + k: row for k, row in enumerate(listing)}
    ticks |= {y: row.label for y, row in rows.items()}
    top, bottom = -thick / 2 - 0.25, max(rows) + 0.6
    # Leave room on the right for the words of the last late row.
    crowding = max(
        ((r.end - axis.high) / axis.margin + len(r.late) * _LETTER for r in listing if r.late),
        default=1,
    )
    axis.right = axis.high + max(1, ceil(crowding)) * axis.margin
    shade, overlay = forbidden.draw(instance, axis, bands, bottom)
    per_row = min(max((height - 110) / (bottom - top), 17), 48)
    traces = drawn([*shade, *traces, *_row_traces(axis, rows, folded)])
    wraps = sum(trace["showlegend"] for trace in traces) > _LEGEND_ACROSS
    return style.figure(
        traces,
        height=round(110 + 40 * wraps + per_row * (bottom - top)),
        xaxis=axis.layout(),
        yaxis=style.row_axis(ticks, top, bottom) | {"tickfont": {"size": 12}},
        uniformtext={"mode": "hide", "minsize": 8},
        **overlay,
    )
