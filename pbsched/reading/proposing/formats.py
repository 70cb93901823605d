"""Proposes each column's unit and words, the decimal mark, and the order of day and month."""

import re
from collections.abc import Iterable
from itertools import takewhile

from pbsched.cells import dates
from pbsched.cells.parsing import is_date, marks_shown
from pbsched.cells.text import Cell, plain_name
from pbsched.cells.units import symbol_of, unit_named
from pbsched.errors import counted, quoted
from pbsched.reading.columns import MASSES, WEEKDAYS
from pbsched.reading.options import Answer, accept
from pbsched.reading.profile import DATE, H_MM, MM_SS, UTC, WEEK
from pbsched.reading.proposing import leftovers, looks
from pbsched.reading.proposing.evidence import Candidate, Proposal
from pbsched.reading.rows import forms
from pbsched.reading.statuses import STATUSES, WAITING, status_of

_MOMENTS = ("moment", "deadline")
_TIMES = ("length", "lengths", *_MOMENTS)
_MOST_STATUSES = 8  # That are asked about one by one.
# A number such as 1.200 or "1,200 kg", whose mark may be decimal or may group thousands.
_TWO_WAYS = re.compile(r"([1-9]\d{0,2})([.,])(\d{3})(?: ?[^\W\d]+\.?)?")


def take_unit_columns(found: Proposal) -> None:
    """Find each column of units, such as MIN and HRS, and link the amounts that it is for to it.

    Those are the columns of numbers just on its left, or else the only one that could have such a
    unit.
    """
    for units in found.free():
        values = units.values
        # Single letters, such as H or M, count as units only under a header such as "Unit".
        if not (looks.are_units(values[:20]) and (units.title.about("unit") or values[0][1:])):
            continue
        unit = unit_named(forms.unit_word(values[0]))
        able = [
            each
            for each in found.weighed
            if unit and each.look == "number" and _measure(each) == unit.measure
        ]
        amounts = [*takewhile(able.__contains__, reversed(found.weighed[: units.index]))]
        if not amounts and len(able) == 1:
            amounts = able
        for column in reversed(amounts):
            if not column.unit:
                column.unit_from = units.header
                if not units.is_decided:
                    units.doubt(f"may give the unit of {quoted(column.header)}.")
                units.is_decided = True


def _measure(column: Candidate) -> str:
    """Return whether a column has times or masses, by its field or else by its header."""
    if column.field in MASSES or column.title.about("weight"):
        return "mass"
    return "time" if column.kind in _TIMES or column.title.about("setup", "duration") else ""


def propose(found: Proposal) -> None:
    """Give each used column its unit and its words, and the table its marks."""
    options, used = found.options, [column for column in found.weighed if column.field]
    for column in used:
        given = dict.fromkeys(options.empty, "")
        if column.field == "status":
            given |= options.status
        column.words = {**column.words, **{plain_name(word): given[word] for word in given}}
        column.words = _words(column) | column.words
        # A column that had dates in the last export may have plain numbers in this one.
        had_dates = found.table.is_known and column.unit == DATE
        if not column.has_unit or (had_dates and not _has_dates(column)):
            column.unit = _unit(found, column)
    moments = [column for column in used if column.kind in _MOMENTS]
    if found.kind == "jobs":
        _doubt_numbers_among_dates(found, moments)
    numbers = [each for each in used if each.kind in ("number", "count", *_TIMES)]
    found.profile.decimal = options.decimal or _decimal(numbers, found.profile.decimal)
    found.profile.date_order = options.date_order or _date_order(found, moments)


def _words(column: Candidate) -> dict[str, str]:
    """Return what a column's words stand for, where its field needs something else."""
    field, values = column.field, column.values
    if field in ("counts", "break"):
        return leftovers.switch_in(column)[1]
    if field == "weight" and column.look == "text":
        return {plain_name(text): leftovers.rank_of(text) or text for text in values}
    if column.table.kind == "hours" and field in ("from", "to", "hours", *WEEKDAYS):
        return {
            plain_name(t): "" for t in values if leftovers.names_a_break(t) or not t.strip("-–—")
        }
    if field != "status":
        return {}
    unknown = [t for t in values if status_of(t) is None and plain_name(t) not in column.words]
    for word in unknown[:_MOST_STATUSES]:
        answers = (Answer(f"It means {status}", "status", {word: status}) for status in STATUSES)
        rows = counted(column.texts.count(word), "row")
        column.doubt(
            f"has the unknown status {quoted(word)} in {rows}, which may be waiting.", *answers
        )
    return dict.fromkeys(map(plain_name, unknown), WAITING)


