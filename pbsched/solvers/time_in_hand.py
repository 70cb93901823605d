"""Time in hand tells plans of equal value apart, by how much delay they can take.

It is a small price on each order's end. That rises steeply in the last hours before the due date,
and a little all the time, so that ovens do not stand idle while later orders are yet to come.
"""

from fractions import Fraction
from functools import cached_property

from pbsched.model import Instance, Job, Objective, Schedule
from pbsched.model.earliest import earliest
from pbsched.model.times.timeline import NEVER

# Each hour by which an order ends later costs a share of what an hour late would. That share is
# `SOONER` at any time. It rises by each value here, from so many typical batches before the due
# date. So three batches before it, the share is 0.001 + 0.002.
NEAR_DUE = {4: 0.002, 2: 0.008, 1: 0.015, 0.5: 0.02}
SOONER = 0.001
_MOST_SAMPLED = 200  # Orders, for the mean cost of lateness.


class TimeInHand:
    """This prices the time in hand of one scenario's plans, in the objective's own unit.

    `stride` is how long a typical batch takes.
    """

    def __init__(self, instance: Instance, goal: Objective) -> None:
        self.instance, self.goal, jobs = instance, goal, instance.unlocked_jobs or instance.jobs
        self.stride = sum(float(job.base_time) for job in jobs) / len(jobs) or 1.0
        weights = [float(job.weight) for job in jobs if job.weight] or [1.0]
        self._usual_weight = sum(weights) / len(weights)

    @cached_property
    def lateness(self) -> float:
        """What a typical order costs for each unit of time, over its first two batches of delay."""
        jobs, ends = self.instance.jobs, earliest(self.instance).by_name
        delay, rises = Fraction(2 * self.stride).limit_denominator(1000) or Fraction(1), []
        for job in jobs[:: len(jobs) // _MOST_SAMPLED + 1]:
            if (end := ends[job.name]) < NEVER:
                due = end if job.due is None else max(job.due, Fraction(0))
                before, after = (self.goal.cost(job, due + time) or 0 for time in (0, delay))
                if after > before:
                    rises.append(float((after - before) / delay))
        return sum(rises) / len(rises) if rises else 1.0

    def slopes(self, job: Job) -> list[tuple[float, float]]:
        """Return the price on the order that this job ends, as pairs of a time and a slope.

        For each pair, the order pays the slope for each unit by which it ends after that time.
        """
        price = self.lateness
        if self.goal.weighted:
            price *= float(job.weight) / self._usual_weight
        found = [(0.0, SOONER * price)]
        if job.due is not None:
            due = float(job.due)
            found += [(due - k * self.stride, share * price) for k, share in NEAR_DUE.items()]
        return found

    def price(self, schedule: Schedule) -> float:
        """Return what a plan pays. The one that pays less has more time in hand."""
        ends = (
            (job, float(b.end)) for b in schedule.batches for job in b.jobs if b.ends_order(job)
        )
        return sum(
            slope * (end - since)
            for job, end in ends
            for since, slope in self.slopes(job)
            if end > since
        )
