"""Knows the names of units. The symbols are listed here, and the words come from Babel."""

import re
from fractions import Fraction
from functools import cache
from typing import Literal, NamedTuple

from pbsched.cells.languages import folded, locales


class Unit(NamedTuple):
    """A unit of measure. Its `size` is in seconds or kilograms, unless it varies, as a month's."""

    measure: Literal["time", "mass", "extent"]  # An extent is a length, an area or a volume.
    size: Fraction | None = None


def _time(seconds: int | str) -> Unit:
    return Unit("time", Fraction(seconds))


def _mass(kilograms: int | str) -> Unit:
    return Unit("mass", Fraction(kilograms))


# By Babel's name: the unit, and the spellings that are known without it.
_UNITS = {
    "duration-millisecond": (_time("1/1000"), "ms"),
    "duration-second": (_time(1), "s sec secs second seconds 秒"),
    "duration-minute": (_time(60), "min m mn mins minute minutes 分 分钟"),
    "duration-hour": (_time(3600), "h hr hrs hs hour hours std 时 小时"),
    "duration-day": (_time(86400), "d j day days tagen 天"),
    "duration-week": (_time(604800), "wk week weeks 周"),
    "duration-month": (Unit("time"), ""),
    "duration-year": (Unit("time"), ""),
    "mass-gram": (_mass("1/1000"), "g"),
    "mass-kilogram": (_mass(1), "kg kgs kilo kilos 公斤"),
    "mass-tonne": (_mass(1000), "t tonne tonnes 吨"),
    "mass-ton": (Unit("mass"), "ton tons"),
    "mass-pound": (_mass("0.45359237"), "lb lbs"),
    "mass-ounce": (_mass("0.028349523125"), "oz"),
    "length-millimeter": (Unit("extent"), "mm"),
    "length-centimeter": (Unit("extent"), "cm"),
    "length-meter": (Unit("extent"), "metre metres"),
    "length-inch": (Unit("extent"), ""),
    "length-foot": (Unit("extent"), "ft"),
    "area-square-meter": (Unit("extent"), "m2 cm2 ft2 sqm sqft"),
    "volume-liter": (Unit("extent"), "l m3 dm3 cm3 ft3 litre litres"),
}
SYMBOLS = {word: unit for unit, words in _UNITS.values() for word in words.split()}


@cache
def _words() -> dict[str, Unit]:
    """Return the units by their folded names in all the languages."""
    from babel.units import format_unit

    found: dict[str, Unit] = {}
    for locale in locales():
        for name, (unit, _) in _UNITS.items():
            # These three counts bring out the singular and the plurals, of which Russian has two.
            texts = [format_unit(count, name, "long", locale=locale) for count in (1, 2, 5)]
            texts += [format_unit(2, name, "short", locale=locale)]
            texts += locale.unit_display_names.get(name, {}).values()
            for text in texts:
                word = re.sub(r"^[\d\s]+|\.$", "", folded(text))
                if word.isalpha() and (len(word) > 1 or not word.isascii()):
                    found.setdefault(word, unit)
    return found


def unit_named(word: str) -> Unit | None:
    """Return the unit that a symbol or a word in any of the languages names, if any."""
    word = folded(word)
    return SYMBOLS.get(word) or (_words().get(word) if word else None)


def symbol_of(unit: Unit) -> str:
    """Return a short name that `unit_named` reads as this unit."""
    return next((word for word in SYMBOLS if SYMBOLS[word] == unit), "")


def seconds_in(word: str) -> Fraction | None:
    """Return the seconds in the unit of time that a word names, if it names one."""
    unit = unit_named(word)
    return unit.size if unit and unit.measure == "time" else None
