"""What differs between two schedules: in the inputs, the figures and the late jobs."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from pbsched.analysis.edits import with_oven_like
from pbsched.errors import InputError, counted, listed
from pbsched.model import NAMED, Instance, Objective, Schedule, fields
from pbsched.model.earliest import meets_bound
from pbsched.model.numbers import shown, spelled, total
from pbsched.model.objectives import Named
from pbsched.model.schedule import checked_schedule
from pbsched.model.times.calendar import SECONDS, date_text
from pbsched.model.times.intervals import hours_text, union
from pbsched.solvers.heuristics.repair import adapted
from pbsched.solvers.result import Result

_MOST_CHANGES = 12
_MOST_LOCKS = 3
_NO_RULES = ("name", "description", "size_unit")


@dataclass(frozen=True)
class Comparison:
    """What differs from one schedule to another, as `compare` finds it.

    Attributes
    ----------
    changes
        A line for each change to the inputs. A long list ends with a count of the rest.
    figures
        By the name of each figure, such as "Makespan", its second value less its first. The
        objective is among them only if both schedules have the same one, and the same unit.
    became_late
        The names of the jobs of both schedules that are tardy only in the second.
    became_on_time
        The names of the jobs of both schedules that are tardy only in the first.
    """

    changes: list[str]
    figures: dict[str, Fraction]
    became_late: list[str]
    became_on_time: list[str]


def value_name(objective: Objective, *instances: Instance) -> str:
    """What to call the value: more than the objective, where the ovens' costs are added to it."""
    priced = objective.is_sum and any(instance.has_oven_costs for instance in instances)
    return objective.label + " + oven costs" * priced


def merit_words(schedule: Schedule) -> str:
    """Word a plan's value with what outranks it, as in "4 (parts wait 2 h too long)"."""
    faults = []
    if late := {schedule.instance.by_name[name].order or name for name in schedule.missed}:
        faults.append(f"misses {counted(len(late), 'firm date')}")
    if schedule.overwait:
        faults.append(f"parts wait {schedule.instance.calendar.length(schedule.overwait)} too long")
    return f"{shown(schedule.value)} ({listed(faults)})" if faults else shown(schedule.value)


def rated(schedule: Schedule, best: Result) -> Result:
    """Return a plan's result, with what the solver's `best` for the same inputs proves of it."""
    result, bound = Result.of(schedule), best.lower_bound
    if (best.status == "optimal" and schedule.merit == best.merit) or meets_bound(schedule, bound):
        return replace(result, status="optimal", lower_bound=schedule.value)
    if bound is None or bound > schedule.value or schedule.merit.faults > best.merit.faults:
        return result
    return replace(result, lower_bound=bound)


def or_better(best: Result, instance: Instance, other: Schedule | None) -> Result:
    """Return an instance's `best`, unless a plan of another scenario beats it once fitted in."""
    if other and best.status in ("feasible", "unknown"):
        with suppress(InputError):
            fitted = adapted(instance, other.kept_plan, other.objective)
            if fitted.merit < best.merit and not fitted.missed:
                return rated(replace(fitted, numbers=()).numbered_like(best.schedule), best)
    return best


def searched_alike(
    instances: Sequence[Instance],
    bests: Sequence[Result],
    search: Callable[[Instance, Schedule], Result],
) -> list[Result]:
    """Return the best results of two scenarios, once each was searched from the other's plan too.

    Then they swap plans until neither gains, so more ovens, hours or room never come out worse.
    """
    found = [*bests]
    for k, instance in enumerate(instances):
        if bests[k].status in ("feasible", "unknown") and (start := bests[1 - k].schedule):
            found[k] = min(search(instance, start), bests[k], key=lambda result: result.merit)
    before = None
    while found != before:
        before = [*found]
        for k, instance in enumerate(instances):
            found[k] = or_better(found[k], instance, found[1 - k].schedule)
    return found


def figures(
    schedule: Schedule, unit: str | None = None, with_costs: bool = False
) -> dict[str, Fraction]:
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
    } | (costs(schedule) if with_costs or schedule.instance.has_oven_costs else {})


def costs(schedule: Schedule) -> dict[str, Fraction]:
    """What the ovens cost. A sum adds both to the jobs' own costs."""
    return {"Set-up costs": schedule.setup_cost, "Running costs": schedule.running_cost}


def oven_use(schedule: Schedule) -> list[dict[str, Any]]:
    """A row an oven. `busy` is the share of its open time, to the makespan, in which it works."""
    rows, end = [], schedule.makespan
    for oven, own in zip(schedule.instance.shop, schedule.by_oven.values(), strict=True):
        worked = [(batch.start - batch.setup, batch.end) for batch in own]
        windows = oven.availability.windows_until(end)
        opened = [(max(w.opens, oven.start), min(w.shuts, end)) for w in windows]
        available = total(b - a for a, b in union(s for s in worked + opened if s[0] < s[1]))
        row: dict[str, Any] = {"oven": oven.name or "Oven", "batches": len(own)}
        row["running"] = total(batch.unload - batch.start for batch in own)
        row["setting_up"] = total(batch.setup for batch in own)
        row["busy"] = (row["running"] + row["setting_up"]) / available if available else Fraction(0)
        load = total(batch.load for batch in own)
        rows.append(
            row | {"fill": load / oven.capacity / len(own) if oven.capacity and own else None}
        )
    return rows


