"""Splits an order that is too large for its ovens into full lots and a remainder.

Each lot is a job, or a job for each step, with the lot's number in its name. So WO-7 becomes WO-7#1
and WO-7#2, and its step WO-7/10 becomes WO-7#1/10 and WO-7#2/10. A "whole" job is one as it was
before the split, and a "share" is a fraction of it.
"""

import re
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from operator import attrgetter
from typing import Any, NamedTuple

from pbsched.errors import InputError, listed, quoted
from pbsched.model import Instance, Job, ShopOven
from pbsched.model.fields import AMOUNTS, LIMITS, MAX_JOBS, MAX_LINKS, ONE, ZERO
from pbsched.model.jobs import order_of
from pbsched.model.orders import Orders, circle

# The lot's number in a name: the #2 of WO-7#2 or WO-7#2/10, or the #2#1 of a lot split again.
_LOT = re.compile(r"(?:#\d{1,9})+(?=/[^/]*$|$)")
# The fields in which a lot differs from its whole job.
_OF_A_LOT = ("name", "order", "after", *AMOUNTS, "details")
_OF_THE_SHOP = (*LIMITS, "ovens")
_BESIDE_SIZE = [name for name in AMOUNTS if name != "size"]  # Such as baskets.


class Pieces(NamedTuple):
    """How many pieces a job has, and the `header` of the detail that says so, if one does."""

    amount: int
    header: str = ""


class _Cut(NamedTuple):
    """The `steps` that are split together, by name, into so many `lots`.

    Each lot but the last has this `share` of every step, and the last has the rest.
    """

    steps: dict[str, Job]
    share: Fraction
    lots: int


def whole_name(name: str) -> str:
    """Return the name that a lot's job had before its order was split."""
    return _LOT.sub("", name)


def lot_of(job: Job) -> tuple[str | None, str]:
    """Return what the steps of one lot have in common: the order, and a number such as "#2"."""
    return job.order, "".join(_LOT.findall(job.name))


def shop_of(arguments: Mapping[str, Any]) -> Sequence[ShopOven]:
    """Return the ovens of these arguments of `Instance`, whose jobs may not fit them yet.

    There are none if they have faults of their own, which are for the scenario to name.
    """
    given = {key: arguments[key] for key in _OF_THE_SHOP if key in arguments}
    try:
        return Instance([Job("any", 0, size=0)], **given).shop
    except InputError:
        return ()


def split(
    jobs: Sequence[Job],
    shop: Sequence[ShopOven],
    begun: Container[str] = (),
    pieces: Mapping[str, Pieces] = {},
) -> dict[str, list[Job]]:
    """Return what each job that changes becomes, by its name. What has `begun` is never split.

    A step of another order that follows a split one then follows all of its lots. The lots are
    counted before any is made, and it is an InputError if they would pass a limit.
    """
    if not any(any(oven.limits) for oven in shop):
        return {}
    large = {job.name: most for job in jobs if (most := _most_at_once(job, shop)) < 1}
    cuts: list[_Cut] = []
    for chain in _chains(jobs) if large else ():
        # A lot goes through all the steps, so the tightest step decides. It has whole pieces.
        share = min(large.get(job.name, ONE) for job in chain)
        count = next((pieces[job.name].amount for job in chain if job.name in pieces), 0)
        share = Fraction(floor(share * count), count) if count else share
        if 0 < share < 1 and not any(job.name in begun for job in chain):
            cuts.append(_Cut({job.name: job for job in chain}, share, ceil(1 / share)))
    if not cuts:
        return {}
    _check_limits(jobs, cuts)
    found: dict[str, list[Job]] = {}
    for steps, share, lots in cuts:
        shares = [*[share] * (lots - 1), 1 - share * (lots - 1)]
        for name, job in steps.items():
            found[name] = [
                _lot(job, steps, *each, pieces.get(name)) for each in enumerate(shares, 1)
            ]
    # Where sizes are not in use, each lot keeps the default of 1, and not a fraction of it.
    if not any(oven.capacity for oven in shop) and all(job.size == 1 for job in jobs):
        found = {name: [replace(lot, size=ONE) for lot in own] for name, own in found.items()}
    names = {name: [lot.name for lot in lots] for name, lots in found.items()}
    for job in jobs:
        if not names.keys().isdisjoint(job.after):
            found[job.name] = [
                replace(lot, after=tuple(n for name in lot.after for n in names.get(name, [name])))
                for lot in found.get(job.name, [job])
            ]
    return found


def _check_limits(jobs: Sequence[Job], cuts: Sequence[_Cut]) -> None:
    """Refuse cuts that would make too many jobs, or too many links from one lot to another."""
    cut_of = {name: cut for cut in cuts for name in cut.steps}
    total = links = 0
    for job in jobs:
        own = cut_of.get(job.name)
        ahead = (cut for name in job.after if (cut := cut_of.get(name)) and cut is not own)
        total += (lots := own.lots if own else 1)
        links += lots * sum(cut.lots for cut in ahead)
    for count, limit, what in (total, MAX_JOBS, "jobs"), (links, MAX_LINKS, "links between orders"):
        if count > limit:
            most = max(cuts, key=attrgetter("lots"))
            first = next(iter(most.steps.values()))
            raise InputError(
                f"Some work is too large for its ovens, and splitting it would make {count:,} "
                f"{what}. The limit is {limit:,}. {quoted(order_of(first))} alone needs "
                f"{most.lots:,} lots, so check the sizes and the capacities."
            )


