"""Say in words why a solve has no plan, and prove it where one order alone shows that."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from pbsched.errors import InputError, listed, quoted
from pbsched.model import Instance, Job, ShopOven
from pbsched.model.earliest import earliest
from pbsched.model.fields import ZERO
from pbsched.model.jobs import order_of
from pbsched.model.ovens import loading_faults
from pbsched.model.times.timeline import NEVER
from pbsched.model.timing import locked_batches, no_room
from pbsched.solvers.result import NO_PLAN, Found
from pbsched.solvers.task import LINKED_JOBS

_MOST_NAMED = 5
Search = Callable[[Instance], Found]  # It solves a changed scenario in what time is left.


def with_only_firm(instance: Instance, names: set[str]) -> Instance:
    """Return a copy in which only these jobs' orders are firm.

    No job costs anything in it, so a search for any valid plan is soon over.
    """
    names = {job.name for name in names for job in instance.orders.group_of[name]}
    jobs = (replace(job, firm=job.name in names, weight=ZERO) for job in instance.jobs)
    return replace(instance, jobs=tuple(jobs), objective="weighted_tardy_jobs")


def infeasible(instance: Instance, search: Search) -> list[str]:
    """Return the lines that say why there is no plan. That there is none must be proven.

    The first cause that applies is given: a lock that cannot hold, the longest waits, a job that
    fits in no window, the firm due dates, or too little room for all jobs together.
    """
    if causes := _broken_locks(instance) or _waits_to_blame(instance, search):
        return causes
    if instance.always_fits:
        return [NO_PLAN]
    soonest = earliest(instance)
    # A step is not to blame if it is never ready, because one before it fits nowhere.
    if stuck := [j for j in instance.jobs if soonest.by_name[j.name] == NEVER != soonest.ready(j)]:
        lines = [
            _stuck(instance, job, oven)
            for job in stuck[:_MOST_NAMED]
            for oven in instance.shop
            if oven.takes(job)
        ]
        if rest := listed(job.name for job in stuck[_MOST_NAMED:]):
            lines.append(f"No window takes {rest} either.")
        return lines
    if instance.uses("firm"):
        loose = search(with_only_firm(instance, set()))
        if loose.schedule or not loose.proven:
            return [NO_PLAN]
    if instance.rate:
        causes.append("they grow while they wait, until no window is long enough")
    if instance.horizon is not None:
        causes.append(
            f"every batch must end by the horizon, {instance.calendar.deadline(instance.horizon)}"
        )
    cause = ", and ".join(causes) or "there are too few windows that are long enough"
    return [f"Each job fits alone, but they do not all fit together: {cause}."]


def slack_to_blame(instance: Instance, search: Search) -> list[str]:
    """Return a line on the margin, the allowance or both, if a plan is found without that."""
    for keys in (["margin"], ["allowance"], ["allowance", "margin"]):
        if all(getattr(instance, key) for key in keys):
            none: dict[str, Any] = dict.fromkeys(keys, ZERO)
            if _has_plan(replace(instance, **none), search):
                span = instance.calendar.length
                named = listed(f"the {key} of {span(getattr(instance, key))}" for key in keys)
                return [f"There is a plan without {named}, so try less slack."]
    return []


def impossible_waits(instance: Instance, search: Search) -> list[str]:
    """Return a line for each of the first orders that cannot keep its longest waits even alone.

    Any such line proves that there is no plan, provided that the other jobs can only be in the way.
    They could help in two ways. One could shorten a set-up, so each chain of steps is tried without
    set-ups. Or a longer one could share a step's batch, and so make it end nearer to the next
    step's start. Such a chain is not blamed. Nor is one with a locked step, which is free of some
    rules.
    """
    # `possible` holds the chains that were tried and not blamed, so that their like is skipped.
    found, possible = list[str](), set[object]()
    for chain in instance.orders.chains:
        waits = _limited(chain)
        if not waits or len(chain) > LINKED_JOBS or any(j.name in instance.lock_of for j in chain):
            continue
        if (alike := _without_names(chain)) not in possible and len(found) < _MOST_NAMED:
            alone = replace(instance, jobs=tuple(chain), setups=(), locked=(), plan=())
            alone = with_only_firm(alone, set())
            tried = search(alone)
            # The waits are to blame only if there is surely no plan with them, and one without.
            if tried.schedule or not tried.proven or not _has_plan(alone, search, waits):
                possible.add(alike)
            elif not _can_be_lengthened(instance, chain):
                found.append(
                    f"{_order_of(chain[0])} cannot be planned, even with the ovens to itself: "
                    f"{_worded(instance, waits)}, and the ovens' hours and stops never allow that."
                )
    return found


def _can_be_lengthened(instance: Instance, chain: Sequence[Job]) -> bool:
    """Return whether a longer job may share the load of a step from which a longest wait counts."""
    steps = (instance.by_name[name] for job in _limited(chain) for name in job.after)
    return any(
        other.time_in(oven.name) > step.time_in(oven.name)
        and other not in chain
        and not any(loading_faults(oven, [step, other]))
        for step in steps
        for oven in instance.shop
        for other in instance.unlocked_jobs
    )


def _waits_to_blame(instance: Instance, search: Search) -> list[str]:
    """Return a line on the longest waits, if there is a plan without them.

    It names a single job if one is found whose wait alone is in the way, and otherwise all.
    """
    waits = _limited(instance.jobs)
    if not waits or not _has_plan(instance, search, waits):
        return []
    each = (job for job in waits[:_MOST_NAMED] if _has_plan(instance, search, [job]))
    waits = [*islice(each, 1)] or waits
    orders = listed(dict.fromkeys(map(_order_of, waits)), _MOST_NAMED)
    return [f"{orders}: {_worded(instance, waits)}, which no plan can keep beside the other rules."]


def _limited(jobs: Sequence[Job]) -> list[Job]:
    """Return the jobs that have a longest wait from an earlier step."""
    return [job for job in jobs if job.after and job.max_wait is not None]


def _without_names(chain: Sequence[Job]) -> object:
    """Return a key that is equal for chains of steps that differ only in names and due dates."""
    place = {job.name: k for k, job in enumerate(chain)}
    return tuple(
        (
            *map(place.get, job.after),
            replace(job, name="-", order=None, after=(), due=None, firm=False),
        )
        for job in chain
    )


def _has_plan(instance: Instance, search: Search, freed: Sequence[Job] = ()) -> bool:
    """Return whether any valid plan is found, if the `freed` jobs have no longest wait."""
    free = {job.name for job in freed}
    jobs = tuple(replace(job, max_wait=None) if job.name in free else job for job in instance.jobs)
    firm = {job.name for job in jobs if job.firm}
    return search(with_only_firm(replace(instance, jobs=jobs), firm)).schedule is not None


def _order_of(job: Job) -> str:
    return f"Order {quoted(order_of(job))}"


def _worded(instance: Instance, waits: Sequence[Job]) -> str:
    """Word the longest waits of these jobs, as a part of a sentence."""
    span = instance.calendar.length
    return listed(
        (
            f"{quoted(job.name)} must start within {span(job.max_wait or ZERO)} "
            f"of the end of {listed(map(quoted, job.after))}"
            for job in waits
        ),
        3,
    )


def _broken_locks(instance: Instance) -> list[str]:
    """Return the lines on locked batches that do not fit, or that miss a firm date."""
    try:
        batches = locked_batches(instance)
    except InputError as error:
        return [*error.problems]
    calendar = instance.calendar
    late = [
        f"Job {quoted(job.name)} must be on time, by {calendar.deadline(job.due)}, "
        f"but its locked batch ends at {calendar.moment(batch.end)}."
        for batch in batches
        for job in batch.tardy
        if job.due is not None and instance.misses_firm_date(job, batch.end)
    ]
    return late and [NO_PLAN, *late[:_MOST_NAMED]]


def _stuck(instance: Instance, job: Job, oven: ShopOven) -> str:
    """Word why no window of this oven takes the job."""
    soonest = earliest(instance)
    setup, free = soonest.least_setup(oven, job), soonest.after_locks[oven.name][0]
    length = instance.length_at_zero(job, oven.name)
    why = no_room(instance, oven, max(free + setup, soonest.ready(job)), length, setup)
    if free > max(oven.start, job.release):
        why += " Locked batches take the oven until then."
    lead = f"In {quoted(oven.name)}, job" if oven.name else "Job"
    return f"{lead} {quoted(job.name)} {why}"


def unknown(instance: Instance) -> list[str]:
    """Return the line for a solve that found no plan, and did not prove that there is none."""
    needs = []
    if instance.uses("firm"):
        needs.append("meets every firm due date")
    if _limited(instance.jobs):
        needs.append("keeps every longest wait")
    if not instance.always_fits:
        needs.append("fits every job into a window")
    return [f"No plan that {listed(needs) or 'runs every job'} was found, but there may be one."]
