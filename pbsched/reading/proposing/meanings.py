"""Proposes what the rows stand for, and doubts the used columns that may mean something else."""

import re
from collections.abc import Iterable
from statistics import median_low

from pbsched.cells.text import plain_name, tidy
from pbsched.errors import counted, listed, quoted
from pbsched.reading.columns import PROGRESS, WEEKDAYS, is_total
from pbsched.reading.options import Answer, accept
from pbsched.reading.profile import Profile
from pbsched.reading.proposing import headers
from pbsched.reading.proposing.evidence import Proposal
from pbsched.reading.proposing.looks import DATED
from pbsched.reading.proposing.words import LISTS

_HEAVY = 50  # A typical weight above this is more like kilograms than like importance.
_LONG_STOP = 10  # A stop of this many hours, with no unit given, may well be in minutes.
_APART = Answer("They are jobs apart", "repeats", "apart")


def of_jobs(found: Proposal, known: Profile) -> None:
    """Choose what blank names and repeated rows mean, and doubt weights and twin spellings."""
    options = found.options
    found.choices["blank_names"] = options.blank_names or known.blank_names
    found.choices["repeats"] = options.repeats or known.repeats
    if found.table.is_known:
        return
    if (key := found.key()) is not None and not found.is_key(key):
        _blanks_and_repeats(found, key)
    for k in found.places("weight", "rank"):
        if k not in found.decided:
            _doubt_weights(found, k)
    for k in found.places("family", "ovens"):
        first = dict[str, str]()
        twins = [t for t in found.values(k) if tidy(first.setdefault(plain_name(t), t)) != tidy(t)]
        if twins and not options.match_case:
            pairs = listed((f"{quoted(t)} as {quoted(first[plain_name(t)])}" for t in twins), 3)
            answers = accept(found.name(k)), Answer("Keep them apart", "match_case", True)
            found.doubt(k, f"has one name in two spellings, and reads {pairs}.", *answers)


def _blanks_and_repeats(found: Proposal, key: int) -> None:
    """Propose what blank names and repeated names in the `key` column mean, with doubts."""
    options, step = found.options, found.place("step")
    passing = PROGRESS.keys() - {"line"}
    used = [k for k, c in enumerate(found.columns) if c.field and c.field not in passing]
    rest = [found.texts(k) for k in used if k != key]
    rows = [row for row in zip(found.texts(key), *rest, strict=True) if any(row)]
    if rows and is_total(found.texts(0)[-1]):
        rows.pop()
    blanks = sum(not row[0] for row in rows)
    if blanks and blanks < len(rows) and not options.blank_names:
        goes_on = bool(rows[0][0]) and (step is not None or blanks > max(len(rows) / 5, 1))
        found.choices["blank_names"] = "above" if goes_on else "new"
        above, new = "They go on from the row above", "They are jobs of their own"
        answers = Answer(above, "blank_names", "above"), Answer(new, "blank_names", "new")
        text = f"is empty in {counted(blanks, 'row')}. {above if goes_on else new}, it seems."
        found.doubt(key, text, *answers)
    if options.repeats:
        return
    if blanks and found.choices["blank_names"] == "above":
        found.choices["repeats"] = "steps"
    named = [row for row in rows if row[0]]
    if copies := len(named) - len({*named}):
        # Rows that name different parts are more likely lines of one order.
        parts = (
            k for k in found.weighed if found.header(k).made_of(LISTS["listed"], LISTS["labels"])
        )
        are_lines = _varies_by_name(found, key, parts)
        found.choices["repeats"] = "apart" if are_lines else "once"
        text = f"has {counted(copies, 'row')} like an earlier one in all that is used."
        text += f" It is read as {'jobs apart' if are_lines else 'one job'}."
        found.doubt(key, text, Answer("They are one job", "repeats", "once"), _APART)
    elif step is None:
        treatment = found.places("family", "ovens")
        if not blanks and found.is_open("line") and _varies_by_name(found, key, treatment):
            found.choices["repeats"] = "steps"
            text = "has rows of one name with other recipes or ovens, which may be its steps."
            found.doubt(key, text, Answer("They are steps", "repeats", "steps"), _APART)
    else:
        pairs = [pair for pair in zip(found.texts(key), found.texts(step), strict=True) if pair[0]]
        if len({*pairs}) < len(pairs):
            text = "has one number twice in an order. Such steps run side by side."
            found.doubt(step, text)


def _varies_by_name(found: Proposal, key: int, others: Iterable[int]) -> bool:
    """Return whether two rows with one text in the `key` column differ in these other columns."""
    names = found.texts(key)
    return len({*zip(names, *map(found.texts, others), strict=True)}) > len({*names})


