"""Scenario files."""

import pytest

from pbsched import InputError, Job, read_instance
from tests.reading.loading import load


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"format": 5, "jobs": [], "robots": 2}', "format '5'"),
        ('{"jobs": [{"base_time": 1}], "rates": 1}', "'rates' is unknown"),
        ('{"jobs": [{"base_time": 1}, {"base_time": 1, "dew": 2}]}', "entry 2: The key 'dew'"),
        ('{"jobs": [{"base_time": 1, "base_time": 2}]}', "appears twice"),
        ('{"jobs": [{"base_time": NaN}]}', "base_time: 'NaN'"),
        ('{"jobs": [{"base_time": 1,}]}', "Line 1, column"),
        (
            '{"jobs": [{"base_time": 1}], "forbidden": [{"start": 1, "end": 2, "every": 5}]}',
            "'times'",
        ),
        ("[" * 100_000, "nested"),
    ],
    ids=range(8),
)
def test_a_bad_scenario(text, words):
    with pytest.raises(InputError, match=words):
        load(text)


def test_a_null_counts_as_left_out():
    instance = read_instance(b'{"format": null, "rate": null, "jobs": [{"base_time": 1}]}')
    assert (instance.jobs, instance.rate) == ((Job("J1", 1),), 0)


def test_a_scenarios_defaults_and_digits():
    instance = read_instance(
        b'{"jobs": [{"base_time": 0.10000000000000000001}, {"base_time": "1/3"}]}'
    )
    assert instance.jobs == (Job("J1", "0.10000000000000000001"), Job("J2", "1/3"))
    assert (instance.rate, instance.objective) == (0, "total_completion")
