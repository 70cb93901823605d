"""The words for a result on the what-if pages.

A shop's result is worded as in the Planner. The paper's terms are only for the paper's model.
"""

from contextlib import suppress

from pbsched.analysis.compare import merit_words, value_name
from pbsched.errors import InputError
from pbsched.model import NAMED, Instance, Schedule, evaluate
from pbsched.solvers.heuristics.distance import moved_jobs
from pbsched.solvers.result import Result
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import display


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
            shown = outcome(instance, evaluate(instance, work.now.plan))
            return f"{words} The Planner shows {whose}, {at} {shown}."
    return words
