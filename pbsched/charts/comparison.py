"""Several schedules on one time axis, a lane for each oven of each."""

from collections.abc import Mapping
from fractions import Fraction
from textwrap import wrap

import plotly.graph_objects as go

from pbsched.charts import lane, style
from pbsched.charts.canvas import Canvas
from pbsched.charts.style import TimeAxis, safe
from pbsched.model import NO_CALENDAR, Calendar, Schedule, ShopOven
from pbsched.model.fields import ZERO
from pbsched.model.times.calendar import SECONDS

_MOST_COUNTED = 20  # Batches with tardy jobs in a lane. Past this, their marks have no numbers.


class _Shifted(TimeAxis):
    """The shared axis, for a schedule whose calendar has another origin or unit."""

    def __init__(self, shared: TimeAxis, calendar: Calendar) -> None:
        super().__init__(shared.calendar, shared.low, shared.high)
        self.scale, self.shift = _conversion(calendar, shared.calendar)
        # `margin` and `right` are compared with this schedule's times, so they are in its terms.
        self.margin /= self.scale
        self.right = (self.right - self.shift) / self.scale

    def place(self, time: Fraction) -> Fraction:
        return time * self.scale + self.shift


def _conversion(source: Calendar, target: Calendar) -> tuple[Fraction, Fraction]:
    """Return the scale and then the shift that turn one calendar's times into another's."""
    shift = target.time_of(source.origin) if source.origin and target.origin else ZERO
    return Fraction(SECONDS[source.unit], SECONDS[target.unit]), shift


def _draw_lane(canvas: Canvas, schedule: Schedule, oven: ShopOven, y: float) -> None:
    """Draw an oven's stops and batches, and over each batch how many of its jobs are tardy."""
    for stop in oven.availability.until(2 * canvas.axis.right):
        lane.shade(canvas, stop, y - 0.42, y + 0.42)
    lane.draw_batches(canvas, schedule, oven, y, 0.5, {})
    late = [batch for batch in schedule.by_oven[oven.name] if batch.tardy]
    for batch in late:
        count = len(batch.tardy) if len(late) <= _MOST_COUNTED else ""
        canvas.mark("tardy count", (batch.start + batch.end) / 2, y - 0.36, text=count)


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
    shared = TimeAxis(calendar, min(times), max(*times, Fraction(until)))
    canvas, labels = Canvas(shared), dict[float, str]()
    has_ovens = any(schedule.instance.ovens for schedule in schedules.values())
    for name, schedule in schedules.items():
        canvas.axis = _Shifted(shared, schedule.instance.calendar)
        lines = wrap(name, 20, max_lines=2 if schedule.instance.ovens else 3, placeholder="…")
        label = [f"<b>{safe(line)}</b>" if has_ovens else safe(line) for line in lines]
        if has_ovens and labels:
            canvas.shape("line between scenarios", y0=len(labels) - 0.5, y1=len(labels) - 0.5)
        for oven in schedule.instance.shop:
            y = len(labels)
            _draw_lane(canvas, schedule, oven, y)
            if oven.name:
                label.append(safe(oven.name, 20))
            labels[y], label = "<br>".join(label), []  # Only its first lane names a scenario.
    return canvas.figure(
        height=105 + 58 * len(labels),
        xaxis=shared.layout(name_unit=any(c != NO_CALENDAR for c in calendars)),
        yaxis=style.row_axis(labels, -0.55, len(labels) - 0.5),
        uniformtext={"mode": "hide", "minsize": 10},
    )
