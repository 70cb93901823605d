"""A cell, and its text."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta

from pbsched.model.times.calendar import date_text

Cell = str | int | float | bool | date | time | timedelta
NOT_CALCULATED = "#NOT CALCULATED"
_ERROR = re.compile(rf"#(N/[AD]|NV|[¡¿]?[A-Z/0]{{3,}} ?[!?]|ERROR)|Err:\d+|{NOT_CALCULATED}")


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    return date_text(cell) if isinstance(cell, datetime) else str(cell)


def tidy(text: str) -> str:
    text = re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text)
    if re.search("[²³¹⁰-⁹]", text):  # Normalising would turn 10² into 102.
        return text
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("⁄", "/")
    return " ".join(text.split())


def is_error(cell: Cell) -> bool:
    """Whether it is what a spreadsheet shows for a formula with no result."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell.strip()))
