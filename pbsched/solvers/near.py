"""An earlier plan gives a solve its start, and decides among the plans that are as good."""

from contextlib import suppress

from pbsched.errors import InputError
from pbsched.model import Schedule
from pbsched.solvers.budget import BestSoFar
from pbsched.solvers.exact import closest
from pbsched.solvers.heuristics.distance import EarlierPlan, Ranking
from pbsched.solvers.heuristics.repair import repaired
from pbsched.solvers.locks import Rest
from pbsched.solvers.result import Found, locked_names, names_of
from pbsched.solvers.task import Task, compiled_part


def start_from(rest: Rest, earlier: EarlierPlan) -> Schedule | None:
    """Return the plan as repaired, which may miss a firm date, or None if a job finds no place."""
    with suppress(InputError):
        return repaired(rest, earlier.rows)
    return None


def nearest(task: Task, rest: Rest, earlier: EarlierPlan, best: Schedule, found: Found) -> Schedule:
    """Return a plan of the rest that ranks no worse than the tidy `best`, and moves few jobs.

    The start, which is the earlier plan as repaired, is compared with `best` first. Then the first
    of these cases counts. In an update, only lack of time spares a search.

        No time is left, or the better plan ties and moves no job    no search
        The task is tiny, and has no routes                          the exact search of `closest`
        It is tiny or in the paper's model, and moves are free       no search
        Otherwise                                                    the local search
    """
    budget, start = task.budget, task.valid_start()
    # A solve that needs no compiler does not load it only to break ties.
    is_exact = task.is_tiny and not task.has_routes
    only_start = (task.has_lemma or task.is_tiny) and not (is_exact or earlier.move_cost)
    optimum = start if start and start.merit < best.merit else best
    # Every plan up to this value counts as optimal.
    value = optimum.value if rest.floor is None else max(optimum.value, rest.floor)
    locked = locked_names(rest.whole) if rest.locked else [[] for _ in rest.whole.shop]
    by_makespan = found.proven and not task.epsilon and task.promises_makespan
    ranking = Ranking(*earlier, locked, value, by_makespan)
    if start and not (only_start and start.value > value):
        tidy = start if start.plan == best.plan else ranking.tidied(start, budget)
        best = min(tidy, best, key=ranking.rank)
    is_nearest = only_start or (best.value <= value and not ranking.moved(names_of(best)))
    if (is_nearest and not earlier.revision) or budget.left <= 0:
        return best
    budget.follow(lambda: BestSoFar.of(best, found.bound))
    if is_exact:
        near = task.in_ticks(lambda ticks: closest.search(ticks, budget, best, ranking))
        merged = near if near is best else ranking.tidied(near, budget)
        return min(merged, near, best, key=ranking.rank)
    with budget.loading(compiled_part(task.instance)):
        from pbsched.solvers.search import approach, finishing
    search = finishing.revised if earlier.revision else approach.search
    return task.in_ticks(lambda ticks: search(task, ticks, best, optimum, ranking))
