"""What the user can edit on the page: tables whose rows have lasting ids, and single controls."""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from operator import itemgetter
from typing import Any, Literal, NamedTuple
from uuid import uuid4

from pbsched.ui.workspace.rows import Grid

RowId = int | str  # Python numbers its rows. The browser names those that it adds.


class Edit(NamedTuple):
    """One thing that the user did to some rows of a table. The browser numbers them from 1.

    To "set" gives each row its `cells` in these `fields`. A row that the table does not have is
    added in front of the row `before`, or else at the end. While the user `goes_on` typing in a
    row, recipes leave it alone. A "set" with no cells then says that it is finished. An edit
    of one cell names the text that `was` there when the user began to type, which shows whether
    someone else has changed it meanwhile.
    """

    number: int
    table: str
    action: Literal["set", "delete", "pick", "undo", "redo"]
    ids: Sequence[RowId] = ()
    fields: Sequence[str] = ()
    cells: Sequence[Sequence[str]] = ()
    before: RowId | None = None
    goes_on: bool = False
    was: str | None = None


class EditedTable:
    """Rows of text and their ids, with its own steps to undo.

    An edit names its rows by id, so it reaches them even if others have come or gone meanwhile.
    """

    def __init__(self, fields: Sequence[str] = ()) -> None:
        self.fields = fields
        self.rows: Grid = ()
        self.ids: Sequence[RowId] = ()
        self._new_ids = count()
        self._past: list[Grid] = []
        self._future: list[Grid] = []
        self._keep: Callable[[Grid], object] = lambda _: None

    def start(self, rows: Grid, keep: Callable[[Grid], object]) -> None:
        """Go on from these rows, and give `keep` the rows after each edit.

        If they are not the rows that it has, its steps of Undo are dropped.
        """
        if rows != self.rows:
            self._past, self._future = [], []
        self.follow(rows)
        self._keep = keep

    def take(self, edit: Edit) -> None:
        """Apply an edit, an Undo or a Redo."""
        if edit.action in ("set", "delete"):
            self._past, self._future = [*self._past, self.rows], []
            self.change(edit)
        elif edit.action == "undo" and self._past:
            self._future.append(self.rows)
            self.follow(self._past.pop())
        elif edit.action == "redo" and self._future:
            self._past.append(self.rows)
            self.follow(self._future.pop())
        self._keep(self.rows)

    def change(self, edit: Edit) -> None:
        """Set or delete rows. `withEdit` in widgets/table/edits.js must give the same result."""
        rows = dict(zip(self.ids, self.rows, strict=True))
        ids = [*self.ids]
        if edit.action == "delete":
            deleted = {*edit.ids}
            ids = [row_id for row_id in ids if row_id not in deleted]
        else:
            place = ids.index(edit.before) if edit.before in rows else len(ids)
            ids[place:place] = [row_id for row_id in edit.ids if row_id not in rows]
            blank = ("",) * len(self.fields)
            for row_id, cells in zip(edit.ids, edit.cells, strict=True):
                typed = dict(zip(edit.fields, cells, strict=True))
                rows[row_id] = tuple(map(typed.get, self.fields, rows.get(row_id, blank)))
        self.ids, self.rows = ids, tuple(rows[row_id] for row_id in ids)

    def follow(self, rows: Grid) -> None:
        """Take rows that were changed in some other way, such as by Undo or by a recipe."""
        if rows != self.rows:
            places = earlier_places(self.rows, rows)
            self.ids = [next(self._new_ids) if k is None else self.ids[k] for k in places]
        self.rows = rows


def earlier_places(old: Grid, new: Grid) -> list[int | None]:
    """Return where each new row was among the old ones, or None if it was not there.

    Each old row is matched at most once. These rules are tried in turn.

        1. The row is unchanged and in the same place, and the table is as long as it was.
        2. It has all the same cells.
        3. It has the same first cell, which is its name.
        4. It is a step such as "A/10", which a recipe has made of the row "A". The first gets it.
        5. It has the same cells but for the first, as after a change of name.
        6. It is in the same place, and the table is as long as it was.
    """
    places: list[int | None] = [None] * len(new)
    free, is_as_long = dict(enumerate(old)), len(old) == len(new)
    for k in (k for k, row in enumerate(new) if is_as_long and row == old[k]):
        places[k] = k
        del free[k]
    whole, name, rest = itemgetter(slice(None)), itemgetter(0), itemgetter(slice(1, None))
    for old_key, new_key in ((whole, whole), (name, name), (name, _order_name), (rest, rest)):
        waiting: dict[object, deque[int]] = defaultdict(deque)
        for place, row in free.items():
            waiting[old_key(row)].append(place)
        for k, row in enumerate(new if free else ()):
            if places[k] is None and (alike := waiting.get(new_key(row))):
                places[k] = place = alike.popleft()
                del free[place]
    if is_as_long:
        places = [k if place is None and k in free else place for k, place in enumerate(places)]
    return places


def _order_name(row: Sequence[str]) -> str:
    """Return the name of the order that a step such as "A/10" was made of."""
    return row[0].rpartition("/")[0]


@dataclass
class Control:
    """One of Streamlit's widgets, with its last known `value` and what `take`s a new one."""

    value: Any
    take: Callable[[Any], object]
    key: str = field(default_factory=lambda: uuid4().hex)
    problems: Sequence[str] = ()  # Why that value was refused.

    def holds(self, value: object) -> bool:
        """Return whether this is its value. The order of several choices does not count."""
        if isinstance(value, list):
            return {*value} == {*self.value}
        return bool(value == self.value)


@dataclass
class Editing:
    """The tables and controls that a session has drawn, by name."""

    tables: dict[str, EditedTable] = field(default_factory=dict)
    controls: dict[str, Control] = field(default_factory=dict)
    taken: int = 0  # The number of the last edit that was applied.
    # The browser sends this with its edits, so that those meant for an earlier session are ignored.
    session: str = field(default_factory=lambda: uuid4().hex)
