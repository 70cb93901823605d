"""Several names in one cell, with commas between. A name that holds a comma stands in quotes."""

import re
from collections.abc import Iterable

_NAME = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^,]*))(?:,|\Z)')


def names_text(names: Iterable[str]) -> str:
    """Text that `names_in` reads back as exactly these names."""
    return ", ".join(
        '"' + name.replace('"', '""') + '"' if "," in name or name.startswith('"') else name
        for name in names
    )


def names_in(text: str) -> tuple[str, ...]:
    found = (inside.replace('""', '"') or bare for inside, bare in _NAME.findall(text))
    return tuple(filter(None, map(str.strip, found)))
