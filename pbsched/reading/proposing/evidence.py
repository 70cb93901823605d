"""Holds a proposal while it is being made, with the evidence that it is made from."""

from collections.abc import Collection
from dataclasses import fields, replace
from functools import cached_property
from typing import NamedTuple

from pbsched.cells.text import Cell, without_noise
from pbsched.errors import listed, quoted
from pbsched.model import NO_CALENDAR, Calendar
from pbsched.reading.columns import COLUMNS, title_of
from pbsched.reading.options import Answer, Options, Question, accept, in_unit
from pbsched.reading.profile import Column
from pbsched.reading.proposing import headers, looks
from pbsched.reading.tables import Table

# How many columns a proposal looks at. Those further right hold a field only if the user says so.
MOST_WEIGHED = 500


class Shop(NamedTuple):
    """What the other tables and the settings say, as far as it bears on a proposal."""

    calendar: Calendar = NO_CALENDAR
    ovens: Collection[str] = ()
    has_recipes: bool = False
    limited: Collection[str] = ()  # Those of the `LIMITS` that some oven has.
    has_steps: bool = False
    families: Collection[str] = ()


class Candidate(Column):
    """A column whose reading is still being proposed, with what its header and its cells show.

    What its cells show is worked out once, so the table's rows must be final by then.
    """

    named = ""  # The field that its header names, unless its unit or its cells rule that out.
    rank = 0  # How surely the header names that field. The lower, the surer.
    is_guessed = False  # Its header does not name its field in full.
    is_decided = False  # The user has said how to read it, now or for an earlier export.

    def __init__(self, table: Table, index: int) -> None:
        super().__init__(**vars(table.profile.columns[index]))
        self.table, self.index = table, index
        self.written = (table.titles or table.headers)[index]  # The header, with its unit.

    def proposed(self) -> Column:
        """Return how it is to be read, without the evidence."""
        return Column(*(getattr(self, each.name) for each in fields(Column)))

    @property
    def kind(self) -> str:
        """The kind of its field, such as "length", or no text if it has none."""
        return self.field and COLUMNS[self.table.kind][self.field].kind

    @cached_property
    def title(self) -> headers.Header:
        """Its header, taken apart."""
        return headers.parse(self.written)

    @cached_property
    def texts(self) -> list[str]:
        """The text in each row."""
        return self.table.texts(self.index)

    @cached_property
    def values(self) -> list[str]:
        """The different texts of its filled cells, in order."""
        return [*filter(None, dict.fromkeys(self.texts))]

    @cached_property
    def sample(self) -> list[Cell]:
        """Its first filled cells."""
        return looks.sample(row[self.index] for _, row in self.table.rows)

    @cached_property
    def look(self) -> looks.Look:
        """What most of its cells look like, such as dates or numbers."""
        look = looks.of_column(self.sample)
        are_dates = look == "number" and self.title.about("date") and self.counts_days
        return "date" if are_dates else look

    @property
    def counts_days(self) -> bool:
        """Whether its cells may all be a spreadsheet's dates that have lost their format."""
        return bool(self.sample) and all(map(looks.is_day_count, self.sample))

    @property
    def is_dated(self) -> bool:
        """Whether most of its cells are dates, with or without a time."""
        return self.look in looks.DATED

    @property
    def is_key(self) -> bool:
        """Whether it is filled in every row, and no two rows have the same text in it."""
        return len(self.values) == len(self.texts)

    @property
    def is_flag(self) -> bool:
        """Whether it holds only yes and no."""
        return bool(self.look) and all(map(looks.is_flag, self.sample))

    @property
    def names_days(self) -> bool:
        """Whether it holds only days of the week."""
        return self.look == "text" and all(map(looks.names_days, self.sample))

    def fits(self, field: str) -> bool:
        """Return whether most of its cells look like values of this field."""
        kind = COLUMNS[self.table.kind][field].kind
        if field == "days":
            return self.look in ("date", "text", "")
        return self.is_flag if kind == "flag" else self.look in ("", "mixed", *looks.FITTING[kind])

    def use(self, label: str, field: str) -> Answer:
        """Return the answer that gives this column a field."""
        return self.table.choice(field, self.header, label)

    def ask_unit(self, text: str, *units: str, blocks: bool = False) -> None:
        """Add a doubt that giving this column one of these units answers."""
        self.doubt(text, *in_unit(self.header, *units), blocks=blocks)

    def doubt(
        self, text: str, *answers: Answer, blocks: bool = False, is_of_field: bool = False
    ) -> None:
        """Add a doubt to the table. The `text` follows the column's header and some of its cells.

        With no `answers`, the column can only be accepted. A doubt `is_of_field` if it only asks
        whether the column has the right field, or none.
        """
        kind, header = self.table.kind, self.header
        cells = listed((quoted(without_noise(cell)) for cell in self.values), 3) or "empty"
        opening = "The" if kind in ("jobs", "plan") else f"In the {title_of(kind)}, the"
        whole = f"{opening} column {quoted(header)} ({cells}) {text}"
        brief = "" if is_of_field else text
        self.table.doubts.append(
            Question(header, whole, answers or [accept(header)], blocks, kind, brief)
        )


class Proposal:
    """A table's profile in the making. The steps of `propose` change it and its `columns`."""

    def __init__(self, table: Table, options: Options, shop: Shop) -> None:
        self.table, self.kind, self.profile = table, table.kind, table.profile
        self.options, self.shop = options, shop
        self.columns = [Candidate(table, k) for k in range(len(table.headers))]
        self.weighed = self.columns[:MOST_WEIGHED]
        self.chosen: Collection[str] = ()  # The fields that the user has given a column, or none.

    def finished(self) -> Table:
        """Return the table with its profile, and with the doubts that no option answers."""
        table = self.table
        table.profile = replace(self.profile, columns=[each.proposed() for each in self.columns])
        table.doubts = self.options.unanswered(table.doubts)
        return table

    def column_of(self, field: str) -> Candidate | None:
        """Return the column that holds a field, if one does."""
        return next((column for column in self.columns if column.field == field), None)

    def columns_of(self, *fields: str) -> list[Candidate]:
        """Return the columns of those of these fields that have one."""
        return [*filter(None, map(self.column_of, fields))]

    def key(self) -> Candidate | None:
        """Return the column that says which job a row is or, with step numbers, which order."""
        if self.column_of("step") and not self.is_open("order"):
            return self.column_of("order")
        return self.column_of("name") or self.column_of("order")

    def is_open(self, field: str) -> bool:
        """Return whether a field of this table still lacks a column, and the user allows it one."""
        return field in COLUMNS[self.kind] and not (field in self.chosen or self.column_of(field))

    def free(self) -> list[Candidate]:
        """Return the columns whose use is still to be decided."""
        return [column for column in self.weighed if not (column.field or column.is_decided)]

    def give(self, column: Candidate, field: str, *, is_guessed: bool = False) -> None:
        """Give a column a field, if that is still open."""
        if self.is_open(field):
            column.field, column.is_guessed = field, is_guessed
