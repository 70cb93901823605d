"""A table to fill in by hand: DP2's for the tardy jobs, or DP1's row for a limit on tardiness.

The instance is the paper's example or an exercise. No user's text gets into the words.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from pbsched.cells.parsing import CellReader
from pbsched.errors import InputError, listed
from pbsched.lessons import TEXTS
from pbsched.lessons.steps import INFINITE, Grid, batch_text, earlier, number, waits
from pbsched.lessons.trace import Trace
from pbsched.model import Instance
from pbsched.solvers.exact.paper.algorithms import Move

WORDS = TEXTS["practice"]
Entry = Fraction | None  # None is ∞.
_INFINITY = {INFINITE, "inf", "infinity", "infinite", "oo", "-", "–", "—", "−"}


def read(typed: str) -> Entry:
    """Return the number that a student typed, or None for ∞."""
    if typed.strip().lower().removeprefix("+") in _INFINITY:
        return None
    try:
        return CellReader().number(typed.strip())
    except InputError as error:
        raise InputError(f"{error} You can type 1.5, 1,5 or 3/2, and inf or - for ∞.") from None


def same(entry: Entry, value: Entry) -> bool:
    """Return whether an entry is this value. Rounding to two decimals is no mistake."""
    if entry is None or value is None:
        return entry is value
    return abs(entry - value) <= Fraction(1, 200)


def carried(move: Move) -> Fraction:
    """Return the cost of the jobs before a candidate's batch."""
    return earlier(move).cost or Fraction(0)


@dataclass(frozen=True)
class Cell:
    """One cell to fill in: H(z, j) of DP2, or F(j) of DP1. `best` gives it its value."""

    j: int
    z: Fraction | None  # None in DP1's row.
    row: int  # In the grid, whose column is j.
    best: Move | None
    candidates: list[Move]  # Every last batch that ends with job j, whatever it costs.

    @property
    def spot(self) -> tuple[int, int]:
        return self.row, self.j

    @property
    def name(self) -> str:
        return f"F({self.j})" if self.z is None else f"H({self.z}, {self.j})"

    @property
    def value(self) -> Entry:
        return self.best.end if self.best else None

    def takes(self, move: Move) -> bool:
        """Return whether a candidate counts for this cell: it is allowed, and costs z."""
        return move.late is None and self.z in (None, move.cost)

    @property
    def winners(self) -> dict[int, Move]:
        """The candidates that give the cell its value, by the number of jobs before their batch."""
        return {m.i: m for m in self.candidates if self.takes(m) and m.end == self.value}


