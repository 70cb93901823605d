"""Reads a pandas DataFrame like a workbook's sheet with the header in row 1."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol

from pbsched.cells.names import names_text
from pbsched.cells.parsing import meant
from pbsched.cells.text import Cell, text_of
from pbsched.errors import InputError
from pbsched.model.numbers import spelled
from pbsched.reading.files import grids


class Frame(Protocol):
    """A DataFrame, for annotations that must not import pandas."""

    def itertuples(self) -> Iterable[Any]: ...


def sheet_of(frame: Frame, notes: list[str], names_jobs: Callable[[str], bool]) -> grids.Sheet:
    """Return the cells of a DataFrame. Its index comes first, unless it only counts the rows.

    `names_jobs` tells whether a header is one for names. If none is, an index of texts has them.
    """
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"Give a path, bytes or a pandas DataFrame, not a {type(frame).__name__}.")
    if len(frame) > grids.MOST_FILLED:
        raise InputError(grids.TOO_MANY_ROWS)
    if frame.size > grids.MAX_CELLS or len(frame.columns) > grids.MOST_FILLED:
        raise InputError(f"DataFrame: {grids.TOO_MANY_CELLS}")
    columns = [(_header(label), _cells(values)) for label, values in frame.items()]
    labels, index = frame.columns, frame.index
    # A matrix of set-ups has the same families both ways, and they may be numbers.
    is_matrix = index.equals(labels) and not isinstance(index, pd.RangeIndex)
    # Labels that only number the columns are dropped, or they would be read as a row of data.
    if labels.inferred_type == "integer" and not is_matrix:
        columns = [("", cells) for _, cells in columns]
    is_named = any(names_jobs(text_of(header)) for header, _ in columns)
    for level, label in reversed([*enumerate(index.names)]):
        header, cells = _header(label), _cells(index.get_level_values(level))
        if header or is_matrix or not all(type(cell) is int for cell in cells):
            names_rows = not is_named and all(isinstance(cell, str) for cell in cells)
            column = header or ("name" if names_rows else "index"), cells
            if column not in columns:
                columns.insert(0, column)
            is_named = is_named or names_rows
        elif not is_named and cells != [*range(len(cells))]:
            notes.append(
                "The DataFrame's index has numbers and no name, so it was not read. "
                "If they name the rows, use rename_axis('name')."
            )
    if not columns:
        raise InputError("The DataFrame is empty.")
    rows = zip(*([header, *cells] for header, cells in columns), strict=True)
    return grids.Sheet("", [[*row] for row in rows])


def _header(label: object) -> Cell:
    """Return a column's label as a cell. One of several levels is a text of them all."""
    if isinstance(label, tuple):
        return " ".join(text_of(_cell(part)) for part in label).strip()
    return _cell(label)


def _cells(column: Any) -> list[Cell]:
    return [*map(_cell, column.array)]  # Unlike the column, its array keeps a float32 as it is.


def _cell(value: Any) -> Cell:
    """Return a value in the types that a workbook's cells have. A missing value is empty."""
    if type(value) in (str, int, bool):
        return value  # type: ignore[no-any-return]
    import numpy as np
    import pandas as pd

    if isinstance(value, Mapping):
        cells = ((name, _cell(each)) for name, each in value.items())
        return names_text(f"{k}: {spelled(meant(c)) if type(c) is float else c}" for k, c in cells)
    if pd.api.types.is_list_like(value):
        return names_text(text_of(_cell(each)) for each in value)
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp | np.datetime64):
        stamp = pd.Timestamp(value)
        value = stamp.to_pydatetime(warn=False) if 1 <= stamp.year <= 9999 else str(stamp)
    if isinstance(value, datetime) and (offset := value.utcoffset()) is not None:
        # In a named zone, the two halves of a repeated hour would compare as equal.
        return value.replace(tzinfo=timezone(offset), fold=0)
    if isinstance(value, datetime) and value.time() == time():
        return value.date()  # As in a workbook, midnight cannot be told from a bare date.
    if isinstance(value, pd.Timedelta | np.timedelta64):
        return pd.Timedelta(value).to_pytimedelta()
    if isinstance(value, float | np.floating):
        return float(str(value))  # The float32 0.1 is then 0.1, and not 0.10000000149.
    if isinstance(value, Fraction | Decimal):
        return float(value)
    if isinstance(value, np.integer | np.bool_):
        return value.item()
    return value if isinstance(value, date | time | timedelta) else str(value)
