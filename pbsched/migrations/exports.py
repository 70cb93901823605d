"""How the workbooks of formats 1 and 2 differ from those that are written today.

They lack some fields, and they give each point in time twice: as a number under `due`, say, and as
a date under `due_at`. Someone may have edited either of the two.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction

from pbsched.cells.names import names_in
from pbsched.cells.parsing import CellReader, shows
from pbsched.cells.text import Cell, letters, text_of
from pbsched.errors import InputError
from pbsched.model import Calendar
from pbsched.model.fields import TABLES
from pbsched.model.numbers import spelled
from pbsched.model.times.calendar import date_text

UNNUMBERED = "1"  # The format of a workbook whose settings name none.
_NEW_IN_FORMAT_3 = {
    "jobs": "space order after min_wait max_wait oven_times",
    "ovens": "space_capacity",
    "setups": "oven",
    "recipes": "recipe family base_time max_wait min_wait ovens max_time oven_times",
    "locked": "end",
}
_MOST_NAMED = 5
_Cells = Mapping[str, Cell]  # One row's cells, by header.


def had_field(version: float, kind: str, field: str) -> bool:
    """Return whether this format had the field. If not, a column of that name is the user's own."""
    return version >= 3 or field not in _NEW_IN_FORMAT_3.get(kind, "").split()


def had_details(version: float) -> bool:
    """Return whether the Jobs sheet of this format may end in columns of details."""
    return version >= 2


def had_date_cells(version: float) -> bool:
    """Return whether this format gives a point in time as a date alone, with no number."""
    return version >= 3


@dataclass
class OldWorkbook:
    """What a workbook of format 1 or 2 shows of the values that it was written with."""

    calendar: Calendar
    schedule: Mapping[str, _Cells]  # The rows of the Schedule sheet, by job.
    results: Iterable[str]  # The values in the Result sheet.

    def reconcile_dates(
        self,
        sheet: str,
        kind: str,
        headers: Sequence[str],
        places: Mapping[str, int],
        rows: Sequence[tuple[int, list[Cell]]],
    ) -> list[str]:
        """Put each date that was edited in the place of its number, and return a note on that.

        `kind` is the table's key, such as "jobs", and `places` has each field's column. The `rows`,
        each with its number in the sheet, are changed in place. Where a number and its date
        disagree, the date counts if the Schedule sheet shows that the number was not edited.
        Otherwise the number counts.
        """
        numbers = CellReader(self.calendar, exported=True)
        dates = CellReader(self.calendar, dated=True)
        schedule = self.schedule if self._shows_originals(kind) else {}
        lowered, said = [header.casefold() for header in headers], []
        for name, k in places.items():
            field, twin = TABLES[kind][1].get(name), f"{name}_at"
            if not (field and field.is_moment and twin in lowered) or lowered[k] == twin:
                continue
            at = lowered.index(twin)
            for number, row in rows:
                try:
                    value = numbers.value(field.kind, row[k]) if text_of(row[k]) else None
                except InputError:  # Reading the table will name the cell.
                    continue
                if shows(row[at], None if value is None else self.calendar.date_of(value)):
                    continue
                is_known, original = _original(name, schedule.get(_job_in(row, kind, places), {}))
                has_date = bool(text_of(row[at]))
                if not (is_known or has_date):  # A new row needs only its number.
                    continue
                used, unused = k, at
                # An emptied date clears the time only for a job, whose times are optional.
                if _is_same(value, original) and (has_date or kind == "jobs"):
                    with suppress(InputError):
                        value = dates.value(field.kind, row[at]) if has_date else None
                        row[k] = "" if value is None else spelled(value)
                        used, unused = at, k
                said.append(
                    f"{headers[used]} in {letters(used)}{number} "
                    f"({self._in_words(value, field.kind)}), not {letters(unused)}{number}"
                )
        if len(said) > _MOST_NAMED:
            said[_MOST_NAMED:] = [f"and so on in {len(said) - _MOST_NAMED:,} more"]
        note = f"In the sheet {sheet}, a time and its date disagree. Used {'; '.join(said)}."
        return [note] if said else []

    def _shows_originals(self, kind: str) -> bool:
        """Return whether the Schedule sheet tells what the times of this kind of table were.

        It does not for locks if a batch starts later than its lock says. Nor does it for anything
        if the calendar was edited, as then all dates are out of step with their numbers.
        """
        if kind == "locked" and any("locked for" in text for text in self.results):
            return False
        first = next(iter(self.schedule.values()), {})
        start = _number(first.get("start"))
        return start is not None and shows(first.get("start_at", ""), self.calendar.date_of(start))

    def _in_words(self, value: Fraction | None, kind: str) -> str:
        if value is None:
            return "empty"
        date_of = self.calendar.due_date_of if kind == "deadline" else self.calendar.date_of
        if (day := date_of(value)) is None:
            return spelled(value)
        return date_text(day) if isinstance(day, datetime) else f"the end of {day}"


def _job_in(row: Sequence[Cell], kind: str, places: Mapping[str, int]) -> str:
    """Return the job that a row is about, or the first of a locked batch, or else no text."""
    if kind == "jobs" and "name" in places:
        return text_of(row[places["name"]])
    names = names_in(text_of(row[places["jobs"]])) if "jobs" in places else ()
    return names[0] if names else ""


def _original(field: str, scheduled: _Cells) -> tuple[bool, Fraction | None]:
    """Return whether a job's row of the Schedule sheet tells what a field was, and that value."""
    if field != "due":
        return field in scheduled, _number(scheduled.get(field))
    # Whoever edits a due date may edit its copy too, but hardly the lateness.
    end, lateness = _number(scheduled.get("completion")), _number(scheduled.get("lateness"))
    return "lateness" in scheduled, None if end is None or lateness is None else end - lateness


def _number(cell: Cell | None) -> Fraction | None:
    return Fraction(cell) if isinstance(cell, int | float) else None


def _is_same(value: Fraction | None, original: Fraction | None) -> bool:
    if value is None or original is None:
        return value is original
    return abs(value - original) < 1e-6
