"""What differs between two schedules: in the inputs, the figures and the late jobs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from pbsched.analysis.changes import renames
from pbsched.analysis.edits import with_oven_like, with_ovens_renamed
from pbsched.errors import InputError, counted, listed
from pbsched.model import NAMED, Instance, Objective, Oven, Schedule, fields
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
    """Name the value in the paper's terms: the objective, and the ovens' costs if those count."""
    priced = objective.is_sum and any(instance.has_oven_costs for instance in instances)
    return f"{objective.label} + oven costs" if priced else objective.label


def merit_words(schedule: Schedule, *remarks: str) -> str:
    """Word a plan's value, with any remarks and what outranks it: "4 (parts wait 2 h too long)"."""
    instance, notes = schedule.instance, [*remarks]
    if late := {instance.by_name[name].order or name for name in schedule.missed}:
        notes.append(f"misses {counted(len(late), 'firm date')}")
    if schedule.overwait:
        notes.append(f"parts wait {instance.calendar.length(schedule.overwait)} too long")
    return f"{shown(schedule.value)} ({listed(notes)})" if notes else shown(schedule.value)


def rated(schedule: Schedule, best: Result) -> Result:
    """Return a plan's result, with the bound or proof that the solver's `best` gives it."""
    result, bound = Result.of(schedule), best.lower_bound
    if (best.status == "optimal" and schedule.merit == best.merit) or meets_bound(schedule, bound):
        return replace(result, status="optimal", lower_bound=schedule.value)
    if bound is None or bound > schedule.value or schedule.merit.faults > best.merit.faults:
        return result
    return replace(result, lower_bound=bound)


def or_better(best: Result, instance: Instance, other: Schedule | None) -> Result:
    """Return the `best` result, or the `other` scenario's plan if it fits and is better."""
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


def figures(schedule: Schedule, unit: str | None = None) -> dict[str, Fraction]:
    """Return the figures that mean the same under every objective, with times in `unit`."""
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
    } | (costs(schedule) if schedule.instance.has_oven_costs else {})


def costs(schedule: Schedule) -> dict[str, Fraction]:
    """Return what the ovens cost. An objective that is a sum adds both to the jobs' costs."""
    return {"Set-up costs": schedule.setup_cost, "Running costs": schedule.running_cost}


