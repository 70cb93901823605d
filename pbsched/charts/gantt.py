"""The Gantt chart: a lane for each oven, and under them a row a job, an order or a batch."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from math import ceil

import plotly.graph_objects as go

from pbsched.charts import forbidden, lane, orders, style
from pbsched.charts.canvas import Canvas
from pbsched.charts.forbidden import Band
from pbsched.charts.lane import MOST_LABELLED
from pbsched.charts.rows import (
    MOST_ROWS,
    Row,
    batch_rows,
    draw_bar,
    draw_marks,
    job_rows,
    words_from,
)
from pbsched.charts.squeezing import squeezed
from pbsched.charts.style import Spec, TimeAxis, safe
from pbsched.model import Batch, Schedule
from pbsched.model.fields import ONE, ZERO
from pbsched.model.jobs import order_of
from pbsched.model.numbers import shown

_LETTER = Fraction(5, 6)  # A letter's width, as a share of `TimeAxis.margin`.
_LEGEND_ACROSS = 7  # More entries than this wrap.
_FEW_ROWS, _FEW_OVENS = 10, 2
_MOST_MOVABLE = 500  # Batches.


def _time_axis(schedule: Schedule, rows: list[Row]) -> TimeAxis:
    """Return an axis that spans the work.

    It begins at the scenario's start, unless the wait for the first batch would dwarf the work. It
    goes on to any due date, or end of a single interval, that comes soon after the last batch.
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
    return TimeAxis(instance.calendar, begin, high, max(begin - instance.start, ZERO))


def _make_room_for_words(axis: TimeAxis, rows: list[Row]) -> None:
    """Let the view reach far enough to the right for what is written after the rows."""
    margins = 1
    for row in rows:
        if row.words:
            past = axis.place(words_from(axis, row)) - axis.place(axis.high)
            margins = max(margins, ceil(past / axis.margin + len(row.words) * _LETTER))
    axis.right = axis.high + margins * axis.margin


def _draw_lanes(
    canvas: Canvas, schedule: Schedule, row_count: int, tints: lane.Tints
) -> tuple[list[Band], dict[float, str]]:
    """Draw a lane for each oven. Return their bands, and their labels by their heights."""
    instance, bands, labels = schedule.instance, [], {}
    # Orders with steps have many ovens, so their lanes are slim, and a gauge is only a strip.
    slim = instance.orders.are_linked and len(instance.shop) > _FEW_OVENS
    lines = sum(1 + bool(oven.capacity) for oven in instance.shop)
    width = 1.0 if slim or row_count + max(lines - 2, 0) <= _FEW_ROWS else 1.6
    has_padlocks = any(lock.end is None for lock in instance.locked)
    top = -width / 2 - 0.25
    for oven, batches in zip(instance.shop, schedule.by_oven.values(), strict=True):
        y = top + width / 2 + 0.25 + (width / 3.2 if has_padlocks else 0)
        bottom, labels[y] = y + width / 2 + 0.2, f"<b>{safe(oven.name or 'Oven', 16)}</b>"
        lane.draw_batches(canvas, schedule, oven, y, width, tints, slim=slim)
        _draw_padlocks(canvas, batches, y - width / 2 - 0.05)
        for batch in batches:
            start, end = batch.start, batch.end
            if batch.tardy and (width > 1 or slim):  # Those jobs' rows may be out of view.
                canvas.bar("tardy stripe", start, end, bottom - 0.38)
            if batch.locked and batch.state_at(instance.start) != "done":
                canvas.bar("locked frame", start, end, y, width=width)
            if oven.capacity and slim:  # It is as long as the batch if that fills any capacity.
                share = min(max(fill.amount / fill.limit for fill in batch.fills(oven)), ONE)
                canvas.bar("fill strip", start, start + (end - start) * share, bottom - 0.06)
        if oven.capacity and not slim:
            _draw_gauges(canvas, batches, oven.capacity, bottom + 0.5)
            labels[bottom + 0.5] = f"Load of {shown(oven.capacity)}"
            bottom += 1.2
        bands.append(Band(top, bottom))
        top = bottom
    return bands, labels


