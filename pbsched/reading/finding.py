"""Finding the table in a sheet: its header, its direction and its row of units."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest

from pbsched.cells.text import Cell, text_of
from pbsched.cells.units import unit_named
from pbsched.errors import listed, quoted
from pbsched.model.fields import JOB
from pbsched.model.orders import LINKS
from pbsched.model.schedule import COMPUTED
from pbsched.reading import meaning
from pbsched.reading.columns import deciding, headers, looks, steps
from pbsched.reading.files.grids import Sheet
from pbsched.reading.tables import LOAD_LIST, SCHEDULE, Table, is_blank, letters

_HEADER_WITHIN = 40  # Filled rows or columns.
_MOST_ACROSS = 200  # Rows of a sheet whose jobs run across the columns.


def _is_number(cell: Cell) -> bool:
    if not isinstance(cell, str) or re.fullmatch(r"\s*[+-]?\d[\d.,:/ -]*", cell):
        return True
    return bool(re.search(r"\d{4}", cell)) and looks.of_cell(cell) in looks.DATED


def _own_columns(header: Sequence[Cell], detailed: bool) -> Sequence[Cell]:
    """If this is the header of one of our exports, the part that stands before the details."""
    names = {*header}
    if names >= LOAD_LIST:
        return header[: header.index("job") + 1]
    if names >= SCHEDULE or (detailed and names >= {"name", "base_time"}):
        own = COMPUTED.union(JOB) - (set() if names >= LINKS else LINKS)
        return header[: max(k for k, h in enumerate(header, 1) if h in own)]
    return []


def find(sheet: Sheet, kind: str, *, exported: bool = False, detailed: bool = False) -> Table:
    """The table of this kind that the sheet holds, as well as it can be made out.

    An `exported` sheet is in a workbook of ours, whose jobs may have details if it is `detailed`.
    """
    down = [(number, row) for number, row in enumerate(sheet.rows, 1) if not is_blank(row)]
    rows: Sequence[tuple[int, Sequence[Cell]]] = down
    own = bool(down and _own_columns(down[0][1], detailed))
    at, score = (0, (0, False)) if own else _header(down, kind)
    across = False
    if len(down) <= _MOST_ACROSS and not own:
        other_at, other_score = _header(list(islice(_turned(down), 2 * _HEADER_WITHIN)), kind)
        # A header of two names or more and no numbers stands, whatever the jobs are called.
        settled = score[0] > 1 and score[1]
        settled |= score == (1, True) and any(
            headers.parse(text_of(c)).unit for c in down[at][1][:50]
        )
        if not settled and other_score > max(score, (1, False)):
            rows, at, across = list(_turned(down)), other_at, True
    table = Table(kind, [], list(rows[at + 1 :]), {}, sheet.name, sheet.separator, across)
    named = [text_of(cell) for cell in rows[at][1]] if at >= 0 else []
    ours = _own_columns(named, detailed)
    # A schedule's `oven` is where a job ran, and not where it may run.
    ours = ["" if (kind, header) == ("jobs", "oven") else header for header in ours]
    width = len(named)
    if not sheet.separator or not named:
        width = max([width, *(len(row) for _, row in table.rows)])
    seen: set[str] = set()
    for k, name in enumerate(named + [""] * (width - len(named))):
        spot = f"row {down[k][0]}" if across else f"column {letters(k)}"
        table.headers.append(spot if not name else f"{name} ({spot})" if name in seen else name)
        seen.add(name)
    table.titles, table.exported = named + [""] * (width - len(named)), exported
    if ours or exported:
        table.mapping = meaning.match(kind, ours or named, whole=True)
        exact = (name for name in ("order", "oven_times") if name in meaning.COLUMNS[kind])
        table.mapping |= {name: named.index(name) for name in exact if name in (ours or named)}
    else:
        _take_units_row(table)
        decided = deciding.decide(table.evidence)
        table.ranks = {name: rank for name, (rank, _) in decided.items()}
        columns = {name: k for name, (_, k) in decided.items()}
        table.mapping = deciding.with_clocks(table.evidence, columns)
        if kind == "jobs":
            table.mapping = steps.with_steps(table.evidence, table.mapping, known=False)
        elif kind == "recipes" and "oven_times" in named:
            table.mapping["oven_times"] = named.index("oven_times")
    if across:
        table.notes.append("The table runs across the columns, and was read that way.")
    if at > 0:
        skipped = listed(quoted(next(filter(None, map(text_of, row)))) for _, row in rows[:at])
        table.notes.append(f"Skipped what stands before the header: {skipped}.")
    return table


def _take_units_row(table: Table) -> None:
    """A first row with units and no numbers belongs to the header."""
    if len(table.rows) < 2 or any(_is_number(cell) for cell in table.rows[0][1]):
        return
    number, row = table.rows[0]
    units = {}
    for k, title in enumerate(table.titles[: min(len(row), deciding.MOST_WEIGHED)]):
        text = text_of(row[k]).strip("()[]-–— ")
        below = looks.of_column(cells[k] for _, cells in table.rows[1:20] if k < len(cells))
        if text and text != title and below not in ("text", "mixed"):
            units[k] = text
    marked = (text_of(row[k])[0] in "([" for k in units)
    known = (unit_named(u.rstrip(".")) or headers.parse(f"({u})").form for u in units.values())
    if (
        units
        and (any(known) or all(marked))
        and not re.search(r"^\d", "\n".join(units.values()), re.M)
    ):
        del table.rows[0]
        for k, text in units.items():
            table.titles[k] += f" ({text})"
        table.notes.append(f"{table.place(number)} was read as the columns' units.")


def _turned(rows: Sequence[tuple[int, Sequence[Cell]]]) -> Iterator[tuple[int, Sequence[Cell]]]:
    columns = enumerate(zip_longest(*(row for _, row in rows), fillvalue=""), 1)
    return ((number, column) for number, column in columns if not is_blank(column))


def _header(rows: Sequence[tuple[int, Sequence[Cell]]], kind: str) -> tuple[int, tuple[int, bool]]:
    """Where the header is (-1 for none), and how many fields it names."""
    best, at = (0, False), -1
    widest = max((sum(map(bool, map(text_of, row[:500]))) for _, row in rows[:60]), default=0)
    wordy = -1
    for k, (_, row) in enumerate(rows[:_HEADER_WITHIN]):
        cells = [cell for cell in row[:500] if text_of(cell)]
        numbers = any(map(_is_number, cells))
        if wordy < 0 and not numbers and 2 * len(cells) > widest and k + 1 < len(rows):
            wordy = k
        # In a run of A, B, C, D, the letters are jobs, not the textbook's a and d.
        lettered = {"A", "B"} <= {*cells} or {"a", "b", "c"} <= {*cells}
        words = [cell for cell in cells if not lettered or len(text_of(cell)) > 1]
        score = len(meaning.match(kind, words)), not numbers
        # One known name proves little: a job may be called "A" or "Order".
        if score > best and (score[0] > 1 or (score == (1, True) and 2 * len(cells) > widest)):
            best, at = score, k
    return (at, best) if at >= 0 else (wordy, best)
