"""Reads and writes several names in one cell. A name that holds a comma stands in quotes."""

import re
from collections.abc import Iterable, Mapping
from typing import TypeVar

from pbsched.model.numbers import spelled

_Value = TypeVar("_Value")
# One name and the comma after it. The first group is a name in quotes, the second a bare one.
_NAME = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^,]*))(?:,|\Z)')
# A name, a colon and a time, which may have colons of its own, as in "North: 1:30".
_TIMED = re.compile(r"(?s)(.+?):\s*([^:]+(?::\d\d){0,2})")
# The comma in "North: 3,5", which is part of the time and does not begin another name.
_DECIMAL_COMMA = re.compile(r"(: *\d+),(?=\d+[^:,]*(?:,|$))")


def names_text(names: Iterable[str]) -> str:
    """Return text that `names_in` reads back as exactly these names."""
    return ", ".join(
        '"' + name.replace('"', '""') + '"' if "," in name or name.startswith('"') else name
        for name in names
    )


def names_in(text: str) -> tuple[str, ...]:
    """Return the names that a text lists, with commas between."""
    found = (inside.replace('""', '"') or bare for inside, bare in _NAME.findall(text))
    return tuple(filter(None, map(str.strip, found)))


def in_one_cell(value: _Value) -> _Value | str:
    """Return names, or times by oven as in "North: 3, South: 3.5", as text. All else stays."""
    if isinstance(value, Mapping):
        return names_text(f"{oven}: {spelled(time)}" for oven, time in value.items())
    return names_text(value) if isinstance(value, tuple) else value


def timed_names_in(text: str) -> list[tuple[str, str]]:
    """Return each name in a cell such as "North: 3, South" with its time, or with "" for none."""
    # A NUL stands in for each decimal comma while the text is split at the other commas.
    entries = (each.replace("\0", ",") for each in names_in(_DECIMAL_COMMA.sub("\\1\0", text)))
    return [(m[1].strip(), m[2]) if (m := _TIMED.fullmatch(e)) else (e, "") for e in entries]
