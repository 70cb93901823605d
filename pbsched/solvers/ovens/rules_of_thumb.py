"""Rules of thumb: the plans that a planner would make without a solver."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from typing import Any

from pbsched.model import Instance, Job
from pbsched.solvers.ticks import common_unit, scaled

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
    room: int
    jobs: list[Job] = field(default_factory=list)


def rule_of_thumb(instance: Instance, rule: str, fill: bool | None = None) -> list[list[Job]]:
    """Take the jobs in the rule's order.

    With `fill`, each joins the first batch of its family that has room. Without, it shares a batch
    only with jobs that the rule ranks the same. An oven with a capacity is filled by default, and
    so is any under "one_batch".
    """
    key, capacity = ORDERS[rule], instance.capacity
    if fill is None:
        fill = capacity is not None or rule == "one_batch"
    unit = common_unit([capacity, *(job.size for job in instance.jobs)])
    sizes = {job.name: scaled(job.size, unit) if capacity else 0 for job in instance.jobs}
    smallest = min(sizes.values())
    plan: list[list[Job]] = []
    opened: dict[tuple[str | None, Any], list[_Open]] = {}
    for job in sorted(instance.jobs, key=key):
        size, batches = sizes[job.name], opened.setdefault((job.family, fill or key(job)), [])
        k = next((k for k, batch in enumerate(batches) if batch.room >= size), len(batches))
        if k == len(batches):
            batches.append(_Open(scaled(capacity, unit) if capacity else 0))
            plan.append(batches[k].jobs)
        batches[k].jobs.append(job)
        batches[k].room -= size
        if batches[k].room < smallest:
            del batches[k]
        del batches[:-_MOST_OPEN]
    return plan


def starting_plans(instance: Instance) -> Iterator[list[list[Job]]]:
    """Every rule's plan, and its batches again with the most weight for their time first."""

    def time_for_weight(batch: list[Job]) -> float:
        weight = sum(float(job.weight) for job in batch)
        return max(float(job.base_time) for job in batch) / weight if weight else inf

    for rule in ORDERS:
        yield (plan := rule_of_thumb(instance, rule, fill=True))
        yield sorted(plan, key=time_for_weight)
        yield rule_of_thumb(instance, rule, fill=False)
