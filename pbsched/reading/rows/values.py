"""Reads a table's cells as values, as its profile says. Bad cells are reported together."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import isclose
from typing import Any

from pbsched.cells import csv_text, dates, week
from pbsched.cells.names import names_in, timed_names_in
from pbsched.cells.parsing import CellReader, as_datetime, is_date
from pbsched.cells.text import (
    NOT_CALCULATED,
    Cell,
    bad_cell,
    filled_texts,
    is_error,
    plain_name,
    text_of,
    without_noise,
)
from pbsched.cells.units import unit_named
from pbsched.errors import AmbiguousError, InputError, Located, counted, listed, located, quoted
from pbsched.model import NO_CALENDAR, Calendar, Recipe
from pbsched.model.times.calendar import NO_ORIGIN, SECONDS
from pbsched.reading import columns
from pbsched.reading.columns import CLOCKS, MASSES, WEEKDAYS
from pbsched.reading.options import Answer, Question, UnansweredError, in_unit
from pbsched.reading.profile import DATED_WORKBOOK, H_MM, MM_SS, SCHEDULE_CSV, WORKBOOK
from pbsched.reading.rows import forms, moments
from pbsched.reading.statuses import status_of
from pbsched.reading.tables import Line, Table, is_blank

Row = dict[str, Any]
# A number such as 12 or 1.25. With at most two decimals, its point cannot group thousands.
_SHORT_NUMBER = re.compile(r"([0-9]{1,12})(?:\.([0-9]{1,2}))?")
_MOST_ALIKE = 3  # Bad cells of one column of a file. The others are only counted.
# The answers to a cell with two readings, by the option that its `AmbiguousError` names.
_ANSWERS = {
    "decimal": [
        Answer("1.5 has a point", "decimal", "."),
        Answer("It has a comma", "decimal", ","),
    ],
    "day_first": [
        Answer("The day is first", "day_first", True),
        Answer("The month is first", "day_first", False),
    ],
}


@lru_cache(maxsize=20_000)  # The app reads nearly the same cells again after each edit.
def _short_number(check: Callable[[object], Any], whole: str, decimals: str) -> Any:
    return check(Fraction(int(whole + decimals), 10 ** len(decimals)))


class Spellings(dict[str, str]):
    """The names of ovens or of families, each under every text that stands for it."""

    def add(self, text: str, name: str) -> None:
        self[text] = name
        self.setdefault(plain_name(text), name)

    def first(self, text: str) -> str:
        """Return a name as it was first spelled."""
        return self.get(text) or self.setdefault(plain_name(text), text)


@dataclass(slots=True, eq=False, repr=False)
class Entry(Row):
    """The values of one row by field, with the row's `number` and the `cells` that it has."""

    number: int
    cells: Sequence[Cell]

    def only(self, fields: Container[str]) -> Row:
        """Return its values for these fields."""
        return {name: self[name] for name in self if name in fields}

    def holding(self, values: Row) -> "Entry":
        """Return an entry for the same row, with other values."""
        entry = Entry(self.number, self.cells)
        entry.update(values)
        return entry


@dataclass
class Context:
    """What the tables of one scenario share. Reading a table adds the names that it has."""

    calendar: Calendar = NO_CALENDAR
    size_unit: str = ""
    recipes: Sequence[Recipe] = ()
    ovens: Spellings = field(default_factory=Spellings)
    families: Spellings = field(default_factory=Spellings)


