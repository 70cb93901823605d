"""Reads small files as the command line does."""

from pbsched.reading import loading
from tests.instances import DATA

INPUTS = DATA / "inputs"
ORIGIN = "2027-01-13T18:00"


def load(content, forbidden=None, hours=None, **options):
    """The instance, and its notes as one text."""
    source = content.encode() if isinstance(content, str) else content
    beside = {"forbidden": forbidden, "hours": hours}
    instance, notes, _ = loading.load(source, loading.Options(**options), beside, rate="0.1")
    return instance, " ".join(notes)
