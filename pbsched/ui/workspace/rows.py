"""One table of a draft: rows of text, read as a file's are, and written as they were typed."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar

from pbsched.cells.names import in_one_cell
from pbsched.cells.parsing import exact_date, moment_text
from pbsched.errors import InputError
from pbsched.model import Calendar, fields
from pbsched.model.fields import TABLES, Field
from pbsched.model.numbers import spelled
from pbsched.model.times.calendar import date_text
from pbsched.reading import own
from pbsched.reading.rows.details import as_seen
from pbsched.reading.rows.items import Records
from pbsched.reading.rows.values import Context, Row

Cells = tuple[str, ...]
Grid = tuple[Cells, ...]
_Part = TypeVar("_Part")


@dataclass(frozen=True)
class Layout:
    """Reads and writes the rows of the table with this `key` in `TABLES`.

    An *item* is what one row means, such as a `Job` or an `Oven`. The `details` are the headers of
    the user's own columns, which follow the fields.
    """

    key: str
    title: str
    calendar: Calendar
    details: Sequence[str]
    oven_names: Sequence[str]
    size_unit: str

    @property
    def fields(self) -> fields.Fields:
        return TABLES[self.key][1]

    def records(self, rows: Grid) -> Records:
        """Return the reader of these rows."""
        context = Context(self.calendar, self.size_unit)
        for name in self.oven_names:
            context.ovens.add(name, name)
        return Records(own.typed(self.key, self.title, self.fields, rows, self.details), context)

    def written(self, items: Sequence[Any]) -> Grid:
        """Return rows that read as these items.

        A default value is left empty, unless the gap would look like an oversight. So it is written
        in the columns that are always shown, except those of ovens and recipes. It is also written
        in a column of choices or of sizes in which some row has another value, and as the "times"
        of an interval that repeats.
        """
        table = self.fields
        values = [self._values(item) for item in items]
        filled = {
            name
            for name, field in table.items()
            if (not field.optional and self.key not in ("ovens", "recipes"))
            or ((field.choices or name == "size") and any(v[name] != field.default for v in values))
        }

        def cell(row: Row, name: str) -> str:
            shown = name in filled or (name == "times" and row["every"])
            if shown or row[name] != table[name].default:
                return cell_text(table[name], row[name], self.calendar)
            return ""

        return tuple(
            (*(cell(row, name) for name in table), *(item.details.get(h, "") for h in self.details))
            for item, row in zip(items, values, strict=True)
        )

    def _values(self, item: object) -> Row:
        if isinstance(item, tuple):
            return dict(zip(self.fields, item, strict=True))
        return fields.values_of(item, self.fields)

    def rewritten(self, rows: Grid, items: Sequence[object]) -> Grid:
        """Return the rows changed to hold these items, but only where a value differs.

        With as many items as before, they are paired in order and compared cell by cell. Otherwise
        an item that is unchanged keeps its row, and the others are written afresh.
        """
        records = self.records(rows)
        if (old := [*records.items()]) == [*items]:
            return rows
        fresh, kept = self.written(items), list(rows)
        if len(old) == len(items):
            for number, was, now in zip(records.numbers, self.written(old), fresh, strict=True):
                if was != now:
                    row = rows[number - 1]
                    # An interval's end may have been typed relative to its start, as a time of day
                    # is. So a new start has the end written out too.
                    if self.key == "forbidden" and was[0] != now[0]:
                        row = with_cell(row, 1, now[1])
                    cells = zip(row, was, now, strict=True)
                    kept[number - 1] = tuple(typed if a == b else b for typed, a, b in cells)
        else:
            typed = {item: rows[n - 1] for item, n in zip(old, records.numbers, strict=True)}
            kept = [typed.get(item, row) for item, row in zip(items, fresh, strict=True)]
        return self._if_faithful(tuple(kept), items, fresh)

    def imported(self, read: Records, items: Sequence[object]) -> Grid:
        """Return rows for the items that were `read` from a file.

        Each length and date is spelled as in the file, wherever the app reads that alike.
        """
        fresh, table, numbers = self.written(items), read.table, {*read.numbers}
        source = [row for number, row in table.rows if number in numbers]
        # Recipes or lots may have made several jobs of one row.
        if table.is_own or len(source) != len(items):
            return fresh
        # For each of our columns of dates or lengths: its field, and its column in the file.
        timed = {
            k: (name, table.places[name])
            for k, (name, field) in enumerate(self.fields.items())
            if name in table.places and (field.is_moment or field.kind == "length")
        }
        seen = [list(row) for row in fresh]
        for row, cells in zip(seen, source, strict=True):
            for k, (_, column) in timed.items():
                row[k] = as_seen(cells[column]) if column < len(cells) else ""
        reader = self.records(tuple(map(tuple, seen))).cells

        @cache
        def value(name: str, text: str) -> object:
            with suppress(InputError):
                return reader.value(self.fields[name].kind, text)
            return InputError  # This equals no value.

        for row, plain, item in zip(seen, fresh, items, strict=True):
            for k, (name, _) in timed.items():
                if row[k] != plain[k] and value(name, row[k]) != self._values(item)[name]:
                    row[k] = plain[k]
        return self._if_faithful(tuple(map(tuple, seen)), items, fresh)

    def _if_faithful(self, rows: Grid, items: Sequence[object], fresh: Grid) -> Grid:
        """Return the rows if they read as the items, or else the `fresh` ones.

        A cell's meaning can rest on another's, as that of 02/01/2027 does on 14/01/2027.
        """
        with suppress(InputError):
            if rows == fresh or [*self.records(rows).items()] == [*items]:
                return rows
        return fresh


def with_cell(row: tuple[_Part, ...], place: int, cell: _Part) -> tuple[_Part, ...]:
    """Return a row with another cell in one place. It serves as well for a row of a grid."""
    return *row[:place], cell, *row[place + 1 :]


def with_row(rows: Sequence[Cells], key: str, *cells: str) -> Grid:
    """Return a table's rows and one with these first cells, in the place of any blank rows."""
    return *filter(any, rows), cells + ("",) * (len(TABLES[key][1]) - len(cells))


def named_jobs(rows: Grid) -> dict[int, Cells]:
    """Return the rows of jobs that are not blank, by their numbers from 1.

    A row with no name gets its default, such as "J3" for the third that is not blank.
    """
    filled = ((number, row) for number, row in enumerate(rows, 1) if any(map(str.strip, row)))
    return {
        number: row if row[0].strip() else with_cell(row, 0, f"J{position}")
        for position, (number, row) in enumerate(filled, 1)
    }


def cell_text(field: Field, value: object, calendar: Calendar) -> str:
    """Return text that reads as this value.

    A time at midnight is written as a bare date. That is the day which then begins or, for a
    deadline, the day which then ends.
    """
    value = in_one_cell(value)
    if not isinstance(value, Fraction):
        return "yes" if value is True else str(value or "")
    if not field.is_moment:
        return spelled(value)
    day = exact_date(value, calendar, closing=field.kind == "deadline")
    return date_text(day) if day else moment_text(value, calendar)
