"""The rules of one batch: what fits, when it runs, and what it costs the oven.

Every search calls these functions, as plain Python or compiled. The exact evaluator states the same
rules apart from them, and a test holds the two to each other. A *load* is any record with the
fields of `shop.LOAD`, such as a job or a batch.
"""

from math import inf
from typing import Any, NamedTuple

from pbsched.solvers.jitable import jitable
from pbsched.solvers.kernel.records import Record
from pbsched.solvers.kernel.routes import MASK_BITS
from pbsched.solvers.kernel.shop import Shop


class _NoLoad(NamedTuple):
    length: float = -inf
    release: int = 0
    size: int = 0
    space: int = 0
    family: int = -1
    rank: int = 0
    max_rank: int = 1 << 60
    ovens: int = -1


NO_LOAD = _NoLoad()  # No jobs at all. As the `other` load below, it changes nothing.


@jitable
def merge(into: Record, one: Record, other: Record) -> None:
    """Make `into` the load of two loads together. It may be `one` itself."""
    into.family, into.kind = one.family, one.kind
    into.length, into.release = max(one.length, other.length), max(one.release, other.release)
    into.rank, into.max_rank = max(one.rank, other.rank), min(one.max_rank, other.max_rank)
    into.size, into.space = one.size + other.size, one.space + other.space
    into.ovens = one.ovens & other.ovens


@jitable
def may_share(oven: int, one: Record, other: Record) -> bool:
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
def overfill(shop: Shop, oven: int, load: Record, more: Record, less: Record) -> float:
    """Return by what share a load, with `more` put in and `less` taken out, passes a capacity.

    The share is 0 or below if there is room.
    """
    capacity, room = shop.ovens[oven].capacity, shop.ovens[oven].space_capacity
    share = float((load.size + more.size - less.size - capacity) / capacity)
    if room:
        share = max(share, float((load.space + more.space - less.space - room) / room))
    return share


@jitable
def fits(shop: Shop, oven: int, one: Record, other: Record) -> bool:
    """Return whether two loads, each of which is a valid batch, keep every rule as one batch."""
    return may_share(oven, one, other) and overfill(shop, oven, one, other, NO_LOAD) <= 0


@jitable
def joins_freely(shop: Shop, batch: Record, load: Record) -> bool:
    """Return whether a load fits into a timed batch, and changes neither its start nor its end."""
    return (
        load.length <= batch.length
        and fits(shop, batch.oven, batch, load)
        and load.release <= batch.start + batch.start * shop.rounding
    )


@jitable
def time_batch(
    shop: Shop, oven: int, load: Record, free: Any, last_kind: int, window: int, margin: Any
) -> tuple[Any, Any, int]:
    """Return the start, end and window of a batch. It ends at infinity if it fits nowhere.

    The batch before it, of `last_kind`, left the oven `free` and ran in that `window`.
    """
    setup = shop.setup_time[shop.ovens[oven].setups + last_kind][load.kind]
    ready = max(free + setup, load.release)
    return fit_with_margin(shop, oven, window, ready, setup, load.length, margin)


@jitable
def oven_cost(shop: Shop, oven: int, load: Record, last_kind: int, duration: Any) -> Any:
    """Return what a batch that is planned for this long costs beside its jobs."""
    own = shop.ovens[oven]
    running = own.running * (duration - own.allowance)
    return shop.setup_cost[own.setups + last_kind][load.kind] + running


@jitable
def fit_with_margin(
    shop: Shop, oven: int, window: int, ready: Any, setup: Any, length: Any, margin: Any
) -> tuple[Any, Any, int]:
    """Return `first_fit` for a batch that must also fit its window if it starts `margin` later."""
    start, end, window = first_fit(shop, oven, window, ready + margin, setup + margin, length)
    return start - margin, end - margin, window


def first_fit(
    shop: Shop, oven: int, window: int, ready: Any, setup: Any, length: Any
) -> tuple[Any, Any, int]:
    """Look up the first window that takes a batch. `arrays` has the forms for floats."""
    start, end = shop.machine[oven].run(ready, length, setup)
    return start, end, window


def ageing(shop: Shop, since: Any) -> Any:
    """Return how much shorter a job is for ageing from this time, and not from time 0."""
    return shop.machine[0].stretch(since) - since
