"""An instance as tables of numbers, which is all that the kernel knows of it.

Here the tables are lists of exact whole numbers. `arrays` copies them into arrays of floats for
compiled code. Both are read in the same way, as in `shop.jobs[k].size`.
"""

from collections.abc import Iterable
from fractions import Fraction
from types import SimpleNamespace
from typing import Any, NamedTuple

from pbsched.solvers import rules
from pbsched.solvers.kernel.records import Fields, Table, records
from pbsched.solvers.kernel.routes import MASK_BITS, Routes, needs_routes, routes_of
from pbsched.solvers.kernel.ticks import Ticks, common_unit, scaled

# A load is what a set of jobs asks of an oven. Its `length` is how long it would take at time 0.
# Base times and longest times are compared by `rank` and `max_rank`. The `kind` is the family as
# set-ups see it, and `ovens` is a bit mask of the ovens that may run it. With `Routes`, a load
# tells only what cannot be in any oven, and the timing has the last word.
LOAD = Fields("length release", "size space family kind rank max_rank ovens")
JOB = LOAD._replace(amounts=f"{LOAD.amounts} base firm")
# In compiled code an oven's windows run from `first_window` to `last_window`, which never opens. A
# search may open that one for overtime, which it counts from `closes`. Its `space_capacity` is 0
# if that cannot bind. Every length has the `allowance` in it, which has no running cost.
OVEN = Fields(
    "start running closes allowance", "capacity space_capacity kind setups first_window last_window"
)


class Shop(NamedTuple):
    """The jobs are in the order of `Ticks`, and set-ups are by the kinds before and after.

    In exact numbers, `machine` is each oven's `Timeline` and `costs` is the `Ticks`. In floats they
    are a `Machine` and `Costs`, and two times count as equal within the share `rounding`.
    """

    jobs: Table
    ovens: Table
    machine: Any
    setup_time: Table
    setup_cost: Table
    costs: Any
    is_sum: bool
    rounding: float
    routes: Routes | None


def exact_shop(ticks: Ticks) -> Shop:
    """Return the instance's tables in ticks, for the kernel to run on as plain Python."""
    instance, listed = ticks.instance, ticks.jobs
    unit = common_unit([*(job.size for job in listed), *(oven.capacity for oven in instance.shop)])
    spaces = [*(job.space for job in listed), *(oven.space_capacity for oven in instance.shop)]
    space_unit = common_unit(spaces)
    times = {t for job in listed for t in (job.base_time, *job.oven_times.values())}
    times |= {job.max_time for job in listed if job.max_time is not None}
    rank = _numbered([*sorted(times), None])
    routes = routes_of(ticks, rank) if needs_routes(instance) else None
    family = _numbered(job.family for job in listed)
    used = {*family, *(oven.family for oven in instance.shop)}
    named = instance.setup_table.families if rules.has_setups(instance) else []
    kind = _numbered([None, *(each for each in named if each in used)])
    allowance = scaled(instance.allowance, ticks.unit)
    jobs = [
        SimpleNamespace(
            length=ticks.bases[k],
            release=max(ticks.releases[k], 0),
            base=scaled(job.base_time, ticks.unit) + allowance,
            firm=ticks.firm[k],
            size=scaled(job.size, unit),
            space=scaled(job.space, space_unit),
            family=family[job.family],
            kind=kind.get(job.family, 0),
            rank=min(routes.ranks[k]) if routes else rank[job.base_time],
            max_rank=rank[job.max_time],
            ovens=sum({1 << oven % MASK_BITS for oven in instance.takers(job)}),
        )
        for k, job in enumerate(listed)
    ]
    ovens, everything = records(OVEN, len(instance.shop)), sum(job.size for job in jobs) or 1
    all_space = sum(job.space for job in jobs)
    for oven, given, start in zip(ovens, instance.shop, ticks.starts, strict=True):
        oven.start, oven.kind, oven.last_window = start, kind.get(given.family, 0), -1
        oven.capacity = min(scaled(given.capacity or Fraction(everything), unit), everything)
        room = scaled(given.space_capacity or Fraction(0), space_unit)
        oven.space_capacity = room if room < all_space else 0
        oven.allowance = allowance
        oven.running = ticks.oven_cost(given.running_cost / ticks.unit)
    # An oven with set-ups of its own has its own block of rows, which begins at its `setups`.
    table = instance.setup_table
    names = [oven.name if named and oven.name in table.ovens else None for oven in instance.shop]
    block = _numbered(names)
    for oven, name in zip(ovens, names, strict=True):
        oven.setups = block[name] * len(kind)
    setups = [[table.between(a, b, name) for b in kind] for name in block for a in kind]
    spans = [[scaled(setup.time, ticks.unit) for setup in row] for row in setups]
    costs = [[(setup.cost and ticks.oven_cost(setup.cost)) or 0 for setup in row] for row in setups]
    for name in instance.recorded:  # What has run breaks no rule of loading.
        job, first = (jobs[ticks.number[each]] for each in (name, instance.lock_of[name].jobs[0]))
        job.size, job.space, job.rank, job.ovens = 0, 0, 0, (1 << MASK_BITS) - 1
        job.family, job.kind = first.family, first.kind
    is_sum = ticks.objective.is_sum
    return Shop(jobs, ovens, ticks.timelines, spans, costs, ticks, is_sum, 0, routes)


def _numbered(items: Iterable[Any]) -> dict[Any, int]:
    return {item: k for k, item in enumerate(dict.fromkeys(items))}
