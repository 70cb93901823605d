"""The kernel keeps its numbers in records, which Python and compiled code read in the same way."""

from types import SimpleNamespace
from typing import Any, NamedTuple

Record = Any  # Named numbers that can be changed in place: a namespace, or a row of an array.
Table = Any  # A list or an array, of records or of numbers.
NONE = -1  # The number of no job and of no batch.


class Fields(NamedTuple):
    """The names in a record, with spaces between. Compiled code holds `amounts` as floats."""

    amounts: str = ""
    counts: str = ""


def records(fields: Fields, count: int) -> Table:
    """Return a list of records that are all zero."""
    zeros = dict.fromkeys(" ".join(fields).split(), 0)
    return [SimpleNamespace(**zeros) for _ in range(count)]
