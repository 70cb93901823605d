"""The Gantt chart's rows: one for each job or, for many jobs, for each batch."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from math import ceil

from pbsched.charts import style
from pbsched.charts.lane import bars, hover, lines, marks
from pbsched.charts.style import Spec, TimeAxis, safe
from pbsched.errors import counted
from pbsched.model import Job, Schedule
from pbsched.model.numbers import percent, shown

MOST_ROWS = 40
BAR = 0.56  # The thickness of a bar, in rows.


@dataclass(frozen=True)
class Row:
    label: str
    start: Fraction
    end: Fraction
    due: Fraction | None
    late: str  # How late, in words. Empty if on time.
    hover: str
    pick: tuple[str, str | int]
    batches: range  # Their numbers.
    locked: bool
    firm: bool = False
    release: Fraction | None = None
    share: float = 1.0  # Of the row's jobs that are late, if any are.
    own: tuple[Fraction, Fraction] | None = None  # The job's base time, and when it alone is done.
    steps: tuple["Row", ...] = ()  # An order's jobs, which are drawn in the place of its own bar.
    chance: float = 0.0  # Of being late, if loads run late.

    @property
    def words(self) -> str:
        """What is written after the row's end."""
        return self.late or (f" {percent(self.chance)} risk" if self.chance else "")


def picked(rows: Iterable[Row]) -> Spec:
    """Return what makes these rows' marks tell of them, and pick them on a click."""
    told = [(row.hover, [*row.pick]) for row in rows]
    return {"hovertext": [text for text, _ in told], "customdata": [pick for _, pick in told]}


