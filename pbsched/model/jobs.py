"""A job: frozen, checked once, in exact numbers."""

from dataclasses import dataclass
from fractions import Fraction

from pbsched.errors import InputError, quoted
from pbsched.model import fields
from pbsched.model.numbers import Number


@dataclass(frozen=True, init=False)
class Job:
    """One piece of work. A `firm` job must end by `due`; a job with no `due` is never tardy."""

    name: str
    base_time: Fraction
    due: Fraction | None
    weight: Fraction
    firm: bool
    size: Fraction
    release: Fraction
    family: str | None

    def __init__(
        self,
        name: str,
        base_time: Number,
        due: Number | None = None,
        weight: Number = fields.ONE,
        firm: bool = False,
        size: Number = fields.ONE,
        release: Number = fields.ZERO,
        family: str | None = None,
    ) -> None:
        values = name, base_time, due, weight, firm, size, release, family
        fields.assign(self, fields.JOB, lambda: f"Job {quoted(name)}, ", *values)
        if firm and due is None:
            raise InputError(f"Job {quoted(name)} is firm, so it needs a due date.")

    def is_tardy(self, completion: Fraction) -> bool:
        return self.due is not None and completion > self.due
