"""An earlier plan gives a solve its start, and decides among the plans that are as good."""

from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from pbsched.errors import InputError
from pbsched.model import Schedule
from pbsched.solvers.budget import BestSoFar
from pbsched.solvers.exact import closest
from pbsched.solvers.heuristics.distance import Names, Ranking
from pbsched.solvers.heuristics.repair import repaired
from pbsched.solvers.locks import Rest
from pbsched.solvers.result import Found, plan_in
from pbsched.solvers.revision import Revision
from pbsched.solvers.task import Task, compiled_part


class EarlierPlan:
    """This is the plan given as `near`, applied to the part that the locks leave.

    Its `rows` are as `rows_of` lists them.
    """

    def __init__(self, rest: Rest, rows: list[Names], price: Fraction | Revision) -> None:
        self.rest, self.rows = rest, rows
        self.revision = price if isinstance(price, Revision) else None
        self.move_cost = price.move_cost if isinstance(price, Revision) else price

    @cached_property
    def start(self) -> Schedule | None:
        """The plan as repaired, which may miss a firm date. It is None if a job finds no place."""
        with suppress(InputError):
            return repaired(self.rest, self.rows)
        return None

    def whole_start(self) -> Schedule | None:
        """Return the repaired plan with the locked batches, unless it misses a firm date."""
        return self.rest.completed(self.start) if self.start and not self.start.missed else None

    def closest_plan(self, task: Task, best: Schedule, found: Found) -> Schedule:
        """Return a plan that ranks no worse than the tidy `best`, and moves few jobs."""
        budget, whole, floor = task.budget, self.rest.whole, self.rest.floor
        # A solve that needs no compiler does not load it only to break ties.
        is_exact = task.is_tiny and not task.has_routes
        only_start = (task.has_lemma or task.is_tiny) and not (is_exact or self.move_cost)
        start = self.start if self.start and not self.start.missed else None
        optimum = start if start and start.merit < best.merit else best
        locked = [[b.names for b in self.rest.locked if b.oven == own.name] for own in whole.shop]
        value = optimum.value if floor is None else max(optimum.value, floor)
        by_makespan = found.proven and not task.epsilon and task.promises_makespan
        ranking = Ranking(self.rows, locked, self.move_cost, value, by_makespan, self.revision)
        if start and not (only_start and start.value > value):
            tidy = start if start.plan == best.plan else ranking.tidied(start, budget)
            best = min(tidy, best, key=ranking.rank)
        is_closest = only_start or (best.value <= value and not ranking.moved(best))
        if (is_closest and not self.revision) or budget.seconds >= budget.limit:
            return best
        budget.follow(lambda: BestSoFar(best.value, found.bound, lambda: [plan_in(best)]))
        if is_exact:
            near = task.in_ticks(lambda ticks: closest.search(task, ticks, best, ranking))
            merged = near if near is best else ranking.tidied(near, budget)
            return min(merged, near, best, key=ranking.rank)
        with budget.loading(compiled_part(task.instance)):
            from pbsched.solvers.search import approach, finishing
        search = finishing.revised if self.revision else approach.search
        return task.in_ticks(lambda ticks: search(task, ticks, best, optimum, ranking))
