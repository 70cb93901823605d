"""What `near` does to a solve: where its search starts, and which of the best plans it gives."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from pbsched.errors import InputError, within
from pbsched.model import Instance, Objective, Schedule, evaluate
from pbsched.model.earliest import earliest
from pbsched.solvers import lemma, ovens
from pbsched.solvers.budget import Budget, Standing
from pbsched.solvers.kernel.ticks import in_ticks
from pbsched.solvers.locks import Rest, Search
from pbsched.solvers.ovens.early_joins import without_needless_waits
from pbsched.solvers.result import Found, plan_in, plan_of
from pbsched.solvers.steady import cuts, exact
from pbsched.solvers.steady.distance import AnyPlan, rows_of
from pbsched.solvers.steady.repair import refitted
from pbsched.solvers.steady.ties import Ties

TIME_SHARE = 0.15  # Of a time limit, what the search leaves for coming nearer.
EFFORT_SHARE = 0.5  # The most effort for that, beside the search's own.


class Near:
    """An earlier plan, in a solve of this `effort`."""

    def __init__(self, instance: Instance, goal: Objective, plan: AnyPlan, effort: float) -> None:
        self.instance, self.goal, self.effort = instance, goal, effort
        self.real = bool(lemma.extra_rules(instance, goal))
        with within("near"):
            self.rows = rows_of(instance, plan)
        count = len(instance.unlocked_jobs)
        self.few = count <= ovens.PYTHON_JOBS
        self.promises_makespan = not self.real or (
            len(instance.shop) == 1 and count <= ovens.exact_jobs(instance, goal)
        )

    @cached_property
    def start(self) -> Schedule | None:
        """The plan as adapted, which may miss a firm date. Exact methods can do without it."""
        with suppress(InputError):
            return refitted(self.instance, self.rows, self.goal)
        return None

    @property
    def usable(self) -> Schedule | None:
        return self.start if self.start and not self.start.missed else None

    def start_of(self, part: Instance, goal: Objective) -> Schedule | None:
        """Where a search starts, if it is of this instance or of what its locks leave."""
        return _part(self.start, part, goal) if goal is self.goal and self.start else None

    def searched(self, search: Search, budget: Budget) -> Found:
        """The search's answer, or the adapted plan if that meets the bound or it finds no other."""
        start = None if self.promises_makespan else self.usable
        if start and start.value <= earliest(self.instance).least_value(self.goal):
            return Found(ovens.EARLIER, plan_in(start), proven=True)
        with budget.at_most(budget.limit * (1 - TIME_SHARE * self.real)):
            found = search(self.instance, self.goal)
        if found.plan is None and not found.proven and (start := self.usable):
            return replace(found, plan=plan_in(start))
        return found

    def steadied(
        self, best: Schedule, found: Found, budget: Budget, seed: int, *, exactly: bool
    ) -> Schedule:
        """A plan that is as good as `best`, which is the one `found`, and as near as can be."""
        ties = Ties(self.rows, exactly and found.proven and self.promises_makespan)
        by_cuts = not (self.real or self.few)
        start = None if by_cuts and found.proven else self.usable
        if start and not (by_cuts and start.value > best.value):
            best = min(without_needless_waits(start, budget), best, key=ties.rank)
        if not self.instance.unlocked_jobs or not ties.moved(best):
            return best
        bound, plan = best.value if found.proven else found.bound, plan_in(best)
        budget.follow(lambda: Standing(best.value, bound, lambda: [plan]))
        if not self.instance.locked:
            return self._nearer(best, ties, budget, seed)
        rest, goal = Rest(self.instance, self.goal), self.goal
        part, floor = rest.instance, None if goal.is_sum else rest.fixed
        if goal.name == "max_lateness" and not part.uses("due"):  # All plans tie.
            goal, floor = part.resolve("max_tardiness"), None
        rows = [[[n for n in batch if n in part.by_name] for batch in row] for row in self.rows]
        left = Ties([[*filter(None, row)] for row in rows], ties.by_makespan, floor)
        nearer = plan_in(self._nearer(_part(best, part, goal), left, budget, seed))
        return min(best, evaluate(self.instance, rest.joined(nearer), self.goal), key=ties.rank)

    def _nearer(self, best: Schedule, ties: Ties, budget: Budget, seed: int) -> Schedule:
        """Of a scenario with no locks."""
        part, goal = best.instance, best.objective
        if self.few:
            return in_ticks(part, goal, lambda ticks: exact.nearest(ticks, best, ties, budget))
        if not self.real:
            other = in_ticks(part, goal, lambda ticks: cuts.nearer(ticks, best, ties))
            return other if other is best else min(best, other, key=ties.rank)
        start, effort = self.start and _part(self.start, part, goal), EFFORT_SHARE * self.effort
        if budget.seconds >= budget.limit or ties.moved(best) <= (
            ties.moved(start) if start else 0
        ):
            return best
        with budget.loading("ovens"):
            from pbsched.solvers.steady import pull
        return in_ticks(
            part, goal, lambda ticks: pull.nearer(ticks, best, start, ties, budget, seed, effort)
        )


def _part(schedule: Schedule, part: Instance, goal: Objective) -> Schedule:
    """The batches that are not locked, as a schedule of the instance that the locks leave."""
    if part is schedule.instance:
        return schedule
    by_oven = [[b.jobs for b in own if not b.locked] for own in schedule.by_oven.values()]
    return evaluate(part, plan_of(part, by_oven), goal)
