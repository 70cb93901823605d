"""`method="paper"`: DP1 and DP2 as published, on the model that the paper has."""

from pbsched.errors import InputError, listed
from pbsched.model import Instance, Objective
from pbsched.solvers import rules
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.exact.paper.algorithms import Paper
from pbsched.solvers.result import Found


def solve(instance: Instance, objective: Objective, budget: Budget) -> Found:
    """Return the optimum by DP1 or DP2, or at a limit the best plan so far with its bound."""
    paper = Paper(instance, objective, budget)
    method = "paper (DP2)" if objective.is_sum else "paper (DP1)"
    try:
        paper.run()
    except Stop as stop:
        # Finish the cheapest cell of the last full column with one batch, if that does better.
        paper.budget = Budget()
        column = paper.H[-1]
        starts = [paper.empty, *([column[min(column)]] if column else [])]
        moves = [paper.best, *(paper.move(before, paper.n) for before in starts)]
        usable = [move for move in moves if move and move.late is None]
        best = min(usable, key=lambda move: (move.cost, move.end), default=None)
        return Found(method, paper.plan(best) if best else None, bound=paper.low, note=str(stop))
    return Found(method, paper.plan(paper.best) if paper.best else None, proven=True)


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
