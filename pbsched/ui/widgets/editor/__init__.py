"""A table editor over rows of text.

Streamlit's editor loses edits if it is fed its own output, or if its columns or its height change.
So it gets a fixed frame under each key, a change from outside makes a new key, and style.css sets
the height. Its number columns alter input silently (1,5 becomes 15), and its choice and tick box
columns drop pasted text that is spelled another way. So every column is text.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from pbsched.model.fields import Field
from pbsched.ui.workspace.rows import Grid

_CLIPBOARD = Path(__file__).with_name("clipboard.js").read_text(encoding="utf-8")
_ENTERING = Path(__file__).with_name("entering.js").read_text(encoding="utf-8")
_MOST_IN_VIEW = 5  # With more columns a table scrolls sideways, and its names stay put.


class Column(NamedTuple):
    heading: str
    field: Field
    shown: bool = True
    locked: bool = False
    width: int | None = None


class Edited(NamedTuple):
    rows: Grid  # All of them, whether the editor lists them or not.
    listed: Sequence[int]  # For each line of the editor, its place in `rows`.


def prepare_page() -> None:
    """Give every table on the page, editable or not, its style, its clipboard and its keys."""
    st.html(Path(__file__).with_name("style.css"))
    with st.container(key="unseen-clipboard"):
        st.components.v2.component("pbsched_clipboard", js=_CLIPBOARD)()
        st.components.v2.component("pbsched_entering", js=_ENTERING)()


def edit(
    key: str, rows: Grid, columns: Sequence[Column], only: Sequence[int] | None = None
) -> Edited:
    """An editor of the rows, or of `only` those in these places. All are fixed for a key."""
    listed = range(len(rows)) if only is None else only
    shown = {str(k): column for k, column in enumerate(columns) if column.shown}
    scrolls = len(shown) > _MOST_IN_VIEW
    cells = {k: [rows[place][int(k)] for place in listed] for k in shown}
    st.data_editor(
        pd.DataFrame(cells, dtype="string"),
        key=key,
        column_config={
            k: _config(column, cells[k], pinned=scrolls and (k, column.heading) == ("0", "Name"))
            for k, column in shown.items()
        },
        num_rows="dynamic",
        hide_index=True,
        height="content",
        placeholder="",
    )
    return applied(st.session_state[key], rows, listed, len(columns))


def applied(changes: Mapping[str, Any], rows: Grid, listed: Sequence[int], width: int) -> Edited:
    """The rows after the changes of an editor that began with those `listed`."""

    def changed(row: tuple[str, ...], cells: Mapping[str, str | None]) -> tuple[str, ...]:
        return tuple(cells.get(str(k), cell) or "" for k, cell in enumerate(row))

    found = list(rows)
    for line, cells in changes["edited_rows"].items():
        found[listed[line]] = changed(rows[listed[line]], cells)
    found += [changed(("",) * width, cells) for cells in changes["added_rows"]]
    deleted = {listed[line] for line in changes["deleted_rows"]}
    kept = [place for place in range(len(found)) if place not in deleted]
    seen = {*listed, *range(len(rows), len(found))}
    return Edited(
        tuple(found[place] for place in kept), [k for k, place in enumerate(kept) if place in seen]
    )


def _date_width(column: Column, cells: Sequence[str]) -> int | None:
    """The grid fits a column to its usual cell, which cuts a few dates among empty cells short."""
    longest = max(map(len, cells), default=0) if column.field.is_moment else 0
    return min(max(7 * longest + 12, 92), 200) if longest > 9 else None


def _config(column: Column, cells: Sequence[str], *, pinned: bool) -> Any:
    asks = column.field.kind == "flag" and not column.locked
    return st.column_config.TextColumn(
        column.heading,
        help=column.field.help + " Type x or yes." * asks,
        disabled=column.locked,
        width=column.width or _date_width(column, cells),
        pinned=pinned,
    )