def as_before(jobs: Sequence[Job], known: Sequence[Job], notes: list[str]) -> dict[str, list[Job]]:
    """Return the lots of each whole job that the `known` jobs have split, by its name.

    Those lots may have begun, so they keep their sizes. What a job has grown by is one lot more.
    """
    old = defaultdict(list)
    for lot in known:
        if lot.order and whole_name(lot.name) != lot.name:
            old[whole_name(lot.name)].append(lot)
    found: dict[str, list[Job]] = {}
    steps = {job.name: job for job in jobs if job.name in old}
    for job in steps.values():
        own = old[job.name]
        found[job.name] = [replace(job, **{k: getattr(lot, k) for k in _OF_A_LOT}) for lot in own]
        # A size of 1 is only the default, so another amount then tells how much the job has grown.
        others = (name for name in _BESIDE_SIZE if job.size == 1 and getattr(job, name))
        amount = attrgetter(next(others, "size"))
        if (more := amount(job) - sum(map(amount, own))) > 0:
            number = 1 + max(int(_LOT.findall(lot.name)[-1].split("#")[1]) for lot in own)
            lot = _lot(job, steps, number, more / amount(job), None)
            found[job.name].append(replace(lot, order=own[0].order))
        elif more and job.size != 1:  # Baskets are rounded up, and so may add up to more.
            notes.append(f"{job.name} is smaller now than its lots that have begun.")
    return found


def numbered_on(lots: Mapping[str, list[Job]]) -> dict[str, list[Job]]:
    """Return the `lots`, with the parts of a lot that was split again numbered on.

    For example, C#2#1 and C#2#2 become C#2 and C#3.
    """
    names = {
        lot.name: _LOT.sub(f"#{int(number[0].rpartition('#')[2]) + k}", name)
        for name, own in lots.items()
        if len(own) > 1 and (number := _LOT.search(name))
        for k, lot in enumerate(own)
    }

    def renamed(lot: Job) -> Job:
        after = tuple(names.get(name, name) for name in lot.after)
        return replace(lot, name=names.get(lot.name, lot.name), after=after)

    return {name: [*map(renamed, own)] for name, own in lots.items()}


def joined(jobs: Sequence[Job], lots: Mapping[str, list[Job]]) -> list[Job]:
    """Return the jobs with their `lots` in their place, and each lot's steps together."""
    # Lots sort by the place of their order's first changed job, then by lot, and then by step.
    first: dict[str, int] = {}
    placed: dict[tuple[int, int, int], Job] = {}
    for position, job in enumerate(jobs):
        for number, lot in enumerate(lots.get(job.name, [job])):
            is_lot = job.name in lots and lot.order
            start = first.setdefault(lot.order or "", position) if is_lot else position
            placed[start, number, position] = lot
    return [placed[key] for key in sorted(placed)]


def orders_split(lots: Mapping[str, list[Job]]) -> str:
    """Return in words which orders become how many lots, as in "'WO-7' into 3 lots"."""
    counts = {own[0].order: len(own) for own in lots.values() if len(own) > 1}
    return listed((f"{quoted(order)} into {count} lots" for order, count in counts.items()), 5)


def _most_at_once(job: Job, shop: Sequence[ShopOven]) -> Fraction:
    """Return the greatest share of a job that one of its ovens has room for.

    It is 1 if the job fits, and also if no oven may run it, as splitting would not help then.
    """
    shares = []
    for oven in shop:
        if oven.takes(job):
            return ONE
        nothing: dict[str, Any] = dict.fromkeys(AMOUNTS, ZERO)
        if oven.takes(replace(job, **nothing)):
            limits = zip(oven.limits, job.amounts, strict=True)
            shares.append(min(limit / amount for limit, amount in limits if limit and amount))
    return max(shares, default=ONE)


def _chains(jobs: Sequence[Job]) -> list[list[Job]]:
    """Return the groups of jobs that are linked steps of one order, even in a faulty scenario."""
    known = {job.name: job for job in jobs}

    def inside(job: Job) -> tuple[str, ...]:
        return tuple(
            n for n in job.after if n in known and job.order and known[n].order == job.order
        )

    apart = [replace(job, after=inside(job)) if job.after else job for job in jobs]
    if any(circle(apart)):  # Such steps have no sequence, and the scenario will name them.
        return []
    return [[known[job.name] for job in chain] for chain in Orders(apart).chains]


def _lot(
    job: Job, steps: Container[str], number: int, share: Fraction, pieces: Pieces | None
) -> Job:
    """Return this share of a job, which follows the same lot of its fellow `steps`."""

    def name(whole: str) -> str:
        stem, slash, step = whole.rpartition("/")
        is_step = slash and job.order and stem.startswith(job.order)
        return f"{stem}#{number}/{step}" if is_step else f"{whole}#{number}"

    count = {pieces.header: str(pieces.amount * share)} if pieces and pieces.header else {}
    changes: dict[str, Any] = {
        "after": tuple(name(each) if each in steps else each for each in job.after),
        "details": {**job.details, **count},
        "size": job.size * share,
    }
    for field in _BESIDE_SIZE:  # A lot of whole baskets has whole baskets too.
        amount = getattr(job, field)
        changes[field] = ceil(amount * share) if amount.denominator == 1 else amount * share
    return replace(job, name=name(job.name), order=order_of(job), **changes)
