"""The order of ties: value, the least makespan where that is promised, and then nearness."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from pbsched.model import Schedule
from pbsched.solvers.steady.distance import Names, names_of, staying


@dataclass(frozen=True)
class Ties:
    """`rows` are the earlier plan's. Values up to `floor`, which locked jobs may set, all tie."""

    rows: list[Names]
    by_makespan: bool
    floor: Fraction | None = None

    @cached_property
    def common(self) -> int:
        """The number of jobs that are in both plans."""
        return sum(len(batch) for row in self.rows for batch in row)

    def value(self, schedule: Schedule) -> Fraction:
        return schedule.value if self.floor is None else max(schedule.value, self.floor)

    def moved(self, schedule: Schedule) -> int:
        return self.common - len(staying(self.rows, names_of(schedule)))

    def rank(self, schedule: Schedule) -> tuple[Fraction, Fraction | int, int]:
        return self.value(schedule), self.by_makespan and schedule.makespan, self.moved(schedule)
