"""One batch after another in whole ticks, for searches that change a plan a little at a time."""

from collections.abc import Iterable
from fractions import Fraction
from math import inf
from typing import NamedTuple

from pbsched.model.times.timeline import NEVER
from pbsched.solvers.kernel.ticks import Cost, Ticks, common_unit, scaled


class Load(NamedTuple):
    """Jobs of one family, by their numbers in `Ticks`. Base times are compared by `rank`."""

    jobs: tuple[int, ...]
    family: str | None
    length: int
    release: int
    firm: float
    size: int
    rank: int
    max_rank: float

    def plus(self, other: "Load") -> "Load":
        return Load(
            self.jobs + other.jobs,
            self.family,
            max(self.length, other.length),
            max(self.release, other.release),
            min(self.firm, other.firm),
            self.size + other.size,
            max(self.rank, other.rank),
            min(self.max_rank, other.max_rank),
        )


class Run(NamedTuple):
    """A load with its times, its cost with the oven's, and the number of firm dates `missed`."""

    load: Load
    start: int
    end: int
    cost: Cost
    missed: int


class Timing:
    """`alone` has each job as a load of its own."""

    def __init__(self, ticks: Ticks) -> None:
        self.ticks, self.shop, jobs = ticks, ticks.instance.shop, ticks.jobs
        unit = common_unit([*(oven.capacity for oven in self.shop), *(job.size for job in jobs)])
        fine = common_unit(time for job in jobs for time in (job.base_time, job.max_time))
        self.rooms = [scaled(o.capacity, unit) if o.capacity else inf for o in self.shop]
        self.alone = [
            Load(
                (k,),
                job.family,
                ticks.bases[k],
                ticks.releases[k],
                ticks.firm[k],
                scaled(job.size, unit),
                scaled(job.base_time, fine),
                inf if job.max_time is None else scaled(job.max_time, fine),
            )
            for k, job in enumerate(jobs)
        ]
        self.number = {job.name: k for k, job in enumerate(jobs)}
        self._running = [ticks.oven_cost(o.running_cost / Fraction(ticks.unit)) for o in self.shop]
        self._setups: dict[tuple[str | None, str | None], tuple[int, Cost]] = {}

    def together(self, jobs: Iterable[int]) -> Load:
        each, family, length, release, firm, size, rank, max_rank = zip(
            *(self.alone[k] for k in jobs), strict=True
        )
        times = max(length), max(release), min(firm)
        return Load(
            tuple(k for (k,) in each), family[0], *times, sum(size), max(rank), min(max_rank)
        )

    def admits(self, oven: int, load: Load, other: Load) -> bool:
        """Whether two loads that this oven takes may be one."""
        return (
            load.size + other.size <= self.rooms[oven]
            and load.family == other.family
            and load.rank <= other.max_rank
            and other.rank <= load.max_rank
        )

    def run(self, oven: int, load: Load, after: Run | None) -> Run | None:
        """The load as the batch that follows another, or comes first. None if it fits nowhere."""
        ticks = self.ticks
        free = after.end if after else ticks.starts[oven]
        change = after.load.family if after else self.shop[oven].family, load.family
        if change not in self._setups:
            row = ticks.instance.setup_table.between(*change)
            self._setups[change] = scaled(row.time, ticks.unit), ticks.oven_cost(row.cost)
        setup, extra = self._setups[change]
        start, end = ticks.timelines[oven].run(max(free + setup, load.release), load.length, setup)
        if end == NEVER:
            return None
        cost = ticks.cost(load.jobs, end)
        if extra or self._running[oven]:
            cost += extra + self._running[oven] * (end - start)
        missed = sum(end > ticks.firm[k] for k in load.jobs) if end > load.firm else 0
        return Run(load, start, end, cost, missed)
