"""The Gantt chart's rows: one for each job or, for many jobs, for each batch."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import islice
from math import ceil
from typing import NamedTuple

from pbsched.charts import style
from pbsched.charts.lane import bars, hover, lines, marks
from pbsched.charts.style import Spec, TimeAxis, safe
from pbsched.errors import counted
from pbsched.model import Batch, Job, Schedule
from pbsched.model.fields import ZERO
from pbsched.model.numbers import percent, shown
from pbsched.model.times.intervals import Span

MOST_ROWS = 40
BAR = 0.56  # The thickness of a bar, in rows.


class Pick(NamedTuple):
    """What a click selects: a "job" by its name, or a "batch" by its place in the schedule."""

    kind: str
    key: str | int


@dataclass(frozen=True)
class Row:
    """A row of the chart, for a job, an order or some batches."""

    label: str
    start: Fraction
    end: Fraction
    due: Fraction | None
    late: str  # How late, in words. Empty if on time.
    hover: str
    pick: Pick
    batches: range  # Their places in the schedule.
    locked: bool
    firm: bool = False
    release: Fraction | None = None
    share: float = 1.0  # Of the row's jobs that are late, if any are.
    base_end: Fraction | None = None  # When the job has had its base time, if that is drawn.
    done: Fraction | None = None  # When it has had its deterioration too.
    steps: tuple["Row", ...] = ()  # An order's jobs, which are drawn in the place of its own bar.
    chance: float = 0.0  # Of being late, if loads run late.
    y: float = 0.0  # Its height in the chart.

    @property
    def words(self) -> str:
        """What is written after the row's end."""
        return self.late or (f" {percent(self.chance)} risk" if self.chance else "")


def picked(rows: Collection[Row]) -> Spec:
    """Return the keys that give these rows' marks their hover texts, and pick them on a click."""
    return {"hovertext": [row.hover for row in rows], "customdata": [[*row.pick] for row in rows]}


def job_rows(schedule: Schedule, own_times: bool = False) -> list[Row]:
    """Return a row for each job, which with `own_times` shows how long the job itself needs."""
    instance, rows = schedule.instance, []
    for place, batch in enumerate(schedule.batches, 1):
        longest = schedule.length_at_zero(batch) if own_times else 0
        suffix = f" · B{schedule.label(place)}" if len(instance.shop) > 1 else ""
        for job in batch.jobs:
            end, late = schedule.order_end(job), ""
            if job.is_tardy(end):
                late = f"late by {instance.calendar.length(end - (job.due or 0))}"
            row = Row(
                label=safe(job.name, 16) + suffix,
                start=batch.start,
                end=batch.end,
                due=job.due,
                late=late if batch.ends_order(job) else "",
                hover=_job_hover(schedule, batch, job, late),
                pick=Pick("job", job.name),
                batches=range(place, place + 1),
                locked=batch.locked,
                firm=job.firm,
                release=job.release or None,
            )
            if own_times:
                base_end = batch.start + job.time_in(batch.oven)
                spare = longest - instance.length_at_zero(job, batch.oven, schedule.ends)
                row = replace(row, base_end=base_end, done=batch.unload - spare)
            rows.append(row)
    return rows


def _job_hover(schedule: Schedule, batch: Batch, job: Job, late: str) -> str:
    calendar, at = schedule.instance.calendar, schedule.instance.calendar.moment
    where, firm = f" in {safe(batch.oven)}" if batch.oven else "", " (firm)" if job.firm else ""
    size = f", size {shown(job.size)}" if any(o.capacity for o in schedule.instance.shop) else ""
    said = [
        f"<b>{safe(job.name)}</b>, in batch {schedule.number_of(batch)}{where}",
        f"From {at(batch.start)} to {at(batch.end)}",
        "No due date"
        if job.due is None
        else f"Due {calendar.deadline(job.due)}{firm}: {late or 'on time'}",
        _after(schedule, job, batch.start),
        f"Base time {calendar.length(job.time_in(batch.oven))}, weight {shown(job.weight)}{size}",
        f"Released {at(job.release)}" if job.release else "",
        *(f"{safe(key, 30)}: {safe(text, 60)}" for key, text in islice(job.details.items(), 8)),
    ]
    return "<br>".join(filter(None, said))


