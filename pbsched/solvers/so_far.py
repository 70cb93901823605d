"""The best schedule of a solve that is still running, for `Progress.schedule`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property

from pbsched.errors import InputError
from pbsched.model import Instance, Objective, Schedule, evaluate
from pbsched.solvers.ovens.rules_of_thumb import rule_of_thumb, starting_plans
from pbsched.solvers.result import Plan

FEW_JOBS = 200  # Up to here every rule of thumb is tried.


class SoFar:
    """`start` gives the schedule that the solve began with, if there is one."""

    def __init__(
        self, instance: Instance, goal: Objective, start: Callable[[], Schedule | None]
    ) -> None:
        self.instance, self.goal, self.start = instance, goal, start

    def best(self, plans: Iterable[Plan]) -> Schedule | None:
        """Of the start and the solver's plans. While it has none, rules of thumb stand in."""
        known = [self.start(), *([*self._valid(plans)] or self._by_rule)]
        return min(filter(None, known), key=lambda schedule: schedule.value, default=None)

    @cached_property
    def _by_rule(self) -> list[Schedule]:
        def plans() -> Iterator[Plan]:
            with suppress(InputError):
                if len(self.instance.jobs) <= FEW_JOBS:
                    yield from starting_plans(self.instance)
                else:
                    yield from (
                        rule_of_thumb(self.instance, r) for r in ("firm_first", "one_batch")
                    )

        return [*self._valid(plans())] if self.instance.unlocked_jobs else []

    def _valid(self, plans: Iterable[Plan]) -> Iterator[Schedule]:
        for plan in plans:
            with suppress(InputError):
                if not (schedule := evaluate(self.instance, plan, self.goal)).missed:
                    yield schedule
