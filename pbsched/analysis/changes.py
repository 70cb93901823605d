"""What a new plan means on the floor: which jobs moved, and which became late."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from pbsched.errors import counted, listed
from pbsched.model import Job, Oven, Schedule
from pbsched.model.jobs import renamed_plan
from pbsched.model.times.calendar import SECONDS
from pbsched.solvers.heuristics.distance import moved_jobs

_MOST_NAMED = 5


@dataclass(frozen=True)
class Changes:
    """Jobs by name, in running order. `text` says it all in words, and is empty if nothing changed.

    The `moved` are the fewest jobs that account for every change of oven, batch and order. Of the
    others, some only start `later` or `earlier`. An added job that is late is in `now_late` too.
    """

    moved: tuple[str, ...]
    now_late: tuple[str, ...]
    now_on_time: tuple[str, ...]
    added: tuple[str, ...]
    removed: tuple[str, ...]
    later: tuple[str, ...]
    earlier: tuple[str, ...]
    text: str


def changes(before: Schedule, after: Schedule) -> Changes:
    """What differs between two schedules, which may be of two versions of a scenario."""
    jobs = _renames(before.instance.jobs, after.instance.jobs)
    ovens = _renames(before.instance.ovens, after.instance.ovens)
    old, new = {jobs.get(name, name): k for name, k in _numbers(before).items()}, _numbers(after)
    plan = renamed_plan(before.kept_plan, jobs, ovens)
    moved = tuple(moved_jobs(plan, after))
    stay = old.keys() - {*moved}
    added, removed = tuple(n for n in new if n not in old), tuple(n for n in old if n not in new)
    was_late, late = {jobs.get(n, n) for n in before.of_late_orders}, after.of_late_orders
    ending = [job.name for batch in after.batches for job in batch.jobs if batch.ends_order(job)]
    now_late = tuple(name for name in ending if name in late and name not in was_late)
    on_time = tuple(name for name in ending if name in was_late and name not in late)

    kept = [(name, (old[name], k)) for name, k in new.items() if name in stay]
    shifts = {pair: _shift(before, after, *pair) for pair in {pair for _, pair in kept}}
    later = tuple(name for name, pair in kept if shifts[pair] > 0)
    earlier = tuple(name for name, pair in kept if shifts[pair] < 0)

    sentences = [
        _added(added, sorted({after.label(new[name] + 1) for name in added})),
        _said(removed, "was removed", "were removed"),
        _moved(moved),
        _shifted(len(later), len(earlier), bool(moved)),
        _said(tuple(name for name in now_late if name in old), "became late", "became late"),
        _said(tuple(name for name in now_late if name not in old), "is late", "are late"),
        _said(on_time, "is now on time", "are now on time"),
    ]
    text = " ".join(f"{sentence}." for sentence in sentences if sentence)
    return Changes(moved, now_late, on_time, added, removed, later, earlier, text)


def _renames(before: Sequence[Job | Oven], after: Sequence[Job | Oven]) -> dict[str, str]:
    """The new name by the old, for each oven, or each job alike in all else, in another's place."""
    pairs = zip(before, after, strict=True) if len(before) == len(after) else ()
    if not (changed := [(old, new) for old, new in pairs if old.name != new.name]):
        return {}
    stay = {each.name for each in before} & {each.name for each in after}
    return {
        old.name: new.name
        for old, new in changed
        if not stay & {old.name, new.name}
        and (isinstance(old, Oven) or replace(old, name=new.name) == new)
    }


def _numbers(schedule: Schedule) -> dict[str, int]:
    return {job.name: k for k, batch in enumerate(schedule.batches) for job in batch.jobs}


def _shift(before: Schedule, after: Schedule, old: int, new: int) -> int:
    """1 if the new batch starts later than the old, -1 if earlier, and else 0."""
    one, two = before.instance.calendar, after.instance.calendar
    was, now = before.batches[old].start, after.batches[new].start
    if one != two:
        if (then := one.date_of(was)) and (date := two.date_of(now)):
            was, now = Fraction(0), Fraction((date - then).total_seconds())
        else:
            was, now = was * SECONDS[one.unit], now * SECONDS[two.unit]
    return 0 if now == was else 1 if now > was else -1


def _some(names: tuple[str, ...]) -> str:
    return listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "job")


def _said(names: tuple[str, ...], of_one: str, of_more: str) -> str:
    return f"{_some(names)} {of_one if len(names) == 1 else of_more}" if names else ""


def _added(names: tuple[str, ...], batches: list[int]) -> str:
    if not 0 < len(batches) <= _MOST_NAMED:
        return _said(names, "was added", "were added")
    return f"{_some(names)} went into batch{'es' * (len(batches) > 1)} {listed(batches)}"


def _moved(names: tuple[str, ...]) -> str:
    if len(names) < 2:
        return _said(names, "moved", "moved")
    return f"{counted(len(names), 'job')} moved: {listed(names, _MOST_NAMED)}"


def _shifted(later: int, earlier: int, others: bool) -> str:
    if not (first := later or earlier):
        return ""
    words = f"{counted(first, 'other job' if others else 'job')} start{'s' * (first == 1)}"
    if later and earlier:
        return f"{words} later, and {earlier:,} earlier"
    return f"{words} {'later' if later else 'earlier'}"
