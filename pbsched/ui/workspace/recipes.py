"""Write what the recipes say into the table of jobs, where the user can see and change it."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import replace

from pbsched.cells.names import names_in, names_text
from pbsched.model.fields import JOB, RECIPE
from pbsched.orders.recipes import DETAIL, Row, by_recipe, filled
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.rows import Cells, named_jobs

_WAITS = ("min_wait", "max_wait")


def applied(draft: Draft, spared: Container[Cells] = ()) -> Draft:
    """Return the draft with its recipes' steps and cells, in all rows of jobs but those `spared`.

    A recipe fills empty cells. If no row is spared, its waits also replace those that are there.
    It is an InputError if the steps would pass the limit on jobs.
    """
    recipes = by_recipe([row for r in draft.recipes if "recipe" in (row := _filled(RECIPE, r))])
    if not recipes:
        return draft
    wide = draft.with_details(*draft.details, DETAIL)
    # Once an order is made into steps, the column `DETAIL` keeps its recipe's name. `filled` looks
    # for that under "recipe". The other details get keys that no field can have.
    details = ("recipe" if header == DETAIL else f"detail {header}" for header in wide.details)
    keys = [*JOB, *details]
    typed = {n: _as_step(_filled(keys, row)) for n, row in named_jobs(draft.jobs).items()}

    def open_to_recipe(number: int) -> Row:
        """Return a row as `filled` gets it.

        A row that is spared loses the cells that name a recipe. If none is spared, each loses its
        waits, so that the recipe's are filled in.
        """
        hidden = () if spared else _WAITS
        if draft.jobs[number - 1] in spared:
            hidden = ("recipe", "family")
        return {key: cell for key, cell in typed[number].items() if key not in hidden}

    numbers, made = [*typed], defaultdict[int, list[Cells]](list)
    for k, row in filled([*map(open_to_recipe, numbers)], recipes):
        was = typed[number := numbers[k]]
        # A row that stays the same job gets back any wait that its recipe does not give.
        waits = {key: was[key] for key in _WAITS if key in was and row["name"] == was["name"]}
        if (cells := waits | row) != was and draft.jobs[number - 1] not in spared:
            cells["after"] = names_text(cells.get("after", ()))
            made[number].append(tuple(cells.get(key, "") for key in keys))
    if not made:
        return draft
    jobs = tuple(new for n, row in enumerate(wide.jobs, 1) for new in made.get(n, [row]))
    wide = replace(wide, jobs=jobs)
    # The column of recipes, if it is new, is the last. It stays only if it has been filled.
    return wide if any(row[-1] for row in jobs) else wide.with_details(*draft.details)


def _filled(keys: Iterable[str], row: Cells) -> Row:
    """Return the cells of a row that are not empty, by these keys."""
    return {key: cell for key, cell in zip(keys, row, strict=False) if cell.strip()}


def _as_step(row: Row) -> Row:
    """Return a row with its "after" as a list of names, and with its step number if it has one.

    That is the "10" of the name "A/10", in a row that names its order.
    """
    _, slash, step = row["name"].rpartition("/")
    more: Row = {"step": step} if slash and "order" in row else {}
    return row | more | ({"after": names_in(row["after"])} if "after" in row else {})
