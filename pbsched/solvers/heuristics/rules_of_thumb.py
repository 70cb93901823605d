"""Rules of thumb make the plans that a planner would make without a solver.

The lessons set them against the optimum. They look at no cost, so they are quick at any size, and
a solve always has one to fall back on.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import inf
from typing import Any

from pbsched.errors import InputError, quoted
from pbsched.model import Goal, Instance, Job, Schedule, evaluator
from pbsched.model.earliest import earliest
from pbsched.solvers.heuristics.insertion import complete, no_place
from pbsched.solvers.kernel.batches import NO_LOAD, fits, merge, overfill, time_batch
from pbsched.solvers.kernel.plan import batches_by_oven
from pbsched.solvers.kernel.retiming import exact_plan
from pbsched.solvers.kernel.shop import Load, Shop, exact_shop
from pbsched.solvers.kernel.ticks import ByOven, Ticks
from pbsched.solvers.result import Plan

# A job looks for room only in the last batches that are not full: _WORK over the number of jobs and
# of ovens, but at least _LEAST_OPEN.
_WORK, _LEAST_OPEN = 300_000, 10


class _OpenLoad(Load):
    """This is a load that is being filled, with its `jobs` and the ovens that can take it."""

    jobs: list[int]
    takers: list[int]


def _urgency(job: Job) -> tuple[bool, Fraction]:
    """Return the key that sorts jobs by due date, and those with none last."""
    return job.due is None, job.due or Fraction(0)


ORDERS: dict[str, Callable[[Job], Any]] = {
    "firm_first": lambda job: (not job.firm, _urgency(job)),
    "one_batch": lambda job: -job.base_time,
    "earliest_due": _urgency,
    "shortest_first": lambda job: job.base_time,
    "first_come": lambda job: job.release,
    "heaviest_first": lambda job: job.base_time * job.size / job.weight if job.weight else inf,
}
# The rules that users can choose. The others in ORDERS only give the solvers first plans.
LABELS = {
    "one_batch": "Everything in one batch",
    "earliest_due": "Earliest due date first",
    "shortest_first": "Shortest first",
}


def baseline(instance: Instance, rule: str, objective: Goal = None) -> Schedule:
    """Plan by a rule of thumb, to see what the solver gains over it.

    The jobs are taken in the rule's order, and ties in the order listed. If an oven has a capacity,
    each job joins the first batch that takes it. Each batch goes to the oven that ends it first.

    Parameters
    ----------
    instance
        The scenario to plan.
    rule
        "earliest_due" and "shortest_first" say which job comes first. With no capacity, only jobs
        that tie share a batch. "one_batch" takes the longest first, and always fills its batches.
    objective
        The name of an objective, a `MaxCost` or a `TotalCost`. By default it is the instance's own.
        It scores the plan, and does not change it.

    Returns
    -------
    Schedule
        The rule's plan, which keeps the locks. A missed firm due date is one of its warnings.

    Raises
    ------
    InputError
        If the rule or the objective is not valid, or the rule makes a batch that fits no window.
    """
    if rule not in [*LABELS]:
        raise InputError(f"rule: {quoted(rule)} is not one of {', '.join(LABELS)}.")
    return evaluator.evaluate(instance, rule_of_thumb(instance, rule), objective)


def rule_of_thumb(instance: Instance, rule: str, fill: bool | None = None) -> Plan:
    """Take the jobs in the rule's order, and give each batch the oven that ends it first.

    With `fill`, each job joins the first batch that takes it. Without, it shares a batch only with
    jobs that the rule ranks the same. An oven with a capacity is filled by default, and so is any
    under "one_batch". The locked batches come first. Orders with steps are placed in the rule's
    order, and it is an InputError if one finds no place.
    """
    if fill is None:
        fill = any(oven.capacity for oven in instance.shop) or rule == "one_batch"
    ticks = Ticks(instance, instance.resolve("makespan"), depth=2)
    return ticks.shop_plan(_planned(ticks, exact_shop(ticks), rule, fill))


def plans_by_rule(ticks: Ticks) -> Iterator[ByOven]:
    """Yield every rule's plan, first with full batches and then without.

    A shop with routes has only the first kind. This sets `ticks.rounding`, and leaves it set.
    """
    shop = exact_shop(ticks)
    for fill, rule in product([True] if shop.routes else [True, False], ORDERS):
        with suppress(InputError):
            yield _planned(ticks, shop, rule, fill)


def _planned(ticks: Ticks, shop: Shop, rule: str, fill: bool) -> ByOven:
    """Return the plan that `rule_of_thumb` describes."""
    instance, rows, ticks.rounding = ticks.instance, ticks.locked, True
    if shop.routes:
        plan, jobs = exact_plan(shop, rows, len(shop.jobs)), instance.unlocked_jobs
        in_order = [ticks.number[job.name] for job in sorted(jobs, key=ORDERS[rule])]
        if left_out := complete(ticks, shop, plan, in_order, share=0):
            raise no_place(left_out[0], instance)
        return batches_by_oven(shop, plan)
    after_locks = (time for time, _ in earliest(instance).after_locks.values())
    free: list[float] = [0 if time == inf else int(time * ticks.unit) for time in after_locks]
    kinds = [(shop.jobs[row[-1][0]] if row else shop.ovens[k]).kind for k, row in enumerate(rows)]
    for batch in _batched(ticks, shop, ORDERS[rule], fill):
        end, _, oven = min(
            (time_batch(shop, k, batch, free[k], kinds[k], 0, 0)[1], len(rows[k]), k)
            for k in batch.takers
        )
        rows[oven].append(batch.jobs)
        kinds[oven], free[oven] = batch.kind, free[oven] if end == inf else end
    return rows


def _batched(ticks: Ticks, shop: Shop, key: Callable[[Job], Any], fill: bool) -> list[_OpenLoad]:
    """Return the loads in order, given the `key` by which the rule sorts the jobs."""
    loads: list[_OpenLoad] = []
    alike: dict[object, list[_OpenLoad]] = defaultdict(list)
    reach = max(_WORK // len(ticks.jobs) // len(shop.ovens), _LEAST_OPEN)
    # A load is full once it has no room for the least that any job takes of each capacity.
    smallest = Load(amounts=[*map(min, zip(*(job.amounts for job in shop.jobs), strict=True))])
    for job in sorted(ticks.instance.unlocked_jobs, key=key):
        number = ticks.number[job.name]
        # Jobs may share a load if they are of one family and, without `fill`, tie under the rule.
        own, group = shop.jobs[number], alike[job.family, fill or key(job)]
        for load in group[-reach:]:
            if takers := [k for k in load.takers if fits(shop, k, load, own)]:
                merge(load, load, own)
                break
        else:
            takers = [k for k in range(len(shop.ovens)) if fits(shop, k, own, NO_LOAD)]
            load = _OpenLoad(jobs=[])
            merge(load, own, NO_LOAD)
            group.append(load)
            loads.append(load)
        load.takers = takers
        load.jobs.append(number)
        if all(overfill(shop, k, load, smallest, NO_LOAD) > 0 for k in takers):
            group[-reach:] = [other for other in group[-reach:] if other is not load]
    return loads
