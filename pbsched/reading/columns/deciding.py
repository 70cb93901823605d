"""Which column holds which field. A header proposes, and the rest of the evidence decides."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field

from pbsched.cells import week
from pbsched.cells.text import Cell, text_of
from pbsched.cells.units import SYMBOLS
from pbsched.reading.columns import headers, looks, names
from pbsched.reading.columns.headers import COMPOSED, Header, Named
from pbsched.reading.columns.looks import DATED, Look

MOST_WEIGHED = 500  # Columns. Those further right are matched by their whole names only.
GUESSED = 900  # The rank of a column whose header names no field.
# For each date that may have its time of day in a second column, that column's field.
CLOCKS = {name: f"{name}_clock" for name in ("due", "release", "start", "end")}
_CLOCKED = {"jobs": ("due", "release"), "forbidden": ("start", "end"), "locked": ("start",)}
_ENDS = {"forbidden": ("start", "end"), "hours": ("from", "to")}
_LENGTHS = ("base_time", "max_time", "length", "every", "time", "min_wait", "max_wait")
TIMES = (*_LENGTHS, *CLOCKS)


@dataclass
class Evidence:
    """A table's headers as written, and a way to its cells."""

    kind: str
    titles: Sequence[str]
    cells: Callable[[int], Iterable[Cell]]
    _looks: dict[int, Look] = field(default_factory=dict)

    @property
    def weighed(self) -> range:
        return range(min(len(self.titles), MOST_WEIGHED))

    def header(self, k: int) -> Header:
        return headers.parse(self.titles[k])

    def sample(self, k: int) -> list[Cell]:
        return looks.sample(self.cells(k))

    def look(self, k: int) -> Look:
        if k not in self._looks:
            look = looks.of_column(self.cells(k))
            self._looks[k] = "date" if look == "number" and self._lost_format(k) else look
        return self._looks[k]

    def _lost_format(self, k: int) -> bool:
        """Whether it has a spreadsheet's counts of days, under a header that speaks of dates."""
        counts = (re.fullmatch(r"[45][0-9]{4}", text_of(cell)) for cell in self.sample(k))
        return self.header(k).about("date") and all(counts)

    def is_mass(self, k: int) -> bool:
        return self.header(k).measure == "mass" or self.look(k) == "mass"

    def is_extent(self, k: int) -> bool:
        """Whether it is a length in space. The m in "Length (m)" is no minute."""
        header = self.header(k)
        metres = header.unit == SYMBOLS["m"] and "min" not in self.titles[k].lower()
        return header.measure in ("length", "space") or (
            metres and self.kind == "jobs" and header.about("extent")
        )

    def is_width(self, k: int) -> bool:
        """Whether it is a w beside an l."""
        beside = (self.header(j).keys[0] for j in (k - 1, k + 1) if 0 <= j < len(self.titles))
        own = self.header(k).keys[0]
        return own in ("w", "wj", "wi") and "l" + own[1:] in beside

    def proposal(self, k: int) -> Named | None:
        """The field that this column could hold, and how surely."""
        header = self.header(k)
        if k >= MOST_WEIGHED:
            return header.whole(self.kind)
        named = header.named(self.kind)
        if self.kind == "jobs" and (not named or header.about("weight")) and self.is_mass(k):
            fits = self.look(k) != "text" and not header.named("ovens")
            return Named(COMPOSED + 50 * (not header.about("weight")), "size") if fits else None
        if not named or self._rules_out(k, named):
            return None
        if named.field == "weight" and header.about("priority") and header.ranks_from_one:
            return Named(named.rank, "rank")
        return Named(named.rank + self._doubt(k, named.field), named.field)

    def _rules_out(self, k: int, named: Named) -> bool:
        name = named.field
        if name in TIMES and (self.is_mass(k) or self.is_extent(k)):
            return True
        if name == "label":
            return self.is_flag(k) and self.header(k).about("holiday")
        if name in ("weight", "size", "space"):
            return self.look(k) == "text" or (name == "weight" and self.is_width(k))
        # Under a whole name, a cell that does not fit is a mistake, and is refused where it stands.
        return named.rank == COMPOSED and self._clashes(k, name)

    def _clashes(self, k: int, name: str) -> bool:
        return name in TIMES and self.look(k) in ("text", *(DATED if name in _LENGTHS else ()))

    def _doubt(self, k: int, name: str) -> int:
        """What puts a column behind the others that could hold the field."""
        header = self.header(k)
        vague = name == "base_time" and header.about("extent") and not header.seconds
        if vague or (name == "size" and self.is_extent(k)):
            return 300
        if name in _LENGTHS and self.is_time_of_day(k) and k and self.look(k - 1) == "date":
            return 300
        if name == "base_time" and self.is_zero(k):  # Such as the time that is booked so far.
            return 400
        return 500 * (name in TIMES and (self._clashes(k, name) or not self.look(k)))

    def is_zero(self, k: int) -> bool:
        return all(re.fullmatch("[0.,:]*", text_of(cell)) for cell in self.cells(k))

    def is_time_of_day(self, k: int) -> bool:
        """Whether it holds times of day, under a header that says no more than that."""
        plain = not self.titles[k] or self.header(k).made_of(names.TIME)
        return plain and self.look(k) == "clock"

    def is_day(self, k: int) -> bool:
        """Whether it holds dates, under a header that says no more than that."""
        return self.look(k) in DATED and self.header(k).made_of(names.DATE)

    def may_be_clocks(self, k: int) -> bool:
        """Whether it holds times of day, though perhaps as 8, 8.30 or 0830."""
        if self.look(k) != "number":
            return self.look(k) == "clock"
        return all(week.since_midnight(cell) is not None for cell in self.sample(k))

    def names_days(self, k: int) -> bool:
        return self.look(k) == "text" and all(map(looks.names_days, self.sample(k)))

    def is_flag(self, k: int) -> bool:
        """Whether it holds nothing but yes and no, in any spelling."""
        return bool(self.look(k)) and all(map(looks.is_flag, self.sample(k)))

    def names_ovens(self, k: int) -> bool:
        cells = (headers.parse(text_of(cell)) for cell in self.sample(k)[:20])
        return self.look(k) == "text" and all(cell.about("machine") for cell in cells)


