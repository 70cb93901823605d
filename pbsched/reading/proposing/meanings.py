"""Proposes what the rows stand for, and doubts the used columns that may mean something else."""

import re
from collections.abc import Iterable
from statistics import median_low

from pbsched.cells.text import plain_name, tidy
from pbsched.errors import counted, listed, quoted
from pbsched.reading.columns import PASSING, WEEKDAYS, is_total
from pbsched.reading.options import Answer, accept
from pbsched.reading.proposing import headers
from pbsched.reading.proposing.evidence import Candidate, Proposal

_HEAVY = 50  # A typical weight above this is more like kilograms than like importance.
_LONG_STOP = 10  # A stop of this many hours, with no unit given, may well be in minutes.
_APART = Answer("They are jobs apart", "repeats", "apart")
_ABOVE = Answer("They go on from the row above", "blank_names", "above")
_NEW = Answer("They are jobs of their own", "blank_names", "new")


def of_jobs(found: Proposal) -> None:
    """Choose what blank names and repeated rows mean, and doubt weights and twin spellings."""
    options, profile = found.options, found.profile
    profile.blank_names = options.blank_names or profile.blank_names
    profile.repeats = options.repeats or profile.repeats
    if found.table.is_known:
        return
    if (key := found.key()) and not key.is_key:
        _blanks_and_repeats(found, key)
    for column in found.columns_of("weight", "rank"):
        if not column.is_decided:
            _doubt_weights(found, column)
    for column in found.columns_of("family", "ovens"):
        first, twins = dict[str, str](), []
        for text in column.values:
            if tidy(earlier := first.setdefault(plain_name(text), text)) != tidy(text):
                twins.append(f"{quoted(text)} as {quoted(earlier)}")
        if twins and not options.match_case:
            answers = accept(column.header), Answer("Keep them apart", "match_case", True)
            column.doubt(f"has one name in two spellings, and reads {listed(twins, 3)}.", *answers)


def _blanks_and_repeats(found: Proposal, key: Candidate) -> None:
    """Propose what blank names and repeated names in the `key` column mean, with doubts."""
    options, profile, step = found.options, found.profile, found.column_of("step")
    used = (each.texts for each in found.columns if each.field not in ("", *PASSING))
    # Each row is its name, and then its cells in the used columns.
    rows = [*filter(any, zip(key.texts, *used, strict=True))]
    if rows and is_total(found.columns[0].texts[-1]):
        rows.pop()
    named = [row for row in rows if row[0]]
    blanks = len(rows) - len(named)
    if blanks and named and not options.blank_names:
        # Blank names go on from above if the rows are numbered steps, or if over a fifth are blank.
        goes_on = rows[0][0] and (step or blanks > max(len(rows) / 5, 1))
        likely = _ABOVE if goes_on else _NEW
        profile.blank_names = likely.value
        key.doubt(f"is empty in {counted(blanks, 'row')}. {likely.label}, it seems.", _ABOVE, _NEW)
    if options.repeats:
        return
    if blanks and profile.blank_names == "above":
        profile.repeats = "steps"
    if copies := len(named) - len({*named}):
        # Rows that name different parts are more likely lines of one order.
        parts = (each for each in found.weighed if each.title.made_of("listed", "labels"))
        are_lines = _varies_by_name(key, parts)
        profile.repeats = "apart" if are_lines else "once"
        text = f"has {counted(copies, 'row')} like an earlier one in all that is used."
        text += f" It is read as {'jobs apart' if are_lines else 'one job'}."
        key.doubt(text, Answer("They are one job", "repeats", "once"), _APART)
    elif step:
        pairs = [pair for pair in zip(key.texts, step.texts, strict=True) if pair[0]]
        if len({*pairs}) < len(pairs):
            step.doubt("has one number twice in an order. Such steps run side by side.")
    elif (
        not blanks
        and found.is_open("line")
        and _varies_by_name(key, found.columns_of("family", "ovens"))
    ):
        profile.repeats = "steps"
        text = "has rows of one name with other recipes or ovens, which may be its steps."
        key.doubt(text, Answer("They are steps", "repeats", "steps"), _APART)


def _varies_by_name(key: Candidate, others: Iterable[Candidate]) -> bool:
    """Return whether two rows with one text in the `key` column differ in these other columns."""
    return len({*zip(key.texts, *(each.texts for each in others), strict=True)}) > len({*key.texts})


def _numbers(texts: list[str]) -> list[float]:
    """Return the number with which each text begins, or 0 if it begins with none."""
    starts = (re.match(r"\d{1,15}([.,]\d{1,15})?", text) for text in texts)
    return [float(start[0].replace(",", ".")) if start else 0.0 for start in starts]


