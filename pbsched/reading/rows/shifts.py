"""A table of opening hours: its shifts, less the breaks that it lists among them."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from pbsched.errors import listed, quoted
from pbsched.model import Shift
from pbsched.model.checks import DAYS
from pbsched.reading.options import MISREAD, Question, accept
from pbsched.reading.rows.values import Row, Rows

_DAY = 24 * 60
_WEEK = 7 * _DAY
_Span = tuple[
    int, int
]  # In minutes from the midnight of a Monday, which is in the year 1 if dated.


def of_rows(source: Rows) -> list[Shift]:
    table, rows = source.table, [*source.read(["days", "from", "to"])]
    for number, row in rows:
        _without_dates(source, number, row)
    found = [
        (number, Shift(row["days"], row["from"], row["to"], row.get("oven")))
        for number, row in rows
    ]
    shifts = [
        part
        for (number, shift), (_, row) in zip(found, rows, strict=True)
        for part in (
            [] if number in table.breaks else _around_own_break(source, number, shift, row)
        )
    ]
    source.questions += _afternoons(source, found)
    whole = [table.line(n) for n, s in found if s.from_ == s.to and n not in table.breaks]
    if whole and not (table.typed or table.exported):
        source.notes.append(
            f"A shift that ends when it begins lasts 24 hours: {listed(whole)}. "
            "Leave out the days on which the oven is closed."
        )
    for number, pause in (pair for pair in found if pair[0] in table.breaks):
        parts = [(shift, _less(shift, pause)) for shift in shifts]
        cut = [shift for shift, left in parts if left != [shift]]
        if any((pause.oven and not s.oven) or (pause.dates and s.weekdays) for s in cut):
            problem = "it closes part of a shift for one day or one oven only."
            source.refuse(number, f"{problem} List it among the forbidden intervals.")
        shifts = [part for _, left in parts for part in left]
    _check_some_are_left(source, shifts)
    source.finish()
    return shifts


def _around_own_break(source: Rows, number: int, shift: Shift, row: Row) -> list[Shift]:
    """Return a shift's parts, if its row has the two ends of a break."""
    start, end = row.get("break_from"), row.get("break_to")
    if start == end:
        return [shift]
    if not (isinstance(start, str) and isinstance(end, str)):
        source.refuse(number, "a break needs two times of day.")
        return []
    return _less(shift, Shift("Mon-Sun", start, end))


def _afternoons(source: Rows, shifts: list[tuple[int, Shift]]) -> list[Question]:
    """A table that has no hour past twelve may mean 17:00 by the 5 in "9 to 5"."""
    table = source.table
    if table.own or any(max(s.from_, s.to) >= "13" for _, s in shifts):
        return []
    odd = [(n, s) for n, s in shifts if "01" <= s.to < s.from_]
    if not odd or table.accepts(k := table.mapping["to"]):
        return []
    number, shift = odd[0]
    text = (
        f"The shift in {table.line(number)} was read as from {shift.from_} to {shift.to} on the "
        f"next day. If {quoted(table.headers[k])} means the afternoon, add PM to it."
    )
    return [Question(table.headers[k], text, [accept(table.headers[k], "That is right")], MISREAD)]


def _without_dates(source: Rows, number: int, row: Row) -> None:
    """Make a shift that runs from one date and time to another into one on that first day."""
    start, end = row["from"], row["to"]
    if isinstance(start, datetime):
        row["days"], row["from"] = str(start.date()), f"{start:%H:%M}"
    if isinstance(end, datetime):
        row["to"] = f"{end:%H:%M}"
        if not isinstance(start, datetime) or not start < end <= start + timedelta(days=1):
            source.refuse(number, "a shift ends after it begins, and within 24 hours.", "to")


def _check_some_are_left(source: Rows, shifts: list[Shift]) -> None:
    """An oven with no hours is always open, which is the opposite of what such a table means."""
    table, worked = source.table, {shift.oven for shift in shifts}
    for number, oven in table.closed.items():
        if (oven if "oven" in table.mapping and oven else None) not in worked and (
            oven or not worked
        ):
            source.refuse(
                number, "it is closed, and no row says when the oven is open. Add one, or drop it."
            )
            return


def _spans(shift: Shift) -> Iterator[tuple[_Span, bool]]:
    """Yield each of a shift's spans, and whether it is dated."""
    start, end = shift.clocks()
    for day in shift.weekdays:
        yield (day * _DAY + start, day * _DAY + end), False
    for day in (each.toordinal() - 1 for each in shift.dates):
        yield (day * _DAY + start, day * _DAY + end), True


def _less(shift: Shift, pause: Shift) -> list[Shift]:
    """Return what is left of a shift beside a break, which is all of it if they are apart."""
    if pause.oven and shift.oven not in (None, pause.oven):
        return [shift]
    days: dict[tuple[str, str], list[str]] = {}
    is_cut = False
    for span, dated in _spans(shift):
        parts = [span]
        for (start, end), both_dated in _spans(pause):
            weeks = span[0] // _WEEK - start // _WEEK
            for k in [0] if dated and both_dated else range(weeks - 1, weeks + 2):
                low, high = start + k * _WEEK, end + k * _WEEK
                ends = (p for a, b in parts for p in ((a, min(b, low)), (max(a, high), b)))
                parts = [(a, b) for a, b in ends if a < b]
        is_cut |= parts != [span]
        for start, end in parts:
            day = str(date.fromordinal(start // _DAY + 1)) if dated else DAYS[start // _DAY % 7]
            days.setdefault((_clock(start), _clock(end)), []).append(day)
    return (
        [Shift(",".join(d), *ends, shift.oven) for ends, d in days.items()] if is_cut else [shift]
    )


def _clock(minutes: int) -> str:
    return "{:02}:{:02}".format(*divmod(minutes % _DAY, 60))
