"""Reads one cell as a number, a length of time, a point in time, a flag or text."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any, cast

from pbsched.cells import dates, ranges
from pbsched.cells.names import names_in, timed_names_in
from pbsched.cells.text import Cell, bad_cell, text_of, tidy
from pbsched.cells.units import SYMBOLS, Unit, seconds_in, symbol_of, unit_named
from pbsched.cells.week import clock_of
from pbsched.errors import AmbiguousError, InputError, quoted
from pbsched.model import NO_CALENDAR, Calendar
from pbsched.model.checks import FOR_GOOD
from pbsched.model.numbers import exact, spelled
from pbsched.model.times.calendar import NO_ORIGIN, SECONDS, date_text, on_clock

# A number that has only one reading, as 12 or 1.25. With three decimals it might be thousands.
_PLAIN = re.compile(r"\d+(\.(\d\d?|\d{4,}))?", re.ASCII)
# A number such as 1,500 or 1.500, whose mark may be decimal or may group thousands.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
# A number such as 1,234,567.5 or 1 234,5. The groups are its whole part, the mark that groups the
# digits, the decimal mark and the decimals.
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ '’.,])(?:\d{2,3}\2)*\d{3})(?:(?!\2)([.,])(\d+))?")
# A number with a decimal mark and no grouping, as 1,5 or 2.5e3.
_ONE_MARK = re.compile(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?")
# A whole number and a fraction, as 1 1/2.
_MIXED = re.compile(r"(\d+) (\d+/\d+)")
# A length such as 1:30 or "2 days, 1:30:15". The groups are days, hours, minutes and seconds.
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?")
# A number and the word after it, as "90 min" or "0.7 t".
_AMOUNT = re.compile(r" ?([+.,]?\d[\d.,/ '’]*?) ?([^\W\d]+)\.?,?")
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):\d\d(:\d\d)?")
_DAY_AND_MONTH = re.compile(r"[0-3]?\d/[0-3]?\d")
# A spreadsheet turns a number that is typed into a date cell into a date before this year. So such
# a date cell is refused, and a real date that early must be written as text.
FIRST_YEAR = 1990
_MOST_DAYS = 366  # In the range of a dated shift.
_YES = {"yes", "y", "true", "1", "x", "firm", "✓", "✔", "是", "ja", "wahr"}
_YES |= {"oui", "vrai", "sí", "si", "verdadero"}
_NO = {"no", "n", "false", "0", "-", "否", "nein", "falsch", "non", "faux", "falso"}


def flag_of(cell: Cell) -> bool:
    """Return whether a cell says yes, or raise an InputError if it says neither yes nor no."""
    if (word := tidy(text_of(cell)).lower().removesuffix(".0")) in _YES | _NO:
        return word in _YES
    raise bad_cell(cell, "is neither yes nor no.")


def meant(value: float) -> Fraction:
    """Return the number behind a spreadsheet's float: 1/3 for 0.333…, and 0.3 for 0.1 + 0.2."""
    short = float(f"{value:.15g}")
    if short != value and abs(value) < 1e15:
        simple = Fraction(value).limit_denominator(100_000)
        if float(simple) == value and abs(simple.numerator) < 10**9:
            return simple
    return exact(short)


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """Return the decimal marks that these cells show beyond doubt.

    Both 1,5 and 1.234.567 show that the comma is decimal, while 1,500 shows nothing.
    """
    found = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell) and len(cell) < 200:
            text = cell if _PLAIN.fullmatch(cell) else re.sub(r" ?[^\W\d]+$", "", tidy(cell))
            if _TWO_WAYS.fullmatch(text):
                continue
            if one := _ONE_MARK.fullmatch(text):
                found.add(one[1])
            elif grouped := _GROUPED.fullmatch(text):
                found.add(grouped[3] or {".": ",", ",": "."}.get(grouped[2], ""))
    return found - {""}


