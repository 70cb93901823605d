"""A trace as steps to page through. They hold no user's text, so they are safe as markup."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import floor, log10
from typing import Any

from pbsched.errors import counted
from pbsched.lessons.trace import Trace
from pbsched.model.numbers import spelled
from pbsched.solvers.exact.paper.algorithms import Move, Round
from pbsched.solvers.result import NO_PLAN

Grid = list[list[str]]  # The first row and the first column are headings.
INFINITE = "∞"
_F_ROW = 2  # Where DP1's table has F(j), below the headings and the deadlines.


@dataclass(frozen=True)
class Step:
    """One screen of an algorithm's run.

    `current` and `sources` are the cells of the `table` to highlight, and the `formulas` are LaTeX.
    `options` lists the candidates, and `move` is the partial plan to draw.
    """

    says: str
    table: Grid
    formulas: list[str] = field(default_factory=list)
    options: Grid = field(default_factory=list)
    move: Move | None = None
    current: tuple[int, int] | None = None
    sources: Sequence[tuple[int, int]] = ()
    bounds: tuple[Fraction, Fraction | None] | None = None  # DP1's range of thresholds.
    is_result: bool = False  # It belongs in a worked solution.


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


def _recurrence(trace: Trace, left: str, before: str, move: Move) -> list[str]:
    """Return two lines of LaTeX: the recurrence for a cell, and the same with its numbers."""
    a, ready = trace.paper.jobs[move.j - 1].base_time, earlier(move).end
    base, growth = number(a), spelled(1 + trace.instance.rate)
    return [
        rf"{left} = a_{{{move.j}}} + (1+b)\,S\big({before},\ a_{{{move.j}}}\big)",
        rf"{equals(a, ready)} {base} + {growth} \cdot S({number(ready)},\ {base})"
        rf" {equals(move.start)} {base} + {growth} \cdot {number(move.start)}"
        f" {equals(a, move.start, move.end)} {number(move.end)}",
    ]


def _against(move: Move, best: Move) -> str:
    if move is best:
        return "best"
    return "ties" if move.end == best.end else "later than the best"


def _times(move: Move) -> list[str]:
    return [number(move.start) + (" (waits)" if waits(move) else ""), number(move.end)]


def _last_step(trace: Trace, table: Grid, **more: Any) -> Step:
    """Return the step that gives the optimum and lists the optimal plans."""
    best, (plans, complete) = trace.paper.best, trace.optimal
    if best is None:
        return Step(NO_PLAN, table, is_result=True)
    options = [["Optimal plan", "Ends", ""]]
    options += [
        [plan_text(m), number(m.end), "★ ends first" if m.end == best.end else ""] for m in plans
    ]
    count = f"{counted(len(plans), 'plan')} in SBPT order"
    says = f"The optimum is {number(best.cost)}, with {'' if complete else 'at least '}{count}."
    return Step(says, table, options=options, move=best, is_result=True, **more)


def h_table(trace: Trace, until: Move | None = None) -> Grid:
    """Return DP2's table H(z, j), filled in full or up to and including the cell `until`."""
    H = trace.paper.H

    def cell(z: Fraction, j: int) -> str:
        if until is not None and (j, z) > (until.j, until.cost):
            return ""
        return number(H[j][z].end if z in H[j] else None)

    columns = range(1, len(H))
    head = ["H(z, j)", *(f"j = {j}" for j in columns)]
    return [head, *([f"z = {number(z)}", *(cell(z, j) for j in columns)] for z in trace.costs)]


def dp2_steps(trace: Trace) -> Iterator[Step]:
    """Yield a step for each finite cell, then those that trace the plan back, then the result."""
    paper = trace.paper

    def name(move: Move) -> str:
        return f"H({number(move.cost)}, {move.j})"

    def spot(move: Move) -> tuple[int, int]:
        return trace.costs.index(move.cost or Fraction(0)) + 1, move.j

    def step(says: str, table: Grid, move: Move, path: Sequence[Move], **more: Any) -> Step:
        formulas = _recurrence(trace, name(move), name(earlier(move)), move)
        sources = [spot(each) for each in (*path, earlier(move)) if each.j]
        return Step(says, table, formulas, move=move, current=spot(move), sources=sources, **more)

    for cell in trace.cells:
        options = [["Last batch", "After", "Starts", "Ends", "Cost", ""]]
        tried = [move for move in paper.tried if move.j == cell.j]
        for move in sorted(tried, key=lambda m: (m is not cell, m.cost != cell.cost)):
            elsewhere = f"belongs in z = {number(move.cost)}"
            verdict = _against(move, cell) if move.cost == cell.cost else elsewhere
            verdict = "misses a firm date" if move.late else verdict
            batch, cost = batch_text(move.i, move.j), number(move.cost)
            options.append([batch, name(earlier(move)), *_times(move), cost, verdict])
        jobs = "The shortest job ends" if cell.j == 1 else f"The {cell.j} shortest jobs end"
        says = (
            f"{jobs} at {number(cell.end)} at a cost of {number(cell.cost)}, "
            f"with the plan {plan_text(cell)}."
        )
        yield step(says, h_table(trace, cell), cell, [], options=options, is_result=True)

    table, path, link = h_table(trace), list[Move](), paper.best
    while link is not None and link.before is not None:
        says = f"{name(link)} adds the batch {batch_text(link.i, link.j)} to {name(link.before)}."
        if link is paper.best:
            says = f"Trace back from the first finite cell of the last column. {says}"
        yield step(says, table, link, path)
        path.append(link)
        link = link.before
    yield _last_step(trace, table, sources=[*map(spot, path)])


