"""Cuts a table out of a sheet, as its profile says, and names its cells in messages."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest

from pbsched.cells import csv_text
from pbsched.cells.text import Cell, letters, text_of
from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model.columns import COMPUTED, IN_USE
from pbsched.model.fields import Fields
from pbsched.reading.columns import COLUMNS, PROGRESS, words
from pbsched.reading.files.grids import MOST_FILLED, TOO_MANY_ROWS, Sheet
from pbsched.reading.options import Answer, Question
from pbsched.reading.profile import FILE, SCHEDULE_CSV, TYPED, Column, Profile

Line = tuple[int, Sequence[Cell]]  # A row's number, as the user sees it, and its cells.


@dataclass
class Table:
    """The rows of a sheet that hold data, with the notes and the doubts from finding them.

    Each row has a cell for every column of the profile. A row of a text file may have more.
    """

    profile: Profile
    rows: list[Line]
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    doubts: list[Question] = field(default_factory=list)
    is_known: bool = False  # Its profile was confirmed for an earlier file.
    row_word: str = "row"
    # For a matrix of set-ups that was made into a list, the cell that each row came from.
    spots: list[str] = field(default_factory=list)
    titles: Sequence[str] = ()  # A file's headers as written, with what a row of units adds.

    def __post_init__(self) -> None:
        width = len(self.profile.columns)
        self.rows = [
            (number, row if len(row) >= width else [*row, *[""] * (width - len(row))])
            for number, row in self.rows
        ]

    @property
    def kind(self) -> str:
        return self.profile.kind

    @property
    def places(self) -> dict[str, int]:
        return self.profile.places

    @property
    def is_own(self) -> bool:
        """Whether pbsched wrote it or the app holds it."""
        return self.profile.source != FILE

    @property
    def is_typed(self) -> bool:
        """Whether it is one of the app's tables, into which the user types."""
        return self.profile.source == TYPED

    @property
    def is_export(self) -> bool:
        """Whether it is from a file that pbsched wrote."""
        return self.profile.source not in (FILE, TYPED)

    @property
    def is_new(self) -> bool:
        """Whether it is read by a proposal, and not by a fixed profile or a confirmed one."""
        return not (self.is_own or self.is_known)

    @property
    def has_steps(self) -> bool:
        """Whether its rows are steps of orders, by their numbers or by their repeated names."""
        return "step" in self.places or self.profile.repeats == "steps"

    @cached_property
    def headers(self) -> list[str]:
        return [column.header for column in self.profile.columns]

    @property
    def fields(self) -> Fields:
        """The fields that have a column."""
        return {name: COLUMNS[self.kind][name] for name in self.places}

    def column_of(self, name: str) -> Column:
        """Return how a field's column is read. If there is none, it has no header."""
        return self.profile.columns[self.places[name]] if name in self.places else Column("")

    def cells(self, k: int) -> list[Cell]:
        """Return the cells of column `k`, counted from 0."""
        return [row[k] for _, row in self.rows]

    def different_cells(self, fields: Iterable[str]) -> set[Cell]:
        """Return the different cells in the columns of these fields."""
        return {cell for field in fields for cell in self.cells(self.places[field])}

    def texts(self, k: int) -> list[str]:
        """Return the texts of column `k`, counted from 0."""
        return [*map(text_of, self.cells(k))]

    def texts_of(self, field: str) -> list[str]:
        """Return the texts in a field's column. There are none if it has no column."""
        return self.texts(self.places[field]) if field in self.places else []

    def unused(self) -> list[int]:
        """Return the indexes of the filled columns that are kept as details, or else ignored.

        They have no field, or one of `PROGRESS`. Columns that give another's unit are not among
        them, nor are the results in one of our exports.
        """
        skipped = {column.unit_from for column in self.profile.columns}
        if self.is_export:
            skipped |= COMPUTED | IN_USE
            if self.kind != "jobs":
                skipped.add("end_at")
        return [
            k
            for k, column in enumerate(self.profile.columns)
            if column.field in ("", *PROGRESS)
            and column.header not in skipped
            and not is_blank(self.cells(k))
        ]

    def unguarded(self, text: str) -> str:
        """Return text without the apostrophe that our own CSV put before it."""
        return csv_text.unguard(text) if self.profile.source == SCHEDULE_CSV else text

    def line(self, number: int) -> str:
        """Return where a row is, as in "row 5"."""
        if self.spots:
            return self.spots[number - 1]
        if self.profile.across:
            return f"column {letters(number - 1)}"
        return f"{self.row_word} {number}"

    def place(self, number: int, name: str = "") -> str:
        """Return where a cell is, as in "Orders, row 5, base time (column 'p')"."""
        what, header = "" if self.spots else words(name), self.column_of(name).header
        if what and header and header.lower() != what:
            what += f" ({'row' if self.profile.across else 'column'} {quoted(header)})"
        line = self.line(number)
        if self.is_typed and "name" in self.places and (job := self.rows[number - 1][1][0]):
            line += f" ({quoted(job)[1:-1]})"
        text = ", ".join(filter(None, [self.profile.sheet, line, what]))
        return text if self.profile.sheet else text[0].upper() + text[1:]

    def headed(self, header: str) -> int | None:
        """Return the column with this header, in any case."""
        if header in self.headers:
            return self.headers.index(header)
        plain = header.strip().casefold()
        return next((k for k, own in enumerate(self.headers) if own.casefold() == plain), None)

    def choice(self, field: str, header: str | None, label: str = "") -> Answer:
        """Return the answer that gives a field of this table the column with a header, or none."""
        key = field if self.kind == "jobs" else f"{self.kind}.{field}"
        return Answer(label, "columns", {key: header})

    def keep_only(self, k: int, values: Sequence[str]) -> None:
        """Drop the rows that hold none of these values in column `k`, with a note."""
        wanted, count = {*map(str.casefold, values)}, len(self.rows)
        self.rows = [
            (number, row)
            for number, row in self.rows
            if self.unguarded(text_of(row[k])).casefold() in wanted
        ]
        if count > len(self.rows):
            what = " or ".join(quoted(value) if value else "empty" for value in values)
            self.notes.append(
                f"Kept the rows where {quoted(self.headers[k])} is {what}, "
                f"and left out {counted(count - len(self.rows), 'row')}."
            )

    def found(self) -> str:
        """Return a sentence that lists the headers, for a message about a missing column."""
        return f"The columns found are {listed(map(quoted, self.headers), 20) or 'none'}."

    def reading(self) -> str:
        """Return how the columns are read, as in "base time ← 'p' (min), due ← 'd'"."""
        used = (column for column in self.profile.columns if column.field)
        return ", ".join(
            f"{words(c.field)} ← {quoted(c.header)}" + (f" ({c.unit})" if c.unit else "")
            for c in used
        )


