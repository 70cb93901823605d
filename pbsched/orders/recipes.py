"""Recipes fill in what an order's row lacks, and make one row into several steps.

Rows are mappings of their filled cells by field. Only the names and families in them are looked at,
so the same code serves the values of a file and the texts of the app's tables.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pbsched.cells.text import plain_name
from pbsched.errors import InputError, counted, quoted
from pbsched.model.fields import MAX_JOBS, RECIPE

Row = dict[str, Any]
STEP_NUMBER = 10  # The steps that a recipe makes are numbered 10, 20 and so on.
DETAIL = "Recipe"  # The header under which a job keeps the name of its recipe.
_OF_A_STEP = [name for name in RECIPE if name != "recipe"]


def by_recipe(recipes: Sequence[Mapping[str, Any]]) -> dict[str, list[Row]]:
    """Return each recipe's steps in order, under its name as `plain_name` gives it.

    A step that names no family has the recipe's name as its family.
    """
    found: dict[str, list[Row]] = defaultdict(list)
    for row in recipes:
        own = {name: row[name] for name in _OF_A_STEP if name in row}
        found[plain_name(row["recipe"])].append({"family": row["recipe"]} | own)
    return dict(found)


def filled(rows: Sequence[Row], recipes: Mapping[str, list[Row]]) -> Iterator[tuple[int, Row]]:
    """Yield the rows with their recipes' cells, each as (index of the row it came from, new row).

    A row names its recipe under "recipe", or else as its family. A row that is already one step of
    an order stays one row, and its own cells win over the recipe's. It may have its "step" number
    and its "place", which is its position from 0 and its order's count of steps.

    A whole order becomes its recipe's steps, and its own times and ovens are the first step's.
    Those are counted first, and it is an InputError if they would pass the limit on jobs.
    """
    followed = {each for row in rows for each in row.get("after", ())}
    names = [row.get("recipe") or row.get("family") or "" for row in rows]
    routes = [recipes.get(plain_name(name), []) for name in names]
    counts = [
        1 if "step" in row or "after" in row or row["name"] in followed else len(steps) or 1
        for row, steps in zip(rows, routes, strict=True)
    ]
    if sum(counts) > max(MAX_JOBS, len(rows)):
        raise InputError(
            f"The recipes would make {sum(counts):,} jobs of {counted(len(rows), 'row')}. The "
            f"limit is {MAX_JOBS:,}. {quoted(names[counts.index(max(counts))])} has "
            f"{max(counts):,} steps, so check the recipes or plan fewer orders at once."
        )
    for k, (row, name, steps) in enumerate(zip(rows, names, routes, strict=True)):
        # A family that only names the recipe is dropped, so that each step has its own.
        own = {n: cell for n, cell in row.items() if n != "family" or "recipe" in row}
        # Where a step's family is not its recipe's name, the row goes on saying which recipe it is.
        if any(plain_name(step["family"] or "") != plain_name(name) for step in steps):
            own["recipe"] = name
        if counts[k] > 1:
            yield from ((k, step) for step in _expanded(own, steps))
        else:
            yield k, step | own if (step := _step_of(row, steps)) else row


def _expanded(row: Row, steps: list[Row]) -> Iterator[Row]:
    """Yield a row for each step of an order's recipe, each following the one before."""
    shared = {name: cell for name, cell in row.items() if name not in _OF_A_STEP}
    names = [f"{row['name']}/{STEP_NUMBER * k}" for k in range(1, len(steps) + 1)]
    for k, (name, step) in enumerate(zip(names, steps, strict=True)):
        own = shared | {"after": (names[k - 1],)} if k else row
        yield {"order": row["name"]} | step | own | {"name": name}


def _step_of(row: Row, steps: list[Row]) -> Row | None:
    """Return the step of a recipe that a row is: by its family, its place, or its number."""
    family, (position, count) = plain_name(row.get("family") or ""), row.get("place", (0, 0))
    alike = [step for step in steps if plain_name(step["family"] or "") == family]
    if len(steps) == 1 or len(alike) == 1:
        return (alike or steps)[0]
    if steps and count == len(steps):
        return steps[int(position)]
    # The steps may be numbered 1, 2, 3 or 10, 20, 30.
    numbered = {str(k * by): s for by in (1, STEP_NUMBER) for k, s in enumerate(steps, 1)}
    return numbered.get(row.get("step", ""))
