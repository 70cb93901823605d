"""How one table writes its numbers and dates, as its cells show or the user says."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import partial

from pbsched.cells import dates, week
from pbsched.cells.parsing import CellReader, marks_shown
from pbsched.cells.text import Cell, text_of
from pbsched.errors import quoted
from pbsched.model import Calendar
from pbsched.model.fields import Field
from pbsched.reading.columns.headers import parse
from pbsched.reading.columns.looks import DATED
from pbsched.reading.options import Answer, Question
from pbsched.reading.tables import Table

_Rewrite = Callable[[Cell], Cell]
_DAY_0 = datetime(1899, 12, 30)  # From which a spreadsheet counts its dates.
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]+)?")
_POINTED = re.compile(r"([01]?[0-9]|2[0-3]|24(?=[.,]0+$))[.,]([0-9]{1,20})")
_WEEK = re.compile(r"(?i)(?:kw|cw|wk?|week)? ?([0-9]{1,2})")
_TWO_PARTS = re.compile(r"(\d{1,6}):([0-5]\d)")


class Conventions:
    """`cells` reads the table's cells, once a column's own `rewrites` have made them plain."""

    def __init__(
        self, table: Table, calendar: Calendar, decimal: str | None, day_first: bool | None
    ) -> None:
        self.table, self.calendar, self.day_first = table, calendar, day_first
        self.notes, self.questions = list[str](), list[Question]()
        self.rewrites: dict[str, _Rewrite] = {}
        for name, field in {} if table.own else table.fields.items():
            if field.is_moment or field.kind == "length":
                k = table.mapping[name]
                texts = [*filter(None, map(text_of, dict.fromkeys(table.column(k))))]
                found = field.is_moment and (self._weeks(k, texts, field) or self._dates(k, texts))
                if table.evidence.header(k).is_utc and table.evidence.look(k) == "stamp":
                    found = partial(_in_utc, found or (lambda cell: cell))
                if found := found or self._lengths(k, texts, field):
                    self.rewrites[name] = found
        if table.kind == "hours" and not table.own and (found := self._hours_of_the_day()):
            self.rewrites |= {name: found for name, f in table.fields.items() if f.kind == "clock"}
        self.cells = CellReader(calendar, *self._marks(decimal), self._order(), table.exported)
        self.cells.dated = table.dated

    def _distinct(self, wanted: Callable[[Field], bool]) -> set[Cell]:
        table, found = self.table, set[Cell]()
        for name in (name for name, field in table.fields.items() if wanted(field)):
            cells = {*table.column(table.mapping[name])}
            found.update(map(self.rewrites[name], cells) if name in self.rewrites else cells)
        return found

    def _marks(self, decimal: str | None) -> tuple[str, str]:
        """The marks known to be decimal, and known not to be."""
        if self.table.typed or self.table.exported:
            return ".", ""
        numbers = self._distinct(lambda field: field.kind not in ("text", "names", "clock"))
        shown = {decimal} if decimal else marks_shown(numbers)
        if len(shown) == 1:
            return (".", ",") if "." in shown else (",", ".")
        return "." if not shown and self.table.separator != ";" else "", ""

    def _order(self) -> bool | None:
        moments = self._distinct(lambda field: field.is_moment)
        texts = (c.strip() for c in moments if isinstance(c, str) and not c[:4].isdigit())
        shown = {*map(dates.shows_day_first, texts)} - {None}
        if self.day_first is not None or len(shown) != 1:
            return self.day_first
        self.notes.append(
            f"Dates were read with the {'day' if True in shown else 'month'} first, "
            "as some of them show."
        )
        return shown.pop()

    def _ask(self, k: int, text: str, *answers: Answer) -> None:
        title = self.table.headers[k]
        if not self.table.accepts(k):
            self.questions.append(
                Question(title, f"In the column {quoted(title)}, {text}", answers)
            )

    def _weeks(self, k: int, texts: list[str], field: Field) -> _Rewrite | None:
        """Whether the 10 under "Delivery week" is a week of the year, or ten weeks from time 0."""
        title, origin = self.table.headers[k], self.calendar.origin
        words = parse(re.sub(r"[(\[].*", "", title) + " 1")  # Which leaves it no unit.
        stated = self.table.stated.get(title)
        meant = stated == "week of the year" if stated else "weeks" not in words.words
        if not (origin and meant and (stated or words.about("week"))):
            return None
        if not (weeks := [found for found in map(_WEEK.fullmatch, texts) if found]):
            return None

        def day_of(cell: Cell) -> Cell:
            if not (found := _WEEK.fullmatch(text_of(cell))):
                return cell
            days = []
            for year in range(origin.year - 1, origin.year + 2):
                with suppress(ValueError):
                    days += [date.fromisocalendar(year, int(found[1]), 1)]
            if not days:
                return f"week {found[1]}"
            monday = min(days, key=lambda day: abs(day - origin.date() - timedelta(days=90)))
            return str(monday + timedelta(days=6 * (field.kind == "deadline")))

        if not stated:
            self._ask(
                k,
                f"{quoted(weeks[0][0])} was read as a week of the year: {day_of(weeks[0][0])}.",
                Answer("That is right", "column_unit", {title: "week of the year"}),
                Answer("They are weeks from the origin", "column_unit", {title: "weeks"}),
            )
        return day_of

    def _dates(self, k: int, texts: list[str]) -> _Rewrite | None:
        title = self.table.headers[k]
        if stated := self.table.stated.get(title):
            return _from_serial if stated == "date" else None
        if self.table.evidence.look(k) in DATED and any(map(dates.from_compact, texts)):
            return lambda cell: dates.from_compact(text_of(cell)) or cell
        if self._year_is_first(k, texts):
            return lambda cell: dates.from_year_first(text_of(cell)) or cell
        return self._serials(k, texts)

    def _year_is_first(self, k: int, texts: list[str]) -> bool:
        if self.table.options.year_first:
            return True
        if (origin := self.calendar.origin) is None or self.day_first is not None:
            return False
        short = {t: ends for t in texts if not t[:3].isdigit() and (ends := dates.short_years(t))}
        near = range(origin.year % 100 - 1, origin.year % 100 + 2)
        telling = [text for text, (_, last) in short.items() if last not in near]
        if not short or any(first not in near for first, _ in short.values()):
            return False
        if not telling and all(first == last for first, last in short.values()):
            return False
        text = (telling or [*short])[0]
        possible = not telling or bool(re.search(r"^\d+\W+[^\W\d]", text))  # Not so in 27/03/04.
        self._ask(
            k,
            f"{quoted(text)} may have its year first or last. It was read as in the year "
            f"20{short[text][0 if telling else 1]:02}.",
            Answer("The year is first", "year_first", True),
            *[Answer("The day is first", "day_first", True)] * possible,
        )
        return bool(telling)

    def _serials(self, k: int, texts: list[str]) -> _Rewrite | None:
        """A spreadsheet's date that has lost its format is a count of days from 1900."""
        origin, unit, title = self.calendar.origin, self.calendar.unit, self.table.headers[k]
        today, reach = ((origin - _DAY_0).days, 400) if origin else (47_000, 3000)
        numbers = [text for text in texts if text.replace(".", "").replace(",", "").isdigit()]
        found = [n for n in numbers if _SERIAL.fullmatch(n) and abs(int(n[:5]) - today) < reach]
        if not found or title in self.table.units or (not origin and found != numbers):
            return None
        plausible = unit == "minute" and self.table.evidence.look(k) != "date"
        dated = bool(origin) and not plausible and found == numbers
        self._ask(
            k,
            f"{quoted(found[0])} may be a spreadsheet's date, {text_of(_from_serial(found[0]))}. "
            f"It was read as {'that' if dated else f'{unit}s from time 0'}.",
            Answer("They are dates", "column_unit", {title: "date"}),
            Answer(f"They are {unit}s", "column_unit", {title: f"{unit}s"}),
        )
        return _from_serial if dated else None

    def _lengths(self, k: int, texts: list[str], field: Field) -> _Rewrite | None:
        """Whether 45:00 is hours and minutes, or minutes and seconds."""
        title = self.table.headers[k]
        if form := self.table.stated.get(title) or self.table.evidence.header(k).form:
            sizes = {"mm:ss": (60, 1), "h:mm": (3600, 60)}.get(form)
            return (lambda cell: _from_two_parts(cell, *sizes)) if sizes else None
        if field.is_moment or title in self.table.units:
            return None
        least = 0 if self.calendar.unit == "minute" else 24
        found = (text for text in texts if (m := _TWO_PARTS.fullmatch(text)) and int(m[1]) >= least)
        if text := next(found, None):
            self._ask(
                k,
                f"{quoted(text)} was read as hours and minutes, but it may be minutes and seconds.",
                *two_part_answers(title),
            )
        return None

    def _hours_of_the_day(self) -> _Rewrite | None:
        """Whether 7.50 is ten to eight or half past seven, and 0.25 a quarter of the day."""
        columns = [self.table.mapping[name] for name in ("from", "to")]
        texts = [text for k in columns for text in self.table.values_in(k)]
        if not (parts := [found[2] for found in map(_POINTED.fullmatch, texts) if found]):
            return None
        if all(re.fullmatch(r"0([.,]\d+)?|1([.,]0+)?", text) for text in texts):
            return lambda cell: _from_decimal(cell, 24 * 60)
        minutes = {part.ljust(2, "0") for part in parts} - {"00"}
        could_be_clocks = all(len(part) == 2 and part < "60" for part in minutes)
        is_short = any(len(part) == 1 for part in parts)
        stated = {self.table.stated.get(self.table.headers[k]) for k in columns} - {None}
        is_decimal = not could_be_clocks or (is_short and minutes <= {"25", "50"})
        if stated:
            is_decimal = stated != {"h:mm"}
        elif could_be_clocks and minutes and (is_short or minutes <= {"25", "50"}):
            text = next(t for t in texts if (m := _POINTED.fullmatch(t)) and m[2].strip("0"))
            k = next(k for k in columns if text in self.table.values_in(k))
            ways = [week.clock_of(_from_decimal(text, 60)), week.clock_of(_from_pointed(text))]
            self._ask(
                k,
                f"{quoted(text)} was read as {ways[not is_decimal]}, but it may be "
                f"{ways[is_decimal]}.",
                Answer(f"It is {ways[0]}", "column_unit", {self.table.headers[k]: "hours"}),
                Answer(f"It is {ways[1]}", "column_unit", {self.table.headers[k]: "h:mm"}),
            )
        return (lambda cell: _from_decimal(cell, 60)) if is_decimal else _from_pointed


