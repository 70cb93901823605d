"""Proposes each column's unit and words, the decimal mark, and the order of day and month."""

import re
from collections.abc import Container, Iterable

from pbsched.cells import dates
from pbsched.cells.parsing import is_date, marks_shown
from pbsched.cells.text import Cell, plain_name
from pbsched.cells.units import symbol_of, unit_named
from pbsched.errors import counted, quoted
from pbsched.reading.columns import COLUMNS, WEEKDAYS
from pbsched.reading.options import Answer, accept
from pbsched.reading.profile import DATE, H_MM, MM_SS, UTC, WEEK, Profile
from pbsched.reading.proposing import leftovers, looks
from pbsched.reading.proposing.evidence import Proposal
from pbsched.reading.proposing.looks import DATED
from pbsched.reading.rows import forms
from pbsched.reading.statuses import STATUSES, WAITING, status_of

_MOMENTS = ("moment", "deadline")
_TIMES = ("length", "lengths", *_MOMENTS)
_MOST_STATUSES = 8  # That are asked about one by one.
_TWO_WAYS = re.compile(r"([1-9]\d{0,2})([.,])(\d{3})(?: ?[^\W\d]+\.?)?")


def take_unit_columns(found: Proposal) -> None:
    """Give a column of units, such as MIN and HRS, to the amounts on its left or the only ones."""
    for k in found.free():
        values = found.values(k)
        if looks.are_units(values[:20]) and (found.header(k).about("unit") or values[0][1:]):
            measure = getattr(unit_named(forms.unit_word(values[0])), "measure", "?")
            able = [
                j
                for j in found.weighed
                if found.look(j) == "number" and _measure(found, j) == measure
            ]
            amounts = [j for j in able if j < k and {*range(j, k)} <= {*able}]
            if not amounts and len(able) == 1:
                amounts = able
            for j in (j for j in amounts if not found.columns[j].unit):
                found.change(j, unit_from=found.name(k))
                if k not in found.decided:
                    found.doubt(k, f"may give the unit of {quoted(found.name(j))}.")
                found.decided.add(k)


def _measure(found: Proposal, k: int) -> str:
    """Return whether a column has times or masses, by its field or else by its header."""
    if found.columns[k].field in ("size", "capacity") or found.header(k).about("weight"):
        return "mass"
    is_timed = _kind(found, k) in _TIMES or any(map(found.header(k).about, ("setup", "duration")))
    return "time" if is_timed else ""


def _kind(found: Proposal, k: int) -> str:
    """Return the kind of a column's field, such as "length", or no text if it has none."""
    return (field := found.columns[k].field) and COLUMNS[found.kind][field].kind


def propose(found: Proposal, known: Profile) -> None:
    """Give each used column its unit and its words, and the table its marks."""
    options, used = found.options, [k for k in found.weighed if found.columns[k].field]
    for k in used:
        column = found.columns[k]
        given = dict.fromkeys(options.empty, "")
        if column.field == "status":
            given |= options.status
        words = {**column.words, **{plain_name(word): given[word] for word in given}}
        found.change(k, words=_words(found, k, words) | words)
        # A column that had dates in the last export may have plain numbers in this one.
        is_dated = found.table.is_known and column.unit == DATE
        if not column.has_unit or (is_dated and not _has_dates(found, k)):
            found.change(k, unit=_unit(found, k))
    moments = [k for k in used if _kind(found, k) in _MOMENTS]
    _dates_or_numbers(found, moments)
    numbers = [k for k in used if _kind(found, k) not in ("text", "names", "clock", "flag")]
    found.choices["decimal"] = options.decimal or _decimal(found, numbers, known)
    found.choices["date_order"] = options.date_order or _date_order(found, moments, known)


def _words(found: Proposal, k: int, known: Container[str]) -> dict[str, str]:
    """Return what a column's words stand for, where its field needs something else."""
    column = found.columns[k]
    if column.field in ("counts", "break"):
        return leftovers.switch_in(found, k)[1]
    if column.field == "weight" and found.look(k) == "text":
        return {plain_name(text): leftovers.rank_of(text) or text for text in found.values(k)}
    if found.kind == "hours" and column.field in ("from", "to", "hours", *WEEKDAYS):
        shut = (t for t in found.values(k) if leftovers.names_a_break(t) or not t.strip("-–—"))
        return dict.fromkeys(map(plain_name, shut), "")
    texts = found.values(k) if column.field == "status" else []
    unknown = [t for t in texts if status_of(t) is None and plain_name(t) not in known]
    for word in unknown[:_MOST_STATUSES]:
        answers = (Answer(f"It means {status}", "status", {word: status}) for status in STATUSES)
        rows = counted(found.texts(k).count(word), "row")
        found.doubt(
            k, f"has the unknown status {quoted(word)} in {rows}, which may be waiting.", *answers
        )
    return dict.fromkeys(map(plain_name, unknown), WAITING)


