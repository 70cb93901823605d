"""Write what the recipes say into the table of jobs, where the user can see and change it."""

from collections.abc import Container, Iterable
from dataclasses import replace

from pbsched.cells.names import names_in, names_text
from pbsched.model.fields import JOB, RECIPE
from pbsched.orders.recipes import DETAIL, Row, by_recipe, filled
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.known_jobs import named

_WAITS = ("min_wait", "max_wait")


def applied(draft: Draft, spared: Container[tuple[str, ...]] = ()) -> Draft:
    """Return the draft with its recipes' steps and cells, in all rows of jobs but those `spared`.

    A recipe fills empty cells. If no row is spared, its waits also replace those that are there.
    It is an InputError if the steps would pass the limit on jobs.
    """
    recipes = by_recipe([row for r in draft.recipes if "recipe" in (row := _filled(RECIPE, r))])
    if not recipes:
        return draft
    details = (*dict.fromkeys([*draft.details, DETAIL]),)
    keys = [*JOB, *("recipe" if header == DETAIL else f"detail {header}" for header in details)]
    typed = named(draft.jobs)
    numbers, rows = [*typed], [_as_step(_filled(keys, row)) for row in typed.values()]
    bare = [{k: c for k, c in row.items() if spared or k not in _WAITS} for row in rows]
    for k, number in enumerate(numbers):
        if (
            draft.jobs[number - 1] in spared
        ):  # With no recipe, it counts as the one job that it stays.
            bare[k] = {
                key: cell for key, cell in rows[k].items() if key not in ("recipe", "family")
            }
    made: dict[int, list[tuple[str, ...]]] = {}
    for k, row in filled(bare, recipes):
        was = rows[k]
        waits = {key: was[key] for key in _WAITS if key in was and row["name"] == was["name"]}
        if (cells := waits | row) != was and draft.jobs[numbers[k] - 1] not in spared:
            cells["after"] = names_text(cells.get("after", ()))
            made.setdefault(numbers[k], []).append(tuple(cells.get(key, "") for key in keys))
    if not made:
        return draft
    grid = [new for n, row in enumerate(draft.jobs, 1) for new in made.get(n, [(*row, "")])]
    if DETAIL not in draft.details and not any(row[len(keys) - 1] for row in grid):
        details = draft.details
    width = len(JOB) + len(details)
    return replace(draft, jobs=tuple(row[:width] for row in grid), details=details)


def _filled(keys: Iterable[str], row: tuple[str, ...]) -> Row:
    return {key: cell for key, cell in zip(keys, row, strict=False) if cell.strip()}


def _as_step(row: Row) -> Row:
    """Return a row with the names that it follows and, if its own name has it, its step number."""
    _, slash, step = row["name"].rpartition("/")
    more: Row = {"step": step} if slash and "order" in row else {}
    return row | more | ({"after": names_in(row["after"])} if "after" in row else {})
