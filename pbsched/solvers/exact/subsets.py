"""Solve a small shop exactly, by dynamic programming over subsets of jobs.

In the paper's model some best plan runs the jobs in order of base time, which is its ordering
lemma. A capacity or a release date, say, breaks that, and then every subset must be tried.

Sets of jobs are bit masks. Each oven finds its best ways to run every set, and then the ovens share
the jobs out. Both steps grow as 3^n. A way is a label: its end, its cost, the set that it has run,
and the label that it extends. A list of labels is sorted by rising end, and so by falling cost.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from math import inf
from operator import add

from pbsched.model import Schedule
from pbsched.solvers import rules
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.exact.unbounded.labels import MAX_LABELS, Label, trail, undominated
from pbsched.solvers.kernel.batches import NO_LOAD, PlacedLoad, fits, merge, oven_cost, time_batch
from pbsched.solvers.kernel.shop import Shop, exact_shop
from pbsched.solvers.kernel.ticks import Ticks

METHOD = "subset labels"
_Groups = dict[tuple[int, float], list[Label]]


class Subset(PlacedLoad):
    """This is a set of jobs that an oven takes as one batch."""

    jobs: tuple[int, ...]
    firm: float  # The earliest firm due date among them.
    joiners: int  # The jobs that can be added to it and delay nothing, whenever it runs.


def loads(shop: Shop, oven: int, budget: Budget, among: Sequence[int] = ()) -> dict[int, Subset]:
    """Return every batch that this oven takes, by its bit mask.

    The jobs are taken from `among`, or else from all.
    """
    found: dict[int, Subset] = {}
    for k in among or range(len(shop.jobs)):
        budget.tick()
        job = shop.jobs[k]
        for mask, others in [(0, NO_LOAD), *found.items()]:
            if fits(shop, oven, job, others):
                jobs, firm = (found[mask].jobs, found[mask].firm) if mask else ((), inf)
                load = Subset(jobs=(*jobs, k), firm=min(firm, job.firm), joiners=0)
                merge(load, job, others)
                found[mask | 1 << k] = load
    return found


def _note_joiners(found: dict[int, Subset], start: float, budget: Budget) -> None:
    """Give each load its `joiners`, in an oven that is first free at `start`."""
    for mask, load in found.items():
        budget.tick()
        for k in load.jobs:
            rest = found.get(mask ^ 1 << k)
            if rest and rest.length == load.length and load.release <= max(rest.release, start):
                rest.joiners |= 1 << k


def _parts(whole: int) -> Iterator[int]:
    """Yield the subsets that are not empty."""
    part = whole
    while part:
        yield part
        part = (part - 1) & whole


def _fronts(ticks: Ticks, shop: Shop, number: int, budget: Budget) -> list[list[Label]]:
    """Return for each set the ways for this oven to run it that none beats in both end and cost."""
    oven, batches = shop.ovens[number], loads(shop, number, budget)
    uneven = rules.earlier_can_cost_more(ticks.instance, ticks.objective)
    # A batch that leaves behind a job that could join it is never the better choice, if the job
    # has no other oven, and taking it from its later batch can neither delay nor cost anything.
    if len(shop.ovens) == 1 and not uneven and len(shop.setup_time) == 1:
        _note_joiners(batches, oven.start, budget)
    # A service undoes the oven's wear, so a batch can be cheaper after it than before it.
    # Then only labels with equal ends compare, until the last service is past.
    windows = ticks.timelines[number].windows
    last_service = windows[-1].reset if uneven and windows else -inf
    join, costly = add if shop.is_sum else max, shop.is_sum and ticks.instance.has_oven_costs
    # For each set, its labels by the family that ran last, and by their end up to the last service.
    fronts: list[_Groups] = [{(oven.kind, 0): [(int(oven.start), ticks.nothing, 0, None)]}]
    sets, kept = 1 << len(shop.jobs), 0
    for done in range(1, sets):
        budget.tick(done / sets)
        found: _Groups = defaultdict(list)
        # Go through the oven's batches or through the subsets of `done`, whichever are fewer.
        few = len(batches) < 1 << done.bit_count()
        for mask in [m for m in batches if not m & ~done] if few else _parts(done):
            if not (load := batches.get(mask)) or load.joiners & ~done:
                continue
            for (last, _), labels in fronts[done ^ mask].items():
                for label in labels:
                    free, cost, _, _ = label
                    start, end, _ = time_batch(shop, number, load, free, last, window=0, margin=0)
                    if end > load.firm or end == inf:
                        break  # The labels that follow end later still.
                    cost = join(cost, ticks.cost(load.jobs, end))
                    if costly:
                        cost += oven_cost(shop, number, load, last, end - start)
                    found[load.kind, min(end, last_service)].append((int(end), cost, done, label))
        fronts.append({key: undominated(labels) for key, labels in found.items()})
        if (kept := kept + sum(map(len, fronts[-1].values()))) > MAX_LABELS:
            raise Stop("The search reached its memory limit.")
    return [undominated(chain(*groups.values())) for groups in fronts]


def frontier(ticks: Ticks, budget: Budget, *, best_only: bool = False) -> list[Schedule]:
    """Return a schedule for each non-dominated pair of cost and makespan, the cheapest first."""
    shop, ovens, everything = exact_shop(ticks), len(ticks.timelines), (1 << len(ticks.jobs)) - 1
    join = add if ticks.objective.is_sum else max
    wanted = slice(-1 if best_only else 0, None)  # The last of a list of labels is the cheapest.
    # Here a label's last part is the labels of the ovens so far.
    shared: dict[int, list[Label]] = {0: [(0, ticks.nothing, 0, ())]}
    for number in range(ovens):
        fronts = _fronts(ticks, shop, number, budget)
        own = {k: front[wanted] for k, front in enumerate(fronts) if front}
        before, shared = shared, {}
        for done in [everything] if number == ovens - 1 else range(everything + 1):
            budget.tick(done / everything)
            # This oven runs a `part` of the set, perhaps none, and those before it the rest.
            both = [
                (max(one[0], two[0] if part else 0), join(one[1], two[1]), done, (*one[3], two))
                for part in ((done,) if number == 0 else (*_parts(done), 0))
                if part in own
                for one in before.get(done ^ part, ())
                for two in own[part]
            ]
            shared[done] = undominated(both)[wanted]
    return [ticks.schedule(map(_batches, by_oven)) for *_, by_oven in reversed(shared[everything])]


def _batches(label: Label) -> list[list[int]]:
    """Return the batches on the way to a label, as the numbers of their jobs."""
    masks = (after ^ before for before, after in pairwise([0, *trail(label)]))
    return [[k for k in range(mask.bit_length()) if mask >> k & 1] for mask in masks]
