"""Find the best schedule of a solve that is still running, for `Progress.schedule`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice

from pbsched.errors import InputError
from pbsched.model import Instance, Objective, Schedule, evaluate
from pbsched.solvers.heuristics.repair import adapted
from pbsched.solvers.heuristics.rules_of_thumb import plans_by_rule
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.result import Plan, plan_in

FEW_JOBS = 200  # Up to here insertion and every rule of thumb are tried, and otherwise two rules.


class SoFar:
    """This picks the best schedule among the plans that a running solve knows of.

    `start` gives the plan that the solve began with, if there is one.
    """

    def __init__(self, instance: Instance, goal: Objective) -> None:
        self.instance, self.goal = instance, goal
        self.start: Callable[[], Schedule | None] = lambda: None

    def best(self, plans: Iterable[Plan]) -> Schedule | None:
        """Return the best of the start and the solver's plans, or of quick ones if it has none."""
        known = [self.start(), *([*self._valid(plans)] or self._stand_ins)]
        return min(filter(None, known), key=lambda schedule: schedule.merit, default=None)

    @cached_property
    def _stand_ins(self) -> list[Schedule]:
        ticks = Ticks(self.instance, self.goal, depth=2)
        few = len(ticks.jobs) <= FEW_JOBS
        plans = [*islice(plans_by_rule(ticks), None if few else 2)]
        with suppress(InputError):
            plans += [plan_in(adapted(self.instance, [], self.goal))] if few else []
        return [*self._valid(plans)]

    def _valid(self, plans: Iterable[Plan]) -> Iterator[Schedule]:
        for plan in plans:
            with suppress(InputError):
                if not (schedule := evaluate(self.instance, plan, self.goal)).missed:
                    yield schedule
