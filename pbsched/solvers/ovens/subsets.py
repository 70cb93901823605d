"""Exact labels over subsets of jobs, for small ovens where the ordering lemma fails.

Sets of jobs are bit masks. The work grows as 3^n.
"""

from math import inf
from operator import add
from typing import NamedTuple

from pbsched.model import Job
from pbsched.model.timeline import NEVER
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.ticks import Ticks, common_unit, scaled
from pbsched.solvers.unbounded.labels import MAX_LABELS, Label, trail, undominated

METHOD = "subset labels"


class Load(NamedTuple):
    """A set of jobs that may run together. The `joiners` could be added to it and delay nothing."""

    jobs: tuple[int, ...]
    base_time: int
    release: int
    firm: float
    size: int
    joiners: int = 0


def loads(ticks: Ticks, budget: Budget) -> dict[int, Load]:
    """Every batch that the oven takes."""
    jobs, capacity = ticks.jobs, ticks.instance.capacity
    unit = common_unit([capacity, *(job.size for job in jobs)])
    room = scaled(capacity, unit) if capacity else inf
    found: dict[int, Load] = {}
    for k, job in enumerate(jobs):  # By base time, so job k is the longest so far.
        budget.tick()
        size = scaled(job.size, unit)
        release = ticks.timeline.run(max(ticks.start, ticks.releases[k]), ticks.bases[k])[0]
        for mask, load in [(0, Load((), 0, release, inf, 0)), *found.items()]:
            if load.size + size <= room and (not mask or jobs[load.jobs[0]].family == job.family):
                found[mask | 1 << k] = Load(
                    (*load.jobs, k),
                    ticks.bases[k],
                    max(load.release, release),
                    min(load.firm, ticks.firm[k]),
                    load.size + size,
                )
    joiners = dict.fromkeys(found, 0)
    for mask, load in found.items():
        budget.tick()
        for k in load.jobs:
            if (rest := found.get(mask ^ 1 << k)) and rest[1:3] == load[1:3]:
                joiners[mask ^ 1 << k] |= 1 << k
    return {mask: load._replace(joiners=joiners[mask]) for mask, load in found.items()}


def frontier(ticks: Ticks, batches: dict[int, Load], budget: Budget) -> list[list[list[Job]]]:
    """A plan for each non-dominated pair of cost and makespan, the cheapest first."""
    everything, kept = (1 << len(ticks.jobs)) - 1, 0
    join = add if ticks.objective.is_sum else max
    fronts: list[list[Label]] = [[(ticks.start, ticks.nothing, 0, None)]]
    for done in range(1, everything + 1):
        budget.tick(done / everything)
        found, mask = [], done
        while mask:
            # A batch that leaves behind a job that could join it is never the better choice.
            if (load := batches.get(mask)) and not load.joiners & ~done:
                for label in fronts[done ^ mask]:
                    end = ticks.timeline.run(max(label[0], load.release), load.base_time)[1]
                    if end > load.firm or end == NEVER:
                        break
                    found.append((end, join(label[1], ticks.cost(load.jobs, end)), done, label))
            mask = (mask - 1) & done
        fronts.append(undominated(found))
        if (kept := kept + len(fronts[-1])) > MAX_LABELS:
            raise Stop("The search reached its memory limit.")
    return [plan_of(ticks, batches, trail(label)) for label in reversed(fronts[everything])]


def plan_of(ticks: Ticks, batches: dict[int, Load], reached: list[int]) -> list[list[Job]]:
    """The plan that has done these sets of jobs after each of its batches."""
    steps = zip([0, *reached], reached, strict=False)
    return [ticks.batch(batches[after ^ before].jobs) for before, after in steps]
