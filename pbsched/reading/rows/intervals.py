"""Reads a table's rows as forbidden intervals, whose ends may each stand in two cells."""

from datetime import date, datetime, time
from fractions import Fraction

from pbsched.cells import week
from pbsched.cells.parsing import is_date, moment_text
from pbsched.cells.text import bad_cell
from pbsched.errors import InputError, quoted
from pbsched.model import Calendar, Interval
from pbsched.model.times.calendar import SECONDS, date_text
from pbsched.reading.rows import moments
from pbsched.reading.rows.values import Row, Rows


def of_rows(source: Rows) -> list[Interval]:
    """Return an interval for each row."""
    cells, found = source.cells, []
    day = Fraction(SECONDS["day"], SECONDS[cells.calendar.unit])
    # Unless the table is from our own workbook, `joined` is not empty and the ends are still cells.
    for row in source.read("start") if source.joined else source.read("start", "end"):
        if source.table.profile.daily:
            row.setdefault("every", day)
        is_from_a_clock = cells.calendar.origin and week.is_clock(row["start"])
        try:
            if source.joined:
                _work_out_ends(source, row)
        except InputError as error:
            source.refuse(row, error, "end")
            continue
        if "length" in row:
            end = row["start"] + row.pop("length")
            if row.setdefault("end", end) != end:
                cells.notes["length"] = "Where an end and a length disagree, the end won."
        # A daily stop that passes midnight may be under way at time 0, so it begins a day sooner.
        if is_from_a_clock and row.get("every") == day < row["end"] and "times" not in row:
            row["start"] -= day
            row["end"] -= day
        if "every" in row:
            row.setdefault("times", "always")
        if row.get("times", 1) != 1 and "every" not in row:
            source.refuse(row, "it is empty, but the interval repeats.", "every")
        elif row["end"] <= row["start"]:
            start, end = (quoted(moment_text(row[k], cells.calendar)) for k in ("start", "end"))
            cure = " Give its date and its time." if cells.calendar.origin else ""
            source.refuse(row, f"{end} must be after the start, {start}.{cure}", "end")
        else:
            try:
                found.append(Interval(**row))
            except InputError as error:
                source.refuse(row, error)
    if source.table.is_typed:  # The chart shows at once how they were read.
        cells.notes.pop("days", None)
        cells.notes.pop("night", None)
    source.finish()
    return found


def _work_out_ends(source: Rows, row: Row) -> None:
    """Turn an interval's cells into its start, and its end unless a length gives that.

        The start may be           The end may be
        a range of dates           nothing else, as the range gives it
        a date and a time of day   a date, a time of day, both, or a time from 0
        a time of day alone        the same. The start is on the origin's day
        a date alone               the same, or empty for that whole day
        a time from 0              a date, with or without a time of day, or a time from 0

    A date and its time of day may stand in one cell or in two. An end with only a time of day is on
    the start's day, or on the next if it would be before the start. A length may replace the end
    of any but a range.
    """
    cells, calendar = source.cells, source.cells.calendar
    start, end = row["start"], row.pop("end", None)
    # These are the times of day that stand in columns of their own.
    first, last = row.pop("start_clock", None), row.pop("end_clock", None)
    if isinstance(start, tuple) or isinstance(end, tuple):  # A cell has a range of dates.
        if end not in (None, start) or (first, last, row.get("length")) != (None, None, None):
            raise InputError(
                "a range of dates must stand alone as the start, "
                "with no end, length or time of day."
            )
        row["start"] = cells.moment(date_text(start[0]))
        row["end"] = cells.moment(date_text(start[1]), closing=True)
        return
    if first is None and week.is_clock(start):
        midnight = calendar.origin or date(2001, 1, 1)  # With no origin, time 0 is a midnight.
        calendar = calendar if calendar.origin else Calendar(midnight, calendar.unit)
        began: date | None = moments.at(midnight, start)
    elif first is not None:
        first, last = week.clock_span(first) or (first, last)
        began = moments.joined(cells, start, first)
    else:
        began = cells.date_in(start) if is_date(start) else None
    if isinstance(began, datetime):
        row["start"] = calendar.time_of(began)
    else:
        row["start"] = cells.moment(start, source.table.column_of("start").seconds)
    if began and last is None and end is not None and week.is_clock(end):
        end, last = None, end
    if last is not None:
        if end is not None:
            ended = moments.joined(cells, end, last)
        elif began:
            ended = moments.at(began, last)
        else:
            raise bad_cell(start, "is no date, but the end has a time of day.")
        if isinstance(began, datetime) and _is_overnight(began, ended):
            ended = moments.at(began, last, days=1)
            cells.notes["night"] = "A stop whose end is earlier in the day ends on the next day."
        row["end"] = calendar.time_of(ended)
    elif end is not None:
        row["end"] = cells.moment(end, source.table.column_of("end").seconds, closing=True)
    elif "length" not in row:
        if began is None or isinstance(began, datetime):
            raise InputError("it has no end.")
        row["end"] = cells.moment(str(began), closing=True)
        cells.notes["days"] = "A stop with one date and no end lasts that whole day."


def _is_overnight(began: datetime, ended: datetime) -> bool:
    """Return whether a stop has both ends on one date, and yet must end on the next day."""
    is_whole_day = ended == began and began.time() == time()
    return began.date() == ended.date() and (ended < began or is_whole_day)
