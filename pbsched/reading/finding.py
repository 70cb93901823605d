"""Finding the table in a sheet: its header, its direction and its row of units."""

from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest

from pbsched.cells.text import Cell, text_of
from pbsched.errors import listed, quoted
from pbsched.model.fields import JOB
from pbsched.model.orders import LINKS
from pbsched.model.schedule import COMPUTED
from pbsched.reading import meaning
from pbsched.reading.columns import deciding, headers, looks, steps
from pbsched.reading.files.grids import Sheet
from pbsched.reading.shapes import hours, units
from pbsched.reading.tables import LOAD_LIST, SCHEDULE, Table, is_blank, letters

_HEADER_WITHIN = 40  # Filled rows or columns.
_MOST_ACROSS = 200  # Rows of a sheet whose jobs run across the columns.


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
    by_day = kind == "hours" and "from" not in meaning.match(kind, [r[0] for _, r in down[:10]])
    at, score = (0, (0, False)) if own else _header(down, kind, by_day=by_day)
    across = False
    if len(down) <= _MOST_ACROSS and not own:
        other_at, other_score = _header(list(islice(_turned(down), 2 * _HEADER_WITHIN)), kind)
        # A header of two names or more and no numbers stands, whatever the jobs are called.
        settled = score[0] > 1 and score[1]
        if score == (1, True) and kind != "hours":  # There, Mon is no month.
            settled = any(headers.parse(text_of(cell)).unit for cell in down[at][1][:50])
            settled |= kind != "jobs" and len(down) == 2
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
        units.take_row(table)
        (hours.as_list if kind == "hours" else units.take_columns)(table)
        decided = deciding.decide(table.evidence)
        table.ranks = {name: rank for name, (rank, _) in decided.items()}
        columns = {name: k for name, (_, k) in decided.items()}
        table.mapping = deciding.with_clocks(table.evidence, columns)
        if kind == "jobs":
            table.mapping = steps.with_steps(table.evidence, table.mapping, known=False)
        elif kind == "hours":
            hours.on_every_day(table)
        elif kind == "recipes" and "oven_times" in named:
            table.mapping["oven_times"] = named.index("oven_times")
    if across:
        table.notes.append("The table runs across the columns, and was read that way.")
    if at > 0:
        skipped = listed(quoted(next(filter(None, map(text_of, row)))) for _, row in rows[:at])
        table.notes.append(f"Skipped what stands before the header: {skipped}.")
    return table


def _turned(rows: Sequence[tuple[int, Sequence[Cell]]]) -> Iterator[tuple[int, Sequence[Cell]]]:
    columns = enumerate(zip_longest(*(row for _, row in rows), fillvalue=""), 1)
    return ((number, column) for number, column in columns if not is_blank(column))


def _header(
    rows: Sequence[tuple[int, Sequence[Cell]]], kind: str, *, by_day: bool = False
) -> tuple[int, tuple[int, bool]]:
    """Where the header is (-1 for none), and how many fields it names, or days if `by_day`."""
    best, at = (0, False), -1
    widest = max((sum(map(bool, map(text_of, row[:500]))) for _, row in rows[:60]), default=0)
    wordy = -1
    for k, (_, row) in enumerate(rows[:_HEADER_WITHIN]):
        cells = [cell for cell in row[:500] if text_of(cell)]
        numbers = any(map(looks.is_number, cells))
        if wordy < 0 and not numbers and 2 * len(cells) > widest and k + 1 < len(rows):
            wordy = k
        # In a run of A, B, C, D, the letters are jobs, not the textbook's a and d.
        lettered = {"A", "B"} <= {*cells} or {"a", "b", "c"} <= {*cells}
        words = [cell for cell in cells if not lettered or len(text_of(cell)) > 1]
        days = len(hours.day_columns([*map(text_of, cells)])) if by_day else 0
        score = len(meaning.match(kind, words)) + days, not numbers
        # One known name proves little: a job may be called "A" or "Order".
        if score > best and (score[0] > 1 or (score == (1, True) and 2 * len(cells) > widest)):
            best, at = score, k
    return (at, best) if at >= 0 else (wordy, best)
