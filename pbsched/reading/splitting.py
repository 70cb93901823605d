"""Splits the orders of a file that are too large for their ovens, or offers to."""

from collections.abc import Container, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache

from pbsched.model import Job, ShopOven
from pbsched.orders import lots
from pbsched.reading.options import Answer, Question
from pbsched.reading.proposing import headers


def lots_of(
    jobs: Sequence[Job],
    shop: Sequence[ShopOven],
    begun: Container[str] = (),
    quantities: Mapping[str, Fraction] = {},
) -> dict[str, list[Job]]:
    """Return the lots of each job that is too large, as `lots.split` does.

    The lots have whole pieces where the `quantities` or a job's details count them.
    """
    pieces = {name: lots.Pieces(int(n)) for name, n in quantities.items() if n == int(n) > 1}
    return lots.split(jobs, shop, begun, dict(_in_details(jobs)) | pieces)


def _in_details(jobs: Iterable[Job]) -> Iterable[tuple[str, lots.Pieces]]:
    """Yield the name and the pieces of each job that has a quantity among its details."""
    counts = cache(lambda header: headers.parse(header).about("quantity"))
    for job in jobs:
        for header, text in job.details.items():
            if counts(header) and text.isdecimal() and len(text) < 20 and int(text) > 1:
                yield job.name, lots.Pieces(int(text), header)


def question(found: Mapping[str, list[Job]]) -> Question:
    """Return the question that offers to split orders into these lots."""
    text = f"Some work is too large for its ovens. It fits if you split {lots.orders_split(found)}."
    return Question("", text, [Answer("Split into lots", "split", True)], blocks=True)


def note(found: Mapping[str, list[Job]]) -> str:
    """Return the note that says that orders were split into these lots."""
    return f"Split {lots.orders_split(found)}."
