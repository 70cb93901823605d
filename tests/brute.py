"""Brute force over all batch sequences, with its own arithmetic and no ordering lemma."""

from datetime import timedelta
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations, product
from math import inf
from zoneinfo import ZoneInfo


def sequences(jobs):
    if not jobs:
        yield []
    for size in range(1, len(jobs) + 1):
        for first in combinations(jobs, size):
            for rest in sequences([job for job in jobs if job not in first]):
                yield [first, *rest]


FAR = 3000  # Endless calendars are laid out this far, and the oven is closed from then on.
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def off_hours(instance):
    """The times outside the shifts, a day at a time. The unit is the hour."""
    origin = instance.calendar.origin.replace(tzinfo=ZoneInfo(instance.calendar.zone or "UTC"))

    def hours(day, clock):
        minutes = 60 * int(clock[:2]) + int(clock[3:])
        moment = origin.replace(hour=0, minute=0) + timedelta(days=day, minutes=minutes)
        return Fraction(int(moment.timestamp() - origin.timestamp()), 3600)

    worked = []
    for shift, day in product(instance.hours, range(-2, FAR // 24 + 9)):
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


@lru_cache(maxsize=16)
def stops(instance):
    found = [
        (i.start + k * (i.every or 0), i.end + k * (i.every or 0), i.kind)
        for i in instance.forbidden
        for k in range(int(FAR / i.every) + 9 if i.times == "always" else i.times)
    ]
    if instance.hours or any(i.times == "always" for i in instance.forbidden):
        found.append((FAR, inf, "closed"))
    return sorted([*found, *(off_hours(instance) if instance.hours else [])])


def timer(instance):
    """A function from a batch, and when the oven is free, to its start and end, or None."""
    every = stops(instance)
    reopenings = sorted({b for _, b, _ in every if b < inf})

    @cache
    def around(start):
        """Whether a batch may start then, by when it must end, and the last service's end."""
        limit = min((a for a, _, kind in every if a > start and kind != "unattended"), default=inf)
        reset = max((b for _, b, kind in every if kind == "service" and b <= start), default=0)
        return not any(a <= start < b for a, b, _ in every), limit, reset

    @cache
    def run(batch, free):
        ready = max(free, *(job.release for job in batch))
        for start in [ready, *(b for b in reopenings if b > ready)]:
            allowed, limit, reset = around(start)
            since = [job.release if instance.rate_from == "release" else reset for job in batch]
            end = start + max(
                j.base_time + instance.rate * (start - t) for j, t in zip(batch, since, strict=True)
            )
            if allowed and end <= limit and (instance.horizon is None or end <= instance.horizon):
                return start, end
        return None

    return run


def ends(instance, plan, run=None):
    """Each job's completion by name, or None if the oven does not take the plan."""
    time, found, run = instance.start, {}, run or timer(instance)
    for batch in plan:
        if len({job.family for job in batch}) > 1:
            return None
        if instance.capacity and sum(job.size for job in batch) > instance.capacity:
            return None
        if (timed := run(tuple(batch), time)) is None:
            return None
        time = timed[1]
        found |= {job.name: time for job in batch}
    return found


def needless_waits(instance, plan):
    """The jobs that could join a batch that ends earlier, and delay no other."""
    run = timer(instance)
    before = ends(instance, plan, run)
    for (k, early), late in product(enumerate(plan), plan):
        for job in late if before[early[0].name] < before[late[0].name] else []:
            moved = [
                [*(j for j in batch if j != job), *[job] * (n == k)] for n, batch in enumerate(plan)
            ]
            after = ends(instance, filter(None, moved), run)
            if after and all(after[name] <= end for name, end in before.items()):
                yield job.name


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
    return Fraction(max(costs) if objective.startswith("ma") else sum(costs))


def outcomes(instance):
    """The completions of every plan that the oven takes and that keeps the firm due dates."""
    run = timer(instance)
    found = filter(None, (ends(instance, plan, run) for plan in sequences(instance.jobs)))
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