def compare(before: Schedule, after: Schedule) -> Comparison:
    """Compare two schedules, which may be of two versions of a scenario.

    Parameters
    ----------
    before
        The first schedule. The figures count time in its unit.
    after
        The second schedule.

    Returns
    -------
    Comparison
        What changed in the inputs, in the figures and in the tardy jobs.
    """
    before, after = checked_schedule("before", before), checked_schedule("after", after)
    unit = before.instance.calendar.unit
    priced = before.instance.has_oven_costs or after.instance.has_oven_costs
    old, new = figures(before, unit, priced), figures(after, unit, priced)
    if before.objective.name == after.objective.name and unit == after.instance.calendar.unit:
        name = value_name(after.objective, before.instance, after.instance)
        for found, schedule in ((old, before), (new, after)):
            found[schedule.objective.label] = schedule.job_cost
            found[name] = schedule.value
    was_late, is_late = before.of_late_orders, after.of_late_orders
    if before.overwait or after.overwait:
        scale = Fraction(SECONDS[after.instance.calendar.unit], SECONDS[unit])
        old["Waits passed by"], new["Waits passed by"] = before.overwait, scale * after.overwait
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
            calendar = instance.calendar
            date_of = calendar.due_date_of if key in ("due", "horizon") else calendar.date_of
            when = date_of(value) if key in (*fields.MOMENTS, "horizon") else None
            return date_text(when) if when else spelled(value)
        if isinstance(value, tuple):
            return listed(value)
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

    old, found = _with_twins(old, new)
    found += differences(
        "",
        old,
        new,
        ["objective", *(key for key in fields.SETTING if key not in _NO_RULES)],
    )
    found += differences("", old.calendar, new.calendar, ["origin", "unit", "zone"])
    if set(old.hours) < set(new.hours) and old.hours:
        found += [f"Added the shift {hours_text([s])}" for s in new.hours if s not in old.hours]
    elif set(old.hours) != set(new.hours):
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
    if set(old.setups) != set(new.setups):
        found.append("The set-ups changed")
    locks, others = ({frozenset(k.jobs): k for k in each.locked} for each in (old, new))
    for verb, these, those in (("Unlocked", locks, others), ("Locked", others, locks)):
        loads = [
            f"the batch of {listed(k.jobs, 3)}" for key, k in these.items() if key not in those
        ]
        loads = [counted(len(loads), "batch")] if len(loads) > _MOST_LOCKS else loads
        found += [f"{verb} {what}" for what in loads]
    for key in (key for key in locks if key in others):
        keys = ["start", "end", *["oven"] * bool(locks[key].oven and others[key].oven)]
        what = f"The lock of {listed(locks[key].jobs, 3)}, "
        found += differences(what, locks[key], others[key], keys)
    if locks.keys() == others.keys() and _lock_orders(old) != _lock_orders(new):
        found.append("The locked batches run in another order")
    named: list[tuple[str, fields.Fields, Sequence[Any], Sequence[Any]]] = [
        ("the oven ", fields.OVEN, old.ovens or new.ovens[:1], new.ovens or old.ovens[:1]),
        ("", fields.JOB, old.jobs, new.jobs),
    ]
    for noun, table, *lists in named:
        before, after = ({item.name: item for item in items} for items in lists)
        for verb, first, second in (("Removed", before, after), ("Added", after, before)):
            if names := [name for name in first if name not in second]:
                found.append(f"{verb} {noun}{listed(names)}")
        for name in (name for name in before if name in after):
            found += differences(f"{name}, ", before[name], after[name], table)
    if len(found) > _MOST_CHANGES + 1:
        found[_MOST_CHANGES:] = [f"… and {len(found) - _MOST_CHANGES:,} more changes"]
    return found


def _lock_orders(instance: Instance) -> set[tuple[frozenset[str], ...]]:
    return {
        tuple(frozenset(lock.jobs) for lock in own) for own in instance.locks_on.values() if own
    }


def _with_twins(old: Instance, new: Instance) -> tuple[Instance, list[str]]:
    """`old` with the ovens that `new` copied, and a line for each in the place of all it copied."""
    found = []
    for oven in new.ovens:
        known = [each.name for each in old.ovens]
        if oven.name in known or not set(known) <= {each.name for each in new.ovens}:
            continue
        alike = (name for name in known if _traits(new, name) == _traits(new, oven.name))
        if (model := next(alike, None)) is not None:
            with suppress(InputError):  # The copy would pass a limit.
                old = with_oven_like(old, model, oven.name)
                found.append(f"Added the oven {oven.name}, like {model}")
    return old, found


def _traits(instance: Instance, name: str) -> tuple[object, ...]:
    """All that sets an oven apart, but its name."""
    return (
        next(replace(oven, name="Oven") for oven in instance.ovens if oven.name == name),
        {replace(each, oven=None) for each in instance.hours if each.oven == name},
        {replace(each, oven=None) for each in instance.forbidden if each.oven == name},
        [not job.ovens or name in job.ovens for job in instance.jobs],
    )


def objectives_for(instance: Instance) -> list[str]:
    """The named objectives that say something of their own on this instance."""
    weights, dues = instance.uses("weight"), instance.uses("due")

    def applies(about: Named) -> bool:
        if about.measure == "curve":
            return bool(instance.cost_curve) and dues
        return (weights or not about.weighted) and (dues or about.measure == "completion")

    return [name for name, about in NAMED.items() if applies(about) or name == instance.objective]
