"""LEKIN's files."""

import pytest

from pbsched import InputError, Job
from tests.reading.loading import load

LEKIN = "Shop: Single\nJob: A\n  RGB: 1;2;3\n  Release: 2\n  Due: 9\n  Weight: 3\n  Oper: M;4;A\n"


def test_a_lekin_file_says_what_is_not_honoured():
    instance, notes = load(LEKIN + "Job: B\n  Due: 5\n  Oper: M;1;B\n")
    assert instance.jobs == (Job("A", 4, 9, 3, release=2), Job("B", 1, 5))
    assert "one job at a time" in notes
    assert "statuses A and B" in notes
    with pytest.raises(InputError, match="Line 8: job 'A' has a second Oper"):
        load(LEKIN + "  Oper: M;1;A\n")
