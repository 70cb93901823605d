"""Locked batches and the line of now, on the Gantt chart."""

from fractions import Fraction

from pbsched.charts import style
from pbsched.charts.lane import MOST_LABELLED, bars
from pbsched.charts.style import Spec, TimeAxis
from pbsched.model import Batch, Schedule

# In pixels. It is drawn, because a font may lack the character.
_PADLOCK = "M-5,-4 L5,-4 L5,3 L4,3 C4,11 -4,11 -4,3 L-2,3 C-2,8 2,8 2,3 L-5,3 Z"


def outlines(axis: TimeAxis, batches: list[Batch], y: float, width: float, now: Fraction) -> Spec:
    """Frame what is running or locked."""
    spans = [(b.start, b.end) for b in batches if b.locked and b.state_at(now) != "done"]
    frame = {"color": style.CLEAR, "line": {"color": style.INK, "width": 1.5}}
    return bars(axis, spans, y, width=width, marker=frame)


def padlocks(axis: TimeAxis, batches: list[Batch], y: float) -> list[Spec]:
    """Return a padlock's shape on each locked batch or, if they are many, on the last."""
    locked = [batch for batch in batches if batch.locked and not batch.recorded]
    look = {"type": "path", "path": _PADLOCK, "xsizemode": "pixel", "ysizemode": "pixel"}
    look |= {"name": "lock", "fillcolor": style.INK}
    return [
        {"xanchor": axis.x((batch.start + batch.end) / 2), "yanchor": y - 0.05}
        | {"line": {"color": style.PAPER, "width": 0.8}}
        | look
        for batch in (locked if len(locked) <= MOST_LABELLED else locked[-1:])
    ]


def now(schedule: Schedule, axis: TimeAxis) -> tuple[list[Spec], list[Spec]]:
    """Return a line and its label at the start, if work lies before it or the plan is in use."""
    instance = schedule.instance
    has_begun = schedule.numbers or (instance.locked and axis.low < instance.start)
    if not has_begun or not axis.low <= instance.start <= axis.high:
        return [], []
    x, ink = axis.x(instance.start), {"color": style.MOVED}
    line = {"type": "line", "name": "now", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    label: Spec = {"x": x, "yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    label["yshift"] = 13 if instance.forbidden else 0  # Above their labels.
    words = {"text": "<b>Now</b>", "hovertext": instance.calendar.moment(instance.start)}
    return (
        [line | {"line": ink | {"width": 2}}],
        [label | words | {"font": ink | {"size": 11}, "bgcolor": style.PAPER}],
    )
