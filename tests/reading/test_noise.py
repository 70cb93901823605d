"""Numbers that a spreadsheet or a script computed."""

from fractions import Fraction

import pytest

from pbsched import Instance, Job, read_instance, write_instance
from pbsched.ui.workspace.draft import Draft
from tests.reading.books import xlsx

COMPUTED = {
    "47.46": 47.459999999999994,
    "0.3": 1000.3 - 1000,
    "7": (46000 + 7 / 24 - 46000) * 24,
    "1.234": 1.2340000000000002,
}


@pytest.mark.parametrize("meant", COMPUTED)
def test_the_error_of_floating_point_is_dropped(meant):
    value = COMPUTED[meant]
    for content in [
        xlsx(Jobs=[["Job", "Base time", "Invoice"], ["A", value, value]]),
        f"Job,Base time,Invoice\nA,{value},{value}".encode(),
        f"Job;Base time;Invoice\nA;{value};{value}".replace(".", ",").encode(),
    ]:
        with pytest.warns(match="Invoice"):
            (job,) = read_instance(content, accept=["Invoice"]).jobs
        assert job.base_time == Fraction(meant)
        assert job.details["Invoice"].replace(",", ".").rstrip("0") == meant


@pytest.mark.parametrize("text", ["1.0000001", "0.000000123456789012", "0.333333333333333"])
def test_other_long_numbers_stay(text):
    assert read_instance(f"Job,Base time\nA,{text}".encode()).jobs[0].base_time == Fraction(text)


def test_what_was_typed_or_saved_stays(tmp_path):
    instance = Instance([Job("A", "47.459999999999994")])
    assert Draft.of(instance).parsed.instance == instance
    write_instance(instance, tmp_path / "saved.json")
    assert read_instance(tmp_path / "saved.json") == instance