def _numbers(texts: list[str]) -> list[float]:
    """Return the number with which each text begins, or 0 if it begins with none."""
    starts = (re.match(r"\d{1,15}([.,]\d{1,15})?", text) for text in texts)
    return [float(start[0].replace(",", ".")) if start else 0.0 for start in starts]


def _doubt_weights(found: Proposal, k: int) -> None:
    """Doubt a column of weights that may rank from 1 as the most urgent, or may be masses."""
    header, field = found.header(k), found.columns[k].field
    if header.about("priority") and found.look(k) == "number" and len(found.values(k)) > 1:
        text = (
            f"is read so that a {'smaller' if field == 'rank' else 'larger'} number is more urgent."
        )
        ways = ("Smaller is more urgent", "rank"), ("Larger is more urgent", "weight")
        found.doubt(k, text, *(found.use(label, field, k) for label, field in ways))
    elif (
        header.about("weight")
        and found.is_open("size")
        and "tard" not in header.core
        and (header.strange or median_low(_numbers(found.values(k)) or [0]) > _HEAVY)
    ):
        ways = ("It is the size", "size"), ("It is importance", "weight")
        answers = (found.use(label, field, k) for label, field in ways)
        found.doubt(k, "is read as importance, but may be a mass.", *answers)


def _title_about(found: Proposal, topic: str) -> str:
    """Return the sheet's name or the first header that is about this topic, if any is."""
    titles = [found.table.profile.sheet, *(found.titles[k] for k in found.weighed)]
    return next((title for title in titles if headers.parse(title).about(topic)), "")


def of_stops(found: Proposal) -> None:
    """Doubt stops that may be shifts, may fall daily, or may be in another unit."""
    if (k := found.place("start")) is None:
        return
    start, calendar = found.name(k), found.shop.calendar
    sign = _title_about(found, "shift") or _title_about(found, "working")
    if _title_about(found, "stop") or not found.is_open("counts"):
        sign = ""
    if found.look(k) == "clock":
        sign = next((found.name(j) for j in found.weighed if found.names_days(j)), sign)
    if sign and k not in found.decided:
        text = (
            f"may begin shifts, as {quoted(sign)} suggests. Give those as opening hours (--hours)."
        )
        found.doubt(k, text, accept(sign, "The oven is closed then"), blocks=True)
    is_undated = calendar.origin and found.look(k) == "clock" and found.place("every") is None
    if is_undated and not (found.options.daily or found.options.accepts(start)):
        found.choices["daily"] = True
        answers = Answer("That is right", "daily", True), accept(start, "They fall only once")
        found.doubt(k, "has times of day and no dates, so the stops may fall every day.", *answers)
    if (j := found.place("length")) is not None and found.look(k) in DATED:
        is_bare = found.look(j) == "number" and not found.columns[j].has_unit
        if is_bare and calendar.unit != "minute" and max(_numbers(found.values(j))) >= _LONG_STOP:
            unit = f"{calendar.unit}s"
            found.ask_unit(j, f"names no unit, so it is read as {unit}.", "minutes", unit)
    if (j := found.place("label")) is not None and j not in found.decided:
        labels = [*dict.fromkeys(found.texts(j))][:500]
        # A calendar may list every day, and name only the holidays.
        is_calendar = found.header(j).about("holiday") and any(labels)
        if odd := [label for label in labels if _is_work(label) or (is_calendar and not label)]:
            header, rest = found.name(j), [label for label in labels if label not in odd]
            answers = (
                Answer("Leave them out", "only", {header: rest}),
                accept(header, "They are stops"),
            )
            found.doubt(j, f"has {listed(map(quoted, odd))}, which may be no stops.", *answers)


def _is_work(label: str) -> bool:
    """Return whether a stop's label says that it was called off, or that the oven was at work."""
    said = headers.parse(label)
    return said.about("disabled") or (said.about("working") and not said.about("stop"))


def of_hours(found: Proposal) -> None:
    """Doubt a table with no hour past twelve, which may mean 17:00 by the 5 in "9 to 5"."""
    j, k = found.place("from"), found.place("to")
    if j is None or k is None or {found.look(j), found.look(k)} - {"number", "clock"}:
        return
    if found.look(j) == "number" and all(map(found.is_open, ("days", *WEEKDAYS))):
        found.doubt(j, "is read as hours of the day, on all seven days.")
    texts = found.texts(j), found.texts(k)
    pairs = [*zip(*map(_numbers, texts), strict=True)]
    is_marked = re.search("(?i)[ap]\\.? ?m|[^\0-\x7f]", "".join(texts[1]))
    if not is_marked and max(map(max, pairs)) < 13 and any(1 <= b < int(a) for a, b in pairs):
        text = "ends a shift on the next day. If it means the afternoon, add PM to it."
        found.doubt(k, text)
