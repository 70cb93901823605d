"""Pointing to rows and cells of the editors. marks.js is its other half."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.errors import Located
from pbsched.ui.widgets import text
from pbsched.ui.widgets.editor import Edited

_SCRIPT = Path(__file__).with_name("marks.js").read_text(encoding="utf-8")
_KEY, _MOST_BAD = "marks", 2000


@dataclass
class Marked:
    """An editor that was drawn, and what to point to in it."""

    key: str
    edited: Edited
    headings: Mapping[str, str]  # By field.
    below: DeltaGenerator  # Room for a message.
    view: object = None  # It stays scrolled as it is, under any key, until this changes.
    picked: Iterable[int] = ()  # Places among all the rows.
    pick: object = None  # They are scrolled to whenever this changes.
    on_tick: Callable[[int], None] | None = None  # Gets the place of a lone ticked row.


def show(tables: Mapping[str, Marked], problems: Sequence[str]) -> None:
    """Mark the picked rows and bad cells of these tables, which go by their names in a `Spot`."""
    bad = [each for each in problems if isinstance(each, Located) and each.spot.table in tables]
    data = {}
    for name, table in tables.items():
        own = [problem for problem in bad if problem.spot.table == name]
        data[name] = _marks(table, own) | {"leads": bool(own) and own[0] is bad[0]}
        say(table.below, name, own)

    def tick() -> None:
        if ticked := st.session_state[_KEY].get("tick"):
            table = tables.get(ticked["table"])
            if table and table.on_tick and 0 <= ticked["line"] < len(table.edited.listed):
                table.on_tick(table.edited.listed[ticked["line"]])

    mount = st.components.v2.component("pbsched_marks", js=_SCRIPT, isolate_styles=False)
    mount(key=_KEY, data=data, on_tick_change=tick)


def say(place: DeltaGenerator, table: str, problems: Sequence[str]) -> None:
    """The first problem of this table, if it has any."""
    if own := [each for each in problems if isinstance(each, Located) and each.spot.table == table]:
        more = f" And {len(own) - 1:,} more in this table." * (len(own) > 1)
        place.markdown(f":small[:red[:material/error: {text.bullets(own[:1])}{more}]]")


def _marks(table: Marked, problems: Sequence[Located]) -> dict[str, Any]:
    lines = {place: line for line, place in enumerate(table.edited.listed)}
    spots = (problem.spot for problem in problems if problem.spot.row - 1 in lines)
    bad = [(lines[spot.row - 1], table.headings.get(spot.field)) for spot in spots]
    return {
        "key": table.key,
        "view": str(table.view),
        "bad": bad[:_MOST_BAD],
        "picked": sorted(lines[place] for place in table.picked if place in lines),
        "pick": str(table.pick),
        "ticks": table.on_tick is not None,
    }