def _doubt_weights(found: Proposal, column: Candidate) -> None:
    """Doubt a column of weights that may rank from 1 as the most urgent, or may be masses."""
    title = column.title
    if title.about("priority") and column.look == "number" and len(column.values) > 1:
        urgent = "smaller" if column.field == "rank" else "larger"
        column.doubt(
            f"is read so that a {urgent} number is more urgent.",
            column.use("Smaller is more urgent", "rank"),
            column.use("Larger is more urgent", "weight"),
        )
    elif (
        title.about("weight")
        and found.is_open("size")
        # A "Tardiness weight" is plainly importance.
        and "tard" not in title.core
        and (title.strange or median_low(_numbers(column.values) or [0]) > _HEAVY)
    ):
        column.doubt(
            "is read as importance, but may be a mass.",
            column.use("It is the size", "size"),
            column.use("It is importance", "weight"),
        )


def title_about(found: Proposal, topic: str) -> str:
    """Return the sheet's name or the first header that is about this topic, if any is."""
    titles = [found.profile.sheet, *(column.written for column in found.weighed)]
    return next((title for title in titles if headers.parse(title).about(topic)), "")


def of_stops(found: Proposal) -> None:
    """Doubt stops that may be shifts, may fall daily, or may be in another unit."""
    start, length, label = map(found.column_of, ("start", "length", "label"))
    calendar = found.shop.calendar
    if not start:
        return
    # The `sign` is a title that suggests that the rows are times of work, and not stops.
    sign = title_about(found, "shift") or title_about(found, "working")
    if title_about(found, "stop") or not found.is_open("counts"):
        sign = ""
    if start.look == "clock":
        sign = next((each.header for each in found.weighed if each.names_days), sign)
    if sign and not start.is_decided:
        text = (
            f"may begin shifts, as {quoted(sign)} suggests. Give those as opening hours (--hours)."
        )
        start.doubt(text, accept(sign, "The oven is closed then"), blocks=True)
    found.profile.daily = found.options.daily
    is_undated = calendar.origin and start.look == "clock" and not found.column_of("every")
    if is_undated and not (found.options.daily or found.options.accepts(start.header)):
        found.profile.daily = True
        start.doubt(
            "has times of day and no dates, so the stops may fall every day.",
            Answer("That is right", "daily", True),
            accept(start.header, "They fall only once"),
        )
    if length and start.is_dated and length.look == "number" and not length.has_unit:
        unit = f"{calendar.unit}s"
        if unit != "minutes" and max(_numbers(length.values)) >= _LONG_STOP:
            length.ask_unit(f"names no unit, so it is read as {unit}.", "minutes", unit)
    if label and not label.is_decided:
        _doubt_labels(label)


def _doubt_labels(column: Candidate) -> None:
    """Doubt the stops whose labels say that they were called off, or that the oven was at work."""
    labels, odd = [*dict.fromkeys(column.texts)][:500], []
    for label in labels:
        said = headers.parse(label)
        is_work = said.about("disabled") or (said.about("working") and not said.about("stop"))
        # A calendar may list every day, and name only the holidays.
        if is_work or (not label and column.values and column.title.about("holiday")):
            odd.append(label)
    if odd:
        rest = [label for label in labels if label not in odd]
        column.doubt(
            f"has {listed(map(quoted, odd))}, which may be no stops.",
            Answer("Leave them out", "only", {column.header: rest}),
            accept(column.header, "They are stops"),
        )


def of_hours(found: Proposal) -> None:
    """Doubt a table with no hour past twelve, which may mean 17:00 by the 5 in "9 to 5"."""
    start, end = found.column_of("from"), found.column_of("to")
    if not (start and end) or {start.look, end.look} - {"number", "clock"}:
        return
    if start.look == "number" and all(map(found.is_open, ("days", *WEEKDAYS))):
        start.doubt("is read as hours of the day, on all seven days.")
    pairs = [*zip(_numbers(start.texts), _numbers(end.texts), strict=True)]
    # An end with AM or PM, or with a word in another script that may mean that, leaves no doubt.
    is_marked = re.search("(?i)[ap]\\.? ?m|[^\0-\x7f]", "".join(end.texts))
    if not is_marked and max(map(max, pairs)) < 13 and any(1 <= b < int(a) for a, b in pairs):
        end.doubt("ends a shift on the next day. If it means the afternoon, add PM to it.")


# The last step of a proposal, for those kinds of table that have one.
BY_KIND = {"jobs": of_jobs, "forbidden": of_stops, "hours": of_hours}
