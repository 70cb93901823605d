"""Parses a header: the field that it names, its unit, and what it is about.

A header names a field in one of two ways, both by the lists in words.toml. As a "whole" it is one
of the field's names, such as "Due date". Or it is "composed" of the field's own words and a few
that may stand beside them, such as "Latest delivery date", and that is only a guess.
"""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from pbsched.cells.languages import folded
from pbsched.cells.units import SYMBOLS, Unit, unit_named
from pbsched.model.fields import TABLES
from pbsched.reading.proposing.words import LISTS, PARTS, PATTERNS, TOPICS, WHOLE

COMPOSED = 200  # The rank of a header that is put together. Every whole name has a surer one.
_BRACKETS = re.compile(r"[(\[【](.*?)[)\]】]")
_WORD = re.compile(r"[^\W_]+")
# A format of dates or times in English or German letters, as hh:mm, dd.mm.yyyy or tt.mm.jjjj. It
# needs a colon or a doubled letter, so that a unit such as h/d is none.
_FORMAT = re.compile(r"(?=.*(:|(\w)\2))[ymdjtahs]{1,4}([-/.: ]+[ymdjtahsin]{1,4})+|y{4}mmdd")
_HOURLY, _FIRST = re.compile(PATTERNS["hourly"]), re.compile(PATTERNS["one_is_first"])


class Named(NamedTuple):
    """The field that a whole header names."""

    rank: int = COMPOSED  # The lower, the surer.
    field: str = ""


@cache
def _whole(kind: str) -> dict[str, Named]:
    """Return what each whole header names in this kind of table.

    The rank is the header's place in its field's list, which has the surest first.
    """
    own = {name: [name.replace("_", "")] for name in TABLES[kind][1]} if kind in TABLES else {}
    lists = own | WHOLE.get(kind, {})
    return {word: Named(k, field) for field in lists for k, word in enumerate(lists[field])}


@cache
def _composed(own: tuple[str, ...], beside: tuple[str, ...]) -> re.Pattern[str]:
    """Return a pattern for a header made of some `own` words, and a few that stand `beside`."""
    core, other = "|".join(own), "|".join(beside)
    return re.compile(f"(?:(?:{other})s?){{0,3}}(?:{core})s?(?:(?:{core}|{other})s?){{0,3}}")


@dataclass(frozen=True)
class Header:
    """A column's header, taken apart by `parse`."""

    text: str  # Folded.
    # The spellings that are looked up among the whole names, in order: mainly its words joined up,
    # then what stands in brackets, and then those without a plural s.
    keys: tuple[str, ...]
    words: tuple[str, ...]  # Without the unit, and without what stands in brackets.
    unit: Unit | None
    form: str  # "h:mm" or "mm:ss", if it says how a cell such as 45:00 is meant.
    strange: str  # What stands in brackets and is not understood.

    @property
    def seconds(self) -> Fraction | None:
        """The length of its unit, if that is one of time."""
        return self.unit.size if self.unit and self.unit.measure == "time" else None

    @property
    def measure(self) -> str:
        return self.unit.measure if self.unit else ""

    @property
    def is_extent(self) -> bool:
        """Whether it is a length, an area or a volume. The m in "Length (m)" is no minute."""
        is_metres = self.unit == SYMBOLS["m"] and "min" not in self.text and self.about("extent")
        return is_metres or self.measure == "extent"

    @property
    def progress(self) -> str:
        """The field of an order's progress that it names, such as the status, or no text."""
        return self.whole("progress").field

    @property
    def core(self) -> str:
        """Its words joined up, without those such as "of" that only connect them."""
        return "".join(word for word in self.words if word not in LISTS["glue"])

    @property
    def is_rate(self) -> bool:
        """Whether its unit is what the amount is divided by, as in "Cost per hour"."""
        divided = {*LISTS["per"]} & {*self.words}
        return bool(divided or _HOURLY.search(" ".join(self.words)))

    @property
    def is_utc(self) -> bool:
        return not {"utc", "gmt"}.isdisjoint((*self.words, *self.keys))

    @property
    def counts_weeks(self) -> bool:
        """Whether it is such as "Delivery week", and not such as "Due in weeks"."""
        return not {*re.split(r"[\W_]+", self.text)}.isdisjoint(TOPICS["week"])

    @property
    def ranks_from_one(self) -> bool:
        """Whether it says that 1 comes first, as in "Priority (1 = most urgent)"."""
        return bool(_FIRST.search(self.strange))

    def made_of(self, words: str, beside: str = "") -> bool:
        """Return whether it has only the list of `words`, and perhaps the list `beside`.

        Both are names of `LISTS`.
        """
        return bool(_composed(LISTS[words], LISTS[beside or words]).fullmatch(self.core))

    def about(self, *topics: str) -> bool:
        """Return whether it has a word of any of these `TOPICS`.

        A short word counts only where it stands alone. A long one may be part of a compound.
        """
        key, singulars = self.core, (word.removesuffix("s") for word in self.words)
        own = {key, "".join(self.words), *self.words, *singulars}
        return any(
            word in own or ((len(word) > 5 or not word.isascii()) and word in key)
            for topic in topics
            for word in TOPICS[topic]
        )

    def whole(self, kind: str) -> Named:
        """Return the field that has this whole header among its names. It may be none."""
        return next(filter(None, map(_whole(kind).get, self.keys)), Named())

    @lru_cache(maxsize=4096)  # noqa: B019  `parse` keeps as many headers anyway.
    def named(self, kind: str) -> str:
        """Return the field that it names, as a whole or by its words, or else no text."""
        if (whole := self.whole(kind).field) or not 1 < len(key := self.core) < 50:
            return whole
        says_time = self.about("duration") or any(word in key for word in LISTS["time"])
        is_timed = self.seconds or self.form or says_time
        if kind == "jobs" and is_timed and self.made_of("any_time"):
            return "base_time"
        for field, parts in PARTS.get(kind, {}).items():
            # "Cure" alone is no length of time, as "Cure time", "Cure (h)" and "Glühdauer" are.
            lasts = is_timed or key.endswith("dauer") or field not in ("base_time", "max_time")
            if lasts and _composed(parts["own"], parts["beside"]).fullmatch(key):
                return str(field)
        return ""


