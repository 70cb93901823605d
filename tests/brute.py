"""Brute force over all batch sequences, with its own arithmetic and no ordering lemma."""

from fractions import Fraction
from itertools import combinations


def sequences(jobs):
    if not jobs:
        yield []
    for size in range(1, len(jobs) + 1):
        for first in combinations(jobs, size):
            for rest in sequences([job for job in jobs if job not in first]):
                yield [first, *rest]


def ends(instance, plan):
    """Each job's completion by name, or None if the oven does not take the plan."""
    closed = [
        (i.start + k * (i.every or 0), i.end + k * (i.every or 0))
        for i in instance.forbidden
        for k in range(i.times)
    ]
    time, found = instance.start, {}
    for batch in plan:
        if len({job.family for job in batch}) > 1:
            return None
        if instance.capacity and sum(job.size for job in batch) > instance.capacity:
            return None
        ready = max(time, *(job.release for job in batch))
        for start in sorted({ready, *(b for _, b in closed if b > ready)}):
            time = max(job.base_time for job in batch) + (1 + instance.rate) * start
            if not any(a <= start < b or start < a < time for a, b in closed):
                break
        found |= {job.name: time for job in batch}
    return found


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
    found = filter(None, (ends(instance, plan) for plan in sequences(instance.jobs)))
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
