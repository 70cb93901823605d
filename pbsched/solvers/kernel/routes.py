"""Routes tell the kernel of orders with steps, and of times that differ by oven.

A shop that needs none of this has no `Routes`, and compiled code then leaves out all that reads
them. Only a shop with routes has locks, as its other jobs may wait for them or hold them back.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import inf
from typing import NamedTuple

from pbsched.model import Instance, Job
from pbsched.solvers import rules
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.records import NONE, Record, Table, as_table

MASK_BITS = 64  # A load's mask of ovens has this many bits, so further ovens share them.
BARRED = 1 << 61  # The rank of a job's time in an oven that may not run it. No load allows that.


class Step(Record):
    """This is what the kernel knows of a job in a shop with routes.

    A job's *chain* is all the jobs that steps join it to. Its four lists lie in `Routes.links`,
    each up to where the next begins. So `links[step.earlier : step.later]` are the jobs that it
    follows, and `links[step.later : step.lots]` are those that follow it.
    """

    min_wait: float
    max_wait: float
    release: float  # It may be before time 0, which a load's is not.
    lock: float  # A `locked` job starts no sooner.
    ran_until: float  # A `recorded` job ran from its `lock` until then.
    tail: float  # The least time from its end to its chain's.
    due: float  # Its order costs more from then on.
    margin: float  # Its batch must also fit its window if it starts this much later.
    earlier: int  # The list of the jobs that it follows.
    later: int  # The list of those that follow it.
    lots: int  # The list of the other lots that may end the order that it pays for.
    ovens: int  # The list of its ovens, which ends at `stop`.
    stop: int
    payer: int  # If it is in another job's `lots`, that job. Otherwise NONE.
    chain: int  # Its chain lies in `Routes.sequence` from here to `chain_stop`.
    chain_stop: int
    locked: int
    recorded: int
    tied: int  # Whether it has a longest wait, from the job before it in the sequence alone.


class Routes(NamedTuple):
    """The routes hold each job's step, the links between the jobs, and their times by oven.

    `ranks[job][oven]` is the rank of the job's base time in that oven, as in `shop.Load`, or
    BARRED. `times` has each rank's time, with the allowance.

    Beside each link to an earlier or a later job, `waits` has the longest wait that a plan may
    give. `sequence` lists the jobs chain by chain, each after those that it follows. The jobs in
    `urgent` have a longest wait from a record. `tick` is a time too short to matter.
    """

    steps: Table[Step]
    links: Sequence[int]
    waits: Sequence[float]
    sequence: Sequence[int]
    urgent: Sequence[int]
    ranks: Sequence[Sequence[int]]
    times: Sequence[float]
    tick: float
    ages: bool  # Whether jobs deteriorate from their release, or from the steps before them.
    has_waits: bool  # Whether any step has a longest wait.


def needs_routes(instance: Instance) -> bool:
    """Return whether the loads alone cannot tell where, when and for how long a batch runs."""
    by_oven = instance.uses("oven_times")
    by_oven |= bool(instance.setup_table.ovens) and rules.has_setups(instance)
    return by_oven or instance.orders.are_linked or len(instance.shop) >= MASK_BITS


def routes_of(ticks: Ticks, rank: Mapping[Fraction | None, int]) -> Routes:
    """Return the routes in ticks, given the rank of each base time."""
    instance, number, links = ticks.instance, ticks.number, list[int]()
    orders, names = instance.orders, [oven.name for oven in instance.shop]
    steps, ranks = [_step(ticks, job) for job in ticks.jobs], []
    waits: list[float] = []
    for job, step in zip(ticks.jobs, steps, strict=True):
        lots = [number[lot.name] for lot in ticks.other_lots.get(job.name, ())]
        for lot in lots:
            steps[lot].payer = number[job.name]
        ovens, row = instance.takers(job), [BARRED] * len(names)
        for oven in ovens:
            row[oven] = rank[job.time_in(names[oven])]
        ranks.append(row)
        earlier = [number[name] for name in job.after]
        later = [number[other.name] for other in orders.followers[job.name]]
        lists = {"earlier": earlier, "later": later, "lots": lots, "ovens": ovens}
        for field, items in lists.items():
            setattr(step, field, len(links))
            links += items
        step.stop = len(links)
        waits += [ticks.of(instance.planned_wait(job, name)) for name in job.after]
        waits += [ticks.of(instance.planned_wait(ticks.jobs[k], job.name)) for k in later]
        waits += [inf] * (len(links) - len(waits))
    times = [ticks.of((time or 0) + instance.allowance) for time in rank]
    sequence: list[int] = []
    for chain in ([number[job.name] for job in jobs] for jobs in orders.chains):
        # Backwards, since a step's tail is made from those of the steps after it.
        for step in (steps[k] for k in reversed(chain)):
            step.chain, step.chain_stop = len(sequence), len(sequence) + len(chain)
            for k in links[step.later : step.lots]:
                least = times[min(*ranks[k], len(times) - 1)]
                step.tail = max(step.tail, steps[k].min_wait + least + steps[k].tail)
        for before, k in pairwise(chain):
            step = steps[k]
            step.tied = step.max_wait < inf and links[step.earlier : step.later] == [before]
        sequence += chain
    limited = [job for job in ticks.jobs if job.after and job.max_wait is not None]
    urgent = [number[job.name] for job in limited if not instance.recorded.isdisjoint(job.after)]
    ages = bool(instance.jobs_age and instance.rate)
    table = as_table(steps)
    return Routes(table, links, waits, sequence, urgent, ranks, times, 1, ages, bool(limited))


def begun_first(routes: Routes, jobs: Iterable[int]) -> list[int]:
    """Return these jobs, with those first whose chains have begun, in the order that they began."""
    begun = {step.chain: step.lock for step in routes.steps if step.locked}
    return sorted(jobs, key=lambda job: begun.get(routes.steps[job].chain, inf))


def _step(ticks: Ticks, job: Job) -> Step:
    """Return the fields of a job's step that do not depend on the other jobs."""
    lock = ticks.instance.lock_of.get(job.name)
    return Step(
        min_wait=ticks.of(job.min_wait),
        max_wait=ticks.of(job.max_wait),
        release=ticks.of(job.release),
        lock=ticks.of(lock.start) if lock else 0,
        ran_until=ticks.of(lock.end) if lock and lock.end else 0,
        tail=0,
        due=ticks.of(job.due) if ticks.objective.from_due or job.firm else 0,
        margin=ticks.of(ticks.instance.margin_of([job])),
        tied=False,
        payer=NONE,
        locked=lock is not None,
        recorded=job.name in ticks.instance.recorded,
    )
