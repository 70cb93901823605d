"""Questions about the columns that are used, but may mean something else."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from statistics import median_low

from pbsched.cells.text import text_of
from pbsched.errors import listed, quoted
from pbsched.model import Calendar
from pbsched.model.times.calendar import SECONDS
from pbsched.reading.asking.answers import all_but, in_unit, use_as
from pbsched.reading.columns import headers
from pbsched.reading.columns.deciding import GUESSED
from pbsched.reading.columns.looks import DATED
from pbsched.reading.options import MISREAD, Question, accept, use
from pbsched.reading.tables import Table

_YEAR = 365 * 86400
_LONG_STOP, _MOST_LABELS = 10, 500
_HEAVY = 50  # A typical weight above this is more like kilograms than like importance.


def blocking(table: Table) -> list[Question]:
    """Where no reading is plausible until there is an answer."""
    return [*_shifts_as_stops(table), *(q for q, blocks in _units(table) if blocks)]


def questions(table: Table, calendar: Calendar) -> Iterator[Question]:
    yield from (question for question, blocks in _units(table) if not blocks)
    if table.kind == "forbidden" and calendar.origin:
        yield from _undated(table, table.mapping["start"])
        yield from _long_stops(table, calendar)
    if table.kind == "forbidden" and table.titles and "label" in table.mapping:
        yield from _no_stops(table, table.mapping["label"])
    yield from _unconverted(table)
    if table.kind == "jobs":
        asks = {"base_time": _guess, "weight": _weight, "rank": _weight, "due": _lead}
        for name, ask in asks.items():
            k = table.mapping.get(name)
            if k is not None and name not in table.chosen and not table.accepts(k):
                yield from ask(table, k)


def _units(table: Table) -> Iterator[tuple[Question, bool]]:
    """What stands in a time's brackets and is not understood, and whether no unit is left."""
    for name, field in table.fields.items():
        k = table.mapping[name]
        header, title = table.evidence.header(k), table.headers[k]
        timed = field.is_moment or field.kind == "length"
        if not (timed and header.strange) or title in table.stated or table.accepts(k):
            continue
        if table.evidence.look(k) != "number":
            continue
        answers = in_unit(title, "minutes", "hours", "days")
        what = f"The column {quoted(title)} has the unit {quoted(header.strange)}"
        if header.seconds:
            unit = next((n for n, s in SECONDS.items() if s == header.seconds), "unit of time")
            text = f"{what}, which was read as a plain {unit}, for the whole row."
            yield Question(title, text, [accept(title, "That is right"), *answers]), False
        elif len(header.strange.split()) > 2:
            text = f"The column {quoted(title)} names no known unit, so it was not converted."
            yield Question(title, text, answers), False
        else:
            text = f"{what}, which is not understood. Its length may also be given, as in '8 h'."
            yield Question(title, text, answers), True


def _shifts_as_stops(table: Table) -> Iterator[Question]:
    """A log of stops may say in which shift each fell, but then it speaks of stops too."""
    if table.kind != "forbidden" or "start" in table.chosen or table.speaks_of("stop"):
        return
    signs = table.titles_about("shift") + table.titles_about("working")
    if signs and "Counts" not in table.aiding.values() and not table.options.accepts(signs[0]):
        text = (
            f"{quoted(signs[0])} makes this look like a table of shifts, in which the oven "
            "works, and not of stops. Give it as the opening hours (--hours)."
        )
        yield Question(signs[0], text, [accept(signs[0], "The oven is closed then")])


def _undated(table: Table, k: int) -> Iterator[Question]:
    if table.evidence.look(k) == "clock" and "every" not in table.mapping and not table.accepts(k):
        title = table.headers[k]
        text = (
            f"The column {quoted(title)} has times of day and no date, so each stop falls once, on "
            "the origin's day. To repeat it, add a column 'every', or give opening hours (--hours)."
        )
        yield Question(title, text, [accept(title, "That is right")])


def _long_stops(table: Table, calendar: Calendar) -> Iterator[Question]:
    """A log of stops with dates mostly counts minutes, whatever the plan counts."""
    if not (title := table.bare_numbers("length")) or table.look_of("start") not in DATED:
        return
    longest = max(_whole_parts(table, table.mapping["length"]), default=0)
    if calendar.unit != "minute" and longest >= _LONG_STOP:
        text = (
            f"The column {quoted(title)} names no unit, so {longest} was read as {calendar.unit}s."
        )
        yield Question(title, text, in_unit(title, "minutes", f"{calendar.unit}s"), MISREAD)


