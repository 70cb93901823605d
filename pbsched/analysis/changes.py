"""What a new plan means on the floor: which jobs moved, and which became late."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from pbsched.errors import counted, listed
from pbsched.model import Instance, Job, Oven, Schedule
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
    old, new = {jobs.get(name, name): k for name, k in _numbers(before).items()}, _numbers(after)
    plan = renamed_plan(before.kept_plan, jobs, ovens)
    moved = tuple(moved_jobs(plan, after))
    stay = old.keys() - {*moved}
    added, removed = [n for n in new if n not in old], [n for n in old if n not in new]
    was_late, late = {jobs.get(n, n) for n in before.of_late_orders}, after.of_late_orders
    ending = [job.name for batch in after.batches for job in batch.jobs if batch.ends_order(job)]
    now_late = [name for name in ending if name in late and name not in was_late]
    on_time = [name for name in ending if name in was_late and name not in late]

    stayed = Counter((old[name], new[name]) for name in stay & new.keys())
    shifts = [(_shift(before, after, *batches), count) for batches, count in stayed.items()]
    later = sum(count for shift, count in shifts if shift > 0)
    earlier = sum(count for shift, count in shifts if shift < 0)

    sentences = [
        _added(added, sorted({after.label(new[name] + 1) for name in added})),
        _said(removed, "was removed", "were removed"),
        _moved(moved),
        _shifted(later, earlier, "other job" if moved else "job"),
        _said([name for name in now_late if name in old], "became late", "became late"),
        _said([name for name in now_late if name not in old], "is late", "are late"),
        _said(on_time, "is now on time", "are now on time"),
    ]
    return Changes(moved, " ".join(f"{sentence}." for sentence in sentences if sentence))


def renames(before: Sequence[Job | Oven], after: Sequence[Job | Oven]) -> dict[str, str]:
    """Return the new name by the old, wherever a new name has taken the row of one that is gone."""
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


def _numbers(schedule: Schedule) -> dict[str, int]:
    """Return the place of each job's batch, from 0, by the job's name."""
    return {job.name: k for k, batch in enumerate(schedule.batches) for job in batch.jobs}


def _shift(before: Schedule, after: Schedule, old: int, new: int) -> Fraction | float:
    """Return how many seconds later the new batch starts than the old, even on another calendar."""
    one, two = before.instance.calendar, after.instance.calendar
    was, now = before.batches[old].start, after.batches[new].start
    if one != two and (then := one.date_of(was)) and (date := two.date_of(now)):
        return (date - then).total_seconds()
    return now * SECONDS[two.unit] - was * SECONDS[one.unit]


def _some(names: Sequence[str]) -> str:
    return listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "job")


def _said(names: Sequence[str], of_one: str, of_more: str) -> str:
    """Return a sentence about these jobs, with the verb for one or for more, or "" for none."""
    return f"{_some(names)} {of_one if len(names) == 1 else of_more}" if names else ""


def _added(names: Sequence[str], batches: list[int]) -> str:
    if not 0 < len(batches) <= _MOST_NAMED:
        return _said(names, "was added", "were added")
    noun = "batches" if len(batches) > 1 else "batch"
    return f"{_some(names)} went into {noun} {listed(batches)}"


def _moved(names: Sequence[str]) -> str:
    if len(names) < 2:
        return _said(names, "moved", "moved")
    return f"{counted(len(names), 'job')} moved: {listed(names, _MOST_NAMED)}"


def _shifted(later: int, earlier: int, noun: str) -> str:
    if not (first := later or earlier):
        return ""
    verb = "starts" if first == 1 else "start"
    words = f"{counted(first, noun)} {verb}"
    if later and earlier:
        return f"{words} later, and {earlier:,} earlier"
    return f"{words} {'later' if later else 'earlier'}"
