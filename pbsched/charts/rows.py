"""The Gantt chart's rows: one for each job or, for many jobs, for each batch."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from math import ceil

from pbsched.charts import style
from pbsched.charts.canvas import Canvas
from pbsched.charts.lane import hover
from pbsched.charts.style import Spec, TimeAxis, safe
from pbsched.errors import counted
from pbsched.model import Batch, Instance, Job, Schedule
from pbsched.model.numbers import percent, shown

MOST_ROWS = 40
BAR = 0.56  # The thickness of a bar, in rows.


@dataclass
class Row:
    """A row of the chart, for a job, an order or a run of batches."""

    label: str
    jobs: Sequence[Job]  # In an order's row, only the job that ends it.
    start: Fraction
    end: Fraction
    due: Fraction | None
    release: Fraction
    late: str  # How late, in words. Empty if on time.
    hover: str
    pick: list[str | int]  # What a click selects: "job" and a name, or "batch" and a place.
    first: int  # The place of its first batch in the schedule.
    last: int  # The place of its last batch. Places count from 1.
    locked: bool
    share: float = 1.0  # Of the row's jobs that are late, if any are.
    steps: Sequence["Row"] = ()  # An order's jobs, which are drawn in the place of its own bar.
    chance: float = 0.0  # Of being late, if loads run late.
    y: float = 0.0  # Its height in the chart.

    @property
    def is_folded(self) -> bool:
        """Whether the row stands for batches."""
        return self.pick[0] == "batch"

    @property
    def words(self) -> str:
        """What is written after the row's end."""
        return self.late or (f" {percent(self.chance)} risk" if self.chance else "")

    @property
    def pointed(self) -> Spec:
        """The values that give a mark this row's hover text, and pick the row on a click."""
        return {"hovertext": self.hover, "customdata": self.pick}


def job_rows(schedule: Schedule) -> list[Row]:
    """Return a row for each job."""
    instance, rows = schedule.instance, []
    for place, batch in enumerate(schedule.batches, 1):
        suffix = f" · B{schedule.label(place)}" if len(instance.shop) > 1 else ""
        for job in batch.jobs:
            end, late = schedule.order_end(job), ""
            if job.is_tardy(end):
                late = f"late by {instance.calendar.length(end - (job.due or 0))}"
            row = Row(
                label=safe(job.name, 16) + suffix,
                jobs=[job],
                start=batch.start,
                end=batch.end,
                due=job.due,
                release=job.release,
                late=late if batch.ends_order(job) else "",
                hover=_job_hover(schedule, batch, job, late),
                pick=["job", job.name],
                first=place,
                last=place,
                locked=batch.locked,
            )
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
            jobs=jobs,
            start=group[0].start,
            end=max(batch.end for batch in group),
            due=min((job.due for job in jobs if job.due is not None), default=None),
            release=max(job.release for job in jobs),
            late=late,
            hover=f"{about}<br>{late}" if late else about,
            pick=["batch", k + 1],
            first=k + 1,
            last=k + len(group),
            locked=all(batch.locked for batch in group),
            share=tardy / len(jobs),
        )
        rows.append(row)
    return rows


def word_for_late(instance: Instance) -> str:
    """Return "late" for a shop, or else the research paper's word, "tardy".

    The names of the looks for what is late begin with it, as in "late step".
    """
    return "late" if instance.is_shop else "tardy"


def words_from(axis: TimeAxis, row: Row) -> Fraction:
    """Return where a row's words begin: at its end, or after a due date that is in their way."""
    due = min(max(row.due or row.end, row.end), axis.high)
    return due if axis.place(due) - axis.place(row.end) < 8 * axis.margin else row.end


def draw_bar(canvas: Canvas, schedule: Schedule, row: Row, own_times: bool) -> None:
    """Draw a row's bar, of which the share that is late is hatched.

    With `own_times`, it also shows how much of its batch a job itself needs.
    """
    look = "on time"
    if own_times and not row.is_folded:
        done = _draw_own_time(canvas, schedule, row)
        look = "kept waiting" if done < row.end else "under own time"
    if row.locked:
        look = "begun or locked" if schedule.instance.recorded else "locked"
    if not row.late or row.share < 1:
        canvas.bar(look, row.start, row.end, row.y, width=BAR, **row.pointed)
    if row.late:
        look = word_for_late(schedule.instance) + (" share" if row.is_folded else "")
        canvas.bar(look, row.start, row.end, row.y, width=BAR * row.share, **row.pointed)


def _draw_own_time(canvas: Canvas, schedule: Schedule, row: Row) -> Fraction:
    """Draw a job's own base time and deterioration, and return when it has had them."""
    job, batch = row.jobs[0], schedule.batch(row.first)
    needed = schedule.instance.length_at_zero(job, batch.oven, schedule.ends)
    base_end = row.start + job.time_in(batch.oven)
    # The job is done sooner than its batch by as much as it is shorter than the batch.
    done = batch.unload - schedule.length_at_zero(batch) + needed
    width = 0.36 if row.late else BAR  # A tardy bar shows around them.
    canvas.bar("own base time", row.start, base_end, row.y, width=width)
    if base_end < done:
        canvas.bar("own deterioration", base_end, done, row.y, width=width)
    return done


def draw_marks(canvas: Canvas, row: Row, moved: Collection[str]) -> None:
    """Draw a row's due date, release and words, and an arrow at each of its jobs that `moved`."""
    axis, y = canvas.axis, row.y

    def in_view(time: Fraction) -> Fraction:
        return min(max(time, axis.low), axis.high)

    if row.due is not None:
        canvas.mark(_due_look(axis, row, row.due), in_view(row.due), y, **row.pointed)
        if row.late and row.due < row.start:
            canvas.line("overdue", in_view(row.due), row.start, y)
    if row.release:
        canvas.mark("released", in_view(row.release), y, **row.pointed)
    if row.words:
        look = "lateness" if row.late else "risk"
        canvas.mark(look, words_from(axis, row), y, text=f"  {row.words}")
    for each in row.steps or [row]:
        if each.pick[1] in moved:
            canvas.mark("moved", each.start, y)


def _due_look(axis: TimeAxis, row: Row, due: Fraction) -> str:
    if due > axis.high:
        return "due later"
    if due < axis.low:
        return "due earlier"
    if row.is_folded:
        return "first due"
    return "firm due" if row.jobs[0].firm else "due"
