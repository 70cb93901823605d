"""Proven-optimal schedules for a batch oven with deteriorating jobs and forbidden intervals.

The names here are the public API. Every submodule is private, and may change in any release.
A name is imported on first use, so that the command line is ready for Ctrl+C before that work.
"""

__version__ = "1.1.0"

TYPE_CHECKING = False  # Type checkers take it as true. Importing `typing` would take a while.

if TYPE_CHECKING:
    from pbsched.analysis.compare import Comparison as Comparison
    from pbsched.analysis.compare import compare as compare
    from pbsched.analysis.conflicts import Conflict as Conflict
    from pbsched.analysis.conflicts import conflict as conflict
    from pbsched.analysis.explain import Explanation as Explanation
    from pbsched.analysis.explain import explain as explain
    from pbsched.analysis.frontier import tradeoff as tradeoff
    from pbsched.analysis.risk import Risk as Risk
    from pbsched.analysis.risk import risk as risk
    from pbsched.analysis.sweeps import SweepPoint as SweepPoint
    from pbsched.analysis.sweeps import sweep as sweep
    from pbsched.analysis.timing import explain_batch as explain_batch
    from pbsched.days.promising import Offer as Offer
    from pbsched.days.promising import Promise as Promise
    from pbsched.days.promising import promise as promise
    from pbsched.days.updating import Update as Update
    from pbsched.days.updating import update as update
    from pbsched.errors import InputError as InputError
    from pbsched.errors import InputWarning as InputWarning
    from pbsched.generate import random_instance as random_instance
    from pbsched.model import Batch as Batch
    from pbsched.model import Calendar as Calendar
    from pbsched.model import Instance as Instance
    from pbsched.model import Interval as Interval
    from pbsched.model import Job as Job
    from pbsched.model import Lock as Lock
    from pbsched.model import Oven as Oven
    from pbsched.model import Recipe as Recipe
    from pbsched.model import Schedule as Schedule
    from pbsched.model import Setup as Setup
    from pbsched.model import Shift as Shift
    from pbsched.model.objectives import MaxCost as MaxCost
    from pbsched.model.objectives import TotalCost as TotalCost
    from pbsched.opening import read_instance as read_instance
    from pbsched.scenarios.scenario import write_instance as write_instance
    from pbsched.solvers import evaluate as evaluate
    from pbsched.solvers import solve as solve
    from pbsched.solvers.budget import Progress as Progress
    from pbsched.solvers.heuristics.rules_of_thumb import baseline as baseline
    from pbsched.solvers.result import Result as Result
    from pbsched.writing.figure import gantt as gantt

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
    __all__ = sorted(" ".join(_NAMES_BY_MODULE.values()).split())

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
