"""The table of input fields. It drives the checks, JSON, columns, the editor and the exports."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from pbsched.errors import InputError, quoted
from pbsched.model.numbers import exact, spelled

MAX_JOBS = 100_000
MAX_INTERVALS = 10_000
MAX_TEXT = 10_000
MAX_BYTES = 20 * 2**20
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def _not_negative(value: object) -> Fraction:
    number = exact(value)
    if number.numerator < 0:
        raise InputError(f"{quoted(spelled(number))} is negative. It must be 0 or more.")
    return number


def _positive(value: object) -> Fraction:
    number = exact(value)
    if number.numerator <= 0:
        raise InputError(f"{quoted(spelled(number))} must be more than 0.")
    return number


def _repeats(value: object) -> int:
    number = _positive(value)
    if number.denominator != 1:
        raise InputError(f"{quoted(spelled(number))} is not a whole number.")
    if number > MAX_INTERVALS:
        raise InputError(f"{quoted(number)} is past the limit of {MAX_INTERVALS:,} intervals.")
    return number.numerator


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"{quoted(value)} is not text. Put it in quotes.")
    if len(value) > MAX_TEXT:
        raise InputError(f"{quoted(value)} is past the limit of {MAX_TEXT:,} characters.")
    text = value.replace("\r\n", "\n").replace("\r", "\n").strip()
    if _UNWRITABLE.search(text):
        raise InputError(f"{quoted(value)} holds a control character.")
    return text


def _name(value: object) -> str:
    if text := _text(value):
        return text
    raise InputError("it is empty.")


def _flag(value: object) -> bool:
    if isinstance(value, bool):
        return value
    raise InputError(f"{quoted(value)} is neither true nor false.")


def _optional(check: Callable[[object], Any]) -> Callable[[object], Any]:
    return lambda value: None if value is None else check(value)


class Field(NamedTuple):
    """The `kind` says how a cell is read. A "deadline" is a moment for which a bare date means that
    day's end. An `optional` column is shown and exported only where it is used.
    """

    kind: Literal["text", "flag", "number", "length", "moment", "deadline"]
    check: Callable[[object], Any]
    default: object = None
    help: str = ""
    optional: str = ""  # Its entry under "More columns".

    @property
    def is_moment(self) -> bool:
        return self.kind in ("moment", "deadline")


Fields = dict[str, Field]
ZERO, ONE = Fraction(0), Fraction(1)

# fmt: off
JOB: Fields = {
    "name": Field("text", _name, None, "Any name. Left empty, it is numbered."),
    "base_time": Field("length", _not_negative, None,
        "How long the job takes if it starts at time 0: 1.5, 1,5, 3/2, 1:30 or 90 min."),
    "due": Field("deadline", _optional(exact), None,
        "The job is tardy if it ends after this. Empty means never. With an origin, a date."),
    "weight": Field("number", _not_negative, ONE,
        "How much the job counts in a weighted objective. Empty means 1."),
    "firm": Field("flag", _flag, False, "The job must be on time.", "Firm: must be on time"),
    "size": Field("number", _not_negative, ONE,
        "How much of the oven's capacity the job takes. Empty means 1.", "Size"),
    "release": Field("moment", exact, ZERO, "The job cannot start before this.", "Release date"),
    "family": Field("text", _optional(lambda value: _text(value) or None), None,
        "Only jobs of one family share a batch.", "Family"),
}
INTERVAL: Fields = {
    "start": Field("moment", exact, None, "The oven closes. A batch may end exactly then."),
    "end": Field("deadline", exact, None, "The oven opens again."),
    "label": Field("text", _text, "", "Shown on the chart."),
    "every": Field("length", _optional(_positive), None,
        "The time from one start to the next, such as 24 h.", "Repeating intervals"),
    "times": Field("number", _repeats, 1, "How often it occurs in all.", "Repeating intervals"),
}
POINT: Fields = {
    "lateness": Field("length", exact, None,
        "How long after its due date a job ends. Repeat a lateness for a jump."),
    "cost": Field("number", exact, None, "What that costs, for each unit of weight."),
}
SETTING: Fields = {
    "rate": Field("number", _not_negative, ZERO,
        "How fast jobs deteriorate. At 0.1, a batch that starts at time 20 takes 2 longer."),
    "start": Field("moment", _not_negative, ZERO,
        "When the oven is first free. Deterioration still counts from time 0."),
    "capacity": Field("number", _optional(_positive), None,
        "The sizes of a batch's jobs add up to at most this."),
    "name": Field("text", _text, ""),
    "description": Field("text", _text, ""),
}
# fmt: on
# Each table of a scenario, by its key: its title and its fields.
TABLES = {
    "jobs": ("Jobs", JOB),
    "forbidden": ("Forbidden intervals", INTERVAL),
    "cost_curve": ("Cost curve", POINT),
}
# A name means the same kind of cell in every table. The last two are columns of files only.
COLUMNS = (
    JOB | INTERVAL | POINT | {"length": Field("length", exact), "batch": Field("number", exact)}
)
MOMENTS = [name for name, field in COLUMNS.items() if field.is_moment]


def assign(target: object, table: Fields, place: Callable[[], str], *values: object) -> None:
    """Check `values`, in the order of the `table`, and set them on a frozen `target`."""
    problems = []
    for (name, field), value in zip(table.items(), values, strict=True):
        try:
            object.__setattr__(target, name, field.check(value))
        except InputError as error:
            problems.append(f"{place()}{name}: {error}")
    if problems:
        raise InputError(*problems)
