"""Times that name their zone are converted to the plan's."""

import pytest

from pbsched import InputError, Interval
from tests.reading.loading import read

BERLIN = {"zone": "Europe/Berlin"}


def releases(*cells, **options):
    rows = "".join(f"J{k};1;{cell}\n" for k, cell in enumerate(cells))
    return [job.release for job in read("Order;Time (h);Release\n" + rows, **options)[0].jobs]


@pytest.mark.parametrize(
    "cell",
    [
        "2027-03-01T05:00:00Z",
        "2027-03-01T05:00:00.000Z",
        "20270301T050000Z",
        "2027-03-01 05:00 UTC",
        "2027-03-01 05:00:00+00",
        "2027-03-01T10:30+05:30",
        "2027-03-01T00:00-05:00",
        "2027-03-01 00:00:00-05:00",
        "2027-02-28 21:00 -0800",
        "2027-03-01 08:00 GMT+3",
        "2027-03-01 00:00 UTC-05:00",
        "28.02.2027 23:00 UTC-6",
        "Mon, 01 Mar 2027 05:00:00 GMT",
        "Mon Mar 01 05:00:00 UTC 2027",
        "1 March 2027 1:00 PM +08:00",
        "Mon Mar 01 2027 07:00:00 GMT+0200 (Eastern European Standard Time)",
    ],
)
def test_five_in_the_morning_utc_is_six_in_berlin(cell):
    assert releases(cell, **BERLIN) == [6]
    with pytest.raises(InputError, match=r"Row 2, release: .*has a time zone.*--zone"):
        releases(cell)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("2027-03-01 06:00-10:00", "is a range"),
        ("2027-03-01 06:00:00-14:00", "is a range"),
        ("2027-03-01 06:00 CST", "time zone that is not understood"),
        ("1 Mar 2027 6:00 PM EST", "time zone that is not understood"),
        ("1 Mar 2027 06:00 ET", "time zone that is not understood"),
        ("1 Mar 2027 06:00 +25:00", "not a date"),
        ("9999-12-31T23:30Z", "too far off"),
    ],
)
def test_what_may_be_no_offset_is_refused(cell, words):
    with pytest.raises(InputError, match=words):
        releases(cell, **BERLIN)


def test_stops_and_settings_are_converted_with_a_note():
    stops = "start,end\n2027-03-01T00:00:00Z,2027-03-01T06:00:00Z"
    instance, said = read(forbidden=stops, horizon="2027-03-01T23:00Z", **BERLIN)
    assert (instance.forbidden, instance.horizon) == ((Interval(1, 7),), 24)
    assert "Times with a zone were converted to Europe/Berlin time." in said


def test_each_half_of_the_repeated_hour_keeps_its_time():
    """The origin is 22:00 UTC. Both 00:30 and 01:30 UTC are 02:30 in Berlin."""
    night = {"origin": "2026-10-25", **BERLIN}
    first, second = "2026-10-25T00:30Z", "2026-10-25T01:30Z"
    assert releases(first, second, "2026-10-25T02:30+01:00", **night) == [2.5, 3.5, 3.5]
    stops = f"start,end\n{first},{second}\n{second},2026-10-25T02:00Z"
    assert read(forbidden=stops, **night)[0].forbidden == (Interval(2.5, 3.5), Interval(3.5, 4))
