"""Numbers, lengths and dates as people type them."""

from fractions import Fraction

import pytest

from pbsched import InputError
from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import settings_of
from tests.reading.loading import ORIGIN, load


def column(field, *cells, separator=";", **options):
    head = field if "base_time" in field else f"{field}{separator}base_time"
    rows = [cell if "base_time" in field else f"{cell}{separator}1" for cell in cells]
    text = "\n".join(
        [f"name{separator}{head}", *(f"J{k}{separator}{row}" for k, row in enumerate(rows))]
    )
    return [getattr(job, field.split()[0]) for job in load(text, **options)[0].jobs]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,5", "1.234,5", "1.500"], ["1.5", "1234.5", 1500]),
        (["1.5", "1,234.5", "1,500"], ["1.5", "1234.5", 1500]),
        (["1 234", "1'234.5", "0,125"], [1234, "1234.5", "0.125"]),
        (["1/3", "1 1/2", "1½", "１２"], ["1/3", "1.5", "1.5", 12]),
        (
            ["1:30", "0:00:36", "90 min", "1h30", "1 h 15 min", "2 days", "1,5 h", "30分钟"],
            ["1.5", "0.01", "1.5", "1.5", "1.25", 48, "1.5", "0.5"],
        ),
    ],
)
def test_numbers_and_durations(cells, values):
    assert column("base_time", *cells) == list(map(Fraction, values))


@pytest.mark.parametrize(
    ("field", "cells", "options", "words"),
    [
        ("base_time", ["1,2,3"], {}, "not a number"),
        ("base_time", ["10²"], {}, "not a number"),
        ("base_time", ["2027-01-04"], {}, "not a length of time"),
        ("base_time (min)", ["1:30"], {}, "minutes and seconds"),
        ("due", ["22:00"], {"origin": ORIGIN}, "time of day"),
        ("due", ["1/3"], {"origin": ORIGIN}, "a date or a fraction"),
        ("due", ["2027-01-14T10:00Z"], {"origin": ORIGIN}, "time zone"),
        ("due", ["14 Jan"], {"origin": ORIGIN}, "a day, a month and a year"),
        ("due", ["2027-02-30"], {"origin": ORIGIN}, "not a date"),
        ("due", ["01/14/2027"], {"origin": ORIGIN, "day_first": True}, "day first"),
        ("firm", ["maybe"], {}, "neither yes nor no"),
    ],
)
def test_an_ambiguous_or_bad_value_is_refused(field, cells, options, words):
    with pytest.raises(InputError, match=words):
        column(field, *cells, **options)


@pytest.mark.parametrize("cells", [["1,500"], ["1.500"], ["1.5", "2,5", "1,500"]])
def test_a_number_with_two_readings_is_a_doubt(cells):
    assert "may be 1.5 or 1500" in load("\n".join(["job;p", *(f"J{c};{c}" for c in cells)]))[1]


def test_an_option_settles_an_ambiguous_value():
    assert column("base_time", "1,500", decimal=",") == [1.5]
    assert column("base_time", "1,500", decimal=".") == [1500]
    assert column("due", "01/02/2027 18:00", origin=ORIGIN, day_first=True) == [19 * 24]
    assert column("due", "01/02/2027 18:00", origin=ORIGIN, day_first=False) == [-11 * 24]


def test_only_a_files_cell_is_told_of_an_option():
    with pytest.raises(InputError) as caught:
        settings_of({"running_cost": "1,200"}, CellReader())
    assert (
        str(caught.value) == "Running cost: '1,200' may be 1.2 or 1200. Write it as one of those."
    )
    assert "--decimal" in load("job;p\nA;1,200")[1]


def test_dates():
    spellings = [
        "2027-01-14",
        "14/01/2027",
        "14.1.27",
        "Jan 14, 2027",
        "2027年1月14日",
        "Thu 14 Jan 2027",
        "2027-01-14 24:00",
    ]
    assert set(column("due", *spellings, origin=ORIGIN)) == {30}
    assert column("release", "2027-01-14", "1/14/2027 3:30 PM", origin=ORIGIN) == [6, 21.5]
