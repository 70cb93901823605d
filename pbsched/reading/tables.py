"""Finding the table in a sheet: its header, its direction, and which column is which."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import islice, zip_longest

from pbsched.cells import csv_text
from pbsched.cells.text import Cell, text_of
from pbsched.cells.units import unit_named
from pbsched.errors import InputError, listed, quoted
from pbsched.model.fields import JOB, Fields
from pbsched.model.schedule import COMPUTED
from pbsched.reading import meaning
from pbsched.reading.columns import deciding, headers, looks
from pbsched.reading.files.grids import Sheet
from pbsched.reading.options import Options

_HEADER_WITHIN = 40  # Filled rows or columns.
_MOST_ACROSS = 200  # Rows of a sheet whose jobs run across the columns.
_NEEDED = {
    "jobs": ["base_time"],
    "forbidden": ["start", "end"],
    "hours": ["days", "from", "to"],
    "ovens": ["name"],
    "setups": ["to", "time"],
    "cost_curve": ["lateness", "cost"],
    "plan": ["name", "batch"],
}
_INSTEAD = {"length": "end", "end_clock": "end", "cost": "time"}  # It will do for a needed one.
_SCHEDULE = {"job", "batch", "completion", "base_time"}
_LOAD_LIST = {"job", "batch", "load_at", "unload_at"}


@dataclass
class Table:
    """Rows of one `kind`, each with the number that the user sees, and each field's column."""

    kind: str
    headers: list[str]
    rows: list[tuple[int, Sequence[Cell]]]
    mapping: dict[str, int]
    name: str = ""
    separator: str = ""
    across: bool = False
    typed: bool = False  # It comes from the app's editor, not from a file.
    exported: bool = False  # It is a sheet of pbsched's own workbook.
    row_word: str = "row"
    notes: list[str] = field(default_factory=list)
    spots: list[str] = field(default_factory=list)  # Where each row of a matrix's list stood.
    narrowed: set[int] = field(default_factory=set)  # The columns by which rows were left out.
    titles: list[str] = field(default_factory=list)  # The headers as written, with their units.
    ranks: dict[str, int] = field(default_factory=dict)  # How surely each field was found.
    options: Options = field(default_factory=Options)
    chosen: dict[str, str | None] = field(default_factory=dict)  # The user's choice of columns.
    stated: dict[str, str] = field(default_factory=dict)  # By header, the user's choice of unit.
    has_ovens: bool = False  # There is a list of the ovens that its rows may name.

    @cached_property
    def evidence(self) -> deciding.Evidence:
        def cells(k: int) -> Iterator[Cell]:
            return (row[k] for _, row in self.rows if k < len(row))

        return deciding.Evidence(self.kind, self.titles or self.headers, cells)

    def look_of(self, name: str) -> looks.Look:
        return self.evidence.look(self.mapping[name]) if name in self.mapping else ""

    def speaks_of(self, topic: str) -> bool:
        """Whether the sheet's name or a header is about this topic."""
        titles = [self.name, *self.headers[: deciding.MOST_WEIGHED]]
        return any(headers.parse(title).about(topic) for title in titles)

    def accepts(self, k: int) -> bool:
        """Whether the user wants no question about this column."""
        return self.options.accepts(self.headers[k])

    @property
    def own(self) -> bool:
        """Whether pbsched wrote it or its editor holds it, so that it means just what it says."""
        return self.ours or self.exported or self.typed

    @cached_property
    def ours(self) -> bool:
        """Whether this is a schedule that pbsched exported."""
        return ({"job", "batch"} if self.kind == "plan" else _SCHEDULE) <= set(self.headers)

    @property
    def is_load_list(self) -> bool:
        return set(self.headers) >= _LOAD_LIST

    @property
    def fields(self) -> Fields:
        """The fields that have a column."""
        return {name: meaning.COLUMNS[self.kind][name] for name in self.mapping}

    def column(self, k: int) -> list[Cell]:
        return [row[k] if k < len(row) else "" for _, row in self.rows]

    def unused(self) -> list[int]:
        """The filled columns that hold no field, apart from those that an export computed."""
        own = self.ours or self.exported
        return [
            k
            for k, header in enumerate(self.headers)
            if k not in self.mapping.values()
            and (self.kind == "jobs" or k not in self.narrowed)
            and not (own and (header in COMPUTED or self.kind == "plan"))
            and not is_blank(self.column(k))
        ]

    def unguarded(self, text: str) -> str:
        """Text without the apostrophe that our own CSV put before it."""
        return csv_text.unguard(text) if self.ours and self.separator else text

    @cached_property
    def units(self) -> dict[str, Fraction]:
        """By header, the seconds in the unit that it names."""
        titles = dict(zip(self.headers, self.titles or self.headers, strict=True))
        lower = {header.lower() for header in self.headers}
        found = {
            header: unit
            for k, (header, title) in enumerate(titles.items())
            if (k < deciding.MOST_WEIGHED or k in self.mapping.values())
            and (unit := meaning.unit_of(title))
            # Beside "Time (max)", "Time (min)" is the shortest.
            and not ("min" in title.lower() and title.lower().replace("min", "max") in lower)
        }
        # Where no other header names a unit, the d in "Due date (d)" is the textbook's letter.
        if len(found) == 1 and "due" in meaning.match(self.kind, [*found]):
            return {header: unit for header, unit in found.items() if "(d)" not in header}
        return found

    @property
    def usable(self) -> bool:
        return not self.missing()

    def missing(self) -> list[str]:
        have = {*self.mapping, *map(_INSTEAD.get, self.mapping)}
        if self.kind == "forbidden" and "end" not in have and self.look_of("start") == "date":
            have.add("end")  # One date is the whole day.
        return [name for name in _NEEDED[self.kind] if name not in have]

    def line(self, number: int) -> str:
        if self.spots:
            return self.spots[number - 1]
        return f"column {letters(number - 1)}" if self.across else f"{self.row_word} {number}"

    def place(self, number: int, name: str = "") -> str:
        """Where a cell is, as in "Orders, row 5, base time (column 'p')"."""
        what = "" if self.spots else meaning.words(name)
        if (
            what
            and name in self.mapping
            and (header := self.headers[self.mapping[name]]).lower() != what
        ):
            what += f" ({'row' if self.across else 'column'} {quoted(header)})"
        line = self.line(number)
        if self.typed and "name" in self.mapping and (job := self.rows[number - 1][1][0]):
            line += f" ({quoted(job)[1:-1]})"  # The editor shows no row numbers.
        text = ", ".join(filter(None, [self.name, line, what]))
        return text if self.name else text[0].upper() + text[1:]

    def remap(self, chosen: Mapping[str, str | None]) -> None:
        """Give fields the columns that the user names, by header, letter or number."""
        taken: dict[int, str] = {}
        for name, wanted in chosen.items():
            if wanted and name in meaning.FIELDS[self.kind]:
                if (column := self._column(wanted)) in taken:
                    both = listed(map(meaning.words, [taken[column], name]))
                    raise InputError(f"The column {quoted(wanted)} is chosen for both {both}.")
                taken[column] = name
        self.chosen |= {name: wanted or None for name, wanted in chosen.items()}
        stale = {*chosen, *map(deciding.CLOCKS.get, chosen)}
        self.mapping = {
            name: k for name, k in self.mapping.items() if k not in taken and name not in stale
        }
        self.mapping |= {name: k for k, name in taken.items()}
        if chosen and not self.own:
            self.mapping = deciding.with_clocks(self.evidence, self.mapping, self.chosen)

    def headed(self, header: str) -> int | None:
        """The column with this header, in any case."""
        if header in self.headers:
            return self.headers.index(header)
        plain = header.strip().casefold()
        return next((k for k, own in enumerate(self.headers) if own.casefold() == plain), None)

    def _column(self, wanted: str) -> int:
        if (column := self.headed(wanted)) is not None:
            return column
        for k in range(len(self.headers)):
            if wanted.strip().upper() in (letters(k), str(k + 1)):
                return k
        raise InputError(f"There is no column {quoted(wanted)}. {self.found()}")

    def found(self) -> str:
        return f"The columns found are {listed(map(quoted, self.headers), 20) or 'none'}."

    def reading(self) -> str:
        """How the columns were read, as in "base time ← 'p', due ← 'd'"."""
        pairs = sorted(self.mapping.items(), key=lambda pair: pair[1])
        return ", ".join(f"{meaning.words(name)} ← {quoted(self.headers[k])}" for name, k in pairs)