def decide(evidence: Evidence) -> dict[str, tuple[int, int]]:
    """For each field that has a column, its rank and that column."""
    every = ((evidence.proposal(k), k) for k in range(len(evidence.titles)))
    ranked = sorted(((named, k) for named, k in every if named), reverse=True)
    found = {named.field: (named.rank, k) for named, k in ranked}
    free = [k for k in evidence.weighed if k not in {k for _, k in found.values()}]
    ends = _ENDS.get(evidence.kind, ())
    if evidence.kind == "hours":
        pauses = [k for k in free if any(map(evidence.header(k).about, ("break", "stop")))]
        found |= _two_ends(evidence, pauses, ("break_from", "break_to"))
        free = [k for k in free if k not in pauses]
    if ends and found.keys().isdisjoint(ends):
        found |= _two_ends(evidence, free, ends)
    if evidence.kind == "hours" and "days" not in found:
        name, able = (
            "days",
            [k for k in free if evidence.look(k) == "date" or evidence.names_days(k)],
        )
    elif evidence.kind == "jobs" and "base_time" not in found:
        name, able = "base_time", [k for k in free if _lasts(evidence, k)]
    elif evidence.kind == "forbidden" and "start" not in found:
        name, able = "start", [k for k in free if evidence.look(k) in DATED]
    else:
        return found
    return found | ({name: (GUESSED, able[0])} if len(able) == 1 else {})


def _two_ends(
    evidence: Evidence, free: Sequence[int], fields: Sequence[str]
) -> dict[str, tuple[int, int]]:
    """Give two fields the first two columns whose headers are alike but for a start and an end."""
    starts, ends = (
        {
            (*(word for word in words if word not in own),): k
            for k in reversed(free)
            if own.intersection(words := evidence.header(k).words)
        }
        for own in map(set, map(headers.spellings, names.ENDS))
    )
    pair = min(((k, ends[rest]) for rest, k in starts.items() if rest in ends), default=())
    return {name: (COMPOSED, k) for name, k in zip(fields, pair, strict=False)}


def _lasts(evidence: Evidence, k: int) -> bool:
    header, look = evidence.header(k), evidence.look(k)
    timed = look == "length" or bool(header.seconds and look in ("number", "clock"))
    other = evidence.is_extent(k) or header.is_rate or any(map(header.about, ("waiting", "due")))
    return timed and not other


def with_clocks(
    evidence: Evidence, mapping: dict[str, int], settled: Collection[str] = ()
) -> dict[str, int]:
    """The mapping, with each date paired with a column that holds its time of day.

    The `settled` fields stay as they are.
    """
    found = dict(mapping)

    def free() -> list[int]:
        return [k for k in evidence.weighed if k not in found.values()]

    def rivals(name: str) -> list[int]:
        return [k for k in free() if (named := evidence.proposal(k)) and named.field == name]

    for name in _CLOCKED.get(evidence.kind, ()):
        if (k := found.get(name)) is None or CLOCKS[name] in (*found, *settled):
            continue
        if evidence.look(k) in DATED:
            clocks = [j for j in rivals(name) if _is_clock_for(evidence, j)]
            clocks += [j for j in free() if j == k + 1 and evidence.is_time_of_day(j)]
            if clocks and (evidence.look(k) == "date" or _all_at_midnight(evidence, k)):
                found[CLOCKS[name]] = clocks[0]
        elif _is_clock_for(evidence, k):
            days = [j for j in rivals(name) if evidence.look(j) in DATED]
            if not days and (name == "start" or (name == "due" and evidence.look(k) == "clock")):
                days = [j for j in free() if _is_day_for(evidence, j, name)]
            if len(days) == 1:
                found[name], found[CLOCKS[name]] = days[0], k
            elif name == "end" and "start_clock" in found:
                found["end_clock"] = found.pop("end")
    return found


def _is_clock_for(evidence: Evidence, k: int) -> bool:
    header = evidence.header(k)
    counts = evidence.kind == "jobs" and not {*header.words} & {*headers.spellings(names.TIME)}
    if evidence.look(k) == "number" and (counts or header.seconds):
        return False
    return evidence.may_be_clocks(k)


def _is_day_for(evidence: Evidence, k: int, name: str) -> bool:
    unnamed = evidence.look(k) == "date" and not evidence.proposal(k)
    return evidence.is_day(k) or (name == "start" and unnamed)


def _all_at_midnight(evidence: Evidence, k: int) -> bool:
    """As a database writes a date with no time."""
    ends = (" 00:00", "T00:00", " 00:00:00", "T00:00:00", " 0:00", " 0:00:00")
    return all(text_of(cell).endswith(ends) for cell in evidence.sample(k))