def _no_stops(table: Table, k: int) -> Iterator[Question]:
    """A log may list the times of work too, and a calendar every day beside the holidays."""

    def is_work(label: str) -> bool:
        said = headers.parse(label)
        works = said.about("working") or said.about("disabled") or said.about("producing")
        return works and (said.about("disabled") or not said.about("stop"))

    title, labels = table.headers[k], [*dict.fromkeys(map(text_of, table.column(k)))]
    odd = [*filter(is_work, labels[:_MOST_LABELS])]
    odd += [""] * ("" in labels[1:] + labels[:-1] and table.evidence.header(k).about("holiday"))
    if odd and k not in table.narrowed and not table.accepts(k):
        text = (
            f"The rows whose {quoted(title)} is {listed(quoted(w) if w else 'empty' for w in odd)}"
        )
        answers = [all_but(table, k, odd), accept(title, "They are stops")]
        yield Question(title, f"{text} close the oven like the others.", answers)


def _unconverted(table: Table) -> Iterator[Question]:
    """Only a date with its time in one cell is converted from UTC."""
    for name, k in table.mapping.items():
        if table.evidence.header(k).is_utc and table.look_of(name) == "clock":
            title = table.headers[k]
            text = f"The column {quoted(title)} was read as the local time of day, and not as UTC."
            if not table.accepts(k):
                yield Question(title, text, [accept(title, "That is right")])


def _whole_parts(table: Table, k: int) -> list[int]:
    digits = (re.match(r"\d*", text_of(cell)) for cell in table.evidence.sample(k))
    return [int(found[0][:15]) for found in digits if found and found[0]]


def _guess(table: Table, k: int) -> Iterator[Question]:
    title, evidence = table.headers[k], table.evidence
    extents = sum(evidence.header(j).about("extent") for j in evidence.weighed)
    spatial = extents > 1 and evidence.header(k).about("extent") and title not in table.units
    if spatial or table.ranks.get("base_time") == GUESSED:
        text = f"The column {quoted(title)} was read as the base time, for want of a plainer one."
        yield Question(title, text, use_as(table, k, "base_time"))


def _weight(table: Table, k: int) -> Iterator[Question]:
    """A priority of 1 may be the most urgent or the least, and a weight may be kilograms."""
    title, header = table.headers[k], table.evidence.header(k)
    if header.about("priority") and table.values_in(k)[1:]:
        more = "smaller" if "rank" in table.mapping else "larger"
        yield Question(
            title,
            f"The column {quoted(title)} was read so that a {more} number counts for more.",
            [use("Smaller is more urgent", rank=title), use("Larger is more urgent", weight=title)],
        )
    if "size" in table.mapping or not header.about("weight") or "tard" in header.core:
        return
    numbers = _whole_parts(table, k)
    if header.strange or (numbers and median_low(numbers) > _HEAVY):
        text = f"The column {quoted(title)} was read as importance, but it may be a mass."
        yield Question(
            title, text, [*use_as(table, k, "size"), use("It is importance", weight=title)]
        )


def _lead(table: Table, k: int) -> Iterator[Question]:
    """Numbers for due dates, in a table that has real dates too."""
    evidence, title = table.evidence, table.headers[k]
    dated = [j for j in evidence.weighed if evidence.look(j) in DATED]
    if evidence.look(k) in ("number", "length") and dated:
        since = table.headers[table.mapping.get("release", dated[0])]
        yield Question(
            title,
            f"The column {quoted(title)} was counted from the plan's origin, but it may count "
            f"from {quoted(since)}.",
            [
                use(f"Count from {quoted(since)}", release=since, lead_time=title),
                use("Count from the origin", due=title),
            ],
        )


def far_dates(
    table: Table, calendar: Calendar, seen: Mapping[str, Mapping[Fraction, str]]
) -> Iterator[Question]:
    """`seen` has each column's points in time, with their cells. Stops may be listed for years."""
    year = _YEAR / SECONDS[calendar.unit]
    every = [abs(float(when)) for moments in seen.values() for when in moments]
    if calendar.origin is None or not every:
        return
    limit = min(max(0.8 * year, 8 * median_low(every)), 2 * year)
    for name, moments in seen.items():
        if not moments or table.accepts(k := table.mapping[name]):
            continue
        title, when = table.headers[k], max(moments, key=lambda when: abs(float(when)))
        if abs(when) > (limit if table.kind == "jobs" else 10 * year):
            side = "after" if when > 0 else "before"
            text = (
                f"The column {quoted(title)} has {quoted(moments[when])}, which is "
                f"{abs(when) / year:,.1f} years {side} the origin. Check both."
            )
            if not table.options.accepts(moments[when]):
                yield Question(title, text, [accept(moments[when], "It is right")])
