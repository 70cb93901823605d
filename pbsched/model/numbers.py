"""Exact numbers: what is accepted as one, and how one is written."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import gcd, inf
from numbers import Rational, Real

from pbsched.errors import InputError, quoted

Number = int | float | str | Fraction | Decimal

MAX_SIZE = 10**15
MAX_DIGITS = 40
_MAX_PART = 10**MAX_DIGITS
# Such as 12, -1.5, .5, 5. or 2e-3. The look-ahead asks for a digit before any exponent.
_DECIMAL = re.compile(r"[+-]?(?=\.?\d)\d*(?:\.\d*)?(?:[eE](?P<power>[+-]?\d+))?", re.ASCII)
_RATIO = re.compile(r"([+-]?\d+)\s*/\s*(\d+)", re.ASCII)  # Such as 3/2 or -1 / 3.


def exact(value: object) -> Fraction:
    """Return a value as a fraction within the limits.

    The text '0.1' and the float 0.1 are both 1/10.
    """
    if type(value) is Fraction:
        number = value
    elif isinstance(value, str):
        number = _from_text(value.strip())
    elif isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{quoted(value)} is not a number.")
    elif isinstance(value, Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        number = _from_text(str(value))
    top, bottom = abs(number.numerator), number.denominator
    if top > MAX_SIZE * bottom:
        raise InputError(f"{quoted(value)} is above the limit of 1e15.")
    if top >= _MAX_PART or bottom > _MAX_PART:
        raise _too_long(value)
    return number


def _from_text(text: str) -> Fraction:
    """Return the fraction that a decimal or a ratio spells."""
    # Lengths are checked first: '1e999999999' would take minutes to expand.
    if len(text) > 5 * MAX_DIGITS:
        raise _too_long(text)
    if match := _DECIMAL.fullmatch(text):
        if abs(int(match["power"] or 0)) > 5 * MAX_DIGITS:
            raise _too_long(text)
        return Fraction(*Decimal(text).as_integer_ratio())
    if (match := _RATIO.fullmatch(text)) and int(match[2]):
        return Fraction(int(match[1]), int(match[2]))
    raise InputError(f"{quoted(text)} is not a number.")


def _too_long(value: object) -> InputError:
    return InputError(f"{quoted(value)} is past the limit of {MAX_DIGITS} digits.")


def total(numbers: Iterable[Fraction]) -> Fraction:
    """Return the sum, reduced only once. After thousands of batches, reducing is the slow part."""
    top, bottom = 0, 1
    for number in numbers:
        if number.denominator != bottom:
            factor = number.denominator // gcd(bottom, number.denominator)
            top, bottom = top * factor, bottom * factor
        top += number.numerator * (bottom // number.denominator)
    return Fraction(top, bottom)


def as_decimal(number: Fraction) -> str | None:
    """Return every digit of `number`, or None if they would pass the limit, as those of 1/3 do."""
    if number.denominator == 1:
        return str(number.numerator)
    if _MAX_PART % number.denominator:
        return None
    digits = str(abs(number.numerator) * (_MAX_PART // number.denominator))
    whole, part = digits[:-MAX_DIGITS], digits[-MAX_DIGITS:].zfill(MAX_DIGITS).rstrip("0")
    if len(whole) + len(part) > MAX_DIGITS:
        return None
    return f"{'-' if number < 0 else ''}{whole or 0}.{part}"


def spelled(number: Fraction) -> str:
    """Return text that `exact` reads back as `number`: '0.1' or '1/3'."""
    return (isinstance(number, Fraction) and as_decimal(number)) or str(number)


def plain(number: Fraction) -> int | float:
    """Return the nearest JSON number."""
    whole = number.denominator == 1 and abs(number.numerator) <= 2**53
    return number.numerator if whole else float(number)


def rounded(number: Fraction | float) -> float:
    """Round to two decimals, or to three significant digits below 1 and from 1e12 on.

    So a number that is not 0 never becomes 0.
    """
    value = float(number)
    return round(value, 2) if 1 <= abs(value) < 1e12 else float(f"{value:.3g}")


def percent(chance: float) -> str:
    """Word a chance, which is never rounded to nothing or to a certainty."""
    return f"{min(max(chance, 0.01), 0.99) if 0 < chance < 1 else chance:.0%}"


def shown(number: Fraction | float) -> str:
    """Write a number for people, as `rounded` gives it."""
    if number == inf:
        return "never"
    value = rounded(number)
    return f"{value:,.2f}".rstrip("0").rstrip(".") if 1 <= abs(value) < 1e12 else f"{value:.3g}"
