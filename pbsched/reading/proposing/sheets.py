"""Tells which kind of table a sheet holds."""

import re
from contextlib import suppress
from itertools import islice

from pbsched.cells.text import text_of
from pbsched.errors import InputError
from pbsched.model.fields import LIMITS
from pbsched.reading import columns, tables
from pbsched.reading.files.grids import Sheet
from pbsched.reading.options import Options
from pbsched.reading.proposing import fields, headers, layout, matrix, meanings
from pbsched.reading.proposing.evidence import Proposal, Shop
from pbsched.reading.proposing.words import SHEETS

# Where a sheet is as much like one kind as like another, the earlier wins.
_KINDS = ("jobs", "forbidden", "hours", "setups", "ovens", "recipes", "locked")
# A table of these kinds needs one of these fields too, unless the sheet's name tells its kind.
_TELLING = {
    "ovens": [*LIMITS, "running_cost"],
    "setups": ["from"],
    "recipes": ["min_wait", "max_wait"],
}


def kind_of(sheet: Sheet, *, is_alone: bool) -> tuple[str, int]:
    """Return the kind that fits a sheet best, or none, and how much speaks for it."""
    head = Sheet(
        sheet.name, [[*row] for _, row in islice(tables.lines(sheet), 250)], sheet.separator
    )
    # A sheet that speaks of set-ups in its name or its corner may be a matrix, which has no headers
    # to score. `corner` is emptied if it turns out to be none.
    corner = [sheet.name, *(text_of(cell) for row in head.rows[:5] for cell in row[:5])]
    if any(headers.parse(text).about("setup") for text in corner):
        with suppress(InputError):  # It is a matrix with a fault, which reading will name.
            if not matrix.table_of(head, Options()):
                corner = []
        if corner:
            return "setups", 1
    scores = {kind: _score(head, kind, is_alone) for kind in _KINDS}
    best = max(scores, key=scores.__getitem__)
    return (best if scores[best] else ""), scores[best]


def _score(sheet: Sheet, kind: str, is_alone: bool) -> int:
    """Return how much speaks for a kind of table, or 0 if the sheet is not of that kind.

    Each column with a field counts 1, names that are those of jobs or orders 2 more, and a fitting
    name of the sheet 3.
    """
    # The shop has a stand-in for an oven, as a column of ovens gets its field only if there are
    # any.
    found = Proposal(tables.cut(sheet, layout.find(sheet, kind)), Options(), Shop(ovens=["any"]))
    fields.assign(found)
    held = {each.field for each in found.columns if each.field and each.fits(each.field)}
    titled = re.fullmatch(SHEETS[kind], headers.parse(sheet.name).keys[0])
    if kind == "jobs" and {"name", "family"} <= held:  # Its times may come from recipes.
        held.add("base_time")
    if columns.missing(kind, held):
        return 2 if titled and held else 0  # Reading it will say what is wrong.
    if kind == "forbidden":
        has_ends = held & {"end", "end_clock", "length"}
        is_plain = has_ends and not any(each.is_guessed for each in found.columns)
        is_sure = bool(is_plain or meanings.title_about(found, "stop"))
    elif kind == "locked":  # A log of past batches has the same columns.
        is_sure = is_alone and not found.free()
    else:
        is_sure = kind not in _TELLING or not held.isdisjoint(_TELLING[kind])
    if not (is_sure or titled):
        return 0
    # Jobs may have a start and an end, and any table may have a name or a kind.
    name = found.column_of("name")
    is_of_orders = kind == "jobs" and name and name.title.about("job")
    return len(held - {"kind"}) + (2 if is_of_orders else 0) + (3 if titled else 0)
