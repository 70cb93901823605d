"""Proven-optimal schedules for a batch oven with deteriorating jobs and forbidden intervals.

The names here are the public API. Every submodule is private, and may change in any release.
"""

from pbsched.analysis.compare import Comparison, compare
from pbsched.analysis.conflicts import Conflict, conflict
from pbsched.analysis.explain import Explanation, explain
from pbsched.analysis.frontier import tradeoff
from pbsched.analysis.sweeps import SweepPoint, sweep
from pbsched.analysis.timing import explain_batch
from pbsched.errors import InputError, InputWarning
from pbsched.generate import random_instance
from pbsched.model import (
    Batch,
    Calendar,
    Instance,
    Interval,
    Job,
    Lock,
    Oven,
    Schedule,
    Setup,
    Shift,
    evaluate,
)
from pbsched.model.objectives import MaxCost, TotalCost
from pbsched.reading.loading import read_instance
from pbsched.scenarios.scenario import write_instance
from pbsched.solvers import solve
from pbsched.solvers.budget import Progress
from pbsched.solvers.result import Result

__all__ = [
    "Batch",
    "Calendar",
    "Comparison",
    "Conflict",
    "Explanation",
    "InputError",
    "InputWarning",
    "Instance",
    "Interval",
    "Job",
    "Lock",
    "MaxCost",
    "Oven",
    "Progress",
    "Result",
    "Schedule",
    "Setup",
    "Shift",
    "SweepPoint",
    "TotalCost",
    "compare",
    "conflict",
    "evaluate",
    "explain",
    "explain_batch",
    "random_instance",
    "read_instance",
    "solve",
    "sweep",
    "tradeoff",
    "write_instance",
]
