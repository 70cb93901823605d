"""A trace as steps to page through. They hold no user's text, so they are safe as markup."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from pbsched.errors import counted
from pbsched.lessons.notation import Grid, batch_text, earlier, equals, number, plan_text, waits
from pbsched.lessons.table import Cell, Spot, Table
from pbsched.lessons.trace import Trace
from pbsched.model.numbers import spelled
from pbsched.solvers.exact.paper.algorithms import Move
from pbsched.solvers.result import NO_PLAN

BEST, ENDS_FIRST = "best", "★ ends first"  # The verdicts on the options that win.


@dataclass(frozen=True)
class Step:
    """One screen of an algorithm's run.

    `marks` has the cells of the `table` to highlight, and the `formulas` are LaTeX. `options` lists
    the candidates, and `move` is the partial plan to draw.
    """

    says: str
    table: Grid
    formulas: Sequence[str] = ()
    options: Grid = field(default_factory=list)
    move: Move | None = None
    marks: dict[Spot, str] = field(default_factory=dict)
    bounds: tuple[Fraction, Fraction | None] | None = None  # DP1's range of thresholds.
    is_result: bool = True  # Whether it belongs in a worked solution.


def steps_of(trace: Trace) -> Iterator[Step]:
    return _dp2_steps(trace) if trace.goal.is_sum else _dp1_steps(trace)


def _dp2_steps(trace: Trace) -> Iterator[Step]:
    """Yield a step for each finite cell, then those that trace the plan back, then the result."""
    table = Table(trace)
    for filled, cell in enumerate(table.cells, 1):
        if move := cell.best:
            jobs = "The shortest job ends" if cell.j == 1 else f"The {cell.j} shortest jobs end"
            says = (
                f"{jobs} at {number(move.end)} at a cost of {number(move.cost)}, "
                f"with the plan {plan_text(move)}."
            )
            yield _cell_step(says, table, cell, filled)
    marks: dict[Spot, str] = {}
    for move in table.path():
        cell = table.cell_of(move)
        says = f"{cell.name} adds the batch {batch_text(move.i, move.j)} to {table.source(move)}."
        if not marks:
            says = f"Trace back from the first finite cell of the last column. {says}"
        step = _cell_step(says, table, cell, None)
        yield replace(step, options=[], marks=marks | step.marks, is_result=False)
        marks[cell.spot] = "source"
    yield replace(_last_step(table), marks=marks)


def _dp1_steps(trace: Trace) -> Iterator[Step]:
    """Yield each round's question, its cells and its answer, and then the result."""
    decisive = None  # The table of the last round that found a plan.
    for count, test in enumerate(trace.paper.rounds, 1):
        table, bounds, y = Table(trace, test), (test.low, test.high), number(test.threshold)
        asks, formula = "with no threshold, find any plan.", r"Y = \infty"
        if test.threshold is not None:
            asks = f"can every job cost {'less than' if test.strict else 'at most'} {y}?"
            relation = "<" if test.strict else r"\le"
            formula = f"f_j(C_j) {relation} Y = {y}"
        yield Step(f"Round {count}: {asks}", table.grid(0), [formula], bounds=bounds)
        for cell in table.cells:
            says = f"every last batch for j = {cell.j} misses a deadline"
            if cell.best:
                says = f"{cell.name} = {number(cell.value)}, with the plan {plan_text(cell.best)}"
            step = _cell_step(f"Round {count}: {says}.", table, cell, cell.j)
            yield replace(step, bounds=bounds, is_result=False)
            if cell.best is None:  # If these jobs cannot meet their deadlines, more of them cannot.
                break
        if found := table.result:
            decisive, cost = table, number(found.cost)
            says = f"Yes: {plan_text(found)} costs {cost}, so the optimum is at most that."
            yield Step(says, table.grid(), [formula], move=found, bounds=(test.low, found.cost))
        elif test.threshold is not None:
            says = f"No: the optimum is {'at least' if test.strict else 'above'} {y}."
            yield Step(says, table.grid(), [formula], bounds=(test.threshold, test.high))
    value = trace.paper.best.cost if trace.paper.best else None
    yield replace(_last_step(decisive or table), bounds=None if value is None else (value, value))


def _cell_step(says: str, table: Table, cell: Cell, filled: int | None) -> Step:
    """Return the step that works one cell out, with so many cells of the table `filled`."""
    formulas, marks = [rf"{cell.name} = \infty"], {cell.spot: "current"}
    if move := cell.best:
        formulas = _recurrence(table, cell.name, move)
        marks |= table.marks([earlier(move)], "source")
    return Step(says, table.grid(filled), formulas, _options(table, cell), move, marks)


def _recurrence(table: Table, name: str, move: Move) -> list[str]:
    """Return two lines of LaTeX: the recurrence for a cell, and the same with its numbers."""
    a, ready = table.jobs[move.j - 1].base_time, earlier(move).end
    base, growth = number(a), spelled(1 + table.trace.instance.rate)
    return [
        rf"{name} = a_{{{move.j}}} + (1+b)\,S\big({table.source(move)},\ a_{{{move.j}}}\big)",
        rf"{equals(a, ready)} {base} + {growth} \cdot S({number(ready)},\ {base})"
        rf" {equals(move.start)} {base} + {growth} \cdot {number(move.start)}"
        f" {equals(a, move.start, move.end)} {number(move.end)}",
    ]


def _options(table: Table, cell: Cell) -> Grid:
    """List a cell's candidates, the best first, each with why it wins or loses."""
    rows = [["Last batch", "After", "Starts", "Ends", "Cost", ""]]
    for move in sorted(cell.candidates, key=lambda m: (m is not cell.best, not cell.takes(m))):
        if move.late and table.is_dp2:
            verdict = "misses a firm date"
        elif move.late:
            verdict = f"job {table.jobs.index(move.late) + 1} is too late"
        elif not cell.takes(move):
            verdict = f"belongs in z = {number(move.cost)}"
        elif move is cell.best:
            verdict = BEST
        else:
            verdict = "ties" if move.end == cell.value else "later than the best"
        start = number(move.start) + (" (waits)" if waits(move) else "")
        batch, end, cost = batch_text(move.i, move.j), number(move.end), number(move.cost)
        rows.append([batch, table.source(move), start, end, cost, verdict])
    return rows if table.is_dp2 else [[*cells, verdict] for *cells, _, verdict in rows]


def _last_step(table: Table) -> Step:
    """Return the step that gives the optimum and lists the optimal plans."""
    best, (plans, complete) = table.result, table.trace.optimal
    if best is None:
        return Step(NO_PLAN, table.grid())
    options = [["Optimal plan", "Ends", ""]]
    options += [
        [plan_text(m), number(m.end), ENDS_FIRST if m.end == best.end else ""] for m in plans
    ]
    count = f"{counted(len(plans), 'plan')} in SBPT order"
    says = f"The optimum is {number(best.cost)}, with {'' if complete else 'at least '}{count}."
    return Step(says, table.grid(), options=options, move=best)
