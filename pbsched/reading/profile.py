"""A profile says how to read a table. It is plain data, which a scenario keeps for its orders."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from pbsched.cells.parsing import CellReader
from pbsched.cells.units import seconds_in
from pbsched.errors import InputError, quoted, within
from pbsched.model.times.calendar import SECONDS
from pbsched.reading.columns import COLUMNS
from pbsched.scenarios.strict_json import checked

# Who wrote a table. All but a `FILE` are pbsched's own, and mean just what they say.
FILE, SCHEDULE_CSV, WORKBOOK, TYPED = "file", "schedule CSV", "workbook", "typed"
DATED_WORKBOOK = "dated workbook"  # It holds its points in time as dates.
# The units that say how a cell is written, and not how long it is.
FORMS = DATE, UTC, WEEK, H_MM, MM_SS = "date", "utc", "week of the year", "h:mm", "mm:ss"


@dataclass
class Column:
    """How to read one column. With no `field`, it is a job's detail, or else ignored."""

    header: str
    field: str = ""
    unit: str = ""  # Such as "min", "8 h" or "kg", or one of the `FORMS`.
    unit_from: str = ""  # The header of a column that has each row's unit.
    # By a cell's `plain_name`, the text that is read in its place.
    words: Mapping[str, str] = dataclasses.field(default_factory=dict)
    only: Sequence[str] = ()  # The rows that hold anything else here are left out.
    # The one text that it had in every row, if that is the only reason why it is unused. When a
    # later file has another text in it, its use is proposed afresh.
    constant: Sequence[str] = ()

    @property
    def has_unit(self) -> bool:
        return bool(self.unit or self.unit_from)

    @property
    def seconds(self) -> Fraction | None:
        """The length of its unit, if that is one of time."""
        if self.unit == H_MM:
            return Fraction(SECONDS["hour"])
        if self.unit[:1].isdigit():
            return CellReader().length(self.unit) * SECONDS["hour"]
        return None if self.unit in FORMS else seconds_in(self.unit)


@dataclass
class Profile:
    """How to read one table.

    An empty `encoding`, `decimal` or `date_order` means that the file itself must show it.
    """

    kind: str = "jobs"
    columns: Sequence[Column] = ()
    source: str = FILE
    sheet: str = ""
    encoding: str = ""
    header_row: int = 0  # Counted from 1. With 0, there is none.
    across: bool = False  # The header runs down a column, and `header_row` counts columns.
    unit_row: bool = False  # The row under the header has units.
    decimal: str = ""
    date_order: str = ""  # Whether the "day", the "month" or the "year" is first.
    blank_names: str = "new"  # A row with no name is a "new" job, or repeats the one "above".
    repeats: str = "apart"  # Rows of one name are jobs "apart", one job "once", or its "steps".
    daily: bool = False  # Stops that have only times of day fall on every day.
    exact_times: bool = False  # No job may stay in longer than its base time.
    match_case: bool = False
    split: bool = False
    lists_finished: bool | None = None  # Whether a row with no status may be of a finished order.

    @cached_property
    def places(self) -> dict[str, int]:
        """By field, the place of its column. To change the columns, make a new profile."""
        return {column.field: k for k, column in enumerate(self.columns) if column.field}

    def without(self, *fields: str) -> "Profile":
        """Return this profile with no column for these fields."""
        columns = [replace(c, field="") if c.field in fields else c for c in self.columns]
        return replace(self, columns=columns)

    def beside(self, earlier: Mapping[str, Any] | None) -> "Profile":
        """Return this profile, with those columns of an earlier one that this table lacks."""
        headers = {column.header for column in self.columns}
        old = Profile.from_data(earlier).columns if earlier else ()
        more = (c for c in old if c.header not in headers and c.field not in self.places)
        return replace(self, columns=[*self.columns, *more])

    def to_data(self) -> dict[str, Any]:
        """Return the profile in JSON's types, without what is at its default."""
        columns = [{"header": c.header} | _changed(c, Column(c.header)) for c in self.columns]
        # The next export's header is found by these headers, as its titles may take more rows.
        return _changed(replace(self, header_row=0), Profile()) | {"columns": columns}

    @classmethod
    def from_data(cls, data: object) -> "Profile":
        """Return the profile that `to_data` wrote, or raise an InputError if it is damaged."""
        with within("The scenario's profile"):
            given = _like(data, cls())
            given.pop("source", None)
            columns = [Column(**_like(c, Column(""), "header")) for c in given.pop("columns", ())]
            known = COLUMNS.get(given.get("kind", "jobs"), {})
            if odd := [c.field for c in columns if c.field and c.field not in known]:
                raise InputError(f"{quoted(odd[0])} is no field.")
        return cls(columns=columns, **given)


def _changed(item: Any, default: Any) -> dict[str, Any]:
    """Return the fields of a dataclass that differ from the `default`, in JSON's types."""
    found = {name: v for name, v in vars(item).items() if v not in ([], getattr(default, name))}
    return {name: [*v] if isinstance(v, tuple) else v for name, v in found.items()}


def _like(data: object, default: Any, *required: str) -> dict[str, Any]:
    """Return the keys of a JSON object, if each has the type that it has in the `default`."""
    given = checked(data, vars(default), required)
    for key, value in given.items():
        kind = bool if key == "lists_finished" else type(getattr(default, key))
        fits = isinstance(value, list | tuple if kind is tuple else kind)
        if fits and kind in (tuple, dict) and key != "columns":
            fits = all(isinstance(v, str) for v in (value.values() if kind is dict else value))
        if not fits:
            raise InputError(f"{key}: {quoted(value)} is not of the right type.")
    return given
