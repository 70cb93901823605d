"""An instance as tables of numbers, which is all that the kernel knows of it.

Here the tables are lists of exact whole numbers. `arrays` copies them into arrays of floats for
compiled code. Both are read in the same way, as in `shop.jobs[k].size`.
"""

from collections.abc import Iterable
from fractions import Fraction
from types import SimpleNamespace
from typing import Any, NamedTuple

from pbsched.solvers import rules
from pbsched.solvers.kernel.ticks import Ticks, common_unit, scaled

Record = Any  # Named numbers that can be changed in place: a namespace, or a row of an array.
Table = Any  # A list or an array, of records or of numbers.


class Fields(NamedTuple):
    """The names in a record, with spaces between. Compiled code holds `amounts` as floats."""

    amounts: str = ""
    counts: str = ""


# A load is what a set of jobs asks of an oven. Its `length` is how long it would take at time 0.
# Base times and longest times are compared by `rank` and `max_rank`. The `kind` is the family as
# set-ups see it, and `ovens` is a bit mask of the ovens that may run it.
LOAD = Fields("length release", "size space family kind rank max_rank ovens")
JOB = LOAD._replace(amounts=f"{LOAD.amounts} base firm")
# In compiled code an oven's windows run from `first_window` to `last_window`, which never opens. A
# search may open that one for overtime, which it counts from `closes`. Its `space_capacity` is 0
# if that cannot bind.
OVEN = Fields("start running closes", "capacity space_capacity kind first_window last_window")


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


def records(fields: Fields, count: int) -> Table:
    """Return a list of records that are all zero."""
    zeros = dict.fromkeys(" ".join(fields).split(), 0)
    return [SimpleNamespace(**zeros) for _ in range(count)]


def exact_shop(ticks: Ticks) -> Shop:
    """Return the instance's tables in ticks, for the kernel to run on as plain Python."""
    instance, listed = ticks.instance, ticks.jobs
    unit = common_unit([*(job.size for job in listed), *(oven.capacity for oven in instance.shop)])
    spaces = [*(job.space for job in listed), *(oven.space_capacity for oven in instance.shop)]
    space_unit = common_unit(spaces)
    fine = common_unit(time for job in listed for time in (job.base_time, job.max_time))
    bases = [scaled(job.base_time, fine) for job in listed]
    longest = [None if job.max_time is None else scaled(job.max_time, fine) for job in listed]
    rank = _numbered([*sorted({*bases, *(time for time in longest if time is not None)}), None])
    family = _numbered(job.family for job in listed)
    used = {*family, *(oven.family for oven in instance.shop)}
    named = instance.setup_table.families if rules.has_setups(instance) else []
    kind = _numbered([None, *(each for each in named if each in used)])
    jobs = [
        SimpleNamespace(
            length=ticks.bases[k],
            release=max(ticks.releases[k], 0),
            base=scaled(job.base_time, ticks.unit),
            firm=ticks.firm[k],
            size=scaled(job.size, unit),
            space=scaled(job.space, space_unit),
            family=family[job.family],
            kind=kind.get(job.family, 0),
            rank=rank[bases[k]],
            max_rank=rank[longest[k]],
            ovens=sum(1 << i for i, oven in enumerate(instance.shop) if oven.takes(job)),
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
        oven.running = ticks.oven_cost(given.running_cost / ticks.unit)
    setups = [[instance.setup_table.between(before, after) for after in kind] for before in kind]
    times = [[scaled(setup.time, ticks.unit) for setup in row] for row in setups]
    costs = [[(setup.cost and ticks.oven_cost(setup.cost)) or 0 for setup in row] for row in setups]
    return Shop(jobs, ovens, ticks.timelines, times, costs, ticks, ticks.objective.is_sum, 0)


def _numbered(items: Iterable[Any]) -> dict[Any, int]:
    return {item: k for k, item in enumerate(dict.fromkeys(items))}
