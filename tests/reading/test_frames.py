"""A DataFrame is read wherever a table is, and none of pandas' values is misread."""

import warnings
from datetime import date
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from pbsched import InputError, InputWarning, Interval, Job, Lock, Oven, Setup, Shift, read_instance

MONDAY = "2027-03-01 06:00"
AB = {"name": ["A", "B"], "base_time": [1, 2]}


def read(frame, **options):
    """The instance, and its notes in one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = read_instance(pd.DataFrame(frame), **options)
    assert {warning.category for warning in caught} <= {InputWarning}
    return instance, " ".join(str(warning.message) for warning in caught)


def field(name, column, **options):
    return [getattr(job, name) for job in read(AB | {name: column}, **options)[0].jobs]


def test_names_stay_as_they_are():
    names = ["001", "NA", "nan", "None", "1.50"]
    instance, notes = read({"name": names, "base_time": 2})
    assert (instance.jobs, notes) == (tuple(Job(name, 2) for name in names), "")
    assert field("name", [2**60 + 1, 7]) == [str(2**60 + 1), "7"]


@pytest.mark.parametrize(
    "column",
    [
        [5, np.nan],
        pd.array([5, pd.NA], dtype="Int64"),
        pd.array([5, pd.NA], dtype="Float32"),
        pd.array(["5", pd.NA], dtype="string"),
        pd.Categorical([5, None]),
        pd.to_timedelta(["5h", pd.NaT]),
        pd.to_datetime(["2027-03-01 05:00", pd.NaT]),
        pd.Series([np.int8(5), None], dtype=object),
        pd.Series([np.timedelta64(300, "m"), np.timedelta64("NaT", "m")], dtype=object),
        pd.Series([np.datetime64("2027-03-01T05:00"), pd.NaT], dtype=object),
        [Decimal(5), Decimal("NaN")],
    ],
)
def test_a_missing_value_is_an_empty_cell(column):
    assert field("due", column, origin="2027-03-01") == [5, None]


def test_numbers_and_flags_are_what_they_show():
    tenth, third = Fraction(1, 10), Fraction(1, 3)
    assert field("base_time", np.array([0.1, 1.125], dtype="float32")) == [tenth, Fraction(9, 8)]
    assert field("base_time", pd.Categorical(np.array([0.1, 2], dtype="float32"))) == [tenth, 2]
    assert field("base_time", [0.1 + 0.2, 1 / 3]) == [3 * tenth, third]
    assert field("base_time", [Decimal("1.500"), third]) == [Fraction(3, 2), third]
    assert field("base_time", pd.to_timedelta(["90min", "2D"]), unit="minute") == [90, 2880]
    flags = AB | {"due": 9, "firm": pd.array([True, pd.NA], dtype="boolean")}
    assert [job.firm for job in read(flags)[0].jobs] == [True, False]


@pytest.mark.parametrize("bad", [np.nan, np.inf, True, pd.Timestamp(MONDAY), [1, 2]])
def test_what_is_no_length_is_refused_with_its_row(bad):
    with pytest.raises(InputError, match="Row 3, base time"):
        field("base_time", pd.Series([1, bad], dtype=object))


def test_a_zone_is_converted_and_never_dropped():
    """Berlin's clocks show 02:30 at 00:30 UTC, and again at 01:30."""
    due = pd.to_datetime(["2027-10-31 00:30", "2027-10-31 01:30"], utc=True)
    for column in due, due.tz_convert("Europe/Berlin"), due.tz_convert("Asia/Tokyo"):
        assert field("due", column, origin="2027-10-31", zone="Europe/Berlin") == [2.5, 3.5]
    with pytest.raises(InputError, match="has a time zone, but the plan has none"):
        field("due", due, origin="2027-10-31")


def test_midnight_is_a_bare_date_whatever_the_other_rows_hold():
    for days in pd.to_datetime(["2027-03-01", "2027-03-02"]), [date(2027, 3, 1), date(2027, 3, 2)]:
        instance, notes = read(AB | {"due": days}, origin=MONDAY)
        assert [job.due for job in instance.jobs] == [18, 42]
        assert "the end of that day" in notes
    timed = pd.to_datetime(["2027-03-01 08:00", "2027-03-02 00:00"])
    assert field("due", timed, origin=MONDAY) == [2, 42]


def test_an_index_is_read_unless_it_only_counts_the_rows():
    frame, jobs = pd.DataFrame(AB), (Job("A", 1), Job("B", 2))
    for same in [
        frame.set_index("name"),
        frame.set_index("name", drop=False),
        frame.set_index("name").rename_axis(None),
        frame.set_index(["name", "base_time"]),
        frame.set_axis([7, 3]),
    ]:
        instance, notes = read(same)
        assert (instance.jobs, notes) == (jobs, "")
    numbered = frame[["base_time"]].set_axis([1001, 1002])
    assert "rename_axis('name')" in read(numbered)[1]
    assert [job.name for job in read(numbered.rename_axis("name"))[0].jobs] == ["1001", "1002"]
    assert read(frame.set_axis(["x", "y"]), accept_all=True)[0].jobs[1] == Job(
        "B", 2, details={"index": "y"}
    )


def test_every_table_may_be_a_frame():
    tables = {
        "forbidden": {"start": [pd.Timestamp("2027-03-01 10:00")], "end": [5]},
        "hours": {"days": ["Mon-Fri"], "from": ["06:00"], "to": ["22:00"]},
        "ovens": {"name": ["North", "South, old"], "capacity": [2, np.nan]},
        "locked": {"jobs": [["A"]], "start": [0], "oven": ["North"]},
        "recipes": {"recipe": ["Anneal"], "base_time": [4]},
    }
    matrix = pd.DataFrame([[np.nan, 1], [2, np.nan]], ["Hot", "Cold"], ["Hot", "Cold"])
    jobs = AB | {"family": ["Hot", "Cold"], "ovens": [None, ["South, old"]]}
    frames = {kind: pd.DataFrame(table) for kind, table in tables.items()}
    instance, _ = read(jobs, origin=MONDAY, setups=matrix, **frames)
    assert instance.jobs[1] == Job("B", 2, family="Cold", ovens=["South, old"])
    assert instance.forbidden == (Interval(4, 5),)
    assert instance.hours == (Shift("Mon-Fri", "06:00", "22:00"),)
    assert instance.ovens == (Oven("North", 2), Oven("South, old"))
    assert instance.setups == (Setup("Cold", 1, from_="Hot"), Setup("Hot", 2, from_="Cold"))
    assert instance.locked == (Lock(["A"], 0, "North"),)
    assert [(step.recipe, step.base_time) for step in instance.recipes] == [("Anneal", 4)]


def test_numbered_columns_are_no_job():
    instance, _ = read([["A", 4], ["B", 5]], columns={"name": "A", "base_time": "B"})
    assert instance.jobs == (Job("A", 4), Job("B", 5))
    matrix = pd.DataFrame([[None, 1], [2, None]], [10, 20], [10, 20])
    instance, _ = read(AB | {"family": [10, 20]}, setups=matrix)
    assert instance.setups == (Setup("20", 1, from_="10"), Setup("10", 2, from_="20"))


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        (pd.Series([1]), "not a Series"),
        (pd.DataFrame(), "is empty"),
        (pd.DataFrame({"base_time": range(200_000)}), "more rows than the limit"),
    ],
)
def test_what_is_no_table_is_refused(given, problem):
    with pytest.raises(InputError, match=problem):
        read_instance(given)