def _draw_gauges(canvas: Canvas, batches: list[Batch], capacity: Fraction, y: float) -> None:
    """Draw a gauge under each batch, which is filled to the share of its load."""
    for batch in batches:
        # A gauge is 1.2 high and centred on `y`, and fills from its bottom edge.
        level, load = 1.2 * float(batch.load / capacity), shown(batch.load)
        canvas.bar("gauge level", batch.start, batch.end, y, width=level, offset=0.6 - level)
        label = load if len(batches) <= MOST_LABELLED else ""
        hover = f"Load {load} of {shown(capacity)}"
        canvas.bar("gauge", batch.start, batch.end, y, text=label, hovertext=hover)


def _draw_padlocks(canvas: Canvas, batches: list[Batch], y: float) -> None:
    """Draw a padlock on each locked batch or, if they are many, on the last."""
    locked = [batch for batch in batches if batch.locked and not batch.recorded]
    for batch in locked if len(locked) <= MOST_LABELLED else locked[-1:]:
        canvas.shape("padlock", xanchor=canvas.axis.x((batch.start + batch.end) / 2), yanchor=y)


def _draw_now(canvas: Canvas, schedule: Schedule) -> None:
    """Draw a line at the start, if work lies before it or the plan is in use."""
    instance, axis, now = schedule.instance, canvas.axis, schedule.instance.start
    has_begun = schedule.numbers or (instance.locked and axis.low < now)
    if has_begun and axis.low <= now <= axis.high:
        x, lift = axis.x(now), 13 if instance.forbidden else 0  # Above the intervals' labels.
        canvas.shape("line of now", x0=x, x1=x)
        canvas.note("now", x=x, yshift=lift, hovertext=instance.calendar.moment(now))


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
    has_steps = instance.orders.are_linked and not own_times
    if len(instance.orders.groups) > MOST_ROWS if fold is None else fold:
        rows = batch_rows(schedule)
    else:
        rows = orders.order_rows(schedule) if has_steps else job_rows(schedule)
    if chances:
        for row in rows:
            row.chance = max(chances[order_of(job)] for job in row.jobs)
    axis = _time_axis(schedule, rows)
    if squeeze:
        axis = squeezed(axis, schedule)
    if late_only:
        rows = [row for row in rows if row.late] or rows
    _make_room_for_words(axis, rows)

    canvas = Canvas(axis)
    tints = lane.family_tints(instance) if (has_steps if by_family is None else by_family) else {}
    bands, labels = _draw_lanes(canvas, schedule, len(rows), tints)
    for k, row in enumerate(rows):
        row.y = bands[-1].bottom + 0.7 + k
        labels[row.y] = row.label
        draw_marks(canvas, row, moved)
        if not row.steps:
            draw_bar(canvas, schedule, row, own_times)
    if has_steps:
        orders.draw_steps(canvas, schedule, rows, tints)
    top, bottom = bands[0].top, rows[-1].y + 0.6
    forbidden.draw(canvas, instance, bands, Band(top, bottom))
    for start, end in axis.gaps:
        canvas.area("shrunk", start, end, top, bottom)
    _draw_now(canvas, schedule)

    # In pixels: the height of a row, and that of the frame, which is all above and below the plot.
    per_row = min(max((height - 110) / (bottom - top), 17), 48)
    frame = 150 if len(canvas.legend) > _LEGEND_ACROSS else 110
    return canvas.figure(
        height=round(frame + per_row * (bottom - top)),
        xaxis=axis.layout(),
        yaxis=style.row_axis(labels, top, bottom, tickfont={"size": 12}),
        uniformtext={"mode": "hide", "minsize": 8},
        meta=axis.meta | _places(axis, schedule, bands, rows) | {"frame": frame},
    )


def _row_place(row: Row) -> Spec:
    """Return what the app's script needs to know of a row, or of one of its steps."""
    place = {key: getattr(row, key) for key in ("pick", "first", "last", "locked")}
    return place | {"steps": [*map(_row_place, row.steps)]} if row.steps else place


def _places(axis: TimeAxis, schedule: Schedule, bands: list[Band], rows: list[Row]) -> Spec:
    """Return where the lanes, batches and rows lie, for the app's script."""
    ovens = [*schedule.by_oven]
    batches = schedule.batches if len(schedule.batches) <= _MOST_MOVABLE else ()
    return {
        "lanes": [{"oven": name} | band._asdict() for name, band in zip(ovens, bands, strict=True)],
        "batches": [
            {
                "lane": ovens.index(batch.oven),
                "span": [axis.x(batch.start), axis.x(batch.end)],
                "label": schedule.number_of(batch),
            }
            for batch in batches
        ],
        "rows": [_row_place(row) | {"y": row.y, "late": bool(row.late)} for row in rows],
    }
