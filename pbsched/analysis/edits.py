"""Changes to a scenario: ovens added, renamed or dropped, and batches locked or freed."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar

from pbsched.model import Batch, Instance, Job, Lock, Oven, Recipe, Schedule
from pbsched.model.orders import unlocked_after

_Step = TypeVar("_Step", Job, Recipe)


def with_oven_like(instance: Instance, name: str | None = None, new: str = "") -> Instance:
    """Add a copy of the named oven, or of the last, with its hours, intervals, set-ups and jobs."""
    if not instance.ovens or instance.locked:  # Among several, each oven must be named.
        ovens = instance.ovens or (Oven("Oven 1"),)
        locks = tuple(replace(lock, oven=lock.oven or ovens[0].name) for lock in instance.locked)
        instance = replace(instance, ovens=ovens, locked=locks)
    names = [oven.name for oven in instance.ovens]
    model = name if name in names else names[-1]
    return _with_ovens_as(instance, {model: [model, new or _next_name(model, names)]})


def _next_name(name: str, taken: list[str]) -> str:
    """Return the first free name that counts on from this one: "H2" for "H1", "Gas 2" for "Gas"."""
    numbered = re.fullmatch(r"(.*?)([0-9]{1,6})", name)
    stem, digits = numbered.groups() if numbered else (f"{name} ", "1")
    names = (stem + str(number).zfill(len(digits)) for number in count(int(digits) + 1))
    return next(each for each in names if each not in taken)


def with_ovens_renamed(instance: Instance, names: Mapping[str, str]) -> Instance:
    """Rename ovens in every table. `names` has the new name by the old."""
    return _with_ovens_as(instance, {old: [new] for old, new in names.items()})


def with_oven_count(instance: Instance, wanted: int, like: str | None = None) -> Instance:
    """Keep the first `wanted` ovens, or add copies of the oven `like` until there are so many."""
    while len(instance.shop) < wanted:
        instance = with_oven_like(instance, like)
    return _with_ovens_as(instance, {oven.name: [] for oven in instance.ovens[wanted:]})


def _with_ovens_as(instance: Instance, successors: Mapping[str, list[str]]) -> Instance:
    """Replace ovens in every table by the names that `successors` lists for them.

    {"A": []} drops the oven A, {"A": ["B"]} renames it, and {"A": ["A", "B"]} copies it.

    A dropped oven takes its rows with it, and frees its locks. A job that has no other oven is an
    InputError, whereas such a recipe may then run in any. A copy's rows go last. It has no lock.
    """

    def rows_of(rows: Iterable[Any], key: str = "oven", *, copy: bool = True) -> tuple[Any, ...]:
        kept, copies = [], []
        for row in rows:
            names = successors.get(getattr(row, key))
            new = [row] if names is None else [replace(row, **{key: name}) for name in names]
            kept += new[:1]
            copies += new[1:]
        return (*kept, *copies) if copy else (*kept,)

    def allowed(step: _Step) -> _Step:
        if not (step.ovens or step.oven_times):
            return step
        times = {new: t for old, t in step.oven_times.items() for new in successors.get(old, [old])}
        ovens = step.ovens and tuple(
            new for old in step.ovens for new in successors.get(old, [old])
        )
        if not ovens and isinstance(step, Recipe):
            ovens = None
        return replace(step, ovens=ovens, oven_times=times)

    return replace(
        instance,
        ovens=rows_of(instance.ovens, "name"),
        jobs=tuple(map(allowed, instance.jobs)),
        recipes=tuple(map(allowed, instance.recipes)),
        setups=rows_of(instance.setups),
        forbidden=rows_of(instance.forbidden),
        hours=rows_of(instance.hours),
        locked=tuple(unlocked_after(instance.by_name, rows_of(instance.locked, copy=False))),
    )


def locked_up_to(schedule: Schedule, number: int) -> Instance:
    """Lock batch `number`, from 1, and all that are numbered before it. No batch moves."""
    schedule.batch(number)  # Raises if there is no such batch.
    locks, last = [*schedule.instance.locked], dict[str | None, Batch]()
    for batch in schedule.batches[:number]:
        if not batch.locked:
            locks.append(lock_for(schedule, batch, last.get(batch.oven)))
        last[batch.oven] = batch
    return _with_locks(schedule.instance, locks)


def unlocked_from(schedule: Schedule, number: int) -> Instance:
    """Free batch `number`, from 1, and all that are numbered after it. Records stay."""
    schedule.batch(number)  # Raises if there is no such batch.
    instance = schedule.instance
    kept = instance.recorded.union(*(batch.names for batch in schedule.batches[: number - 1]))
    return _with_locks(instance, [lock for lock in instance.locked if lock.jobs[0] in kept])


def _with_locks(instance: Instance, locks: list[Lock]) -> Instance:
    """Return the scenario with these locks, less any with a step that follows an unlocked one."""
    return replace(instance, locked=tuple(unlocked_after(instance.by_name, locks)))


def lock_for(schedule: Schedule, batch: Batch, before: Batch | None) -> Lock:
    """Return the lock that holds a batch where it is, given the batch `before` it in its oven.

    Deterioration makes starts of hundreds of digits. Where the batch before, a step, a release or
    the calendar holds this one to its start anyway, the lock has a round time just before that.
    """
    instance = schedule.instance
    start = instance.calendar.rounded_down(batch.start)
    line = instance.oven_named(batch.oven).timeline
    free = before.end if before else 0
    ready = max(start, free + batch.setup, *(schedule.ready(job)[0] for job in batch.jobs))
    held = line.run(ready, schedule.length_at_zero(batch), batch.setup)[0]
    return Lock(batch.names, start if held == batch.start else batch.start, batch.oven)
