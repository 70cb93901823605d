"""How the lessons write numbers, batches and plans, and the data of a trace."""

from fractions import Fraction
from math import floor, log10

from pbsched.errors import listed
from pbsched.lessons.trace import Trace
from pbsched.model.numbers import spelled
from pbsched.model.times.intervals import union
from pbsched.model.times.timeline import NEVER
from pbsched.solvers.exact.paper.algorithms import Move

Grid = list[list[str]]  # The first row and the first column are headings.
INFINITE = "∞"


def number(value: Fraction | None) -> str:
    """Write a number in full if it is short, and otherwise to about six digits."""
    if value is None:
        return INFINITE
    if _is_short(value):
        return spelled(value)
    places = max(5 - floor(log10(abs(value))), 0)
    return spelled(round(value, places))


def _is_short(value: Fraction) -> bool:
    """Return whether a number is whole or has at most eight digits."""
    return value.denominator == 1 or (10**7 % value.denominator == 0 and len(spelled(value)) <= 9)


def equals(*values: Fraction | None) -> str:
    """Return the LaTeX sign for a sum of these numbers, which says if `number` rounds any."""
    return "=" if all(value is None or _is_short(value) for value in values) else r"\approx"


def batch_text(i: int, j: int) -> str:
    """Write the batch of jobs i+1 to j, such as "{2,3,4}"."""
    inside = f"{i + 1}…{j}" if j - i > 4 else ",".join(map(str, range(i + 1, j + 1)))
    return "{" + inside + "}"


def plan_text(move: Move) -> str:
    """Write the plan that ends with this move, such as "{1}{2,3,4}"."""
    cuts = move.cuts
    return "".join(map(batch_text, [0, *cuts], cuts))


def earlier(move: Move) -> Move:
    """Return the plan to which a move adds its batch. Only the empty plan has none."""
    assert move.before is not None
    return move.before


def waits(move: Move) -> bool:
    """Return whether a move's batch has to wait for a forbidden interval to end."""
    return move.start > earlier(move).end


def jobs_table(trace: Trace, *, named: bool = True) -> Grid:
    """Return the jobs' data, with a column for each job in order of base time."""
    jobs = trace.paper.jobs
    rows = [["Job j", *map(str, range(1, len(jobs) + 1))]]
    if named:
        rows.append(["Name", *(job.name for job in jobs)])
    rows.append(["Base time a", *(number(job.base_time) for job in jobs)])
    rows.append(["Due d", *(number(job.due) + (" firm" if job.firm else "") for job in jobs)])
    if trace.goal.weighted:
        rows.append(["Weight w", *(number(job.weight) for job in jobs)])
    return rows


def forbidden_spans(trace: Trace) -> list[tuple[Fraction, Fraction]]:
    """Return the start and end of each stretch in which the oven is closed."""
    stops = [stop[:2] for stop in trace.instance.shop[0].availability.until(NEVER)]
    return [(a, b) for a, b in union(stops) if b > 0]


def setting(trace: Trace) -> str:
    """Word the rate and the forbidden intervals."""
    instance = trace.instance
    spans = [f"[{number(a)}, {number(b)})" for a, b in forbidden_spans(trace)]
    start = f", free from {number(instance.start)}" if instance.start else ""
    return f"Rate b = {spelled(instance.rate)}{start}. Forbidden: {listed(spans, 4) or 'never'}."
