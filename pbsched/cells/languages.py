"""Knows the names of days and months in many languages. It loads Babel when first asked."""

import re
import unicodedata
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel import Locale

# Where two languages spell different things alike, the earlier one wins.
_LANGUAGES = "en de fr es zh zh_Hant it pt nl pl cs sv tr ru ja ko"
# Traditional Chinese characters that are common in headers, and under each its simplified form.
_SIMPLIFIED = str.maketrans(
    "時間鐘貨權號編訂單達稱務業處長爐設備機數類別開結優級體積藝釋遲溫週節說註續緒礎種產線噸計劃標準預點",
    "时间钟货权号编订单达称务业处长炉设备机数类别开结优级体积艺释迟温周节说注续绪础种产线吨计划标准预点",
) | {ord("ı"): "i"}  # In Turkish, that is the small letter of I.


def folded(text: str) -> str:
    """Return the text in lower case, with no accents and with simplified Chinese characters."""
    if text.isascii():
        return text.lower()
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare).translate(_SIMPLIFIED)


@cache
def spellings(words: str) -> tuple[str, ...]:
    """Return the words of a text, each `folded`, and again with ä, ö and ü as ae, oe and ue."""
    umlauts = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
    both = (folded(way) for word in words.split() for way in (word, word.translate(umlauts)))
    return tuple(dict.fromkeys(both))


@cache
def locales() -> list["Locale"]:
    from babel import Locale

    return [Locale.parse(name) for name in _LANGUAGES.split()]


def _names(locale: "Locale", what: str) -> dict[str, int]:
    """Return the numbers of a language's "days" or "months", by all their folded names."""
    return {
        folded(name).rstrip(".").removesuffix("-feira"): number
        for context in ("format", "stand-alone")
        for width in ("wide", "abbreviated")
        for number, name in getattr(locale, what)[context][width].items()
    }


@cache
def weekdays() -> list[dict[str, int]]:
    """Return for each language its weekdays by their folded names, from 0 for Monday."""
    return [_names(locale, "days") for locale in locales()]


@cache
def months() -> dict[str, int]:
    """Return the months' numbers, from 1, by their folded names in all the languages."""
    found = [_names(locale, "months") for locale in reversed(locales())]
    return {name: number for names in found for name, number in names.items()} | {"mrz": 3}


def utc_names() -> list[str]:
    """Return what the languages call UTC, in full and for short."""
    zones = [locale.time_zones["Etc/UTC"] for locale in locales()]
    return [zone[w]["standard"] for zone in zones for w in ("long", "short") if w in zone]
