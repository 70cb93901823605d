"""Find the best plan when moves from an earlier plan count, by the branch and bound of `sequences`.

It takes a few jobs in a shop without steps or times by oven. The ovens are independent there, so
they are planned one after another.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import inf
from typing import cast

from pbsched.model import Schedule
from pbsched.solvers import rules
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.exact.sequences import Jobs, Part, Rows, Score, Search
from pbsched.solvers.heuristics.distance import Ranking
from pbsched.solvers.heuristics.tidying import KEEPS_APART, tidy
from pbsched.solvers.kernel.batches import joins_freely
from pbsched.solvers.kernel.retiming import exact_plan
from pbsched.solvers.kernel.shop import exact_shop
from pbsched.solvers.kernel.ticks import Ticks

SURE_JOBS = 6  # Up to here the search always runs to its end.
WORK = 300_000  # Otherwise it takes so many steps, each about a job priced.
_BATCH_STEPS, _PLAN_STEPS = 10, 300


def search(ticks: Ticks, budget: Budget, best: Schedule, ranking: Ranking) -> Schedule:
    """Return a plan that ranks before `best`, or else `best` itself."""
    found = None
    with suppress(Stop):
        tree = _NearSearch(ticks, budget, best, ranking)
        for score, rows in tree.plans(lambda score: score < tree.to_beat):
            if ranking.move_cost or tree.is_tidy(rows):
                tree.to_beat, found = score, rows
    return ticks.schedule(found) if found else best


class _NearSearch(Search):
    """This search scores a plan as the `ranking` does.

    If moves cost nothing, it keeps only plans in which no job waits needlessly, that is, in which
    none could join an earlier batch at no harm. No wait can be passed here, so overwait is 0.
    """

    def __init__(self, ticks: Ticks, budget: Budget, best: Schedule, ranking: Ranking) -> None:
        super().__init__(ticks, budget)
        self.ranking, self.plain_shop = ranking, exact_shop(ticks)
        self.work = inf if len(ticks.jobs) <= SURE_JOBS else WORK
        (_overwait, value), makespan, moved = ranking.rank(best)
        cost, end = value * ticks.cost_unit, cast(float, makespan * ticks.unit)
        self.to_beat = Score(overwait=0, cost=cost, makespan=end, moved=moved)
        self.price = ranking.move_cost * ticks.cost_unit
        # The ranking treats every value up to its optimum as a tie, so no cost counts as lower.
        self.least_cost = ranking.optimum * ticks.cost_unit
        # Where moves are free, `best` is taken to end soonest, and only fewer moves can beat it.
        # With a price, a plan of the same cost may have another value, and so end sooner.
        self.least_makespan = 0 if self.price else self.to_beat.makespan
        uneven = rules.earlier_can_cost_more(ticks.instance, ticks.objective)
        self.waiting_may_pay = uneven or self.price > 0
        self.joiners = cache(self._joiners)

    def longer(self, part: Part) -> Iterator[Part]:
        """Yield the part with its oven closed, and with each batch that the oven can run next."""
        if part.first_open + 1 < len(part.rows):
            yield part._replace(first_open=part.first_open + 1)
        yield from self.longer_in(part.first_open, part)

    def is_needed(self, part: Part) -> bool:
        """Return False if some job surely waits needlessly in any plan that goes on from here.

        A job can leave a later batch at no harm, unless an earlier end can cost more, or there are
        set-ups and its batch would go with it. In a lone oven, a job that is not yet placed ends
        later than every batch so far, unless its base time is 0.
        """
        self.work -= _BATCH_STEPS
        if self.work < 0:
            raise Stop
        batches = [(oven, jobs) for oven, row in enumerate(part.rows) for jobs in row]
        has_setups = len(self.shop.setup_time) > 1
        for oven, jobs in () if self.waiting_may_pay else batches:
            for job in self.joiners(oven, jobs, part.starts[jobs[0]]):
                if job not in part.ends:
                    if len(part.rows) == 1 and not has_setups and self.shop.jobs[job].base:
                        return False
                elif part.ends[job] > part.ends[jobs[0]]:
                    if not has_setups or all(others != (job,) for _, others in batches):
                        return False
        return True

    def _joiners(self, oven: int, jobs: Jobs, start: float) -> list[int]:
        """Return the jobs that could join a batch which starts then, and change nothing there."""
        load = self.loads[oven][jobs].load
        load.oven, load.start = oven, start
        return [k for k, job in enumerate(self.shop.jobs) if joins_freely(self.shop, load, job)]

    def bound(self, part: Part) -> Score | None:
        """Return the best rank of a plan that begins with this part, or None if none can win."""
        self.work -= _BATCH_STEPS * (len(self.unlocked) - len(part.ends) + 1)
        if not (score := super().bound(part)):
            return None
        cost = max(score.cost, self.least_cost)
        makespan = max(score.makespan, self.least_makespan) if self.ranking.by_makespan else 0
        if Score(overwait=0, cost=cost, makespan=makespan) >= self.to_beat:
            return None
        moved = self._least_moved(part)
        return Score(overwait=0, cost=cost + self.price * moved, makespan=makespan, moved=moved)

    def _least_moved(self, part: Part) -> int:
        """Return how many jobs move if all that are left run in their earlier batches."""
        jobs = self.ticks.jobs
        left = {job.name for k, job in enumerate(jobs) if k not in part.ends}
        rows = [[[jobs[k].name for k in batch] for batch in row] for row in part.rows]
        for oven in range(part.first_open, len(rows)):
            rows[oven] += [[*left.intersection(batch)] for batch in self.ranking.rows[oven]]
        return self.ranking.moved(rows)

    def is_tidy(self, rows: Rows) -> bool:
        """Return whether no job waits needlessly in a whole plan."""
        self.work -= _PLAN_STEPS
        plan = exact_plan(self.plain_shop, [[*map(list, row)] for row in rows])
        freedoms = [KEEPS_APART] * len(self.unlocked)  # A job may move only to end a wait.
        was_changed = tidy(self.ticks, self.plain_shop, plan, freedoms, self.budget)
        return not was_changed
