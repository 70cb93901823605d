"""What the lessons show, computed by the real algorithms. Their prose is in texts.toml."""

import tomllib
from pathlib import Path

TEXTS: dict[str, dict[str, str]] = tomllib.loads(
    Path(__file__).with_name("texts.toml").read_text(encoding="utf-8")
)
