"""A batch: jobs that share one run of an oven."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pbsched.model.fields import ZERO
from pbsched.model.jobs import Job
from pbsched.model.numbers import total
from pbsched.model.ovens import ShopOven


class Fill(NamedTuple):
    """How much a batch takes of one of an oven's capacities, as in "load 900 of 1,200"."""

    noun: str
    amount: Fraction
    limit: Fraction


@dataclass(frozen=True)
class Batch:
    """Jobs that start and end together, as a part of a `Schedule`.

    Attributes
    ----------
    jobs
        The batch's jobs.
    names
        The names of those jobs.
    free
        When the oven came free for the batch, which is at or before its start.
    start
        When the batch starts, after any set-up.
    end
        When the batch ends, with its allowance.
    unload
        When it has had its time in the oven, which is its end less the allowance.
    base_time
        The greatest base time among its jobs or, for a record, its real length.
    deterioration
        How much longer than `base_time` the batch takes.
    oven
        The name of its oven, or None if the instance lists no ovens.
    setup
        The length of the set-up that ends at its start.
    setup_cost
        What that set-up costs.
    running_cost
        What the oven costs while the batch runs.
    locked
        Whether the batch is one of the instance's locks.
    recorded
        Whether that lock is a record of what has run or is running.
    held_for
        If the batch is held back so that a later step does not wait too long, that step's name.
    allowance
        The time at its end that is planned for loading, unloading and small delays.
    wait
        How long the oven stands idle before the batch and its set-up.
    load
        The sum of its jobs' sizes.
    space
        The sum of its jobs' spaces.
    """

    jobs: tuple[Job, ...]
    free: Fraction
    start: Fraction
    end: Fraction
    base_time: Fraction
    deterioration: Fraction
    oven: str | None = None
    setup: Fraction = ZERO
    setup_cost: Fraction = ZERO
    running_cost: Fraction = ZERO
    locked: bool = False
    recorded: bool = False
    held_for: str | None = None
    allowance: Fraction = ZERO
    # The names of those jobs whose orders go on after them.
    _midway: frozenset[str] = field(default=frozenset(), repr=False, compare=False)

    @property
    def family(self) -> str | None:
        return self.jobs[0].family

    @property
    def names(self) -> list[str]:
        return [job.name for job in self.jobs]

    @property
    def unload(self) -> Fraction:
        return self.end - self.allowance if self.allowance else self.end

    @property
    def wait(self) -> Fraction:
        return self.start - self.free - self.setup

    @property
    def load(self) -> Fraction:
        return self.amount("size")

    @property
    def space(self) -> Fraction:
        return self.amount("space")

    def amount(self, name: str) -> Fraction:
        """Return the sum over the batch's jobs of an amount, such as "size"."""
        return total(getattr(job, name) for job in self.jobs)

    def fills(self, oven: ShopOven) -> list[Fill]:
        """Return how full the batch makes this oven, by each capacity that the oven limits."""
        return [
            Fill("load" if name == "size" else name, self.amount(name), limit)
            for (name, _), limit in oven.limited
        ]

    def state_at(self, now: Fraction) -> str:
        """Return "done" or "running" for a record, and nothing for any other batch."""
        return "" if not self.recorded else "done" if self.end <= now else "running"

    @cached_property
    def tardy(self) -> tuple[Job, ...]:
        """The jobs that end an order after its due date."""
        return tuple(job for job in self.jobs if job.is_tardy(self.end) and self.ends_order(job))

    def ends_order(self, job: Job) -> bool:
        """Return whether this job is the last of its order, at whose end the order counts."""
        return job.name not in self._midway
