"""A forbidden interval, which may repeat."""

from dataclasses import dataclass
from fractions import Fraction

from pbsched.errors import InputError
from pbsched.model import fields
from pbsched.model.numbers import Number, spelled


@dataclass(frozen=True, init=False)
class Interval:
    """The forbidden time [start, end). It occurs `times` times, its starts `every` apart."""

    start: Fraction
    end: Fraction
    label: str
    every: Fraction | None
    times: int

    def __init__(
        self,
        start: Number,
        end: Number,
        label: str = "",
        every: Number | None = None,
        times: Number = 1,
    ) -> None:
        values = start, end, label, every, times
        fields.assign(self, fields.INTERVAL, lambda: "Interval ", *values)
        if self.end <= self.start:
            raise InputError(
                f"The interval's end, {spelled(self.end)}, "
                f"must be after its start, {spelled(self.start)}."
            )
        if self.every is None and self.times > 1:
            raise InputError(f"The interval occurs {self.times} times, so it needs 'every'.")

    def spans(self) -> list[tuple[Fraction, Fraction]]:
        """The start and end of each occurrence."""
        step = self.every or 0
        return [(self.start + k * step, self.end + k * step) for k in range(self.times)]
