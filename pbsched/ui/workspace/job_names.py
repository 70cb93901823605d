"""What names a job in a workspace, and what becomes of it when the table of jobs changes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from pbsched.cells.names import names_in, names_text
from pbsched.model.fields import JOB
from pbsched.ui.workspace import oven_names
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.known_jobs import named
from pbsched.ui.workspace.rows import Grid

_AFTER = [*JOB].index("after")


def renames(before: Grid, after: Grid) -> dict[str, str]:
    """Return each new name by the old one, for the jobs in whose rows only the name changed."""
    if [row[0] for row in before] == [row[0] for row in after]:
        return {}
    old, new = (tuple(named(rows).values()) for rows in (before, after))
    same = {a[0].strip() for a, b in zip(old, new, strict=False) if a[1:] == b[1:]}
    found = oven_names.renames(old, new) if len(old) == len(new) else {}
    return {was: now for was, now in found.items() if was in same}


def with_numbers_kept(before: Grid, after: Grid) -> Grid:
    """Return the rows with the names that their jobs had.

    A job with no name is numbered by its place, so it would take over another's name when a row
    above it comes or goes. Then each such job gets the name that it had.
    """
    old, new = named(before), named(after)
    if len(old) == len(new):
        return after
    rows, rest = list(after), iter(old)
    for now, (name, *_) in new.items():
        row = after[now - 1]
        was = (
            now if len(before) == len(after) else next((n for n in rest if before[n - 1] == row), 0)
        )
        if was in old and not row[0].strip() and old[was][0] != name:
            rows[now - 1] = (old[was][0], *row[1:])
    return tuple(rows)


def _wherever_named(draft: Draft, change: Callable[[tuple[str, ...]], Iterable[str]]) -> Draft:
    """Change the names in the locks and in the jobs' steps. A lock whose jobs all go is dropped."""

    def job(row: tuple[str, ...]) -> tuple[str, ...]:
        if not (old := row[_AFTER] and names_in(row[_AFTER])) or (new := (*change(old),)) == old:
            return row
        return *row[:_AFTER], names_text(new), *row[_AFTER + 1 :]

    rows = []
    for cell, *rest in draft.locked:
        old = names_in(cell)
        if (new := tuple(change(old))) or not old:
            rows.append((cell if new == old else names_text(new), *rest))
    return replace(draft, locked=tuple(rows), jobs=tuple(map(job, draft.jobs)))


def renamed(draft: Draft, new: Mapping[str, str]) -> Draft:
    return _wherever_named(draft, lambda names: (new.get(name, name) for name in names))


def unlisted(draft: Draft) -> list[str]:
    """Return the jobs that a lock names and the table of jobs does not, once that can be read."""
    known = draft.parsed.job_places
    names = (name for row in draft.locked for name in names_in(row[0])) if known else ()
    return [name for name in dict.fromkeys(names) if name not in known]


def without(draft: Draft, gone: list[str]) -> Draft:
    return _wherever_named(draft, lambda names: (name for name in names if name not in gone))
