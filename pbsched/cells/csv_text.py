"""Writes CSV cells so that a spreadsheet runs nothing, and so that they read back unchanged."""

import re
from fractions import Fraction

from pbsched.cells.text import Cell
from pbsched.model.numbers import as_decimal

# The start of a formula. Text such as '=1 is guarded too, or `unguard` would take its apostrophe.
_LIVE = re.compile("'*[=+@-]")


def guard(text: str) -> str:
    """Return the text with an apostrophe first, if a spreadsheet would take it for a formula."""
    return "'" + text if _LIVE.match(text) else text


def unguard(text: str) -> str:
    """Return the text as it was before `guard`."""
    return text[1:] if text.startswith("'") and _LIVE.match(text) else text


def number_text(number: Fraction, mark: str = ".", *, certain: bool = True) -> str:
    """Return a number as a CSV cell, with this decimal `mark`.

    It has every digit if they come to an end. Otherwise, as for 1/3, it is the nearest float, which
    `fraction_in` undoes. A last 0 is added where the digits would be taken for such a float, and,
    unless the `mark` is `certain` to be taken as decimal, where 1,125 could be read as 1125.
    """
    text = as_decimal(number)
    if text is None:
        text = repr(float(number))
    elif fraction_in(text) or (not certain and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text)):
        text += "0"
    return text.replace(".", mark)


def fraction_in(cell: Cell) -> Fraction | None:
    """Return the simple fraction, such as 1/3, whose float a cell of our own CSV holds, if any."""
    text = cell.replace(",", ".") if isinstance(cell, str) and len(cell) > 12 else ""
    if re.fullmatch(r"-?\d{1,15}\.\d{0,30}[1-9](e-\d\d)?", text, re.ASCII):
        simple = Fraction(text).limit_denominator(100_000)
        if as_decimal(simple) is None and repr(float(simple)) == text:
            return simple
    return None
