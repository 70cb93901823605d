"""A table editor over rows of text.

Streamlit's editor loses edits if it is fed its own output, or if its columns change. So it gets a
fixed frame under each key, and a change from outside makes a new key. Its number columns alter
input silently (1,5 becomes 15), so every column but a tick box is text.
"""

from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from pbsched.model.fields import COLUMNS
from pbsched.ui.workspace.draft import Grid
from pbsched.writing.display import heading

_ROW = 35


def edit(
    key: str,
    rows: Grid,
    names: Sequence[str],
    helps: Mapping[str, str],
    *,
    most_rows: int = 6,
    locked: Sequence[str] = (),
    wide: Sequence[str] = (),
) -> Grid:
    """Show the columns in `helps`, and return all of `names`. `rows` is fixed for a key."""
    frame = pd.DataFrame(list(rows), columns=list(names), dtype=object)[list(helps)]
    config = {}
    for name, help_text in helps.items():
        flag, width = COLUMNS[name].kind == "flag", 132 if name in wide else None
        column = st.column_config.CheckboxColumn if flag else st.column_config.TextColumn
        config[name] = column(heading(name), help=help_text, disabled=name in locked, width=width)
        frame[name] = frame[name].astype(bool if flag else "string")
    # Room for the header and the empty last row. A cut-off row shows that there are more.
    lines = max(len(rows), 2) + 2 if len(rows) <= most_rows else most_rows + 1.6
    height = round(_ROW * lines) + 3
    edited = st.data_editor(
        frame,
        key=key,
        column_config=config,
        num_rows="dynamic",
        hide_index=True,
        height=height,
        placeholder="",
    )
    cells = [
        map(_text, edited[name].tolist()) if name in helps else [""] * len(edited) for name in names
    ]
    return tuple(zip(*cells, strict=True))


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else "yes" if cell is True else ""
