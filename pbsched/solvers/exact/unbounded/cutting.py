"""A plan in the paper's model is a way to cut the stages, in order, into batches."""

from fractions import Fraction
from typing import NamedTuple


class Cutting(NamedTuple):
    """This is a method's answer as the stages at which the batches close, with what `Found` has.

    There are no `cuts` only if it is proven that there is no plan.
    """

    method: str
    cuts: list[int]
    proven: bool = False
    bound: Fraction | None = None
    note: str = ""
