"""Rows as a notebook wants them: in a DataFrame, or in a short table of HTML."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

if TYPE_CHECKING:
    from pandas import DataFrame

_DTYPES = {bool: "bool", int: "int64", Fraction: "float64", str: "str"}
# What a column would hold, where it may be empty in every row and is not one of numbers or dates.
_IF_EMPTY: dict[str, type] = {"order": str, "oven_times": dict}
# The model displays itself, so this cannot lie among the templates of writing/, which imports it.
_HTML = """<div class="tex2jax_ignore mathjax_ignore"><p><b>{{ title }}</b></p>
{% if rows %}<table>
<thead>
<tr>{% for key in rows[0] %}<th style="text-align: left">{{ key }}</th>{% endfor %}</tr>
</thead><tbody>{% for row in rows %}
<tr>{% for key in row %}<td style="text-align: left">{{ row[key] }}</td>{% endfor %}</tr>
{% endfor %}</tbody></table>{% endif %}
{% for note in notes %}<p>{{ note }}</p>{% endfor %}</div>"""


def frame_of(rows: Sequence[Mapping[str, Any]], zone: str | None) -> "DataFrame":
    """Return rows with the same keys as a DataFrame, with floats for fractions.

    Its dates are in the `zone`, if there is one, so that a repeated hour stays in order.
    """
    import pandas as pd

    def column(key: str) -> "pd.Series[Any]":
        cells = [row[key] for row in rows]
        filled = (type(cell) for cell in cells if cell is not None)
        kind = next(filled, _IF_EMPTY.get(key, datetime if key.endswith("_at") else Fraction))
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
    from jinja2 import Template

    template: Template = Template(_HTML, autoescape=True)
    return template.render(title=title, notes=notes, rows=rows)
