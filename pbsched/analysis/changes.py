"""What a new plan means on the floor: which jobs moved, and which became late."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from pbsched.errors import counted, listed
from pbsched.model import Calendar, Instance, Job, Oven, Schedule
from pbsched.model.jobs import renamed_plan
from pbsched.model.times.calendar import SECONDS
from pbsched.solvers.heuristics.distance import moved_jobs

_MOST_NAMED = 5


@dataclass(frozen=True)
class Changes:
    """What a new plan changes. `text` says it all in words, and is empty if nothing changed.

    `moved` names the fewest jobs that account for every change of oven, batch and order.
    """

    moved: tuple[str, ...]
    text: str


def changes(before: Schedule, after: Schedule) -> Changes:
    """Return what differs between two schedules, which may be of two versions of a scenario."""
    jobs = _renamed_jobs(before.instance, after.instance)
    ovens = renames(before.instance.ovens, after.instance.ovens)
    moved = tuple(moved_jobs(renamed_plan(before.kept_plan, jobs, ovens), after))
    calendar = after.instance.calendar
    old = {jobs.get(name, name): start for name, start in _starts(before, calendar).items()}
    new = _starts(after, calendar)
    added, removed = [n for n in new if n not in old], [n for n in old if n not in new]
    shifted = [name for name in old.keys() & new.keys() - {*moved} if new[name] != old[name]]
    later = sum(new[name] > old[name] for name in shifted)
    was_late, late = {jobs.get(n, n) for n in before.of_late_orders}, after.of_late_orders
    now_late = [name for name in after.tardy if name not in was_late]
    # An order is named once, by the job that ends it.
    ending = (job.name for batch in after.batches for job in batch.jobs if batch.ends_order(job))
    on_time = [name for name in ending if name in was_late and name not in late]

    sentences = [
        _added(added, sorted({after.label(after.batch_of(name)) for name in added})),
        _said(removed, "was removed", "were removed"),
        _moved(moved),
        _shifted(later, len(shifted) - later, "other job" if moved else "job"),
        _said([name for name in now_late if name in old], "became late", "became late"),
        _said([name for name in now_late if name not in old], "is late", "are late"),
        _said(on_time, "is now on time", "are now on time"),
    ]
    return Changes(moved, " ".join(f"{sentence}." for sentence in sentences if sentence))


def renames(before: Sequence[Job | Oven], after: Sequence[Job | Oven]) -> dict[str, str]:
    """Return the new name by the old, wherever a new name has taken the row of one that is gone.

    Rows are compared by their place. From A, B, C to A, X, C, that gives {"B": "X"}.
    """
    stay = {each.name for each in before} & {each.name for each in after}
    pairs = ((old.name, new.name) for old, new in zip(before, after, strict=False))
    return {old: new for old, new in pairs if old not in stay and new not in stay}


def _renamed_jobs(before: Instance, after: Instance) -> dict[str, str]:
    """Return the `renames` of the jobs that are alike in all else, unless jobs came or went."""
    if len(before.jobs) != len(after.jobs):
        return {}
    return {
        old: new
        for old, new in renames(before.jobs, after.jobs).items()
        if replace(before.by_name[old], name=new) == after.by_name[new]
    }


def _starts(schedule: Schedule, calendar: Calendar) -> dict[str, float]:
    """Return each job's start by its name, in the time of a calendar that may not be its own."""
    own, found = schedule.instance.calendar, dict[str, float]()
    scale = Fraction(SECONDS[own.unit], SECONDS[calendar.unit])
    shift = (
        calendar.time_of(own.origin) if own != calendar and own.origin and calendar.origin else 0
    )
    for batch in schedule.batches:
        found |= dict.fromkeys(batch.names, float(scale * batch.start + shift))
    return found


def _some(names: Sequence[str]) -> str:
    """Name a few jobs, or count many."""
    return listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "job")


def _said(names: Sequence[str], of_one: str, of_more: str) -> str:
    """Return a sentence about these jobs, with the verb for one or for more, or "" for none."""
    return f"{_some(names)} {of_one if len(names) == 1 else of_more}" if names else ""


def _added(names: Sequence[str], batches: list[int]) -> str:
    """Say that these jobs are new and, if that is few, which batches they went into."""
    if not 0 < len(batches) <= _MOST_NAMED:
        return _said(names, "was added", "were added")
    noun = "batches" if len(batches) > 1 else "batch"
    return f"{_some(names)} went into {noun} {listed(batches)}"


def _moved(names: Sequence[str]) -> str:
    """Say which jobs moved, with their count if there are several."""
    if len(names) < 2:
        return _said(names, "moved", "moved")
    return f"{counted(len(names), 'job')} moved: {listed(names, _MOST_NAMED)}"


def _shifted(later: int, earlier: int, noun: str) -> str:
    """Say how many jobs start later and earlier, as in "2 jobs start later, and 1 earlier"."""
    if not (first := later or earlier):
        return ""
    verb = "starts" if first == 1 else "start"
    words = f"{counted(first, noun)} {verb}"
    if later and earlier:
        return f"{words} later, and {earlier:,} earlier"
    return f"{words} {'later' if later else 'earlier'}"