class Practice:
    """A table to fill in: DP2's or, with a `threshold`, DP1's row.

    Its `cells` are in the order of filling.
    """

    def __init__(self, instance: Instance, threshold: int | None = None) -> None:
        self.threshold, self.is_dp2 = threshold, threshold is None
        self.trace = trace = Trace(instance, None if self.is_dp2 else "max_tardiness")
        paper, self.jobs, self.growth = trace.paper, trace.paper.jobs, 1 + instance.rate
        self.columns = range(1, paper.n + 1)
        # When each job has to end, by j − 1.
        self.limits = [job.due + (threshold or 0) for job in self.jobs if job.due is not None]
        if threshold is None:
            self.cells = [
                Cell(j, z, row, paper.H[j].get(z), [m for m in paper.tried if m.j == j])
                for j in self.columns
                for row, z in enumerate(trace.costs, 1)
            ]
            self.result = paper.best
        else:
            self.result, test = paper.dp1(Fraction(threshold)), paper.rounds[-1]
            self.cells = [
                Cell(j, None, 1, test.F[j], [m for m in test.tried if m.j == j])
                for j in self.columns
            ]

    @property
    def goal(self) -> str:
        words = WORDS["goal_dp2" if self.is_dp2 else "goal_dp1"]
        return words.format(cost=self._cost, y=self.threshold)

    @property
    def rule(self) -> list[str]:
        each = "the weight w" if self.trace.goal.weighted else "1"
        words = WORDS["rule_dp2" if self.is_dp2 else "rule_dp1"]
        return words.format(timing=WORDS["timing"], each=each).splitlines()

    @property
    def _cost(self) -> str:
        return f"{'total weight' if self.trace.goal.weighted else 'number'} of tardy jobs"

    @property
    def data(self) -> Grid:
        rows = [
            ["Job j", *map(str, self.columns)],
            ["Base time a", *(number(job.base_time) for job in self.jobs)],
            ["Due d", *(number(job.due) for job in self.jobs)],
        ]
        if not self.is_dp2:
            rows.append(["Deadline", *map(number, self.limits)])
        elif self.trace.goal.weighted:
            rows.append(["Weight w", *(number(job.weight) for job in self.jobs)])
        return rows

    def grid(self, filled: int) -> Grid:
        """Return the table as text, with only its first `filled` cells filled in."""
        heads = [f"z = {z}" for z in self.trace.costs] if self.is_dp2 else ["F(j)"]
        rows = [["H(z, j)" if self.is_dp2 else "", *(f"j = {j}" for j in self.columns)]]
        rows += [[head, *("" for _ in self.columns)] for head in heads]
        for cell in self.cells[:filled]:
            rows[cell.row][cell.j] = number(cell.value)
        return rows

    @property
    def path(self) -> list[Cell]:
        """The cells that the answer's plan goes through, from the last batch to the first."""
        return self.traced(())

    def traced(self, choices: Sequence[int]) -> list[Cell]:
        """Return the cells of an optimal plan, last batch first. `choices` decide the ties."""
        cells, move, chosen = [], self.result, iter(choices)
        while move is not None and move.j:
            cell = next(cell for cell in self.cells if cell.best is move)
            move = cell.winners.get(next(chosen, move.i), move)
            cells.append(replace(cell, best=move))
            move = move.before
        return cells

    def source(self, move: Move) -> str:
        """Name the cell that a candidate follows, with its value."""
        name = f"H({earlier(move).cost}, {move.i})" if self.is_dp2 else f"F({move.i})"
        return f"{name} = {number(earlier(move).end)}"

    def candidate(self, move: Move) -> str:
        return f"{batch_text(move.i, move.j)} after {self.source(move)}"

    def late(self, move: Move, end: Fraction | None = None) -> list[int]:
        """Return the numbers of the batch's jobs that are late, or would be if it had this end."""
        end = move.end if end is None else end
        return [j for j in range(move.i + 1, move.j + 1) if end > self.limits[j - 1]]

    def price(self, j: int) -> Fraction:
        """Return what job j adds to the cost if it is tardy."""
        return self.jobs[j - 1].weight if self.trace.goal.weighted else Fraction(1)

    def hint(self, cell: Cell, *, timed: bool) -> Grid:
        """List the candidates worth trying. A cell that costs more than z cannot lead to row z."""
        rows = [["Last batch", "After", "a", "Starts", "Ends"]]
        for move in cell.candidates:
            if cell.z is None or carried(move) <= cell.z:
                times = self.jobs[move.j - 1].base_time, move.start, move.end
                rows.append([batch_text(move.i, move.j), self.source(move), *map(number, times)])
        return rows if timed else [row[:3] for row in rows]

    def working(self, cell: Cell, *, asked: bool = False) -> str:
        """Explain a cell's value. What gives away other cells is told only if `asked`."""
        says, move = f"**{cell.name} = {number(cell.value)}.**", cell.best
        if move is None and not self.is_dp2:
            return f"{says} Every candidate has a job that ends after its deadline."
        if move is None:
            costs = [str(z) for z in sorted({m.cost or 0 for m in cell.candidates})]
            others = f" This column's costs: {', '.join(costs)}."
            return f"{says} No candidate costs {cell.z}." + (others if asked else "")
        base, start = number(self.jobs[move.j - 1].base_time), number(move.start)
        begins = "waits until" if waits(move) else "starts at"
        says += (
            f" The batch {self.candidate(move)} {begins} {start}, and ends at "
            f"{base} + {number(self.growth)} × {start} = {number(move.end)}."
        )
        if not (late := self.late(move)):
            return f"{says} None of its jobs is {'tardy' if self.is_dp2 else 'past its deadline'}."
        added = " + ".join(str(self.price(j)) for j in late)
        who = f"Job {late[0]} is" if len(late) == 1 else f"Jobs {listed(late)} are"
        return (
            f"{says} {who} tardy, which adds {added} to the earlier cost of {carried(move)}. "
            f"So z = {cell.z}."
        )

    @property
    def meaning(self) -> str:
        """What the finished table says."""
        if (move := self.result) is None:
            return WORDS["end_no"].format(cell=self.cells[-1].name, y=self.threshold)
        return WORDS["end_dp2" if self.is_dp2 else "end_yes"].format(
            cell=self.path[0].name,
            end=number(move.end),
            cost=self._cost,
            z=move.cost,
            y=self.threshold,
        )
