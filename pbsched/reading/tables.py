"""A table: its rows, its headers, and which column is which."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from pbsched.cells import csv_text
from pbsched.cells.names import names_in
from pbsched.cells.text import Cell, text_of
from pbsched.errors import InputError, listed, quoted
from pbsched.model import Recipe
from pbsched.model.fields import Fields
from pbsched.model.schedule import COMPUTED, IN_USE
from pbsched.reading import meaning
from pbsched.reading.columns import deciding, headers, looks
from pbsched.reading.options import SHARING, Options

_NEEDED = {
    "jobs": ["base_time"],
    "forbidden": ["start", "end"],
    "hours": ["days", "from", "to"],
    "ovens": ["name"],
    "setups": ["to", "time"],
    "recipes": ["recipe"],
    "locked": ["jobs", "start"],
    "cost_curve": ["lateness", "cost"],
    "plan": ["name", "batch"],
    "progress": [],
}
# A column of the first kind will do for a needed one of the second.
_INSTEAD = {"length": "end", "end_clock": "end", "cost": "time", "oven_times": "base_time"}
SCHEDULE = {"job", "batch", "completion", "base_time"}
LOAD_LIST = {"job", "batch", "load_at", "unload_at"}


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
    typed: bool = False  # It comes from one of the app's tables, not from a file.
    exported: bool = False  # It is a sheet of pbsched's own workbook.
    dated: bool = False  # That workbook holds this table's points in time as dates.
    row_word: str = "row"
    notes: list[str] = field(default_factory=list)
    spots: list[str] = field(default_factory=list)  # Where each row of a matrix's list stood.
    narrowed: set[int] = field(default_factory=set)  # The columns by which rows were left out.
    # The columns that hold no field but have had their effect, each with what it was read as.
    aiding: dict[int, str] = field(default_factory=dict)
    closed: dict[int, str] = field(default_factory=dict)  # The rows that are off, with their ovens.
    breaks: set[int] = field(default_factory=set)  # Those of them that interrupt other rows' hours.
    titles: list[str] = field(default_factory=list)  # The headers as written, with their units.
    ranks: dict[str, int] = field(default_factory=dict)  # How surely each field was found.
    options: Options = field(default_factory=Options)
    chosen: dict[str, str | None] = field(default_factory=dict)  # The user's choice of columns.
    stated: dict[str, str] = field(default_factory=dict)  # By header, the user's choice of unit.
    has_ovens: bool = False  # There is a list of the ovens that its rows may name.
    oven_names: Collection[str] = ()  # Those that are known. A mapping has them by their ids too.
    recipes: Sequence[Recipe] = ()  # They fill in what its rows lack.

    @cached_property
    def evidence(self) -> deciding.Evidence:
        def cells(k: int) -> Iterator[Cell]:
            return (row[k] for _, row in self.rows if k < len(row))

        return deciding.Evidence(self.kind, self.titles or self.headers, cells)

    def look_of(self, name: str) -> looks.Look:
        return self.evidence.look(self.mapping[name]) if name in self.mapping else ""

    def bare_numbers(self, name: str) -> str:
        """Return the header of a field's column if it has numbers whose unit nobody has named."""
        if self.own or self.look_of(name) != "number" or self.accepts(k := self.mapping[name]):
            return ""
        return "" if self.headers[k] in (*self.units, *self.stated) else self.headers[k]

    def speaks_of(self, topic: str) -> bool:
        """Whether the sheet's name or a header is about this topic."""
        return bool(self.titles_about(topic))

    def titles_about(self, topic: str) -> list[str]:
        titles = [self.name, *self.headers[: deciding.MOST_WEIGHED]]
        return [title for title in titles if headers.parse(title).about(topic)]

    @property
    def speaks_of_stops(self) -> bool:
        """Whether it does so anywhere but over a column of yes and no, as in Closed."""
        marks = {self.headers[k] for k in self.evidence.weighed if self.evidence.is_flag(k)}
        return not marks.issuperset(self.titles_about("stop"))

    @property
    def lists_stock(self) -> bool:
        return self.speaks_of("stock") and not self.speaks_of("order")

    def accepts(self, k: int) -> bool:
        """Whether the user wants no question about this column."""
        return self.options.accepts(self.headers[k])

    @property
    def own(self) -> bool:
        """Whether pbsched wrote it or the app holds it, so that it means just what it says."""
        return self.ours or self.exported or self.typed

    @cached_property
    def ours(self) -> bool:
        """Whether this is a schedule that pbsched exported."""
        return ({"job", "batch"} if self.kind == "plan" else SCHEDULE) <= set(self.headers)

    @property
    def is_load_list(self) -> bool:
        return set(self.headers) >= LOAD_LIST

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
            and k not in self.aiding
            and (self.kind == "jobs" or k not in self.narrowed)
            and not (own and (header in COMPUTED | IN_USE or self.kind in ("plan", "locked")))
            and not (own and (self.kind, header) == ("forbidden", "end_at"))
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
            and (self.typed or self.evidence.look(k) not in looks.DATED)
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
        if "base_time" not in have and any(self.has_time_elsewhere(r) for _, r in self.rows[:20]):
            have.add("base_time")
        if self.kind == "forbidden" and "end" not in have and self.look_of("start") == "date":
            have.add("end")  # One date is the whole day.
        if self.kind == "hours" and self.look_of("from") == "stamp":
            have.add("days")
        return [name for name in _NEEDED[self.kind] if name not in have]

    def gives_times(self, ovens: str) -> bool:
        """Whether a cell of allowed ovens gives their times too, as in "North: 3, South: 3.5"."""
        plain = self.ours or self.exported or ":" not in ovens
        return not plain and not {*names_in(ovens)} <= {*self.oven_names}

    def has_time_elsewhere(self, row: Sequence[Cell]) -> bool:
        """Whether a job's base time may come from its recipe, or from its times by oven."""
        cells = {name: text_of(row[k]) for name, k in self.mapping.items() if k < len(row)}
        by_recipe = self.recipes and not self.own and (cells.get("recipe") or cells.get("family"))
        timed = cells.get("oven_times") or self.gives_times(cells.get("ovens", ""))
        return self.kind == "jobs" and bool(by_recipe or timed)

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
            line += f" ({quoted(job)[1:-1]})"
        text = ", ".join(filter(None, [self.name, line, what]))
        return text if self.name else text[0].upper() + text[1:]

    def remap(self, chosen: Mapping[str, str | None]) -> None:
        """Give fields the columns that the user names, by header, letter or number."""
        taken: dict[int, str] = {}
        shared = {}
        for name, wanted in sorted(chosen.items(), key=lambda pair: pair[0] == SHARING):
            if wanted and name in meaning.FIELDS[self.kind]:
                column = self._column(wanted)
                holds_times = "base_time" not in chosen and self.mapping.get("base_time") == column
                if name == SHARING and (holds_times or taken.get(column) == "base_time"):
                    shared[name] = column
                    continue
                if column in taken:
                    both = listed(map(meaning.words, [taken[column], name]))
                    raise InputError(f"The column {quoted(wanted)} is chosen for both {both}.")
                taken[column] = name
        self.chosen |= {name: wanted or None for name, wanted in chosen.items()}
        stale = {*chosen, *map(deciding.CLOCKS.get, chosen)}
        self.mapping = {
            name: k for name, k in self.mapping.items() if k not in taken and name not in stale
        }
        self.mapping |= {name: k for k, name in taken.items()} | shared
        if chosen and not self.own:
            self.mapping = deciding.with_clocks(self.evidence, self.mapping, self.chosen)

    def values_in(self, k: int) -> list[str]:
        """Return the different texts in a column, in order."""
        return [*dict.fromkeys(filter(None, map(text_of, self.column(k))))]

    def changed(self) -> None:
        """Forget what was worked out from the cells and the titles, after a change to them."""
        for name in ("evidence", "units"):
            vars(self).pop(name, None)

    def drop_steps(self) -> None:
        """Read each row as a job by itself, which the order's column names if no other does."""
        del self.mapping["step"]
        self.mapping.setdefault("name", self.mapping.pop("order"))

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
