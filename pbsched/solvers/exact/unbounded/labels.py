"""Solve a sum, or any cost function, exactly by keeping the labels that none beats.

Some optimal plan cuts the jobs, sorted by base time, into consecutive batches. A label is a way to
run the first stages, known by its end and its cost. An earlier end is never worse, so only labels
that no other beats in both are kept.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate
from math import inf
from operator import add, itemgetter
from typing import Any

from pbsched.model.times.timeline import NEVER
from pbsched.solvers.budget import BestSoFar, Budget, Stop
from pbsched.solvers.exact.unbounded.cutting import Cutting
from pbsched.solvers.kernel.ticks import Cost, Line, Ticks

METHOD = "labels"
MAX_LABELS = 1_000_000
# (end, cost, the stage or set of jobs reached, the label that it extends or None)
Label = tuple[int, Cost, int, Any]
# For each stage that may close a batch, the stages that may close the one before, descending.
Arcs = Mapping[int, Sequence[int]]


def undominated(labels: Iterable[Label], ratio: Fraction | None = None) -> list[Label]:
    """Return the labels that none beats, earliest first. Of equal ones the first given stays.

    With a `ratio`, a later label stays only if it is cheaper by more than that factor.
    """
    front, to_beat = [], inf
    for label in sorted(labels, key=itemgetter(0, 1)):
        if label[1] < to_beat:
            front.append(label)
            to_beat = label[1] / ratio if ratio else label[1]
    return front


def trail(label: Label) -> list[int]:
    """Return what each label on the way to this one had reached."""
    reached = []
    while label[3] is not None:
        reached.append(label[2])
        label = label[3]
    return reached[::-1]


def step_ratio(epsilon: Fraction, steps: int) -> Fraction:
    """Return a ratio whose power `steps` is at most 1 + epsilon, since ln(1 + ε) ≥ ε / (1 + ε)."""
    return 1 + epsilon / (1 + epsilon) / steps


class Search:
    """This search builds for each stage its *front*, the labels that no other there beats.

    A front is sorted by rising end, so its last label is the cheapest. The fronts that are complete
    can still be read after a `Stop`.
    """

    def __init__(self, ticks: Ticks, budget: Budget) -> None:
        self.ticks, self.budget = ticks, budget
        self.fronts: dict[int, list[Label]] = {0: [(ticks.start, ticks.nothing, 0, None)]}
        self.work = 0

    def run(
        self,
        arcs: Arcs | None = None,
        *,
        ratio: Fraction | None = None,
        horizon: float = inf,
        max_work: float = inf,
    ) -> list[Label]:
        """Return the last stage's front, among plans that keep to `arcs` and end by `horizon`."""
        ticks, kept = self.ticks, 0
        run, longest = ticks.timeline.run, ticks.stage_bases[-1]
        for stage in sorted(arcs) if arcs is not None else range(1, ticks.stages + 1):
            front = undominated(self.extensions(stage, arcs[stage] if arcs else None), ratio)
            if horizon < inf and stage < ticks.stages:  # The longest job must still run.
                front = [label for label in front if run(label[0], longest)[1] <= horizon]
            self.fronts[stage] = front
            kept += len(front)
            if kept > MAX_LABELS or self.work > max_work:
                raise Stop("The search reached its memory limit.")
        return [label for label in self.fronts.get(ticks.stages, ()) if label[0] <= horizon]

    def finished(self) -> list[int]:
        """Return the cuts of the cheapest label that came furthest, and one batch for the rest."""
        return sorted({*trail(self.fronts[max(self.fronts)][-1]), self.ticks.stages})

    def extensions(self, stage: int, sources: Sequence[int] | None = None) -> list[Label]:
        """Return the labels made by adding a batch that closes with `stage` to earlier labels.

        `sources` are the stages at which the batch before may close, in descending order. The
        labels with the largest last batch come first, so `undominated` keeps those in a tie.
        """
        ticks, found = self.ticks, []
        run, base = ticks.timeline.run, ticks.stage_bases[stage]
        join = add if ticks.objective.is_sum else max
        for after, price, firm in self._batches(stage, sources or range(stage - 1, -1, -1)):
            self.budget.tick(stage / ticks.stages)
            self.work += len(self.fronts[after])
            for label in self.fronts[after]:
                end = run(label[0], base)[1]
                if end > firm or end == NEVER:
                    break
                found.append((end, join(label[1], price(end)), stage, label))
        return found[::-1]

    def _batches(
        self, stage: int, sources: Iterable[int]
    ) -> Iterator[tuple[int, Callable[[int], Cost], float]]:
        """Yield each source, with the next batch's cost by its end and its earliest firm date.

        The sources must descend, as each batch is built by adding stages to the one before.
        """
        ticks, covered, firm = self.ticks, stage, inf
        lines: list[Line] = []
        for after in sources:
            if not self.fronts.get(after):
                continue
            firm = min(firm, *ticks.stage_firm[after + 1 : covered + 1])
            if ticks.lines and ticks.objective.is_sum:
                added = (ticks.lines[k] for k in ticks.members(after, covered))
                lines += [line for job in added for line in job if line[1] or line[2]]
                lines.sort()
                yield after, _summed(lines), firm
            else:
                yield after, partial(self._priced, ticks.members(after, stage)), firm
            covered = after

    def _priced(self, jobs: range, end: int) -> Cost:
        """Return these jobs' cost, after a look at the clock, as a user's function may be slow."""
        self.budget.tick(jobs.stop / len(self.ticks.jobs))
        return self.ticks.cost(jobs, end)


def _summed(lines: list[Line]) -> Callable[[int], int]:
    """Return the sum of these sorted lines, as a function of the end."""
    afters, slopes, constants = zip(*lines, strict=True) if lines else ((), (), ())
    slope, constant = [0, *accumulate(slopes)], [0, *accumulate(constants)]

    def price(end: int) -> int:
        k = bisect_left(afters, end)
        return slope[k] * end + constant[k]

    return price


def solve(
    ticks: Ticks, cuts: list[int], budget: Budget, epsilon: Fraction, max_work: float = inf
) -> Cutting:
    """Return the best plan, or one within 1 + epsilon. `cuts` is a plan to fall back on."""
    search = Search(ticks, budget)
    ratio = step_ratio(epsilon, ticks.stages) if epsilon else None
    figures = cache(lambda: (ticks.value(ticks.score(cuts)[0]), ticks.value(ticks.alone())))
    budget.follow(lambda: BestSoFar(*figures(), ticks.plans(cuts, search.finished())))
    note = ""
    try:
        search.run(ratio=ratio, max_work=max_work)
    except Stop as stop:
        note = str(stop)
    reached = max(search.fronts)
    cheapest = search.fronts[reached][-1]
    if not note and not epsilon:
        return Cutting(METHOD, trail(cheapest), proven=True)
    # The jobs so far cost no less in any full plan, and the rest no less than each would alone.
    so_far = cheapest[1] / (1 + epsilon) if epsilon else cheapest[1]
    bound = max(ticks.alone(), ticks.combine([so_far, ticks.alone(reached + 1)]))
    plan = min(search.finished(), cuts, key=ticks.score)
    return Cutting(METHOD, plan, bound=ticks.value(bound), note=note)
