"""A plan's risk in words and rows, as the app and the terminal show it."""

from typing import TYPE_CHECKING

from pbsched.errors import counted
from pbsched.model import Job, Schedule
from pbsched.model.jobs import order_of
from pbsched.model.numbers import percent, shown
from pbsched.writing.display import brief_length

if TYPE_CHECKING:
    from pbsched.analysis.risk import Risk


def _last_jobs(schedule: Schedule) -> dict[str, Job]:
    """Return the job that ends each order, by the order's name."""
    last = schedule.instance.orders.last_jobs(schedule.ends)
    return {order_of(job): job for job in last}


def shakiest_orders(schedule: Schedule, risk: "Risk") -> list[str]:
    """Return the orders that are on time by the plan and late in some run, the likeliest first."""
    jobs, ends = _last_jobs(schedule), schedule.ends
    in_hand = {name: job.due - ends[job.name] for name, job in jobs.items() if job.due is not None}
    shaky = [name for name, time in in_hand.items() if time >= 0 and risk.late[name]]
    return sorted(shaky, key=lambda name: (-risk.late[name], in_hand[name]))


def order_rows(schedule: Schedule, risk: "Risk") -> list[dict[str, str]]:
    """Return a row for each of the `shakiest_orders`."""
    calendar, jobs, rows = schedule.instance.calendar, _last_jobs(schedule), []
    for name in shakiest_orders(schedule, risk):
        due, end = jobs[name].due, schedule.ends[jobs[name].name]
        assert due is not None
        row = {"order" if schedule.instance.is_shop else "job": name, "due": calendar.deadline(due)}
        row["time_in_hand"] = brief_length(calendar, due - end)
        rows.append(row | {"chance_late": percent(risk.late[name])})
    return rows


def wait_rows(schedule: Schedule, risk: "Risk") -> list[dict[str, str]]:
    """Return a row for each step that is yet to run and may wait too long, the likeliest first."""
    instance, rows = schedule.instance, []
    for name, chance in sorted(risk.overwait.items(), key=lambda pair: -pair[1]):
        by = schedule.must_start_by(instance.by_name[name])
        if chance and by is not None and name not in instance.recorded:
            row = {"step": name, "must_go_in_by": instance.calendar.moment(by)}
            rows.append(row | {"chance_too_late": percent(chance)})
    return rows


def verdict(schedule: Schedule, risk: "Risk") -> tuple[str, str]:
    """Return a headline on what is most at risk, and a sentence on the whole plan."""
    instance, waits = schedule.instance, wait_rows(schedule, risk)
    noun = "order" if instance.is_shop else "job"
    if shaky := shakiest_orders(schedule, risk):
        headline = f"{shaky[0]} is most at risk: late in {percent(risk.late[shaky[0]])} of runs"
    elif waits:
        step = waits[0]["step"]
        headline = f"{step} waits too long in {percent(risk.overwait[step])} of runs"
    elif instance.uses("due"):
        headline = f"No {noun} that is on time becomes late"
    else:
        return f"No {noun} has a due date, so none can be late", ""
    average = shown(round(sum(risk.late.values()), 1))
    said = (
        f"The plan has {counted(len(schedule.tardy), f'late {noun}')}. Played through "
        f"{counted(risk.runs, 'time')} with random delays, it has {average} on average."
    )
    number, chance = max(risk.missed_window.items(), key=lambda pair: pair[1], default=(0, 0.0))
    if chance:
        said += f" In {percent(chance)} of runs, batch {number} must wait for the oven to reopen."
    return headline, said
