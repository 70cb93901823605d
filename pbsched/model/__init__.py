"""The scenario, its rules and the one evaluator, all in exact numbers."""

from pbsched.model.batch import Batch
from pbsched.model.evaluator import evaluate
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job, Lock
from pbsched.model.objectives import NAMED, Goal, Objective
from pbsched.model.orders import Recipe
from pbsched.model.ovens import Oven, Setup, ShopOven
from pbsched.model.schedule import Schedule
from pbsched.model.times.calendar import NO_CALENDAR, Calendar
from pbsched.model.times.intervals import Interval, Shift

__all__ = [
    "NAMED",
    "NO_CALENDAR",
    "Batch",
    "Calendar",
    "Goal",
    "Instance",
    "Interval",
    "Job",
    "Lock",
    "Objective",
    "Oven",
    "Recipe",
    "Schedule",
    "Setup",
    "Shift",
    "ShopOven",
    "evaluate",
]  # fmt: skip
