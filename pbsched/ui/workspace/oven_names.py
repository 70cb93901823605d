"""The cells of a draft that name an oven, and what becomes of them when the ovens change."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from pbsched.cells.names import names_in, names_text, timed_names_in
from pbsched.model.fields import TABLES
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.rows import Grid

_LISTS = ("ovens", "oven_times")  # The cells that may name several ovens, each perhaps with a time.
_COLUMNS = [
    (key, k, name)
    for key, (_, table) in TABLES.items()
    for k, name in enumerate(table)
    if name in ("oven", *_LISTS)
]


def _entries(draft: Draft, field: str, cell: str) -> dict[str, str]:
    """Return the ovens that a cell names, each with the text of its time or with none."""
    if field not in _LISTS or not cell:
        return {cell.strip(): ""} if cell.strip() else {}
    is_plain = field == "ovens" and (":" not in cell or {*names_in(cell)} <= {*draft.oven_names})
    return dict.fromkeys(names_in(cell), "") if is_plain else dict(timed_names_in(cell))


def _rewritten(draft: Draft, change: Callable[[str], str | None]) -> Draft:
    """Rename each oven, or drop it for None.

    An empty cell would mean every oven. So a row for one oven goes with it, and a job that has no
    other is left to mend.
    """
    tables: dict[str, Any] = {key: getattr(draft, key) for key, _, _ in _COLUMNS}
    for key, k, field in _COLUMNS:
        rows = []
        for row in tables[key]:
            old = _entries(draft, field, row[k])
            new = {name: time for oven, time in old.items() if (name := change(oven))}
            if new == old or (field == "ovens" and not new):
                rows.append(row)
            elif field in _LISTS:
                cell = names_text(f"{name}: {time}" if time else name for name, time in new.items())
                rows.append((*row[:k], cell, *row[k + 1 :]))
            elif new:
                rows.append((*row[:k], *new, *row[k + 1 :]))
        tables[key] = tuple(rows)
    return replace(draft, **tables)


def renames(before: Grid, after: Grid) -> dict[str, str]:
    """Return the new name by the old, for the rows in which a name that is new took the place of
    one.
    """
    old, new = ([row[0].strip() for row in rows] for rows in (before, after))
    gone, come = {*old} - {*new, ""}, {*new} - {*old, ""}
    return {was: now for was, now in zip(old, new, strict=False) if was in gone and now in come}


def renamed(draft: Draft, new: Mapping[str, str]) -> Draft:
    return _rewritten(draft, lambda name: new.get(name, name))


def unlisted(draft: Draft) -> list[str]:
    """Return the ovens that some row names, and the table of ovens does not."""
    cells = ((field, row[k]) for key, k, field in _COLUMNS for row in getattr(draft, key))
    named = (name for field, cell in cells for name in _entries(draft, field, cell))
    known = draft.oven_names
    return [name for name in dict.fromkeys(named) if name not in known]


def without(draft: Draft, gone: list[str]) -> Draft:
    """Return the draft without these ovens' intervals, hours, set-ups, times and locks."""
    return _rewritten(draft, lambda name: None if name in gone else name)
