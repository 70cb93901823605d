"""The kernel keeps its numbers in records, which Python and compiled code read in the same way.

A kind of record is a class that lists its fields with their types. Plain Python makes instances of
the class, and compiled code gets rows of a NumPy array with the same fields. A `float` field is a
time or a cost. In plain Python it holds a whole number of ticks, and so is exact. A tick is a unit
so small that nothing is ever rounded: see kernel/ticks.py.
"""

from collections.abc import Iterator
from inspect import get_annotations
from typing import Annotated, Any, Protocol, Self, TypeVar, cast, overload

from pbsched.model.fields import CAPACITIES

NONE = -1  # The number of no job and of no batch.
DIMENSIONS = len(CAPACITIES)
SIZE = 0  # The place of the first capacity in a vector. The bounds and the proof know only that.
# A whole number for each of the `CAPACITIES`. An annotation gives a field's format in NumPy.
Vector = Annotated[tuple[int, ...], ("i8", (DIMENSIONS,))]


class Record:
    """A record holds named numbers that can be changed in place."""

    def __init__(self, **values: object) -> None:
        self.__dict__ = values


Row = TypeVar("Row", bound=Record)
Row_co = TypeVar("Row_co", bound=Record, covariant=True)


class Table(Protocol[Row_co]):
    """A table is a list or an array of records. Only an array gives a whole column by its name."""

    @overload
    def __getitem__(self, at: int | tuple[int, ...], /) -> Row_co: ...
    @overload
    def __getitem__(self, at: slice, /) -> Self: ...
    @overload
    def __getitem__(self, column: str, /) -> Any: ...
    def __setitem__(self, at: object, value: object, /) -> None: ...
    def __iter__(self) -> Iterator[Row_co]: ...
    def __len__(self) -> int: ...
    def copy(self) -> Self: ...


def field_types(kind: type[Record]) -> dict[str, Any]:
    """Return the type of each field of a kind of record, with the inherited ones first."""
    bases = (get_annotations(base) for base in reversed(kind.__mro__))
    return {name: field_type for fields in bases for name, field_type in fields.items()}


def records(kind: type[Row], count: int) -> Table[Row]:
    """Return a list of records that are all zero."""
    zeros = dict.fromkeys(field_types(kind), 0)
    return as_table([kind(**zeros) for _ in range(count)])


def as_table(rows: list[Row]) -> Table[Row]:
    """Return a list of records as the table that it is, for the type checker."""
    return cast(Table[Row], rows)
