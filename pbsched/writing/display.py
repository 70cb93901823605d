"""A result in words and rows, as the app, the terminal and the report show it."""

from collections.abc import Callable
from datetime import date, datetime
from fractions import Fraction
from math import ceil

from pbsched.analysis.compare import merit_words, oven_use, value_name
from pbsched.cells.names import in_one_cell
from pbsched.errors import counted
from pbsched.model import Calendar, Instance, Schedule
from pbsched.model.columns import (
    LOCKED,
    NUMBER,
    OVEN,
    START,
    START_AT,
    BatchColumn,
    Column,
    Entry,
    Row,
    has_dates,
    rows_of,
)
from pbsched.model.earliest import meets_bound
from pbsched.model.numbers import shown, total
from pbsched.model.times.calendar import SECONDS, brief_date, date_text
from pbsched.model.timetable import Timetable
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
    """Say how good the result's schedule is known to be."""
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
    by = brief_length(instance.calendar, total(delays))
    if len(delays) > 1:
        by += " in all"
    return f"{len(delays):,} of {counted(count, 'order')} late, by {by}"


def figures(schedule: Schedule) -> dict[str, str]:
    """Return the figures that stand under a result's headline, each worded, by their labels."""
    instance, calendar, found = schedule.instance, schedule.instance.calendar, {}
    if instance.is_shop:
        if len(delays := delays_of(schedule)) > 1:
            found["Worst delay"] = brief_length(calendar, max(delays))
        found["All done"] = calendar.moment(schedule.makespan)
    else:
        late = "Late orders" if instance.orders.has_parts else "Tardy jobs"
        found[late] = f"{len(schedule.tardy):,} of {len(instance.orders.groups):,}"
        found["Makespan"] = calendar.length(schedule.makespan)
    found["Batches"] = f"{len(schedule.batches):,}"
    if instance.rate:
        found["Lost to deterioration"] = calendar.length(schedule.deterioration)
    if not instance.is_shop:  # Time is not lost while the work has yet to arrive.
        idle = "Idle" if instance.uses("release") else "Lost to waiting"
        found[idle] = calendar.length(schedule.waiting)
    if calendar.origin and not instance.hours:
        found["Open"] = "day and night"
    if words := slack(instance):
        found["Slack"] = words
    return found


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
    """Say what the value is made of, or nothing if the ovens cost nothing."""
    if not schedule.instance.has_oven_costs:
        return ""
    setup, running = shown(schedule.setup_cost), shown(schedule.running_cost)
    if not schedule.objective.is_sum:
        return f"Not counted: set-up costs {setup} and running costs {running}."
    return f"Job costs {shown(schedule.job_cost)} + set-up costs {setup} + running costs {running}."


def has_setup_times(schedule: Timetable) -> bool:
    return any(setup.time for setup in schedule.instance.setups)


def has_capacity(schedule: Timetable) -> bool:
    return any(oven.capacity for oven in schedule.instance.shop)


def _has_setup_costs(schedule: Timetable) -> bool:
    return any(setup.cost for setup in schedule.instance.setups)


def _has_running_costs(schedule: Timetable) -> bool:
    return any(oven.running_cost for oven in schedule.instance.shop)


def batch_field(
    name: str, is_used: Callable[[Timetable], object] = lambda _: True
) -> Column[Entry]:
    """Return the column for an attribute of the batches."""
    return BatchColumn(name, lambda e: getattr(e.batch, name), is_used)


BATCHES: list[Column[Entry]] = [
    NUMBER,
    OVEN,
    batch_field("setup", has_setup_times),
    START,
    batch_field("end"),
    batch_field("wait"),
    batch_field("base_time"),
    batch_field("deterioration"),
    BatchColumn("tardy_jobs", lambda e: len(e.batch.tardy)),
    batch_field("load", has_capacity),
    batch_field("setup_cost", _has_setup_costs),
    batch_field("running_cost", _has_running_costs),
    LOCKED,
    START_AT,
    BatchColumn("end_at", lambda e: e.date(e.batch.end), has_dates),
    BatchColumn("jobs", lambda e: ", ".join(e.batch.names)),
]


def batch_rows(schedule: Schedule) -> list[Row]:
    """Return a row for each batch."""
    columns = [column for column in BATCHES if column.is_used(schedule)]
    return rows_of(columns, ([Entry(schedule, batch, batch.jobs[0])] for batch in schedule.batches))


def has_oven_rows(instance: Instance) -> bool:
    """Return whether the ovens' use is worth a table, as it is not for one plain oven."""
    return bool(instance.ovens or instance.setups or instance.has_oven_costs)


def oven_rows(schedule: Schedule, *, worded: bool = True) -> list[Row]:
    """Return a row on each oven's use, or none for a lone oven with no set-ups and no costs."""
    instance = schedule.instance
    if not has_oven_rows(instance):
        return []
    rows, timed, limited = oven_use(schedule), has_setup_times(schedule), has_capacity(schedule)
    for row, own in zip(rows, schedule.by_oven.values(), strict=True):
        if worded:
            row |= {k: instance.calendar.length(row[k]) for k in ("running", "setting_up")}
            row |= {k: f"{float(row[k]):.0%}" for k in ("busy", "fill") if row[k] is not None}
        if not timed:
            del row["setting_up"]
        if not limited:
            del row["fill"]
        if _has_setup_costs(schedule):
            row["setup_cost"] = total(batch.setup_cost for batch in own)
        if _has_running_costs(schedule):
            row["running_cost"] = total(batch.running_cost for batch in own)
    return rows


def cell_text(cell: object) -> str:
    """Word a cell of a table for people."""
    if isinstance(cell, Fraction):
        return shown(cell)
    cell = in_one_cell(cell)
    if isinstance(cell, bool):
        return "yes" if cell else ""
    return date_text(cell) if isinstance(cell, datetime) else "" if cell is None else str(cell)


def brief_text(cell: object) -> str:
    """Word a cell for people, with a date as on a wall planner: Mon 21 Dec 06:00."""
    return brief_date(cell) if isinstance(cell, date) else cell_text(cell)


def heading(column: str) -> str:
    """Return the heading that people see over the column or field of this name."""
    return _HEADINGS.get(column) or column.replace("_", " ").capitalize()


def for_people(rows: list[Row], calendar: Calendar) -> list[Row]:
    """Return the rows with a date for each point in time, if the calendar has dates."""
    # A detail may have such a name too, but it is never a number, nor is "due" ever a detail.
    timed = {k for k in _MOMENTS if k == "due" or isinstance(rows[0].get(k), Fraction)}
    dates = {f"{key}_at" for key in timed}
    plain = [key for key in rows[0] if key not in dates]

    def cell(row: Row, key: str) -> object:
        dated = calendar.due_date_of if key == "due" else calendar.date_of
        return (key in timed and row[key] is not None and dated(row[key])) or row[key]

    return [{key: cell(row, key) for key in plain} for row in rows]
