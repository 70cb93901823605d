"""What a scenario's tables must agree on."""

from collections import Counter
from collections.abc import Collection, Container, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from pbsched.errors import InputError, listed, located, quoted
from pbsched.model.fields import AMOUNTS, CAPACITIES
from pbsched.model.jobs import Job, Lock
from pbsched.model.numbers import spelled
from pbsched.model.ovens import ShopOven, loading_faults
from pbsched.model.times.calendar import Calendar

# The tables whose rows may name an oven, with what a message calls one of their rows.
_NAMING_OVENS = {
    "forbidden": "Forbidden interval",
    "hours": "Opening hours, row",
    "locked": "Locked batch",
    "setups": "Set-up",
}


def check_names(tables: Mapping[str, Any]) -> None:
    """Raise an InputError if a name is used twice, or a row names an oven that is not listed."""
    problems = [
        f"{count} {what} are named {quoted(name)}."
        for what in ("jobs", "ovens")
        for name, count in Counter(item.name for item in tables[what]).items()
        if count > 1
    ]
    known = dict.fromkeys(oven.name for oven in tables["ovens"])
    named = [
        (f"Job {quoted(job.name)}", name, ("jobs", k, key))
        for k, job in enumerate(tables["jobs"], 1)
        for key in ("ovens", "oven_times")
        for name in getattr(job, key) or ()
        if name not in known
    ]
    named += [
        (f"{title} {k}", item.oven, (key, k, "oven"))
        for key, title in _NAMING_OVENS.items()
        for k, item in enumerate(tables[key], 1)
        if item.oven
    ]
    problems += [
        located(f"{place}: there is no oven {quoted(name)}. {ovens_listed(known)}", *spot)
        for place, name, spot in named
        if name not in known
    ]
    if problems:
        raise InputError(*problems)


def ovens_listed(names: Collection[str]) -> str:
    """Say which ovens there are, for a message about one that is unknown."""
    return f"The ovens are {listed(map(quoted, names))}." if names else "No ovens are listed."


def check_jobs(jobs: Sequence[Job], shop: Sequence[ShopOven], recorded: Container[str]) -> None:
    """Raise an InputError if there are no jobs, or some job fits no oven."""
    if not jobs:
        raise InputError("There are no jobs. Add at least one, with a base time.")
    # A lone oven with no name and no capacity takes every job, so none needs checking.
    is_limited = any(oven.limited or oven.name for oven in shop)
    problems = [
        _too_large(job, k, shop)
        for k, job in enumerate(jobs if is_limited else (), 1)
        if job.name not in recorded and not any(oven.takes(job) for oven in shop)
    ]
    if problems:
        raise InputError(*problems)


def _too_large(job: Job, number: int, shop: Sequence[ShopOven]) -> str:
    """Say why none of its ovens takes this job."""
    allowed = [oven for oven in shop if job.ovens is None or oven.name in job.ovens]
    whose = "the oven's" if len(shop) == 1 else "its largest oven's"
    for k, (name, limit) in enumerate(CAPACITIES):
        amount = getattr(job, name)
        if amount > (most := max(oven.limits[k] or amount for oven in allowed)):
            problem = (
                f"Job {quoted(job.name)} has {name} {spelled(amount)}, more than "
                f"{whose} {limit.replace('_', ' ')} of {spelled(most)}."
            )
            return located(problem, "jobs", number, name)
    if job.max_time is not None and any(job.time_in(o.name) > job.max_time for o in allowed):
        problem = (
            f"Job {quoted(job.name)} has a longest time of {spelled(job.max_time)}, "
            "below its base time in every oven that has room for it."
        )
        return located(problem, "jobs", number, "max_time")
    amounts = listed(f"{name} {spelled(getattr(job, name))}" for name in AMOUNTS)
    problem = f"Job {quoted(job.name)} has {amounts}, and none of its ovens takes all of that."
    return located(problem, "jobs", number, AMOUNTS[-1])


def lock_faults(
    locks: Sequence[Lock], jobs: Mapping[str, Job], shop: Sequence[ShopOven]
) -> Iterator[str]:
    """Yield what is wrong with these locks. Each oven that they name must exist."""
    ovens, first = {oven.name: oven for oven in shop}, dict[str, int]()
    for number, lock in enumerate(locks, 1):
        faults = [
            f"has an unknown job, {quoted(name)}. Mend the name, or take it out of the lock"
            if name not in jobs
            else f"holds {quoted(name)}, which is in locked batch {first[name]} already"
            for name in lock.jobs
            if name not in jobs or first.setdefault(name, number) != number
        ]
        if lock.oven is None and len(shop) > 1:
            problem = f"must say which oven runs it: {listed(map(quoted, ovens))}"
            yield located(f"Locked batch {number} {problem}.", "locked", number, "oven")
        elif lock.end is None:  # A record has already run, so no rule of loading binds it.
            known = [jobs[name] for name in lock.jobs if name in jobs]
            faults += loading_faults(ovens.get(lock.oven, shop[0]), known)
        for fault in faults:
            yield located(f"Locked batch {number} {fault}.", "locked", number, "jobs")


def overlaps(locks: Sequence[Lock], on_oven: Sequence[Lock], calendar: Calendar) -> Iterator[str]:
    """Name the records that overlap, among one oven's locks in running order.

    Those are `on_oven`. The scenario's `locks` serve only to find the row that is at fault.
    """
    for one, other in pairwise(on_oven):
        if one.end is not None and other.end is not None and other.start < one.end:
            first, second = (lock.described(calendar) for lock in (one, other))
            problem = f"T{second[1:]} overlaps {first}, which ends at {calendar.moment(one.end)}."
            yield located(problem, "locked", locks.index(other) + 1, "start")
