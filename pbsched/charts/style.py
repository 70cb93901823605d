"""What all charts share: the style sheet in looks.toml, safe text, and the axes."""

import html
import tomllib
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from string import Template
from typing import Any

from pbsched.errors import listed
from pbsched.model import NO_CALENDAR, Calendar
from pbsched.model.fields import ZERO
from pbsched.model.times.intervals import Span

Spec = dict[str, Any]  # A part of a figure, with Plotly's keys.

# The sheet is read twice: for its colours, and again with each "$name" replaced by its colour.
_TEXT = Path(__file__).with_name("looks.toml").read_text(encoding="utf-8")
COLOURS = tomllib.loads(_TEXT)["colours"]
SHEET = tomllib.loads(Template(_TEXT).substitute(COLOURS))
LOOKS: dict[str, Spec] = {}
for _name, _look in SHEET["looks"].items():
    LOOKS[_name] = LOOKS[_look.pop("like")] | _look if "like" in _look else _look


def safe(text: str, most: int = 200) -> str:
    """Return a user's text, shortened and escaped, since Plotly reads HTML and templates in it."""
    line = " ".join(text.split())
    line = line if len(line) <= most else line[: most - 1] + "…"
    return html.escape(line, quote=False).replace("%{", "%&#123;")


def names(items: Sequence[str]) -> str:
    """List a few jobs by their names, or count many."""
    return listed(safe(item, 24) for item in items) if len(items) <= 6 else f"{len(items):,} jobs"


def axis(look: str, title: str = "", **more: object) -> Spec:
    """Return an axis with this look and title, and `more` of Plotly's keys."""
    return LOOKS[look] | {"title": LOOKS[look]["title"] | {"text": title}} | more


def row_axis(labels: dict[float, str], top: float, bottom: float, **more: Any) -> Spec:
    """Return a vertical axis that runs downwards, with these labels by their heights."""
    texts = [*labels.values()]
    return axis("row axis", range=[bottom, top], tickvals=[*labels], ticktext=texts, **more)


class TimeAxis:
    """Places times from `low` to `high` on an axis: as dates where it can, else as numbers.

    The view has a `margin` on either side. On an axis of dates, times far outside the view are
    drawn at a limit, so that each still has a date. `earlier` moves the left limit back by that
    much.
    """

    gaps: Sequence[Span] = ()  # The spans that are drawn narrower.

    def __init__(
        self, calendar: Calendar, low: Fraction, high: Fraction, earlier: Fraction = ZERO
    ) -> None:
        self.calendar, self.low, self.high = calendar, low, high
        self.margin = (high - low) / 60 or Fraction(1, 2)
        self.right = high + self.margin  # Where the view ends.
        self._first, self._last = low - earlier - 600 * self.margin, high + 600 * self.margin
        self.dated = bool(calendar.date_of(self._first) and calendar.date_of(self._last))

    def place(self, time: Fraction) -> Fraction:
        """Return where this time lies along the axis, in units of time."""
        return time

    @cached_property
    def meta(self) -> Spec:
        """What the app's chart needs to know of this axis."""
        return {}

    def x(self, time: Fraction) -> Any:
        """Return a time's coordinate. A date is text, as Plotly shifts a number by the zone."""
        if not self.dated:
            return float(self.place(time))
        return str(self.calendar.date_of(min(max(self.place(time), self._first), self._last)))

    def length(self, left: Any, right: Any) -> Any:
        """Return the length of a bar between two coordinates.

        Between dates it is in milliseconds, as Plotly wants, and goes by the wall clock.
        """
        if not self.dated:
            return right - left
        passed = datetime.fromisoformat(right) - datetime.fromisoformat(left)
        return max(passed.total_seconds() * 1000, 0)

    def layout(self, *, name_unit: bool = False) -> Spec:
        """Return the axis for a figure's layout."""
        view = [self.x(self.low - self.margin), self.x(self.right)]
        if self.dated:
            return axis("date axis", range=view)
        unit = "" if self.calendar == NO_CALENDAR and not name_unit else f" ({self.calendar.unit}s)"
        return axis("number axis", f"Time{unit}", range=view)
