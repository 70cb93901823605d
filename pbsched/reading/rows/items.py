"""Reads a table's rows as the items that its kind calls for, such as jobs, ovens or a plan."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from pbsched.errors import InputError, by_row, listed, quoted, within
from pbsched.model import Job, Oven, Recipe, Setup
from pbsched.model.fields import OVEN, RECIPE
from pbsched.model.jobs import KeptPlan, kept_plan
from pbsched.model.objectives.curve import Points, checked_points
from pbsched.reading import columns
from pbsched.reading.rows import intervals, jobs, locks, shifts
from pbsched.reading.rows.values import Row, Rows

_ANY_FAMILY = ("*", "any", "(any)", "all", "other", "any other", "-", "–", "—")
Batches = list[list[str]]


class Records(Rows):
    """Reads a table's rows as the items that its kind calls for."""

    @property
    def quantities(self) -> dict[str, Fraction]:
        """By a job's name, the pieces that its size counts, once the jobs have been read."""
        return {row["name"]: row["quantity"] for row in self.rows if "quantity" in row}

    def items(self) -> Sequence[Any]:
        """Return the jobs, the intervals or whatever else the table holds."""
        self.check_columns()
        return _MAKERS[self.table.kind](self)

    def check_columns(self) -> None:
        """Raise an InputError if the table lacks a column that it needs."""
        table, places = self.table, self.table.places
        if table.kind != "plan" and table.is_own and "unload_at" in table.headers:
            raise InputError(
                "This is a load list, which has no base times. "
                "Open the schedule CSV or the workbook instead."
            )
        if not (missing := columns.missing(table.kind, places)):
            return
        said = f"There is no {listed(map(columns.words, missing))} column. {table.found()}"
        said += f" Name one {missing[0]}, or choose the column (--columns {missing[0]}=HEADER)."
        if table.kind == "setups":
            said += " A matrix has the same families in its first row and its first column."
        # Jobs need no column of base times if the recipes, or the cells of ovens, give the times.
        if table.kind == "jobs":
            by_recipe = self.context.recipes and places.keys() & {"family", "recipe"}
            if by_recipe or any(map(self.gives_times, table.texts_of("ovens"))):
                return
            if "family" in places:
                said += " Or add a table of recipes with their times (--recipes)."
        raise InputError(f"{table.profile.sheet}: {said}" if table.profile.sheet else said)

    def jobs(self) -> list[Job]:
        """Return the jobs. Where a recipe makes several of one row, `numbers` repeats that row."""
        return jobs.of_rows(self)

    def plan(self) -> Batches | dict[str, Batches] | KeptPlan:
        """Return the batches in the order of their numbers, and by oven if the rows name ovens.

        Once a plan is in use, a batch keeps its number when it is moved. An export of such a plan
        has a column "running_order", and gives a `KeptPlan` in that order, with those numbers.
        """
        table, rows = self.table, self.read("name", "batch")
        by_oven = any("oven" in row for row in rows)
        found: dict[str, dict[Fraction, list[str]]] = {}
        for row in rows:
            if by_oven and "oven" not in row:
                self.refuse(row, "it is empty.", "oven")
            own = found.setdefault(row.get("oven", ""), {})
            own.setdefault(row["batch"], []).append(row["name"])
        self.finish()
        if table.is_own and (k := table.headed("running_order")) is not None:
            places: dict[Fraction, Fraction] = {}
            for row in rows:
                with within(f"{table.place(row.number)}, running order"):
                    places.setdefault(row["batch"], self.cells.number(row.cells[k]))
            batches: list[Row] = [
                {"jobs": names, "oven": oven, "number": number}
                for oven, own in found.items()
                for number, names in own.items()
            ]
            return kept_plan(sorted(batches, key=lambda batch: places[batch["number"]]))
        plan = {oven: [own[number] for number in sorted(own)] for oven, own in found.items()}
        return plan if by_oven else plan.get("", [])


def _ovens(source: Rows) -> list[Oven]:
    """Return the ovens, and let the other tables name them, also by their ids."""
    rows, known = source.read("name"), source.context.ovens
    _refuse_repeats(source, lambda row: f"the oven {row['name']!r}")
    source.finish()
    bare = [quoted(row["name"]) for row in rows if len(row) == 1]
    if 0 < len(bare) < len(rows) and not source.table.is_own:
        source.notes.append(f"A row with only a name counts as an oven too: {listed(bare)}.")
    for row in rows:
        known.add(row["name"], row["name"])
        if "id" in row:
            known.setdefault(row["id"], row["name"])
    return [Oven(**row.only(OVEN)) for row in rows]


def _setups(source: Rows) -> list[Setup]:
    """Return the set-ups. In a file, a word such as "any" stands for no family in particular."""
    rows = source.read("to")
    for row in rows:
        if not source.table.is_own and row.get("from", "").lower() in _ANY_FAMILY:
            word = quoted(row.pop("from"))
            source.cells.notes["any"] = f"A set-up from {word} holds after any other family."
    _refuse_repeats(source, _setup_in_words)
    source.finish()
    return [Setup(from_=row.pop("from", None), **row) for row in rows]


def _setup_in_words(row: Row) -> str:
    before = repr(row["from"]) if "from" in row else "any family"
    where = f" in {row['oven']!r}" if "oven" in row else ""
    return f"the set-up from {before} to {row['to']!r}{where}"


def _refuse_repeats(source: Rows, subject: Callable[[Row], str]) -> None:
    """Refuse each row that has the same `subject` as an earlier one."""
    first: dict[str, int] = {}
    for row in source.rows:
        if (number := first.setdefault(what := subject(row), row.number)) != row.number:
            source.refuse(row, f"{what} is in {source.table.line(number)} already.")


def _recipes(source: Rows) -> list[Recipe]:
    """Return the recipes' steps, in the order of their numbers if all have one."""
    rows = source.read("recipe")
    for row in rows:
        jobs.take_oven_times(source, row)
        jobs.check_not_below(source, row, "max_wait", "min_wait")
    source.finish()
    if all(row.get("step", "").isdecimal() for row in rows):
        first = {row["recipe"]: row.number for row in reversed(rows)}
        rows = sorted(rows, key=lambda row: (first[row["recipe"]], int(row["step"][:20])))
    return [Recipe(**row.only(RECIPE)) for row in rows]


def _cost_curve(source: Rows) -> Points:
    """Return the points of a cost curve. Its faults name the rows of the table."""
    rows = source.read("lateness", "cost")
    source.finish()
    try:
        return checked_points((row["lateness"], row["cost"]) for row in rows)
    except InputError as error:
        raise InputError(*by_row(error.problems, {"cost_curve": source.numbers})) from None


_MAKERS: dict[str, Callable[[Rows], Sequence[object]]] = {
    "jobs": jobs.of_rows,
    "forbidden": intervals.of_rows,
    "hours": shifts.of_rows,
    "ovens": _ovens,
    "setups": _setups,
    "recipes": _recipes,
    "locked": locks.of_rows,
    "cost_curve": _cost_curve,
}