@lru_cache(maxsize=4096)
def parse(header: str) -> Header:
    """Return a header taken apart into its words, its unit and what stands in brackets."""
    # "DueDate" is two words.
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    text = folded(unicodedata.normalize("NFKC", spaced).replace("°", " ").replace("º", " "))
    words, unit = _apart_from_unit(_WORD.findall(_BRACKETS.sub(" ", text)))
    unit = unit or (SYMBOLS["h"] if _HOURLY.search(text) else None)
    keys = ["".join(words)]
    keys.append(re.sub(r"(?<=\w\w)[apdwrs][ij]$", "", keys[0]))  # "Processing time p_j"
    form = strange = ""
    for aside in map(str.strip, _BRACKETS.findall(text)):
        inside = _WORD.findall(re.sub(r"^in (?=\w)", "", aside))  # It is no inch.
        if _FORMAT.fullmatch(aside):
            if re.match(r"m\w*:s", aside):
                form = "mm:ss"
            else:
                form = "h:mm" if aside.startswith("h") else ""
            unit = unit or (SYMBOLS["h"] if aside.startswith("h:") else None)
        # In German, the T of "Dauer (T)" is for Tage, and not for tonnes.
        elif aside == "t" and "(T)" in header and keys[0].endswith(("dauer", "zeit")):
            unit = SYMBOLS["day"]
        elif not _is_letter_for("".join(inside), keys[0]):
            units = [*filter(None, map(unit_named, inside))]
            unit = unit or next(iter(units), None)
            if aside == "max":  # "Time (max)" is the max time.
                keys.insert(0, aside + keys[0])
            elif not units:
                keys.append("".join(inside))
            if _is_strange(inside, units):
                strange = aside
    keys += [key[:-1] for key in keys if len(key) > 2 and key.endswith("s")]
    return Header(text, tuple(keys), tuple(words), unit, form, strange)


def _apart_from_unit(words: list[str]) -> tuple[list[str], Unit | None]:
    """Return a header's other words, and the unit in such as "Time in min" or "Hours needed"."""
    if not words or words[-1].isdigit():
        return words, None
    last = words[-1]
    # Chinese has no space before the unit: minutes, hours or one of two words for kilograms.
    if ending := re.fullmatch("(.{2,}?)(分钟|小时|公斤|千克)", last):
        words, last = [*words[:-1], *ending.groups()], ending[2]
    if words[-2:-1] in (["of"], ["the"], ["la"], ["der"]) and words[0] not in ("number", "no"):
        return words, None  # "Day of week" and "Time of day" are no amounts.
    if len(last) > 1 or last == "h" or not last.isascii():
        unit = SYMBOLS.get(last) or (unit_named(last) if len(last) > 3 else None)
        # "Due month" and "Start hour" are no amounts, and "Heure" is a time of day.
        if unit and (unit.size or unit.measure != "time") and last not in LISTS["time"]:
            rest = words[: -2 if words[-2:-1] in (["in"], ["en"]) else -1]
            return rest or words, unit
    unit = unit_named(words[0]) if len(words[0]) > 4 else None
    if unit in (SYMBOLS["h"], SYMBOLS["min"]) and words[0] not in LISTS["time"]:
        return words[1:], unit
    return words, None


def _is_letter_for(aside: str, key: str) -> bool:
    """Return whether a letter in brackets is the textbook's for the field, as in "Size (s)".

    The d of a due date never counts as that, as it may mean days.
    """
    by_letter, field = (_whole("jobs").get(word, Named()).field for word in (aside, key))
    if aside == "t":
        return field in ("base_time", "due", "release", "max_time")
    return bool(re.fullmatch("(?!d$)[a-z][ij]?", aside) and field and field == by_letter)


def _is_strange(inside: list[str], units: list[Unit]) -> bool:
    """Return whether the words in a header's brackets are neither a plain unit nor a remark."""
    if units:  # As in "min/piece", "10 min" or "months".
        others = [w for w in inside if not unit_named(w) and w not in LISTS["glue"]]
        vague = units[0] == Unit("time") or len({*units}) > 1
        return vague or any(w == "unit" or w not in LISTS["remarks"] for w in others)
    known = {*LISTS["remarks"], *_whole("jobs"), *_whole("forbidden")}
    known.update(*(words for both in PARTS["jobs"].values() for words in both.values()))
    if inside[:1] in (["column"], ["row"]) or "".join(inside) in known:
        return False
    return any(w not in known and w.removesuffix("s") not in known for w in inside if w.isalpha())
