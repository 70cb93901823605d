"""Turn the reports of a method, which plans what the locks leave, into reports on the whole."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from pbsched.errors import InputError
from pbsched.model import Schedule, evaluate
from pbsched.solvers.budget import Progress
from pbsched.solvers.heuristics.repair import adapted
from pbsched.solvers.heuristics.rules_of_thumb import plans_by_rule
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.locks import Rest
from pbsched.solvers.result import Plan
from pbsched.solvers.task import Task

FEW_JOBS = 200  # Up to here insertion and every rule of thumb are tried, and otherwise two rules.


@dataclass
class Reporter:
    """A reporter passes the reports on a `task`, which plans the `rest`, to the user's callback."""

    rest: Rest
    task: Task
    progress: Callable[[Progress], object]

    def __call__(self, report: Progress) -> None:
        value, bound = map(self.rest.in_all, (report.value, report.bound))
        self.progress(replace(report, value=value, bound=bound, _best_of=self._best_of))

    def _best_of(self, plans: Iterable[Plan]) -> Schedule | None:
        """Return the best valid schedule so far, with the locked batches put back.

        It is the earlier plan or one of the method's `plans`. If none of the latter is valid, the
        stand-ins take their place.
        """
        known = [self.task.valid_start(), *([*self._valid(plans)] or self._stand_ins)]
        best = min(filter(None, known), key=lambda schedule: schedule.merit, default=None)
        return best and self.rest.completed(best)

    @cached_property
    def _stand_ins(self) -> list[Schedule]:
        """The schedules that are shown until a method has one of its own."""
        ticks = Ticks(self.task.instance, self.task.goal, depth=2)
        few = len(ticks.jobs) <= FEW_JOBS
        plans = [*map(ticks.shop_plan, islice(plans_by_rule(ticks), None if few else 2))]
        if few:
            with suppress(InputError):
                plans.append(adapted(ticks.instance, [], ticks.objective).plan)
        return [*self._valid(plans)]

    def _valid(self, plans: Iterable[Plan]) -> Iterator[Schedule]:
        """Yield the schedules of those plans that keep every rule and every firm date."""
        for plan in plans:
            with suppress(InputError):
                if not (schedule := evaluate(self.task.instance, plan, self.task.goal)).missed:
                    yield schedule
