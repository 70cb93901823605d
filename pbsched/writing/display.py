"""A result in words and rows, as the app, the terminal and the report show it."""

from datetime import date, datetime
from fractions import Fraction
from math import ceil
from typing import Any

from pbsched.analysis.compare import merit_words, oven_use, value_name
from pbsched.cells.names import in_one_cell
from pbsched.errors import counted
from pbsched.model import Calendar, Instance, Schedule
from pbsched.model.earliest import meets_bound
from pbsched.model.numbers import shown, total
from pbsched.model.times.calendar import SECONDS, brief_date, date_text
from pbsched.solvers.result import Result

_HEADINGS = {"setup": "Set-up", "setup_cost": "Set-up cost", "max_time": "Longest time"}
_HEADINGS |= {"ovens": "Allowed ovens", "oven_times": "Times by oven"}
_HEADINGS |= {"min_wait": "Least wait", "max_wait": "Longest wait"}
# The objectives that are offered first, in a planner's words.
GOALS = {
    "tardy_jobs": "Fewest late orders",
    "total_weighted_tardiness": "Least delay, by importance",
    "max_tardiness": "Shortest worst delay",
    "makespan": "All done soonest",
}
# The allowance and the margin in a planner's words, and what a file with dates is proposed.
SLACK = {"allowance": "Allowance: extra time for each load", "margin": "Margin on longest waits"}
PROPOSED_SLACK = {"allowance": "15 min", "margin": "1 h"}
_MOMENTS = {"start", "end", "completion", "due", "release"}


def proof(result: Result) -> str:
    """How good the result's schedule is known to be, in a sentence."""
    value, bound = result.value, result.lower_bound
    if result.status == "optimal":
        return "No schedule is better."
    if value is None or bound is None:
        return "This plan was scored, not searched for."
    # The bound says nothing of a plan that passes its waits by less.
    if bound == 0 or not (result.schedule and meets_bound(result.schedule, value)):
        return "Not proven: a better schedule may exist."
    gap = f"at most {shown(value - bound)}"
    if bound >= 0 < value:
        gap += f" ({shown(Fraction(ceil((value - bound) / value * 1000), 10))}%)"
    return f"Not proven: no schedule is below {shown(bound)}, so a better one could save {gap}."


def score(schedule: Schedule) -> str:
    """Name the objective and its value. A shop's is in a planner's words."""
    goal, value = schedule.objective, merit_words(schedule)
    name = value_name(goal, schedule.instance)
    if not schedule.instance.is_shop:
        return f"{name}: {value}"
    return f"{name.replace(goal.label, GOALS.get(goal.name, goal.label))}: score {value}"


def lateness(schedule: Schedule) -> str:
    """Say how many orders are late and by how much or, with no due dates, when all are done."""
    instance, delays = schedule.instance, delays_of(schedule)
    count = len(instance.orders.groups)
    if not instance.uses("due"):
        return f"{counted(count, 'order')} done by {instance.calendar.moment(schedule.makespan)}"
    if not delays:
        return f"All {count:,} orders on time" if count > 1 else "The order is on time"
    by = brief_length(instance.calendar, total(delays)) + " in all" * (len(delays) > 1)
    return f"{len(delays):,} of {counted(count, 'order')} late, by {by}"


def delays_of(schedule: Schedule) -> list[Fraction]:
    """Return by how much each late order is late."""
    return [batch.end - (job.due or 0) for batch in schedule.batches for job in batch.tardy]


def brief_length(calendar: Calendar, span: Fraction) -> str:
    """Word a length of time with no more digits than a glance needs."""
    minutes = span * SECONDS[calendar.unit] / 60
    if calendar.origin and 1 <= minutes < 60:
        return f"{round(minutes)} min"
    if calendar.origin and calendar.unit == "minute" and minutes >= 120:
        return f"{shown(round(minutes / 60, 1))} h"
    return calendar.length(round(span, 0 if span >= 100 else 1) if span >= 1 else span)


def slack(instance: Instance) -> str:
    """Say what the allowance and the margin are, or nothing if there are none."""
    parts = {"a load": instance.allowance, "margin": instance.margin_of(instance.jobs)}
    calendar = instance.calendar
    return ", ".join(f"{brief_length(calendar, span)} {key}" for key, span in parts.items() if span)


