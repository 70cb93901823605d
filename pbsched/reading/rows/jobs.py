"""Reads a table's rows as jobs."""

from collections import Counter
from collections.abc import Mapping

from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model import Job, fields
from pbsched.model.numbers import spelled
from pbsched.orders import recipes
from pbsched.reading.columns import PASSING, words
from pbsched.reading.rows import details, steps
from pbsched.reading.rows.values import Entry, Rows


def of_rows(source: Rows) -> list[Job]:
    """Return the jobs, and leave in `source.rows` the entry that each was made from."""
    table, known = source.table, source.context.recipes
    has_other_times = known or table.places.keys() & {"ovens", "oven_times"}
    rows = source.read() if has_other_times else source.read("base_time")
    if table.profile.repeats == "once":
        rows = _without_repeats(source, rows)
    last_rank = max((row["rank"] for row in rows if "rank" in row), default=0)
    for row in rows:
        if "rank" in row:
            # Ranks of 1, 2 and 3 become weights of 3, 2 and 1.
            row["weight"] = last_rank + 1 - row["rank"]
        if "lead_time" in row:
            row.setdefault("due", row.get("release", 0) + row["lead_time"])
        if "quantity" in row:
            row["size"] = row.get("size", 1) * row["quantity"]
        take_oven_times(source, row)
    # The order matters. Linking names the steps, and the waits and the recipes go by the names.
    if table.has_steps:
        steps.link(source, rows)
    _give_names(source, rows)
    steps.pass_on_waits(rows)
    if known and not table.is_own:
        by_recipe = recipes.by_recipe([fields.changed(step, fields.RECIPE) for step in known])
        rows = [rows[k].holding(values) for k, values in recipes.filled(rows, by_recipe)]
    source.rows = rows
    steps.share(source)
    for row in rows:
        _finish(source, row)
    source.finish()
    if len(rows) > fields.MAX_JOBS:
        raise InputError(f"There are {len(rows):,} jobs. The limit is {fields.MAX_JOBS:,}.")
    for name in ("weight", "size"):
        if name in table.places and not table.is_typed:
            empty = [table.line(row.number) for row in rows if name not in row]
            if 0 < len(empty) < len(rows):
                source.notes.append(f"An empty {name} counts as 1: {listed(empty)}.")
    return [*map(_job, rows, details.of_rows(source))]


def _job(row: Entry, texts: Mapping[str, str]) -> Job:
    """Return a row's job. Its details are these `texts`, after the name of its recipe."""
    if "recipe" in row:
        texts = {recipes.DETAIL: row["recipe"], **texts}
    return Job(**row.only(fields.JOB), details=texts)


def _without_repeats(source: Rows, rows: list[Entry]) -> list[Entry]:
    """Return the rows without those that only repeat an earlier one of the same name."""
    first: dict[object, Entry] = {}
    for row in rows:
        same = {name: row[name] for name in row if name not in PASSING}
        first.setdefault(repr(same) if row.keys() & {"name", "order"} else row.number, row)
    if copies := len(rows) - len(first):
        source.notes.append(f"Skipped {counted(copies, 'row')} that repeat an earlier one.")
    return [*first.values()]


def take_oven_times(source: Rows, row: Entry) -> None:
    """Move the times in a cell of allowed ovens, as in "North: 3, South: 3.5", to their field."""
    if isinstance(timed := row.get("ovens"), dict):
        times = {oven: time for oven, time in timed.items() if time is not None}
        row.update(ovens=tuple(timed), oven_times={**row.get("oven_times", {}), **times})
        if len(times) < len(timed) and "base_time" not in row:
            source.refuse(row, "it is empty, and not every oven has a time.", "base_time")


def _give_names(source: Rows, rows: list[Entry]) -> None:
    """Name the jobs that have no name, and rename those that repeat one."""
    given = {row["name"] for row in rows if "name" in row}
    used, copies, changes = set[str](), Counter[str](), []
    for position, row in enumerate(rows, 1):
        typed = row.get("name")
        name = stem = typed or f"J{position}"
        while name in used or (name != typed and name in given):
            copies[stem] += 1
            name = f"{stem} ({copies[stem] + 1})"
        used.add(name)
        row["name"] = name
        # A missing name gets no note if no row has one, or if the table is the app's.
        if name != typed and (typed or (given and not source.table.is_typed)):
            old = quoted(typed) if typed else "no name"
            changes.append(f"{old} in {source.table.line(row.number)} to {quoted(name)}")
    if changes:
        source.notes.append(
            f"Each job needs a name of its own, so these were renamed: {listed(changes)}."
        )


def _finish(source: Rows, row: Entry) -> None:
    """Give a job's row its final times, and refuse it if its values contradict each other."""
    if by_oven := row.get("oven_times", {}):
        row.setdefault("base_time", min(by_oven.values()))
    if "base_time" not in row:
        recipe = source.context.recipes and (row.get("recipe") or row.get("family"))
        why = f", and no recipe {quoted(recipe)} gives one" if recipe else ""
        source.refuse(row, f"it is empty{why}.", "base_time")
        return
    if extra := row.get("extra_time"):
        row["base_time"] += extra
        row["oven_times"] = by_oven = {oven: time + extra for oven, time in by_oven.items()}
    if source.table.profile.exact_times:
        row["max_time"] = max([row["base_time"], *by_oven.values()])
    if not by_oven:
        check_not_below(source, row, "max_time", "base_time")
    check_not_below(source, row, "max_wait", "min_wait")
    if row.get("firm") and "due" not in row:
        source.refuse(row, "a firm job needs a due date.", "due")


def check_not_below(source: Rows, row: Entry, most: str, least: str) -> None:
    """Refuse a row in which the field `most` is less than the field `least`."""
    if most in row and row[most] < row.get(least, 0):
        below = f"is below the {words(least)} of {spelled(row[least])}"
        source.refuse(row, f"{quoted(spelled(row[most]))} {below}.", most)
