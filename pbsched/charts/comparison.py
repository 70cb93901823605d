"""Several schedules on one time axis, a lane for each oven of each."""

from collections.abc import Mapping
from fractions import Fraction
from textwrap import wrap

import plotly.graph_objects as go

from pbsched.charts import style
from pbsched.charts.lane import drawn, lane, marks, shading
from pbsched.charts.style import TimeAxis, safe
from pbsched.model import NO_CALENDAR, Calendar, Schedule
from pbsched.model.times.calendar import SECONDS


class _Shifted(TimeAxis):
    """The shared axis, for a schedule whose calendar has another origin or unit."""

    def __init__(self, shared: TimeAxis, calendar: Calendar) -> None:
        self.shared = shared
        self.scale, self.shift = _conversion(calendar, shared.calendar)
        self.margin, self.right = (
            shared.margin / self.scale,
            (shared.right - self.shift) / self.scale,
        )

    def x(self, time: Fraction) -> float | str:
        return self.shared.x(time * self.scale + self.shift)

    def length(self, start: Fraction, end: Fraction) -> float:
        return self.shared.length(start * self.scale + self.shift, end * self.scale + self.shift)


def _conversion(source: Calendar, target: Calendar) -> tuple[Fraction, Fraction]:
    """Return the scale and then the shift that turn one calendar's times into another's."""
    shift = target.time_of(source.origin) if source.origin and target.origin else Fraction(0)
    return Fraction(SECONDS[source.unit], SECONDS[target.unit]), shift


def comparison(schedules: Mapping[str, Schedule], until: int = 0) -> go.Figure:
    """Draw these schedules, each under its name, and the time `until` even if they end sooner."""
    calendars = [schedule.instance.calendar for schedule in schedules.values()]
    calendar = (
        calendars[0] if all(c.origin for c in calendars) else Calendar(None, calendars[0].unit)
    )
    times = []
    for schedule in schedules.values():
        scale, shift = _conversion(schedule.instance.calendar, calendar)
        begin = min(schedule.instance.start, schedule.batches[0].start)
        times += [time * scale + shift for time in (begin, schedule.makespan)]
    shared, traces = TimeAxis(calendar, min(times), max(*times, Fraction(until))), []
    lanes = [(name, each, oven) for name, each in schedules.items() for oven in each.instance.shop]
    for y, (_, schedule, oven) in enumerate(lanes):
        axis = _Shifted(shared, schedule.instance.calendar)
        traces += shading(axis, oven.availability.until(2 * axis.right), y - 0.42, y + 0.42)
        late = [batch for batch in schedule.by_oven[oven.name] if batch.tardy]
        traces += lane(axis, schedule, oven, y, 0.5)
        traces.append(
            marks(
                axis,
                [(batch.start + batch.end) / 2 for batch in late],
                y - 0.36,
                name="Tardy jobs",
                mode="markers+text" if len(late) <= 20 else "markers",
                marker={"symbol": "triangle-down", "size": 9, "color": style.TARDY},
                text=[len(batch.tardy) for batch in late],
                textposition="middle right",
                textfont={"color": style.TARDY_INK, "size": 11},
            )
        )
    labels, rules = [], []
    by_oven = any(oven.name for _, _, oven in lanes)
    across = {"type": "line", "xref": "paper", "x0": 0, "x1": 1}
    for y, (name, schedule, oven) in enumerate(lanes):
        first = oven is schedule.instance.shop[0]
        lines = wrap(name, 20, max_lines=2 if oven.name else 3, placeholder="…") if first else []
        title = [f"<b>{safe(line)}</b>" if by_oven else safe(line) for line in lines]
        labels.append("<br>".join([*title, *([safe(oven.name, 20)] if oven.name else [])]))
        if by_oven and first and y:
            line = {"color": style.MUTED, "width": 1}
            rules.append(across | {"y0": y - 0.5, "y1": y - 0.5, "line": line})
    return style.figure(
        drawn(traces),
        height=105 + 58 * len(lanes),
        xaxis=shared.layout(name_unit=any(c != NO_CALENDAR for c in calendars)),
        yaxis=style.row_axis(dict(enumerate(labels)), -0.55, len(labels) - 0.5),
        shapes=rules,
        uniformtext={"mode": "hide", "minsize": 10},
    )
