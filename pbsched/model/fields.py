"""What each input field may hold. The model and the table reader both check with these."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from pbsched.errors import InputError, quoted
from pbsched.model.numbers import exact, spelled

MAX_JOBS = 100_000
MAX_INTERVALS = 10_000
MAX_TEXT = 10_000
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


Checks = dict[str, Callable[[object], Any]]

JOB: Checks = {
    "name": _name,
    "base_time": _not_negative,
    "due": _optional(exact),
    "weight": _not_negative,
    "firm": _flag,
    "size": _not_negative,
    "release": exact,
    "family": _optional(lambda value: _text(value) or None),
}
INTERVAL: Checks = {
    "start": exact,
    "end": exact,
    "label": _text,
    "every": _optional(_positive),
    "times": _repeats,
}
SETTING: Checks = {
    "rate": _not_negative,
    "start": _not_negative,
    "capacity": _optional(_positive),
    "name": _text,
    "description": _text,
}
POINT: Checks = {"lateness": exact, "cost": exact}
# The fields that are points in time, and those of them for which a bare date means the day's end.
MOMENTS = ("due", "release", "start", "end")
CLOSING = ("due", "end")


def assign(target: object, checks: Checks, place: Callable[[], str], *values: object) -> None:
    """Check `values`, in the order of `checks`, and set them on a frozen `target`."""
    problems = []
    for (field, check), value in zip(checks.items(), values, strict=True):
        try:
            object.__setattr__(target, field, check(value))
        except InputError as error:
            problems.append(f"{place()}{field}: {error}")
    if problems:
        raise InputError(*problems)


MAX_BYTES = 20 * 2**20