def _in_utc(rewrite: _Rewrite, cell: Cell) -> Cell:
    text = text_of(cell := rewrite(cell))
    if re.search(r"(?i)(z|utc|gmt|:\d\d ?[+-]\d\d:?\d*)$", text) or not text:
        return cell
    return f"{text} UTC" if ":" in text else f"{text} 00:00 UTC"


def _from_decimal(cell: Cell, minutes: int) -> Cell:
    if re.fullmatch(r"\d\d?([.,]\d+)?", text := text_of(cell)[:30], re.ASCII):
        return timedelta(minutes=round(Fraction(text.replace(",", ".")) * minutes))
    return cell


def _from_pointed(cell: Cell) -> Cell:
    found = _POINTED.fullmatch(text_of(cell))
    return f"{found[1]}:{found[2]:0<2}" if found else cell


def two_part_answers(title: str) -> list[Answer]:
    return [
        Answer("Hours and minutes", "column_unit", {title: "h:mm"}),
        Answer("Minutes and seconds", "column_unit", {title: "mm:ss"}),
    ]


def _from_two_parts(cell: Cell, first: int, second: int) -> Cell:
    if isinstance(cell, str) and (found := _TWO_PARTS.fullmatch(cell.strip())):
        return timedelta(seconds=int(found[1]) * first + int(found[2]) * second)
    if second == 1 and isinstance(cell, time | timedelta):  # A spreadsheet took 45:00 for hours.
        span = datetime.combine(date.min, cell) - datetime.min if isinstance(cell, time) else cell
        return span / 60 if span >= timedelta(hours=1) and not span.seconds % 60 else cell
    return cell


def _from_serial(cell: Cell) -> Cell:
    if not _SERIAL.fullmatch(text := text_of(cell)[:30]):
        return cell
    moment = _DAY_0 + timedelta(seconds=round(Fraction(text.replace(",", ".")) * 86400))
    return moment if moment.time() != time() else str(moment.date())
