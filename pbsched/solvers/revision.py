"""Price the changes to a plan that the people on the shop floor have already been told of."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from pbsched.model import Instance, Objective, Schedule
from pbsched.model.numbers import total
from pbsched.model.times.calendar import SECONDS
from pbsched.solvers.time_in_hand import TimeInHand

SHIFT_HOURS = 8  # What goes in within this time is about to go in.
MOVE = 0.008  # The price of a move, as a share of what an order costs that is one batch late.
UPSET = 6  # An upset counts as this many moves more.


class Announced(NamedTuple):
    """This is what the floor has been told: each waiting job's oven and start.

    `places` holds both by the job's name. A start that has passed counts as now.

    A job has *shifted* if it changes its oven, or its start by more than the `tolerance`, which is
    half a working shift. It is also *upset* if it was to start before `until`, the end of the
    working shift that begins now.
    """

    places: Mapping[str, tuple[str | None, Fraction]]
    until: Fraction
    tolerance: Fraction

    @classmethod
    def of(cls, before: Schedule, instance: Instance) -> "Announced":
        """Return what a plan has said, as of this later instance's start.

        With no dates, a shift is as long as three typical batches.
        """
        length = Fraction(SHIFT_HOURS * SECONDS["hour"], SECONDS[instance.calendar.unit])
        if not instance.calendar.origin:
            length = 3 * total(job.base_time for job in instance.jobs) / len(instance.jobs)
        now, waiting = instance.start, instance.by_name.keys() - instance.recorded
        batches = (batch for batch in before.batches if not batch.recorded)
        places = {n: (b.oven, max(b.start, now)) for b in batches for n in b.names if n in waiting}
        return cls(places, now + length, length / 2)

    @property
    def next_shift(self) -> dict[str, Fraction]:
        """The start of each job that is about to go in."""
        return {name: start for name, (_, start) in self.places.items() if start < self.until}

    def shifted(self, after: Schedule) -> list[str]:
        """Return the jobs that have shifted in this plan, in its running order."""
        found, has_ovens = [], len(after.instance.shop) > 1
        for batch in after.batches:
            for name in filter(self.places.__contains__, batch.names):
                oven, start = self.places[name]
                if (has_ovens and oven != batch.oven) or abs(batch.start - start) > self.tolerance:
                    found.append(name)
        return found

    def upset(self, after: Schedule) -> list[str]:
        """Return the jobs of the next shift that have shifted in this plan."""
        return [name for name in self.shifted(after) if self.places[name][1] < self.until]


class Revision(NamedTuple):
    """A revision holds the terms on which an update changes a plan.

    It trades the value and the time in hand against the jobs that are moved or upset.
    """

    announced: Announced
    in_hand: TimeInHand

    @classmethod
    def of(cls, before: Schedule, instance: Instance, goal: Objective) -> "Revision":
        """Return the terms for changing the plan `before`, in this later instance."""
        return cls(Announced.of(before, instance), TimeInHand(instance, goal))

    @property
    def move_cost(self) -> Fraction:
        """The price of moving one job, to three digits."""
        return Fraction(f"{MOVE * self.in_hand.lateness * self.in_hand.stride:.3g}")

    def price(self, schedule: Schedule) -> Fraction:
        """Return what a plan pays beside its value and its moves."""
        upsets = UPSET * len(self.announced.upset(schedule))
        return self.move_cost * upsets + Fraction(self.in_hand.price(schedule))
