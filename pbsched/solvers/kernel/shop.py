"""A `Shop` is an instance as tables of numbers, which is all that the kernel knows of it.

Here the tables are lists of exact whole numbers. `arrays` copies them into arrays of floats for
compiled code. Both are read in the same way, as in `shop.jobs[k].length`.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from pbsched.model.fields import AMOUNTS
from pbsched.solvers import rules
from pbsched.solvers.kernel.routes import MASK_BITS, Routes, needs_routes, routes_of
from pbsched.solvers.kernel.ticks import Ticks, common_unit, scaled
from pbsched.solvers.records import DIMENSIONS, NONE, SIZE, Record, Table, Vector, as_table


class Load(Record):
    """A load is what a set of jobs asks of an oven. A job is a load, and so is a batch.

    In a shop with `Routes`, a load tells only what no oven can run, and the timing tells the rest.

    A batch's load has the greatest `rank` of its jobs and their least `max_rank`. It keeps every
    job's `max_time` if the first is no greater than the second. Ranks are whole numbers, so that
    test is exact in compiled code too.
    """

    length: float  # How long it would take at time 0, with the allowance.
    release: float
    amounts: Vector  # What it takes of each capacity.
    family: int
    kind: int  # The family as set-ups see it: those that no set-up names are all kind 0.
    rank: int  # The place of its base time among all base times and longest times.
    max_rank: int  # The place of its longest time among them.
    ovens: int  # A bit mask of the ovens that may run it.


class JobLoad(Load):
    """This is the load of one job."""

    base: float  # Its base time, with the allowance.
    firm: float  # Its firm due date, or infinity.


class OvenData(Record):
    """This is what the kernel knows of an oven.

    In compiled code its windows run from `first_window` to `last_window`, which never opens. A
    search may open that one for overtime, which it counts from `closes`.
    """

    start: float
    running: float  # The cost of each unit of time that it runs, other than the allowance.
    closes: float
    allowance: float
    # Its limit in each capacity, or 0 if all the jobs together would fit. The limit on sizes is
    # never 0: in that case it is the sum of all sizes.
    limits: Vector
    kind: int  # What it ran last.
    setups: int  # Where its rows begin in the tables of set-ups.
    first_window: int
    last_window: int


class Shop(NamedTuple):
    """A shop holds the tables of an instance's jobs, ovens, set-ups and costs.

    The jobs are in the order of `Ticks`, and a set-up is at `[oven.setups + kind before][kind]`.

    In exact numbers, `machine` is each oven's `Timeline` and `costs` is the `Ticks`. In floats they
    are a `Machine` and `Costs`, and two times count as equal within the share `rounding`.
    """

    jobs: Table[JobLoad]
    ovens: Table[OvenData]
    machine: Any
    setup_time: Any
    setup_cost: Any
    costs: Any
    is_sum: bool
    rounding: float
    routes: Routes | None


def exact_shop(ticks: Ticks, *, with_routes: bool = False) -> Shop:
    """Return the instance's tables in ticks, for the kernel to run on as plain Python.

    It has routes if it needs them, or if they are asked for.
    """
    instance, listed = ticks.instance, ticks.jobs
    amounts, limits = zip(*(_in_whole_units(ticks, k) for k in range(DIMENSIONS)), strict=True)
    times = {t for job in listed for t in (job.base_time, *job.oven_times.values())}
    times |= {job.max_time for job in listed if job.max_time is not None}
    # None stands for no `max_time`, and so has the highest rank.
    rank = _numbered([*sorted(times), None])
    routes = routes_of(ticks, rank) if with_routes or needs_routes(instance) else None
    family = _numbered(job.family for job in listed)
    used = {*family, *(oven.family for oven in instance.shop)}
    named = instance.setup_table.families if rules.has_setups(instance) else []
    kind = _numbered([None, *(each for each in named if each in used)])
    allowance = ticks.of(instance.allowance)
    jobs = [
        JobLoad(
            length=ticks.bases[k],
            release=max(ticks.releases[k], 0),
            base=ticks.of(job.base_time) + allowance,
            firm=ticks.firm[k],
            amounts=vector,
            family=family[job.family],
            kind=kind.get(job.family, 0),
            rank=min(routes.ranks[k]) if routes else rank[job.base_time],
            max_rank=rank[job.max_time],
            ovens=sum({1 << oven % MASK_BITS for oven in instance.takers(job)}),
        )
        for k, (job, vector) in enumerate(zip(listed, zip(*amounts, strict=True), strict=True))
    ]
    # An oven with set-ups of its own has its own block of rows, which begins at its `setups`.
    table = instance.setup_table
    names = [oven.name if named and oven.name in table.ovens else None for oven in instance.shop]
    block = _numbered(names)
    ovens = [
        OvenData(
            start=ticks.starts[k],
            running=ticks.oven_cost(oven.running_cost / ticks.unit),
            closes=0,
            allowance=allowance,
            limits=tuple(by_oven[k] for by_oven in limits),
            kind=kind.get(oven.family, 0),
            setups=block[names[k]] * len(kind),
            first_window=0,
            last_window=NONE,
        )
        for k, oven in enumerate(instance.shop)
    ]
    setups = [[table.between(a, b, name) for b in kind] for name in block for a in kind]
    spans = [[ticks.of(setup.time) for setup in row] for row in setups]
    costs = [[ticks.oven_cost(setup.cost) if setup.cost else 0 for setup in row] for row in setups]
    for name in instance.recorded:  # What has run breaks no rule of loading.
        job, first = (jobs[ticks.number[each]] for each in (name, instance.lock_of[name].jobs[0]))
        job.amounts, job.rank, job.ovens = (0,) * DIMENSIONS, 0, (1 << MASK_BITS) - 1
        job.family, job.kind = first.family, first.kind
    tables = as_table(jobs), as_table(ovens)
    return Shop(*tables, ticks.timelines, spans, costs, ticks, ticks.objective.is_sum, 0, routes)


def _in_whole_units(ticks: Ticks, dimension: int) -> tuple[list[int], list[int]]:
    """Return the jobs' amounts and the ovens' limits of one capacity, as whole numbers.

    A limit that cannot bind is replaced, as `OvenData.limits` says.
    """
    given = [getattr(job, AMOUNTS[dimension]) for job in ticks.jobs]
    limits = [oven.limits[dimension] or Fraction(0) for oven in ticks.instance.shop]
    unit = common_unit(given + limits)
    amounts, rooms = ([scaled(each, unit) for each in listed] for listed in (given, limits))
    whole = sum(amounts)
    unlimited = max(whole, 1) if dimension == SIZE else 0
    return amounts, [room if 0 < room < whole else unlimited for room in rooms]


def _numbered(items: Iterable[Any]) -> dict[Any, int]:
    """Number the distinct items from 0, in order."""
    return {item: k for k, item in enumerate(dict.fromkeys(items))}
