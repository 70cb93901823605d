"""The paper's algorithms, to be read beside it: DP1 with the threshold search, and DP2.

Jobs are numbered from 1 in order of base time (SBPT). A last batch "i+1..j" follows a plan for
the first i jobs. docs/methods/paper.md lists where this departs from the printed text.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from pbsched.model import Instance, Job, Objective
from pbsched.model.earliest import earliest
from pbsched.solvers.budget import Budget, Stop

MAX_CELLS = 200_000


@dataclass(frozen=True, slots=True)
class Move:
    """A move adds the batch i+1..j to the plan that `before` stands for."""

    before: "Move | None"
    i: int
    j: int
    start: Fraction
    end: Fraction
    cost: Fraction | None  # Of the first j jobs. None while the objective has skipped them all.
    late: Job | None = None  # A job that rules the move out: the paper's δ(i, j) = ∞.

    @property
    def cuts(self) -> list[int]:
        """The last job of each batch, up to this move's."""
        cuts, move = [], self
        while move.before is not None:
            cuts.append(move.j)
            move = move.before
        return cuts[::-1]


@dataclass
class Round:
    """A round asks DP1 whether every cost can be at most `threshold` or, if `strict`, below it.

    `F[j]` is the last move of the plan that ends the first j jobs soonest, or None if none can.
    """

    threshold: Fraction | None
    strict: bool
    low: Fraction  # The range that held the optimum before this round.
    high: Fraction | None
    F: list[Move | None] = field(default_factory=list)
    tried: list[Move] = field(default_factory=list)


class Paper:
    """This runs both algorithms on one instance. With `record` it keeps all moves, for lessons.

    `best` is the last move of the best plan so far, and `low` is a lower bound. `H[j][z]` is the
    cell H(z, j) of DP2's table, as the move that gives it.
    """

    def __init__(
        self, instance: Instance, objective: Objective, budget: Budget, record: bool = False
    ) -> None:
        self.instance, self.objective = instance, objective
        self.oven, self.budget, self.record = instance.shop[0], budget, record
        self.jobs = sorted(instance.jobs, key=lambda job: job.base_time)
        self.n = len(self.jobs)
        nothing = Fraction(0) if objective.is_sum else None
        self.empty = Move(None, 0, 0, self.oven.start, self.oven.start, nothing)
        self.low = earliest(instance).least_value(objective)
        self.best: Move | None = None
        self.rounds: list[Round] = []
        self.H: list[dict[Fraction, Move]] = [{Fraction(0): self.empty}]
        self.tried: list[Move] = []

    def move(self, before: Move, j: int, test: Round | None = None) -> Move:
        """Definition 3 and equation (1): the batch starts at S(t, a_j) and ends at a_j + (1+b)S."""
        self.budget.tick(j / self.n)
        batch = self.jobs[before.j : j]
        start, end = self.oven.timeline.run(before.end, batch[-1].base_time)
        costs = [self.objective.cost(job, end) for job in batch]
        late = next((job for job in batch if job.firm and job.is_tardy(end)), None)
        if test is not None and (y := test.threshold) is not None:
            for job, cost in zip(batch, costs, strict=True):
                if late is None and cost is not None and (cost >= y if test.strict else cost > y):
                    late = job
        known = [cost for cost in (before.cost, *costs) if cost is not None]
        total = self.objective.combine(known) if known else None
        return Move(before, before.j, j, start, end, total, late)

    def dp1(self, threshold: Fraction | None, strict: bool = False) -> Move | None:
        """F(j) = min over i of the end of batch i+1..j after F(i), with no job over the threshold.

        O(n²) moves, each with O(n) costs and O(k) windows.
        """
        test = Round(threshold, strict, self.low, self.best.cost if self.best else None)
        F = test.F = [self.empty]
        for j in range(1, self.n + 1):
            moves = [self.move(before, j, test) for before in F if before is not None]
            F.append(min((m for m in moves if m.late is None), key=lambda m: m.end, default=None))
            if self.record:
                test.tried += moves
        if self.record:
            self.rounds.append(test)
        return F[self.n]

    def threshold_search(self) -> None:
        """Halve the range of thresholds. After a miss, ask for anything below the best so far.

        The second kind of question is what ends the search exactly, whatever the costs are.
        """
        self.best = self.dp1(None)
        missed = False
        while self.best and (high := self.best.cost) is not None and self.low < high:
            threshold = high if missed else (self.low + high) / 2
            if found := self.dp1(threshold, strict=missed):
                self.best, missed = found, False
            else:
                self.low, missed = threshold, True

    def dp2(self) -> None:
        """H(z, j) = the earliest end among the moves from a cell H(z′, i) whose cost comes to z.

        Only finite cells are stored. With Z of them a column, there are O(n²·Z) moves.
        """
        cells = 0
        for j in range(1, self.n + 1):
            column: dict[Fraction, Move] = {}
            for before in (cell for earlier in self.H for cell in earlier.values()):
                move = self.move(before, j)
                z = move.cost or Fraction(0)
                if move.late is None and (z not in column or move.end < column[z].end):
                    column[z] = move
                if self.record:
                    self.tried.append(move)
                if cells + len(column) > MAX_CELLS or len(self.tried) > MAX_CELLS:
                    raise Stop(f"DP2 reached its limit of {MAX_CELLS:,} cells. Use method auto.")
            cells += len(column)
            self.H.append(column)
        last = self.H[self.n]
        self.best = last[min(last)] if last else None

    def run(self) -> None:
        """Run DP2 for a sum, or the threshold search over DP1 for a maximum."""
        if self.objective.is_sum:
            self.dp2()
        else:
            self.threshold_search()

    def all_optimal(self, before: Move | None = None) -> Iterator[Move]:
        """Yield the last move of each optimal plan in SBPT order, by trying all of them.

        Tracing back through a table would miss plans whose first jobs end later than they could.
        """
        before = before or self.empty
        if before.j == self.n and self.best and before.cost == self.best.cost:
            yield before
        for j in range(before.j + 1, self.n + 1):
            if (move := self.move(before, j)).late is None:
                yield from self.all_optimal(move)

    def plan(self, move: Move) -> list[list[Job]]:
        """Return the batches of the plan that ends with this move."""
        return [self.jobs[i:j] for i, j in pairwise([0, *move.cuts])]
