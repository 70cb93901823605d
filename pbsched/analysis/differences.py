"""What differs between the inputs of two scenarios, in words."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from pbsched.analysis.changes import renames
from pbsched.analysis.edits import with_oven_like, with_ovens_renamed
from pbsched.errors import InputError, counted, listed
from pbsched.model import NAMED, Instance, Oven, fields
from pbsched.model.numbers import spelled
from pbsched.model.times.calendar import date_text
from pbsched.model.times.intervals import hours_text

_MOST_CHANGES = 12
_MOST_LOCKS = 3
_NO_RULES = ("name", "description", "size_unit")  # Settings that bear on no plan.


def differences(old: Instance, new: Instance) -> list[str]:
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
            for shift in new.hours:
                if shift not in old.hours:
                    yield f"Added the shift {hours_text([shift])}"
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
        """Yield a line for each of these fields that differs between two rows."""
        for key in keys:
            if (was := getattr(one, key)) != (now := getattr(other, key)):
                name = (key if prefix else key.capitalize()).replace("_", " ")
                yield f"{prefix}{name}: {_cell(self.old, key, was)} → {_cell(self.new, key, now)}"

    def _intervals(self) -> Iterator[str]:
        """Compare the intervals. If as many came as went, they count as changed, in their order."""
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
        """Compare the locks, which are matched by their jobs."""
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

    Such an oven then counts as one change, and not as one for every row that names it.
    """
    names = renames(old.ovens, new.ovens)
    found = [f"Renamed the oven {was} to {now}" for was, now in names.items()]
    if names:
        old = with_ovens_renamed(old, names)
    known, wanted = ([oven.name for oven in each.ovens] for each in (old, new))
    if not set(known) < set(wanted):
        return old, found
    for name in wanted:
        alike = (each.name for each in old.ovens if _traits(new, each.name) == _traits(new, name))
        if name not in known and (model := next(alike, None)):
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