def letters(column: int) -> str:
    """A spreadsheet's name for a column counted from 0."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def is_blank(row: Sequence[Cell]) -> bool:
    return all(isinstance(cell, str) and not cell.strip() for cell in row)


def _is_number(cell: Cell) -> bool:
    if not isinstance(cell, str) or re.fullmatch(r"\s*[+-]?\d[\d.,:/ -]*", cell):
        return True
    return bool(re.search(r"\d{4}", cell)) and looks.of_cell(cell) in looks.DATED


def _own_columns(header: Sequence[Cell], detailed: bool) -> Sequence[Cell]:
    """If this is the header of one of our exports, the part that stands before the details."""
    names = {*header}
    if names >= _LOAD_LIST:
        return header[: header.index("job") + 1]
    if names >= _SCHEDULE or (detailed and names >= {"name", "base_time"}):
        return header[: max(k for k, h in enumerate(header, 1) if h in COMPUTED or h in JOB)]
    return []


def find(sheet: Sheet, kind: str, *, exported: bool = False, detailed: bool = False) -> Table:
    """The table of this kind that the sheet holds, as well as it can be made out.

    An `exported` sheet is in a workbook of ours, whose jobs may have details if it is `detailed`.
    """
    down = [(number, row) for number, row in enumerate(sheet.rows, 1) if not is_blank(row)]
    rows: Sequence[tuple[int, Sequence[Cell]]] = down
    own = bool(down and _own_columns(down[0][1], detailed))
    at, score = (0, (0, False)) if own else _header(down, kind)
    across = False
    if len(down) <= _MOST_ACROSS and not own:
        other_at, other_score = _header(list(islice(_turned(down), 2 * _HEADER_WITHIN)), kind)
        # A header of two names or more and no numbers stands, whatever the jobs are called.
        settled = score[0] > 1 and score[1]
        settled |= score == (1, True) and any(
            headers.parse(text_of(c)).unit for c in down[at][1][:50]
        )
        if not settled and other_score > max(score, (1, False)):
            rows, at, across = list(_turned(down)), other_at, True
    table = Table(kind, [], list(rows[at + 1 :]), {}, sheet.name, sheet.separator, across)
    named = [text_of(cell) for cell in rows[at][1]] if at >= 0 else []
    ours = _own_columns(named, detailed)
    # A schedule's `oven` is where a job ran, and not where it may run.
    ours = ["" if (kind, header) == ("jobs", "oven") else header for header in ours]
    width = len(named)
    if not sheet.separator or not named:
        width = max([width, *(len(row) for _, row in table.rows)])
    seen: set[str] = set()
    for k, name in enumerate(named + [""] * (width - len(named))):
        spot = f"row {down[k][0]}" if across else f"column {letters(k)}"
        table.headers.append(spot if not name else f"{name} ({spot})" if name in seen else name)
        seen.add(name)
    table.titles, table.exported = named + [""] * (width - len(named)), exported
    if ours or exported:
        table.mapping = meaning.match(kind, ours or named, whole=True)
    else:
        _take_units_row(table)
        decided = deciding.decide(table.evidence)
        table.ranks = {name: rank for name, (rank, _) in decided.items()}
        columns = {name: k for name, (_, k) in decided.items()}
        table.mapping = deciding.with_clocks(table.evidence, columns)
    if across:
        table.notes.append("The table runs across the columns, and was read that way.")
    if at > 0:
        skipped = listed(quoted(next(filter(None, map(text_of, row)))) for _, row in rows[:at])
        table.notes.append(f"Skipped what stands before the header: {skipped}.")
    return table


def _take_units_row(table: Table) -> None:
    """A first row with units and no numbers belongs to the header."""
    if len(table.rows) < 2 or any(_is_number(cell) for cell in table.rows[0][1]):
        return
    number, row = table.rows[0]
    units = {}
    for k, title in enumerate(table.titles[: min(len(row), deciding.MOST_WEIGHED)]):
        text = text_of(row[k]).strip("()[]-–— ")
        below = looks.of_column(cells[k] for _, cells in table.rows[1:20] if k < len(cells))
        if text and text != title and below not in ("text", "mixed"):
            units[k] = text
    marked = (text_of(row[k])[0] in "([" for k in units)
    known = (unit_named(u.rstrip(".")) or headers.parse(f"({u})").form for u in units.values())
    if (
        units
        and (any(known) or all(marked))
        and not re.search(r"^\d", "\n".join(units.values()), re.M)
    ):
        del table.rows[0]
        for k, text in units.items():
            table.titles[k] += f" ({text})"
        table.notes.append(f"{table.place(number)} was read as the columns' units.")


def _turned(rows: Sequence[tuple[int, Sequence[Cell]]]) -> Iterator[tuple[int, Sequence[Cell]]]:
    columns = enumerate(zip_longest(*(row for _, row in rows), fillvalue=""), 1)
    return ((number, column) for number, column in columns if not is_blank(column))


def _header(rows: Sequence[tuple[int, Sequence[Cell]]], kind: str) -> tuple[int, tuple[int, bool]]:
    """Where the header is (-1 for none), and how many fields it names."""
    best, at = (0, False), -1
    widest = max((sum(map(bool, map(text_of, row[:500]))) for _, row in rows[:60]), default=0)
    wordy = -1
    for k, (_, row) in enumerate(rows[:_HEADER_WITHIN]):
        cells = [cell for cell in row[:500] if text_of(cell)]
        numbers = any(map(_is_number, cells))
        if wordy < 0 and not numbers and 2 * len(cells) > widest and k + 1 < len(rows):
            wordy = k
        # In a run of A, B, C, D, the letters are jobs, not the textbook's a and d.
        lettered = {"A", "B"} <= {*cells} or {"a", "b", "c"} <= {*cells}
        words = [cell for cell in cells if not lettered or len(text_of(cell)) > 1]
        score = len(meaning.match(kind, words)), not numbers
        # One known name proves little: a job may be called "A" or "Order".
        if score > best and (score[0] > 1 or (score == (1, True) and 2 * len(cells) > widest)):
            best, at = score, k
    return (at, best) if at >= 0 else (wordy, best)
