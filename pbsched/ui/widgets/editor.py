"""A table editor over rows of text.

Streamlit's editor loses edits if it is fed its own output, or if its columns change. So it gets a
fixed frame under each key, and a change from outside makes a new key. Its number columns alter
input silently (1,5 becomes 15), and its choice columns drop pasted text that is spelled another
way. So every column but a tick box is text.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from pbsched.model.fields import Field
from pbsched.ui.workspace.rows import Grid

_ROW = 35
_MOST_IN_VIEW = 5  # With more columns a table scrolls sideways, and its names stay put.


class Column(NamedTuple):
    heading: str
    field: Field
    shown: bool = True  # One that is not shown comes back empty.
    locked: bool = False
    width: int | None = None


def edit(key: str, rows: Grid, columns: Sequence[Column], *, most_rows: int = 6) -> Grid:
    """The rows as edited. `rows` and `columns` are fixed for a key."""
    frame, config = pd.DataFrame(), {}
    scrolls = sum(column.shown for column in columns) > _MOST_IN_VIEW
    for k, column in enumerate(columns):
        if column.shown:
            cells = [row[k] for row in rows]
            kind: Any = bool if column.field.kind == "flag" else "string"
            frame[str(k)] = pd.Series(cells, dtype=object).astype(kind)
            config[str(k)] = _config(column, pinned=scrolls and column.heading == "Name" and not k)
    # Room for the header and the empty last row. A cut-off row shows that there are more.
    lines = max(len(rows), 2) + 2 if len(rows) <= most_rows else most_rows + 1.6
    edited = st.data_editor(
        frame,
        key=key,
        column_config=config,
        num_rows="dynamic",
        hide_index=True,
        height=round(_ROW * lines) + 3,
        placeholder="",
    )
    texts = [
        map(_text, edited[str(k)].tolist()) if column.shown else [""] * len(edited)
        for k, column in enumerate(columns)
    ]
    return tuple(zip(*texts, strict=True))


def _config(column: Column, *, pinned: bool) -> Any:
    field, kinds = column.field, st.column_config
    given: dict[str, Any] = {"help": field.help, "disabled": column.locked, "width": column.width}
    kind = kinds.CheckboxColumn if field.kind == "flag" else kinds.TextColumn
    return kind(column.heading, pinned=pinned, **given)


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else "yes" if cell is True else ""
