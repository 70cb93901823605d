"""Brute force for orders with steps: every plan, timed by the rules as the manual words them."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import inf

from pbsched import Oven
from tests import brute

GIVEN_UP = 1500  # No small test holds a batch back for this long and still finds a schedule.


def setup(instance, oven, last, family):
    own = [row for row in instance.setups if oven and row.oven == oven]
    for rows in (own, [row for row in instance.setups if row.oven is None]):
        exact = [row for row in rows if (row.from_, row.to) == (last, family)]
        for row in exact + [r for r in rows if r.from_ is None and last != family == r.to]:
            return row.time, row.cost
    return 0, 0


class Shop:
    def __init__(self, instance):
        self.instance, self.ovens = instance, {o.name: o for o in instance.ovens}
        self.ovens = self.ovens or {None: Oven("lone")}
        self.stops = {name: brute.stops(instance, name) for name in self.ovens}
        self.locks = {name: lock for lock in instance.locked for name in lock.jobs}
        self.ran = {name for name, lock in self.locks.items() if lock.end is not None}
        self.run = cache(self.run)

    def takes(self, name, batch):
        instance, oven = self.instance, self.ovens[name]
        longest = max(job.oven_times.get(name, job.base_time) for job in batch)
        return (
            len({job.family for job in batch}) == 1
            and sum(j.size for j in batch) <= (oven.capacity or instance.capacity or inf)
            and sum(j.space for j in batch)
            <= (oven.space_capacity or instance.space_capacity or inf)
            and all(not job.ovens or name in job.ovens for job in batch)
            and all(job.max_time is None or job.max_time >= longest for job in batch)
        )

    def run(self, name, ready, before, lengths, margin):
        """The start and end of a batch, given each job's base time and when it begins to age."""
        instance, every = self.instance, self.stops[name]
        for start in [
            ready,
            *sorted({b + before for _, b, _ in every if ready < b + before < inf}),
        ]:
            if any(a <= start + margin and start - before < b for a, b, _ in every):
                continue
            limit = min((a for a, _, k in every if a > start and k != "unattended"), default=inf)
            reset = max((b for _, b, k in every if k == "service" and b <= start), default=0)
            ages = instance.rate_from == "release"
            end = start + max(
                t + instance.rate * (start - (s if ages else reset)) for t, s in lengths
            )
            end += instance.allowance
            if end + margin <= min(limit, inf if instance.horizon is None else instance.horizon):
                return start, end
        return None

    def limited_by(self, batch):
        return {name for job in batch if job.max_wait is not None for name in job.after}

    def longest(self, job, earlier):
        """The longest wait that a plan may give."""
        less = self.instance.allowance * (earlier not in self.ran)
        less += self.instance.margin * (earlier not in self.locks)
        return max(job.max_wait - less, (job.max_wait + job.min_wait) / 2)

    def once(self, plan, held):
        """Each job's start and end, and the ovens' costs, with no batch before its `held` time."""
        instance, times, cost, left = self.instance, {}, 0, {n: [*row] for n, row in plan.items()}
        state = {name: (0, oven.family) for name, oven in self.ovens.items()}
        while any(left.values()):
            able = (
                name
                for name, row in left.items()
                if row and all(n in times or j.name in self.ran for j in row[0] for n in j.after)
            )
            if (name := next(able, False)) is False:
                return None
            batch, (free, last), oven = left[name].pop(0), state[name], self.ovens[name]
            lock, (before, price) = (
                self.locks.get(batch[0].name),
                setup(instance, name, last, batch[0].family),
            )
            if batch[0].name in self.ran:
                timed = lock.start, lock.end
            else:
                free = free if lock else max(free, instance.start, oven.start)
                since = [max([j.release, *(times[n][1] for n in j.after)]) for j in batch]
                waits = (times[n][1] + job.min_wait for job in batch for n in job.after)
                least = held.get(batch[0].name, 0), lock.start if lock else 0
                bases = (job.oven_times.get(name, job.base_time) for job in batch)
                lengths = (*zip(bases, since, strict=True),)
                ready, after = max(free + before, *since, *waits, *least), self.limited_by(batch)
                margin = instance.margin if after - self.locks.keys() else 0
                timed = self.run(name, ready, before, lengths, margin)
            if timed is None:
                return None
            running = instance.running_cost if oven.running_cost is None else oven.running_cost
            cost += price + running * (timed[1] - timed[0])
            cost -= running * instance.allowance * (batch[0].name not in self.ran)
            times |= dict.fromkeys((job.name for job in batch), timed)
            state[name] = timed[1], batch[0].family
        return times, cost

    def timed(self, plan):
        """The overwait and the `Ends` of a plan, or None if it has no schedule."""
        held, first = {}, {j.name: b[0].name for row in plan.values() for b in row for j in b}
        limited = [
            j for j in self.instance.jobs if j.max_wait is not None and j.name not in self.ran
        ]
        while (found := self.once(plan, held)) and max(held.values(), default=0) < GIVEN_UP:
            times, cost = found
            excesses = [
                (name, excess)
                for job in limited
                for name in job.after
                if (excess := times[job.name][0] - times[name][1] - self.longest(job, name)) > 0
            ]
            if all(name in self.ran for name, _ in excesses):
                ends = brute.Ends({name: end for name, (_, end) in times.items()})
                ends.extra = cost
                return sum(excess for _, excess in excesses), ends
            for name, excess in excesses:
                if name not in self.ran:
                    held[first[name]] = max(held.get(first[name], 0), times[name][0] + excess)
        return None

    def plans(self):
        instance = self.instance
        jobs = [job for job in instance.jobs if job.name not in self.locks]

        def ways(name, share):
            own = [lock for lock in instance.locked if lock.oven in (None, name)]
            own.sort(key=lambda lock: (1,) if lock.end is None else (0, lock.start, lock.end))
            first = [[instance.by_name[n] for n in lock.jobs] for lock in own]
            rests = (r for r in brute.sequences(share) if all(self.takes(name, b) for b in r))
            return [first + rest for rest in rests]

        for homes in product(self.ovens, repeat=len(jobs)):
            shares = ([j for j, h in zip(jobs, homes, strict=True) if h == n] for n in self.ovens)
            for rows in product(*map(ways, self.ovens, shares)):
                yield dict(zip(self.ovens, rows, strict=True))


class _Orders:
    """An instance as `brute.value` reads it, with one job for each order."""

    def __init__(self, instance):
        self.jobs = [*{job.order or (job.name,): job for job in instance.jobs}.values()]
        self.cost_curve = instance.cost_curve


def value(instance, objective, ends):
    orders, last = _Orders(instance), brute.Ends()
    for job in orders.jobs:
        same = (j for j in instance.jobs if j is job or (job.order and j.order == job.order))
        last[job.name] = max(ends[each.name] for each in same)
    last.extra = ends.extra
    return brute.value(orders, objective, last)


def outcomes(instance):
    """The overwait and the ends of each plan that has a schedule and keeps the firm dates."""
    shop = Shop(instance)
    firm = [job for job in instance.jobs if job.firm and job.name not in shop.ran]
    timed = filter(None, map(shop.timed, shop.plans()))
    return [(over, ends) for over, ends in timed if all(ends[j.name] <= j.due for j in firm)]


def scores(instance, objective, among):
    """Each distinct overwait, value and makespan, the best first."""
    return sorted({(Fraction(o), value(instance, objective, e), max(e.values())) for o, e in among})