@dataclass
class CellReader:
    """Reads cells by one table's conventions.

    `decimals` holds the marks known to be decimal and `thousands` those known not to be. They
    matter only for a number such as 1,500, which is refused if its mark is in neither.
    """

    calendar: Calendar = NO_CALENDAR
    decimals: str = "."
    thousands: str = ""
    day_first: bool | None = None
    exported: bool = False  # The cells are our own, in which 1/3 is never a day and a month.
    notes: dict[str, str] = field(default_factory=dict)  # By kind, so each is given once.
    yearless: bool = False  # A date may lack its year, as in the app, which shows it at once.
    dated: bool = False  # The cells are our workbook's dates, so a time from 0 needs its unit.
    size_unit: Unit | None = None  # The unit of mass that the jobs' sizes have, if it is known.

    def value(self, kind: str, cell: Cell, unit: Fraction | None = None) -> Any:
        """Return the cell as a value of this `kind`, which is that of a `model.fields.Field`.

        `unit` is the seconds in its column's unit, if that has one.
        """
        if kind in ("moment", "deadline"):
            return self.moment(cell, unit, closing=kind == "deadline")
        if kind == "length":
            return self.length(cell, unit)
        if kind == "number" or (kind == "count" and text_of(cell).lower() != "always"):
            return self.number(cell)
        if kind == "names":
            return names_in(text_of(cell))
        if kind == "lengths":
            return self._lengths(text_of(cell), unit)
        return {"flag": flag_of, "clock": clock_of}.get(kind, text_of)(cell)

    def _lengths(self, text: str, unit: Fraction | None) -> dict[str, Fraction]:
        """Return the times by oven in a cell such as "North: 3, South: 3.5"."""
        found: dict[str, Fraction] = {}
        for name, length in timed_names_in(text):
            if not length or name in found:
                raise bad_cell(text, "must give each oven one time, as in North: 3.")
            found[name] = self.length(length, unit)
        return found

    def number(self, cell: Cell) -> Fraction:
        """Return a number, which may be a percentage or a fraction, or have grouped digits."""
        if isinstance(cell, float):
            return meant(cell)
        if not isinstance(cell, str) or _PLAIN.fullmatch(cell) or len(cell) > 200:
            return exact(cell)
        text = tidy(cell)
        if text.endswith("%"):
            return self.number(text.rstrip("% ")) / 100
        if _TWO_WAYS.fullmatch(text):
            return self._two_ways(text)
        if grouped := _GROUPED.fullmatch(text):
            return exact(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}")
        if mixed := _MIXED.fullmatch(text):
            return exact(mixed[1]) + exact(mixed[2])
        return exact(text.replace(",", ".") if _ONE_MARK.fullmatch(text) else text)

    def mass(self, cell: Cell, unit: Unit | None = None) -> Fraction:
        """Return a cell such as 700 or '0.7 t' in the unit of the sizes.

        A bare number is in this `unit`, if one is given. If that of the sizes is not known, the
        first kilograms or pounds that are met become it, with a note.
        """
        text = tidy(text_of(cell)[:200])
        if (found := _AMOUNT.fullmatch(text)) and unit_named(found[2]):
            cell, unit = found[1], unit_named(found[2])
        # Where the point is the decimal mark, nobody means 1.5 kg by 1,500.
        reader = (
            replace(self, thousands=",") if (self.decimals, self.thousands) == (".", "") else self
        )
        number = reader.number(cell)
        if unit is None:
            return number
        if self.size_unit is None and unit in (SYMBOLS["kg"], SYMBOLS["lb"]):
            self.size_unit = unit
            self.notes["mass"] = f"Beside {quoted(text)}, the sizes count as {symbol_of(unit)} too."
        if self.size_unit is None:
            raise bad_cell(
                text,
                "cannot be converted, as the sizes' unit is not known. "
                "Write it in kg or lb, or as a plain number in their unit.",
            )
        if unit == self.size_unit:
            return number
        if unit.measure != "mass" or not (unit.size and self.size_unit.size):
            raise bad_cell(text, "cannot be converted to the unit of the sizes.")
        return number * unit.size / self.size_unit.size

    def _two_ways(self, text: str) -> Fraction:
        """Return a number such as 1,500, whose mark may be decimal or may group thousands."""
        mark = text[-4]
        small, large = exact(text.replace(mark, ".")), exact(text.replace(mark, ""))
        if mark in self.decimals:
            return small
        if mark in self.thousands:
            self.notes.setdefault("thousands", f"{quoted(text)} and its like were read as {large}.")
            return large
        raise AmbiguousError(
            f"{quoted(text)} may be {spelled(small)} or {large}. Write it as one of those.",
            "decimal",
        )

    def length(self, cell: Cell, unit: Fraction | None = None) -> Fraction:
        """Return a length of time in the calendar's unit. A bare number is in `unit` seconds."""
        ours = SECONDS[self.calendar.unit]
        if (seconds := self._seconds(cell, unit)) is not None:
            return seconds / ours
        if is_date(cell):
            raise bad_cell(cell, "is a date, not a length of time.")
        number = self.number(cell)
        return number if unit is None or unit == ours else number * unit / ours

    def _seconds(self, cell: Cell, unit: Fraction | None) -> Fraction | None:
        """Return the seconds in a cell that shows its own unit, such as 1:30 or 90 min."""
        if isinstance(cell, time | timedelta):
            return Fraction(round(as_length(cell) / timedelta(milliseconds=1)), 1000)
        if not isinstance(cell, str) or _PLAIN.fullmatch(cell) or len(cell) > 200:
            return None
        text = tidy(cell).lower()
        if clock := _CLOCK.fullmatch(text):
            # In a column of minutes or seconds, 1:30 need not be an hour and a half.
            if unit is not None and unit <= 60 and not clock[4]:
                raise AmbiguousError(
                    f"{quoted(cell)} may be hours and minutes, or minutes and seconds. "
                    "Write it as h:mm:ss.",
                    "column_unit",
                )
            parts = zip(clock.groups("0"), (86400, 3600, 60, 1), strict=True)
            return sum((exact(part) * size for part, size in parts), Fraction(0))
        text = re.sub(r"^(\d+ ?h) ?([0-5]\d)$", r"\1\2min", text)  # 1h30
        # The amounts of "1 h 30 min" add up. They must make up the whole text.
        total, at = Fraction(0), 0
        while (amount := _AMOUNT.match(text, at)) and (seconds := seconds_in(amount[2])):
            total += self.number(amount[1]) * seconds
            at = amount.end()
        return total if at == len(text) > 0 else None

    def moment(
        self, cell: Cell, unit: Fraction | None = None, *, closing: bool = False
    ) -> Fraction:
        """Return a point in time, counted from the origin in the calendar's unit.

        The cell holds a date, or a length of time after the origin. If `closing`, as for a due
        date, a date with no time means the end of that day, and "never" is allowed.
        """
        if closing and isinstance(cell, str) and cell.strip().lower() == "never":
            return cast(Fraction, FOR_GOOD)
        if self.dated:
            return self._in_date_cell(cell, closing)
        if is_date(cell):
            return self._dated(cell, closing)
        origin, text = self.calendar.origin, text_of(cell)
        if origin and not self.exported:
            if origin.time() != time() and _TIME_OF_DAY.fullmatch(text):
                raise bad_cell(
                    text,
                    f"may be a time of day or a time after the origin. "
                    f"Write the date too ({origin:%Y-%m-%d} {text}), or a length such as 8 h.",
                )
            if _DAY_AND_MONTH.fullmatch(text):
                raise bad_cell(text, "may be a date or a fraction. Add the year, or a unit.")
        return self.length(cell, unit)

    def _in_date_cell(self, cell: Cell, closing: bool) -> Fraction:
        """Return the time in a date cell of our own workbook, where a bare number is refused."""
        check_date_cell(cell)
        text = text_of(cell)
        if is_date(cell):
            return self._dated(text, closing)
        if not isinstance(cell, str) or not text[-1].isalpha():
            raise bad_cell(
                text,
                "is not a date. Write it as 2027-01-04 06:00, "
                "or as a time after the origin with its unit, such as 48 h.",
            )
        return -self.length(text[1:]) if text.startswith("-") else self.length(text)

    def date_in(self, cell: Cell) -> date:
        """Return the date in a cell that `is_date`, on the calendar's clock if it has a time."""
        origin = self._origin_for(cell)
        if isinstance(cell, date):
            return self._local(cell, cell)
        text = tidy(text_of(cell))
        return self._local(cell, dates.parse(text, self.day_first, origin, yearless=self.yearless))

    def range_in(self, cell: Cell) -> tuple[date, date] | None:
        """Return the first and the last date of a cell such as 28-31 Dec, or else None."""
        if not (isinstance(cell, str) and is_date(cell) and ranges.ends(text := tidy(cell))):
            return None
        near = self._origin_for(cell)
        found = dates.parse_range(text, self.day_first, near, yearless=self.yearless)
        assert found is not None
        first, last = (self._local(cell, end) for end in found)
        self.notes.setdefault(
            text if self.yearless else "range",
            f"{quoted(cell)} was read as {date_text(first)} to {date_text(last)}.",
        )
        return first, last

    def days_in(self, cell: Cell) -> str:
        """Return the date of a shift, or each day of its range, as a `Shift` takes them."""
        first, last = (day.toordinal() for day in self.range_in(cell) or [self.date_in(cell)] * 2)
        if last - first >= _MOST_DAYS:
            raise bad_cell(cell, f"has more than {_MOST_DAYS} days. Use weekdays.")
        return ",".join(str(date.fromordinal(day)) for day in range(first, last + 1))

    def _origin_for(self, cell: Cell) -> datetime:
        if self.calendar.origin is None:
            raise bad_cell(cell, f"is a date, but {NO_ORIGIN}")
        return self.calendar.origin

    def _local(self, cell: Cell, when: date) -> date:
        """Return a moment on the plan's clock, if it has a time zone of its own."""
        if not isinstance(when, datetime) or when.tzinfo is None:
            return when
        if not self.calendar.zone:
            raise bad_cell(
                cell,
                "has a time zone, but the plan has none. "
                "Give the plan's zone (--zone), such as Europe/Berlin.",
            )
        self.notes["zone"] = f"Times with a zone were converted to {self.calendar.zone} time."
        try:
            return on_clock(when, self.calendar.zone)
        except OverflowError:
            raise bad_cell(cell, "is too far off a date.") from None

    def _dated(self, cell: Cell, closing: bool) -> Fraction:
        """Return a date as a time from 0. If `closing`, one with no time of day means its end."""
        when = self.date_in(cell)
        if isinstance(when, datetime):
            return self.calendar.time_of(when)
        if closing and not isinstance(cell, str):
            self.notes.setdefault(
                "midnight",
                "A date cell at midnight cannot be told from a bare date. As a due date or an "
                f"end, {when} and its like were read as the end of that day.",
            )
        midnight = as_datetime(when)
        if closing and when < date.max:  # Not every day has 24 hours.
            return self.calendar.time_of(midnight + timedelta(days=1))
        day = Fraction(SECONDS["day"], SECONDS[self.calendar.unit])
        return self.calendar.time_of(midnight) + (day if closing else 0)


