"""Holds a proposal while it is being made, with the evidence that it is made from."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from pbsched.cells.text import Cell, without_noise
from pbsched.errors import listed, quoted
from pbsched.model import NO_CALENDAR, Calendar
from pbsched.model.fields import TABLES
from pbsched.reading.options import Answer, Options, Question, accept, in_unit
from pbsched.reading.proposing import headers, looks
from pbsched.reading.tables import Table

MOST_WEIGHED = 500  # Columns. Those further right hold a field only if the user says so.


class Shop(NamedTuple):
    """What the other tables and the settings say, as far as it bears on a proposal."""

    calendar: Calendar = NO_CALENDAR
    ovens: Collection[str] = ()
    has_recipes: bool = False
    limited: Collection[str] = ()  # Those of the `LIMITS` that some oven has.
    has_steps: bool = False
    families: Collection[str] = ()


class Proposal:
    """A table's profile in the making. The `titles` are its headers as written, with units."""

    def __init__(self, table: Table, titles: Sequence[str], options: Options, shop: Shop) -> None:
        self.table, self.kind, self.titles = table, table.kind, titles
        self.options, self.shop = options, shop
        self.columns = [*table.profile.columns]
        self.weighed = range(min(len(titles), MOST_WEIGHED))
        self.decided = set[int]()  # The columns that the user has spoken of, now or earlier.
        self.chosen: Mapping[str, int | None] = {}  # The user's choice of each field's column.
        self.guessed = set[int]()  # The columns whose header does not name their field in full.
        self.choices: dict[str, Any] = {}  # Those of the profile that concern the whole table.
        self.doubts = list[Question]()
        self.texts, self.look = cache(table.texts), cache(self._look)

    def _look(self, k: int) -> looks.Look:
        """Return what most cells of a column look like, such as dates or numbers."""
        look = looks.of_column(self.sample(k))
        if look == "number" and self.header(k).about("date"):
            return "date" if all(map(looks.is_day_count, self.sample(k))) else look
        return look

    def header(self, k: int) -> headers.Header:
        return headers.parse(self.titles[k])

    def name(self, k: int) -> str:
        """Return a column's header, as options name it."""
        return self.columns[k].header

    def key(self) -> int | None:
        """Return the column that says which job a row is or, with step numbers, which order."""
        name = self.place("name") if self.place("step") is None or self.is_open("order") else None
        return self.place("order") if name is None else name

    def sample(self, k: int) -> list[Cell]:
        """Return the first filled cells of a column."""
        return looks.sample(row[k] for _, row in self.table.rows)

    def values(self, k: int) -> list[str]:
        """Return the different texts in a column, in order."""
        return [*filter(None, dict.fromkeys(self.texts(k)))]

    def is_key(self, k: int) -> bool:
        """Return whether every row has a text of its own in this column."""
        return len(self.values(k)) == len(self.table.rows)

    def is_flag(self, k: int) -> bool:
        """Return whether a column holds only yes and no."""
        return bool(self.look(k)) and all(map(looks.is_flag, self.sample(k)))

    def names_days(self, k: int) -> bool:
        return self.look(k) == "text" and all(map(looks.names_days, self.sample(k)))

    def place(self, field: str) -> int | None:
        """Return the column that holds a field, if one does."""
        return next((k for k, column in enumerate(self.columns) if column.field == field), None)

    def places(self, *fields: str) -> list[int]:
        """Return the columns of those of these fields that have one."""
        return [k for k in map(self.place, fields) if k is not None]

    def is_open(self, field: str) -> bool:
        """Return whether a field has no column, and the user has not said that it has none."""
        return field not in self.chosen and self.place(field) is None

    def free(self) -> list[int]:
        """Return the columns whose use is still to be decided."""
        return [k for k in self.weighed if not self.columns[k].field and k not in self.decided]

    def change(self, k: int, **changes: Any) -> None:
        """Change how column `k` is read. The keywords are fields of `Column`."""
        self.columns[k] = replace(self.columns[k], **changes)

    def ask_unit(self, k: int, text: str, *units: str, blocks: bool = False) -> None:
        """Add a doubt about a column, which giving it one of these units answers."""
        self.doubt(k, text, *in_unit(self.name(k), *units), blocks=blocks)

    def use(self, label: str, field: str, k: int | None) -> Answer:
        """Return the answer that gives a field this column, or none."""
        key = field if self.kind == "jobs" else f"{self.kind}.{field}"
        return Answer(label, "columns", {key: None if k is None else self.name(k)})

    def doubt(
        self, k: int, text: str, *answers: Answer, blocks: bool = False, is_of_field: bool = False
    ) -> None:
        """Add a doubt about a column. The `text` follows its header and some of its cells.

        With no `answers`, the column can only be accepted. A doubt `is_of_field` if it only asks
        whether the column has the right field, or none.
        """
        header = self.name(k)
        cells = listed((quoted(without_noise(cell)) for cell in self.values(k)), 3) or "empty"
        title = "" if self.kind in ("jobs", "plan") else TABLES[self.kind][0].lower()
        opening = f"In the {title}, the column" if title else "The column"
        whole = f"{opening} {quoted(header)} ({cells}) {text}"
        self.doubts.append(
            Question(
                header,
                whole,
                answers or [accept(header)],
                blocks,
                self.kind,
                "" if is_of_field else text,
            )
        )
