"""The Gantt chart: a lane for each oven, and under them a row a job, an order or a batch."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil

import plotly.graph_objects as go

from pbsched.charts import forbidden, locks, orders, style
from pbsched.charts.lane import bars, drawn, lane, shade, written
from pbsched.charts.rows import (
    MOST_ROWS,
    Row,
    batch_rows,
    job_rows,
    row_traces,
    with_chances,
    words_from,
)
from pbsched.charts.squeezing import squeezed
from pbsched.charts.style import Spec, TimeAxis, safe
from pbsched.model import Batch, Schedule, ShopOven
from pbsched.model.fields import ONE
from pbsched.model.numbers import shown

_LETTER = Fraction(5, 6)  # Its width, in margins of the time axis.
_LEGEND_ACROSS = 7  # More entries than this wrap.
_FEW_ROWS, _FEW_OVENS = 10, 2
_FOR_A_SHOP = {"Tardy": "Late", "Tardy share": "Late share"}
_MOST_MOVABLE = 500  # Batches.


def _time_axis(schedule: Schedule, rows: list[Row]) -> TimeAxis:
    """Return an axis that spans the work.

    It takes in the wait before, and the due dates and intervals after, while the bars stay wide.
    """
    instance, end = schedule.instance, schedule.makespan
    longest = max(batch.end - batch.start for batch in schedule.batches)
    begin = min(batch.start - batch.setup for batch in schedule.batches)
    if not longest or begin - instance.start <= max(end - begin, 10 * longest):
        begin = min(begin, instance.start)
    reach = end + min(end - begin, 2 * longest)
    nearby = [row.due for row in rows if row.due is not None]
    nearby += [i.end for i in instance.forbidden if i.times == 1]
    high = max([end, *(t for t in nearby if t <= reach)])
    return TimeAxis(instance.calendar, begin, high, max(begin - instance.start, Fraction(0)))


def _loads(axis: TimeAxis, batches: list[Batch], capacity: Fraction, y: float) -> list[Spec]:
    """Draw a gauge under each batch: the thicker, the fuller."""
    spans = [(b.start, b.end) for b in batches]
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
        bars(axis, spans, y, width=filled, **green),
        bars(axis, spans, y, width=1.2, hovertext=hovers, **frame),
    ]


def _strips(axis: TimeAxis, batches: list[Batch], oven: ShopOven, y: float) -> Spec:
    """Draw a strip under each batch, as long as the batch if that fills any capacity."""

    def filled(batch: Batch) -> Fraction:
        return min(max(fill.amount / fill.limit for fill in batch.fills(oven)), ONE)

    spans = [(b.start, b.start + (b.end - b.start) * filled(b)) for b in batches]
    return bars(axis, spans, y, name="Fill", width=0.2, marker={"color": style.MUTED})


def _late_stripes(axis: TimeAxis, batches: list[Batch], y: float) -> Spec:
    """Mark the batches with tardy jobs, since those jobs' rows may be out of view."""
    spans = [(batch.start, batch.end) for batch in batches if batch.tardy]
    return bars(axis, spans, y, width=0.36, marker={"color": style.TARDY})


