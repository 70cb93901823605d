"""Writing CSV cells so that a spreadsheet runs nothing, and so that they read back unchanged."""

import re
from fractions import Fraction

from pbsched.cells.parsing import Cell
from pbsched.model.numbers import as_decimal

_LIVE = re.compile("'*[=+@-]")


def guard(text: str) -> str:
    """An apostrophe keeps a spreadsheet from reading `text` as a formula."""
    return "'" + text if _LIVE.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _LIVE.match(text) else text


def number_text(number: Fraction, mark: str = ".", *, certain: bool = True) -> str:
    """Every digit of a decimal, or else the nearest float, in which `fraction_in` finds 1/3 again.

    A last 0 is added where the digits would be taken for such a float, and, unless the `mark` is
    `certain` to be taken as decimal, where 1,125 could be read as 1125.
    """
    text = as_decimal(number)
    if text is None:
        text = repr(float(number))
    elif fraction_in(text) or (not certain and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text)):
        text += "0"
    return text.replace(".", mark)


def fraction_in(cell: Cell) -> Fraction | None:
    """The simple fraction whose float a cell of our own CSV holds, if it holds one."""
    text = cell.replace(",", ".") if isinstance(cell, str) and len(cell) > 12 else ""
    if re.fullmatch(r"-?\d{1,15}\.\d{0,30}[1-9](e-\d\d)?", text, re.ASCII):
        simple = Fraction(text).limit_denominator(100_000)
        if as_decimal(simple) is None and repr(float(simple)) == text:
            return simple
    return None
