"""Brute force over all batch sequences, with its own arithmetic and no ordering lemma."""

from datetime import timedelta
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations, permutations, product
from math import inf
from zoneinfo import ZoneInfo

from pbsched import Oven


def sequences(jobs):
    if not jobs:
        yield []
    for size in range(1, len(jobs) + 1):
        for first in combinations(jobs, size):
            for rest in sequences([job for job in jobs if job not in first]):
                yield [first, *rest]


FAR = 3000  # Endless calendars are laid out this far, and the oven is closed from then on.
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def off_hours(instance, shifts):
    """The times outside the shifts, a day at a time. The unit is the hour."""
    origin = instance.calendar.origin.replace(tzinfo=ZoneInfo(instance.calendar.zone or "UTC"))

    def hours(day, clock):
        minutes = 60 * int(clock[:2]) + int(clock[3:])
        moment = origin.replace(hour=0, minute=0) + timedelta(days=day, minutes=minutes)
        return Fraction(int(moment.timestamp() - origin.timestamp()), 3600)

    worked = []
    for shift, day in product(shifts, range(-2, FAR // 24 + 9)):
        for run in shift.days.split(","):
            week = (DAYS * 2)[DAYS.index(run[:3]) :]
            if DAYS[(origin.weekday() + day) % 7] in week[: week.index(run[-3:]) + 1]:
                worked.append(
                    (hours(day, shift.from_), hours(day + (shift.to <= shift.from_), shift.to))
                )
    time = -FAR
    for start, end in sorted(worked):
        if start > time:
            yield time, start, instance.outside_hours
        time = max(time, end)


def stops(instance, oven):
    listed = [i for i in instance.forbidden if i.oven in (None, oven)]
    found = [
        (i.start + k * (i.every or 0), i.end + k * (i.every or 0), i.kind)
        for i in listed
        for k in range(int(FAR / i.every) + 9 if i.times == "always" else i.times)
    ]
    shifts = [s for s in instance.hours if s.oven == oven] or [
        s for s in instance.hours if not s.oven
    ]
    if shifts or any(i.times == "always" for i in listed):
        found.append((FAR, inf, "closed"))
    return sorted([*found, *(off_hours(instance, shifts) if shifts else [])])


def setup(instance, last, family):
    exact = [row for row in instance.setups if (row.from_, row.to) == (last, family)]
    general = [row for row in instance.setups if row.from_ is None and last != family == row.to]
    return next(((row.time, row.cost) for row in exact + general), (0, 0))


class Ends(dict):
    """Each job's completion by name, with what the ovens cost."""

    extra = 0


@lru_cache(maxsize=16)
def runner(instance, name):
    """A function from this oven's batches to their `Ends`, or None if it does not take them."""
    oven = next((oven for oven in instance.ovens if oven.name == name), Oven("lone"))
    capacity, every = oven.capacity or instance.capacity or inf, stops(instance, name)
    running = instance.running_cost if oven.running_cost is None else oven.running_cost
    locks = [lock for lock in instance.locked if lock.oven in (None, name)]
    opens = max(instance.start, oven.start)
    reopenings = sorted({b for _, b, _ in every if b < inf})

    @cache
    def around(start, before):
        """Whether a batch may start then, by when it must end, and the last service's end."""
        limit = min((a for a, _, kind in every if a > start and kind != "unattended"), default=inf)
        reset = max((b for _, b, kind in every if kind == "service" and b <= start), default=0)
        return not any(a <= start and start - before < b for a, b, _ in every), limit, reset

    @cache
    def run(batch, free, before):
        longest = max(job.base_time for job in batch)
        if (
            len({job.family for job in batch}) > 1
            or sum(job.size for job in batch) > capacity
            or sum(job.space for job in batch)
            > (oven.space_capacity or instance.space_capacity or inf)
            or any(job.ovens and name not in job.ovens for job in batch)
            or any(job.max_time is not None and job.max_time < longest for job in batch)
        ):
            return None
        ready = max(free + before, *(job.release for job in batch))
        for start in [ready, *(b + before for b in reopenings if b + before > ready)]:
            allowed, limit, reset = around(start, before)
            since = {j: j.release if instance.rate_from == "release" else reset for j in batch}
            end = start + max(j.base_time + instance.rate * (start - t) for j, t in since.items())
            if allowed and end <= limit and (instance.horizon is None or end <= instance.horizon):
                return start, end
        return None

    def run_all(plan):
        time, last, found = 0, oven.family, Ends()
        if [{job.name for job in b} for b in plan[: len(locks)]] != [{*k.jobs} for k in locks]:
            return None
        for k, batch in enumerate(plan):
            before, cost = setup(instance, last, batch[0].family)
            time = max(time, locks[k].start - before if k < len(locks) else opens)
            if (timed := run(tuple(batch), time, before)) is None:
                return None
            time, last = timed[1], batch[0].family
            found |= {job.name: time for job in batch}
            found.extra += cost + running * (timed[1] - timed[0])
        return found

    return run_all


def together(parts):
    if None in parts:
        return None
    found = Ends(item for part in parts for item in part.items())
    found.extra = sum(part.extra for part in parts)
    return found


def ends(instance, plan):
    """`plan` is the batches of a lone oven, or the batches by oven."""
    by_oven = plan if isinstance(plan, dict) else {None: plan}
    by_oven = {lock.oven: [] for lock in instance.locked if lock.oven} | by_oven
    return together([runner(instance, name)(batches) for name, batches in by_oven.items()])


def harmless(schedule, objective, jobs, into):
    """Whether these jobs could join that batch, with no delay and no higher value."""
    instance = schedule.instance

    def with_move(moved):
        plan = {}
        for batch in schedule.batches:
            if kept := [*(j for j in batch.jobs if j not in moved), *moved * (batch is into)]:
                plan.setdefault(batch.oven, []).append(kept)
        return ends(instance, plan)

    before, after = with_move(()), with_move(tuple(jobs))
    prompt = after and all(after[name] <= end for name, end in before.items())
    return prompt and value(instance, objective, after) <= value(instance, objective, before)


def needless_waits(schedule, objective):
    """The jobs that could join a batch that ends earlier, at no harm."""
    for early, late in product(schedule.batches, repeat=2):
        for job in late.jobs if early.end < late.end else []:
            if harmless(schedule, objective, [job], early):
                yield job.name


def needless_batches(schedule, objective):
    """The batches that could join any other whole, at no harm."""
    for one, other in permutations(schedule.batches, 2):
        if harmless(schedule, objective, one.jobs, other):
            yield one.names


def on_curve(points, lateness):
    if lateness is None or lateness <= points[0][0]:
        return points[0][1]
    for k in range(1, len(points)):
        (x0, y0), (x1, y1) = points[k - 1], points[k]
        if x0 < lateness <= x1 or (k == len(points) - 1 and x0 < x1):
            return y0 + (y1 - y0) * (lateness - x0) / (x1 - x0)
    return points[-1][1]


def value(instance, objective, completion):
    costs = []
    for job in instance.jobs:
        end = completion[job.name]
        lateness = None if job.due is None else end - job.due
        if objective.endswith("_cost"):
            cost = job.weight * on_curve(instance.cost_curve, lateness)
        elif objective == "max_lateness":
            cost = lateness
        elif "tardiness" in objective:
            cost = max(0, lateness or 0)
        elif "tardy_jobs" in objective:
            cost = int((lateness or 0) > 0)
        else:
            cost = end
        if cost is not None:
            costs.append(cost * job.weight if "weighted" in objective else cost)
    return Fraction(max(costs) if objective.startswith("ma") else sum(costs) + completion.extra)


def outcomes(instance):
    """The completions of every plan that the oven takes and that keeps the firm due dates."""
    names, found = [oven.name for oven in instance.ovens] or [None], []
    jobs = [j for j in instance.jobs if all(j.name not in lock.jobs for lock in instance.locked)]

    @cache
    def ways(name, share):
        run = runner(instance, name)
        locks = [lock for lock in instance.locked if lock.oven in (None, name)]
        first = [[job for job in instance.jobs if job.name in lock.jobs] for lock in locks]
        return [each for rest in sequences(share) if (each := run(first + rest)) is not None]

    for homes in product(names, repeat=len(jobs)):
        shares = [tuple(j for j, home in zip(jobs, homes, strict=True) if home == n) for n in names]
        found += map(together, product(*map(ways, names, shares)))
    firm = [job for job in instance.jobs if job.firm]
    return [each for each in found if all(each[job.name] <= job.due for job in firm)]


def pairs(instance, objective, among):
    return sorted({(value(instance, objective, each), max(each.values())) for each in among})


def optimum(instance, objective, among=None):
    """The least value and then the least makespan, or (None, None)."""
    found = pairs(instance, objective, outcomes(instance) if among is None else among)
    return found[0] if found else (None, None)


def frontier(instance, objective, among):
    found = pairs(instance, objective, among)
    return [p for k, p in enumerate(found) if all(p[1] < other[1] for other in found[:k])]


def without(plan, gone):
    """The batches by oven, as sets, with these jobs taken out."""
    rows = {oven: [{*batch} - {*gone} for batch in row] for oven, row in plan.items()}
    return {oven: [*filter(None, row)] for oven, row in rows.items() if any(row)}


def distance(one, two):
    """The fewest jobs of both plans without which the two are the same."""
    first, second = ({job for row in p.values() for b in row for job in b} for p in (one, two))
    return next(
        count
        for count in range(len(first) + 1)
        for gone in combinations(first & second, count)
        if without(one, {*gone} | first ^ second) == without(two, {*gone} | first ^ second)
    )
