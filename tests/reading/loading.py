"""Reads small files as the command line does."""

import warnings

from pbsched import InputWarning, read_instance
from pbsched.reading import loading
from tests.instances import DATA

INPUTS, PLANNERS = DATA / "inputs", DATA / "planners"
ORIGIN = "2027-01-13T18:00"


def load(content, forbidden=None, hours=None, **options):
    """The instance, and its notes as one text."""
    source = content.encode() if isinstance(content, str) else content
    beside = {"forbidden": forbidden, "hours": hours}
    instance, notes, _ = loading.load(source, loading.Options(**options), beside, rate="0.1")
    return instance, " ".join(notes)


MONDAY = "2027-03-01"


def read(jobs="job,p\nA,1", **given):
    """The instance, in hours from Monday at 00:00, and its warnings. Tables may be text."""
    files = {k: given[k].encode() for k in loading.BESIDE_JOBS if isinstance(given.get(k), str)}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        instance = read_instance(
            jobs.encode() if isinstance(jobs, str) else jobs,
            **{"origin": MONDAY, "unit": "hour"} | given | files,
        )
    return instance, [str(each.message) for each in caught]


def questions(said):
    return [line for line in said if "To answer:" in line]
