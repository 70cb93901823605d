"""Rules of thumb: the plans that a planner would make without a solver."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from math import inf
from typing import Any

from pbsched.model import Instance, Job
from pbsched.model.earliest import earliest
from pbsched.model.times.timeline import NEVER
from pbsched.solvers.kernel.ticks import common_unit, scaled
from pbsched.solvers.result import Plan, plan_of

_MOST_OPEN = 300  # Batches that a job tries before it opens a new one.


def _urgency(job: Job) -> tuple[bool, Fraction]:
    return job.due is None, job.due or Fraction(0)


ORDERS: dict[str, Callable[[Job], Any]] = {
    "one_batch": lambda job: -job.base_time,
    "earliest_due": _urgency,
    "shortest_first": lambda job: job.base_time,
    "first_come": lambda job: job.release,
    "firm_first": lambda job: (not job.firm, _urgency(job)),
    "heaviest_first": lambda job: job.base_time * job.size / job.weight if job.weight else inf,
}
LABELS = {
    "one_batch": "Everything in one batch",
    "earliest_due": "Earliest due date first",
    "shortest_first": "Shortest first",
}


@dataclass
class _Open:
    """A batch being filled, with the ovens that take all of it as a bit mask."""

    ovens: int
    longest: float = 0.0
    most: float = inf  # The least of its jobs' longest times.
    load: int = 0
    jobs: list[Job] = field(default_factory=list)


def rule_of_thumb(instance: Instance, rule: str, fill: bool | None = None) -> Plan:
    """Take the jobs in the rule's order, and give each batch the oven that ends it first.

    With `fill`, each job joins the first batch of its family that takes it. Without, it shares a
    batch only with jobs that the rule ranks the same. An oven with a capacity is filled by default,
    and so is any under "one_batch". The locked batches come first.
    """
    return _shared_out(instance, _batched(instance, rule, fill))


def _batched(instance: Instance, rule: str, fill: bool | None) -> list[_Open]:
    key, shop = ORDERS[rule], instance.shop
    if fill is None:
        fill = any(oven.capacity for oven in shop) or rule == "one_batch"
    unit = common_unit([*(oven.capacity for oven in shop), *(job.size for job in instance.jobs)])
    rooms = [scaled(oven.capacity, unit) if oven.capacity else inf for oven in shop]
    holding = cache(lambda load: sum(1 << k for k, room in enumerate(rooms) if load <= room))
    smallest = min(scaled(job.size, unit) for job in instance.jobs)
    times = sorted(
        {t for job in instance.jobs for t in (job.base_time, job.max_time) if t is not None}
    )
    rank = {time: k for k, time in enumerate(times)}
    plan: list[_Open] = []
    opened: dict[tuple[str | None, Any], list[_Open]] = {}
    for job in sorted(instance.unlocked_jobs, key=key):
        size, batches = (
            scaled(job.size, unit),
            opened.setdefault((job.family, fill or key(job)), []),
        )
        allowed = sum(
            1 << k for k, oven in enumerate(shop) if not job.ovens or oven.name in job.ovens
        )
        length, most = rank[job.base_time], inf if job.max_time is None else rank[job.max_time]
        fitting = (
            k
            for k, b in enumerate(batches)
            if length <= b.most and b.longest <= most and b.ovens & allowed & holding(b.load + size)
        )
        if (k := next(fitting, len(batches))) == len(batches):
            batches.append(_Open(allowed))
            plan.append(batches[k])
        batch = batches[k]
        batch.jobs.append(job)
        batch.load, batch.longest, batch.most = (
            batch.load + size,
            max(batch.longest, length),
            min(batch.most, most),
        )
        batch.ovens &= allowed & holding(batch.load)
        if not batch.ovens & holding(batch.load + smallest):
            del batches[k]
        del batches[:-_MOST_OPEN]
    return plan


def _shared_out(instance: Instance, batches: list[_Open]) -> Plan:
    shop = instance.shop
    by_oven = [instance.locked_loads(oven) for oven in shop]
    if len(shop) == 1:
        return plan_of(instance, [by_oven[0] + [batch.jobs for batch in batches]])
    after = earliest(instance).after_locks.values()
    free, last = [time for time, _ in after], [family for _, family in after]
    for batch in batches:
        release, family = max(job.release for job in batch.jobs), batch.jobs[0].family
        length, options = max(map(instance.length_at_zero, batch.jobs)), []
        for k in (k for k in range(len(shop)) if batch.ovens >> k & 1):
            setup = instance.setup_table.between(last[k], family).time
            end = shop[k].timeline.run(max(free[k] + setup, release), length, setup)[1]
            options.append((end, len(by_oven[k]), k))
        end, _, k = min(options)
        by_oven[k].append(batch.jobs)
        last[k], free[k] = family, free[k] if end == NEVER else end.limit_denominator(10**9)
    return plan_of(instance, by_oven)


def starting_plans(instance: Instance) -> Iterator[Plan]:
    """Every rule's plan, and its batches again with the most weight for their time first."""

    def time_for_weight(batch: _Open) -> float:
        weight = sum(float(job.weight) for job in batch.jobs)
        return max(float(job.base_time) for job in batch.jobs) / weight if weight else inf

    for rule in ORDERS:
        yield _shared_out(instance, batches := _batched(instance, rule, fill=True))
        yield _shared_out(instance, sorted(batches, key=time_for_weight))
        yield rule_of_thumb(instance, rule, fill=False)
