"""Reads small files as the command line does."""

from pbsched.reading import loading
from tests.instances import DATA

INPUTS = DATA / "inputs"
ORIGIN = "2027-01-13T18:00"


def load(content, forbidden=None, **options):
    """The instance, and its notes as one text."""
    source = content.encode() if isinstance(content, str) else content
    instance, notes, _ = loading.load(source, loading.Options(**options), forbidden, rate="0.1")
    return instance, " ".join(notes)
