"""The words that a proposal goes by, as words.toml lists and explains them."""

import tomllib
from pathlib import Path
from typing import Any

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def _filled(entry: Any) -> Any:
    """Return an entry with each list that it names in braces written out."""
    if isinstance(entry, dict):
        return {key: _filled(each) for key, each in entry.items()}
    return _filled(entry.format_map(_DATA["lists"])) if "{" in entry else entry


LISTS, WHOLE, PARTS, TOPICS = (_filled(_DATA[key]) for key in ("lists", "whole", "parts", "topics"))
SHEETS, MATRIX, PATTERNS = _DATA["sheets"], _DATA["matrix"], _DATA["patterns"]
RANKS, HINTS, SWITCHES = _DATA["ranks"], _DATA["hints"], _DATA["switches"]