def _unit(found: Proposal, k: int) -> str:
    """Return the unit or the form of a column's cells, and add a doubt if it is not plain."""
    header, name = found.header(k), found.name(k)
    field, kind = found.columns[k].field, _kind(found, k)
    if field in ("size", "capacity"):
        units = [header.unit, *map(looks.unit_in, found.sample(k))]
        return next((symbol_of(unit) for unit in units if unit and unit.measure == "mass"), "")
    if kind == "clock" and header.is_utc:
        found.doubt(k, "is read as the local time of day, and not as UTC.")
    if kind == "clock" and found.kind == "hours":
        return _hours_of_the_day(found, k)
    if kind in _MOMENTS and _has_dates(found, k):
        return _form_of_dates(found, k)
    if kind in _MOMENTS and header.counts_weeks and found.shop.calendar.origin:
        found.ask_unit(k, "may count the weeks of the year.", WEEK, "weeks")
        return WEEK
    if kind in _TIMES and header.strange and found.look(k) == "number":
        text = f"has the unit {quoted(header.strange)}, which is not understood."
        found.ask_unit(k, text, "minutes", "hours", "days", blocks=not header.seconds)
    if kind not in _TIMES and field not in ("weight", "running_cost"):
        return ""
    # Beside "Time (max)", "Time (min)" is the shortest.
    is_least = "min" in name and name.replace("min", "max") in found.titles
    # Where no other header names a unit, "Due date (d)" has the textbook's letter.
    is_letter = (
        field == "due"
        and "(d)" in header.text
        and sum(bool(found.header(j).seconds) for j in found.weighed) == 1
    )
    if header.form or (header.unit and header.seconds and not (is_least or is_letter)):
        return header.form or symbol_of(header.unit)  # type: ignore[arg-type]
    least = 0 if found.shop.calendar.unit == "minute" else 24
    parts = filter(None, map(forms.TWO_PARTS.fullmatch, found.values(k)))
    if kind == "length" and any(int(part[1]) >= least for part in parts):
        found.ask_unit(k, "may have hours and minutes, or minutes and seconds.", H_MM, MM_SS)
        return H_MM
    return ""


def _has_dates(found: Proposal, k: int) -> bool:
    """Return whether a column has any dates, or else only a spreadsheet's counts of days."""
    sample = found.sample(k)
    are_counts = sample and all(map(looks.is_day_count, sample)) and not found.header(k).seconds
    return bool(are_counts) or any(looks.of_cell(cell) in DATED for cell in sample)


def _form_of_dates(found: Proposal, k: int) -> str:
    """Return the form of a column that has dates, and doubt any numbers among them."""
    values = (t for t in found.values(k) if plain_name(t) not in found.columns[k].words)
    others = [t for t in values if not (is_date(t) or dates.from_compact(t))]
    numbers = [t for t in others if looks.of_cell(t) in ("number", "length") or forms.is_zero(t)]
    if amounts := [t for t in numbers if not (forms.is_zero(t) or looks.is_day_count(t))]:
        text = f"has dates, and also {quoted(amounts[0])}, which is counted from the origin."
        found.doubt(k, text, accept(found.name(k)), Answer("It means none", "empty", amounts[0]))
        return ""
    if numbers and forms.is_zero(numbers[0]):
        found.doubt(k, f"has dates, so {quoted(numbers[0])} is read as no date.")
    elif numbers:
        text = "may hold a spreadsheet's dates that have lost their format."
        found.ask_unit(k, text, DATE, f"{found.shop.calendar.unit}s")
    return UTC if found.header(k).is_utc and found.look(k) == "stamp" else DATE


