"""A table's cells to values, row by row. All bad cells are reported together."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from functools import lru_cache
from math import isclose
from typing import Any

from pbsched.cells import csv_text, dates
from pbsched.cells.parsing import Cell, CellReader, marks_shown, text_of
from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model import Calendar
from pbsched.model.fields import Field
from pbsched.model.times.calendar import NO_ORIGIN, SECONDS
from pbsched.reading import meaning
from pbsched.reading.tables import Table, is_blank

_NO_DUE = {"-", "–", "—", "n/a", "na", "none", "null", "inf", "∞", "无"}
Row = dict[str, Any]


class Rows:
    """Reads one table. What it skips, renames or infers goes into `notes`."""

    def __init__(
        self,
        table: Table,
        calendar: Calendar,
        decimal: str | None = None,
        day_first: bool | None = None,
    ) -> None:
        if table.is_load_list and table.kind != "plan":
            raise InputError(
                "This is a load list, which has no base times. "
                "Open the schedule CSV or the workbook instead."
            )
        if missing := table.missing():
            raise InputError(
                f"{table.name + ': t' if table.name else 'T'}here is no "
                f"{listed(map(meaning.words, missing))} column. {table.found()} Name one "
                f"{missing[0]}, or choose the column (--columns {missing[0]}=HEADER)."
                + " A matrix has the same families in its first row and its first column."
                * (table.kind == "setups")
            )
        self.table, self.problems = table, list[tuple[int, str]]()
        self.notes = list(table.notes)
        self._sum, self._summed = 0.0, 0  # Of the base times so far, to tell a totals row by.
        self.cells = CellReader(
            calendar, *self._marks(decimal), self._order(day_first), table.exported
        )

    def _distinct(self, wanted: Callable[[Field], bool]) -> set[Cell]:
        table = self.table
        columns = (table.mapping[name] for name, field in table.fields.items() if wanted(field))
        return {cell for k in columns for cell in table.column(k)}

    def _moments(self) -> set[Cell]:
        return self._distinct(lambda field: field.is_moment)

    def _marks(self, decimal: str | None) -> tuple[str, str]:
        """The marks known to be decimal, and known not to be."""
        if self.table.typed or self.table.exported:
            return ".", ""
        numbers = self._distinct(lambda field: field.kind not in ("text", "names", "clock"))
        shown = {decimal} if decimal else marks_shown(numbers)
        if len(shown) == 1:
            return (".", ",") if "." in shown else (",", ".")
        return "." if not shown and self.table.separator != ";" else "", ""

    def _order(self, day_first: bool | None) -> bool | None:
        texts = {cell.strip() for cell in self._moments() if isinstance(cell, str)}
        shown = {dates.shows_day_first(text) for text in texts} - {None}
        if day_first is not None or len(shown) != 1:
            return day_first
        self.notes.append(
            f"Dates were read with the {'day' if True in shown else 'month'} first, "
            "as some of them show."
        )
        return shown.pop()

    def _converter(self, name: str) -> Callable[[Cell], Any]:
        table, cells, field = self.table, self.cells, self.table.fields[name]
        unit = table.units.get(table.headers[table.mapping[name]])

        def convert(cell: Cell) -> Any:
            if name == "due" and text_of(cell).lower() in _NO_DUE:
                cells.notes.setdefault("no due", f"A due date of {quoted(cell)} was read as none.")
                return None
            if field.kind in ("text", "names"):
                return field.check(cells.value(field.kind, table.unguarded(text_of(cell))))
            if name == "running_cost" and unit not in (None, own := SECONDS[cells.calendar.unit]):
                cells.notes[name] = f"Running costs were converted to one {cells.calendar.unit}."
                return field.check(cells.number(cell) * own / (unit or own))
            fraction = csv_text.fraction_in(cell) if table.ours else None
            return field.check(fraction or cells.value(field.kind, cell, unit))

        return lru_cache(maxsize=None, typed=True)(convert)

    def read(self, required: Sequence[str]) -> Iterator[tuple[int, Row]]:
        """The number and the filled fields of each row that holds data and has no bad cell."""
        table = self.table
        readers = [(name, k, self._converter(name)) for name, k in table.mapping.items()]
        readers.sort(key=lambda reader: reader[1])
        width, above = len(table.headers), list[Row]()
        for number, row in table.rows:
            before, values = len(self.problems), Row()
            for name, k, convert in readers:
                cell = row[k] if k < len(row) else ""
                try:
                    if not isinstance(cell, str) or (cell := cell.strip()):
                        values[name] = convert(cell)
                    elif name in required:
                        raise InputError("it is empty.")
                except InputError as error:
                    self.problems.append((number, f"{table.place(number, name)}: {error}"))
            bad = len(self.problems) > before
            if (reason := self._not_data(row, values, bad, above)) is not None:
                del self.problems[before:]
                if reason:
                    self.notes.append(f"{table.place(number)} was skipped: {reason}.")
            elif len(row) > width and not is_blank(row[width:]):
                self.refuse(
                    number,
                    f"{quoted(next(filter(None, map(text_of, row[width:]))))} stands past the last "
                    f"column. Put quotes around any cell that holds {quoted(table.separator)}.",
                )
            elif not bad:
                above.append(values)
                yield number, values

    def _not_data(
        self, row: Sequence[Cell], values: Row, bad: bool, above: list[Row]
    ) -> str | None:
        """Why a row is no data, or None if it is. A blank row needs no word."""
        table = self.table
        if bad:
            filled = [text for cell in row if (text := text_of(cell))]
            named = meaning.match(table.kind, row)
            if not filled:
                return ""
            if len(named) > 1 and not any(isinstance(value, Fraction) for value in values.values()):
                if all(table.mapping.get(name) == k for name, k in named.items()):
                    return "it is a header"
                raise InputError(
                    f"{table.name or 'The table'} has a second header, "
                    f"{listed(map(quoted, filled))}, with its columns in another order."
                    + " Paste under Open, which matches columns by name."
                    * table.typed
                )
            if len(filled) == 1 and filled[0].startswith("# "):
                return "it is a comment"
            if all(k >= len(row) or not text_of(row[k]) for k in table.mapping.values()):
                return f"only unused columns are filled ({quoted(filled[0])})"
        if table.kind == "ovens" and above and not (table.typed or table.exported):
            if meaning.is_total(name := values.get("name", "")):
                return "it is a totals row"
            if len(values) == 1 and re.fullmatch(r"[-=_*`~]{3,}|# .*", name):
                return f"{quoted(name)} is no oven's name"
        return self._total(row, values, above) if table.kind == "jobs" and above else None

    def _total(self, row: Sequence[Cell], values: Row, above: list[Row]) -> str | None:
        table = self.table
        if "weight" in values and (table.ours or table.typed or table.exported):
            return None
        word = values.get("name") or (text_of(row[0]) if isinstance(row[0], str) else "")
        labelled = meaning.is_total(word)
        last = row is table.rows[-1][1] and len(above) > 1 and not table.typed
        if not labelled and not (last and not word and "name" in above[-1]):
            return None
        self._sum += sum(float(job["base_time"]) for job in above[self._summed :])
        self._summed = len(above)
        adds_up = isclose(values.get("base_time", self._sum * labelled), self._sum, rel_tol=1e-3)
        if adds_up or (labelled and "due" not in values and "due" in above[-1]):
            return "it is a totals row" + f" ({quoted(word)})" * labelled
        if labelled:
            self.notes.append(
                f"{quoted(word)} was kept as a job: its base time is not the sum of the others."
            )
        return None

    def refuse(self, number: int, problem: object, name: str = "") -> None:
        self.problems.append((number, f"{self.table.place(number, name)}: {problem}"))

    def finish(self) -> None:
        """Raise what was refused, or else complete the notes."""
        if self.problems:
            problems = [problem for _, problem in sorted(self.problems, key=lambda p: p[0])]
            undated = [problem for problem in problems if problem.endswith(NO_ORIGIN)]
            raise InputError(*undated[:1], *(p for p in problems if not p.endswith(NO_ORIGIN)))
        table = self.table
        unused = [] if table.kind == "jobs" else [quoted(table.headers[k]) for k in table.unused()]
        if unused:
            self.notes.append(f"Ignored {counted(len(unused), 'column')}: {listed(unused, 30)}.")
        self.notes += [*self.cells.notes.values(), *self._serial_dates()]

    def _serial_dates(self) -> list[str]:
        """A spreadsheet's date that has lost its format is a count of days from 1900."""
        origin, table = self.cells.calendar.origin, self.table
        if origin is None or table.ours or table.exported:
            return []
        today = (origin.date() - date(1899, 12, 30)).days
        numbers = (text_of(cell) for cell in self._moments())
        found = [
            n
            for n in numbers
            if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", n) and abs(int(n[:5]) - today) < 400
        ]
        if not found:
            return []
        return [
            f"{quoted(min(found))} was read as {self.cells.calendar.unit}s after the origin. "
            "If it is a spreadsheet's date, give its column a date format and save again."
        ]
