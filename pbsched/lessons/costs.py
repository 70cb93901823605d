"""What the paper's f_j(C_j) stands for under an objective, and how a batch's costs add up."""

from fractions import Fraction

from pbsched.lessons.notation import earlier, equals, number
from pbsched.lessons.trace import Trace
from pbsched.model import NAMED
from pbsched.solvers.exact.paper.algorithms import Move

# By measure and weighting, in Markdown.
_MEANINGS = {
    ("tardy", False): "1 if it ends after its due date $d_j$, and else 0",
    ("tardy", True): "its weight $w_j$ if it ends after its due date $d_j$, and else 0",
    ("tardiness", False): r"its time past the due date, $\max(0, C_j - d_j)$",
    ("tardiness", True): r"its weight times its time past due, $w_j \max(0, C_j - d_j)$",
    ("lateness", False): "its end less its due date, $C_j - d_j$, which is below 0 if it is early",
    ("completion", False): "simply that time, $C_j$",
    ("completion", True): "its weight times that time, $w_j C_j$",
    ("curve", True): "its weight $w_j$ times your cost curve at its lateness, $C_j - d_j$",
}
_MOST_NAMED = 3  # Jobs in a formula.


def meaning(objective: str) -> str:
    """Say in Markdown what one job costs under this objective."""
    named = NAMED[objective]
    return _MEANINGS[named.measure, named.weighted]


def cost_formula(trace: Trace, move: Move) -> str:
    """Work out in LaTeX the row of a move of DP2: the cost so far plus each new job's."""
    named = [f"f_{{{k}}}({number(move.end)})" for k in range(move.i + 1, move.j + 1)]
    if len(named) > _MOST_NAMED:
        named[1:-1] = [r"\dots"]
    jobs = trace.paper.jobs[move.i : move.j]
    costs = [Fraction(trace.goal.cost(job, move.end) or 0) for job in jobs]
    terms = [f"({number(cost)})" if cost < 0 else number(cost) for cost in costs]
    asked, summed = (" + ".join([number(earlier(move).cost), *parts]) for parts in (named, terms))
    sign = equals(earlier(move).cost, *costs, move.cost)
    return f" {sign} ".join(["z", asked, summed, number(move.cost)])
