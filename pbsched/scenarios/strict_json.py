"""JSON read with no digit lost, and checked for its keys and its format version."""

import json
from collections import Counter
from collections.abc import Callable, Collection
from typing import Any, TypeVar

from pbsched.errors import InputError, listed, quoted

FORMAT = 4  # The newest. Each adds keys to the last, so an older file needs no migration.
_Item = TypeVar("_Item")


def parse_json(text: str) -> Any:
    """Parse JSON. Numbers stay as their text, so that none is rounded."""
    try:
        return json.loads(
            text,
            parse_int=str,
            parse_float=str,
            parse_constant=str,
            object_pairs_hook=_object,
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"Line {error.lineno}, column {error.colno}: bad JSON. {error.msg}."
        ) from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply to be a scenario.") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"The key {quoted(key)} appears twice in one object.")
    return found


def checked(value: object, keys: Collection[str], required: Collection[str] = ()) -> dict[str, Any]:
    """Return a JSON object, which may have only these `keys` and must have the `required` ones.

    A null counts as left out. If "format" is among the keys, it is checked first, so that a newer
    file is refused for its format and not for its new keys.
    """
    if not isinstance(value, dict):
        raise InputError(f"{quoted(value)} is not a JSON object.")
    given = {key: item for key, item in value.items() if item is not None}
    known = [str(number) for number in range(1, FORMAT + 1)]
    if "format" in keys and str(given.get("format", 1)).removesuffix(".0") not in known:
        raise InputError(
            f"The format {quoted(value['format'])} is not one that this pbsched reads. "
            f"It reads formats up to {FORMAT}; a newer one needs a newer pbsched."
        )
    problems = [
        f"The key {quoted(key)} is unknown. The keys are {listed(keys, 20)}."
        for key in value
        if key not in keys
    ]
    problems += [f"The key {quoted(key)} is missing." for key in required if key not in given]
    if problems:
        raise InputError(*problems)
    return given


def each(key: str, items: object, make: Callable[[int, object], _Item], limit: int) -> list[_Item]:
    """Return `make(number, entry)` for each entry of the list under `key`, numbered from 1.

    All the entries that fail are reported together.
    """
    if not isinstance(items, list):
        raise InputError(f"{key}: {quoted(items)} is not a list.")
    if len(items) > limit:
        raise InputError(f"{key}: there are {len(items):,} entries. The limit is {limit:,}.")
    made, problems = [], []
    for number, item in enumerate(items, 1):
        try:
            made.append(make(number, item))
        except InputError as error:
            problems += [f"{key}, entry {number}: {problem}" for problem in error.problems]
    if problems:
        raise InputError(*problems)
    return made
