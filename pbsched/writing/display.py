"""A result in words and rows, as the app, the terminal and the report show it."""

from datetime import date, datetime
from fractions import Fraction
from math import ceil
from typing import Any

from pbsched.cells.names import names_text
from pbsched.model import Calendar, Schedule
from pbsched.model.calendar import date_text
from pbsched.model.numbers import shown
from pbsched.solvers.result import Result


def proof(result: Result) -> str:
    """How good the result's schedule is known to be, in a sentence."""
    value, bound = result.value, result.lower_bound
    if result.status == "optimal":
        return "No schedule is better."
    if value is None or bound is None:
        return "This plan was scored, not searched for."
    gap = f"at most {shown(value - bound)}"
    if bound >= 0 < value:
        gap += f" ({shown(Fraction(ceil((value - bound) / value * 1000), 10))}%)"
    return f"Not proven: no schedule is below {shown(bound)}, so a better one could save {gap}."


def cell_text(cell: object) -> str:
    """A cell of a table, for people."""
    if isinstance(cell, Fraction):
        return shown(cell)
    if isinstance(cell, tuple):
        return names_text(cell)
    if isinstance(cell, bool):
        return "yes" if cell else ""
    return date_text(cell) if isinstance(cell, datetime) else "" if cell is None else str(cell)


def brief_text(cell: object) -> str:
    """The same, with a date as on a wall planner: Mon 21 Dec 06:00."""
    if isinstance(cell, date):
        return f"{cell:%a} {cell.day} {cell:%b}" + f" {cell:%H:%M}" * isinstance(cell, datetime)
    return cell_text(cell)


def heading(column: str) -> str:
    return column.replace("_", " ").capitalize()


def for_people(rows: list[dict[str, Any]], calendar: Calendar) -> list[dict[str, Any]]:
    """The rows with a date in the place of each point in time, where the calendar has dates."""
    plain = [key for key in rows[0] if not key.endswith("_at")]

    def cell(row: dict[str, Any], key: str) -> object:
        dated = calendar.date_of(row[key]) if key == "release" else row.get(f"{key}_at")
        return dated or row[key]

    return [{key: cell(row, key) for key in plain} for row in rows]


def batch_rows(schedule: Schedule) -> list[dict[str, Any]]:
    """A row a batch."""
    instance, rows = schedule.instance, []
    for number, batch in enumerate(schedule.batches, 1):
        row: dict[str, Any] = {
            "batch": number,
            "start": batch.start,
            "end": batch.end,
            "wait": batch.wait,
            "base_time": batch.base_time,
            "deterioration": batch.deterioration,
            "tardy_jobs": len(batch.tardy),
        }
        if instance.capacity:
            row["load"] = batch.load
        if instance.calendar.origin:
            row["start_at"], row["end_at"] = map(
                instance.calendar.date_of, (batch.start, batch.end)
            )
        rows.append(row | {"jobs": ", ".join(batch.names)})
    return rows
