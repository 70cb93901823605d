"""The choices about a file as a whole: its sheets, its encoding, its marks and its header row."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from pbsched.model.fields import TABLES
from pbsched.reading.documents import BESIDE_JOBS, Document
from pbsched.reading.files.decoding import ENCODINGS
from pbsched.reading.files.grids import Sheet
from pbsched.reading.options import Answer, Options

AUTO, _NONE = "Automatic", "(none)"
# By the name of an option: its box's label, and the option's value for each choice in the box.
_CHOICES: dict[str, tuple[str, dict[str, Any]]] = {
    "decimal": ("Decimal mark", {"Point: 1.5": ".", "Comma: 1,5": ","}),
    "day_first": ("Date order", {"Day first": True, "Month first": False}),
    "header_row": ("Header in row", {"None": 0} | {str(k): k for k in range(1, 41)}),
    "blank_names": ("A row with no name", {"Is a new job": "new", "Goes on from above": "above"}),
    "repeats": (
        "Rows of one name",
        {"Are apart": "apart", "Are one job": "once", "Are its steps": "steps"},
    ),
}


def encoding(tag: str) -> str | None:
    """Draw the choice of the encoding, and return it unless it is left to the reader."""
    chosen = st.selectbox(
        "Encoding", [AUTO, *ENCODINGS, "mac_roman"], key=f"encoding {tag}", width=170
    )
    return None if chosen == AUTO else chosen


def answer_box(
    label: str, ways: list[str], current: str, key: str, choose: Callable[[str], None], **more: Any
) -> None:
    """Draw a box that shows how something is read now, and passes on any other choice."""
    # A widget ignores a new default, so a reading that has changed needs a new key.
    key = f"{key} {current}"

    def on_change() -> None:  # Streamlit may call it with no change, as when the file is replaced.
        if (chosen := st.session_state[key]) not in (current, None):
            choose(chosen)

    st.selectbox(label, ways, ways.index(current), key=key, on_change=on_change, **more)


def formats(options: Options, take: Callable[[Answer], None], tag: str) -> None:
    """Draw the choices that hold for a whole file, such as its decimal mark."""

    def choose(option: str, way: str) -> None:
        take(Answer("", option, _CHOICES[option][1].get(way)))

    for option, (label, ways) in _CHOICES.items():
        current = next((way for way in ways if ways[way] == getattr(options, option)), AUTO)
        answer_box(
            label, [AUTO, *ways], current, f"{option} {tag}", partial(choose, option), width=170
        )


def sheets(document: Document, proposed: Mapping[str, Sheet], tag: str) -> dict[str, Sheet]:
    """Return the sheet of each kind of table, as proposed unless the user chooses another."""
    names, found = [sheet.name for sheet in document.sheets], {**proposed}
    for kind in ("jobs", *BESIDE_JOBS):
        # The last choice, -1, is "(none)".
        first = names.index(proposed[kind].name) if kind in proposed else len(names)
        chosen = st.selectbox(
            f"{TABLES[kind][0]} from",
            [*range(len(names)), -1],
            first,
            format_func=lambda k: _NONE if k < 0 else names[k] or "This table",
            key=f"sheet {kind} {tag} {first}",
            width=170,
        )
        if chosen >= 0:
            found[kind] = document.sheets[chosen]
        else:
            found.pop(kind, None)
    return found
