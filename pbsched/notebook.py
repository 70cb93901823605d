"""Rows as a notebook wants them: in a DataFrame, or in a short table of HTML."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from html import escape
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

if TYPE_CHECKING:
    from pandas import DataFrame

_DTYPES = {bool: "bool", int: "int64", Fraction: "float64", str: "str"}
# What a column would hold, where it may be empty in every row and is not one of numbers.
_IF_EMPTY: dict[str, type] = {"order": str, "oven_times": dict}
_IF_EMPTY |= dict.fromkeys(["start_at", "completion_at", "due_at"], datetime)


def frame_of(rows: Sequence[Mapping[str, Any]], zone: str | None) -> "DataFrame":
    """Return rows with the same keys as a DataFrame, with floats for fractions.

    Its dates are in the `zone`, if there is one, so that a repeated hour stays in order.
    """
    import pandas as pd

    def column(key: str) -> "pd.Series[Any]":
        cells = [row[key] for row in rows]
        filled = (type(cell) for cell in cells if cell is not None)
        kind = next(filled, _IF_EMPTY.get(key, Fraction))
        if issubclass(kind, datetime):
            clock = ZoneInfo(zone) if zone else None
            cells = [cell and datetime.combine(cell.date(), cell.time(), clock) for cell in cells]
            dtype = pd.DatetimeTZDtype("us", clock) if clock else "datetime64[us]"
            return pd.Series(cells, dtype=dtype)
        if issubclass(kind, Mapping):
            cells = [{name: float(time) for name, time in cell.items()} for cell in cells]
        return pd.Series(cells, dtype=_DTYPES.get(kind, "object"))

    return pd.DataFrame({key: column(key) for key in rows[0]})


def html_of(title: str, notes: Iterable[str], rows: Sequence[Mapping[str, str]] = ()) -> str:
    """Return a title, a table and notes, in which no text counts as markup or as a formula."""

    def line(tag: str, cells: Iterable[str]) -> str:
        inner = (f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inner)}</tr>"

    parts = [f"<p><b>{escape(title)}</b></p>"]
    if rows:
        body = "".join(line("td", row.values()) for row in rows)
        parts.append(f"<table><thead>{line('th', rows[0])}</thead><tbody>{body}</tbody></table>")
    parts += (f"<p>{escape(note)}</p>" for note in notes)
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
