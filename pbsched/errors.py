"""The error and the warning about input, and helpers that word them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

_MOST_SHOWN = 50


class Spot(NamedTuple):
    """A cell of a scenario's table or, with no `field`, a whole row."""

    table: str
    row: int  # From 1: among a reader's rows, or among the model's items.
    field: str = ""


class Located(str):
    """A problem that knows its cell, so that the app can point to it."""

    __slots__ = ("spot",)
    spot: Spot


def located(problem: str, table: str, row: int, field: str = "") -> Located:
    found = Located(problem)
    found.spot = Spot(table, row, field)
    return found


def by_row(problems: Iterable[str], numbers: Mapping[str, Sequence[int]]) -> Iterator[str]:
    """Return the model's problems, located by the `numbers` of the rows that its items were read
    from.
    """
    for problem in problems:
        if isinstance(problem, Located):
            table, item, field = problem.spot
            yield located(problem, table, numbers[table][item - 1], field)
        else:
            yield problem


class InputError(ValueError):
    """The error for bad input, which is a `ValueError`.

    Parameters
    ----------
    *problems
        A message for each thing that is wrong, which names the place and the value found there.

    Attributes
    ----------
    problems
        All those messages, as a tuple. The error's text shows the first 50.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        lines = list(self.problems[:_MOST_SHOWN])
        if len(self.problems) > _MOST_SHOWN:
            lines.append(f"… and {len(self.problems) - _MOST_SHOWN:,} more problems.")
        return "\n".join(lines)


class AmbiguousError(InputError):
    """A value with two readings. In a file, the option named `choice` settles it."""

    def __init__(self, problem: str, choice: str) -> None:
        super().__init__(problem)
        self.choice = choice

    def __reduce__(self) -> tuple[type[InputError], tuple[str, ...]]:
        return InputError, self.problems


class InputWarning(UserWarning):
    """The warning that something in a file was skipped, renamed or inferred, or is in doubt.

    `read_instance` issues one for each such note or question, and that text is its only argument.
    """


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put `place` in front of every problem raised inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{place}: {problem}" for problem in error.problems)) from None


def quoted(value: object) -> str:
    """Return a user's value for a message: short, and free of control characters."""
    try:
        text = str(value)
    except (ValueError, RecursionError):  # An integer or a nest too large to print.
        return "the value"
    short = text if len(text) <= 60 else text[:57] + "…"
    return "'" + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in short) + "'"


def listed(items: Iterable[object], most: int = 8) -> str:
    """Join items as in 'A, B and C', or give the first few and a count of the rest."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    """Word a count, as in '1 job', '2 jobs' or '3 batches'."""
    ending = "" if number == 1 else "es" if noun.endswith("ch") else "s"
    return f"{number:,} {noun}{ending}"
