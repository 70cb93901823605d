"""Rows of a calendar that say that they do not count, or that they mean the opposite."""

from collections.abc import Callable

from pbsched.cells.parsing import flag_of
from pbsched.cells.text import Cell, text_of
from pbsched.errors import counted, listed, quoted
from pbsched.reading.columns import headers, names
from pbsched.reading.shapes.hours import is_closed
from pbsched.reading.tables import Table

_NEGATIONS = {"not", "non", "no", "nicht", "kein"}


def heed(table: Table) -> None:
    """Leave out the rows that are switched off, and mark the breaks among opening hours.

    A column that the user has accepted, or has picked rows by, is left alone.
    """
    if table.own or table.kind not in ("forbidden", "hours", "setups"):
        return
    evidence = table.evidence
    for k in (k for k in table.unused() if k in evidence.weighed and not table.accepts(k)):
        header = evidence.header(k)
        is_negated = _NEGATIONS & {*header.words} or header.core.startswith("un")
        if evidence.is_flag(k) and (header.core in ("unavailable", "nonworking") or not is_negated):
            if header.about("disabled") or header.about("enabled"):
                _leave_out(table, k, _saying(header.about("disabled")))
            elif header.about("holiday") and table.kind == "forbidden":
                _leave_out(table, k, lambda cell: not _saying(True)(cell))
            elif header.about("working") and table.kind == "forbidden":
                _leave_out(table, k, _saying(True))
            elif table.kind == "hours" and any(map(header.about, ("working", "break", "holiday"))):
                _mark_breaks(table, k, _saying(header.about("break") or header.about("holiday")))
        elif table.kind == "hours" and any(map(_names_break, table.values_in(k))):
            _mark_breaks(table, k, _names_break)
    if table.kind == "hours" and {"from", "to"} <= table.mapping.keys():
        ends = zip(*(table.column(table.mapping[name]) for name in ("from", "to")), strict=True)
        shut = [not any(_is_open(cell) for cell in both) for both in ends]
        if lines := _drop(table, shut):
            table.notes.append(f"A day with no hours is closed: {listed(lines)}.")


def _is_open(cell: Cell) -> bool:
    return text_of(cell) == "0" or not is_closed(cell)


def _saying(word: bool) -> Callable[[Cell], bool]:
    return lambda cell: bool(text_of(cell)) and flag_of(cell) == word


def _names_break(cell: Cell) -> bool:
    """Return whether the cell is such as "Lunch break", and not such as "Before the break"."""
    return headers.parse(text_of(cell)).made_of(names.TOPICS["break"], "time period")


def _leave_out(table: Table, k: int, is_off: Callable[[Cell], bool]) -> None:
    table.aiding[k] = "Counts"
    if lines := _drop(table, [*map(is_off, table.column(k))]):
        by, count = quoted(table.headers[k]), counted(len(lines), "row")
        table.notes.append(f"Left out {count}, as {by} says: {listed(lines)}.")


def _drop(table: Table, off: list[bool]) -> list[str]:
    """Take out the rows that are marked, and return where they stood."""
    numbers = _close(table, off)
    table.rows = [row for row, is_off in zip(table.rows, off, strict=True) if not is_off]
    table.changed()
    return [*map(table.line, numbers)]


def _mark_breaks(table: Table, k: int, is_break: Callable[[Cell], bool]) -> None:
    table.aiding[k] = "Breaks"
    if numbers := _close(table, [*map(is_break, table.column(k))]):
        table.breaks.update(numbers)
        lines = listed(map(table.line, numbers))
        table.notes.append(f"As {quoted(table.headers[k])} says, the oven is closed in {lines}.")


def _close(table: Table, off: list[bool]) -> list[int]:
    ovens = table.column(table.mapping.get("oven", len(table.headers)))
    rows = zip(table.rows, ovens, off, strict=True)
    found = {number: text_of(oven) for (number, _), oven, is_off in rows if is_off}
    table.closed |= found
    return [*found]
