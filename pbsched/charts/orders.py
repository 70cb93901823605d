"""The Gantt chart's rows for orders: each with its steps, and the waits between them."""

from dataclasses import replace

from pbsched.charts.canvas import Canvas
from pbsched.charts.lane import Tints
from pbsched.charts.rows import BAR, Row, job_rows, word_for_late
from pbsched.charts.style import safe
from pbsched.errors import counted
from pbsched.model import Schedule
from pbsched.model.fields import ZERO

_MOST_TRACKS = 4  # The lots of an order lie side by side in its row, on so many tracks.


def order_rows(schedule: Schedule) -> list[Row]:
    """Return a row for each order, in order of their starts, with its jobs' rows as its `steps`."""
    span, rows = schedule.instance.calendar.length, []
    by_name = {row.jobs[0].name: row for row in job_rows(schedule)}
    for group in schedule.instance.orders.groups:
        steps, name = [by_name[job.name] for job in group], group[0].order or group[0].name
        first, last = min(steps, key=lambda s: s.start), max(steps[::-1], key=lambda s: s.end)
        excess = max(schedule.overwait_by_job.get(job.name, ZERO) for job in group)
        words = [last.late, f"waits {span(excess)} too long" if excess else ""]
        row = replace(
            last,
            label=safe(name, 16),
            start=first.start,
            release=first.release,
            late=", ".join(filter(None, words)),
            hover=f"<b>{safe(name)}</b>, with {counted(len(steps), 'step')}<br>{last.hover}",
            locked=all(step.locked for step in steps),
            steps=steps,
        )
        rows.append(row)
    return sorted(rows, key=lambda row: row.start)


def draw_steps(canvas: Canvas, schedule: Schedule, rows: list[Row], tints: Tints) -> None:
    """Draw the orders' steps, which have their batches' colours, and the waits between them."""
    instance = schedule.instance
    passed = {(job.name, earlier) for job, earlier, _ in schedule.overwaits}
    chain_of = {job.name: k for k, jobs in enumerate(instance.orders.chains) for job in jobs}
    for row in rows:
        lots = [*dict.fromkeys(chain_of[step.jobs[0].name] for step in row.steps)]
        tracks = min(len(lots), _MOST_TRACKS)
        for step in row.steps:
            job, width = step.jobs[0], BAR if tracks == 1 else 0.8 / tracks
            y = row.y + width * (lots.index(chain_of[job.name]) % tracks - (tracks - 1) / 2)
            if step.late:
                look, tint = f"{word_for_late(instance)} step", None
            elif job.name in instance.recorded and step.end <= instance.start:
                look, tint = "done step", None
            else:
                look, tint = "step", tints.get(job.family)
            canvas.bar(look, step.start, step.end, y, tint=tint, width=width, **step.pointed)
            for earlier in job.after:
                if schedule.ends[earlier] < step.start:
                    look = "waits too long" if (job.name, earlier) in passed else "between steps"
                    canvas.line(look, schedule.ends[earlier], step.start, y)
