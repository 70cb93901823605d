"""`method="paper"`: DP1 and DP2 as published, on the model that the paper has.

DP1 and DP2 are the paper's dynamic programs, for a maximum and for a sum of costs.
"""

from pbsched.errors import InputError, listed
from pbsched.model import Instance, evaluate
from pbsched.solvers import rules
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.exact.paper.algorithms import Paper
from pbsched.solvers.result import Found
from pbsched.solvers.task import Task


def solve(task: Task) -> Found:
    """Return the optimum by DP1 or DP2, or at a limit the best plan so far with its bound.

    Like the fast methods they cut the jobs in order of length, so the plan is `tidy` as it is.
    """
    paper, note = Paper(task.instance, task.goal, task.budget), ""
    try:
        paper.run()
    except Stop as stop:
        # Finish the cheapest cell of the last full column with one batch, if that does better.
        paper.budget = Budget()  # With no limit, so that these last moves are not stopped.
        column = paper.H[-1]
        starts = [paper.empty, *([column[min(column)]] if column else [])]
        moves = [paper.best, *(paper.move(before, paper.n) for before in starts)]
        usable = [move for move in moves if move and move.late is None]
        paper.best = min(usable, key=lambda move: (move.cost, move.end), default=None)
        note = str(stop)
    method = "paper (DP2)" if task.goal.is_sum else "paper (DP1)"
    schedule = evaluate(task.instance, paper.plan(paper.best), task.goal) if paper.best else None
    return Found(method, schedule, not note, paper.low if note else None, note, tidy=True)


def check_paper_applies(instance: Instance) -> None:
    """Raise an InputError that names the scenario's rules which the paper lacks, if it has any."""
    problems, against = [], rules.against_lemma(instance)
    if against:
        problems.append(
            f"The paper's method does not apply to an oven with {listed(r.words for r in against)}:"
            " it sorts jobs by base time, which is safe only if any job can join any earlier batch."
        )
    if others := [rule.words for rule in rules.rules_of(instance) if rule not in against]:
        problems.append(f"The paper's method does not apply with {listed(others)}, which it lacks.")
    if problems:
        raise InputError(*problems)
