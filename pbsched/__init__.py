"""Proven-optimal schedules for a batch oven with deteriorating jobs and forbidden intervals.

The names here are the public API. Every submodule is private, and may change in any release.
A name is imported on first use, so that the command line is ready for Ctrl+C before that work.
"""

__version__ = "1.1.0"

TYPE_CHECKING = False  # Type checkers take it as true. Importing `typing` would take a while.

if TYPE_CHECKING:
    from pbsched.analysis.compare import Comparison, compare
    from pbsched.analysis.conflicts import Conflict, conflict
    from pbsched.analysis.explain import Explanation, explain
    from pbsched.analysis.frontier import tradeoff
    from pbsched.analysis.risk import Risk, risk
    from pbsched.analysis.sweeps import SweepPoint, sweep
    from pbsched.analysis.timing import explain_batch
    from pbsched.days.promising import Offer, Promise, promise
    from pbsched.days.updating import Update, update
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
        Recipe,
        Schedule,
        Setup,
        Shift,
    )
    from pbsched.model.objectives import MaxCost, TotalCost
    from pbsched.opening import read_instance
    from pbsched.scenarios.scenario import write_instance
    from pbsched.solvers import evaluate, solve
    from pbsched.solvers.budget import Progress
    from pbsched.solvers.heuristics.rules_of_thumb import baseline
    from pbsched.solvers.result import Result
    from pbsched.writing.figure import gantt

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
    "Offer",
    "Oven",
    "Progress",
    "Promise",
    "Recipe",
    "Result",
    "Risk",
    "Schedule",
    "Setup",
    "Shift",
    "SweepPoint",
    "TotalCost",
    "Update",
    "baseline",
    "compare",
    "conflict",
    "evaluate",
    "explain",
    "explain_batch",
    "gantt",
    "promise",
    "random_instance",
    "read_instance",
    "risk",
    "solve",
    "sweep",
    "tradeoff",
    "update",
    "write_instance",
]

_NAMES_BY_MODULE = {
    "analysis.compare": "Comparison compare",
    "analysis.conflicts": "Conflict conflict",
    "analysis.explain": "Explanation explain",
    "analysis.frontier": "tradeoff",
    "analysis.risk": "Risk risk",
    "analysis.sweeps": "SweepPoint sweep",
    "analysis.timing": "explain_batch",
    "days.promising": "Offer Promise promise",
    "days.updating": "Update update",
    "errors": "InputError InputWarning",
    "generate": "random_instance",
    "model": "Batch Calendar Instance Interval Job Lock Oven Recipe Schedule Setup Shift",
    "model.objectives": "MaxCost TotalCost",
    "opening": "read_instance",
    "scenarios.scenario": "write_instance",
    "solvers": "evaluate solve",
    "solvers.budget": "Progress",
    "solvers.heuristics.rules_of_thumb": "baseline",
    "solvers.result": "Result",
    "writing.figure": "gantt",
}

if not TYPE_CHECKING:  # Or else a type checker would accept any misspelt name.

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
