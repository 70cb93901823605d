"""A table to fill in by hand: DP2's for the tardy jobs, or DP1's row for a limit on tardiness.

The instance is the paper's example or an exercise. No user's text gets into the words.
"""

from fractions import Fraction

from pbsched.cells.parsing import CellReader
from pbsched.errors import InputError, listed
from pbsched.lessons import TEXTS
from pbsched.lessons.notation import INFINITE, Grid, batch_text, earlier, number, waits
from pbsched.lessons.table import Cell, Table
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


class Practice(Table):
    """A table to fill in: DP2's or, with a `threshold`, DP1's row."""

    def __init__(self, instance: Instance, threshold: int | None = None) -> None:
        if threshold is None:
            super().__init__(Trace(instance))
        else:
            trace = Trace(instance, "max_tardiness")
            trace.paper.dp1(Fraction(threshold))
            super().__init__(trace, trace.paper.rounds[-1])
        self.growth, self._weighted = 1 + instance.rate, self.trace.goal.weighted
        # When each job has to end, by j − 1.
        self.limits = [job.due + (threshold or 0) for job in self.jobs if job.due is not None]
        self._terms = {  # For the texts.
            "y": threshold,
            "cost": f"{'total weight' if self._weighted else 'number'} of tardy jobs",
            "each": "the weight w" if self._weighted else "1",
            "timing": WORDS["timing"],
        }

    @property
    def goal(self) -> str:
        """What the table is for."""
        return WORDS["goal_dp2" if self.is_dp2 else "goal_dp1"].format(**self._terms)

    @property
    def rule(self) -> list[str]:
        """How to work a cell out, step by step."""
        return WORDS["rule_dp2" if self.is_dp2 else "rule_dp1"].format(**self._terms).splitlines()

    def after(self, move: Move) -> str:
        """Name the cell that a candidate follows, with its value."""
        return f"{self.source(move)} = {number(earlier(move).end)}"

    def candidate(self, move: Move) -> str:
        """Name a candidate, as in "{2,3} after H(0, 1) = 1"."""
        return f"{batch_text(move.i, move.j)} after {self.after(move)}"

    def late(self, move: Move, end: Fraction | None = None) -> list[int]:
        """Return the numbers of the batch's jobs that are late, or would be if it had this end."""
        end = move.end if end is None else end
        return [j for j in range(move.i + 1, move.j + 1) if end > self.limits[j - 1]]

    def price(self, j: int) -> Fraction:
        """Return what job j adds to the cost if it is tardy."""
        return self.jobs[j - 1].weight if self._weighted else Fraction(1)

    def hint(self, cell: Cell, *, timed: bool) -> Grid:
        """List the candidates worth trying. A cell that costs more than z cannot lead to row z."""
        rows = [["Last batch", "After", "a", "Starts", "Ends"]]
        for move in cell.candidates:
            if cell.z is None or carried(move) <= cell.z:
                times = self.jobs[move.j - 1].base_time, move.start, move.end
                rows.append([batch_text(move.i, move.j), self.after(move), *map(number, times)])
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
            return WORDS["end_no"].format(cell=self.cells[-1].name, **self._terms)
        return WORDS["end_dp2" if self.is_dp2 else "end_yes"].format(
            cell=self.cell_of(move).name,
            end=number(move.end),
            z=move.cost,
            **self._terms,
        )
