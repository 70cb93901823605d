"""The table that one of the paper's algorithms fills in, for the stepper and for practice."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from pbsched.lessons.notation import Grid, earlier, number
from pbsched.lessons.trace import Trace
from pbsched.solvers.exact.paper.algorithms import Move, Round

Spot = tuple[int, int]  # A row and a column of a grid.
_F_ROW = 2  # Where DP1's table has F(j), below the headings and the deadlines.


def _name(z: Fraction | None, j: int) -> str:
    return f"F({j})" if z is None else f"H({number(z)}, {j})"


@dataclass(frozen=True)
class Cell:
    """One cell: H(z, j) of DP2, or F(j) of DP1. `best` gives it its value."""

    j: int
    z: Fraction | None  # None in DP1's row.
    row: int  # In the grid, whose column is j.
    best: Move | None
    candidates: list[Move]  # Every last batch that ends with job j, whatever it costs.

    @property
    def spot(self) -> Spot:
        return self.row, self.j

    @property
    def name(self) -> str:
        return _name(self.z, self.j)

    @property
    def value(self) -> Fraction | None:
        """The earliest end, or None for ∞."""
        return self.best.end if self.best else None

    def takes(self, move: Move) -> bool:
        """Return whether a candidate counts for this cell: it is allowed, and costs z."""
        return move.late is None and self.z in (None, move.cost)

    @property
    def winners(self) -> dict[int, Move]:
        """The candidates that give the cell its value, by the number of jobs before their batch."""
        return {m.i: m for m in self.candidates if self.takes(m) and m.end == self.value}


class Table:
    """DP2's table H(z, j) or, given one `test` of a threshold, DP1's row F(j).

    Its `cells` are in the order of filling, and `result` ends its best plan for all the jobs.
    """

    def __init__(self, trace: Trace, test: Round | None = None) -> None:
        paper = trace.paper
        self.trace, self.test, self.is_dp2, self.jobs = trace, test, test is None, paper.jobs
        self.result = test.F[-1] if test else paper.best
        self.cells: list[Cell] = []
        for j in range(1, paper.n + 1):
            candidates = [move for move in (test or paper).tried if move.j == j]
            if test:
                self.cells.append(Cell(j, None, _F_ROW, test.F[j], candidates))
            else:
                for row, z in enumerate(trace.costs, 1):
                    self.cells.append(Cell(j, z, row, paper.H[j].get(z), candidates))

    def grid(self, filled: int | None = None) -> Grid:
        """Return the table as text: in full, or with only its first `filled` cells."""
        columns = [f"j = {j}" for j, _ in enumerate(self.jobs, 1)]
        blanks = [""] * len(columns)
        if test := self.test:
            label = "End before" if test.strict else "Deadline"
            deadlines = (number(self.trace.deadline(job, test)) for job in self.jobs)
            rows = [["", *columns], [label, *deadlines], ["F(j)", *blanks]]
        else:
            rows = [["H(z, j)", *columns]]
            rows += [[f"z = {number(z)}", *blanks] for z in self.trace.costs]
        for cell in self.cells[:filled]:
            rows[cell.row][cell.j] = number(cell.value)
        return rows

    def cell_of(self, move: Move) -> Cell:
        """Return the cell for which this allowed move counts."""
        return next(cell for cell in self.cells if cell.j == move.j and cell.takes(move))

    def source(self, move: Move) -> str:
        """Name the cell that a candidate follows, which may be the start, H(0, 0) or F(0)."""
        return _name(earlier(move).cost if self.is_dp2 else None, move.i)

    def marks(self, moves: Iterable[Move], kind: str) -> dict[Spot, str]:
        """Return the spots of these moves' cells, each with this kind of highlight."""
        return {self.cell_of(move).spot: kind for move in moves if move.j}

    def path(self, choices: Sequence[int] = ()) -> list[Move]:
        """Return the moves of the result's plan, the last first. `choices` decide the ties."""
        moves, move, chosen = [], self.result, iter(choices)
        while move and move.j:
            move = self.cell_of(move).winners.get(next(chosen, move.i), move)
            moves.append(move)
            move = move.before
        return moves