def lines(sheet: Sheet, *, across: bool = False) -> Iterator[Line]:
    """Yield a sheet's filled rows or, `across`, its filled columns."""
    rows = zip_longest(*sheet.rows, fillvalue="") if across else sheet.rows
    return ((number, row) for number, row in enumerate(rows, 1) if not is_blank(row))


def cut(sheet: Sheet, head: Table) -> Table:
    """Return the table `head`, which has no rows yet, with those under its header in the sheet.

    Unless pbsched wrote it, rows of dashes and repeats of the header are skipped.
    """
    header: Sequence[Cell] = ()
    rows, copies, profile, is_own = [], 0, head.profile, head.is_own
    for number, row in lines(sheet, across=profile.across):
        if number == profile.header_row:
            header = row
        elif row == header and not is_own:
            copies += 1
        elif number > profile.header_row and (is_own or not _is_rule(row)):
            rows.append((number, row))
    if len(rows) > MOST_FILLED:
        raise InputError(TOO_MANY_ROWS)
    if copies:
        head.notes.append(f"Skipped {counted(copies, 'row')} where a page repeats the header.")
    return replace(head, rows=rows[1:] if profile.unit_row else rows)


def _is_rule(row: Sequence[Cell]) -> bool:
    """Return whether a row has nothing but dashes."""
    first = row[0]  # Which rules out nearly every row at once.
    return (
        isinstance(first, str)
        and not first.strip("-–— ")
        and not "".join(map(str, row)).strip("-–— ")
    )


def is_blank(row: Sequence[Cell]) -> bool:
    return all(isinstance(cell, str) and not cell.strip() for cell in row)