def _unit(found: Proposal, column: Candidate) -> str:
    """Return the unit or the form of a column's cells, and add a doubt if it is not plain."""
    title, field, kind = column.title, column.field, column.kind
    if field in MASSES:
        units = [title.unit, *map(looks.unit_in, column.sample)]
        return next((symbol_of(unit) for unit in units if unit and unit.measure == "mass"), "")
    if kind == "clock" and title.is_utc:
        column.doubt("is read as the local time of day, and not as UTC.")
    if kind == "clock" and found.kind == "hours":
        return _hours_of_the_day(found, column)
    if kind in _MOMENTS and _has_dates(column):
        return _form_of_dates(found, column)
    if kind in _MOMENTS and title.counts_weeks and found.shop.calendar.origin:
        column.ask_unit("may count the weeks of the year.", WEEK, "weeks")
        return WEEK
    if kind in _TIMES and title.strange and column.look == "number":
        text = f"has the unit {quoted(title.strange)}, which is not understood."
        column.ask_unit(text, "minutes", "hours", "days", blocks=not title.seconds)
    if kind not in _TIMES and field not in ("weight", "running_cost"):
        return ""
    if title.form:
        return title.form
    # Beside "Time (max)", "Time (min)" is the shortest.
    is_least = "min" in column.header and column.header.replace("min", "max") in found.table.titles
    # Where no other header names a unit, "Due date (d)" has the textbook's letter.
    is_alone = sum(bool(each.title.seconds) for each in found.weighed) == 1
    is_letter = field == "due" and "(d)" in title.text and is_alone
    if title.unit and title.seconds and not (is_least or is_letter):
        return symbol_of(title.unit)
    # A length such as 45:00 is in doubt if it would be a day or more, or if the plan is in minutes.
    least = 0 if found.shop.calendar.unit == "minute" else 24
    parts = filter(None, map(forms.TWO_PARTS.fullmatch, column.values))
    if kind == "length" and any(int(part[1]) >= least for part in parts):
        column.ask_unit("may have hours and minutes, or minutes and seconds.", H_MM, MM_SS)
        return H_MM
    return ""


def _has_dates(column: Candidate) -> bool:
    """Return whether a column has any dates, or else only a spreadsheet's counts of days."""
    are_counts = column.counts_days and not column.title.seconds
    return are_counts or any(looks.of_cell(cell) in looks.DATED for cell in column.sample)


def _form_of_dates(found: Proposal, column: Candidate) -> str:
    """Return the form of a column that has dates, and doubt any numbers among them."""
    values = (t for t in column.values if plain_name(t) not in column.words)
    others = (t for t in values if not (is_date(t) or dates.from_compact(t)))
    numbers = [t for t in others if looks.of_cell(t) in ("number", "length") or forms.is_zero(t)]
    if amounts := [t for t in numbers if not (forms.is_zero(t) or looks.is_day_count(t))]:
        text = f"has dates, and also {quoted(amounts[0])}, which is counted from the origin."
        column.doubt(text, accept(column.header), Answer("It means none", "empty", amounts[0]))
        return ""
    if numbers and forms.is_zero(numbers[0]):
        column.doubt(f"has dates, so {quoted(numbers[0])} is read as no date.")
    elif numbers:
        text = "may hold a spreadsheet's dates that have lost their format."
        column.ask_unit(text, DATE, f"{found.shop.calendar.unit}s")
    return UTC if column.title.is_utc and column.look == "stamp" else DATE


def _doubt_numbers_among_dates(found: Proposal, moments: list[Candidate]) -> None:
    """Doubt plain numbers for points in time, in a table of jobs that has dates."""
    since = next((each.header for each in (*moments, *found.weighed) if each.is_dated), None)
    for column in moments:
        is_plain = column.look in ("number", "length") and column.unit not in (WEEK, DATE)
        if not (since and is_plain) or column.is_decided:
            continue
        from_origin = column.use("It counts from the origin", column.field)
        if column.field == "due":
            text = f"is counted from the origin, but may count from {quoted(since)}."
            lead_time = Answer("It does", "columns", {"release": since, "lead_time": column.header})
            column.doubt(text, from_origin, lead_time)
        elif column.unit or found.options.accepts(column.header):
            column.doubt("is counted from the origin.", from_origin)
        else:  # Such as the number of an order's release.
            unused = found.table.choice(column.field, None, "Keep it as a detail")
            column.doubt(
                "has numbers where others have dates, so it is not used.", from_origin, unused
            )
            column.field = ""