def cost_split(schedule: Schedule) -> str:
    """What the value is made of, in a sentence. It is empty if the ovens cost nothing."""
    if not schedule.instance.has_oven_costs:
        return ""
    setup, running = shown(schedule.setup_cost), shown(schedule.running_cost)
    if not schedule.objective.is_sum:
        return f"Not counted: set-up costs {setup} and running costs {running}."
    return f"Job costs {shown(schedule.job_cost)} + set-up costs {setup} + running costs {running}."


def oven_rows(schedule: Schedule, *, worded: bool = True) -> list[dict[str, Any]]:
    """Each oven's use. There is no row for a lone oven with no set-ups and no running cost."""
    instance = schedule.instance
    if not (instance.ovens or instance.setups or instance.has_oven_costs):
        return []
    rows = oven_use(schedule)
    for row, own in zip(rows, schedule.by_oven.values(), strict=True):
        if worded:
            row |= {k: instance.calendar.length(row[k]) for k in ("running", "setting_up")}
            row |= {k: f"{float(row[k]):.0%}" for k in ("busy", "fill") if row[k] is not None}
        row["setup_cost"] = total(batch.setup_cost for batch in own)
        row["running_cost"] = total(batch.running_cost for batch in own)
    unused = _unused(instance)
    return [{key: row[key] for key in row if key not in unused - {"oven"}} for row in rows]


def _unused(instance: Instance) -> set[str]:
    """The columns of batches and ovens that say nothing in this scenario."""
    timed, limited = any(s.time for s in instance.setups), any(o.capacity for o in instance.shop)
    used = {
        "oven": bool(instance.ovens),
        "setup": timed,
        "setting_up": timed,
        "setup_cost": any(setup.cost for setup in instance.setups),
        "running_cost": any(oven.running_cost for oven in instance.shop),
        "load": limited,
        "fill": limited,
        "locked": bool(instance.locked),
    }
    return {key for key in used if not used[key]}


def cell_text(cell: object) -> str:
    """A cell of a table, for people."""
    if isinstance(cell, Fraction):
        return shown(cell)
    cell = in_one_cell(cell)
    if isinstance(cell, bool):
        return "yes" if cell else ""
    return date_text(cell) if isinstance(cell, datetime) else "" if cell is None else str(cell)


def brief_text(cell: object) -> str:
    """The same, with a date as on a wall planner: Mon 21 Dec 06:00."""
    return brief_date(cell) if isinstance(cell, date) else cell_text(cell)


def heading(column: str) -> str:
    return _HEADINGS.get(column) or column.replace("_", " ").capitalize()


def for_people(rows: list[dict[str, Any]], calendar: Calendar) -> list[dict[str, Any]]:
    """The rows with a date in the place of each point in time, where the calendar has dates."""
    # A detail may have such a name too, but it is never a number, nor is "due" ever a detail.
    timed = {k for k in _MOMENTS if k == "due" or isinstance(rows[0].get(k), Fraction)}
    dates = {f"{key}_at" for key in timed}
    plain = [key for key in rows[0] if key not in dates]

    def cell(row: dict[str, Any], key: str) -> object:
        dated = calendar.due_date_of if key == "due" else calendar.date_of
        return (key in timed and row[key] is not None and dated(row[key])) or row[key]

    return [{key: cell(row, key) for key in plain} for row in rows]


def batch_rows(schedule: Schedule) -> list[dict[str, Any]]:
    """A row a batch."""
    instance, rows, unused = schedule.instance, [], _unused(schedule.instance)
    for number, batch in enumerate(schedule.batches, 1):
        row: dict[str, Any] = {
            "batch": schedule.label(number),
            "oven": batch.oven,
            "setup": batch.setup,
            "start": batch.start,
            "end": batch.end,
            "wait": batch.wait,
            "base_time": batch.base_time,
            "deterioration": batch.deterioration,
            "tardy_jobs": len(batch.tardy),
            "load": batch.load,
            "setup_cost": batch.setup_cost,
            "running_cost": batch.running_cost,
            "locked": batch.locked,
        }
        row = {key: cell for key, cell in row.items() if key not in unused}
        if instance.calendar.origin:
            row["start_at"], row["end_at"] = map(
                instance.calendar.date_of, (batch.start, batch.end)
            )
        rows.append(row | {"jobs": ", ".join(batch.names)})
    return rows
