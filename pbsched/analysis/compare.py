"""What differs between two schedules: in the inputs, the figures and the late jobs."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from pbsched.errors import listed
from pbsched.model import NAMED, Instance, Schedule, fields
from pbsched.model.calendar import SECONDS, date_text
from pbsched.model.intervals import hours_text
from pbsched.model.numbers import spelled, total
from pbsched.model.objectives import Named

_MOST_CHANGES = 12


@dataclass(frozen=True)
class Comparison:
    """`figures` holds each figure's change from the first schedule to the second."""

    changes: list[str]
    figures: dict[str, Fraction]
    became_late: list[str]
    became_on_time: list[str]


def figures(schedule: Schedule, unit: str | None = None) -> dict[str, Fraction]:
    """The figures that mean the same under every objective, with times in `unit`."""
    own = schedule.instance.calendar.unit
    scale = Fraction(SECONDS[own], SECONDS[unit or own])
    late = (batch.end - (job.due or 0) for batch in schedule.batches for job in batch.tardy)
    return {
        "Tardy jobs": Fraction(len(schedule.tardy)),
        "Total tardiness": scale * total(late),
        "Makespan": scale * schedule.makespan,
        "Batches": Fraction(len(schedule.batches)),
        "Deterioration": scale * schedule.deterioration,
        "Waiting": scale * schedule.waiting,
    }


def compare(before: Schedule, after: Schedule) -> Comparison:
    """Times are in the unit of `before`."""
    unit = before.instance.calendar.unit
    old, new = figures(before), figures(after, unit)
    if before.objective.name == after.objective.name and unit == after.instance.calendar.unit:
        old[before.objective.label], new[after.objective.label] = before.value, after.value
    was_late, is_late = set(before.tardy), set(after.tardy)
    return Comparison(
        changes(before.instance, after.instance),
        {name: new[name] - old[name] for name in old},
        [n for n in after.tardy if n not in was_late and n in before.instance.by_name],
        [n for n in before.tardy if n not in is_late and n in after.instance.by_name],
    )


def changes(old: Instance, new: Instance) -> list[str]:
    """What changed in the inputs, a line each."""

    def said(instance: Instance, key: str, value: object) -> str:
        if isinstance(value, Fraction):
            when = instance.calendar.date_of(value) if key in (*fields.MOMENTS, "horizon") else None
            return date_text(when) if when else spelled(value)
        if isinstance(value, bool):
            return "yes" if value else "no"
        return NAMED[str(value)].label if key == "objective" else str(value or "none")

    def differences(what: str, one: object, other: object, keys: Iterable[str]) -> list[str]:
        pairs = ((key, getattr(one, key), getattr(other, key)) for key in keys)
        return [
            f"{what}{(key if what else key.capitalize()).replace('_', ' ')}: "
            f"{said(old, key, a)} → {said(new, key, b)}"
            for key, a, b in pairs
            if a != b
        ]

    found = differences(
        "",
        old,
        new,
        ["objective", *(key for key in fields.SETTING if key not in ("name", "description"))],
    )
    found += differences("", old.calendar, new.calendar, ["origin", "unit", "zone"])
    if old.hours != new.hours:
        found.append(f"Opening hours: {hours_text(old.hours)} → {hours_text(new.hours)}")
    if old.cost_curve != new.cost_curve:
        found.append("The cost curve changed")
    gone, come = (
        [interval for interval in one.forbidden if interval not in other]
        for one, other in ((old, set(new.forbidden)), (new, set(old.forbidden)))
    )
    if len(gone) == len(come):
        for one, other in zip(gone, come, strict=True):
            found += differences(
                f"{one.label or 'Forbidden interval'}, ", one, other, fields.INTERVAL
            )
    else:
        for verb, instance, intervals in (("Removed", old, gone), ("Added", new, come)):
            found += [
                f"{verb} {i.label or 'a forbidden interval'} from "
                f"{said(instance, 'start', i.start)} to {said(instance, 'end', i.end)}"
                for i in intervals
            ]
    for verb, first, second in (("Removed", old, new), ("Added", new, old)):
        if names := [name for name in first.by_name if name not in second.by_name]:
            found.append(f"{verb} {listed(names)}")
    for job in old.jobs:
        if job.name in new.by_name:
            found += differences(f"{job.name}, ", job, new.by_name[job.name], fields.JOB)
    if len(found) > _MOST_CHANGES + 1:
        found[_MOST_CHANGES:] = [f"… and {len(found) - _MOST_CHANGES:,} more changes"]
    return found


def objectives_for(instance: Instance) -> list[str]:
    """The named objectives that say something of their own on this instance."""
    weights, dues = instance.uses("weight"), instance.uses("due")

    def applies(about: Named) -> bool:
        if about.measure == "curve":
            return bool(instance.cost_curve) and dues
        return (weights or not about.weighted) and (dues or about.measure == "completion")

    return [name for name, about in NAMED.items() if applies(about) or name == instance.objective]