def _after(schedule: Schedule, job: Job, start: Fraction) -> str:
    """Word how long a job that starts then has waited since the steps before it."""
    if not job.after:
        return ""
    span, end = schedule.instance.calendar.length, min(schedule.ends[name] for name in job.after)
    limit = "" if job.max_wait is None else f", of {span(job.max_wait)} at most"
    return f"Waits {span(start - end)} after {style.names([*job.after])}{limit}"


def batch_rows(schedule: Schedule) -> list[Row]:
    """Return a row for each batch or, if many, for each run of them, with its first due date."""
    size, rows = ceil(len(schedule.batches) / MOST_ROWS), []
    span = schedule.instance.calendar.length
    for k in range(0, len(schedule.batches), size):
        group = schedule.batches[k : k + size]
        jobs = [job for batch in group for job in batch.jobs]
        tardy = sum(len(batch.tardy) for batch in group)
        delays = [b.end - min(job.due or 0 for job in b.tardy) for b in group if b.tardy]
        numbers = schedule.numbers_of(group)
        late = f"{tardy:,} late, worst by {span(max(delays))}" if delays else ""
        about = (
            hover(schedule, group[0])
            if len(group) == 1
            else f"<b>Batches {numbers}</b>: {tardy:,} tardy"
        )
        row = Row(
            label=f"B{numbers} · {counted(len(jobs), 'job')}",
            start=group[0].start,
            end=max(batch.end for batch in group),
            due=min((job.due for job in jobs if job.due is not None), default=None),
            late=late,
            hover=f"{about}<br>{late}" if late else about,
            pick=Pick("batch", k + 1),
            batches=range(k + 1, k + 1 + len(group)),
            locked=all(batch.locked for batch in group),
            release=max((job.release for job in jobs if job.release), default=None),
            share=tardy / len(jobs),
        )
        rows.append(row)
    return rows


def with_chances(rows: list[Row], schedule: Schedule, late: Mapping[str, float]) -> list[Row]:
    """Give each row the greatest of its orders' chances of being `late`, which are by name."""

    def chance(row: Row) -> float:
        kind, name = row.pick
        if kind == "job":
            jobs = [schedule.instance.by_name[str(name)]]
        else:
            jobs = [job for number in row.batches for job in schedule.batch(number).jobs]
        return max(late[job.order or job.name] for job in jobs)

    return [replace(row, chance=chance(row)) for row in rows]


def words_from(axis: TimeAxis, row: Row) -> Fraction:
    """Return where a row's words begin: at its end, or after a due date that is in their way."""
    due = min(max(row.due or row.end, row.end), axis.high)
    return due if axis.place(due) - axis.place(row.end) < 8 * axis.margin else row.end


def _due_mark(axis: TimeAxis, due: Fraction, firm: bool, folded: bool) -> tuple[str, str]:
    """Return a due date's name in the legend and its symbol, an arrow if it is out of view."""
    if due > axis.high:
        return "Due later", "triangle-right"
    if due < axis.low:
        return "Due earlier", "triangle-left"
    return ("Firm due", "square") if firm else ("First due" if folded else "Due", "diamond")


def _own_times(axis: TimeAxis, rows: list[Row]) -> list[Spec]:
    """Draw each job's base time and deterioration over its bar. A tardy bar shows around them."""

    def part(name: str, color: str, spans: list[tuple[Row, Span]]) -> Spec:
        widths, levels = [0.36 if r.late else BAR for r, _ in spans], [r.y for r, _ in spans]
        return bars(
            axis,
            [span for _, span in spans],
            levels,
            name=name,
            width=widths,
            marker={"color": color},
        )

    timed = [(r, r.base_end, r.done) for r in rows if r.base_end is not None and r.done is not None]
    return [
        part("Base time", style.BASE, [(row, (row.start, end)) for row, end, _ in timed]),
        part("Deterioration", style.GROWTH, [(row, (a, b)) for row, a, b in timed if a < b]),
    ]