def oven_use(schedule: Schedule) -> list[dict[str, Any]]:
    """Return a row for each oven, which says how much it is used.

    `busy` is the share of its open time, up to the makespan, in which it runs or is set up. `fill`
    is its average load as a share of its capacity.
    """
    rows, end = [], schedule.makespan
    for oven, own in zip(schedule.instance.shop, schedule.by_oven.values(), strict=True):
        worked = [(batch.start - batch.setup, batch.end) for batch in own]
        windows = oven.availability.windows_until(end)
        opened = [(max(w.opens, oven.start), min(w.shuts, end)) for w in windows]
        available = total(b - a for a, b in union(s for s in worked + opened if s[0] < s[1]))
        running = total(batch.unload - batch.start for batch in own)
        setting_up = total(batch.setup for batch in own)
        load = total(batch.load for batch in own)
        rows.append(
            {
                "oven": oven.name or "Oven",
                "batches": len(own),
                "running": running,
                "setting_up": setting_up,
                "busy": (running + setting_up) / available if available else Fraction(0),
                "fill": load / oven.capacity / len(own) if oven.capacity and own else None,
            }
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
    old, new = figures(before, unit), figures(after, unit)
    if before.instance.has_oven_costs or after.instance.has_oven_costs:
        old, new = old | costs(before), new | costs(after)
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
    """Return a line for each change to the inputs. A long list ends with a count of the rest."""
    old, found = _with_ovens_of(old, new)
    found += _Differences(old, new).lines()
    if len(found) > _MOST_CHANGES + 1:
        found[_MOST_CHANGES:] = [f"… and {len(found) - _MOST_CHANGES:,} more changes"]
    return found


@dataclass
class _Differences:
    """Words what differs between two scenarios, table by table."""

    old: Instance
    new: Instance

    def lines(self) -> Iterator[str]:
        old, new = self.old, self.new
        settings = [key for key in fields.SETTING if key not in _NO_RULES]
        yield from self._fields("", old, new, ["objective", *settings])
        yield from self._fields("", old.calendar, new.calendar, ["origin", "unit", "zone"])
        if old.hours and set(old.hours) < set(new.hours):
            yield from (
                f"Added the shift {hours_text([s])}" for s in new.hours if s not in old.hours
            )
        elif set(old.hours) != set(new.hours):
            yield f"Opening hours: {hours_text(old.hours)} → {hours_text(new.hours)}"
        if old.cost_curve != new.cost_curve:
            yield "The cost curve changed"
        yield from self._intervals()
        if set(old.setups) != set(new.setups):
            yield "The set-ups changed"
        if old.recipes != new.recipes:
            yield "The recipes changed"
        yield from self._locks()
        # An oven that is not listed is the other side's first, with no settings of its own.
        lone = [Oven(oven.name) for oven in (old.ovens or new.ovens)[:1]]
        yield from self._named("the oven ", fields.OVEN, old.ovens or lone, new.ovens or lone)
        yield from self._named("", fields.JOB, old.jobs, new.jobs)

    def _fields(
        self, prefix: str, one: object, other: object, keys: Iterable[str]
    ) -> Iterator[str]:
        for key in keys:
            if (was := getattr(one, key)) != (now := getattr(other, key)):
                name = (key if prefix else key.capitalize()).replace("_", " ")
                yield f"{prefix}{name}: {_cell(self.old, key, was)} → {_cell(self.new, key, now)}"

    def _intervals(self) -> Iterator[str]:
        same = set(self.old.forbidden) & set(self.new.forbidden)
        gone, come = ([i for i in each.forbidden if i not in same] for each in (self.old, self.new))
        if len(gone) == len(come):
            for one, other in zip(gone, come, strict=True):
                prefix = f"{one.label or 'Forbidden interval'}, "
                yield from self._fields(prefix, one, other, fields.INTERVAL)
            return
        for verb, instance, intervals in (("Removed", self.old, gone), ("Added", self.new, come)):
            for each in intervals:
                start, end = _cell(instance, "start", each.start), _cell(instance, "end", each.end)
                yield f"{verb} {each.label or 'a forbidden interval'} from {start} to {end}"

    def _locks(self) -> Iterator[str]:
        old, new = ({frozenset(k.jobs): k for k in each.locked} for each in (self.old, self.new))
        for verb, these, those in (("Unlocked", old, new), ("Locked", new, old)):
            loads = [lock.jobs for jobs, lock in these.items() if jobs not in those]
            if len(loads) > _MOST_LOCKS:
                yield f"{verb} {counted(len(loads), 'batch')}"
            else:
                yield from (f"{verb} the batch of {listed(jobs, 3)}" for jobs in loads)
        for jobs, lock in old.items():
            if other := new.get(jobs):
                keys = ["start", "end", "oven"] if lock.oven and other.oven else ["start", "end"]
                yield from self._fields(f"The lock of {listed(lock.jobs, 3)}, ", lock, other, keys)
        if old.keys() == new.keys() and _lock_orders(self.old) != _lock_orders(self.new):
            yield "The locked batches run in another order"

    def _named(self, noun: str, table: fields.Fields, *sides: Sequence[Any]) -> Iterator[str]:
        """Compare the old and the new rows of a table, which are matched by their names."""
        old, new = ({row.name: row for row in rows} for rows in sides)
        for verb, these, those in (("Removed", old, new), ("Added", new, old)):
            if names := [name for name in these if name not in those]:
                yield f"{verb} {noun}{listed(names)}"
        for name in old:
            if name in new:
                yield from self._fields(f"{name}, ", old[name], new[name], table)


def _cell(instance: Instance, key: str, value: object) -> str:
    """Word the value of the field `key`, as a date if it is a time and the scenario has dates."""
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


def _lock_orders(instance: Instance) -> set[tuple[frozenset[str], ...]]:
    """Return the order of the locked batches in each oven, whatever the ovens are called."""
    return {
        tuple(frozenset(lock.jobs) for lock in own) for own in instance.locks_on.values() if own
    }


def _with_ovens_of(old: Instance, new: Instance) -> tuple[Instance, list[str]]:
    """Return `old` with the ovens that `new` has renamed or copied, and a line for each.

    So such an oven is one change, and not one for every row that names it.
    """
    names = renames(old.ovens, new.ovens)
    found = [f"Renamed the oven {was} to {now}" for was, now in names.items()]
    if names:
        old = with_ovens_renamed(old, names)
    known, wanted = ([oven.name for oven in each.ovens] for each in (old, new))
    if not set(known) < set(wanted):
        return old, found
    for name in (name for name in wanted if name not in known):
        alike = (each.name for each in old.ovens if _traits(new, each.name) == _traits(new, name))
        if model := next(alike, None):
            with suppress(InputError):  # The copy would pass a limit.
                old = with_oven_like(old, model, name)
                found.append(f"Added the oven {name}, like {model}")
    return old, found


def _traits(instance: Instance, name: str) -> tuple[object, ...]:
    """Return all that sets an oven apart from the others, except its name."""
    return (
        next(replace(oven, name="Oven") for oven in instance.ovens if oven.name == name),
        {replace(each, oven=None) for each in instance.hours if each.oven == name},
        {replace(each, oven=None) for each in instance.forbidden if each.oven == name},
        [not job.ovens or name in job.ovens for job in instance.jobs],
    )


def objectives_for(instance: Instance) -> list[str]:
    """Return the names of the objectives for which this scenario has the data.

    Without weights, for example, a weighted objective would only repeat the plain one.
    """
    has_weights, has_dues = instance.uses("weight"), instance.uses("due")

    def applies(about: Named) -> bool:
        if about.measure == "curve":
            return bool(instance.cost_curve) and has_dues
        return (has_weights or not about.weighted) and (has_dues or about.measure == "completion")

    return [name for name, about in NAMED.items() if applies(about) or name == instance.objective]
