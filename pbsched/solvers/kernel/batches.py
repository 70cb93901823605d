"""The rules of one batch: what fits, when it runs, and what it costs the oven.

Every search calls these functions, as plain Python or compiled. The exact evaluator states the same
rules apart from them, and a test holds the two to each other. A *load* is a job, a batch or any
other `shop.Load`.
"""

from math import inf
from operator import add
from typing import NamedTuple, cast

from pbsched.solvers.jitable import jitable
from pbsched.solvers.kernel.routes import MASK_BITS
from pbsched.solvers.kernel.shop import Load, Shop
from pbsched.solvers.records import DIMENSIONS


class PlacedLoad(Load):
    """This is a load that has its place in an oven."""

    start: float
    oven: int


class _NoLoad(NamedTuple):
    length: float = -inf
    release: int = 0
    amounts: tuple[int, ...] = (0,) * DIMENSIONS
    family: int = -1
    rank: int = 0
    # Above every real rank, and below `routes.BARRED`.
    max_rank: int = 1 << 60
    ovens: int = -1  # Every bit is set.


NO_LOAD = cast(Load, _NoLoad())  # No jobs at all. As the `other` load below, it changes nothing.


@jitable
def merge(into: Load, one: Load, other: Load) -> None:
    """Make `into` the load of two loads together. It may be `one` itself."""
    into.family, into.kind = one.family, one.kind
    into.length, into.release = max(one.length, other.length), max(one.release, other.release)
    into.rank, into.max_rank = max(one.rank, other.rank), min(one.max_rank, other.max_rank)
    into.ovens = one.ovens & other.ovens
    add_amounts(into, one, other)


def add_amounts(into: Load, one: Load, other: Load) -> None:
    """Give `into` the sum of two loads' amounts. `arrays` has the compiled form."""
    into.amounts = (*map(add, one.amounts, other.amounts),)


@jitable
def may_share(oven: int, one: Load, other: Load) -> bool:
    """Return whether two loads may be one batch in this oven, whatever room they need.

    Given one load twice, it returns whether the oven may run that load.
    """
    return bool(
        (one.family == other.family or other.family < 0)
        and (one.ovens & other.ovens) >> (oven & MASK_BITS - 1) & 1
        and one.rank <= other.max_rank
        and other.rank <= one.max_rank
    )


@jitable
def overfill(shop: Shop, oven: int, load: Load, more: Load, less: Load) -> float:
    """Return by what share a load, with `more` put in and `less` taken out, passes a capacity.

    The share is 0 or below if there is room.
    """
    limits, share = shop.ovens[oven].limits, -inf
    for k in range(DIMENSIONS):
        if limits[k]:
            excess = (load.amounts[k] + more.amounts[k] - less.amounts[k] - limits[k]) / limits[k]
            share = excess if excess > share else share
    return share


@jitable
def fits(shop: Shop, oven: int, one: Load, other: Load) -> bool:
    """Return whether two loads, each of which is a valid batch, keep every rule as one batch."""
    return may_share(oven, one, other) and overfill(shop, oven, one, other, NO_LOAD) <= 0


@jitable
def joins_freely(shop: Shop, batch: PlacedLoad, load: Load) -> bool:
    """Return whether a load fits into a timed batch, and changes neither its start nor its end."""
    return (
        load.length <= batch.length
        and fits(shop, batch.oven, batch, load)
        and load.release <= batch.start + batch.start * shop.rounding
    )


@jitable
def time_batch(
    shop: Shop, oven: int, load: Load, free: float, last_kind: int, window: int, margin: float
) -> tuple[float, float, int]:
    """Return the start, end and window of a batch. It ends at infinity if it fits nowhere.

    The batch before it, of `last_kind`, left the oven `free` and ran in that `window`.

    The batch must also fit its window if it starts `margin` later.
    """
    setup = shop.setup_time[shop.ovens[oven].setups + last_kind][load.kind]
    ready = max(free + setup, load.release)
    return fit_with_margin(shop, oven, window, ready, setup, load.length, margin)


@jitable
def oven_cost(shop: Shop, oven: int, load: Load, last_kind: int, duration: float) -> float:
    """Return what a batch that is planned for this long costs beside its jobs."""
    own = shop.ovens[oven]
    running = own.running * (duration - own.allowance)
    setup: float = shop.setup_cost[own.setups + last_kind][load.kind]
    return setup + running


@jitable
def fit_with_margin(
    shop: Shop, oven: int, window: int, ready: float, setup: float, length: float, margin: float
) -> tuple[float, float, int]:
    """Return `first_fit` for a batch that must also fit its window if it starts `margin` later."""
    start, end, window = first_fit(shop, oven, window, ready + margin, setup + margin, length)
    return start - margin, end - margin, window


def first_fit(
    shop: Shop, oven: int, window: int, ready: float, setup: float, length: float
) -> tuple[float, float, int]:
    """Return the start, end and window of a batch in the first window that takes it.

    `arrays` has the compiled form of this and of the next function. Only that form tracks windows,
    and searches from the given one on. This one returns `window` as it came.
    """
    start, end = shop.machine[oven].run(ready, length, setup)
    return start, end, window


def ageing(shop: Shop, since: float) -> float:
    """Return how much shorter a job is if it deteriorates from this time on, and not from 0.

    That is the rate times `since`.
    """
    stretched: float = shop.machine[0].stretch(since)
    return stretched - since