def is_date(cell: Cell) -> bool:
    """Return whether a cell is meant as a date, be it a valid one or not."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    return (
        not _PLAIN.fullmatch(cell)
        and len(cell) < 80
        and dates.looks_like_date(tidy(cell))
        and not _GROUPED.fullmatch(cell)
    )


def check_date_cell(cell: Cell) -> None:
    """Refuse what a spreadsheet makes of a number, or a time alone, in a cell for dates."""
    if isinstance(cell, time | timedelta) or (isinstance(cell, date) and cell.year < FIRST_YEAR):
        raise InputError(
            "it holds a number or a time of day, in a cell for dates. Write a date, such as "
            f"2027-01-04 06:00, with an apostrophe first if it is before {FIRST_YEAR}."
        )


def exact_date(when: Fraction, calendar: Calendar, *, closing: bool = False) -> date | None:
    """Return the date that `CellReader.moment` reads back as exactly `when`, if there is one.

    At midnight it is the bare day that begins then or, if `closing`, that ends then.
    """
    found = calendar.date_of(when)
    if not found or found.year < 1000 or calendar.time_of(found) != when:
        return None
    if closing:
        return calendar.due_date_of(when)
    return found.date() if found.time() == time() and not found.fold else found


def moment_text(when: Fraction, calendar: Calendar) -> str:
    """Return text that `CellReader.moment` reads back as exactly `when`: a date, if one will do.

    Where dates are in use, a fraction such as 1/3 gets its unit, or it might be a day and a month.
    """
    found, text = calendar.date_of(when), spelled(when)
    if found and exact_date(when, calendar):
        return date_text(found)
    return (
        f"{text} {calendar.unit}s"
        if calendar.origin and re.fullmatch(r"\d\d?/\d\d?", text)
        else text
    )


def as_datetime(day: date) -> datetime:
    """Return a bare day as the midnight at which it begins."""
    return day if isinstance(day, datetime) else datetime.combine(day, time())


def as_length(cell: time | timedelta) -> timedelta:
    """Return a spreadsheet's time as a length, which it stores as a time of day if it is short."""
    return datetime.combine(date.min, cell) - datetime.min if isinstance(cell, time) else cell


def plain_date(cell: Cell) -> date | None:
    """Return the date that a cell holds beyond doubt, if any."""
    if isinstance(cell, str) and is_date(cell):
        with suppress(InputError):
            found = dates.parse(cell.strip(), None, datetime.now())
            return None if isinstance(found, datetime) and found.tzinfo else found
    return cell if isinstance(cell, date) else None


def shows(cell: Cell, day: date | None) -> bool:
    """Return whether the cell holds this date, to the second, or is empty if there is none."""
    if day is None or (held := plain_date(cell)) is None:
        return day is None and not text_of(cell)
    return abs(as_datetime(held) - as_datetime(day)) <= timedelta(seconds=1)
