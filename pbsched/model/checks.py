"""What one value may be. Each check returns it in the form that the model keeps."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import date, time
from fractions import Fraction
from typing import Any, Literal, TypeVar

from pbsched.errors import InputError, quoted, within
from pbsched.model.numbers import exact, spelled

MAX_INTERVALS = 10_000
MAX_TEXT = 10_000
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# Each start of a day's name, from two letters on: "tu", "tues" and "tuesday" all give "Tue".
_DAY_NAMED = {day[:k]: day[:3].title() for day in _WEEK for k in range(2, 10)}
_CLOCK = re.compile(r"([01]?[0-9]|2[0-4]):([0-5][0-9])(:00)?")  # Such as 6:00 or 06:00:00.
# ASCII's control characters but tab and newline, lone surrogates, and two more that XML forbids.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_Value = TypeVar("_Value")


class FrozenMap(Mapping[str, _Value]):
    """Values by name, which cannot be changed, and so can be hashed."""

    def __init__(self, values: Mapping[str, _Value]) -> None:
        self._values = dict(values)

    def __getitem__(self, key: str) -> _Value:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        return self._values == (other._values if isinstance(other, FrozenMap) else other)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)


NO_TIMES = FrozenMap[Fraction]({})


class _Never(float):
    """The end of an interval that lasts for good. It counts as infinity, and reads as its word."""

    def __repr__(self) -> str:
        return "never"


FOR_GOOD: Any = _Never("inf")


def end_or_never(value: object) -> Any:
    """Return when an interval ends: a time, or `FOR_GOOD` for the word "never"."""
    is_word = isinstance(value, str | _Never) and str(value).strip().lower() == "never"
    return FOR_GOOD if is_word else exact(value)


def not_negative(value: object) -> Fraction:
    number = exact(value)
    if number.numerator < 0:
        raise InputError(f"{quoted(spelled(number))} is negative. It must be 0 or more.")
    return number


def positive(value: object) -> Fraction:
    number = exact(value)
    if number.numerator <= 0:
        raise InputError(f"{quoted(spelled(number))} must be more than 0.")
    return number


def repeats(value: object) -> int | Literal["always"]:
    """Return how often an interval occurs: a whole number, or "always"."""
    if isinstance(value, str) and value.strip().lower() == "always":
        return "always"
    number = positive(value)
    if number.denominator != 1:
        raise InputError(f"{quoted(spelled(number))} is not a whole number.")
    if number > MAX_INTERVALS:
        raise InputError(f"{quoted(number)} is past the limit of {MAX_INTERVALS:,} intervals.")
    return number.numerator


def text(value: object) -> str:
    """Return text with plain line ends and no blanks around it. Control characters are refused."""
    if not isinstance(value, str):
        raise InputError(f"{quoted(value)} is not text. Put it in quotes.")
    if len(value) > MAX_TEXT:
        raise InputError(f"{quoted(value)} is past the limit of {MAX_TEXT:,} characters.")
    tidy = value.replace("\r\n", "\n").replace("\r", "\n").strip()
    if _UNWRITABLE.search(tidy):
        raise InputError(f"{quoted(value)} holds a control character.")
    return tidy


def name(value: object) -> str:
    if found := text(value):
        return found
    raise InputError("it is empty.")


def flag(value: object) -> bool:
    if isinstance(value, bool):
        return value
    raise InputError(f"{quoted(value)} is neither true nor false.")


def optional(check: Callable[[object], Any]) -> Callable[[object], Any]:
    """Return a check that also lets None pass."""
    return lambda value: None if value is None else check(value)


def one_of(*words: str) -> Callable[[object], str]:
    """Return a check that takes only these words, in any case."""

    def check(value: object) -> str:
        if isinstance(value, str) and (word := value.strip().lower()) in words:
            return word
        raise InputError(f"{quoted(value)} is not {', '.join(words[:-1])} or {words[-1]}.")

    return check


def days(value: object) -> str:
    """Return days as 'Mon', 'Mon-Fri', 'Mon,Wed' or ISO dates, from any longer English spelling."""
    text = value.isoformat() if type(value) is date else name(value)
    runs = [_run_of_days(run.strip()) for run in re.split("[,;]", text)]
    if not all(runs):
        raise InputError(
            f"{quoted(value)} is not days such as Mon, Mon-Fri, Mon,Wed or 2027-03-06."
        )
    return ",".join(runs)


def _run_of_days(text: str) -> str:
    """Return one day, date or range of days in its standard form, or nothing if it is none."""
    if re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
        with suppress(ValueError):
            return text if date.fromisoformat(text) < date.max else ""
    ends = [_DAY_NAMED.get(w.lower().rstrip("."), "") for w in re.split(r" ?[-–] ?| to ", text)]
    return "-".join(ends) if len(ends) <= 2 and all(ends) else ""


def clock(value: object) -> str:
    """Return a time of day as HH:MM, up to 24:00."""
    written = value.isoformat() if isinstance(value, time) else value
    found = isinstance(written, str) and _CLOCK.fullmatch(written.strip())
    if not found or (found[1] == "24" and found[2] != "00"):
        raise InputError(f"{quoted(value)} is not a time of day such as 06:00.")
    return f"{int(found[1]):02}:{found[2]}"


def text_or_none(value: object) -> str | None:
    return None if value is None else text(value) or None


def names(value: object) -> tuple[str, ...]:
    """Return a tuple of distinct names, from one name or from a list of them."""
    given = [value] if isinstance(value, str) else value
    if not isinstance(given, list | tuple | set | frozenset) or not given:
        raise InputError(f"{quoted(value)} is not a list of one name or more.")
    found = dict.fromkeys(map(name, given))
    return tuple(sorted(found) if isinstance(given, set | frozenset) else found)


def names_or_none(value: object) -> tuple[str, ...]:
    """Return the names as `names` does, but let there be none."""
    is_empty = value is None or (isinstance(value, list | tuple | set | frozenset) and not value)
    return () if is_empty else names(value)


def times_by_oven(value: object) -> FrozenMap[Fraction]:
    """Return a length of time for each of some ovens, by the oven's name."""
    if not isinstance(value, Mapping | None):
        raise InputError(f"{quoted(value)} does not map the names of ovens to times.")
    found: dict[str, Fraction] = {}
    for oven, length in (value or {}).items():
        with within(quoted(oven)):
            if name(oven) in found:
                raise InputError("it appears twice.")
            found[name(oven)] = not_negative(length)
    return FrozenMap(found) if found else NO_TIMES


def members(value: object) -> tuple[str, ...]:
    """Return the names of one batch's jobs.

    A repeat is refused, as it may be a slip for another.
    """
    found = names(value)
    if isinstance(value, list | tuple) and len(found) < len(value):
        twice = Counter(map(name, value)).most_common(1)[0][0]
        raise InputError(f"{quoted(twice)} is named twice.")
    return found
