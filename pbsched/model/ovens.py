"""Ovens, and the set-ups between families."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from pbsched.errors import InputError, listed, quoted
from pbsched.model import fields
from pbsched.model.jobs import Job
from pbsched.model.numbers import Number, shown, spelled, total
from pbsched.model.times.availability import Availability
from pbsched.model.times.timeline import Timeline


@dataclass(frozen=True, init=False)
class Oven:
    """One oven of a shop.

    It is frozen, and has its arguments as attributes, with numbers as exact fractions.

    Parameters
    ----------
    name
        The oven's name, which no other oven of its instance may have.
    capacity
        The most that the sizes of a batch's jobs may add up to. With None, it is the instance's.
    running_cost
        The cost of each unit of time that a batch runs. With None, it is the instance's.
    start
        When the oven is first free. The instance's start holds if that is later.
    family
        The family that the oven ran last, which decides its first set-up.
    space_capacity
        The most that the spaces of a batch's jobs may add up to. With None, it is the instance's.

    Raises
    ------
    InputError
        If the name is empty, a capacity is not above 0, or another value is negative or not
        valid.
    """

    name: str
    capacity: Fraction | None
    running_cost: Fraction | None
    start: Fraction
    family: str | None
    space_capacity: Fraction | None

    def __init__(
        self,
        name: str,
        capacity: Number | None = None,
        running_cost: Number | None = None,
        start: Number = fields.ZERO,
        family: str | None = None,
        space_capacity: Number | None = None,
    ) -> None:
        fields.assign(self, fields.OVEN, lambda: f"Oven {quoted(name)}, ", locals())


@dataclass(frozen=True, init=False)
class Setup:
    """The time and cost of preparing an oven for a batch of one family.

    It is frozen, and has its arguments as attributes, with numbers as exact fractions.

    Parameters
    ----------
    to
        The family that runs next.
    time
        How long the set-up takes. It lies just before the batch, in the same window.
    cost
        What the set-up costs. Only an objective that is a sum counts it.
    from_
        The family that ran before. With None, the set-up holds after any other family, or none,
        that has no set-up of its own to this one.
    oven
        The name of the one oven for which the set-up holds, ahead of the general ones.

    Raises
    ------
    InputError
        If `to` is empty, or a value is negative or not valid.
    """

    to: str
    time: Fraction
    cost: Fraction
    from_: str | None
    oven: str | None

    def __init__(
        self,
        to: str,
        time: Number = fields.ZERO,
        cost: Number = fields.ZERO,
        from_: str | None = None,
        oven: str | None = None,
    ) -> None:
        fields.assign(self, fields.SETUP, lambda: f"Set-up to {quoted(to)}, ", locals())


NO_SETUP = Setup("none")


class Setups:
    """A table of set-ups, in which to look up the one between two families."""

    def __init__(self, rows: Iterable[Setup]) -> None:
        # By the oven's name, or None for all ovens, and then by the families before and after.
        self._tables: dict[str | None, dict[tuple[str | None, str | None], Setup]] = {None: {}}
        for row in rows:
            table = self._tables.setdefault(row.oven, {})
            if table.setdefault((row.from_, row.to), row) is not row:
                source = "any family" if row.from_ is None else quoted(row.from_)
                where = f" in {quoted(row.oven)}" if row.oven else ""
                raise InputError(f"There are two set-ups from {source} to {quoted(row.to)}{where}.")
        # Families that no row names all behave as none does.
        named = (family for table in self._tables.values() for pair in table for family in pair)
        self.families = list(dict.fromkeys(filter(None, named)))
        self.ovens = [*filter(None, self._tables)]  # Those with rows of their own.

    def between(self, last: str | None, family: str | None, oven: str | None = None) -> Setup:
        """Return the oven's own row if it has one, and an exact row before one with no `from`."""
        for table in (self._tables.get(oven) if oven else None, self._tables[None]):
            if table and (row := table.get((last, family))):
                return row
            if table and last != family and (row := table.get((None, family))):
                return row
        return NO_SETUP


@dataclass(frozen=True, eq=False)
class ShopOven:
    """An oven as it is planned, with the scenario's defaults, hours and intervals put in.

    If the scenario lists no ovens, it has one of these, whose name is None. The `timeline` is made
    by `lay_out` only when it is first needed, as its length depends on the whole scenario.
    """

    name: str | None
    limits: tuple[Fraction | None, ...]  # One for each of the `CAPACITIES`.
    running_cost: Fraction
    start: Fraction
    family: str | None
    availability: Availability
    lay_out: Callable[["ShopOven"], Timeline[Fraction]] = field(repr=False)

    @cached_property
    def timeline(self) -> Timeline[Fraction]:
        return self.lay_out(self)

    @property
    def capacity(self) -> Fraction | None:
        """The limit on sizes, by which charts and lists say how full a batch is."""
        return self.limits[0]

    @cached_property
    def limited(self) -> list[tuple[fields.Capacity, Fraction]]:
        """Each capacity that this oven limits, with its limit."""
        pairs = zip(fields.CAPACITIES, self.limits, strict=True)
        return [(capacity, most) for capacity, most in pairs if most]

    def takes(self, job: Job) -> bool:
        """Return whether this oven may run the job, and has room for it alone."""
        allowed = job.ovens is None or self.name in job.ovens
        if job.max_time is not None and job.oven_times:
            allowed = allowed and job.time_in(self.name) <= job.max_time
        for (amount, _), most in self.limited:
            if getattr(job, amount) > most:
                return False
        return allowed


def loading_faults(oven: ShopOven, jobs: Sequence[Job]) -> Iterator[str]:
    """Yield each rule that keeps these jobs from being one batch, as the rest of a sentence."""
    for (amount, limit), most in oven.limited:
        if (load := total(getattr(job, amount) for job in jobs)) > most:
            yield f"holds {shown(load)}, more than the {limit.replace('_', ' ')} of {spelled(most)}"
    if len(families := {job.family for job in jobs}) > 1:
        yield f"mixes the families {listed(sorted(f or '(none)' for f in families))}"
    if barred := [job.name for job in jobs if job.ovens and oven.name not in job.ovens]:
        yield f"holds {listed(map(quoted, barred))}, which this oven may not run"
    if limits := [(job.max_time, job.name) for job in jobs if job.max_time is not None]:
        (most, name), longest = min(limits), max(jobs, key=lambda job: job.time_in(oven.name))
        if (length := longest.time_in(oven.name)) > most:
            yield (
                f"holds {quoted(name)}, whose longest time is {shown(most)}, "
                f"with {quoted(longest.name)}, which takes {shown(length)}"
            )
