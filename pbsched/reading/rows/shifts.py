"""Reads a table of opening hours as shifts, with the breaks that it lists cut out."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from pbsched.model import Shift
from pbsched.model.checks import DAYS
from pbsched.reading.columns import WEEKDAYS
from pbsched.reading.rows.values import Entry, Rows

_DAY = 24 * 60
_WEEK = 7 * _DAY
# A start and an end, in minutes from the midnight that begins a Monday. For a dated shift that
# Monday is 1 January of the year 1, so dated and weekly spans line up but for whole weeks.
_Span = tuple[int, int]


def of_rows(source: Rows) -> list[Shift]:
    """Return the shifts. Rows that are breaks give none, and are cut out of the others."""
    table, shifts, breaks = source.table, list[Shift](), list[tuple[Entry, Shift]]()
    for row in source.read("days", "from", "to") if table.is_own else source.read():
        for shift in _shifts_in(source, row):
            if row.get("break"):
                breaks.append((row, shift))
            else:
                shifts += _around_own_break(source, shift, row)
    if not table.is_own and any(shift.from_ == shift.to for shift in shifts):
        source.notes.append(
            "A shift that ends when it begins lasts 24 hours. "
            "Leave out the days on which the oven is closed."
        )
    for row, pause in breaks:
        parts = [(shift, _without_break(shift, pause)) for shift in shifts]
        cut = [shift for shift, left in parts if left != [shift]]
        # What is left of a shift for all ovens, or for every week, cannot differ for just one.
        if any((pause.oven and not s.oven) or (pause.dates and s.weekdays) for s in cut):
            problem = "it closes part of a shift for one day or one oven only."
            source.refuse(row, f"{problem} List it among the forbidden intervals.")
        shifts = [part for _, left in parts for part in left]
    worked = {shift.oven for shift in shifts}  # An oven with no hours would be always open.
    for row in (*source.rows, *source.left_out):
        if not source.problems and row.get("oven") not in worked and ("oven" in row or not worked):
            said = "it is closed, and no row says when the oven is open. Add one, or drop it."
            source.refuse(row, said)
    source.finish()
    return shifts


def _shifts_in(source: Rows, row: Entry) -> Iterator[Shift]:
    """Yield a row's shifts. It has its days in one cell, or a cell a day with a mark or hours."""
    places = source.table.places
    if "from" in row and "to" in row:
        _without_dates(source, row)
    elif "from" in row or "to" in row:
        source.refuse(row, "it is empty.", "to" if "from" in row else "from")
        return
    spans = [[row["from"], row["to"]]] if "from" in row else row.get("hours")
    # The days that have the same start and end become one shift.
    days = defaultdict[tuple[str, ...], list[str]](list)
    by_day = {day.title(): row.get(day) for day in WEEKDAYS if day in places}
    if not by_day and "days" not in row and spans:
        if "days" in places:
            source.refuse(row, "it is empty.", "days")
        source.cells.notes["days"] = "The opening hours name no days, so they hold on all seven."
    for day, own in (by_day or {row.get("days", "Mon-Sun"): True}).items():
        # `own` is the day's own spans, or else a yes or a no to the spans of the row.
        hours = spans if own is True else own
        for span in hours if isinstance(hours, list) else ():
            days[tuple(span)].append(day)
    for (start, end), alike in days.items():
        yield Shift(",".join(alike), start, end, row.get("oven"))


def _around_own_break(source: Rows, shift: Shift, row: Entry) -> list[Shift]:
    """Return a shift's parts, if its row has the two ends of a break."""
    start, end = row.get("break_from"), row.get("break_to")
    if start == end:
        return [shift]
    if not (isinstance(start, str) and isinstance(end, str)):
        source.refuse(row, "a break needs two times of day.")
        return []
    return _without_break(shift, Shift("Mon-Sun", start, end))


def _without_dates(source: Rows, row: Entry) -> None:
    """Make a shift that runs from one date and time to another into one on that first day."""
    start, end = row["from"], row["to"]
    if isinstance(start, datetime):
        row["days"], row["from"] = str(start.date()), f"{start:%H:%M}"
    if isinstance(end, datetime):
        row["to"] = f"{end:%H:%M}"
        if not isinstance(start, datetime) or not start < end <= start + timedelta(days=1):
            source.refuse(row, "a shift ends after it begins, and within 24 hours.", "to")


def _spans(shift: Shift) -> Iterator[tuple[_Span, bool]]:
    """Yield each of a shift's spans, and whether it is dated."""
    start, end = shift.clocks()
    for day in shift.weekdays:
        yield (day * _DAY + start, day * _DAY + end), False
    for day in (each.toordinal() - 1 for each in shift.dates):
        yield (day * _DAY + start, day * _DAY + end), True


def _without_break(shift: Shift, pause: Shift) -> list[Shift]:
    """Return what is left of a shift beside a break, which is all of it if they are apart."""
    if pause.oven and shift.oven not in (None, pause.oven):
        return [shift]
    days: dict[tuple[str, str], list[str]] = {}
    is_cut = False
    for span, dated in _spans(shift):
        parts = [span]
        for (start, end), both_dated in _spans(pause):
            # Unless both are dated, the break recurs. It is tried in the span's week and in those
            # on both sides, since either of them may run past the end of a week.
            weeks = span[0] // _WEEK - start // _WEEK
            for k in [0] if dated and both_dated else range(weeks - 1, weeks + 2):
                low, high = start + k * _WEEK, end + k * _WEEK
                ends = (p for a, b in parts for p in ((a, min(b, low)), (max(a, high), b)))
                parts = [(a, b) for a, b in ends if a < b]
        is_cut |= parts != [span]
        for start, end in parts:
            day = str(date.fromordinal(start // _DAY + 1)) if dated else DAYS[start // _DAY % 7]
            days.setdefault((_clock(start), _clock(end)), []).append(day)
    if not is_cut:
        return [shift]
    return [Shift(",".join(alike), *ends, shift.oven) for ends, alike in days.items()]


def _clock(minutes: int) -> str:
    return "{:02}:{:02}".format(*divmod(minutes % _DAY, 60))
