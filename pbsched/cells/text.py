"""Says what a cell may hold, and gives its text."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from pbsched.errors import InputError, quoted
from pbsched.model.times.calendar import date_text

Cell = str | int | float | bool | date | time | timedelta
NOT_CALCULATED = "#NOT CALCULATED"  # What the reader of workbooks gives a formula with no result.
# What spreadsheets in various languages show for a failed formula, as #N/A, #DIV/0! or Err:502.
_ERROR = re.compile(rf"#(N/[AD]|NV|[¡¿]?[A-Z/0]{{3,}} ?[!?]|ERROR)|Err:\d+|{NOT_CALCULATED}")
# A number with a run of six 0s or 9s among its decimals. The groups are its mark, the decimals
# before that run, and the run.
_NOISY = re.compile(r"-?\d+([.,])(\d*?)(0{6}|9{6})\d+", re.ASCII)
_LEAST_NOISY_DIGITS, _MOST_FLOAT_DIGITS = 13, 17


def text_of(cell: Cell) -> str:
    """Return a cell as text, with no spaces at its ends."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    return date_text(cell) if isinstance(cell, datetime) else str(cell)


def bad_cell(cell: Cell, problem: str) -> InputError:
    """Return an error that quotes the cell, and goes on with a `problem` such as "is no date."."""
    return InputError(f"{quoted(text_of(cell))} {problem}")


def filled_texts(cells: Iterable[Cell]) -> list[str]:
    """Return the texts of those cells that have any."""
    return [*filter(None, map(text_of, cells))]


def without_noise(cell: Cell) -> Cell:
    """Return a number without the error of floating point: 47.46 for 47.459999999999994."""
    text = repr(cell) if isinstance(cell, float) else cell
    if not isinstance(text, str) or not (found := _NOISY.fullmatch(text)):
        return cell
    mark, kept = found[1], found[2]
    digits = len(text.replace(mark, "").lstrip("-0"))
    rounded = f"{float(text.replace(mark, '.')):.{len(kept)}f}"
    if not _LEAST_NOISY_DIGITS <= digits <= _MOST_FLOAT_DIGITS or not float(rounded):
        return cell
    if isinstance(cell, float):
        return float(rounded)
    if len(kept) == 3:
        rounded += "0"  # Or 1.234 could be taken for thousands.
    return rounded.replace(".", mark)


def tidy(text: str) -> str:
    """Return the text with plain digits, signs and spaces in place of their Unicode variants."""
    # A space keeps 1½ from becoming 11/2.
    text = re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text)
    if re.search("[²³¹⁰-⁹]", text):  # Normalising would turn 10² into 102.
        return text
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("⁄", "/")
    return " ".join(text.split())


def letters(column: int) -> str:
    """Return a spreadsheet's name for a column counted from 0."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def is_error(cell: Cell) -> bool:
    """Return whether a cell is what a spreadsheet shows for a formula with no result."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell.strip()))


@lru_cache(maxsize=1024)
def plain_name(name: str) -> str:
    """Return a name without the case, the spacing and the full stop in which people vary."""
    return " ".join(tidy(name).casefold().rstrip(".").split())
