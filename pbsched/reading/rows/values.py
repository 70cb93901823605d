"""A table's cells to values, row by row. All bad cells are reported together."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from math import isclose
from typing import Any

from pbsched.cells import csv_text, week
from pbsched.cells.languages import folded
from pbsched.cells.names import timed_names_in
from pbsched.cells.parsing import as_datetime, is_date
from pbsched.cells.text import NOT_CALCULATED, Cell, is_error, text_of, without_noise
from pbsched.errors import AmbiguousError, InputError, counted, listed, located, quoted
from pbsched.model import Calendar
from pbsched.model.times.calendar import NO_ORIGIN, SECONDS
from pbsched.reading import meaning
from pbsched.reading.asking import doubts, leftovers
from pbsched.reading.columns import names
from pbsched.reading.columns.deciding import CLOCKS
from pbsched.reading.columns.headers import spellings
from pbsched.reading.options import Answer, Question, UnansweredError
from pbsched.reading.rows import masses, moments
from pbsched.reading.rows.conventions import Conventions, two_part_answers
from pbsched.reading.tables import Table, is_blank

_RANKS = {word: Fraction(rank) for rank, words in names.RANKS.items() for word in spellings(words)}
_ANSWERS = {
    "decimal": [
        Answer("1.5 has a point", "decimal", "."),
        Answer("1,5 has a comma", "decimal", ","),
    ],
    "day_first": [
        Answer("The day is first", "day_first", True),
        Answer("The month is first", "day_first", False),
    ],
}
_NO_DUE = {"-", "–", "—", "n/a", "na", "none", "null", "inf", "∞", "无"}
Row = dict[str, Any]


class Rows:
    """Reads one table. What it skips, renames or infers goes into `notes`, and what it
    leaves open into `questions`.
    """

    def __init__(
        self,
        table: Table,
        calendar: Calendar,
        decimal: str | None = None,
        day_first: bool | None = None,
    ) -> None:
        if table.is_load_list and table.kind != "plan":
            raise InputError(
                "This is a load list, which has no base times. "
                "Open the schedule CSV or the workbook instead."
            )
        if missing := table.missing():
            raise InputError(
                f"{table.name + ': t' if table.name else 'T'}here is no "
                f"{listed(map(meaning.words, missing))} column. {table.found()} Name one "
                f"{missing[0]}, or choose the column (--columns {missing[0]}=HEADER)."
                + " A matrix has the same families in its first row and its first column."
                * (table.kind == "setups")
                + " Or add a table of recipes with their times (--recipes)."
                * (table.kind == "jobs" and "family" in table.mapping)
            )
        if not table.own and (blocking := doubts.blocking(table)):
            raise UnansweredError(questions=blocking)
        self.table, self.problems = table, list[tuple[int, str]]()
        written = Conventions(table, calendar, decimal, day_first)
        self.cells, self._rewrites = written.cells, written.rewrites
        self.notes, self.questions = table.notes + written.notes, written.questions
        self._unanswered: dict[str, Question] = {}
        self._seen: dict[str, dict[Fraction, str]] = {}  # By field, each moment and its cell.
        # The dates that are left as cells until the rest of their row is known.
        self.joined = [
            name
            for name, clock in CLOCKS.items()
            if clock in table.mapping or (table.kind == "forbidden" and not table.own)
        ]
        self._spoken_of = set[str]()  # The unused columns that a question names.
        self.numbers: list[int] = []  # Of the rows that have been read.
        self._sum, self._summed = 0.0, 0  # Of the base times so far, to tell a totals row by.

    def unit(self, name: str) -> Fraction | None:
        table = self.table
        return (
            table.units.get(table.headers[table.mapping[name]]) if name in table.mapping else None
        )

    def _converter(self, name: str) -> Callable[[Cell], Any]:
        table, cells, field = self.table, self.cells, self.table.fields[name]
        unit, rewrite, foreign = self.unit(name), self._rewrites.get(name), not table.own
        seen = self._seen.setdefault(name, {}) if field.is_moment and foreign else None
        mass = masses.unit_of(table, name)
        days = table.evidence.sample(table.mapping[name]) if name == "days" else ()
        ids = table.oven_names if isinstance(table.oven_names, Mapping) else {}

        def convert(written: Cell) -> Any:
            cell = rewrite(written) if rewrite else written
            if foreign and is_error(cell) and (name != "name" or cell == NOT_CALCULATED):
                cure = "Recalculate and save" if cell == NOT_CALCULATED else "Mend"
                raise InputError(
                    f"{quoted(cell)} is a formula with no result. {cure} the workbook."
                )
            if name == "due" and text_of(cell).lower() in _NO_DUE:
                cells.notes.setdefault("no due", f"A due date of {quoted(cell)} was read as none.")
                return None
            if name in CLOCKS.values():
                return moments.check_clock(cell)
            if name == "days" and is_date(cell) and cells.calendar.origin:
                return field.check(cells.days_in(cell))
            if name == "days":
                return field.check(week.days_in_english(text_of(cell), days))
            if (
                field.kind == "clock"
                and foreign
                and isinstance(cell, str | datetime)
                and is_date(cell)
            ):
                return as_datetime(cells.date_in(cell))
            if name == "jobs" and table.ours:  # A schedule has one job in a cell, commas and all.
                return field.check(table.unguarded(text_of(cell)))
            if name == "ovens" and table.gives_times(text := text_of(cell)):
                timed = timed_names_in(text)
                return {ids.get(o, o): cells.length(t, unit) if t else None for o, t in timed}
            if name in ("oven", "ovens") and ids and foreign:
                text = text_of(cell)
                value = cells.value(field.kind, text if text in ids else re.sub("[|;]", ",", text))
                return field.check(
                    ids.get(value, value) if name == "oven" else [ids.get(o, o) for o in value]
                )
            if field.kind in ("text", "names", "lengths"):
                return field.check(cells.value(field.kind, table.unguarded(text_of(cell)), unit))
            cell = without_noise(cell) if foreign else cell
            if name == "weight" and name in table.chosen and folded(text_of(cell)) in _RANKS:
                return _RANKS[folded(text_of(cell))]
            if mass or (name == "capacity" and table.typed):
                return field.check(cells.mass(cell, mass))
            if table.kind == "forbidden" and field.is_moment and (ends := cells.range_in(cell)):
                return ends
            own = SECONDS[cells.calendar.unit]
            if name in ("running_cost", "weight") and unit not in (None, own):
                what = meaning.words(name).capitalize()
                cells.notes[name] = f"{what}s were converted to one {cells.calendar.unit}."
                return field.check(cells.number(cell) * own / (unit or own))
            if name in self.joined and table.kind == "forbidden" and week.is_clock(cell):
                return cell
            if (table.kind, name) == ("forbidden", "end") and text_of(cell).lower() == "never":
                return cell if name in self.joined else field.check(cell)
            kind = "moment" if name in self.joined else field.kind
            fraction = csv_text.fraction_in(cell) if table.ours else None
            value = field.check(fraction or cells.value(kind, cell, unit))
            if seen is not None and cells.calendar.origin:
                seen[value] = text_of(written)
            return cell if name in self.joined else value

        return lru_cache(maxsize=None, typed=True)(convert)

    def _ambiguous(self, number: int, name: str, error: AmbiguousError) -> None:
        """One answer settles all such cells, so it is asked once."""
        title = self.table.headers[self.table.mapping[name]]
        answers = _ANSWERS.get(error.choice) or two_part_answers(title)
        question = Question(title, f"{self.table.place(number, name)}: {error}", answers)
        self._unanswered.setdefault(answers[0].typed, question)

    def read(self, required: Sequence[str]) -> Iterator[tuple[int, Row]]:
        """The number and the filled fields of each row that holds data and has no bad cell."""
        table = self.table
        readers = [(name, k, self._converter(name)) for name, k in table.mapping.items()]
        readers.sort(key=lambda reader: reader[1])
        width, above, self.numbers = len(table.headers), list[Row](), []
        for number, row in table.rows:
            before, values, waits = len(self.problems), Row(), False
            for name, k, convert in readers:
                cell = row[k] if k < len(row) else ""
                try:
                    if not isinstance(cell, str) or (cell := cell.strip()):
                        values[name] = convert(cell)
                    elif name in required and not table.has_time_elsewhere(row):
                        raise InputError("it is empty.")
                except InputError as error:
                    if isinstance(error, AmbiguousError) and not table.typed:
                        self._ambiguous(number, name, error)
                        waits = True
                    else:
                        self.refuse(number, error, name)
            bad = len(self.problems) > before
            if (reason := self._not_data(row, values, bad, above)) is not None:
                del self.problems[before:]
                if reason:
                    self.notes.append(f"{table.place(number)} was skipped: {reason}.")
            elif len(row) > width and not is_blank(row[width:]):
                self.refuse(
                    number,
                    f"{quoted(next(filter(None, map(text_of, row[width:]))))} stands past the last "
                    f"column. Put quotes around any cell that holds {quoted(table.separator)}.",
                )
            elif not (bad or waits):
                above.append(values)
                self.numbers.append(number)
                yield number, values

    def _not_data(
        self, row: Sequence[Cell], values: Row, bad: bool, above: list[Row]
    ) -> str | None:
        """Why a row is no data, or None if it is. A blank row needs no word."""
        table = self.table
        if bad:
            filled = [text for cell in row if (text := text_of(cell))]
            named = meaning.match(table.kind, row)
            if not filled:
                return ""
            if len(named) > 1 and not any(isinstance(value, Fraction) for value in values.values()):
                if all(table.mapping.get(name) == k for name, k in named.items()):
                    return "it is a header"
                raise InputError(
                    f"{table.name or 'The table'} has a second header, "
                    f"{listed(map(quoted, filled))}, with its columns in another order."
                    + " Paste under Open, which matches columns by name."
                    * table.typed
                )
            if len(filled) == 1 and filled[0].startswith("# "):
                return "it is a comment"
            if all(k >= len(row) or not text_of(row[k]) for k in table.mapping.values()):
                return f"only unused columns are filled ({quoted(filled[0])})"
        if table.kind == "ovens" and above and not (table.typed or table.exported):
            if meaning.is_total(name := values.get("name", "")):
                return "it is a totals row"
            if len(values) == 1 and re.fullmatch(r"[-=_*`~]{3,}|# .*", name):
                return f"{quoted(name)} is no oven's name"
        return self._total(row, values, above) if table.kind == "jobs" and above else None

    def _total(self, row: Sequence[Cell], values: Row, above: list[Row]) -> str | None:
        table = self.table
        if "weight" in values and (table.ours or table.typed or table.exported):
            return None
        word = values.get("name") or (text_of(row[0]) if isinstance(row[0], str) else "")
        labelled = meaning.is_total(word)
        last = row is table.rows[-1][1] and len(above) > 1 and not table.typed
        if not labelled and not (last and not word and "name" in above[-1]):
            return None
        self._sum += sum(float(job.get("base_time", 0)) for job in above[self._summed :])
        self._summed = len(above)
        adds_up = "base_time" in table.mapping and isclose(
            values.get("base_time", self._sum * labelled), self._sum, rel_tol=1e-3
        )
        if adds_up or (labelled and "due" not in values and "due" in above[-1]):
            return "it is a totals row" + f" ({quoted(word)})" * labelled
        if labelled:
            self.notes.append(
                f"{quoted(word)} was kept as a job: its base time is not the sum of the others."
            )
        return None

    def refuse(self, number: int, problem: object, name: str = "") -> None:
        table = self.table
        words = f"{table.place(number, name)}: {problem}"
        if name in ("due", "every", "end", "oven") and name not in table.mapping and not table.own:
            words += f" No column was read as that. {table.found()}"
        self.problems.append((number, located(words, table.kind, number, name)))

    def finish(self) -> None:
        """Raise what was refused, or else complete the notes."""
        if self.problems or self._unanswered:
            problems = [problem for _, problem in sorted(self.problems, key=lambda p: p[0])]
            undated = [problem for problem in problems if problem.endswith(NO_ORIGIN)]
            others = [problem for problem in problems if not problem.endswith(NO_ORIGIN)]
            if self._unanswered:
                raise UnansweredError(*undated[:1], *others, questions=[*self._unanswered.values()])
            raise InputError(*undated[:1], *others)
        table, calendar = self.table, self.cells.calendar
        if not table.own:
            self.questions += doubts.questions(table, calendar)
            self.questions += doubts.far_dates(table, calendar, self._seen)
            asked, self._spoken_of = leftovers.questions(table)
            self.questions += asked
        unused = [] if table.kind == "jobs" else [table.headers[k] for k in table.unused()]
        if unused := [quoted(header) for header in unused if header not in self.asked]:
            self.notes.append(f"Ignored {counted(len(unused), 'column')}: {listed(unused, 30)}.")
        self.notes += self.cells.notes.values()

    @property
    def asked(self) -> set[str]:
        """The headers that a question or the user has spoken of."""
        table = self.table
        accepted = (table.headers[k] for k in table.evidence.weighed if table.accepts(k))
        return {*accepted, *self._spoken_of, *(question.header for question in self.questions)}