def row_traces(
    axis: TimeAxis, rows: list[Row], folded: bool, moved: Collection[str], fixed: str
) -> list[Spec]:
    """Return the rows' bars and marks. The legend calls the locked ones `fixed`."""
    traces = []

    def clipped(time: Fraction | None) -> Fraction:
        return min(max(time or ZERO, axis.low), axis.high)

    def add_bars(name: str, chosen: list[Row], width: object, marker: Spec, **more: bool) -> None:
        marker["line"] = {"color": marker["color"], "width": 1.5}
        spans, levels = [(row.start, row.end) for row in chosen], [row.y for row in chosen]
        looks = {"name": name, "width": width, "offset": -BAR / 2, "marker": marker}
        traces.append(bars(axis, spans, levels, **looks, **picked(chosen), **more))

    def add_marks(chosen: list[Row], when: Callable[[Row], Fraction], **more: object) -> None:
        traces.append(marks(axis, [*map(when, chosen)], [row.y for row in chosen], **more))

    overdue = [row for row in rows if row.late and row.due is not None and row.due < row.start]
    spans = [(clipped(row.due), row.start) for row in overdue]
    dotted = {"color": style.TARDY, "width": 1.5, "dash": "dot"}
    traces.append(lines(axis, spans, [row.y for row in overdue], line=dotted))

    whole = [row for row in rows if not row.steps]
    plain = ("On time", style.ON_TIME) if rows[0].done is None else ("Kept waiting", style.KEPT)
    for locked, (name, color) in ((False, plain), (True, (fixed, style.LOCKED))):
        chosen = [row for row in whole if row.locked == locked and (not row.late or row.share < 1)]
        shows = any(row.done is None or row.done < row.end for row in chosen)
        add_bars(name, chosen, BAR, {"color": color}, showlegend=shows)
    tardy = [row for row in whole if row.late]
    hatched = {"color": style.TARDY, "pattern": style.HATCH}
    add_bars("Tardy share" if folded else "Tardy", tardy, [BAR * r.share for r in tardy], hatched)
    traces += _own_times(axis, rows)

    for is_late, color in ((True, style.TARDY_INK), (False, style.MOVED)):
        chosen = [row for row in rows if row.words and bool(row.late) == is_late]
        add_marks(
            chosen,
            partial(words_from, axis),
            mode="text",
            text=[f"  {row.words}" for row in chosen],
            textposition="middle right",
            textfont={"color": color, "size": 12},
        )
    dues = defaultdict(list)
    for row in rows:
        if row.due is not None:
            dues[_due_mark(axis, row.due, row.firm, folded)].append(row)
    for (name, symbol), chosen in sorted(dues.items()):
        marker = {"symbol": symbol, "size": 9, "color": style.INK, "line": style.EDGE}
        add_marks(chosen, lambda row: clipped(row.due), name=name, marker=marker, **picked(chosen))
    chosen = [row for row in rows if row.release is not None]
    ring = {"symbol": "circle-open", "size": 8, "color": style.BEST, "line": {"width": 2}}
    add_marks(chosen, lambda r: clipped(r.release), name="Released", marker=ring, **picked(chosen))
    chosen = [
        replace(job, y=row.y) for row in rows for job in row.steps or [row] if job.pick.key in moved
    ]
    arrow = {"symbol": "arrow-right", "size": 11, "color": style.MOVED, "standoff": 1}
    add_marks(chosen, lambda row: row.start, name="Moved", marker=arrow)
    return [trace | {"meta": "row"} for trace in traces]