def job_rows(schedule: Schedule, own_times: bool = False) -> list[Row]:
    instance, rows = schedule.instance, []
    at, span = instance.calendar.moment, instance.calendar.length
    for number, batch in enumerate(schedule.batches, 1):
        longest = schedule.length_at_zero(batch) if own_times else 0
        for job in batch.jobs:
            end = schedule.order_end(job) if instance.orders.has_parts else batch.end
            verdict = f"late by {span(end - (job.due or 0))}" if job.is_tardy(end) else ""
            late, base = verdict * batch.ends_order(job), job.time_in(batch.oven)
            due = "" if job.due is None else instance.calendar.deadline(job.due)
            hover_text = [
                f"<b>{safe(job.name)}</b>, in batch {schedule.label(number)}"
                + (f" in {safe(batch.oven)}" if batch.oven else ""),
                f"From {at(batch.start)} to {at(batch.end)}",
                f"Due {due}{' (firm)' * job.firm}: {verdict or 'on time'}"
                if due
                else "No due date",
                _after(schedule, job, batch.start),
                f"Base time {span(base)}, weight {shown(job.weight)}"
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
                label += f" · B{schedule.label(number)}"
            own = range(number, number + 1)
            row = Row(label, batch.start, batch.end, job.due, late, text, pick, own, batch.locked)
            if own_times:
                done = (
                    batch.unload - longest + instance.length_at_zero(job, batch.oven, schedule.ends)
                )
                row = replace(row, own=(base, done))
            rows.append(replace(row, firm=job.firm, release=job.release or None))
    return rows


def _after(schedule: Schedule, job: Job, start: Fraction) -> str:
    """Word how long a job that starts then has waited since the steps before it."""
    if not job.after:
        return ""
    span, end = schedule.instance.calendar.length, min(schedule.ends[name] for name in job.after)
    limit = "" if job.max_wait is None else f", of {span(job.max_wait)} at most"
    return f"Waits {span(start - end)} after {style.names([*job.after])}{limit}"


def batch_rows(schedule: Schedule) -> list[Row]:
    """A row a batch, or a row for each run of batches. It marks the earliest due date."""
    size, rows = ceil(len(schedule.batches) / MOST_ROWS), []
    span = schedule.instance.calendar.length
    for k in range(0, len(schedule.batches), size):
        group = schedule.batches[k : k + size]
        jobs = [job for batch in group for job in batch.jobs]
        tardy = sum(len(batch.tardy) for batch in group)
        delays = [b.end - min(job.due or 0 for job in b.tardy) for b in group if b.tardy]
        name = f"B{schedule.label(k + 1)}" + f"–{schedule.label(k + len(group))}" * (len(group) > 1)
        late = f"{tardy:,} late, worst by {span(max(delays))}" if delays else ""
        hover_text = (
            hover(schedule, k + 1, group[0])
            if len(group) == 1
            else f"<b>Batches {name[1:]}</b>: {tardy:,} tardy"
        )
        hover_text += f"<br>{late}" if late else ""
        due = min((job.due for job in jobs if job.due is not None), default=None)
        release = max(filter(None, (job.release for job in jobs)), default=None)
        label = f"{name} · {counted(len(jobs), 'job')}"
        row = Row(
            label,
            group[0].start,
            max(b.end for b in group),
            due,
            late,
            hover_text,
            ("batch", k + 1),
            range(k + 1, k + 1 + len(group)),
            all(batch.locked for batch in group),
        )
        rows.append(replace(row, release=release, share=tardy / len(jobs)))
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
    """Its name in the legend, and its symbol. One that is out of view is an arrow at the edge."""
    if due > axis.high:
        return "Due later", "triangle-right"
    if due < axis.low:
        return "Due earlier", "triangle-left"
    return ("Firm due", "square") if firm else ("First due" if folded else "Due", "diamond")


def _own_times(axis: TimeAxis, rows: dict[float, Row]) -> list[Spec]:
    """Each job's base time and deterioration, over its bar. A tardy job's bar shows around them."""
    base, grown, widths = {}, {}, {}
    for y, row in rows.items():
        if row.own:
            length, done = row.own
            base[y], widths[y] = (row.start, row.start + length), 0.36 if row.late else BAR
            if done > row.start + length:
                grown[y] = (row.start + length, done)

    def part(name: str, color: str, spans: dict[float, tuple[Fraction, Fraction]]) -> Spec:
        looks = {"name": name, "width": [widths[y] for y in spans], "marker": {"color": color}}
        return bars(axis, [*spans.values()], [*spans], **looks)

    return [part("Base time", style.BASE, base), part("Deterioration", style.GROWTH, grown)]


def row_traces(
    axis: TimeAxis, rows: dict[float, Row], folded: bool, moved: Collection[str], fixed: str
) -> list[Spec]:
    """Return the rows' bars and marks. The legend calls the locked ones `fixed`."""

    def clipped(time: Fraction) -> Fraction:
        return min(max(time, axis.low), axis.high)

    late = {y: row for y, row in rows.items() if row.late}
    whole = {y: row for y, row in rows.items() if not row.steps}
    punctual = {y: row for y, row in whole.items() if not row.late or row.share < 1}
    early = {y: row for y, row in late.items() if row.due is not None and row.due < row.start}
    overdue = [(clipped(row.due or axis.low), row.start) for row in early.values()]
    traces = [
        lines(axis, overdue, [*early], line={"color": style.TARDY, "width": 1.5, "dash": "dot"})
    ]

    def add_bars(name: str, chosen: dict[float, Row], width: object, marker: Spec) -> None:
        outline = {"line": {"color": marker["color"], "width": 1.5}}
        spans = [(row.start, row.end) for row in chosen.values()]
        looks = {"name": name, "width": width, "offset": -0.28, "marker": marker | outline}
        traces.append(bars(axis, spans, [*chosen], **looks, **picked(chosen.values())))

    timed = any(row.own for row in rows.values())
    plain = ("Kept waiting", style.KEPT) if timed else ("On time", style.ON_TIME)
    for locked, (name, color) in ((False, plain), (True, (fixed, style.LOCKED))):
        chosen = {y: row for y, row in punctual.items() if row.locked == locked}
        add_bars(name, chosen, BAR, {"color": color})
        traces[-1]["showlegend"] = any(not r.own or r.own[1] < r.end for r in chosen.values())
    tardy = {y: row for y, row in late.items() if y in whole}
    widths = [BAR * row.share for row in tardy.values()]
    hatched = {"color": style.TARDY, "pattern": style.HATCH}
    add_bars("Tardy share" if folded else "Tardy", tardy, widths, hatched)
    traces += _own_times(axis, rows)
    shaky = {y: row for y, row in rows.items() if row.chance and not row.late}
    for chosen, color in ((late, style.TARDY_INK), (shaky, style.MOVED)):
        ends = [words_from(axis, row) for row in chosen.values()]
        beside = {"textposition": "middle right", "textfont": {"color": color, "size": 12}}
        words = [f"  {row.words}" for row in chosen.values()]
        traces.append(marks(axis, ends, [*chosen], mode="text", text=words, **beside))
    dues: dict[tuple[str, str], dict[float, Row]] = defaultdict(dict)
    for y, row in rows.items():
        if row.due is not None:
            dues[_due_mark(axis, row.due, row.firm, folded)][y] = row
    for (name, symbol), chosen in sorted(dues.items()):
        marker = {"symbol": symbol, "size": 9, "color": style.INK, "line": style.EDGE}
        times = [clipped(row.due or Fraction(0)) for row in chosen.values()]
        traces.append(
            marks(axis, times, [*chosen], name=name, marker=marker, **picked(chosen.values()))
        )
    released = {y: row for y, row in rows.items() if row.release is not None}
    times = [clipped(row.release or axis.low) for row in released.values()]
    marker = {"symbol": "circle-open", "size": 8, "color": style.BEST, "line": {"width": 2}}
    traces.append(
        marks(axis, times, [*released], name="Released", marker=marker, **picked(released.values()))
    )
    every = ((y, each) for y, row in rows.items() for each in row.steps or [row])
    shifted = [(y, row.start) for y, row in every if row.pick[1] in moved]
    arrow = {"symbol": "arrow-right", "size": 11, "color": style.MOVED, "standoff": 1}
    traces.append(
        marks(axis, [t for _, t in shifted], [y for y, _ in shifted], name="Moved", marker=arrow)
    )
    return [trace | {"meta": "row"} for trace in traces]
