"""The words that a proposal goes by, as words.toml lists and explains them."""

import tomllib
from pathlib import Path
from typing import Any

from pbsched.cells.languages import spellings

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def _spelled_out(entry: Any) -> Any:
    """Return an entry with each list of words as its `spellings`, and those in braces taken in."""
    if isinstance(entry, dict):
        return {key: _spelled_out(each) for key, each in entry.items()}
    return _spelled_out(entry.format_map(_DATA["lists"])) if "{" in entry else spellings(entry)


LISTS, WHOLE, PARTS, TOPICS, MATRIX, RANKS = (
    _spelled_out(_DATA[key]) for key in ("lists", "whole", "parts", "topics", "matrix", "ranks")
)
SHEETS, PATTERNS, HINTS, SWITCHES = (
    _DATA[key] for key in ("sheets", "patterns", "hints", "switches")
)
