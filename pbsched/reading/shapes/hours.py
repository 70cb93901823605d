"""Opening hours that are no list of days, from and to, as the list that they stand for."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from pbsched.cells import week
from pbsched.cells.parsing import flag_of
from pbsched.cells.text import Cell, text_of
from pbsched.reading.columns import headers, looks
from pbsched.reading.tables import Table

_LEAST_DAYS = 3  # Columns. Fewer may be such headers as Sun or Do.


def day_columns(titles: Sequence[str]) -> list[int]:
    """Return the places of the headers that name a day of the week, if there is a column a day."""
    words = [title for title in titles[:50] if title.rstrip(".").isalpha()]
    if len(words) < _LEAST_DAYS:
        return []
    # Short names tell their language only together.
    runs = (titles[k : k + 5] for k in range(len(titles[:50]) - 4))
    days = {title for run in runs if looks.names_days(",".join(run)) for title in run}
    found = [k for k, title in enumerate(titles[:50]) if title in days or looks.names_days(title)]
    return found if len(found) >= _LEAST_DAYS else []


def as_list(table: Table) -> None:
    """Make a row of each shift that stands under a day, and two cells of 06:00-14:00."""
    if columns := day_columns(table.titles):
        _by_day(table, columns)
    for k in table.evidence.weighed:
        if any(map(_spans, table.evidence.sample(k))):
            rows = [
                (number, row, span)
                for (number, row), cell in zip(table.rows, table.column(k), strict=True)
                for span in _spans(cell) or [[cell, cell]]
            ]
            _reshape(table, [k], ["From", "To"], rows)
            break


def on_every_day(table: Table) -> None:
    """Give a table of times of day that names no days all seven."""
    if "days" not in table.mapping and table.look_of("from") == table.look_of("to") == "clock":
        table.mapping["days"] = len(table.headers)
        table.aiding[len(table.headers)] = "Days"
        _reshape(table, [], ["Days"], [(number, row, ["Mon-Sun"]) for number, row in table.rows])
        table.notes.append("The opening hours name no days, so they hold on all seven.")


def _spans(cell: Cell) -> list[Sequence[Cell]]:
    """Return the two ends of each span in a cell such as '06:00-12:00, 13:00-18:00'."""
    found = [*map(week.clock_span, re.split(r"[,;/&\n]", text_of(cell)[:200]))]
    return [*filter(None, found)] if all(found) else []


def _by_day(table: Table, columns: Sequence[int]) -> None:
    """A day's cell marks whether the row's hours hold on it, or else has that day's own hours."""
    names = week.days_in_english(",".join(table.titles[k] for k in columns)).split(",")
    cells = [*zip(*map(table.column, columns), strict=True)]
    marked = all(looks.is_flag(cell) for row in cells for cell in row if text_of(cell))

    def shifts(own: Sequence[Cell]) -> Iterator[list[Cell]]:
        days = defaultdict(list)
        for day, cell in zip(names, own, strict=True):
            if not is_closed(cell):
                days[() if marked else (cell,)].append(day.title())
        return ([",".join(alike), *hours] for hours, alike in days.items())

    both = zip(table.rows, cells, strict=True)
    rows = [(number, row, more) for (number, row), own in both for more in shifts(own)]
    _reshape(table, columns, ["Days"] if marked else ["Days", "Hours"], rows)


def is_closed(cell: Cell) -> bool:
    """Return whether a cell for a day's hours says that there are none."""
    if looks.is_flag(cell):
        return not flag_of(cell)
    return not (text := text_of(cell)).strip("–—") or headers.parse(text).about("break")


def _reshape(
    table: Table,
    dropped: Sequence[int],
    added: list[str],
    rows: Sequence[tuple[int, Sequence[Cell], Sequence[Cell]]],
) -> None:
    """Give the table these rows, without the `dropped` columns and with their `added` cells."""
    width = len(table.headers)
    kept = [k for k in range(width) if k not in dropped]
    table.rows = [
        (number, [*(row[k] if k < len(row) else "" for k in kept), *more, *row[width:]])
        for number, row, more in rows
    ]
    table.headers = [table.headers[k] for k in kept] + added
    table.titles = [table.titles[k] for k in kept] + added
    table.changed()