def gantt(
    schedule: Schedule,
    *,
    fold: bool | None = None,
    height: int = 440,
    by_family: bool | None = None,
    squeeze: bool = False,
    moved: Collection[str] = (),
    own_times: bool = False,
    late_only: bool = False,
    chances: Mapping[str, float] | None = None,
) -> go.Figure:
    """Draw a schedule. The chart grows past `height` only to keep its rows readable.

    With `fold`, which is the default for many jobs, the rows are batches.
    With `by_family`, which is the default for orders with steps or lots, colours show families.
    With `squeeze`, closures shrink if they would swamp the work. The `moved` jobs are marked.
    With `own_times`, a job's row shows how much of its batch the job itself needs.
    With `late_only`, only the late rows are drawn, if there are any.
    `chances` has each order's chance of being late, to write beside its row.
    The layout's `meta` says where things are, for the app to scroll, mark and drag them.
    """
    instance = schedule.instance
    linked, many = instance.orders.are_linked, len(instance.orders.groups) > MOST_ROWS
    by_family = linked and not own_times if by_family is None else by_family
    folded = many if fold is None else fold
    if folded:
        rows = batch_rows(schedule)
    elif linked and not own_times:
        rows = orders.order_rows(schedule)
    else:
        rows = job_rows(schedule, own_times)
    if chances:
        rows = with_chances(rows, schedule, chances)
    axis = _time_axis(schedule, rows)
    if squeeze:
        axis = squeezed(axis, schedule)
    if late_only:
        rows = [row for row in rows if row.late] or rows
    lanes = sum(1 + bool(oven.capacity) for oven in instance.shop)
    # Orders with steps have many ovens, so their lanes are slim, and a gauge is only a strip.
    slim = linked and len(instance.shop) > _FEW_OVENS
    thick = 1.0 if slim or len(rows) + max(lanes - 2, 0) <= _FEW_ROWS else 1.6
    top = -thick / 2 - 0.25
    traces, ticks, bands, edge = list[Spec](), dict[float, str](), [], top
    has_padlocks = any(lock.end is None for lock in instance.locked)
    shapes, headroom = list[Spec](), 0.5 * thick / 1.6 if has_padlocks else 0
    for oven in instance.shop:
        y, begins, own = edge + thick / 2 + 0.25 + headroom, edge, schedule.by_oven[oven.name]
        traces += lane(axis, schedule, oven, y, thick, by_family, slim=slim)
        if thick > 1 or slim:
            traces.append(_late_stripes(axis, own, y + thick / 2 - 0.18))
        traces.append(locks.outlines(axis, own, y, thick, instance.start))
        shapes += locks.padlocks(axis, own, y - thick / 2)
        ticks[y], edge = f"<b>{safe(oven.name or 'Oven', 16)}</b>", y + thick / 2 + 0.2
        if oven.capacity and slim:
            traces.append(_strips(axis, own, oven, edge - 0.06))
        elif oven.capacity:
            traces += _loads(axis, own, oven.capacity, edge + 0.5)
            ticks[edge + 0.5], edge = f"Load of {shown(oven.capacity)}", edge + 1.2
        bands.append((begins, edge))
    rows = [replace(row, y=edge + 0.7 + k) for k, row in enumerate(rows)]
    ticks |= {row.y: row.label for row in rows}
    bottom = rows[-1].y + 0.6
    # Leave room on the right for the words of the last late row.
    high = axis.place(axis.high)
    crowding = max(
        (
            (axis.place(words_from(axis, r)) - high) / axis.margin + len(r.words) * _LETTER
            for r in rows
            if r.words
        ),
        default=1,
    )
    axis.right = axis.high + max(1, ceil(crowding)) * axis.margin
    shading, overlay = forbidden.draw(instance, axis, bands, bottom)
    if axis.gaps:
        shading.append(shade(axis, "shrunk", axis.gaps, top, bottom) | {"legendrank": 2100})
    line, word = locks.now(schedule, axis)
    per_row = min(max((height - 110) / (bottom - top), 17), 48)
    fixed = "Begun or locked" if instance.recorded else "Locked"
    if rows[0].steps:
        traces += orders.step_traces(axis, schedule, rows, by_family)
    traces = drawn([*shading, *traces, *row_traces(axis, rows, folded, moved, fixed)])
    for trace in (each for each in traces if instance.is_shop and "name" in each):
        trace["name"] = _FOR_A_SHOP.get(trace["name"], trace["name"])
    frame = 150 if sum(trace["showlegend"] for trace in traces) > _LEGEND_ACROSS else 110
    return style.figure(
        traces,
        height=round(frame + per_row * (bottom - top)),
        xaxis=axis.layout(),
        yaxis=style.row_axis(ticks, top, bottom) | {"tickfont": {"size": 12}},
        uniformtext={"mode": "hide", "minsize": 8},
        shapes=[*overlay["shapes"], *shapes, *line],
        annotations=[*overlay["annotations"], *word],
        meta=axis.meta | _places(axis, schedule, bands, rows) | {"frame": frame},
    )


def _target(row: Row) -> Spec:
    """Return what a click on a row or a step picks, and the first and last batch in it."""
    return {"pick": [*row.pick], "first": row.batches[0], "last": row.batches[-1]}


def _places(
    axis: TimeAxis, schedule: Schedule, bands: list[tuple[float, float]], rows: list[Row]
) -> Spec:
    """Return where the lanes, batches and rows lie, for the app's script."""
    ovens = {oven.name: k for k, oven in enumerate(schedule.instance.shop)}
    batches = schedule.batches if len(schedule.batches) <= _MOST_MOVABLE else ()
    return {
        "lanes": [
            {"oven": name, "top": top, "bottom": bottom}
            for name, (top, bottom) in zip(ovens, bands, strict=True)
        ],
        "batches": [
            {"lane": ovens[batch.oven], "span": [axis.x(batch.start), axis.x(batch.end)]}
            | {"label": schedule.label(k)}
            for k, batch in enumerate(batches, 1)
        ],
        "rows": [
            {"y": row.y, "late": bool(row.late), "locked": row.locked}
            | _target(row)
            | ({"steps": [*map(_target, row.steps)]} if row.steps else {})
            for row in rows
        ],
    }
