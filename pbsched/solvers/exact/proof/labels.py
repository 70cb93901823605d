"""The labels of the exact search are kept in a hash table, by their sets of jobs.

The ovens are planned one after another. A label is a set of jobs done, the oven being planned, when
that is free, what it ran last, and the cost so far. One that is beaten in end and cost is dropped.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pbsched.solvers.jit import inline, record, record_array
from pbsched.solvers.kernel.floats import Ints
from pbsched.solvers.records import NONE, Record, Table

MOST_JOBS = 128  # A set is two words of bits, `low` and `high`.
Int16 = Annotated[int, "i2"]
Int32 = Annotated[int, "i4"]
Key = tuple[int, int, int, int]  # The two words of a set, the oven and the kind.


class Label(Record):
    """Labels take most of a solve's memory, so each field of one is as narrow as it can be."""

    end: float
    cost: float
    bound: float  # On any plan that goes on from it. It is infinite once another label beats it.
    low: int
    high: int
    oven: Int16
    kind: Int16
    parent: Int32  # The label that it extends.
    twin: Int32  # The next label with the same hash.
    next: Int32  # The next label of its layer.


class SearchState(Record):
    """This is how far a search has come. No label whose bound is above the `ceiling` is kept."""

    ceiling: float
    jobs: int
    count: int  # The labels that have been made.
    layer: int  # The layer that is being extended.
    steps: int
    width: int  # About how many labels a beam keeps in each layer, or 0 in an exact search.


class Cut(Record):
    """This is the highest bound that a beam lets into a layer, and how many labels are in it."""

    bound: float
    count: int


class Labels(NamedTuple):
    """This table holds the labels of one search.

    The labels of one oven and number of jobs done are a layer, whose number is oven·jobs + done.
    So a label never leads to an earlier layer. Complete plans are the last layer.
    """

    all: Table[Label]
    layers: Ints  # The first of each layer, linked by `next`.
    buckets: NDArray[np.int32]  # One more than the first of each hash, linked by `twin`.
    state: SearchState
    cuts: Table[Cut]  # By layer.


def empty_labels(jobs: int, ovens: int, room: int) -> Labels:
    """Return a table with room for this many labels."""
    layers, buckets = np.full(ovens * jobs + 1, NONE), np.zeros(1 << room.bit_length(), np.int32)
    cuts = record_array(Cut, len(layers))
    cuts["bound"] = np.inf
    state = record(SearchState)
    state.jobs = jobs
    return Labels(record_array(Label, room), layers, buckets, state, cuts)


@inline
def oven_and_kind(label: Label) -> tuple[int, int]:
    """Return these two fields as full integers, so that no function is compiled for two widths."""
    return int(np.int64(label.oven)), int(np.int64(label.kind))


@inline
def holds(low: int, high: int, job: int) -> bool:
    """Return whether the job is in the set of these two words."""
    return (low >> job if job < 64 else high >> job - 64) & 1 == 1


@inline
def with_job(low: int, high: int, job: int) -> tuple[int, int]:
    """Return the two words of the set with this job added."""
    return (low | 1 << job, high) if job < 64 else (low, high | 1 << job - 64)


@inline
def add(
    labels: Labels,
    key: Key,
    left: int,
    end: float,
    cost: float,
    bound: float,
    parent: int,
) -> None:
    """Add a label with so many jobs `left`, unless it is above the ceiling or another beats it.

    Those that it beats get an infinite bound. Of two labels with one key, the one that ends no
    later and costs no more wins. That needs an earlier end never to cost more afterwards. Where it
    could, the search charges the running cost on base times only.
    """
    low, high, oven, kind = key
    layer = (oven + 1) * labels.state.jobs - left if left else len(labels.layers) - 1
    if not bound <= min(labels.state.ceiling, labels.cuts[layer].bound):
        return
    labels.cuts[layer].count += 1
    # Hash the key. The large odd factors only spread its bits.
    mixed = np.uint64(low) ^ np.uint64(high + 977 * oven + 31 * kind) * np.uint64(
        0xC2B2AE3D27D4EB4F
    )
    mixed = (mixed ^ mixed >> np.uint64(31)) * np.uint64(0x9E3779B97F4A7C15)
    bucket = np.int64(mixed >> np.uint64(34)) & len(labels.buckets) - 1
    number, before = labels.buckets[bucket] - 1, NONE
    labels.state.steps += 12
    while number != NONE:
        other = labels.all[number]
        labels.state.steps += 4
        same = other.low == low and other.high == high and other.oven == oven and other.kind == kind
        if same and other.end <= end and other.cost <= cost:
            return
        if same and end <= other.end and cost <= other.cost:
            other.bound = np.inf
            if before == NONE:
                labels.buckets[bucket] = other.twin + 1
            else:
                labels.all[before].twin = other.twin
        else:
            before = number
        number = other.twin
    number, labels.state.count = labels.state.count, labels.state.count + 1
    new = labels.all[number]
    new.low, new.high, new.oven, new.kind, new.parent = low, high, oven, kind, parent
    new.end, new.cost, new.bound = end, cost, bound
    new.twin, labels.buckets[bucket] = labels.buckets[bucket] - 1, number + 1
    new.next, labels.layers[layer] = labels.layers[layer], number


@inline
def thin(labels: Labels, layer: int, width: int) -> None:
    """Keep about this many of the layer's labels, those with the least bounds."""
    cut, low, high, number = labels.cuts[layer], np.inf, -np.inf, labels.layers[layer]
    while number != NONE:
        label = labels.all[number]
        if label.bound < np.inf:
            low, high = min(low, label.bound), max(high, label.bound)
        number = label.next
    # Bisect for a bound, `high`, that about `width` labels are within.
    for _ in range(8 if low < high else 0):
        middle, below, number = (low + high) / 2, 0, labels.layers[layer]
        while number != NONE:
            below, number = below + (labels.all[number].bound <= middle), labels.all[number].next
        low, high = (low, middle) if below >= width else (middle, high)
    labels.state.steps += 5 * cut.count
    number, labels.layers[layer], cut.count = labels.layers[layer], NONE, 0
    while number != NONE:
        label = labels.all[number]
        following = label.next
        if label.bound <= high and cut.count < width + width // 2:
            label.next, labels.layers[layer] = labels.layers[layer], number
            cut.count += 1
        number = following
    if cut.count >= width:
        cut.bound = high