class Rows:
    """A reader of one table's rows. What it skips or renames goes into `notes`.

    Call `read`, then `refuse` for any further faults in the rows, and then `finish`, which raises
    all that was refused at once.
    """

    def __init__(self, table: Table, context: Context) -> None:
        profile = table.profile
        self.table, self.context, self.notes = table, context, [*table.notes]
        self.problems: list[Located] = []
        self.rows: list[Entry] = []  # Those that have been read.
        self.left_out: list[Entry] = []  # The rows that say that they do not count.
        is_workbook = profile.source in (WORKBOOK, DATED_WORKBOOK)
        self.cells = CellReader(
            context.calendar,
            decimals="." if table.is_typed else profile.decimal,
            thousands="" if is_workbook else {".": ",", ",": "."}.get(profile.decimal, ""),
            day_first={"day": True, "month": False}.get(profile.date_order),
            exported=is_workbook,
            yearless=table.is_typed,
            dated=profile.source == DATED_WORKBOOK,
            size_unit=unit_named(context.size_unit),
        )
        # `joined` has the fields that are left as cells until the rest of their row is known. They
        # are the dates that have a column for their time of day, and the ends of a stop.
        is_span = table.kind == "forbidden" and not is_workbook
        self.joined = [name for name in CLOCKS if is_span or CLOCKS[name] in table.places]
        self._unanswered: dict[str, Question] = {}
        self._sum, self._summed = 0.0, 0  # Of the base times so far, to tell a totals row by.

    @property
    def numbers(self) -> list[int]:
        """The number of each row that has been read."""
        return [row.number for row in self.rows]

    def converter(self, name: str) -> Callable[[Cell], Any]:
        """Return what turns a cell of this field into its value, or into None if it is empty."""
        table, field, column = self.table, self.table.fields[name], self.table.column_of(name)
        rewrite = forms.rewriter(column.unit, field, self.context.calendar.origin)
        is_year_first = field.is_moment and table.profile.date_order == "year"
        # Whether a cell such as "-" or "n/a" counts as empty.
        may_be_none = field.kind not in ("text", "names", "flag") and (
            name == "due" or not table.is_own
        )
        read = self._reader(name)

        # Most cells of a large table are short, plain numbers, which need none of the steps below.
        is_amount = (
            field.kind in ("number", "length", "moment", "deadline") and name not in self.joined
        )
        is_bare = is_amount and not (column.unit or column.words or self.cells.dated)

        def convert(cell: Cell) -> Any:
            if is_bare and (short := _SHORT_NUMBER.fullmatch(str(cell))):
                return _short_number(field.check, *short.groups(""))
            if column.words:
                cell = column.words.get(plain_name(text_of(cell)), cell)
            if isinstance(cell, str):
                cell = cell.strip()
                if not cell or (may_be_none and forms.is_nothing(cell)):
                    return None
                # An error such as #N/A is refused, except as a name, which may look like one.
                if (
                    not table.is_own
                    and is_error(cell)
                    and (name != "name" or cell == NOT_CALCULATED)
                ):
                    cure = "Recalculate and save" if cell == NOT_CALCULATED else "Mend"
                    raise bad_cell(cell, f"is a formula with no result. {cure} the workbook.")
                cell = (is_year_first and dates.from_year_first(cell)) or cell
            cell = rewrite(cell) if rewrite else cell
            return None if cell == "" else read(cell)

        return lru_cache(maxsize=None, typed=True)(convert)

    def _reader(self, name: str) -> Callable[[Cell], Any]:
        """Return what reads a filled cell of a field, once it is in no special form."""
        table, cells, known = self.table, self.cells, self.context
        field, column = table.fields[name], table.column_of(name)
        unit, keeps_case = column.seconds, table.profile.match_case
        beside = table.cells(table.places[name])[:100] if name == "days" else ()

        # These read one sort of field each. The last lines of this method choose among them.
        def oven(text: str) -> str:
            if table.is_own:
                return text
            return known.ovens.get(text, text) if keeps_case else known.ovens.first(text)

        def ovens(text: str) -> Any:
            if not table.is_own and text not in known.ovens:
                text = re.sub("[|;]", ",", text)
            if name == "oven_times":
                times = cells.value(field.kind, text, unit)
                return field.check({oven(each): time for each, time in times.items()})
            if self.gives_times(text):
                return {
                    oven(o): cells.length(t, unit) if t else None for o, t in timed_names_in(text)
                }
            return field.check([*map(oven, names_in(text))])

        def words(cell: Cell) -> Any:
            text = table.unguarded(text_of(cell))
            if name in ("ovens", "oven_times"):
                return ovens(text)
            if name == "status":
                return status_of(text)
            if name in ("oven", "ran_in"):
                return field.check(oven(text))
            if name in ("family", "from", "to") and not keeps_case:
                return known.families.first(field.check(text))
            if name == "days":
                is_dated = is_date(cell) and cells.calendar.origin
                text = cells.days_in(cell) if is_dated else week.days_in_english(text, beside)
            elif name == "jobs" and "completion" in table.headers and table.is_own:
                return field.check([text])  # A schedule has one job, commas and all.
            return field.check(names_in(text) if field.kind == "names" else text)

        def clock(cell: Cell) -> Any:
            if not table.is_own and isinstance(cell, str | datetime) and is_date(cell):
                return as_datetime(cells.date_in(cell))
            return week.clock_of(cell)

        def amount(cell: Cell) -> Any:
            cell = cell if table.is_own else without_noise(cell)
            if fraction := table.profile.source == SCHEDULE_CSV and csv_text.fraction_in(cell):
                return field.check(fraction)
            if name in MASSES:
                return field.check(cells.mass(cell, unit_named(column.unit)))
            if name in ("running_cost", "weight") and unit:  # Such as a penalty for each day.
                return field.check(cells.number(cell) * SECONDS[cells.calendar.unit] / unit)
            if name in self.joined and table.kind == "forbidden":
                if ends := cells.range_in(cell):
                    return ends
                if week.is_clock(cell):
                    return cell
            # A cell that is to be joined is still read here, so that a fault is reported in its
            # column.
            value = field.check(cells.value(field.kind, cell, unit))
            return cell if name in self.joined else value

        if name in CLOCKS.values():
            return forms.check_clock
        if name in ("hours", *WEEKDAYS):
            return forms.spans_or_mark
        if field.kind in ("text", "names", "lengths"):
            return words
        return clock if field.kind == "clock" else amount

    def gives_times(self, ovens: str) -> bool:
        """Return whether a cell of allowed ovens has their times too, as in "North: 3"."""
        if ":" not in ovens or self.table.is_export:
            return False
        return not {*names_in(ovens)} <= self.context.ovens.keys()

    def lines(self) -> Sequence[Line]:
        """Return the rows, with each amount's unit beside it and blank names filled from above."""
        table, profile = self.table, self.table.profile
        units = [
            (k, table.headed(c.unit_from)) for k, c in enumerate(profile.columns) if c.unit_from
        ]
        if not units and profile.blank_names == "new":
            return table.rows
        rows = [(number, [*row]) for number, row in table.rows]
        for k, j in units:
            for _, row in rows:
                # Only a bare number other than 0 needs the unit. If that is missing, "(no unit)"
                # makes the cell fail to read.
                if re.fullmatch(r"[\d., ]*[1-9][\d.,]*", amount := text_of(row[k])):
                    word = "" if j is None else forms.unit_word(text_of(row[j]))
                    row[k] = f"{amount} {word or '(no unit)'}"
        key = table.places.get("order", table.places.get("name"))
        if profile.blank_names == "above" and key is not None:
            # A column that is filled only where an order begins holds for all its rows.
            later = [row for _, row in rows if not text_of(row[key])]
            shared = [k for k in range(len(profile.columns)) if is_blank([row[k] for row in later])]
            for (_, above), (_, row) in pairwise(rows):
                if not text_of(row[key]) and not columns.is_total(text_of(row[0])):
                    for k in shared:
                        row[k] = above[k]
        return rows

    def read(self, *required: str) -> list[Entry]:
        """Return the filled fields of each row that has data and no bad cell."""
        table, self.rows = self.table, []
        readers = [(name, k, self.converter(name)) for name, k in table.places.items()]
        width = len(table.headers)
        dated = self.joined if table.kind != "forbidden" else ()  # An interval has more to it.
        for number, cells in self.lines():
            row, errors = Entry(number, cells), {}
            for name, k, convert in readers:
                try:
                    if (value := convert(cell := cells[k])) is not None:
                        row[name] = value
                    elif name in required:
                        raise InputError(
                            f"{quoted(cell)} is no value." if text_of(cell) else "it is empty."
                        )
                except InputError as error:
                    errors[name] = error
            for name in dated:
                try:
                    self._join(row, name)
                except InputError as error:
                    errors.setdefault(name, error)
            if (reason := self._why_skipped(row, is_bad=bool(errors))) is not None:
                if reason:
                    self.notes.append(f"{table.place(number)} was skipped: {reason}.")
                continue
            if len(cells) > width and (surplus := filled_texts(cells[width:])):
                errors[""] = InputError(
                    f"{quoted(surplus[0])} stands past the last column. "
                    f"Put quotes around any cell that holds {quoted(table.separator)}."
                )
            for name, problem in errors.items():
                self.refuse(row, problem, name)
            if not errors:
                (self.rows if row.pop("counts", True) else self.left_out).append(row)
        return self.rows

    def _join(self, row: Row, name: str) -> None:
        """Turn a row's cells for this date and its time of day into one value."""
        cell, clock = row.get(name), row.pop(CLOCKS[name], None)
        if cell is not None and clock is not None:
            row[name] = self.cells.calendar.time_of(moments.joined(self.cells, cell, clock))
        elif cell is not None:
            unit = self.table.column_of(name).seconds
            row[name] = self.cells.moment(cell, unit, closing=name == "due")
        elif clock is not None:
            raise InputError(f"it is empty, but there is a time of day, {quoted(text_of(clock))}.")

    def _why_skipped(self, row: Entry, *, is_bad: bool) -> str | None:
        """Return why a row is no data, or None if it is. A blank row needs no word."""
        table = self.table
        if is_bad or len(row) < 2:
            if not (filled := filled_texts(row.cells)):
                return ""
            is_comment = len(filled) == 1 and re.fullmatch(r"# .*|[-=_*`~]{3,}", filled[0])
            if is_comment and not table.is_typed:
                return "it is a comment"
            if is_blank([row.cells[k] for k in table.places.values()]):
                return f"only unused columns are filled ({quoted(filled[0])})"
        if table.kind == "ovens" and self.rows and not table.is_own:
            return "it is a totals row" if columns.is_total(row.get("name", "")) else None
        return self._why_totals(row) if table.kind == "jobs" and self.rows else None

    def _why_totals(self, row: Entry) -> str | None:
        """Return why a job's row is a row of totals, or None if it is not.

        It is one if it has a label such as "Total", or is the last row and has no name, and its
        base time is the sum of those above. A labelled row is also one if it has no base time, or
        if it lacks a due date where the row above has one.
        """
        table, above, first = self.table, self.rows, row.cells[0]
        if "weight" in row and table.is_own:
            return None
        word = row.get("name") or row.get("order") or (first if isinstance(first, str) else "")
        is_labelled = columns.is_total(word.strip())
        is_last = row.number == table.rows[-1][0] and len(above) > 1 and not table.is_typed
        if not is_labelled and not (is_last and not word and "name" in above[-1]):
            return None
        self._sum += sum(float(job.get("base_time", 0)) for job in above[self._summed :])
        self._summed = len(above)
        own = row.get("base_time", self._sum if is_labelled else 0)
        adds_up = "base_time" in table.places and isclose(own, self._sum, rel_tol=1e-3)
        if adds_up or (is_labelled and "due" not in row and "due" in above[-1]):
            return f"it is a totals row ({quoted(word)})" if is_labelled else "it is a totals row"
        if is_labelled:
            said = "was kept as a job: its base time is not the sum of the others."
            self.notes.append(f"{quoted(word)} {said}")
        return None

    def refuse(self, row: Entry, problem: object, name: str = "") -> None:
        """Record a bad cell, or a bad row if no field is named.

        A file's cell that has two readings gives a question, and one answer settles all like it.
        """
        table, header = self.table, self.table.column_of(name).header
        text = f"{table.place(row.number, name)}: {problem}"
        if isinstance(problem, AmbiguousError) and not table.is_typed:
            answers = _ANSWERS.get(problem.choice) or in_unit(header, H_MM, MM_SS)
            question = Question(header, text, answers, blocks=True, kind=table.kind)
            self._unanswered.setdefault(answers[0].typed, question)
            return
        if name and name not in table.places and not table.is_own:
            text += f" No column is read as that. {table.found()}"
        self.problems.append(located(text, table.kind, row.number, name))

    def finish(self) -> None:
        """Raise what was refused, or else complete the notes."""
        table = self.table
        if self.problems or self._unanswered:
            raise UnansweredError(*self._briefly(), questions=[*self._unanswered.values()])
        if table.kind != "jobs" and not table.is_own and (unused := table.unused()):
            ignored = listed((quoted(table.headers[k]) for k in unused), 30)
            self.notes.append(f"Ignored {counted(len(unused), 'column')}: {ignored}.")
        if self.left_out:
            lines = listed(table.line(row.number) for row in self.left_out)
            self.notes.append(f"Left out the rows that say that they do not count: {lines}.")
        self.notes += self.cells.notes.values()

    def _briefly(self) -> Iterator[str]:
        """Yield the problems. Many in one column of a file are given once, with their count."""
        places = self.table.places
        problems = sorted(self.problems, key=lambda p: (p.spot.row, places.get(p.spot.field, 0)))
        # Without an origin every date fails alike, so that is said only once.
        yield from [each for each in problems if each.endswith(NO_ORIGIN)][:1]
        problems = [each for each in problems if not each.endswith(NO_ORIGIN)]
        counts = Counter(each.spot.field for each in problems)
        for problem in problems:
            if self.table.is_own or 0 < counts[problem.spot.field] <= _MOST_ALIKE:
                yield problem
            elif count := counts.pop(problem.spot.field, 0):
                yield f"{problem} So it is in {counted(count - 1, 'more row')}."
