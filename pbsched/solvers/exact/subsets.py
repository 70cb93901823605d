"""Exact labels over subsets of jobs, for small shops where the ordering lemma fails.

Sets of jobs are bit masks. Each oven finds its best ways to run every set, and then the ovens share
the jobs out. Both steps grow as 3^n.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import inf
from operator import add, itemgetter
from typing import NamedTuple

from pbsched.model.times.timeline import NEVER
from pbsched.solvers import lemma
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.exact.unbounded.labels import MAX_LABELS, Label, trail, undominated
from pbsched.solvers.kernel.ticks import Ticks, common_unit, scaled
from pbsched.solvers.result import Plan

METHOD = "subset labels"


class Load(NamedTuple):
    """A set of jobs that may run together. The `joiners` could be added to it and delay nothing."""

    jobs: tuple[int, ...]
    length: int
    release: int
    firm: float
    size: int
    joiners: int = 0


def loads(ticks: Ticks, number: int, budget: Budget) -> dict[int, Load]:
    """Every batch that this oven takes."""
    jobs, oven = ticks.jobs, ticks.instance.shop[number]
    unit = common_unit([oven.capacity, *(job.size for job in jobs)])
    room = scaled(oven.capacity, unit) if oven.capacity else inf
    found: dict[int, Load] = {}
    for k, job in enumerate(jobs):  # By length, so job k is the longest so far.
        budget.tick()
        size, release = scaled(job.size, unit), max(ticks.starts[number], ticks.releases[k])
        apart = sum(
            1 << i
            for i, other in enumerate(jobs)
            if other.family != job.family
            or (job.max_time is not None and other.base_time > job.max_time)
            or (other.max_time is not None and job.base_time > other.max_time)
        )
        for mask, load in [(0, Load((), 0, release, inf, 0)), *found.items()] * oven.takes(job):
            if load.size + size <= room and not mask & apart:
                latest, firm = max(load.release, release), min(load.firm, ticks.firm[k])
                found[mask | 1 << k] = Load(
                    (*load.jobs, k), ticks.bases[k], latest, firm, load.size + size
                )
    return found


def _with_joiners(found: dict[int, Load], budget: Budget) -> dict[int, Load]:
    joiners = dict.fromkeys(found, 0)
    for mask, load in found.items():
        budget.tick()
        for k in load.jobs:
            if (rest := found.get(mask ^ 1 << k)) and rest[1:3] == load[1:3]:
                joiners[mask ^ 1 << k] |= 1 << k
    return {mask: load._replace(joiners=joiners[mask]) for mask, load in found.items()}


def _parts(whole: int) -> Iterator[int]:
    """The subsets that are not empty."""
    part = whole
    while part:
        yield part
        part = (part - 1) & whole


def _fronts(ticks: Ticks, number: int, budget: Budget) -> list[list[Label]]:
    """For each set, the ways for this oven to run it that none beats in both end and cost."""
    instance, goal, line = ticks.instance, ticks.objective, ticks.timelines[number]
    oven, batches = instance.shop[number], loads(ticks, number, budget)
    uneven, setups = lemma.earlier_can_cost_more(instance, goal), lemma.has_setups(instance)
    if len(instance.shop) == 1 and not uneven and not setups:
        batches = _with_joiners(batches, budget)
    # Before the last service, only labels with equal ends compare.
    settled = line.windows[-1].reset if uneven and line.windows else -inf
    families = [job.family if setups else None for job in ticks.jobs]
    rows = {
        (a, b): instance.setup_table.between(a, b)
        for a in {*families, oven.family}
        for b in families
    }
    changes = {
        key: (scaled(row.time, ticks.unit), ticks.oven_cost(row.cost)) for key, row in rows.items()
    }
    running, join = (
        ticks.oven_cost(oven.running_cost * Fraction(1, ticks.unit)),
        add if goal.is_sum else max,
    )
    by_family = [{oven.family: [(ticks.starts[number], ticks.nothing, 0, None)]}]
    sets, kept = 1 << len(ticks.jobs), 0
    for done in range(1, sets):
        budget.tick(done / sets)
        found: dict[str | None, list[Label]] = defaultdict(list)
        few = len(batches) < 1 << done.bit_count()
        for mask in [m for m in batches if not m & ~done] if few else _parts(done):
            # A batch that leaves behind a job that could join it is never the better choice.
            if not (load := batches.get(mask)) or load.joiners & ~done:
                continue
            family = families[load.jobs[0]]
            for last, labels in by_family[done ^ mask].items():
                setup, extra = changes[last, family]
                for label in labels:
                    start, end = line.run(max(label[0] + setup, load.release), load.length, setup)
                    if end > load.firm or end == NEVER:
                        break
                    cost = join(label[1], ticks.cost(load.jobs, end))
                    if running or extra:
                        cost += extra + running * (end - start)
                    found[family].append((end, cost, done, label))
        by_family.append({family: _kept(labels, settled) for family, labels in found.items()})
        if (kept := kept + sum(map(len, by_family[-1].values()))) > MAX_LABELS:
            raise Stop("The search reached its memory limit.")
    return [
        undominated(each for labels in front.values() for each in labels) for front in by_family
    ]


def _kept(labels: list[Label], settled: float) -> list[Label]:
    early = sorted((label for label in labels if label[0] < settled), key=itemgetter(0, 1))
    cheapest = {label[0]: label for label in reversed(early)}
    return [
        *reversed(cheapest.values()),
        *undominated(each for each in labels if each[0] >= settled),
    ]


def frontier(ticks: Ticks, budget: Budget, *, best_only: bool = False) -> list[Plan]:
    """A plan for each non-dominated pair of cost and makespan, the cheapest first."""
    ovens, everything = len(ticks.timelines), (1 << len(ticks.jobs)) - 1
    join, wanted = add if ticks.objective.is_sum else max, slice(-1 if best_only else 0, None)
    # Here a label's last part is the labels of the ovens so far.
    shared: dict[int, list[Label]] = {0: [(0, ticks.nothing, 0, ())]}
    for number in range(ovens):
        own = {k: front[wanted] for k, front in enumerate(_fronts(ticks, number, budget)) if front}
        before, shared = shared, {}
        for done in [everything] if number == ovens - 1 else range(everything + 1):
            budget.tick(done / everything)
            both = [
                (max(one[0], two[0] if part else 0), join(one[1], two[1]), done, (*one[3], two))
                for part in ((done,) if number == 0 else (*_parts(done), 0))
                if part in own
                for one in before.get(done ^ part, ())
                for two in own[part]
            ]
            shared[done] = undominated(both)[wanted]
    return [ticks.shop_plan([*map(_batches, label[3])]) for label in reversed(shared[everything])]


def _batches(label: Label) -> list[list[int]]:
    reached = trail(label)
    masks = (after ^ before for before, after in zip([0, *reached], reached, strict=False))
    return [[k for k in range(mask.bit_length()) if mask >> k & 1] for mask in masks]
