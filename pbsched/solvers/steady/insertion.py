"""Cheapest insertion: each job in turn joins a batch, or gets its own, where that costs least.

Places that delay nothing are tried first, and then the others from the job's due date outwards, for
as long as its share of the work lasts. For a few hundred jobs that is every place.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, zip_longest
from math import inf
from typing import NamedTuple

from pbsched.errors import InputError, quoted
from pbsched.solvers.kernel.ticks import Cost, Ticks
from pbsched.solvers.result import Batches, Plan, plan_of
from pbsched.solvers.steady.timing import Load, Run, Timing

WORK = 250_000  # For all the jobs together, in jobs priced: some 0.2 s.
LONG_TICKS = 2000  # Bits, each so many of which double the work.
A_BATCH = 10  # The work of timing one.
FIRM_TRIES = 4  # A firm job that would be late tries this many places more than its share.


class Place(NamedTuple):
    oven: int
    position: int
    joins: bool


class Option(NamedTuple):
    """The `runs` replace an oven's batches in `span`. The least `price` is the best."""

    price: tuple[int, Cost, int, bool, int]  # Firm dates, cost, jobs delayed, a new batch, its end.
    oven: int
    span: slice
    runs: list[Run]


def filled(ticks: Ticks, kept: Sequence[Batches], fixed: Fraction | None) -> Plan:
    """Each oven's `kept` batches, less the jobs that fit nowhere there, plus all other jobs.

    `fixed` is the value of the locked batches, below which a maximum cannot fall.
    """
    plan = _Growing(ticks, kept, ticks.nothing if fixed is None else fixed * ticks.cost_unit)
    work = WORK // (1 + ticks.unit.bit_length() // LONG_TICKS)
    placed = {k for row in plan.rows for run in row for k in run.load.jobs}

    def urgency(k: int) -> tuple[float, float, int]:
        return ticks.firm[k], inf if (due := ticks.dues[k]) is None else due, -ticks.bases[k]

    waiting = sorted((k for k in range(len(ticks.jobs)) if k not in placed), key=urgency)
    for done, k in enumerate(waiting):
        plan.insert(k, max(work - plan.work, 0) // (len(waiting) - done))
    by_oven = [[[ticks.jobs[k] for k in run.load.jobs] for run in row] for row in plan.rows]
    return plan_of(ticks.instance, by_oven)


class _Growing:
    """A plan that some jobs are still missing from."""

    def __init__(self, ticks: Ticks, kept: Sequence[Batches], fixed: Cost) -> None:
        self.ticks, self.timing, self.work = ticks, Timing(ticks), 0
        self.rows: list[list[Run]] = [[] for _ in kept]
        for oven, batches in enumerate(kept):
            for batch in batches:
                self._append(oven, [self.timing.number[job.name] for job in batch])
        self.floor = -inf if ticks.objective.is_sum else fixed
        self.value = max(self.floor, ticks.combine(run.cost for row in self.rows for run in row))

    def _append(self, oven: int, jobs: list[int]) -> None:
        """If they do not fit, those go that do not fit alone, and then the longest."""
        timing, row = self.timing, self.rows[oven]
        last = row[-1] if row else None
        while jobs:
            if run := timing.run(oven, timing.together(jobs), last):
                row.append(run)
                return
            fitting = [k for k in jobs if timing.run(oven, timing.alone[k], last)]
            jobs = fitting if fitting != jobs else sorted(jobs)[:-1]

    def insert(self, job: int, share: int) -> None:
        own, best, stop = self.timing.alone[job], None, self.work + share
        ovens = [k for k, oven in enumerate(self.timing.shop) if oven.takes(self.ticks.jobs[job])]
        for oven in ovens:
            for place in self._harmless(oven, own, max(40, share // len(ovens))):
                best = self._better(own, place, best)
        around = zip_longest(*(self._around_due(oven, job) for oven in ovens))
        for tries, place in enumerate(filter(None, chain.from_iterable(around))):
            urgent = best is None or (best.price[0] > 0 and tries < FIRM_TRIES * len(ovens))
            if not urgent and self.work + self._most_work(place) > stop:
                break
            best = self._better(own, place, best)
        if best is None:
            name = quoted(self.ticks.jobs[job].name)
            raise InputError(f"Job {name} fits nowhere in this plan.")
        self.rows[best.oven][best.span], self.value = best.runs, best.price[1]

    def _harmless(self, oven: int, own: Load, looks: int) -> Iterator[Place]:
        """The first batch that the job joins with no delay, and the end of the row."""
        row, admits = self.rows[oven], self.timing.admits
        released = bisect_right(row, own.release - 1, key=lambda run: run.start)
        ahead = range(released, len(row))
        # With too little work for all, the last batches are the ones most likely to have room.
        for k in ahead if len(ahead) <= 2 * looks else chain(ahead[:looks], ahead[-looks:]):
            self.work += 1
            if own.length <= row[k].load.length and admits(oven, row[k].load, own):
                yield Place(oven, k, True)
                break
        if row and admits(oven, row[-1].load, own):
            yield Place(oven, len(row) - 1, True)
        yield Place(oven, len(row), False)

    def _around_due(self, oven: int, job: int) -> Iterator[Place]:
        """Every place, from the last that may be in time outwards."""
        row, own, due = self.rows[oven], self.timing.alone[job], self.ticks.dues[job]
        latest = (own.release if due is None else max(due - own.length, own.release)) - 1
        middle = bisect_right(row, latest, key=lambda run: run.end)
        both_ways = zip_longest(range(middle, -1, -1), range(middle + 1, len(row) + 1))
        for k in chain.from_iterable(both_ways):
            if k is not None and k < len(row):
                if self.timing.admits(oven, row[k].load, own):
                    yield Place(oven, k, True)
                yield Place(oven, k, False)

    def _most_work(self, place: Place) -> int:
        batches = sum(map(len, self.rows))
        after = len(self.rows[place.oven]) - place.position
        return after * (A_BATCH + len(self.ticks.jobs) // batches)

    def _better(self, own: Load, place: Place, best: Option | None) -> Option | None:
        """Timing stops at the first batch that ends as it did."""
        ticks, (oven, position, joins), row = self.ticks, place, self.rows[place.oven]
        load = row[position].load.plus(own) if joins else own
        run = self.timing.run(oven, load, row[position - 1] if position else None)
        self.work += A_BATCH + len(load.jobs)
        if run is None:
            return best
        runs, stop = [run], position + joins
        if not joins or run.end != row[position].end:
            while stop < len(row):
                old = row[stop]
                self.work += A_BATCH + len(old.load.jobs)
                if (run := self.timing.run(oven, old.load, run)) is None:
                    return best
                runs.append(run)
                stop += 1
                if run.end == old.end:
                    break
        gone, pairs = row[position:stop], [*zip(row[position:stop], runs[not joins :], strict=True)]
        if ticks.objective.is_sum:
            value = self.value + sum(r.cost for r in runs) - sum(r.cost for r in gone)
        elif all(new.end >= old.end for old, new in pairs):
            value = max(self.value, *(r.cost for r in runs))
        else:  # The new batch shortens a set-up.
            others = [*self.rows[:oven], row[:position], runs, row[stop:], *self.rows[oven + 1 :]]
            value = max(self.floor, *(r.cost for r in chain.from_iterable(others)))
        missed = sum(r.missed for r in runs) - sum(r.missed for r in gone)
        delayed = sum(len(old.load.jobs) for old, new in pairs if new.end > old.end)
        price = missed, value, delayed, not joins, runs[0].end
        if best and best.price <= price:
            return best
        return Option(price, oven, slice(position, stop), runs)
