"""The words for a result on the pages that compare plans: Compare, Sweep and Trade-off.

A shop, which is a scenario with dates or named ovens, is worded as in the Planner, with "orders"
and a "score". Any other scenario gets the paper's terms, such as "total tardiness".
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction

from pbsched.analysis.compare import figures, merit_words, value_name
from pbsched.errors import InputError
from pbsched.model import NAMED, Instance, Schedule, evaluate
from pbsched.model.numbers import shown
from pbsched.solvers.heuristics.distance import moved_jobs
from pbsched.solvers.result import Result
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import display

# A shop's words for those figures of a comparison that are lengths of time.
_LENGTHS = {
    "Total tardiness": "Delay in all",
    "Makespan": "All done",
    "Deterioration": "Lost to deterioration",
    "Waiting": "Idle",
    "Waits passed by": "Waits passed by",
}


def objective_label(instance: Instance, name: str) -> str:
    """Return the words for the objective of this name, which for a shop are the Planner's."""
    label = NAMED[name].label
    return display.GOALS.get(name, label) if instance.is_shop else label


def goal(instance: Instance, *others: Instance) -> str:
    """Name what a scenario minimises, with the ovens' costs if it or the `others` count them."""
    objective = instance.resolve()
    name = value_name(objective, instance, *others)
    return name.replace(objective.label, objective_label(instance, objective.name))


def measure(instance: Instance) -> str:
    """Name the value inside a sentence, such as "the score" or "total tardiness"."""
    return "the score" if instance.is_shop else goal(instance).lower()


def outcome(instance: Instance, schedule: Schedule) -> str:
    """Word the value of a plan for this scenario, or for a variant of it.

    For a shop, that includes what the value means, as in "4 (1 of 2 orders late, by 4 h)".
    """
    if not instance.is_shop:
        return merit_words(schedule)
    orders = display.lateness(schedule)
    return merit_words(schedule, orders[0].lower() + orders[1:])


def verdict(before: Schedule, after: Schedule, first: str, second: str) -> str:
    """Say in Markdown what the second of two plans gains on the first, given their names."""
    is_better = after.merit < before.merit
    change = f"{shown(abs(before.value - after.value))} {'less' if is_better else 'more'}"
    # Missed firm dates and passed waits rank before the value. Where those differ, the difference
    # in value would mislead.
    if after.merit.faults != before.merit.faults:
        change = "better" if is_better else "worse"
    change = f":{'green' if is_better else 'orange'}[**{change}**]"
    name = goal(after.instance, before.instance)
    values = (
        f"**{merit_words(before)}** for {first} and **{merit_words(after)}** for {second}, "
        f"which is {'the same' if after.merit == before.merit else change}."
    )
    if not after.instance.is_shop:
        return f"{name}: {values}"
    orders = f"{first}: **{display.lateness(before)}**. {second}: **{display.lateness(after)}**."
    return f"{orders}  \n{name}: score {values}"


def table_row(schedule: Schedule, among: Sequence[Schedule], proof: str) -> dict[str, object]:
    """Return a schedule's row in a table of those that it is `among`, by the headings."""
    name, numbers = goal(schedule.instance), figures(schedule, among)
    value = merit_words(schedule) if any(schedule.merit.faults) else schedule.value
    if not any(each.instance.is_shop for each in among):
        return {"objective": name, "value": value, "proof": proof, **numbers}
    calendar = schedule.instance.calendar
    row: dict[str, object] = {
        "orders": display.lateness(schedule),
        "all done": calendar.moment(schedule.makespan),
        "goal": name,
        "score": value,
        "proof": proof,
        "batches": len(schedule.batches),
        "idle": display.brief_length(calendar, schedule.waiting),
    }
    if any(each.instance.rate for each in among):
        row["lost to deterioration"] = display.brief_length(calendar, schedule.deterioration)
    return row | {label: cost for label, cost in numbers.items() if label.endswith("costs")}


def figure_changes(
    before: Schedule, after: Schedule, rises: Mapping[str, Fraction]
) -> Iterator[str]:
    """Yield a line such as "Late orders −2" for each figure of a comparison that has changed."""
    is_shop = before.instance.is_shop or after.instance.is_shop
    value = value_name(after.objective, before.instance, after.instance)
    names = {after.objective.label: "Job costs", value: "Score", "Tardy jobs": "Late orders"}
    for label, rise in rises.items():
        name, amount = label, shown(abs(rise))
        if is_shop and label in _LENGTHS:
            name, amount = (
                _LENGTHS[label],
                display.brief_length(before.instance.calendar, abs(rise)),
            )
        elif is_shop:
            name = names.get(label, label)
        if rise:
            yield f"{name} {'+' if rise > 0 else '−'}{amount}"


def starting_point(work: Workspace, start: Result) -> str:
    """Say in Markdown which plan a study starts from, and how the Planner's differs from it."""
    instance, schedule = work.now.instance, start.schedule
    if schedule is None or instance is None:
        return ""
    at = "with a score of" if instance.is_shop else "at"
    studied, score = goal(schedule.instance), outcome(instance, schedule)
    words = f"This starts from the solver's plan for **{studied}**, {at} {score}."
    if studied != goal(instance):
        return f"{words} The Planner's goal is {goal(instance)}."
    if work.now.planned_by and moved_jobs(work.now.plan, schedule):
        with suppress(InputError):
            whose = "your own plan" if work.by_user else "the plan that was kept"
            own = outcome(instance, evaluate(instance, work.now.plan))
            return f"{words} The Planner shows {whose}, {at} {own}."
    return words