def f_table(trace: Trace, test: Round, until: int) -> Grid:
    """Return a round's deadlines, and its F(j) for each j up to `until`."""
    jobs = trace.paper.jobs
    ends = [
        number(move.end if move else None) if j <= until else "" for j, move in enumerate(test.F)
    ]
    deadlines = [number(trace.deadline(job, test)) for job in jobs]
    return [
        ["", *(f"j = {j}" for j in range(1, len(jobs) + 1))],
        ["End before" if test.strict else "End by", *deadlines],
        ["F(j)", *ends[1:]],
    ]


def _dp1_cell(trace: Trace, count: int, test: Round, j: int) -> Step:
    """Return the step that fills F(j) in round number `count`."""
    best, options = test.F[j], [["Last batch", "After", "Starts", "Ends", ""]]
    for move in (move for move in test.tried if move.j == j):
        verdict = _against(move, best or move)
        if move.late:
            verdict = f"job {trace.paper.jobs.index(move.late) + 1} is too late"
        options.append([batch_text(move.i, j), f"F({move.i})", *_times(move), verdict])
    says, formulas = f"every last batch for j = {j} misses a deadline", [rf"F({j}) = \infty"]
    if best:
        says = f"F({j}) = {number(best.end)}, with the plan {plan_text(best)}"
        formulas = _recurrence(trace, f"F({j})", f"F({best.i})", best)
    return Step(
        f"Round {count}: {says}.",
        f_table(trace, test, j),
        formulas,
        options,
        move=best,
        current=(_F_ROW, j),
        sources=[(_F_ROW, best.i)] if best and best.i else [],
        bounds=(test.low, test.high),
    )


def dp1_steps(trace: Trace) -> Iterator[Step]:
    """Yield each round's question, its cells and its answer, and then the result."""
    paper = trace.paper
    for count, test in enumerate(paper.rounds, 1):
        if test.threshold is None:
            asks, formula = "with no threshold, find any plan.", r"Y = \infty"
        else:
            y = number(test.threshold)
            asks = f"can every job cost {'less than' if test.strict else 'at most'} {y}?"
            relation = "<" if test.strict else r"\le"
            formula = f"f_j(C_j) {relation} Y = {y}"
        bounds, table = (test.low, test.high), f_table(trace, test, 0)
        yield Step(f"Round {count}: {asks}", table, [formula], bounds=bounds, is_result=True)
        for j, best in enumerate(test.F[1:], 1):
            yield _dp1_cell(trace, count, test, j)
            if best is None:  # If these jobs cannot meet their deadlines, more of them cannot.
                break
        table = f_table(trace, test, paper.n)
        if found := test.F[-1]:
            cost, bounds = number(found.cost), (test.low, found.cost)
            says = f"Yes: {plan_text(found)} costs {cost}, so the optimum is at most that."
            yield Step(says, table, [formula], move=found, bounds=bounds, is_result=True)
        elif test.threshold is not None:
            says = f"No: the optimum is {'at least' if test.strict else 'above'} {y}."
            yield Step(says, table, [formula], bounds=(test.threshold, test.high), is_result=True)
    value = paper.best and paper.best.cost
    decisive = next((t for t in reversed(paper.rounds) if t.F[-1]), paper.rounds[-1])
    yield _last_step(
        trace, f_table(trace, decisive, paper.n), bounds=None if value is None else (value, value)
    )


def steps_of(trace: Trace) -> Iterator[Step]:
    return dp2_steps(trace) if trace.goal.is_sum else dp1_steps(trace)
