"""Drawing a figure mark by mark.

Each mark names its "look", which is an entry of looks.toml with its colours and other Plotly keys.
"""

from fractions import Fraction
from typing import Any, NamedTuple

import plotly.graph_objects as go

from pbsched.charts.style import LOOKS, SHEET, Spec, TimeAxis
from pbsched.model.times.timeline import NEVER


class Tint(NamedTuple):
    """A name in the legend and a colour, which replace those of a look."""

    name: str
    color: str


class Plot:
    """A figure that is being drawn.

    The marks of one look are gathered in one trace, which keeps thousands of them quick to paint.
    """

    def __init__(self) -> None:
        self.legend = set[str]()
        self._traces: dict[str, dict[Tint | None, Spec]] = {look: {} for look in LOOKS}
        self._shapes: list[Spec] = []
        self._notes: list[Spec] = []

    def add(self, look: str, tint: Tint | None = None, **values: object) -> None:
        """Add a mark, with its values for Plotly's keys. All marks of a look have the same keys."""
        traces = self._traces[look]
        if tint not in traces:
            traces[tint] = self._new_trace(look, tint)
        for key, value in values.items():
            traces[tint].setdefault(key, []).append(value)

    def _new_trace(self, look: str, tint: Tint | None) -> Spec:
        """Return a trace with no marks. The legend lists only the first trace of each name."""
        trace = {**LOOKS[look], "showlegend": False}
        if tint:
            trace.update(name=tint.name, marker=trace["marker"] | {"color": tint.color})
        if (name := trace.get("name")) and name not in self.legend:
            self.legend.add(name)
            trace["showlegend"] = True
        return trace

    def shape(self, look: str, **values: object) -> None:
        self._shapes.append(LOOKS[look] | values)

    def note(self, look: str, **values: object) -> None:
        self._notes.append(LOOKS[look] | values)

    def figure(self, **layout: object) -> go.Figure:
        """Return the finished figure. Plotly's checks are slow, so only the tests run them."""
        traces = [trace for own in self._traces.values() for trace in own.values()]
        layout.update(SHEET["layout"], shapes=self._shapes, annotations=self._notes)
        return go.Figure({"data": traces, "layout": layout}, _validate=False)


class Canvas(Plot):
    """A plot whose marks lie at times along an axis, and at heights `y` that grow downwards."""

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__()
        self.axis = axis

    def mark(self, look: str, time: Fraction, y: float, **values: Any) -> None:
        self.add(look, x=self.axis.x(time), y=y, **values)

    def bar(self, look: str, start: Fraction, end: Fraction, y: float, **values: Any) -> None:
        left = self.axis.x(start)
        self.add(look, base=left, x=self.axis.length(left, self.axis.x(end)), y=y, **values)

    def line(self, look: str, start: Fraction, end: Fraction, y: float) -> None:
        self.mark(look, start, y)
        self.mark(look, end, y)
        self.lift_pen(look)

    def area(self, look: str, start: Fraction, end: Fraction, top: float, bottom: float) -> None:
        """Fill a rectangle. One that never ends reaches well out of view."""
        left = self.axis.x(start)
        right = self.axis.x(end if end < NEVER else max(start, 2 * self.axis.right))
        for x, y in (left, top), (left, bottom), (right, bottom), (right, top), (left, top):
            self.add(look, x=x, y=y)
        self.lift_pen(look)

    def lift_pen(self, look: str) -> None:
        """End a line or an area. On its own, this only gives the look its entry in the legend."""
        self.add(look, x=None, y=None)