def _hours_of_the_day(found: Proposal, column: Candidate) -> str:
    """Return the unit of a column of times of day, which may be written as numbers.

    7.50 may be ten to eight or half past seven, and 0.25 may be a quarter of the day. All such
    columns of the table are judged together, by the first of these lines that holds:

        The cells                               Unit     A doubt
        one column has a unit already           that
        all are from 0 to 1, as 0.25            days
        some cannot be minutes, as 7.75         hours
        some end in .5                          hours    yes
        some end in .1 to .4                    h:mm     yes
        some end in .25 or .50, the rest in .0  h:mm     yes
        some have other decimals, as 7.30       h:mm
        none has decimals                       none
    """
    ends = [each for each in found.weighed if each.kind == "clock"]
    if stated := [each.unit for each in ends if each.unit]:
        return stated[0]
    texts = [text for each in ends for text in each.values]
    parts = {each[2] for each in map(forms.POINTED.fullmatch, texts) if each}
    if parts and all(re.fullmatch(r"0([.,]\d+)?|1([.,]0+)?", text) for text in texts):
        return "days"
    if not all(re.fullmatch(r"[0-5]\d?", part) for part in parts):
        return "hours"
    if parts & {*"12345"} or {"25", "50"} >= parts - {"0", "00"} > set():
        text = "may have decimal hours, as 7.5 is 07:30, or hours and minutes."
        column.ask_unit(text, "hours", H_MM)
    return "hours" if "5" in parts else H_MM if parts else ""


def _decimal(numbers: list[Candidate], known: str) -> str:
    """Return the decimal mark that these columns show, or else the one `known` from earlier.

    It matters only for a number such as 1.200.
    """
    cells = [each.table.cells(each.index) for each in numbers]
    shown = marks_shown(set().union(*cells))
    if len(shown) == 1 or known:
        return shown.pop() if len(shown) == 1 else known
    for column, own in zip(numbers, cells, strict=True):
        texts = (cell.strip() for cell in own if isinstance(cell, str))
        if number := next(filter(None, map(_TWO_WAYS.fullmatch, texts)), None):
            whole, mark, rest = number.groups()
            other = "," if mark == "." else "."
            readings = {mark: f"{whole}.{rest}".rstrip("0").rstrip("."), other: whole + rest}
            # A mass of 1.200 is more likely 1200, and a time more likely 1.2.
            chosen = other if column.field in MASSES else mark
            text = f"has {quoted(number[0])}, which may be {' or '.join(readings.values())}."
            answers = (Answer(f"It is {value}", "decimal", own) for own, value in readings.items())
            column.doubt(f"{text} It is read as {readings[chosen]}.", *answers)
            return chosen
    return ""


def order_shown(cells: Iterable[Cell]) -> str:
    """Return "day" or "month", if these dates show beyond doubt which of them is first."""
    texts = (cell.strip() for cell in cells if isinstance(cell, str) and not cell[:4].isdigit())
    shown = {*map(dates.shows_day_first, texts)} - {None}
    return "" if len(shown) != 1 else "day" if shown.pop() else "month"


def _date_order(found: Proposal, moments: list[Candidate]) -> str:
    """Return whether the "day", the "month" or the "year" is first in the table's dates."""
    dated = {text: each for each in moments if each.look != "number" for text in each.values}
    origin, known = found.shop.calendar.origin, found.profile.date_order
    # The dates such as 27/03/04, by their first and last numbers. Either of those can be the year
    # only if it is within one of the origin's in all of them.
    years = {
        ends: column
        for text, column in dated.items()
        if not text[:3].isdigit() and (ends := dates.short_years(text))
    }
    if origin and not known and any(first != last for first, last in years):
        may_be_first, may_be_last = (
            all(abs(year - origin.year % 100) < 2 for year in own)
            for own in zip(*years, strict=True)
        )
        if may_be_first:
            answers = [Answer("It is first", "year_first", True)]
            if may_be_last or any(map(str.isalpha, "".join(dated))):  # As in 27-Mar-04.
                answers.append(Answer("It is last", "day_first", True))
            column = min(years.values(), key=lambda each: each.index)
            column.doubt("may have the year first.", *answers)
            return order_shown(dated) if may_be_last else "year"
    return "year" if known == "year" else order_shown(dated) or known
