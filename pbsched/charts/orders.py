"""The Gantt chart's rows for orders: each with its steps, and the waits between them."""

from collections import defaultdict
from dataclasses import replace

from pbsched.charts import style
from pbsched.charts.lane import DONE, Look, bars, family_looks, lines
from pbsched.charts.rows import BAR, Row, job_rows, picked
from pbsched.charts.style import Spec, TimeAxis, safe
from pbsched.errors import counted
from pbsched.model import Job, Schedule
from pbsched.model.fields import ZERO
from pbsched.model.times.intervals import Span

_MOST_TRACKS = 4  # The lots of an order lie side by side in its row, on so many tracks.


def order_rows(schedule: Schedule) -> list[Row]:
    """Return a row for each order, in order of their starts, with its jobs' rows as its `steps`."""
    span, rows = schedule.instance.calendar.length, []
    by_name = {row.pick.key: row for row in job_rows(schedule)}
    for group in schedule.instance.orders.groups:
        steps, name = tuple(by_name[job.name] for job in group), group[0].order or group[0].name
        first, last = min(steps, key=lambda s: s.start), max(steps[::-1], key=lambda s: s.end)
        excess = max(schedule.overwait_by_job.get(job.name, ZERO) for job in group)
        words = [last.late, f"waits {span(excess)} too long" if excess else ""]
        hover = f"<b>{safe(name)}</b>, with {counted(len(steps), 'step')}<br>{last.hover}"
        row = replace(last, label=safe(name, 16), start=first.start, release=first.release)
        late, locked = ", ".join(filter(None, words)), all(step.locked for step in steps)
        rows.append(replace(row, steps=steps, locked=locked, late=late, hover=hover))
    return sorted(rows, key=lambda row: row.start)


def step_traces(axis: TimeAxis, schedule: Schedule, rows: list[Row], by_family: bool) -> list[Spec]:
    """Return the bars of the orders' steps, which have their batches' colours, and the waits."""
    instance, looks = schedule.instance, family_looks(schedule)
    passed = {(job.name, earlier) for job, earlier, _ in schedule.overwaits}
    chain_of = {job.name: k for k, jobs in enumerate(instance.orders.chains) for job in jobs}
    steps = defaultdict[Look, list[tuple[float, float, Row]]](list)
    waits: dict[bool, list[tuple[float, Span]]] = {False: [], True: []}

    def look(job: Job, step: Row) -> Look:
        if step.late:
            return "Tardy", style.TARDY
        if job.name in instance.recorded and step.end <= instance.start:
            return DONE
        return looks[job.family or ""] if by_family else ("On time", style.ON_TIME)

    for row in rows:
        jobs = [instance.by_name[str(step.pick.key)] for step in row.steps]
        lots = {chain: k for k, chain in enumerate(dict.fromkeys(chain_of[j.name] for j in jobs))}
        tracks = min(len(lots), _MOST_TRACKS)
        width = BAR if tracks == 1 else 0.8 / tracks
        for job, step in zip(jobs, row.steps, strict=True):
            level = row.y + width * (lots[chain_of[job.name]] % tracks - (tracks - 1) / 2)
            steps[look(job, step)].append((level, width, step))
            for name in (name for name in job.after if schedule.ends[name] < step.start):
                waits[(job.name, name) in passed].append((level, (schedule.ends[name], step.start)))

    traces = []
    for is_passed, own in waits.items():
        line = (
            {"color": style.TARDY, "width": 3} if is_passed else {"color": style.MUTED, "width": 1}
        )
        name, spans = "Waits too long" if is_passed else "Between steps", [s for _, s in own]
        traces.append(lines(axis, spans, [level for level, _ in own], name=name, line=line))
    for (name, color), drawn in steps.items():
        levels, widths, chosen = zip(*drawn, strict=True)
        marker = {"color": color, "line": {"color": style.PAPER, "width": 0.5}}
        marker |= {"pattern": style.HATCH} if color == style.TARDY else {}
        spans = [(step.start, step.end) for step in chosen]
        more = {"name": name, "width": [*widths], "marker": marker} | picked(chosen)
        traces.append(bars(axis, spans, levels, **more))
    return [trace | {"meta": "row"} for trace in traces]
