"""Keeps the cells that name a job or an oven in step with the tables of jobs and of ovens."""

from collections.abc import Container, Iterator, Mapping
from itertools import count

from pbsched.cells.names import names_in, names_text, timed_names_in
from pbsched.model.fields import TABLES
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.rows import Grid, named_jobs, with_cell

# The fields that name jobs, and those that name ovens, in whichever table.
JOBS, OVENS = ("jobs", "after"), ("oven", "ovens", "oven_times")


def _columns(fields: Container[str]) -> Iterator[tuple[str, int, str]]:
    """Yield the table's key, the place and the name of each column of these fields."""
    for key, (_, table) in TABLES.items():
        yield from ((key, k, field) for k, field in enumerate(table) if field in fields)


def _entries(draft: Draft, field: str, cell: str) -> dict[str, str]:
    """Return the names in a cell, each with the text of the time that follows it, if one does.

    So "North: 2, South: 3" gives {"North": "2", "South": "3"}. In the field "ovens", a colon begins
    a time only if the cell does not read as the names of known ovens.
    """
    if field == "oven" or not cell:
        return {cell.strip(): ""} if cell.strip() else {}
    names = dict.fromkeys(names_in(cell), "")
    has_times = field == "oven_times" or (
        field == "ovens" and ":" in cell and names.keys() - draft.oven_names
    )
    return dict(timed_names_in(cell)) if has_times else names


def mentioned(draft: Draft, fields: Container[str]) -> list[str]:
    """Return each name that a cell of these fields has."""
    cells = ((field, row[k]) for key, k, field in _columns(fields) for row in getattr(draft, key))
    return [*{name: None for field, cell in cells for name in _entries(draft, field, cell)}]


def renamed(draft: Draft, fields: Container[str], new: Mapping[str, str | None]) -> Draft:
    """Return the draft with the `new` names in the cells of these fields. None removes a name.

    Where that takes the last name out of a cell, the result depends on the field. An empty cell of
    ovens would mean every oven, so none is left behind.

        jobs     The row, which is a lock, is deleted.
        oven     The row, such as a shift of that oven, is deleted.
        ovens    The cell stays as it is, for the user to mend.
        others   The cell is emptied.
    """
    for key, k, field in _columns(fields if new else ()):
        rows = []
        for row in getattr(draft, key):
            before = _entries(draft, field, row[k])
            after = {name: time for old, time in before.items() if (name := new.get(old, old))}
            entries = [f"{name}: {time}" if time else name for name, time in after.items()]
            if after == before or (field == "ovens" and not after):
                rows.append(row)
            elif after or field not in ("oven", "jobs"):
                rows.append(
                    with_cell(row, k, entries[0] if field == "oven" else names_text(entries))
                )
        draft = draft.with_texts(**{key: tuple(rows)})
    return draft


def unused(name: str, taken: Container[str]) -> str:
    """Return the name, with a number after it if it is taken, as in "A (2)"."""
    numbered = (name if k == 1 else f"{name} ({k})" for k in count(1))
    return next(each for each in numbered if each not in taken)


def renames(before: Grid, after: Grid) -> dict[str, str]:
    """Return each new name by the old one, where it took the place of a name that is gone.

    The rows are paired by their places, and a row's name is its first cell.
    """
    old, new = ([row[0].strip() for row in rows] for rows in (before, after))
    gone, come = {*old} - {*new, ""}, {*new} - {*old, ""}
    return {was: now for was, now in zip(old, new, strict=False) if was in gone and now in come}


def job_renames(before: Grid, after: Grid) -> dict[str, str]:
    """Return the `renames` of those jobs in whose rows nothing else has changed."""
    if [row[0] for row in before] == [row[0] for row in after]:  # As after most edits.
        return {}
    old, new = (tuple(named_jobs(rows).values()) for rows in (before, after))
    same = {a[0].strip() for a, b in zip(old, new, strict=False) if a[1:] == b[1:]}
    return {a: b for a, b in renames(old, new).items() if a in same and len(old) == len(new)}


def with_numbers_kept(before: Grid, after: Grid) -> Grid:
    """Return the rows of jobs with the names that they had before a row came or went.

    A job with no name is called J1, J2 and so on by its place. If the first of three is deleted,
    the others would become J1 and J2, and take over those jobs' locks and batches. So "J2" and "J3"
    are written into their cells.
    """
    old, new = named_jobs(before), named_jobs(after)
    if len(old) == len(new):
        return after
    rows, rest = list(after), iter(old)
    for now, (name, *_) in new.items():
        row = after[now - 1]
        # The number of this row before the edit, or 0 if it is new. Rows keep their order, so the
        # search goes on from the last one found.
        was = (
            now if len(before) == len(after) else next((n for n in rest if before[n - 1] == row), 0)
        )
        if was in old and not row[0].strip() and old[was][0] != name:
            rows[now - 1] = with_cell(row, 0, old[was][0])
    return tuple(rows)
