"""Reads small files as the command line does, and accepts the proposal if there are doubts."""

from pbsched import InputError, opening
from pbsched.reading.documents import BESIDE_JOBS
from pbsched.reading.options import Options
from tests.instances import DATA

INPUTS, PLANNERS = DATA / "inputs", DATA / "planners"
ORIGIN, MONDAY = "2027-01-13T18:00", "2027-03-01"


def accepted(jobs, **given):
    """The instance, and the doubts followed by the notes. Tables may be text."""

    def content(table):
        return table.encode() if isinstance(table, str) else table

    beside = {kind: content(given.pop(kind, None)) for kind in BESIDE_JOBS}
    chosen = {key: given.pop(key) for key in vars(Options()) if key in given}
    try:
        return opening.load(content(jobs), Options.of(chosen), beside, **given)[:2]
    except InputError as error:
        if not (doubts := getattr(error, "questions", ())) or any(d.blocks for d in doubts):
            raise
    options = Options.of(chosen | {"accept_all": True})
    instance, notes, _ = opening.load(content(jobs), options, beside, **given)
    return instance, [*map(str, doubts), *notes]


def load(content, forbidden=None, hours=None, **options):
    """The instance at a rate of 0.1, and all that is said as one text."""
    instance, said = accepted(content, forbidden=forbidden, hours=hours, rate="0.1", **options)
    return instance, " ".join(said)


def read(jobs="job,p\nA,1", **given):
    """The same, in hours from Monday at 00:00."""
    return accepted(jobs, **{"origin": MONDAY, "unit": "hour"} | given)


def questions(said):
    return [line for line in said if "To answer:" in line]
