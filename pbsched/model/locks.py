"""Batches that are done, running or promised, and so are not planned again."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from pbsched.errors import listed, located, quoted
from pbsched.model import fields
from pbsched.model.jobs import Job
from pbsched.model.numbers import Number
from pbsched.model.ovens import ShopOven, loading_faults
from pbsched.model.times.calendar import Calendar


@dataclass(frozen=True, init=False)
class Lock:
    """Exactly these `jobs` run together, no earlier than `start`, before all that is not locked.

    A lone oven need not be named.
    """

    jobs: tuple[str, ...]
    start: Fraction
    oven: str | None

    def __init__(self, jobs: Iterable[str | Job], start: Number, oven: str | None = None) -> None:
        if isinstance(jobs, Iterable) and not isinstance(jobs, str | set | frozenset | Mapping):
            jobs = [job.name if isinstance(job, Job) else job for job in jobs]
        fields.assign(self, fields.LOCK, lambda: "Locked batch, ", jobs, start, oven)

    def described(self, calendar: Calendar) -> str:
        where = f" in {self.oven}" if self.oven else ""
        return f"the locked batch of {listed(self.jobs, 3)}{where} at {calendar.moment(self.start)}"


def lock_faults(
    locks: Sequence[Lock], jobs: Mapping[str, Job], shop: Sequence[ShopOven]
) -> Iterator[str]:
    """What is wrong with these locks, given that each oven that they name exists."""
    ovens, first = {oven.name: oven for oven in shop}, dict[str, int]()
    for number, lock in enumerate(locks, 1):
        faults = [
            f"has an unknown job, {quoted(name)}. Mend the name, or take it out of the lock"
            if name not in jobs
            else f"holds {quoted(name)}, which is in locked batch {first[name]} already"
            for name in lock.jobs
            if name not in jobs or first.setdefault(name, number) != number
        ]
        if lock.oven is None and len(shop) > 1:
            problem = f"must say which oven runs it: {listed(map(quoted, ovens))}"
            yield located(f"Locked batch {number} {problem}.", "locked", number, "oven")
        else:
            known = [jobs[name] for name in lock.jobs if name in jobs]
            faults += loading_faults(ovens.get(lock.oven, shop[0]), known)
        for fault in faults:
            yield located(f"Locked batch {number} {fault}.", "locked", number, "jobs")
