"""Checks that a plan holds each job once, and keeps the rules of loading and the locks."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pbsched.errors import InputError, listed, quoted
from pbsched.model.consistency import ovens_listed
from pbsched.model.instance import Instance
from pbsched.model.jobs import Job, KeptPlan, PlannedBatch, kept_plan
from pbsched.model.ovens import ShopOven, loading_faults

Batches = Iterable[Iterable[str | Job]]
AnyPlan = Batches | Mapping[str, Batches] | KeptPlan
Checked = list[tuple[ShopOven, list[tuple[Job, ...]]]]  # Each oven with its batches, in order.


def batch_place(oven: ShopOven, number: int) -> str:
    """Name a batch by its place in its oven, as in "Batch 2 of 'North'"."""
    return f"Batch {number}" + (f" of {quoted(oven.name)}" if oven.name else "")


def as_lists(instance: Instance, plan: Any) -> Batches | Mapping[str, Batches]:
    """Return a plan as a list of batches, or as such lists by the oven's name.

    Only a plan in rows, as a scenario stores it, needs converting. Any other is returned as it is.
    """
    first = plan[0] if isinstance(plan, list | tuple) and plan else None
    if not isinstance(first, PlannedBatch | Mapping):
        return plan  # type: ignore[no-any-return]
    lone = instance.shop[0].name if len(instance.shop) == 1 else None
    found: dict[str, list[tuple[str, ...]]] = {}
    for row in kept_plan(plan):
        found.setdefault(row.oven or lone or "", []).append(row.jobs)
    return found[""] if [*found] == [""] else found


def _by_oven(instance: Instance, given: AnyPlan) -> list[tuple[ShopOven, Batches]]:
    """Return each oven of the shop with its batches in this plan."""
    known, plan = [oven.name for oven in instance.ovens], as_lists(instance, given)
    if not isinstance(plan, Mapping):
        if len(known) > 1:
            raise InputError(f"The plan must say which oven runs each batch: {listed(known)}.")
        return [(instance.shop[0], plan)]
    if unknown := [name for name in plan if name not in known]:
        names = listed(map(quoted, unknown))
        raise InputError(f"The plan has an unknown oven, {names}. {ovens_listed(known)}")
    return [(oven, plan.get(oven.name or "", ())) for oven in instance.shop]


def checked_plan(instance: Instance, plan: AnyPlan) -> Checked:
    """Return each oven's batches as jobs, or raise an InputError with all that is wrong with the
    plan.
    """
    known, problems, found = instance.by_name, [], []
    for oven, batches in _by_oven(instance, plan):
        own: list[tuple[Job, ...]] = []
        found.append((oven, own))
        if isinstance(batches, str) or not isinstance(batches, Iterable):
            raise InputError(f"{quoted(batches)} is not a list of batches.")
        for number, batch in enumerate(batches, 1):
            if isinstance(batch, str) or not isinstance(batch, Iterable):
                raise InputError(
                    f"{batch_place(oven, number)}: {quoted(batch)} is not a list of job names."
                )
            names = [item.name if isinstance(item, Job) else str(item).strip() for item in batch]
            own.append(tuple(known[name] for name in names if name in known))
            faults = [f"has an unknown job, {quoted(name)}" for name in names if name not in known]
            if not instance.recorded.intersection(names):  # No rule of loading binds a record.
                faults += loading_faults(oven, own[-1]) if names else ["is empty"]
            problems += [f"{batch_place(oven, number)} {fault}." for fault in faults]
    seen = Counter(job.name for _, own in found for jobs in own for job in jobs)
    problems += [
        f"Job {quoted(name)} is in the plan {n} times." for name, n in seen.items() if n > 1
    ]
    problems += [
        f"Job {quoted(name)} is missing from the plan." for name in known if name not in seen
    ]
    if problems := [*_ignored_locks(instance, found), *problems]:
        raise InputError(*problems)
    return found


def _ignored_locks(instance: Instance, plan: Checked) -> list[str]:
    """Return a sentence for each lock that the plan does not keep.

    One move can upset the order of many batches, so a wrong order is named only if no load is
    wrong.
    """
    if not instance.locked:
        return []
    faults = [*_wrong_loads(instance, plan)] or [*_wrong_order(instance, plan)]
    return [f"{fault}. Unlock that batch first." for fault in faults]


def _wrong_loads(instance: Instance, plan: Checked) -> Iterator[str]:
    """Yield a fault for each locked batch that the plan splits, adds to or moves elsewhere."""
    homes = {job.name: (oven, k) for oven, own in plan for k, b in enumerate(own) for job in b}
    batches = dict(plan)
    for oven in instance.shop:
        for lock in instance.locks_on[oven.name]:
            if not (shares := Counter(homes[name] for name in lock.jobs if name in homes)):
                continue
            # The lock's home, an oven and an index, is the batch that has most of its jobs. A tie
            # goes to the smaller batch, and then to one in the lock's own oven.
            home = max(shares, key=lambda h: (shares[h], -len(batches[h[0]][h[1]]), h[0] is oven))
            locked, own = lock.described(instance.calendar), {*lock.jobs}
            if left := [name for name in lock.jobs if homes.get(name, home) != home]:
                yield f"{listed(map(quoted, left))} cannot leave {locked}"
            elif more := [job.name for job in batches[home[0]][home[1]] if job.name not in own]:
                yield f"{listed(map(quoted, more))} cannot run together with {locked}"
            elif home[0] is not oven:
                yield f"{locked[0].upper()}{locked[1:]} cannot move to {quoted(home[0].name)}"


def _wrong_order(instance: Instance, plan: Checked) -> Iterator[str]:
    """Yield a fault for each oven that runs something ahead of one of its locked batches."""
    planned = {job.name for _, own in plan for batch in own for job in batch}
    for oven, own in plan:
        locks = [lock for lock in instance.locks_on[oven.name] if planned.intersection(lock.jobs)]
        for lock, batch in zip(locks, filter(None, own), strict=False):
            if batch[0].name not in lock.jobs:
                ahead = listed((quoted(job.name) for job in batch), 3)
                yield f"{ahead} cannot run ahead of {lock.described(instance.calendar)}"
                break
