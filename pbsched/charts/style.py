"""What all charts share: colours that work on light and dark, safe text, and the time axis."""

import html
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from typing import Any

import plotly.graph_objects as go

from pbsched.errors import listed
from pbsched.model import NO_CALENDAR, Calendar

Spec = dict[str, Any]

BASE = "#2F6FB5"
GROWTH = "#E9A23B"
ON_TIME = "#79AEDD"
KEPT = "rgba(121,174,221,0.4)"  # A job that is done, in a batch that is not.
TARDY = "#E0524D"
BEST = "#2E9E6B"
MUTED = "#8A929E"
INK, TARDY_INK, PAPER = "#5B6472", "#C23B36", "#FFFFFF"
# The app's chart uses these of the theme's colours.
THEMED = {INK: "text", TARDY_INK: "red-text", PAPER: "background"}
SHADE = "rgba(138,146,158,0.26)"
# By kind of interval: its name in the legend, its fill, and a pattern so that colour is not all.
SHADES = {
    "closed": ("Forbidden", SHADE, ""),
    "off hours": ("Outside hours", "rgba(138,146,158,0.15)", ""),
    "shrunk": ("Not to scale", "rgba(138,146,158,0.10)", "\\"),
    "service": ("Service", "rgba(46,158,107,0.20)", "x"),
    "unattended": ("Unattended", "rgba(124,108,214,0.10)", "."),
}
SETUP = "#9B7FD4"
SLACK = "rgba(138,146,158,0.55)"
MARGIN = {"color": GROWTH, "width": 2.5}
LOCKED, DONE = "#9AA7B8", "#75808F"
MOVED = "#D9822B"
# For families. None is the colour of tardy jobs or set-ups, and white text can be read on each.
FAMILIES = ("#2F6FB5", "#B0467F", "#17806D", "#8C5A2B", "#6B7F2A", "#1F8FB0", "#3B4A8C", "#6E6A66")
GRID = "rgba(138,146,158,0.18)"
CLEAR = "rgba(0,0,0,0)"
EDGE = {"color": "white", "width": 1}
HATCH = {
    "shape": "/",
    "fgcolor": "white",
    "fgopacity": 0.45,
    "bgcolor": TARDY,
    "size": 7,
    "solidity": 0.25,
}
# A planner thinks in weekdays. Plotly writes a label's second line only where it changes.
DATE_TICKS: Spec = {
    "tickformatstops": [
        {"dtickrange": [None, 59_999], "value": "%H:%M:%S\n%a %-d %b"},
        {"dtickrange": [60_000, 86_399_999], "value": "%H:%M\n%a %-d %b"},
        {"dtickrange": [86_400_000, 604_800_000], "value": "%a %-d\n%b %Y"},
        {"dtickrange": [604_800_001, None], "value": "%-d %b\n%Y"},
    ]
}
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "toImageButtonOptions": {"filename": "schedule", "scale": 2},
}


def safe(text: str, most: int = 200) -> str:
    """Return a user's text, shortened and escaped, since Plotly reads HTML and templates in it."""
    line = " ".join(text.split())
    line = line if len(line) <= most else line[: most - 1] + "…"
    return html.escape(line, quote=False).replace("%{", "%&#123;")


def names(items: list[str]) -> str:
    return listed(safe(item, 24) for item in items) if len(items) <= 6 else f"{len(items):,} jobs"


def figure(traces: list[Spec], **layout: Any) -> go.Figure:
    """Return a figure in our style. Plotly's checks are slow, so only the tests run them."""
    common = {
        "template": {},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": {"l": 8, "r": 12, "t": 30, "b": 8},
        "hovermode": "closest",
        "hoverlabel": {
            "align": "left",
            "bgcolor": PAPER,
            "bordercolor": MUTED,
            "font": {"color": INK},
        },
        "barmode": "overlay",
        "legend": {
            "orientation": "h",
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
            "xref": "container",
            "x": 0,
            "font": {"size": 12},
            "itemclick": False,
            "itemdoubleclick": False,
        },
    }
    return go.Figure({"data": traces, "layout": common | layout}, _validate=False)


def axis(title: str = "", **more: Any) -> Spec:
    heading = {"text": title, "standoff": 6, "font": {"size": 12}}
    return {"title": heading, "gridcolor": GRID, "zeroline": False, "automargin": True} | more


def row_axis(labels: dict[float, str], top: float, bottom: float) -> Spec:
    ticks = {"tickvals": [*labels], "ticktext": [*labels.values()], "ticklabelstandoff": 6}
    return axis(range=[bottom, top], showgrid=False, fixedrange=True) | ticks


class TimeAxis:
    """Places times from `low` to `high` on an axis: as dates where it can, else as numbers.

    Zooming out also shows what lies up to `earlier` before.
    """

    gaps: Sequence[tuple[Fraction, Fraction]] = ()  # The spans that are drawn narrower.

    def __init__(
        self, calendar: Calendar, low: Fraction, high: Fraction, earlier: Fraction = Fraction(0)
    ) -> None:
        self.calendar, self.low, self.high = calendar, low, high
        self.margin = (high - low) / 60 or Fraction(1, 2)
        self.right = high + self.margin  # Where the view ends.
        self._reach = (low - earlier - 600 * self.margin, high + 600 * self.margin)
        self.dated = all(calendar.date_of(time) for time in self._reach)

    def place(self, time: Fraction) -> Fraction:
        """Return where this time lies along the axis, in units of time."""
        return time

    @cached_property
    def meta(self) -> Spec:
        """What the app's chart needs to know of this axis."""
        return {}

    def x(self, time: Fraction) -> float | str:
        """Return a time's coordinate. A date is text, as Plotly shifts a number by the zone."""
        if not self.dated:
            return float(time)
        near = min(max(time, self._reach[0]), self._reach[1])
        return str(self.calendar.date_of(near))

    def length(self, start: Fraction, end: Fraction) -> float:
        """Return a bar's length, which on a date axis goes by the wall clock."""
        if self.dated:
            first, last = (datetime.fromisoformat(str(self.x(time))) for time in (start, end))
            return max((last - first).total_seconds() * 1000, 0)
        return float(end) - float(start)

    def layout(self, *, name_unit: bool = False) -> Spec:
        view = [self.x(self.low - self.margin), self.x(self.right)]
        if self.dated:
            return axis(range=view, type="date", **DATE_TICKS)
        unit = "" if self.calendar == NO_CALENDAR and not name_unit else f" ({self.calendar.unit}s)"
        return axis(f"Time{unit}", range=view, type="linear", separatethousands=True)
