"""Sets aside the orders that cannot be planned: those on hold, and those whose oven is down."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from pbsched.days.memory import Memory
from pbsched.errors import InputError, listed
from pbsched.model import Instance, Job
from pbsched.model.jobs import order_of, plan_without


def set_aside(
    instance: Instance, memory: Memory, on_hold: Iterable[Job], notes: list[str]
) -> Instance:
    """Return the scenario without the jobs that cannot be planned, which its memory keeps instead.

    Those are what has not begun of the orders `on_hold`, and of the "stranded" orders, which need
    an oven that is down with no end. The `memory` is changed in place, and the `notes` are added
    to.
    """
    held = _not_begun(instance, on_hold)
    instance = _without(instance, held)
    stranded = _not_begun(instance, without_an_oven(instance))
    if len(stranded) == len(instance.jobs) - len(instance.recorded):
        stranded = {}  # Nothing else could be planned, so they wait in the scenario.
    for why, jobs in (("On hold", held), ("Waiting for an oven that is down", stranded)):
        if orders := dict.fromkeys(map(order_of, jobs.values())):
            notes.append(f"{why}, and so not planned: {listed(orders, 20)}.")
    memory.held, memory.stranded = [*held.values(), *stranded.values()], {*stranded}
    return memory.kept_in(_without(instance, stranded))


def without_an_oven(instance: Instance) -> list[Job]:
    """Return the jobs whose ovens are all down by now, with no end."""
    # The names of the ovens that are down. None among them means that all are.
    down = {s.oven for s in instance.forbidden if s.never_ends and s.start <= instance.start}
    working = [oven for oven in instance.shop if down.isdisjoint((None, oven.name))]
    jobs = instance.unlocked_jobs if down else ()
    return [job for job in jobs if not any(oven.takes(job) for oven in working)]


def _not_begun(instance: Instance, jobs: Iterable[Job]) -> dict[str, Job]:
    """Return what has not begun of these jobs' orders, and all that must follow it."""
    orders, found = {*map(order_of, jobs)}, dict[str, Job]()
    for job in instance.orders.in_sequence if orders else ():
        follows = not found.keys().isdisjoint(job.after)
        if job.name not in instance.recorded and (order_of(job) in orders or follows):
            found[job.name] = job
    return found


def _without(instance: Instance, names: Collection[str]) -> Instance:
    """Return the scenario without these jobs, in its locks and its plan too."""
    if not names:
        return instance
    if not (jobs := tuple(job for job in instance.jobs if job.name not in names)):
        raise InputError("Every order is on hold, so nothing is left to plan.")
    locks, plan = plan_without(instance.locked, names), plan_without(instance.plan, names)
    return replace(instance, jobs=jobs, locked=locks, plan=plan)