def _dates_or_numbers(found: Proposal, moments: list[int]) -> None:
    """Doubt plain numbers for points in time, in a table of jobs that has dates."""
    dated = [k for k in found.weighed if found.look(k) in DATED]
    for k in moments if dated and found.kind == "jobs" else ():
        column = found.columns[k]
        if (
            found.look(k) not in ("number", "length")
            or k in found.decided
            or column.unit in (WEEK, DATE)
        ):
            continue
        answers = [found.use("It counts from the origin", column.field, k)]
        if column.field == "due":
            since = found.name(next((j for j in dated if j in moments), dated[0]))
            answers.append(
                Answer("It does", "columns", {"release": since, "lead_time": column.header})
            )
            found.doubt(
                k, f"is counted from the origin, but may count from {quoted(since)}.", *answers
            )
        elif column.unit or found.options.accepts(column.header):
            found.doubt(k, "is counted from the origin.", *answers)
        else:  # Such as the number of an order's release.
            found.change(k, field="")
            answers.append(found.use("Keep it as a detail", column.field, None))
            found.doubt(k, "has numbers where others have dates, so it is not used.", *answers)


def _hours_of_the_day(found: Proposal, k: int) -> str:
    """Return the unit of a column of times of day, which may be written as numbers.

    7.50 may be ten to eight or half past seven, and 0.25 may be a quarter of the day.
    """
    ends = [j for j in found.weighed if _kind(found, j) == "clock"]
    if stated := [found.columns[j].unit for j in ends if found.columns[j].unit]:
        return stated[0]
    texts = [text for j in ends for text in found.values(j)]
    parts = {each[2] for each in map(forms.POINTED.fullmatch, texts) if each}
    if parts and all(re.fullmatch(r"0([.,]\d+)?|1([.,]0+)?", text) for text in texts):
        return "days"
    if not all(re.fullmatch(r"[0-5]\d?", part) for part in parts):
        return "hours"
    if parts & {*"12345"} or {"25", "50"} >= parts - {"0", "00"} > set():
        text = "may have decimal hours, as 7.5 is 07:30, or hours and minutes."
        found.ask_unit(k, text, "hours", H_MM)
    return "hours" if "5" in parts else H_MM if parts else ""


def _decimal(found: Proposal, numbers: list[int], known: Profile) -> str:
    """Return the decimal mark. It matters only for a number such as 1.200."""
    shown = marks_shown(cell for k in numbers for cell in {*found.table.cells(k)})
    if len(shown) == 1 or known.decimal:
        return shown.pop() if len(shown) == 1 else known.decimal
    for k in numbers:
        texts = (cell.strip() for cell in found.table.cells(k) if isinstance(cell, str))
        if number := next(filter(None, map(_TWO_WAYS.fullmatch, texts)), None):
            whole, mark, rest = number.groups()
            other = "," if mark == "." else "."
            readings = {mark: f"{whole}.{rest}".rstrip("0").rstrip("."), other: whole + rest}
            # A mass of 1.200 is more likely 1200, and a time more likely 1.2.
            chosen = other if found.columns[k].field in ("size", "capacity") else mark
            text = f"has {quoted(number[0])}, which may be {' or '.join(readings.values())}."
            answers = (Answer(f"It is {value}", "decimal", own) for own, value in readings.items())
            found.doubt(k, f"{text} It is read as {readings[chosen]}.", *answers)
            return chosen
    return ""


def order_shown(cells: Iterable[Cell]) -> str:
    """Return "day" or "month", if these dates show beyond doubt which of them is first."""
    texts = (cell.strip() for cell in cells if isinstance(cell, str) and not cell[:4].isdigit())
    shown = {*map(dates.shows_day_first, texts)} - {None}
    return "" if len(shown) != 1 else "day" if shown.pop() else "month"


def _date_order(found: Proposal, moments: list[int], known: Profile) -> str:
    """Return whether the "day", the "month" or the "year" is first in the table's dates."""
    dated = {text: k for k in moments if found.look(k) != "number" for text in found.values(k)}
    origin = found.shop.calendar.origin
    years = {
        ends: k for t, k in dated.items() if not t[:3].isdigit() and (ends := dates.short_years(t))
    }
    if years and origin and not known.date_order:
        firsts, lasts = (
            [abs(year - origin.year % 100) < 2 for year in own] for own in zip(*years, strict=True)
        )
        if all(firsts) and any(first != last for first, last in years):
            answers = [Answer("It is first", "year_first", True)]
            if all(lasts) or any(map(str.isalpha, "".join(dated))):  # As in 27-Mar-04.
                answers.append(Answer("It is last", "day_first", True))
            found.doubt(min(years.values()), "may have the year first.", *answers)
            return order_shown(dated) if all(lasts) else "year"
    return "year" if known.date_order == "year" else order_shown(dated) or known.date_order
