"""A `Task` is what every method is asked to solve."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import TypeVar

from pbsched.model import Instance, Objective, Schedule
from pbsched.solvers import rules
from pbsched.solvers.budget import Budget
from pbsched.solvers.kernel.routes import needs_routes
from pbsched.solvers.kernel.ticks import Ticks, in_ticks
from pbsched.solvers.precompile import Part

PYTHON_JOBS = 10  # Up to here exact searches need no compiler. Each job more triples their work.
EXACT_JOBS = 16  # Up to here a lone oven's solve goes on until it is proven, with its tie-break.
LINKED_JOBS = 8  # Up to here a shop that `has_routes` is always proven, given the time.
SEARCH_SECONDS = 5.0
_Answer = TypeVar("_Answer")


def exact_jobs(instance: Instance, goal: Objective) -> int:
    """Return the most jobs for which a real oven is always solved exactly, given the time.

    A real oven is one for which the ordering lemma fails, because of a capacity, say.
    """
    if needs_routes(instance):
        return LINKED_JOBS
    return EXACT_JOBS if goal.curve and len(instance.shop) == 1 else min(EXACT_JOBS, 12)


def compiled_part(instance: Instance) -> Part:
    """Return which compiled code a search of this scenario needs."""
    return "routes" if needs_routes(instance) else "ovens"


@dataclass(frozen=True)
class Task:
    """A task is a scenario with the options of `solve`.

    It has locks only if its orders have steps or lots.

    `start` gives a schedule for a search to begin at, which may miss a firm date. It is worked out
    only if a method asks for it.
    """

    instance: Instance
    goal: Objective
    budget: Budget
    epsilon: Fraction = Fraction(0)
    seed: int = 0
    effort: float | None = None
    start: Callable[[], Schedule | None] = lambda: None

    def valid_start(self) -> Schedule | None:
        """Return the start, unless it misses a firm date."""
        start = self.start()
        return start if start and not start.missed else None

    @cached_property
    def rules(self) -> frozenset[rules.Rule]:
        """The rules beyond the paper's that are in force."""
        return frozenset(rules.rules_of(self.instance, self.goal))

    @property
    def has_lemma(self) -> bool:
        """Whether the ordering lemma holds, as it does in the paper's model.

        Some best plan then cuts the jobs, sorted by length, into consecutive batches.
        """
        return self.rules <= rules.TIME_RULES

    @cached_property
    def has_routes(self) -> bool:
        """Whether the kernel needs `Routes`, which the proof and the subset labels do not read.

        It does for steps, lots, times or set-ups by oven, and 64 ovens or more.
        """
        return needs_routes(self.instance)

    @property
    def is_small(self) -> bool:
        """Whether the solve goes on until it is proven, also in a real oven."""
        return len(self.instance.unlocked_jobs) <= exact_jobs(self.instance, self.goal)

    @property
    def is_tiny(self) -> bool:
        """Whether exact searches in plain Python take it."""
        return self.is_small and len(self.instance.unlocked_jobs) <= PYTHON_JOBS

    @property
    def promises_makespan(self) -> bool:
        """Whether the answer must have the least makespan among the optimal plans."""
        is_lone = len(self.instance.shop) == 1 and not self.instance.allowance
        return self.has_lemma or (self.is_small and is_lone)

    @property
    def search_effort(self) -> float:
        """How many seconds' worth of steps the local search takes."""
        if self.effort is not None:
            return self.effort
        return SEARCH_SECONDS if self.budget.limit == inf else self.budget.limit

    def in_ticks(self, work: Callable[[Ticks], _Answer]) -> _Answer:
        """Do `work` on the task's scenario in whole numbers."""
        return in_ticks(self.instance, self.goal, work)
