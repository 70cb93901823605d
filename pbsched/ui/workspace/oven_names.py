"""The cells of a draft that name an oven, and what becomes of them when the ovens change."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from pbsched.cells.names import names_in, names_text
from pbsched.model.fields import TABLES
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.rows import Grid

_COLUMNS = {
    key: [*TABLES[key][1]].index("ovens" if key == "jobs" else "oven")
    for key in ("jobs", "forbidden", "hours", "locked")
}
Names = tuple[str, ...]


def _named(key: str, row: tuple[str, ...]) -> Names:
    cell = row[_COLUMNS[key]].strip()
    return () if not cell else names_in(cell) if key == "jobs" else (cell,)


def _rewritten(draft: Draft, change: Callable[[str, Names], Names]) -> Draft:
    """A row whose names all go is dropped, since an empty cell would mean every oven."""

    def rows(key: str, k: int) -> Iterator[tuple[str, ...]]:
        for row in getattr(draft, key):
            old = _named(key, row)
            if not old or (new := change(key, old)) == old:
                yield row
            elif new:
                yield (*row[:k], names_text(new) if key == "jobs" else new[0], *row[k + 1 :])

    jobs, forbidden, hours, locked = (tuple(rows(key, k)) for key, k in _COLUMNS.items())
    return replace(draft, jobs=jobs, forbidden=forbidden, hours=hours, locked=locked)


def renames(before: Grid, after: Grid) -> dict[str, str]:
    """The new name by the old, for the rows in which a name that is new took the place of one."""
    old, new = ([row[0].strip() for row in rows] for rows in (before, after))
    gone, come = {*old} - {*new, ""}, {*new} - {*old, ""}
    return {was: now for was, now in zip(old, new, strict=False) if was in gone and now in come}


def renamed(draft: Draft, new: Mapping[str, str]) -> Draft:
    return _rewritten(draft, lambda _, names: tuple(new.get(name, name) for name in names))


def unlisted(draft: Draft) -> list[str]:
    """The ovens that some row names, and the table of ovens does not."""
    named = (name for key in _COLUMNS for row in getattr(draft, key) for name in _named(key, row))
    known = draft.oven_names
    return [name for name in dict.fromkeys(named) if name not in known]


def without(draft: Draft, gone: list[str]) -> Draft:
    """Without these ovens' intervals, hours and locks. A job with no other oven is left to mend."""

    def kept(key: str, names: Names) -> Names:
        left = tuple(name for name in names if name not in gone)
        return left or (names if key == "jobs" else ())

    return _rewritten(draft, kept)
